//! Takes: their clocks, curves and layers.

use serde_json::json;

use super::scene::*;
use crate::support::*;

const ALONG_X: &str = "Lcl Translation|X";

/// One joint, and a take in which it moves along X.
fn sliding(start_secs: f64, end_secs: f64, blend: Blend, keys: &[[f64; 2]]) -> (Fbx, Id, Take) {
    let mut fbx = Fbx::default();
    let joint = fbx.joint("joint", TOP, &[]);
    let take = fbx.take("slide", start_secs, end_secs);
    fbx.animate(take.layer, joint, ALONG_X, blend, keys);
    (fbx, joint, take)
}

#[test]
fn steps_lines_and_curves_keep_their_shapes() {
    // With level tangents, a cubic is 3t² - 2t³.
    for (blend, at_a_quarter) in [(Blend::Step, 0.0), (Blend::Linear, 8.0), (Blend::Ease, 5.0)] {
        let document = open(sliding(0.0, 1.0, blend, &[[0., 0.], [1., 32.]]).0.binary());
        assert_at(&document, "joint", Some(0.25), [at_a_quarter, 0., 0.]);
        assert_at(&document, "joint", Some(1.0), [32., 0., 0.]);
    }

    let stepped = open(sliding(0.0, 1.0, Blend::Step, &[[0., 0.], [1., 32.]]).0.text());
    assert_at(&stepped, "joint", Some(0.99), [0., 0., 0.]);
}

#[test]
fn two_keys_can_be_a_whole_turn_apart() {
    let mut arm = Arm::at_rest();
    let layer = arm.fbx.take("spin", 0.0, 1.0).layer;
    arm.fbx.animate(layer, arm.elbow, "Lcl Rotation|Z", Blend::Linear, &[[0., 0.], [1., 360.]]);
    assert_at(&open(arm.fbx.text()), "hand", Some(0.75), [1., 2., 0.]);
}

#[test]
fn a_key_between_two_frames_is_kept() {
    let (fbx, ..) = sliding(0.0, 1.0, Blend::Linear, &[[0., 0.], [0.51, 7.], [1., 0.]]);
    assert_at(&open(fbx.text()), "joint", Some(0.51), [7., 0., 0.]);
}

#[test]
fn each_take_is_a_window_on_the_files_clock() {
    let (mut fbx, _, take) = sliding(2.0, 3.0, Blend::Linear, &[[-1., -1.], [9., 9.]]);
    fbx.take("Take 001", 0.0, 0.0);
    let early = fbx.take("early", -0.5, 0.5).stack;
    fbx.connect(take.layer, early);

    let folder = Folder::with(&[("a.fbx", fbx.binary())]);
    let x_at = |clip: &str, time: &str| {
        let run = folder.run(&["pose", "a.fbx", "--clip", clip, "--time", time, "--json"]).ok();
        assert_eq!(run.err, "");
        run.json()["bones"][0]["world"][12].as_f64().unwrap()
    };
    assert_eq!(["0", "2.5", "8"].map(|time| x_at("slide", time)), [2.0, 2.5, 3.0]);
    assert_eq!(["-1", "-0.25", "8"].map(|time| x_at("2", time)), [-0.5, -0.25, 0.5]);
    assert!(folder.run(&["info", "a.fbx"]).out.contains("slide: 1.000 s from 2.000 s at 24 fps"));
}

#[test]
fn a_take_with_no_stated_length_lasts_as_long_as_its_keys() {
    let document = open(sliding(0.0, 0.0, Blend::Linear, &[[0., 0.], [2., 4.]]).0.text());
    assert_eq!(document.clips()[0].duration_secs(), 2.0);
}

#[test]
fn the_files_own_keys_are_counted_and_not_the_samples() {
    let info = Folder::with(&[("a", Arm::bending().fbx.text())]).run(&["info", "a", "--json"]);
    let clip = &info.json()["clips"][0];
    assert_eq!(
        [&clip["fps"], &clip["tracks"], &clip["keys"]],
        [&json!(24.0), &json!(1), &json!(2)]
    );
}

#[test]
fn a_take_of_ten_million_frames_is_not_sampled_at_each() {
    let end_secs = 420_000.0;
    let keys = [[0., 0.], [end_secs, 8.]];
    let (mut fbx, _, take) = sliding(0.0, end_secs, Blend::Linear, &keys);
    // Together they would be far past the limit on keys.
    for nth in 0..10 {
        let joint = fbx.joint(&format!("other {nth}"), TOP, &[]);
        fbx.animate(take.layer, joint, ALONG_X, Blend::Ease, &keys);
    }

    let document = open(fbx.binary());
    assert_at(&document, "joint", Some(105_000.0), [2., 0., 0.]);
    assert_at(&document, "other 0", Some(105_000.0), [1.25, 0., 0.]);
    assert_eq!(codes(&document), ["not-shown"]);
}

#[test]
fn a_second_layer_adds_by_its_weight_and_a_muted_one_is_reported() {
    for (mute, wanted_codes) in [(0, &[][..]), (1, &["value-ignored"])] {
        let (mut fbx, joint, take) = sliding(0.0, 1.0, Blend::Linear, &[[0., 0.], [1., 2.]]);
        let list = [number("Weight", 50.0), integer("BlendMode", 0), integer("Mute", mute)];
        let additive = fbx.layer(take.stack, &list);
        fbx.animate(additive, joint, ALONG_X, Blend::Linear, &[[0., 0.], [1., 20.]]);

        let document = open(fbx.text());
        assert_at(&document, "joint", Some(0.5), [1. + 5., 0., 0.]);
        assert_eq!(codes(&document), wanted_codes);
    }
}

#[test]
fn keys_out_of_order_are_reported_at_their_curve() {
    let file = sliding(0.0, 1.0, Blend::Linear, &[[0., 0.], [1., 1.], [0.5, 2.]]).0.text();
    let document = open(&file);
    assert_eq!(codes(&document), ["keys-out-of-order"]);
    let offset = document.findings().next().unwrap().offset().unwrap();
    assert!(file[offset..].starts_with(b"AnimationCurve:"));
}

/// A take of this size is evaluated on several threads.
#[test]
fn every_joint_of_a_large_take_gets_its_own_keys() {
    let mut fbx = Fbx::default();
    let layer = fbx.take("spread", 0.0, 10.0).layer;
    for nth in 1..=50 {
        let joint = fbx.joint(&nth.to_string(), TOP, &[]);
        fbx.animate(layer, joint, ALONG_X, Blend::Linear, &[[0., 0.], [10., nth.into()]]);
    }
    let document = open(fbx.binary());
    for nth in 1..=50_u8 {
        assert_at(&document, &nth.to_string(), Some(5.0), [f32::from(nth) / 2., 0., 0.]);
    }
}
