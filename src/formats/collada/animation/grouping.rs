//! Which channels make which clips.

use std::collections::{HashMap, HashSet};
use std::ops::RangeInclusive;

use super::channels::ChannelElement;
use crate::formats::collada::links::{Links, label, parse_number};
use crate::formats::io::Element;
use crate::rig::{Code, Fallible, limits};

/// The channels of one clip.
pub(super) struct Group<'a> {
    pub name: String,
    pub element: Element<'a>,
    /// Indices of channels, in the file's order.
    pub channels: Vec<usize>,
    /// The start and end that the file states.
    pub stated_secs: Option<RangeInclusive<f32>>,
}

/// One for each `animation_clip`, and then those of the channels that none of these plays.
pub(super) fn groups<'a>(
    links: &Links<'a>,
    channels: &[ChannelElement<'a>],
) -> Fallible<Vec<Group<'a>>> {
    let mut groups = Vec::new();
    let mut is_played = vec![false; channels.len()];
    for clip in links.library("library_animation_clips", "animation_clip") {
        limits::CLIPS.check(groups.len() + 1)?;
        let name = label(clip)?.unwrap_or_else(|| format!("clip_{}", groups.len()));
        let members = members_of(links, clip, channels)?;
        for &channel in &members {
            is_played[channel] = true;
        }
        groups.push(Group {
            name,
            element: clip,
            channels: members,
            stated_secs: stated_secs(clip),
        });
    }

    let others = Vec::from_iter((0..channels.len()).filter(|&channel| !is_played[channel]));
    if !others.is_empty() {
        groups.extend(unlisted_groups(links, channels, others));
    }
    limits::CLIPS.check(groups.len())?;
    Ok(groups)
}

fn members_of(links: &Links, clip: Element, channels: &[ChannelElement]) -> Fallible<Vec<usize>> {
    let reading = clip.reading();
    let mut members = Vec::new();
    for instance in clip.children_named("instance_animation") {
        let animation = links.follow(instance, "url", "animation");
        let cost = "a part of a clip is left out";
        let Some(animation) = reading.or_skip(Code::ChannelSkipped, cost, animation)? else {
            continue;
        };
        let first_from = |at| channels.partition_point(|channel| channel.element.position() < at);
        let inside = first_from(animation.extent().start)..first_from(animation.extent().end);
        reading.claim(inside.len() * size_of::<ChannelElement>())?;
        members.extend(inside);
    }
    members.sort_unstable();
    members.dedup();
    Ok(members)
}

fn stated_secs(clip: Element) -> Option<RangeInclusive<f32>> {
    let time = |name| clip.attribute(name).and_then(parse_number);
    let (start, end) = (time("start").unwrap_or(0.0), time("end").unwrap_or(f32::INFINITY));
    (start < end).then_some(start..=end)
}

/// They make one clip, unless some have the same target. Then the file holds several actions
/// without saying so: Blender marks them by name, and others by an outer animation for each.
fn unlisted_groups<'a>(
    links: &Links<'a>,
    channels: &[ChannelElement<'a>],
    members: Vec<usize>,
) -> Vec<Group<'a>> {
    let has_no_clash = |group: &Group| {
        let mut targets = HashSet::new();
        group.channels.iter().all(|&channel| targets.insert(channels[channel].target))
    };
    let outer_animations = Vec::from_iter(links.library("library_animations", "animation"));
    let outer = |channel: usize| {
        let position = channels[channel].element.position();
        outer_animations[outer_animations.partition_point(|outer| outer.position() < position) - 1]
    };
    let inner = |channel: usize| channels[channel].element.parent().unwrap_or(outer(channel));

    let name = links.root.reading().stem.to_owned();
    let whole = Group { name, element: outer(members[0]), channels: members, stated_secs: None };
    if !has_no_clash(&whole) {
        let by_name = split(&whole, inner, |animation| animation.attribute("name"));
        let by_outer = split(&whole, outer, Element::position);
        for groups in [by_name, by_outer] {
            if groups.iter().all(has_no_clash) && mostly_overlap(&groups, channels) {
                return groups;
            }
        }
    }
    vec![whole]
}

/// Whether most groups have a target in common with another, as the actions of one rig do. If few
/// have, the groups are those of single bones, and a channel is merely repeated.
fn mostly_overlap(groups: &[Group], channels: &[ChannelElement]) -> bool {
    let mut uses: HashMap<&str, usize> = HashMap::new();
    for &channel in groups.iter().flat_map(|group| &group.channels) {
        *uses.entry(channels[channel].target).or_default() += 1;
    }
    let overlaps =
        |group: &&Group| group.channels.iter().any(|&channel| uses[channels[channel].target] > 1);
    groups.iter().filter(overlaps).count() * 3 > groups.len() * 2
}

/// Puts those channels together whose animations have the same key.
fn split<'a, K: Eq + std::hash::Hash>(
    whole: &Group<'a>,
    animation_of: impl Fn(usize) -> Element<'a>,
    key_of: impl Fn(Element<'a>) -> K,
) -> Vec<Group<'a>> {
    let mut groups: Vec<Group> = Vec::new();
    let mut index_of_key = HashMap::new();
    for &channel in &whole.channels {
        let element = animation_of(channel);
        let index = *index_of_key.entry(key_of(element)).or_insert(groups.len());
        if index == groups.len() {
            let name = label(element).ok().flatten().unwrap_or_else(|| format!("clip_{index}"));
            groups.push(Group { name, element, channels: Vec::new(), stated_secs: None });
        }
        groups[index].channels.push(channel);
    }
    groups
}
