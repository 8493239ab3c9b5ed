//! Which times the timeline shows, and where. Arithmetic only.

use std::ops::Range;

use super::playback::Extent;

/// The visible times.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::app) struct VisibleTimes {
    pub start_secs: f64,
    pub length_secs: f64,
}

impl VisibleTimes {
    /// The whole clip, with a little room at both ends.
    pub fn fitting(extent: Extent) -> Self {
        let length_secs =
            Some(extent.end_secs - extent.start_secs).filter(|&secs| secs > 0.0).unwrap_or(1.0);
        Self { start_secs: extent.start_secs - 0.02 * length_secs, length_secs: 1.04 * length_secs }
    }

    /// Keeps `pivot_secs` where it is on the screen.
    pub fn zoom(&mut self, factor: f64, pivot_secs: f64, extent: Extent) {
        let widest_secs = 2.0 * Self::fitting(extent).length_secs;
        let narrowest_secs =
            (2.0 / extent.frames_per_sec).max(widest_secs * 1e-7).min(widest_secs / 8.0);
        let length_secs = (self.length_secs / factor).clamp(narrowest_secs, widest_secs);
        *self = Self {
            start_secs: pivot_secs
                - (pivot_secs - self.start_secs) * length_secs / self.length_secs,
            length_secs,
        };
        self.pan(0.0, extent);
    }

    /// Some of the clip always stays in view.
    pub fn pan(&mut self, by_secs: f64, extent: Extent) {
        self.start_secs = (self.start_secs + by_secs).clamp(
            extent.start_secs - 0.9 * self.length_secs,
            extent.end_secs - 0.01 * self.length_secs,
        );
    }

    /// Jumps, keeping the zoom, if `time_secs` is out of view.
    pub fn reveal(&mut self, time_secs: f64) {
        if !(self.start_secs..=self.start_secs + self.length_secs).contains(&time_secs) {
            self.start_secs =
                time_secs - if time_secs > self.start_secs { 0.1 } else { 0.5 } * self.length_secs;
        }
    }
}

/// A mark of a ruler.
pub(in crate::app) struct Tick {
    /// Seconds or frames, whichever the ruler counts.
    pub units: f64,
    pub x: f32,
}

/// The visible times, laid over a stretch of the screen.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::app) struct TimeAxis {
    pub window: VisibleTimes,
    pub left: f32,
    pub width: f32,
}

/// The numbers 1, 2, 5, 10, 20… and their fractions: the first that is at least `least`.
pub(in crate::app) fn round_step(least: f64) -> f64 {
    let decade = 10f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0]
        .into_iter()
        .map(|digit| digit * decade)
        .find(|&step| step >= least)
        .unwrap_or(10.0 * decade)
}

impl TimeAxis {
    pub fn secs_per_point(self) -> f64 {
        self.window.length_secs / f64::from(self.width.max(1.0))
    }

    pub fn x_from_time(self, time_secs: f64) -> f32 {
        // The limit is far off the screen, yet near enough for painting to stay exact.
        self.left
            + ((time_secs - self.window.start_secs) / self.secs_per_point()).clamp(-1e6, 1e6) as f32
    }

    pub fn time_from_x(self, x: f32) -> f64 {
        self.window.start_secs + f64::from(x - self.left) * self.secs_per_point()
    }

    /// A round number of units, no less than `least_points` or `least_units`, and its visible
    /// multiples.
    pub fn ticks(
        self,
        units_per_sec: f64,
        least_points: f32,
        least_units: f64,
    ) -> (f64, impl Iterator<Item = Tick>) {
        let step = round_step(
            (f64::from(least_points) * self.secs_per_point() * units_per_sec).max(least_units),
        );
        let first = (self.window.start_secs * units_per_sec / step).ceil();
        // Adding 0 turns -0 into 0, which prints without a sign.
        let ticks = (0..4096)
            .map(move |nth| (first + f64::from(nth)) * step + 0.0)
            .map(move |units| Tick { units, x: self.x_from_time(units / units_per_sec) });
        (step, ticks.take_while(move |tick| tick.x <= self.left + self.width))
    }

    /// The keys in view, and one more on either side.
    pub fn visible(self, times_secs: &[f32]) -> Range<usize> {
        let before = |secs: f64| times_secs.partition_point(|&time| f64::from(time) < secs);
        before(self.window.start_secs).saturating_sub(1)
            ..(before(self.window.start_secs + self.window.length_secs) + 1).min(times_secs.len())
    }

    /// The visible keys as runs in which neighbours are less than `gap_points` apart. It takes
    /// time by the width of the axis, however many keys there are.
    pub fn runs(self, times_secs: &[f32], gap_points: f32) -> impl Iterator<Item = Range<usize>> {
        let (mut left, gap_secs) =
            (self.visible(times_secs), f64::from(gap_points) * self.secs_per_point());
        std::iter::from_fn(move || {
            let first = left.next()?;
            loop {
                let reach_secs = f64::from(times_secs[left.start - 1]) + gap_secs;
                match times_secs[left.clone()].partition_point(|&time| f64::from(time) < reach_secs)
                {
                    0 => return Some(first..left.start),
                    near => left.start += near,
                }
            }
        })
    }

    /// The key nearest to `x`, if it is within `reach_points`.
    pub fn key_near(self, times_secs: &[f32], x: f32, reach_points: f32) -> Option<usize> {
        let next = times_secs.partition_point(|&time| f64::from(time) < self.time_from_x(x));
        let distance = |key: usize| (self.x_from_time(times_secs[key].into()) - x).abs();
        (next.saturating_sub(1)..(next + 1).min(times_secs.len()))
            .filter(|&key| distance(key) <= reach_points)
            .min_by(|&a, &b| distance(a).total_cmp(&distance(b)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const EXTENT: Extent = Extent { start_secs: 0.0, end_secs: 10.0, frames_per_sec: 30.0 };
    /// A hundred points a second, with 2 s at x = 50.
    const AXIS: TimeAxis = TimeAxis {
        window: VisibleTimes { start_secs: 2.0, length_secs: 4.0 },
        left: 50.0,
        width: 400.0,
    };

    #[test]
    fn times_and_points_map_both_ways() {
        assert_eq!(
            (AXIS.x_from_time(2.0), AXIS.x_from_time(3.5), AXIS.time_from_x(450.0)),
            (50.0, 200.0, 6.0)
        );
    }

    #[test]
    fn zooming_keeps_the_time_under_the_pointer() {
        let mut axis = AXIS;
        for factor in [3.0, 1e9, 0.01] {
            axis.window.zoom(factor, 3.5, EXTENT);
            assert!((axis.x_from_time(3.5) - 200.0).abs() < 1e-3);
            assert!(axis.window.length_secs >= 2.0 / 30.0);
        }
    }

    #[test]
    fn panning_never_loses_the_clip() {
        let mut window = AXIS.window;
        window.pan(1e9, EXTENT);
        assert!(window.start_secs < 10.0);
        window.pan(-1e9, EXTENT);
        assert!(window.start_secs + window.length_secs > 0.0);
    }

    #[test]
    fn ticks_are_round_and_apart() {
        let (step, ticks) = AXIS.ticks(30.0, 60.0, 1.0);
        assert_eq!(
            (step, ticks.map(|tick| tick.units).collect::<Vec<_>>()),
            (20.0, vec![60.0, 80.0, 100.0, 120.0, 140.0, 160.0, 180.0])
        );
    }

    #[test]
    fn dense_keys_merge_and_hidden_ones_are_left_out() {
        let times = [0.0, 1.0, 2.5, 3.0, 3.02, 3.04, 3.08, 5.0, 7.0, 8.0];
        assert_eq!(AXIS.runs(&times, 5.0).collect::<Vec<_>>(), [1..2, 2..3, 3..7, 7..8, 8..9]);
        assert_eq!(
            (AXIS.key_near(&times, 103.0, 5.0), AXIS.key_near(&times, 120.0, 5.0)),
            (Some(2), None)
        );
        assert_eq!(AXIS.runs(&[], 5.0).count(), 0);
    }
}
