//! Finds the images that materials name. A name has neither folder nor extension.

use std::collections::HashMap;

use super::tex;
use crate::formats::Reading;
use crate::formats::io::PictureFiles;
use crate::rig::mesh::Texture;
use crate::rig::{Code, Fallible, Mesh, Span};

/// Where the games keep their images, seen from the folder of a mesh.
const GAME_FOLDERS: [&str; 3] = ["../texture", "../tex16o", "../tex16a"];
/// Each look costs some hundred calls to the system.
const MOST_LOOKED_FOR: usize = 128;

/// The images of one file's materials.
pub(super) struct MeshTextures<'a> {
    reading: &'a Reading<'a>,
    pictures: PictureFiles<'a>,
    /// It only collects the textures.
    collected: Mesh,
    index_of: HashMap<String, Option<usize>>,
    tex_paths: Vec<String>,
}

/// All that was found, and the files that were asked for.
pub(super) struct Found {
    pub textures: Vec<Texture>,
    pub attachments: Vec<String>,
}

impl<'a> MeshTextures<'a> {
    pub fn new(reading: &'a Reading<'a>) -> Self {
        Self {
            reading,
            pictures: PictureFiles::new(reading),
            collected: Mesh::default(),
            index_of: HashMap::new(),
            tex_paths: Vec::new(),
        }
    }

    /// The image's index among those found. If it is missing, a note says so.
    pub fn find(&mut self, name: &str, span: Span) -> Fallible<Option<usize>> {
        if name.is_empty() || name.eq_ignore_ascii_case("none") {
            return Ok(None);
        }
        if let Some(&known) = self.index_of.get(name) {
            return Ok(known);
        }
        let mut index = None;
        if self.index_of.len() < MOST_LOOKED_FOR {
            index = self.find_in_game_form(name, span)?;
        }
        if index.is_none() {
            index = self.pictures.texture(name, Some(span), &mut self.collected)?;
        }
        self.index_of.insert(name.to_owned(), index);
        Ok(index)
    }

    pub fn finish(self) -> Found {
        let attachments = [self.pictures.into_attachments(), self.tex_paths].concat();
        Found { textures: self.collected.textures, attachments }
    }

    /// Under the games' own extensions and in their folders. An image beside the mesh wins.
    fn find_in_game_form(&mut self, name: &str, span: Span) -> Fallible<Option<usize>> {
        if name.contains(['/', '\\', ':']) {
            return Ok(None);
        }
        for folder in std::iter::once(".").chain(GAME_FOLDERS) {
            for extension in ["dds", "tga"] {
                let path = format!("{folder}/{name}.{extension}");
                let found = self.pictures.texture_if_there(&path, Some(span), &mut self.collected)?;
                if found.is_some() {
                    return Ok(found);
                }
            }
            if let Some(found) = self.tex_file(format!("{folder}/{name}.tex"), name, span)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    fn tex_file(&mut self, path: String, name: &str, span: Span) -> Fallible<Option<usize>> {
        let Ok(fetched) = self.reading.fetch_data(&path) else { return Ok(None) };
        self.tex_paths.push(path);
        let texture = tex::decode(&fetched.bytes, format!("{name}.tex"), self.reading);
        let texture = texture.map_err(|fault| Box::new(fault.at(span)));
        let cost = format!("texture \"{name}.tex\" is left out");
        let Some(texture) = self.reading.or_skip(Code::TextureSkipped, &cost, texture)? else {
            return Ok(None);
        };
        self.collected.textures.push(texture);
        Ok(Some(self.collected.textures.len() - 1))
    }
}
