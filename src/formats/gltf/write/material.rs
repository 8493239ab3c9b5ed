//! Writes glTF materials and textures. Each keeps its index.

use glam::Vec3;
use image::ImageFormat;
use serde_json::json;

use super::output::Output;
use crate::formats::io::encode_picture;
use crate::rig::Fallible;
use crate::rig::mesh::{Alpha, Material, Texture, Wrap};

pub(super) fn write_texture(output: &mut Output, texture: &Texture) -> Fallible<()> {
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
pub(super) fn write_material(output: &mut Output, material: &Material) {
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
    output.push("materials", json);
}
