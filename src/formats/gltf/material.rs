//! Materials: base colour, emission, transparency and sidedness.

use std::collections::HashMap;

use glam::{Vec3, Vec4};

use super::buffers::Buffers;
use super::members::{List, extension, finite_numbers, optional, or_ignore};
use super::texture::{Textures, UvMapping};
use crate::formats::Reading;
use crate::formats::io::{Json, Object};
use crate::rig::mesh::{Alpha, Material};
use crate::rig::{Fallible, Mesh};

const UNLIT: &str = "KHR_materials_unlit";
const GLOSSINESS: &str = "KHR_materials_pbrSpecularGlossiness";
const EMISSIVE_STRENGTH: &str = "KHR_materials_emissive_strength";

/// A material in the mesh, and how its textures are laid on.
#[derive(Clone, Copy)]
pub(super) struct Surface {
    pub material: usize,
    pub base_mapping: UvMapping,
    pub emissive_mapping: UvMapping,
}

impl Surface {
    /// For a primitive without a material.
    pub const PLAIN: Self = Self {
        material: usize::MAX,
        base_mapping: UvMapping::PLAIN,
        emissive_mapping: UvMapping::PLAIN,
    };
}

/// Reads each material when it is first used.
pub(super) struct Materials<'a> {
    reading: &'a Reading<'a>,
    materials: List<'a>,
    textures: Textures<'a>,
    surfaces: HashMap<usize, Surface>,
}

impl<'a> Materials<'a> {
    pub fn new(buffers: &'a Buffers<'a>, root: &Object<'a>) -> Fallible<Self> {
        Ok(Self {
            reading: buffers.reading,
            materials: List::new(buffers.reading, root, "materials")?,
            textures: Textures::new(buffers, root)?,
            surfaces: HashMap::new(),
        })
    }

    pub fn surface(&mut self, reference: &Json, mesh: &mut Mesh) -> Fallible<Surface> {
        if let Some(&surface) = self.surfaces.get(&self.materials.index(reference)?) {
            return Ok(surface);
        }
        let reading = self.reading;
        let (index, object) = self.materials.get(reading, reference)?;
        let mut material = Material {
            name: or_ignore(reading, object.name())?.unwrap_or_default(),
            alpha: self.read_alpha(&object)?,
            double_sided: optional(reading, &object, "doubleSided", Json::flag)?.unwrap_or(false),
            is_unlit: extension(&object, &[UNLIT])?.is_some(),
            emissive: self.read_emissive(&object)?,
            unused_settings: unused_settings(&object),
            ..Material::default()
        };

        let base_mapping = self.read_base(&object, &mut material, mesh)?;
        let emissive = self.textures.used_in(&object, "emissiveTexture", mesh)?;
        material.emissive_texture = emissive.as_ref().map(|used| used.texture);
        // The factor is usually white, and by itself would make the whole surface glow.
        if emissive.is_none() && object.get("emissiveTexture").is_some() {
            material.emissive = Vec3::ZERO;
        }

        let emissive_mapping = emissive.map_or(base_mapping, |used| used.mapping);
        let surface = Surface { material: mesh.materials.len(), base_mapping, emissive_mapping };
        mesh.materials.push(material);
        self.surfaces.insert(index, surface);
        Ok(surface)
    }

    fn read_alpha(&self, material: &Object) -> Fallible<Alpha> {
        let read_mode = |mode: &Json| match &*mode.string()? {
            "OPAQUE" => Ok(Alpha::Opaque),
            "BLEND" => Ok(Alpha::Blend),
            "MASK" => {
                let cutoff = optional(self.reading, material, "alphaCutoff", Json::finite_number)?;
                // One above 1 is the way to hide a whole material.
                Ok(Alpha::Mask(cutoff.unwrap_or(0.5).max(0.0)))
            }
            _ => Err(mode.unexpected("OPAQUE, MASK or BLEND")),
        };
        Ok(optional(self.reading, material, "alphaMode", read_mode)?.unwrap_or(Alpha::Opaque))
    }

    fn read_emissive(&self, material: &Object) -> Fallible<Vec3> {
        let color = finite_numbers(self.reading, material, "emissiveFactor")?;
        let strength = match extension(material, &[EMISSIVE_STRENGTH])? {
            Some(stronger) => {
                optional(self.reading, &stronger, "emissiveStrength", Json::finite_number)?
            }
            None => None,
        };
        Ok(color.map_or(Vec3::ZERO, Vec3::from_array) * strength.unwrap_or(1.0))
    }

    /// Sets the base colour and its texture, and gives how that is laid on.
    fn read_base(
        &mut self,
        object: &Object,
        material: &mut Material,
        mesh: &mut Mesh,
    ) -> Fallible<UvMapping> {
        let (base, factor, texture) = match extension(object, &[GLOSSINESS])? {
            Some(older) => (Some(older), "diffuseFactor", "diffuseTexture"),
            None => {
                let pbr = or_ignore(self.reading, object.child("pbrMetallicRoughness"))?;
                (pbr.flatten(), "baseColorFactor", "baseColorTexture")
            }
        };
        let Some(base) = base else { return Ok(UvMapping::PLAIN) };
        material.color =
            finite_numbers(self.reading, &base, factor)?.map_or(Vec4::ONE, Vec4::from_array);
        let used = self.textures.used_in(&base, texture, mesh)?;
        material.texture = used.as_ref().map(|used| used.texture);
        if used.as_ref().is_some_and(|used| used.has_sharp_pixels) {
            material.unused_settings.push("magFilter".to_owned());
        }
        Ok(used.map_or(UvMapping::PLAIN, |used| used.mapping))
    }
}

/// What the material states beyond a matt surface that is not metal.
fn unused_settings(material: &Object) -> Vec<String> {
    const MOST_EXTENSIONS: usize = 32;
    let mut unused: Vec<&str> = Vec::new();
    unused.extend(
        ["normalTexture", "occlusionTexture"].into_iter().filter(|name| material.has(name)),
    );
    let pbr = material.child("pbrMetallicRoughness").ok().flatten();
    let has_other_model = extension(material, &[UNLIT, GLOSSINESS]).is_ok_and(|it| it.is_some());
    for (name, as_drawn) in [("metallicFactor", 0.0), ("roughnessFactor", 1.0)] {
        // Both are 1 unless they are stated, so a material that says nothing is a metal.
        let factor = pbr.as_ref().and_then(|pbr| pbr.get(name));
        if factor.map_or(Ok(1.0), |factor| factor.number()) != Ok(as_drawn) && !has_other_model {
            unused.push(name);
        }
    }
    if pbr.is_some_and(|pbr| pbr.has("metallicRoughnessTexture")) {
        unused.push("metallicRoughnessTexture");
    }
    let mut unused: Vec<String> = unused.into_iter().map(str::to_owned).collect();
    if let Ok(Some(extensions)) = material.child("extensions") {
        let names = extensions.keys().filter(|name| name != UNLIT && name != EMISSIVE_STRENGTH);
        unused.extend(names.take(MOST_EXTENSIONS).map(|name| format!("{name:.80}")));
    }
    unused
}
