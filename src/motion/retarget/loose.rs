//! Clips that come without their skeleton, for a character in another space.
//!
//! With no rest pose to measure from, such a clip can only be right on a conversion of its own
//! skeleton. Its position keys show whether the character is one, and how it was converted.

use glam::{Mat3, Quat, Vec3};

use super::alignment::changes_of_axes;
use crate::rig::draft::{ClipDraft, Keys, TrackDraft};
use crate::rig::{Skeleton, Space};

/// What was done to the keys.
pub(crate) struct Conversion {
    pub is_identity: bool,
    /// The position keys are unlike the character's bones, however they are converted.
    pub is_doubtful: bool,
}

/// A bone's place on its parent.
struct Place {
    in_clip: Vec3,
    in_character: Vec3,
}

/// Converts the clips from `space` to the character's axes and size.
pub(crate) fn convert_loose_clips(
    clips: &mut [ClipDraft],
    space: Space,
    (character, character_space): (&Skeleton, Space),
) -> Conversion {
    /// A mean cosine.
    const LEAST_AGREEMENT: f32 = 0.9;

    let places = places(clips, character);
    let units = space.metres_per_unit.zip(character_space.metres_per_unit);
    let scale = scale_of(&places, units.map(|(own, other)| own / other));
    let agreement = |axes: Mat3| {
        let cosine =
            |place: &Place| (axes * place.in_clip).normalize().dot(place.in_character.normalize());
        if places.is_empty() {
            1.0
        } else {
            places.iter().map(cosine).sum::<f32>() / places.len() as f32
        }
    };

    // An export with the file's own axes has no trace of its handedness, so that is tried too.
    let stated = character_space.standard_from_file().transpose() * space.standard_from_file();
    let mut axes =
        if space.up_is_known && character_space.up_is_known { stated } else { Mat3::IDENTITY };
    for other in changes_of_axes() {
        if agreement(other) > agreement(axes) + 0.01 {
            axes = other;
        }
    }
    let is_doubtful = agreement(axes) < LEAST_AGREEMENT;
    if is_doubtful {
        axes = stated;
    }

    let is_identity = axes == Mat3::IDENTITY && scale == 1.0;
    if !is_identity {
        for track in clips.iter_mut().flat_map(|clip| &mut clip.tracks) {
            convert(track, axes, scale);
        }
    }
    Conversion { is_identity, is_doubtful }
}

/// Those of the bones that have a length in both. The top of a rig travels, and tells nothing.
fn places(clips: &[ClipDraft], character: &Skeleton) -> Vec<Place> {
    let place = |track: &TrackDraft| {
        let bone = &character.bones[track.target.find_in(character)?];
        bone.parent?;
        let keys = track.translation.as_ref()?;
        let in_clip = *keys.values.get(keys.interpolation.values_per_key() / 2)?;
        let in_character = bone.rest.translation;
        (in_clip.length() * in_character.length())
            .is_normal()
            .then_some(Place { in_clip, in_character })
    };
    clips.iter().flat_map(|clip| &clip.tracks).filter_map(place).collect()
}

/// The scale that nearly all bones agree on. Where they do not, the clip is for a figure of other
/// proportions, and the two files' units are a better guide, if they state any.
fn scale_of(places: &[Place], by_units: Option<f32>) -> f32 {
    const LEAST_PLACES: usize = 2;
    let are_close = |a: f32, b: f32| (a / b - 1.0).abs() < 0.01;
    let mut scales: Vec<f32> =
        places.iter().map(|place| place.in_character.length() / place.in_clip.length()).collect();
    scales.sort_by(f32::total_cmp);
    if scales.len() < LEAST_PLACES {
        return by_units.unwrap_or(1.0);
    }

    let median = scales[scales.len() / 2];
    let agreeing = scales.iter().filter(|&&scale| are_close(scale, median)).count();
    let scale = if agreeing * 10 >= scales.len() * 8 { median } else { by_units.unwrap_or(median) };
    if are_close(scale, 1.0) { 1.0 } else { scale }
}

fn convert(track: &mut TrackDraft, axes: Mat3, scale: f32) {
    fn values<T>(keys: &mut Option<Keys<T>>) -> &mut [T] {
        keys.as_mut().map_or(&mut [], |keys| &mut keys.values)
    }
    for translation in values(&mut track.translation) {
        *translation = axes * *translation * scale;
    }
    for rotation in values(&mut track.rotation) {
        // A mirror reverses the sense of a turn.
        let axis = axes * rotation.xyz() * axes.determinant();
        *rotation = Quat::from_vec4(axis.extend(rotation.w));
    }
    for stretch in values(&mut track.scale) {
        *stretch = axes.abs() * *stretch;
    }
}
