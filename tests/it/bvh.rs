//! Many of these are the smallest input for a bug that another reader had; its report is named.

use crate::fixtures::*;
use crate::support::*;

/// A root, a joint `mid` at (1, 0, 0) from it, and `tip` at (0, 1, 0) from that.
fn three_joints(root_channels: &str, mid_channels: &str, rows: &[&str]) -> String {
    let channels = |list: &str| format!("CHANNELS {} {list}", list.split_whitespace().count());
    format!(
        "HIERARCHY\nROOT root\n{{\nOFFSET 0 0 0\n{}\nJOINT mid\n{{\nOFFSET 1 0 0\n{}\nJOINT tip\n{{\nOFFSET 0 1 0\n}}\n}}\n}}\nMOTION\nFrames: {}\nFrame Time: 0.5\n{}",
        channels(root_channels),
        channels(mid_channels),
        rows.len(),
        rows.join("\n")
    )
}

const XYZ: &str = "Xposition Yposition Zposition";
const ZXY: &str = "Zrotation Xrotation Yrotation";

/// assimp/assimp#2187. X takes (0, 1, 0) to (0, 0, 1), which Z leaves; the other order gives (-1, 0, 0).
#[test]
fn rotations_follow_the_listed_order() {
    assert_at(&open(three_joints("", ZXY, &["90 90 0"])), "tip", Some(0.0), [1.0, 0.0, 1.0]);
}

/// Nehon/bvhretarget#5. The joint leaves (0, 1, 0) at (0, 0, 1); then (1, 0, 1) goes by X, Y, Z to (1, 0, -1).
#[test]
fn each_joint_has_its_own_order() {
    assert_at(
        &open(three_joints("Zrotation Yrotation Xrotation", ZXY, &["90 90 90 90 90 90"])),
        "tip",
        Some(0.0),
        [1.0, 0.0, -1.0],
    );
}

#[test]
fn every_order_of_three_turns_is_their_product_even_with_an_axis_repeated() {
    let degrees = [31.0f32, -112.0, 67.0];
    for order in 0..27 {
        let axes = [order / 9, order / 3 % 3, order % 3];
        let channels = axes.map(|axis| ["Xrotation", "Yrotation", "Zrotation"][axis]).join(" ");
        let turn = |nth: usize| {
            glam::Mat3A::from_axis_angle(glam::Vec3::AXES[axes[nth]], degrees[nth].to_radians())
        };
        let found = world(&open(three_joints(&channels, "", &["31 -112 67"])), "root", Some(0.0));
        assert!(found.matrix3.abs_diff_eq(turn(0) * turn(1) * turn(2), 1e-5), "{channels}");
    }
}

/// Anytop2025/Anytop#9 and Wasserwecken/bvhio#15.
#[test]
fn channel_counts_vary_and_positions_replace_offsets() {
    let six = format!("{XYZ} {ZXY}");
    let text = three_joints(&six, ZXY, &["1 2 3 0 0 0 0 0 0 0 5 0 0 0 0"])
        .replace("OFFSET 0 1 0", &format!("OFFSET 0 1 0\nCHANNELS 6 {six}"));
    assert_at(&open(text), "tip", Some(0.0), [2.0, 7.0, 3.0]);
    assert_at(&open(three_joints("", "Yposition", &["4"])), "mid", Some(0.0), [1.0, 4.0, 0.0]);
}

/// omimo/Mova#4, 20tab/bvh-python#9, burtonageo/bvh_anim#3 and orangeduck/BVHView#3.
#[test]
fn a_name_is_the_rest_of_its_line() {
    for wanted in [
        ["Arm_End", "End", "end site"],
        ["Bip01 Neck", "Bip01 Head", "Bip01"],
        ["Model:Hips", "arm.L", "#3"],
        ["arm{L}", "{", "a{"],
    ] {
        let text =
            (0..3).fold(bvh(3), |text, bone| edited(&text, &format!("b{bone}"), wanted[bone]));
        assert_eq!(names(&open(text)), wanted);
    }
}

/// facebookresearch/AnimatedDrawings#106.
#[test]
fn more_rows_than_declared_are_kept() {
    let document = open(edited(&bvh(3), "Frames: 2", "Frames: 1"));
    assert_is_the_chain(&document);
    assert_eq!(codes(&document), ["frame-count"]);
}

/// jbrd/usdBVHAnim#36 and SlimeVR/SlimeVR-Server#995.
#[test]
fn exponents_and_joined_numbers_are_read() {
    assert_at(
        &open(three_joints(XYZ, "", &["1e-05 2.5E+1 +3"])),
        "root",
        Some(0.0),
        [0.0, 25.0, 3.0],
    );
    assert_at(
        &open(three_joints(XYZ, "", &["0.0-7.5-1e1"])),
        "root",
        Some(0.0),
        [0.0, -7.5, -10.0],
    );
}

/// vrm-c/UniVRM#382.
#[test]
fn the_locale_does_not_change_the_decimal_point() {
    let path = Folder::with(&[("a.bvh", three_joints(XYZ, "", &["1.5 0 0"]).into())]);
    let run = Run::of(
        std::process::Command::new(BINARY)
            .args(["pose", "a.bvh", "--clip", "0", "--json"])
            .env("LC_ALL", "fr_FR.UTF-8")
            .current_dir(path.root()),
    );
    assert_eq!(run.json()["bones"][0]["world"][12], 1.5);
}

#[test]
fn angles_of_any_size_agree_with_the_standard_library() {
    for degrees in (-80..80).map(|step| step as f32 * 13.7) {
        let (sine, cosine) = f64::from(degrees).to_radians().sin_cos();
        let found =
            world(&open(three_joints("Zrotation", "", &[&degrees.to_string()])), "mid", Some(0.0))
                .translation;
        assert!(
            (f64::from(found.x) - cosine).hypot(f64::from(found.y) - sine) < 1e-6,
            "{degrees}°"
        );
    }
}

#[test]
fn a_cut_off_row_is_dropped_and_zero_frames_give_no_clip() {
    for end in ["4", "4 5 -", "4 5 1e", "4 5\n6 7 8"] {
        let document = open(three_joints(XYZ, "", &["1 2 3", end]));
        assert_eq!(codes(&document), ["row-cut-off", "frame-count"], "{end}");
        assert_at(&document, "root", Some(9.0), [1.0, 2.0, 3.0]);
    }
    let document = open(three_joints(XYZ, "", &[]));
    assert!(document.clips().is_empty() && codes(&document).is_empty());
}

#[test]
fn faults_name_their_line() {
    for (text, line) in [
        (three_joints("Wobble", "", &["1"]), 5),
        (three_joints(XYZ, "", &["1 two", "1 2 3"]), 19),
        (three_joints(XYZ, "", &["1 2 3 4", "1 2 3 4"]), 19),
    ] {
        assert_eq!(refusal("a", text).finding().line(), Some(line));
    }
}

#[test]
fn comments_may_come_first_and_a_short_first_row_is_counted() {
    assert_is_the_chain(&open([b"; by hand\n# twice\n".to_vec(), bvh(3)].concat()));
    assert!(refusal("a", three_joints(XYZ, "", &["1 2", "1 2"])).to_string().contains("found 2"));
}

/// Large files take another path for as long as their rows are tidy.
#[test]
fn a_large_file_reads_the_same_whatever_happens_to_one_row() {
    let rows: Vec<String> = (0..20_000)
        .map(|frame| format!("{frame}.25 -1.5000 2e0\t{}.0 0.0 0", frame % 4 * 90))
        .collect();
    let with = |row: &str| {
        let mut rows: Vec<&str> = rows.iter().map(String::as_str).collect();
        rows[15_000] = row;
        three_joints(&format!("{XYZ} {ZXY}"), "", &rows)
    };
    for row in
        ["15000.25 -1.5 2 0 0 0", "15000.25 -1.5\n2 0 0 0", "15000.25-1.5 2 0 0 0 # note\r\n"]
    {
        let document = open(with(row));
        for (frame, [x, y]) in
            [(1, [0., 1.]), (9002, [-1., 0.]), (15_000, [1., 0.]), (19_999, [0., -1.])]
        {
            assert_at(
                &document,
                "mid",
                Some(frame as f32 / 2.0),
                [frame as f32 + 0.25 + x, y - 1.5, 2.0],
            );
        }
    }
    let with_word = open(with("1 2 x 4 5 6"));
    assert_eq!(with_word.findings().next().unwrap().line(), Some(19 + 15_000));
    assert_eq!(with_word.clips()[0].duration_secs(), 19_999.0 / 2.0);
    assert_eq!(open(with("1 2 3 4 5 6 7")).clips()[0].duration_secs(), 14_999.0 / 2.0);
}

#[test]
fn positions_are_added_to_offsets_on_request_and_only_where_the_body_collapses() {
    let rig = |row: &str| {
        let arm = "JOINT arm { OFFSET 3 4 0 CHANNELS 2 Xposition Yposition }";
        let hand = "JOINT hand { OFFSET 1 0 2 CHANNELS 1 Zposition }";
        let tree = format!("ROOT hips {{ OFFSET 0 9 0 CHANNELS 1 Yposition {arm} {hand} }}");
        format!("HIERARCHY\n{tree}\nMOTION\nFrames: 1\nFrame Time: 1\n{row}\n").into_bytes()
    };
    let folder = Folder::with(&[("collapsed", rig("1 0.25 0 0")), ("sound", rig("10 3.25 4 2"))]);
    folder.run(&["check", "collapsed", "--strict"]).fails_with(1, "");
    folder.run(&["check", "collapsed", "--strict", "--add-to-offsets"]).ok();

    for name in ["collapsed", "sound"] {
        folder.run(&["convert", name, "--add-to-offsets", "-o", "o.bvh", "--force"]).ok();
        let mended = folder.open("o.bvh");
        assert_eq!(codes(&mended), [""; 0]);
        assert_at(&mended, "arm", Some(0.0), [3.25, 14.0, 0.0]);
        assert_at(&mended, "hand", Some(0.0), [1.0, 10.0, 2.0]);
    }
}
