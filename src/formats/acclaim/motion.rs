//! Makes keys of an `.amc` file's rows, once the skeleton has said what their numbers mean.

use std::sync::Arc;

use glam::{Quat, Vec3};

use super::channels::{Freedom, Layout};
use super::rows::{BoneRows, Rows};
use crate::rig::draft::{ClipDraft, Keys, Target, TrackDraft};
use crate::rig::{Bone, Code, Finding, Skeleton, counted};

/// The clip with a track for each of `rows.bones`, in their order.
pub(super) fn keyless_clip(name: &str, rows: &Rows) -> ClipDraft {
    let track = |(index, bone): (usize, &BoneRows)| TrackDraft {
        target: Target::Name { name: bone.name.clone(), nth: 0 },
        ..TrackDraft::on_index(index as i64, Some(bone.first_span))
    };
    ClipDraft {
        name: name.to_owned(),
        duration_secs: Some((rows.frame_count - 1) as f32 / rows.frames_per_sec),
        frames_per_sec: Some(rows.frames_per_sec),
        tracks: rows.bones.iter().enumerate().map(track).collect(),
        span: Some(rows.span),
        ..ClipDraft::default()
    }
}

pub(super) fn with_keys(
    mut clip: ClipDraft,
    mut rows: Rows,
    skeleton: &Skeleton,
    findings: &mut Vec<Finding>,
) -> ClipDraft {
    let secs_of = |frame: u32| frame as f32 / rows.frames_per_sec;
    let every_frame: Arc<Vec<f32>> = Arc::new((0..rows.frame_count as u32).map(secs_of).collect());

    for (track, bone_rows) in clip.tracks.iter_mut().zip(std::mem::take(&mut rows.bones)) {
        // Binding the clip reports a track that has no bone.
        let Some(bone) = track.target.find_in(skeleton) else { continue };
        let bone = &skeleton.bones[bone];
        let Some(mut layout) = Layout::of(bone) else { continue };
        layout.angle_unit = rows.angle_unit.unwrap_or(layout.angle_unit);
        let poser = Poser::new(bone, layout, rows.has_all_angles);
        findings.extend(poser.faults(&bone_rows));

        let (mut frames, mut positions, mut rotations) = (Vec::new(), Vec::new(), Vec::new());
        let mut values_left = bone_rows.values.as_slice();
        for row in &bone_rows.rows {
            let values;
            (values, values_left) = values_left.split_at(row.len as usize);
            if values.len() == poser.layout.channels.len() {
                frames.push(row.frame);
                positions.extend(poser.position(values));
                rotations.extend(poser.rotation(values));
            }
        }
        let times_secs = if frames.len() == rows.frame_count {
            every_frame.clone()
        } else {
            Arc::new(frames.into_iter().map(secs_of).collect())
        };
        track.translation = Keys::linear(times_secs.clone(), positions);
        track.rotation = Keys::linear(times_secs, rotations);
    }
    clip
}

/// A number in a row, and the axis that it is for.
#[derive(Clone, Copy)]
struct Column {
    index: usize,
    axis: usize,
}

/// Turns rows into the local transforms of one bone.
struct Poser<'a> {
    bone: &'a Bone,
    layout: Layout,
    moves: Vec<Column>,
    /// In the order in which they act.
    turns: Vec<Column>,
}

impl<'a> Poser<'a> {
    fn new(bone: &'a Bone, mut layout: Layout, has_all_angles: bool) -> Self {
        // The tool that writes all three angles puts the added ones last, yet applies X, Y, Z.
        if has_all_angles {
            for turn in [0, 1, 2].map(|axis| Freedom::Turn { axis }) {
                if !layout.channels.contains(&turn) {
                    layout.channels.push(turn);
                }
            }
        }
        let (mut moves, mut turns) = (Vec::new(), Vec::new());
        for (index, &channel) in layout.channels.iter().enumerate() {
            match channel {
                Freedom::Move { axis } => moves.push(Column { index, axis }),
                Freedom::Turn { axis } => turns.push(Column { index, axis }),
                Freedom::Length => {}
            }
        }
        if has_all_angles {
            turns.sort_by_key(|column| column.axis);
        }
        Self { bone, layout, moves, turns }
    }

    /// The root moves along the world's axes, and any other bone along its own.
    #[inline]
    fn position(&self, values: &[f32]) -> Option<Vec3> {
        if self.moves.is_empty() {
            return None;
        }
        let mut shift = Vec3::ZERO;
        for column in &self.moves {
            shift[column.axis] = values[column.index];
        }
        if self.bone.parent.is_some() {
            shift = self.bone.rest.rotation * shift;
        }
        Some(self.bone.rest.translation + shift)
    }

    #[inline]
    fn rotation(&self, values: &[f32]) -> Option<Quat> {
        let turn = |column: &Column| self.layout.angle_unit.turn(column.axis, values[column.index]);
        let motion = self.turns.iter().map(turn).reduce(|earlier, later| later * earlier)?;
        Some(self.bone.rest.rotation * motion)
    }

    /// What of the bone's rows cannot be used.
    fn faults(&self, rows: &BoneRows) -> Vec<Finding> {
        let (name, wanted) = (&rows.name, self.layout.channels.len());
        let mut faults = Vec::new();
        let mut misfits = rows.rows.iter().filter(|row| row.len as usize != wanted);
        if let Some(first) = misfits.next() {
            let message = format!(
                "a row for \"{name}\" has {}, but the skeleton gives it {}; the row is left out",
                counted(first.len as usize, "number"),
                counted(wanted, "channel")
            );
            let is_first_row = first.frame == rows.rows[0].frame;
            let span = if is_first_row { Some(rows.first_span) } else { rows.odd_span };
            let finding = Finding::new(Code::RowCutOff, message).at(span);
            faults.push(Finding { repeats: misfits.count(), ..finding });
        }
        if self.layout.channels.contains(&Freedom::Length) {
            let message = format!("the changes to the length of \"{name}\" are not played");
            faults.push(Finding::new(Code::ChannelSkipped, message).at(rows.first_span));
        }
        faults
    }
}
