//! DirectDraw surfaces as Direct3D 9 wrote them: DXT1 to DXT5, palettes, and pixels laid out by masks.

use super::{Cursor, Reading, Scoped};
use crate::rig::mesh::{Texture, Wrap};
use crate::rig::{Code, Fallible, Finding, Severity, Span, counted, limits};

pub(super) const SIGNATURE: &[u8] = b"DDS ";

const HAS_ALPHA: u32 = 0x1;
const IS_ONLY_ALPHA: u32 = 0x2;
const IS_COMPRESSED: u32 = 0x4;
const HAS_PALETTE: u32 = 0x20;
const IS_GREY: u32 = 0x2_0000;

/// Decodes an image file that `model` names. A fault has no place, since that would not be one in
/// the model.
pub(super) fn decode_file(file: &[u8], name: String, model: &Reading) -> Fallible<Texture> {
    let reading = Reading::new(file);
    let surface = Surface::read(&mut reading.cursor());
    surface.map_err(|fault| fault.at(None))?.decode(name, model)
}

/// How pixels are stored.
enum Layout<'a> {
    /// Blocks of 4 × 4 pixels. The number is that of DXT1 to DXT5.
    Blocks(u8),
    /// One byte for each pixel picks one of 256 RGBA colours.
    Palette { colors: &'a [[u8; 4]], has_alpha: bool },
    /// The masks are those of red, green, blue and alpha.
    Masked { pixel_len: usize, masks: [u32; 4] },
}

/// The largest level of an image, not yet decoded.
pub(in crate::formats) struct Surface<'a> {
    pub width: usize,
    pub height: usize,
    layout: Layout<'a>,
    data: &'a [u8],
}

impl Reading<'_> {
    /// Call before decoding an image.
    pub(in crate::formats) fn spend_pixels(&self, count: usize) -> Fallible<()> {
        self.texture_pixels.spend(count)
    }
}

impl<'a> Surface<'a> {
    /// Reads from the signature to the end of the file.
    pub fn read(cursor: &mut Cursor<'a>) -> Fallible<Self> {
        if cursor.tag("dds_signature")? != SIGNATURE {
            return Err(cursor.fault(Code::Malformed, "expected the signature \"DDS \""));
        }
        cursor.u32("header_size")?;
        cursor.u32("flags")?;
        let height = read_side(cursor, "height")?;
        let width = read_side(cursor, "width")?;
        cursor.u32("pitch")?;
        cursor.u32("depth")?;
        let level_count = cursor.usize("mip_level_count")?;
        cursor.bytes("reserved", 44)?;
        let layout = Layout::read(cursor)?;

        let data = cursor.bytes("pixels", layout.level_len(width, height))?;
        let surface = Self { width, height, layout, data };
        let smaller = surface.skip_smaller_levels(cursor, level_count);
        cursor.reading().or_skip(Code::ValueIgnored, "a smaller copy is ignored", smaller)?;
        Ok(surface)
    }

    /// The renderer makes its own mipmaps.
    fn skip_smaller_levels(&self, cursor: &mut Cursor, level_count: usize) -> Fallible<()> {
        let most_levels = self.width.max(self.height).ilog2() as usize + 1;
        for level in 1..level_count.min(most_levels) {
            let [width, height] = [self.width, self.height].map(|side| (side >> level).max(1));
            let len = self.layout.level_len(width, height);
            cursor.within("mip_levels", level, |cursor| cursor.bytes("pixels", len))?;
        }
        // Games ship images that go on like this, and the picture is whole, so it is only a note.
        if let left @ 1.. = cursor.rest().len() {
            let message =
                format!("the image is followed by {}, ignored", counted(left, "more byte"));
            cursor.bytes("trailing_bytes", left)?;
            let finding = Finding::new(Code::TrailingBytes, message).at(cursor.last());
            cursor.reading().report(finding.with_severity(Severity::Note));
        }
        Ok(())
    }

    /// Such as `DXT1` or `16-bit`.
    pub fn layout_name(&self) -> String {
        match self.layout {
            Layout::Blocks(number) => format!("DXT{number}"),
            Layout::Palette { .. } => "256 colours".to_owned(),
            Layout::Masked { pixel_len, .. } => format!("{}-bit", 8 * pixel_len),
        }
    }

    /// Its pixels count against the limit of `reading`.
    pub fn decode(&self, name: String, reading: &Reading) -> Fallible<Texture> {
        reading.spend_pixels(self.width * self.height)?;
        let pixels = match self.layout {
            Layout::Blocks(number) => self.decode_blocks(number),
            Layout::Palette { colors, has_alpha } => {
                let color = |&index: &u8| {
                    let [red, green, blue, alpha] = colors[usize::from(index)];
                    [red, green, blue, if has_alpha { alpha } else { 255 }]
                };
                self.data.iter().map(color).collect()
            }
            Layout::Masked { pixel_len, masks } => {
                self.data.chunks_exact(pixel_len).map(|pixel| unmasked(pixel, masks)).collect()
            }
        };
        Ok(Texture {
            name,
            width: self.width as u32,
            height: self.height as u32,
            rgba: pixels.into_flattened(),
            wrap: [Wrap::Repeat; 2],
            encoded: Vec::new(),
            private_path: None,
        })
    }

    fn decode_blocks(&self, number: u8) -> Vec<[u8; 4]> {
        let decode = match number {
            1 => bcdec_rs::bc1,
            2 | 3 => bcdec_rs::bc2,
            _ => bcdec_rs::bc3,
        };
        let mut pixels = vec![[0; 4]; self.width * self.height];
        let blocks_in_a_row = self.width.div_ceil(4);
        let mut square = [[0; 4]; 16];
        for (index, block) in self.data.chunks_exact(block_len(number)).enumerate() {
            decode(block, square.as_flattened_mut(), 16);

            // Blocks at the right and bottom edges may reach past the image.
            let (left, top) = (index % blocks_in_a_row * 4, index / blocks_in_a_row * 4);
            let len = (self.width - left).min(4);
            for (y, row) in (top..self.height).zip(square.chunks_exact(4)) {
                pixels[y * self.width + left..][..len].copy_from_slice(&row[..len]);
            }
        }
        if matches!(number, 2 | 4) {
            for pixel in &mut pixels {
                *pixel = unpremultiplied(*pixel);
            }
        }
        pixels
    }
}

impl<'a> Layout<'a> {
    /// Reads the rest of the header, and a palette if one follows it.
    fn read(cursor: &mut Cursor<'a>) -> Fallible<Self> {
        cursor.u32("pixel_format_size")?;
        let flags = cursor.u32("pixel_flags")?;
        let (compression, compression_span) = (cursor.tag("compression")?, cursor.last());
        let (bits, bits_span) = (cursor.usize("bits_per_pixel")?, cursor.last());
        let red = cursor.u32("red_mask")?;
        let green = cursor.u32("green_mask")?;
        let blue = cursor.u32("blue_mask")?;
        let alpha = cursor.u32("alpha_mask")?;
        for name in ["caps", "caps_2", "caps_3", "caps_4", "reserved_2"] {
            cursor.u32(name)?;
        }

        let has_alpha = flags & (HAS_ALPHA | IS_ONLY_ALPHA) != 0;
        if flags & IS_COMPRESSED != 0 {
            let [b'D', b'X', b'T', digit @ b'1'..=b'5'] = compression else {
                let found = format!("\"{}\"", compression.escape_ascii());
                return Err(unsupported("DXT1 to DXT5", &found, compression_span));
            };
            return Ok(Self::Blocks(digit - b'0'));
        }
        if flags & HAS_PALETTE != 0 && bits == 8 {
            let (colors, _) = cursor.bytes("palette", 1024)?.as_chunks();
            return Ok(Self::Palette { colors, has_alpha });
        }
        if !matches!(bits, 8 | 16 | 24 | 32) {
            return Err(unsupported("8, 16, 24 or 32 bits a pixel", &bits.to_string(), bits_span));
        }
        let alpha = if has_alpha { alpha } else { 0 };
        let masks =
            if flags & IS_GREY != 0 { [red, red, red, alpha] } else { [red, green, blue, alpha] };
        Ok(Self::Masked { pixel_len: bits / 8, masks })
    }

    fn level_len(&self, width: usize, height: usize) -> usize {
        match *self {
            Self::Blocks(number) => width.div_ceil(4) * height.div_ceil(4) * block_len(number),
            Self::Palette { .. } => width * height,
            Self::Masked { pixel_len, .. } => width * height * pixel_len,
        }
    }
}

fn unsupported(expected: &str, found: &str, span: Span) -> Box<Finding> {
    Finding::new(Code::Unsupported, format!("expected {expected}, found {found}")).at(span).into()
}

fn read_side(cursor: &mut Cursor, name: &'static str) -> Fallible<usize> {
    let side = cursor.usize(name)?;
    if side == 0 {
        return Err(cursor.fault(Code::Malformed, format!("the image's {name} is 0")));
    }
    limits::TEXTURE_SIDE.check(side).map_err(|fault| fault.at(cursor.last()))?;
    Ok(side)
}

fn block_len(dxt_number: u8) -> usize {
    if dxt_number == 1 { 8 } else { 16 }
}

/// Each component is stretched to eight bits. One without a mask is full, as alpha must be.
fn unmasked(pixel: &[u8], masks: [u32; 4]) -> [u8; 4] {
    let bits = pixel.iter().rfold(0, |bits, &byte| bits << 8 | u32::from(byte));
    masks.map(|mask| {
        if mask == 0 {
            return 255;
        }
        let shift = mask.trailing_zeros();
        let (value, most) = (u64::from((bits & mask) >> shift), u64::from(mask >> shift));
        (if most == 255 { value } else { (value * 255 + most / 2) / most }) as u8
    })
}

/// DXT2 and DXT4 store colours already multiplied by their alpha.
fn unpremultiplied([red, green, blue, alpha]: [u8; 4]) -> [u8; 4] {
    let restored = |value: u8| (u32::from(value) * 255 / u32::from(alpha.max(1))).min(255) as u8;
    [restored(red), restored(green), restored(blue), alpha]
}
