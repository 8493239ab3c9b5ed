//! The record of a bone, which meshes and clips share.

use glam::Quat;

use super::chunks::Chunk;
use crate::formats::Subject;
use crate::formats::io::{Cursor, Scoped};
use crate::rig::draft::{BoneDraft, Rest};
use crate::rig::{Code, Fallible, Finding, Transform, limits};

/// The ActorX plug-ins pad names with spaces.
pub(super) fn read_name(cursor: &mut Cursor, field: &'static str) -> Fallible<String> {
    Ok(cursor.name(field, 64)?.trim_end().to_owned())
}

/// Every bone but the root stores the inverse of its rotation.
#[inline]
pub(super) fn read_rotation(cursor: &mut Cursor, bone: usize) -> Fallible<Quat> {
    let stored = cursor.quat("rotation")?;
    Ok(if bone == 0 { stored } else { stored.conjugate() })
}

pub(super) fn read_skeleton(chunk: &Chunk) -> Fallible<Vec<BoneDraft>> {
    let mut bones = read_bones(chunk, Subject::Bone)?;
    // The first bone is the root, and gives -1 or itself as its parent.
    if let Some(root) = bones.first_mut()
        && let Some(parent @ 1..) = root.parent.take()
    {
        let (name, parent) = (&root.name, parent as i64);
        let message =
            format!("bone \"{name}\" names parent {parent}, but the first bone is the root");
        let finding = Finding::new(Code::ValueIgnored, message).at(root.parent_span).on_bone(0);
        chunk.reading().report(finding);
    }
    Ok(bones)
}

/// In a clip file only the names can be trusted.
pub(super) fn read_track_names(chunk: &Chunk) -> Fallible<Vec<String>> {
    let bones = read_bones(chunk, |track| Subject::Track { clip: 0, track })?;
    Ok(bones.into_iter().map(|bone| bone.name).collect())
}

fn read_bones(chunk: &Chunk, subject: fn(u32) -> Subject) -> Fallible<Vec<BoneDraft>> {
    limits::BONES.check(chunk.count_in_file()).map_err(|fault| fault.at(chunk.span))?;
    chunk.read_all(|cursor, index| {
        cursor.about(subject(index as u32));
        let name = read_name(cursor, "name")?;
        cursor.u32("flags")?;
        cursor.i32("child_count")?;
        let (parent, parent_span) = (cursor.i32("parent")?, cursor.last());
        let parent = (parent != -1).then_some(parent as usize);
        let rest = Transform::rigid(read_rotation(cursor, index)?, cursor.vec3("position")?);
        cursor.f32("length")?;
        cursor.vec3("size")?;
        let bone = BoneDraft::new(name, index, parent, Rest::Parts(rest), chunk.span_of(index));
        Ok(BoneDraft { parent_span: Some(parent_span), ..bone })
    })
}
