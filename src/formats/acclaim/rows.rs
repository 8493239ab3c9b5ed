//! The text of an `.amc` file: frames, each with a row of numbers for some of the bones.

use std::collections::HashMap;

use super::channels::{AngleUnit, Freedom, SEPARATORS};
use crate::formats::Subject;
use crate::formats::io::{Scoped, Tokens};
use crate::rig::{Code, Fallible, Finding, Severity, Span, counted, limits};

/// Few files state a rate. This is the one of nearly all of CMU's.
const USUAL_FRAMES_PER_SEC: f32 = 120.0;

#[derive(Clone, Copy)]
pub(super) struct Row {
    pub frame: u32,
    /// How many of its bone's values it has.
    pub len: u32,
}

/// All the rows that start with one name.
pub(super) struct BoneRows {
    pub name: String,
    pub rows: Vec<Row>,
    pub values: Vec<f32>,
    pub first_span: Span,
    /// That of the first row that is not as long as the first.
    pub odd_span: Option<Span>,
}

pub(super) struct Rows {
    pub bones: Vec<BoneRows>,
    pub frame_count: usize,
    pub frames_per_sec: f32,
    /// `None` leaves it to the skeleton.
    pub angle_unit: Option<AngleUnit>,
    /// Each bone that moves has three angles, whatever the skeleton says.
    pub has_all_angles: bool,
    /// Where the first frame starts.
    pub span: Span,
}

pub(super) fn read(tokens: &mut Tokens) -> Fallible<Rows> {
    let mut reader = Reader {
        rows: Rows {
            bones: Vec::new(),
            frame_count: 0,
            frames_per_sec: USUAL_FRAMES_PER_SEC,
            angle_unit: None,
            has_all_angles: false,
            span: Span::default(),
        },
        is_fully_specified: false,
        index_of_name: HashMap::new(),
        last_frame_number: None,
    };
    while tokens.skip_to_line().starts_with(':') {
        reader.read_setting(tokens)?;
    }
    loop {
        tokens.within("frames", reader.rows.frame_count, |tokens| reader.read_frame(tokens))?;
        reader.rows.frame_count += 1;
        if tokens.skip_to_line().is_empty() {
            return Ok(reader.rows);
        }
    }
}

struct Reader<'a> {
    rows: Rows,
    /// Every frame has every bone.
    is_fully_specified: bool,
    index_of_name: HashMap<&'a str, usize>,
    last_frame_number: Option<i64>,
}

impl<'a> Reader<'a> {
    fn read_setting(&mut self, tokens: &mut Tokens) -> Fallible<()> {
        let reading = tokens.reading();
        let mut line = tokens.next_line();
        match line.word("setting")?.to_ascii_uppercase().as_str() {
            ":FULLY-SPECIFIED" => self.is_fully_specified = true,
            ":DEGREES" => self.rows.angle_unit = Some(AngleUnit::Degrees),
            ":RADIANS" => self.rows.angle_unit = Some(AngleUnit::Radians),
            ":FORCE-ALL-JOINTS-BE-3DOF" => self.rows.has_all_angles = true,
            ":SAMPLES-PER-SECOND" => match line.number("rate")? {
                rate if (1e-3..=1e5).contains(&rate) => self.rows.frames_per_sec = rate,
                rate => {
                    let message =
                        format!("the file states {rate} frames a second; it plays at 120");
                    reading.report(Finding::new(Code::FrameTime, message).at(line.last()));
                }
            },
            other => {
                let message = format!("the setting \"{other:.40}\" is not known, and is skipped");
                reading.report(Finding::new(Code::UnknownValue, message).at(line.last()));
            }
        }
        line.text("text");
        Ok(())
    }

    fn read_frame(&mut self, tokens: &mut Tokens<'a>) -> Fallible<()> {
        let reading = tokens.reading();
        let number: i64 = tokens.integer("number")?;
        let span = tokens.last();
        match self.last_frame_number.replace(number) {
            None => self.rows.span = span,
            Some(last) if last.checked_add(1) != Some(number) => {
                let message = format!("frame {number} follows frame {last}, and is the next frame");
                let finding = Finding::new(Code::FrameCount, message).at(span);
                reading.report(finding.with_severity(Severity::Note));
            }
            Some(_) => {}
        }

        let wanted = self.rows.bones.len();
        let mut row_count = 0;
        while is_at_row(tokens) {
            let row = tokens.within("bones", row_count, |tokens| self.read_row(tokens, row_count));
            if row.is_err() {
                tokens.skip_line();
            }
            reading.or_skip(Code::RowCutOff, "a row is left out", row)?;
            row_count += 1;
        }
        if self.is_fully_specified && row_count < wanted {
            let found = counted(row_count, "row");
            let message = format!("frame {number} has {found}, and earlier frames have {wanted}");
            reading.report(Finding::new(Code::RowCutOff, message).at(span));
        }
        Ok(())
    }

    /// `nth` is the row's place in its frame.
    #[inline]
    fn read_row(&mut self, tokens: &mut Tokens<'a>, nth: usize) -> Fallible<()> {
        let reading = tokens.reading();
        let mut line = tokens.next_line().parted_by(SEPARATORS);
        let name = line.word("name")?;
        let (mut values, mut len) = ([0.0; Freedom::MOST], 0);
        while !line.is_done() && len < values.len() {
            values[len] = line.number("value")?;
            len += 1;
        }
        line.expect_end()?;

        // Frames nearly always list the bones in one order.
        let index = match self.rows.bones.get(nth) {
            Some(bone) if bone.name == name => nth,
            _ => self.index_of(name, line.span())?,
        };
        let bone = &mut self.rows.bones[index];
        let row = Row { frame: self.rows.frame_count as u32, len: len as u32 };
        if bone.rows.last().is_some_and(|last| last.frame == row.frame) {
            let message = format!("a frame has two rows for \"{name}\"; the last is used");
            line.report(Code::TrackRepeated, message);
            let earlier_len = bone.rows.pop().map_or(0, |earlier| earlier.len as usize);
            bone.values.truncate(bone.values.len() - earlier_len);
        }
        if bone.rows.first().is_some_and(|first| first.len != row.len) {
            bone.odd_span.get_or_insert_with(|| line.span());
        }
        reading.keys.spend(1)?;
        bone.rows.push(row);
        bone.values.extend_from_slice(&values[..len]);

        let time_secs = row.frame as f32 / self.rows.frames_per_sec;
        tokens.about(Subject::Key { clip: 0, track: index as u32, time_secs });
        Ok(())
    }

    /// Adds the bone if this is its first row.
    fn index_of(&mut self, name: &'a str, span: Span) -> Fallible<usize> {
        let new_index = self.rows.bones.len();
        let index = *self.index_of_name.entry(name).or_insert(new_index);
        if index == new_index {
            limits::BONES.check(new_index + 1).map_err(|fault| fault.at(span))?;
            self.rows.bones.push(BoneRows {
                name: name.to_owned(),
                rows: Vec::new(),
                values: Vec::new(),
                first_span: span,
                odd_span: None,
            });
        }
        Ok(index)
    }
}

/// A line with nothing but a whole number starts the next frame.
#[inline]
fn is_at_row(tokens: &mut Tokens) -> bool {
    match tokens.skip_to_line().as_bytes().first() {
        None => false,
        Some(b'0'..=b'9' | b'-') => {
            let before_comment = tokens.line().split(['#', ';', '/']).next().unwrap_or_default();
            before_comment.trim().parse::<i64>().is_err()
        }
        Some(_) => true,
    }
}
