//! The skin of a `.psk`. Its *points* are vertices, and its *wedges* are corners.

use std::collections::HashSet;

use glam::{Vec2, Vec3};

use super::bones::read_name;
use super::chunks::{self, Chunk, Chunks};
use super::{materials, weights};
use crate::formats::Content;
use crate::formats::io::Cursor;
use crate::rig::mesh::{Binding, BindingKind, Corner, Vertex};
use crate::rig::{Code, Fallible, Finding, Mesh, Morph, Shift};

/// Binding the mesh gives such faces a plain material.
const NO_MATERIAL: usize = usize::MAX;

/// `content` has the bones, and is told of the files that the materials name.
pub(super) fn read(chunks: &Chunks, content: &mut Content) -> Fallible<Mesh> {
    let points = chunks.require(chunks::POINTS)?;
    let reading = points.reading();
    reading.vertices.spend(points.count)?;
    let positions = points.read_all(|cursor, _| cursor.vec3("position"))?;
    // One bone needs no weights, but a file of more that lacks them has lost its end.
    let weight_chunk = match content.bones.len() {
        1 => chunks.find(chunks::WEIGHTS),
        _ => Some(chunks.require(chunks::WEIGHTS)?),
    };

    let binding = |bone| Binding::new(Some(bone), BindingKind::RestPose);
    let mut mesh = Mesh {
        vertices: positions.into_iter().map(|position| Vertex::rigid(position, 0)).collect(),
        corners: read_wedges(chunks.require(chunks::WEDGES)?, points.count)?,
        bindings: (0..content.bones.len()).map(binding).collect(),
        vertex_place: Some((points.span_of(0), points.record_len)),
        ..Mesh::default()
    };
    if let Some(chunk) = weight_chunk {
        weights::read(chunk, content.bones.len(), &mut mesh.vertices)?;
    }
    if let Some(chunk) = chunks.find(chunks::MATERIALS) {
        materials::read(chunk, &mut mesh, content)?;
    }
    read_faces(chunks, &mut mesh)?;
    if let Some(normals) = chunks.find(chunks::NORMALS).filter(|chunk| chunk.count > 0) {
        let result = read_normals(normals, &mut mesh);
        reading.or_skip(Code::ValueIgnored, "the normals are left out", result)?;
    }
    let morphs = read_morphs(chunks, mesh.vertices.len());
    let cost = "the morph targets are left out";
    mesh.morphs = reading.or_skip(Code::ValueIgnored, cost, morphs)?.unwrap_or_default();
    Ok(mesh)
}

fn read_wedges(chunk: &Chunk, point_count: usize) -> Fallible<Vec<Corner>> {
    // The index once had 16 bits, and old exporters leave anything in the other two bytes.
    let index_mask = if point_count <= 1 << 16 { 0xFFFF } else { u32::MAX };
    chunk.read_all(|cursor, index| {
        let point = cursor.u32("point")? & index_mask;
        if point as usize >= point_count {
            let message = format!(
                "wedge {index} is at point {point}, which does not exist; its faces are left out"
            );
            report_index(cursor, message);
        }
        let uv = Vec2::from_array(cursor.floats("uv")?);
        cursor.u8("material")?;
        Ok(Corner { uv, ..Corner::plain(point) })
    })
}

fn read_faces(chunks: &Chunks, mesh: &mut Mesh) -> Fallible<()> {
    let wide = chunks.find(chunks::WIDE_FACES).filter(|chunk| chunk.count > 0);
    let chunk = wide.map_or_else(|| chunks.require(chunks::FACES), Ok)?;
    chunk.reading().triangles.spend(chunk.count)?;
    let mut records = chunk.records()?;
    for index in 0..chunk.count {
        records.read(|cursor| read_face(cursor, index, wide.is_some(), mesh))?;
    }
    Ok(())
}

fn read_face(cursor: &mut Cursor, index: usize, is_wide: bool, mesh: &mut Mesh) -> Fallible<()> {
    let (mut wedges, mut is_whole) = ([0; 3], true);
    // The file's faces wind clockwise.
    for wedge in wedges.iter_mut().rev() {
        *wedge = if is_wide { cursor.u32("wedge")? } else { cursor.u16("wedge")?.into() };
        let corner = mesh.corners.get(*wedge as usize);
        is_whole &= corner.is_some_and(|corner| (corner.vertex as usize) < mesh.vertices.len());
        if corner.is_none() {
            let message =
                format!("face {index} uses wedge {wedge}, which does not exist; it is left out");
            report_index(cursor, message);
        }
    }

    let mut material = usize::from(cursor.u8("material")?);
    if material >= mesh.materials.len() && !mesh.materials.is_empty() {
        report_index(
            cursor,
            format!("face {index} uses material {material}, which does not exist"),
        );
        material = NO_MATERIAL;
    }
    cursor.u8("aux_material")?;
    cursor.u32("smoothing_groups")?;
    if is_whole {
        mesh.push_triangle(wedges, material);
    }
    Ok(())
}

/// Reports the field last read.
fn report_index(cursor: &Cursor, message: String) {
    cursor.reading().report(*cursor.fault(Code::IndexOutOfRange, message));
}

fn read_normals(chunk: &Chunk, mesh: &mut Mesh) -> Fallible<()> {
    if chunk.count != mesh.vertices.len() {
        let message = format!("expected {} normals, found {}", mesh.vertices.len(), chunk.count);
        return Err(Finding::new(Code::Malformed, message).at(chunk.span).into());
    }
    let normals = chunk.read_all(|cursor, _| cursor.vec3("normal"))?;
    for corner in &mut mesh.corners {
        corner.normal = normals.get(corner.vertex as usize).copied().unwrap_or(Vec3::ZERO);
    }
    Ok(())
}

/// Each morph says how many of the shifts that follow are its own.
fn read_morphs(chunks: &Chunks, point_count: usize) -> Fallible<Vec<Morph>> {
    let Some(chunk) = chunks.find(chunks::MORPHS).filter(|chunk| chunk.count > 0) else {
        return Ok(Vec::new());
    };
    let shifts = chunks.require(chunks::SHIFTS)?.read_all(|cursor, _| {
        let (position, normal) = (cursor.vec3("position")?, cursor.vec3("normal")?);
        let vertex = cursor.u32("point")?;
        if vertex as usize >= point_count {
            let message = format!("a morph target moves point {vertex}, which does not exist");
            report_index(cursor, message);
        }
        Ok(Shift { vertex, position, normal })
    })?;

    let mut shifts_left = shifts.as_slice();
    let mut names = HashSet::new();
    chunk.read_all(|cursor, index| {
        let mut name = read_name(cursor, "name")?;
        while !names.insert(name.clone()) {
            name = format!("{name} {index}");
        }
        let count = cursor.usize("shift_count")?;
        let shifts = shifts_left.split_off(..count).ok_or_else(|| {
            cursor.fault(Code::Malformed, format!("\"{name}\" has more shifts than the file"))
        })?;
        Ok(Morph { name, default_weight: 0.0, shifts: shifts.to_vec() })
    })
}
