//! Writes `.bsk` skeletons and `.ban` clips, in the versions that the game loads.

use std::collections::{BTreeSet, HashSet};

use super::SPACE;
use super::bsk::GROUP_NAME;
use crate::formats::CodePage;
use crate::formats::export::{
    Capacity, Encoder, Frames, NameRules, RigidBone, RigidFormat, RigidLayout, RigidRig, Writer,
    linear_len, to_linear,
};
use crate::rig::{
    Clip, Code, Curve, Fallible, Finding, Interpolation, KeyValue, Transform, limits,
};

pub(in crate::formats) const SKELETON: Writer = Writer {
    id: "bsk",
    name: "Silkroad skeleton",
    extension: "bsk",
    capacity: Capacity::Skeleton,
    encoder: encoder(write_skeleton),
};

pub(in crate::formats) const CLIP: Writer = Writer {
    id: "ban",
    name: "Silkroad clip",
    extension: "ban",
    capacity: Capacity::Clip,
    encoder: encoder(write_clip),
};

const fn encoder(encode: fn(&mut RigidRig) -> Fallible<Vec<u8>>) -> Encoder {
    Encoder::Rigid(RigidFormat {
        layout: &LAYOUT,
        game_space: Some(SPACE),
        keeps_unchanged_files: true,
        encode,
    })
}

const LAYOUT: RigidLayout = RigidLayout {
    names: NameRules {
        allows: |letter| !letter.is_control() && CodePage::Korean.encode(letter).is_some(),
        most_bytes: limits::NAME_BYTES.most,
        must_differ: true,
        reserved: Some(GROUP_NAME),
    },
    root_name: GROUP_NAME,
    has_rest_rotations: true,
    has_tips: false,
};

const KEY_BYTES: usize = 28;

/// The bytes of a file so far.
struct Output {
    bytes: Vec<u8>,
    code_page: CodePage,
}

impl Output {
    fn new(signature: &str, rig: &mut RigidRig) -> Self {
        // The reader shows a byte that the code page lacks in this way.
        let is_escaped = |bone: &&RigidBone| rig.source.is_native && bone.name.contains("\\x");
        if let Some(bone) = rig.bones.iter().find(is_escaped) {
            rig.changes.push(format!(
                "names such as \"{}\" are written as they are shown; choose their encoding to \
                 keep their bytes",
                bone.name
            ));
        }
        let chosen = rig.source.code_page.filter(|_| rig.source.is_native);
        Self { bytes: signature.into(), code_page: chosen.unwrap_or(CodePage::Korean) }
    }

    /// The limits keep every count far below what a word holds.
    fn word(&mut self, number: usize) {
        self.bytes.extend((number as u32).to_le_bytes());
    }

    fn string(&mut self, text: &str) {
        let encode = |letter| self.code_page.encode(letter).unwrap_or(vec![b'_']);
        let stored: Vec<u8> = text.chars().flat_map(encode).collect();
        self.word(stored.len());
        self.bytes.extend(stored);
    }

    fn transform(&mut self, transform: Transform) {
        self.bytes.extend(stored_transform(transform));
    }
}

fn stored_transform(transform: Transform) -> impl Iterator<Item = u8> {
    let Transform { mut rotation, translation, .. } = transform;
    // The game's own rotations are this near to unit length, and keep their bits.
    if (rotation.length_squared() - 1.0).abs() > 1e-5 {
        rotation = rotation.normalize();
    }
    rotation.to_array().into_iter().chain(translation.to_array()).flat_map(f32::to_le_bytes)
}

fn write_skeleton(rig: &mut RigidRig) -> Fallible<Vec<u8>> {
    let mut output = Output::new("JMXVBSK 0101", rig);
    let mut child_names: Vec<Vec<&str>> = vec![Vec::new(); rig.bones.len()];
    for bone in &rig.bones {
        if let Some(parent) = bone.parent {
            child_names[parent].push(&bone.name);
        }
    }

    output.word(rig.bones.len());
    let mut worlds: Vec<Transform> = Vec::with_capacity(rig.bones.len());
    for (bone, mut children) in rig.bones.iter().zip(child_names) {
        let above = bone.parent.map_or(Transform::IDENTITY, |parent| worlds[parent]);
        let world = Transform::rigid(
            (above.rotation * bone.rest.rotation).normalize(),
            above.translation + above.rotation * bone.rest.translation,
        );
        worlds.push(world);

        // The group above several roots lists them, but they do not name it.
        let is_top_group = |bone: &RigidBone| bone.parent.is_none() && bone.name == GROUP_NAME;
        let parent = bone.parent.map(|parent| &rig.bones[parent]);
        let parent_name = parent.filter(|parent| !is_top_group(parent)).map(|parent| &parent.name);

        // Type 0 is a plain bone, and no file of the game has another.
        output.bytes.push(0);
        output.string(&bone.name);
        output.string(parent_name.map_or("", String::as_str));
        output.transform(bone.rest);
        output.transform(world);
        let back = world.rotation.conjugate();
        output.transform(Transform::rigid(back, back * -world.translation));

        children.sort_unstable();
        output.word(children.len());
        for name in children {
            output.string(name);
        }
    }
    output.word(0);
    output.word(0);
    Ok(output.bytes)
}

fn write_clip(rig: &mut RigidRig) -> Fallible<Vec<u8>> {
    let Some(clip) = rig.clip() else {
        return Err(Finding::new(Code::NothingToShow, "there is no clip to write").into());
    };
    let duration_ms = (f64::from(clip.length_secs()) * 1000.0).round();
    if duration_ms > f64::from(u32::MAX) {
        let message = format!("clip \"{}\" is past the format's limit of 49 days", clip.name);
        return Err(Finding::new(Code::OverLimit, message).into());
    }
    let keyed = keyed_bones(rig, clip);
    let times_ms = key_times_ms(rig, clip)?;
    let key_count = times_ms.len().saturating_mul(keyed.len());
    limits::FILE_BYTES.check(key_count.saturating_mul(KEY_BYTES))?;

    let mut tracks = vec![Vec::new(); keyed.len()];
    for &time_ms in &times_ms {
        let locals =
            rig.locals_at((f64::from(clip.start_secs) + time_ms as f64 / 1000.0) as f32)?;
        for (track, &bone) in tracks.iter_mut().zip(&keyed) {
            track.extend(stored_transform(locals[bone]));
        }
    }

    let mut output = Output::new("JMXVBAN 0102", rig);
    output.word(0);
    output.word(0);
    output.string(&clip.name[..clip.name.floor_char_boundary(limits::NAME_BYTES.most)]);
    output.word(duration_ms as usize);
    output.word((clip.frames_per_sec.round() as usize).max(1));
    output.word(clip.closes_loop.into());
    output.word(times_ms.len());
    for &time_ms in &times_ms {
        output.word(time_ms);
    }
    output.word(keyed.len());
    for (track, &bone) in tracks.into_iter().zip(&keyed) {
        output.string(&rig.bones[bone].name);
        output.word(times_ms.len());
        output.bytes.extend(track);
    }
    Ok(output.bytes)
}

/// The bones that get a track, in the order of the source's tracks. The game lays one clip over
/// another bone by bone, so a bone that the clip leaves alone gets none.
fn keyed_bones(rig: &mut RigidRig, clip: &Clip) -> Vec<usize> {
    let moves_all = rig.clip_changes_stretch;
    let track_of = |bone: usize| clip.track(rig.bones[bone].source?);

    let mut names = HashSet::new();
    let mut keyed = Vec::new();
    for (index, bone) in rig.bones.iter().enumerate() {
        let is_first_of_name = names.insert(&bone.name);
        let is_moved = track_of(index).is_some() || (moves_all && bone.source.is_some());
        if !is_moved || bone.name == GROUP_NAME {
            continue;
        }
        if is_first_of_name {
            keyed.push(index);
        } else {
            let name = &bone.name;
            rig.changes.push(format!("the keys of a second bone \"{name}\" are left out"));
        }
    }
    keyed.sort_by_key(|&bone| track_of(bone).map_or(u32::MAX, |track| track.source_id));
    keyed
}

/// All tracks share one list of linear keys, so it has every time that any curve needs.
fn key_times_ms(rig: &mut RigidRig, clip: &Clip) -> Fallible<BTreeSet<usize>> {
    let mut times = KeyTimes { clip, all_ms: BTreeSet::new(), is_resampled: false };
    for timeline in &clip.timelines {
        for &time_secs in timeline.iter() {
            times.add(time_secs);
        }
    }
    for track in &clip.tracks {
        times.add_between_keys(&track.translation)?;
        times.add_between_keys(&track.rotation)?;
        times.add_between_keys(&track.scale)?;
    }
    // A position that a changing scale stretches does not move in a straight line.
    if rig.clip_changes_stretch {
        let frames = Frames::of(clip, f64::from(clip.frames_per_sec).recip(), rig.bones.len())?;
        for time_secs in frames.times_secs() {
            times.add(time_secs.min(clip.end_secs));
        }
    }

    if times.is_resampled {
        rig.changes.push("step and cubic keys are resampled as linear keys".to_owned());
    }
    Ok(times.all_ms)
}

struct KeyTimes<'a> {
    clip: &'a Clip,
    /// From the clip's start.
    all_ms: BTreeSet<usize>,
    is_resampled: bool,
}

impl KeyTimes<'_> {
    fn exact_ms(&self, time_secs: f32) -> f64 {
        (f64::from(time_secs) - f64::from(self.clip.start_secs)) * 1000.0
    }

    fn add(&mut self, time_secs: f32) {
        self.all_ms.insert(self.exact_ms(time_secs).round() as usize);
    }

    fn add_between_keys<T: KeyValue>(&mut self, curve: &Option<Curve<T>>) -> Fallible<()> {
        let Some(curve) = curve else { return Ok(()) };
        match curve.interpolation {
            Interpolation::Linear => return Ok(()),
            // A key's time is rounded, so the step is held in by a key on either side of it.
            Interpolation::Step => {
                let last_ms = self.exact_ms(self.clip.end_secs).round() as usize;
                for &time_secs in &curve.times_secs[1..] {
                    let step_ms = self.exact_ms(time_secs).round() as usize;
                    self.all_ms.extend([step_ms.saturating_sub(1), (step_ms + 1).min(last_ms)]);
                }
            }
            Interpolation::Cubic => {
                limits::KEYS.check(linear_len(curve))?;
                for (time_secs, _) in to_linear(curve) {
                    self.add(time_secs);
                }
            }
        }
        self.is_resampled = true;
        Ok(())
    }
}
