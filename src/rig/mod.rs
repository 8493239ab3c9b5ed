//! The format-free model, in three parts.
//!
//! - The files beside this one are the data: skeletons, clips, meshes and findings.
//! - [`sample`] poses that data: a clip to local transforms, then locals to world.
//! - [`build`] makes it. Readers fill in [`draft`]s, and the builders check and repair them, so
//!   that everything else can trust the result.
//!
//! `build` uses `sample`, both use the data, and the data uses neither.

mod bounds;
mod build;
mod clip;
mod code;
mod curve;
mod euler;
mod finding;
pub(crate) mod limits;
mod material;
pub(crate) mod mesh;
mod mesh_options;
mod morph;
mod parallel;
pub(crate) mod sample;
mod skeleton;
mod slerp;
mod space;
mod transform;

pub(crate) use bounds::Bounds;
pub(crate) use build::{TimeRange, draft};
pub use clip::Clip;
pub(crate) use clip::Track;
pub(crate) use code::Code;
pub use code::Severity;
pub(crate) use curve::{Channel, Curve, Interpolation, KeyValue};
pub(crate) use euler::{EulerFrame, EulerOrder};
pub use finding::Finding;
pub(crate) use finding::{Fallible, Findings, Moment, Span, counted, printable};
pub(crate) use mesh::Mesh;
pub(crate) use mesh_options::{MeshChoice, MeshOptions, SubmeshOption, VariantOption};
pub(crate) use morph::{Morph, MorphTrack, Shift};
pub(crate) use parallel::{in_thread_pool, map_in_parallel};
pub use sample::Pose;
pub use skeleton::{Bone, Skeleton};
pub(crate) use skeleton::{Property, StoredMatrix, Value};
pub(crate) use space::{Space, Unit, UpAxis};
pub(crate) use transform::{Transform, angle_between, opposite_scale, shear_of, undo_scale};
