//! Poses for formats in which bones have no scale.
//!
//! Going down from the roots, each bone's matrix is split into a part that only turns and moves,
//! and a *stretch*: the scale, mirror and shear that remain. The stretch is handed on to the
//! children, where it lengthens their offsets. So every joint stays where it was.

use glam::{Affine3A, Mat3A, Vec3};

use crate::rig::{Clip, Skeleton, Transform};

/// Exporters leave rounding of about this size in a scale that is meant to be 1.
const SCALE_ROUNDING: f32 = 2e-5;

/// Both lists have one entry for each bone.
#[derive(Default)]
pub(super) struct UnscaledPose {
    pub locals: Vec<Transform>,
    pub stretches: Vec<Mat3A>,
}

impl UnscaledPose {
    /// The rest pose if there is no clip.
    pub fn set(&mut self, skeleton: &Skeleton, clip: Option<&Clip>, time_secs: f32) {
        self.locals.clear();
        self.stretches.clear();
        for (index, bone) in skeleton.bones.iter().enumerate() {
            let inherited = bone.parent.map_or(Mat3A::IDENTITY, |parent| self.stretches[parent]);
            let track = clip.and_then(|clip| clip.track(index));
            let parts = track.map_or(bone.rest, |track| track.sample(bone.rest, time_secs));

            // The usual bone keeps its very numbers, which a trip through a matrix would round.
            // Two negative scales make a rigid matrix too, whose half turn is not in the rotation.
            let is_plain =
                is_one(parts.scale) && (track.is_some() || is_rigid(bone.parent_from_bone));
            if is_plain && inherited == Mat3A::IDENTITY {
                self.locals.push(Transform { scale: Vec3::ONE, ..parts });
                self.stretches.push(Mat3A::IDENTITY);
                continue;
            }

            let own = match clip {
                Some(clip) => clip.parent_from_bone(skeleton, index, time_secs),
                None => bone.parent_from_bone,
            };
            let stretched = Affine3A::from_mat3(inherited.into()) * own;
            let split = Transform::from_affine(stretched);
            self.locals.push(Transform::rigid(split.rotation, split.translation));
            self.stretches.push(Mat3A::from_quat(split.rotation.conjugate()) * stretched.matrix3);
        }
    }

    /// Whether the clip turns a bone inside a stretch that is longer one way than another. The
    /// offsets below that bone then change as it turns, as if the clip had scaled them.
    pub fn is_turned_in_uneven_stretch(&self, skeleton: &Skeleton, clip: &Clip) -> bool {
        let turning = clip.tracks.iter().filter(|track| track.rotation.is_some());
        let mut parents = turning.filter_map(|track| skeleton.bones[track.bone].parent);
        parents.any(|parent| !is_even(self.stretches[parent]))
    }
}

/// Whether any bone is scaled, mirrored or sheared at rest.
pub(super) fn rest_has_scale(skeleton: &Skeleton) -> bool {
    !skeleton.bones.iter().all(|bone| is_rigid(bone.parent_from_bone))
}

/// Whether the clip gives any bone another scale than it has at rest.
pub(super) fn changes_scale(clip: &Clip, skeleton: &Skeleton) -> bool {
    clip.tracks.iter().any(|track| {
        let Some(curve) = &track.scale else { return false };
        let rest = skeleton.bones[track.bone].rest.scale;
        let slack = SCALE_ROUNDING * rest.abs().max_element();
        (0..curve.times_secs.len()).any(|key| !curve.key(key).abs_diff_eq(rest, slack))
    })
}

fn is_one(scale: Vec3) -> bool {
    scale.abs_diff_eq(Vec3::ONE, SCALE_ROUNDING)
}

fn is_even(stretch: Mat3A) -> bool {
    let squared = stretch.transpose() * stretch;
    let size = squared.x_axis.x;
    squared.abs_diff_eq(Mat3A::IDENTITY * size, 10.0 * SCALE_ROUNDING * size)
}

fn is_rigid(matrix: Affine3A) -> bool {
    let squared = matrix.matrix3.transpose() * matrix.matrix3;
    squared.abs_diff_eq(Mat3A::IDENTITY, 2.0 * SCALE_ROUNDING) && matrix.matrix3.determinant() > 0.0
}
