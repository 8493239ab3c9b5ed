//! The mesh of a DMF JSON document.

use glam::{Vec2, Vec3, Vec4};

use super::Version;
use super::json_values::{choice, members};
use super::mesh::{self, Face, MaterialSlot, MeshParts, Side, TextureSlot};
use crate::formats::Reading;
use crate::formats::io::{Json, Object, decode_data_uri};
use crate::rig::Fallible;
use crate::rig::mesh::{Corner, Material, Vertex, Wrap};

/// What the two versions call the things that they share.
struct Names {
    textures: &'static str,
    materials: &'static str,
    vertices: &'static str,
    faces: &'static str,
    image: &'static str,
    flip_y: &'static str,
    wrap: [&'static str; 2],
    texture: &'static str,
    side: &'static str,
    blends: &'static str,
    cutoff: &'static str,
    shows_colors: &'static str,
    bones: &'static str,
    weights: &'static str,
}

const OLD: Names = Names {
    textures: "textures",
    materials: "materials",
    vertices: "vertices",
    faces: "faces",
    image: "img",
    flip_y: "flip_y",
    wrap: ["wrap_s", "wrap_t"],
    texture: "texture",
    side: "face_side",
    blends: "use_alpha",
    cutoff: "alpha_test",
    shows_colors: "vertex_color",
    bones: "skin_index",
    weights: "skin_weight",
};

const NEW: Names = Names {
    textures: "texture",
    materials: "material",
    vertices: "vertex",
    faces: "face",
    image: "data",
    flip_y: "flipY",
    wrap: ["wrapS", "wrapT"],
    texture: "map",
    side: "renderSide",
    blends: "transparent",
    cutoff: "alphaTest",
    shows_colors: "vertexColors",
    bones: "skinIndex",
    weights: "skinWeight",
};

pub(super) fn read(reading: &Reading, document: &Object, version: Version) -> Fallible<MeshParts> {
    fn each<T>(
        document: &Object,
        list: &'static str,
        read: impl Fn(&Object) -> Fallible<T>,
    ) -> Fallible<Vec<T>> {
        document.items(list)?.map(|json| read(&json.object()?)).collect()
    }
    let is_old = version == Version::V15;
    let names = if is_old { &OLD } else { &NEW };
    // The specification misspells this once.
    let vertices = if document.has("verterices") { "verterices" } else { names.vertices };
    Ok(MeshParts {
        vertex_place: document.items(vertices)?.next().map(|first| (first.span(), 0)),
        vertices: each(document, vertices, |vertex| {
            reading.vertices.spend(1)?;
            read_vertex(vertex, names, is_old)
        })?,
        faces: each(document, names.faces, |face| {
            reading.triangles.spend(1)?;
            read_face(face, is_old)
        })?,
        materials: each(document, names.materials, |material| {
            reading.claim(256)?;
            read_material(reading, material, names, is_old)
        })?,
        textures: each(document, names.textures, |texture| {
            reading.claim(256)?;
            read_texture(reading, texture, names)
        })?,
    })
}

fn read_vertex(vertex: &Object, names: &Names, is_old: bool) -> Fallible<Vertex> {
    let up_to_four = |name| -> Fallible<[f32; 4]> {
        let numbers: Vec<f32> = vertex.optional(name, number_list)?.unwrap_or_default();
        Ok(std::array::from_fn(|at| numbers.get(at).copied().unwrap_or(0.0)))
    };
    let position = if is_old { vertex.need("pos")?.numbers()? } else { members(vertex, [0.0; 3])? };
    Ok(mesh::vertex(
        position.into(),
        up_to_four(names.bones)?.map(|bone| bone as i64),
        up_to_four(names.weights)?,
    ))
}

fn number_list(json: &Json) -> Fallible<Vec<f32>> {
    json.value("").or_else(|_| json.items()?.map(|item| item.number()).collect())
}

/// `rgb(255, 0, 0)` or `rgba(255, 0, 0, 0.5)`; an array of shares is taken too.
fn color(json: &Json) -> Fallible<Vec4> {
    let numbers: Vec<f32> = if json.is_string() {
        let text = json.string()?;
        let inside = text.split(['(', ')']).nth(1).unwrap_or_default();
        let numbers = inside.split(',').map_while(|number| number.trim().parse::<f32>().ok());
        numbers.zip([255.0, 255.0, 255.0, 1.0]).map(|(number, full)| number / full).collect()
    } else {
        json.value("a colour")?
    };
    match numbers[..] {
        [r, g, b] => Ok(Vec4::new(r, g, b, 1.0)),
        [r, g, b, a] => Ok(Vec4::new(r, g, b, a)),
        _ => Err(json.unexpected("a colour such as \"rgb(255, 0, 0)\"")),
    }
}

fn corner_color(json: &Json) -> Fallible<[u8; 4]> {
    Ok(color(json)?.to_array().map(|value| (value * 255.0).round() as u8))
}

fn read_face(face: &Object, is_old: bool) -> Fallible<Face> {
    let material = face
        .maybe("material", Json::integer)?
        .filter(|&id| id != 0xFFFF)
        .and_then(|id| usize::try_from(id).ok());
    let corners = if is_old { read_old_corners(face)? } else { read_new_corners(face)? };
    Ok(Face { material: material.unwrap_or(usize::MAX), corners })
}

/// Version 1.5 has an array of three for each thing that a corner holds.
fn read_old_corners(face: &Object) -> Fallible<[Corner; 3]> {
    let vertices: [u32; 3] = face.need("indices")?.value("3 vertex indices")?;
    let normals: [[f32; 3]; 3] =
        face.optional("normals", |json| json.value("3 normals"))?.unwrap_or_default();
    let uvs: [[f32; 2]; 3] =
        face.optional("diffuse_uv", |json| json.value("3 pairs of numbers"))?.unwrap_or_default();
    let mut corners: [Corner; 3] = std::array::from_fn(|nth| Corner {
        normal: normals[nth].into(),
        uv: uvs[nth].into(),
        ..Corner::plain(vertices[nth])
    });

    let colors = if face.has("verex_color") { "verex_color" } else { "vertex_color" };
    for (corner, json) in corners.iter_mut().zip(face.items(colors)?) {
        corner.color = corner_color(&json)?;
    }
    Ok(corners)
}

/// Version 2.0 has an object for each corner.
fn read_new_corners(face: &Object) -> Fallible<[Corner; 3]> {
    let read = |name| -> Fallible<Corner> {
        let corner = face.need(name)?.object()?;
        let vertex = corner.need("index")?.value("a vertex index")?;
        Ok(Corner {
            normal: corner.optional("normal", Json::numbers)?.map_or(Vec3::ZERO, Vec3::from_array),
            uv: corner.optional("uv", Json::numbers)?.map_or(Vec2::ZERO, Vec2::from_array),
            color: corner.optional("color", corner_color)?.unwrap_or([255; 4]),
            ..Corner::plain(vertex)
        })
    };
    Ok([read("a")?, read("b")?, read("c")?])
}

fn read_material(
    reading: &Reading,
    material: &Object,
    names: &Names,
    is_old: bool,
) -> Fallible<MaterialSlot> {
    let blends = material.optional(names.blends, Json::flag)?.unwrap_or(false);
    let mut color =
        material.optional(if is_old { "diffuse" } else { "color" }, color)?.unwrap_or(Vec4::ONE);
    if blends && let Some(opacity) = material.optional("opacity", Json::finite_number)? {
        color.w = opacity;
    }
    let shader = material.optional(if is_old { "shader_type" } else { "shader" }, |&json| {
        choice(json, &["basic", "lambert", "phong"])
    })?;
    let read = Material {
        name: material.name()?,
        color,
        texture: material
            .optional(names.texture, Json::integer)?
            .and_then(|index| usize::try_from(index).ok()),
        alpha: mesh::alpha(
            blends,
            material.optional(names.cutoff, Json::finite_number)?.unwrap_or(0.0),
        ),
        emissive: read_emissive(material, shader.unwrap_or(0) == 0)?,
        unused_settings: mesh::unused_settings(shader == Some(2), blends_specially(material)?),
        ..Material::default()
    };
    let shows_colors = material.optional(names.shows_colors, Json::flag)?.unwrap_or(is_old);
    let is_hidden = if is_old {
        material.optional("skip_render", Json::flag)?.unwrap_or(false)
    } else {
        !material.optional("visible", Json::flag)?.unwrap_or(true)
    };
    let side = material.optional(names.side, |&json| {
        let number = choice(json, &["front", "back", "double"])?;
        Ok(Side::numbered(reading, number, json.span()))
    })?;
    Ok(MaterialSlot { material: read, shows_colors, is_hidden, side: side.unwrap_or(Side::Front) })
}

/// Version 1.5 has a flag for it, and 2.0 a mode.
fn blends_specially(material: &Object) -> Fallible<bool> {
    let mode = material.optional("blending", |&json| choice(json, &["none", "normal"]))?;
    let flag = material.optional("use_blending", Json::flag)?;
    Ok(flag == Some(true) || !matches!(mode, None | Some(0 | 1)))
}

/// Version 1.5 has the intensity as the colour's fourth number.
fn read_emissive(material: &Object, is_basic: bool) -> Fallible<Vec3> {
    let name = if material.has("emissiveColor") { "emissiveColor" } else { "emissive" };
    let glow = material.optional(name, color)?.unwrap_or(Vec4::ZERO);
    let intensity = material.optional("emissiveIntensity", Json::finite_number)?;
    Ok(mesh::emissive(is_basic, glow.truncate(), intensity.unwrap_or(glow.w)))
}

fn read_texture(reading: &Reading, texture: &Object, names: &Names) -> Fallible<TextureSlot> {
    let wrap = |name| {
        Fallible::Ok(
            texture
                .maybe(name, |&json| choice(json, &["clamp", "mirror", "repeat"]))?
                .map_or(Wrap::Clamp, mesh::wrap),
        )
    };
    let image = texture.need(names.image).and_then(|json| {
        decode_data_uri(&json.string()?).ok_or_else(|| json.unexpected("a base64 data: URI"))
    });
    Ok(TextureSlot {
        flip_y: texture.maybe(names.flip_y, Json::flag)?.unwrap_or(true),
        texture: reading.texture(
            texture.name()?,
            [wrap(names.wrap[0])?, wrap(names.wrap[1])?],
            texture.json.span(),
            image,
        )?,
    })
}
