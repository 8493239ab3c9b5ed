//! `.shaders` colour variants. Each variant has one record for each material of the mesh, in order.

use glam::{Vec3, Vec4};

use super::mesh_textures::MeshTextures;
use crate::formats::io::{Cursor, Scoped};
use crate::formats::{Content, FieldKind, Link, MaterialSets, Reading, Role};
use crate::rig::mesh::{Material, linear_from_srgb};
use crate::rig::{Code, Fallible, Property, limits};

const IS_COMPACT: u32 = 0x80;
const VARIANT_COUNT_MASK: u32 = 0x7F;

/// The length of a record's colours and power.
fn colors_len(is_compact: bool) -> usize {
    if is_compact { 16 } else { 68 }
}

/// There is no signature, so the records must end on the last byte. Of a file whose start alone is
/// at hand, that start must be all records.
pub(in crate::formats) fn sniff(reading: &Reading) -> bool {
    let (Some(kind @ ..=0xFF), Some(material_count)) = (reading.word_at(0), reading.word_at(4))
    else {
        return false;
    };
    let record_count = u64::from(kind & VARIANT_COUNT_MASK) * u64::from(material_count);
    let mut offset = 8;
    let least_len = record_count * (1 + colors_len(kind & IS_COMPACT != 0) as u64);
    if least_len > reading.file_len as u64 {
        return false;
    }
    for _ in 0..record_count {
        let Some(&name_len) = reading.bytes.get(offset) else {
            return offset < reading.file_len;
        };
        offset += usize::from(name_len);
        if reading.bytes.get(offset).is_some_and(|&name_end| name_end != 0) {
            return false;
        }
        offset += 1 + colors_len(kind & IS_COMPACT != 0);
    }
    record_count > 0 && offset == reading.file_len
}

pub(in crate::formats) fn read(reading: &Reading) -> Fallible<Content> {
    let cursor = &mut reading.cursor();
    let kind = cursor.u32("variant_count_and_form")?;
    if kind > 0xFF {
        let message = format!("expected at most 127 variants and a flag, found 0x{kind:X}");
        return Err(cursor.fault(Code::Malformed, message));
    }
    let (variant_count, is_compact) =
        ((kind & VARIANT_COUNT_MASK) as usize, kind & IS_COMPACT != 0);
    let material_count = cursor.usize("material_count")?;
    let record_count = variant_count.saturating_mul(material_count);
    cursor.expect_room("records", record_count, 1 + colors_len(is_compact), cursor.last())?;
    limits::PARTS.check(material_count).map_err(|fault| fault.at(cursor.last()))?;

    let mut records = Records { is_compact, textures: MeshTextures::default() };
    let sets = cursor.list("variants", variant_count, |cursor, _| {
        cursor.list("materials", material_count, |cursor, _| records.read(cursor))
    })?;
    cursor.expect_end();

    let found = records.textures;
    let mesh = Link { paths: vec![format!("{}.mod", reading.stem)], role: Role::Mesh, span: None };
    Ok(Content {
        materials: reading.wants_mesh.then_some(MaterialSets { sets, textures: found.textures }),
        links: vec![mesh],
        attachments: found.paths,
        properties: vec![Property::text("Variants", variant_count.to_string())],
        ..super::content("Angel colour variants")
    })
}

struct Records {
    is_compact: bool,
    textures: MeshTextures,
}

impl Records {
    fn read(&mut self, cursor: &mut Cursor) -> Fallible<Material> {
        let name_len = cursor.u8("texture_length")?;
        let (name, name_span) = (cursor.name("texture", name_len.into())?, cursor.last());
        let diffuse = self.read_color(cursor, "diffuse")?;
        self.read_color(cursor, "ambient")?;
        if !self.is_compact {
            self.read_color(cursor, "specular")?;
        }
        let emissive = self.read_color(cursor, "emissive")?;
        cursor.f32("power")?;

        let mut material = Material {
            color: linear_from_srgb(diffuse).extend(1.0),
            emissive: linear_from_srgb(emissive),
            double_sided: true,
            ..Material::default()
        };
        if cursor.reading().wants_mesh {
            material.texture = self.textures.find(cursor.reading(), &name, name_span)?;
        }
        Ok(material)
    }

    fn read_color(&self, cursor: &mut Cursor, name: &'static str) -> Fallible<Vec3> {
        let rgba = if self.is_compact {
            cursor.array::<4, 1>(name, FieldKind::U8)?.map(|[byte]| f32::from(byte) / 255.0)
        } else {
            cursor.floats(name)?
        };
        Ok(Vec4::from_array(rgba).truncate())
    }
}
