//! Channels, their curves, and the clips that they make.

use bonescope::{Document, Pose};

use super::*;

/// How far `b0` has moved along X.
fn slide(document: &Document, clip: usize, time_secs: f32) -> f32 {
    let mut pose = Pose::new(document.skeleton());
    pose.sample(document.skeleton(), &document.clips()[clip], time_secs);
    pose.world_from_bone()[0].translation.x
}

#[track_caller]
fn assert_slides(document: &Document, clip: usize, wanted: &[(f32, f32)]) {
    for &(time_secs, x) in wanted {
        let found = slide(document, clip, time_secs);
        assert!((found - x).abs() < 0.01, "at {time_secs} s, {found} is not {x}");
    }
}

fn clip_names(document: &Document) -> Vec<&str> {
    document.clips().iter().map(|clip| clip.name()).collect()
}

#[test]
fn each_form_of_target() {
    for animation in [
        linear("n0/turn.ANGLE", "0 1", "0 90"),
        linear("n0/turn(3)", "0 1", "0 90"),
        linear("n0/turn", "0 1", "0 0 1 0 0 0 1 90"),
        format!("<animation>{}</animation>", linear("n0/turn", "0 1", "0 90")),
        turn_by_matrices(),
    ] {
        let document = open(animated(AS_STEPS, &animation));
        assert_is_the_chain(&document);
        assert_eq!(codes(&document), [""; 0]);
    }

    let nodes = format!(r#"<node id="rig.001">{}</node>"#, chain(AS_STEPS));
    assert_is_the_chain(&open(file(
        &library(&linear("rig.001/s0/turn.ANGLE", "0 1", "0 90")),
        &nodes,
    )));
}

#[test]
fn a_matrix_cell_is_named_by_column_and_then_row() {
    let cells =
        linear("n0/transform(3)(0)", "0 1", "0 4") + &linear("n0/transform(3)(2)", "0 2", "0 6");
    assert_at(&open(animated(AS_MATRIX, &cells)), "b0", Some(0.5), [2., 1., 1.5]);
}

#[test]
fn an_angle_may_turn_any_distance_between_keys() {
    let document = open(animated(AS_STEPS, &linear("n0/turn.ANGLE", "0 8", "0 720")));
    for (time_secs, wanted) in [(1., [0., 3., 0.]), (2., [-2., 1., 0.]), (7., [0., -1., 0.])] {
        assert_at(&document, "b2", Some(time_secs), wanted);
    }
}

#[test]
fn a_turn_about_a_pivot_moves_the_joint_in_an_arc() {
    let steps = format!("{AS_STEPS}<translate>-1 0 0</translate>");
    let document = open(animated(&steps, &linear("n0/turn.ANGLE", "0 1", "0 90")));
    assert_slides(
        &document,
        0,
        &[0.2f32, 0.5, 0.9].map(|secs| (secs, -(secs * 90.).to_radians().cos())),
    );
}

#[test]
fn curves_follow_their_tangents() {
    // All of these are 3t² - 2t³.
    for (ease, tangents) in [
        ("BEZIER", ["0 0 0.666667 1", "0.333333 0 1 1"]),
        ("BEZIER", ["0 1", "0 1"]),
        ("HERMITE", ["1 0 1 0", "1 0 1 0"]),
    ] {
        let document = open(animated(AS_STEPS, &eased("n0/move.X", "0 1", "0 1", ease, &tangents)));
        assert_slides(&document, 0, &[(0.25, 0.15625), (0.5, 0.5), (0.9, 0.972)]);
    }

    // Halfway along this one, the time is (3 · 0.9 + 3 · 1 + 1) / 8.
    let late = eased("n0/move.X", "0 1", "0 1", "BEZIER", &["0 0 1 1", "0.9 0 1 1"]);
    assert_slides(&open(animated(AS_STEPS, &late)), 0, &[(0.8375, 0.5)]);
}

#[test]
fn a_stepped_curve_jumps_alone_or_beside_a_smooth_one() {
    let jumps = eased("n0/move.X", "0 1 2", "0 5 7", "STEP", &[]);
    for animations in [jumps.clone(), jumps + &linear("n0/move.Z", "0 2", "0 1")] {
        assert_slides(
            &open(animated(AS_STEPS, &animations)),
            0,
            &[(0.99, 0.), (1., 5.), (1.99, 5.), (2., 7.)],
        );
    }
}

#[test]
fn a_scale_may_pass_through_zero() {
    let document =
        open(animated(r#"<scale sid="size">1 1 1</scale>"#, &linear("n0/size.Y", "0 1", "1 -1")));
    for time_secs in [0.25, 0.5, 0.75] {
        assert_at(&document, "b2", Some(time_secs), [2., 0., 0.]);
    }
}

fn with_id(animation: &str, id: &str) -> String {
    changed(animation, "<animation>", &format!(r#"<animation id="{id}">"#))
}

fn with_clips(animations: &str, clips: &[(&str, &str)]) -> Document {
    let clips = clips.iter().map(|(attributes, id)| {
        format!(
            r##"<animation_clip {attributes}><instance_animation url="#{id}"/></animation_clip>"##
        )
    });
    let clips =
        format!("<library_animation_clips>{}</library_animation_clips>", String::from_iter(clips));
    open(file(&(library(animations) + &clips), &chain(AS_STEPS)))
}

#[test]
fn a_clip_keeps_keys_that_its_ends_miss_by_a_frame() {
    let animations =
        with_id(&linear("n0/move.X", "0 1", "0 10"), "a") + &linear("n0/move.X", "0 1", "3 4");
    let document = with_clips(&animations, &[(r#"name="walk" start="0.04" end="0.96""#, "a")]);
    assert_eq!(clip_names(&document), ["walk", "rig"]);
    assert_slides(&document, 0, &[(0., 0.), (1., 10.)]);
    assert_slides(&document, 1, &[(1., 4.)]);
    assert_eq!(codes(&document), [""; 0]);
}

#[test]
fn clips_may_be_parts_of_one_animation() {
    let animation = with_id(&linear("n0/move.X", "0 4", "0 40"), "a");
    let document =
        with_clips(&animation, &[(r#"id="in" end="1""#, "a"), (r#"start="2" end="3""#, "a")]);
    assert_eq!(clip_names(&document), ["in", "clip_1"]);
    assert_slides(&document, 0, &[(0.5, 5.), (9., 10.)]);
    assert_slides(&document, 1, &[(0., 20.), (2.5, 25.), (9., 30.)]);
}

#[test]
fn actions_with_the_same_targets_are_clips_of_their_own() {
    let action = |name: &str, end: &str| {
        changed(
            &linear("n0/move.X", "0 1", end),
            "<animation>",
            &format!(r#"<animation name="{name}">"#),
        )
    };
    let document = open(animated(AS_STEPS, &(action("Walk", "0 1") + &action("Run", "0 3"))));
    assert_eq!((clip_names(&document), codes(&document)), (vec!["Walk", "Run"], vec![]));
    assert_slides(&document, 1, &[(1., 3.)]);
}

#[test]
fn a_bad_channel_costs_only_itself() {
    let slide = linear("n0/move.Z", "0 1", "0 0");
    for (bad, code) in [
        (linear("gone/turn.ANGLE", "0 1", "0 1"), "track-without-bone"),
        (linear("n1/blendParent1", "0 1", "0 1"), "channel-ignored"),
        (linear("n1/location.X", "0 1", "0 1"), "channel-skipped"),
        (linear("n0/move", "0 1", "0 1 2 3"), "channel-skipped"),
        (linear("n0/move.X", "0 1", "0 x"), "channel-skipped"),
        (linear("n0/move.X", "0 1", "0 0 0"), "channel-skipped"),
        (linear("n0/move.X", "0 1", "0 NaN"), "not-finite"),
        (linear("n0/move.X", "1 0", "0 0"), "keys-out-of-order"),
        (linear("n0/move.X", "1 1", "0 0"), "keys-at-same-time"),
        (eased("n0/move.X", "0 1", "0 0", "BSPLINE", &[]), "value-ignored"),
        (
            changed(
                &linear("n0/move.X", "0 0.5", "0 0"),
                "<sampler",
                r#"<sampler post_behavior="CYCLE""#,
            ),
            "value-ignored",
        ),
        (slide.repeat(2), "track-repeated"),
    ] {
        let document = open(animated(AS_STEPS, &(bad + &linear("n0/turn.ANGLE", "0 1", "0 90"))));
        assert_eq!(codes(&document), [code]);
        assert_is_the_chain(&document);
    }
}

#[test]
fn a_camera_beside_the_rig_still_moves() {
    let camera = r#"<node id="camera"><translate sid="move">0 0 0</translate></node>"#;
    let animation = library(&linear("camera/move.X", "0 1", "0 900"));
    let document = open(file(&animation, &(chain(AS_STEPS) + camera)));
    assert_at(&document, "camera", Some(0.5), [450., 0., 0.]);
    assert_eq!(codes(&document), [""; 0]);
}

#[test]
fn a_second_file_lends_its_clip() {
    let files = [("a", file("", &chain(AS_STEPS)).into()), ("b", turning_chain().into())];
    assert_is_the_chain(&try_open(&files).unwrap());
}

#[test]
fn a_file_without_nodes_finds_its_skeleton() {
    let clip = file(&library(&changed(&turn_by_matrices(), "n0/", "b0/")), "");
    let folder =
        Folder::with(&[("rig.dae", file("", &chain(AS_STEPS)).into()), ("turn.dae", clip.into())]);
    assert_is_the_chain(&folder.open("turn.dae"));
}
