//! A guess at which way is up, for formats that do not say.

use glam::Vec3;

use super::{Bounds, Clip, Pose, Skeleton, UpAxis};

/// Up is from the feet to the hips. Without named feet it is Y, unless the rig plainly stands on
/// the Z = 0 plane.
pub(crate) fn guess_up_axis(skeleton: &Skeleton, clip: Option<&Clip>) -> UpAxis {
    const SAMPLES: usize = 5;
    let is_foot = |name: &str| {
        let name = name.to_ascii_lowercase();
        ["foot", "ankle", "toe", "paw", "hoof"].iter().any(|word| name.contains(word))
    };
    let feet: Vec<usize> =
        (0..skeleton.len()).filter(|&bone| is_foot(&skeleton.bones[bone].name)).collect();
    let mut pose = Pose::new(skeleton);
    let (mut rise, mut bounds) = (Vec3::ZERO, Bounds::EMPTY);
    for sample in 0..SAMPLES {
        if let Some(clip) = clip {
            pose.sample(skeleton, clip, clip.end_secs * sample as f32 / SAMPLES as f32);
        }
        if sample == 0 {
            bounds = pose.points(skeleton).collect();
        }
        for &foot in &feet {
            // Three joints up from a foot or toe is the thigh or the hips.
            let above = skeleton.chain_to_root(foot).take(4).last().unwrap_or(foot);
            rise += pose.position(above) - pose.position(foot);
        }
    }
    if rise.length() > 0.1 * bounds.diagonal() {
        return if rise.z > rise.x.abs().max(rise.y.abs()) {
            UpAxis::Z
        } else if rise.x > 2.0 * rise.y.abs().max(rise.z.abs()) {
            UpAxis::X
        } else {
            UpAxis::Y
        };
    }
    let size = bounds.size();
    let stands_on = |axis: usize| bounds.min[axis].abs() < 0.1 * size[axis];
    let is_tall = size.z > 1.5 * size.y && size.z > 0.7 * size.x;
    if is_tall && stands_on(2) && !stands_on(1) { UpAxis::Z } else { UpAxis::Y }
}
