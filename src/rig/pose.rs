//! World matrices for every bone at one time.

use glam::{Affine3A, Vec3};

use super::held_keys::HeldKeys;
use super::{Clip, Skeleton};

/// The world matrix of every bone, in the file's own space.
///
/// Keep one and sample it again and again: after the first sample of a clip it does not allocate.
#[derive(Clone, Debug)]
pub struct Pose {
    world_from_bone: Vec<Affine3A>,
    keys: HeldKeys,
}

impl Pose {
    /// The rest pose.
    pub fn new(skeleton: &Skeleton) -> Self {
        Self::at(skeleton, None, 0.0)
    }

    /// The rest pose if there is no clip.
    pub(crate) fn at(skeleton: &Skeleton, clip: Option<&Clip>, time_secs: f32) -> Self {
        let mut pose = Self { world_from_bone: Vec::new(), keys: HeldKeys::default() };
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
        let world = &mut self.world_from_bone;
        world.clear();
        for bone in &skeleton.bones {
            world.push(
                bone.parent
                    .map_or(bone.parent_from_bone, |parent| world[parent] * bone.parent_from_bone),
            );
        }
    }

    /// Poses `skeleton` as `clip` has it at `time_secs`. Outside the clip, its ends hold.
    ///
    /// The clip must come from the skeleton's own document; another's gives a meaningless pose.
    pub fn sample(&mut self, skeleton: &Skeleton, clip: &Clip, time_secs: f32) {
        self.keys.seek(skeleton, clip, time_secs);
        self.world_from_bone.resize(skeleton.len(), Affine3A::IDENTITY);
        let world = self.world_from_bone.as_mut_slice();
        // Locals first: no bone waits for its parent here.
        if clip.tracks.len() != world.len() {
            for (local, bone) in world.iter_mut().zip(&skeleton.bones) {
                *local = bone.parent_from_bone;
            }
        }
        self.keys.blend_into(world);
        for (bone, &parent) in skeleton.parents.iter().enumerate() {
            if let Some(&world_from_parent) = world.get(parent as usize) {
                world[bone] = world_from_parent * world[bone];
            }
        }
    }

    /// One matrix for each of [`Skeleton::bones`], in the same order.
    pub fn world_from_bone(&self) -> &[Affine3A] {
        &self.world_from_bone
    }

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
        let bones = skeleton.bones.iter().zip(&self.world_from_bone).enumerate();
        bones.filter(move |(index, (bone, _))| !bone.is_group && is_wanted(*index)).flat_map(
            |(_, (bone, world))| {
                bone.tips.iter().chain([&Vec3::ZERO]).map(|&point| world.transform_point3(point))
            },
        )
    }
}
