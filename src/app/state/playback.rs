//! The clock of a clip. It knows nothing of painting or of poses.

use crate::app::command::LoopMode;

pub(in crate::app) const SPEEDS: [f64; 9] = [0.05, 0.1, 0.25, 0.5, 0.75, 1.0, 1.5, 2.0, 4.0];

/// How long a clip is and how it is divided.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::app) struct Extent {
    pub start_secs: f64,
    pub end_secs: f64,
    pub frames_per_sec: f64,
}

impl Extent {
    /// For the rest pose.
    pub const NONE: Self = Self { start_secs: 0.0, end_secs: 0.0, frames_per_sec: 30.0 };

    /// The frame that `time_secs` falls in. Times that were rounded to milliseconds count as on
    /// their frame.
    pub fn frame_at(self, time_secs: f64) -> f64 {
        (time_secs * self.frames_per_sec + 0.035).floor()
    }

    fn nearest_frame_secs(self, time_secs: f64) -> f64 {
        (time_secs * self.frames_per_sec).round() / self.frames_per_sec
    }

    fn clamp(self, time_secs: f64) -> f64 {
        time_secs.clamp(self.start_secs, self.end_secs)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(in crate::app) struct Playback {
    extent: Extent,
    time_secs: f64,
    is_playing: bool,
    /// The wall clock when `time_secs` was last brought up to date.
    ticked_at_secs: Option<f64>,
    range_secs: Option<[f64; 2]>,
    speed: f64,
    pub is_reversed: bool,
    pub mode: LoopMode,
    /// Seeking lands on whole frames.
    pub snaps: bool,
    /// Frames are shown without blending, as the Angel games play.
    pub is_stepped: bool,
}

impl Default for Playback {
    fn default() -> Self {
        Self {
            extent: Extent::NONE,
            time_secs: 0.0,
            is_playing: true,
            ticked_at_secs: None,
            range_secs: None,
            speed: 1.0,
            is_reversed: false,
            mode: LoopMode::Loop,
            snaps: true,
            is_stepped: false,
        }
    }
}

impl Playback {
    pub fn extent(&self) -> Extent {
        self.extent
    }

    /// Keeps the time and the range as far as they still fit.
    pub fn set_extent(&mut self, extent: Extent) {
        self.extent = extent;
        self.time_secs = extent.clamp(self.time_secs);
        self.range_secs = self
            .range_secs
            .map(|range| range.map(|secs| extent.clamp(secs)))
            .filter(|[from, to]| from < to);
    }

    /// For another clip.
    pub fn restart(&mut self, extent: Extent) {
        (self.range_secs, self.ticked_at_secs, self.time_secs) = (None, None, extent.start_secs);
        self.set_extent(extent);
    }

    /// The time whose pose is to be shown.
    pub fn shown_secs(&self) -> f64 {
        if self.is_stepped {
            self.extent.clamp(self.extent.frame_at(self.time_secs) / self.extent.frames_per_sec)
        } else {
            self.time_secs
        }
    }

    /// The time between frames too, even in stepped playback.
    pub fn exact_secs(&self) -> f64 {
        self.time_secs
    }

    /// A clip of no length never plays, so that it costs no frames.
    pub fn is_playing(&self) -> bool {
        self.is_playing && self.extent.end_secs > self.extent.start_secs
    }

    pub fn speed(&self) -> f64 {
        self.speed
    }

    pub fn set_speed(&mut self, speed: f64) {
        self.speed =
            if speed.is_nan() { 1.0 } else { speed.clamp(SPEEDS[0], SPEEDS[SPEEDS.len() - 1]) };
    }

    pub fn change_speed(&mut self, direction: isize) {
        let next = if direction > 0 {
            SPEEDS.iter().find(|&&speed| speed > self.speed)
        } else {
            SPEEDS.iter().rfind(|&&speed| speed < self.speed)
        };
        self.speed = next.copied().unwrap_or(self.speed);
    }

    pub fn range_secs(&self) -> Option<[f64; 2]> {
        self.range_secs
    }

    /// The range, or else the whole clip.
    pub fn bounds_secs(&self) -> [f64; 2] {
        self.range_secs.unwrap_or([self.extent.start_secs, self.extent.end_secs])
    }

    /// The ends may come in either order; a range of no length is none.
    pub fn set_range(&mut self, range_secs: Option<[f64; 2]>) {
        let ends = range_secs.map(|range| range.map(|secs| self.snapped(secs)));
        self.range_secs = ends.map(|[a, b]| [a.min(b), a.max(b)]).filter(|[from, to]| from < to);
    }

    /// Within the clip, and on a frame if snapping is on.
    pub fn snapped(&self, time_secs: f64) -> f64 {
        self.extent.clamp(if self.snaps {
            self.extent.nearest_frame_secs(time_secs)
        } else {
            time_secs
        })
    }

    /// Pauses there.
    pub fn seek(&mut self, time_secs: f64) {
        self.pause();
        if !time_secs.is_nan() {
            self.time_secs = self.extent.clamp(time_secs);
        }
    }

    /// To the next whole frame in that direction.
    pub fn step(&mut self, direction: isize) {
        let frame = if direction > 0 {
            self.extent.frame_at(self.time_secs) + 1.0
        } else {
            -self.extent.frame_at(-self.time_secs) - 1.0
        };
        self.seek(frame / self.extent.frames_per_sec);
    }

    fn pause(&mut self) {
        (self.is_playing, self.ticked_at_secs) = (false, None);
    }

    pub fn play(&mut self) {
        let [from, to] = self.bounds_secs();
        let (first, last) = if self.is_reversed { (to, from) } else { (from, to) };
        if self.mode == LoopMode::Once && self.time_secs == last {
            self.time_secs = first;
        }
        self.is_playing = true;
    }

    /// Stops counting the wall clock until the next [`Self::tick`], as while its tab is hidden.
    pub fn suspend(&mut self) {
        self.ticked_at_secs = None;
    }

    /// Catches up with the wall clock, however long the last frame took.
    pub fn tick(&mut self, now_secs: f64) {
        if !self.is_playing() {
            return;
        }
        let elapsed_secs = now_secs - self.ticked_at_secs.replace(now_secs).unwrap_or(now_secs);
        let [from, to] = self.bounds_secs();
        let length = to - from;
        // How far playback has come from the end that it set out from.
        let along = (if self.is_reversed { to - self.time_secs } else { self.time_secs - from })
            .clamp(0.0, length)
            + elapsed_secs.max(0.0) * self.speed;
        let along = match self.mode {
            _ if along < length => along,
            LoopMode::Once => {
                self.pause();
                self.time_secs = if self.is_reversed { from } else { to };
                return;
            }
            LoopMode::Loop => along % length,
            LoopMode::PingPong => {
                self.is_reversed ^= along % (2.0 * length) >= length;
                along % length
            }
        };
        self.time_secs = if self.is_reversed { to - along } else { from + along };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Two seconds at ten frames a second, playing since wall time 100.
    fn playing(mode: LoopMode) -> Playback {
        let mut playback = Playback { mode, ..Playback::default() };
        playback.restart(Extent { start_secs: 0.0, end_secs: 2.0, frames_per_sec: 10.0 });
        playback.tick(100.0);
        playback
    }

    #[track_caller]
    fn assert_at(playback: &Playback, wanted_secs: f64) {
        assert!((playback.shown_secs() - wanted_secs).abs() < 1e-6, "at {}", playback.shown_secs());
    }

    #[test]
    fn the_frame_rate_makes_no_difference() {
        for (mode, wanted_secs) in
            [(LoopMode::Loop, 1.3), (LoopMode::PingPong, 0.7), (LoopMode::Once, 2.0)]
        {
            for frames in [1, 7, 1000] {
                let mut playback = playing(mode);
                for frame in 1..=frames {
                    playback.tick(100.0 + 7.3 * f64::from(frame) / f64::from(frames));
                }
                assert_at(&playback, wanted_secs);
                assert_eq!(playback.is_playing(), mode != LoopMode::Once);
            }
        }
    }

    #[test]
    fn reverse_and_speed_stay_inside_the_range() {
        let mut playback = playing(LoopMode::Loop);
        playback.set_range(Some([1.52, 0.49]));
        assert_eq!(playback.range_secs(), Some([0.5, 1.5]));
        playback.is_reversed = true;
        playback.set_speed(0.5);
        playback.tick(100.4);
        assert_at(&playback, 1.3);
    }

    #[test]
    fn time_spent_paused_does_not_count_and_a_finished_clip_starts_over() {
        let mut playback = playing(LoopMode::Once);
        playback.seek(9.0);
        assert_at(&playback, 2.0);
        playback.play();
        playback.tick(500.0);
        playback.tick(500.25);
        assert_at(&playback, 0.25);
    }

    #[test]
    fn steps_land_on_the_neighbouring_frames() {
        for (from_secs, direction, wanted_secs) in [
            (0.34, 1, 0.4),
            (0.34, -1, 0.3),
            (0.3, 1, 0.4),
            (0.3, -1, 0.2),
            (0.0, -1, 0.0),
            (2.0, 1, 2.0),
        ] {
            let mut playback = playing(LoopMode::Loop);
            playback.seek(from_secs);
            playback.step(direction);
            assert_at(&playback, wanted_secs);
        }
    }

    #[test]
    fn stepped_playback_holds_each_frame() {
        let mut playback = Playback { is_stepped: true, ..playing(LoopMode::Loop) };
        playback.tick(100.38);
        assert_at(&playback, 0.3);
    }

    #[test]
    fn speed_keeps_to_its_limits_and_an_empty_clip_stands_still() {
        let mut playback = Playback::default();
        playback.set_speed(99.0);
        playback.change_speed(1);
        assert_eq!(playback.speed(), 4.0);
        playback.set_speed(0.0);
        assert_eq!(playback.speed(), 0.05);
        playback.tick(5.0);
        assert!(!playback.is_playing());
    }
}
