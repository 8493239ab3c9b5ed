//! Images and `data:` URIs.

use std::io::Cursor;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use image::{ImageFormat, ImageReader};

use super::{Reading, dds};
use crate::rig::mesh::{Texture, Wrap};
use crate::rig::{Code, Fallible, Finding, Severity, Span, limits};

impl Reading<'_> {
    /// Decodes a PNG, JPEG, WebP, QOI, BMP, TGA or DDS image. A broken one costs only the texture.
    pub(in crate::formats) fn texture(
        &self,
        name: String,
        wrap: [Wrap; 2],
        span: Span,
        encoded: Fallible<Vec<u8>>,
    ) -> Fallible<Option<Texture>> {
        let cost = format!("texture \"{name}\" is left out");
        let decode = |encoded: Vec<u8>| {
            self.claim(encoded.len())?;
            if encoded.starts_with(dds::SIGNATURE) {
                return Ok(Texture { wrap, ..dds::decode_file(&encoded, name, self)? });
            }
            let malformed =
                |error: image::ImageError| Finding::new(Code::Malformed, error.to_string());
            let format = format_of(&encoded)?;
            let open = || {
                let mut reader = ImageReader::with_format(Cursor::new(&encoded), format);
                let mut room = image::Limits::default();
                room.max_alloc = Some(limits::TEXTURE_PIXELS.most as u64 * 8);
                reader.limits(room);
                reader
            };
            let (width, height) = open().into_dimensions().map_err(malformed)?;
            limits::TEXTURE_SIDE.check(width.max(height) as usize)?;
            let pixels = width as usize * height as usize;
            self.texture_pixels.spend(pixels)?;
            // Only WebP packs more pixels than this into a byte.
            if pixels == 0 || (pixels / 10_000 > encoded.len() && format != ImageFormat::WebP) {
                return Err(Finding::new(
                    Code::CutShort,
                    format!("the image has too few bytes for {width}×{height} pixels"),
                )
                .into());
            }
            let rgba = open().decode().map_err(malformed)?.into_rgba8().into_raw();
            Ok(Texture { name, width, height, rgba, wrap, encoded, private_path: None })
        };
        let texture = encoded
            .and_then(decode)
            .map_err(|fault| Box::new(Finding { span: fault.span.or(Some(span)), ..*fault }));
        match texture {
            // Models are often passed around without their pictures.
            Err(fault) if fault.code == Code::CannotRead => {
                self.report(
                    fault.into_warning(Code::TextureSkipped, &cost).with_severity(Severity::Note),
                );
                Ok(None)
            }
            texture => self.or_skip(Code::TextureSkipped, &cost, texture),
        }
    }
}

fn format_of(encoded: &[u8]) -> Fallible<ImageFormat> {
    let found = match image::guess_format(encoded) {
        Ok(format) if format.reading_enabled() => return Ok(format),
        // TGA has no signature, so its header is told by the kinds of image that it can state.
        _ if matches!(encoded, [_, 0 | 1, 1..=3 | 9..=11, ..]) => return Ok(ImageFormat::Tga),
        Ok(format) => format!("{format:?}").to_uppercase(),
        Err(_) if encoded.starts_with(b"\xABKTX 20") => "KTX2".to_owned(),
        Err(_) => "something else".to_owned(),
    };
    let message = format!("expected a PNG, JPEG, WebP, QOI, BMP, TGA or DDS image, found {found}");
    Err(Finding::new(Code::Unsupported, message).into())
}

/// The texture as a file in one of `formats`: the original if it is one, else in the first.
pub(in crate::formats) fn encode_picture(
    texture: &Texture,
    formats: &[ImageFormat],
) -> Fallible<(Vec<u8>, ImageFormat)> {
    if let Some(format) =
        image::guess_format(&texture.encoded).ok().filter(|format| formats.contains(format))
    {
        return Ok((texture.encoded.clone(), format));
    }
    let mut file = Cursor::new(Vec::new());
    image::write_buffer_with_format(
        &mut file,
        &texture.rgba,
        texture.width,
        texture.height,
        image::ColorType::Rgba8,
        formats[0],
    )
    .map_err(|error| {
        Finding::new(
            Code::Unsupported,
            format!("texture \"{}\" cannot be written: {error}", texture.name),
        )
    })?;
    Ok((file.into_inner(), formats[0]))
}

/// `None` if `uri` is no `data:` URI or its base64 is broken.
pub(in crate::formats) fn decode_data_uri(uri: &str) -> Option<Vec<u8>> {
    let (header, data) = uri.strip_prefix("data:")?.split_once(',')?;
    if header.ends_with(";base64") {
        base64::engine::general_purpose::STANDARD_NO_PAD.decode(data.trim_end_matches('=')).ok()
    } else {
        Some(percent_encoding::percent_decode_str(data).collect())
    }
}

pub(in crate::formats) fn encode_data_uri(media_type: &str, bytes: &[u8]) -> String {
    let mut uri = format!("data:{media_type};base64,");
    STANDARD.encode_string(bytes, &mut uri);
    uri
}
