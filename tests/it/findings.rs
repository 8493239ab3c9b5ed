//! Every code has a file that raises it, made from a clean one that raises nothing.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::archives::packing::pk2;
use crate::fixtures::*;
use crate::support::*;

/// The findings of `check` for the first file.
fn check(files: &[(&str, Vec<u8>)]) -> Value {
    Folder::with(files).run(&["check", files[0].0, "--json"]).json()["files"][0]["findings"].take()
}

/// Each vertex has a twelfth of its weight in each of twelve slots.
fn twelve_influences() -> Vec<u8> {
    let mut gltf = Gltf::chain(3).with_square();
    let weights = gltf.floats(&[1.0 / 12.0; 16], 4);
    let attributes = &mut gltf.json["meshes"][0]["primitives"][0]["attributes"];
    for set in 0..3 {
        attributes[format!("JOINTS_{set}")] = attributes["JOINTS_0"].clone();
        attributes[format!("WEIGHTS_{set}")] = weights.into();
    }
    gltf.binary()
}

#[test]
fn all_sets_of_weights_count_towards_their_sum() {
    assert_eq!(column(&check(&[("a", twelve_influences())]), "code"), ["influences-dropped"]);
}

fn cases() -> Vec<(&'static str, Files)> {
    let one = |bytes: Vec<u8>| vec![("a", bytes)];
    let dmf = |pointer: &str, value: Value| {
        let mut json = dmf15_json(3);
        *json.pointer_mut(pointer).unwrap() = value;
        one(text(&json))
    };
    let gltf =
        |change: &dyn Fn(&mut Value)| one(Gltf::chain(3).with_square().with(change).binary());
    let square = Gltf::chain(3).with_square();
    let in_view = |view: usize, patch: &[u8]| {
        one(Gltf {
            buffer: patched(
                &square.buffer,
                square.json["bufferViews"][view]["byteOffset"].as_u64().unwrap() as usize,
                patch,
            ),
            ..square.clone()
        }
        .binary())
    };
    let (key, half_turn) = (48 + 3 * 112 + 48, [0.0, 0.0, 1.0, 0.0]);
    let frames: Vec<f32> = (0..5).map(|frame| frame as f32 / 30.0).collect();
    let stale = bsk_of(&[
        bsk_bone("a", "", [0.0; 3], [0.0; 3], &["b"]),
        bsk_bone("b", "a", [1.0; 3], [0.0; 3], &[]),
    ]);
    vec![
        ("passphrase-needed", one(pk2(&[("b", bsk(3))], Some("secret")))),
        ("unknown-format", one(b"hello".to_vec())),
        ("unsupported", one(edited(&bsk(3), "0101", "0999"))),
        ("cut-short", one(bsk(3)[..99].to_vec())),
        ("malformed", one(edited(&skel(3), "offset", "upset"))),
        ("over-limit", gltf(&|json| json["accessors"][0]["count"] = 50_000_001.into())),
        ("parent-cycle", dmf("/skeleton/0/parent_id", json!(2))),
        ("nothing-to-show", dmf("/skeleton", json!([]))),
        ("no-skeleton", one(anim(3))),
        (
            "several-skeletons",
            vec![("a", anim(3)), ("b", skel(3)), ("c", edited(&skel(3), "b1", "x"))],
        ),
        ("name-empty", dmf("/skeleton/1/name", json!(""))),
        ("name-repeated", dmf("/skeleton/1/name", json!("b0"))),
        ("id-out-of-sequence", dmf("/skeleton/1/id", json!(7))),
        (
            "child-before-parent",
            one(patched(&patched(&dmf15(3), 48 + 112 + 34, [2]), 48 + 224 + 34, [0])),
        ),
        ("parent-missing", dmf("/skeleton/1/parent_id", json!(9))),
        ("matrix-not-affine", dmf("/skeleton/1/matrix/3", json!(5))),
        ("bone-count", one(edited(&skel(3), "3", "2"))),
        ("child-list", one(edited(&bsk(3), "b1", "bX"))),
        ("trailing-bytes", one(bytes(bsk(3)).raw("more").0)),
        ("key-without-channel", one(patched(&dmf15(3), key + 2, [0]))),
        ("track-without-bone", dmf("/animations/0/tracks/0/bone_id", json!(9))),
        (
            "track-repeated",
            one(Gltf::chain(3).keyed(0, "rotation", "LINEAR", &[0.0], &STILL).text()),
        ),
        ("keys-past-duration", dmf("/animations/0/duration", json!(0.5))),
        (
            "keys-out-of-order",
            one(Gltf::chain(3).keyed(1, "scale", "LINEAR", &[1.0, 0.0], &[1.0; 6]).text()),
        ),
        ("keys-at-same-time", dmf("/animations/0/tracks/1/time", json!(0))),
        ("not-finite", one(edited(&skel(3), "1 0 0", "1.#QNAN0 0 0"))),
        ("quaternion-length", dmf("/animations/0/tracks/0/rot/3", json!(2))),
        ("frame-count", one(edited(&bvh(3), "Frames: 2", "Frames: 5"))),
        ("frame-time", one(edited(&bvh(3), "1.0", "0"))),
        ("row-cut-off", one(bytes(bvh(3)).raw("1 2").0)),
        ("numbers-joined", one(edited(&bvh(3), "90 0", "90-0"))),
        (
            "body-collapsed",
            one(edited(
                &edited(
                    &edited(&bvh(2), "CHANNELS 0", "CHANNELS 1 Xposition"),
                    "\n0 0 0",
                    "\n0 0 0 0",
                ),
                "90 0",
                "90 0 0",
            )),
        ),
        ("companion-missing", vec![("a", bsr("b", &["c"], &[])), ("b", bsk(3))]),
        ("mesh-skipped", gltf(&|json| json["accessors"][2]["count"] = 400.into())),
        ("texture-skipped", in_view(8, b"junk")),
        ("weight-sum", in_view(5, &0.5f32.to_le_bytes())),
        ("index-out-of-range", in_view(4, &[9])),
        ("index-out-of-range", in_view(6, &[9])),
        ("index-out-of-range", gltf(&|json| json["accessors"][7]["count"] = 2.into())),
        ("scale-zero", gltf(&|json| json["nodes"][1]["scale"] = json!([1, 0, 1]))),
        (
            "one-frame-pop",
            one(Gltf::chain(3)
                .keyed(
                    1,
                    "rotation",
                    "LINEAR",
                    &frames,
                    &[STILL, STILL, half_turn, STILL, STILL].concat(),
                )
                .text()),
        ),
        ("loop-open", vec![("a", patched(&ban(&["b0"]), 36, [1])), ("b", bsk(3))]),
        ("foot-slide", one(crate::reviewing::gliding())),
        ("scale-negative", dmf("/skeleton/1/matrix/0", json!(-1))),
        ("shear", dmf("/skeleton/1/matrix/4", json!(0.5))),
        ("stored-world-differs", one(stale.clone())),
        ("stored-inverse-differs", one(stale)),
        ("skeleton-chosen", vec![("a", anim(3)), ("b", skel(3))]),
        (
            "channel-ignored",
            one(Gltf::chain(3).keyed(1, "weights", "LINEAR", &[0.0], &[0.0; 3]).text()),
        ),
        ("extension-ignored", gltf(&|json| json["extensionsRequired"] = json!(["ACME_keys"]))),
        ("influences-dropped", one(twelve_influences())),
        ("legacy-encoding", one(patched(&skel(3), 16, [0xE9]))),
        ("channel-skipped", one(Gltf::chain(3).keyed(1, "scale", "LINEAR", &[0.0], &[]).text())),
        ("value-ignored", gltf(&|json| json["nodes"][1]["scale"] = "large".into())),
        ("loose-syntax", one(edited(&bvh(3), "1.0", "1,0"))),
        ("unknown-value", one(patched(&bsk(3), 16, [7]))),
        ("unknown-value", one(patched(&bsk(3), bsk(3).len() - 4, [1]))),
        ("not-shown", gltf(&|json| json["meshes"][0]["primitives"][0]["mode"] = 0.into())),
    ]
}

#[test]
fn each_code_is_raised_and_documented() {
    // This one takes two files named together, which `check` does not do.
    let mut raised =
        BTreeSet::from([try_open(&[("a", skel(3)), ("b", anim(2))]).unwrap_err().finding().code()]);
    raised.insert(bonescope::Document::open(["no such file"]).unwrap_err().finding().code());
    raised.extend(crate::md5::codes_of_other_parents());
    raised.extend(crate::retargeting::raised_codes());
    for (code, files) in cases() {
        let findings = check(&files);
        assert!(column(&findings, "code").contains(&&json!(code)), "{code}: {findings}");
        raised.insert(code);
    }
    let first_cells = include_str!("../../docs/findings.md")
        .lines()
        .filter_map(|line| line.strip_prefix("| `")?.split('`').next());
    let declared = include_str!("../../src/rig/code.rs")
        .lines()
        .filter(|line| line.ends_with(','))
        .filter_map(|line| line.split('"').nth(1))
        .filter(|code| !["note", "warning", "error"].contains(code));
    assert_eq!(raised, first_cells.collect());
    assert_eq!(raised, declared.collect());
}

#[test]
fn the_clean_files_raise_nothing() {
    let closed_loop = patched(&patched(&ban(&["b0"]), 36, [1]), 66 + 28, bytes("").f32s(&STILL).0);
    let more = [
        vec![("a", Gltf::chain(3).with_square().binary())],
        vec![("a", bsr("b", &["c"], &[])), ("b", bsk(3)), ("c", closed_loop)],
    ];
    for files in every_format(3).into_iter().chain(more) {
        let report = Folder::with(&files).run(&["check", ".", "--json", "--strict"]).ok().json();
        assert_eq!(report["files"].as_array().unwrap().len(), files.len());
        for findings in column(&report["files"], "findings") {
            assert!(
                column(findings, "code").iter().all(|&code| code == "skeleton-chosen"),
                "{findings}"
            );
        }
    }
    Folder::with(&[]).run(&["check", &sample(""), "--strict"]).ok();
}

#[test]
fn a_finding_names_its_bone_its_byte_and_the_size_of_the_error() {
    let first = bsk_bone("a", "", [0.0; 3], [0.0; 3], &["b"]);
    let findings = check(&[(
        "a",
        bsk_of(&[first.clone(), bsk_bone("b", "a", [3.0, 4.0, 0.0], [0.0; 3], &[])]),
    )]);
    let to_origin = 16 + first.len() + 1 + 5 + 5 + 28;
    assert_eq!(
        ["severity", "bone", "offset", "line"].map(|member| &findings[0][member]),
        [&json!("note"), &json!("b"), &json!(to_origin), &Value::Null]
    );
    assert!(findings[0]["message"].as_str().unwrap().contains("5 units"));
    // A finding about a key points at that key, and not at the first of its track.
    let second_key = 48 + 3 * 112 + 48 + 48;
    assert_eq!(
        check(&[("a", patched(&dmf15(3), second_key + 4, 3f32.to_le_bytes()))])[0]["offset"],
        second_key
    );
}

#[test]
fn repeats_are_grouped() {
    let mut json = dmf15_json(500);
    json["skeleton"]
        .as_array_mut()
        .unwrap()
        .iter_mut()
        .for_each(|bone| bone["name"] = "same".into());
    let findings = check(&[("a", text(&json))]);
    assert_eq!(findings.as_array().unwrap().len(), 1);
    assert!(findings[0]["message"].as_str().unwrap().ends_with("and 498 more like it"));
}

#[test]
fn a_clip_without_its_skeleton_still_has_its_keys_checked() {
    assert_eq!(
        column(&check(&[("a", patched(&ban(&["b0"]), 36, [1]))]), "code"),
        ["loop-open", "no-skeleton"]
    );
}
