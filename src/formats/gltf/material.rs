//! Base colours and their textures.

use std::collections::HashMap;

use glam::{Affine2, Vec2, Vec4};

use super::List;
use super::buffers::{Buffers, Data};
use crate::formats::Subject;
use crate::formats::io::{Json, Object};
use crate::rig::mesh::{Alpha, Material, Texture, Wrap};
use crate::rig::{Fallible, Mesh, Span};

/// A material in the mesh, and how its texture is laid on.
#[derive(Clone, Copy)]
pub(super) struct Look {
    pub material: usize,
    pub uv_set: usize,
    pub uv_transform: Affine2,
}

impl Look {
    pub const PLAIN: Self =
        Self { material: usize::MAX, uv_set: 0, uv_transform: Affine2::IDENTITY };
}

/// Reads each material and texture when it is first used.
pub(super) struct Materials<'a> {
    buffers: &'a Buffers<'a>,
    materials: List<'a>,
    textures: List<'a>,
    images: List<'a>,
    samplers: List<'a>,
    looks: HashMap<usize, Look>,
    /// By image and wrapping, since many textures may share both.
    decoded: HashMap<(usize, [u8; 2]), Option<usize>>,
}

impl<'a> Materials<'a> {
    pub fn new(buffers: &'a Buffers<'a>, root: &Object<'a>) -> Fallible<Self> {
        let list = |name| List::new(buffers.reading, root, name);
        Ok(Self {
            buffers,
            materials: list("materials")?,
            textures: list("textures")?,
            images: list("images")?,
            samplers: list("samplers")?,
            looks: HashMap::new(),
            decoded: HashMap::new(),
        })
    }

    pub fn look(&mut self, reference: &Json, mesh: &mut Mesh) -> Fallible<Look> {
        if let Some(&look) = self.looks.get(&self.materials.index(reference)?) {
            return Ok(look);
        }
        let (index, object) = self.materials.get(self.buffers.reading, reference)?;
        let alpha = match object.maybe("alphaMode", Json::string)?.as_deref() {
            Some("BLEND") => Alpha::Blend,
            Some("MASK") => Alpha::Mask(
                object.maybe("alphaCutoff", Json::number)?.unwrap_or(0.5).clamp(0.0, 1.0),
            ),
            _ => Alpha::Opaque,
        };
        let double_sided = object.maybe("doubleSided", Json::flag)?.unwrap_or(false);
        let mut material =
            Material { name: object.name()?, alpha, double_sided, ..Material::default() };
        let mut look = Look { material: mesh.materials.len(), ..Look::PLAIN };
        let base = match super::extension(&object, &["KHR_materials_pbrSpecularGlossiness"])? {
            Some(older) => Some((older, "diffuseFactor", "diffuseTexture")),
            None => object
                .child("pbrMetallicRoughness")?
                .map(|pbr| (pbr, "baseColorFactor", "baseColorTexture")),
        };
        if let Some((base, factor, texture)) = base {
            material.color = base.maybe(factor, Json::numbers)?.map_or(Vec4::ONE, Vec4::from_array);
            if let Some(info) = base.child(texture)? {
                material.texture = self.texture(&info.need("index")?, mesh)?;
                look.uv_set = info.maybe("texCoord", Json::usize)?.unwrap_or(0);
                if let Some(transform) = super::extension(&info, &["KHR_texture_transform"])? {
                    let pair = |name, absent| {
                        transform
                            .maybe(name, Json::numbers)
                            .map(|pair| pair.map_or(absent, Vec2::from_array))
                    };
                    let angle = transform.maybe("rotation", Json::number)?.unwrap_or(0.0);
                    look.uv_transform = Affine2::from_scale_angle_translation(
                        pair("scale", Vec2::ONE)?,
                        -angle,
                        pair("offset", Vec2::ZERO)?,
                    );
                    look.uv_set = transform.maybe("texCoord", Json::usize)?.unwrap_or(look.uv_set);
                }
            }
        }
        mesh.materials.push(material);
        self.looks.insert(index, look);
        Ok(look)
    }

    fn texture(&mut self, reference: &Json, mesh: &mut Mesh) -> Fallible<Option<usize>> {
        let reading = self.buffers.reading;
        let (_, texture) = self.textures.get(reading, reference)?;
        // Without a source it is in a format that only an extension knows.
        let Some(source) = texture.get("source") else { return Ok(None) };
        let mut wrap = [Wrap::Repeat; 2];
        if let Some((_, sampler)) =
            texture.maybe("sampler", |sampler| self.samplers.get(reading, sampler))?
        {
            for (wrap, name) in wrap.iter_mut().zip(["wrapS", "wrapT"]) {
                *wrap = match sampler.maybe(name, Json::integer)? {
                    Some(33071) => Wrap::Clamp,
                    Some(33648) => Wrap::Mirror,
                    _ => Wrap::Repeat,
                };
            }
        }
        let key = (self.images.index(&source)?, wrap.map(|wrap| wrap as u8));
        if !self.decoded.contains_key(&key) {
            let slot = self.decode(&source, wrap)?.map(|texture| {
                mesh.textures.push(texture);
                mesh.textures.len() - 1
            });
            self.decoded.insert(key, slot);
        }
        Ok(self.decoded[&key])
    }

    fn decode(&self, source: &Json, wrap: [Wrap; 2]) -> Fallible<Option<Texture>> {
        let reading = self.buffers.reading;
        let (index, image) = self.images.get(reading, source)?;
        let (encoded, private_path) = match self.image_data(index, &image) {
            Ok(data) => (Ok(data.bytes.into()), data.absolute_path),
            Err(fault) => (Err(fault), None),
        };
        let name = Some(image.name()?)
            .filter(|name| !name.is_empty())
            .unwrap_or_else(|| format!("image_{index}"));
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
