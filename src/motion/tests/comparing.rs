use glam::Mat3;

use super::walk::{SHIN, Walk, passing_bend};
use super::{assert_near, open};
use crate::motion::compare::{BoneError, MatchedTakes, Matching, Pairing, Take};
use crate::motion::retarget::Chosen;
use crate::open::Document;

fn take(document: &Document) -> Take<'_> {
    Take { rig: document.rig(), clip: &document.clips[0] }
}

/// How `other` differs from the plain walk: the basis of the pairs, and each bone's name and error.
fn compared(other: &str, matching: Matching) -> (&'static str, Vec<(String, BoneError)>) {
    let documents = [open(&Walk::default().bvh()), open(other)];
    let [first, second] = documents.each_ref().map(take);
    let pairing = Pairing::new(first, second, Mat3::IDENTITY, &Chosen::default()).unwrap();
    let errors = MatchedTakes { first, second, pairing: &pairing, matching }.errors(|| false);
    let named = |error: BoneError| (first.rig.skeleton.bones[error.bone].name.clone(), error);
    (pairing.basis_in_words(), errors.into_iter().map(named).collect())
}

fn errors(other: Walk, matching: Matching) -> Vec<(String, BoneError)> {
    compared(&other.bvh(), matching).1
}

fn bent() -> Walk {
    Walk { left_knee_bend: passing_bend, ..Walk::default() }
}

#[track_caller]
fn assert_only_the_knee_is_bent(errors: &[(String, BoneError)]) {
    let [(knee_name, knee), (foot_name, foot)] = errors else { panic!("{errors:#?}") };
    assert_eq!([knee_name, foot_name], ["LeftLeg", "LeftFoot"]);
    assert_near(knee.degrees.amount, 45.0, 0.01);
    assert_near(knee.time_secs(), 2.25, 1e-3);
    assert_eq!((knee.distance.amount, foot.degrees.amount), (0.0, 0.0));
    // The ankle goes along a chord of the shin's circle.
    assert_near(foot.distance.amount, 2.0 * SHIN * 22.5f32.to_radians().sin(), 0.01);
    assert_near(foot.time_secs(), 2.25, 1e-3);
}

#[test]
fn a_take_does_not_differ_from_itself() {
    let everything = Matching { root: true, scale: true, ..Matching::default() };
    assert!(errors(Walk::default(), Matching::default()).is_empty());
    assert!(errors(Walk::default(), everything).is_empty());
}

#[test]
fn a_bent_knee_comes_first_with_its_angle_and_time() {
    assert_only_the_knee_is_bent(&errors(bent(), Matching::default()));
}

#[test]
fn a_fault_between_the_firsts_keys_is_found() {
    let blip = |secs: f32| if (secs - 121.0 / 120.0).abs() < 1e-3 { 30.0 } else { 0.0 };
    let other = Walk { frames_per_sec: 120.0, left_knee_bend: blip, ..Walk::default() };
    let (name, worst) = &errors(other, Matching::default())[0];
    assert_eq!(name, "LeftLeg");
    assert_near(worst.degrees.amount, 30.0, 0.2);
    assert_near(worst.time_secs(), 121.0 / 120.0, 1e-3);
}

#[test]
fn a_delay_lines_up_a_take_that_starts_later() {
    let late_start = Walk { clock: |secs| secs + 0.25, ..bent() };
    assert!(errors(late_start, Matching::default()).len() > 10);
    assert_only_the_knee_is_bent(&errors(
        late_start,
        Matching { delay_secs: 0.25, ..Matching::default() },
    ));
}

#[test]
fn matching_takes_out_place_heading_and_size() {
    let other = Walk { size: 2.5, heading_degrees: 70.0, shift: |secs| [secs, 9.0, 4.0], ..bent() };
    let (name, worst) = &errors(other, Matching::default())[0];
    assert_eq!(name, "Hips");
    assert_near(worst.degrees.amount, 70.0, 0.01);
    assert_only_the_knee_is_bent(&errors(
        other,
        Matching { root: true, scale: true, delay_secs: 0.0 },
    ));

    let larger = Walk { size: 2.5, ..bent() };
    assert_only_the_knee_is_bent(&errors(larger, Matching { scale: true, ..Matching::default() }));
}

fn renamed(bvh: &str) -> String {
    let names =
        [("UpLeg", "Thigh"), ("Leg", "Calf"), ("Foot", "Ankle"), ("Left", "L_"), ("Right", "R_")];
    names.into_iter().fold(bvh.to_owned(), |text, (old, new)| text.replace(old, new))
}

#[test]
fn a_renamed_rig_is_paired_by_shape() {
    let (basis, errors) = compared(&renamed(&bent().bvh()), Matching::default());
    assert_eq!(basis, "by shape");
    assert_only_the_knee_is_bent(&errors);
}

#[test]
fn a_rig_with_other_names_size_and_rest_pose_is_paired_by_body_part() {
    let other = Walk { size: 0.01, arm_drop_degrees: 50.0, ..bent() };
    let (basis, errors) = compared(&renamed(&other.bvh()), Matching::default());
    assert_eq!((basis, errors[0].0.as_str()), ("by body part", "LeftLeg"));
    assert_near(errors[0].1.degrees.amount, 45.0, 0.5);
    assert_near(errors[0].1.time_secs(), 2.25, 1e-3);
    assert!(errors[1..].iter().all(|(_, error)| error.degrees.amount < 1.0), "{errors:#?}");
}

#[test]
fn a_wrapper_above_the_hips_is_no_difference() {
    let wrapped = bent()
        .bvh()
        .replace("ROOT Hips", "ROOT Armature\n{\nOFFSET 0 0 0\nJOINT Hips")
        .replace("MOTION", "}\nMOTION");
    assert_only_the_knee_is_bent(&compared(&wrapped, Matching::default()).1);
}
