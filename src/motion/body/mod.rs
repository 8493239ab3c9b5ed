//! Finds the parts of a body: from the file's own map if it has one, and else from names and shape.
//!
//! Two pairs of like chains make the limbs. Names, where there are any, help to choose the chains
//! and the joints in them; lengths decide where names say nothing, or say what cannot be. The
//! trunk is then whatever joins the limbs.

mod chains;
mod fingers;
mod joints;
mod stated;
mod survey;

use chains::LimbPair;
pub(super) use stated::missing_role;
use survey::Survey;

use super::names::Hint;
use super::part::{ARM, Body, LEG, Part, Parts, Segment, Side};
use super::snapshot::Snapshot;
use crate::rig::Skeleton;

/// A larger rig is a scene or a test, and searching it would slow its opening.
const MOST_BONES: usize = 5000;

/// `pose` gives the lengths. Where names give no sides, which limb is called left is arbitrary.
pub(super) fn find(skeleton: &Skeleton, pose: &Snapshot) -> Option<Body> {
    if let Some(body) = Body::new(stated::parts(skeleton), skeleton) {
        return Some(body);
    }
    if skeleton.len() > MOST_BONES {
        return None;
    }
    let survey = Survey::new(skeleton, pose);
    let (arms, legs) = chains::arms_and_legs(&survey)?;

    let leg_joints = joints::of_legs(&survey, &legs)?;
    let arm_joints = joints::of_arms(&survey, &arms, leg_joints.names_mislead)?;
    let mut parts = Parts::new();
    for (index, side) in Side::BOTH.into_iter().enumerate() {
        let (arm, leg) = (arm_joints[index], leg_joints.bones[index]);
        let mut found: Vec<(Segment, usize)> = ARM.into_iter().zip(arm).collect();
        found.extend(LEG.into_iter().zip(leg));
        found.extend(
            collar(&survey, &arms.chains[index], arm[0]).map(|bone| (Segment::Collar, bone)),
        );
        found.extend(toe(&survey, leg[2]).map(|bone| (Segment::Toe, bone)));
        found.extend(fingers::of_hand(&survey, arm[2]));
        parts.extend(found.into_iter().map(|(segment, bone)| (Part::Sided(side, segment), bone)));
    }

    let hips = hips(&survey, &arms, &legs)?;
    let head = head(&survey, &arms, hips);
    parts.insert(Part::Hips, hips);
    parts.insert(Part::Chest, chest(&survey, &arms, head)?);
    parts.extend(head.map(|head| (Part::Head, head)));
    Body::new(parts, skeleton)
}

/// The first true bone of an arm's chain, unless that is already the upper arm.
fn collar(survey: &Survey, chain: &[usize], upper_arm: usize) -> Option<usize> {
    let mut above = chain.iter().copied().take_while(|&bone| bone != upper_arm);
    above.find(|&bone| survey.hint(bone) != Hint::Helper)
}

/// A foot with a bone for each toe has no one toe.
fn toe(survey: &Survey, foot: usize) -> Option<usize> {
    let skeleton = survey.skeleton;
    let candidates: Vec<usize> =
        skeleton.children(foot).filter(|&bone| survey.hint(bone) != Hint::Helper).collect();
    match candidates[..] {
        [only] => Some(only),
        _ => {
            let mut named = candidates.into_iter().filter(|&bone| survey.hint(bone) == Hint::Toe);
            named.next().filter(|_| named.next().is_none())
        }
    }
}

/// Where arms and legs meet. 3ds Max's Biped hangs its legs from the first spine bone, so the bone
/// above wins if its name or its place says that it is the pelvis.
fn hips(survey: &Survey, arms: &LimbPair, legs: &LimbPair) -> Option<usize> {
    let meeting = survey.skeleton.common_ancestor(arms.fork, legs.fork)?;
    let Some(above) = survey.skeleton.bones[meeting].parent else { return Some(meeting) };
    let is_pelvis = match (survey.hint(meeting), survey.hint(above)) {
        (Hint::Hips, _) => false,
        (_, Hint::Hips) => true,
        _ => {
            let middle = legs.middle(survey.pose);
            let distance = |bone| survey.pose.position(bone).distance(middle);
            distance(above) < 0.5 * distance(meeting)
        }
    };
    Some(if is_pelvis { above } else { meeting })
}

/// Where arms and head meet. Biped hangs its collar bones from the neck, which is no chest.
fn chest(survey: &Survey, arms: &LimbPair, head: Option<usize>) -> Option<usize> {
    let meeting = survey.skeleton.common_ancestor(arms.fork, head.unwrap_or(arms.fork))?;
    survey.skeleton.chain_to_root(meeting).find(|&bone| survey.hint(bone) != Hint::Neck)
}

fn head(survey: &Survey, arms: &LimbPair, hips: usize) -> Option<usize> {
    let skeleton = survey.skeleton;
    let holds_an_arm = |bone: usize| {
        arms.chains.iter().any(|chain| chain[0] == bone || skeleton.is_below(chain[0], bone))
    };
    // Nearest to the arms first, since some rigs branch the neck off below them.
    for fork in skeleton.chain_to_root(arms.fork).take_while(|&bone| bone != hips).take(2) {
        let branches: Vec<usize> =
            skeleton.children(fork).filter(|&bone| !holds_an_arm(bone)).collect();
        let mut below = branches.iter().flat_map(|&branch| skeleton.subtree(branch)).copied();
        if let Some(named) = below.find(|&bone| survey.hint(bone) == Hint::Head) {
            return Some(named);
        }
        if let Some(neck) = likeliest_neck(survey, arms, branches) {
            return Some(head_of_neck(survey, neck));
        }
    }
    None
}

/// The branch that leads farthest on in the direction of the spine, and so is no cape or breast.
fn likeliest_neck(survey: &Survey, arms: &LimbPair, mut branches: Vec<usize>) -> Option<usize> {
    let skeleton = survey.skeleton;
    let shoulders = arms.middle(survey.pose);
    let below = skeleton.chain_to_root(arms.fork).map(|bone| survey.pose.position(bone));
    let onward = below.skip(1).find_map(|position| (shoulders - position).try_normalize())?;
    let lead = |&branch: &usize| {
        let leads =
            skeleton.subtree(branch).iter().map(|&bone| survey.pose.position(bone).dot(onward));
        leads.fold(f32::MIN, f32::max)
    };
    branches.retain(|&bone| survey.hint(bone) != Hint::Helper && survey.side(bone) == Side::Middle);
    branches.into_iter().max_by(|a, b| lead(a).total_cmp(&lead(b)))
}

/// The first bone that forks, into eyes and jaw; or else the last, unless that marks the crown.
fn head_of_neck(survey: &Survey, neck: usize) -> usize {
    let skeleton = survey.skeleton;
    let chain = survey.chain_from(neck);
    if let Some(&fork) = chain.iter().find(|&&bone| skeleton.children(bone).count() > 1) {
        return fork;
    }
    match chain[..] {
        [.., below, head, crown]
            if skeleton.bones[crown].tips.is_empty()
                && survey.pose.distance(head, crown) > 1.3 * survey.pose.distance(below, head) =>
        {
            head
        }
        _ => chain[chain.len() - 1],
    }
}
