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
pub(super) mod write;

use super::Content;
use crate::rig::{EulerOrder, Space};

const SPACE: Space = Space { faces_back: true, ..Space::GLTF };
pub(super) const ANGLE_ORDER: EulerOrder = EulerOrder::XZY;
/// No file states a rate; the games all use this one.
const FRAMES_PER_SEC: f32 = 30.0;

fn content(format: impl Into<String>) -> Content {
    Content::new(format, SPACE)
}
