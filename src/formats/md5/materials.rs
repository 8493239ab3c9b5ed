//! Materials from shader names. The game's `.mtr` files are not read, so a texture is found by the
//! names that artists usually give it.

use std::collections::HashMap;

use crate::formats::Reading;
use crate::formats::io::PictureFiles;
use crate::rig::mesh::{Alpha, Material, Texture};
use crate::rig::{Code, Fallible, Finding, Mesh, Severity, Span};

/// Each takes a hundred looks at the disk.
const MOST_SHADERS_LOOKED_FOR: usize = 512;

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
        let may_look = !shader.is_empty() && self.by_shader.len() < MOST_SHADERS_LOOKED_FOR;
        let texture = if may_look { self.texture(shader, span, mesh)? } else { None };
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
        let reading = self.reading;
        // A diffuse image's name often ends in `_d`.
        let names = [shader.to_owned(), format!("{shader}_d")];
        let in_game_tree = std::iter::once_with(|| find_in_game_tree(reading, &names));
        for path in names.iter().cloned().chain(in_game_tree.flatten()) {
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

/// A shader is named like a path from the game's root, which is some folders above the model.
fn find_in_game_tree(reading: &Reading, names: &[String]) -> Option<String> {
    const MOST_LEVELS_UP: usize = 5;
    for name in names.iter().filter(|name| name.contains(['/', '\\'])) {
        for levels in 1..=MOST_LEVELS_UP {
            for ending in ["", ".tga", ".png", ".jpg", ".webp"] {
                let path = format!("{}{name}{ending}", "../".repeat(levels));
                if reading.fetch_data(&path).is_ok() {
                    return Some(path);
                }
            }
        }
    }
    None
}

/// The engine uses a diffuse image's alpha only to cut holes.
fn has_holes(texture: &Texture) -> bool {
    let alphas = || texture.rgba.iter().skip(3).step_by(4);
    alphas().any(|&alpha| alpha < 128) && alphas().any(|&alpha| alpha >= 128)
}
