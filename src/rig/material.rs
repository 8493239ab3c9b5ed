//! What the triangles of a mesh look like.

use glam::{Vec3, Vec4};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Alpha {
    Opaque,
    /// Pixels with less alpha than this are cut out.
    Mask(f32),
    Blend,
}

#[derive(Clone, Debug)]
pub(crate) struct Material {
    pub name: String,
    /// Linear RGBA.
    pub color: Vec4,
    pub texture: Option<usize>,
    pub alpha: Alpha,
    /// Otherwise, faces that are turned away are not drawn.
    pub double_sided: bool,
    /// Linear RGB that is added whatever the light. It may pass 1.
    pub emissive: Vec3,
    /// Multiplies `emissive`.
    pub emissive_texture: Option<usize>,
    /// Its colour is shown as it is, with no shading and nothing added.
    pub is_unlit: bool,
    /// The file's names for settings that are neither drawn nor exported, such as a normal map.
    pub unused_settings: Vec<String>,
}

impl Default for Material {
    fn default() -> Self {
        Self {
            name: String::new(),
            color: Vec4::ONE,
            texture: None,
            alpha: Alpha::Opaque,
            double_sided: false,
            emissive: Vec3::ZERO,
            emissive_texture: None,
            is_unlit: false,
            unused_settings: Vec::new(),
        }
    }
}

impl Material {
    /// Gives each of its textures a new index, or takes it away.
    pub fn renumber_textures(&mut self, new_index: impl Fn(usize) -> Option<usize>) {
        self.texture = self.texture.and_then(&new_index);
        self.emissive_texture = self.emissive_texture.and_then(&new_index);
    }

    /// Brings its colours into their range.
    pub fn mend_colors(&mut self) {
        self.emissive =
            if self.emissive.is_finite() { self.emissive.max(Vec3::ZERO) } else { Vec3::ZERO };
        self.color = if self.color.is_finite() {
            self.color.clamp(Vec4::ZERO, Vec4::ONE)
        } else {
            Vec4::ONE
        };
    }
}

/// Games send their colours to the screen as they are, so those are sRGB.
pub(crate) fn linear_from_srgb(color: Vec3) -> Vec3 {
    let decode = |value: f32| {
        if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
    };
    color.map(decode)
}

/// Near enough for the eye.
pub(crate) fn srgb_from_linear(color: Vec3) -> Vec3 {
    color.powf(1.0 / 2.2)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wrap {
    Repeat,
    Clamp,
    Mirror,
}

#[derive(Clone, Debug)]
pub(crate) struct Texture {
    pub name: String,
    pub width: u32,
    pub height: u32,
    /// sRGB, the top row first.
    pub rgba: Vec<u8>,
    pub wrap: [Wrap; 2],
    /// The image file, kept so that export need not compress it again.
    pub encoded: Vec<u8>,
    /// The absolute path by which the model named it, if it did. Such an image is never exported.
    pub private_path: Option<String>,
}
