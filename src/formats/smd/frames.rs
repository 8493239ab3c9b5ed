//! The `skeleton` block: frames that each give some bones a position and three angles.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{Quat, Vec3};

use super::nodes::Nodes;
use super::rows::{parse_tidy_frame, rotation_of};
use crate::formats::Subject;
use crate::formats::io::{Scoped, Tokens};
use crate::rig::draft::{ClipDraft, Keys, Target, TrackDraft};
use crate::rig::{Code, Fallible, Finding, Severity, Span, Transform};

/// The rate is in the compiler's script, which uses this one unless told otherwise.
const FRAMES_PER_SEC: f32 = 30.0;

fn secs_of(frame: usize) -> f32 {
    frame as f32 / FRAMES_PER_SEC
}

/// The keys of one bone.
#[derive(Default)]
struct BoneKeys {
    frames: Vec<u32>,
    positions: Vec<Vec3>,
    rotations: Vec<Quat>,
    first_row: Option<Span>,
}

impl BoneKeys {
    /// A bone keeps its pose through the frames that leave it out. One more key, just before it
    /// moves again, says so without a key for each of those frames.
    #[inline]
    fn add(&mut self, frame: u32, position: Vec3, rotation: Quat) {
        if self.frames.is_empty() && frame > 0 {
            self.push(0, Vec3::ZERO, Quat::IDENTITY);
        }
        if let Some(last) = self.frames.len().checked_sub(1)
            && self.frames[last] + 1 < frame
        {
            self.push(frame - 1, self.positions[last], self.rotations[last]);
        }
        self.push(frame, position, rotation);
    }

    #[inline]
    fn push(&mut self, frame: u32, position: Vec3, rotation: Quat) {
        self.frames.push(frame);
        self.positions.push(position);
        self.rotations.push(rotation);
    }

    fn remove_last(&mut self) {
        self.frames.pop();
        self.positions.pop();
        self.rotations.pop();
    }
}

pub(super) struct Frames {
    /// By slot.
    bones: Vec<BoneKeys>,
    count: usize,
    /// The number after the last `time`.
    last_time: Option<f32>,
    span: Span,
}

impl Frames {
    pub fn read(tokens: &mut Tokens, nodes: &Nodes) -> Fallible<Self> {
        tokens.skip_to_line();
        tokens.expect("skeleton")?;
        let bones = nodes.list.iter().map(|_| BoneKeys::default()).collect();
        let mut frames = Self { bones, count: 0, last_time: None, span: tokens.last() };
        while tokens.within("frames", frames.count, |tokens| frames.read_frame(tokens, nodes))? {
            frames.count += 1;
            if frames.count == 1 {
                frames.read_tidy_frames(tokens, nodes)?;
            }
        }

        if frames.count == 0 {
            return Err(tokens.unexpected("\"time\""));
        }
        match tokens.expect("end") {
            Err(fault) if frames.count > 1 && fault.code == Code::CutShort => {
                let cost = "the clip may be missing frames";
                tokens.reading().report(fault.into_warning(Code::RowCutOff, cost));
            }
            result => result?,
        }
        Ok(frames)
    }

    pub fn count(&self) -> usize {
        self.count
    }

    /// A bone that the first frame leaves out is at the identity.
    pub fn first_pose(&self, slot: usize) -> Transform {
        let BoneKeys { positions, rotations, .. } = &self.bones[slot];
        match (rotations.first(), positions.first()) {
            (Some(&rotation), Some(&position)) => Transform::rigid(rotation, position),
            _ => Transform::IDENTITY,
        }
    }

    /// Takes the frames after the first that pose every node in its order, as exporters write them.
    fn read_tidy_frames(&mut self, tokens: &mut Tokens, nodes: &Nodes) -> Fallible<()> {
        let is_first_whole = self.bones.iter().all(|keys| keys.first_row.is_some());
        let Some(first_time) = self.last_time.filter(|_| is_first_whole) else { return Ok(()) };
        let ids: Vec<u32> = nodes.list.iter().map(|node| node.id).collect();
        let time_of = |nth: usize| first_time + (nth + 1) as f32;

        let frames =
            tokens.tidy_frames("time ", |nth, text| parse_tidy_frame(text, time_of(nth), &ids));
        tokens.reading().keys.spend(frames.len() * ids.len())?;
        for (slot, keys) in self.bones.iter_mut().enumerate() {
            keys.frames.extend(1..=frames.len() as u32);
            keys.positions.extend(frames.iter().map(|poses| poses[slot].position));
            keys.rotations.extend(frames.iter().map(|poses| poses[slot].rotation));
        }
        self.count += frames.len();
        self.last_time = Some(first_time + frames.len() as f32);
        Ok(())
    }

    /// False if no frame starts here.
    fn read_frame(&mut self, tokens: &mut Tokens, nodes: &Nodes) -> Fallible<bool> {
        let mut line = tokens.next_line();
        if !line.eat("time") {
            return Ok(false);
        }
        let time = line.number("time").and_then(|time| line.expect_end().map(|()| time));
        let time = self.or_skip_row(tokens, time)?;
        if let Some((time, last_time)) = time.zip(self.last_time)
            && time != last_time + 1.0
        {
            let message = format!("time {time} follows time {last_time}, and is the next frame");
            let finding = Finding::new(Code::FrameCount, message).at(tokens.last());
            tokens.reading().report(finding.with_severity(Severity::Note));
        }
        self.last_time = time;

        let mut row = 0;
        while is_at_row(tokens) {
            let result = tokens.within("bones", row, |tokens| self.read_row(tokens, nodes));
            self.or_skip_row(tokens, result)?;
            row += 1;
        }
        Ok(true)
    }

    /// A bad row costs only itself, unless it is in the first frame, which is the rest pose.
    #[inline]
    fn or_skip_row<T>(&self, tokens: &mut Tokens, row: Fallible<T>) -> Fallible<Option<T>> {
        match row {
            Err(fault) if self.count > 0 => {
                tokens.skip_line();
                tokens.reading().or_skip(Code::RowCutOff, "a row is left out", Err(fault))
            }
            result => result.map(Some),
        }
    }

    #[inline]
    fn read_row(&mut self, tokens: &mut Tokens, nodes: &Nodes) -> Fallible<()> {
        let reading = tokens.reading();
        let mut line = tokens.next_line();
        let id: i64 = line.integer("id")?;
        let position = Vec3::from_array(line.numbers("position")?);
        let rotation = rotation_of(line.numbers("angles")?);
        line.expect_end()?;

        let Some(slot) = nodes.slot_of(id) else {
            let message = format!("a row poses bone {id}, which is not among the nodes");
            line.report(Code::IndexOutOfRange, message);
            return Ok(());
        };
        reading.keys.spend(1)?;
        let (keys, frame) = (&mut self.bones[slot], self.count as u32);
        if keys.frames.last() == Some(&frame) {
            let message = format!("frame {frame} poses bone {id} twice; the last row is used");
            line.report(Code::TrackRepeated, message);
            keys.remove_last();
        }
        keys.first_row.get_or_insert_with(|| line.span());
        keys.add(frame, position, rotation);
        tokens.about(Subject::Key { clip: 0, track: id as u32, time_secs: secs_of(self.count) });
        Ok(())
    }

    pub fn into_clip(self, name: &str, nodes: &Nodes) -> ClipDraft {
        let every_frame: Arc<Vec<f32>> = Arc::new((0..self.count).map(secs_of).collect());
        // Bones of one name are told apart by their order in the skeleton, which is that of the ids.
        let mut posed: Vec<_> = nodes.list.iter().zip(self.bones).collect();
        posed.sort_by_key(|(node, _)| node.id);
        let mut name_counts = HashMap::new();

        let mut tracks = Vec::new();
        for (node, keys) in posed {
            let nth = *name_counts.entry(node.name).and_modify(|nth| *nth += 1).or_insert(0);
            if keys.frames.is_empty() {
                continue;
            }
            let times_secs = if keys.frames.len() == self.count {
                every_frame.clone()
            } else {
                Arc::new(keys.frames.iter().map(|&frame| secs_of(frame as usize)).collect())
            };
            tracks.push(TrackDraft {
                target: Target::Name { name: node.name.to_owned(), nth },
                translation: Keys::linear(times_secs.clone(), keys.positions),
                rotation: Keys::linear(times_secs, keys.rotations),
                ..TrackDraft::on_index(node.id.into(), keys.first_row)
            });
        }
        ClipDraft {
            name: name.to_owned(),
            duration_secs: Some(secs_of(self.count - 1)),
            frames_per_sec: Some(FRAMES_PER_SEC),
            binds_loosely: true,
            tracks,
            span: Some(self.span),
            ..ClipDraft::default()
        }
    }
}

#[inline]
fn is_at_row(tokens: &mut Tokens) -> bool {
    match tokens.skip_to_line().as_bytes().first() {
        None => false,
        Some(b'0'..=b'9') => true,
        Some(_) => {
            let word = tokens.peek();
            !["time", "end", "triangles"].iter().any(|keyword| word.eq_ignore_ascii_case(keyword))
        }
    }
}
