//! What a rig means: its [`Anatomy`], and what is built on that.

mod anatomy;
mod body;
pub(crate) mod compare;
pub(crate) mod contacts;
mod controls;
mod ends;
mod names;
mod part;
pub(crate) mod paths;
pub(crate) mod retarget;
mod snapshot;
mod stance;
#[cfg(test)]
pub(crate) mod tests;
mod trunk;
mod unit;
mod up;

pub(crate) use anatomy::{Anatomy, AnimatedRig};
pub(crate) use ends::Crown;
pub(crate) use part::{Body, Part, Segment, Side};
pub(crate) use up::guess_up_axis;
