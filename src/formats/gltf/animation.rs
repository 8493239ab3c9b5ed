//! Animations: the channels that move nodes and weight morph targets. A broken one costs only itself.

use glam::{Quat, Vec3};

use super::buffers::Buffers;
use super::members::{List, extension, items_of, name_or, or_ignore};
use super::morphs::Morphs;
use super::nodes::Nodes;
use super::sampler::{KnownTimes, Sampler};
use super::scenes::ShownScene;
use crate::formats::io::{Json, Object};
use crate::formats::{Reading, Subject};
use crate::rig::draft::{ClipDraft, Keys, MorphTrackDraft, TrackDraft};
use crate::rig::{Channel, Code, Fallible, Finding, Span, limits};

/// What of a node is animated.
#[derive(Clone, Copy, PartialEq)]
enum Property {
    Transform(Channel),
    AllWeights,
    OneWeight(usize),
}

/// A channel whose keys are still to be read.
struct Planned<'a> {
    clip: usize,
    node: usize,
    property: Property,
    span: Span,
    /// `None` if it is broken. The node was meant to move, so it is a bone all the same.
    sampler: Option<Sampler<'a>>,
}

/// All animations, before any key is read. That way a file past a limit is refused at once.
pub(super) struct Animations<'a> {
    buffers: &'a Buffers<'a>,
    clips: Vec<ClipDraft>,
    channels: Vec<Planned<'a>>,
}

impl<'a> Animations<'a> {
    pub fn plan(buffers: &'a Buffers<'a>, root: &Object<'a>, nodes: &Nodes) -> Fallible<Self> {
        let reading = buffers.reading;
        let mut plan = Self { buffers, clips: Vec::new(), channels: Vec::new() };
        for (clip, json) in items_of(reading, root, "animations")?.enumerate() {
            limits::CLIPS.check(clip + 1)?;
            plan.clips.push(ClipDraft {
                name: format!("animation_{clip}"),
                source_id: clip as u32,
                span: Some(json.span()),
                ..ClipDraft::default()
            });
            let Some(animation) = or_ignore(reading, json.object())? else { continue };
            plan.clips[clip].name = name_or(reading, &animation, "animation", clip)?;
            let samplers = List::new(reading, &animation, "samplers")?;
            for channel in items_of(reading, &animation, "channels")? {
                let planned = plan.add_channel(clip, channel, &samplers, nodes);
                or_skip_channel(reading, &plan.clips[clip], planned)?;
            }
        }
        Ok(plan)
    }

    fn add_channel(
        &mut self,
        clip: usize,
        json: Json<'a>,
        samplers: &List<'a>,
        nodes: &Nodes,
    ) -> Fallible<()> {
        let reading = self.buffers.reading;
        let object = json.object()?;
        let target = object.need("target")?.object()?;
        let Some((node, property)) = read_target(reading, &target, &self.clips[clip].name, nodes)?
        else {
            return Ok(());
        };
        object.about(Subject::Track { clip: clip as u32, track: node as u32 });
        reading.tracks.spend(1).map_err(|fault| fault.at(json.span()))?;

        let open_sampler = || {
            let sampler =
                Sampler::open(self.buffers, samplers.get(reading, &object.need("sampler")?)?.1)?;
            let input = &sampler.input;
            reading.keys.spend(input.count).map_err(|fault| fault.at(input.object.json.span()))?;
            Ok(sampler)
        };
        let sampler = or_skip_channel(reading, &self.clips[clip], open_sampler())?;
        self.channels.push(Planned { clip, node, property, span: json.span(), sampler });
        Ok(())
    }

    /// The nodes whose transforms are animated; each may come more than once.
    pub fn moved_nodes(&self) -> impl Iterator<Item = usize> {
        let moves = |channel: &&Planned| matches!(channel.property, Property::Transform(_));
        self.channels.iter().filter(moves).map(|channel| channel.node)
    }

    pub fn has_weights(&self) -> bool {
        self.moved_nodes().count() < self.channels.len()
    }

    /// Reads the keys of the channels whose nodes are shown.
    pub fn read(mut self, scene: &ShownScene, morphs: &Morphs) -> Fallible<Vec<ClipDraft>> {
        let reading = self.buffers.reading;
        let mut known_times = KnownTimes::new();
        for channel in self.channels.iter().filter(|channel| scene.shows(channel.node)) {
            let Some(sampler) = &channel.sampler else { continue };
            let clip = &mut self.clips[channel.clip];
            let added = match channel.property {
                Property::Transform(part) => channel
                    .track(part, sampler, &mut known_times)
                    .map(|track| clip.tracks.push(track)),
                _ => channel
                    .morph_tracks(reading, morphs, sampler, &mut known_times)
                    .map(|tracks| clip.morph_tracks.extend(tracks)),
            };
            or_skip_channel(reading, clip, added)?;
        }
        Ok(self.clips)
    }
}

fn or_skip_channel<T>(
    reading: &Reading,
    clip: &ClipDraft,
    result: Fallible<T>,
) -> Fallible<Option<T>> {
    if result.is_ok() {
        return result.map(Some);
    }
    let cost = format!("a channel of clip \"{}\" is left out", clip.name);
    reading.or_skip(Code::ChannelSkipped, &cost, result)
}

/// The node and its property. `None`, with a finding, for a channel that animates anything else.
fn read_target(
    reading: &Reading,
    target: &Object,
    clip: &str,
    nodes: &Nodes,
) -> Fallible<Option<(usize, Property)>> {
    let mut node = target.maybe("node", Json::integer)?;
    let mut path = target.need("path")?.string()?.into_owned();
    if let Some(pointer) = extension(target, &["KHR_animation_pointer"])? {
        path = pointer.need("pointer")?.string()?.into_owned();
        if let Some((index, rest)) =
            path.strip_prefix("/nodes/").and_then(|rest| rest.split_once('/'))
        {
            (node, path) = (index.parse().ok(), rest.to_owned());
        }
    }
    let property = match path.as_str() {
        "translation" => Some(Property::Transform(Channel::Position)),
        "rotation" => Some(Property::Transform(Channel::Rotation)),
        "scale" => Some(Property::Transform(Channel::Scale)),
        "weights" => Some(Property::AllWeights),
        other => {
            other.strip_prefix("weights/").and_then(|nth| nth.parse().ok()).map(Property::OneWeight)
        }
    };

    let finding = match node.zip(property) {
        Some((node, property)) if (0..nodes.nodes.len() as i64).contains(&node) => {
            return Ok(Some((node as usize, property)));
        }
        Some((node, _)) => Finding::new(
            Code::TrackWithoutBone,
            format!(
                "clip \"{clip}\" has a channel for node {node}, which does not exist; it is skipped"
            ),
        ),
        None => Finding::new(
            Code::ChannelIgnored,
            format!("clip \"{clip}\" animates \"{path}\", which moves no bone and is not shown"),
        ),
    };
    reading.report(finding.at(target.json.span()));
    Ok(None)
}

impl Planned<'_> {
    fn track(
        &self,
        part: Channel,
        sampler: &Sampler,
        times: &mut KnownTimes,
    ) -> Fallible<TrackDraft> {
        let subject = Subject::Track { clip: self.clip as u32, track: self.node as u32 };
        let mut track = TrackDraft::on_index(self.node as i64, Some(self.span));
        match part {
            Channel::Position => {
                let keys = sampler.keys(1, times, subject)?;
                sampler.note(&keys, subject, "translation");
                track.translation = typed(keys, Vec3::from_array);
            }
            Channel::Rotation => {
                let keys = sampler.keys(1, times, subject)?;
                sampler.note(&keys, subject, "rotation");
                track.rotation = typed(keys, Quat::from_array);
            }
            Channel::Scale => {
                let keys = sampler.keys(1, times, subject)?;
                sampler.note(&keys, subject, "scale");
                track.scale = typed(keys, Vec3::from_array);
            }
        }
        Ok(track)
    }

    /// A track for each morph. The file holds the weights of all of them key by key.
    fn morph_tracks(
        &self,
        reading: &Reading,
        morphs: &Morphs,
        sampler: &Sampler,
        times: &mut KnownTimes,
    ) -> Fallible<Vec<MorphTrackDraft>> {
        let of_node = &morphs.all[morphs.of_node(self.node)];
        let animated = match self.property {
            Property::OneWeight(nth) => of_node.get(nth..=nth).unwrap_or_default(),
            _ => of_node,
        };
        if animated.is_empty() {
            let message =
                format!("node {} has no such morph target, so its weight is not shown", self.node);
            reading.report(Finding::new(Code::ChannelIgnored, message).at(self.span));
            return Ok(Vec::new());
        }
        reading.tracks.spend(animated.len())?;
        let all = sampler.keys::<1>(animated.len(), times, Subject::None)?;

        let mut tracks = Vec::new();
        for (nth, morph) in animated.iter().enumerate() {
            let values = all.values.as_flattened().iter().skip(nth).step_by(animated.len());
            let keys = Keys {
                stated_times_secs: None,
                times_secs: all.times_secs.clone(),
                values: values.copied().collect(),
                interpolation: all.interpolation,
            };
            tracks.push(MorphTrackDraft { name: morph.name.clone(), span: Some(self.span), keys });
        }
        Ok(tracks)
    }
}

/// `None` if there are no keys.
fn typed<T, const N: usize>(keys: Keys<[f32; N]>, convert: fn([f32; N]) -> T) -> Option<Keys<T>> {
    let Keys { times_secs, values, interpolation, .. } = keys;
    let values: Vec<T> = values.into_iter().map(convert).collect();
    (!values.is_empty()).then_some(Keys::new(times_secs, values, interpolation))
}
