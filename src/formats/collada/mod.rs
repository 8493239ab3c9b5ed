//! Collada 1.4 and 1.5 (`.dae`): XML in which libraries of nodes, meshes, skins and animations
//! refer to each other by id.

pub(super) mod angles;
mod animation;
mod asset;
mod bones;
mod instances;
mod links;
mod mesh;
mod morphs;
mod source;
mod steps;
mod tree;

use animation::Channels;
use instances::Instance;
use links::Links;
use morphs::Morphs;
use tree::Tree;

use super::io::Element;
use super::{Content, Reading};
use crate::rig::draft::Target;
use crate::rig::{Code, Fallible, limits};

/// Whether the first element is `COLLADA`, with or without a namespace prefix.
pub(super) fn sniff(reading: &Reading) -> bool {
    let mut rest = reading.opening();
    while rest.starts_with("<?") || rest.starts_with("<!") {
        let closer = if rest.starts_with("<!--") { "-->" } else { ">" };
        rest = rest.split_once(closer).map_or("", |(_, after)| after.trim_start());
    }
    let name =
        rest.strip_prefix('<').and_then(|tag| tag.split([' ', '\t', '\n', '\r', '>', '/']).next());
    name.is_some_and(|name| name.rsplit(':').next() == Some("COLLADA"))
}

/// Whether it has channels but no nodes, which only the whole file can show.
pub(super) fn sniff_clips(reading: &Reading) -> bool {
    if reading.bytes.len() < reading.file_len || !sniff(reading) {
        return false;
    }
    let text = reading.text().as_str().as_bytes();
    let has = |tag: &str| memchr::memmem::find(text, tag.as_bytes()).is_some();
    !has("<node") && has("<channel")
}

pub(super) fn read(reading: &Reading) -> Fallible<Content> {
    if !reading.opening().starts_with('<') {
        return Err(reading.not_a("a Collada file, which is XML"));
    }
    let outline = reading.xml_outline();
    let xml = outline.parse()?;
    let content = read_root(xml.root());
    xml.record_fields();
    content
}

fn read_root(root: Element) -> Fallible<Content> {
    if root.name() != "COLLADA" {
        let message =
            format!("expected a Collada file, found XML that starts with <{:.40}>", root.name());
        return Err(root.fault(Code::UnknownFormat, message));
    }
    let links = Links::new(root);
    let content = asset::describe(&links)?;
    let tree = Tree::read(&links)?;
    let content = if tree.nodes.is_empty() {
        read_lone_clips(&links, content)?
    } else {
        read_scene(&links, &tree, content)?
    };

    if content.bones.is_empty() && content.clips.iter().all(|clip| clip.tracks.is_empty()) {
        let message = "nothing to show: the file has no joint, skin, morph target or animated node";
        return Err(tree.scene.unwrap_or(root).fault(Code::NothingToShow, message));
    }
    Ok(content)
}

fn read_scene<'a>(links: &Links<'a>, tree: &Tree<'a>, mut content: Content) -> Fallible<Content> {
    let instances = instances::find(links, tree)?;
    let morphs = Morphs::read(links, &instances)?;
    let channels = Channels::read(links, tree, &morphs)?;

    let skinning = Vec::from_iter(instances.iter().flat_map(Instance::joint_nodes));
    let mut is_bone = bones::choose(tree, &skinning, &channels.moved_nodes());
    // A face with nothing but morph targets still has something to show.
    if !is_bone.contains(&true) {
        let morphed = instances.iter().filter(|instance| !morphs.of(instance.geometry).is_empty());
        is_bone = bones::choose(tree, &[], &Vec::from_iter(morphed.map(|instance| instance.node)));
    }

    content.bones = bones::drafts(tree, &is_bone, &skinning)?;
    if !content.bones.is_empty() {
        content.clips = animation::clips(links, tree, &morphs, &channels)?;
        mesh::add_mesh(links, tree, &instances, &morphs, &mut content)?;
    }
    Ok(content)
}

/// A file without nodes may hold clips for another. Only its channels of whole matrices can be
/// played, since the others need the steps of their nodes.
fn read_lone_clips(links: &Links, mut content: Content) -> Fallible<Content> {
    let (mut tree, morphs) = (Tree::default(), Morphs::default());
    let mut ids = Vec::new();
    for channel in Channels::elements(links) {
        if let Some(id) = Channels::owner_id(channel) {
            limits::NAME_BYTES.check(id.len()).map_err(|fault| fault.at(channel.span()))?;
            tree.add_stand_in(id, channel);
            ids.resize(tree.nodes.len(), id);
        }
    }

    let channels = Channels::read(links, &tree, &morphs)?;
    content.clips = animation::clips(links, &tree, &morphs, &channels)?;
    for track in content.clips.iter_mut().flat_map(|clip| &mut clip.tracks) {
        track.target = Target::Name { name: ids[track.source_id as usize].to_owned(), nth: 0 };
    }
    Ok(content)
}
