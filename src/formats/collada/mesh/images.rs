//! The way from a `texture` to its image, which is a file or is embedded.

use std::collections::HashMap;

use percent_encoding::percent_decode_str;

use crate::formats::collada::links::{Links, label};
use crate::formats::io::{Element, PictureFiles, decode_data_uri};
use crate::rig::mesh::Wrap;
use crate::rig::{Code, Fallible, Mesh, Severity};

pub(super) struct Images<'l, 'a> {
    links: &'l Links<'a>,
    pub files: PictureFiles<'a>,
    /// Each one's index in the mesh, by its position.
    known: HashMap<usize, Option<usize>>,
}

impl<'l, 'a> Images<'l, 'a> {
    pub fn new(links: &'l Links<'a>) -> Self {
        Self { links, files: PictureFiles::new(links.root.reading()), known: HashMap::new() }
    }

    /// The index in the mesh of the image that a `texture` of `effect` shows.
    pub fn texture(
        &mut self,
        effect: Element<'a>,
        texture: Element,
        mesh: &mut Mesh,
    ) -> Fallible<Option<usize>> {
        let name = texture.attribute("texture").unwrap_or_default();
        let sampler = parameter(effect, name).and_then(|parameter| parameter.child("sampler2D"));
        let image_id = sampler.and_then(|sampler| image_id(effect, sampler));
        // Many exporters name the image itself, in place of a sampler.
        let Some(image) = self.links.find("image", image_id.as_deref().unwrap_or(name), texture)
        else {
            let message =
                format!("texture \"{name:.200}\" is left out: the file has no such image");
            let finding = texture.fault(Code::TextureSkipped, message);
            texture.reading().report(finding.with_severity(Severity::Note));
            return Ok(None);
        };

        if let Some(&known) = self.known.get(&image.position()) {
            return Ok(known);
        }
        let index = self.load(image, mesh)?;
        if let (Some(index), Some(sampler)) = (index, sampler) {
            mesh.textures[index].wrap = ["wrap_s", "wrap_t"].map(|axis| wrap_of(sampler, axis));
        }
        self.known.insert(image.position(), index);
        Ok(index)
    }

    fn load(&mut self, image: Element, mesh: &mut Mesh) -> Fallible<Option<usize>> {
        let origin = image.child("init_from").unwrap_or(image);
        let uri = origin.child("ref").unwrap_or(origin).text();
        let embedded = match origin.child("hex").or(image.child("data")) {
            Some(digits) => decode_hex(&digits.text()),
            None if uri.starts_with("data:") => decode_data_uri(&uri),
            None => return self.files.texture(&path_of(&uri), Some(origin.span()), mesh),
        };

        let encoded = embedded.ok_or_else(|| origin.fault(Code::Malformed, "its data is broken"));
        let name = label(image)?.unwrap_or_default();
        let texture = image.reading().texture(name, [Wrap::Repeat; 2], image.span(), encoded)?;
        let index = texture.is_some().then_some(mesh.textures.len());
        mesh.textures.extend(texture);
        Ok(index)
    }

    /// The paths of all image files that the file names, whether or not they are used.
    pub fn named_paths(links: &Links) -> Vec<String> {
        let origins =
            links.library("library_images", "image").filter_map(|image| image.child("init_from"));
        let uris = origins.map(|origin| origin.child("ref").unwrap_or(origin).text());
        uris.filter(|uri| !uri.is_empty() && !uri.starts_with("data:"))
            .map(|uri| path_of(&uri))
            .collect()
    }
}

/// The `newparam` of an effect with that sid.
pub(super) fn parameter<'a>(effect: Element<'a>, sid: &str) -> Option<Element<'a>> {
    effect.descendants().find(|it| it.name() == "newparam" && it.attribute("sid") == Some(sid))
}

/// In version 1.5 a sampler names its image. Before, it names a surface, and that the image.
fn image_id(effect: Element, sampler: Element) -> Option<String> {
    if let Some(instance) = sampler.child("instance_image") {
        return instance.attribute("url").map(str::to_owned);
    }
    let surface = parameter(effect, &sampler.child("source")?.text())?;
    Some(surface.descendant("init_from")?.text().into_owned())
}

fn wrap_of(sampler: Element, axis: &'static str) -> Wrap {
    match sampler.child(axis).map(Element::text).as_deref() {
        Some("CLAMP" | "BORDER") => Wrap::Clamp,
        Some("MIRROR") => Wrap::Mirror,
        _ => Wrap::Repeat,
    }
}

/// The path in a URI such as `file:///C:/my%20maps/skin.png`.
fn path_of(uri: &str) -> String {
    let path = uri.strip_prefix("file://").or(uri.strip_prefix("file:")).unwrap_or(uri);
    let has_drive = matches!(path.as_bytes(), [b'/', _, b':', ..]);
    let path = if has_drive { &path[1..] } else { path };
    percent_decode_str(path).decode_utf8().map_or_else(|_| path.to_owned(), String::from)
}

fn decode_hex(text: &str) -> Option<Vec<u8>> {
    let digits = text.chars().filter(|c| !c.is_whitespace()).map(|c| Some(c.to_digit(16)? as u8));
    let digits: Vec<u8> = digits.collect::<Option<_>>()?;
    Some(digits.as_chunks().0.iter().map(|[high, low]| high << 4 | low).collect())
}
