//! A guess at a clip's frame rate, for files that do not state one.

use std::sync::Arc;

/// In frames a second, the likeliest first.
const COMMON_RATES: [f32; 8] = [30.0, 24.0, 25.0, 60.0, 50.0, 48.0, 100.0, 120.0];
/// The guess looks only at the first keys of the first timelines.
const MOST_TIMELINES: usize = 16;
const MOST_KEYS: usize = 64;

/// The common rate at which most keys follow each other. For sparse keys, it is the first rate on
/// whose frames nearly all of them lie.
pub(super) fn guess_frame_rate(timelines: &[Arc<Vec<f32>>]) -> f32 {
    let mut times_secs = Vec::new();
    let mut gaps_secs = Vec::new();
    for timeline in timelines.iter().take(MOST_TIMELINES) {
        times_secs.extend(timeline.iter().take(MOST_KEYS));
        gaps_secs.extend(timeline.array_windows().take(MOST_KEYS).map(|[from, to]| to - from));
    }

    let by_gaps = COMMON_RATES.into_iter().find(|&rate| are_mostly_one_frame(&gaps_secs, rate));
    let by_times = || COMMON_RATES.into_iter().find(|&rate| lie_on_frames(&times_secs, rate));
    by_gaps.or_else(by_times).unwrap_or(COMMON_RATES[0])
}

/// Whether more than three gaps in four are one frame long.
fn are_mostly_one_frame(gaps_secs: &[f32], frames_per_sec: f32) -> bool {
    let is_one_frame = |gap_secs: f32| (gap_secs * frames_per_sec - 1.0).abs() < 0.015;
    let count = gaps_secs.iter().filter(|&&gap_secs| is_one_frame(gap_secs)).count();
    count * 4 > gaps_secs.len() * 3
}

/// Whether at most one time in ten falls between frames.
fn lie_on_frames(times_secs: &[f32], frames_per_sec: f32) -> bool {
    let frames = times_secs.iter().map(|time_secs| time_secs * frames_per_sec);
    let between_count = frames.filter(|frame| (frame - frame.round()).abs() > 0.04).count();
    between_count * 10 <= times_secs.len()
}
