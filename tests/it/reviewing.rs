//! `diff --clip` and the `foot-slide` note, on a figure whose two frames are written out here.

use serde_json::{Value, json};

use crate::support::{Folder, column};

/// The frames of `walker.bvh` are the hips' place, the two shoulders and the two hip joints.
fn take(rows: &[&str]) -> Vec<u8> {
    let (hierarchy, _) = include_str!("walker.bvh").split_once("MOTION").unwrap();
    format!("{hierarchy}MOTION\nFrames: {}\nFrame Time: 1\n{}\n", rows.len(), rows.join("\n"))
        .into()
}

const STANDING: &str = "0 95 0 0 0 0 0";
const KICKING: &str = "0 95 0 0 0 -60 0";

/// It goes 30 sideways from 1 s to 2 s, without moving a leg.
pub fn gliding() -> Vec<u8> {
    take(&[STANDING, STANDING, "30 95 0 0 0 0 0"])
}

fn takes() -> Folder {
    Folder::with(&[
        ("stand.bvh", take(&[STANDING; 3])),
        ("kick.bvh", take(&[STANDING, KICKING, STANDING])),
        ("late.bvh", take(&[STANDING, STANDING, KICKING, STANDING])),
        ("glide.bvh", gliding()),
    ])
}

fn diff(folder: &Folder, arguments: &[&str]) -> Value {
    folder.run(&[&["diff", "--json", "--clip", "0"], arguments].concat()).json()
}

#[test]
fn diff_lists_the_turned_bone_and_then_those_that_it_carries() {
    let report = diff(&takes(), &["stand.bvh", "kick.bvh"]);
    assert_eq!((&report["same"], &report["moved"]), (&json!(false), &json!([])));
    assert_eq!(column(&report["motion"], "name"), ["LeftHip", "LeftAnkle", "LeftKnee"]);
    // A turn of 60° moves each joint by its distance from the hip.
    for (field, wanted) in
        [("degrees", [60.0, 0.0, 0.0]), ("distance", [0.0, 90.0, 45.0]), ("time", [1.0; 3])]
    {
        for (value, wanted) in column(&report["motion"], field).into_iter().zip(wanted) {
            assert!((value.as_f64().unwrap() - wanted).abs() < 1e-3, "{field}: {value}");
        }
    }
}

#[test]
fn an_export_moves_as_its_source_in_other_axes_and_units() {
    let folder = takes();
    for written in ["kick.glb", "kick.dmf"] {
        folder.run(&["convert", "kick.bvh", "--up", "z", "--unit", "cm", "-o", written]).ok();
        let report = diff(&folder, &["kick.bvh", written, "--up", "z", "--unit", "cm"]);
        assert_eq!(report["motion"], json!([]), "{written}");
        let report = diff(&folder, &["stand.bvh", written, "--up", "z", "--unit", "cm"]);
        assert_eq!(report["motion"][0]["name"], "LeftHip");
    }
}

#[test]
fn an_offset_and_a_matched_root_take_out_what_is_no_fault() {
    let folder = takes();
    folder.run(&["diff", "kick.bvh", "late.bvh", "--clip", "kick", "--offset", "-1"]).ok();
    assert_eq!(diff(&folder, &["stand.bvh", "glide.bvh"])["same"], false);
    assert_eq!(diff(&folder, &["stand.bvh", "glide.bvh", "--match-root"])["same"], true);
}

#[test]
fn a_clip_that_is_cut_short_differs() {
    let folder = takes();
    folder.write("short.bvh", take(&[STANDING; 2]));
    let report = diff(&folder, &["stand.bvh", "short.bvh"]);
    assert_eq!((&report["same"], &report["motion"]), (&json!(false), &json!([])));
    assert_eq!(column(&report["clips"], "duration"), [2.0, 1.0]);
}

#[test]
fn clips_that_cannot_be_compared_are_refused() {
    let folder = takes();
    let run = |more: &[&str]| folder.run(&[&["diff", "stand.bvh"], more].concat());
    run(&["kick.bvh", "--clip", "0", "--other-clip", "jump"])
        .fails_with(1, "there is no clip \"jump\"");
    run(&["kick.bvh", "--clip", "0", "--offset", "9"]).fails_with(1, "share no time");
    run(&["kick.bvh", "--other-clip", "0"]).fails_with(2, "--clip");
    folder.write("stick.bvh", "HIERARCHY\nROOT a\n{\nOFFSET 0 0 0\nCHANNELS 1 Xrotation\n}\nMOTION\nFrames: 1\nFrame Time: 1\n5\n");
    run(&["stick.bvh", "--clip", "0"]).fails_with(1, "cannot be compared");
}

#[test]
fn a_figure_that_glides_gets_a_note_for_each_foot() {
    let folder = takes();
    let report = folder
        .run(&["check", "glide.bvh", "stand.bvh", "--unit", "cm", "--strict", "--json"])
        .ok()
        .json();
    let findings = &report["files"][0]["findings"];
    assert_eq!(column(findings, "code"), ["foot-slide"; 2]);
    assert_eq!(column(findings, "bone"), ["LeftAnkle", "RightAnkle"]);
    let message = findings[0]["message"].as_str().unwrap();
    assert!(
        message.contains("slides 30") && message.contains(" cm along the floor from 1.0"),
        "{message}"
    );
    assert_eq!(report["files"][1]["findings"], json!([]));
}
