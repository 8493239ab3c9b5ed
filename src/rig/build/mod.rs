//! From what readers found to data that can be trusted.
//!
//! `Skeleton::build`, `Clip::bind` and `Mesh::bind` order, repair and report in the same way for
//! every format.

mod clip;
mod curve;
pub(crate) mod draft;
mod frame_rate;
mod mesh;
mod redraft;
mod rest;
mod skeleton;
mod timelines;
mod trim;

pub(crate) use trim::TimeRange;
