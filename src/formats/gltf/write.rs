//! Writes glTF: the bones as nodes and one skin, every clip, and the mesh.

use std::collections::HashMap;

use glam::{Mat4, Quat, Vec3};
use serde_json::{Map, Value, json};

use super::{BINARY_CHUNK, JSON_CHUNK, write_mesh};
use crate::formats::export::{BindPose, Export, ExportBone, ExportClip};
use crate::formats::io::encode_data_uri;
use crate::rig::{Curve, Fallible, Interpolation};

pub(super) const FLOAT: u32 = 5126;

/// The top-level arrays and the one buffer, as they fill.
#[derive(Default)]
pub(super) struct Document {
    lists: Map<String, Value>,
    buffer: Vec<u8>,
}

impl Document {
    /// Gives the item's index. An array comes to be with its first item, as glTF forbids empty ones.
    pub fn push(&mut self, list: &str, item: Value) -> usize {
        let list = self
            .lists
            .entry(list)
            .or_insert(json!([]))
            .as_array_mut()
            .expect("only arrays are inserted");
        list.push(item);
        list.len() - 1
    }

    pub fn view(&mut self, bytes: impl IntoIterator<Item = u8>, target: Option<u32>) -> usize {
        let offset = self.buffer.len();
        self.buffer.extend(bytes);
        let mut view =
            json!({"buffer": 0, "byteOffset": offset, "byteLength": self.buffer.len() - offset});
        if let Some(target) = target {
            view["target"] = target.into();
        }
        self.buffer.resize(self.buffer.len().next_multiple_of(4), 0);
        self.push("bufferViews", view)
    }

    /// Elements of up to three numbers get the bounds that positions and times must have.
    pub fn floats<const N: usize>(&mut self, elements: &[[f32; N]], target: Option<u32>) -> usize {
        let view = self
            .view(elements.as_flattened().iter().flat_map(|number| number.to_le_bytes()), target);
        let shape = match N {
            1 => "SCALAR".to_owned(),
            16 => "MAT4".to_owned(),
            _ => format!("VEC{N}"),
        };
        let mut accessor = json!({"bufferView": view, "componentType": FLOAT, "count": elements.len(), "type": shape});
        if N <= 3 {
            let bound = |pick: fn(f32, f32) -> f32| {
                (0..N)
                    .map(|nth| {
                        elements.iter().map(|element| element[nth]).reduce(pick).map(f64::from)
                    })
                    .collect()
            };
            (accessor["min"], accessor["max"]) = (bound(f32::min), bound(f32::max));
        }
        self.push("accessors", accessor)
    }
}

pub(in crate::formats) fn write(export: &mut Export, binary: bool) -> Fallible<Vec<u8>> {
    export.drop_shear();
    let mut document = Document::default();
    let mut children = vec![Vec::new(); export.bones.len()];
    for (index, bone) in export.bones.iter().enumerate() {
        bone.parent.into_iter().for_each(|parent| children[parent].push(index));
    }
    for (bone, children) in export.bones.iter().zip(children) {
        document.push("nodes", node(bone, children));
    }
    let (inverse_binds, mesh) = export.skin(BindPose::Original);
    let columns: Vec<[f32; 16]> =
        inverse_binds.iter().map(|&matrix| Mat4::from(matrix).to_cols_array()).collect();
    let skin = json!({"joints": Value::from_iter(0..columns.len()), "skeleton": 0, "inverseBindMatrices": document.floats(&columns, None)});
    document.push("skins", skin);
    let mut roots = vec![0];
    if let Some(mesh) = mesh {
        match write_mesh::write(&mut document, &mesh)? {
            Some(mesh) => {
                roots.push(document.push("nodes", json!({"name": "mesh", "mesh": mesh, "skin": 0})))
            }
            None => export.changes.push(
                "the mesh is left out: glTF can weight vertices only to the first 65,536 bones"
                    .to_owned(),
            ),
        }
    }
    document.push("scenes", json!({"nodes": roots}));
    for clip in export.clips() {
        let animation = Animation::write(&mut document, &clip, &export.bones[0]);
        document.push("animations", animation);
    }

    let mut buffer = json!({"byteLength": document.buffer.len()});
    if !binary {
        buffer["uri"] = encode_data_uri("application/octet-stream", &document.buffer).into();
    }
    document.push("buffers", buffer);
    let mut root = Map::new();
    root.insert(
        "asset".into(),
        json!({"version": "2.0", "generator": concat!("Bonescope ", env!("CARGO_PKG_VERSION"))}),
    );
    root.insert("scene".into(), 0.into());
    root.extend(document.lists);
    let root = Value::Object(root);
    Ok(if binary {
        container(root.to_string().into_bytes(), &document.buffer)
    } else {
        format!("{root:#}\n").into_bytes()
    })
}

fn container(mut json: Vec<u8>, buffer: &[u8]) -> Vec<u8> {
    json.resize(json.len().next_multiple_of(4), b' ');
    let word = |value: usize| (value as u32).to_le_bytes();
    let header =
        [*b"glTF", word(2), word(28 + json.len() + buffer.len()), word(json.len()), JSON_CHUNK];
    [header.as_flattened(), &json, &word(buffer.len()), &BINARY_CHUNK, buffer].concat()
}

fn node(bone: &ExportBone, children: Vec<usize>) -> Value {
    let mut node = json!({"name": bone.name});
    if !children.is_empty() {
        node["children"] = children.into();
    }
    if bone.rest.translation != Vec3::ZERO {
        node["translation"] = json!(bone.rest.translation.to_array());
    }
    if bone.rest.rotation != Quat::IDENTITY {
        node["rotation"] = json!(bone.rest.rotation.to_array().map(|value| value.clamp(-1.0, 1.0)));
    }
    if bone.rest.scale != Vec3::ONE {
        node["scale"] = json!(bone.rest.scale.to_array());
    }
    node
}

struct Animation<'a> {
    document: &'a mut Document,
    samplers: Vec<Value>,
    channels: Vec<Value>,
    /// The accessor of each timeline.
    inputs: HashMap<u32, usize>,
    /// A glTF clip ends with its last key, so a longer duration needs one more.
    hold_until_secs: Option<f32>,
}

impl<'a> Animation<'a> {
    fn write(document: &'a mut Document, clip: &ExportClip, root: &ExportBone) -> Value {
        let last_keys = clip.tracks.iter().flat_map(|track| {
            crate::rig::Channel::ALL.map(|channel| track.times_secs(channel).last().copied())
        });
        let hold_until_secs =
            Some(clip.duration_secs).filter(|&secs| secs > last_keys.flatten().fold(0.0, f32::max));
        let mut animation = Self {
            document,
            samplers: Vec::new(),
            channels: Vec::new(),
            inputs: HashMap::new(),
            hold_until_secs,
        };
        for track in &clip.tracks {
            animation
                .channel(track.bone, "translation", &track.translation, |value| value.to_array());
            animation.channel(track.bone, "rotation", &track.rotation, |value| value.to_array());
            animation.channel(track.bone, "scale", &track.scale, |value| value.to_array());
        }
        // A clip that moves nothing keeps its place among the others, and glTF wants a channel in it.
        if clip.tracks.is_empty() {
            let still = Curve {
                times_secs: vec![0.0].into(),
                values: [root.rest.translation].into(),
                timeline: 0,
                interpolation: Interpolation::Linear,
            };
            animation.channel(0, "translation", &Some(still), |value| value.to_array());
        }
        json!({"name": clip.name, "samplers": animation.samplers, "channels": animation.channels})
    }

    fn channel<T: Copy, const N: usize>(
        &mut self,
        node: usize,
        path: &str,
        curve: &Option<Curve<T>>,
        numbers: fn(T) -> [f32; N],
    ) {
        let Some(curve) = curve else { return };
        let mut values: Vec<[f32; N]> = curve.values.iter().map(|&value| numbers(value)).collect();
        let times = |document: &mut Document, extra: Option<f32>| {
            document.floats(
                &curve
                    .times_secs
                    .iter()
                    .copied()
                    .chain(extra)
                    .map(|time| [time])
                    .collect::<Vec<_>>(),
                None,
            )
        };
        // A cubic sampler needs two keys.
        let is_lone_cubic = curve.interpolation == Interpolation::Cubic && values.len() == 3;
        let interpolation = if is_lone_cubic { Interpolation::Linear } else { curve.interpolation };
        if is_lone_cubic {
            values = vec![values[1]];
        }
        let input = match self.hold_until_secs.take() {
            Some(secs) => {
                let last = values.len() - 1;
                if interpolation == Interpolation::Cubic {
                    values[last] = [0.0; N];
                    values.extend([[0.0; N], values[last - 1], [0.0; N]]);
                } else {
                    values.push(values[last]);
                }
                times(self.document, Some(secs))
            }
            None => {
                *self.inputs.entry(curve.timeline).or_insert_with(|| times(self.document, None))
            }
        };
        let interpolation = match interpolation {
            Interpolation::Step => "STEP",
            Interpolation::Linear => "LINEAR",
            Interpolation::Cubic => "CUBICSPLINE",
        };
        self.channels
            .push(json!({"sampler": self.samplers.len(), "target": {"node": node, "path": path}}));
        self.samplers.push(json!({"input": input, "output": self.document.floats(&values, None), "interpolation": interpolation}));
    }
}
