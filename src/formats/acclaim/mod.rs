//! Acclaim ASF and AMC.

use super::{Content, Reading};
use crate::rig::Fallible;

pub(super) fn sniff_skeleton(_: &Reading) -> bool {
    false
}

pub(super) fn read_skeleton(reading: &Reading) -> Fallible<Content> {
    Err(reading.not_a("a format that is read"))
}

pub(super) fn sniff_clip(_: &Reading) -> bool {
    false
}

pub(super) fn read_clip(reading: &Reading) -> Fallible<Content> {
    Err(reading.not_a("a format that is read"))
}
