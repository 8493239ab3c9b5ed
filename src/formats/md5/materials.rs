//! Materials from shader names. The game's `.mtr` files are not read, so a texture is found by the
//! names that artists usually give it.

use std::collections::HashMap;

use crate::formats::Reading;
use crate::formats::io::PictureFiles;
use crate::rig::mesh::{Alpha, Material, Texture};
use crate::rig::{Code, Fallible, Finding, Mesh, Severity, Span};

pub(super) struct Materials<'a> {
    reading: &'a Reading<'a>,
    pictures: PictureFiles<'a>,
    by_shader: HashMap<String, usize>,
}

/// Whether the game never draws a mesh with this shader.
pub(super) fn is_invisible(shader: &str) -> bool {
    let shader = shader.to_ascii_lowercase();
    let Some(name) = shader.strip_prefix("textures/common/") else { return false };
    ["collision", "shadow", "nodraw"].iter().any(|kind| name.starts_with(kind))
}

impl<'a> Materials<'a> {
    pub fn new(reading: &'a Reading<'a>) -> Self {
        Self { reading, pictures: PictureFiles::new(reading), by_shader: HashMap::new() }
    }

    pub fn into_attachments(self) -> Vec<String> {
        self.pictures.into_attachments()
    }

    /// The index in `mesh` of the shader's material, which is added if it is new.
    pub fn index_of(&mut self, shader: &str, span: Span, mesh: &mut Mesh) -> Fallible<usize> {
        if let Some(&known) = self.by_shader.get(shader) {
            return Ok(known);
        }
        let texture = if shader.is_empty() { None } else { self.texture(shader, span, mesh)? };
        let is_cut_out = texture.is_some_and(|texture| has_holes(&mesh.textures[texture]));
        let alpha = if is_cut_out { Alpha::Mask(0.5) } else { Alpha::Opaque };

        let index = mesh.materials.len();
        // Only the `.mtr` file knows whether the game draws both sides. A weapon seen from the
        // player's eyes often has no far side, and would look broken from there.
        let plain = Material { double_sided: true, ..Material::default() };
        mesh.materials.push(Material { name: shader.to_owned(), texture, alpha, ..plain });
        self.by_shader.insert(shader.to_owned(), index);
        Ok(index)
    }

    fn texture(&mut self, shader: &str, span: Span, mesh: &mut Mesh) -> Fallible<Option<usize>> {
        for path in likely_images(shader) {
            if let Some(texture) = self.pictures.texture_if_there(&path, Some(span), mesh)? {
                return Ok(Some(texture));
            }
        }
        let message = format!("the shader \"{shader}\" is drawn plain: no image has its name");
        let finding = Finding::new(Code::TextureSkipped, message).at(span);
        self.reading.report(finding.with_severity(Severity::Note));
        Ok(None)
    }
}

/// A shader is named like a path from the game's root, and the model usually lies as deep in that
/// tree as its image does. A diffuse image often ends in `_d`.
fn likely_images(shader: &str) -> Vec<String> {
    let mut paths = vec![shader.to_owned(), format!("{shader}_d")];
    let depth = shader.matches(['/', '\\']).count();
    if depth > 0 {
        let root = "../".repeat(depth);
        paths.extend([".tga", "_d.tga"].map(|ending| format!("{root}{shader}{ending}")));
    }
    paths
}

/// The engine uses a diffuse image's alpha only to cut holes.
fn has_holes(texture: &Texture) -> bool {
    let alphas = || texture.rgba.iter().skip(3).step_by(4);
    alphas().any(|&alpha| alpha < 128) && alphas().any(|&alpha| alpha >= 128)
}
