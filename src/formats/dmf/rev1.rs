//! DMF Rev 1: a table of tagged blocks.

use super::keys::{Key, KeySorter};
use super::{Section, rev1_mesh};
use crate::formats::io::{Cursor, Scoped};
use crate::formats::{Content, Reading, Subject};
use crate::rig::draft::{BoneDraft, ClipDraft};
use crate::rig::{Code, Fallible, Finding, Property, limits};

/// A row of the table.
pub(super) struct Block {
    kind: [u8; 4],
    pub id: usize,
    pub section: Section,
}

impl Block {
    /// A cursor at the payload, and the length that the block states.
    pub fn open<'a>(&self, cursor: &Cursor<'a>) -> Fallible<(Cursor<'a>, usize)> {
        let mut cursor = cursor.at(self.section.offset);
        let tag = cursor.tag("block_tag")?;
        if tag != self.kind {
            let message = format!(
                "expected the block \"{}\", found \"{}\"",
                self.kind.escape_ascii(),
                tag.escape_ascii()
            );
            return Err(cursor.fault(Code::Malformed, message));
        }
        let len = cursor.usize("block_length")?;
        Ok((cursor, len))
    }

    /// The payload as an array of the row's `count` records.
    pub fn records(&self, cursor: &Cursor) -> Fallible<Section> {
        Ok(Section { offset: self.open(cursor)?.0.offset(), ..self.section })
    }
}

pub(super) fn of_kind<'a>(
    blocks: &'a [Block],
    kind: &'a [u8; 4],
) -> impl Iterator<Item = &'a Block> {
    blocks.iter().filter(move |block| block.kind == *kind && block.section.offset != 0)
}

pub(in crate::formats) fn sniff(reading: &Reading) -> bool {
    reading.bytes.starts_with(b"DMF\0")
}

pub(in crate::formats) fn read(reading: &Reading) -> Fallible<Content> {
    let cursor = &mut reading.cursor();
    cursor.tag("magic")?;
    let offset = cursor.usize("table_offset")?;
    let version = cursor.u32("version")?;
    if version != 1 {
        return Err(
            cursor.fault(Code::Unsupported, format!("expected DMF revision 1, found {version}"))
        );
    }
    let table = Section { offset, count: cursor.usize("block_count")?, span: cursor.last() };
    let blocks = table.read(
        cursor,
        ("blocks", 16),
        |count| reading.claim(count * 64),
        |cursor, _| {
            let (kind, offset, id) =
                (cursor.tag("kind")?, cursor.usize("offset")?, cursor.usize("id")?);
            Ok(Block {
                kind,
                id,
                section: Section { offset, count: cursor.usize("count")?, span: cursor.last() },
            })
        },
    )?;

    let [bone_names, clip_names, texture_names] = read_names(cursor, &blocks)?;
    let bones = match of_kind(&blocks, b"BONE").next() {
        Some(block) => read_bones(cursor, block, &bone_names)?,
        None => Vec::new(),
    };
    limits::CLIPS.check(of_kind(&blocks, b"ANIM").count())?;
    let read_clip = |(index, block): (usize, &Block)| {
        let name = clip_names.get(index).cloned().unwrap_or_else(|| index.to_string());
        let clip = cursor.within("animations", index, |cursor| {
            read_clip(&mut block.open(cursor)?.0, index as u32, bones.len())
        })?;
        Ok(ClipDraft { name, ..clip })
    };
    let clips = of_kind(&blocks, b"ANIM").enumerate().map(read_clip).collect::<Fallible<_>>()?;
    let parts = reading.mesh(|| rev1_mesh::read(cursor, &blocks, &texture_names))?;
    let mesh = parts.and_then(|parts| parts.into_mesh(reading, bones.len()));
    Ok(Content { bones, clips, mesh, ..super::content("DMF Rev 1") })
}

/// The names of bones, clips and textures.
fn read_names(cursor: &Cursor, blocks: &[Block]) -> Fallible<[Vec<String>; 3]> {
    let mut lists: [Vec<String>; 3] = Default::default();
    for block in of_kind(blocks, b"NAME") {
        let (mut cursor, _) = block.open(cursor)?;
        let sort = cursor.name("names_of", 4)?.to_ascii_lowercase();
        let Some(list) = ["bone", "anim", "tex"].iter().position(|&known| known == sort) else {
            continue;
        };
        let name = ["bone_names", "animation_names", "texture_names"][list];
        for _ in 0..block.section.count {
            let index = lists[list].len();
            [limits::BONES, limits::CLIPS, limits::CLIPS][list].check(index + 1)?;
            let len = memchr::memchr(0, cursor.rest()).unwrap_or(cursor.rest().len()) + 1;
            cursor.reading().claim(len)?;
            lists[list].push(cursor.within(name, index, |cursor| {
                cursor.about(if list == 0 { Subject::Bone(index as u32) } else { Subject::None });
                cursor.name("", len)
            })?);
        }
    }
    Ok(lists)
}

fn read_bones(cursor: &Cursor, block: &Block, names: &[String]) -> Fallible<Vec<BoneDraft>> {
    let section = block.records(cursor)?;
    let mut is_read = vec![false; section.count.min(limits::BONES.most)];
    let mut bones = section.read(cursor, ("bones", 68), |count| limits::BONES.check(count), |cursor, _| {
        let start = cursor.offset();
        let id = cursor.i16("bone_id")?;
        let Some(index) = usize::try_from(id).ok().filter(|&index| is_read.get(index) == Some(&false)) else {
            return Err(cursor.fault(Code::Malformed, format!("expected an unused bone id below {}, found {id}", section.count)));
        };
        cursor.about(Subject::Bone(index as u32));
        let name = names.get(index).cloned().unwrap_or_else(|| index.to_string());
        let stated_parent = cursor.i16("parent_id")?;
        let parent = usize::try_from(stated_parent).ok().filter(|&parent| is_read.get(parent) == Some(&true));
        if parent.is_none() && stated_parent != -1 && index > 0 {
            let message = format!("bone \"{name}\" names parent {stated_parent}, which is no earlier bone; in Rev 1 that makes it a root");
            cursor.reading().report(Finding::new(Code::ParentMissing, message).at(cursor.last()).on_bone(index));
        }
        is_read[index] = true;
        let rest = super::rest_from_matrix(cursor.reading(), cursor.floats("matrix")?, index, cursor.last());
        let properties = vec![Property::integer("bone_id", id), Property::integer("parent_id", stated_parent)];
        Ok(BoneDraft { properties, ..BoneDraft::new(name, index, parent, rest, cursor.since(start)) })
    })?;
    bones.sort_by_key(|bone| bone.file_index);
    Ok(bones)
}

fn read_clip(cursor: &mut Cursor, clip: u32, bone_count: usize) -> Fallible<ClipDraft> {
    let reading = cursor.reading();
    let duration_secs = Some(cursor.f32("duration")?).filter(|&secs| secs != 0.0);
    let span = Some(cursor.last());
    let mut sorter = KeySorter::new(reading);
    reading.claim(bone_count * 8)?;
    cursor.list("bones", bone_count, |cursor, bone| {
        cursor.about(Subject::Track { clip, track: bone as u32 });
        cursor.i32("parent")?;
        let count = cursor.usize("key_count")?;
        cursor.expect_room("keys", count, 8, cursor.last())?;
        reading.keys.spend(cursor.room_for(count, 8)).map_err(|fault| fault.at(cursor.last()))?;
        (0..count).try_for_each(|nth| {
            let start = cursor.offset();
            let key = cursor.within("keys", nth, |cursor| read_key(cursor, clip, bone))?;
            reading.claim(cursor.offset() - start)?;
            sorter.push(key, || cursor.since(start))
        })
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
            "expected some of the letters p, r and s, found \"{}\"; keys that are matrices are not supported",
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
