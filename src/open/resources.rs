//! What each of several resources gives to a document, which has only one skeleton.
//!
//! The skeleton is that of the *leading* resource: the first that has one and is not carried.
//! Another resource with a skeleton of its own is a thing in the leader's hand, a neighbour in a
//! compound, or a second character that was named for its clips.

use super::member::Member;
use crate::formats::{Link, Placement, Resource, Role};
use crate::rig::{Code, Finding};

/// Takes a member's links, without those that its place among the resources rules out.
pub(super) fn take_links(members: &mut [Member], index: usize) -> Vec<Link> {
    let mut links = std::mem::take(&mut members[index].file.content.links);
    let Some(own) = with_skeleton(&members[index]) else { return links };
    let Some((leader_index, leader)) = leader(members) else { return links };
    let is_in_a_compound = members[index].is_in_a_compound();
    if leader_index == index || (is_in_a_compound && own.skeleton_path == leader.skeleton_path) {
        return links;
    }

    let leader_name = members[leader_index].file.location.name();
    let is_motion = |link: &Link| matches!(link.role, Role::Skeleton | Role::Clip { .. });
    let what = if own.is_carried {
        links.retain(|link| !is_motion(link));
        "its own skeleton and clips are not shown"
    } else if is_in_a_compound {
        links.retain(|link| !is_motion(link));
        for link in &mut links {
            if let Role::Part(placement) = &mut link.role {
                *placement = Placement::Still;
            }
        }
        "its own skeleton and clips are not shown, and its meshes stand still"
    } else {
        links.retain(is_motion);
        "its meshes are not shown"
    };
    let note = Finding::new(Code::NotShown, format!("{what}, since the figure is {leader_name}"));
    members[index].file.findings.push(note);
    links
}

/// Whether any member is a resource that names a skeleton.
pub(super) fn name_a_skeleton(members: &[Member]) -> bool {
    leader(members).is_some()
}

fn with_skeleton(member: &Member) -> Option<&Resource> {
    member.file.content.resource.as_ref().filter(|resource| resource.skeleton_path.is_some())
}

fn leader(members: &[Member]) -> Option<(usize, &Resource)> {
    let indexed = members.iter().enumerate();
    let mut resources = indexed.filter_map(|(index, member)| Some((index, with_skeleton(member)?)));
    let first = resources.clone().next();
    resources.find(|(_, resource)| !resource.is_carried).or(first)
}
