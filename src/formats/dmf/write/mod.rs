//! Writes DMF. This file fits the rig to what DMF can hold; the others lay it out.

mod binary;
mod json;
mod model;

use std::collections::{HashMap, HashSet};

use glam::Vec3;

use model::{Model, ModelClip};

use super::keys::Key;
use super::{NAME_LEN, Version};
use crate::formats::export::{
    BindPose, Capacity, Encoder, Export, ExportBone, ExportClip, ModelFormat, SkinLimits, Writer,
    linear_len, to_linear,
};
use crate::rig::mesh::Material;
use crate::rig::{
    Code, Curve, Fallible, Finding, Interpolation, KeyValue, Track, Transform, counted, limits,
};

pub(in crate::formats) const V15_BINARY: Writer = Writer {
    id: "dmf-1.5",
    name: "DMF 1.5 binary",
    extension: "dmf",
    capacity: Capacity::Model,
    encoder: Encoder::Model(ModelFormat {
        weights_every_vertex: false,
        holds_variants: false,
        encode: |export| write(export, Version::V15, true),
    }),
};

pub(in crate::formats) const V15_JSON: Writer = Writer {
    id: "dmf-1.5-json",
    name: "DMF 1.5 JSON",
    extension: "dmf",
    capacity: Capacity::Model,
    encoder: Encoder::Model(ModelFormat {
        weights_every_vertex: false,
        holds_variants: false,
        encode: |export| write(export, Version::V15, false),
    }),
};

pub(in crate::formats) const V20_BINARY: Writer = Writer {
    id: "dmf-2.0",
    name: "DMF 2.0 binary",
    extension: "dmx",
    capacity: Capacity::Model,
    encoder: Encoder::Model(ModelFormat {
        weights_every_vertex: false,
        holds_variants: false,
        encode: |export| write(export, Version::V20, true),
    }),
};

pub(in crate::formats) const V20_JSON: Writer = Writer {
    id: "dmf-2.0-json",
    name: "DMF 2.0 JSON",
    extension: "dmx",
    capacity: Capacity::Model,
    encoder: Encoder::Model(ModelFormat {
        weights_every_vertex: false,
        holds_variants: false,
        encode: |export| write(export, Version::V20, false),
    }),
};

fn write(export: &mut Export, version: Version, binary: bool) -> Fallible<Vec<u8>> {
    if version == Version::V20 {
        export.drop_shear();
    }
    let (_, mesh) =
        export.skin(SkinLimits { pose: BindPose::Rest, most_influences: 4, has_morphs: false });
    let clips = export.clips(false);
    let glows = |material: &Material| material.is_unlit || material.emissive != Vec3::ZERO;
    if mesh.as_ref().is_some_and(|mesh| mesh.source.materials.iter().any(glows)) {
        export.changes.push("emissive and unlit materials become plain ones".to_owned());
    }
    let lists = mesh
        .as_ref()
        .map_or([0; 2], |mesh| [mesh.source.materials.len(), mesh.source.textures.len()]);
    for (count, what) in [
        (export.bones.len(), "bones"),
        (clips.len(), "clips"),
        (lists[0], "materials"),
        (lists[1], "textures"),
    ] {
        if version == Version::V15 && binary && count > 1 << 15 {
            let message = format!(
                "binary DMF 1.5 holds at most 32,768 {what}, and there are {count}; DMF 2.0 holds them"
            );
            return Err(Finding::new(Code::OverLimit, message).into());
        }
    }
    check_size(&clips, version)?;
    let Export { bones, changes, .. } = export;
    let name_len = if version == Version::V15 { NAME_LEN } else { NAME_LEN - 1 };
    let mut fit = |names: Vec<&mut String>, what| changes.extend(fit_names(names, what, name_len));
    fit(bones.iter_mut().map(|bone| &mut bone.name).collect(), "bone");
    let mut model = Model { bones, ..Model::default() };
    if let Some(mesh) = &mesh {
        model.add_mesh(mesh, version)?;
    }
    for clip in &clips {
        model.clips.push(fit_clip(clip, model.bones, version));
    }
    fit(model.clips.iter_mut().map(|clip| &mut clip.name).collect(), "clip");
    fit(model.materials.iter_mut().map(|material| &mut material.name).collect(), "material");
    fit(model.textures.iter_mut().map(|(_, name, _)| name).collect(), "texture");
    for clip in clips.iter().filter(|clip| !clip.tracks.iter().all(is_linear)) {
        changes.push(format!(
            "the step or cubic keys of clip \"{}\" are resampled as linear keys",
            clip.name
        ));
    }
    Ok(if binary { binary::write(&model, version) } else { json::write(&model, version) })
}

/// Resampling can multiply the keys a hundredfold, so they are counted before any is made.
fn check_size(clips: &[ExportClip], version: Version) -> Fallible<()> {
    let records = |track: &Track| {
        let [position, scale] =
            [&track.translation, &track.scale].map(|curve| curve.as_ref().map_or(0, linear_len));
        let rotation = track.rotation.as_ref().map_or(0, linear_len);
        if version == Version::V15 {
            position.max(rotation).max(scale)
        } else {
            position + rotation + scale
        }
    };
    let count: usize = clips.iter().flat_map(|clip| &clip.tracks).map(records).sum();
    limits::FILE_BYTES.check(count.saturating_mul(if version == Version::V15 { 48 } else { 32 }))
}

/// Makes names non-empty, unique and short enough; says so if any changes.
fn fit_names(names: Vec<&mut String>, what: &str, most_bytes: usize) -> Option<String> {
    let mut taken = HashSet::new();
    // Names that are fine keep their place, so they are claimed first.
    let is_fine = |name: &&mut String| {
        !name.is_empty()
            && name.len() <= most_bytes
            && !name.contains('\0')
            && taken.insert(name.to_string())
    };
    let (_, unfit): (Vec<_>, Vec<_>) = names.into_iter().partition(is_fine);
    let (count, mut example, mut copies) = (unfit.len(), None, HashMap::<String, usize>::new());
    for name in unfit {
        let mut base = if name.is_empty() { what.to_owned() } else { name.replace('\0', "_") };
        base.truncate(base.floor_char_boundary(most_bytes));
        // Names that a suffix would cut to one stem share a counter, or each would count from 2.
        let stem = base[..base.floor_char_boundary(most_bytes - 8)].to_owned();
        let (copy, mut fitted) = (copies.entry(stem).or_insert(1), base.clone());
        while !taken.insert(fitted.clone()) {
            *copy += 1;
            let suffix = format!("_{copy}");
            fitted =
                format!("{}{suffix}", &base[..base.floor_char_boundary(most_bytes - suffix.len())]);
        }
        example.get_or_insert(format!("\"{name}\" becomes \"{fitted}\""));
        *name = fitted;
    }
    let count = counted(count, &format!("{what} name"));
    Some(format!(
        "DMF names are unique and have 1 to {most_bytes} bytes, so {count} must change: {}",
        example?
    ))
}

fn is_linear(track: &Track) -> bool {
    let kinds = [
        track.translation.as_ref().map(|c| c.interpolation),
        track.rotation.as_ref().map(|c| c.interpolation),
        track.scale.as_ref().map(|c| c.interpolation),
    ];
    kinds.into_iter().flatten().all(|kind| kind == Interpolation::Linear)
}

fn fit_clip(clip: &ExportClip, bones: &[ExportBone], version: Version) -> ModelClip {
    fn linear<T: KeyValue>(
        curve: &Option<Curve<T>>,
        rest: Option<T>,
    ) -> impl Iterator<Item = (f32, T)> + use<T> {
        curve
            .as_ref()
            .map_or_else(|| rest.map(|rest| (0.0, rest)).into_iter().collect(), to_linear)
            .into_iter()
    }
    let mut keys: Vec<Key> = Vec::new();
    for track in &clip.tracks {
        let bone = &bones[track.bone];
        // 1.5 stores a matrix, and a mirrored one would not split back into the same parts.
        let splits_back = version == Version::V20
            || Transform::from_affine(bone.matrix).scale.signum() == bone.rest.scale.signum()
                && bone.rest.scale.cmpne(Vec3::ZERO).all();
        let rest = (!splits_back).then_some(bone.rest);
        let blank = |time_secs| Key { bone: track.bone as i64, time_secs, ..Key::default() };
        let mut own: Vec<Key> = linear(&track.translation, None)
            .map(|(time, value)| Key { position: Some(value), ..blank(time) })
            .collect();
        own.extend(
            linear(&track.rotation, rest.map(|rest| rest.rotation))
                .map(|(time, value)| Key { rotation: Some(value), ..blank(time) }),
        );
        own.extend(
            linear(&track.scale, rest.map(|rest| rest.scale))
                .map(|(time, value)| Key { scale: Some(value), ..blank(time) }),
        );
        own.sort_by(|a, b| a.time_secs.total_cmp(&b.time_secs));
        own.dedup_by(|later, key| {
            let merges = version == Version::V15 && later.time_secs == key.time_secs;
            if merges {
                (key.rotation, key.scale) =
                    (key.rotation.or(later.rotation), key.scale.or(later.scale));
            }
            merges
        });
        keys.append(&mut own);
    }
    ModelClip {
        name: clip.name.clone(),
        duration_secs: clip.duration_secs,
        frames_per_sec: clip.frames_per_sec.round().max(1.0) as u16,
        keys,
    }
}
