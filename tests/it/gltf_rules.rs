//! Files that break a rule of the glTF specification are repaired, and never in silence.

use serde_json::{Value, json};

use crate::fixtures::*;
use crate::gltf_meshes::{Exported, findings};
use crate::support::*;

fn square() -> Gltf {
    Gltf::chain(3).with_square()
}

/// A step of 1 along X, stored row by row where glTF wants columns.
const TRANSPOSED: [f32; 16] = [1., 0., 0., 1., 0., 1., 0., 0., 0., 0., 1., 0., 0., 0., 0., 1.];

#[test]
fn a_transposed_matrix_is_reported() {
    let node = Gltf::chain(3).with(|json| json["nodes"][2] = json!({"matrix": TRANSPOSED}));
    assert_eq!(codes(&open(node.binary())), ["matrix-not-affine"]);

    let mut skin = square();
    skin.json["skins"][0]["inverseBindMatrices"] = skin.floats(&TRANSPOSED.repeat(3), 16).into();
    assert_eq!(findings(&skin.binary())[0], "matrix-not-affine");
}

#[test]
fn a_matrix_overrules_the_parts_beside_it_and_says_so_if_they_differ() {
    for (x, wanted) in [(1.0, &[][..]), (5.0, &["value-ignored"])] {
        let matrix = json!([1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, x, 0, 0, 1]);
        let document = open(Gltf::chain(3).with(|json| json["nodes"][2]["matrix"] = matrix).text());
        assert_eq!(codes(&document), wanted);
        assert_at(&document, "b2", None, [1.0 + x, 1.0, 0.0]);
    }
}

#[test]
fn each_value_that_cannot_be_used_gets_a_warning() {
    fn attributes(json: &mut Value) -> &mut Value {
        &mut json["meshes"][0]["primitives"][0]["attributes"]
    }
    let faults: [fn(&mut Value); 6] = [
        |json| json["asset"]["minVersion"] = "2.1".into(),
        |json| json["materials"][0]["alphaMode"] = "blend".into(),
        |json| {
            json["samplers"] = json!([{"wrapS": 1001}]);
            json["textures"][0]["sampler"] = 0.into();
        },
        |json| attributes(json)["WEIGHTS_0"] = Value::Null,
        // These are the rotation keys' view, and the indices.
        |json| json["bufferViews"][1]["byteStride"] = 4.into(),
        |json| json["accessors"][6]["count"] = 5.into(),
    ];
    for (nth, fault) in faults.into_iter().enumerate() {
        assert_eq!(findings(&square().with(fault).binary()), json!(["value-ignored"]), "{nth}");
    }

    let fifth_set = square().with(|json| attributes(json)["WEIGHTS_4"] = 5.into());
    assert_eq!(findings(&fifth_set.binary()), json!(["influences-dropped"]));
}

#[test]
fn a_cutoff_above_one_still_hides_its_material() {
    let hidden = json!({"alphaMode": "MASK", "alphaCutoff": 1.5});
    let glb = square().with(|json| json["materials"][0] = hidden).binary();
    assert_eq!(Exported::of(&glb).json["materials"][0]["alphaCutoff"], 1.5);

    let folder = Folder::with(&[("a.glb", glb)]);
    folder.run(&["convert", "a.glb", "-o", "a.dmf"]);
    assert_eq!(Exported::of(&folder.read("a.dmf")).json["materials"][0]["alphaCutoff"], 1.5);
}

#[test]
fn different_faults_that_share_a_code_are_each_named() {
    let file = square().with(|json| {
        json["asset"]["minVersion"] = "2.1".into();
        json["materials"][0]["alphaMode"] = "SHINY".into();
    });
    let report =
        Folder::with(&[("a.glb", file.binary())]).run(&["check", "a.glb", "--json"]).json();
    let findings = &report["files"][0]["findings"];

    assert_eq!(column(findings, "code"), ["value-ignored", "value-ignored"]);
    assert!(findings.to_string().contains("2.1"), "{findings}");
    assert!(findings.to_string().contains("OPAQUE, MASK or BLEND"), "{findings}");
}
