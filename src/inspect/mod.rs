//! Checks that take a look at a whole rig, and the comparison of two.

mod bones;
mod compare;
mod motion;
mod rounding;
mod slides;

pub(crate) use compare::{Change, Comparison, Difference, compare};
pub(crate) use rounding::rounded;
pub(crate) use slides::length_in_words;

use crate::motion::AnimatedRig;
use crate::rig::{Bounds, Finding, Findings, Pose};

/// Finds what is legal in the file's format, but is probably not what was meant.
pub(crate) fn inspect(figure: AnimatedRig) -> Vec<Finding> {
    let AnimatedRig { skeleton, clips, .. } = figure;
    let rest = Pose::new(skeleton);
    let size = rest.points(skeleton).collect::<Bounds>().diagonal();
    let mut findings = Findings::default();
    bones::check(skeleton, &rest, size, &mut findings);
    for (index, clip) in clips.iter().enumerate() {
        motion::check(skeleton, &rest, clip, index, size, &mut findings);
    }
    slides::check(figure, &mut findings);
    findings.into_vec()
}
