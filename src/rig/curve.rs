//! The keys of one channel of one bone, and the values between them.

use std::ops::{Add, Mul};
use std::sync::Arc;

use glam::{Quat, Vec3, Vec4};

use super::transform::slerp;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Channel {
    Position,
    Rotation,
    Scale,
}

impl Channel {
    pub const ALL: [Self; 3] = [Self::Position, Self::Rotation, Self::Scale];

    pub fn name(self) -> &'static str {
        ["position", "rotation", "scale"][self as usize]
    }
}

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
    /// Usable as it stands.
    fn is_sound(self) -> bool;
    /// Needs no normalising. It implies [`Self::is_sound`].
    fn is_exact(self) -> bool {
        self.is_sound()
    }
    /// The nearest usable value, if there is one.
    fn repaired(self) -> Option<Self>;
    fn magnitude(self) -> f32;
    fn to_vec4(self) -> Vec4;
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
        is_near_unit(self)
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

/// Loose enough for rotations stored in eight bits.
pub(super) fn is_near_unit(rotation: Quat) -> bool {
    (rotation.length_squared() - 1.0).abs() < 0.03
}

/// Where a time falls among a curve's keys.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Segment {
    pub key: u32,
    /// How far towards the next key; 0 on a key and beyond either end.
    pub share: f32,
}

impl Segment {
    /// `hint` is the key found last time, which in playback is nearly always right or one short.
    #[inline]
    pub fn locate(times_secs: &[f32], time_secs: f32, hint: u32) -> Self {
        let holds = |key: usize| matches!(times_secs.get(key..key + 2), Some(&[from, to]) if from <= time_secs && time_secs < to);
        let mut key = hint as usize;
        if !holds(key) {
            key += 1;
            if !holds(key) {
                key = times_secs.partition_point(|&time| time <= time_secs).saturating_sub(1);
                if !holds(key) {
                    return Self { key: key as u32, share: 0.0 };
                }
            }
        }
        let share = (time_secs - times_secs[key]) / (times_secs[key + 1] - times_secs[key]);
        Self { key: key as u32, share }
    }
}

/// At least one key; times are finite and never fall.
#[derive(Clone, Debug)]
pub(crate) struct Curve<T> {
    pub times_secs: Arc<Vec<f32>>,
    /// Laid out as in [`super::draft::Keys`].
    pub values: Box<[T]>,
    /// Which of the clip's distinct time lists `times_secs` is.
    pub timeline: u32,
    pub interpolation: Interpolation,
}

impl<T: KeyValue> Curve<T> {
    /// The stored value of a key.
    pub fn key(&self, key: usize) -> T {
        let stride = self.interpolation.values_per_key();
        self.values[key * stride + stride / 2]
    }

    pub fn sample(&self, time_secs: f32) -> T {
        self.value_in(Segment::locate(&self.times_secs, time_secs, 0))
    }

    pub(super) fn value_in(&self, Segment { key, share }: Segment) -> T {
        let key = key as usize;
        match self.interpolation {
            Interpolation::Linear if share > 0.0 => self.key(key).blend(self.key(key + 1), share),
            Interpolation::Cubic if share > 0.0 => self.hermite(key, share),
            _ => self.key(key),
        }
    }

    fn hermite(&self, key: usize, t: f32) -> T {
        let interval_secs = self.times_secs[key + 1] - self.times_secs[key];
        let [from, leaving, arriving, to] = std::array::from_fn(|n| self.values[key * 3 + 1 + n]);
        let (t2, t3) = (t * t, t * t * t);
        let value = from * (2.0 * t3 - 3.0 * t2 + 1.0)
            + leaving * ((t3 - 2.0 * t2 + t) * interval_secs)
            + to * (3.0 * t2 - 2.0 * t3)
            + arriving * ((t3 - t2) * interval_secs);
        value.repaired().unwrap_or(from)
    }
}
