//! Checks the keys of one channel, repairs them, and puts them in order.

use std::sync::Arc;

use super::draft::Keys;
use super::timelines::Timelines;
use crate::rig::{Code, Curve, Interpolation, KeyValue, counted};

/// Something wrong with a curve's keys. The clip's builder adds which curve it is.
pub(super) struct KeyFault {
    pub code: Code,
    /// The time of the first key with this fault.
    pub time_secs: f32,
    /// The end of a sentence whose subject is the curve.
    pub what: String,
    /// How many more keys have the fault.
    pub repeats: usize,
}

impl KeyFault {
    pub fn new(code: Code, time_secs: f32, what: String) -> Self {
        Self { code, time_secs, what, repeats: 0 }
    }
}

/// Makes a curve whose times are among `timelines`. `None` if no usable key is there.
pub(super) fn build_curve<T: KeyValue>(
    mut keys: Keys<T>,
    timelines: &mut Timelines,
    faults: &mut Vec<KeyFault>,
) -> Option<Curve<T>> {
    let values_per_key = keys.interpolation.values_per_key();
    debug_assert_eq!(keys.values.len(), keys.times_secs.len() * values_per_key);

    let values_are_sound = if keys.interpolation == Interpolation::Cubic {
        are_cubic_values_sound(&keys.values)
    } else {
        are_all_exact(&keys.values) || normalise_sound_values(&mut keys.values)
    };
    if !values_are_sound || !timelines.is_rising(&keys.times_secs) {
        keys = repair(&keys, faults);
    }
    if keys.times_secs.is_empty() {
        return None;
    }

    let timeline = timelines.index_of(keys.times_secs);
    Some(Curve {
        times_secs: timelines.times_secs(timeline),
        stated_times_secs: keys.stated_times_secs,
        values: keys.values.into(),
        timeline: timeline as u32,
        interpolation: keys.interpolation,
    })
}

/// Tangents may have any length, so they need only be finite.
fn are_cubic_values_sound<T: KeyValue>(values: &[T]) -> bool {
    let (keys, _) = values.as_chunks();
    keys.iter().all(|[arriving, value, leaving]| {
        arriving.is_finite() && value.is_sound() && leaving.is_finite()
    })
}

fn are_all_exact<T: KeyValue>(values: &[T]) -> bool {
    // Nearly every curve passes, and a loop with no early exit can test several keys at once.
    let mut are_exact = true;
    for value in values {
        are_exact &= value.is_exact();
    }
    are_exact
}

/// Normalises the values that are only slightly off, since keys of unequal length would pull a
/// blend towards the longer. Returns whether all values were that close.
fn normalise_sound_values<T: KeyValue>(values: &mut [T]) -> bool {
    let mut are_sound = true;
    for value in values {
        if value.is_sound() {
            *value = value.repaired().unwrap_or(*value);
        } else {
            are_sound = false;
        }
    }
    are_sound
}

/// One key of a curve under repair.
struct Key<'a, T> {
    time_secs: f32,
    /// The value, between its two tangents if the curve is cubic.
    values: &'a [T],
}

impl<T: KeyValue> Key<'_, T> {
    fn value_index(&self) -> usize {
        self.values.len() / 2
    }

    fn value(&self) -> T {
        self.values[self.value_index()]
    }

    fn is_finite(&self) -> bool {
        self.time_secs.is_finite() && self.values.iter().all(|value| value.is_finite())
    }
}

#[cold]
fn repair<T: KeyValue>(stored: &Keys<T>, faults: &mut Vec<KeyFault>) -> Keys<T> {
    let values_of_keys = stored.values.chunks_exact(stored.interpolation.values_per_key());
    let mut keys: Vec<Key<T>> = (stored.times_secs.iter().zip(values_of_keys))
        .map(|(&time_secs, values)| Key { time_secs, values })
        .collect();

    faults.extend(drop_not_finite(&mut keys));
    faults.extend(drop_beyond_repair(&mut keys));
    faults.extend(sort_by_time(&mut keys));
    faults.extend(find_equal_times(&keys));

    let mut values = Vec::with_capacity(stored.values.len());
    for key in &keys {
        let value_index = values.len() + key.value_index();
        values.extend_from_slice(key.values);
        if !key.value().is_sound()
            && let Some(repaired) = key.value().repaired()
        {
            values[value_index] = repaired;
        }
    }
    let times_secs = Arc::new(keys.iter().map(|key| key.time_secs).collect());
    Keys::new(times_secs, values, stored.interpolation)
}

fn drop_not_finite<T: KeyValue>(keys: &mut Vec<Key<T>>) -> Option<KeyFault> {
    let first_secs = keys.iter().find(|key| !key.is_finite())?.time_secs;
    let old_len = keys.len();
    keys.retain(Key::is_finite);

    let dropped = counted(old_len - keys.len(), "key");
    let what = format!("has NaN or infinity in {dropped}, left out");
    Some(KeyFault::new(Code::NotFinite, first_secs, what))
}

/// Reports the rotations that are far from unit length, and drops those that cannot be normalised.
fn drop_beyond_repair<T: KeyValue>(keys: &mut Vec<Key<T>>) -> Option<KeyFault> {
    let mut unsound = keys.iter().filter(|key| !key.value().is_sound());
    let first = unsound.next()?;
    let outcome = if first.value().repaired().is_some() { "normalised" } else { "left out" };
    let what = format!(
        "has length {:.4}, not 1, at {} s; the key is {outcome}",
        first.value().magnitude(),
        first.time_secs
    );
    let mut fault = KeyFault::new(Code::QuaternionLength, first.time_secs, what);
    fault.repeats = unsound.count();

    keys.retain(|key| key.value().repaired().is_some());
    Some(fault)
}

fn sort_by_time<T>(keys: &mut [Key<T>]) -> Option<KeyFault> {
    let [before, after] = keys.array_windows().find(|[a, b]| a.time_secs > b.time_secs)?;
    let what = format!(
        "has a key at {} s after one at {} s; the keys are sorted",
        after.time_secs, before.time_secs
    );
    let fault = KeyFault::new(Code::KeysOutOfOrder, after.time_secs, what);

    // Adding zero turns -0 into 0, so that keys at those two times keep their order.
    keys.sort_by(|a, b| (a.time_secs + 0.0).total_cmp(&(b.time_secs + 0.0)));
    Some(fault)
}

fn find_equal_times<T>(keys: &[Key<T>]) -> Option<KeyFault> {
    let mut ties = keys.array_windows().filter(|[a, b]| a.time_secs == b.time_secs);
    let [first, _] = ties.next()?;
    let time_secs = first.time_secs;
    let what = format!("has two keys at {time_secs} s; it jumps from the first to the second");
    Some(KeyFault { repeats: ties.count(), ..KeyFault::new(Code::KeysAtSameTime, time_secs, what) })
}
