//! Finds the four chains of bones that hold the limbs.

use glam::Vec3;

use super::survey::Survey;
use crate::motion::names::Hint;
use crate::motion::part::Side;
use crate::motion::snapshot::Snapshot;

/// Only the first so many chains of one fork are paired with each other.
const MOST_CHAINS_OF_FORK: usize = 48;

/// Two chains from one bone that are like each other.
#[derive(Clone)]
pub(super) struct LimbPair {
    pub fork: usize,
    /// The left one first, if names tell. Each has at least three bones.
    pub chains: [Vec<usize>; 2],
    /// How much like limbs they are, as a length.
    weight: f32,
}

impl LimbPair {
    /// Halfway between the starts of the chains.
    pub fn middle(&self, pose: &Snapshot) -> Vec3 {
        pose.position(self.chains[0][0]).midpoint(pose.position(self.chains[1][0]))
    }

    fn is_named_as_arms(&self, survey: &Survey) -> bool {
        self.chains[0].iter().any(|&bone| survey.hint(bone).is_of_arm())
    }

    fn holds(&self, bone: usize, survey: &Survey) -> bool {
        self.chains.iter().any(|chain| chain[0] == bone || survey.skeleton.is_below(bone, chain[0]))
    }
}

/// The two weightiest pairs that are apart from each other: the arms, then the legs.
pub(super) fn arms_and_legs(survey: &Survey) -> Option<(LimbPair, LimbPair)> {
    let mut pairs = all_pairs(survey);
    pairs.sort_by(|a, b| b.weight.total_cmp(&a.weight));
    let first = pairs.first()?;
    let is_apart = |other: &&LimbPair| {
        other.fork != first.fork
            && !first.holds(other.fork, survey)
            && !other.holds(first.fork, survey)
    };
    let is_of_other_kind =
        |other: &&LimbPair| other.is_named_as_arms(survey) != first.is_named_as_arms(survey);
    let mut others = pairs.iter().filter(is_apart);
    let second = others.clone().find(is_of_other_kind).or_else(|| others.next())?;

    let first_is_arms = if is_of_other_kind(&second) {
        first.is_named_as_arms(survey)
    } else {
        // A rig starts at its hips, so the arms are the farther from where the two pairs meet.
        let meeting =
            survey.pose.position(survey.skeleton.common_ancestor(first.fork, second.fork)?);
        first.middle(survey.pose).distance(meeting) > second.middle(survey.pose).distance(meeting)
    };
    let (arms, legs) = if first_is_arms { (first, second) } else { (second, first) };
    Some((arms.clone(), legs.clone()))
}

fn all_pairs(survey: &Survey) -> Vec<LimbPair> {
    let mut pairs = Vec::new();
    for fork in 0..survey.skeleton.len() {
        if survey.skeleton.children(fork).nth(1).is_none() {
            continue;
        }
        let chains = survey.skeleton.children(fork).map(|child| limb_chain(survey, child));
        let chains: Vec<Vec<usize>> =
            chains.filter(|chain| chain.len() >= 3).take(MOST_CHAINS_OF_FORK).collect();
        for (index, chain) in chains.iter().enumerate() {
            pairs.extend(
                chains[..index].iter().filter_map(|other| pair(survey, fork, other, chain)),
            );
        }
    }
    pairs
}

/// A limb that ends at its shin or forearm is given the foot or hand that the rig keeps elsewhere.
fn limb_chain(survey: &Survey, start: usize) -> Vec<usize> {
    let mut chain = survey.chain_from(start);
    let Some(last) = chain.iter().rposition(|&bone| survey.hint(bone) != Hint::Helper) else {
        return chain;
    };
    let lacking = match survey.hint(chain[last]) {
        Hint::Shin | Hint::Leg => Hint::Foot,
        Hint::Forearm => Hint::Hand,
        _ => return chain,
    };
    let side = survey.side(chain[last]);
    let is_its_end = |&bone: &usize| survey.hint(bone) == lacking && survey.side(bone) == side;
    if !chain.iter().any(is_its_end)
        && let Some(end) = (0..survey.skeleton.len()).find(is_its_end)
    {
        chain.truncate(last + 1);
        chain.push(end);
    }
    chain
}

fn pair(survey: &Survey, fork: usize, a: &[usize], b: &[usize]) -> Option<LimbPair> {
    /// Later links may lead to something held in one hand only.
    const LINKS_COMPARED: usize = 3;

    // The second bone is asked, since a spine's chain goes on into one of the arms.
    let (chains, most_unlikeness) = match [a, b].map(|chain| survey.side(chain[1])) {
        [Side::Left, Side::Right] => ([a, b], 0.5),
        [Side::Right, Side::Left] => ([b, a], 0.5),
        [Side::Middle, Side::Middle] => ([a, b], 0.15),
        _ => return None,
    };
    let (mut difference, mut length) = (0.0, 0.0);
    for (own, other) in survey.links(a).zip(survey.links(b)).take(LINKS_COMPARED) {
        difference += (own - other).abs();
        length += own.max(other);
    }
    let are_alike = difference < most_unlikeness * length;
    let weight = weight(survey, a).min(weight(survey, b));
    are_alike.then(|| LimbPair { fork, chains: chains.map(<[usize]>::to_vec), weight })
}

/// A limb is long, in few links. Hair and skirts are long too, but in many, and are named otherwise.
fn weight(survey: &Survey, chain: &[usize]) -> f32 {
    let mut links: Vec<f32> = survey.links(chain).collect();
    links.sort_by(|a, b| b.total_cmp(a));
    let hints = || chain.iter().map(|&bone| survey.hint(bone));
    let has_fingers = chain[2..].iter().any(|&bone| survey.skeleton.children(bone).count() >= 3);
    let trust = if hints().filter(|&hint| hint != Hint::Helper).count() < 3 {
        0.05
    } else if has_fingers || hints().any(|hint| matches!(hint, Hint::Hand | Hint::Foot)) {
        4.0
    } else {
        1.0
    };
    links[1] * trust
}
