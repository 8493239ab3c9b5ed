//! The picture in a texture file, shown beside its fields.

use std::cell::OnceCell;

use eframe::egui::{self, Color32, ColorImage, Rect, TextureHandle, TextureOptions, Ui};

use crate::rig::mesh::Texture;

const MOST_SIDE: usize = 512;
const MARGIN: f32 = 8.0;

/// A texture, small enough for any graphics driver.
pub(super) struct Thumbnail {
    image: ColorImage,
    uploaded: OnceCell<TextureHandle>,
}

impl Thumbnail {
    /// Alpha is left out, since only a material says whether it means transparency.
    pub fn of(texture: &Texture) -> Self {
        let (width, height) = (texture.width as usize, texture.height as usize);
        let step = width.max(height).div_ceil(MOST_SIDE);
        let mut pixels = Vec::new();
        for row in texture.rgba.as_chunks::<4>().0.chunks(width).step_by(step) {
            let kept = row.iter().step_by(step);
            pixels.extend(kept.map(|&[red, green, blue, _]| Color32::from_rgb(red, green, blue)));
        }
        let size = [width.div_ceil(step), height.div_ceil(step)];
        Self { image: ColorImage::new(size, pixels), uploaded: OnceCell::new() }
    }

    /// Takes a square at the right of `area`, and gives what is left.
    pub fn show(&self, ui: &mut Ui, area: Rect) -> Rect {
        let side = area.height().min(area.width() / 4.0);
        let (rest, column) = area.split_left_right_at_x(area.right() - side);
        let upload =
            || ui.ctx().load_texture("thumbnail", self.image.clone(), TextureOptions::LINEAR);
        let texture = self.uploaded.get_or_init(upload);

        let size =
            texture.size_vec2() * (side - 2.0 * MARGIN).max(1.0) / texture.size_vec2().max_elem();
        let rect = Rect::from_min_size(column.min + egui::Vec2::splat(MARGIN), size);
        let image = egui::Image::new((texture.id(), size)).alt_text("The texture's picture");
        ui.place(rect, image);
        rest
    }
}
