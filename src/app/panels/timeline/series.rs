//! The numbers behind the curves. Nothing here paints.

use std::ops::Range;

use glam::{Vec3, Vec4};

use super::quantity::Quantity;
use crate::app::state::TimeAxis;
use crate::motion::compare::MatchedTakes;
use crate::motion::paths::{Marker, Paths, speeds};
use crate::rig::{Clip, Curve, EulerFrame, Skeleton, Transform};

/// How many samples may be added between the keys of one curve.
const MOST_EXTRA_SAMPLES: usize = 4000;

/// A point of a curve: where it is across the screen, and its value.
#[derive(Clone, Copy)]
pub(super) struct OutlinePoint {
    pub x: f32,
    pub value: f32,
}

/// What is plotted of which bone.
#[derive(Clone, Copy)]
pub(super) struct BoneQuantity {
    pub bone: usize,
    pub quantity: Quantity,
    /// How the bone's file states its angles.
    pub angles: EulerFrame,
}

/// At least one sample, with rising times.
pub(super) struct Series {
    pub times_secs: Vec<f32>,
    pub values: Vec<Vec4>,
}

impl Series {
    pub fn new(skeleton: &Skeleton, clip: &Clip, plotted: BoneQuantity) -> Self {
        let BoneQuantity { bone, quantity, .. } = plotted;
        let Some(channel) = quantity.channel() else {
            let mut paths =
                Paths::trace(skeleton, clip, &[Marker::joint(bone)], clip.frames_per_sec);
            return Self::of_path(paths.times_secs, &paths.points.remove(0), quantity);
        };
        let (track, rest) = (clip.track(bone), skeleton.bones[bone].rest);
        let keys_secs = track.map_or(&[][..], |track| track.times_secs(channel));
        let times_secs = times_between(clip.start_secs, keys_secs, clip.end_secs);
        let local_at = |time_secs| track.map_or(rest, |track| track.sample(rest, time_secs));
        Self::of_locals(times_secs, plotted, None, local_at)
    }

    /// The same for the bone's twin in a compared clip, on the clock and in the space of `own`.
    /// `None` if the two clips share no time.
    pub fn of_twin(takes: MatchedTakes, plotted: BoneQuantity, own: &Self) -> Option<Self> {
        let BoneQuantity { bone, quantity, .. } = plotted;
        let [from_secs, to_secs] = takes.shared_secs()?;
        if quantity.channel().is_some() {
            let keys_secs = takes.sample_times_secs();
            let times_secs = times_between(from_secs, &keys_secs, to_secs);
            let local_at = |time_secs| takes.second_local(bone, time_secs);
            return Some(Self::of_locals(times_secs, plotted, Some(own.at(from_secs)), local_at));
        }
        // Speeds can be compared only over the same steps.
        let mut times_secs = own.times_secs.clone();
        times_secs.retain(|secs| (from_secs..=to_secs).contains(secs));
        let points: Vec<Vec3> =
            times_secs.iter().map(|&secs| takes.second_position(bone, secs)).collect();
        (!points.is_empty()).then(|| Self::of_path(times_secs, &points, quantity))
    }

    /// The angle between the bone and its twin, as the first component.
    pub fn of_difference(takes: MatchedTakes, bone: usize) -> Self {
        let mut times_secs = takes.sample_times_secs();
        if times_secs.is_empty() {
            times_secs.push(takes.first.clip.start_secs);
        }
        let values =
            times_secs.iter().map(|&secs| Vec4::X * takes.degrees_apart(bone, secs)).collect();
        Self { times_secs, values }
    }

    /// A rotation has many sets of numbers. Each sample takes those nearest to the one before, and
    /// the first those nearest to `start`.
    fn of_locals(
        times_secs: Vec<f32>,
        BoneQuantity { quantity, angles, .. }: BoneQuantity,
        start: Option<Vec4>,
        local_at: impl Fn(f32) -> Transform,
    ) -> Self {
        let mut values: Vec<Vec4> = Vec::with_capacity(times_secs.len());
        for &time_secs in &times_secs {
            let (previous, parts) = (values.last().copied().or(start), local_at(time_secs));
            let rotation = parts.rotation.normalize();
            values.push(match quantity {
                Quantity::Euler => {
                    angles.degrees(rotation, previous.map(Vec4::truncate)).extend(0.0)
                }
                // q and -q are the same rotation, and a change of sign is no motion.
                Quantity::Quaternion => {
                    Vec4::from(rotation)
                        * previous.map_or(1.0, |previous| previous.dot(rotation.into()).signum())
                }
                Quantity::Position => parts.translation.extend(0.0),
                _ => parts.scale.extend(0.0),
            });
        }
        Self { times_secs, values }
    }

    fn of_path(times_secs: Vec<f32>, points: &[Vec3], quantity: Quantity) -> Self {
        let values = if quantity == Quantity::Speed {
            speeds(&times_secs, points).into_iter().map(|speed| Vec4::X * speed).collect()
        } else {
            points.iter().map(|point| point.extend(0.0)).collect()
        };
        Self { times_secs, values }
    }

    /// The weight of a morph, as the first component.
    pub fn of_weight(clip: &Clip, curve: &Curve<f32>) -> Self {
        let times_secs = times_between(clip.start_secs, &curve.times_secs, clip.end_secs);
        let values = times_secs.iter().map(|&secs| Vec4::X * curve.sample(secs)).collect();
        Self { times_secs, values }
    }

    pub fn at(&self, time_secs: f32) -> Vec4 {
        let next =
            self.times_secs.partition_point(|&time| time <= time_secs).min(self.values.len() - 1);
        let previous = next.saturating_sub(1);
        let share = (time_secs - self.times_secs[previous])
            / (self.times_secs[next] - self.times_secs[previous]).max(1e-9);
        self.values[previous].lerp(self.values[next], share.clamp(0.0, 1.0))
    }

    /// One component's visible samples, as x and value. Where many share a column of the screen,
    /// their lowest and highest stand for them, so that no spike is lost.
    pub fn outline(&self, component: usize, axis: TimeAxis) -> Vec<OutlinePoint> {
        let value = |sample: usize| self.values[sample][component];
        let mut outline = Vec::new();
        let Range { mut start, end } = axis.visible(&self.times_secs);
        while start < end {
            let column_end_secs = f64::from(self.times_secs[start]) + axis.secs_per_point();
            let in_column = self.times_secs[start..end]
                .partition_point(|&time| f64::from(time) < column_end_secs);
            let column_end = start + in_column.max(1);

            let (mut lowest, mut highest) = (start, start);
            for sample in start..column_end {
                if value(sample) < value(lowest) {
                    lowest = sample;
                }
                if value(sample) > value(highest) {
                    highest = sample;
                }
            }

            let mut add = |sample: usize| {
                if value(sample).is_finite() {
                    let x = axis.x_from_time(self.times_secs[sample].into());
                    outline.push(OutlinePoint { x, value: value(sample) });
                }
            };
            add(lowest.min(highest));
            if lowest != highest {
                add(lowest.max(highest));
            }
            start = column_end;
        }
        outline
    }
}

/// The two ends and every key. If the keys are few enough, times between them are added, and
/// the instant before each, so that a stepped curve is drawn with upright steps.
fn times_between(start_secs: f32, keys_secs: &[f32], end_secs: f32) -> Vec<f32> {
    let mut times = vec![start_secs];
    let between = (MOST_EXTRA_SAMPLES / keys_secs.len().max(1)).min(24);
    for &key_secs in keys_secs.iter().chain([&end_secs]) {
        let from_secs = times[times.len() - 1];
        let steps = (1..between)
            .map(|step| from_secs + (key_secs - from_secs) * step as f32 / between as f32);
        for time_secs in steps.chain((between > 0).then(|| key_secs.next_down())).chain([key_secs])
        {
            if time_secs > times[times.len() - 1] {
                times.push(time_secs);
            }
        }
    }
    times
}

#[cfg(test)]
mod tests {
    use glam::Quat;

    use super::*;
    use crate::app::state::VisibleTimes;
    use crate::rig::EulerOrder;

    #[test]
    fn a_steady_spin_unwraps_to_a_straight_line() {
        for axis in Vec3::AXES {
            let angles = EulerFrame::plain(EulerOrder::XYZ);
            let plotted = BoneQuantity { bone: 0, quantity: Quantity::Euler, angles };
            let spin = |step: f32| {
                Transform::rigid(Quat::from_axis_angle(axis, (step * 9.7).to_radians()), Vec3::ZERO)
            };
            let series =
                Series::of_locals((0..=72u8).map(f32::from).collect(), plotted, None, spin);
            let last = series.at(72.0).truncate();
            assert!(last.abs_diff_eq(axis * 698.4, 0.05), "{last:?}");
        }
    }

    #[test]
    fn one_spike_in_a_million_samples_survives_zooming_out() {
        let mut series = Series {
            times_secs: (0..1_000_000).map(|at| at as f32 / 100.0).collect(),
            values: vec![Vec4::ZERO; 1_000_000],
        };
        (series.values[654_321].x, series.values[654_322].x) = (7.0, -3.0);
        let outline = series.outline(
            0,
            TimeAxis {
                window: VisibleTimes { start_secs: 0.0, length_secs: 10_000.0 },
                left: 0.0,
                width: 500.0,
            },
        );
        assert!(outline.len() <= 1002);
        assert_eq!(
            outline
                .iter()
                .map(|point| point.value)
                .filter(|&value| value != 0.0)
                .collect::<Vec<_>>(),
            [7.0, -3.0]
        );
    }
}
