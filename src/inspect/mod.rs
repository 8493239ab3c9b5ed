//! Checks that take a look at a whole rig, and the comparison of two.

mod bones;
mod compare;
mod motion;
mod rounding;

pub(crate) use compare::{Change, Comparison, Difference, compare};

use crate::rig::{Bounds, Clip, Finding, Findings, Pose, Skeleton};

/// Finds what is legal in the file's format, but is probably not what was meant.
pub(crate) fn inspect(skeleton: &Skeleton, clips: &[Clip]) -> Vec<Finding> {
    let rest = Pose::new(skeleton);
    let size = rest.points(skeleton).collect::<Bounds>().diagonal();
    let mut findings = Findings::default();
    bones::check(skeleton, &rest, size, &mut findings);
    for (index, clip) in clips.iter().enumerate() {
        motion::check(skeleton, &rest, clip, index, size, &mut findings);
    }
    findings.into_vec()
}
