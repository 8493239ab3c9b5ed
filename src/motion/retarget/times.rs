//! When a retargeted clip has its keys.

use crate::rig::{Clip, Curve, Interpolation};

/// A blend between two retargeted keys is not quite the source's blend, so gaps are filled.
const KEYS_PER_SEC: f32 = 30.0;
/// A very long clip with few keys gets wider gaps instead.
const MOST_ADDED_KEYS: f32 = 20_000.0;
/// A stepped curve gets a key this long before each step, to hold its value until then.
const STEP_SECS: f32 = 0.001;

/// Every time at which the clip has a key, and enough between those. They rise.
pub(in crate::motion) fn key_times(clip: &Clip) -> Vec<f32> {
    let mut stated: Vec<f32> =
        clip.timelines.iter().flat_map(|times| times.iter().copied()).collect();
    for timeline in stepped_timelines(clip) {
        stated
            .extend(clip.timelines[timeline].iter().skip(1).map(|time_secs| time_secs - STEP_SECS));
    }
    stated.sort_by(f32::total_cmp);
    stated.dedup_by(|later, earlier| *later - *earlier < STEP_SECS / 10.0);

    let gap_secs = (1.0 / KEYS_PER_SEC).max((clip.end_secs - clip.start_secs) / MOST_ADDED_KEYS);
    let mut times_secs = Vec::with_capacity(stated.len());
    for &[from_secs, to_secs] in stated.array_windows() {
        let parts = ((to_secs - from_secs) / gap_secs).round().clamp(1.0, MOST_ADDED_KEYS);
        let at = |part: usize| from_secs + (to_secs - from_secs) * part as f32 / parts;
        times_secs.extend((0..parts as usize).map(at));
    }
    times_secs.extend(stated.last());
    times_secs.dedup();
    times_secs
}

fn stepped_timelines(clip: &Clip) -> Vec<usize> {
    fn if_stepped<T>(curve: &Option<Curve<T>>) -> Option<usize> {
        let curve = curve.as_ref()?;
        (curve.interpolation == Interpolation::Step).then_some(curve.timeline as usize)
    }
    let mut timelines = Vec::new();
    for track in &clip.tracks {
        timelines.extend(if_stepped(&track.translation));
        timelines.extend(if_stepped(&track.rotation));
        timelines.extend(if_stepped(&track.scale));
    }
    timelines.sort_unstable();
    timelines.dedup();
    timelines
}
