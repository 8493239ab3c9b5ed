//! Textures, their images, and how they are laid on.

use std::collections::HashMap;

use glam::{Affine2, Vec2};

use super::buffers::{Buffers, Data};
use super::members::{List, extension, finite_numbers, name_or, optional};
use crate::formats::Subject;
use crate::formats::io::{Json, Object};
use crate::rig::mesh::{Texture, Wrap};
use crate::rig::{Code, Fallible, Mesh, Span};

/// The extensions that give a texture an image in another format.
const OTHER_SOURCES: [&str; 4] =
    ["EXT_texture_webp", "KHR_texture_basisu", "EXT_texture_avif", "MSFT_texture_dds"];

const NEAREST: i64 = 9728;

/// Which texture coordinates a texture uses, and how they are moved.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct UvMapping {
    pub set: usize,
    pub transform: Affine2,
}

impl UvMapping {
    pub const PLAIN: Self = Self { set: 0, transform: Affine2::IDENTITY };
}

/// A material's use of a texture.
pub(super) struct TextureUse {
    /// Its index in the mesh.
    pub texture: usize,
    pub mapping: UvMapping,
    /// Its sampler asks for no smoothing, as pixel art does. It is drawn smoothed all the same.
    pub has_sharp_pixels: bool,
}

/// Decodes each image when it is first used.
pub(super) struct Textures<'a> {
    buffers: &'a Buffers<'a>,
    textures: List<'a>,
    images: List<'a>,
    samplers: List<'a>,
    /// By image and wrapping, since many textures may share both. `None` if it cannot be decoded.
    decoded: HashMap<(usize, [u8; 2]), Option<usize>>,
}

impl<'a> Textures<'a> {
    pub fn new(buffers: &'a Buffers<'a>, root: &Object<'a>) -> Fallible<Self> {
        let list = |name| List::new(buffers.reading, root, name);
        Ok(Self {
            buffers,
            textures: list("textures")?,
            images: list("images")?,
            samplers: list("samplers")?,
            decoded: HashMap::new(),
        })
    }

    /// The texture in the member `name` of a material. A fault costs only the texture.
    pub fn used_in(
        &mut self,
        material: &Object,
        name: &'static str,
        mesh: &mut Mesh,
    ) -> Fallible<Option<TextureUse>> {
        let Some(info) = material.get(name) else { return Ok(None) };
        let used = self.read_use(info, mesh);
        Ok(self
            .buffers
            .reading
            .or_skip(Code::TextureSkipped, "a texture is left out", used)?
            .flatten())
    }

    fn read_use(&mut self, info: Json, mesh: &mut Mesh) -> Fallible<Option<TextureUse>> {
        let info = info.object()?;
        let mapping = self.read_mapping(&info)?;
        let reading = self.buffers.reading;
        let (_, texture) = self.textures.get(reading, &info.need("index")?)?;
        let sampler =
            optional(reading, &texture, "sampler", |json| Ok(self.samplers.get(reading, json)?.1))?;
        let (mut wrap, mut has_sharp_pixels) = ([Wrap::Repeat; 2], false);
        if let Some(sampler) = sampler {
            wrap = self.read_wrap(&sampler)?;
            has_sharp_pixels =
                sampler.get("magFilter").is_some_and(|it| it.integer() == Ok(NEAREST));
        }
        let texture = self.texture(&texture, wrap, mesh)?;
        Ok(texture.map(|texture| TextureUse { texture, mapping, has_sharp_pixels }))
    }

    fn read_mapping(&self, info: &Object) -> Fallible<UvMapping> {
        let reading = self.buffers.reading;
        let set = optional(reading, info, "texCoord", Json::usize)?.unwrap_or(0);
        let Some(moved) = extension(info, &["KHR_texture_transform"])? else {
            return Ok(UvMapping { set, ..UvMapping::PLAIN });
        };
        let scale = finite_numbers(reading, &moved, "scale")?.map_or(Vec2::ONE, Vec2::from_array);
        let offset =
            finite_numbers(reading, &moved, "offset")?.map_or(Vec2::ZERO, Vec2::from_array);
        let radians = optional(reading, &moved, "rotation", Json::finite_number)?.unwrap_or(0.0);
        Ok(UvMapping {
            set: optional(reading, &moved, "texCoord", Json::usize)?.unwrap_or(set),
            // V points down, so an anticlockwise turn has a negative angle.
            transform: Affine2::from_scale_angle_translation(scale, -radians, offset),
        })
    }

    fn texture(
        &mut self,
        texture: &Object,
        wrap: [Wrap; 2],
        mesh: &mut Mesh,
    ) -> Fallible<Option<usize>> {
        let source = match (texture.get("source"), extension(texture, &OTHER_SOURCES)?) {
            (Some(source), _) => source,
            (None, other) => other.as_ref().unwrap_or(texture).need("source")?,
        };

        let key = (self.images.index(&source)?, wrap.map(|wrap| wrap as u8));
        if let Some(&known) = self.decoded.get(&key) {
            return Ok(known);
        }
        let decoded = self.decode(&source, wrap)?;
        let index = decoded.is_some().then_some(mesh.textures.len());
        mesh.textures.extend(decoded);
        self.decoded.insert(key, index);
        Ok(index)
    }

    fn read_wrap(&self, sampler: &Object) -> Fallible<[Wrap; 2]> {
        let read_mode = |mode: &Json| match mode.integer()? {
            10497 => Ok(Wrap::Repeat),
            33071 => Ok(Wrap::Clamp),
            33648 => Ok(Wrap::Mirror),
            _ => Err(mode.unexpected("a wrapping mode: 10497, 33071 or 33648")),
        };
        let wrap = |name| optional(self.buffers.reading, sampler, name, read_mode);
        Ok([wrap("wrapS")?, wrap("wrapT")?].map(|wrap| wrap.unwrap_or(Wrap::Repeat)))
    }

    fn decode(&self, source: &Json, wrap: [Wrap; 2]) -> Fallible<Option<Texture>> {
        let reading = self.buffers.reading;
        let (index, image) = self.images.get(reading, source)?;
        let (encoded, private_path) = match self.image_data(index, &image) {
            Ok(data) => (Ok(data.bytes.into()), data.absolute_path),
            Err(fault) => (Err(fault), None),
        };
        let name = name_or(reading, &image, "image", index)?;
        let texture = reading.texture(name, wrap, image.json.span(), encoded)?;
        Ok(texture.map(|texture| Texture { private_path, ..texture }))
    }

    fn image_data(&self, index: usize, image: &Object) -> Fallible<Data> {
        let Some(view) = image.get("bufferView") else {
            return self.buffers.fetch(&image.need("uri")?);
        };
        let view = self.buffers.view(&view)?;
        if let Some(offset) = view.file_offset {
            let span = Span::bytes(offset, view.bytes.len());
            self.buffers.reading.record_block("images", index, span, Subject::None);
        }
        let absolute_path = view.absolute_path.map(str::to_owned);
        Ok(Data { bytes: view.bytes.to_vec().into(), absolute_path })
    }
}
