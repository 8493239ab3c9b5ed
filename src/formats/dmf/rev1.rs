//! DMF Rev 1: a table of tagged blocks.

use super::keys::{Key, KeySorter};
use super::rev1_blocks::{Block, of_kind, read_table};
use super::rev1_mesh;
use crate::formats::io::{Cursor, Scoped};
use crate::formats::{Content, Reading, Subject};
use crate::rig::draft::{BoneDraft, ClipDraft};
use crate::rig::{Code, Fallible, Finding, Property, limits};

pub(in crate::formats) fn sniff(reading: &Reading) -> bool {
    reading.bytes.starts_with(b"DMF\0")
}

pub(in crate::formats) fn read(reading: &Reading) -> Fallible<Content> {
    let cursor = &mut reading.cursor();
    let blocks = read_table(cursor)?;
    let names = read_names(cursor, &blocks)?;
    let bones = match of_kind(&blocks, b"BONE").next() {
        Some(block) => read_bones(cursor, block, &names.bones)?,
        None => Vec::new(),
    };

    limits::CLIPS.check(of_kind(&blocks, b"ANIM").count())?;
    let mut clips = Vec::new();
    for (index, block) in of_kind(&blocks, b"ANIM").enumerate() {
        let clip = cursor.within("animations", index, |cursor| {
            let (mut payload, _) = block.open(cursor)?;
            read_clip(&mut payload, index as u32, bones.len())
        })?;
        clips.push(ClipDraft { name: name_or_number(&names.clips, index), ..clip });
    }

    let parts = reading.mesh(|| rev1_mesh::read(cursor, &blocks, &names.textures))?;
    let mesh = parts.and_then(|parts| parts.into_mesh(reading, bones.len()));
    Ok(Content { bones, clips, mesh, ..super::content("DMF Rev 1") })
}

/// What the `NAME` blocks hold.
#[derive(Default)]
struct Names {
    bones: Vec<String>,
    clips: Vec<String>,
    textures: Vec<String>,
}

fn name_or_number(names: &[String], index: usize) -> String {
    names.get(index).cloned().unwrap_or_else(|| index.to_string())
}

fn read_names(cursor: &Cursor, blocks: &[Block]) -> Fallible<Names> {
    let mut names = Names::default();
    for block in of_kind(blocks, b"NAME") {
        let (mut cursor, _) = block.open(cursor)?;
        let names_of = cursor.name("names_of", 4)?.to_ascii_lowercase();
        let (list, label, limit) = match names_of.as_str() {
            "bone" => (&mut names.bones, "bone_names", limits::BONES),
            "anim" => (&mut names.clips, "animation_names", limits::CLIPS),
            "tex" => (&mut names.textures, "texture_names", limits::CLIPS),
            _ => continue,
        };

        for _ in 0..block.section.count {
            let index = list.len();
            limit.check(index + 1)?;
            let len = memchr::memchr(0, cursor.rest()).unwrap_or(cursor.rest().len()) + 1;
            cursor.reading().claim(len)?;
            let subject =
                if names_of == "bone" { Subject::Bone(index as u32) } else { Subject::None };
            let name = cursor.within(label, index, |cursor| {
                cursor.about(subject);
                cursor.name("", len)
            })?;
            list.push(name);
        }
    }
    Ok(names)
}

fn read_bones(cursor: &Cursor, block: &Block, names: &[String]) -> Fallible<Vec<BoneDraft>> {
    let section = block.records(cursor)?;
    let mut is_read = vec![false; section.count.min(limits::BONES.most)];
    let allow = |count| limits::BONES.check(count);
    let mut bones = section.read(cursor, ("bones", 68), allow, |cursor, _| {
        let bone = read_bone(cursor, names, section.count, &is_read)?;
        is_read[bone.file_index] = true;
        Ok(bone)
    })?;
    bones.sort_by_key(|bone| bone.file_index);
    Ok(bones)
}

/// Bones may come in any order of their ids. `is_read` says which ids have come already.
fn read_bone(
    cursor: &mut Cursor,
    names: &[String],
    bone_count: usize,
    is_read: &[bool],
) -> Fallible<BoneDraft> {
    let reading = cursor.reading();
    let start = cursor.offset();
    let id = cursor.i16("bone_id")?;
    let index = match usize::try_from(id) {
        Ok(index) if is_read.get(index) == Some(&false) => index,
        _ => {
            let message = format!("expected an unused bone id below {bone_count}, found {id}");
            return Err(cursor.fault(Code::Malformed, message));
        }
    };
    cursor.about(Subject::Bone(index as u32));
    let name = name_or_number(names, index);

    let parent_id = cursor.i16("parent_id")?;
    let parent =
        usize::try_from(parent_id).ok().filter(|&parent| is_read.get(parent) == Some(&true));
    if parent.is_none() && parent_id != -1 && index > 0 {
        let message = format!(
            "bone \"{name}\" names parent {parent_id}, which is no earlier bone; \
             in Rev 1 that makes it a root"
        );
        reading.report(Finding::new(Code::ParentMissing, message).at(cursor.last()).on_bone(index));
    }

    let rest = super::rest_from_matrix(reading, cursor.floats("matrix")?, index, cursor.last());
    let properties =
        vec![Property::integer("bone_id", id), Property::integer("parent_id", parent_id)];
    Ok(BoneDraft { properties, ..BoneDraft::new(name, index, parent, rest, cursor.since(start)) })
}

fn read_clip(cursor: &mut Cursor, clip: u32, bone_count: usize) -> Fallible<ClipDraft> {
    let reading = cursor.reading();
    let duration_secs = Some(cursor.f32("duration")?).filter(|&secs| secs != 0.0);
    let span = Some(cursor.last());
    let mut sorter = KeySorter::new(reading);
    reading.claim(bone_count * 8)?;
    cursor.list("bones", bone_count, |cursor, bone| -> Fallible<()> {
        cursor.about(Subject::Track { clip, track: bone as u32 });
        cursor.i32("parent")?;
        let count = cursor.usize("key_count")?;
        cursor.expect_room("keys", count, 8, cursor.last())?;
        reading.keys.spend(cursor.room_for(count, 8)).map_err(|fault| fault.at(cursor.last()))?;
        for nth in 0..count {
            let start = cursor.offset();
            let key = cursor.within("keys", nth, |cursor| read_key(cursor, clip, bone))?;
            reading.claim(cursor.offset() - start)?;
            sorter.push(key, || cursor.since(start))?;
        }
        Ok(())
    })?;
    Ok(ClipDraft {
        source_id: clip,
        duration_secs,
        span,
        tracks: sorter.finish(),
        ..ClipDraft::default()
    })
}

fn read_key(cursor: &mut Cursor, clip: u32, bone: usize) -> Fallible<Key> {
    let time_secs = cursor.f32("time")?;
    cursor.about(Subject::Key { clip, track: bone as u32, time_secs });
    let letters = cursor.tag("channels")?;
    if letters.iter().any(|letter| !b"prs\0".contains(letter)) {
        let message = format!(
            "expected some of the letters p, r and s, found \"{}\"; \
             keys that are matrices are not supported",
            letters.escape_ascii()
        );
        return Err(cursor.fault(Code::Unsupported, message));
    }
    Ok(Key {
        bone: bone as i64,
        time_secs,
        position: letters.contains(&b'p').then(|| cursor.vec3("position")).transpose()?,
        rotation: letters.contains(&b'r').then(|| cursor.quat("rotation")).transpose()?,
        scale: letters.contains(&b's').then(|| cursor.vec3("scale")).transpose()?,
    })
}
