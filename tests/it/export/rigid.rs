//! What BVH and the games' formats share: bones without scale, and one clip.

use bonescope::Document;
use bonescope::glam::Vec3;
use serde_json::json;

use crate::fixtures::*;
use crate::support::*;

pub const WALKER: &str = include_str!("../walker.bvh");

pub fn position(document: &Document, bone: &str, time_secs: Option<f32>) -> Vec3 {
    world(document, bone, time_secs).translation.into()
}

/// Writes the file `a` as each of `outputs`, and opens those as one document. It gives the warnings too.
pub fn written(folder: &Folder, outputs: &[&str], flags: &[&str]) -> (Document, String) {
    let mut warnings = String::new();
    for output in outputs {
        warnings +=
            &folder.run(&[&["convert", "a", "--force", "-o", output], flags].concat()).ok().err;
    }
    (Document::open(outputs.iter().map(|name| folder.path(name))).unwrap(), warnings)
}

#[test]
fn two_negative_scales_are_kept_as_a_half_turn() {
    let rig = Gltf::chain(3).with(|json| json["nodes"][1]["scale"] = json!([-1, -1, 1]));
    let folder = Folder::with(&[("a", rig.binary())]);
    for output in ["o.bvh", "o.bsk", "o.skel"] {
        assert_at(&written(&folder, &[output], &["--raw"]).0, "b2", None, [0.0, 1.0, 0.0]);
    }
}

#[test]
fn a_bvh_file_has_the_usual_layout() {
    let folder = Folder::with(&[("a", skel(2)), ("b", anim(2))]);
    folder.run(&["convert", "a", "b", "-o", "o.bvh", "--raw", "--range", "0.9666667:1"]).ok();
    let wanted = "HIERARCHY ROOT b0 { OFFSET 0 1 0 \
        CHANNELS 6 Xposition Yposition Zposition Zrotation Xrotation Yrotation \
        JOINT b1 { OFFSET 1 0 0 CHANNELS 3 Zrotation Xrotation Yrotation End Site { OFFSET 0 0 0 } } } \
        MOTION Frames: 2 Frame Time: 0.03333333 0 1 0 87 0 0 0 0 0 0 1 0 90 0 0 0 0 0";
    let text = String::from_utf8(folder.read("o.bvh")).unwrap();
    assert_eq!(Vec::from_iter(text.split_whitespace()).join(" "), wanted);
}

#[test]
fn a_bvh_file_keeps_its_channel_order_and_its_angles_do_not_jump() {
    let rows: String = (0..9).map(|frame| format!("{} 10 20\n", frame * 50)).collect();
    let text = format!(
        "HIERARCHY ROOT b {{ OFFSET 0 0 0 CHANNELS 3 Yrotation Zrotation Xrotation }}\n\
         MOTION\nFrames: 9\nFrame Time: 0.0083333\n{rows}"
    );
    let folder = Folder::with(&[("a", text.into_bytes())]);
    assert_eq!(written(&folder, &["o.bvh"], &[]).1, "");
    let text = String::from_utf8(folder.read("o.bvh")).unwrap();
    assert!(text.contains("Yrotation Zrotation Xrotation") && text.contains("Time: 0.0083333\n"));
    assert_eq!(text.lines().last(), Some("0 0 0 400 10 20"));
}

#[test]
fn names_are_fitted_to_each_format() {
    let rig = Gltf::chain(5).with(|json| {
        for (node, name) in ["L Arm", "L_Arm", "L_Arm", "팔{😀", "[root]"].into_iter().enumerate()
        {
            json["nodes"][node]["name"] = name.into();
        }
    });
    let folder = Folder::with(&[("a", rig.text())]);
    for (outputs, wanted) in [
        (&["o.bvh"][..], ["L_Arm_2", "L_Arm", "L_Arm_3", "팔_😀", "[root]"]),
        (&["o.bsk", "o.ban"], ["L Arm", "L_Arm", "L_Arm_2", "팔{_", "[root]_2"]),
        (&["o.skel", "o.anim"], ["L_Arm", "L_Arm", "L_Arm", "팔_😀", "[root]"]),
    ] {
        let (copy, warnings) = written(&folder, outputs, &[]);
        assert_eq!(names(&copy), wanted);
        assert!(warnings.contains("names that the format cannot hold"), "{warnings}");
    }
}

#[test]
fn a_stated_unit_is_applied_and_a_missing_one_is_told() {
    let folder = Folder::with(&[("a", WALKER.into())]);
    for output in ["o.glb", "o.bvh"] {
        let (kept, warnings) = written(&folder, &[output], &[]);
        assert!(warnings.contains("seem to be in centimetres"), "{warnings}");
        assert_at(&kept, "hips", Some(1.0), [0.0, 95.0, 90.0]);

        let (in_metres, warnings) = written(&folder, &[output], &["--unit", "cm"]);
        assert!(!warnings.contains("unit"), "{warnings}");
        assert_at(&in_metres, "hips", Some(1.0), [0.0, 0.95, 0.9]);
    }

    // Midtown Madness has metres, and its figures look along -Z.
    let (pedestrian, warnings) = written(&folder, &["o.skel", "o.anim"], &[]);
    assert!(warnings.contains("taken to be in centimetres"), "{warnings}");
    assert_at(&pedestrian, "hips", Some(1.0), [0.0, 0.95, -0.9]);
    assert_at(&pedestrian, "LeftAnkle", Some(1.0), [-0.1, 0.95, -1.8]);
}

#[test]
fn a_stated_up_axis_is_turned_upright() {
    let folder = Folder::with(&[("a", bvh(2))]);
    let (copy, _) = written(&folder, &["o.bvh"], &["--up", "x"]);
    assert_at(&copy, "b1", None, [-1.0, 1.0, 0.0]);
    assert_at(&copy, "b1", Some(1.0), [-2.0, 0.0, 0.0]);
}

#[test]
fn a_format_for_one_clip_names_the_one_that_it_takes() {
    let rig = Gltf::chain(2).with(|json| {
        let mut second = json["animations"][0].clone();
        (json["animations"][0]["name"], second["name"]) = (json!("first"), json!("second"));
        json["animations"].as_array_mut().unwrap().push(second);
    });
    let folder = Folder::with(&[("a", rig.text()), ("still", bsk(2))]);
    let (copy, warnings) = written(&folder, &["o.bsk", "o.ban"], &[]);
    assert!(warnings.contains("of the 2 clips only \"first\""), "{warnings}");
    assert_eq!(copy.clips()[0].name(), "first");

    let (copy, warnings) = written(&folder, &["o.bsk", "o.ban"], &["--clip", "second"]);
    assert!(!warnings.contains("of the 2 clips"), "{warnings}");
    assert_eq!(copy.clips()[0].name(), "second");
    folder.run(&["convert", "still", "-o", "none.ban"]).fails_with(1, "there is none");
}
