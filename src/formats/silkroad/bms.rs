//! `.bms` meshes. Each has one material, and is skinned to the bones that it names.
//!
//! The sections are read one after another. The header has their offsets too, but those are wrong
//! in some of the game's own files, so they serve only as a check.

use glam::{Vec2, Vec4};

use super::Header;
use super::bms_extras::{self, Offset};
use crate::formats::io::{Cursor, Scoped};
use crate::formats::{Content, FieldKind, Link, MeshReferences, Reading, Reference, Role};
use crate::rig::mesh::{Binding, BindingKind, Corner, Influence, Material, Vertex};
use crate::rig::{Code, Fallible, Mesh, Property, Span, limits};

const HAS_LIGHTMAP: u32 = 0x400;
const HAS_MORPH_DATA: u32 = 0x800;
const HAS_EXTRA_LIST: u32 = 0x1000;
const UNUSED_INFLUENCE: u8 = 0xFF;

/// What a mesh looks like for as long as no material set has its material.
const CLAY: Vec4 = Vec4::new(0.45, 0.44, 0.42, 1.0);

pub(in crate::formats) fn sniff(reading: &Reading) -> bool {
    Header::opens(reading.bytes, "BMS")
}

pub(in crate::formats) fn read(reading: &Reading) -> Fallible<Content> {
    let cursor = &mut reading.cursor();
    let header = Header::read(cursor, "BMS", &[110, 109])?;
    let vertices_offset = Offset::read(cursor, "vertices_offset")?;
    let skin_offset = Offset::read(cursor, "skin_offset")?;
    let faces_offset = Offset::read(cursor, "faces_offset")?;
    let extras = bms_extras::Extras::read_header(cursor)?;
    cursor.u32("unknown_2")?;
    let vertex_flags = cursor.u32("vertex_flags")?;
    cursor.u32("unknown_3")?;
    let name = header.string(cursor, ["name_length", "name"])?;
    let material = read_reference(cursor, header, ["material_length", "material"])?;
    cursor.u32("unknown_4")?;

    let mut content = header.content("BMS");
    let mut mesh = Mesh::default();
    vertices_offset.check(cursor);
    let vertex_count = read_vertices(cursor, header, vertex_flags, &mut mesh)?;
    skin_offset.check(cursor);
    let bones = read_bones(cursor, header)?;

    if reading.wants_mesh {
        if !bones.is_empty() {
            read_weights(cursor, header, vertex_count, &mut mesh)?;
        }
        faces_offset.check(cursor);
        read_faces(cursor, &mut mesh)?;
        let unshown = extras.read_sections(cursor, header);
        let cost = "what follows the faces is ignored";
        content.unshown = reading.or_skip(Code::ValueIgnored, cost, unshown)?.unwrap_or_default();

        mesh.bindings = vec![Binding::new(None, BindingKind::RestPose); bones.len()];
        let name = material.name.clone();
        mesh.materials =
            vec![Material { name, color: CLAY, double_sided: true, ..Material::default() }];
        content.mesh = Some(mesh);
    }
    if vertex_flags & HAS_LIGHTMAP != 0 {
        content.unshown.push("a lightmap".to_owned());
    }
    content.links.push(likely_materials(&material.name, reading.stem));
    content.properties =
        vec![Property::text("Mesh", name), Property::text("Material", &material.name)];
    content.mesh_references = Some(MeshReferences { bones, material });
    Ok(content)
}

/// Only a resource says which set a mesh uses, but most are named after the material or the mesh.
fn likely_materials(material: &str, stem: &str) -> Link {
    let figure = stem.rsplit_once('_').map_or(stem, |(figure, _)| figure);
    let names = [material, stem, figure].into_iter().filter(|name| !name.contains(['/', '\\']));
    let paths = names.map(|name| format!("{name}.bmt")).collect();
    Link { paths, role: Role::LikelyMaterials { tree: Some("prim/mtrl") }, span: None }
}

fn read_reference(
    cursor: &mut Cursor,
    header: Header,
    names: [&'static str; 2],
) -> Fallible<Reference> {
    Ok(Reference { name: header.string(cursor, names)?, span: cursor.last() })
}

/// Gives their number, also where no mesh is wanted and they are passed over.
fn read_vertices(
    cursor: &mut Cursor,
    header: Header,
    flags: u32,
    mesh: &mut Mesh,
) -> Fallible<usize> {
    let len_if = |flag: u32, len: usize| if flags & flag != 0 { len } else { 0 };
    let vertex_len = 44 + len_if(HAS_LIGHTMAP, 8) + len_if(HAS_MORPH_DATA, 36);
    let count = cursor.usize("vertex_count")?;
    cursor.expect_room("vertices", count, vertex_len, cursor.last())?;

    if cursor.reading().wants_mesh {
        cursor.reading().vertices.spend(cursor.room_for(count, vertex_len))?;
        mesh.vertex_place = Some((Span::bytes(cursor.offset(), vertex_len), vertex_len));
        cursor.list("vertices", count, |cursor, _| read_vertex(cursor, flags, mesh))?;
    } else {
        cursor.bytes("vertices", count.saturating_mul(vertex_len))?;
    }

    if flags & HAS_LIGHTMAP != 0 {
        header.string(cursor, ["lightmap_length", "lightmap"])?;
    }
    if flags & HAS_EXTRA_LIST != 0 {
        let count = cursor.usize("extra_count")?;
        cursor.list("extras", count, |cursor, _| cursor.bytes("unknown", 24).map(drop))?;
    }
    Ok(count)
}

fn read_vertex(cursor: &mut Cursor, flags: u32, mesh: &mut Mesh) -> Fallible<()> {
    let position = cursor.vec3("position")?;
    let normal = cursor.vec3("normal")?;
    let uv = Vec2::from_array(cursor.floats("uv")?);
    if flags & HAS_LIGHTMAP != 0 {
        cursor.floats::<2>("lightmap_uv")?;
    }
    if flags & HAS_MORPH_DATA != 0 {
        cursor.bytes("morph_data", 36)?;
    }
    cursor.f32("unknown_1")?;
    cursor.u32("unknown_2")?;
    cursor.u32("unknown_3")?;

    mesh.corners.push(Corner { normal, uv, ..Corner::plain(mesh.vertices.len() as u32) });
    mesh.vertices.push(Vertex::weighted(position, &mut []));
    Ok(())
}

fn read_bones(cursor: &mut Cursor, header: Header) -> Fallible<Vec<Reference>> {
    let count = cursor.usize("bone_count")?;
    cursor.expect_room("bone names", count, 4, cursor.last())?;
    limits::BONES.check(cursor.room_for(count, 4)).map_err(|fault| fault.at(cursor.last()))?;
    cursor.list("bones", count, |cursor, _| read_reference(cursor, header, ["name_length", "name"]))
}

fn read_weights(
    cursor: &mut Cursor,
    header: Header,
    vertex_count: usize,
    mesh: &mut Mesh,
) -> Fallible<()> {
    let slot_count = if header.version == 109 { 4 } else { 2 };
    let mut influences = Vec::with_capacity(slot_count);
    cursor.list("skin", vertex_count, |cursor, index| -> Fallible<()> {
        influences.clear();
        for slot in 0..slot_count {
            influences.extend(cursor.within("influences", slot, read_influence)?);
        }
        // The game's own weights often sum to a half or three quarters, so that is no fault.
        let sum: f32 = influences.iter().map(|influence| influence.weight).sum();
        for influence in &mut influences {
            influence.weight /= sum;
        }
        mesh.vertices[index] = Vertex::weighted(mesh.vertices[index].position, &mut influences);
        Ok(())
    })?;
    Ok(())
}

fn read_influence(cursor: &mut Cursor) -> Fallible<Option<Influence>> {
    let (bone, weight) = (cursor.u8("bone")?, cursor.u16("weight")?);
    let is_used = bone != UNUSED_INFLUENCE && weight != 0;
    Ok(is_used.then_some(Influence { binding: bone.into(), weight: weight.into() }))
}

fn read_faces(cursor: &mut Cursor, mesh: &mut Mesh) -> Fallible<()> {
    let count = cursor.usize("face_count")?;
    cursor.expect_room("faces", count, 6, cursor.last())?;
    cursor.reading().triangles.spend(cursor.room_for(count, 6))?;
    cursor.list("faces", count, |cursor, _| -> Fallible<()> {
        let corners = cursor.array::<3, 2>("vertices", FieldKind::U16)?;
        mesh.push_triangle(corners.map(|corner| u16::from_le_bytes(corner).into()), 0);
        Ok(())
    })?;
    Ok(())
}
