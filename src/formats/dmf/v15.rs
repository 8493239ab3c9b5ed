//! DMF 1.5, binary.

use glam::{Vec2, Vec3, Vec4};

use super::keys::{Key, read_key_arrays};
use super::mesh::{self, Face, MaterialSlot, MeshParts, Side, TextureSlot};
use super::{NAME_LEN, Section};
use crate::formats::io::{Cursor, Scoped};
use crate::formats::{Content, FieldKind, Reading, Subject};
use crate::rig::draft::{BoneDraft, ClipDraft};
use crate::rig::mesh::{Corner, Material, Vertex};
use crate::rig::{Code, Fallible, Finding, Property, Span, limits};

pub(super) const BONE_LEN: usize = 112;

pub(in crate::formats) fn sniff(reading: &Reading) -> bool {
    reading.bytes.starts_with(b"DASH")
}

pub(in crate::formats) fn read(reading: &Reading) -> Fallible<Content> {
    if !sniff(reading) {
        return Err(
            reading.not_a("a DMF file, which starts with \"DASH\", \"DMX\" or \"DMF\", or is JSON")
        );
    }
    let cursor = &mut reading.cursor();
    cursor.tag("magic")?;
    let version = (cursor.u16("major_version")?, cursor.u16("minor_version")?);
    if version != (1, 5) {
        let message = format!(
            "expected DMF version 1.5, found {}.{}, which has no published layout",
            version.0, version.1
        );
        return Err(Finding::new(Code::Unsupported, message).at(cursor.since(4)).into());
    }
    let table = Section {
        offset: cursor.usize("header_offset")?,
        count: cursor.usize("header_count")?,
        span: cursor.last(),
    };
    let rows = table.read(
        cursor,
        ("sections", 16),
        |count| reading.claim(count * 64),
        |cursor, _| {
            let label = cursor.name("label", 4)?;
            cursor.u32("flags")?;
            Ok((
                label,
                Section {
                    offset: cursor.usize("offset")?,
                    count: cursor.usize("count")?,
                    span: cursor.last(),
                },
            ))
        },
    )?;
    let [textures, materials, vertices, faces, bones, clips] =
        super::sort_sections(&rows, ["tex", "mat", "vert", "face", "bone", "anim"]);

    let bones =
        bones.read(cursor, ("bones", BONE_LEN), |count| limits::BONES.check(count), read_bone)?;
    super::check_bones(reading, &bones);
    let clips =
        clips.read(cursor, ("animations", 48), |count| limits::CLIPS.check(count), read_clip)?;
    let clips = read_key_arrays(cursor, clips, ("tracks", 48), bones.len(), read_key)?;
    let parts = reading.mesh(|| {
        Ok(MeshParts {
            vertices: vertices.read(
                cursor,
                ("vertices", 36),
                |count| reading.vertices.spend(count),
                read_vertex,
            )?,
            faces: faces.read(
                cursor,
                ("faces", 88),
                |count| reading.triangles.spend(count),
                read_face,
            )?,
            materials: materials.read(cursor, ("materials", 112), |_| Ok(()), read_material)?,
            textures: textures.read(cursor, ("textures", 64), |_| Ok(()), read_texture)?,
            vertex_place: Some((Span::bytes(vertices.offset, 36), 36)),
        })
    })?;
    let mesh = parts.and_then(|parts| parts.into_mesh(reading, bones.len()));
    Ok(Content { bones, clips, mesh, ..super::content("DMF 1.5 binary") })
}

pub(super) fn read_bone(cursor: &mut Cursor, index: usize) -> Fallible<BoneDraft> {
    cursor.about(Subject::Bone(index as u32));
    let start = cursor.offset();
    let name = cursor.name("name", NAME_LEN)?;
    let (id, id_span) = (cursor.i16("bone_id")?, cursor.last());
    let (parent, parent_span) = (cursor.i16("parent_id")?, Some(cursor.last()));
    cursor.bytes("padding", 12)?;
    let rest =
        super::rest_from_matrix(cursor.reading(), cursor.floats("matrix")?, index, cursor.last());
    let properties = vec![Property::integer("bone_id", id), Property::integer("parent_id", parent)];
    let bone = BoneDraft {
        properties,
        parent_span,
        ..BoneDraft::new(name, index, super::parent_of(parent.into()), rest, cursor.since(start))
    };
    super::check_id(cursor.reading(), &bone, id.into(), id_span);
    Ok(bone)
}

fn read_clip(cursor: &mut Cursor, _: usize) -> Fallible<(ClipDraft, Section)> {
    let start = cursor.offset();
    let name = cursor.name("name", NAME_LEN)?;
    cursor.i16("anim_id")?;
    let frames_per_sec = Some(cursor.u16("fps")?.into());
    let keys = Section {
        offset: cursor.usize("track_offset")?,
        count: cursor.usize("track_count")?,
        span: cursor.last(),
    };
    let duration_secs = Some(cursor.f32("duration")?);
    Ok((
        ClipDraft {
            name,
            frames_per_sec,
            duration_secs,
            span: Some(cursor.since(start)),
            ..ClipDraft::default()
        },
        keys,
    ))
}

#[inline(always)]
fn read_key(cursor: &mut Cursor, clip: u32) -> Fallible<Key> {
    let bone = cursor.i16("bone_id")?;
    let flags = cursor.i16("prs_flags")?;
    let time_secs = cursor.f32("time")?;
    cursor.about(Subject::Key { clip, track: bone as u32, time_secs });
    Ok(Key {
        bone: bone.into(),
        time_secs,
        position: Some(cursor.vec3("pos")?).filter(|_| flags & 1 != 0),
        rotation: Some(cursor.quat("rot")?).filter(|_| flags & 2 != 0),
        scale: Some(cursor.vec3("scl")?).filter(|_| flags & 4 != 0),
    })
}

fn read_vertex(cursor: &mut Cursor, _: usize) -> Fallible<Vertex> {
    let position = cursor.vec3("pos")?;
    let bones =
        cursor.array("skin_index", FieldKind::I16)?.map(|bytes| i16::from_le_bytes(bytes).into());
    Ok(mesh::vertex(position, bones, cursor.floats("skin_weight")?))
}

fn read_face(cursor: &mut Cursor, _: usize) -> Fallible<Face> {
    let material =
        Some(cursor.u16("mat_id")?).filter(|&id| id != u16::MAX).map_or(usize::MAX, usize::from);
    cursor.u16("padding")?;
    let vertices: [u32; 3] = cursor.array("indices", FieldKind::U32)?.map(u32::from_le_bytes);
    let colors: [[u8; 4]; 3] = cursor.array("colors", FieldKind::U8)?;
    let (normals, uvs) = (cursor.floats::<9>("normals")?, cursor.floats::<6>("uvs")?);
    let corner = |n: usize| Corner {
        normal: Vec3::from_slice(&normals[n * 3..]),
        uv: Vec2::from_slice(&uvs[n * 2..]),
        color: colors[n],
        ..Corner::plain(vertices[n])
    };
    Ok(Face { material, corners: std::array::from_fn(corner) })
}

fn read_material(cursor: &mut Cursor, _: usize) -> Fallible<MaterialSlot> {
    let name = cursor.name("name", NAME_LEN)?;
    cursor.i16("mat_id")?;
    let texture = usize::try_from(cursor.i16("tex_id")?).ok();
    let blends_specially = cursor.u16("use_blending")? != 0;
    for name in ["blend_equation", "blend_src", "blend_dst", "skinning"] {
        cursor.u16(name)?;
    }
    let shader = cursor.u16("shader_type")?;
    let unused_settings = mesh::unused_settings(shader == 2, blends_specially);
    let side = Side::numbered(cursor.reading(), cursor.u16("face_side")?.into(), cursor.last());
    cursor.u16("shadow_side")?;
    cursor.u16("ignore_lights")?;
    let shows_colors = cursor.u16("vertex_color")? != 0;
    let blends = cursor.u16("use_alpha")? != 0;
    let is_hidden = cursor.u16("skip_render")? != 0;
    let alpha = mesh::alpha(blends, cursor.f32("alpha_test")?);
    let color = Vec4::from(cursor.floats("diffuse")?);
    let glow = Vec4::from(cursor.floats("emissive")?);
    let emissive = mesh::emissive(shader == 0, glow.truncate(), glow.w);
    cursor.floats::<4>("specular")?;
    Ok(MaterialSlot {
        material: Material {
            name,
            color,
            texture,
            alpha,
            emissive,
            unused_settings,
            ..Material::default()
        },
        shows_colors,
        is_hidden,
        side,
    })
}

fn read_texture(cursor: &mut Cursor, _: usize) -> Fallible<TextureSlot> {
    let start = cursor.offset();
    let name = cursor.name("name", NAME_LEN)?;
    cursor.i16("tex_id")?;
    let flip_y = cursor.u16("flip_y")? != 0;
    let (offset, len) = (cursor.usize("img_offset")?, cursor.usize("img_length")?);
    cursor.u16("img_width")?;
    cursor.u16("img_height")?;
    let wrap = [cursor.u16("wrap_s")?, cursor.u16("wrap_t")?].map(|value| mesh::wrap(value.into()));
    cursor.bytes("padding", 12)?;
    let texture = cursor.reading().texture(
        name,
        wrap,
        cursor.since(start),
        mesh::image_at(cursor, offset, len),
    )?;
    Ok(TextureSlot { texture, flip_y })
}
