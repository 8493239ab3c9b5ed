//! id Tech 4 MD5.

use super::{Content, Reading};
use crate::rig::Fallible;

pub(super) fn sniff_mesh(_: &Reading) -> bool {
    false
}

pub(super) fn read_mesh(reading: &Reading) -> Fallible<Content> {
    Err(reading.not_a("a format that is read"))
}

pub(super) fn sniff_clip(_: &Reading) -> bool {
    false
}

pub(super) fn read_clip(reading: &Reading) -> Fallible<Content> {
    Err(reading.not_a("a format that is read"))
}
