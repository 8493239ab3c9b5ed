//! How much a bone moves at each point of the time axis. Nothing here paints.
//!
//! The scale is the same for every row and at every zoom, so that rows can be read against each other.

use glam::Vec3;

use crate::app::state::TimeAxis;
use crate::rig::{Channel, Curve, KeyValue, Track, angle_between};

/// The width that one value stands for, in points.
pub(super) const COLUMN_WIDTH: f32 = 2.0;
/// Where a column holds more steps from key to key, this many stand for them.
const MOST_STEPS_PER_COLUMN: usize = 12;
/// The speeds that get the strongest shade.
const FULL_DEGREES_PER_SEC: f32 = 360.0;
const FULL_SIZES_PER_SEC: f32 = 1.5;
const FULL_SCALE_PER_SEC: f32 = 2.0;

/// For each column of the axis, from 0 for a still bone to 1. `local_size` is the size of the rig in
/// the units of the track's positions.
pub(super) fn of_channels(
    track: &Track,
    channels: &[Channel],
    local_size: f32,
    axis: TimeAxis,
) -> Vec<f32> {
    let turn = |from, to| angle_between(from, to).to_degrees() / FULL_DEGREES_PER_SEC;
    let shift = |from: Vec3, to| from.distance(to) / (FULL_SIZES_PER_SEC * local_size);
    let growth = |from: Vec3, to| from.distance(to) / FULL_SCALE_PER_SEC;
    let of_column = |column: usize| {
        let secs = [column, column + 1]
            .map(|edge| axis.time_from_x(axis.left + edge as f32 * COLUMN_WIDTH) as f32);
        let speed = |channel: &Channel| match channel {
            Channel::Position => mean_speed(&track.translation, secs, shift),
            Channel::Rotation => mean_speed(&track.rotation, secs, turn),
            Channel::Scale => mean_speed(&track.scale, secs, growth),
        };
        // The root gives slow motion its share of the shades.
        channels.iter().map(speed).fold(0.0, f32::max).min(1.0).sqrt()
    };
    (0..=(axis.width / COLUMN_WIDTH) as usize).map(of_column).collect()
}

/// Over the steps from key to key that touch the two times or lie between them.
fn mean_speed<T: KeyValue>(
    curve: &Option<Curve<T>>,
    [from_secs, to_secs]: [f32; 2],
    distance: impl Fn(T, T) -> f32,
) -> f32 {
    let Some(curve) = curve else { return 0.0 };
    let times_secs = curve.times_secs.as_slice();
    let first = times_secs.partition_point(|&secs| secs <= from_secs).saturating_sub(1);
    let last = times_secs.partition_point(|&secs| secs < to_secs).min(times_secs.len() - 1);
    let steps = first..last;

    let (mut way, mut elapsed_secs) = (0.0, 0.0);
    for key in steps.clone().step_by(steps.len().div_ceil(MOST_STEPS_PER_COLUMN).max(1)) {
        way += distance(curve.key(key), curve.key(key + 1));
        elapsed_secs += times_secs[key + 1] - times_secs[key];
    }
    if elapsed_secs > 0.0 { way / elapsed_secs } else { 0.0 }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::app::state::VisibleTimes;
    use crate::motion::tests::open;

    #[test]
    fn a_turn_has_the_shade_of_its_speed_at_any_zoom() {
        // Still for a second, and then 90° a second, which is a quarter of the full speed.
        let rows: String =
            (0..=200).map(|frame| format!("{}\n", 0.9 * (frame - 100).max(0) as f32)).collect();
        let document = open(&format!(
            "HIERARCHY\nROOT a\n{{\nOFFSET 0 0 0\nCHANNELS 1 Zrotation\n}}\n\
             MOTION\nFrames: 201\nFrame Time: 0.01\n{rows}"
        ));
        for width in [8.0, 100.0, 4000.0] {
            let window = VisibleTimes { start_secs: 0.0, length_secs: 2.0 };
            let axis = TimeAxis { window, left: 50.0, width };
            let shades = of_channels(&document.clips[0].tracks[0], &Channel::ALL, 1.0, axis);
            assert_eq!(shades[shades.len() / 4], 0.0);
            assert!((shades[shades.len() * 3 / 4] - 0.5).abs() < 1e-3, "{shades:?}");
        }
    }
}
