//! Bones that ignore their parent's scale, as Maya's joints do.
//!
//! The parent's scale still moves such a bone's joint, but it is undone before the bone turns:
//! local = translation · (1 / parent's scale) · rotation · scale. That can be a shear, so it is
//! applied to the matrices, after the keys have been blended.

use glam::{Affine3A, Vec3};

use crate::rig::{Clip, Skeleton, undo_scale};

/// The bones whose parents have a scale to undo in one clip. In most clips there are none.
#[derive(Clone, Debug, Default)]
pub(super) struct Compensation {
    clip_id: Option<u64>,
    bones: Vec<usize>,
}

impl Compensation {
    /// Corrects local matrices that were blended from the keys of `clip`.
    #[inline]
    pub fn apply(
        &mut self,
        skeleton: &Skeleton,
        clip: &Clip,
        time_secs: f32,
        parent_from_bone: &mut [Affine3A],
    ) {
        if self.clip_id != Some(clip.id) {
            self.clip_id = Some(clip.id);
            self.bones.clear();
            self.bones.extend((0..skeleton.len()).filter(|&bone| has_work(skeleton, clip, bone)));
        }

        for &bone in self.bones.iter().take_while(|&&bone| bone < skeleton.len()) {
            // Without a track it holds its rest matrix, in which the rest scale is undone already.
            let plain = match clip.track(bone) {
                Some(_) => parent_from_bone[bone],
                None => skeleton.bones[bone].rest.to_affine(),
            };
            let ignored = clip.ignored_scale(skeleton, bone, time_secs);
            parent_from_bone[bone] = undo_scale(ignored, plain);
        }
    }
}

fn has_work(skeleton: &Skeleton, clip: &Clip, bone: usize) -> bool {
    skeleton.bones[bone].parent_with_ignored_scale().is_some_and(|parent| {
        let is_keyed = clip.track(parent).is_some_and(|track| track.scale.is_some());
        is_keyed || skeleton.bones[parent].rest.scale != Vec3::ONE
    })
}

impl Clip {
    /// The scale of the bone's parent if the bone ignores it, and otherwise 1.
    pub(super) fn ignored_scale(&self, skeleton: &Skeleton, bone: usize, time_secs: f32) -> Vec3 {
        let Some(parent) = skeleton.bones[bone].parent_with_ignored_scale() else {
            return Vec3::ONE;
        };
        match self.track(parent).and_then(|track| track.scale.as_ref()) {
            Some(curve) => curve.sample(time_secs),
            None => skeleton.bones[parent].rest.scale,
        }
    }
}
