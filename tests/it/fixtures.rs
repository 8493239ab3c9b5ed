//! One rig in every format: a chain `b0`, `b1`… that starts at (0, 1, 0) and goes on in steps of 1
//! along X. Its clip turns `b0` steadily through 90° about Z in one second.

use std::f32::consts::{FRAC_1_SQRT_2, FRAC_PI_2, SQRT_2};

use base64::Engine;
use bonescope::Document;
use serde_json::{Value, json};

use crate::support::{Files, assert_at};

pub const STILL: [f32; 4] = [0.0, 0.0, 0.0, 1.0];
pub const TURNED: [f32; 4] = [0.0, 0.0, FRAC_1_SQRT_2, FRAC_1_SQRT_2];

/// What the three-bone chain must do.
#[track_caller]
pub fn assert_is_the_chain(document: &Document) {
    assert_at(document, "b2", None, [2.0, 1.0, 0.0]);
    for (time_secs, wanted) in [
        (-5.0, [2.0, 1.0, 0.0]),
        (0.5, [SQRT_2, 1.0 + SQRT_2, 0.0]),
        (1.0, [0.0, 3.0, 0.0]),
        (9.0, [0.0, 3.0, 0.0]),
    ] {
        assert_at(document, "b2", Some(time_secs), wanted);
    }
}

#[derive(Default, Clone)]
pub struct Bytes(pub Vec<u8>);

impl Bytes {
    pub fn raw(mut self, bytes: impl AsRef<[u8]>) -> Self {
        self.0.extend_from_slice(bytes.as_ref());
        self
    }

    pub fn i16s(self, values: &[i64]) -> Self {
        values.iter().fold(self, |bytes, &value| bytes.raw((value as i16).to_le_bytes()))
    }

    pub fn u32s(self, values: &[usize]) -> Self {
        values.iter().fold(self, |bytes, &value| bytes.raw((value as u32).to_le_bytes()))
    }

    pub fn f32s(self, values: &[f32]) -> Self {
        values.iter().fold(self, |bytes, value| bytes.raw(value.to_le_bytes()))
    }

    pub fn name32(self, name: &str) -> Self {
        self.raw(name).raw(vec![0; 32 - name.len()])
    }

    /// A Silkroad string.
    pub fn string(self, text: impl AsRef<[u8]>) -> Self {
        self.u32s(&[text.as_ref().len()]).raw(text)
    }
}

pub fn bytes(start: impl AsRef<[u8]>) -> Bytes {
    Bytes::default().raw(start)
}

fn offset(bone: usize) -> [f32; 3] {
    if bone == 0 { [0.0, 1.0, 0.0] } else { [1.0, 0.0, 0.0] }
}

fn matrix(bone: usize) -> [f32; 16] {
    let [x, y, z] = offset(bone);
    [1., 0., 0., 0., 0., 1., 0., 0., 0., 0., 1., 0., x, y, z, 1.]
}

pub fn dmf15_bones(bones: usize) -> Vec<u8> {
    (0..bones)
        .fold(bytes(""), |out, bone| {
            out.name32(&format!("b{bone}"))
                .i16s(&[bone as i64, bone as i64 - 1])
                .raw([0; 12])
                .f32s(&matrix(bone))
        })
        .0
}

/// Bones start at 48, 112 bytes each; then the clip's 48 bytes, and its two keys of 48.
pub fn dmf15(bones: usize) -> Vec<u8> {
    let clip_at = 48 + 112 * bones;
    let header = bytes("DASH")
        .i16s(&[1, 5])
        .u32s(&[16, 2])
        .raw("bone")
        .u32s(&[0, 48, bones])
        .raw("ANIM")
        .u32s(&[0, clip_at, 1]);
    let out = header
        .raw(dmf15_bones(bones))
        .name32("turn")
        .i16s(&[0, 30])
        .u32s(&[clip_at + 48, 2])
        .f32s(&[1.0]);
    // The position and scale are not flagged, and must be ignored.
    [(0.0, STILL), (1.0, TURNED)]
        .iter()
        .fold(out, |out, (time, rotation)| {
            out.i16s(&[0, 2]).f32s(&[*time, 9., 9., 9.]).f32s(rotation).f32s(&[9.; 3])
        })
        .0
}

pub fn dmf20_bones(bones: usize) -> Vec<u8> {
    (0..bones)
        .fold(bytes(""), |out, bone| {
            out.name32(&format!("b{bone}"))
                .u32s(&[bone, bone.saturating_sub(1)])
                .f32s(&offset(bone))
                .f32s(&STILL)
                .f32s(&[1.0; 3])
        })
        .0
}

/// Bones start at 112, 80 bytes each; then the clip's 48 bytes, and its two keys of 32.
pub fn dmf20(bones: usize) -> Vec<u8> {
    let clip_at = 112 + 80 * bones;
    let empty = ["TEX\0", "MAT\0", "VERT", "FACE"]
        .iter()
        .fold(bytes("DMX\0").u32s(&[2, 0, 1]), |out, label| out.raw(label).u32s(&[0; 3]));
    let out = empty
        .raw("SKEL")
        .u32s(&[bones, 112, 0])
        .raw("ANIM")
        .u32s(&[1, clip_at, 0])
        .raw(dmf20_bones(bones));
    let out = out.name32("turn").u32s(&[0]).f32s(&[1.0]).u32s(&[clip_at + 48, 2]);
    out.u32s(&[0, 0, 2]).f32s(&[0.0]).f32s(&STILL).u32s(&[1, 0, 2]).f32s(&[1.0]).f32s(&TURNED).0
}

/// Each block is a tag, an id, a count and a payload.
pub fn rev1_of(blocks: &[(&str, usize, usize, Bytes)]) -> Vec<u8> {
    let (mut table, mut body) = (bytes("DMF\0").u32s(&[16, 1, blocks.len()]), bytes(""));
    for (tag, id, count, payload) in blocks {
        table = table.raw(tag).u32s(&[16 + 16 * blocks.len() + body.0.len(), *id, *count]);
        body = body.raw(tag).u32s(&[payload.0.len()]).raw(&payload.0);
    }
    table.raw(body.0).0
}

pub fn rev1_blocks(bones: usize) -> Vec<(&'static str, usize, usize, Bytes)> {
    let names = (0..bones).fold(bytes("BONE"), |out, bone| out.raw(format!("b{bone}\0")));
    let records = (0..bones)
        .fold(bytes(""), |out, bone| out.i16s(&[bone as i64, bone as i64 - 1]).f32s(&matrix(bone)));
    let keys = bytes("")
        .f32s(&[0.0])
        .u32s(&[0, 2])
        .f32s(&[0.0])
        .raw("\0r\0\0")
        .f32s(&STILL)
        .f32s(&[1.0])
        .raw("rp\0\0")
        .f32s(&offset(0))
        .f32s(&TURNED);
    vec![
        ("NAME", 0, bones, names),
        ("BONE", 0, bones, records),
        ("ANIM", 0, 0, keys.raw(vec![0; 8 * (bones - 1)])),
    ]
}

pub fn dmf15_json(bones: usize) -> Value {
    let skeleton: Value = (0..bones).map(|bone| json!({"name": format!("b{bone}"), "id": bone, "parent_id": bone as i64 - 1, "matrix": matrix(bone)})).collect();
    let tracks =
        json!([{"bone_id": 0, "time": 0, "rot": STILL}, {"bone_id": 0, "time": 1, "rot": TURNED}]);
    json!({"format": "DASH", "version": "1.5", "skeleton": skeleton, "animations": [{"id": 0, "name": "turn", "fps": 30, "duration": 1, "tracks": tracks}]})
}

pub fn dmf20_json(bones: usize) -> Value {
    let bone = |bone: usize| json!({"name": format!("b{bone}"), "parentIndex": bone.saturating_sub(1), "position": if bone == 0 { json!({"y": 1}) } else { json!({"x": 1}) }});
    let key = |time, [x, y, z, w]: [f32; 4]| json!({"boneIndex": 0, "type": "rotation", "time": time, "x": x, "y": y, "z": z, "w": w});
    json!({"type": "DashModelExchange", "material": [], "vertex": [], "face": [], "bone": (0..bones).map(bone).collect::<Value>(),
        "animation": {"name": "turn", "duration": 1, "keyframes": [key(0, STILL), key(1, TURNED)]}})
}

pub fn text(json: &Value) -> Vec<u8> {
    json.to_string().into_bytes()
}

pub fn skel(bones: usize) -> Vec<u8> {
    let opened: String = (0..bones)
        .map(|bone| {
            format!(
                "bone b{bone} {{\n\toffset {}\n",
                offset(bone).map(|value| value.to_string()).join(" ")
            )
        })
        .collect();
    format!("NumBones {bones}\n{opened}{}", "}\n".repeat(bones)).into_bytes()
}

/// Thirty-one frames.
pub fn anim_frames(bones: usize) -> Vec<u8> {
    (0..31)
        .fold(bytes(""), |out, frame| {
            out.f32s(&[0.0, 1.0, 0.0, 0.0, 0.0, FRAC_PI_2 * frame as f32 / 30.0]).raw(vec![
                0;
                12 * (bones
                    - 1)
            ])
        })
        .0
}

pub fn anim(bones: usize) -> Vec<u8> {
    bytes("").u32s(&[0, 31, 3 + 3 * bones]).f32s(&[0.0]).raw([1]).raw(anim_frames(bones)).0
}

/// ToParent, ToOrigin and ToLocal have no rotation; `world` gives the last two.
pub fn bsk_bone(
    name: impl AsRef<[u8]>,
    parent: &str,
    offset: [f32; 3],
    world: [f32; 3],
    children: &[&str],
) -> Vec<u8> {
    let out = bytes([0])
        .string(name)
        .string(parent)
        .f32s(&STILL)
        .f32s(&offset)
        .f32s(&STILL)
        .f32s(&world)
        .f32s(&STILL)
        .f32s(&world.map(|value| -value));
    children.iter().fold(out.u32s(&[children.len()]), Bytes::string).0
}

pub fn bsk_of(bones: &[Vec<u8>]) -> Vec<u8> {
    bytes("JMXVBSK 0101").u32s(&[bones.len()]).raw(bones.concat()).u32s(&[0, 0]).0
}

pub fn bsk(bones: usize) -> Vec<u8> {
    let bone = |bone: usize| {
        let (parent, child) = (
            bone.checked_sub(1).map_or(String::new(), |parent| format!("b{parent}")),
            format!("b{}", bone + 1),
        );
        bsk_bone(
            format!("b{bone}"),
            &parent,
            offset(bone),
            [bone as f32, 1.0, 0.0],
            &[child.as_str()][..usize::from(bone + 1 < bones)],
        )
    };
    bsk_of(&(0..bones).map(bone).collect::<Vec<_>>())
}

/// The same two keys for each of `bones`. The loop flag is at 36.
pub fn ban(bones: &[&str]) -> Vec<u8> {
    let header = bytes("JMXVBAN 0102").u32s(&[0, 0]).string("turn").u32s(&[
        1000,
        30,
        0,
        2,
        0,
        1000,
        bones.len(),
    ]);
    bones
        .iter()
        .fold(header, |out, bone| {
            out.string(bone).u32s(&[2]).f32s(&STILL).f32s(&offset(0)).f32s(&TURNED).f32s(&offset(0))
        })
        .0
}

/// `entries` are animation types and indices into `clips`.
pub fn bsr(skeleton: &str, clips: &[&str], entries: &[(usize, usize)]) -> Vec<u8> {
    let paths = clips.iter().fold(bytes("").u32s(&[0x1000, 0, clips.len()]), Bytes::string);
    let bones = bytes("").u32s(&[1]).string(skeleton).string("");
    // Each with one event, and a distance between the count of walk points and the point.
    let groups = entries.iter().fold(
        bytes("").u32s(&[1]).string("default").u32s(&[entries.len()]),
        |out, &(kind, clip)| out.u32s(&[kind, clip, 1, 5, 2, 0, 0, 1]).f32s(&[3.0, 1.0, 1.0]),
    );
    let (clips_at, skeleton_at) = (0x44 + 7 + 48, 0x44 + 7 + 48 + paths.0.len());
    let header = bytes("JMXVRES 0109")
        .u32s(&[0, 0, skeleton_at, clips_at, 0, skeleton_at + bones.0.len(), 0, 0, 0, 0, 0, 0, 0])
        .i16s(&[1, 2])
        .string("mob")
        .raw([0; 48]);
    header.raw(paths.0).raw(bones.0).raw(groups.0).0
}

pub fn bvh(bones: usize) -> Vec<u8> {
    let joints: String =
        (1..bones).map(|bone| format!("JOINT b{bone}\n{{\nOFFSET 1 0 0\nCHANNELS 0\n")).collect();
    let tree = format!(
        "ROOT b0\n{{\nOFFSET 0 1 0\nCHANNELS 3 Zrotation Xrotation Yrotation\n{joints}End Site\n{{\nOFFSET 1 0 0\n}}\n{}",
        "}\n".repeat(bones)
    );
    format!("HIERARCHY\n{tree}MOTION\nFrames: 2\nFrame Time: 1.0\n0 0 0\n90 0 0\n").into_bytes()
}

/// A glTF document and its one buffer.
#[derive(Clone)]
pub struct Gltf {
    pub json: Value,
    pub buffer: Vec<u8>,
}

impl Gltf {
    pub fn of_nodes(nodes: Value) -> Self {
        let json = json!({"asset": {"version": "2.0"}, "nodes": nodes, "accessors": [], "bufferViews": [], "animations": [{"channels": [], "samplers": []}]});
        Self { json, buffer: Vec::new() }
    }

    pub fn chain(bones: usize) -> Self {
        let node = |bone: usize| json!({"name": format!("b{bone}"), "translation": offset(bone), "children": Value::from_iter((bone + 1 < bones).then_some(bone + 1))});
        let mut gltf = Self::of_nodes((0..bones).map(node).collect()).keyed(
            0,
            "rotation",
            "LINEAR",
            &[0.0, 1.0],
            &[STILL, TURNED].concat(),
        );
        gltf.json["skins"] = json!([{"joints": [bones - 1]}]);
        gltf
    }

    fn push(list: &mut Value, item: Value) -> usize {
        list.as_array_mut().unwrap().push(item);
        list.as_array().unwrap().len() - 1
    }

    pub fn view(&mut self, data: &[u8]) -> usize {
        let view = json!({"buffer": 0, "byteOffset": self.buffer.len(), "byteLength": data.len()});
        self.buffer.extend(data);
        self.buffer.resize(self.buffer.len().next_multiple_of(4), 0);
        Self::push(&mut self.json["bufferViews"], view)
    }

    pub fn accessor(&mut self, data: &[u8], component: u32, shape: &str, count: usize) -> usize {
        let view = self.view(data);
        Self::push(
            &mut self.json["accessors"],
            json!({"bufferView": view, "componentType": component, "type": shape, "count": count}),
        )
    }

    pub fn floats(&mut self, values: &[f32], width: usize) -> usize {
        self.accessor(
            &bytes("").f32s(values).0,
            5126,
            ["SCALAR", "VEC2", "VEC3", "VEC4", "MAT4"][width.min(5) - 1],
            values.len() / width,
        )
    }

    pub fn keyed(
        mut self,
        node: usize,
        path: &str,
        interpolation: &str,
        times: &[f32],
        values: &[f32],
    ) -> Self {
        let sampler = json!({"input": self.floats(times, 1), "output": self.floats(values, if path == "rotation" { 4 } else { 3 }), "interpolation": interpolation});
        let sampler = Self::push(&mut self.json["animations"][0]["samplers"], sampler);
        Self::push(
            &mut self.json["animations"][0]["channels"],
            json!({"sampler": sampler, "target": {"node": node, "path": path}}),
        );
        self
    }

    pub fn with(mut self, change: impl FnOnce(&mut Value)) -> Self {
        change(&mut self.json);
        self
    }

    /// A square from (0, 0) to (2, 2) that faces +Z, wholly on the last bone of a chain. Its texture
    /// has red above and blue below.
    pub fn with_square(mut self) -> Self {
        let last = self.json["nodes"].as_array().unwrap().len() - 1;
        let attributes = json!({
            "POSITION": self.floats(&[0., 0., 0., 2., 0., 0., 2., 2., 0., 0., 2., 0.], 3),
            "TEXCOORD_0": self.floats(&[0., 1., 1., 1., 1., 0., 0., 0.], 2),
            "JOINTS_0": self.accessor(&bytes("").i16s(&[last as i64, 0, 0, 0].repeat(4)).0, 5123, "VEC4", 4),
            "WEIGHTS_0": self.floats(&[1., 0., 0., 0.].repeat(4), 4),
        });
        let indices = self.accessor(&[0, 1, 2, 0, 2, 3], 5121, "SCALAR", 6);
        let inverse =
            |bone| [1., 0., 0., 0., 0., 1., 0., 0., 0., 0., 1., 0., -(bone as f32), -1., 0., 1.];
        let inverses = self.floats(&(0..=last).flat_map(inverse).collect::<Vec<_>>(), 16);
        let image = self.view(&red_over_blue());
        self.with(|json| {
            json["skins"] = json!([{"joints": Value::from_iter(0..=last), "inverseBindMatrices": inverses}]);
            json["meshes"] = json!([{"primitives": [{"attributes": attributes, "indices": indices, "material": 0}]}]);
            json["materials"] = json!([{"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}, "metallicFactor": 0}}]);
            (json["textures"], json["images"]) = (json!([{"source": 0}]), json!([{"bufferView": image, "mimeType": "image/png"}]));
            Self::push(&mut json["nodes"], json!({"mesh": 0, "skin": 0}));
        })
    }

    pub fn with_uri(&self, uri: &str) -> Vec<u8> {
        text(
            &self
                .clone()
                .with(|json| {
                    json["buffers"] = json!([{"byteLength": self.buffer.len(), "uri": uri}])
                })
                .json,
        )
    }

    pub fn text(&self) -> Vec<u8> {
        self.with_uri(&data_uri(&self.buffer))
    }

    pub fn binary(&self) -> Vec<u8> {
        let mut json = text(
            &self
                .clone()
                .with(|json| json["buffers"] = json!([{"byteLength": self.buffer.len()}]))
                .json,
        );
        json.resize(json.len().next_multiple_of(4), b' ');
        bytes("glTF")
            .u32s(&[2, 28 + json.len() + self.buffer.len(), json.len()])
            .raw("JSON")
            .raw(json)
            .u32s(&[self.buffer.len()])
            .raw("BIN\0")
            .raw(&self.buffer)
            .0
    }
}

pub fn data_uri(data: &[u8]) -> String {
    format!(
        "data:application/octet-stream;base64,{}",
        base64::engine::general_purpose::STANDARD.encode(data)
    )
}

pub fn png(picture: &image::RgbImage) -> Vec<u8> {
    let mut file = std::io::Cursor::new(Vec::new());
    picture.write_to(&mut file, image::ImageFormat::Png).unwrap();
    file.into_inner()
}

pub fn red_over_blue() -> Vec<u8> {
    png(&image::RgbImage::from_fn(16, 16, |_, y| {
        if y < 8 { [255, 0, 0] } else { [0, 0, 255] }.into()
    }))
}

/// A red triangle and a green one on the last of three bones, in one of the three shapes of a `.mod`.
pub fn angel_mesh(shape: &str) -> Vec<u8> {
    let share = if shape == "packets" { "packets: 1 primitives: 1" } else { "primitives: 1" };
    let materials = format!(
        "mtl A:RED {{ {share} illum: diffuse diffuse: 1 0 0 }} mtl green {{ {share} illum: diffuse diffuse: 0 1 0 texture: 0 \"a b\" }}"
    );
    let corners = |indices: &[usize], sixth: &str| {
        indices.iter().map(|index| format!("adj {index} 0 0 0 0 {sixth}\n")).collect::<String>()
    };
    let geometry = match shape {
        "packets" => format!(
            "packet 3 1 2 {{\n{}tri 0 1 2 mtx 0 2 }} packet 3 1 2 {{\n{}str 3 0 1 2 mtx 0 2 }}",
            corners(&[0, 1, 2], "1"),
            corners(&[0, 2, 3], "1")
        ),
        _ => format!(
            "{}tri 0 1 2\ntri 0 2 3\nmtxv 0 0 4\nmtxn 0 0 1",
            corners(&[0, 1, 2, 3], if shape == "1.06" { "1" } else { "" })
        ),
    };
    let header = "verts: 4 normals: 1 colors: 1 tex1s: 0 tex2s: 0 tangents: 0 materials: 2 adjuncts: 4 primitives: 2 matrices: 3";
    format!("version: 1.09\n{header}\nv 0 0 0 v 2 0 0 v 2 2 0 v 0 2 0 n 0 0 44 c 1 1 1 1\n{materials}\n{geometry}\n").into_bytes()
}

/// The chain with its clip, in every format whose numbers reach that many bones.
pub fn every_format(bones: usize) -> Vec<Files> {
    let mut sets = vec![
        vec![("a.dmx", dmf20(bones))],
        vec![("a.dmf", text(&dmf15_json(bones)))],
        vec![("a.dmx", text(&dmf20_json(bones)))],
        vec![
            ("a.json", text(&dmf15_json(bones)["skeleton"])),
            ("b.json", text(&dmf15_json(1)["animations"][0])),
        ],
        vec![
            ("a.json", text(&dmf20_json(bones)["bone"])),
            ("b.json", text(&json!([dmf20_json(1)["animation"]]))),
        ],
        vec![("a.bin", dmf20_bones(bones)), ("b.json", text(&dmf15_json(1)["animations"]))],
        vec![("a.skel", skel(bones)), ("b.anim", anim(bones))],
        vec![("a.bsk", bsk(bones)), ("b.ban", ban(&["b0"]))],
        vec![("a.bvh", bvh(bones))],
        vec![("a.gltf", Gltf::chain(bones).text())],
        vec![("a.glb", Gltf::chain(bones).binary())],
    ];
    if bones <= 1 << 15 {
        sets.extend([vec![("a.dmf", dmf15(bones))], vec![("a.dmf", rev1_of(&rev1_blocks(bones)))]]);
        sets.push(vec![
            ("a.bin", dmf15_bones(bones)),
            ("b.json", text(&dmf20_json(1)["animation"])),
        ]);
    }
    sets
}

/// As [`Gltf::with_square`] on three bones. Its texture is flipped by default, so v = 1 is the top.
pub fn rev1_with_square() -> Vec<u8> {
    let points = [[0., 0.], [2., 0.], [2., 2.], [0., 2.]];
    let vertices = points.iter().fold(bytes(""), |out, &[x, y]| {
        out.f32s(&[x, y, 0.]).i16s(&[2, 0, 0, 0]).f32s(&[1., 0., 0., 0.])
    });
    let corners = [0, 1, 2, 0, 2, 3].iter().fold(bytes(""), |out, &vertex| {
        out.i16s(&[vertex as i64]).f32s(&points[vertex].map(|value| value / 2.0))
    });
    let mesh = [
        ("ATTR", 0, 2, bytes("VWGT").u32s(&[1]).raw("UVCT").u32s(&[1])),
        ("VERT", 0, 4, vertices),
        ("FACE", 0, 6, corners),
        ("MAT\0", 0, 1, bytes("MAP\0").u32s(&[0])),
        (
            "TEX\0",
            0,
            4,
            bytes("WRPS")
                .u32s(&[1000])
                .raw("WRPT")
                .u32s(&[1000])
                .raw("LEN\0")
                .u32s(&[red_over_blue().len()])
                .raw("IMG\0")
                .raw(red_over_blue()),
        ),
    ];
    rev1_of(&[rev1_blocks(3), mesh.into()].concat())
}
