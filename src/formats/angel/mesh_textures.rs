//! Finds the images that materials name. A name has neither folder nor extension.

use std::collections::HashMap;

use super::tex;
use crate::formats::Reading;
use crate::rig::mesh::{Texture, Wrap};
use crate::rig::{Code, Fallible, Finding, Severity, Span};

/// Beside the mesh, and then where the games keep their images.
const FOLDERS: [&str; 4] = ["", "../texture/", "../tex16o/", "../tex16a/"];
/// Modders' own formats come before those of the games.
const EXTENSIONS: [&str; 6] = ["png", "tga", "bmp", "jpg", "dds", "tex"];
/// Each look costs dozens of calls to the system.
const MOST_LOOKED_FOR: usize = 1024;

/// The images of one file's materials, each decoded once.
#[derive(Default)]
pub(super) struct MeshTextures {
    pub textures: Vec<Texture>,
    /// Those of the files that were found.
    pub paths: Vec<String>,
    index_of: HashMap<String, Option<usize>>,
}

impl MeshTextures {
    /// The image's index in `textures`. If it has none, a finding at `span` says why.
    pub fn find(&mut self, reading: &Reading, name: &str, span: Span) -> Fallible<Option<usize>> {
        if name.is_empty() || name.eq_ignore_ascii_case("none") {
            return Ok(None);
        }
        if let Some(&known) = self.index_of.get(name) {
            return Ok(known);
        }
        let texture = self.read(reading, name, span)?;
        let index = texture.is_some().then_some(self.textures.len());
        self.textures.extend(texture);
        self.index_of.insert(name.to_owned(), index);
        Ok(index)
    }

    fn read(&mut self, reading: &Reading, name: &str, span: Span) -> Fallible<Option<Texture>> {
        let may_look = self.index_of.len() < MOST_LOOKED_FOR;
        let mut paths = places(name).into_iter().filter(|_| may_look);
        let Some((fetched, path)) =
            paths.find_map(|path| Some((reading.fetch_data(&path).ok()?, path)))
        else {
            let message = format!(
                "texture \"{name}\" is left out: it is neither beside the model nor in the game's folders"
            );
            let finding = Finding::new(Code::TextureSkipped, message).at(span);
            reading.report(finding.with_severity(Severity::Note));
            return Ok(None);
        };

        let is_tex = path.ends_with(".tex");
        self.paths.push(path);
        if !is_tex {
            return reading.texture(
                name.to_owned(),
                [Wrap::Repeat; 2],
                span,
                Ok(fetched.bytes.into()),
            );
        }
        let texture = tex::decode(&fetched.bytes, name.to_owned(), reading);
        let cost = format!("texture \"{name}\" is left out");
        reading.or_skip(Code::TextureSkipped, &cost, texture.map_err(|fault| fault.at(span).into()))
    }
}

/// The paths at which an image may be. Some exporters write a folder or an extension after all.
fn places(name: &str) -> Vec<String> {
    let name = name.rsplit(['/', '\\', ':']).next().unwrap_or_default();
    let is_known =
        |extension: &str| EXTENSIONS.iter().any(|known| known.eq_ignore_ascii_case(extension));
    let stem = match name.rsplit_once('.') {
        Some((stem, extension)) if is_known(extension) => stem,
        _ => name,
    };
    let in_folder =
        |folder: &str| EXTENSIONS.map(|extension| format!("{folder}{stem}.{extension}"));
    FOLDERS.into_iter().flat_map(in_folder).collect()
}
