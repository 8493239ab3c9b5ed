//! The first step of posing: from a clip to each bone's transform in its parent's space.

use glam::Affine3A;

use super::compensation::Compensation;
use super::key_cache::KeyCache;
use crate::rig::{Bone, Clip, Curve, KeyValue, Skeleton, Track, Transform, undo_scale};

/// Samples a clip again and again. It allocates only when it is given another clip.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sampler {
    cache: KeyCache,
    compensation: Compensation,
}

impl Sampler {
    /// Fills `parent_from_bone`, which has one matrix for each bone. A bone without a track gets
    /// its rest matrix as stored.
    pub fn sample(
        &mut self,
        skeleton: &Skeleton,
        clip: &Clip,
        time_secs: f32,
        parent_from_bone: &mut [Affine3A],
    ) {
        assert_eq!(parent_from_bone.len(), skeleton.len());
        let every_bone_has_a_track = clip.tracks.len() == skeleton.len();
        if !every_bone_has_a_track {
            skeleton.rest_locals(parent_from_bone);
        }

        self.cache.seek(skeleton, clip, time_secs);
        self.cache.blend_into(parent_from_bone);
        self.compensation.apply(skeleton, clip, time_secs, parent_from_bone);
    }
}

impl Skeleton {
    /// Fills `parent_from_bone`, which has one matrix for each bone, with the rest pose.
    pub(crate) fn rest_locals(&self, parent_from_bone: &mut [Affine3A]) {
        assert_eq!(parent_from_bone.len(), self.len());
        for (local, bone) in parent_from_bone.iter_mut().zip(&self.bones) {
            *local = bone.parent_from_bone;
        }
    }
}

impl Clip {
    /// Fills `locals`, which has one transform for each bone. A bone without a track gets its rest
    /// transform, which lacks any shear that the rest matrix has. A bone that ignores its parent's
    /// scale has not undone it yet.
    ///
    /// Between keys, a rotation's length may differ slightly from 1.
    pub(crate) fn local_transforms(
        &self,
        skeleton: &Skeleton,
        time_secs: f32,
        locals: &mut [Transform],
    ) {
        assert_eq!(locals.len(), skeleton.len());
        for (index, (local, bone)) in locals.iter_mut().zip(&skeleton.bones).enumerate() {
            *local =
                self.track(index).map_or(bone.rest, |track| track.sample(bone.rest, time_secs));
        }
    }

    /// The local matrix of one bone.
    pub(crate) fn parent_from_bone(
        &self,
        skeleton: &Skeleton,
        bone: usize,
        time_secs: f32,
    ) -> Affine3A {
        let Bone { rest, parent_from_bone, ignores_parent_scale, .. } = skeleton.bones[bone];
        let plain = match self.track(bone) {
            Some(track) => track.sample(rest, time_secs).to_affine(),
            None if ignores_parent_scale => rest.to_affine(),
            None => parent_from_bone,
        };
        if ignores_parent_scale {
            undo_scale(self.ignored_scale(skeleton, bone, time_secs), plain)
        } else {
            plain
        }
    }
}

impl Track {
    /// The bone's local transform. A channel without keys keeps its value from `rest`.
    pub fn sample(&self, rest: Transform, time_secs: f32) -> Transform {
        Transform {
            translation: sample_or(&self.translation, rest.translation, time_secs),
            rotation: sample_or(&self.rotation, rest.rotation, time_secs),
            scale: sample_or(&self.scale, rest.scale, time_secs),
        }
    }
}

fn sample_or<T: KeyValue>(curve: &Option<Curve<T>>, rest: T, time_secs: f32) -> T {
    curve.as_ref().map_or(rest, |curve| curve.sample(time_secs))
}
