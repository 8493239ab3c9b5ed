//! The meshes of the scene's nodes, skinned or rigid, gathered into one.

mod corners;
mod effect;
mod faces;
mod gather;
mod images;
mod materials;
mod polygon;
mod skin;

pub(super) use gather::add_mesh;
