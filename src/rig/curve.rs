//! The keys of one channel of one bone.

use std::ops::{Add, Mul};
use std::sync::Arc;

use glam::{Quat, Vec3, Vec4};

use super::slerp::slerp;

/// The part of a bone's transform that a curve moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Channel {
    Position,
    Rotation,
    Scale,
}

impl Channel {
    pub const ALL: [Self; 3] = [Self::Position, Self::Rotation, Self::Scale];

    pub fn name(self) -> &'static str {
        match self {
            Self::Position => "position",
            Self::Rotation => "rotation",
            Self::Scale => "scale",
        }
    }
}

/// How a curve gets from one key to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Interpolation {
    Step,
    Linear,
    /// Hermite, with tangents per second as in glTF.
    Cubic,
}

impl Interpolation {
    pub fn values_per_key(self) -> usize {
        if self == Self::Cubic { 3 } else { 1 }
    }
}

/// What a curve can hold.
pub(crate) trait KeyValue: Copy + Add<Output = Self> + Mul<f32, Output = Self> {
    fn blend(self, to: Self, share: f32) -> Self;
    fn is_finite(self) -> bool;
    /// Whether it is finite and, for a rotation, near enough to unit length to need no finding.
    fn is_sound(self) -> bool;
    /// Whether it needs no normalising at all. It implies [`Self::is_sound`].
    fn is_exact(self) -> bool {
        self.is_sound()
    }
    /// The nearest usable value, if there is one.
    fn repaired(self) -> Option<Self>;
    fn magnitude(self) -> f32;
    fn to_vec4(self) -> Vec4;
}

impl KeyValue for f32 {
    fn blend(self, to: Self, share: f32) -> Self {
        self + (to - self) * share
    }

    fn is_finite(self) -> bool {
        f32::is_finite(self)
    }

    fn is_sound(self) -> bool {
        f32::is_finite(self)
    }

    fn repaired(self) -> Option<Self> {
        self.is_sound().then_some(self)
    }

    fn magnitude(self) -> f32 {
        self.abs()
    }

    fn to_vec4(self) -> Vec4 {
        Vec4::X * self
    }
}

impl KeyValue for Vec3 {
    #[inline]
    fn blend(self, to: Self, share: f32) -> Self {
        self + (to - self) * share
    }

    fn is_finite(self) -> bool {
        Vec3::is_finite(self)
    }

    fn is_sound(self) -> bool {
        Vec3::is_finite(self)
    }

    fn repaired(self) -> Option<Self> {
        self.is_sound().then_some(self)
    }

    fn magnitude(self) -> f32 {
        self.length()
    }

    #[inline]
    fn to_vec4(self) -> Vec4 {
        self.extend(0.0)
    }
}

impl KeyValue for Quat {
    #[inline]
    fn blend(self, to: Self, share: f32) -> Self {
        slerp(self, to, share)
    }

    fn is_finite(self) -> bool {
        Quat::is_finite(self)
    }

    fn is_sound(self) -> bool {
        // Loose enough for rotations stored in eight bits.
        (self.length_squared() - 1.0).abs() < 0.03
    }

    fn is_exact(self) -> bool {
        (self.length_squared() - 1.0).abs() < 5e-5
    }

    fn repaired(self) -> Option<Self> {
        Vec4::from(self).try_normalize().map(Quat::from_vec4)
    }

    fn magnitude(self) -> f32 {
        self.length()
    }

    #[inline]
    fn to_vec4(self) -> Vec4 {
        self.into()
    }
}

/// At least one key; times are finite and never fall.
#[derive(Clone, Debug)]
pub(crate) struct Curve<T> {
    pub times_secs: Arc<Vec<f32>>,
    /// Where the file has keys, if the keys here are samples of a curve through those.
    pub stated_times_secs: Option<Arc<Vec<f32>>>,
    /// One for each key. A cubic key has three: in-tangent, value and out-tangent.
    pub values: Box<[T]>,
    /// Which of the clip's distinct time lists `times_secs` is.
    pub timeline: u32,
    pub interpolation: Interpolation,
}

impl<T: KeyValue> Curve<T> {
    /// The times of the file's own keys, which are the ones to show.
    pub fn shown_times_secs(&self) -> &Arc<Vec<f32>> {
        self.stated_times_secs.as_ref().unwrap_or(&self.times_secs)
    }

    /// The stored value of a key.
    pub fn key(&self, key: usize) -> T {
        let stride = self.interpolation.values_per_key();
        self.values[key * stride + stride / 2]
    }
}
