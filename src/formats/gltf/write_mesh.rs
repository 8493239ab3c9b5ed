//! Writes a glTF mesh with its materials and textures.

use std::collections::HashMap;

use glam::Vec3;
use image::ImageFormat;
use serde_json::{Value, json};

use super::output::Output;
use crate::formats::export::BakedMesh;
use crate::formats::io::encode_picture;
use crate::rig::Fallible;
use crate::rig::mesh::{Alpha, Corner, Material, Part, Vertex, Wrap};

const VERTEX_DATA: Option<u32> = Some(34962);
const INDEX_DATA: Option<u32> = Some(34963);

/// The mesh's index; `None` if it needs a bone whose number glTF cannot hold.
pub(super) fn write(output: &mut Output, mesh: &BakedMesh) -> Fallible<Option<usize>> {
    if mesh
        .vertices
        .iter()
        .flat_map(|vertex| vertex.bindings)
        .any(|bone| bone > u16::MAX.into() && bone != BakedMesh::STILL)
    {
        return Ok(None);
    }
    for texture in &mesh.source.textures {
        let (bytes, format) = encode_picture(texture, &[ImageFormat::Png, ImageFormat::Jpeg])?;
        let view = output.view(bytes, None);
        let image = output.push(
            "images",
            json!({"name": texture.name, "mimeType": format.to_mime_type(), "bufferView": view}),
        );
        let [wrap_s, wrap_t] = texture.wrap.map(|wrap| match wrap {
            Wrap::Repeat => 10497,
            Wrap::Clamp => 33071,
            Wrap::Mirror => 33648,
        });
        let sampler = output.push("samplers", json!({"wrapS": wrap_s, "wrapT": wrap_t}));
        output.push("textures", json!({"source": image, "sampler": sampler}));
    }
    for material in &mesh.source.materials {
        output.push("materials", material_json(material));
    }
    let primitives: Vec<Value> =
        mesh.source.parts.iter().map(|part| primitive(output, mesh, part)).collect();
    Ok(Some(output.push("meshes", json!({"primitives": primitives}))))
}

fn material_json(material: &Material) -> Value {
    let mut base = json!({"baseColorFactor": material.color.to_array(), "metallicFactor": 0});
    if let Some(texture) = material.texture {
        base["baseColorTexture"] = json!({"index": texture});
    }
    let mut json = json!({"name": material.name, "pbrMetallicRoughness": base, "doubleSided": material.double_sided});
    match material.alpha {
        Alpha::Opaque => {}
        Alpha::Mask(cutoff) => {
            (json["alphaMode"], json["alphaCutoff"]) = ("MASK".into(), cutoff.into())
        }
        Alpha::Blend => json["alphaMode"] = "BLEND".into(),
    }
    json
}

fn primitive(output: &mut Output, mesh: &BakedMesh, part: &Part) -> Value {
    // DMF has three corners for every triangle; those that are alike become one vertex again.
    let (mut corners, mut index_of): (Vec<Corner>, HashMap<_, u32>) = Default::default();
    let index = |&corner: &u32| {
        let corner = mesh.corners[corner as usize];
        let identity = (
            corner.vertex,
            corner.normal.to_array().map(f32::to_bits),
            corner.uv.to_array().map(f32::to_bits),
            corner.color,
        );
        *index_of.entry(identity).or_insert_with(|| {
            corners.push(corner);
            corners.len() as u32 - 1
        })
    };
    let indices: Vec<u32> =
        mesh.triangles[part.triangles.clone()].as_flattened().iter().map(index).collect();
    let vertices: Vec<Vertex> =
        corners.iter().map(|corner| mesh.vertices[corner.vertex as usize]).collect();

    let mut integers = |bytes: Vec<u8>, target, mut accessor: Value| {
        accessor["bufferView"] = output.view(bytes, target).into();
        output.push("accessors", accessor)
    };
    let index_bytes = indices.iter().flat_map(|index| index.to_le_bytes()).collect();
    let indices = integers(
        index_bytes,
        INDEX_DATA,
        json!({"componentType": 5125, "type": "SCALAR", "count": indices.len()}),
    );
    // What stays put hangs on the root that was added for it.
    let joints = vertices
        .iter()
        .flat_map(|vertex| vertex.bindings.into_iter().take(4))
        .flat_map(|bone| u16::try_from(bone).unwrap_or(0).to_le_bytes())
        .collect();
    let mut attributes = json!({"JOINTS_0": integers(joints, VERTEX_DATA, json!({"componentType": 5123, "type": "VEC4", "count": corners.len()}))});
    if corners.iter().any(|corner| corner.color != [255; 4]) {
        let accessor = json!({"componentType": 5121, "normalized": true, "type": "VEC4", "count": corners.len()});
        attributes["COLOR_0"] = integers(
            corners.iter().flat_map(|corner| corner.color).collect(),
            VERTEX_DATA,
            accessor,
        )
        .into();
    }
    attributes["POSITION"] = output
        .floats(
            &vertices.iter().map(|vertex| vertex.position.to_array()).collect::<Vec<_>>(),
            VERTEX_DATA,
        )
        .into();
    attributes["WEIGHTS_0"] = output
        .floats(
            &vertices
                .iter()
                .map(|vertex| std::array::from_fn::<_, 4, _>(|slot| vertex.weights[slot]))
                .collect::<Vec<_>>(),
            VERTEX_DATA,
        )
        .into();
    if corners.iter().all(|corner| corner.normal != Vec3::ZERO) {
        attributes["NORMAL"] = output
            .floats(
                &corners.iter().map(|corner| corner.normal.to_array()).collect::<Vec<_>>(),
                VERTEX_DATA,
            )
            .into();
    }
    if mesh.source.materials[part.material].texture.is_some()
        || corners.iter().any(|corner| corner.uv != glam::Vec2::ZERO)
    {
        attributes["TEXCOORD_0"] = output
            .floats(
                &corners.iter().map(|corner| corner.uv.to_array()).collect::<Vec<_>>(),
                VERTEX_DATA,
            )
            .into();
    }
    json!({"attributes": attributes, "indices": indices, "material": part.material})
}
