//! The record tree in `dump`, text as people save it, damage and limits.

mod parents;
mod settings;

use super::meshes::{add_square, character};
use super::records::{Value, binary_file, numbers, record, text_file};
use super::scene::*;
use crate::gltf_meshes::Exported;
use crate::robustness::assert_survives_damage;
use crate::support::*;

fn offset_of(file: &[u8], wanted: &str) -> usize {
    memchr::memmem::find(file, wanted.as_bytes()).unwrap()
}

fn findings_of(file: Vec<u8>) -> serde_json::Value {
    let report = Folder::with(&[("a.fbx", file)]).run(&["check", "a.fbx", "--json"]).json();
    report["files"][0]["findings"].clone()
}

#[test]
fn dump_shows_the_record_tree() {
    for file in Arm::bending().fbx.encodings() {
        let dump = Folder::with(&[("a", file)]).run(&["dump", "a", "--json"]).ok().json();
        let fields = dump["fields"].as_array().unwrap();
        let value_at = |path: &str| {
            let field = fields.iter().find(|field| field["path"] == path);
            &field.unwrap_or_else(|| panic!("no {path}"))["value"]
        };
        assert_eq!(value_at("FBXHeaderExtension.FBXVersion.values[0]"), 7400);
        assert_eq!(value_at("Objects.Model[1].values[2]"), "LimbNode");
        assert_eq!(value_at("Objects.Model[2].Properties70.P[0].values[5]").as_f64(), Some(1.0));
        assert!(fields.iter().all(|field| field["path"] != "(unread)"));
    }
}

#[test]
fn text_may_be_saved_in_any_way() {
    let clean = String::from_utf8(edited(&Arm::bending().fbx.text(), "hand", "épée")).unwrap();
    let wide = |text: String| text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let files: [Vec<u8>; 7] = [
        clean.replace('\n', "\r\n").into(),
        clean.replace('\n', "\r").into(),
        format!("\u{FEFF}\n\n{}\u{1A}", clean.replace('\n', " \t\n\n")).into(),
        clean.split_once('\n').unwrap().1.into(),
        clean.replace("Properties70:  {", "Properties70:  { ; a } or a \" in a comment").into(),
        clean.chars().map(|c| c as u8).collect(),
        wide(format!("\u{FEFF}{clean}")),
    ];
    for file in files {
        let document = open(file);
        assert_at(&document, "épée", Some(1.0), [-1., 2., 0.]);
        assert!(codes(&document).iter().all(|&code| code == "legacy-encoding"));
    }
}

#[test]
fn a_finding_about_a_bone_is_at_its_model() {
    let mut arm = Arm::at_rest();
    arm.fbx.joint("flat", arm.hand, &[vector("Lcl Scaling", [1., 0., 1.])]);
    let file = arm.fbx.text();
    let findings = findings_of(file.clone());
    assert_eq!(column(&findings, "code"), ["scale-zero"]);
    assert_eq!(findings[0]["offset"], offset_of(&file, "Model: 1006"));
}

#[test]
fn a_cut_file_is_refused_with_the_record_that_it_ends_in() {
    for file in Arm::bending().fbx.encodings() {
        let cut = offset_of(&file, "elbow") + 2;
        let error = refusal("a.fbx", &file[..cut]);
        assert_eq!(error.finding().code(), "cut-short");
        assert!(error.finding().message().contains("Objects.Model[1]"), "{error}");
        assert!((cut - 16..=cut).contains(&error.finding().offset().unwrap()), "{error}");
    }
}

#[test]
fn no_cut_passes_in_silence_if_it_changes_the_pose() {
    for file in Arm::bending().fbx.encodings() {
        for len in 0..file.len() {
            let Ok(document) = try_open(&[("a.fbx", file[..len].to_vec())]) else { continue };
            if document.findings().all(|finding| finding.severity() == bonescope::Severity::Note) {
                assert_at(&document, "hand", Some(1.0), [-1., 2., 0.]);
            }
        }
    }
}

#[test]
fn a_value_of_an_unknown_type_is_refused_at_its_byte() {
    let file = Arm::bending().fbx.binary();
    let type_at = offset_of(&file, "elbow") - 5;
    let error = refusal("a.fbx", patched(&file, type_at, "?"));
    assert_eq!((error.finding().code(), error.finding().offset()), ("malformed", Some(type_at)));
}

#[test]
fn a_broken_curve_costs_only_itself() {
    let Arm { mut fbx, shoulder, .. } = Arm::at_rest();
    let layer = fbx.take("slide", 0.0, 1.0).layer;
    fbx.animate(layer, shoulder, "Lcl Rotation|Z", Blend::Linear, &[[0., 0.], [1., 90.]]);
    fbx.animate(layer, shoulder, "Lcl Translation|X", Blend::Linear, &[[0., 0.], [1., 7.]]);

    let one_value_short = edited(&fbx.text(), "*2 {\na: 0,90", "*1 {\na: 0");
    let zlib_at = offset_of(&fbx.binary(), "KeyValueFloat") + "KeyValueFloatd".len() + 12;
    for file in [one_value_short, patched(&fbx.binary(), zlib_at, [0xFF; 4])] {
        assert_at(&open(&file), "hand", Some(1.0), [7., 2., 0.]);
        let findings = findings_of(file.clone());
        assert_eq!(column(&findings, "code"), ["channel-skipped"]);
        let before_times =
            offset_of(&file, "KeyTime") - findings[0]["offset"].as_u64().unwrap() as usize;
        assert!(before_times < 80, "{findings}");
    }
}

#[test]
fn a_broken_mesh_costs_only_itself() {
    let mut fbx = character();
    add_square(&mut fbx, TOP, &[at([0., 0., 9.])]);
    let file = edited(&fbx.text(), "*12 {\na: 0,", "*11 {\na: ");
    let findings = findings_of(file.clone());
    assert_eq!(column(&findings, "code"), ["mesh-skipped"]);
    assert_eq!(findings[0]["offset"], offset_of(&file, "Geometry:"));
    assert_eq!(Exported::of(&file).attribute("POSITION")[..3], [0., 0., 9.]);
}

#[test]
fn many_broken_curves_cost_the_keys_but_not_the_skeleton() {
    let Arm { mut fbx, .. } = Arm::bending();
    for _ in 0..40 {
        fbx.add("AnimationCurve", "", "", &[numbers("KeyValueFloat", [0.0])]);
    }
    let document = open(fbx.text());
    assert_at(&document, "hand", None, [0., 3., 0.]);
    assert_eq!(codes(&document), ["channel-skipped"]);
}

#[test]
fn a_deep_chain_opens() {
    let mut fbx = Fbx::default();
    let mut parent = TOP;
    for nth in 1..=5000 {
        parent = fbx.joint(&nth.to_string(), parent, &[at([0., 1., 0.])]);
    }
    assert_at(&open(fbx.binary()), "5000", None, [0., 5000., 0.]);
}

#[test]
fn records_that_nest_too_deeply_are_refused() {
    let mut nested = record("Leaf", [Value::Integer(1)]);
    for _ in 0..40 {
        nested = record("Objects", []).with([nested]);
    }
    let records = [nested];
    for file in [text_file(&records), binary_file(&records, 7400)] {
        assert_eq!(refusal("a.fbx", file).finding().code(), "over-limit");
    }
}

#[test]
fn an_array_that_would_expand_to_gigabytes_is_refused() {
    let mut arm = Arm::at_rest();
    arm.fbx.add("AnimationCurve", "", "", &[numbers("KeyValueFloat", [0.0; 4])]);
    let file = arm.fbx.binary();
    let count_at = offset_of(&file, "KeyValueFloat") + "KeyValueFloatd".len();
    let error = refusal("a.fbx", patched(&file, count_at, 500_000_000_u32.to_le_bytes()));
    assert_eq!(error.finding().code(), "over-limit");
    assert!(error.finding().offset().is_some_and(|offset| offset < count_at), "{error}");
}

#[test]
fn damaged_binary_files_never_panic() {
    assert_survives_damage(&[("a.fbx", character().binary())]);
}

#[test]
fn damaged_text_never_panics() {
    assert_survives_damage(&[("a.fbx", character().text())]);
}

#[test]
fn names_in_a_legacy_code_page_are_decoded() {
    let korean = |text| encoding_rs::EUC_KR.encode(text).0.into_owned();
    let mut file = Arm::bending().fbx.binary();
    for (old, new) in [("shoulder", "왼쪽어깨"), ("hand", "손목"), ("bend", "걷기")] {
        file = patched(&file, offset_of(&file, old), korean(new));
    }
    let document = open(file);
    assert_eq!(names(&document), ["왼쪽어깨", "elbow", "손목"]);
    assert_eq!(document.clips()[0].name(), "걷기");
}

#[test]
fn a_brace_too_many_is_named_as_the_cause_of_what_is_lost() {
    let file = Arm::bending().fbx.text();
    let before_connections = edited(&file, "Connections", "}\nConnections");
    let findings = findings_of(before_connections);
    assert_eq!(column(&findings, "code"), ["trailing-bytes"]);
    assert_eq!(findings[0]["offset"], offset_of(&file, "Connections"));

    let error = refusal("a.fbx", edited(&file, "Objects", "}\nObjects"));
    assert_eq!(error.finding().offset(), Some(offset_of(&file, "Objects")), "{error}");
}
