//! The value of one curve at one time.

use crate::rig::{Curve, Interpolation, KeyValue};

/// Where a time falls among a curve's keys.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Segment {
    /// The last key that is not after the time, or else the first key.
    pub key: u32,
    /// How far towards the next key; 0 on a key and beyond either end.
    pub share: f32,
}

impl Segment {
    /// `hint` is the key found last time, which in playback is nearly always right or one short.
    #[inline]
    pub fn locate(times_secs: &[f32], time_secs: f32, hint: u32) -> Self {
        let starts_segment = |key: usize| match times_secs.get(key..key + 2) {
            Some(&[from, to]) => from <= time_secs && time_secs < to,
            _ => false,
        };

        let mut key = hint as usize;
        if !starts_segment(key) {
            key += 1;
            if !starts_segment(key) {
                key = times_secs.partition_point(|&time| time <= time_secs).saturating_sub(1);
                if !starts_segment(key) {
                    // The time is beyond an end of the curve, where the nearest key holds.
                    return Self { key: key as u32, share: 0.0 };
                }
            }
        }

        let share = (time_secs - times_secs[key]) / (times_secs[key + 1] - times_secs[key]);
        Self { key: key as u32, share }
    }
}

impl<T: KeyValue> Curve<T> {
    /// The value at `time_secs`. Outside the keys, the first and the last hold.
    pub fn sample(&self, time_secs: f32) -> T {
        self.value_in(Segment::locate(&self.times_secs, time_secs, 0))
    }

    /// The value at a place that has been found already.
    pub(super) fn value_in(&self, Segment { key, share }: Segment) -> T {
        let key = key as usize;
        match self.interpolation {
            Interpolation::Linear if share > 0.0 => self.key(key).blend(self.key(key + 1), share),
            Interpolation::Cubic if share > 0.0 => self.hermite(key, share),
            _ => self.key(key),
        }
    }

    /// The cubic curve between `key` and the next, at the share `t`.
    fn hermite(&self, key: usize, t: f32) -> T {
        let interval_secs = self.times_secs[key + 1] - self.times_secs[key];
        let from = self.key(key);
        let to = self.key(key + 1);
        // The two tangents lie between those values.
        let leaving = self.values[3 * key + 2];
        let arriving = self.values[3 * key + 3];

        let (t2, t3) = (t * t, t * t * t);
        let value = from * (2.0 * t3 - 3.0 * t2 + 1.0)
            + leaving * ((t3 - 2.0 * t2 + t) * interval_secs)
            + to * (3.0 * t2 - 2.0 * t3)
            + arriving * ((t3 - t2) * interval_secs);
        value.repaired().unwrap_or(from)
    }
}
