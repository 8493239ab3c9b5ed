//! Text `.mod` meshes. Skinning is rigid, and positions are in their bone's own space.

use std::collections::HashMap;

use glam::Vec3;

use super::mesh_records::{Adjunct, Records};
use super::mesh_textures::MeshTextures;
use crate::formats::{Content, Link, Reading, Role};
use crate::rig::mesh::{Binding, BindingKind, Corner, Vertex, linear_from_srgb};
use crate::rig::{Code, Fallible, Finding, Mesh, Span, counted, limits};

const HEADER: [&str; 11] = [
    "verts:",
    "normals:",
    "colors:",
    "tex1s:",
    "tex2s:",
    "tangents:",
    "materials:",
    "adjuncts:",
    "primitives:",
    "matrices:",
    "reskins:",
];

pub(in crate::formats) fn sniff(reading: &Reading) -> bool {
    let is_count =
        |word: &str| word.split(':').next().is_some_and(|key| key.eq_ignore_ascii_case("verts"));
    is_binary(reading)
        || (reading.first_word().starts_with("version")
            && reading.opening().split_whitespace().any(is_count))
}

/// `version: 2.00` and a NUL.
fn is_binary(reading: &Reading) -> bool {
    reading.bytes.starts_with(b"version: 2.")
        && reading.bytes.iter().take(16).any(|&byte| byte == 0)
}

pub(in crate::formats) fn read(reading: &Reading) -> Fallible<Content> {
    if is_binary(reading) {
        let message = "this is a binary Angel mesh (version 2), a variant that is not supported";
        return Err(Finding::new(Code::Unsupported, message).at(Span::bytes(0, 11)).into());
    }
    let tokens = &mut reading.tokens().with_comments(b';');
    tokens.expect("version:")?;
    let version = tokens.word("version")?;

    let mut bone_count = 0;
    while let Some(key) = HEADER.into_iter().find(|&key| tokens.eat(key)) {
        let count: usize = tokens.integer(key.trim_end_matches(':'))?;
        if key == "matrices:" {
            limits::BONES.check(count).map_err(|fault| fault.at(tokens.last()))?;
            bone_count = count;
        }
    }

    let mut found = MeshTextures::default();
    let mut mesh = reading.mesh(|| {
        let mut records = Records::read(tokens)?;
        check_complete(&records, bone_count, reading)?;
        report_missing_geometry(&records, reading);
        report_missing_attributes(&records, reading);
        if let Some(span) = records.first_reskin {
            let message =
                "\"reskin\" records are not applied, so each vertex follows only one bone";
            reading.report(Finding::new(Code::NotShown, message).at(span));
        }
        for record in &mut records.materials {
            if let Some((name, span)) = &record.texture {
                record.material.texture = found.find(reading, name, *span)?;
            }
        }
        Ok(build_mesh(records, bone_count))
    })?;
    if let Some(mesh) = &mut mesh {
        mesh.textures = found.textures;
    }

    let paths = vec![format!("{}.shaders", reading.stem)];
    Ok(Content {
        mesh,
        links: vec![Link { paths, role: Role::LikelyMaterials { tree: None }, span: None }],
        attachments: found.paths,
        bone_count: Some(bone_count),
        ..super::content(format!("Angel mesh {version}"))
    })
}

/// An index that no bone or vertex has. Binding the mesh reports it.
const MISSING: u32 = u32::MAX;

/// The file has no end mark, so a cut shows only by what is absent.
fn check_complete(records: &Records, bone_count: usize, reading: &Reading) -> Fallible<()> {
    let needs_mtxv = bone_count > 1 && records.packet_count == 0;
    let expected = if records.triangles.is_empty() {
        "triangles"
    } else if needs_mtxv && records.positions_per_bone.is_empty() {
        "\"mtxv\""
    } else {
        return Ok(());
    };

    let message = format!("expected {expected}, but the file ends too soon");
    Err(Finding::new(Code::CutShort, message).at(end_of_file(reading)).into())
}

fn end_of_file(reading: &Reading) -> Span {
    let end = reading.text().as_str().len();
    reading.text().span(end, end)
}

/// A file that is cut between two records has less geometry than its materials ask for.
fn report_missing_geometry(records: &Records, reading: &Reading) {
    let (found, unit) = match records.packet_count {
        0 => (records.primitive_count, "primitive"),
        count => (count, "packet"),
    };
    let wanted = group_ends(records).last().copied().unwrap_or(0);
    if found < wanted {
        let message = format!(
            "the materials ask for {}, but the file has {found}; part of the mesh is missing",
            counted(wanted, unit)
        );
        reading.report(Finding::new(Code::IndexOutOfRange, message).at(end_of_file(reading)));
    }
}

/// Tells of the first adjunct that points past the end of each pool. An empty pool is no fault.
fn report_missing_attributes(records: &Records, reading: &Reading) {
    let report = |what: &str, pool_len: usize, index_of: fn(&Adjunct) -> i64| {
        let is_past_end = |adjunct: &&Adjunct| index_of(adjunct) >= pool_len as i64;
        if pool_len > 0
            && let Some(adjunct) = records.adjuncts.iter().find(is_past_end)
        {
            let message = format!(
                "a corner uses {what} {}, but the file has only {pool_len}; it gets none",
                index_of(adjunct)
            );
            reading.report(Finding::new(Code::IndexOutOfRange, message).at(adjunct.span));
        }
    };
    report("normal", records.normals.len(), |adjunct| adjunct.normal);
    report("colour", records.colors.len(), |adjunct| adjunct.color);
    report("UV", records.uvs.len(), |adjunct| adjunct.uv);
}

fn build_mesh(records: Records, bone_count: usize) -> Mesh {
    let binding = |bone| Binding::new(Some(bone), BindingKind::Rigid);
    let mut mesh = Mesh {
        bindings: (0..bone_count.max(1)).map(binding).collect(),
        vertex_place: records.first_position.map(|span| (span, 0)),
        ..Mesh::default()
    };
    if records.adjuncts.iter().any(|adjunct| adjunct.bone.is_none()) {
        mesh.vertices = vertices_by_mtxv(&records, bone_count);
    }
    add_corners(&records, &mut mesh);
    add_triangles(&records, &mut mesh);
    mesh.materials = records.materials.into_iter().map(|record| record.material).collect();
    mesh
}

/// A vertex for each position. `mtxv` says how many in a row belong to each bone.
fn vertices_by_mtxv(records: &Records, bone_count: usize) -> Vec<Vertex> {
    let mut vertices = Vec::with_capacity(records.positions.len());
    let mut positions = records.positions.iter().copied();
    for (bone, &count) in records.positions_per_bone.iter().enumerate() {
        for position in positions.by_ref().take(count) {
            vertices.push(Vertex::rigid(position, bone as u32));
        }
    }

    // Positions that are left over hang on no bone, unless there is only one to hang on.
    let leftover_bone = if bone_count <= 1 { 0 } else { MISSING };
    vertices.extend(positions.map(|position| Vertex::rigid(position, leftover_bone)));
    vertices
}

/// Adds a corner for each adjunct. In packets, each pair of position and bone is a new vertex.
fn add_corners(records: &Records, mesh: &mut Mesh) {
    let mut packet_vertices = HashMap::new();
    for adjunct in &records.adjuncts {
        let vertex = match (pick(&records.positions, adjunct.position), adjunct.bone) {
            (None, _) => MISSING,
            (Some(_), None) => adjunct.position as u32,
            (Some(position), Some(bone)) => {
                *packet_vertices.entry((adjunct.position, bone)).or_insert_with(|| {
                    mesh.vertices.push(Vertex::rigid(position, bone));
                    mesh.vertices.len() as u32 - 1
                })
            }
        };
        mesh.corners.push(Corner {
            normal: pick(&records.normals, adjunct.normal).unwrap_or_default(),
            uv: pick(&records.uvs, adjunct.uv).unwrap_or_default(),
            color: color_of(adjunct, records),
            ..Corner::plain(vertex)
        });
    }
}

fn color_of(adjunct: &Adjunct, records: &Records) -> [u8; 4] {
    // With fewer than two colours, the game ignores them.
    let stated = pick(&records.colors, adjunct.color).filter(|_| records.colors.len() > 1);
    let [red, green, blue, alpha] = stated.unwrap_or([1.0; 4]);
    let linear = linear_from_srgb(Vec3::new(red, green, blue)).extend(alpha);
    linear.to_array().map(|value| (value * 255.0).round() as u8)
}

/// Each material takes the next few packets or, in a mesh without packets, the next few primitives.
/// This gives the number after each material's last.
fn group_ends(records: &Records) -> Vec<usize> {
    let has_packets = records.packet_count > 0;
    let mut group_ends = Vec::new();
    let mut end = 0_usize;
    for material in &records.materials {
        let count = if has_packets { material.packet_count } else { material.primitive_count };
        end = end.saturating_add(count);
        group_ends.push(end);
    }
    group_ends
}

fn add_triangles(records: &Records, mesh: &mut Mesh) {
    let group_ends = group_ends(records);
    for triangle in &records.triangles {
        let material = group_ends.partition_point(|&end| end <= triangle.group);
        mesh.push_triangle(triangle.adjuncts, material);
    }
}

fn pick<T: Copy>(pool: &[T], index: i64) -> Option<T> {
    pool.get(usize::try_from(index).ok()?).copied()
}
