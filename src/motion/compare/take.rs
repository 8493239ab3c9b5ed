//! The two sides of a comparison, and how they are laid together.

use glam::Affine3A;

use crate::motion::AnimatedRig;
use crate::rig::{Clip, Skeleton, Transform};

/// One clip of a rig.
#[derive(Clone, Copy)]
pub(crate) struct Take<'a> {
    pub rig: AnimatedRig<'a>,
    pub clip: &'a Clip,
}

/// What is taken out before two takes are compared.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Matching {
    /// The second take plays this much later.
    pub delay_secs: f32,
    /// At each moment, the second's hips are put on the first's and turned to its heading.
    pub root: bool,
    /// The second is made as large as the first.
    pub scale: bool,
}

/// A skeleton at one time of a clip, for questions about single bones.
#[derive(Clone, Copy)]
pub(super) struct Posed<'a> {
    pub skeleton: &'a Skeleton,
    pub clip: &'a Clip,
    pub time_secs: f32,
}

impl<'a> Take<'a> {
    pub(super) fn at(self, time_secs: f32) -> Posed<'a> {
        Posed { skeleton: self.rig.skeleton, clip: self.clip, time_secs }
    }
}

impl Posed<'_> {
    pub fn local(self, bone: usize) -> Transform {
        let rest = self.skeleton.bones[bone].rest;
        self.clip.track(bone).map_or(rest, |track| track.sample(rest, self.time_secs))
    }

    /// From the space of `bone` to that of `base`, where `None` is the world.
    pub fn relative(self, base: Option<usize>, bone: Option<usize>) -> Affine3A {
        let mut base_from_bone = Affine3A::IDENTITY;
        for link in bone.into_iter().flat_map(|bone| self.skeleton.chain_to_root(bone)) {
            if Some(link) == base {
                return base_from_bone;
            }
            let local = self.clip.parent_from_bone(self.skeleton, link, self.time_secs);
            base_from_bone = local * base_from_bone;
        }
        // The world has been reached, so `base` is on another branch, if it is a bone at all.
        base.map_or(base_from_bone, |base| self.world(base).inverse() * base_from_bone)
    }

    pub fn world(self, bone: usize) -> Affine3A {
        self.relative(None, Some(bone))
    }
}
