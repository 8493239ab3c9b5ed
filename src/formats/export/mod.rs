//! Writing a rig to another format. [`Export`] is the rig as every writer wants it; the writers
//! themselves are in their families' folders.

mod bones;
mod conversion;
mod curves;
mod scale_groups;
mod skin;
mod writer;

pub(crate) use bones::Source;
pub(super) use bones::{Export, ExportBone};
pub(super) use curves::{ExportClip, linear_len, to_linear};
pub(super) use skin::{BakedMesh, BindPose, SkinLimits};
pub(crate) use writer::{Writer, Written};
