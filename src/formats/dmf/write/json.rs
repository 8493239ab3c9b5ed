//! The JSON forms of DMF 1.5 and 2.0: ASCII, with a record on each line.

use std::fmt::Write;

use glam::Mat4;
use serde_json::{Value, json};

use super::model::{Model, ModelClip, alpha_fields, four_bones, single_channel};
use crate::formats::dmf::Version;
use crate::formats::dmf::keys::Key;
use crate::formats::io::encode_data_uri;
use crate::rig::mesh::{Corner, Material};

const WRAP_NAMES: [&str; 3] = ["repeat", "clamp", "mirror"];

/// With the shortest digits that give the same single-precision number.
fn number(value: f32) -> Value {
    value.to_string().parse::<f64>().unwrap_or_default().into()
}

fn numbers(values: &[f32]) -> Value {
    values.iter().copied().map(number).collect()
}

/// `{x, y, z}` or `{x, y, z, w}`.
fn components(values: &[f32]) -> Value {
    ["x", "y", "z", "w"]
        .into_iter()
        .zip(values)
        .map(|(name, &value)| (name, number(value)))
        .collect()
}

fn side(material: &Material) -> &'static str {
    if material.double_sided { "double" } else { "front" }
}

/// Builds the text record by record, since a tree of millions of values would dwarf it.
struct Out(String);

impl Out {
    fn value(&mut self, value: &Value) {
        for c in value.to_string().chars() {
            if c.is_ascii() {
                self.0.push(c);
            } else {
                for unit in c.encode_utf16(&mut [0; 2]) {
                    _ = write!(self.0, "\\u{unit:04x}");
                }
            }
        }
    }

    /// Starts an object with the members of `head`, which has at least one.
    fn open(&mut self, head: &Value) {
        self.value(head);
        self.0.pop();
    }

    fn array<T>(&mut self, name: &str, items: &[T], mut write: impl FnMut(&mut Self, usize, &T)) {
        _ = write!(self.0, ",\n\"{name}\":[");
        for (index, item) in items.iter().enumerate() {
            self.0.push_str(if index == 0 { "\n" } else { ",\n" });
            write(self, index, item);
        }
        self.0.push(']');
    }

    fn records<T>(&mut self, name: &str, items: &[T], record: impl Fn(usize, &T) -> Value) {
        self.array(name, items, |out, index, item| out.value(&record(index, item)));
    }

    fn clips(
        &mut self,
        names: [&str; 2],
        model: &Model,
        head: fn(usize, &ModelClip) -> Value,
        key: fn(usize, &Key) -> Value,
    ) {
        self.array(names[0], &model.clips, |out, index, clip| {
            out.open(&head(index, clip));
            out.records(names[1], &clip.keys, key);
            out.0.push('}');
        });
    }
}

pub(super) fn write(model: &Model, version: Version) -> Vec<u8> {
    let mut out = Out(String::new());
    if version == Version::V15 {
        write_old(&mut out, model)
    } else {
        write_new(&mut out, model)
    }
    (out.0 + "}\n").into_bytes()
}

fn write_old(out: &mut Out, model: &Model) {
    out.open(&json!({"format": "DASH", "version": "1.5"}));
    out.records("textures", &model.textures, |id, (texture, name, image)| {
        let [wrap_s, wrap_t] = texture.wrap.map(|wrap| WRAP_NAMES[wrap as usize]);
        json!({"id": id, "name": name, "flip_y": false, "width": texture.width, "height": texture.height,
            "wrap_s": wrap_s, "wrap_t": wrap_t, "img": encode_data_uri("image/png", image)})
    });
    out.records("materials", &model.materials, |id, material| {
        let (blends, cutoff) = alpha_fields(material);
        json!({"id": id, "name": material.name, "texture": material.texture.map_or(-1, |texture| texture as i64),
            "use_blending": false, "blend_equation": "norm", "blend_src": "src_alpha", "blend_dst": "one_minus_src_alpha",
            "skinning": true, "shader_type": "lambert", "face_side": side(material), "shadow_side": side(material),
            "ignore_lights": false, "vertex_color": true, "use_alpha": blends, "skip_render": false, "alpha_test": number(cutoff),
            "diffuse": numbers(&material.color.to_array()), "emissive": [0, 0, 0, 1], "specular": [0, 0, 0, 30]})
    });
    out.records("vertices", &model.vertices, |_, vertex| {
        json!({"pos": numbers(&vertex.position.to_array()), "skin_index": four_bones(vertex).map(|bone| bone as i32), "skin_weight": numbers(&vertex.weights[..4])})
    });
    out.records("faces", &model.faces, |_, (corners, material)| {
        let color = |Corner { color: [r, g, b, a], .. }: Corner| format!("rgba({r}, {g}, {b}, {})", f32::from(a) / 255.0);
        // The specification misspells the key, and a reader may know either spelling.
        json!({"material": material, "indices": corners.map(|corner| corner.vertex), "verex_color": corners.map(color), "vertex_color": corners.map(color),
            "normals": corners.map(|corner| numbers(&corner.normal.to_array())), "diffuse_uv": corners.map(|corner| numbers(&corner.uv.to_array()))})
    });
    out.records("skeleton", model.bones, |id, bone| {
        json!({"name": bone.name, "id": id, "parent_id": bone.parent.map_or(-1, |parent| parent as i64), "matrix": numbers(&Mat4::from(bone.matrix).to_cols_array())})
    });
    let head = |id, clip: &ModelClip| json!({"id": id, "name": clip.name, "fps": clip.frames_per_sec, "duration": number(clip.duration_secs)});
    out.clips(["animations", "tracks"], model, head, |_, key| {
        let channels = [
            ("bone_id", Some(key.bone.into())),
            ("time", Some(number(key.time_secs))),
            ("pos", key.position.map(|value| numbers(&value.to_array()))),
            ("rot", key.rotation.map(|value| numbers(&value.to_array()))),
            ("scl", key.scale.map(|value| numbers(&value.to_array()))),
        ];
        channels.into_iter().filter_map(|(name, value)| Some((name, value?))).collect()
    });
}

fn write_new(out: &mut Out, model: &Model) {
    let rgb = |[r, g, b, _]: [u8; 4]| format!("rgb({r}, {g}, {b})");
    out.open(&json!({"type": "DashModelExchange"}));
    out.records("texture", &model.textures, |_, (texture, name, image)| {
        let [wrap_s, wrap_t] = texture.wrap.map(|wrap| WRAP_NAMES[wrap as usize]);
        json!({"name": name, "flipY": false, "width": texture.width, "height": texture.height, "wrapS": wrap_s, "wrapT": wrap_t, "data": encode_data_uri("image/qoi", image)})
    });
    out.records("material", &model.materials, |_, material| {
        let (blends, cutoff) = alpha_fields(material);
        json!({"name": material.name, "shader": "lambert", "transparent": blends, "vertexColors": true, "renderSide": side(material), "alphaTest": number(cutoff),
            "map": material.texture, "color": rgb(material.color.to_array().map(|value| (value * 255.0).round() as u8)), "opacity": number(material.color.w)})
    });
    out.records("vertex", &model.vertices, |_, vertex| {
        let mut json = components(&vertex.position.to_array());
        (json["skinIndex"], json["skinWeight"]) =
            (json!(four_bones(vertex)), numbers(&vertex.weights[..4]));
        json
    });
    out.records("face", &model.faces, |_, (corners, material)| {
        let [a, b, c] = corners.map(|corner| json!({"index": corner.vertex, "normal": numbers(&corner.normal.to_array()), "uv": numbers(&corner.uv.to_array()), "color": rgb(corner.color)}));
        json!({"material": material, "a": a, "b": b, "c": c})
    });
    out.records("bone", model.bones, |_, bone| {
        json!({"name": bone.name, "parentIndex": bone.parent, "position": components(&bone.rest.translation.to_array()),
            "rotation": components(&bone.rest.rotation.to_array()), "scale": components(&bone.rest.scale.to_array())})
    });
    let head =
        |_, clip: &ModelClip| json!({"name": clip.name, "duration": number(clip.duration_secs)});
    out.clips(["animation", "keyframes"], model, head, |_, key| {
        let (kind, value) = single_channel(key);
        let mut json = components(&value[..if kind == 2 { 4 } else { 3 }]);
        (json["boneIndex"], json["type"], json["time"]) = (
            key.bone.into(),
            ["position", "rotation", "scale"][kind - 1].into(),
            number(key.time_secs),
        );
        json
    });
}
