//! Acclaim skeletons and motion.

use std::f32::consts::FRAC_PI_2;

use bonescope::glam::Vec3;
use bonescope::{Document, Severity};

use crate::fixtures::*;
use crate::reader_checks::*;
use crate::robustness::assert_survives_damage;
use crate::support::*;

/// The chain, on a root that is where `b0` starts.
const SKELETON: &str = "\
# A remark
:version 1.10
:name Chain
:units
  mass 1.0
  length 0.45
  angle deg
:documentation
  Free text, with begin and end in it
:root
  order TX TY TZ RX RY RZ
  axis XYZ
  position 0 1 0
  orientation 0 0 0
:bonedata
  begin
    id 1
    name b0
    direction 1 7.6e-016 0
    length 1
    axis 0 0 0 XYZ
    dof rx rz
    limits (-10.0 10.0)
           (-inf inf)
  end
  begin
    name b1
    direction 1 0 0
    length 1
    axis 0 90 0 XYZ
    dof rx
  end
  begin
    name b2
    direction 0 0 1
    length 2
    axis 0 0 0 XYZ
  end
:hierarchy
  begin
    root b0
    b0 b1
    b1 b2
  end
";
/// Lines 1 to 3.
const HEADER: &str = "#!OML:ASF chain.asf\n:FULLY-SPECIFIED\n:DEGREES\n";

/// The chain's clip in `steps` frames after the first. 120 make it a second long.
fn motion(steps: usize) -> String {
    let frame = |nth: usize| {
        let degrees = 90.0 * nth as f32 / steps as f32;
        format!("{}\nroot 0 0 0 0 0 0\nb0 0 {degrees}\nb1 0\n", nth + 1)
    };
    HEADER.to_owned() + &(0..=steps).map(frame).collect::<String>()
}

fn changed(from: &str, to: &str) -> Vec<u8> {
    edited(SKELETON.as_bytes(), from, to)
}

fn played(skeleton: impl Into<Vec<u8>>, motion: impl Into<Vec<u8>>) -> Document {
    try_open(&[("a", skeleton.into()), ("b", motion.into())]).unwrap()
}

fn line_of(text: &str) -> usize {
    SKELETON.lines().position(|line| line.contains(text)).unwrap() + 1
}

#[test]
fn a_skeleton_and_its_motion_open_in_either_order() {
    for document in [played(SKELETON, motion(120)), played(motion(120), SKELETON)] {
        assert_is_the_chain(&document);
        assert_eq!((names(&document), codes(&document)), (vec!["root", "b0", "b1", "b2"], vec![]));
    }
}

#[test]
fn angles_act_about_the_bones_own_axes() {
    // The X axis of b1 is the world's -Z, so a turn about it lowers the bone's end.
    let document = played(SKELETON, format!("{HEADER}1\nb1 90\n"));
    let x_axis = Vec3::from(world(&document, "b1", None).x_axis);
    assert!(x_axis.abs_diff_eq(Vec3::NEG_Z, 1e-6), "{x_axis}");
    assert_at(&document, "b2", Some(0.0), [1.0, 0.0, 0.0]);
}

#[test]
fn channels_act_in_their_listed_order() {
    let motion = format!("{HEADER}1\nb0 90 90\n");
    assert_at(&played(SKELETON, &*motion), "b1", Some(0.0), [0.0, 2.0, 0.0]);
    assert_at(&played(changed("rx rz", "rz rx"), &*motion), "b1", Some(0.0), [0.0, 1.0, 1.0]);
}

#[test]
fn axis_angles_act_in_their_stated_order() {
    for (axis, wanted) in [("90 0 90 XYZ", Vec3::Y), ("90 0 90 ZYX", Vec3::Z)] {
        let x_axis = Vec3::from(world(&open(changed("0 90 0 XYZ", axis)), "b1", None).x_axis);
        assert!(x_axis.abs_diff_eq(wanted, 1e-6), "{axis}: {x_axis}");
    }
}

#[test]
fn the_root_moves_in_the_world_and_another_bone_along_its_axes() {
    let skeleton = changed("dof rx\n", "dof tx\n");
    let document = played(skeleton, format!("{HEADER}1\nroot 5 0 0 0 0 90\nb1 3\n"));
    assert_at(&document, "root", Some(0.0), [5.0, 1.0, 0.0]);
    assert_at(&document, "b1", Some(0.0), [5.0, 2.0, -3.0]);
}

#[test]
fn the_motion_states_its_unit_of_angle_or_takes_the_skeletons() {
    let in_radians = edited(&changed("angle deg", "angle rad"), "0 90 0", "0 0 0");
    for document in [
        played(SKELETON, format!(":RADIANS\n1\nb0 0 {FRAC_PI_2}")),
        played(&*in_radians, format!(":FULLY-SPECIFIED\n1\nb0 0 {FRAC_PI_2}")),
        played(&*in_radians, ":DEGREES\n1\nb0 0 90"),
    ] {
        assert_at(&document, "b2", Some(0.0), [0.0, 3.0, 0.0]);
    }
}

#[test]
fn a_stated_rate_counts() {
    assert_is_the_chain(&played(SKELETON, format!(":SAMPLES-PER-SECOND 4\n{}", motion(4))));
}

#[test]
fn a_file_may_give_every_bone_three_angles() {
    let document = played(SKELETON, format!(":FORCE-ALL-JOINTS-BE-3DOF\n{HEADER}1\nb0 0 90 0\n"));
    assert_at(&document, "b2", Some(0.0), [0.0, 3.0, 0.0]);
    assert_eq!(codes(&document), [""; 0]);
}

#[test]
fn an_export_has_the_tip_of_a_leaf() {
    let folder = Folder::with(&[("a.asf", SKELETON.into())]);
    folder.run(&["convert", "a.asf", "--raw", "-o", "a.glb"]).ok();
    assert_at(&folder.open("a.glb"), "b2_end", None, [2.0, 1.0, 2.0]);
}

#[test]
fn lone_motion_takes_the_skeleton_of_its_subject() {
    let folder = Folder::with(&[
        ("07.asf", SKELETON.into()),
        ("09.asf", changed("length 1", "length 5")),
        ("07_01.amc", motion(120).into()),
        ("09_01.amc", motion(120).into()),
        ("walk.amc", motion(120).into()),
    ]);
    assert_is_the_chain(&folder.open("07_01.amc"));
    assert_at(&folder.open("09_01.amc"), "b1", Some(0.0), [5.0, 1.0, 0.0]);
    folder.run(&["info", "walk.amc"]).fails_with(1, "2 different skeletons");
}

#[test]
fn motion_needs_an_acclaim_skeleton() {
    assert_eq!(refusal("a.amc", motion(2)).finding().code(), "no-skeleton");
    assert!(try_open(&[("a", bvh(3)), ("b", motion(2).into())]).is_err());
}

#[test]
fn encoding_line_ends_and_spacing_change_nothing() {
    let texts = [SKELETON, &motion(120)].map(|text| text.replace("b1", "épée"));
    for document in opened_in_every_form(&texts) {
        assert_is_the_chain(&document);
        assert_eq!(names(&document)[2], "épée");
        assert!(document.findings().all(|finding| finding.severity() == Severity::Note));
    }
}

#[test]
fn commas_and_brackets_are_white_space() {
    let skeleton = SKELETON
        .replace("position 0 1 0", "position (0.0, 1.0, 0.0)")
        .replace("rx rz", "rx, rz,")
        .replace("b0 b1", "b0 (b1)");
    let document =
        played(skeleton, motion(120).replace("b0 0 ", "b0 0.0,").replace("b1 0", "b1 (0)"));
    assert_is_the_chain(&document);
    assert_eq!(codes(&document), [""; 0]);
}

#[test]
fn faults_in_the_skeleton_are_found_at_their_lines() {
    for (from, to, finding, line) in [
        ("axis 0 90", "axes 0 90", "warning value-ignored", line_of("axis 0 90")),
        ("length 2", "length 2 5", "warning value-ignored", line_of("length 2")),
        ("b1 b2", "b1 b2 b3", "warning index-out-of-range", line_of("b1 b2")),
        ("b1 b2", "", "warning parent-missing", line_of("name b2") - 1),
        ("b0 b1", "b0 b1 b2", "error malformed", line_of("b1 b2")),
        ("root b0", "b2 b0", "error parent-cycle", line_of("root b0")),
        ("direction 0 0 1", "direction 0 0", "error malformed", line_of("direction 0 0 1")),
        ("length 2", "", "error malformed", line_of("name b2") - 1),
        ("rx rz", "rx rw", "error malformed", line_of("rx rz")),
        ("0 90 0 XYZ", "0 90 0 XXZ", "error malformed", line_of("axis 0 90")),
    ] {
        let folder = Folder::with(&[("a.asf", changed(from, to))]);
        assert_eq!(placed_findings(&folder, "a.asf"), [format!("{finding} at {line}")], "{to}");
    }
}

#[test]
fn a_cycle_or_an_unknown_parent_is_found_at_the_parents_name() {
    let parent_offset = SKELETON.find("root b0");
    assert_eq!(refusal("a", changed("root b0", "b2 b0")).finding().offset(), parent_offset);

    let document = open(changed("root b0", "hips b0"));
    let unknown = document.findings().find(|finding| finding.code() == "index-out-of-range");
    assert_eq!(unknown.unwrap().offset(), parent_offset);
}

#[test]
fn a_bad_row_costs_only_itself() {
    for (row, code, line) in [
        ("b1", "row-cut-off", 8),
        ("b1 1 2", "row-cut-off", 8),
        ("b1 x", "row-cut-off", 8),
        ("", "row-cut-off", 7),
        ("tail 1", "track-without-bone", 8),
        ("b0 5 5", "track-repeated", 9),
    ] {
        let document = played(SKELETON, format!("{HEADER}1\nb1 0\nb0 0 0\n2\n{row}\nb0 0 90\n"));
        let findings: Vec<_> = document.findings().map(|one| (one.code(), one.line())).collect();
        assert_eq!(findings, [(code, Some(line))], "{row}");
        assert_at(&document, "b2", Some(1.0), [0.0, 3.0, 0.0]);
    }
}

#[test]
fn a_change_of_length_is_reported() {
    let document = played(changed("dof rx\n", "dof l rx\n"), format!("{HEADER}1\nb1 3 90\n"));
    assert_eq!(codes(&document), ["channel-skipped"]);
    assert_at(&document, "b2", Some(0.0), [1.0, 0.0, 0.0]);
}

#[test]
fn fields_are_mapped() {
    assert_eq!(dumped_field(SKELETON, "bones[2].name")["offset"], SKELETON.find("b1").unwrap());
    let text = motion(1);
    assert_eq!(dumped_field(&text, "frames[1].bones[2].name")["offset"], text.rfind("b1").unwrap());
}

#[test]
fn limits() {
    let bones = "begin\nname b\ndirection 1 0 0\nlength 1\nend\n".repeat(100_000);
    let error = refusal("a.asf", format!(":bonedata\n{bones}"));
    assert!(error.to_string().contains("100,000 bones"), "{error}");
    let error = refusal("a.amc", format!("{HEADER}1\n{} 0", "n".repeat(1025)));
    assert!(error.to_string().contains("1,024 bytes"), "{error}");
}

#[test]
fn damage_never_panics() {
    assert_survives_damage(&[("a.asf", SKELETON.into()), ("a.amc", motion(2).into())]);
}
