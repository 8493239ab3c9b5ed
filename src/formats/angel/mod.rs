//! Angel Studios (Midtown Madness 1 and 2, and later games): skeletons, clips, meshes, colour variants
//! and state tables.

pub(super) mod anim;
pub(super) mod mesh;
mod mesh_records;
mod mesh_textures;
pub(super) mod shaders;
pub(super) mod skel;
pub(super) mod states;
mod tex;

use super::Content;
use crate::rig::Space;

fn content(format: impl Into<String>) -> Content {
    Content::new(format, Space { faces_back: true, ..Space::GLTF })
}
