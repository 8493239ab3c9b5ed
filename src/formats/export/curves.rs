//! Clips for export.

use std::sync::Arc;

use glam::{Quat, Vec3};

use super::Export;
use super::scale_groups::opposite_curve;
use crate::rig::{Channel, Curve, Interpolation, KeyValue, MorphTrack, Track};

/// Key times start at 0 or later and always rise, and rotations have unit length.
pub(in crate::formats) struct ExportClip {
    pub name: String,
    pub duration_secs: f32,
    pub frames_per_sec: f32,
    pub tracks: Vec<Track>,
    /// Only those that have a morph in the mesh.
    pub morph_tracks: Vec<MorphTrack>,
}

impl Export<'_> {
    pub fn clips(&mut self, keeps_morph_tracks: bool) -> Vec<ExportClip> {
        let conversion = self.conversion;
        let mut clips = Vec::new();
        for clip in self.source.clips {
            if clip.start_secs < 0.0 {
                self.changes.push(format!(
                    "clip \"{}\" is moved {} s later, to start at 0",
                    clip.name, -clip.start_secs
                ));
            }
            if clip.timelines.iter().any(|times| times.windows(2).any(|pair| pair[0] == pair[1])) {
                self.changes.push(format!(
                    "keys at the same time in clip \"{}\" are moved a hair apart",
                    clip.name
                ));
            }
            // A clip that starts later keeps its clock.
            let shift_secs = (-clip.start_secs).max(0.0);
            let timelines: Vec<Arc<Vec<f32>>> =
                clip.timelines.iter().map(|times| Arc::new(rising(times, shift_secs))).collect();
            let vectors = |curve: &Option<Curve<Vec3>>, convert: &dyn Fn(Vec3) -> Vec3| {
                curve.as_ref().map(|curve| converted(curve, &timelines, |value, _| convert(value)))
            };
            let rotation = |value: Quat, is_tangent: bool| {
                conversion.rotation(if is_tangent { value } else { value.normalize() })
            };
            let track = |track: &Track| Track {
                bone: self.index_of_bone[track.bone],
                source_id: track.source_id,
                translation: vectors(&track.translation, &|value| conversion.point(value)),
                rotation: track
                    .rotation
                    .as_ref()
                    .map(|curve| converted(curve, &timelines, rotation)),
                scale: vectors(&track.scale, &|value| conversion.scale(value)),
            };
            let mut morph_tracks = Vec::new();
            for track in
                clip.morph_tracks.iter().filter(|track| keeps_morph_tracks && track.morph.is_some())
            {
                let curve = converted(&track.curve, &timelines, |weight, _| weight);
                morph_tracks.push(MorphTrack {
                    name: track.name.clone(),
                    morph: track.morph,
                    curve,
                });
            }
            clips.push(ExportClip {
                name: clip.name.clone(),
                duration_secs: timelines
                    .iter()
                    .map(|times| times[times.len() - 1])
                    .fold(clip.end_secs + shift_secs, f32::max),
                frames_per_sec: clip.frames_per_sec,
                tracks: self.with_group_tracks(clip.tracks.iter().map(track).collect()),
                morph_tracks,
            });
        }
        clips
    }

    /// Gives each scale group the positions of its bone, and the opposite of its parent's scales.
    fn with_group_tracks(&self, mut tracks: Vec<Track>) -> Vec<Track> {
        let mut group_tracks = Vec::new();
        for &grouped in &self.grouped_bones {
            let bone = self.index_of_bone[grouped];
            let group = bone - 1;
            let find = |bone: usize| tracks.binary_search_by_key(&bone, |track| track.bone).ok();
            let (own_track, parent_track) = (find(bone), self.bones[group].parent.and_then(find));

            let scale = parent_track.and_then(|at| tracks[at].scale.as_ref()).map(opposite_curve);
            let translation = own_track.and_then(|at| tracks[at].translation.take());
            group_tracks.push(Track {
                bone: group,
                source_id: 0,
                translation,
                rotation: None,
                scale,
            });
        }

        tracks.append(&mut group_tracks);
        tracks.retain(|track| Channel::ALL.iter().any(|&part| !track.times_secs(part).is_empty()));
        tracks.sort_by_key(|track| track.bone);
        tracks
    }
}

/// Of two keys at one time the later keeps it where it can, since that is the one that shows then.
fn rising(times_secs: &[f32], shift_secs: f32) -> Vec<f32> {
    let mut times: Vec<f32> = times_secs.iter().map(|time| time + shift_secs + 0.0).collect();
    for at in (1..times.len()).rev() {
        times[at - 1] = times[at - 1].min(times[at].next_down()).max(0.0);
    }
    for at in 1..times.len() {
        times[at] = times[at].max(times[at - 1].next_up().max(1e-9));
    }
    times
}

fn converted<T: KeyValue>(
    curve: &Curve<T>,
    timelines: &[Arc<Vec<f32>>],
    convert: impl Fn(T, bool) -> T,
) -> Curve<T> {
    let is_cubic = curve.interpolation == Interpolation::Cubic;
    let values =
        curve.values.iter().enumerate().map(|(at, &value)| convert(value, is_cubic && at % 3 != 1));
    Curve {
        times_secs: timelines[curve.timeline as usize].clone(),
        stated_times_secs: None,
        values: values.collect(),
        ..*curve
    }
}

fn cubic_steps(interval_secs: f32) -> usize {
    const SAMPLES_PER_SEC: f32 = 120.0;
    (interval_secs * SAMPLES_PER_SEC).ceil().clamp(4.0, 128.0) as usize
}

/// The most keys that [`to_linear`] can give.
pub(in crate::formats) fn linear_len<T>(curve: &Curve<T>) -> usize {
    let times = curve.times_secs.as_slice();
    match curve.interpolation {
        Interpolation::Linear => times.len(),
        Interpolation::Step => 2 * times.len(),
        Interpolation::Cubic => {
            1 + times.array_windows().map(|[from, to]| cubic_steps(to - from)).sum::<usize>()
        }
    }
}

/// Linear keys that follow the curve: a step becomes two keys, and a cubic segment many.
pub(in crate::formats) fn to_linear<T: KeyValue>(curve: &Curve<T>) -> Vec<(f32, T)> {
    let times = curve.times_secs.as_slice();
    let mut keys = Vec::with_capacity(times.len());
    for (key, &time_secs) in times.iter().enumerate() {
        keys.push((time_secs, curve.key(key)));
        let Some(&next_secs) = times.get(key + 1) else { break };
        let between: Vec<f32> = match curve.interpolation {
            Interpolation::Linear => continue,
            Interpolation::Step => vec![next_secs.next_down()],
            Interpolation::Cubic => {
                let steps = cubic_steps(next_secs - time_secs);
                (1..steps)
                    .map(|step| time_secs + (next_secs - time_secs) * step as f32 / steps as f32)
                    .collect()
            }
        };
        for time_secs in between {
            if keys.last().is_some_and(|&(last_secs, _)| last_secs < time_secs)
                && time_secs < next_secs
            {
                keys.push((time_secs, curve.sample(time_secs)));
            }
        }
    }
    keys
}
