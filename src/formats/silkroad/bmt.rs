//! `.bmt` material sets.

use glam::{Vec3, Vec4};

use super::Header;
use super::paths::StoredPath;
use crate::formats::io::{Cursor, Scoped};
use crate::formats::{Content, Link, MaterialSets, Reading, Role};
use crate::rig::mesh::{Alpha, Material, linear_from_srgb};
use crate::rig::{Fallible, Property, limits};

const SMALLEST_MATERIAL: usize = 87;

const IS_TWO_SIDED: u32 = 0x1;
const HAS_SPECULAR: u32 = 0x4;
const IS_UNLIT: u32 = 0x8;
const IS_TEXTURED: u32 = 0x100;
const USES_ALPHA: u32 = 0x200;
const HAS_NORMAL_MAP: u32 = 0x2000;

pub(in crate::formats) fn sniff(reading: &Reading) -> bool {
    Header::opens(reading.bytes, "BMT")
}

pub(in crate::formats) fn read(reading: &Reading) -> Fallible<Content> {
    let cursor = &mut reading.cursor();
    let header = Header::read(cursor, "BMT", &[102])?;
    let count = cursor.usize("material_count")?;
    cursor.expect_room("materials", count, SMALLEST_MATERIAL, cursor.last())?;
    limits::PARTS
        .check(cursor.room_for(count, SMALLEST_MATERIAL))
        .map_err(|fault| fault.at(cursor.last()))?;

    let mut links = Vec::new();
    let set =
        cursor.list("materials", count, |cursor, _| read_material(cursor, header, &mut links))?;
    cursor.expect_end();

    let names: Vec<&str> = set.iter().map(|material| material.name.as_str()).collect();
    let properties = vec![Property::text("Materials", names.join(", "))];
    let materials =
        reading.wants_mesh.then(|| MaterialSets { sets: vec![set], textures: Vec::new() });
    Ok(Content { materials, links, properties, ..header.content("BMT") })
}

/// Adds the link to its texture, if it has one.
fn read_material(cursor: &mut Cursor, header: Header, links: &mut Vec<Link>) -> Fallible<Material> {
    let name = header.string(cursor, ["name_length", "name"])?;
    let diffuse = Vec4::from_array(cursor.floats("diffuse")?);
    cursor.floats::<4>("ambient")?;
    cursor.floats::<4>("specular")?;
    let emissive = Vec4::from_array(cursor.floats("emissive")?);
    cursor.f32("specular_power")?;
    let flags = cursor.u32("flags")?;
    let texture = StoredPath::read_as(cursor, header, ["texture_length", "texture"])?;
    cursor.f32("unknown_1")?;
    cursor.u8("unknown_2")?;
    cursor.u8("unknown_3")?;
    // A link is looked for both beside the file and from the game's root, whatever this says.
    cursor.u8("texture_is_from_root")?;

    let mut material = Material {
        name,
        color: linear_from_srgb(diffuse.truncate()).extend(1.0),
        double_sided: flags & IS_TWO_SIDED != 0,
        is_unlit: flags & IS_UNLIT != 0,
        // The game cuts out, and never blends.
        alpha: if flags & USES_ALPHA != 0 { Alpha::Mask(0.5) } else { Alpha::Opaque },
        ..Material::default()
    };
    if flags & IS_TEXTURED != 0 && !texture.text.is_empty() {
        // Textured materials state a grey that would only darken the picture.
        material.color = Vec4::ONE;
        material.texture = Some(links.len());
        links.push(texture.link(Role::Image));
    }

    if flags & HAS_NORMAL_MAP != 0 {
        header.string(cursor, ["normal_map_length", "normal_map"])?;
        cursor.u32("unknown_4")?;
        material.unused_settings.push("normal map".to_owned());
    }
    if flags & HAS_SPECULAR != 0 {
        material.unused_settings.push("specular".to_owned());
    }
    if emissive.truncate() != Vec3::ZERO {
        material.unused_settings.push("emissive".to_owned());
    }
    Ok(material)
}
