//! `.ddj` textures: a short header, and then a whole DDS file.

use super::Header;
use crate::formats::io::Surface;
use crate::formats::{Content, Reading};
use crate::rig::{Fallible, Property};

pub(in crate::formats) fn sniff(reading: &Reading) -> bool {
    Header::opens(reading.bytes, "DDJ")
}

pub(in crate::formats) fn read(reading: &Reading) -> Fallible<Content> {
    let cursor = &mut reading.cursor();
    let header = Header::read(cursor, "DDJ", &[1000])?;
    // The size is too large in many of the game's own files, and nothing needs it.
    cursor.u32("size")?;
    cursor.u32("resource_type")?;
    let surface = Surface::read(cursor)?;

    let mut content = header.content("DDJ");
    if reading.wants_mesh {
        content.image = Some(surface.decode(reading.stem.to_owned(), reading)?);
    }
    let size = format!("{} × {}, {}", surface.width, surface.height, surface.layout_name());
    content.properties.push(Property::text("Pixels", size));
    Ok(content)
}
