//! Angel Studios (Midtown Madness 1 and 2, and later games): skeletons, clips, meshes, state tables.

pub(super) mod anim;
pub(super) mod mesh;
mod mesh_records;
pub(super) mod skel;
pub(super) mod states;

use super::Content;
use crate::rig::Space;

fn content(format: impl Into<String>) -> Content {
    Content::new(format, Space { faces_back: true, ..Space::GLTF })
}
