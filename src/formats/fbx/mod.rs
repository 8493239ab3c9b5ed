//! Autodesk FBX, binary and ASCII.
//!
//! The `ufbx` crate reads the scene. It cannot say where anything is in the file, so [`records`]
//! walks the same bytes for places and for the field map.

pub(super) mod angles;
mod bones;
mod curves;
mod load;
mod material;
mod maths;
mod mesh;
mod morphs;
mod motion;
mod movers;
mod records;
mod settings;
mod skin;
mod subjects;
mod takes;
mod threads;
mod times;
mod tree;
mod warnings;

use load::Loaded;
use morphs::Morphs;
use records::Encoding;
use tree::Tree;

use super::io::PictureFiles;
use super::{Content, Reading};
use crate::rig::Fallible;

pub(super) fn sniff_binary(reading: &Reading) -> bool {
    reading.bytes.starts_with(b"Kaydara FBX Binary")
}

pub(super) fn sniff_text(reading: &Reading) -> bool {
    let after_name = reading.opening().strip_prefix("; FBX ");
    after_name.is_some_and(|version| version.starts_with(|c: char| c.is_ascii_digit()))
        || reading.first_word().starts_with("fbxheaderextension:")
}

pub(super) fn read(reading: &Reading) -> Fallible<Content> {
    let encoding = if sniff_binary(reading) {
        Encoding::Binary
    } else if sniff_text(reading) {
        Encoding::Text
    } else {
        return Err(reading.not_a("an FBX file, which starts with \"Kaydara FBX\" or \"; FBX\""));
    };

    let Loaded { scene, left_out } = load::load(reading, encoding)?;
    let tree = Tree::new(&scene);
    if !tree.nodes.iter().any(|node| node.is_bone) {
        // A broken record can make a whole rig look like an empty scene.
        records::check(reading, encoding)?;
    }
    let subjects = subjects::find(reading, &scene, &tree);
    let outline = records::outline(reading, encoding, subjects, left_out);
    warnings::report(reading, &scene, &outline);

    let bones = bones::read(reading, &scene, &tree, &outline)?;
    let morphs = Morphs::new(&scene)?;
    let clips = takes::read(reading, &scene, &tree, &morphs, &outline)?;
    subjects::note_curves(reading, &scene, &tree);
    let mut pictures = PictureFiles::new(reading);
    let parts = mesh::Parts { scene: &scene, tree: &tree, morphs: &morphs, outline: &outline };
    let mesh = reading.mesh(|| mesh::read(reading, parts, &mut pictures))?;

    Ok(Content {
        bones,
        clips,
        mesh,
        attachments: pictures.into_attachments(),
        unshown: settings::unshown(&scene, &tree),
        properties: settings::properties(&scene),
        ..Content::new(settings::format_name(&scene), settings::space(reading, &scene))
    })
}
