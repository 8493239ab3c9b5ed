//! The meshes of the shown scene's nodes, skinned or rigid, gathered into one.

use std::collections::HashSet;
use std::ops::Range;

use super::accessor::Accessor;
use super::buffers::Buffers;
use super::members::{List, affine};
use super::morphs::Morphs;
use super::nodes::Nodes;
use super::primitive::{Owner, PrimitiveReader};
use super::scenes::ShownScene;
use crate::formats::io::{Json, Object};
use crate::formats::{Reading, Subject};
use crate::rig::draft::BoneDraft;
use crate::rig::mesh::{Binding, BindingKind};
use crate::rig::{Code, Fallible, Finding, Mesh};

const MESH_LEFT_OUT: &str = "a mesh is left out";

/// What has been read of the file before its meshes are.
pub(super) struct Parts<'p, 'a> {
    pub nodes: &'p Nodes<'a>,
    pub skins: &'p List<'a>,
    /// The nodes of each skin's joints.
    pub joints: &'p [Vec<Option<usize>>],
    pub scene: &'p ShownScene,
    pub morphs: Morphs,
}

/// Also gives `bones` their inverse bind matrices.
pub(super) fn read<'a>(
    buffers: &'a Buffers<'a>,
    root: &Object<'a>,
    mut parts: Parts<'_, 'a>,
    bones: &mut [BoneDraft],
) -> Fallible<Mesh> {
    let reading = buffers.reading;
    let mut mesh = Mesh { morphs: std::mem::take(&mut parts.morphs.all), ..Mesh::default() };
    let mut skins = Vec::new();
    for (skin, joints) in parts.skins.items.iter().zip(parts.joints) {
        let bindings = read_skin(buffers, *skin, joints, &mut mesh);
        skins.push(reading.or_skip(
            Code::MeshSkipped,
            "the meshes of a skin are left out",
            bindings,
        )?);
    }
    for binding in &mesh.bindings {
        if let Ok(at) = bones.binary_search_by_key(&binding.bone, |bone| Some(bone.file_index)) {
            bones[at].inverse_bind.get_or_insert_with(|| binding.bone_from_mesh.into());
        }
    }

    let meshes = List::new(reading, root, "meshes")?;
    let mut reader = PrimitiveReader::new(buffers, root, mesh)?;
    let placed = placed_nodes(reading, parts.nodes, parts.scene)?;
    report_stray_meshes(reading, parts.nodes, parts.scene, &placed);
    for Placed { node, anchor } in placed {
        let Some(reference) = parts.nodes.nodes[node].mesh else { continue };
        let joints = match parts.nodes.nodes[node].skin.map(|skin| skins.get(skin)) {
            None => None,
            Some(Some(Some(joints))) => Some(joints.clone()),
            // The skin is broken, which has been reported.
            Some(Some(None)) => continue,
            Some(None) => {
                let message =
                    format!("node {node} uses a skin that does not exist; its mesh is rigid");
                let span = parts.nodes.list.items[node].span();
                reading.report(Finding::new(Code::IndexOutOfRange, message).at(span));
                None
            }
        };
        let rigid = reader.mesh.bindings.len() as u32;
        reader.mesh.bindings.push(anchor);
        let owner = Owner { joints, rigid, morphs: parts.morphs.of_node(node) };

        let primitives =
            meshes.get(reading, &reference).and_then(|(_, mesh)| mesh.items("primitives"));
        let Some(primitives) = reading.or_skip(Code::MeshSkipped, MESH_LEFT_OUT, primitives)?
        else {
            continue;
        };
        for primitive in primitives {
            let added = primitive.object().and_then(|primitive| reader.read(&primitive, &owner));
            reading.or_skip(Code::MeshSkipped, MESH_LEFT_OUT, added)?;
        }
    }
    Ok(reader.mesh)
}

/// Adds a binding for each joint, and gives their indices.
fn read_skin<'a>(
    buffers: &'a Buffers<'a>,
    skin: Json,
    joints: &[Option<usize>],
    mesh: &mut Mesh,
) -> Fallible<Range<u32>> {
    let matrices = skin.object()?.maybe("inverseBindMatrices", |reference| {
        Accessor::open(buffers, reference)?.read::<f32, 16>(Subject::None)
    })?;
    let report =
        |code, message: String| buffers.reading.report(Finding::new(code, message).at(skin.span()));
    if let Some(matrices) = matrices.as_ref().filter(|matrices| matrices.len() < joints.len()) {
        let message = format!(
            "a skin has {} joints but inverse bind matrices for only {}; the others get the identity",
            joints.len(),
            matrices.len()
        );
        report(Code::IndexOutOfRange, message);
    }

    buffers.reading.claim(joints.len() * size_of::<Binding>())?;
    let first = mesh.bindings.len() as u32;
    for (nth, joint) in joints.iter().enumerate() {
        // No bone has this index, so weights on a joint without a node are dropped.
        let mut binding = Binding::new(Some(joint.unwrap_or(usize::MAX)), BindingKind::BindPose);
        if let Some(columns) = matrices.as_ref().and_then(|matrices| matrices.get(nth)) {
            binding.bone_from_mesh =
                affine(buffers.reading, columns, "an inverse bind matrix", skin.span());
        }
        if !binding.bone_from_mesh.is_finite() {
            report(
                Code::NotFinite,
                format!("inverse bind matrix {nth} has NaN or infinity; the rest pose is used"),
            );
            binding = Binding::new(binding.bone, BindingKind::RestPose);
        }
        mesh.bindings.push(binding);
    }
    Ok(first..mesh.bindings.len() as u32)
}

/// A node, and how it hangs on the nearest bone at or above it.
struct Placed {
    node: usize,
    anchor: Binding,
}

/// The scene's nodes that have a mesh.
fn placed_nodes(reading: &Reading, nodes: &Nodes, scene: &ShownScene) -> Fallible<Vec<Placed>> {
    // Until a node has its turn, its anchor is that of its parent.
    let mut waiting: Vec<Placed> =
        scene.roots.iter().rev().map(|&node| Placed { node, anchor: Binding::STILL }).collect();
    let mut found = Vec::new();
    while let Some(Placed { node, mut anchor }) = waiting.pop() {
        if nodes.nodes[node].is_bone {
            anchor = Binding::new(Some(node), BindingKind::Rigid);
        } else {
            anchor.bone_from_mesh *= nodes.parent_from_node(reading, node)?;
        }
        waiting.extend(nodes.nodes[node].children.iter().map(|&node| Placed { node, anchor }));
        if nodes.nodes[node].mesh.is_some() {
            found.push(Placed { node, anchor });
        }
    }
    Ok(found)
}

/// No viewer draws a node that is in no scene, which may be why its author has come to look.
fn report_stray_meshes(reading: &Reading, nodes: &Nodes, scene: &ShownScene, placed: &[Placed]) {
    let drawn: HashSet<usize> = placed.iter().map(|placed| placed.node).collect();
    for (index, node) in nodes.nodes.iter().enumerate() {
        if node.mesh.is_some() && scene.shows(index) && !drawn.contains(&index) {
            let message = format!("node {index} is in no scene, so its mesh is not shown");
            reading
                .report(Finding::new(Code::NotShown, message).at(nodes.list.items[index].span()));
        }
    }
}
