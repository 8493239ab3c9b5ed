//! Unreal ActorX: a `.psk` or `.pskx` has a skeleton and its skin, and a `.psa` has clips.

mod bones;
mod chunks;
mod clips;
mod config;
mod materials;
mod mesh;
mod weights;

use super::{Content, Reading};
use crate::rig::{Code, Fallible, Space, UpAxis};
use chunks::Chunks;

/// Exporters mirror Unreal's left-handed space. Some games have another up axis than Z.
const SPACE: Space = Space { up: UpAxis::Z, metres_per_unit: Some(0.01), ..Space::UNSTATED };

pub(super) fn sniff_mesh(reading: &Reading) -> bool {
    reading.bytes.starts_with(b"ACTRHEAD")
}

pub(super) fn read_mesh(reading: &Reading) -> Fallible<Content> {
    if !sniff_mesh(reading) {
        return Err(reading.not_a("an ActorX mesh, which starts with \"ACTRHEAD\""));
    }
    let chunks = Chunks::read(reading)?;
    let mut content = Content::new("ActorX mesh", SPACE);
    content.bones = bones::read_skeleton(chunks.require(chunks::SKELETON)?)?;

    let is_whole = reading.or_skip(Code::MeshSkipped, "the mesh is left out", chunks.ending())?;
    if is_whole.is_some() && !content.bones.is_empty() {
        let mesh = reading.mesh(|| mesh::read(&chunks, &mut content))?;
        content.mesh = mesh;
    }
    content.unshown = chunks.unshown();
    Ok(content)
}

pub(super) fn sniff_clips(reading: &Reading) -> bool {
    reading.bytes.starts_with(b"ANIMHEAD")
}

pub(super) fn read_clips(reading: &Reading) -> Fallible<Content> {
    if !sniff_clips(reading) {
        return Err(reading.not_a("ActorX clips, which start with \"ANIMHEAD\""));
    }
    let chunks = Chunks::read(reading)?;
    let mut content = Content::new("ActorX clips", SPACE);
    content.clips = clips::read(reading, &chunks)?;
    config::apply(reading, &mut content);
    content.unshown = chunks.unshown();
    Ok(content)
}
