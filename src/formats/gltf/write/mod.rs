//! Writes glTF: the bones as nodes, every clip, and the mesh with one skin, or for a machine none.

mod animation;
mod material;
mod mesh;
mod output;

use std::collections::BTreeMap;

use glam::{Affine3A, Mat4, Quat, Vec3};
use output::{Output, Record};
use serde::Serialize;
use serde_json::{Map, Value, json};

use super::glb;
use crate::formats::export::{
    BakedMesh, BindPose, Capacity, Encoder, Export, ExportBone, ModelFormat, SkinLimits, Writer,
};
use crate::formats::io::encode_data_uri;
use crate::rig::Fallible;
use crate::rig::mesh::MOST_INFLUENCES;

pub(in crate::formats) const BINARY: Writer = Writer {
    id: "glb",
    name: "glTF binary",
    extension: "glb",
    capacity: Capacity::Model,
    encoder: Encoder::Model(ModelFormat {
        weights_every_vertex: true,
        holds_variants: true,
        encode: |export| write(export, true),
    }),
};

pub(in crate::formats) const JSON: Writer = Writer {
    id: "gltf",
    name: "glTF JSON",
    extension: "gltf",
    capacity: Capacity::Model,
    encoder: Encoder::Model(ModelFormat {
        weights_every_vertex: true,
        holds_variants: true,
        encode: |export| write(export, false),
    }),
};

const SKIN: SkinLimits =
    SkinLimits { pose: BindPose::Original, most_influences: MOST_INFLUENCES, has_morphs: true };

fn write(export: &mut Export, binary: bool) -> Fallible<Vec<u8>> {
    export.drop_shear();
    let mut output = Output::default();
    let (mesh_nodes, baked) = if export.is_machine() {
        write_machine(&mut output, export)?;
        (mesh::Nodes::default(), None)
    } else {
        write_figure(&mut output, export)?
    };
    let roots = [0].into_iter().chain(mesh_nodes.plain).chain(mesh_nodes.morphed);
    output.push("scenes", json!({"nodes": Value::from_iter(roots)}));

    let morphed = mesh_nodes.morphed.zip(baked.as_ref());
    let morphed = morphed.map(|(node, baked)| animation::Morphed { node, morphs: &baked.morphs });
    for clip in export.clips(morphed.is_some()) {
        let animation = animation::write(&mut output, &clip, &export.bones[0], morphed)?;
        output.push("animations", animation);
    }
    Ok(finish(output, binary))
}

/// The bones are the joints of one skin, and the mesh has nodes of its own after them.
fn write_figure<'a>(
    output: &mut Output,
    export: &mut Export<'a>,
) -> Fallible<(mesh::Nodes, Option<BakedMesh<'a>>)> {
    write_nodes(output, &export.bones, &BTreeMap::new());
    let (inverse_binds, baked) = export.skin(SKIN);
    write_skin(output, &inverse_binds);

    let mut mesh_nodes = mesh::Nodes::default();
    match &baked {
        Some(baked) if mesh::can_hold(baked) => mesh_nodes = mesh::write_skinned(output, baked)?,
        Some(_) => {
            let why = "glTF can weight vertices only to the first 65,536 bones";
            export.changes.push(format!("the mesh is left out: {why}"));
        }
        None => {}
    }
    Ok((mesh_nodes, baked))
}

/// The bones are plain nodes, and each holds its own part of the mesh.
fn write_machine(output: &mut Output, export: &mut Export) -> Fallible<()> {
    let (_, baked) = export.skin(SkinLimits { pose: BindPose::OfEachBone, ..SKIN });
    let mesh_of_bone = mesh::write_rigid(output, &baked.expect("a machine has a mesh"))?;
    write_nodes(output, &export.bones, &mesh_of_bone);
    Ok(())
}

fn write_nodes(output: &mut Output, bones: &[ExportBone], mesh_of_bone: &BTreeMap<usize, usize>) {
    let mut children = vec![Vec::new(); bones.len()];
    for (index, bone) in bones.iter().enumerate() {
        if let Some(parent) = bone.parent {
            children[parent].push(index);
        }
    }
    for (index, children) in children.into_iter().enumerate() {
        let mut node = node(&bones[index], children);
        if let Some(&mesh) = mesh_of_bone.get(&index) {
            node["mesh"] = mesh.into();
        }
        output.push("nodes", node);
    }
}

fn write_skin(output: &mut Output, inverse_binds: &[Affine3A]) {
    let columns: Vec<[f32; 16]> =
        inverse_binds.iter().map(|&matrix| Mat4::from(matrix).to_cols_array()).collect();
    let skin = json!({
        "joints": Value::from_iter(0..columns.len()),
        "skeleton": 0,
        "inverseBindMatrices": output.floats(&columns, None),
    });
    output.push("skins", skin);
}

fn finish(mut output: Output, binary: bool) -> Vec<u8> {
    let mut buffer = json!({"byteLength": output.buffer.len()});
    if !binary {
        buffer["uri"] = encode_data_uri("application/octet-stream", &output.buffer).into();
    }
    output.push("buffers", buffer);

    let generator = concat!("Bonescope ", env!("CARGO_PKG_VERSION"));
    let root = Root {
        asset: json!({"version": "2.0", "generator": generator}),
        scene: 0,
        lists: &output.lists,
        extensions: output.extensions,
    };
    let text = if binary { serde_json::to_vec(&root) } else { serde_json::to_vec_pretty(&root) };
    let mut text = text.expect("the keys are strings");
    if binary {
        return glb::write(text, &output.buffer);
    }
    text.push(b'\n');
    text
}

#[derive(Serialize)]
struct Root<'a> {
    asset: Value,
    scene: usize,
    #[serde(flatten)]
    lists: &'a BTreeMap<&'static str, Vec<Record>>,
    #[serde(skip_serializing_if = "Map::is_empty")]
    extensions: Map<String, Value>,
}

fn node(bone: &ExportBone, children: Vec<usize>) -> Value {
    let mut node = json!({"name": bone.name});
    if !children.is_empty() {
        node["children"] = children.into();
    }
    if bone.rest.translation != Vec3::ZERO {
        node["translation"] = json!(bone.rest.translation.to_array());
    }
    if bone.rest.rotation != Quat::IDENTITY {
        node["rotation"] = json!(bone.rest.rotation.to_array().map(|value| value.clamp(-1.0, 1.0)));
    }
    if bone.rest.scale != Vec3::ONE {
        node["scale"] = json!(bone.rest.scale.to_array());
    }
    node
}
