//! Writes a clip as a glTF animation.

use std::collections::HashMap;

use serde::Serialize;
use serde_json::json;

use super::output::{Output, Record, record};
use crate::formats::export::{ExportBone, ExportClip, to_linear};
use crate::rig::{Channel, Curve, Fallible, Interpolation, Morph, limits};

/// The node whose mesh has the morphs.
#[derive(Clone, Copy)]
pub(super) struct Morphed<'a> {
    pub node: usize,
    pub morphs: &'a [Morph],
}

/// A sampler's keys, before they are written.
struct Sampler<const N: usize> {
    times_secs: Vec<f32>,
    /// Which of the clip's time lists that is, if it is one.
    timeline: Option<u32>,
    interpolation: Interpolation,
    elements: Vec<[f32; N]>,
    /// One, or for weights the number of morphs.
    elements_per_value: usize,
}

struct Animation<'a> {
    output: &'a mut Output,
    samplers: Vec<Record>,
    channels: Vec<Record>,
    /// The accessor of each of the clip's time lists.
    inputs: HashMap<u32, usize>,
    /// A glTF clip ends with its last key, so a longer duration needs one more.
    hold_until_secs: Option<f32>,
}

pub(super) fn write(
    output: &mut Output,
    clip: &ExportClip,
    root: &ExportBone,
    morphed: Option<Morphed>,
) -> Fallible<Record> {
    let mut animation = Animation {
        output,
        samplers: Vec::new(),
        channels: Vec::new(),
        inputs: HashMap::new(),
        hold_until_secs: Some(clip.duration_secs).filter(|&secs| secs > last_key_secs(clip)),
    };
    for track in &clip.tracks {
        if let Some(curve) = &track.translation {
            animation.add(track.bone, "translation", Sampler::of(curve, |value| value.to_array()));
        }
        if let Some(curve) = &track.rotation {
            animation.add(track.bone, "rotation", Sampler::of(curve, |value| value.to_array()));
        }
        if let Some(curve) = &track.scale {
            animation.add(track.bone, "scale", Sampler::of(curve, |value| value.to_array()));
        }
    }
    if let Some(morphed) = morphed.filter(|_| !clip.morph_tracks.is_empty()) {
        animation.add(morphed.node, "weights", weights_sampler(clip, morphed.morphs)?);
    }

    // A clip that moves nothing keeps its place among the others, and glTF wants a channel in it.
    if animation.channels.is_empty() {
        let still = Sampler {
            times_secs: vec![0.0],
            timeline: None,
            interpolation: Interpolation::Linear,
            elements: vec![root.rest.translation.to_array()],
            elements_per_value: 1,
        };
        animation.add(0, "translation", still);
    }
    let Animation { samplers, channels, .. } = animation;
    Ok(record(&Finished { name: &clip.name, samplers, channels }))
}

#[derive(Serialize)]
struct Finished<'a> {
    name: &'a str,
    samplers: Vec<Record>,
    channels: Vec<Record>,
}

fn last_key_secs(clip: &ExportClip) -> f32 {
    let of_bones =
        clip.tracks.iter().flat_map(|track| Channel::ALL.map(|part| track.times_secs(part)));
    let of_morphs = clip.morph_tracks.iter().map(|track| track.curve.times_secs.as_slice());
    of_bones.chain(of_morphs).filter_map(|times| times.last().copied()).fold(0.0, f32::max)
}

/// glTF keys all weights of a mesh together. Curves that do not agree on their times and their
/// interpolation are sampled at every time that any of them needs.
fn weights_sampler(clip: &ExportClip, morphs: &[Morph]) -> Fallible<Sampler<1>> {
    let mut curves: Vec<Option<&Curve<f32>>> = vec![None; morphs.len()];
    for track in &clip.morph_tracks {
        if let Some(morph) = track.morph {
            curves[morph] = Some(&track.curve);
        }
    }
    let first = &clip.morph_tracks[0].curve;
    let is_like_first = |curve: &Curve<f32>| {
        curve.timeline == first.timeline && curve.interpolation == first.interpolation
    };
    let are_alike = clip.morph_tracks.iter().all(|track| is_like_first(&track.curve));
    let (times_secs, interpolation) = if are_alike {
        (first.times_secs.to_vec(), first.interpolation)
    } else {
        (all_linear_times(clip), Interpolation::Linear)
    };

    let values_per_key = interpolation.values_per_key();
    let value_count = times_secs.len() * values_per_key;
    limits::KEYS.check(value_count.saturating_mul(morphs.len()))?;
    let mut elements = Vec::new();
    for index in 0..value_count {
        let is_tangent = interpolation == Interpolation::Cubic && index % 3 != 1;
        for (morph, curve) in morphs.iter().zip(&curves) {
            elements.push([match curve {
                Some(curve) if are_alike => curve.values[index],
                Some(curve) => curve.sample(times_secs[index / values_per_key]),
                None if is_tangent => 0.0,
                None => morph.default_weight,
            }]);
        }
    }
    Ok(Sampler {
        times_secs,
        timeline: None,
        interpolation,
        elements,
        elements_per_value: morphs.len(),
    })
}

fn all_linear_times(clip: &ExportClip) -> Vec<f32> {
    let keys = clip.morph_tracks.iter().flat_map(|track| to_linear(&track.curve));
    let mut times_secs: Vec<f32> = keys.map(|(time_secs, _)| time_secs).collect();
    times_secs.sort_by(f32::total_cmp);
    times_secs.dedup();
    times_secs
}

impl<const N: usize> Sampler<N> {
    fn of<T: Copy>(curve: &Curve<T>, numbers: fn(T) -> [f32; N]) -> Self {
        Self {
            times_secs: curve.times_secs.to_vec(),
            timeline: Some(curve.timeline),
            interpolation: curve.interpolation,
            elements: curve.values.iter().map(|&value| numbers(value)).collect(),
            elements_per_value: 1,
        }
    }

    /// A cubic sampler needs two keys, so one with a single key becomes linear.
    fn drop_lone_tangents(&mut self) {
        if self.interpolation == Interpolation::Cubic && self.times_secs.len() == 1 {
            self.elements =
                self.elements[self.elements_per_value..][..self.elements_per_value].to_vec();
            self.interpolation = Interpolation::Linear;
        }
    }

    /// Adds a key that repeats the last value.
    fn hold_until(&mut self, time_secs: f32) {
        let width = self.elements_per_value;
        if self.interpolation == Interpolation::Cubic {
            self.elements.truncate(self.elements.len() - width);
            let last_value = self.elements[self.elements.len() - width..].to_vec();
            let flat = vec![[0.0; N]; width];
            self.elements.extend([&flat[..], &flat, &last_value, &flat].concat());
        } else {
            self.elements.extend_from_within(self.elements.len() - width..);
        }
        self.times_secs.push(time_secs);
        self.timeline = None;
    }
}

impl Animation<'_> {
    fn add<const N: usize>(&mut self, node: usize, path: &str, mut sampler: Sampler<N>) {
        sampler.drop_lone_tangents();
        if let Some(time_secs) = self.hold_until_secs.take() {
            sampler.hold_until(time_secs);
        }
        let mut write_times = || self.output.floats::<1>(sampler.times_secs.as_chunks().0, None);
        let input = match sampler.timeline {
            Some(timeline) => *self.inputs.entry(timeline).or_insert_with(write_times),
            None => write_times(),
        };
        let interpolation = match sampler.interpolation {
            Interpolation::Step => "STEP",
            Interpolation::Linear => "LINEAR",
            Interpolation::Cubic => "CUBICSPLINE",
        };

        let target = json!({"node": node, "path": path});
        self.channels.push(record(&json!({"sampler": self.samplers.len(), "target": target})));
        let output = self.output.floats(&sampler.elements, None);
        self.samplers.push(record(
            &json!({"input": input, "output": output, "interpolation": interpolation}),
        ));
    }
}
