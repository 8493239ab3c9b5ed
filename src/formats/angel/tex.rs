//! `.tex` images, in the layouts of Midtown Madness 2.

use crate::formats::Reading;
use crate::rig::mesh::{Texture, Wrap};
use crate::rig::{Code, Fallible, Finding, limits};

const PALETTE: u16 = 1;
const PALETTE_WITH_ALPHA: u16 = 14;
const RGB: u16 = 17;
const RGBA: u16 = 18;

/// Decodes the largest level, whose pixels count against the limit of `model`. Alpha is ignored,
/// since it often says how much a surface shines.
pub(super) fn decode(file: &[u8], name: String, model: &Reading) -> Fallible<Texture> {
    let reading = Reading::new(file);
    let cursor = &mut reading.cursor();
    let (width, height, kind) = (cursor.u16("width")?, cursor.u16("height")?, cursor.u16("type")?);
    cursor.bytes("mip_levels_and_flags", 8)?;
    limits::TEXTURE_SIDE.check(width.max(height).into())?;
    let pixel_count = usize::from(width) * usize::from(height);
    if pixel_count == 0 {
        return Err(Finding::new(Code::Malformed, "the image has no pixels").into());
    }

    let (palette, pixel_len) = match kind {
        PALETTE | PALETTE_WITH_ALPHA => (Some(cursor.bytes("palette", 1024)?.as_chunks().0), 1),
        RGB => (None, 3),
        RGBA => (None, 4),
        _ => {
            let message = format!("expected image type 1, 14, 17 or 18, found {kind}");
            return Err(Finding::new(Code::Unsupported, message).into());
        }
    };
    let pixels = cursor.bytes("pixels", pixel_count * pixel_len)?;
    model.spend_pixels(pixel_count)?;
    let color = |pixel: &[u8]| match palette {
        Some(palette) => {
            let [blue, green, red, _] = palette[usize::from(pixel[0])];
            [red, green, blue, 255]
        }
        None => [pixel[0], pixel[1], pixel[2], 255],
    };
    Ok(Texture {
        name,
        width: width.into(),
        height: height.into(),
        rgba: pixels.chunks_exact(pixel_len).flat_map(color).collect(),
        wrap: [Wrap::Repeat; 2],
        encoded: Vec::new(),
        private_path: None,
    })
}
