//! A document's mesh.

use std::ops::Range;

use glam::{Vec2, Vec3, Vec4};

use crate::{Document, Pose, rig};

/// All the triangles of a document, joined into one mesh.
#[derive(Clone, Copy)]
pub struct Mesh<'a>(&'a rig::Mesh);

/// What a triangle has at one of its corners, apart from its place and its bones.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Vertex {
    /// As the file stores it, before any bone has moved it. It is zero where the file has none.
    pub normal: Vec3,
    /// (0, 0) is the top left of the texture.
    pub uv: Vec2,
    /// Linear RGBA, which multiplies the material's colour.
    pub color: [u8; 4],
}

/// One bone's share in moving a vertex.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Influence {
    /// An index into [`Skeleton::bones`](crate::Skeleton::bones); `None` for a share that stays put.
    pub bone: Option<usize>,
    /// Those of one vertex sum to 1.
    pub weight: f32,
}

/// A run of triangles with one material.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MeshPart<'a> {
    /// Indices into [`Mesh::triangles`].
    pub triangles: Range<usize>,
    /// It may be empty.
    pub material_name: &'a str,
    /// Linear RGBA.
    pub base_color: Vec4,
    /// It multiplies the base colour.
    pub texture: Option<Image<'a>>,
}

/// A decoded texture.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Image<'a> {
    /// In pixels.
    pub width: u32,
    /// In pixels.
    pub height: u32,
    /// sRGB, with the top row first.
    pub rgba: &'a [u8],
}

impl Document {
    /// `None` if its files have none, or if it was not opened
    /// [with its mesh](crate::OpenOptions::with_mesh).
    pub fn mesh(&self) -> Option<Mesh<'_>> {
        self.mesh.as_deref().map(Mesh)
    }
}

impl<'a> Mesh<'a> {
    /// The indices of each triangle's vertices, anticlockwise seen from outside.
    pub fn triangles(self) -> &'a [[u32; 3]] {
        &self.0.triangles
    }

    /// Triangles share a vertex only where they agree in all of it.
    pub fn vertices(self) -> impl ExactSizeIterator<Item = Vertex> + 'a {
        let vertex = |corner: &rig::mesh::Corner| Vertex {
            normal: corner.normal,
            uv: corner.uv,
            color: corner.color,
        };
        self.0.corners.iter().map(vertex)
    }

    /// Where each vertex is in a pose of the document's skeleton, with morph targets at their
    /// default weights.
    ///
    /// # Panics
    ///
    /// If the pose is of a skeleton with fewer bones.
    pub fn positions(self, pose: &Pose) -> Vec<Vec3> {
        let points = self.0.posed_points(pose, usize::MAX);
        self.0.corners.iter().map(|corner| points[corner.vertex as usize]).collect()
    }

    /// The bones that move one vertex.
    ///
    /// # Panics
    ///
    /// If there is no such vertex.
    pub fn influences(self, vertex: usize) -> impl Iterator<Item = Influence> + 'a {
        let point = &self.0.vertices[self.0.corners[vertex].vertex as usize];
        point
            .influences()
            .map(move |(binding, weight)| Influence { bone: self.0.bindings[binding].bone, weight })
    }

    /// Together they hold every triangle once.
    pub fn parts(self) -> impl ExactSizeIterator<Item = MeshPart<'a>> {
        self.0.parts.iter().map(move |part| {
            let material = &self.0.materials[part.material];
            let texture = material.texture.map(|texture| &self.0.textures[texture]);
            MeshPart {
                triangles: part.triangles.clone(),
                material_name: &material.name,
                base_color: material.color,
                texture: texture.map(|texture| Image {
                    width: texture.width,
                    height: texture.height,
                    rgba: &texture.rgba,
                }),
            }
        })
    }
}

impl std::fmt::Debug for Mesh<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Mesh").field("triangles", &self.0.triangles.len()).finish_non_exhaustive()
    }
}
