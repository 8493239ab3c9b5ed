//! Unreal ActorX.

use super::{Content, Reading};
use crate::rig::Fallible;

pub(super) fn sniff_mesh(_: &Reading) -> bool {
    false
}

pub(super) fn read_mesh(reading: &Reading) -> Fallible<Content> {
    Err(reading.not_a("a format that is read"))
}

pub(super) fn sniff_clips(_: &Reading) -> bool {
    false
}

pub(super) fn read_clips(reading: &Reading) -> Fallible<Content> {
    Err(reading.not_a("a format that is read"))
}
