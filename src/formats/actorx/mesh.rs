//! The skin of a `.psk`. Its *points* are vertices, and its *wedges* are corners.

use std::collections::HashSet;

use glam::{Vec2, Vec3};

use super::bones::read_name;
use super::chunks::{self, Chunk, Chunks};
use super::materials;
use crate::formats::Content;
use crate::rig::mesh::{Binding, BindingKind, Corner, Influence, MOST_INFLUENCES, Vertex};
use crate::rig::{Code, Fallible, Finding, Mesh, Morph, Severity, Shift, counted};

/// Loose enough for weights that the game kept in eight bits.
const WEIGHT_SLACK: f32 = 0.02;

/// `content` has the bones, and is told of the files that the materials name.
pub(super) fn read(chunks: &Chunks, content: &mut Content) -> Fallible<Mesh> {
    let points = chunks.require(chunks::POINTS)?;
    let reading = points.reading();
    reading.vertices.spend(points.count)?;
    let positions = points.read_all(|cursor, _| cursor.vec3("position"))?;
    // One bone needs no weights, but a file of more that lacks them has lost its end.
    let weights = match content.bones.len() {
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
    if let Some(weights) = weights {
        read_weights(weights, &mut mesh.vertices)?;
    }
    read_faces(chunks, &mut mesh)?;
    if let Some(normals) = chunks.find(chunks::NORMALS).filter(|chunk| chunk.count > 0) {
        let result = read_normals(normals, &mut mesh);
        reading.or_skip(Code::ValueIgnored, "the normals are left out", result)?;
    }
    if let Some(materials) = chunks.find(chunks::MATERIALS) {
        materials::read(materials, &mut mesh, content)?;
    }
    let morphs = read_morphs(chunks, mesh.vertices.len());
    let cost = "the morph targets are left out";
    mesh.morphs = reading.or_skip(Code::ValueIgnored, cost, morphs)?.unwrap_or_default();
    Ok(mesh)
}

fn read_wedges(chunk: &Chunk, point_count: usize) -> Fallible<Vec<Corner>> {
    // The index once had 16 bits, and old exporters leave anything in the other two bytes.
    let index_mask = if point_count <= 1 << 16 { 0xFFFF } else { u32::MAX };
    chunk.read_all(|cursor, _| {
        let point = cursor.u32("point")? & index_mask;
        let uv = Vec2::from_array(cursor.floats("uv")?);
        cursor.u8("material")?;
        Ok(Corner { uv, ..Corner::plain(point) })
    })
}

fn read_faces(chunks: &Chunks, mesh: &mut Mesh) -> Fallible<()> {
    let wide = chunks.find(chunks::WIDE_FACES).filter(|chunk| chunk.count > 0);
    let chunk = wide.map_or_else(|| chunks.require(chunks::FACES), Ok)?;
    chunk.reading().triangles.spend(chunk.count)?;
    chunk.read_all(|cursor, _| {
        let mut wedges = [0; 3];
        // The file's faces wind clockwise.
        for wedge in wedges.iter_mut().rev() {
            *wedge = if wide.is_some() { cursor.u32("wedge")? } else { cursor.u16("wedge")?.into() };
        }
        mesh.push_triangle(wedges, cursor.u8("material")?.into());
        cursor.u8("aux_material")?;
        cursor.u32("smoothing_groups")?;
        Ok(())
    })?;
    Ok(())
}

struct Weight {
    point: usize,
    influence: Influence,
}

/// A point that has no weights stays on the root, as in Unreal.
fn read_weights(chunk: &Chunk, vertices: &mut [Vertex]) -> Fallible<()> {
    let reading = chunk.reading();
    let mut weights = chunk.read_all(|cursor, index| {
        let (weight, point) = (cursor.f32("weight")?, cursor.usize("point")?);
        if point >= vertices.len() {
            let message = format!("weight {index} is for point {point}, which does not exist");
            reading.report(Finding::new(Code::IndexOutOfRange, message).at(cursor.last()));
        }
        Ok(Weight { point, influence: Influence { binding: cursor.u32("bone")?, weight } })
    })?;
    weights.retain(|weight| weight.point < vertices.len() && weight.influence.weight != 0.0);
    weights.sort_by_key(|weight| weight.point);

    let (mut overfull, mut rescaled) = (0, 0);
    let mut influences = Vec::new();
    for of_one_point in weights.chunk_by(|a, b| a.point == b.point) {
        influences.clear();
        influences.extend(of_one_point.iter().map(|weight| weight.influence));
        overfull += usize::from(influences.len() > MOST_INFLUENCES);
        rescaled += usize::from(rescale(&mut influences));
        let vertex = &mut vertices[of_one_point[0].point];
        *vertex = Vertex::weighted(vertex.position, &mut influences);
    }

    let note = |code, message: String| {
        reading.report(Finding::new(code, message).at(chunk.span).with_severity(Severity::Note));
    };
    if overfull > 0 {
        let points = counted(overfull, "point");
        let outcome = "the strongest take all the weight";
        note(Code::InfluencesDropped, format!("more than eight bones move {points}; {outcome}"));
    }
    if rescaled > 0 {
        let points = counted(rescaled, "point");
        note(Code::WeightSum, format!("the weights of {points} are rescaled to sum to 1"));
    }
    Ok(())
}

/// Exporters drop a point's weakest weights or never normalise, and Unreal rescales on import.
/// Says whether that was needed. Weights that are no shares at all are left to be warned of.
fn rescale(influences: &mut [Influence]) -> bool {
    let sum: f32 = influences.iter().map(|influence| influence.weight).sum();
    let are_shares = sum.is_finite() && influences.iter().all(|influence| influence.weight > 0.0);
    let is_needed = are_shares && (sum - 1.0).abs() > WEIGHT_SLACK;
    if is_needed {
        for influence in influences {
            influence.weight /= sum;
        }
    }
    is_needed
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
            cursor.reading().report(Finding::new(Code::IndexOutOfRange, message).at(cursor.last()));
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
