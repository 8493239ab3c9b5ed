//! DMF 2.0 ("Dash Model eXchange"), binary.

use glam::{Quat, Vec3};

use super::keys::{Key, read_key_arrays};
use super::mesh::{self, Face, MaterialSlot, MeshParts, Side, TextureSlot};
use super::{NAME_LEN, Section};
use crate::formats::io::{Cursor, Scoped};
use crate::formats::{Content, FieldKind, Reading, Subject};
use crate::rig::draft::{BoneDraft, ClipDraft, Rest};
use crate::rig::mesh::{Corner, Material, Vertex};
use crate::rig::{Code, Fallible, Property, Span, Transform, limits};

pub(super) const BONE_LEN: usize = 80;

pub(in crate::formats) fn sniff(reading: &Reading) -> bool {
    reading.bytes.starts_with(b"DMX") && reading.word_at(4).is_none_or(|version| version < 256)
}

pub(in crate::formats) fn read(reading: &Reading) -> Fallible<Content> {
    if !sniff(reading) {
        return Err(reading.not_a("a DMF 2.0 file, which starts with \"DMX\" or is JSON"));
    }
    let cursor = &mut reading.cursor();
    cursor.tag("magic")?;
    let version = cursor.u32("versionMajor")?;
    if version != 2 {
        return Err(
            cursor.fault(Code::Unsupported, format!("expected DMX version 2, found {version}"))
        );
    }
    cursor.u32("versionMinor")?;
    cursor.u32("isSkinned")?;
    let mut faces_len = 0;
    let rows = cursor.list("sections", 6, |cursor, _| {
        let label = cursor.name("label", 4)?;
        let section = Section {
            count: cursor.usize("count")?,
            span: cursor.last(),
            offset: cursor.usize("offset")?,
        };
        let len = cursor.usize("length")?;
        if label.eq_ignore_ascii_case("FACE") {
            faces_len = len;
        }
        Fallible::Ok((label, section))
    })?;
    let [textures, materials, vertices, faces, bones, clips] =
        super::sort_sections(&rows, ["TEX", "MAT", "VERT", "FACE", "SKEL", "ANIM"]);

    let bones =
        bones.read(cursor, ("bones", BONE_LEN), |count| limits::BONES.check(count), read_bone)?;
    super::check_bones(reading, &bones);
    let clips =
        clips.read(cursor, ("animations", 48), |count| limits::CLIPS.check(count), read_clip)?;
    let clips = read_key_arrays(cursor, clips, ("keyframes", 32), bones.len(), read_key)?;
    let parts = reading.mesh(|| {
        let face_len = face_len(reading, faces, faces_len);
        Ok(MeshParts {
            vertices: vertices.read(
                cursor,
                ("vertices", 48),
                |count| reading.vertices.spend(count),
                read_vertex,
            )?,
            faces: faces.read(
                cursor,
                ("faces", face_len),
                |count| reading.triangles.spend(count),
                |cursor, _| read_face(cursor, face_len),
            )?,
            materials: materials.read(cursor, ("materials", 144), |_| Ok(()), read_material)?,
            textures: textures.read(cursor, ("textures", 64), |_| Ok(()), read_texture)?,
            vertex_place: Some((Span::bytes(vertices.offset, 48), 48)),
        })
    })?;
    let mesh = parts.and_then(|parts| parts.into_mesh(reading, bones.len()));
    Ok(Content { bones, clips, mesh, ..super::content("DMF 2.0 binary") })
}

/// Bone 0 is the root whatever it says.
pub(super) fn parent_of(index: usize, stated: i64) -> Option<usize> {
    super::parent_of(stated).filter(|&parent| index > 0 && parent != u32::MAX as usize)
}

pub(super) fn rest_properties(rest: Transform) -> [Property; 3] {
    [
        Property::numbers("position", &rest.translation.to_array()),
        Property::numbers("rotation", &rest.rotation.to_array()),
        Property::numbers("scale", &rest.scale.to_array()),
    ]
}

pub(super) fn read_bone(cursor: &mut Cursor, index: usize) -> Fallible<BoneDraft> {
    cursor.about(Subject::Bone(index as u32));
    let start = cursor.offset();
    let name = cursor.name("name", NAME_LEN)?;
    let (id, id_span) = (cursor.u32("index")?, cursor.last());
    let (parent, parent_span) = (cursor.u32("parentIndex")?, Some(cursor.last()));
    let rest = Transform {
        translation: cursor.vec3("position")?,
        rotation: cursor.quat("rotation")?,
        scale: cursor.vec3("scale")?,
    };
    let ids = [Property::integer("index", id), Property::integer("parentIndex", parent)];
    let properties = ids.into_iter().chain(rest_properties(rest)).collect();
    let bone = BoneDraft {
        properties,
        parent_span,
        ..BoneDraft::new(
            name,
            index,
            parent_of(index, parent.into()),
            Rest::Parts(rest),
            cursor.since(start),
        )
    };
    super::check_id(cursor.reading(), &bone, id.into(), id_span);
    Ok(bone)
}

fn read_clip(cursor: &mut Cursor, _: usize) -> Fallible<(ClipDraft, Section)> {
    let start = cursor.offset();
    let name = cursor.name("name", NAME_LEN)?;
    cursor.u32("index")?;
    let duration_secs = Some(cursor.f32("duration")?);
    let keys = Section {
        offset: cursor.usize("offset")?,
        count: cursor.usize("count")?,
        span: cursor.last(),
    };
    Ok((
        ClipDraft { name, duration_secs, span: Some(cursor.since(start)), ..ClipDraft::default() },
        keys,
    ))
}

/// `kind` is 1 for a position, 2 for a rotation and 3 for a scale. It is not a bit mask.
#[inline(always)]
pub(super) fn key(bone: i64, kind: i64, time_secs: f32, value: [f32; 4]) -> Key {
    let vector = Vec3::from_slice(&value);
    let rotation = (kind == 2).then_some(Quat::from_array(value));
    Key {
        bone,
        time_secs,
        position: (kind == 1).then_some(vector),
        rotation,
        scale: (kind == 3).then_some(vector),
    }
}

#[inline(always)]
fn read_key(cursor: &mut Cursor, clip: u32) -> Fallible<Key> {
    cursor.u32("index")?;
    let (bone, kind, time_secs) =
        (cursor.u32("boneIndex")?, cursor.u32("type")?, cursor.f32("time")?);
    cursor.about(Subject::Key { clip, track: bone, time_secs });
    Ok(key(bone.into(), kind.into(), time_secs, cursor.floats("value")?))
}

fn read_vertex(cursor: &mut Cursor, _: usize) -> Fallible<Vertex> {
    cursor.u32("index")?;
    let position = cursor.vec3("position")?;
    let bones =
        cursor.array("skinIndex", FieldKind::U32)?.map(|bytes| u32::from_le_bytes(bytes).into());
    Ok(mesh::vertex(position, bones, cursor.floats("skinWeight")?))
}

/// The specification allows both 92 and 96.
fn face_len(reading: &Reading, faces: Section, section_len: usize) -> usize {
    let by_length = [92, 96].into_iter().find(|len| faces.count * len == section_len);
    // 92 comes first: in 92-byte records, byte 96 is a material, which may be 1 too.
    let by_second_index = || {
        [92, 96]
            .into_iter()
            .find(|len| faces.count > 1 && reading.word_at(faces.offset + len) == Some(1))
    };
    by_length.or_else(by_second_index).unwrap_or(if faces.count > 1 { 96 } else { 92 })
}

fn read_face(cursor: &mut Cursor, face_len: usize) -> Fallible<Face> {
    cursor.u32("index")?;
    let material = Some(cursor.u32("material")?)
        .filter(|&id| id != u32::MAX)
        .map_or(usize::MAX, |id| id as usize);
    let mut corners = [Corner::plain(0); 3];
    for (nth, corner) in corners.iter_mut().enumerate() {
        *corner = cursor.within("corners", nth, |cursor| {
            let (vertex, [color]) = (cursor.u32("index")?, cursor.array("color", FieldKind::U8)?);
            Fallible::Ok(Corner {
                color,
                normal: cursor.vec3("normal")?,
                uv: cursor.floats("uv")?.into(),
                ..Corner::plain(vertex)
            })
        })?;
    }
    cursor.bytes("padding", face_len - 92)?;
    Ok(Face { material, corners })
}

fn read_material(cursor: &mut Cursor, _: usize) -> Fallible<MaterialSlot> {
    let name = cursor.name("name", NAME_LEN)?;
    cursor.u32("index")?;
    let shader = cursor.name("shader", 12)?.to_ascii_lowercase();
    let is_hidden = cursor.u32("visible")? == 0;
    let (blends, shows_colors) =
        (cursor.u32("transparent")? != 0, cursor.u32("vertexColors")? != 0);
    cursor.u32("flatShading")?;
    let side = Side::numbered(cursor.reading(), cursor.u32("renderSide")?.into(), cursor.last());
    let alpha = mesh::alpha(blends, cursor.f32("alphaTest")?);
    let texture = (cursor.u32("useMap")? != 0).then_some(cursor.usize("mapIndex")?);
    // The first two modes are "none" and "normal".
    let unused_settings = mesh::unused_settings(shader == "phong", cursor.u32("blending")? > 1);
    for name in ["blendingEquation", "blendingSrc", "blendingDst"] {
        cursor.u32(name)?;
    }
    let (color, opacity) = (cursor.vec3("color")?, cursor.f32("opacity")?);
    cursor.vec3("specular")?;
    cursor.f32("shininess")?;
    let emissive = mesh::emissive(
        shader == "basic",
        cursor.vec3("emissive")?,
        cursor.f32("emissiveIntensity")?,
    );
    let color = color.extend(if blends { opacity } else { 1.0 });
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
    cursor.u32("index")?;
    let flip_y = cursor.u32("flipY")? != 0;
    cursor.u32("width")?;
    cursor.u32("height")?;
    let wrap = [cursor.u32("wrapS")?, cursor.u32("wrapT")?].map(|value| mesh::wrap(value.into()));
    let (offset, len) = (cursor.usize("byteOffset")?, cursor.usize("byteLength")?);
    let texture = cursor.reading().texture(
        name,
        wrap,
        cursor.since(start),
        mesh::image_at(cursor, offset, len),
    )?;
    Ok(TextureSlot { texture, flip_y })
}
