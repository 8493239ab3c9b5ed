//! The `frame` blocks of a clip file, and the keys that each joint takes from them.

use std::ops::Range;
use std::sync::Arc;

use glam::{DVec3, Quat, Vec3};

use super::syntax::{self, eat, expect, integer, number};
use crate::formats::io::{Scoped, Tokens, leading_double};
use crate::formats::{FieldKind, Reading, Subject};
use crate::rig::draft::{Keys, Target, TrackDraft};
use crate::rig::{Code, Fallible, Finding, Span};

/// A joint's six numbers. Flag bit n says that each frame replaces number n.
const COMPONENTS: [&str; 6] = ["x", "y", "z", "qx", "qy", "qz"];
const POSITION_FLAGS: u32 = 0b000_111;
const ROTATION_FLAGS: u32 = 0b111_000;
pub(super) const ALL_FLAGS: u32 = POSITION_FLAGS | ROTATION_FLAGS;

pub(super) struct JointKeys {
    index: usize,
    pub target: Target,
    pub span: Span,
    flags: u32,
    first_column: usize,
    /// Its [`COMPONENTS`] in the base frame.
    pub base: [f64; 6],
    positions: Vec<Vec3>,
    rotations: Vec<Quat>,
}

impl JointKeys {
    pub fn new(index: usize, target: Target, span: Span, flags: u32, first_column: usize) -> Self {
        Self {
            index,
            target,
            span,
            flags,
            first_column: if flags == 0 { 0 } else { first_column },
            base: [0.0; 6],
            positions: Vec::new(),
            rotations: Vec::new(),
        }
    }

    /// Which numbers of a frame are this joint's.
    pub fn columns(&self) -> Range<usize> {
        self.first_column..self.first_column + self.flags.count_ones() as usize
    }

    /// The indices of the components that move.
    fn moving(&self) -> impl Iterator<Item = usize> + use<> {
        let flags = self.flags;
        (0..COMPONENTS.len()).filter(move |component| flags & (1 << component) != 0)
    }

    fn add_key(&mut self, row: &[f64]) {
        let mut numbers = self.base;
        for (component, &number) in self.moving().zip(&row[self.columns()]) {
            numbers[component] = number;
        }
        if self.flags & POSITION_FLAGS != 0 {
            self.positions.push(position_of(numbers));
        }
        if self.flags & ROTATION_FLAGS != 0 {
            // The stored w is never positive, so a smooth turn may jump to the opposite sign.
            let rotation = rotation_of(numbers);
            let is_flipped = self.rotations.last().is_some_and(|last| last.dot(rotation) < 0.0);
            self.rotations.push(if is_flipped { -rotation } else { rotation });
        }
    }

    /// A channel that does not move gets one key, since the base frame is not the mesh's pose.
    pub fn into_track(self, times_secs: &Arc<Vec<f32>>) -> TrackDraft {
        TrackDraft {
            target: self.target,
            source_id: self.index as u32,
            span: Some(self.span),
            translation: Keys::linear(times_secs.clone(), self.positions)
                .or_else(|| Keys::linear(vec![0.0], vec![position_of(self.base)])),
            rotation: Keys::linear(times_secs.clone(), self.rotations)
                .or_else(|| Keys::linear(vec![0.0], vec![rotation_of(self.base)])),
            scale: None,
        }
    }
}

fn position_of([x, y, z, ..]: [f64; 6]) -> Vec3 {
    DVec3::new(x, y, z).as_vec3()
}

fn rotation_of([.., x, y, z]: [f64; 6]) -> Quat {
    syntax::rotation(DVec3::new(x, y, z)).as_quat()
}

/// What a column of the frames holds, for the field map.
#[derive(Clone, Copy)]
struct Column {
    joint: usize,
    name: &'static str,
}

/// Adds every frame to the joints, and gives the frames' times. A broken frame ends the clip.
pub(super) fn read(
    tokens: &mut Tokens,
    joints: &mut [JointKeys],
    row_len: usize,
    frames_per_sec: f64,
) -> Fallible<Arc<Vec<f32>>> {
    let reading = tokens.reading();
    let columns = if reading.is_recording() { columns_of(joints, row_len) } else { Vec::new() };
    let mut moving: Vec<&mut JointKeys> =
        joints.iter_mut().filter(|joint| joint.flags != 0).collect();

    let secs_of = |frame: usize| (frame as f64 / frames_per_sec) as f32;
    let (mut times_secs, mut row) = (Vec::new(), Vec::new());
    let tidy_rows =
        tokens.tidy_frames("frame ", |frame, text| parse_tidy_frame(text, frame, row_len));
    add_rows(reading, &mut moving, &tidy_rows)?;
    times_secs.extend((0..tidy_rows.len()).map(secs_of));

    while eat(tokens, "frame") {
        let frame = times_secs.len();
        let time_secs = secs_of(frame);
        let outcome = tokens.within("frames", frame, |tokens| {
            read_frame_number(tokens, frame)?;
            read_row(tokens, &columns, time_secs, row_len, &mut row)
        });
        match outcome {
            Ok(()) => {}
            Err(fault) if frame == 0 => return Err(fault),
            Err(fault) => {
                let cost = format!("the clip ends before frame {frame}");
                reading.report(fault.into_warning(Code::RowCutOff, &cost));
                let len = tokens.rest().len();
                tokens.take("skipped", FieldKind::Bytes, len);
                break;
            }
        }

        add_rows(reading, &mut moving, std::slice::from_ref(&row))?;
        times_secs.push(time_secs);
    }
    Ok(Arc::new(times_secs))
}

fn add_rows(reading: &Reading, moving: &mut [&mut JointKeys], rows: &[Vec<f64>]) -> Fallible<()> {
    // Joints may share columns, so a short row can make many keys.
    let key_count = moving.len().saturating_mul(rows.len());
    reading.keys.spend(key_count)?;
    reading.claim(key_count * size_of::<Quat>())?;
    for row in rows {
        for joint in moving.iter_mut() {
            joint.add_key(row);
        }
    }
    Ok(())
}

/// The row, if `text` is the frame's own number and then just `row_len` plain numbers in braces.
fn parse_tidy_frame(text: &str, frame: usize, row_len: usize) -> Option<Vec<f64>> {
    let (stated, block) = text.split_once('{')?;
    if stated.trim_ascii().parse() != Ok(frame) {
        return None;
    }
    let mut rest = block.as_bytes();
    let mut row = Vec::with_capacity(row_len.min(rest.len()));
    for _ in 0..row_len {
        rest = rest.trim_ascii_start();
        let (number, len) = leading_double(rest)?;
        rest =
            rest.get(len..).filter(|after| after.first().is_some_and(u8::is_ascii_whitespace))?;
        row.push(number);
    }
    (rest.trim_ascii() == b"}").then_some(row)
}

/// `None` for a column that no joint uses.
fn columns_of(joints: &[JointKeys], row_len: usize) -> Vec<Option<Column>> {
    let mut columns = vec![None; row_len.min(joints.len() * COMPONENTS.len())];
    for joint in joints {
        for (column, component) in joint.columns().zip(joint.moving()) {
            if let Some(slot) = columns.get_mut(column) {
                *slot = Some(Column { joint: joint.index, name: COMPONENTS[component] });
            }
        }
    }
    columns
}

fn read_frame_number(tokens: &mut Tokens, frame: usize) -> Fallible<()> {
    let stated: i64 = integer(tokens, "index")?;
    if stated != frame as i64 {
        let message = format!("frame {frame} is numbered {stated}; its position counts");
        tokens.reading().report(Finding::new(Code::IdOutOfSequence, message).at(tokens.last()));
    }
    Ok(())
}

fn read_row(
    tokens: &mut Tokens,
    columns: &[Option<Column>],
    time_secs: f32,
    row_len: usize,
    row: &mut Vec<f64>,
) -> Fallible<()> {
    expect(tokens, "{")?;
    row.clear();
    for column in 0..row_len {
        row.push(match columns.get(column) {
            Some(&Some(Column { joint, name })) => tokens.within("joints", joint, |tokens| {
                tokens.about(Subject::Key { clip: 0, track: joint as u32, time_secs });
                number(tokens, name)
            })?,
            _ => number(tokens, "component")?,
        });
    }
    expect(tokens, "}")
}
