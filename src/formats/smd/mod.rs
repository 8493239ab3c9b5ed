//! Valve SMD.

use super::{Content, Reading};
use crate::rig::Fallible;

pub(super) fn sniff(_: &Reading) -> bool {
    false
}

pub(super) fn read(reading: &Reading) -> Fallible<Content> {
    Err(reading.not_a("a format that is read"))
}
