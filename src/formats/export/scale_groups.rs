//! No format that is written has bones that ignore their parent's scale. Where that matters, a
//! group goes between the two: it takes the bone's position, and has the opposite scale.

use glam::Vec3;

use crate::rig::{Clip, Curve, Interpolation, Skeleton, opposite_scale};

/// For each bone, whether it ignores a scale that ever differs from 1.
pub(super) fn bones_needing_groups(skeleton: &Skeleton, clips: &[Clip]) -> Vec<bool> {
    // Exporters leave rounding of about this size in a scale that is meant to be 1.
    let differs = |scale: Vec3| !scale.abs_diff_eq(Vec3::ONE, 2e-5);

    let mut is_scaled = Vec::from_iter(skeleton.bones.iter().map(|bone| differs(bone.rest.scale)));
    for track in clips.iter().flat_map(|clip| &clip.tracks) {
        if let Some(curve) = &track.scale {
            is_scaled[track.bone] |= (0..curve.times_secs.len()).any(|key| differs(curve.key(key)));
        }
    }

    let parents = skeleton.bones.iter().map(|bone| bone.parent_with_ignored_scale());
    parents.map(|parent| parent.is_some_and(|parent| is_scaled[parent])).collect()
}

/// A curve that undoes `scale` at each of its keys.
pub(super) fn opposite_curve(scale: &Curve<Vec3>) -> Curve<Vec3> {
    let keys = 0..scale.times_secs.len();
    Curve {
        times_secs: scale.times_secs.clone(),
        stated_times_secs: None,
        values: keys.map(|key| opposite_scale(scale.key(key))).collect(),
        timeline: scale.timeline,
        interpolation: match scale.interpolation {
            Interpolation::Step => Interpolation::Step,
            Interpolation::Linear | Interpolation::Cubic => Interpolation::Linear,
        },
    }
}
