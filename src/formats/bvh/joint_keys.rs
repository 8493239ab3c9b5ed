//! From rows of numbers to one joint's keys.

use std::sync::Arc;

use glam::{Quat, Vec3, Vec4};

use super::hierarchy::Joint;
use super::row::{EulerTurns, Row, Turn};
use crate::formats::Subject;
use crate::formats::io::{Scoped, Tokens};
use crate::rig::draft::{BoneDraft, Keys, TrackDraft};
use crate::rig::{Channel, Code, Fallible};

/// The keys read so far of one joint that moves. A channel that the joint does not list is `None`.
pub(super) struct JointKeys<'a> {
    /// The joint's number in the file.
    pub index: usize,
    pub joint: &'a Joint,
    /// Where its numbers start in a row.
    start: usize,
    /// Its rotations, in the order listed.
    turns: Vec<Turn>,
    /// The same rotations, where there is one about each axis.
    euler: Option<EulerTurns>,
    pub positions: Option<Vec<Vec3>>,
    rotations: Option<Vec<Quat>>,
    scales: Option<Vec<Vec3>>,
}

impl<'a> JointKeys<'a> {
    /// Reserves memory for `expected_rows` keys.
    pub fn new(index: usize, joint: &'a Joint, start: usize, expected_rows: usize) -> Self {
        let mut turns = Vec::new();
        for (nth, component) in joint.components.iter().enumerate() {
            if component.channel == Channel::Rotation {
                let axis = Vec4::AXES[usize::from(component.axis)];
                turns.push(Turn { place_in_row: start + nth, axis });
            }
        }

        let has = |channel| joint.components.iter().any(|component| component.channel == channel);
        Self {
            index,
            joint,
            start,
            euler: EulerTurns::new(&turns),
            turns,
            positions: has(Channel::Position).then(|| Vec::with_capacity(expected_rows)),
            rotations: has(Channel::Rotation).then(|| Vec::with_capacity(expected_rows)),
            scales: has(Channel::Scale).then(|| Vec::with_capacity(expected_rows)),
        }
    }

    /// Reads the joint's numbers into their places in `row`, field by field. Any other word is
    /// taken as NaN if `may_skip_word` agrees.
    pub fn read_numbers(
        &self,
        tokens: &mut Tokens,
        time_secs: f32,
        row: &mut Row,
        may_skip_word: impl Fn() -> bool,
    ) -> Fallible<()> {
        tokens.within("joints", self.index, |tokens| {
            tokens.about(Subject::Key { clip: 0, track: self.index as u32, time_secs });
            let numbers = &mut row.numbers[self.start..];
            for (number, component) in numbers.iter_mut().zip(&self.joint.components) {
                *number = match tokens.number(component.name()) {
                    Ok(number) => number,
                    // The file's very last word is more likely a number that was cut off.
                    Err(fault) if may_skip_word() && tokens.peek().len() < tokens.rest().len() => {
                        let warning = fault.into_warning(Code::ValueIgnored, "a value is ignored");
                        tokens.reading().report(warning);
                        tokens.word(component.name())?;
                        f32::NAN
                    }
                    Err(fault) => return Err(fault),
                };
            }
            Ok(())
        })
    }

    /// Adds a key for each row.
    pub fn add_keys(&mut self, rows: &[Row]) {
        // An axis that the joint does not list keeps its value from `rest`.
        let vector = |row: &Row, channel: Channel, rest: Vec3| {
            let mut vector = rest;
            let numbers = &row.numbers[self.start..];
            for (component, &number) in self.joint.components.iter().zip(numbers) {
                if component.channel == channel {
                    vector[usize::from(component.axis)] = number;
                }
            }
            vector
        };
        if let Some(keys) = &mut self.positions {
            keys.extend(rows.iter().map(|row| vector(row, Channel::Position, self.joint.offset)));
        }
        if let Some(keys) = &mut self.scales {
            keys.extend(rows.iter().map(|row| vector(row, Channel::Scale, Vec3::ONE)));
        }

        let Some(keys) = &mut self.rotations else { return };
        if let Some(euler) = &self.euler {
            keys.extend(rows.iter().map(|row| euler.rotation(row)));
        } else {
            for row in rows {
                keys.push(self.turns.iter().map(|turn| turn.rotation(row)).product());
            }
        }
    }

    /// Takes the position channels read so far as moves away from the offset.
    pub fn add_positions_to_offset(&mut self) {
        // An axis that the joint does not list has the offset's value already.
        let mut added = Vec3::ZERO;
        for component in
            self.joint.components.iter().filter(|each| each.channel == Channel::Position)
        {
            let axis = usize::from(component.axis);
            added[axis] = self.joint.offset[axis];
        }
        for position in self.positions.iter_mut().flatten() {
            *position += added;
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
