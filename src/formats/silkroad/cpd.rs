//! `.cpd` compounds: several resources that are shown together.

use super::Header;
use super::paths::StoredPath;
use crate::formats::io::Scoped;
use crate::formats::{Content, Reading, Resource, Role};
use crate::rig::{Fallible, Property, limits};

pub(in crate::formats) fn sniff(reading: &Reading) -> bool {
    Header::opens(reading.bytes, "CPD")
}

pub(in crate::formats) fn read(reading: &Reading) -> Fallible<Content> {
    let cursor = &mut reading.cursor();
    let header = Header::read(cursor, "CPD", &[101])?;
    let collision_offset = cursor.usize("collision_offset")?;
    let resources_offset = cursor.usize("resources_offset")?;
    cursor.bytes("reserved", 20)?;
    cursor.u32("type")?;
    let name = header.string(cursor, ["name_length", "name"])?;
    cursor.u32("unknown_1")?;
    cursor.u32("unknown_2")?;

    let mut content = header.content("CPD");
    content.resource = Some(Resource::default());
    content.properties.push(Property::text("Compound", name));
    if collision_offset != 0 {
        let names = ["collision_path_length", "collision_path"];
        if !header.string(&mut cursor.at(collision_offset), names)?.is_empty() {
            content.unshown.push("a collision resource".to_owned());
        }
    }

    let cursor = &mut cursor.at(resources_offset);
    let count = cursor.usize("resource_count")?;
    limits::PARTS.check(cursor.room_for(count, 4)).map_err(|fault| fault.at(cursor.last()))?;
    let paths = cursor.list("resources", count, |cursor, _| StoredPath::read(cursor, header))?;
    if resources_offset > collision_offset {
        cursor.expect_end();
    }
    content.links = paths.iter().map(|path| path.link(Role::Resource)).collect();
    Ok(content)
}
