//! Writes glTF materials, their variants, and textures.

use std::collections::{BTreeMap, HashMap};

use glam::Vec3;
use image::ImageFormat;
use serde_json::{Value, json};

use super::output::Output;
use crate::formats::io::encode_picture;
use crate::rig::mesh::{Alpha, Material, Texture, Wrap};
use crate::rig::{Fallible, Mesh};

const VARIANTS: &str = "KHR_materials_variants";

/// The materials of a mesh, once they are written.
pub(super) struct Materials<'a> {
    mesh: &'a Mesh,
    index_in_file: Vec<usize>,
}

impl<'a> Materials<'a> {
    /// The parts and variants of a figure each have their own copy of a material that they share,
    /// and it is written once. Any other mesh's materials keep their indices.
    pub fn write(output: &mut Output, mesh: &'a Mesh) -> Fallible<Self> {
        for texture in &mesh.textures {
            write_texture(output, texture)?;
        }

        let mut written = HashMap::new();
        let mut index_in_file = Vec::new();
        for material in &mesh.materials {
            let json = material_json(output, material);
            index_in_file.push(if mesh.submeshes.is_empty() {
                output.push("materials", json)
            } else {
                *written.entry(json.to_string()).or_insert_with(|| output.push("materials", json))
            });
        }

        if !mesh.variants.is_empty() {
            let names = mesh.variants.iter().map(|variant| json!({"name": variant.name}));
            output.uses_extension(VARIANTS);
            output
                .extensions
                .insert(VARIANTS.to_owned(), json!({"variants": Value::from_iter(names)}));
        }
        Ok(Self { mesh, index_in_file })
    }

    /// Gives a primitive its material, and those that it has in the variants.
    pub fn assign(&self, material: usize, primitive: &mut Value) {
        primitive["material"] = self.index_in_file[material].into();

        let mut variants_by_material: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for (index, variant) in self.mesh.variants.iter().enumerate() {
            if let Some(&replacement) = variant.replacements.get(&material) {
                variants_by_material
                    .entry(self.index_in_file[replacement])
                    .or_default()
                    .push(index);
            }
        }
        if !variants_by_material.is_empty() {
            let mapping = |(material, variants): (usize, Vec<usize>)| json!({"material": material, "variants": variants});
            primitive["extensions"][VARIANTS]["mappings"] =
                variants_by_material.into_iter().map(mapping).collect();
        }
    }
}

/// Each keeps its index.
fn write_texture(output: &mut Output, texture: &Texture) -> Fallible<()> {
    let (bytes, format) = encode_picture(texture, &[ImageFormat::Png, ImageFormat::Jpeg])?;
    let view = output.view(bytes, None);
    let image =
        json!({"name": texture.name, "mimeType": format.to_mime_type(), "bufferView": view});
    let image = output.push("images", image);
    let [wrap_s, wrap_t] = texture.wrap.map(|wrap| match wrap {
        Wrap::Repeat => 10497,
        Wrap::Clamp => 33071,
        Wrap::Mirror => 33648,
    });
    let sampler = output.push("samplers", json!({"wrapS": wrap_s, "wrapT": wrap_t}));
    output.push("textures", json!({"source": image, "sampler": sampler}));
    Ok(())
}

/// An emissive texture always uses the second set of texture coordinates.
fn material_json(output: &mut Output, material: &Material) -> Value {
    let mut base = json!({"baseColorFactor": material.color.to_array(), "metallicFactor": 0});
    if let Some(texture) = material.texture {
        base["baseColorTexture"] = json!({"index": texture});
    }
    let mut json = json!({
        "name": material.name,
        "pbrMetallicRoughness": base,
        "doubleSided": material.double_sided,
    });
    match material.alpha {
        Alpha::Opaque => {}
        Alpha::Mask(cutoff) => {
            json["alphaMode"] = "MASK".into();
            json["alphaCutoff"] = cutoff.into();
        }
        Alpha::Blend => json["alphaMode"] = "BLEND".into(),
    }

    let strength = material.emissive.max_element().max(1.0);
    if material.emissive != Vec3::ZERO {
        json["emissiveFactor"] = json!((material.emissive / strength).to_array());
    }
    if let Some(texture) = material.emissive_texture {
        json["emissiveTexture"] = json!({"index": texture, "texCoord": 1});
    }
    let extension = if material.is_unlit {
        Some(("KHR_materials_unlit", json!({})))
    } else if strength > 1.0 {
        Some(("KHR_materials_emissive_strength", json!({"emissiveStrength": strength})))
    } else {
        None
    };
    if let Some((name, settings)) = extension {
        output.uses_extension(name);
        json["extensions"][name] = settings;
    }
    json
}
