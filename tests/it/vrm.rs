//! VRM's humanoid map, and VRM animations on avatars.

use bonescope::Document;
use serde_json::{Value, json};

use crate::fixtures::*;
use crate::support::*;

const ANIMATION: &str = "VRMC_vrm_animation";

/// The chain, whose first bone turns, as a file with that extension and humanoid map.
fn with_map(extension: &str, map: Value) -> Gltf {
    Gltf::chain(4).with(|json| json["extensions"][extension]["humanoid"]["humanBones"] = map)
}

fn messages(document: &Document) -> String {
    document.findings().map(|finding| finding.message()).collect()
}

#[test]
fn a_thumb_has_the_same_joints_under_the_names_of_the_betas() {
    let thumb = |first: &str, second: &str| json!({"hips": {"node": 0}, first: {"node": 1}, second: {"node": 2}});
    let avatar = with_map("VRMC_vrm", thumb("leftThumbMetacarpal", "leftThumbProximal"))
        .with(|json| json["animations"] = json!([]));
    let motion = with_map(ANIMATION, thumb("leftThumbProximal", "leftThumbIntermediate"))
        .with(|json| json["animations"][0]["channels"][0]["target"]["node"] = 1.into())
        // Other names and lengths leave only the map to go by.
        .with(|json| json["nodes"][1] = json!({"translation": [2, 0, 0], "children": [2]}));

    let document = try_open(&[("a.vrm", avatar.binary()), ("b.vrma", motion.binary())]).unwrap();
    assert_at(&document, "b3", Some(1.0), [1.0, 3.0, 0.0]);
    let messages = messages(&document);
    assert!(messages.contains("the motion's humanoid map lacks \"spine\""), "{messages}");
}

#[test]
fn an_entry_that_is_unknown_or_there_twice_gets_a_warning() {
    let entry = |bone: &str, node: usize| json!({"bone": bone, "node": node});
    for (extension, map, words) in [
        ("VRMC_vrm", json!({"Hips": {"node": 0}}), "no part \"Hips\""),
        ("VRMC_vrm", json!({"hips": {"node": 0}, "spine": {"node": 0}}), "twice"),
        ("VRM", json!([entry("tail", 0)]), "no part \"tail\""),
        ("VRM", json!([entry("hips", 0), entry("hips", 1)]), "twice"),
    ] {
        let document = open(with_map(extension, map).binary());
        assert_eq!(codes(&document), ["value-ignored"]);
        assert!(messages(&document).contains(words), "{}", messages(&document));
    }
}

#[test]
fn constraints_and_the_face_of_an_animation_are_noted_as_not_played() {
    let constrained = with_map("VRMC_vrm", json!({}))
        .with(|json| json["extensionsUsed"] = json!(["VRMC_vrm", "VRMC_node_constraint"]));
    let glancing = with_map(ANIMATION, json!({}))
        .with(|json| json["extensions"][ANIMATION]["lookAt"] = json!({"node": 0}));
    for gltf in [constrained, glancing] {
        assert_eq!(codes(&open(gltf.binary())), ["not-shown"]);
    }
}
