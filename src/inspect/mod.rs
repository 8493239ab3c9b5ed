//! Checks that take a look at a whole rig, and the comparison of two.

mod bones;
mod compare;
mod motion;

pub(crate) use compare::{Change, Comparison, Difference, compare};

use crate::rig::{Bounds, Clip, Finding, Pose, Skeleton};

/// Finds what is legal in the file's format, but is probably not what was meant.
pub(crate) fn inspect(skeleton: &Skeleton, clips: &[Clip]) -> Vec<Finding> {
    let rest = Pose::new(skeleton);
    let size = rest.points(skeleton).collect::<Bounds>().diagonal();
    let mut findings = crate::rig::Findings::default();
    bones::check(skeleton, &rest, size, &mut findings);
    for (index, clip) in clips.iter().enumerate() {
        motion::check(skeleton, &rest, clip, index, size, &mut findings);
    }
    findings.into_vec()
}

/// With three significant digits.
fn rounded(value: f32) -> f32 {
    format!("{value:.2e}").parse().unwrap_or(value)
}
