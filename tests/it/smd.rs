//! Valve SMD.

use std::f32::consts::FRAC_PI_2;
use std::fmt::Write;

use bonescope::Severity;

use crate::fixtures::*;
use crate::reader_checks::*;
use crate::robustness::assert_survives_damage;
use crate::support::*;

/// Lines 1 to 7.
const NODES: &str = "version 1\nnodes\n0 \"b0\" -1\n1 \"b1\" 0\n2 \"b2\" 1\nend\nskeleton\n";
/// Lines 8 to 11.
const REST: &str = "time 0\n0 0 1 0 0 0 0\n1 1 0 0 0 0 0\n2 1 0 0 0 0 0\n";
/// Lines 13 to 18.
const TRIANGLES: &str = "triangles\nskin\n\
    0 0 0 0 0 0 1 0 0\n\
    0 1 0 0 0 0 1 1 0.25 2 1 0.75 2 0.25\n\
    1 0 1 0 0 0 1 0 1 1 2 0.6\n\
    end\n";

fn reference() -> String {
    format!("{NODES}{REST}end\n{TRIANGLES}")
}

/// The chain's clip in `steps` frames after the first. Thirty make it a second long.
fn animation(steps: usize) -> String {
    let mut text = format!("{NODES}{REST}");
    for frame in 1..=steps {
        let angle = FRAC_PI_2 * frame as f32 / steps as f32;
        writeln!(text, "time {frame}\n0 0 1 0 0 0 {angle}\n1 1 0 0 0 0 0\n2 1 0 0 0 0 0").unwrap();
    }
    text + "end\n"
}

fn folder_with(file: impl Into<Vec<u8>>) -> Folder {
    Folder::with(&[("a.smd", file.into())])
}

fn changed(text: &str, from: &str, to: &str) -> Vec<u8> {
    edited(text.as_bytes(), from, to)
}

#[test]
fn an_animation_opens_alone_and_a_reference_has_no_clip() {
    let document = open(animation(30));
    assert_is_the_chain(&document);
    assert_eq!((document.format(), codes(&document)), ("SMD 1", vec![]));
    assert!(open(reference()).clips().is_empty());
    assert_eq!(placed_findings(&folder_with(reference()), "a.smd"), [""; 0]);
}

#[test]
fn angles_act_about_x_then_y_then_z() {
    let turned = format!("0 0 1 0 {FRAC_PI_2} {FRAC_PI_2} {FRAC_PI_2}\n1 1 2 3");
    // X takes (1, 2, 3) to (1, -3, 2), Y takes that to (2, -3, -1), and Z to (3, 2, -1).
    let document = open(changed(&reference(), "0 0 1 0 0 0 0\n1 1 0 0", &turned));
    assert_at(&document, "b1", None, [3.0, 3.0, -1.0]);
}

#[test]
fn ids_may_have_gaps_and_a_bone_without_a_pose_is_at_the_identity() {
    let document = open(
        "// Created by Crowbar\nVERSION 1\nNodes\n7 \"left arm.001\" 2 // a remark\n2 bare -1\n\
         4 \"#2\" -1\nEnd\nSkeleton\nTime 0\n7 -0.000000 2 0 0 0 0\n4 5 0 0 0 0 0\nEnd",
    );
    assert_eq!((names(&document), codes(&document)), (vec!["bare", "left arm.001", "#2"], vec![]));
    assert_at(&document, "left arm.001", None, [0.0, 2.0, 0.0]);
    assert_at(&document, "#2", Some(0.0), [5.0, 0.0, 0.0]);
}

#[test]
fn a_bone_left_out_of_a_frame_keeps_its_pose() {
    let document = open(format!("{NODES}{REST}time 1\ntime 2\ntime 3\n0 6 1 0 0 0 0\ntime 4\nend"));
    for (frame, x) in [(1.0, 0.0), (2.0, 0.0), (2.5, 3.0), (4.0, 6.0)] {
        assert_at(&document, "b0", Some(frame / 30.0), [x, 1.0, 0.0]);
    }
    assert_eq!(document.clips()[0].duration_secs(), 4.0 / 30.0);
}

#[test]
fn an_animation_joins_a_reference_by_name_in_any_case() {
    let clip = "version 1\nnodes\n0 \"gun\" -1\n1 \"B1\" 2\n2 \"b0\" -1\nend\nskeleton\ntime 0\n\
                0 0 0 0 0 0 0\n1 0 0 3 0 0 0\n2 0 1 0 0 0 0\nend\n";
    let document = try_open(&[("a", reference().into()), ("b", clip.into())]).unwrap();
    assert_at(&document, "b2", Some(0.0), [1.0, 1.0, 3.0]);
    let findings: Vec<_> = document.findings().map(|one| (one.code(), one.severity())).collect();
    assert_eq!(findings, [("track-without-bone", Severity::Note)]);
}

#[test]
fn a_cycle_is_refused_at_its_parent_field() {
    let error = refusal("a.smd", changed(&reference(), "-1", "2"));
    assert_eq!(error.finding().offset(), reference().find("-1"), "{error}");
}

#[test]
fn encoding_line_ends_and_spacing_change_nothing() {
    for document in opened_in_every_form(&[animation(30).replace("b1", "épée")]) {
        assert_is_the_chain(&document);
        assert_eq!(names(&document)[1], "épée");
        assert!(document.findings().all(|finding| finding.severity() == Severity::Note));
    }
}

#[test]
fn the_first_bone_of_a_corner_takes_the_weight_that_is_left() {
    let skin = Skin::of(&folder_with(reference()), "a.smd");
    assert_eq!(skin.weights(), ["b0 100", "b1 75, b2 25", "b2 60, b1 40"]);
    let positions: Vec<_> = skin.corners().iter().map(|corner| corner.position).collect();
    assert_eq!(positions, [[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]]);
}

#[test]
fn triangles_share_the_corners_that_they_repeat() {
    let second = "skin\n1 0 1 0 0 0 1 0 1 1 2 0.6\n2 5 5 0 0 0 1 0 0\n0 0 0 0 0 0 1 0 0\n";
    let folder = folder_with(changed(&reference(), "0.6\n", &format!("0.6\n{second}")));
    assert_eq!(Skin::of(&folder, "a.smd").weights()[3..], ["b2 60, b1 40", "b2 100", "b0 100"]);
    assert_eq!(dumped_field(folder.read("a.smd"), "triangles[1].corners[0].weight")["value"], 0.6);
}

#[test]
fn a_material_finds_its_image_and_v_runs_upwards() {
    for (material, image) in [
        ("skin", "skin.png"),
        ("Skin.BMP", "skin.png"),
        ("#1.bmp", "#1.png"),
        ("end 2", "end 2.png"),
    ] {
        let folder = folder_with(changed(&reference(), "skin", material));
        folder.write(image, red_over_blue());
        let skin = Skin::of(&folder, "a.smd");
        assert_eq!(skin.json["materials"][0]["name"], material);
        assert_eq!(skin.corners()[1].uv, Some([1.0, 0.75]), "{material}");
    }
    let missing = folder_with(changed(&reference(), "skin", "skin.bmp"));
    assert_eq!(placed_findings(&missing, "a.smd"), ["note texture-skipped at 14"]);
}

#[test]
fn a_material_may_have_no_name() {
    let skin = Skin::of(&folder_with(changed(&reference(), "skin", "")), "a.smd");
    assert_eq!(skin.corners().len(), 3);
}

#[test]
fn faults_in_the_mesh_are_found_at_their_lines() {
    for (from, to, wanted) in [
        ("2 0.6", "9 0.6", "warning index-out-of-range at 17"),
        ("1 0.75", "1 1.75", "warning weight-sum at 16"),
        ("1 0.75", "1 -0.75", "warning weight-sum at 16"),
        ("0 1 0 0 0 0 1 1", "0 nan 0 0 0 0 1 1", "warning not-finite at 16"),
        ("1 2 0.6", "2 2 0.6", "warning mesh-skipped at 17"),
        ("0.6\nend\n", "0.6", "warning row-cut-off at 17"),
        ("0.6\nend\n", "0.6\nend\nmore", "warning trailing-bytes at 19"),
    ] {
        let folder = folder_with(changed(&reference(), from, to));
        assert_eq!(placed_findings(&folder, "a.smd"), [wanted], "{to}");
    }
}

#[test]
fn a_bad_row_of_a_later_frame_costs_only_itself() {
    for (row, wanted) in [
        ("1 1 0 0 0 0", "warning row-cut-off at 13"),
        ("1 1 0 0 0 0 0 0", "warning row-cut-off at 13"),
        ("1 1 x 0 0 0 0", "warning row-cut-off at 13"),
        ("9 1 0 0 0 0 0", "warning index-out-of-range at 13"),
        ("0 9 9 9 0 0 0", "warning track-repeated at 14"),
    ] {
        let folder = folder_with(format!("{NODES}{REST}time 1\n{row}\n0 0 1 4 0 0 0\nend"));
        assert_eq!(placed_findings(&folder, "a.smd"), [wanted], "{row}");
        assert_at(&folder.open("a.smd"), "b2", Some(1.0), [2.0, 1.0, 4.0]);
    }
}

#[test]
fn a_broken_tree_or_rest_pose_is_refused_at_its_line() {
    for (from, to, code, line) in [
        ("version 1", "version 9", "unsupported", 1),
        ("1 \"b1\" 0", "0 \"b1\" 0", "malformed", 4),
        ("1 \"b1\" 0", "1 \"b1\"", "malformed", 4),
        ("\"b0\" -1", "\"b0\" 2", "parent-cycle", 3),
        ("1 1 0 0 0 0 0", "1 1 0 0 0 0", "malformed", 10),
    ] {
        let error = refusal("a.smd", changed(&reference(), from, to));
        assert_eq!((error.finding().code(), error.finding().line()), (code, Some(line)), "{error}");
    }
}

#[test]
fn a_flex_file_gives_its_bones_and_no_clip() {
    let document = open(format!("{NODES}{REST}time 1\nend\nvertexanimation\ntime 0\nend\n"));
    assert_eq!((names(&document).len(), document.clips().len(), codes(&document)), (3, 0, vec![]));
}

#[test]
fn fields_are_mapped() {
    let text = reference();
    assert_eq!(dumped_field(&text, "nodes[1].name")["offset"], text.find("\"b1\"").unwrap());
    let weight = dumped_field(&text, "triangles[0].corners[2].weight");
    assert_eq!(weight["offset"], text.find("0.6").unwrap());
}

#[test]
fn limits() {
    let nodes: String = (0..100_001).map(|id| format!("{id} b -1\n")).collect();
    let error = refusal("a.smd", format!("version 1\nnodes\n{nodes}"));
    assert!(error.to_string().contains("100,000 bones"), "{error}");
    let error = refusal("a.smd", changed(&reference(), "b1", &"n".repeat(1025)));
    assert!(error.to_string().contains("1,024 bytes"), "{error}");
}

#[test]
fn damage_never_panics() {
    assert_survives_damage(&[("a.smd", (animation(2) + TRIANGLES).into())]);
}
