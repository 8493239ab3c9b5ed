//! glTF 2.0, as JSON or in a GLB container (which is what VRM is).
//!
//! It is read through the JSON cursor and not with the `gltf` crate, which refuses Draco files
//! whole, has no meshopt decoding, and cannot say at which byte a value stands.

mod accessor;
mod animation;
mod attributes;
mod buffers;
mod compression;
mod extensions;
mod glb;
mod material;
mod members;
mod mesh;
mod morphs;
mod nodes;
mod primitive;
mod sampler;
mod scenes;
mod texture;
mod vrm;
mod weights;
pub(super) mod write;

use animation::Animations;
use buffers::Buffers;
use members::{List, items_of, optional, or_ignore};
use morphs::Morphs;
use nodes::Nodes;
use scenes::ShownScene;
use vrm::Vrm;

use super::io::{Json, Object};
use super::{Content, Reading};
use crate::rig::{Code, Fallible, Finding, Property, Space, Span};

pub(super) fn sniff_binary(reading: &Reading) -> bool {
    reading.bytes.starts_with(b"glTF")
}

pub(super) fn sniff_text(reading: &Reading) -> bool {
    let has = |key| reading.has_json_key(key);
    reading.opens_like_json()
        && !reading.json_opening().starts_with('[')
        && (has("asset") && has("version") || has("bufferView") && has("componentType"))
}

pub(super) fn read_text(reading: &Reading) -> Fallible<Content> {
    if !reading.opens_like_json() {
        return Err(reading.not_a("a glTF file, which is JSON or starts with \"glTF\""));
    }
    read(reading, reading.json()?, None, "glTF 2.0")
}

pub(super) fn read_binary(reading: &Reading) -> Fallible<Content> {
    if !sniff_binary(reading) {
        return Err(reading.not_a("a GLB file, which starts with \"glTF\""));
    }
    let glb::Chunks { json, binary } = glb::read(reading)?;
    read(reading, Json::parse(reading, reading.embedded_text(json))?, binary, "glTF 2.0 (GLB)")
}

fn read<'a>(
    reading: &'a Reading<'a>,
    root: Json<'a>,
    binary: Option<Span>,
    format: &str,
) -> Fallible<Content> {
    let root = root.object()?;
    let properties = read_asset(reading, &root)?;
    extensions::report_unknown(reading, &root);
    let vrm = Vrm::of(&root)?;
    let buffers = Buffers::new(reading, &root, binary)?;
    let mut nodes = Nodes::new(reading, &root)?;
    let skins = List::new(reading, &root, "skins")?;
    let animations = Animations::plan(&buffers, &root, &nodes)?;

    let joints = joints_of(reading, &skins, &nodes)?;
    let mut rigged: Vec<usize> = animations.moved_nodes().collect();
    rigged.extend(joints.iter().flatten().flatten());
    let mut humanoid = Vec::new();
    if let Some(vrm) = &vrm {
        vrm.report_unplayed(reading, &root);
        humanoid = vrm.humanoid_bones(reading, &nodes)?;
    }
    rigged.extend(humanoid.iter().map(|bone| bone.node));
    let scene = ShownScene::choose(reading, &root, &nodes, &rigged, &joints)?;
    for &node in rigged.iter().filter(|&&node| scene.shows(node)) {
        nodes.make_bone(node);
    }
    // Without a skin, nothing else says where the skeleton ends.
    if skins.items.is_empty() {
        nodes.make_bones_below(animations.moved_nodes().filter(|&node| scene.shows(node)));
    }

    let mut bones = nodes.bones(reading)?;
    if bones.is_empty() {
        let message = "nothing to show: the file has no skin and no animated node";
        let place = root.get("nodes").map(|nodes| nodes.span());
        return Err(Finding::new(Code::NothingToShow, message).at(place).into());
    }
    for stated in humanoid {
        if let Ok(bone) = bones.binary_search_by_key(&stated.node, |bone| bone.file_index)
            && stated.role.is_some()
        {
            bones[bone].role = stated.role;
        }
    }
    let needs_morphs = reading.wants_mesh || animations.has_weights();
    let morphs = if needs_morphs {
        Morphs::read(reading, &root, &nodes, &scene)?
    } else {
        Morphs::default()
    };
    let clips = animations.read(&scene, &morphs)?;
    let parts =
        mesh::Parts { nodes: &nodes, skins: &skins, joints: &joints, scene: &scene, morphs };
    let mesh = reading.mesh(|| mesh::read(&buffers, &root, parts, &mut bones))?;

    let space = Space { faces_back: vrm.as_ref().is_some_and(Vrm::faces_back), ..Space::GLTF };
    let format = if vrm.is_some() { "glTF 2.0 (VRM)" } else { format };
    Ok(Content {
        bones,
        clips,
        mesh,
        properties,
        attachments: buffers::attachments(&root),
        unshown: extensions::unshown(&root),
        ..Content::new(format, space)
    })
}

/// Checks the version, and gives what the file says about itself.
fn read_asset(reading: &Reading, root: &Object) -> Fallible<Vec<Property>> {
    let asset = root.need("asset")?.object()?;
    let version = asset.need("version")?;
    let is_two = match version.string() {
        Ok(text) => text == "2" || text.starts_with("2."),
        Err(_) => version.number().is_ok_and(|number| number.floor() == 2.0),
    };
    if !is_two {
        return Err(
            Finding { code: Code::Unsupported, ..*version.unexpected("glTF \"2.0\"") }.into()
        );
    }
    if let Some(least) = asset.get("minVersion")
        && least.string().is_ok_and(|text| text != "2.0")
    {
        let fault = least.unexpected("\"2.0\"");
        reading.report(fault.into_warning(Code::ValueIgnored, "the file is read as glTF 2.0"));
    }
    let generator = optional(reading, &asset, "generator", Json::string)?;
    Ok(Vec::from_iter(generator.map(|name| Property::text("Generator", name))))
}

/// The nodes of each skin's joints; `None` where a joint names no node.
fn joints_of(reading: &Reading, skins: &List, nodes: &Nodes) -> Fallible<Vec<Vec<Option<usize>>>> {
    let mut all = Vec::new();
    for skin in &skins.items {
        let mut joints = Vec::new();
        if let Some(skin) = or_ignore(reading, skin.object())? {
            for joint in items_of(reading, &skin, "joints")? {
                joints.push(or_ignore(reading, nodes.list.index(&joint))?);
            }
        }
        all.push(joints);
    }
    Ok(all)
}
