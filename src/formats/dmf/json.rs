//! DMF as JSON: documents of 1.5 and 2.0, and bones or animations by themselves.

use glam::{Quat, Vec3};

use super::json_values::{choice, components, members};
use super::keys::{Key, KeySorter};
use super::{Version, json_mesh, v20};
use crate::formats::io::{Json, Object};
use crate::formats::{Content, Reading, Subject};
use crate::rig::draft::{BoneDraft, ClipDraft, Rest};
use crate::rig::{Code, Fallible, Finding, Property, Transform, limits};

fn has_any_key(reading: &Reading, keys: &[&str]) -> bool {
    keys.iter().any(|key| reading.has_json_key(key))
}

pub(in crate::formats) fn sniff_document(reading: &Reading) -> bool {
    let says = |key, value| reading.has_json_key(key) && reading.text().as_str().contains(value);
    reading.opening().starts_with('{')
        && !reading.has_json_key("asset")
        && (says("format", "\"DASH\"") || says("type", "\"DashModelExchange\""))
}

pub(in crate::formats) fn sniff_clips(reading: &Reading) -> bool {
    let is_empty_clip = || {
        reading.has_json_key("duration") && reading.has_json_key("name") && reading.file_len < 256
    };
    has_any_key(reading, &["tracks", "keyframes"])
        && (has_any_key(reading, &["bone_id", "boneIndex"]) || is_empty_clip())
}

pub(in crate::formats) fn sniff_bones(reading: &Reading) -> bool {
    reading.opening().starts_with('[')
        && reading.has_json_key("name")
        && (has_any_key(reading, &["parentIndex", "matrix"])
            || ["position", "rotation"].iter().any(|key| reading.has_json_block(key)))
}

pub(in crate::formats) fn read(reading: &Reading) -> Fallible<Content> {
    let root = reading.json()?;
    if root.is_array() {
        return read_array(reading, root);
    }
    let document = root.object()?;
    if clip_version(&document).is_some() {
        return read_loose_clips(reading, root);
    }
    let version = document_version(&document)?;
    let [bones, clips] =
        if version == Version::V15 { ["skeleton", "animations"] } else { ["bone", "animation"] };
    let bones =
        document.maybe(bones, |&bones| read_bones(reading, bones, version))?.unwrap_or_default();
    let clips = document.maybe(clips, |&clips| read_clips(reading, clips))?.unwrap_or_default();
    let mesh = reading
        .mesh(|| json_mesh::read(reading, &document, version))?
        .and_then(|parts| parts.into_mesh(reading, bones.len()));
    Ok(Content { bones, clips, mesh, ..super::content(format!("DMF {} JSON", version.number())) })
}

/// A file that is only a list: of animations, or of bones.
fn read_array(reading: &Reading, root: Json) -> Fallible<Content> {
    let Some(first) = root.items()?.next() else {
        return Err(root.unexpected("bones or animations"));
    };
    let first = first.object()?;
    if clip_version(&first).is_some() {
        return read_loose_clips(reading, root);
    }

    let is_old = first.has("matrix") || first.has("parent_id");
    let version = if is_old { Version::V15 } else { Version::V20 };
    let bones = read_bones(reading, root, version)?;
    Ok(Content { bones, ..super::content(format!("DMF {} JSON bones", version.number())) })
}

fn document_version(document: &Object) -> Fallible<Version> {
    let says = |key, wanted: &str| {
        document.get(key).is_some_and(|value| value.string().is_ok_and(|value| value == wanted))
    };
    if says("type", "DashModelExchange") {
        return Ok(Version::V20);
    }
    if !says("format", "DASH") {
        let message = concat!(
            r#"expected "format": "DASH" or "type": "DashModelExchange", "#,
            "or DMF bones or an animation, found other JSON"
        );
        return Err(document.json.fault(Code::UnknownFormat, message));
    }
    match document.get("version") {
        Some(version) if !says("version", "1.5") && version.number().ok() != Some(1.5) => {
            Err(Box::new(Finding { code: Code::Unsupported, ..*version.unexpected("\"1.5\"") }))
        }
        _ => Ok(Version::V15),
    }
}

fn clip_version(clip: &Object) -> Option<Version> {
    if clip.has("tracks") {
        Some(Version::V15)
    } else if clip.has("keyframes") {
        Some(Version::V20)
    } else {
        None
    }
}

fn read_loose_clips(reading: &Reading, clips: Json) -> Fallible<Content> {
    Ok(Content { clips: read_clips(reading, clips)?, ..super::content("DMF JSON animation") })
}

fn read_bones(reading: &Reading, list: Json, version: Version) -> Fallible<Vec<BoneDraft>> {
    let read = |(index, json): (usize, Json)| {
        limits::BONES.check(index + 1).map_err(|fault| fault.at(json.span()))?;
        let bone = json.object()?;
        bone.about(Subject::Bone(index as u32));
        if version == Version::V15 {
            read_old_bone(reading, &bone, index)
        } else {
            read_new_bone(&bone, index)
        }
    };
    let bones = list.items()?.enumerate().map(read).collect::<Fallible<Vec<_>>>()?;
    super::check_bones(reading, &bones);
    Ok(bones)
}

fn read_old_bone(reading: &Reading, bone: &Object, index: usize) -> Fallible<BoneDraft> {
    let name = bone.name()?;
    let parent = bone.maybe("parent_id", Json::integer)?.unwrap_or(-1);
    let matrix = bone.need("matrix")?;
    let rest = super::rest_from_matrix(reading, matrix.numbers()?, index, matrix.span());
    let mut draft = BoneDraft::new(name, index, super::parent_of(parent), rest, bone.json.span());
    if let Some(id) = bone.get("id") {
        super::check_id(reading, &draft, id.integer()?, id.span());
        draft.properties.push(Property::integer("id", id.integer()?));
    }
    draft.properties.push(Property::integer("parent_id", parent));
    Ok(draft)
}

fn read_new_bone(bone: &Object, index: usize) -> Fallible<BoneDraft> {
    let name = bone.name()?;
    let parent = bone.maybe("parentIndex", Json::integer)?;
    let rest = Transform {
        translation: components(bone.get("position"), [0.0; 3])?.into(),
        rotation: Quat::from_array(components(bone.get("rotation"), [0.0, 0.0, 0.0, 1.0])?),
        scale: components(bone.get("scale"), [1.0; 3])?.into(),
    };
    let mut properties = Vec::new();
    if let Some(parent) = parent {
        properties.push(Property::integer("parentIndex", parent));
    }
    properties.extend(v20::rest_properties(rest));
    let parent = parent.and_then(|parent| v20::parent_of(index, parent));
    Ok(BoneDraft {
        properties,
        ..BoneDraft::new(name, index, parent, Rest::Parts(rest), bone.json.span())
    })
}

/// An array of clips, or one by itself.
fn read_clips(reading: &Reading, json: Json) -> Fallible<Vec<ClipDraft>> {
    if !json.is_array() {
        return Ok(vec![read_clip(reading, json, 0)?]);
    }
    let mut clips = Vec::new();
    for (index, clip) in json.items()?.enumerate() {
        limits::CLIPS.check(index + 1)?;
        clips.push(read_clip(reading, clip, index as u32)?);
    }
    Ok(clips)
}

fn read_clip(reading: &Reading, json: Json, index: u32) -> Fallible<ClipDraft> {
    let clip = json.object()?;
    let mut name = clip.name()?;
    if name.is_empty() {
        name = reading.stem.to_owned();
    }
    clip.maybe("id", Json::integer)?;
    let (frames_per_sec, duration_secs) =
        (clip.maybe("fps", Json::number)?, clip.maybe("duration", Json::number)?);
    let is_old = clip_version(&clip) == Some(Version::V15);
    let mut sorter = KeySorter::new(reading);
    for json in clip.items(if is_old { "tracks" } else { "keyframes" })? {
        reading.keys.spend(1)?;
        let object = json.object()?;
        let key = if is_old { read_old_key(&object)? } else { read_new_key(&object)? };
        object.about(Subject::Key {
            clip: index,
            track: key.bone as u32,
            time_secs: key.time_secs,
        });
        sorter.push(key, || json.span())?;
    }
    let span = Some(clip.get("duration").unwrap_or(json).span());
    Ok(ClipDraft {
        name,
        source_id: index,
        frames_per_sec,
        duration_secs,
        any_key_order: true,
        tracks: sorter.finish(),
        span,
        ..ClipDraft::default()
    })
}

fn read_old_key(key: &Object) -> Fallible<Key> {
    Ok(Key {
        bone: key.need("bone_id")?.integer()?,
        time_secs: key.need("time")?.number()?,
        position: key.maybe("pos", Json::numbers)?.map(Vec3::from_array),
        rotation: key.maybe("rot", Json::numbers)?.map(Quat::from_array),
        scale: key.maybe("scl", Json::numbers)?.map(Vec3::from_array),
    })
}

fn read_new_key(key: &Object) -> Fallible<Key> {
    let kind = choice(key.need("type")?, &["", "position", "rotation", "scale"])?;
    let value = members(key, if kind == 3 { [1.0; 4] } else { [0.0, 0.0, 0.0, 1.0] })?;
    Ok(v20::key(key.need("boneIndex")?.integer()?, kind, key.need("time")?.number()?, value))
}
