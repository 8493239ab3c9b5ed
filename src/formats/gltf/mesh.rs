//! The meshes of the scene's nodes, skinned or rigid, gathered into one.

use std::collections::HashMap;
use std::ops::Range;

use glam::{Affine3A, Mat4, Vec3};

use super::List;
use super::accessor::{Accessor, Number};
use super::buffers::Buffers;
use super::material::{Look, Materials};
use super::nodes::{self, Nodes};
use crate::formats::Subject;
use crate::formats::io::{Json, Object};
use crate::rig::draft::{BoneDraft, Rest};
use crate::rig::mesh::{Binding, BindingKind, Corner, Vertex};
use crate::rig::{Code, Fallible, Finding, Mesh, limits};

/// Also gives `bones` their inverse bind matrices.
pub(super) fn read<'a>(
    buffers: &'a Buffers<'a>,
    root: &Object<'a>,
    nodes: &Nodes<'a>,
    skins: &List<'a>,
    bones: &mut [BoneDraft],
) -> Fallible<Mesh> {
    let reading = buffers.reading;
    let mut mesh = Mesh::default();
    let skin_bindings = skins
        .items
        .iter()
        .map(|skin| read_skin(buffers, &skin.object()?, nodes, &mut mesh))
        .collect::<Fallible<Vec<_>>>()?;
    for binding in &mesh.bindings {
        if let Ok(at) = bones.binary_search_by_key(&binding.bone, |bone| Some(bone.file_index)) {
            bones[at].inverse_bind.get_or_insert_with(|| binding.bone_from_mesh.into());
        }
    }
    let meshes = List::new(reading, root, "meshes")?;
    let mut reader = PrimitiveReader {
        buffers,
        materials: Materials::new(buffers, root)?,
        mesh,
        first_corners: HashMap::new(),
    };
    for (node, anchor) in scene_nodes(buffers, root, nodes)? {
        let Some(reference) = node.get("mesh") else { continue };
        let joints = node.maybe("skin", |skin| Ok(skin_bindings[skins.index(skin)?].clone()))?;
        let rigid = reader.mesh.bindings.len() as u32;
        reader.mesh.bindings.push(anchor);
        for primitive in meshes.get(reading, &reference)?.1.items("primitives")? {
            let result = reader.read(&primitive.object()?, joints.clone(), rigid);
            reading.or_skip(Code::MeshSkipped, "a mesh is left out", result)?;
        }
    }
    Ok(reader.mesh)
}

/// Adds a binding for each joint, and gives their indices.
fn read_skin<'a>(
    buffers: &'a Buffers<'a>,
    skin: &Object,
    nodes: &Nodes,
    mesh: &mut Mesh,
) -> Fallible<Range<u32>> {
    let matrices = skin.maybe("inverseBindMatrices", |reference| {
        Accessor::open(buffers, reference)?.read::<f32, 16>(Subject::None)
    })?;
    let first = mesh.bindings.len() as u32;
    for (nth, joint) in skin.items("joints")?.enumerate() {
        buffers.reading.claim(size_of::<Binding>())?;
        let columns = matrices.as_ref().and_then(|matrices| matrices.get(nth));
        let bone_from_mesh = columns.map_or(Affine3A::IDENTITY, |columns| {
            Affine3A::from_mat4(Mat4::from_cols_array(columns))
        });
        mesh.bindings.push(Binding {
            bone: Some(nodes.list.index(&joint)?),
            bone_from_mesh,
            kind: BindingKind::BindPose,
        });
    }
    let joint_count = mesh.bindings.len() - first as usize;
    if let Some(matrices) = matrices.filter(|matrices| matrices.len() < joint_count) {
        let message = format!(
            "a skin has {joint_count} joints but inverse bind matrices for only {}; the others get the identity",
            matrices.len()
        );
        buffers.reading.report(Finding::new(Code::IndexOutOfRange, message).at(skin.json.span()));
    }
    Ok(first..mesh.bindings.len() as u32)
}

/// The nodes with a mesh in the scene that is shown, each with how it hangs on the nearest bone.
fn scene_nodes<'a>(
    buffers: &Buffers,
    root: &Object<'a>,
    nodes: &Nodes<'a>,
) -> Fallible<Vec<(Object<'a>, Binding)>> {
    let scenes = List::new(buffers.reading, root, "scenes")?;
    let scene = root.maybe("scene", |scene| scenes.index(scene))?.unwrap_or(0);
    let mut roots: Vec<usize> = match scenes.items.get(scene) {
        Some(scene) => scene
            .object()?
            .items("nodes")?
            .map(|node| nodes.list.index(&node))
            .collect::<Fallible<_>>()?,
        None => (0..nodes.parents.len()).collect(),
    };
    // A scene may list only roots, but exporters list their descendants too.
    let mut is_climbed = vec![false; nodes.parents.len()];
    let climb = |start: usize| {
        let chain = std::iter::successors(Some(start), |&node| nodes.parents[node]);
        let top =
            chain.take_while(|&node| !std::mem::replace(&mut is_climbed[node], true)).last()?;
        nodes.parents[top].is_none().then_some(top)
    };
    roots = roots.into_iter().filter_map(climb).collect();
    let mut waiting: Vec<(usize, Binding)> =
        roots.into_iter().rev().map(|node| (node, Binding::STILL)).collect();
    let (mut is_seen, mut found) = (vec![false; nodes.parents.len()], Vec::new());
    while let Some((index, above)) = waiting.pop() {
        if std::mem::replace(&mut is_seen[index], true) {
            continue;
        }
        let node = nodes.list.items[index].object()?;
        let parent_from_node = match nodes::rest(&node)? {
            Rest::Matrix(matrix) => matrix,
            Rest::Parts(parts) => parts.to_affine(),
        };
        let anchor = match nodes.is_bone[index] {
            true => Binding::new(Some(index), BindingKind::Rigid),
            false => Binding { bone_from_mesh: above.bone_from_mesh * parent_from_node, ..above },
        };
        for child in node.items("children")? {
            waiting.push((nodes.list.index(&child)?, anchor));
        }
        if node.has("mesh") {
            found.push((node, anchor));
        }
    }
    Ok(found)
}

struct PrimitiveReader<'a> {
    buffers: &'a Buffers<'a>,
    materials: Materials<'a>,
    mesh: Mesh,
    /// The primitives of a VRM figure all share one set of vertices, which is read once.
    first_corners: HashMap<VertexSource<'a>, u32>,
}

/// The node's own binding, the attributes, and the set and transform of the texture coordinates.
type VertexSource<'a> = (u32, Vec<(&'a str, &'a str)>, usize, [u32; 6]);

impl<'a> PrimitiveReader<'a> {
    /// Adds nothing to the mesh's geometry unless all of the primitive can be read.
    fn read(
        &mut self,
        primitive: &Object<'a>,
        joints: Option<Range<u32>>,
        rigid: u32,
    ) -> Fallible<()> {
        let reading = self.buffers.reading;
        let attributes = primitive.need("attributes")?.object()?;
        let mode = primitive.maybe("mode", Json::integer)?.unwrap_or(4);
        let (Some(positions), 4..=6) = (attributes.get("POSITION"), mode) else { return Ok(()) };
        let positions = Accessor::open(self.buffers, &positions)?;
        if let Some(draco) = super::extension(primitive, &["KHR_draco_mesh_compression"])?
            .filter(|_| !positions.object.has("bufferView"))
        {
            return Err(draco.json.fault(Code::Unsupported, "Draco compression is not supported"));
        }
        let count = positions.count;
        limits::VERTICES.check(count).map_err(|fault| fault.at(positions.object.json.span()))?;
        // With no data, every position is 0 and there is nothing to see.
        if !positions.object.has("bufferView") && !positions.object.has("sparse") {
            return Ok(());
        }
        let look = primitive
            .maybe("material", |material| self.materials.look(material, &mut self.mesh))?
            .unwrap_or(Look::PLAIN);
        let indices =
            match primitive.maybe("indices", |indices| Accessor::open(self.buffers, indices))? {
                Some(indices) => indices.read::<u32, 1>(Subject::None)?.into_flattened(),
                None => (0..count as u32).collect(),
            };
        let triangle_count =
            if mode == 4 { indices.len() / 3 } else { indices.len().saturating_sub(2) };
        reading.triangles.spend(triangle_count)?;

        let uv_transform = look.uv_transform.to_cols_array().map(f32::to_bits);
        let key = (rigid, attributes.members_text(), look.uv_set, uv_transform);
        let first = match self.first_corners.get(&key) {
            Some(&first) => first,
            None => {
                let first = self.add_vertices(&attributes, &positions, look, joints, rigid)?;
                *self.first_corners.entry(key).or_insert(first)
            }
        };
        for nth in 0..triangle_count {
            let picks = match mode {
                4 => [3 * nth, 3 * nth + 1, 3 * nth + 2],
                5 => [nth, nth + 1 + nth % 2, nth + 2 - nth % 2],
                _ => [nth + 1, nth + 2, 0],
            };
            let corner = |pick: usize| {
                if (indices[pick] as usize) < count { first + indices[pick] } else { u32::MAX }
            };
            self.mesh.push_triangle(picks.map(corner), look.material);
        }
        Ok(())
    }

    /// Gives the index of the first corner.
    fn add_vertices(
        &mut self,
        attributes: &Object,
        positions: &Accessor,
        look: Look,
        joints: Option<Range<u32>>,
        rigid: u32,
    ) -> Fallible<u32> {
        let place = positions.object.json.span();
        self.buffers.reading.vertices.spend(positions.count).map_err(|fault| fault.at(place))?;
        let points = positions.read(Subject::None)?.into_iter();
        let mut vertices: Vec<Vertex> =
            points.map(|point| Vertex::rigid(Vec3::from_array(point), rigid)).collect();
        if let Some(joints) = joints {
            self.read_weights(attributes, &mut vertices, joints)?;
        }
        let corners = self.read_corners(attributes, positions.count, look)?;
        let first = self.mesh.corners.len() as u32;
        self.mesh.vertex_place.get_or_insert((place, 0));
        self.mesh.vertices.extend(vertices);
        self.mesh.corners.extend(corners);
        Ok(first)
    }

    fn attribute<T: Number, const N: usize>(
        &self,
        attributes: &Object,
        name: &'static str,
        count: usize,
    ) -> Fallible<Option<Vec<[T; N]>>> {
        attributes.maybe(name, |reference| {
            let accessor = Accessor::open(self.buffers, reference)?;
            if accessor.count != count {
                return Err(reference.fault(
                    Code::Malformed,
                    format!(
                        "expected {count} elements in {name}, one for each position, found {}",
                        accessor.count
                    ),
                ));
            }
            accessor.read(Subject::None)
        })
    }

    /// Of all influences, the four strongest are kept, with the weight of all.
    fn read_weights(
        &self,
        attributes: &Object,
        vertices: &mut [Vertex],
        joints: Range<u32>,
    ) -> Fallible<()> {
        const SETS: [[&str; 2]; 4] = [
            ["JOINTS_0", "WEIGHTS_0"],
            ["JOINTS_1", "WEIGHTS_1"],
            ["JOINTS_2", "WEIGHTS_2"],
            ["JOINTS_3", "WEIGHTS_3"],
        ];
        let mut sets = Vec::new();
        for [joints, weights] in SETS {
            let joints = self.attribute::<u32, 4>(attributes, joints, vertices.len())?;
            sets.extend(joints.zip(self.attribute::<f32, 4>(
                attributes,
                weights,
                vertices.len(),
            )?));
        }
        if sets.is_empty() {
            return Ok(());
        }
        let sum =
            |influences: &[(u32, f32)]| influences.iter().map(|&(_, weight)| weight).sum::<f32>();
        let (mut all, mut cut) = (Vec::new(), 0);
        for (at, vertex) in vertices.iter_mut().enumerate() {
            all.clear();
            all.extend(
                sets.iter().flat_map(|(joints, weights)| joints[at].into_iter().zip(weights[at])),
            );
            let mut gain = 1.0;
            if all.len() > 4 {
                all.sort_by(|a, b| b.1.total_cmp(&a.1));
                gain = sum(&all) / sum(&all[..4]).max(f32::MIN_POSITIVE);
                cut += usize::from(all[4].1 > 0.0);
            }
            vertex.bindings = std::array::from_fn(|nth| {
                joints.clone().nth(all[nth].0 as usize).unwrap_or(u32::MAX)
            });
            vertex.weights = std::array::from_fn(|nth| all[nth].1 * gain);
        }
        if cut > 0 {
            let message = format!(
                "more than four joints move {cut} of a mesh's vertices; the four strongest are kept"
            );
            self.buffers
                .reading
                .report(Finding::new(Code::InfluencesDropped, message).at(attributes.json.span()));
        }
        Ok(())
    }

    fn read_corners(&self, attributes: &Object, count: usize, look: Look) -> Fallible<Vec<Corner>> {
        let first = self.mesh.vertices.len() as u32;
        let mut corners: Vec<Corner> = (first..first + count as u32).map(Corner::plain).collect();
        for (corner, normal) in
            corners.iter_mut().zip(self.attribute(attributes, "NORMAL", count)?.unwrap_or_default())
        {
            corner.normal = Vec3::from_array(normal);
        }
        let uv_name = ["TEXCOORD_0", "TEXCOORD_1", "TEXCOORD_2", "TEXCOORD_3"][look.uv_set.min(3)];
        for (corner, uv) in corners
            .iter_mut()
            .zip(self.attribute::<f32, 2>(attributes, uv_name, count)?.unwrap_or_default())
        {
            corner.uv = look.uv_transform.transform_point2(uv.into());
        }
        let has_alpha = attributes
            .maybe("COLOR_0", |colors| Accessor::open(self.buffers, colors))?
            .is_some_and(|colors| colors.width == 4);
        let colors: Vec<[f32; 4]> = match has_alpha {
            true => self.attribute(attributes, "COLOR_0", count)?.unwrap_or_default(),
            false => self
                .attribute(attributes, "COLOR_0", count)?
                .unwrap_or_default()
                .into_iter()
                .map(|[r, g, b]| [r, g, b, 1.0])
                .collect(),
        };
        for (corner, color) in corners.iter_mut().zip(colors) {
            corner.color = color.map(|value| (value * 255.0).round() as u8);
        }
        Ok(corners)
    }
}
