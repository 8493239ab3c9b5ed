use serde_json::json;

use crate::fixtures::*;
use crate::support::*;

#[test]
fn every_format_gives_the_same_chain_whatever_its_files_are_called_or_their_order() {
    for mut files in every_format(3) {
        for misleading in [None, Some("rig"), Some("RIG.BVH"), Some("rig.dmf")] {
            files.iter_mut().for_each(|file| file.0 = misleading.unwrap_or(file.0));
            files.reverse();
            let document = try_open(&files).unwrap();
            assert_is_the_chain(&document);
            assert_eq!(codes(&document), [""; 0], "{}", document.format());
        }
    }
}

#[test]
fn a_key_replaces_only_its_own_channel() {
    let mut json = dmf15_json(3);
    json["animations"][0]["tracks"] = json!([
        {"bone_id": 1, "time": 1, "pos": [0, 0, 8]}, {"bone_id": 1, "time": 0.5, "scl": [3, 3, 3]}, {"bone_id": 1, "time": 0, "pos": [0, 0, 4]},
    ]);
    assert_at(&open(text(&json)), "b2", Some(0.25), [3.0, 1.0, 5.0]);
}

#[test]
fn shear_and_mirroring_survive_at_rest() {
    let mut json = dmf15_json(3);
    json["skeleton"][1]["matrix"] = json!([-1, 0.5, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 1, 0, 0, 1]);
    let document = open(text(&json));
    assert_at(&document, "b2", None, [0.0, 1.5, 0.0]);
    assert_at(&document, "b2", Some(1.0), [-0.5, 1.0, 0.0]);
}

#[test]
fn children_that_come_first_are_put_after_their_parents() {
    let mut json = dmf15_json(3);
    for (bone, parent) in [(0, 2), (1, -1), (2, 1)] {
        json["skeleton"][bone]["parent_id"] = parent.into();
    }
    let document = open(text(&json));
    assert_eq!(names(&document), ["b1", "b2", "b0"]);
    assert_at(&document, "b0", Some(1.0), [2.0, 1.0, 0.0]);
}

#[test]
fn in_2_0_key_type_3_is_scale_and_no_mask() {
    let scaled = patched(
        &dmf20(3),
        112 + 240 + 48 + 32 + 8,
        bytes("").u32s(&[3]).f32s(&[1.0, 2.0, 2.0, 2.0]).0,
    );
    assert_at(&open(scaled), "b2", Some(1.0), [4.0, 1.0, 0.0]);
}

#[test]
fn a_name_may_fill_its_field() {
    let name = "a_name_of_exactly_thirty_two_byt";
    assert_eq!(names(&open(patched(&dmf15(3), 48, name)))[0], name);
}

#[test]
fn bad_files_are_refused_with_their_place() {
    let cases = [
        (dmf15(3)[..200].to_vec(), "cut-short", 28),
        (patched(&dmf15(3), 28, [255; 4]), "cut-short", 28),
        (patched(&dmf15(3), 48 + 34, [2, 0]), "parent-cycle", 48 + 34),
        (patched(&dmf15(3), 4, [2, 0, 0, 0]), "unsupported", 4),
        (b".DelekDefleMask.".to_vec(), "unknown-format", 0),
        (b"{\"format\": \"DASH\", \"skeleton\": [1,;}".to_vec(), "malformed", 34),
    ];
    for (bytes, code, offset) in cases {
        let error = refusal("a.dmf", bytes);
        assert_eq!(
            (error.finding().code(), error.finding().offset()),
            (code, Some(offset)),
            "{error}"
        );
    }
}

#[test]
fn keys_a_little_off_unit_length_blend_evenly() {
    let mut json = dmf15_json(3);
    json["animations"][0]["tracks"][0]["rot"] = json!(STILL.map(|value| value * 0.986));
    json["animations"][0]["tracks"][1]["rot"] = json!(TURNED.map(|value| value * 1.014));
    assert_is_the_chain(&open(text(&json)));
}

#[test]
fn messages_give_what_the_file_says() {
    let document = open(patched(&dmf15(3), 48 + 112 + 34, (-2i16).to_le_bytes()));
    assert!(document.findings().any(|finding| finding.message().contains("parent -2,")));
    assert!(refusal("a.dmf", "{}").to_string().contains("format"));
}

/// The material of each face that is read from `file`.
fn face_materials(file: Vec<u8>) -> Vec<serde_json::Value> {
    let folder = Folder::with(&[("a", file)]);
    assert_eq!(folder.run(&["convert", "a", "-o", "out", "--format", "dmf-1.5-json"]).ok().err, "");
    let json: serde_json::Value = serde_json::from_slice(&folder.read("out")).unwrap();
    column(&json["faces"], "material").into_iter().cloned().collect()
}

#[test]
fn faces_of_92_or_96_bytes_are_told_apart_and_hidden_ones_are_left_out() {
    for (padding, visible, wanted) in [(0, 1, &[0, 1][..]), (4, 1, &[0, 1]), (0, 0, &[1])] {
        let material = |out: Bytes, (name, visible)| {
            out.name32(name).raw([0; 16]).u32s(&[visible]).raw([0; 92])
        };
        let materials = [("a", visible), ("b", 1)].into_iter().fold(bytes(""), material).0;
        let vertex = |out: Bytes, point: [f32; 3]| {
            out.u32s(&[0]).f32s(&point).u32s(&[0; 4]).f32s(&[1., 0., 0., 0.])
        };
        let vertices =
            [[0., 0., 0.], [1., 0., 0.], [0., 1., 0.]].into_iter().fold(bytes(""), vertex).0;
        let corners = (0..3).fold(bytes(""), |out, vertex| out.u32s(&[vertex]).raw([0; 24])).0;
        let faces = (0..2)
            .fold(bytes(""), |out, face| {
                out.u32s(&[face, face]).raw(&corners).raw(vec![0; padding])
            })
            .0;
        let mut file = dmf20(3);
        for (row, count, section) in [(36, 2, materials), (52, 3, vertices), (68, 2, faces)] {
            file = [patched(&file, row, bytes("").u32s(&[count, file.len()]).0), section].concat();
        }
        assert_eq!(face_materials(file), wanted);
    }
}

#[test]
fn a_rev_1_face_block_may_count_corners_or_triangles() {
    let file = rev1_with_square();
    let count_at = file.windows(4).position(|tag| tag == b"FACE").unwrap() + 12;
    assert_eq!([6, 2].map(|count| face_materials(patched(&file, count_at, [count])).len()), [2, 2]);
}

#[test]
fn a_null_number_is_a_nan_that_javascript_wrote() {
    let mut json = dmf20_json(3);
    json["bone"][1]["position"]["x"] = json!(null);
    assert_eq!(codes(&open(text(&json))), ["not-finite"]);
}

#[test]
fn material_settings_that_an_export_loses_are_named() {
    let folder = Folder::with(&[("a", Gltf::chain(3).with_square().binary())]);
    folder.run(&["convert", "a", "-o", "b", "--format", "dmf-2.0-json"]).ok();
    folder.write(
        "c",
        edited(&folder.read("b"), r#""lambert""#, r#""phong", "blending": "additive""#),
    );
    assert_eq!(folder.run(&["convert", "b", "-o", "b.glb"]).ok().err, "");
    let notes = folder.run(&["convert", "c", "-o", "c.glb"]).ok().err;
    assert!(notes.contains("blending mode, specular colour"), "{notes}");
}
