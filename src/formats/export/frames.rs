//! The times at which a clip is sampled, for formats that store every frame.

use crate::rig::{Clip, Code, Curve, Fallible, Finding, Interpolation, limits};

/// A time this share of a frame away from one counts as on it. Some formats round times to whole
/// milliseconds.
const SLACK_IN_FRAMES: f64 = 0.05;

/// A clip with steps is sampled this late, so that rounding cannot put a frame before its step.
const STEP_LAG_SECS: f64 = 2e-5;

/// So many frames may be made of any clip, however few its keys.
const ALWAYS_ALLOWED_FRAMES: usize = 100_000;

/// Beyond that, so many may be made for each key of the clip's longest curve.
const MOST_FRAMES_PER_KEY: usize = 100;

/// Evenly spaced times that cover a clip. There is at least one.
#[derive(Clone, Copy)]
pub(in crate::formats) struct Frames {
    pub count: usize,
    pub frame_secs: f64,
    start_secs: f64,
}

impl Frames {
    /// For a rig without a clip.
    pub const ONE: Self = Self { count: 1, frame_secs: 1.0 / 30.0, start_secs: 0.0 };

    /// Refuses a clip that would have far more frames than keys, or too many for `bone_count` bones.
    pub fn of(clip: &Clip, frame_secs: f64, bone_count: usize) -> Fallible<Self> {
        let late_secs = if has_any(clip, Interpolation::Step) { STEP_LAG_SECS } else { 0.0 };
        let start_secs = f64::from(clip.start_secs) + late_secs;
        let intervals = (f64::from(end_of_motion_secs(clip)) - start_secs) / frame_secs;
        let count = ((intervals - SLACK_IN_FRAMES).ceil() as usize).saturating_add(1);
        refuse_if_nearly_empty(clip, count)?;
        limits::KEYS.check(count.saturating_mul(bone_count))?;
        Ok(Self { count, frame_secs, start_secs })
    }

    /// On the clip's own clock.
    pub fn times_secs(self) -> impl Iterator<Item = f32> {
        (0..self.count).map(move |frame| (self.start_secs + frame as f64 * self.frame_secs) as f32)
    }

    /// What to tell the user, unless the frames hold every key of the clip as it is.
    pub fn resampling_note(self, clip: &Clip) -> Option<String> {
        let is_on_a_frame = |&time_secs: &f32| {
            let frame = (f64::from(time_secs) - self.start_secs) / self.frame_secs;
            (frame - frame.round()).abs() <= SLACK_IN_FRAMES
        };
        let are_on_frames = clip.timelines.iter().all(|times| times.iter().all(is_on_a_frame));
        let are_linear =
            !has_any(clip, Interpolation::Step) && !has_any(clip, Interpolation::Cubic);
        let rate = (self.frame_secs.recip() * 100.0).round() / 100.0;
        let note = || format!("the clip is resampled at {rate} frames a second");
        (!are_on_frames || !are_linear).then(note)
    }
}

/// One damaged time can stretch a few keys over days. Sampling all of that would take minutes, and
/// write hundreds of megabytes that nobody wants.
fn refuse_if_nearly_empty(clip: &Clip, frame_count: usize) -> Fallible<()> {
    let key_count = clip.timelines.iter().map(|times| times.len()).max().unwrap_or(0);
    if frame_count <= ALWAYS_ALLOWED_FRAMES.max(key_count.saturating_mul(MOST_FRAMES_PER_KEY)) {
        return Ok(());
    }
    let message = format!(
        "the clip \"{}\" lasts {} s, which is {frame_count} frames, and none of its curves has more \
         than {key_count} keys; if that length is right, export a part of it",
        clip.name,
        clip.duration_secs()
    );
    Err(Finding::new(Code::OverLimit, message).into())
}

/// Whether any curve of a bone blends in that way.
fn has_any(clip: &Clip, interpolation: Interpolation) -> bool {
    fn of<T>(curve: &Option<Curve<T>>) -> Option<Interpolation> {
        curve.as_ref().map(|curve| curve.interpolation)
    }
    clip.tracks.iter().any(|track| {
        [of(&track.translation), of(&track.rotation), of(&track.scale)]
            .contains(&Some(interpolation))
    })
}

/// Some formats let the last frame last as long as the others. That is no frame of its own.
fn end_of_motion_secs(clip: &Clip) -> f32 {
    let last_keys = clip.timelines.iter().filter_map(|times| times.last().copied());
    let last_key_secs = last_keys.fold(clip.start_secs, f32::max);
    let held_frames = (clip.end_secs - last_key_secs) * clip.frames_per_sec;
    if held_frames < 1.5 { last_key_secs } else { clip.end_secs }
}
