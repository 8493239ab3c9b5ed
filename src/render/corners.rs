//! What the GPU knows about each corner of a mesh.

use glam::Vec3;
use three_d::core::{BufferDataType, Context, Program, VertexBuffer};

use crate::rig::Mesh;
use crate::rig::mesh::{Corner, Vertex};

/// How many influences fit in one attribute.
const SET_LEN: usize = 4;

/// The attributes of skin.vert, but for that of the morphs.
pub(super) struct Corners {
    positions: VertexBuffer<[f32; 3]>,
    normals: VertexBuffer<[f32; 3]>,
    colors: VertexBuffer<[f32; 4]>,
    uvs: VertexBuffer<[f32; 2]>,
    /// Only if a material has an emissive texture.
    emissive_uvs: Option<VertexBuffer<[f32; 2]>>,
    influences: InfluenceSet,
    /// Only if a vertex has more than four.
    more_influences: Option<InfluenceSet>,
}

/// Four influences for each corner.
struct InfluenceSet {
    bindings: VertexBuffer<[u32; SET_LEN]>,
    weights: VertexBuffer<[f32; SET_LEN]>,
}

impl InfluenceSet {
    /// Leaves out each vertex's first `skipped` influences. Slots without weight do not count.
    fn new(context: &Context, mesh: &Mesh, skipped: usize) -> Self {
        let mut bindings = vec![[0; SET_LEN]; mesh.corners.len()];
        let mut weights = vec![[0.0; SET_LEN]; mesh.corners.len()];
        for (at, corner) in mesh.corners.iter().enumerate() {
            let influences = mesh.vertices[corner.vertex as usize].influences();
            for (slot, (binding, weight)) in influences.skip(skipped).take(SET_LEN).enumerate() {
                bindings[at][slot] = binding as u32;
                weights[at][slot] = weight;
            }
        }
        Self {
            bindings: VertexBuffer::new_with_data(context, &bindings),
            weights: VertexBuffer::new_with_data(context, &weights),
        }
    }
}

impl Corners {
    pub fn new(context: &Context, mesh: &Mesh) -> Self {
        let position_of = |corner: &Corner| mesh.vertices[corner.vertex as usize].position.into();
        let color_of = |corner: &Corner| corner.color.map(|value| f32::from(value) / 255.0);
        let has_emissive_texture =
            mesh.materials.iter().any(|material| material.emissive_texture.is_some());
        let needs_second_set = |vertex: &Vertex| vertex.influences().count() > SET_LEN;
        let has_second_set = mesh.vertices.iter().any(needs_second_set);
        Self {
            positions: per_corner(context, mesh, position_of),
            normals: VertexBuffer::new_with_data(context, &normals(mesh)),
            colors: per_corner(context, mesh, color_of),
            uvs: per_corner(context, mesh, |corner| corner.uv.into()),
            emissive_uvs: has_emissive_texture
                .then(|| per_corner(context, mesh, |corner| corner.emissive_uv.into())),
            influences: InfluenceSet::new(context, mesh, 0),
            more_influences: has_second_set.then(|| InfluenceSet::new(context, mesh, SET_LEN)),
        }
    }

    /// Whether any vertex has more than four.
    pub fn has_eight_influences(&self) -> bool {
        self.more_influences.is_some()
    }

    /// Gives the program the attributes that it uses. three-d forgets them after each draw.
    pub fn send_to(&self, program: &Program) {
        send(program, "position", &self.positions);
        send(program, "normal", &self.normals);
        send(program, "color", &self.colors);
        send(program, "uv", &self.uvs);
        if let Some(emissive_uvs) = &self.emissive_uvs {
            send(program, "emissive_uv", emissive_uvs);
        }

        send(program, "bindings", &self.influences.bindings);
        send(program, "weights", &self.influences.weights);
        if let Some(more) = &self.more_influences {
            send(program, "more_bindings", &more.bindings);
            send(program, "more_weights", &more.weights);
        }
    }
}

fn send<T: BufferDataType>(program: &Program, name: &str, buffer: &VertexBuffer<T>) {
    if program.requires_attribute(name) {
        program.use_vertex_attribute(name, buffer);
    }
}

/// An attribute with a value for each of the mesh's corners.
pub(super) fn per_corner<T: BufferDataType>(
    context: &Context,
    mesh: &Mesh,
    value: impl Fn(&Corner) -> T,
) -> VertexBuffer<T> {
    let values: Vec<T> = mesh.corners.iter().map(value).collect();
    VertexBuffer::new_with_data(context, &values)
}

/// Pairs of corners. An edge that several triangles share is given once.
pub(super) fn edges(mesh: &Mesh) -> Vec<[u32; 2]> {
    let mut edges: Vec<[u32; 2]> =
        mesh.triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]).collect();
    let vertices_of = |edge: &[u32; 2]| {
        let [a, b] = edge.map(|corner| mesh.corners[corner as usize].vertex);
        (a.min(b), a.max(b))
    };
    edges.sort_unstable_by_key(vertices_of);
    edges.dedup_by_key(|edge| vertices_of(edge));
    edges
}

/// A corner without a normal gets that of the triangles around it.
fn normals(mesh: &Mesh) -> Vec<[f32; 3]> {
    let position =
        |corner: u32| mesh.vertices[mesh.corners[corner as usize].vertex as usize].position;
    let mut sums = vec![Vec3::ZERO; mesh.corners.len()];
    for &triangle in &mesh.triangles {
        let [a, b, c] = triangle.map(position);
        let normal = (b - a).cross(c - a).normalize_or_zero();
        for corner in triangle {
            sums[corner as usize] += normal;
        }
    }
    let corners = mesh.corners.iter().zip(sums);
    corners.map(|(corner, sum)| corner.normal.normalize_or(sum).to_array()).collect()
}
