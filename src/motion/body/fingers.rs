//! Finds the fingers of a hand.

use super::survey::Survey;
use crate::motion::names::Hint;
use crate::motion::part::{FINGER_NAMES, JOINTS_PER_FINGER, Segment};

/// A hand with more bones than this holds something else.
const MOST_BONES_OF_HAND: usize = 80;

pub(super) fn of_hand(survey: &Survey, hand: usize) -> Vec<(Segment, usize)> {
    let mut chains = chains_of(survey, hand);
    let number_of = |chain: &[usize]| {
        chain.iter().rev().find_map(|&bone| match survey.hint(bone) {
            Hint::Finger(number) => number,
            _ => None,
        })
    };
    let are_named = chains.iter().any(|chain| number_of(chain).is_some());
    if !are_named {
        put_in_order(survey, hand, &mut chains);
    }

    let mut found = Vec::new();
    for (place, chain) in chains.iter().enumerate() {
        let number = if are_named { number_of(chain) } else { Some(place) };
        let Some(finger) = number.filter(|&finger| finger < FINGER_NAMES.len()) else { continue };
        let joints = if finger == 0 { chain } else { without_palm_bone(survey, chain) };
        for (joint, &bone) in joints.iter().take(JOINTS_PER_FINGER).enumerate() {
            found.push((Segment::Finger { finger, joint }, bone));
        }
    }
    found
}

/// The unbranched ends of the hand. A single bone is a marker, and no finger.
fn chains_of(survey: &Survey, hand: usize) -> Vec<Vec<usize>> {
    let skeleton = survey.skeleton;
    let mut chains = Vec::new();
    for &leaf in skeleton
        .subtree(hand)
        .iter()
        .take(MOST_BONES_OF_HAND)
        .filter(|&&bone| skeleton.is_leaf(bone))
    {
        let is_own = |&bone: &usize| bone != hand && skeleton.children(bone).count() <= 1;
        let mut chain: Vec<usize> = skeleton.chain_to_root(leaf).take_while(is_own).collect();
        chain.reverse();
        chain.retain(|&bone| {
            survey.hint(bone) != Hint::Helper && survey.pose.distance(bone, hand) > 0.0
        });
        if chain.len() >= 2 {
            chains.push(chain);
        }
    }
    chains
}

/// The thumb starts nearest to the wrist, and the others follow by their distance from it. One
/// chain by itself stands for all the fingers, and is left out.
fn put_in_order(survey: &Survey, hand: usize, chains: &mut Vec<Vec<usize>>) {
    if chains.len() < 2 {
        return chains.clear();
    }
    let knuckle = |chain: &[usize]| without_palm_bone(survey, chain)[0];
    let by_distance_from = |bone: usize| {
        move |a: &Vec<usize>, b: &Vec<usize>| {
            survey
                .pose
                .distance(bone, knuckle(a))
                .total_cmp(&survey.pose.distance(bone, knuckle(b)))
        }
    };
    chains.sort_by(by_distance_from(hand));
    let thumb_middle = chains[0][1];
    chains[1..].sort_by(by_distance_from(thumb_middle));
}

/// A finger that starts in the palm has a fourth joint, and a first link that is much the longest.
fn without_palm_bone<'a>(survey: &Survey, chain: &'a [usize]) -> &'a [usize] {
    let is_long = |chain: &[usize]| {
        survey.pose.distance(chain[0], chain[1]) > 1.35 * survey.pose.distance(chain[1], chain[2])
    };
    // An end marker also makes four, but then the finger's own numbers start at its first bone.
    let is_first_by_name = matches!(survey.hint(chain[0]), Hint::Finger(_))
        && survey.skeleton.bones[chain[0]].name.ends_with('1');
    if chain.len() > JOINTS_PER_FINGER && is_long(chain) && !is_first_by_name {
        &chain[1..]
    } else {
        chain
    }
}
