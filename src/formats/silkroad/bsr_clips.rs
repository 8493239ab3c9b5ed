//! The clips of a `.bsr` resource: their paths, and the groups that give them their names.

use std::collections::HashSet;

use super::paths::StoredPath;
use super::{Header, clip_types, counted_list};
use crate::formats::io::{Cursor, Scoped};
use crate::formats::{Link, Role};
use crate::rig::{Code, Fallible, Finding, limits};

/// One use of a clip.
pub(super) struct Entry {
    /// An index into the list of clip paths.
    clip: usize,
    /// The entry's type, after its group's name unless that is the default group.
    name: Option<String>,
}

pub(super) fn read_paths(cursor: &mut Cursor, header: Header) -> Fallible<Vec<StoredPath>> {
    cursor.u32("animation_version")?;
    cursor.u32("animation_unknown")?;
    let count = cursor.usize("animation_count")?;
    limits::CLIPS.check(cursor.room_for(count, 4))?;
    cursor.list("animations", count, |cursor, _| {
        let path = StoredPath::read(cursor, header)?;
        if header.version == 107 {
            read_events(cursor)?;
        }
        Ok(path)
    })
}

/// A link for each entry, and then one without a name for each clip that no group uses.
pub(super) fn links(
    cursor: &Cursor,
    paths: &[StoredPath],
    mut entries: Vec<Entry>,
) -> Fallible<Vec<Link>> {
    let named: HashSet<usize> = entries.iter().map(|entry| entry.clip).collect();
    for clip in (0..paths.len()).filter(|clip| !named.contains(clip)) {
        entries.push(Entry { clip, name: None });
    }

    let mut links = Vec::new();
    for Entry { clip, name } in entries {
        cursor.reading().claim(paths[clip].text.len())?;
        links.push(paths[clip].link(Role::Clip { name, frames: None }));
    }
    Ok(links)
}

/// The entries of every animation group.
pub(super) fn read_groups(
    cursor: &mut Cursor,
    header: Header,
    clip_count: usize,
) -> Fallible<Vec<Entry>> {
    let mut entries = Vec::new();
    counted_list(cursor, ["animation_group_count", "animation_groups"], |cursor| {
        let prefix = name_prefix(&header.string(cursor, ["name_length", "name"])?);
        counted_list(cursor, ["entry_count", "entries"], |cursor| {
            entries.extend(read_entry(cursor, &prefix, clip_count)?);
            limits::CLIPS.check(entries.len())?;
            if header.version == 107 { Ok(()) } else { read_events(cursor) }
        })?;
        Ok(())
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

/// What happens during a clip, and how far it walks.
fn read_events(cursor: &mut Cursor) -> Fallible<()> {
    counted_list(cursor, ["event_count", "events"], |cursor| {
        cursor.u32("time_ms")?;
        cursor.u32("kind")?;
        cursor.i32("parameter_1")?;
        cursor.i32("parameter_2").map(drop)
    })?;
    let point_count = cursor.usize("walk_point_count")?;
    cursor.f32("walk_distance")?;
    cursor.list("walk_points", point_count, |cursor, _| cursor.floats::<2>("").map(drop))?;
    Ok(())
}
