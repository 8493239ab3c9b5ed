//! A guess at which way is up, for formats that do not say.

use glam::Vec3;

use crate::rig::{Bounds, Clip, Pose, Skeleton, UpAxis};

/// How many poses of a clip are looked at, so that one crouch or flip does not mislead.
const POSE_COUNT: usize = 5;

/// Up is from the feet to the hips. Without named feet it is Y, unless the rig plainly stands on
/// the Z = 0 plane.
pub(crate) fn guess_up_axis(skeleton: &Skeleton, clip: Option<&Clip>) -> UpAxis {
    let mut pose = Pose::at(skeleton, clip, 0.0);
    let bounds: Bounds = pose.points(skeleton).collect();

    let rise = rise_of_legs(skeleton, clip, &mut pose);
    if rise.length() > 0.1 * bounds.diagonal() {
        axis_along(rise)
    } else if stands_along_z(bounds) {
        UpAxis::Z
    } else {
        UpAxis::Y
    }
}

/// The sum, over some poses, of the vectors from each foot to the top of its leg.
fn rise_of_legs(skeleton: &Skeleton, clip: Option<&Clip>, pose: &mut Pose) -> Vec3 {
    let feet: Vec<usize> =
        (0..skeleton.len()).filter(|&bone| is_foot(&skeleton.bones[bone].name)).collect();

    let mut rise = Vec3::ZERO;
    for nth in 0..POSE_COUNT {
        if let Some(clip) = clip {
            pose.sample(skeleton, clip, clip.end_secs * nth as f32 / POSE_COUNT as f32);
        }
        for &foot in &feet {
            // Three joints up from a foot or toe is the thigh or the hips.
            let above = skeleton.chain_to_root(foot).take(4).last().unwrap_or(foot);
            rise += pose.position(above) - pose.position(foot);
        }
    }
    rise
}

fn is_foot(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    ["foot", "ankle", "toe", "paw", "hoof"].iter().any(|word| name.contains(word))
}

/// X is seldom up, so it has to win by a wide margin.
fn axis_along(rise: Vec3) -> UpAxis {
    if rise.z > rise.x.abs().max(rise.y.abs()) {
        UpAxis::Z
    } else if rise.x > 2.0 * rise.y.abs().max(rise.z.abs()) {
        UpAxis::X
    } else {
        UpAxis::Y
    }
}

/// Whether the box is tall along Z, and rests on the Z = 0 plane but not on the Y = 0 plane.
fn stands_along_z(bounds: Bounds) -> bool {
    let size = bounds.size();
    let is_tall = size.z > 1.5 * size.y && size.z > 0.7 * size.x;
    let rests_on_z = bounds.min.z.abs() < 0.1 * size.z;
    let rests_on_y = bounds.min.y.abs() < 0.1 * size.y;
    is_tall && rests_on_z && !rests_on_y
}
