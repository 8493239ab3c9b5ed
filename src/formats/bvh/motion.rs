//! The `MOTION` section.

use std::sync::Arc;

use glam::{Quat, Vec3, Vec4};

use super::hierarchy::{CHANNELS, Joint};
use crate::formats::Subject;
use crate::formats::io::{Scoped, Tokens};
use crate::rig::draft::{BoneDraft, ClipDraft, Keys, TrackDraft};
use crate::rig::{Code, Fallible, Finding, Span, counted};

/// The keys of one joint that has channels.
struct Column<'a> {
    index: usize,
    joint: &'a Joint,
    positions: Option<Vec<Vec3>>,
    rotations: Option<Vec<Quat>>,
    scales: Option<Vec<Vec3>>,
}

/// `None` if there are no frames.
pub(super) fn read(
    tokens: &mut Tokens,
    bones: &[BoneDraft],
    joints: &[Joint],
) -> Fallible<Option<ClipDraft>> {
    let reading = tokens.reading();
    if tokens.rest().is_empty() {
        reading.report(
            Finding::new(
                Code::FrameCount,
                "the file ends without a MOTION section, so it has no clip",
            )
            .at(tokens.last()),
        );
        return Ok(None);
    }
    tokens.expect("MOTION")?;
    tokens.expect("Frames:")?;
    let stated_frames: i64 = tokens.integer("frame_count")?;
    let span = tokens.last();
    tokens.expect("Frame")?;
    tokens.expect("Time:")?;
    let frame_secs = read_frame_time(tokens, stated_frames)?;

    let row_len: usize = joints.iter().map(|joint| joint.channels.len()).sum();
    if row_len == 0 {
        return Ok(None);
    }
    // A number and its space take two bytes at the least.
    let room =
        usize::try_from(stated_frames).unwrap_or(0).min(tokens.rest().len().div_ceil(2 * row_len));
    let moving = || joints.iter().enumerate().filter(|(_, joint)| !joint.channels.is_empty());
    reading.keys.spend(room * moving().count()).map_err(|fault| fault.at(span))?;
    let mut columns: Vec<Column> =
        moving().map(|(index, joint)| Column::new(index, joint, room)).collect();
    let times_secs = read_rows(tokens, &mut columns, frame_secs, room, row_len)?;

    if stated_frames != times_secs.len() as i64 {
        let message = format!(
            "Frames says {stated_frames}, but the file has {}; the rows are used",
            counted(times_secs.len(), "whole row")
        );
        reading.report(Finding::new(Code::FrameCount, message).at(span));
    }
    if times_secs.is_empty() {
        return Ok(None);
    }
    if let Some(finding) = collapse(&columns, bones, joints) {
        reading.report(finding);
    }
    let times_secs = Arc::new(times_secs);
    Ok(Some(ClipDraft {
        name: reading.stem.to_owned(),
        frames_per_sec: Some(frame_secs.recip() as f32),
        tracks: columns.into_iter().map(|column| column.into_track(&times_secs, bones)).collect(),
        span: Some(span),
        ..ClipDraft::default()
    }))
}

/// In double precision, since its error grows with every frame.
fn read_frame_time(tokens: &mut Tokens, stated_frames: i64) -> Fallible<f64> {
    let exact = tokens.peek().parse::<f64>();
    let rounded = tokens.number("frame_time")?;
    let frame_secs = exact.unwrap_or(rounded.into());
    if (1e-6..1e6).contains(&frame_secs) {
        return Ok(frame_secs);
    }
    if stated_frames > 1 {
        let message =
            format!("a Frame Time of {rounded} s cannot be played; 30 frames a second are assumed");
        tokens.reading().report(Finding::new(Code::FrameTime, message).at(tokens.last()));
    }
    Ok(1.0 / 30.0)
}

/// The time of each whole row.
fn read_rows(
    tokens: &mut Tokens,
    columns: &mut [Column],
    frame_secs: f64,
    room: usize,
    row_len: usize,
) -> Fallible<Vec<f32>> {
    let reading = tokens.reading();
    let mut times_secs = Vec::with_capacity(room);
    // Rows may wrap, but unless all are on one line, one that ends mid-line has lost its place.
    let rows_end_lines = tokens.rest().trim_end().len() > tokens.line().len();
    let first_line = tokens.line();
    while !tokens.rest().is_empty() {
        let (frame, start) = (times_secs.len(), tokens.mark());
        if frame >= room {
            reading.keys.spend(columns.len())?;
        }
        let time_secs = (frame as f64 * frame_secs) as f32;
        let row = tokens.within("frames", frame, |tokens| {
            columns.iter_mut().try_for_each(|column| column.read(tokens, time_secs))
        });
        let cut_off = |tokens: &Tokens, what: String| {
            Finding::new(Code::RowCutOff, format!("row {} {what}", frame + 1))
                .at(tokens.since(start))
        };
        match row {
            Ok(()) if !rows_end_lines || tokens.is_at_line_end() => times_secs.push(time_secs),
            Ok(()) if frame == 0 => {
                let found = first_line.split_whitespace().count();
                let message = format!(
                    "expected {row_len} numbers in a row, one for each channel, found {found}"
                );
                return Err(Finding::new(Code::Malformed, message).at(tokens.since(start)).into());
            }
            Ok(()) => {
                reading.report(cut_off(
                    tokens,
                    format!(
                        "does not have {row_len} numbers; it and the rows after it are left out"
                    ),
                ));
                break;
            }
            // What is left is nothing, or a number that was cut in two.
            Err(_)
                if tokens
                    .rest()
                    .trim_end()
                    .bytes()
                    .all(|byte| b"0123456789+-.eE".contains(&byte)) =>
            {
                reading.report(cut_off(
                    tokens,
                    format!("ends before its {row_len} numbers do; it is left out"),
                ));
                break;
            }
            Err(fault) => return Err(fault),
        }
    }
    Ok(times_secs)
}

impl<'a> Column<'a> {
    fn new(index: usize, joint: &'a Joint, room: usize) -> Self {
        fn keys<T>(joint: &Joint, group: u8, room: usize) -> Option<Vec<T>> {
            joint
                .channels
                .iter()
                .any(|channel| channel / 3 == group)
                .then(|| Vec::with_capacity(room))
        }
        Self {
            index,
            joint,
            positions: keys(joint, 0, room),
            rotations: keys(joint, 1, room),
            scales: keys(joint, 2, room),
        }
    }

    #[inline]
    fn read(&mut self, tokens: &mut Tokens, time_secs: f32) -> Fallible<()> {
        let (mut position, mut scale) = (self.joint.offset, Vec3::ONE);
        let mut turns = Turns::NONE;
        tokens.within("joints", self.index, |tokens| {
            tokens.about(Subject::Key { clip: 0, track: self.index as u32, time_secs });
            self.joint.channels.iter().map(|&channel| usize::from(channel)).try_for_each(
                |channel| {
                    let value = tokens.number(CHANNELS[channel])?;
                    match channel {
                        0..3 => position[channel] = value,
                        3..6 => turns.push(channel - 3, value),
                        _ => scale[channel - 6] = value,
                    }
                    Fallible::Ok(())
                },
            )
        })?;
        self.positions.iter_mut().for_each(|keys| keys.push(position));
        self.rotations.iter_mut().for_each(|keys| keys.push(turns.product()));
        self.scales.iter_mut().for_each(|keys| keys.push(scale));
        Ok(())
    }

    fn into_track(self, times_secs: &Arc<Vec<f32>>, bones: &[BoneDraft]) -> TrackDraft {
        fn keys<T>(values: Option<Vec<T>>, times_secs: &Arc<Vec<f32>>) -> Option<Keys<T>> {
            let mut values = values?;
            values.truncate(times_secs.len());
            Keys::linear(times_secs.clone(), values)
        }
        TrackDraft {
            translation: keys(self.positions, times_secs),
            rotation: keys(self.rotations, times_secs),
            scale: keys(self.scales, times_secs),
            ..TrackDraft::on_index(self.index as i64, Some::<Span>(bones[self.index].span))
        }
    }
}

/// Rotations about axes, composed in the order listed. They are gathered so that four sines and
/// cosines are worked out at once: that is a third of the time that a large file takes.
struct Turns {
    earlier: Option<Quat>,
    degrees: [f32; 4],
    axes: [usize; 4],
    len: usize,
}

impl Turns {
    const NONE: Self = Self { earlier: None, degrees: [0.0; 4], axes: [0; 4], len: 0 };

    #[inline]
    fn push(&mut self, axis: usize, degrees: f32) {
        if self.len == 4 {
            *self = Self { earlier: Some(self.product()), ..Self::NONE };
        }
        (self.axes[self.len], self.degrees[self.len]) = (axis, degrees);
        self.len += 1;
    }

    #[inline]
    fn product(&self) -> Quat {
        // A whole turn only changes the quaternion's sign, so half angles stay within ±90°,
        // where these Taylor series are exact to single precision.
        let mut degrees = Vec4::from(self.degrees);
        if degrees.abs().max_element() > 180.0 {
            degrees = degrees
                .map(|degrees| (degrees % 360.0) - 360.0 * ((degrees % 360.0) / 360.0).round());
        }
        let half = degrees * (std::f32::consts::PI / 360.0);
        let square = half * half;
        let series = |divisors: &[f32]| {
            divisors.iter().rfold(Vec4::ONE, |sum, divisor| 1.0 - square * divisor.recip() * sum)
        };
        let sines = (half * series(&[6.0, 20.0, 42.0, 72.0, 110.0])).to_array();
        let cosines = series(&[2.0, 12.0, 30.0, 56.0, 90.0, 132.0]).to_array();
        let turn = |nth: usize| {
            Quat::from_vec4(Vec4::AXES[self.axes[nth]] * sines[nth] + Vec4::W * cosines[nth])
        };
        let first = self.earlier.map_or(turn(0), |earlier| earlier * turn(0));
        (1..self.len).fold(first, |product, nth| product * turn(nth))
    }
}

/// Position channels replace OFFSET. An exporter that meant them to be added writes zeros.
fn collapse(columns: &[Column], bones: &[BoneDraft], joints: &[Joint]) -> Option<Finding> {
    let is_limb = |index: usize| bones[index].parent.is_some();
    let rest_length: f32 = (0..joints.len())
        .filter(|&index| is_limb(index))
        .map(|index| joints[index].offset.length())
        .sum();
    let shrunk = columns.iter().filter(|column| is_limb(column.index)).filter_map(|column| {
        let (rest, posed) =
            (column.joint.offset.length(), column.positions.as_ref()?.first()?.length());
        (posed < 0.1 * rest).then_some((column.index, rest))
    });
    let shrunk: Vec<(usize, f32)> = shrunk.collect();
    let &(first, _) = shrunk.first()?;
    let message = format!(
        "the body collapses: position channels replace OFFSET, and those of {} are near zero; the exporter probably meant them to be added to it",
        counted(shrunk.len(), "joint")
    );
    let lost_length: f32 = shrunk.iter().map(|&(_, rest)| rest).sum();
    (lost_length > 0.3 * rest_length)
        .then(|| Finding::new(Code::BodyCollapsed, message).at(bones[first].span).on_bone(first))
}
