//! The times at which a take is sampled.
//!
//! FBX keys Euler angles, one number at a time, with Bézier handles, in layers, and beyond the last
//! key it may repeat. Our curves can hold none of that. So they get a sample on each of the file's
//! keys, on each whole frame, and on both sides of each step.

use std::sync::Arc;

use ufbx::{AnimCurve, AnimStack, Interpolation};

use super::curves::{curves_of, is_flat};

/// How long a step takes.
const STEP_SECS: f64 = 1e-4;
/// A frame as near to a key as this is that key.
const SAME_TIME_SECS: f64 = 2e-5;

/// Every frame is sampled, unless there are more than this, or than `MOST_SAMPLES` for all tracks.
const MOST_FRAMES: f64 = 100_000.0;
const MOST_SAMPLES: f64 = 4e6;
/// What the tracks of a longer take get between their keys: each, and all together.
const SPARSE_SAMPLES_EACH: usize = 20_000;
const SPARSE_SAMPLES: usize = 400_000;

/// The part of the file's clock that one take covers.
#[derive(Clone, Copy)]
pub(super) struct Clock {
    pub start_secs: f64,
    pub end_secs: f64,
    pub frames_per_sec: f64,
}

/// When one track is sampled.
pub(super) struct SampleTimes {
    pub exact_secs: Vec<f64>,
    /// Whether some frames were passed over.
    pub is_sparse: bool,
}

impl Clock {
    /// A take that states no length lasts as long as its keys.
    pub fn of(stack: &AnimStack, frames_per_sec: f64) -> Self {
        let mut clock =
            Self { start_secs: stack.time_begin, end_secs: stack.time_end, frames_per_sec };
        if clock.end_secs > clock.start_secs {
            return clock;
        }

        let values = stack.layers.iter().flat_map(|layer| &layer.anim_values);
        let keys = values
            .flat_map(curves_of)
            .flat_map(|curve| [curve.keyframes.first(), curve.keyframes.last()]);
        // The format's clock ends after six years, but old text files can state any number.
        let times_secs =
            Vec::from_iter(keys.flatten().map(|key| key.time).filter(|secs| secs.abs() < 1e12));
        clock.start_secs = times_secs.iter().copied().reduce(f64::min).unwrap_or(clock.start_secs);
        clock.end_secs = times_secs.iter().copied().reduce(f64::max).unwrap_or(clock.start_secs);
        clock
    }

    pub fn covers(self, time_secs: f64) -> bool {
        self.start_secs - SAME_TIME_SECS <= time_secs && time_secs <= self.end_secs + SAME_TIME_SECS
    }

    /// The times in this take at which any of the curves has a key, in order.
    pub fn key_times(self, curves: &[&AnimCurve]) -> Vec<f64> {
        let mut times_secs = Vec::new();
        let mut last_keys: &[ufbx::Keyframe] = &[];
        for curve in curves {
            let keys = self.keys_within(curve);
            // Nearly always, the curves of a node have the same times.
            if !keys.iter().map(|key| key.time).eq(last_keys.iter().map(|key| key.time)) {
                times_secs
                    .extend(keys.iter().map(|key| key.time).filter(|&secs| self.covers(secs)));
                last_keys = keys;
            }
        }
        put_in_order(&mut times_secs);
        times_secs
    }

    fn keys_within(self, curve: &AnimCurve) -> &[ufbx::Keyframe] {
        let keys = &*curve.keyframes;
        let keys = &keys[keys.partition_point(|key| key.time < self.start_secs - SAME_TIME_SECS)..];
        &keys[..keys.partition_point(|key| key.time <= self.end_secs + SAME_TIME_SECS)]
    }

    /// For a track that follows `curves`, in a take that has `track_count` tracks.
    pub fn sample_times(self, curves: &[&AnimCurve], track_count: usize) -> SampleTimes {
        let moving: Vec<&AnimCurve> =
            curves.iter().copied().filter(|curve| !is_flat(curve)).collect();
        if moving.is_empty() {
            return SampleTimes { exact_secs: vec![self.start_secs], is_sparse: false };
        }

        let mut fixed_secs = self.key_times(&moving);
        for end_secs in [self.start_secs, self.end_secs] {
            let is_near = |secs: &f64| (secs - end_secs).abs() <= SAME_TIME_SECS;
            if !fixed_secs.first().is_some_and(is_near) && !fixed_secs.last().is_some_and(is_near) {
                fixed_secs.push(end_secs);
                put_in_order(&mut fixed_secs);
            }
        }
        let mut times = self.with_frames(&fixed_secs, track_count);
        for curve in moving {
            times.exact_secs.extend(self.step_edges(curve));
        }
        put_in_order(&mut times.exact_secs);
        times
    }

    /// For each step in the curve, the time of its end that has no key.
    fn step_edges(self, curve: &AnimCurve) -> impl Iterator<Item = f64> {
        let edges = curve.keyframes.array_windows().filter_map(|[from, to]| {
            // Late in a long take, single precision cannot tell closer times apart.
            let step_secs = || STEP_SECS.max(to.time.abs() * 2.0 * f64::from(f32::EPSILON));
            match from.interpolation {
                Interpolation::ConstantPrev if from.value != to.value => {
                    Some(to.time - step_secs())
                }
                Interpolation::ConstantNext if from.value != to.value => {
                    Some(from.time + step_secs())
                }
                _ => None,
            }
        });
        edges.filter(move |&secs| self.start_secs < secs && secs < self.end_secs)
    }

    /// `fixed_secs`, and whole frames between them.
    fn with_frames(self, fixed_secs: &[f64], track_count: usize) -> SampleTimes {
        let frame_count = (self.end_secs - self.start_secs) * self.frames_per_sec;
        let most_in_a_gap = if frame_count <= MOST_FRAMES.min(MOST_SAMPLES / track_count as f64) {
            f64::INFINITY
        } else {
            let allowed = SPARSE_SAMPLES_EACH.min(SPARSE_SAMPLES / track_count);
            (allowed / fixed_secs.len()).max(8) as f64
        };

        let mut times =
            SampleTimes { exact_secs: Vec::with_capacity(fixed_secs.len()), is_sparse: false };
        for &[from_secs, to_secs] in fixed_secs.array_windows() {
            times.exact_secs.push(from_secs);
            let first = ((from_secs + SAME_TIME_SECS) * self.frames_per_sec).ceil();
            let last = ((to_secs - SAME_TIME_SECS) * self.frames_per_sec).floor();
            if first <= last {
                let stride = ((last - first + 1.0) / most_in_a_gap).ceil().max(1.0);
                times.is_sparse |= stride > 1.0;
                let frames =
                    (0..=((last - first) / stride) as usize).map(|nth| first + nth as f64 * stride);
                times.exact_secs.extend(frames.map(|frame| frame / self.frames_per_sec));
            }
        }
        times.exact_secs.extend(fixed_secs.last());
        times
    }
}

/// Sorts, and keeps one of the times that are the same in single precision.
fn put_in_order(times_secs: &mut Vec<f64>) {
    times_secs.sort_by(f64::total_cmp);
    times_secs.dedup_by_key(|secs| *secs as f32);
}

/// Turns times into single precision. Those of one track are usually those of the one before, and
/// then they share a list.
#[derive(Default)]
pub(super) struct SharedTimes {
    last: Arc<Vec<f32>>,
}

impl SharedTimes {
    pub fn share(&mut self, exact_secs: &[f64]) -> Arc<Vec<f32>> {
        let rounded = || exact_secs.iter().map(|&secs| secs as f32);
        if !rounded().eq(self.last.iter().copied()) {
            self.last = Arc::new(rounded().collect());
        }
        self.last.clone()
    }
}
