//! Morph targets: shapes that a mesh blends towards before its bones move it.

use glam::Vec3;

use super::Curve;

/// One shape of a mesh.
#[derive(Clone, Debug)]
pub(crate) struct Morph {
    /// Clips know it by this, so it is unique in its file.
    pub name: String,
    /// Its weight at rest, and in a clip that does not animate it.
    pub default_weight: f32,
    /// Only for the vertices that it changes.
    pub shifts: Vec<Shift>,
}

/// What a morph adds to one vertex at a weight of 1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shift {
    pub vertex: u32,
    pub position: Vec3,
    /// It is added to the normal of each of the vertex's corners.
    pub normal: Vec3,
}

/// The weight of one morph over a clip.
#[derive(Clone, Debug)]
pub(crate) struct MorphTrack {
    pub name: String,
    /// Its index in the mesh; `None` if there is no mesh, or it has no morph of that name.
    pub morph: Option<usize>,
    pub curve: Curve<f32>,
}
