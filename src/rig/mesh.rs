//! Triangles that follow the bones.

use std::ops::Range;

use glam::{Affine3A, Vec2, Vec3, Vec4};

use super::Span;

/// A position and the bones that move it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Vertex {
    pub position: Vec3,
    /// Indices into [`Mesh::bindings`].
    pub bindings: [u32; 4],
    /// They sum to 1 once the mesh is bound. Before that, all zeros means "does not move".
    pub weights: [f32; 4],
}

impl Vertex {
    pub fn rigid(position: Vec3, binding: u32) -> Self {
        Self { position, bindings: [binding, 0, 0, 0], weights: [1.0, 0.0, 0.0, 0.0] }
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
    /// Linear RGBA.
    pub color: [u8; 4],
}

impl Corner {
    pub fn plain(vertex: u32) -> Self {
        Self { vertex, normal: Vec3::ZERO, uv: Vec2::ZERO, color: [255; 4] }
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

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Alpha {
    Opaque,
    /// Pixels with less alpha than this are cut out.
    Mask(f32),
    Blend,
}

#[derive(Clone, Debug)]
pub(crate) struct Material {
    pub name: String,
    /// Linear RGBA.
    pub color: Vec4,
    pub texture: Option<usize>,
    pub alpha: Alpha,
    pub double_sided: bool,
}

impl Default for Material {
    fn default() -> Self {
        Self {
            name: String::new(),
            color: Vec4::ONE,
            texture: None,
            alpha: Alpha::Opaque,
            double_sided: false,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wrap {
    Repeat,
    Clamp,
    Mirror,
}

#[derive(Clone, Debug)]
pub(crate) struct Texture {
    pub name: String,
    pub width: u32,
    pub height: u32,
    /// sRGB, the top row first.
    pub rgba: Vec<u8>,
    pub wrap: [Wrap; 2],
    /// The image file, kept so that export need not compress it again.
    pub encoded: Vec<u8>,
    /// The absolute path by which the model named it, if it did. Such an image is never exported.
    pub private_path: Option<String>,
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
            material.texture = material.texture.and_then(|texture| new_index[texture]);
        }
        mesh
    }

    /// Adds the whole of another bound mesh.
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
        for material in other.materials {
            let texture = material.texture.map(|texture| texture + first_texture);
            self.materials.push(Material { texture, ..material });
        }
        self.bindings.extend(other.bindings);
        self.textures.extend(other.textures);
    }
}
