//! Triangles that follow the bones.

use std::collections::BTreeMap;
use std::ops::Range;

use glam::{Affine3A, Vec2, Vec3};

pub(crate) use super::material::{
    Alpha, Material, Texture, Wrap, linear_from_srgb, srgb_from_linear,
};
use super::{Morph, Span};

/// How many bones can move one vertex.
pub(crate) const MOST_INFLUENCES: usize = 8;

/// A position and the bones that move it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Vertex {
    pub position: Vec3,
    /// Indices into [`Mesh::bindings`].
    pub bindings: [u32; MOST_INFLUENCES],
    /// They sum to 1 once the mesh is bound. Before that, all zeros means "does not move".
    pub weights: [f32; MOST_INFLUENCES],
}

/// One binding's share in a vertex.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Influence {
    pub binding: u32,
    pub weight: f32,
}

impl Vertex {
    pub fn rigid(position: Vec3, binding: u32) -> Self {
        Self::weighted(position, &mut [Influence { binding, weight: 1.0 }])
    }

    /// Of more than [`MOST_INFLUENCES`], the strongest are kept, and get the weight of all.
    pub fn weighted(position: Vec3, influences: &mut [Influence]) -> Self {
        let total = |influences: &[Influence]| influences.iter().map(|one| one.weight).sum::<f32>();
        let mut gain = 1.0;
        if influences.len() > MOST_INFLUENCES {
            influences.sort_by(|a, b| b.weight.total_cmp(&a.weight));
            gain = total(influences) / total(&influences[..MOST_INFLUENCES]).max(f32::MIN_POSITIVE);
        }

        let mut vertex =
            Self { position, bindings: [0; MOST_INFLUENCES], weights: [0.0; MOST_INFLUENCES] };
        for (slot, influence) in influences.iter().take(MOST_INFLUENCES).enumerate() {
            vertex.bindings[slot] = influence.binding;
            vertex.weights[slot] = influence.weight * gain;
        }
        vertex
    }

    /// The bindings that have any weight.
    pub fn influences(&self) -> impl Iterator<Item = (usize, f32)> + use<> {
        self.bindings
            .into_iter()
            .zip(self.weights)
            .filter(|&(_, weight)| weight != 0.0)
            .map(|(binding, weight)| (binding as usize, weight))
    }

    /// The weighted sum of its bindings' matrices.
    pub fn blend(&self, matrices: &[Affine3A]) -> Affine3A {
        let mut sum = Affine3A::ZERO;
        for (binding, weight) in self.influences() {
            sum.matrix3 += matrices[binding].matrix3 * weight;
            sum.translation += matrices[binding].translation * weight;
        }
        sum
    }
}

/// A corner of a triangle: a vertex, with the normal, UV and colour that it has there.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Corner {
    pub vertex: u32,
    /// Zero where the file has none.
    pub normal: Vec3,
    /// (0, 0) is the top left of the picture.
    pub uv: Vec2,
    /// For the material's emissive texture, which may be laid on in another way.
    pub emissive_uv: Vec2,
    /// Linear RGBA.
    pub color: [u8; 4],
}

impl Corner {
    pub fn plain(vertex: u32) -> Self {
        Self {
            vertex,
            normal: Vec3::ZERO,
            uv: Vec2::ZERO,
            emissive_uv: Vec2::ZERO,
            color: [255; 4],
        }
    }
}

/// How vertices hang on one bone.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Binding {
    /// The bone's index in the file until the mesh is bound, and then in the skeleton. With `None`,
    /// the vertices do not move.
    pub bone: Option<usize>,
    pub bone_from_mesh: Affine3A,
    pub kind: BindingKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BindingKind {
    /// The vertices are in the rest pose; binding works out `bone_from_mesh`.
    RestPose,
    /// `bone_from_mesh` is the file's inverse bind matrix.
    BindPose,
    /// The vertices are simply attached to the bone.
    Rigid,
}

impl Binding {
    pub const STILL: Self = Self::new(None, BindingKind::Rigid);

    pub const fn new(bone: Option<usize>, kind: BindingKind) -> Self {
        Self { bone, bone_from_mesh: Affine3A::IDENTITY, kind }
    }
}

/// A run of triangles with one material.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub triangles: Range<usize>,
    pub material: usize,
}

/// A named share of a mesh that can be hidden: the triangles of some materials that are its own.
#[derive(Clone, Debug)]
pub(crate) struct Submesh {
    pub name: String,
    pub materials: Range<usize>,
}

/// Another look for a mesh, such as a second set of clothes.
#[derive(Clone, Debug)]
pub(crate) struct Variant {
    pub name: String,
    /// For a material that parts use, the one that takes its place. Both are the mesh's indices.
    pub replacements: BTreeMap<usize, usize>,
}

/// As a reader gives it, any index may be out of range; [`Mesh::bind`] mends that.
#[derive(Clone, Debug, Default)]
pub(crate) struct Mesh {
    pub vertices: Vec<Vertex>,
    pub corners: Vec<Corner>,
    /// Indices into `corners`, anticlockwise seen from outside.
    pub triangles: Vec<[u32; 3]>,
    pub parts: Vec<Part>,
    pub bindings: Vec<Binding>,
    pub materials: Vec<Material>,
    pub textures: Vec<Texture>,
    pub morphs: Vec<Morph>,
    /// Only a figure that was put together from several files has these two.
    pub submeshes: Vec<Submesh>,
    pub variants: Vec<Variant>,
    /// Where the first vertex is in the file, and the size of each, or 0 if their sizes vary.
    pub vertex_place: Option<(Span, usize)>,
}

impl Mesh {
    /// Adds a triangle, extending the last part if it has that material.
    pub fn push_triangle(&mut self, corners: [u32; 3], material: usize) {
        let at = self.triangles.len();
        self.triangles.push(corners);
        match self.parts.last_mut() {
            Some(part) if part.material == material => part.triangles.end = at + 1,
            _ => self.parts.push(Part { triangles: at..at + 1, material }),
        }
    }

    /// A copy without the textures that have a private path.
    pub fn without_private_textures(&self) -> Self {
        let mut mesh = Self { textures: Vec::new(), ..self.clone() };
        let mut new_index = Vec::new();
        for texture in &self.textures {
            let is_kept = texture.private_path.is_none();
            new_index.push(is_kept.then_some(mesh.textures.len()));
            if is_kept {
                mesh.textures.push(texture.clone());
            }
        }
        for material in &mut mesh.materials {
            // Without its texture, an emissive colour would make the whole surface glow.
            if material.emissive_texture.is_some_and(|texture| new_index[texture].is_none()) {
                material.emissive = Vec3::ZERO;
            }
            material.renumber_textures(|texture| new_index[texture]);
        }
        mesh
    }

    /// Adds another bound mesh, without its submeshes and variants.
    pub fn append(&mut self, other: Self) {
        // Every index in `other` moves up by the length of the list that it points into.
        let first_vertex = self.vertices.len() as u32;
        let first_corner = self.corners.len() as u32;
        let first_binding = self.bindings.len() as u32;
        let first_triangle = self.triangles.len();
        let first_material = self.materials.len();
        let first_texture = self.textures.len();

        for vertex in other.vertices {
            let bindings = vertex.bindings.map(|binding| binding + first_binding);
            self.vertices.push(Vertex { bindings, ..vertex });
        }
        for corner in other.corners {
            self.corners.push(Corner { vertex: corner.vertex + first_vertex, ..corner });
        }
        for triangle in other.triangles {
            self.triangles.push(triangle.map(|corner| corner + first_corner));
        }
        for Part { triangles, material } in other.parts {
            self.parts.push(Part {
                triangles: triangles.start + first_triangle..triangles.end + first_triangle,
                material: material + first_material,
            });
        }
        for mut material in other.materials {
            material.renumber_textures(|texture| Some(texture + first_texture));
            self.materials.push(material);
        }
        for mut morph in other.morphs {
            for shift in &mut morph.shifts {
                shift.vertex += first_vertex;
            }
            self.morphs.push(morph);
        }
        self.bindings.extend(other.bindings);
        self.textures.extend(other.textures);
    }
}
