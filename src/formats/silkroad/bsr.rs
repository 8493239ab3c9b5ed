//! `.bsr` resources: which skeleton and which clips make up a creature.

use std::collections::HashSet;

use super::{Header, clip_types};
use crate::formats::io::{Cursor, Scoped};
use crate::formats::{Content, Link, Reading, Role};
use crate::rig::{Code, Fallible, Finding, Property, Span, limits};

pub(in crate::formats) fn sniff(reading: &Reading) -> bool {
    Header::opens(reading.bytes, "RES")
}

pub(in crate::formats) fn read(reading: &Reading) -> Fallible<Content> {
    let cursor = &mut reading.cursor();
    let header = Header::read(cursor, "RES", &[109, 108, 107])?;
    cursor.u32("materials_offset")?;
    cursor.u32("meshes_offset")?;
    let skeleton_offset = cursor.usize("skeleton_offset")?;
    let clips_offset = cursor.usize("animations_offset")?;
    cursor.u32("mesh_groups_offset")?;
    let groups_offset = cursor.usize("animation_groups_offset")?;
    for name in ["palette_offset", "collision_offset", "mesh_flags", "modifier_flags"] {
        cursor.u32(name)?;
    }
    cursor.bytes("reserved", 12)?;
    cursor.u16("type")?;
    cursor.u16("category")?;
    let name = header.string(cursor, ["name_length", "name"])?;

    let cursor = &mut cursor.at(skeleton_offset);
    if cursor.u32("has_skeleton")? == 0 {
        return Err(
            cursor.fault(Code::NothingToShow, "nothing to show: the resource has no skeleton")
        );
    }
    let (skeleton, span) = read_path(cursor, header)?;
    let mut links =
        vec![Link { paths: with_bare_name(&skeleton), role: Role::Skeleton, span: Some(span) }];
    let attachment = header.string(cursor, ["attachment_bone_length", "attachment_bone"])?;

    let clips = read_clip_paths(&mut cursor.at(clips_offset), header)?;
    let entries = if clips.is_empty() {
        Vec::new()
    } else {
        read_groups(&mut cursor.at(groups_offset), header, clips.len())?
    };
    for Entry { clip, name } in with_unnamed_clips(entries, clips.len()) {
        let (path, span) = &clips[clip];
        reading.claim(path.len())?;
        links.push(Link {
            paths: with_bare_name(path),
            role: Role::Clip { name, frames: None },
            span: Some(*span),
        });
    }

    let mut properties = vec![Property::text("Resource", name)];
    if !attachment.is_empty() {
        properties.push(Property::text("Attaches to", attachment));
    }
    Ok(Content { links, properties, ..header.content("BSR") })
}

/// The path, then its last part: people often copy a creature's files into one folder.
fn with_bare_name(path: &str) -> Vec<String> {
    let mut paths = vec![path.to_owned()];
    if let Some((_, name)) = path.rsplit_once('/') {
        paths.push(name.to_owned());
    }
    paths
}

fn read_path(cursor: &mut Cursor, header: Header) -> Fallible<(String, Span)> {
    let path = header.string(cursor, ["path_length", "path"])?;
    Ok((path.replace('\\', "/"), cursor.last()))
}

fn read_clip_paths(cursor: &mut Cursor, header: Header) -> Fallible<Vec<(String, Span)>> {
    cursor.u32("animation_version")?;
    cursor.u32("animation_unknown")?;
    let count = cursor.usize("animation_count")?;
    limits::CLIPS.check(cursor.room_for(count, 4))?;
    cursor.list("animations", count, |cursor, _| {
        let path = read_path(cursor, header)?;
        if header.version == 107 {
            skip_events(cursor)?;
        }
        Ok(path)
    })
}

/// One use of a clip.
struct Entry {
    /// An index into the list of clip paths.
    clip: usize,
    /// The entry's type, after its group's name unless that is the default group.
    name: Option<String>,
}

/// Adds an entry without a name for each clip that no group uses.
fn with_unnamed_clips(mut entries: Vec<Entry>, clip_count: usize) -> Vec<Entry> {
    let named: HashSet<usize> = entries.iter().map(|entry| entry.clip).collect();
    for clip in (0..clip_count).filter(|clip| !named.contains(clip)) {
        entries.push(Entry { clip, name: None });
    }
    entries
}

/// The entries of every animation group.
fn read_groups(cursor: &mut Cursor, header: Header, clip_count: usize) -> Fallible<Vec<Entry>> {
    let mut entries = Vec::new();
    let group_count = cursor.usize("animation_group_count")?;
    cursor.list("animation_groups", group_count, |cursor, _| {
        let prefix = name_prefix(&header.string(cursor, ["name_length", "name"])?);
        let count = cursor.usize("entry_count")?;
        cursor.list("entries", count, |cursor, _| {
            entries.extend(read_entry(cursor, &prefix, clip_count)?);
            limits::CLIPS.check(entries.len())?;
            if header.version == 107 { Ok(()) } else { skip_events(cursor) }
        })
    })?;
    Ok(entries)
}

fn name_prefix(group: &str) -> String {
    if group.is_empty() || group.eq_ignore_ascii_case("default") {
        return String::new();
    }
    let shortened: String = group.chars().take(64).collect();
    shortened + "/"
}

/// `None` for an entry that has no clip.
fn read_entry(cursor: &mut Cursor, prefix: &str, clip_count: usize) -> Fallible<Option<Entry>> {
    let name = format!("{prefix}{}", clip_types::name(cursor.u32("type")?));
    let Ok(clip) = usize::try_from(cursor.i32("animation")?) else { return Ok(None) };
    if clip >= clip_count {
        let message = format!(
            "{name} uses animation {clip}, but only {clip_count} are listed; it is skipped"
        );
        cursor.reading().report(Finding::new(Code::IndexOutOfRange, message).at(cursor.last()));
        return Ok(None);
    }
    Ok(Some(Entry { clip, name: Some(name) }))
}

fn skip_events(cursor: &mut Cursor) -> Fallible<()> {
    let events = cursor.usize("event_count")?;
    cursor.bytes("events", events.saturating_mul(16))?;
    let points = cursor.usize("walk_point_count")?;
    cursor.f32("walk_distance")?;
    cursor.bytes("walk_points", points.saturating_mul(8))?;
    Ok(())
}
