//! How one draw of a mesh is coloured.

use glam::{Vec3, Vec4};
use three_d::core::{Program, Texture2D};

use crate::rig::mesh::{Alpha, Material, srgb_from_linear};

/// The uniforms of the skin's shaders that differ from draw to draw. Colours are in sRGB.
#[derive(Clone, Copy)]
pub(super) struct Paint<'a> {
    pub base_color: Vec4,
    pub texture: Option<&'a Texture2D>,
    pub emissive: Vec3,
    pub emissive_texture: Option<&'a Texture2D>,
    pub has_vertex_colors: bool,
    pub is_lit: bool,
    pub is_double_sided: bool,
    pub shows_weights: bool,
    /// A pixel with less alpha is cut out.
    pub alpha_cutoff: f32,
    /// A pixel that is not cut out is drawn with at least this alpha.
    pub least_alpha: f32,
}

impl<'a> Paint<'a> {
    /// Lit, and on both sides.
    pub fn one_color(base_color: Vec4, shows_weights: bool) -> Self {
        Self {
            base_color,
            texture: None,
            emissive: Vec3::ZERO,
            emissive_texture: None,
            has_vertex_colors: false,
            is_lit: true,
            is_double_sided: true,
            shows_weights,
            alpha_cutoff: 0.0,
            least_alpha: 0.0,
        }
    }

    /// `textures` are those of the material's mesh.
    pub fn of_material(material: &Material, textures: &'a [Texture2D]) -> Self {
        let (alpha_cutoff, least_alpha) = match material.alpha {
            Alpha::Opaque => (0.0, 1.0),
            Alpha::Mask(cutoff) => (cutoff, 1.0),
            // What is all but clear must not hide later parts by writing its depth.
            Alpha::Blend => (0.02, 0.0),
        };
        let emissive = if material.is_unlit { Vec3::ZERO } else { material.emissive };
        let emissive_texture = material.emissive_texture.filter(|_| emissive != Vec3::ZERO);
        Self {
            base_color: srgb_from_linear(material.color.truncate()).extend(material.color.w),
            texture: material.texture.map(|texture| &textures[texture]),
            emissive: srgb_from_linear(emissive),
            emissive_texture: emissive_texture.map(|texture| &textures[texture]),
            has_vertex_colors: true,
            is_lit: !material.is_unlit,
            is_double_sided: material.double_sided,
            shows_weights: false,
            alpha_cutoff,
            least_alpha,
        }
    }

    /// The program must have been compiled for the textures that this paint has.
    pub fn send_to(&self, program: &Program) {
        program.use_uniform("base_color", three_d::Vec4::from(self.base_color.to_array()));
        program.use_uniform("emissive", three_d::Vec3::from(self.emissive.to_array()));
        program.use_uniform("has_vertex_colors", f32::from(self.has_vertex_colors));
        program.use_uniform("is_lit", f32::from(self.is_lit));
        program.use_uniform("is_double_sided", f32::from(self.is_double_sided));
        program.use_uniform("shows_weights", f32::from(self.shows_weights));
        program.use_uniform("alpha_cutoff", self.alpha_cutoff);
        program.use_uniform("least_alpha", self.least_alpha);

        if let Some(texture) = self.texture {
            program.use_texture("picture", texture);
        }
        if let Some(texture) = self.emissive_texture {
            program.use_texture("emissive_picture", texture);
        }
    }
}
