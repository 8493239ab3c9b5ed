//! DMF as JSON: documents of 1.5 and 2.0, and bones or animations by themselves.

use glam::{Quat, Vec3};

use super::json_values::{choice, components, finite, members};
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
    reading.json_opening().starts_with('{')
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
    if !reading.has_json_key("name") {
        return false;
    }
    if reading.json_opening().starts_with('[') {
        return has_any_key(reading, &["parentIndex", "matrix"])
            || ["position", "rotation"].iter().any(|key| reading.has_json_block(key));
    }
    // Much other JSON has these keys somewhere, so a lone bone must have them at its top.
    reading.file_len < Reading::OPENING_BYTES
        && Reading::new(reading.bytes)
            .json()
            .and_then(Json::object)
            .is_ok_and(|root| is_bone(&root))
}

fn is_bone(object: &Object) -> bool {
    let has_rest = object.has("position") && (object.has("rotation") || object.has("scale"));
    object.has("name") && (object.has("parentIndex") || object.has("matrix") || has_rest)
}

fn bone_version(bone: &Object) -> Version {
    if bone.has("matrix") || bone.has("parent_id") { Version::V15 } else { Version::V20 }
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
    if is_bone(&document) && !document.has("format") && !document.has("type") {
        return read_loose_bones(reading, [root].into_iter(), bone_version(&document));
    }
    let version = document_version(&document)?;
    let [bones, clips] =
        if version == Version::V15 { ["skeleton", "animations"] } else { ["bone", "animation"] };
    let bones = read_bones(reading, document.items(bones)?, version)?;
    let clips = document.maybe(clips, |&clips| read_clips(reading, clips))?.unwrap_or_default();
    let mesh = reading
        .mesh(|| json_mesh::read(reading, &document, version))?
        .and_then(|parts| parts.into_mesh(reading, bones.len()));
    Ok(Content { bones, clips, mesh, ..super::content(format!("DMF {} JSON", version.number())) })
}

/// A file that is only a list: of animations, or of bones.
fn read_array(reading: &Reading, root: Json) -> Fallible<Content> {
    let Some(first) = root.items()?.find_map(|item| item.object().ok()) else {
        return Err(root.unexpected("bones or animations"));
    };
    if clip_version(&first).is_some() {
        return read_loose_clips(reading, root);
    }
    read_loose_bones(reading, root.items()?, bone_version(&first))
}

fn read_loose_bones<'a>(
    reading: &Reading,
    list: impl Iterator<Item = Json<'a>>,
    version: Version,
) -> Fallible<Content> {
    let bones = read_bones(reading, list, version)?;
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

fn read_bones<'a>(
    reading: &Reading,
    list: impl Iterator<Item = Json<'a>>,
    version: Version,
) -> Fallible<Vec<BoneDraft>> {
    let mut bones = Vec::new();
    for (index, json) in list.enumerate() {
        limits::BONES.check(index + 1).map_err(|fault| fault.at(json.span()))?;
        // An entry that is no object still takes up a number, by which later bones are known.
        let rest = Rest::Parts(Transform::IDENTITY);
        let mut bone = BoneDraft::new(format!("bone_{index}"), index, None, rest, json.span());
        if let Some(object) = reading.or_ignore(json.object())? {
            object.about(Subject::Bone(index as u32));
            bone.name = reading.or_ignore(object.name())?.unwrap_or(bone.name);
            match version {
                Version::V15 => read_old_bone(reading, &object, &mut bone)?,
                Version::V20 => read_new_bone(reading, &object, &mut bone)?,
            }
        }
        bones.push(bone);
    }
    super::check_bones(reading, &bones);
    Ok(bones)
}

/// One part of a bone's rest transform. If it is there but of no use, that gets a warning.
fn rest_part<const N: usize>(
    reading: &Reading,
    json: Option<Json>,
    defaults: [f32; N],
) -> Fallible<[f32; N]>
where
    [f32; N]: serde::de::DeserializeOwned,
{
    let Some(json) = json else { return Ok(defaults) };
    let numbers = components(&json, defaults).and_then(|numbers| finite(&json, numbers));
    Ok(reading.or_ignore(numbers)?.unwrap_or(defaults))
}

fn read_old_bone(reading: &Reading, object: &Object, bone: &mut BoneDraft) -> Fallible<()> {
    let parent = object.optional("parent_id", Json::integer)?.unwrap_or(-1);
    bone.parent = super::parent_of(parent);
    bone.parent_span = object.get("parent_id").map(|json| json.span());

    let rest = object.need("matrix").and_then(|matrix| {
        let columns = finite_array(&matrix)?;
        Ok(super::rest_from_matrix(reading, columns, bone.file_index, matrix.span()))
    });
    bone.rest = reading.or_ignore(rest)?.unwrap_or(bone.rest);

    if let Some((id, span)) = object.optional("id", |id| Ok((id.integer()?, id.span())))? {
        super::check_id(reading, bone, id, span);
        bone.properties.push(Property::integer("id", id));
    }
    bone.properties.push(Property::integer("parent_id", parent));
    Ok(())
}

fn read_new_bone(reading: &Reading, object: &Object, bone: &mut BoneDraft) -> Fallible<()> {
    if let Some(parent) = object.optional("parentIndex", Json::integer)? {
        bone.parent = v20::parent_of(bone.file_index, parent);
        bone.parent_span = object.get("parentIndex").map(|json| json.span());
        bone.properties.push(Property::integer("parentIndex", parent));
    }

    let translation = rest_part(reading, object.get_or_null("position"), [0.0; 3])?.into();
    let rotation = rest_part(reading, object.get_or_null("rotation"), [0.0, 0.0, 0.0, 1.0])?;
    let scale = rest_part(reading, object.get_or_null("scale"), [1.0; 3])?.into();
    let rest = Transform { translation, rotation: Quat::from_array(rotation), scale };
    bone.rest = Rest::Parts(rest);
    bone.properties.extend(v20::rest_properties(rest));
    Ok(())
}

/// An array of clips, or one by itself.
fn read_clips(reading: &Reading, json: Json) -> Fallible<Vec<ClipDraft>> {
    if !json.is_array() {
        return Ok(vec![read_clip(reading, json, 0)?]);
    }
    let mut clips = Vec::new();
    for (index, clip) in json.items()?.enumerate() {
        limits::CLIPS.check(index + 1)?;
        let clip = read_clip(reading, clip, index as u32);
        clips.extend(reading.or_skip(Code::ValueIgnored, "a clip is left out", clip)?);
    }
    Ok(clips)
}

fn read_clip(reading: &Reading, json: Json, index: u32) -> Fallible<ClipDraft> {
    let clip = json.object()?;
    let name = reading.or_ignore(clip.name())?.filter(|name| !name.is_empty());
    clip.optional("id", Json::integer)?;
    let frames_per_sec = clip.optional("fps", Json::finite_number)?;
    let duration_secs = clip.optional("duration", Json::finite_number)?;

    let is_old = clip_version(&clip) == Some(Version::V15);
    let mut sorter = KeySorter::new(reading);
    for json in clip.items(if is_old { "tracks" } else { "keyframes" })? {
        reading.keys.spend(1)?;
        let key = json.object().and_then(|object| {
            let key = if is_old { read_old_key(&object)? } else { read_new_key(&object)? };
            let (track, time_secs) = (key.bone as u32, key.time_secs);
            object.about(Subject::Key { clip: index, track, time_secs });
            Ok(key)
        });
        if let Some(key) = reading.or_ignore(key)? {
            sorter.push(key, || json.span())?;
        }
    }
    let span = Some(clip.get("duration").unwrap_or(json).span());
    Ok(ClipDraft {
        name: name.unwrap_or_else(|| reading.stem.to_owned()),
        source_id: index,
        frames_per_sec,
        duration_secs,
        any_key_order: true,
        tracks: sorter.finish(),
        span,
        ..ClipDraft::default()
    })
}

fn finite_array<const N: usize>(json: &Json) -> Fallible<[f32; N]>
where
    [f32; N]: serde::de::DeserializeOwned,
{
    finite(json, json.numbers()?)
}

fn read_old_key(key: &Object) -> Fallible<Key> {
    Ok(Key {
        bone: key.need("bone_id")?.integer()?,
        time_secs: key.need("time")?.finite_number()?,
        position: key.optional("pos", finite_array)?.map(Vec3::from_array),
        rotation: key.optional("rot", finite_array)?.map(Quat::from_array),
        scale: key.optional("scl", finite_array)?.map(Vec3::from_array),
    })
}

fn read_new_key(key: &Object) -> Fallible<Key> {
    let kind = choice(key.need("type")?, &["", "position", "rotation", "scale"])?;
    let value = members(key, if kind == 3 { [1.0; 4] } else { [0.0, 0.0, 0.0, 1.0] })?;
    // Only a rotation has a use for `w`.
    finite(&key.json, if kind == 2 { value } else { [value[0], value[1], value[2], 0.0] })?;
    Ok(v20::key(key.need("boneIndex")?.integer()?, kind, key.need("time")?.finite_number()?, value))
}
