//! How two takes differ, bone by bone.
//!
//! A [`Pairing`] says which bones stand for each other. [`MatchedTakes`] then shows the second take
//! in the first's terms, which serves the errors, the overlay and the second curve alike.

mod axes;
mod errors;
mod matched;
mod pairing;
mod take;

pub(crate) use errors::BoneError;
pub(crate) use matched::MatchedTakes;
pub(crate) use pairing::Pairing;
pub(crate) use take::{Matching, Take};
