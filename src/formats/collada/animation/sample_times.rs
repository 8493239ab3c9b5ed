//! The times at which curves are sampled.
//!
//! Collada keys single numbers, such as one Euler angle, with Bézier handles. Our curves hold whole
//! positions and rotations, and go straight from key to key. So they get a sample at each key of
//! the file, one just before each jump, and more wherever the straight way would stray.

use std::ops::{Range, RangeInclusive};

use super::curve::Curve;

/// A gap of one frame, at 24 a second or more, is not looked into.
const FRAME_SECS: f32 = 0.045;
/// A gap is cut into three at most this many times over.
const MOST_CUTS: u32 = 5;
/// How long a jump takes.
const JUMP_SECS: f32 = 1e-4;

/// The part of the file's clock that a clip covers.
#[derive(Clone)]
pub(super) struct Window {
    pub secs: RangeInclusive<f32>,
    /// The curves go on outside it.
    pub cuts_curves: bool,
}

impl Window {
    /// The times of the curves' keys in it, in order. Where it cuts them, its ends count too.
    pub fn key_times(&self, curves: &[&Curve]) -> Vec<f32> {
        let mut times_secs = Vec::new();
        let mut last_added: &[f32] = &[];
        for curve in curves {
            let inside = &curve.times_secs[self.keys_of(curve)];
            // Nearly always, the curves of a node have the same times.
            if inside != last_added {
                times_secs.extend(inside);
                last_added = inside;
            }
        }
        if self.cuts_curves {
            // Exporters round a clip's ends otherwise than its keys.
            let (start, end) = (*self.secs.start(), *self.secs.end());
            times_secs.retain(|&secs| secs - start > JUMP_SECS && end - secs > JUMP_SECS);
            times_secs.extend([start, end]);
        }
        put_in_order(&mut times_secs);
        times_secs
    }

    pub fn keys_of(&self, curve: &Curve) -> Range<usize> {
        let first = curve.times_secs.partition_point(|secs| secs < self.secs.start());
        first..curve.times_secs.partition_point(|secs| secs <= self.secs.end()).max(first)
    }

    /// Adds a time just before each jump of a curve.
    pub fn add_jumps(&self, curves: &[&Curve], times_secs: &mut Vec<f32>) {
        let old_len = times_secs.len();
        for curve in curves {
            for key in self.keys_of(curve).filter(|&key| key > 0) {
                let secs = curve.times_secs[key];
                let jumps = curve.holds_after(key - 1) || curve.times_secs[key - 1] == secs;
                // Late in a long clip, single precision cannot tell close times apart.
                let before_secs = (secs - JUMP_SECS).min(secs.next_down());
                if jumps && curve.key(key - 1) != curve.key(key) && self.secs.contains(&before_secs)
                {
                    times_secs.push(before_secs);
                }
            }
        }
        if times_secs.len() > old_len {
            put_in_order(times_secs);
        }
    }
}

fn put_in_order(times_secs: &mut Vec<f32>) {
    times_secs.sort_by(f32::total_cmp);
    times_secs.dedup();
}

#[derive(Clone, Copy)]
pub(super) struct Sample<T> {
    pub time_secs: f32,
    pub value: T,
}

/// A value that changes over time.
pub(super) trait Motion {
    type Value: Copy;

    fn value_at(&mut self, time_secs: f32) -> Self::Value;

    /// Whether `value` is as good as that share of the straight way between `ends`.
    fn is_on_the_way(ends: [Self::Value; 2], share: f32, value: Self::Value) -> bool;

    /// How many steps and curves one value takes. It counts against the limit as bytes do.
    fn work(&self) -> usize;

    fn sample_at(&mut self, time_secs: f32) -> Sample<Self::Value> {
        Sample { time_secs, value: self.value_at(time_secs) }
    }

    /// Adds the samples that are needed between two, and not those two.
    fn fill_gap(&mut self, ends: [Sample<Self::Value>; 2], samples: &mut Vec<Sample<Self::Value>>) {
        fill_gap(self, ends, MOST_CUTS, samples);
    }
}

/// It looks at the thirds, since a curve that eases in and out is on the straight way at the half.
fn fill_gap<M: Motion + ?Sized>(
    motion: &mut M,
    [from, to]: [Sample<M::Value>; 2],
    cuts_left: u32,
    samples: &mut Vec<Sample<M::Value>>,
) {
    let gap_secs = to.time_secs - from.time_secs;
    let shares = [1.0 / 3.0, 2.0 / 3.0];
    let [first_secs, second_secs] = shares.map(|share| from.time_secs + gap_secs * share);
    let are_distinct =
        [from.time_secs, first_secs, second_secs, to.time_secs].is_sorted_by(|a, b| a < b);
    if gap_secs <= FRAME_SECS || cuts_left == 0 || !are_distinct {
        return;
    }

    let [first, second] = [first_secs, second_secs].map(|secs| motion.sample_at(secs));
    let ends = [from.value, to.value];
    if M::is_on_the_way(ends, shares[0], first.value)
        && M::is_on_the_way(ends, shares[1], second.value)
    {
        return;
    }
    fill_gap(motion, [from, first], cuts_left - 1, samples);
    samples.push(first);
    fill_gap(motion, [first, second], cuts_left - 1, samples);
    samples.push(second);
    fill_gap(motion, [second, to], cuts_left - 1, samples);
}
