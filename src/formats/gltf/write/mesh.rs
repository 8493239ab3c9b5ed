//! Writes the mesh as glTF primitives, one for each material.

use std::collections::{BTreeMap, HashMap};

use glam::{Vec2, Vec3};
use serde_json::{Value, json};

use super::material::Materials;
use super::output::{INDEX_DATA, Output, VERTEX_DATA, float_bytes, set_bounds};
use crate::formats::export::BakedMesh;
use crate::formats::gltf::accessor::{FLOAT, UNSIGNED_BYTE, UNSIGNED_INT, UNSIGNED_SHORT};
use crate::rig::mesh::{Corner, MOST_INFLUENCES, Vertex};
use crate::rig::{Fallible, Morph, Shift};

/// The nodes that hold the mesh. Every primitive of a glTF mesh must have all of its morph targets,
/// so the parts that no morph changes get a mesh of their own.
#[derive(Default)]
pub(super) struct Nodes {
    /// One for each submesh, if there are several.
    pub plain: Vec<usize>,
    pub morphed: Option<usize>,
}

/// False if a vertex needs a bone whose number glTF cannot hold.
pub(super) fn can_hold(mesh: &BakedMesh) -> bool {
    let mut bones = mesh.vertices.iter().flat_map(|vertex| vertex.bindings);
    bones.all(|bone| bone <= u16::MAX.into() || bone == BakedMesh::STILL)
}

/// Writes a mesh for each bone that holds parts, and gives their indices by bone.
pub(super) fn write_rigid(
    output: &mut Output,
    mesh: &BakedMesh,
) -> Fallible<BTreeMap<usize, usize>> {
    let materials = Materials::write(output, mesh.source)?;
    let mut primitives_by_bone: BTreeMap<usize, Vec<Value>> = BTreeMap::new();
    for part in &mesh.source.parts {
        let mut triangles_by_bone: BTreeMap<usize, Vec<[u32; 3]>> = BTreeMap::new();
        for &triangle in &mesh.triangles[part.triangles.clone()] {
            let vertex = &mesh.vertices[mesh.corners[triangle[0] as usize].vertex as usize];
            triangles_by_bone.entry(node_of(vertex.bindings[0])).or_default().push(triangle);
        }
        for (bone, triangles) in triangles_by_bone {
            let mut json = Primitive::of(mesh, &triangles, part.material).write(output);
            materials.assign(part.material, &mut json);
            primitives_by_bone.entry(bone).or_default().push(json);
        }
    }

    let mut mesh_of_bone = BTreeMap::new();
    for (bone, primitives) in primitives_by_bone {
        mesh_of_bone.insert(bone, output.push("meshes", json!({"primitives": primitives})));
    }
    Ok(mesh_of_bone)
}

/// What stays put hangs on the root that was added for it.
fn node_of(binding: u32) -> usize {
    if binding == BakedMesh::STILL { 0 } else { binding as usize }
}

pub(super) fn write_skinned(output: &mut Output, mesh: &BakedMesh) -> Fallible<Nodes> {
    let materials = Materials::write(output, mesh.source)?;

    let mut is_shifted = vec![false; mesh.vertices.len()];
    for shift in mesh.morphs.iter().flat_map(|morph| &morph.shifts) {
        is_shifted[shift.vertex as usize] = true;
    }
    let mut plain_by_submesh: BTreeMap<Option<usize>, Vec<Value>> = BTreeMap::new();
    let mut morphed = Vec::new();
    for part in &mesh.source.parts {
        let primitive = Primitive::of(mesh, &mesh.triangles[part.triangles.clone()], part.material);
        let mut json = primitive.write(output);
        primitive.write_weights(output, &mut json["attributes"]);
        materials.assign(part.material, &mut json);
        if primitive.corners.iter().any(|corner| is_shifted[corner.vertex as usize]) {
            json["targets"] = primitive.write_targets(output, &mesh.morphs);
            morphed.push(json);
        } else {
            let submesh = mesh.source.submesh_of(part).filter(|_| mesh.source.submeshes.len() > 1);
            plain_by_submesh.entry(submesh).or_default().push(json);
        }
    }

    let mut add_node = |name: &str, mesh: Value| {
        let mesh = output.push("meshes", mesh);
        output.push("nodes", json!({"name": name, "mesh": mesh, "skin": 0}))
    };
    let mut nodes = Nodes::default();
    for (submesh, primitives) in plain_by_submesh {
        let name = submesh.map_or("mesh", |submesh| &mesh.source.submeshes[submesh].name);
        nodes.plain.push(add_node(name, json!({"primitives": primitives})));
    }
    if !morphed.is_empty() {
        let weights: Vec<f32> = mesh.morphs.iter().map(|morph| morph.default_weight).collect();
        let names: Vec<&str> = mesh.morphs.iter().map(|morph| morph.name.as_str()).collect();
        let json =
            json!({"primitives": morphed, "weights": weights, "extras": {"targetNames": names}});
        nodes.morphed = Some(add_node("morphed mesh", json));
    }
    Ok(nodes)
}

/// One part of the mesh, with a glTF vertex for each distinct corner.
struct Primitive<'a> {
    mesh: &'a BakedMesh<'a>,
    material: usize,
    corners: Vec<Corner>,
    indices: Vec<u32>,
}

impl<'a> Primitive<'a> {
    /// DMF has three corners for every triangle; those that are alike become one vertex again.
    fn of(mesh: &'a BakedMesh<'a>, triangles: &[[u32; 3]], material: usize) -> Self {
        let (mut corners, mut indices) = (Vec::new(), Vec::new());
        let mut index_of = HashMap::new();
        for &corner in triangles.as_flattened() {
            let corner = mesh.corners[corner as usize];
            let uv_bits = [corner.uv, corner.emissive_uv].map(|uv| uv.to_array().map(f32::to_bits));
            let identity =
                (corner.vertex, corner.normal.to_array().map(f32::to_bits), uv_bits, corner.color);
            indices.push(*index_of.entry(identity).or_insert_with(|| {
                corners.push(corner);
                corners.len() as u32 - 1
            }));
        }
        Self { mesh, material, corners, indices }
    }

    fn vertices(&self) -> impl Iterator<Item = &Vertex> {
        self.corners.iter().map(|corner| &self.mesh.vertices[corner.vertex as usize])
    }

    fn has_normals(&self) -> bool {
        self.corners.iter().all(|corner| corner.normal != Vec3::ZERO)
    }

    fn write(&self, output: &mut Output) -> Value {
        let accessor =
            json!({"componentType": UNSIGNED_INT, "type": "SCALAR", "count": self.indices.len()});
        let bytes = self.indices.iter().flat_map(|index| index.to_le_bytes());
        let indices = output.accessor(accessor, bytes, INDEX_DATA);

        let positions: Vec<_> = self.vertices().map(|vertex| vertex.position.to_array()).collect();
        let mut attributes = json!({"POSITION": output.floats(&positions, VERTEX_DATA)});
        self.write_looks(output, &mut attributes);
        json!({"attributes": attributes, "indices": indices})
    }

    /// Influences come in sets of four, the strongest first, and as many sets as are needed.
    fn write_weights(&self, output: &mut Output, attributes: &mut Value) {
        for set in 0..MOST_INFLUENCES / 4 {
            if self.vertices().all(|vertex| vertex.weights[4 * set] == 0.0) {
                break;
            }
            let bones = self.vertices().flat_map(|vertex| vertex.bindings.as_chunks::<4>().0[set]);
            let bytes = bones.flat_map(|bone| (node_of(bone) as u16).to_le_bytes());
            let accessor = json!({"componentType": UNSIGNED_SHORT, "type": "VEC4", "count": self.corners.len()});
            attributes[format!("JOINTS_{set}")] =
                output.accessor(accessor, bytes, VERTEX_DATA).into();

            let weights: Vec<[f32; 4]> =
                self.vertices().map(|vertex| vertex.weights.as_chunks().0[set]).collect();
            attributes[format!("WEIGHTS_{set}")] = output.floats(&weights, VERTEX_DATA).into();
        }
    }

    /// Normals, texture coordinates and colours, where the corners have them.
    fn write_looks(&self, output: &mut Output, attributes: &mut Value) {
        let (material, corners) = (&self.mesh.source.materials[self.material], &self.corners);
        if self.has_normals() {
            let normals: Vec<_> = corners.iter().map(|corner| corner.normal.to_array()).collect();
            attributes["NORMAL"] = output.floats(&normals, VERTEX_DATA).into();
        }
        let is_textured = material.texture.or(material.emissive_texture).is_some();
        if is_textured || corners.iter().any(|corner| corner.uv != Vec2::ZERO) {
            let uvs: Vec<_> = corners.iter().map(|corner| corner.uv.to_array()).collect();
            attributes["TEXCOORD_0"] = output.floats(&uvs, VERTEX_DATA).into();
        }
        if material.emissive_texture.is_some() {
            let uvs: Vec<_> = corners.iter().map(|corner| corner.emissive_uv.to_array()).collect();
            attributes["TEXCOORD_1"] = output.floats(&uvs, VERTEX_DATA).into();
        }
        if corners.iter().any(|corner| corner.color != [255; 4]) {
            let accessor = json!({
                "componentType": UNSIGNED_BYTE,
                "normalized": true,
                "type": "VEC4",
                "count": corners.len(),
            });
            let bytes = corners.iter().flat_map(|corner| corner.color);
            attributes["COLOR_0"] = output.accessor(accessor, bytes, VERTEX_DATA).into();
        }
    }

    fn write_targets(&self, output: &mut Output, morphs: &[Morph]) -> Value {
        let mut corners_of_vertex: HashMap<u32, Vec<u32>> = HashMap::new();
        for (corner, index) in self.corners.iter().zip(0..) {
            corners_of_vertex.entry(corner.vertex).or_default().push(index);
        }
        let has_normals = self.has_normals();

        let mut targets = Vec::new();
        for morph in morphs {
            let mut shifts: Vec<(u32, &Shift)> = Vec::new();
            for shift in &morph.shifts {
                let corners = corners_of_vertex.get(&shift.vertex).map_or(&[][..], Vec::as_slice);
                shifts.extend(corners.iter().map(|&corner| (corner, shift)));
            }
            shifts.sort_by_key(|&(corner, _)| corner);
            shifts.dedup_by_key(|&mut (corner, _)| corner);

            let mut target =
                json!({"POSITION": self.write_sparse(output, &shifts, |shift| shift.position)});
            if has_normals {
                target["NORMAL"] = self.write_sparse(output, &shifts, |shift| shift.normal).into();
            }
            targets.push(target);
        }
        targets.into()
    }

    /// An accessor that is zero except at the corners of `shifts`, which are in order.
    fn write_sparse(
        &self,
        output: &mut Output,
        shifts: &[(u32, &Shift)],
        part: fn(&Shift) -> Vec3,
    ) -> usize {
        let mut accessor =
            json!({"componentType": FLOAT, "type": "VEC3", "count": self.corners.len()});
        let mut values: Vec<[f32; 3]> =
            shifts.iter().map(|(_, shift)| part(shift).to_array()).collect();
        if !shifts.is_empty() {
            let indices =
                output.view(shifts.iter().flat_map(|(corner, _)| corner.to_le_bytes()), None);
            accessor["sparse"] = json!({
                "count": shifts.len(),
                "indices": {"bufferView": indices, "componentType": UNSIGNED_INT},
                "values": {"bufferView": output.view(float_bytes(&values), None)},
            });
        }
        // The corners that are not shifted count for the bounds too.
        if shifts.len() < self.corners.len() {
            values.push([0.0; 3]);
        }
        set_bounds(&mut accessor, &values);
        output.push("accessors", accessor)
    }
}
