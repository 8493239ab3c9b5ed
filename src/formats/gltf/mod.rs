//! glTF 2.0, as JSON or in a GLB container (which is what VRM is).
//!
//! It is read through the JSON cursor and not with the `gltf` crate, which refuses Draco files
//! whole, has no meshopt decoding, and cannot say at which byte a value stands.

mod accessor;
mod animation;
mod buffers;
mod compression;
mod material;
mod mesh;
mod nodes;
mod output;
pub(super) mod write;
mod write_mesh;

use buffers::Buffers;
use nodes::Nodes;

use super::io::{Decoding, Json, Object, Scoped};
use super::{Content, Reading};
use crate::rig::{Code, Fallible, Finding, Property, Space, Span};

const JSON_CHUNK: [u8; 4] = *b"JSON";
const BINARY_CHUNK: [u8; 4] = *b"BIN\0";

pub(super) fn sniff_binary(reading: &Reading) -> bool {
    reading.bytes.starts_with(b"glTF")
}

pub(super) fn sniff_text(reading: &Reading) -> bool {
    let has = |key| reading.has_json_key(key);
    reading.opening().starts_with('{')
        && (has("asset") && has("version") || has("bufferView") && has("componentType"))
}

pub(super) fn read_text(reading: &Reading) -> Fallible<Content> {
    if !reading.opens_like_json() {
        return Err(reading.not_a("a glTF file, which is JSON or starts with \"glTF\""));
    }
    read(reading, reading.json()?, None, "glTF")
}

pub(super) fn read_binary(reading: &Reading) -> Fallible<Content> {
    if !sniff_binary(reading) {
        return Err(reading.not_a("a GLB file, which starts with \"glTF\""));
    }
    let cursor = &mut reading.cursor();
    cursor.tag("magic")?;
    let version = cursor.u32("version")?;
    if version != 2 {
        return Err(
            cursor.fault(Code::Unsupported, format!("expected glTF version 2, found {version}"))
        );
    }
    let file_len = cursor.usize("length")?;
    let (mut json, mut binary) = (None, None);
    // Only the first two chunks have a meaning.
    for index in 0..2 {
        if index > 0 && cursor.offset() >= file_len {
            break;
        }
        let (kind, span) = cursor.within("chunks", index, |cursor| {
            let (len, stated_at) = (cursor.usize("length")?, cursor.last());
            let kind = cursor.tag("type")?;
            if len > cursor.rest().len() {
                let message = format!(
                    "expected a chunk of {len} bytes, but the file ends too soon, at byte {}",
                    reading.bytes.len()
                );
                return Err(Finding::new(Code::CutShort, message).at(stated_at).into());
            }
            Fallible::Ok((kind, Span::bytes(cursor.offset(), len)))
        })?;
        *cursor = cursor.at(span.end());
        match (index, kind) {
            (0, JSON_CHUNK) => json = Some(span),
            (1, BINARY_CHUNK) => binary = Some(span),
            _ => {}
        }
    }
    let span = json.ok_or_else(|| {
        Finding::new(Code::Malformed, "expected JSON in the first chunk, found another type")
            .at(Span::bytes(16, 4))
    })?;
    let decoding = Decoding::embedded(&reading.bytes[span.offset..span.end()], span.offset);
    read(reading, Json::parse(reading, decoding.text(reading.bytes))?, binary, "GLB")
}

/// One of the top-level arrays, which everything refers to by index.
struct List<'a> {
    name: &'static str,
    items: Vec<Json<'a>>,
}

impl<'a> List<'a> {
    fn new(reading: &Reading, root: &Object<'a>, name: &'static str) -> Fallible<Self> {
        let items = root
            .items(name)?
            .map(|item| reading.claim(size_of::<Json>()).map(|()| item))
            .collect::<Fallible<_>>()?;
        Ok(Self { name, items })
    }

    fn index(&self, reference: &Json) -> Fallible<usize> {
        reference.index_below(self.items.len(), self.name)
    }

    /// The item that `reference` names, and its index.
    fn get(&self, reading: &Reading, reference: &Json) -> Fallible<(usize, Object<'a>)> {
        let index = self.index(reference)?;
        // A large item that many refer to would otherwise be parsed without end.
        reading.claim(self.items[index].text_len())?;
        Ok((index, self.items[index].object()?))
    }
}

/// The first of the extensions `names` that `object` has.
fn extension<'a>(object: &Object<'a>, names: &[&'static str]) -> Fallible<Option<Object<'a>>> {
    let extensions = object.child("extensions")?;
    extensions
        .and_then(|extensions| names.iter().find_map(|name| extensions.get(name)))
        .map(Json::object)
        .transpose()
}

/// The specification has such a file refused, but its bones are usually still worth a look.
fn report_unknown_extensions(reading: &Reading, root: &Object) {
    /// The starts of names that are read, that get a finding where they are used, or that only
    /// concern the looks of surfaces.
    const KNOWN: [&str; 11] = [
        "EXT_meshopt_compression",
        "KHR_meshopt_compression",
        "KHR_mesh_quantization",
        "KHR_animation_pointer",
        "KHR_draco_mesh_compression",
        "KHR_materials_",
        "KHR_texture_",
        "EXT_texture_",
        "KHR_lights_",
        "EXT_lights_",
        "VRM",
    ];
    for json in root.items("extensionsRequired").into_iter().flatten() {
        let Ok(name) = json.string() else { continue };
        if !KNOWN.iter().any(|known| name.starts_with(known)) {
            let message = format!(
                "the file requires the extension \"{name:.80}\", which is not read; what it changes is not shown"
            );
            reading.report(Finding::new(Code::ExtensionIgnored, message).at(json.span()));
        }
    }
}

fn read<'a>(
    reading: &'a Reading<'a>,
    root: Json<'a>,
    binary: Option<Span>,
    container: &str,
) -> Fallible<Content> {
    let root = root.object()?;
    let asset = root.need("asset")?.object()?;
    let version = asset.need("version")?;
    if !version.string().is_ok_and(|version| version.starts_with("2.")) {
        return Err(Box::new(Finding {
            code: Code::Unsupported,
            ..*version.unexpected("glTF \"2.0\"")
        }));
    }
    let properties = asset
        .maybe("generator", Json::string)?
        .map(|name| Property::text("Generator", name))
        .into_iter()
        .collect();
    report_unknown_extensions(reading, &root);
    let buffers = Buffers::new(reading, &root, binary)?;
    let mut nodes = Nodes::new(reading, &root)?;
    let skins = List::new(reading, &root, "skins")?;
    for skin in &skins.items {
        for joint in skin.object()?.items("joints")? {
            nodes.make_bone(nodes.list.index(&joint)?);
        }
    }
    let clips = animation::read(&buffers, &root, &mut nodes)?;
    let mut bones = nodes.bones()?;
    if bones.is_empty() {
        return Err(Finding::new(
            Code::NothingToShow,
            "nothing to show: the file has no skin and no animated node",
        )
        .at(root.get("nodes").map(|nodes| nodes.span()))
        .into());
    }
    let mesh = reading.mesh(|| mesh::read(&buffers, &root, &nodes, &skins, &mut bones))?;

    let attachments = buffers::attachments(&root);

    let is_vrm = |names| {
        root.child("extensions").ok().flatten().is_some_and(|extensions| extensions.has(names))
    };
    let name = if ["VRM", "VRMC_vrm", "VRMC_vrm_animation"].into_iter().any(is_vrm) {
        "VRM"
    } else {
        container
    };
    // Before 1.0, VRM figures looked along -Z.
    let space = Space { faces_back: is_vrm("VRM"), ..Space::GLTF };
    let format = if name == "glTF" { "glTF 2.0".to_owned() } else { format!("glTF 2.0 ({name})") };
    Ok(Content { bones, clips, mesh, properties, attachments, ..Content::new(format, space) })
}
