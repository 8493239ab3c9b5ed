//! The measures, on motions whose answers are known by construction.

mod comparing;
mod contacts;
pub(crate) mod walk;

use crate::open::{Document, Opener};
use crate::store::Location;

pub(crate) fn open(bvh: &str) -> Document {
    let files = Location::in_memory([("take.bvh", bvh.as_bytes().to_vec().into())]);
    Opener::default().open(&files).unwrap()
}

#[track_caller]
fn assert_near(value: f32, wanted: f32, slack: f32) {
    assert!((value - wanted).abs() <= slack, "{value} is not within {slack} of {wanted}");
}
