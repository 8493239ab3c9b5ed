//! Clips on other rigs, through the library and the command line.

use bonescope::glam::Vec3;
use bonescope::{Document, Pose};

use crate::fixtures::Gltf;
use crate::support::*;

/// In centimetres. At 1 s its left arm points up and its left leg forwards, and it has gone one leg's
/// length forwards.
const WALKER: &str = include_str!("walker.bvh");

/// The walker in a hundredth of its size, with other names and longer shins, at rest on the floor.
fn character() -> Vec<u8> {
    let hierarchy = WALKER
        .split("MOTION")
        .next()
        .unwrap()
        .replace("Ankle { OFFSET 0 -45", "Foot { OFFSET 0 -55");
    let hierarchy =
        hierarchy.replacen("OFFSET 0 0 0", "OFFSET 0 105 0", 1).replace("Elbow", "ForeArm");
    let mut text = String::new();
    let mut numbers_left = 0;
    for word in hierarchy.split_whitespace() {
        if numbers_left > 0 {
            text += &format!("{} ", word.parse::<f32>().unwrap() / 100.0);
            numbers_left -= 1;
        } else {
            text += &format!("{word} ");
            numbers_left = if word == "OFFSET" { 3 } else { 0 };
        }
    }
    (text + "\nMOTION\nFrames: 0\nFrame Time: 1\n").into_bytes()
}

fn pair() -> Folder {
    Folder::with(&[("character.bvh", character()), ("walk.bvh", WALKER.into())])
}

fn posed(folder: &Folder, arguments: &[&str], bone: &str) -> Vec3 {
    let pose = folder.run(&[&["pose", "--json", "--time", "1"], arguments].concat()).ok().json();
    let bone =
        pose["bones"].as_array().unwrap().iter().find(|found| found["name"] == bone).unwrap();
    Vec3::from_array([12, 13, 14].map(|at| bone["world"][at].as_f64().unwrap() as f32))
}

#[track_caller]
fn assert_near(found: Vec3, wanted: [f32; 3]) {
    assert!(found.distance(wanted.into()) < 1e-3, "{found} is not {wanted:?}");
}

const BOTH: [&str; 4] = ["character.bvh", "walk.bvh", "--clip", "walk"];

#[test]
fn a_motion_points_the_limbs_and_leaves_the_lengths() {
    let folder = pair();
    assert_near(posed(&folder, &BOTH, "LeftWrist"), [0.18, 1.05 + 0.5 + 0.55, 1.0]);
    assert_near(posed(&folder, &BOTH, "LeftFoot"), [0.1, 1.05, 2.0]);
    assert_near(posed(&folder, &BOTH, "RightFoot"), [-0.1, 0.05, 1.0]);

    let run = folder.run(&["info", "character.bvh", "walk.bvh"]).ok();
    assert!(
        run.err.contains("retargeted to character.bvh: 15 of its 15 bones matched"),
        "{}",
        run.err
    );
}

#[test]
fn a_capture_that_rests_at_the_origin_keeps_its_height_on_a_rig_of_its_shape() {
    let standing = WALKER.replacen("OFFSET 0 0 0", "OFFSET 0 95 0", 1);
    let folder = Folder::with(&[("standing.bvh", standing.into()), ("walk.bvh", WALKER.into())]);
    folder.run(&["convert", "standing.bvh", "--up", "y", "--unit", "cm", "-o", "metres.glb"]).ok();
    assert_near(
        posed(&folder, &["metres.glb", "walk.bvh", "--clip", "walk"], "hips"),
        [0.0, 0.95, 0.9],
    );
}

#[test]
fn as_stored_copies_the_keys() {
    let hips = posed(&pair(), &[&BOTH[..], &["--as-stored"]].concat(), "hips");
    assert_near(hips, [0.0, 95.0, 90.0]);
}

#[test]
fn a_bone_map_overrules_and_says_what_it_cannot_follow() {
    let folder = pair();
    folder.write("map.json", r#"{"LeftShoulder": null, "Tail": "head", "head": "Skull"}"#);
    let arguments = [&BOTH[..], &["--bone-map", "map.json"]].concat();
    assert_near(posed(&folder, &arguments, "LeftForeArm"), [0.48, 1.55, 1.0]);
    let run = folder.run(&[&["pose"], &arguments[..]].concat()).ok();
    assert!(run.err.contains("\"Skull\", which the character lacks"), "{}", run.err);

    folder.write("map.json", r#"{"Tail": "head"}"#);
    assert!(
        folder.run(&[&["pose"], &arguments[..]].concat()).ok().err.contains("which no motion has")
    );
    folder.write("map.json", "[1]");
    folder
        .run(&[&["pose"], &arguments[..]].concat())
        .fails_with(1, "map.json: a bone map is a JSON object");
}

#[test]
fn an_export_holds_the_retargeted_clip_in_the_stated_unit() {
    let folder = pair();
    folder
        .run(&[
            "convert",
            "character.bvh",
            "walk.bvh",
            "--up",
            "y",
            "--unit",
            "0.5",
            "-o",
            "out.glb",
        ])
        .ok();
    assert_near(posed(&folder, &["out.glb", "--clip", "walk"], "LeftFoot"), [0.05, 0.525, 1.0]);
}

#[test]
fn the_up_axis_may_be_negative() {
    let folder = pair();
    folder.run(&["convert", "walk.bvh", "--up", "-y", "--unit", "cm", "-o", "out.glb"]).ok();
    assert_near(posed(&folder, &["out.glb", "--clip", "walk"], "hips"), [0.0, -0.95, 0.9]);
    folder
        .run(&["convert", "walk.bvh", "--unit", "0", "-o", "other.glb"])
        .fails_with(2, "a positive number");
}

fn positions(document: &Document, clip: usize) -> Vec<Vec3> {
    let mut pose = Pose::new(document.skeleton());
    pose.sample(document.skeleton(), &document.clips()[clip], 0.37);
    pose.world_from_bone().iter().map(|matrix| matrix.translation.into()).collect()
}

#[test]
fn a_clip_of_the_same_rig_is_copied_exactly() {
    let both =
        try_open(&[("a.bvh", WALKER.into()), ("b.bvh", WALKER.replace("Left", "rig:Left").into())])
            .unwrap();
    assert_eq!(positions(&both, 0), positions(&both, 1));
    assert_eq!(codes(&both), [] as [&str; 0]);
}

#[test]
fn a_motion_that_rests_in_its_pose_brings_its_unkeyed_bones_along() {
    let nodes = |turn: [f32; 4]| {
        serde_json::json!([
            {"name": "a", "children": [1]},
            {"name": "b", "translation": [0, 1, 0], "rotation": turn, "children": [2]},
            {"name": "c", "translation": [0, 1, 0]},
        ])
    };
    let file = |turn| {
        Gltf::of_nodes(nodes(turn)).keyed(0, "translation", "LINEAR", &[0.0], &[0.0; 3]).binary()
    };
    let both =
        try_open(&[("rig", file([0., 0., 0., 1.])), ("motion", file([0., 0., 1., 0.]))]).unwrap();
    assert_near(positions(&both, 1)[2], [0.0, 0.0, 0.0]);
    assert_near(positions(&both, 0)[2], [0.0, 2.0, 0.0]);
}

#[test]
fn a_games_clip_plays_rightly_on_the_export_of_its_skeleton() {
    let folder = Folder::with(&[]);
    folder.run(&["convert", &sample("scorpion.bsr"), "-o", "scorpion.glb"]).ok();
    let export = folder.open("scorpion.glb");
    let walk =
        export.clips().iter().position(|clip| clip.name().to_lowercase().contains("walk")).unwrap();

    // Beside its skeleton, and then with nothing to go by but its keys.
    let lone = folder.write("lone.ban", std::fs::read(sample("scorpion_walk.ban")).unwrap());
    for clip in [sample("scorpion_walk.ban").into(), lone] {
        let both = Document::open([folder.path("scorpion.glb"), clip]).unwrap();
        for (found, wanted) in
            positions(&both, export.clips().len()).into_iter().zip(positions(&export, walk))
        {
            assert_near(found, wanted.into());
        }
    }
}

#[test]
fn rigs_that_cannot_be_matched_say_why() {
    let run = pair().run(&["info", &sample("scorpion.bsr"), "walk.bvh"]);
    run.fails_with(1, "the motion is a humanoid's, but the character");
}

#[test]
fn a_file_whose_left_and_right_are_swapped_gets_a_warning() {
    let swapped = WALKER.replace("Left", "\0").replace("Right", "Left").replace('\0', "Right");
    let folder = pair();
    folder.write("swapped.bvh", swapped);
    let warnings = |files: [&str; 2]| folder.run(&["pose", files[0], files[1]]).ok().err;
    let mannequin = &sample("mannequin.dmf");

    for (files, whose) in
        [([mannequin, "swapped.bvh"], "motion's"), (["swapped.bvh", mannequin], "character's")]
    {
        let wanted = format!("the {whose} bones that are named left are on its right");
        assert!(warnings(files).contains(&wanted), "{}", warnings(files));
    }
    assert!(!warnings([mannequin, "walk.bvh"]).contains("named left"));
}

/// The codes that only a clip on another rig can raise.
pub fn raised_codes() -> Vec<&'static str> {
    let chain = |second: &str| {
        let text = "HIERARCHY ROOT a { OFFSET 0 0 0 CHANNELS 1 Xrotation JOINT b { OFFSET 0 1 0 JOINT c { OFFSET SECOND } } } \
                    \nMOTION\nFrames: 1\nFrame Time: 1\n5\n";
        text.replace("SECOND", second).into_bytes()
    };
    let mut raised =
        codes(&try_open(&[("a.bvh", chain("0 1 0")), ("b.bvh", chain("0 -1 0"))]).unwrap());
    assert_eq!(raised, ["retargeted", "retarget-unsure"]);

    let folder = pair();
    folder.write("map.json", r#"{"Tail": null}"#);
    let report = folder.run(&["check", "walk.bvh", "--json", "--bone-map", "map.json"]).json();
    assert_eq!(report["files"][0]["findings"][0]["code"], "bone-map");
    raised.push("bone-map");
    raised
}
