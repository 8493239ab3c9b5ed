//! Writes glTF: the bones as nodes and one skin, every clip, and the mesh.

use std::collections::HashMap;

use glam::{Mat4, Quat, Vec3};
use serde_json::{Map, Value, json};

use super::output::Output;
use super::{BINARY_CHUNK, JSON_CHUNK, write_mesh};
use crate::formats::export::{BindPose, Export, ExportBone, ExportClip, Writer};
use crate::formats::io::encode_data_uri;
use crate::rig::{Curve, Fallible, Interpolation};

pub(in crate::formats) const BINARY: Writer = Writer {
    id: "glb",
    name: "glTF binary",
    extension: "glb",
    weights_every_vertex: true,
    encode: |export| write(export, true),
};

pub(in crate::formats) const JSON: Writer = Writer {
    id: "gltf",
    name: "glTF JSON",
    extension: "gltf",
    weights_every_vertex: true,
    encode: |export| write(export, false),
};

fn write(export: &mut Export, binary: bool) -> Fallible<Vec<u8>> {
    export.drop_shear();
    let mut output = Output::default();
    let mut children = vec![Vec::new(); export.bones.len()];
    for (index, bone) in export.bones.iter().enumerate() {
        if let Some(parent) = bone.parent {
            children[parent].push(index);
        }
    }
    for (bone, children) in export.bones.iter().zip(children) {
        output.push("nodes", node(bone, children));
    }
    let (inverse_binds, mesh) = export.skin(BindPose::Original);
    let columns: Vec<[f32; 16]> =
        inverse_binds.iter().map(|&matrix| Mat4::from(matrix).to_cols_array()).collect();
    let skin = json!({"joints": Value::from_iter(0..columns.len()), "skeleton": 0, "inverseBindMatrices": output.floats(&columns, None)});
    output.push("skins", skin);
    let mut roots = vec![0];
    if let Some(mesh) = mesh {
        match write_mesh::write(&mut output, &mesh)? {
            Some(mesh) => {
                roots.push(output.push("nodes", json!({"name": "mesh", "mesh": mesh, "skin": 0})))
            }
            None => export.changes.push(
                "the mesh is left out: glTF can weight vertices only to the first 65,536 bones"
                    .to_owned(),
            ),
        }
    }
    output.push("scenes", json!({"nodes": roots}));
    for clip in export.clips() {
        let animation = Animation::write(&mut output, &clip, &export.bones[0]);
        output.push("animations", animation);
    }

    let mut buffer = json!({"byteLength": output.buffer.len()});
    if !binary {
        buffer["uri"] = encode_data_uri("application/octet-stream", &output.buffer).into();
    }
    output.push("buffers", buffer);
    let mut root = Map::new();
    root.insert(
        "asset".into(),
        json!({"version": "2.0", "generator": concat!("Bonescope ", env!("CARGO_PKG_VERSION"))}),
    );
    root.insert("scene".into(), 0.into());
    root.extend(output.lists);
    let root = Value::Object(root);
    Ok(if binary {
        container(root.to_string().into_bytes(), &output.buffer)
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
    output: &'a mut Output,
    samplers: Vec<Value>,
    channels: Vec<Value>,
    /// The accessor of each timeline.
    inputs: HashMap<u32, usize>,
    /// A glTF clip ends with its last key, so a longer duration needs one more.
    hold_until_secs: Option<f32>,
}

impl<'a> Animation<'a> {
    fn write(output: &'a mut Output, clip: &ExportClip, root: &ExportBone) -> Value {
        let last_keys = clip.tracks.iter().flat_map(|track| {
            crate::rig::Channel::ALL.map(|channel| track.times_secs(channel).last().copied())
        });
        let hold_until_secs =
            Some(clip.duration_secs).filter(|&secs| secs > last_keys.flatten().fold(0.0, f32::max));
        let mut animation = Self {
            output,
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
        let times = |output: &mut Output, extra: Option<f32>| {
            output.floats(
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
                times(self.output, Some(secs))
            }
            None => *self.inputs.entry(curve.timeline).or_insert_with(|| times(self.output, None)),
        };
        let interpolation = match interpolation {
            Interpolation::Step => "STEP",
            Interpolation::Linear => "LINEAR",
            Interpolation::Cubic => "CUBICSPLINE",
        };
        self.channels
            .push(json!({"sampler": self.samplers.len(), "target": {"node": node, "path": path}}));
        self.samplers.push(json!({"input": input, "output": self.output.floats(&values, None), "interpolation": interpolation}));
    }
}
