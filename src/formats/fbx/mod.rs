//! Autodesk FBX, binary and ASCII.

use super::{Content, Reading};
use crate::rig::Fallible;

pub(super) fn sniff_binary(_: &Reading) -> bool {
    false
}

pub(super) fn read(reading: &Reading) -> Fallible<Content> {
    Err(reading.not_a("a format that is read"))
}

pub(super) fn sniff_text(_: &Reading) -> bool {
    false
}
