//! Connections that give a model no parent, two parents, or itself as an ancestor.

use crate::fbx::scene::*;
use crate::support::*;

/// Where each of the scene's encodings names `id` for the last time.
fn encodings_with_last_mention(fbx: &Fbx, id: Id) -> [(Vec<u8>, Option<usize>); 3] {
    fbx.encodings().map(|file| {
        let is_text = file.starts_with(b";");
        let stored = if is_text { id.to_string().into_bytes() } else { id.to_le_bytes().to_vec() };
        let offset = memchr::memmem::rfind(&file, &stored);
        (file, offset)
    })
}

fn placed_codes(file: &[u8]) -> Vec<(&'static str, Option<usize>)> {
    open(file).findings().map(|finding| (finding.code(), finding.offset())).collect()
}

#[test]
fn a_cycle_is_refused_at_the_parent_field_of_its_first_model() {
    let mut fbx = Fbx::default();
    let [a, b] = ["a", "b"].map(|name| fbx.add("Model", name, "LimbNode", &[]));
    fbx.connect(b, a);
    fbx.connect(a, b);
    for (file, offset) in encodings_with_last_mention(&fbx, b) {
        let error = refusal("a.fbx", file);
        assert_eq!((error.finding().code(), error.finding().offset()), ("parent-cycle", offset));
        assert!(error.finding().message().ends_with(r#""a" under "b" under "a""#), "{error}");
    }
}

#[test]
fn version_6_connects_models_by_name() {
    let text = r#"; FBX 6.1.0 project file
Objects: {
    Model: "Model::a", "Limb" { }
    Model: "Model::b", "Limb" { }
}
Connections: {
    Connect: "OO", "Model::b", "Model::a"
    Connect: "OO", "Model::a", "Model::Scene"
}
"#;
    let offset = text.find("\"Model::Scene");
    assert_eq!(placed_codes(text.as_bytes()), []);
    assert_eq!(placed_codes(text.replace("Scene", "c").as_bytes()), [("parent-missing", offset)]);
    assert_eq!(refusal("a.fbx", text.replace("Scene", "b")).finding().offset(), offset);
}

#[test]
fn a_parent_that_does_not_exist_is_reported_at_its_field() {
    let mut fbx = Arm::at_rest().fbx;
    fbx.joint("lost", 77_777, &[]);
    for (file, offset) in encodings_with_last_mention(&fbx, 77_777) {
        assert_eq!(placed_codes(&file), [("parent-missing", offset)]);
    }
}

#[test]
fn a_second_parent_is_reported_at_its_field() {
    let Arm { mut fbx, shoulder, hand, .. } = Arm::at_rest();
    fbx.connect(hand, shoulder);
    for (file, offset) in encodings_with_last_mention(&fbx, shoulder) {
        assert_eq!(placed_codes(&file), [("value-ignored", offset)]);
    }
}

#[test]
fn a_model_that_cannot_be_read_hides_no_missing_parent() {
    let text = r#"; FBX 7.4.0 project file
Objects: {
    Model: 1, "Model::a", "LimbNode" { }
    Model: 7, "odd" { }
    Model: 2, "Model::b", "LimbNode" { }
}
Connections: {
    C: "OO", 1, 0
    C: "OO", 2, 8
}
"#;
    let wanted = [("value-ignored", text.find("Model: 7")), ("parent-missing", text.find('8'))];
    assert_eq!(placed_codes(text.as_bytes()), wanted);

    let without_id = text.replace(r#"7, "odd""#, r#""Model::odd", "LimbNode""#);
    assert_eq!(placed_codes(without_id.as_bytes()), [("parent-missing", None)]);
}
