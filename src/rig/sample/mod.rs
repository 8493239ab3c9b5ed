//! Posing, in two steps over buffers that the caller owns.
//!
//! 1. A clip and a time give each bone's transform in its parent's space. [`Sampler::sample`] gives
//!    matrices and is made for playback. `Clip::local_transforms` gives translation, rotation and
//!    scale, for code that changes them before going on.
//! 2. `Skeleton::locals_to_world` turns such matrices into world matrices.
//!
//! [`Pose`] owns a buffer and runs both steps.

mod compensation;
mod four_slerps;
mod key_cache;
mod key_grid;
mod local;
mod pose;
mod segment;
mod skin;
#[cfg(test)]
mod tests;
mod world;

pub(crate) use local::Sampler;
pub use pose::Pose;
