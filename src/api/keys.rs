//! A clip's keys, and the local transforms that they give.

use glam::{Quat, Vec3};

use crate::{Clip, Skeleton, rig};

/// A bone's place in its parent's space. It is applied as scale, then rotation, then translation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Transform {
    /// Where its joint is.
    pub translation: Vec3,
    /// It has unit length.
    pub rotation: Quat,
    /// A mirror is a negative scale.
    pub scale: Vec3,
}

/// How a channel gets from one key to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Interpolation {
    /// A key holds until the next.
    Step,
    /// Along a line, or for a rotation along the shorter arc.
    Linear,
    /// A Hermite spline, with tangents per second as in glTF.
    Cubic,
}

/// The keys of one channel of one bone, as they are played: broken ones have been repaired or left
/// out, Euler angles have become quaternions, and FBX curves have been sampled.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Keys<'a, T> {
    /// There is at least one, and they never fall.
    pub times_secs: &'a [f32],
    /// One for each time. A cubic key has three: in-tangent, value and out-tangent.
    pub values: &'a [T],
    /// The same for all the keys.
    pub interpolation: Interpolation,
}

/// The keys that a clip has for one bone. A key replaces its channel of the rest transform.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Track<'a> {
    /// An index into [`Skeleton::bones`].
    pub bone: usize,
    /// `None` if the bone keeps its rest translation.
    pub translation: Option<Keys<'a, Vec3>>,
    /// `None` if the bone keeps its rest rotation.
    pub rotation: Option<Keys<'a, Quat>>,
    /// `None` if the bone keeps its rest scale.
    pub scale: Option<Keys<'a, Vec3>>,
}

impl Clip {
    /// When the clip starts, on the file's own clock. In most formats that is 0.
    pub fn start_secs(&self) -> f32 {
        self.start_secs
    }

    /// The rate that the file states, or else the one that its keys suggest.
    pub fn frames_per_sec(&self) -> f32 {
        self.frames_per_sec
    }

    /// One for each bone that it moves, in the order of the bones.
    pub fn tracks(&self) -> impl ExactSizeIterator<Item = Track<'_>> {
        self.tracks.iter().map(|track| Track {
            bone: track.bone,
            translation: track.translation.as_ref().map(keys_of),
            rotation: track.rotation.as_ref().map(keys_of),
            scale: track.scale.as_ref().map(keys_of),
        })
    }
}

impl Skeleton {
    /// Each bone's transform at a time of one of its document's clips, or without a clip at rest.
    ///
    /// These cannot hold shear, nor that an FBX bone ignores its parent's scale. For world matrices,
    /// use a [`Pose`](crate::Pose).
    pub fn local_transforms(&self, clip: Option<&Clip>, time_secs: f32) -> Vec<Transform> {
        let mut locals = Vec::from_iter(self.bones.iter().map(|bone| bone.rest));
        if let Some(clip) = clip {
            clip.local_transforms(self, time_secs, &mut locals);
        }
        let public = |local: rig::Transform| Transform {
            translation: local.translation,
            rotation: local.rotation.normalize(),
            scale: local.scale,
        };
        locals.into_iter().map(public).collect()
    }
}

fn keys_of<T>(curve: &rig::Curve<T>) -> Keys<'_, T> {
    let interpolation = match curve.interpolation {
        rig::Interpolation::Step => Interpolation::Step,
        rig::Interpolation::Linear => Interpolation::Linear,
        rig::Interpolation::Cubic => Interpolation::Cubic,
    };
    Keys { times_secs: &curve.times_secs, values: &curve.values, interpolation }
}
