//! From a row of numbers to each joint's keys.

use std::sync::Arc;

use glam::{BVec4A, Quat, Vec3, Vec4};

use super::hierarchy::{CHANNELS, Joint};
use crate::formats::Subject;
use crate::formats::io::{Scoped, Tokens};
use crate::rig::Fallible;
use crate::rig::draft::{BoneDraft, Keys, TrackDraft};

/// One frame's numbers, and the sine and cosine of half of each as an angle.
#[derive(Clone)]
pub(super) struct Row {
    pub numbers: Vec<f32>,
    sines: Vec<f32>,
    cosines: Vec<f32>,
}

impl Row {
    pub fn new(len: usize) -> Self {
        Self { numbers: vec![0.0; len], sines: vec![0.0; len], cosines: vec![0.0; len] }
    }

    /// Call once `numbers` are in.
    pub fn finish(&mut self) {
        halve_angles(&self.numbers, &mut self.sines, &mut self.cosines);
    }
}

/// A product of three turns about different axes, multiplied out.
struct Euler {
    /// The place in a row of each turn, and the lane of its axis.
    turns: [(usize, BVec4A); 3],
    signs: Vec4,
}

impl Euler {
    fn of(turns: &[(usize, Vec4)]) -> Option<Self> {
        let turns: [_; 3] = turns.try_into().ok()?;
        let [first, second, third] = turns.map(|(_, axis)| axis);
        let parity = first.truncate().cross(second.truncate()).dot(third.truncate());
        (parity != 0.0).then(|| Self {
            turns: turns.map(|(at, axis)| (at, axis.cmpne(Vec4::ZERO))),
            signs: (first - second + third - Vec4::W) * parity,
        })
    }

    #[inline(always)]
    fn rotation(&self, row: &Row) -> Quat {
        let (mut direct, mut crossed) = (Vec4::ONE, self.signs);
        for (at, lane) in self.turns {
            let (sine, cosine) = (Vec4::splat(row.sines[at]), Vec4::splat(row.cosines[at]));
            direct *= Vec4::select(lane, sine, cosine);
            crossed *= Vec4::select(lane, cosine, sine);
        }
        Quat::from_vec4(direct + crossed)
    }
}

/// The keys of one joint that has channels.
pub(super) struct Column<'a> {
    pub index: usize,
    pub joint: &'a Joint,
    /// Where its numbers start in a row.
    start: usize,
    /// The place in a row, and the axis, of each rotation in the order listed.
    turns: Vec<(usize, Vec4)>,
    /// The same rotations, where there is one about each axis.
    euler: Option<Euler>,
    pub positions: Option<Vec<Vec3>>,
    rotations: Option<Vec<Quat>>,
    scales: Option<Vec<Vec3>>,
}

impl<'a> Column<'a> {
    pub fn new(index: usize, joint: &'a Joint, start: usize, room: usize) -> Self {
        fn keys<T>(joint: &Joint, group: u8, room: usize) -> Option<Vec<T>> {
            joint
                .channels
                .iter()
                .any(|channel| channel / 3 == group)
                .then(|| Vec::with_capacity(room))
        }
        let turn = |(at, &channel): (usize, &u8)| {
            (channel / 3 == 1).then(|| (start + at, Vec4::AXES[usize::from(channel % 3)]))
        };
        let turns: Vec<_> = joint.channels.iter().enumerate().filter_map(turn).collect();
        Self {
            index,
            joint,
            start,
            euler: Euler::of(&turns),
            turns,
            positions: keys(joint, 0, room),
            rotations: keys(joint, 1, room),
            scales: keys(joint, 2, room),
        }
    }

    /// Reads the joint's share of a row, field by field.
    pub fn read(&self, tokens: &mut Tokens, time_secs: f32, row: &mut [f32]) -> Fallible<()> {
        tokens.within("joints", self.index, |tokens| {
            tokens.about(Subject::Key { clip: 0, track: self.index as u32, time_secs });
            for (value, &channel) in row[self.start..].iter_mut().zip(&self.joint.channels) {
                *value = tokens.number(CHANNELS[usize::from(channel)])?;
            }
            Ok(())
        })
    }

    pub fn extend(&mut self, rows: &[Row]) {
        let vector = |row: &Row, unset: Vec3, first_channel: u8| {
            let values = self.joint.channels.iter().zip(&row.numbers[self.start..]);
            values.fold(unset, |vector, (&channel, &value)| {
                match channel.wrapping_sub(first_channel) {
                    0 => vector.with_x(value),
                    1 => vector.with_y(value),
                    2 => vector.with_z(value),
                    _ => vector,
                }
            })
        };
        if let Some(keys) = &mut self.positions {
            keys.extend(rows.iter().map(|row| vector(row, self.joint.offset, 0)));
        }
        if let Some(keys) = &mut self.scales {
            keys.extend(rows.iter().map(|row| vector(row, Vec3::ONE, 6)));
        }
        let product = |row: &Row| -> Quat {
            let turn = |&(at, axis): &(usize, Vec4)| {
                Quat::from_vec4(axis * row.sines[at] + Vec4::W * row.cosines[at])
            };
            self.turns.iter().map(turn).product()
        };
        match (&mut self.rotations, &self.euler) {
            (Some(keys), Some(euler)) => keys.extend(rows.iter().map(|row| euler.rotation(row))),
            (Some(keys), None) => keys.extend(rows.iter().map(product)),
            (None, _) => {}
        }
    }

    pub fn into_track(self, times_secs: &Arc<Vec<f32>>, bones: &[BoneDraft]) -> TrackDraft {
        TrackDraft {
            translation: self.positions.and_then(|keys| Keys::linear(times_secs.clone(), keys)),
            rotation: self.rotations.and_then(|keys| Keys::linear(times_secs.clone(), keys)),
            scale: self.scales.and_then(|keys| Keys::linear(times_secs.clone(), keys)),
            ..TrackDraft::on_index(self.index as i64, Some(bones[self.index].span))
        }
    }
}

/// The sine and cosine of half of each angle, in a loop that the compiler turns into vector code.
fn halve_angles(degrees: &[f32], sines: &mut [f32], cosines: &mut [f32]) {
    /// Adding and subtracting it rounds to a whole number.
    const ROUNDER: f32 = 12_582_912.0;
    for ((&degrees, sine), cosine) in degrees.iter().zip(sines).zip(cosines) {
        // A whole turn only changes the quaternion's sign, so half angles stay within ±90°,
        // where these Taylor series are exact to single precision.
        let turns = (degrees * (1.0 / 360.0) + ROUNDER) - ROUNDER;
        let half = (degrees - 360.0 * turns) * (std::f32::consts::PI / 360.0);
        let series = |divisors: &[f32]| {
            divisors.iter().rfold(1.0, |sum, divisor| 1.0 - half * half * divisor.recip() * sum)
        };
        *sine = half * series(&[6.0, 20.0, 42.0, 72.0, 110.0]);
        *cosine = series(&[2.0, 12.0, 30.0, 56.0, 90.0, 132.0]);
    }
}
