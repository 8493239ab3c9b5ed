//! World matrices for every bone at one time.

use glam::{Affine3A, Vec3};

use super::Sampler;
use crate::rig::{Clip, Skeleton};

/// The world matrix of every bone, in the file's own space.
///
/// Keep one and sample it again and again: after the first sample of a clip it does not allocate.
#[derive(Clone, Debug)]
pub struct Pose {
    world_from_bone: Vec<Affine3A>,
    sampler: Sampler,
}

impl Pose {
    /// The rest pose.
    pub fn new(skeleton: &Skeleton) -> Self {
        Self::at(skeleton, None, 0.0)
    }

    /// The rest pose if there is no clip.
    pub(crate) fn at(skeleton: &Skeleton, clip: Option<&Clip>, time_secs: f32) -> Self {
        let mut pose = Self { world_from_bone: Vec::new(), sampler: Sampler::default() };
        pose.set(skeleton, clip, time_secs);
        pose
    }

    /// As [`Self::at`], in place.
    pub(crate) fn set(&mut self, skeleton: &Skeleton, clip: Option<&Clip>, time_secs: f32) {
        match clip {
            Some(clip) => self.sample(skeleton, clip, time_secs),
            None => self.rest(skeleton),
        }
    }

    fn rest(&mut self, skeleton: &Skeleton) {
        self.world_from_bone.resize(skeleton.len(), Affine3A::IDENTITY);
        skeleton.rest_locals(&mut self.world_from_bone);
        skeleton.locals_to_world(&mut self.world_from_bone);
    }

    /// Poses `skeleton` as `clip` has it at `time_secs`. Outside the clip, its ends hold.
    ///
    /// The clip must come from the skeleton's own document; another's gives a meaningless pose.
    pub fn sample(&mut self, skeleton: &Skeleton, clip: &Clip, time_secs: f32) {
        self.world_from_bone.resize(skeleton.len(), Affine3A::IDENTITY);
        self.sampler.sample(skeleton, clip, time_secs, &mut self.world_from_bone);
        skeleton.locals_to_world(&mut self.world_from_bone);
    }

    /// One matrix for each of [`Skeleton::bones`], in the same order.
    pub fn world_from_bone(&self) -> &[Affine3A] {
        &self.world_from_bone
    }

    /// Where a bone's joint is in the world.
    pub(crate) fn position(&self, bone: usize) -> Vec3 {
        self.world_from_bone[bone].translation.into()
    }

    /// Every joint and tip that is drawn.
    pub(crate) fn points(&self, skeleton: &Skeleton) -> impl Iterator<Item = Vec3> {
        self.points_of(skeleton, |_| true)
    }

    /// As [`Self::points`], for some bones only.
    pub(crate) fn points_of(
        &self,
        skeleton: &Skeleton,
        is_wanted: impl Fn(usize) -> bool,
    ) -> impl Iterator<Item = Vec3> {
        let is_drawn = move |&bone: &usize| !skeleton.bones[bone].is_group && is_wanted(bone);
        let bone_count = skeleton.len().min(self.world_from_bone.len());
        (0..bone_count).filter(is_drawn).flat_map(move |bone| {
            let tips_and_joint = skeleton.bones[bone].tips.iter().chain([&Vec3::ZERO]);
            tips_and_joint.map(move |&point| self.world_from_bone[bone].transform_point3(point))
        })
    }
}
