//! id Tech 4 MD5: `.md5mesh` with the joints and the skin, and `.md5anim` with one clip.

mod clip;
mod frames;
mod header;
mod joints;
mod materials;
mod skin;
mod syntax;

use header::Header;

use super::{Content, Reading};
use crate::rig::{Fallible, Space, UpAxis};

const SPACE: Space = Space { up: UpAxis::Z, metres_per_unit: None, ..Space::GLTF };

pub(super) fn sniff_mesh(reading: &Reading) -> bool {
    telling_keyword(reading) == Some("numMeshes")
}

pub(super) fn sniff_clip(reading: &Reading) -> bool {
    telling_keyword(reading) == Some("numFrames")
}

/// Both kinds of file start alike, and differ only after a command line of any length.
fn telling_keyword(reading: &Reading) -> Option<&'static str> {
    // The opening is tried first, so that no other file is decoded whole.
    if !syntax::bare_words(reading.opening()).next()?.eq_ignore_ascii_case("MD5Version") {
        return None;
    }
    syntax::bare_words(reading.text().as_str()).find_map(|word| {
        ["numMeshes", "numFrames"].into_iter().find(|keyword| word.eq_ignore_ascii_case(keyword))
    })
}

pub(super) fn read_mesh(reading: &Reading) -> Fallible<Content> {
    let tokens = &mut reading.tokens();
    let header = Header::read(tokens)?;
    let joints = joints::read(tokens, &header)?;

    let mut content = Content::new("MD5 mesh 10", SPACE);
    if reading.wants_mesh {
        skin::read(tokens, &header, &joints, &mut content)?;
    }
    Ok(Content { bones: joints::bones(&joints), properties: header.properties, ..content })
}

pub(super) fn read_clip(reading: &Reading) -> Fallible<Content> {
    let tokens = &mut reading.tokens();
    let header = Header::read(tokens)?;
    let clips = vec![clip::read(tokens, &header)?];
    Ok(Content { clips, properties: header.properties, ..Content::new("MD5 clip 10", SPACE) })
}
