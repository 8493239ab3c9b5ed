//! Makes a clip of each take. All are planned and counted first, and then evaluated together.

use std::collections::BTreeMap;
use std::sync::Arc;

use ufbx::{AnimCurve, AnimProp, AnimStack, Scene, SceneRoot};

use super::curves::{channel_of, curves_of, moved_node, weighted_channel};
use super::maths::transform;
use super::morphs::Morphs;
use super::motion::{Job, Samples};
use super::records::Outline;
use super::settings::frames_per_sec;
use super::times::{Clock, SharedTimes};
use super::tree::Tree;
use crate::formats::Reading;
use crate::rig::draft::{ClipDraft, Keys, MorphTrackDraft, TrackDraft};
use crate::rig::{
    Channel, Code, Fallible, Finding, Interpolation, KeyValue, Property, limits, map_in_parallel,
};

/// Fewer samples than this are done before threads could start.
const LEAST_PARALLEL_SAMPLES: usize = 8_000;

pub(super) fn read(
    reading: &Reading,
    scene: &SceneRoot,
    tree: &Tree,
    morphs: &Morphs,
    outline: &Outline,
) -> Fallible<Vec<ClipDraft>> {
    limits::CLIPS.check(scene.anim_stacks.len())?;

    let mut planner =
        Planner { reading, scene, tree, morphs, times: SharedTimes::default(), tracks: Vec::new() };
    let mut clips = Vec::new();
    for stack in &scene.anim_stacks {
        let record = outline.take(scene, stack);
        let span = record.map(|record| record.span);
        let name = match record {
            Some(record) => record.name(reading, scene, &stack.element),
            None => stack.element.name.to_string(),
        };
        let clip = ClipDraft { name, span, ..ClipDraft::default() };
        clips.push(planner.plan(stack, clip).map_err(|fault| fault.at(span))?);
    }

    let planned = planner.tracks;
    let sample_count: usize = planned.iter().map(|track| track.job.times_secs.len()).sum();
    let all_samples: Vec<Samples> = if sample_count < LEAST_PARALLEL_SAMPLES {
        planned.iter().map(|track| track.job.run(scene)).collect()
    } else {
        map_in_parallel(&planned, |track| track.job.run(scene))
    };
    for (track, samples) in planned.into_iter().zip(all_samples) {
        let clip = &mut clips[track.job.stack];
        clip.tracks.push(TrackDraft { span: clip.span, ..track.finish(scene, tree, samples) });
    }
    Ok(clips)
}

/// A bone's track before it is evaluated.
struct PlannedTrack {
    job: Job,
    times_secs: Arc<Vec<f32>>,
    /// Where the file has keys, for each of [`Channel::ALL`].
    stated_secs: [Arc<Vec<f32>>; 3],
}

impl PlannedTrack {
    fn finish(self, scene: &Scene, tree: &Tree, samples: Samples) -> TrackDraft {
        let own = &tree.nodes[self.job.node];
        let rest = transform(&scene.nodes[self.job.node].local_transform);
        TrackDraft {
            translation: self.keys(Channel::Position, samples.translations, rest.translation),
            rotation: self.keys(Channel::Rotation, samples.rotations, rest.rotation),
            scale: self.keys(Channel::Scale, samples.scales, own.full_scale.as_vec3()),
            ..TrackDraft::on_index(own.file_index as i64, None)
        }
    }

    /// `None` for a channel that has no keys in the file, and that nothing else moves either.
    fn keys<T: KeyValue>(&self, channel: Channel, values: Vec<T>, rest: T) -> Option<Keys<T>> {
        let stated_secs = &self.stated_secs[channel as usize];
        let keys = sampled_keys(&self.times_secs, values, stated_secs);
        let (first, rest) = (keys.values[0].to_vec4(), rest.to_vec4());
        let rests = keys.values.len() == 1 && first.abs_diff_eq(rest, 1e-6 * rest.length());
        (!rests || !stated_secs.is_empty()).then_some(keys)
    }
}

/// A value that never changes is kept once.
fn sampled_keys<T: KeyValue>(
    times_secs: &Arc<Vec<f32>>,
    values: Vec<T>,
    stated_secs: &Arc<Vec<f32>>,
) -> Keys<T> {
    let keys = if values.iter().all(|value| value.to_vec4() == values[0].to_vec4()) {
        Keys::new(Arc::new(vec![times_secs[0]]), vec![values[0]], Interpolation::Linear)
    } else {
        Keys::new(times_secs.clone(), values, Interpolation::Linear)
    };
    Keys { stated_times_secs: Some(stated_secs.clone()), ..keys }
}

/// What one take has curves for, in all its layers.
#[derive(Default)]
struct Animated<'a> {
    bones: BTreeMap<usize, Vec<&'a AnimProp>>,
    blend_channels: BTreeMap<usize, Vec<&'a AnimCurve>>,
    /// The curves of the layers' own weights, which bear on all the rest.
    layer_weights: Vec<&'a AnimCurve>,
}

impl<'a> Animated<'a> {
    /// The curves of one channel of a bone, or with `None` all its curves.
    fn curves(&self, node: usize, channel: Option<Channel>) -> Vec<&'a AnimCurve> {
        let properties = self.bones.get(&node).into_iter().flatten();
        let wanted =
            properties.filter(|property| channel.is_none() || channel_of(property) == channel);
        wanted.flat_map(|&property| curves_of(&property.anim_value)).collect()
    }
}

struct Planner<'a> {
    reading: &'a Reading<'a>,
    scene: &'a Scene,
    tree: &'a Tree,
    morphs: &'a Morphs,
    times: SharedTimes,
    tracks: Vec<PlannedTrack>,
}

impl<'a> Planner<'a> {
    /// Fills in the rest of a named `clip`, except for its bones' tracks, which are added to the plan.
    fn plan(&mut self, stack: &'a AnimStack, mut clip: ClipDraft) -> Fallible<ClipDraft> {
        limits::NAME_BYTES.check(clip.name.len())?;
        let animated = self.find_animated(stack)?;
        let clock = Clock::of(stack, frames_per_sec(self.scene));
        clip.source_id = stack.element.typed_id;
        clip.start_secs = clock.start_secs as f32;
        clip.duration_secs = Some(clock.end_secs as f32);
        clip.frames_per_sec = Some(clock.frames_per_sec as f32);
        if stack.layers.len() > 1 {
            clip.properties.push(Property::integer("Layers", stack.layers.len() as i64));
        }

        let mut is_sparse = false;
        for &node in animated.bones.keys() {
            is_sparse |= self.plan_track(stack, clock, &animated, node)?;
        }
        for (&channel, curves) in &animated.blend_channels {
            let all_curves = [curves.as_slice(), &animated.layer_weights].concat();
            self.claim(&all_curves)?;
            let times = clock.sample_times(&all_curves, animated.blend_channels.len());
            is_sparse |= times.is_sparse;
            self.add_morph_tracks(
                stack,
                channel,
                &times.exact_secs,
                &clock.key_times(curves),
                &mut clip,
            )?;
        }

        if is_sparse {
            let message = format!(
                "clip \"{}\" is too long to be evaluated at every frame; it is exact at its keys",
                clip.name
            );
            self.reading.report(Finding::new(Code::NotShown, message).at(clip.span));
        }
        Ok(clip)
    }

    fn find_animated(&self, stack: &'a AnimStack) -> Fallible<Animated<'a>> {
        let mut animated = Animated::default();
        for layer in &stack.layers {
            self.reading
                .claim(size_of_val(&*layer.anim_props) + size_of_val(&*layer.anim_values))?;
            for property in &layer.anim_props {
                let curves = curves_of(&property.anim_value);
                if let Some(node) = moved_node(property).filter(|&at| self.tree.nodes[at].is_bone) {
                    animated.bones.entry(node).or_default().push(property);
                } else if let Some(channel) = weighted_channel(property) {
                    animated.blend_channels.entry(channel).or_default().extend(curves);
                } else if property.element.element_id == layer.element.element_id {
                    animated.layer_weights.extend(curves);
                }
            }
        }

        // A bone without curves changes too if the scale of its source does.
        self.reading.claim(self.tree.nodes.len())?;
        for (index, node) in self.tree.nodes.iter().enumerate() {
            if node.is_bone && node.scale_source.is_some_and(|at| animated.bones.contains_key(&at))
            {
                animated.bones.entry(index).or_default();
            }
        }
        Ok(animated)
    }

    /// Many tracks can point at one long curve, and each has to go through it.
    fn claim(&self, curves: &[&AnimCurve]) -> Fallible<()> {
        self.reading.claim(curves.iter().map(|curve| 1 + curve.keyframes.len() / 4).sum())
    }

    /// Returns whether the track passes over some frames.
    fn plan_track(
        &mut self,
        stack: &AnimStack,
        clock: Clock,
        animated: &Animated,
        node: usize,
    ) -> Fallible<bool> {
        let scale_sources: Vec<usize> = self.tree.scale_sources(node).collect();
        let mut curves = animated.curves(node, None);
        curves.extend(&animated.layer_weights);
        for &source in &scale_sources {
            curves.extend(animated.curves(source, Some(Channel::Scale)));
        }
        self.claim(&curves)?;

        let times = clock.sample_times(&curves, animated.bones.len());
        let stated_secs = Channel::ALL.map(|channel| {
            self.times.share(&clock.key_times(&animated.curves(node, Some(channel))))
        });
        let key_count =
            stated_secs.iter().map(|times| times.len()).fold(times.exact_secs.len(), usize::max);
        self.reading.tracks.spend(1)?;
        self.reading.keys.spend(key_count)?;
        self.reading.claim(size_of_val(scale_sources.as_slice()) * times.exact_secs.len())?;

        let times_secs = self.times.share(&times.exact_secs);
        let stack = stack.element.typed_id as usize;
        let job = Job { stack, node, scale_sources, times_secs: times.exact_secs };
        self.tracks.push(PlannedTrack { job, times_secs, stated_secs });
        Ok(times.is_sparse)
    }

    fn add_morph_tracks(
        &mut self,
        stack: &AnimStack,
        channel: usize,
        exact_secs: &[f64],
        stated_secs: &[f64],
        clip: &mut ClipDraft,
    ) -> Fallible<()> {
        let shapes = self.morphs.of_channel(channel);
        self.reading.tracks.spend(shapes.len())?;
        self.reading.keys.spend(shapes.len().max(1) * exact_secs.len().max(stated_secs.len()))?;

        let channel = &self.scene.blend_channels[channel];
        let weight_at = |&secs: &f64| ufbx::evaluate_blend_weight(&stack.anim, channel, secs);
        let channel_weights: Vec<f64> = exact_secs.iter().map(weight_at).collect();
        let (times_secs, stated_secs) =
            (self.times.share(exact_secs), self.times.share(stated_secs));
        for shape in shapes {
            let weights = channel_weights.iter().map(|&weight| shape.weight_at(weight)).collect();
            let keys = sampled_keys(&times_secs, weights, &stated_secs);
            clip.morph_tracks.push(MorphTrackDraft {
                name: shape.name.clone(),
                span: clip.span,
                keys,
            });
        }
        Ok(())
    }
}
