//! JSON and other text as people and scripts write it. One bad value costs only itself.

use bonescope::Document;
use serde_json::{Value, json};

use crate::fixtures::*;
use crate::robustness::assert_survives_damage;
use crate::support::*;

fn json_files() -> [Vec<u8>; 3] {
    [text(&dmf15_json(3)), text(&dmf20_json(3)), Gltf::chain(3).text()]
}

fn replaced(file: &[u8], from: &str, to: &str) -> String {
    let file = str::from_utf8(file).unwrap();
    assert!(file.contains(from), "no {from:?}");
    file.replace(from, to)
}

/// Asserts that the finding with that code is about the bytes that start with `wanted`.
#[track_caller]
fn assert_points_at(document: &Document, code: &str, file: impl AsRef<[u8]>, wanted: &str) {
    let finding = document.findings().find(|finding| finding.code() == code);
    let offset = finding.unwrap_or_else(|| panic!("{:?}", codes(document))).offset().unwrap();
    let found = String::from_utf8_lossy(&file.as_ref()[offset..]);
    assert!(found.starts_with(wanted), "{code} points at {found:.30}");
}

#[test]
fn comments_and_trailing_commas_are_read_with_a_note() {
    for file in json_files() {
        let commented = format!("// café {{\n{}", replaced(&file, "\":", "\": /* \", */ "));
        let trailing = replaced(&file, "}]", "},\n]");
        for (loose, place) in [(commented, "// café"), (trailing, ",\n]")] {
            let document = open(&loose);
            assert_is_the_chain(&document);
            assert_eq!(codes(&document), ["loose-syntax"]);
            assert_points_at(&document, "loose-syntax", &loose, place);
        }
    }
}

#[test]
fn what_only_looks_loose_inside_a_string_is_kept() {
    let name = r#"http://a /* NaN */ \",]"#;
    for file in json_files() {
        let loose = replaced(&file, "b1", name) + " // The end";
        assert_eq!(names(&open(loose))[1], name.replace('\\', ""));
    }
}

#[test]
fn a_comma_with_no_value_before_it_is_still_an_error_at_its_byte() {
    let file = "// é\n[{\"name\": \"a\", \"parentIndex\": null},,]";
    let error = refusal("a.json", file);
    assert_eq!((error.finding().code(), error.finding().line()), ("malformed", Some(2)));
    assert!(file[error.finding().offset().unwrap()..].ends_with(']'));
    assert!(error.finding().offset() >= file.find(",,"));
}

#[test]
fn a_number_that_is_not_finite_costs_only_its_value() {
    for word in ["NaN", "Infinity", "-Infinity", "null", "\"NaN\"", "1e999"] {
        let mut dmf = dmf20_json(3);
        dmf["bone"][1]["rotation"] = json!({"x": "?", "w": 1});
        let gltf = Gltf::chain(3).with(|json| json["nodes"][1]["scale"] = json!([1, "?", 1]));
        for file in [text(&dmf), gltf.text()] {
            let file = replaced(&file, "\"?\"", word);
            let document = open(&file);
            assert_is_the_chain(&document);
            assert_points_at(&document, "not-finite", &file, word);
        }
    }
}

#[test]
fn a_number_in_quotes_is_that_number() {
    let quoted = replaced(&text(&dmf20_json(3)), "{\"x\":1}", "{\"x\":\"1.0\"}");
    assert_is_the_chain(&open(quoted));
}

#[test]
fn nan_in_bounds_that_nothing_needs_is_no_warning() {
    let gltf = Gltf::chain(3).with(|json| json["accessors"][0]["min"] = json!(["?"]));
    let document = open(replaced(&gltf.text(), "\"?\"", "NaN"));
    assert_is_the_chain(&document);
    assert_eq!(codes(&document), ["loose-syntax"]);
}

/// Each lower-case `e` in a key is written as an escape.
fn with_escaped_keys(json: &Value) -> String {
    match json {
        Value::Object(members) => {
            let member = |(key, value): (&String, _)| {
                format!("\"{}\":{}", key.replace('e', "\\u0065"), with_escaped_keys(value))
            };
            format!("{{{}}}", members.iter().map(member).collect::<Vec<_>>().join(","))
        }
        Value::Array(items) => {
            format!("[{}]", items.iter().map(with_escaped_keys).collect::<Vec<_>>().join(","))
        }
        other => other.to_string(),
    }
}

#[test]
fn a_key_with_escapes_is_the_same_key() {
    for file in json_files() {
        let document = open(with_escaped_keys(&serde_json::from_slice(&file).unwrap()));
        assert_is_the_chain(&document);
        assert!(codes(&document).is_empty() && names(&document) == ["b0", "b1", "b2"]);
    }
    let position = edited(&text(&dmf20_json(1)["bone"]), "position", "posit\\u0069on");
    assert_at(&open(position), "b0", None, [0.0, 1.0, 0.0]);
}

#[test]
fn one_bone_by_itself_opens_and_other_json_does_not() {
    for bone in [&dmf15_json(1)["skeleton"][0], &dmf20_json(1)["bone"][0]] {
        let document = open(text(bone));
        assert_at(&document, "b0", None, [0.0, 1.0, 0.0]);
        assert!(codes(&document).is_empty());
    }
    let job = json!({"name": "build", "strategy": {"matrix": {"os": ["linux"]}}});
    assert_eq!(refusal("job", text(&job)).finding().code(), "unknown-format");
}

#[test]
fn a_bad_dmf_key_costs_only_itself() {
    let mut dmf = dmf15_json(3);
    let keys = dmf["animations"][0]["tracks"].as_array_mut().unwrap();
    keys.extend([json!({"bone_id": 0, "time": "soon", "rot": STILL}), Value::Null]);
    let document = open(text(&dmf));
    assert_is_the_chain(&document);
    assert_points_at(&document, "value-ignored", text(&dmf), "\"soon\"");
}

#[test]
fn an_unquoted_name_runs_to_its_brace() {
    let spaced = edited(&skel(3), "b1", "Bip01 L  Thigh");
    assert_eq!(names(&open(&spaced)), ["b0", "Bip01 L  Thigh", "b2"]);

    let mesh = edited(&angel_mesh("flat"), "mtl green", "mtl Light green.001");
    let folder = Folder::with(&[("a.skel", spaced), ("a.mod", mesh)]);
    folder.run(&["convert", "a.skel", "a.mod", "-o", "out.gltf"]).ok();
    let exported: Value = serde_json::from_slice(&folder.read("out.gltf")).unwrap();
    assert_eq!(column(&exported["materials"], "name"), ["A:RED", "Light green.001"]);
}

#[test]
fn decimal_commas_are_read_where_they_can_be_nothing_else() {
    let commas = replaced(&bvh(3), "1.0", "1,0").replace("1 0 0", "1,000 0,0 -0,0E-01");
    let commas = commas.replace("90 0 0", "90,00 0,00 0,00");
    let document = open(&commas);
    assert_is_the_chain(&document);
    assert_eq!(codes(&document), ["loose-syntax"]);
    assert_at(&open(edited(&skel(3), "0 1 0", "0 2,5 0")), "b0", None, [0.0, 2.5, 0.0]);

    // The first could be 1250, and the second is a list.
    for offset in ["0 1,250 0", "0,1,0"] {
        assert_eq!(refusal("a", edited(&skel(3), "0 1 0", offset)).finding().code(), "malformed");
    }
}

#[test]
fn a_word_in_a_bvh_row_costs_only_its_key() {
    let file = edited(
        &bvh(3),
        "Frames: 2\nFrame Time: 1.0\n0 0 0",
        "Frames: 3\nFrame Time: 0.5\n0 0 0\nNone 0 0",
    );
    let document = open(&file);
    assert_is_the_chain(&document);
    assert_points_at(&document, "value-ignored", &file, "None");
}

#[test]
fn state_tables_have_four_distances_or_two_or_none() {
    for distances in ["", "0,0.25,", "0,0.25,0,0,"] {
        let table =
            format!("STAND,walk,1,1,{distances}STAND,,\nWALK,walk,1,31,{distances}WALK,STAND,\n");
        let folder = Folder::with(&[
            ("man.csv", table.into()),
            ("man.skel", skel(3)),
            ("walk.anim", anim(3)),
        ]);
        let document = folder.open("man.csv");
        let clips: Vec<&str> = document.clips().iter().map(|clip| clip.name()).collect();
        assert_eq!((clips, codes(&document)), (vec!["STAND", "WALK"], vec![]));
    }
    let prices = "apple,red,1,2,Spain\npear,green,3,4,Italy\n";
    assert_eq!(refusal("prices", prices).finding().code(), "unknown-format");
}

#[test]
fn no_text_format_claims_a_binary_file_for_the_text_inside_it() {
    let table = b"STAND,walk,1,1,0,0,0,0,STAND\n".to_vec();
    for inside in [table, skel(3), bvh(3), angel_mesh("flat")] {
        let bundle = bytes("BUNDLE").u32s(&[1, 16]).raw("\n").raw(inside).0;
        assert_eq!(refusal("bundle", bundle).finding().code(), "unknown-format");
    }
}

#[test]
fn loose_text_survives_damage() {
    let loose = replaced(&text(&dmf20_json(2)), "}]", "}, /* é */ ] // NaN\n");
    assert_survives_damage(&[("a.json", loose.replace(":0.0", ":NaN").into())]);
    assert_survives_damage(&[("a.bvh", replaced(&bvh(2), "0 ", "0,0 ").into())]);
}
