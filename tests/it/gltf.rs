//! Many of these are the smallest input for a bug that another reader had; its report is named.

use std::f32::consts::SQRT_2;

use serde_json::{Value, json};

use crate::fixtures::*;
use crate::support::*;

/// `a` at the origin, and `b` at (1, 0, 0) from it.
fn arm() -> Gltf {
    Gltf::of_nodes(json!([{"name": "a", "children": [1]}, {"name": "b", "translation": [1, 0, 0]}]))
        .with(|json| json["skins"] = json!([{"joints": [1]}]))
}

/// spnda/fastgltf#108.
#[test]
fn rotation_takes_the_shorter_arc() {
    let gltf = arm().keyed(
        0,
        "rotation",
        "LINEAR",
        &[0.0, 1.0],
        &[STILL, TURNED.map(|value| -value)].concat(),
    );
    assert_at(&open(gltf.text()), "b", Some(0.5), [SQRT_2 / 2.0, SQRT_2 / 2.0, 0.0]);
}

/// donmccurdy/three-gltf-viewer#261.
#[test]
fn cubic_rotation_does_not_stretch() {
    let gltf = arm().keyed(
        0,
        "rotation",
        "CUBICSPLINE",
        &[0.0, 1.0],
        &[[0.0; 4], STILL, [0.0; 4], [0.0; 4], [0.0, 0.0, 1.0, 0.0], [0.0; 4]].concat(),
    );
    assert_at(&open(gltf.text()), "b", Some(0.5), [0.0, 1.0, 0.0]);
}

/// mrdoob/three.js#12233. Half way, Hermite gives the mean plus interval × (out - in) / 8.
#[test]
fn cubic_tangents_are_no_values_and_scale_with_the_interval() {
    let scaled = arm().keyed(
        0,
        "scale",
        "CUBICSPLINE",
        &[0.0, 1.0],
        &[[0.0; 3], [1.0; 3], [0.0; 3], [0.0; 3], [3.0; 3], [0.0; 3]].concat(),
    );
    assert_at(&open(scaled.text()), "b", Some(0.5), [2.0, 0.0, 0.0]);
    let moved = arm().keyed(
        0,
        "translation",
        "CUBICSPLINE",
        &[0.0, 2.0],
        &[[9.0; 3], [0.0; 3], [0.0, 6.0, 0.0], [0.0, 2.0, 0.0], [0.0; 3], [9.0; 3]].concat(),
    );
    assert_at(&open(moved.text()), "a", Some(1.0), [0.0, 1.0, 0.0]);
}

#[test]
fn step_keys_hold_and_a_clip_may_start_late() {
    let document = open(
        arm().keyed(0, "translation", "STEP", &[2.0, 3.0], &[0., 1., 0., 0., 5., 0.]).binary(),
    );
    for (time_secs, height) in [(0.0, 1.0), (2.999, 1.0), (3.0, 5.0)] {
        assert_at(&document, "a", Some(time_secs), [0.0, height, 0.0]);
    }
}

/// KhronosGroup/glTF-Blender-IO#257.
#[test]
fn an_animated_joint_keeps_its_negative_scale() {
    let gltf = arm().with(|json| json["nodes"][0]["scale"] = json!([-1, -1, -1])).keyed(
        0,
        "rotation",
        "LINEAR",
        &[0.0],
        &TURNED,
    );
    let document = open(gltf.text());
    assert_at(&document, "b", Some(0.0), [0.0, -1.0, 0.0]);
    assert!(world(&document, "a", Some(0.0)).z_axis.z < -0.999);
}

/// assimp/assimp#3784.
#[test]
fn a_mirror_matrix_splits_into_one_negative_scale() {
    let gltf = arm()
        .with(|json| {
            json["nodes"][0]["matrix"] = json!([-1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1])
        })
        .keyed(0, "rotation", "LINEAR", &[0.0], &STILL);
    assert_eq!(
        world(&open(gltf.text()), "a", Some(0.0)).matrix3.to_cols_array(),
        [-1., 0., 0., 0., 1., 0., 0., 0., 1.]
    );
}

/// guillaumeblanc/ozz-animation#124.
#[test]
fn ancestors_outside_the_skin_are_kept_and_other_nodes_are_not() {
    let nodes = json!([{"name": "left"}, {"name": "right"}, {"children": [0, 1, 3], "translation": [0, 4, 0]}, {"name": "lamp"}]);
    let document =
        open(Gltf::of_nodes(nodes).with(|json| json["skins"] = json!([{"joints": [0, 1]}])).text());
    assert_eq!(names(&document), ["node_2", "left", "right"]);
    assert_at(&document, "right", None, [0.0, 4.0, 0.0]);
}

/// playcanvas/model-viewer#129.
#[test]
fn an_animation_without_a_mesh_or_a_skin_has_a_skeleton() {
    let nodes = Gltf::of_nodes(json!([{"children": [1]}, {}]));
    assert_eq!(refusal("a", nodes.text()).finding().code(), "nothing-to-show");
    assert_eq!(
        names(&open(nodes.keyed(1, "rotation", "LINEAR", &[0.0], &STILL).text())),
        ["node_0", "node_1"]
    );
}

/// bwasty/gltf-viewer#46.
#[test]
fn broken_draco_data_costs_only_the_mesh() {
    let gltf = Gltf::chain(3).with_square().with(|json| {
        json["extensionsRequired"] = json!(["KHR_draco_mesh_compression"]);
        json["meshes"][0]["primitives"][0]["extensions"] =
            json!({"KHR_draco_mesh_compression": {"bufferView": 0, "attributes": {}}});
        json["accessors"][2].as_object_mut().unwrap().remove("bufferView");
    });
    let folder = Folder::with(&[("a.glb", gltf.binary())]);
    assert!(folder.run(&["convert", "a.glb", "-o", "b.glb"]).ok().err.contains("Draco"));
    assert_eq!(folder.run(&["pose", "a.glb"]).ok().err, "");
    assert_is_the_chain(&folder.open("b.glb"));
}

/// KhronosGroup/glTF-Blender-IO#1836 and mrdoob/three.js#29963.
#[test]
fn buffer_names_are_found_escaped_or_not() {
    let gltf = Gltf::chain(3);
    for (file, uri) in [
        ("a 10%.bin", "a 10%.bin"),
        ("a b.bin", "a%20b.bin"),
        ("a%20b.bin", "a%20b.bin"),
        ("take-10:30.bin", "take-10%3A30.bin"),
        ("❤.bin", "❤.bin"),
        ("❤.bin", "%E2%9D%A4.bin"),
        ("Data/A.bin", "data\\a.BIN"),
    ] {
        assert_is_the_chain(
            &Folder::with(&[("a.gltf", gltf.with_uri(uri)), (file, gltf.buffer.clone())])
                .open("a.gltf"),
        );
    }
}

#[test]
fn only_regular_local_files_are_read() {
    let folder = Folder::with(&[("sub/x", Vec::new())]);
    for (uri, words) in [
        ("https://example.invalid/a.bin", "only local files"),
        ("sub", "regular file"),
        ("none.bin", "no such file"),
    ] {
        folder.write("a.gltf", Gltf::chain(3).with_uri(uri));
        let warnings = folder.run(&["pose", "a.gltf"]).ok().err;
        assert!(warnings.starts_with("warning") && warnings.contains(words), "{warnings}");
    }
}

#[test]
fn normalised_sparse_and_strided_accessors() {
    let mut gltf = Gltf::chain(3);
    let view = gltf.view(&bytes("").i16s(&[0, 0, 0, 32767, 7, 7, 0, 0, 23170, 23170]).0);
    gltf.json["bufferViews"][view]["byteStride"] = 12.into();
    gltf.json["accessors"][1] = json!({"bufferView": view, "componentType": 5122, "normalized": true, "type": "VEC4", "count": 2});
    assert_is_the_chain(&open(gltf.binary()));

    let (indices, values) = (gltf.view(&[1]), gltf.view(&1f32.to_le_bytes()));
    gltf.json["accessors"][0] = json!({"componentType": 5126, "type": "SCALAR", "count": 2,
        "sparse": {"count": 1, "indices": {"bufferView": indices, "componentType": 5121}, "values": {"bufferView": values}}});
    assert_is_the_chain(&open(gltf.binary()));
}

#[test]
fn meshopt_views_are_unpacked_and_filtered() {
    let mut gltf = Gltf::chain(3);
    let packed =
        meshopt::encode_vertex_buffer(&meshopt::encode_filter_quat(&[STILL, TURNED], 16)).unwrap();
    let view = gltf.view(&packed);
    let mut extension = gltf.json["bufferViews"][view].take();
    extension.as_object_mut().unwrap().extend(
        [
            ("mode", json!("ATTRIBUTES")),
            ("filter", json!("QUATERNION")),
            ("byteStride", json!(8)),
            ("count", json!(2)),
        ]
        .map(|(key, value)| (key.to_owned(), value)),
    );
    gltf.json["bufferViews"][view] = json!({"buffer": 1, "byteLength": 16, "extensions": {"EXT_meshopt_compression": extension}});
    gltf.json["accessors"][1] = json!({"bufferView": view, "componentType": 5122, "normalized": true, "type": "VEC4", "count": 2});
    assert_is_the_chain(&open(gltf.binary()));
    for stride in [0, 3, 6, 260] {
        gltf.json["bufferViews"][view]["extensions"]["EXT_meshopt_compression"]["byteStride"] =
            stride.into();
        assert_eq!(codes(&open(gltf.binary())), ["channel-skipped"]);
    }
}

#[test]
fn no_index_is_trusted() {
    let indices = [
        "/nodes/0/children/0",
        "/skins/0/joints/0",
        "/animations/0/channels/0/sampler",
        "/animations/0/samplers/0/input",
        "/accessors/1/bufferView",
        "/bufferViews/0/buffer",
    ];
    for (pointer, value) in indices
        .into_iter()
        .flat_map(|pointer| [json!(99), json!(-1), json!("0")].map(|value: Value| (pointer, value)))
    {
        let gltf = Gltf::chain(3).with(|json| *json.pointer_mut(pointer).unwrap() = value);
        let (written, is_of_clip) =
            (gltf.text(), !pointer.starts_with("/nodes") && !pointer.starts_with("/skins"));
        let document = open(&written);
        assert_eq!(
            codes(&document),
            [if is_of_clip { "channel-skipped" } else { "value-ignored" }],
            "{pointer}"
        );
        let offset = document.findings().next().unwrap().offset().unwrap();
        assert!(
            written[offset..]
                .starts_with(gltf.json.pointer(pointer).unwrap().to_string().as_bytes())
        );
    }
    assert_eq!(
        codes(&open(
            Gltf::chain(3)
                .with(|json| json["animations"][0]["channels"][0]["target"]["node"] = 99.into())
                .text()
        )),
        ["track-without-bone"]
    );
    assert_eq!(
        refusal("a", Gltf::chain(3).with(|json| json["nodes"][2]["children"] = json!([0])).text())
            .finding()
            .code(),
        "parent-cycle"
    );
}

#[test]
fn the_frame_rate_is_that_of_most_keys_even_if_some_are_off_its_frames() {
    let times: Vec<f32> =
        (0..20).map(|frame| frame as f32 / 24.0 + if frame > 12 { 0.2 } else { 0.0 }).collect();
    let folder =
        Folder::with(&[("a", arm().keyed(0, "scale", "LINEAR", &times, &[1.0; 60]).text())]);
    assert_eq!(folder.run(&["info", "a", "--json"]).json()["clips"][0]["fps"], 24.0);
}

#[test]
fn a_required_extension_that_could_move_bones_is_reported() {
    let requiring =
        |names: Value| open(Gltf::chain(3).with(|json| json["extensionsRequired"] = names).text());
    assert!(
        requiring(json!(["KHR_materials_unlit", "KHR_mesh_quantization"]))
            .findings()
            .next()
            .is_none()
    );
    let document = requiring(json!(["KHR_texture_transform", "ACME_packed_keys"]));
    assert_eq!(codes(&document), ["extension-ignored"]);
    assert!(document.findings().next().unwrap().message().contains("ACME_packed_keys"));
    assert_is_the_chain(&document);
}

#[test]
fn a_broken_sampler_costs_only_its_channel() {
    let gltf = Gltf::chain(3).keyed(1, "scale", "LINEAR", &[0.0, 1.0], &[5.0; 3]);
    let document = open(gltf.text());
    assert_eq!(codes(&document), ["channel-skipped"]);
    assert_is_the_chain(&document);
}

#[test]
fn an_unknown_interpolation_plays_as_linear() {
    for word in [json!(0), json!("BEZIER"), json!("linear")] {
        let set =
            |json: &mut Value| json["animations"][0]["samplers"][0]["interpolation"] = word.clone();
        let document = open(Gltf::chain(3).with(set).text());
        assert_eq!(codes(&document).is_empty(), word == "linear");
        assert_is_the_chain(&document);
    }
}

#[test]
fn a_bad_value_in_a_node_costs_only_itself_and_is_pointed_at() {
    for value in [json!(null), json!("still"), json!([0, 0, 1])] {
        let written =
            Gltf::chain(3).with(|json| json["nodes"][1]["rotation"] = value.clone()).text();
        let document = open(&written);
        assert_is_the_chain(&document);
        let findings: Vec<_> = document.findings().collect();
        assert_eq!(findings.len(), 1, "{value}");
        assert_eq!(
            written[findings[0].offset().unwrap()],
            value.to_string().as_bytes()[0],
            "{value}"
        );
    }
}

#[test]
fn without_a_skin_the_nodes_below_a_moving_one_are_bones() {
    let gltf = Gltf::chain(3).with(|json| {
        json["skins"] = json!([]);
        json["nodes"].as_array_mut().unwrap().push(json!({"name": "lamp"}));
    });
    let document = open(gltf.text());
    assert_eq!(names(&document), ["b0", "b1", "b2"]);
}

#[test]
fn the_humanoid_of_a_vrm_is_its_skeleton() {
    let nodes = json!([{"name": "hips", "children": [1, 2]}, {"name": "head"}, {"name": "hat"}]);
    for extensions in [
        json!({"VRMC_vrm": {"humanoid": {"humanBones": {"head": {"node": 1}}}}}),
        json!({"VRM": {"humanoid": {"humanBones": [{"bone": "head", "node": 1}, {"node": -1}]}}}),
    ] {
        let gltf = Gltf::of_nodes(nodes.clone()).with(|json| json["extensions"] = extensions);
        let document = open(gltf.binary());
        assert_eq!((names(&document), codes(&document)), (vec!["hips", "head"], vec![]));
    }
}

#[test]
fn one_scene_is_shown_and_a_note_names_the_others() {
    let nodes = json!([{"name": "a"}, {"name": "b"}, {"name": "loose"}, {"name": "camera"}]);
    for (default, bones, other) in
        [(0, ["a", "loose"], "Second"), (1, ["b", "loose"], "First"), (2, ["a", "loose"], "Empty")]
    {
        let gltf = Gltf::of_nodes(nodes.clone()).with(|json| {
            json["skins"] = json!([{"joints": [0]}, {"joints": [1]}, {"joints": [2]}]);
            json["scenes"] = json!([
                {"name": "First", "nodes": [0]},
                {"name": "Second", "nodes": [1]},
                {"name": "Empty", "nodes": [3]},
            ]);
            json["scene"] = default.into();
        });
        let document = open(gltf.text());
        assert_eq!((names(&document), codes(&document)), (bones.to_vec(), vec!["not-shown"]));
        let message = document.findings().next().unwrap().message();
        assert!(message.split("and not").nth(1).unwrap().contains(other), "{message}");
    }
}

#[test]
fn a_missing_buffer_costs_only_the_channels_in_it() {
    let mut gltf = Gltf::chain(3).keyed(1, "scale", "LINEAR", &[0.0], &[5.0; 3]);
    gltf.json["buffers"] = json!([{"uri": data_uri(&gltf.buffer)}, {"uri": "gone.bin"}]);
    gltf.json["bufferViews"][3]["buffer"] = 1.into();
    let written = text(&gltf.json);
    let document = open(&written);
    assert_is_the_chain(&document);
    assert_eq!(codes(&document), ["channel-skipped"]);
    assert!(
        written[document.findings().next().unwrap().offset().unwrap()..].starts_with(b"\"gone.bin")
    );
}

#[cfg(unix)]
#[test]
fn a_colon_in_a_buffers_name_does_not_make_it_a_url() {
    let gltf = Gltf::chain(3);
    for uri in ["take-10%3A30.bin", "take-10:30.bin"] {
        let folder =
            Folder::with(&[("a", gltf.with_uri(uri)), ("take-10:30.bin", gltf.buffer.clone())]);
        assert_is_the_chain(&folder.open("a"));
    }
}
