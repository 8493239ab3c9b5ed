//! Animations: each channel replaces some numbers of one step of a node, or weights of morphs.

mod address;
mod bake;
mod channels;
mod clips;
mod curve;
mod grouping;
mod sample_times;
mod sampler;

pub(super) use channels::Channels;
pub(super) use clips::clips;
