//! From a row of numbers to each joint's keys.

use std::sync::Arc;

use glam::{Quat, Vec3, Vec4};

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

/// The keys of one joint that has channels.
pub(super) struct Column<'a> {
    pub index: usize,
    pub joint: &'a Joint,
    /// Where its numbers start in a row.
    start: usize,
    /// The place in a row, and the axis, of each rotation in the order listed.
    turns: Vec<(usize, Vec4)>,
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
        Self {
            index,
            joint,
            start,
            turns: joint.channels.iter().enumerate().filter_map(turn).collect(),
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

    #[inline]
    pub fn push(&mut self, Row { numbers, sines, cosines }: &Row) {
        let vector = |unset: Vec3, first_channel: u8| {
            let values = self.joint.channels.iter().zip(&numbers[self.start..]);
            values.fold(unset, |vector, (&channel, &value)| {
                match channel.wrapping_sub(first_channel) {
                    0 => vector.with_x(value),
                    1 => vector.with_y(value),
                    2 => vector.with_z(value),
                    _ => vector,
                }
            })
        };
        self.positions.iter_mut().for_each(|keys| keys.push(vector(self.joint.offset, 0)));
        self.scales.iter_mut().for_each(|keys| keys.push(vector(Vec3::ONE, 6)));
        let turn =
            |&(at, axis): &(usize, Vec4)| Quat::from_vec4(axis * sines[at] + Vec4::W * cosines[at]);
        if let (Some(keys), [first, rest @ ..]) = (&mut self.rotations, self.turns.as_slice()) {
            keys.push(rest.iter().fold(turn(first), |product, next| product * turn(next)));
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
