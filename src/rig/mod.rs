//! The format-free model. Readers fill in [`draft`]s; the builders check them and give the
//! skeletons, clips and meshes that everything else trusts.

mod bind_clip;
mod bind_mesh;
mod bounds;
mod build_skeleton;
mod clip;
mod code;
mod curve;
pub(crate) mod draft;
mod finding;
mod held_keys;
mod key_table;
mod lanes;
pub(crate) mod limits;
pub(crate) mod mesh;
mod pose;
mod side;
mod skeleton;
mod space;
mod transform;
mod up_axis;

pub(crate) use bounds::Bounds;
pub use clip::Clip;
pub(crate) use clip::Track;
pub(crate) use code::Code;
pub use code::Severity;
pub(crate) use curve::{Channel, Curve, Interpolation, KeyValue};
pub use finding::Finding;
pub(crate) use finding::{Fallible, Findings, Moment, Span, counted, printable};
pub(crate) use mesh::Mesh;
pub use pose::Pose;
pub(crate) use side::Side;
pub use skeleton::{Bone, Skeleton};
pub(crate) use skeleton::{Property, StoredMatrix, Value};
pub(crate) use space::{Space, UpAxis};
pub(crate) use transform::{Transform, angle_between, shear_of};
pub(crate) use up_axis::guess_up_axis;
