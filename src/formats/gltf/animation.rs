//! Animations: the channels that move nodes.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{Quat, Vec3};

use super::List;
use super::accessor::Accessor;
use super::buffers::Buffers;
use super::nodes::Nodes;
use crate::formats::Subject;
use crate::formats::io::{Json, Object};
use crate::rig::draft::{ClipDraft, Keys, TrackDraft};
use crate::rig::{Channel, Code, Fallible, Finding, Interpolation, Span, limits};

/// A channel whose keys are still to be read.
struct Planned<'a> {
    clip: usize,
    node: usize,
    channel: Channel,
    span: Span,
    sampler: Object<'a>,
    input: Accessor<'a>,
}

/// Reads every animation, and makes bones of the nodes that they move.
pub(super) fn read<'a>(
    buffers: &'a Buffers<'a>,
    root: &Object<'a>,
    nodes: &mut Nodes,
) -> Fallible<Vec<ClipDraft>> {
    let reading = buffers.reading;
    // All counts are added up first, so that a file past the limit is refused before any work.
    let (mut clips, mut planned) = (Vec::new(), Vec::new());
    for (clip, json) in root.items("animations")?.enumerate() {
        limits::CLIPS.check(clip + 1)?;
        let animation = json.object()?;
        let name = Some(animation.name()?)
            .filter(|name| !name.is_empty())
            .unwrap_or_else(|| format!("animation_{clip}"));
        let samplers = List::new(reading, &animation, "samplers")?;
        for json in animation.items("channels")? {
            let object = json.object()?;
            let Some((node, channel)) =
                target(buffers, &object.need("target")?.object()?, &name, nodes)?
            else {
                continue;
            };
            object.about(Subject::Track { clip: clip as u32, track: node as u32 });
            nodes.make_bone(node);
            let (_, sampler) = samplers.get(reading, &object.need("sampler")?)?;
            let input = Accessor::open(buffers, &sampler.need("input")?)?;
            reading
                .tracks
                .spend(1)
                .and_then(|()| reading.keys.spend(input.count))
                .map_err(|fault| fault.at(input.object.json.span()))?;
            planned.push(Planned { clip, node, channel, span: json.span(), sampler, input });
        }
        clips.push(ClipDraft {
            name,
            source_id: clip as u32,
            span: Some(json.span()),
            ..ClipDraft::default()
        });
    }
    let mut times = HashMap::new();
    for plan in planned {
        let mut track = TrackDraft::on_index(plan.node as i64, Some(plan.span));
        match plan.channel {
            Channel::Position => {
                track.translation = plan.keys(buffers, &mut times, Vec3::from_array)?
            }
            Channel::Rotation => {
                track.rotation = plan.keys(buffers, &mut times, Quat::from_array)?
            }
            Channel::Scale => track.scale = plan.keys(buffers, &mut times, Vec3::from_array)?,
        }
        clips[plan.clip].tracks.push(track);
    }
    Ok(clips)
}

/// `None`, with a finding, for a channel that moves no node.
fn target(
    buffers: &Buffers,
    target: &Object,
    clip: &str,
    nodes: &Nodes,
) -> Fallible<Option<(usize, Channel)>> {
    let (mut node, mut path) =
        (target.maybe("node", Json::integer)?, target.need("path")?.string()?.into_owned());
    if let Some(pointer) = super::extension(target, &["KHR_animation_pointer"])? {
        path = pointer.need("pointer")?.string()?.into_owned();
        if let Some((index, property)) =
            path.strip_prefix("/nodes/").and_then(|rest| rest.split_once('/'))
        {
            (node, path) = (index.parse().ok(), property.to_owned());
        }
    }
    let channel = ["translation", "rotation", "scale"]
        .iter()
        .position(|&known| known == path)
        .map(|at| Channel::ALL[at]);
    let finding = match node.zip(channel) {
        Some((node, channel)) => {
            match usize::try_from(node).ok().filter(|&node| node < nodes.parents.len()) {
                Some(node) => return Ok(Some((node, channel))),
                None => Finding::new(
                    Code::TrackWithoutBone,
                    format!(
                        "clip \"{clip}\" has a channel for node {node}, which does not exist; it is skipped"
                    ),
                ),
            }
        }
        None => Finding::new(
            Code::ChannelIgnored,
            format!("clip \"{clip}\" animates \"{path}\", which moves no bone and is not shown"),
        ),
    };
    buffers.reading.report(finding.at(target.json.span()));
    Ok(None)
}

impl<'a> Planned<'a> {
    fn keys<T, const N: usize>(
        &self,
        buffers: &'a Buffers<'a>,
        times: &mut HashMap<usize, Arc<Vec<f32>>>,
        convert: fn([f32; N]) -> T,
    ) -> Fallible<Option<Keys<T>>> {
        let interpolation = match self.sampler.maybe("interpolation", Json::string)?.as_deref() {
            None | Some("LINEAR") => Interpolation::Linear,
            Some("STEP") => Interpolation::Step,
            Some("CUBICSPLINE") => Interpolation::Cubic,
            Some(_) => {
                return Err(self
                    .sampler
                    .need("interpolation")?
                    .unexpected("LINEAR, STEP or CUBICSPLINE"));
            }
        };
        let output = Accessor::open(buffers, &self.sampler.need("output")?)?;
        let wanted = self.input.count * interpolation.values_per_key();
        if output.count != wanted {
            let message = format!(
                "expected {wanted} values for {} key times, found {}",
                self.input.count, output.count
            );
            return Err(self.sampler.json.fault(Code::Malformed, message));
        }
        let times_secs = match times.get(&self.input.index) {
            Some(times_secs) => times_secs.clone(),
            None => Arc::new(self.input.read::<f32, 1>(Subject::None)?.into_flattened()),
        };
        times.insert(self.input.index, times_secs.clone());
        let values =
            output.read(Subject::Track { clip: self.clip as u32, track: self.node as u32 })?;
        Ok((wanted > 0).then(|| Keys {
            times_secs,
            values: values.into_iter().map(convert).collect(),
            interpolation,
        }))
    }
}
