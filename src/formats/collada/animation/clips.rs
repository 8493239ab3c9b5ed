//! Makes a clip of each group of channels.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::bake::{Column, NodeMotion};
use super::channels::{Aim, ChannelElement, Channels, Slot};
use super::grouping::{Group, groups};
use super::sample_times::Window;
use crate::formats::collada::links::{Links, extra, number_in};
use crate::formats::collada::morphs::Morphs;
use crate::formats::collada::steps::{StepKind, parts_of, product};
use crate::formats::collada::tree::Tree;
use crate::formats::{NotedCurve, Subject};
use crate::rig::draft::{ClipDraft, MorphTrackDraft, TrackDraft};
use crate::rig::{Code, Fallible, Transform};

/// Exporters state a start and an end that miss the keys by a frame.
const SLACK_SECS: f32 = 0.07;
/// The cosine between two axes above which a lost shear would show.
const VISIBLE_SHEAR: f32 = 0.01;

/// Their tracks know nodes by their index in the tree.
pub(in crate::formats::collada) fn clips<'a>(
    links: &Links<'a>,
    tree: &Tree,
    morphs: &Morphs,
    Channels(channels): &Channels<'a>,
) -> Fallible<Vec<ClipDraft>> {
    let frames_per_sec = tree.scene.and_then(|scene| number_in(extra(scene, "frame_rate")?));
    let mut clips = Vec::new();
    for group in groups(links, channels)? {
        let members = Vec::from_iter(group.channels.iter().map(|&index| &channels[index]));
        let window = window_of(&group, &members);
        report_repeats(&members, &window);

        let source_id = clips.len() as u32;
        let mut tracks = Vec::new();
        for (node, by_slot) in channels_by_node(&members)? {
            tracks.push(track(tree, node, &by_slot, &window, source_id)?);
        }
        clips.push(ClipDraft {
            source_id,
            start_secs: *window.secs.start(),
            frames_per_sec,
            tracks,
            morph_tracks: morph_tracks(morphs, &members, &window)?,
            span: Some(group.element.span()),
            name: group.name,
            ..ClipDraft::default()
        });
    }
    Ok(clips)
}

/// From the first key to the last, unless the clip is a part of a longer animation.
fn window_of(group: &Group, members: &[&ChannelElement]) -> Window {
    let curves = || members.iter().map(|channel| &channel.curve);
    let first_secs = curves().map(|curve| curve.first_secs()).reduce(f32::min).unwrap_or(0.0);
    let last_secs = curves().map(|curve| curve.last_secs()).reduce(f32::max).unwrap_or(0.0);
    if let Some(stated) = &group.stated_secs {
        let (start, end) = (stated.start().max(first_secs), stated.end().min(last_secs));
        if start < end && (start - first_secs > SLACK_SECS || last_secs - end > SLACK_SECS) {
            return Window { secs: start..=end, cuts_curves: true };
        }
    }
    Window { secs: first_secs..=last_secs, cuts_curves: false }
}

fn report_repeats(members: &[&ChannelElement], window: &Window) {
    for ChannelElement { element, target, curve, .. } in members {
        let falls_short =
            curve.first_secs() > *window.secs.start() || curve.last_secs() < *window.secs.end();
        if curve.repeats && falls_short {
            let message =
                format!("\"{target:.200}\" should go on beyond its keys, but holds still there");
            element.report(Code::ValueIgnored, message);
        }
    }
}

type BySlot<'c, 'a> = BTreeMap<Slot, &'c ChannelElement<'a>>;

fn channels_by_node<'c, 'a>(
    members: &[&'c ChannelElement<'a>],
) -> Fallible<BTreeMap<usize, BySlot<'c, 'a>>> {
    let mut by_node: BTreeMap<usize, BySlot> = BTreeMap::new();
    for &channel in members {
        let Aim::Nodes { nodes, slot } = &channel.aim else { continue };
        channel.element.reading().claim(nodes.len() * size_of::<ChannelElement>())?;
        for &node in nodes {
            let earlier = by_node.entry(node).or_default().insert(*slot, channel);
            if earlier.is_some() {
                let target = channel.target;
                let message =
                    format!("\"{target:.200}\" has more than one channel; the last is used");
                channel.element.report(Code::TrackRepeated, message);
            }
        }
    }
    Ok(by_node)
}

/// `by_slot` is not empty.
fn track(
    tree: &Tree,
    node: usize,
    by_slot: &BySlot,
    window: &Window,
    clip: u32,
) -> Fallible<TrackDraft> {
    let first = by_slot.values().next().expect("a node is listed for a channel").element;
    let (reading, steps) = (first.reading(), &tree.nodes[node].steps);
    reading.tracks.spend(1)?;
    for channel in by_slot.values() {
        mark_fields(channel, clip, node as u32);
    }

    let curves = Vec::from_iter(by_slot.iter().map(|(&slot, channel)| (slot, &channel.curve)));
    let mut motion = NodeMotion::new(steps, &curves);
    let baked = motion.bake(reading, window)?;
    if motion.most_shear > VISIBLE_SHEAR {
        let finding = first.fault(Code::Shear, "a node's keys have shear, which is lost");
        reading.report(finding.on_bone(node));
    }

    // A turn about a pivot moves the position too, with no curve for that.
    let rest = parts_of(product(steps));
    let is_keyed = |kind, is_at_rest: &dyn Fn(&Transform) -> bool| {
        motion.drives(kind) || !baked.values.iter().all(is_at_rest)
    };
    let has_translation = is_keyed(StepKind::Translate, &|key| key.translation == rest.translation);
    let has_rotation = is_keyed(StepKind::Rotate, &|key| key.rotation == rest.rotation);
    let has_scale = is_keyed(StepKind::Scale, &|key| key.scale == rest.scale);

    let mut rotation = baked.keys(|key| key.rotation);
    // A rotation has two signs, and a curve that changes between them looks broken.
    for key in 1..rotation.values.len() {
        if rotation.values[key].dot(rotation.values[key - 1]) < 0.0 {
            rotation.values[key] = -rotation.values[key];
        }
    }
    Ok(TrackDraft {
        translation: has_translation.then(|| baked.keys(|key| key.translation)),
        rotation: has_rotation.then_some(rotation),
        scale: has_scale.then(|| baked.keys(|key| key.scale)),
        ..TrackDraft::on_index(node as i64, Some(first.span()))
    })
}

fn mark_fields(channel: &ChannelElement, clip: u32, track: u32) {
    channel.element.about(Subject::Track { clip, track });
    let array = channel.curve.values.array;
    array.has_rows_of(channel.curve.width());
    let times_secs = channel.curve.times_secs.iter();
    array.rows_about(times_secs.map(|&time_secs| Subject::Key { clip, track, time_secs }));

    let ChannelElement { element, target, curve, .. } = channel;
    element.reading().note_curve(|| NotedCurve {
        clip,
        track,
        // A target starts with the node's id.
        label: format!("{:.60}", target.split_once('/').map_or(*target, |(_, step)| step)),
        times_secs: Arc::new(curve.times_secs.clone()),
        numbers: (0..curve.times_secs.len()).flat_map(|key| curve.key(key)).copied().collect(),
    });
}

fn morph_tracks(
    morphs: &Morphs,
    members: &[&ChannelElement],
    window: &Window,
) -> Fallible<Vec<MorphTrackDraft>> {
    let mut tracks = Vec::new();
    for ChannelElement { element, curve, aim, .. } in members {
        let Aim::Morphs(targets) = aim else { continue };
        for (column, target) in morphs.targets[targets.clone()].iter().enumerate() {
            let reading = element.reading();
            reading.tracks.spend(1)?;
            reading.claim(target.name.len())?;
            let keys = Column { curve, column }.bake(reading, window)?.keys(|&weight| weight);
            tracks.push(MorphTrackDraft {
                name: target.name.clone(),
                span: Some(element.span()),
                keys,
            });
        }
    }
    Ok(tracks)
}
