//! Textures that a model names by a path from its author's machine, or by no more than a name.

use std::collections::HashMap;

use super::{Fetched, Reach, Reading};
use crate::rig::mesh::{Texture, Wrap};
use crate::rig::{Code, Fallible, Finding, Mesh, Severity, Span};

/// Tried in turn where the file as it is named is not there. Games convert their images, and
/// whoever unpacks them converts them again.
const EXTENSIONS: [&str; 7] = ["png", "tga", "jpg", "jpeg", "bmp", "webp", "dds"];

/// Finds and decodes the images of one model, each once.
pub(in crate::formats) struct PictureFiles<'a> {
    reading: &'a Reading<'a>,
    /// Each one's index in the mesh, by the name that it was asked for.
    known: HashMap<String, Option<usize>>,
}

impl<'a> PictureFiles<'a> {
    pub fn new(reading: &'a Reading<'a>) -> Self {
        Self { reading, known: HashMap::new() }
    }

    /// Adds the image that `stored` names to the mesh, and gives its index there. If it cannot be
    /// found, a note says so. `span` is where the name stands.
    pub fn texture(
        &mut self,
        stored: &str,
        span: Option<Span>,
        mesh: &mut Mesh,
    ) -> Fallible<Option<usize>> {
        self.look_for(stored, span, mesh, true)
    }

    /// As [`Self::texture`], for the name of a material, which need not have an image.
    pub fn texture_if_there(
        &mut self,
        name: &str,
        span: Option<Span>,
        mesh: &mut Mesh,
    ) -> Fallible<Option<usize>> {
        self.look_for(name, span, mesh, false)
    }

    /// The files that were asked for, for [`Content::attachments`](crate::formats::Content).
    pub fn into_attachments(self) -> Vec<String> {
        self.known.keys().flat_map(|stored| places(stored, self.reading.stem)).collect()
    }

    fn look_for(
        &mut self,
        stored: &str,
        span: Option<Span>,
        mesh: &mut Mesh,
        is_expected: bool,
    ) -> Fallible<Option<usize>> {
        /// Each look costs dozens of calls to the system.
        const MOST_LOOKED_FOR: usize = 1024;
        if let Some(&known) = self.known.get(stored) {
            return Ok(known);
        }
        let name = file_name(stored);
        let may_look = self.known.len() < MOST_LOOKED_FOR && !name.is_empty();
        let mut places = places(stored, self.reading.stem).into_iter().filter(|_| may_look);
        let found = places.find_map(|path| Some((self.reading.fetch_data(&path).ok()?, path)));

        let texture = match found {
            Some((fetched, path)) => self.decode(fetched, path, span)?,
            None => {
                if is_expected {
                    let message =
                        format!("texture \"{name}\" is left out: it is not beside the model");
                    let finding = Finding::new(Code::TextureSkipped, message).at(span);
                    self.reading.report(finding.with_severity(Severity::Note));
                }
                None
            }
        };
        let index = texture.is_some().then_some(mesh.textures.len());
        mesh.textures.extend(texture);
        if may_look {
            self.known.insert(stored.to_owned(), index);
        }
        Ok(index)
    }

    fn decode(
        &self,
        fetched: Fetched,
        path: String,
        span: Option<Span>,
    ) -> Fallible<Option<Texture>> {
        let (name, span) = (file_name(&path).to_owned(), span.unwrap_or_default());
        let texture =
            self.reading.texture(name, [Wrap::Repeat; 2], span, Ok(fetched.bytes.into()))?;
        let private_path = (fetched.reach == Reach::AbsolutePath).then_some(path);
        Ok(texture.map(|texture| Texture { private_path, ..texture }))
    }
}

fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or_default()
}

/// The paths at which an image may be, the likeliest first.
fn places(stored: &str, model_stem: &str) -> Vec<String> {
    let name = file_name(stored);
    let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
    let is_absolute = stored.starts_with(['/', '\\']) || stored.contains(':');
    // FBX unpacks its embedded images into a folder named after the model.
    let folders = [String::new(), "textures/".to_owned(), format!("{model_stem}.fbm/")];

    let mut places = Vec::new();
    if !is_absolute {
        places.push(stored.to_owned());
    }
    for folder in &folders {
        places.push(format!("{folder}{name}"));
    }
    for folder in &folders {
        places.extend(EXTENSIONS.map(|extension| format!("{folder}{stem}.{extension}")));
    }
    // An image beside the model wins over this one, since only that can be exported.
    if is_absolute {
        places.push(stored.to_owned());
    }
    places
}
