//! Picks the three joints of a limb out of its chain, which may also hold a collar, twist bones and
//! fingers.

use std::ops::RangeInclusive;

use super::chains::LimbPair;
use super::survey::Survey;
use crate::motion::names::Hint;

/// The bones at the three joints of each of two limbs.
type Joints = [[usize; 3]; 2];

/// What the names of one kind of limb say, and how long its lower segment can be beside its upper.
struct Kind {
    hints: [Hint; 3],
    proportions: RangeInclusive<f32>,
    /// The least gap between the two limbs' first joints, as a share of a limb's length.
    least_gap: f32,
}

const LEGS: Kind =
    Kind { hints: [Hint::Thigh, Hint::Shin, Hint::Foot], proportions: 0.6..=1.7, least_gap: 0.1 };
const ARMS: Kind = Kind {
    hints: [Hint::UpperArm, Hint::Forearm, Hint::Hand],
    proportions: 0.4..=2.5,
    least_gap: 0.4,
};

pub(super) struct LegJoints {
    pub bones: Joints,
    /// The names gave other joints than the lengths allow. Some rigs name each bone after the
    /// segment that ends at it, so that `shin` is the ankle.
    pub names_mislead: bool,
}

pub(super) fn of_legs(survey: &Survey, legs: &LimbPair) -> Option<LegJoints> {
    let named = by_names(survey, legs, &LEGS);
    if let Some(bones) = named.filter(|named| is_in_proportion(survey, named, &LEGS)) {
        return Some(LegJoints { bones, names_mislead: false });
    }
    let bones = by_shape(survey, legs, &LEGS)?;
    Some(LegJoints { bones, names_mislead: named.is_some_and(|named| named != bones) })
}

/// Arms vary too much for their lengths to prove a name wrong, so the legs say whether to trust names.
pub(super) fn of_arms(survey: &Survey, arms: &LimbPair, names_mislead: bool) -> Option<Joints> {
    let named = by_names(survey, arms, &ARMS).filter(|_| !names_mislead);
    named
        .filter(|named| is_in_proportion(survey, named, &ARMS))
        .or_else(|| by_shape(survey, arms, &ARMS))
}

fn is_in_proportion(survey: &Survey, joints: &Joints, kind: &Kind) -> bool {
    joints.iter().all(|&[upper, lower, end]| {
        kind.proportions
            .contains(&(survey.pose.distance(lower, end) / survey.pose.distance(upper, lower)))
    })
}

/// Only the hand or foot has to be named. Each joint above it is the first with its own name, or
/// else the next true joint up.
fn by_names(survey: &Survey, pair: &LimbPair, kind: &Kind) -> Option<Joints> {
    let of_chain = |chain: &[usize]| {
        let first_with = |hint, before: usize| {
            chain[..before].iter().position(|&bone| survey.hint(bone) == hint)
        };
        let next_up = |from: usize| {
            chain[..from].iter().rposition(|&bone| {
                survey.hint(bone) != Hint::Helper && survey.pose.distance(bone, chain[from]) > 0.0
            })
        };
        let end = first_with(kind.hints[2], chain.len())?;
        let lower = first_with(kind.hints[1], end).or_else(|| next_up(end))?;
        let upper = first_with(kind.hints[0], lower).or_else(|| next_up(lower))?;
        Some([chain[upper], chain[lower], chain[end]])
    };
    Some([of_chain(&pair.chains[0])?, of_chain(&pair.chains[1])?])
}

/// Tries every three places in the chains, and takes those that are most like a limb.
fn by_shape(survey: &Survey, pair: &LimbPair, kind: &Kind) -> Option<Joints> {
    let count = pair.chains[0].len().min(pair.chains[1].len());
    let (mut best, mut best_likeness) = (None, 0.0);
    for end in 2..count {
        for lower in 1..end {
            for upper in 0..lower {
                let places = [upper, lower, end];
                let likeness = likeness(survey, pair, places, kind);
                if likeness > best_likeness {
                    (best, best_likeness) = (Some(places), likeness);
                }
            }
        }
    }
    best.map(|places| pair.chains.each_ref().map(|chain| places.map(|place| chain[place])))
}

/// A limb has two long segments, so the measure is the shorter one's length. It is marked down
/// where a segment bends or passes over joints, and where the limb starts at the spine, as a collar
/// bone does. So is one that ends at a mere marker. It is marked up where the limb ends in fingers.
fn likeness(survey: &Survey, pair: &LimbPair, [upper, lower, end]: [usize; 3], kind: &Kind) -> f32 {
    const PER_JOINT_PASSED: f32 = 0.85;
    const FOR_A_MARKER: f32 = 0.2;
    const FOR_FINGERS: f32 = 1.4;

    let gap = survey.pose.distance(pair.chains[0][upper], pair.chains[1][upper]);
    let of_chain = |chain: &Vec<usize>| {
        let upper_length = survey.pose.distance(chain[upper], chain[lower]);
        let lower_length = survey.pose.distance(chain[lower], chain[end]);
        let length = upper_length + lower_length;
        let straightness = length / survey.links(&chain[upper..=end]).sum::<f32>();
        let has_fingers = survey.skeleton.children(chain[end]).count() >= 3;
        upper_length.min(lower_length)
            * straightness.powi(8)
            * PER_JOINT_PASSED.powi((end - upper - 2) as i32)
            * (gap / (kind.least_gap * length)).min(1.0)
            * if survey.hint(chain[end]) == Hint::Helper { FOR_A_MARKER } else { 1.0 }
            * if has_fingers { FOR_FINGERS } else { 1.0 }
    };
    pair.chains.iter().map(of_chain).sum()
}
