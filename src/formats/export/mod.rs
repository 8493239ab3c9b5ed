//! Writing a rig to another format. The writers themselves are in their families' folders, and are
//! of two kinds: one for a whole model takes an [`Export`], and one for bones that only turn and
//! move takes a [`RigidRig`].

mod bones;
mod conversion;
mod curves;
mod frames;
mod machine;
mod names;
mod rigid;
mod scale_groups;
mod skin;
mod source;
mod text_tree;
mod unscaled;
mod writer;

pub(super) use bones::{Export, ExportBone};
pub(super) use curves::{ExportClip, linear_len, to_linear};
pub(super) use frames::Frames;
pub(super) use names::NameRules;
pub(super) use rigid::{RigidBone, RigidLayout, RigidRig};
pub(super) use skin::{BakedMesh, BindPose, SkinLimits};
pub(crate) use source::Source;
pub(super) use text_tree::TextTree;
pub(crate) use writer::{Capacity, Writer, Written};
pub(super) use writer::{Encoder, ModelFormat, RigidFormat};
