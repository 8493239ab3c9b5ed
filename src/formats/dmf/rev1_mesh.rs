//! The mesh blocks of DMF Rev 1.

use super::mesh::{self, Face, MaterialSlot, MeshParts, Side, TextureSlot};
use super::rev1_blocks::{Block, of_kind};
use crate::formats::FieldKind;
use crate::formats::io::{Cursor, Scoped};
use crate::rig::mesh::{Corner, Material, Vertex, Wrap};
use crate::rig::{Code, Fallible, Finding, Span};

/// What the `ATTR` block says the vertices and corners carry.
#[derive(Clone, Copy, Default)]
struct Attributes {
    has_weights: bool,
    uv_sets: usize,
    has_normals: bool,
    has_colors: bool,
}

pub(super) fn read(
    cursor: &mut Cursor,
    blocks: &[Block],
    texture_names: &[String],
) -> Fallible<MeshParts> {
    let reading = cursor.reading();
    let attributes = match of_kind(blocks, b"ATTR").next() {
        Some(block) => read_attributes(cursor, block)?,
        None => Attributes::default(),
    };

    let mut parts = MeshParts::default();
    if let Some(block) = of_kind(blocks, b"VERT").next() {
        let (section, len) = (block.records(cursor)?, if attributes.has_weights { 36 } else { 12 });
        parts.vertices = section.read(
            cursor,
            ("vertices", len),
            |count| reading.vertices.spend(count),
            |cursor, _| read_vertex(cursor, attributes),
        )?;
        parts.vertex_place = Some((Span::bytes(section.offset, len), len));
    }
    for (index, block) in of_kind(blocks, b"FACE").enumerate() {
        parts.faces.extend(
            cursor.within("face_groups", index, |cursor| read_faces(cursor, block, attributes))?,
        );
    }
    for (index, block) in of_kind(blocks, b"MAT\0").enumerate() {
        parts
            .materials
            .push(cursor.within("materials", index, |cursor| read_material(cursor, block))?);
    }
    for (index, block) in of_kind(blocks, b"TEX\0").enumerate() {
        let name = texture_names.get(index).cloned().unwrap_or_else(|| index.to_string());
        parts
            .textures
            .push(cursor.within("textures", index, |cursor| read_texture(cursor, block, name))?);
    }
    Ok(parts)
}

fn read_attributes(cursor: &Cursor, block: &Block) -> Fallible<Attributes> {
    let mut attributes = Attributes::default();
    let read_attribute = |cursor: &mut Cursor, _| {
        let key = cursor.tag("key")?;
        let value = cursor.usize("value")?;
        match &key {
            b"VWGT" => attributes.has_weights = value != 0,
            b"UVCT" => attributes.uv_sets = value,
            b"VNRM" => attributes.has_normals = value != 0,
            b"VCLR" => attributes.has_colors = value != 0,
            _ => {}
        }
        Ok(())
    };
    block.records(cursor)?.read(cursor, ("attributes", 8), |_| Ok(()), read_attribute)?;
    Ok(attributes)
}

fn read_vertex(cursor: &mut Cursor, attributes: Attributes) -> Fallible<Vertex> {
    let position = cursor.vec3("position")?;
    if !attributes.has_weights {
        return Ok(mesh::vertex(position, [0; 4], [0.0; 4]));
    }
    let bones =
        cursor.array("bones", FieldKind::U16)?.map(|bytes| u16::from_le_bytes(bytes).into());
    let weights: [f32; 4] = cursor.floats("weights")?;
    // The author's importer reads these as integers, and so may have been given integers.
    let is_blank = weights.iter().sum::<f32>().abs() < 1e-20;
    Ok(mesh::vertex(position, bones, if is_blank { [1.0, 0.0, 0.0, 0.0] } else { weights }))
}

fn read_faces(cursor: &Cursor, block: &Block, attributes: Attributes) -> Fallible<Vec<Face>> {
    let reading = cursor.reading();
    let corner_len = 2
        + 8 * attributes.uv_sets
        + 12 * (usize::from(attributes.has_normals) + usize::from(attributes.has_colors));
    let mut section = block.records(cursor)?;
    // The count is of corners in the author's importer, and of triangles in the specification.
    // The block's length tells which is meant.
    let (_, stated_len) = block.open(cursor)?;
    let [as_corners, as_triangles] =
        [1, 3].map(|each| section.count.saturating_mul(corner_len).saturating_mul(each));
    // The length may take in padding and the block's own header.
    if stated_len > as_corners.saturating_add(24)
        && (as_triangles..=as_triangles.saturating_add(24)).contains(&stated_len)
    {
        section.count *= 3;
    }
    let allow = |count: usize| {
        reading.triangles.spend(count / 3).and_then(|()| reading.claim(count * corner_len.max(16)))
    };
    let corners = section.read(cursor, ("corners", corner_len), allow, |cursor, _| {
        let mut corner = Corner::plain(cursor.u16("vertex")?.into());
        if attributes.uv_sets > 0 {
            corner.uv = cursor.floats("uv")?.into();
            cursor.take("other_uvs", FieldKind::F32, 8 * (attributes.uv_sets - 1))?;
        }
        if attributes.has_normals {
            corner.normal = cursor.vec3("normal")?;
        }
        if attributes.has_colors {
            corner.color = cursor
                .vec3("color")?
                .extend(1.0)
                .to_array()
                .map(|value| (value * 255.0).round() as u8);
        }
        Ok(corner)
    })?;
    Ok(corners.as_chunks().0.iter().map(|&corners| Face { material: block.id, corners }).collect())
}

fn read_material(cursor: &Cursor, block: &Block) -> Fallible<MaterialSlot> {
    let (mut cursor, _) = block.open(cursor)?;
    let mut material = Material::default();
    let mut side = Side::Front;
    let (mut shows_colors, mut blends, mut cutoff) = (false, false, 0.0);
    for _ in 0..block.section.count {
        cursor.reading().claim(16)?;
        match &cursor.tag("key")? {
            b"TYPE" => _ = cursor.name("shader", 12)?,
            b"DIFF" => material.color = cursor.vec3("diffuse")?.extend(1.0),
            b"MAP\0" => material.texture = Some(cursor.usize("texture")?),
            b"OPAC" => _ = cursor.f32("opacity")?,
            b"ALPT" => cutoff = cursor.f32("alpha_test")?.max(0.01),
            b"VCLR" => shows_colors = cursor.u32("vertex_colors")? != 0,
            b"SIDE" => {
                side = Side::numbered(cursor.reading(), cursor.u32("side")?.into(), cursor.last())
            }
            b"TRNS" => blends = cursor.u32("transparent")? != 0,
            b"SKIN" => _ = cursor.u32("skinning")?,
            // The size of an unknown key's value cannot be told.
            _ => break,
        }
    }
    Ok(MaterialSlot {
        material: Material { alpha: mesh::alpha(blends, cutoff), ..material },
        shows_colors,
        is_hidden: false,
        side,
    })
}

fn read_texture(cursor: &Cursor, block: &Block, name: String) -> Fallible<TextureSlot> {
    let (mut cursor, _) = block.open(cursor)?;
    let (mut flip_y, mut wrap, mut len) = (true, [Wrap::Clamp; 2], 0);
    let mut image =
        Err(Finding::new(Code::Malformed, "expected an IMG property, found none").into());
    for _ in 0..block.section.count {
        cursor.reading().claim(16)?;
        match &cursor.tag("key")? {
            b"LEN\0" => len = cursor.usize("image_length")?,
            b"FLPY" => flip_y = cursor.u32("flip_y")? != 0,
            b"WRPS" => wrap[0] = mesh::wrap(cursor.u32("wrap_s")?.into()),
            b"WRPT" => wrap[1] = mesh::wrap(cursor.u32("wrap_t")?.into()),
            b"IMG\0" => {
                image = mesh::image_at(&cursor, cursor.offset(), len);
                break;
            }
            _ => _ = cursor.u32("value")?,
        }
    }
    Ok(TextureSlot {
        texture: cursor.reading().texture(name, wrap, cursor.since(block.section.offset), image)?,
        flip_y,
    })
}
