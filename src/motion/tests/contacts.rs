use glam::Vec3;

use super::walk::{SPEED, STANCE_SECS, Walk, ramp};
use super::{assert_near, open};
use crate::inspect::inspect;
use crate::motion::Side;
use crate::motion::contacts::{Contacts, Feet};
use crate::motion::paths::{Marker, Paths, speeds};

fn contacts_of(walk: Walk) -> Contacts {
    let document = open(&walk.bvh());
    Contacts::find(&document.skeleton, &document.clips[0], &Feet::of(document.rig()).unwrap())
}

/// Those of the left foot, in a walk of four seconds.
#[track_caller]
fn assert_stances(contacts: &Contacts, slack_secs: f32) {
    let left = &contacts.feet[0];
    assert_eq!((left.foot.side, left.contacts.len()), (Side::Left, 4));
    for (stride, contact) in left.contacts.iter().enumerate() {
        assert_near(contact.from_secs, stride as f32, slack_secs);
        assert_near(contact.to_secs, stride as f32 + STANCE_SECS, slack_secs);
    }
}

#[test]
fn a_clean_walk_has_its_stances_and_no_slide_at_any_size_rate_or_floor() {
    for (size, frames_per_sec) in [(1.0, 60.0), (0.01, 30.0), (25.0, 120.0)] {
        let walk = Walk { size, frames_per_sec, shift: |_| [0.0, -37.0, 0.0], ..Walk::default() };
        let contacts = contacts_of(walk);
        assert_stances(&contacts, 0.04);
        assert_eq!(contacts.slides().count(), 0);
        assert!(!contacts.is_in_place);
        // Each foot lands under the place that the hips pass in the middle of its stance.
        let wanted = Vec3::new(10.0, 8.0 - 37.0, SPEED * (2.0 + STANCE_SECS / 2.0));
        assert_near((contacts.feet[0].contacts[2].heel / size).distance(wanted), 0.0, 0.1);
    }
}

#[test]
fn a_foot_that_barely_clears_the_floor_is_still_stepping() {
    let contacts = contacts_of(Walk { step_height: 2.5, ..Walk::default() });
    assert_stances(&contacts, 0.04);
    assert_eq!(contacts.slides().count(), 0);
}

#[test]
fn a_drift_of_the_root_slides_the_foot_that_is_down() {
    let drift = |secs| [20.0 * ramp(secs, 2.15, 2.45), 0.0, 0.0];
    let contacts = contacts_of(Walk { shift: drift, ..Walk::default() });
    assert_stances(&contacts, 0.04);
    let [(foot, slide)] = contacts.slides().collect::<Vec<_>>()[..] else {
        panic!("not one slide")
    };
    assert_eq!(foot.side, Side::Left);
    assert_near(slide.shift.distance(Vec3::X * 20.0), 0.0, 0.7);
    assert_near(slide.from_secs, 2.15, 0.02);
    assert_near(slide.to_secs, 2.45, 0.02);
}

#[test]
fn a_foot_that_slides_by_itself_is_noted_with_its_times_and_distance() {
    let slip = |secs| 12.0 * (ramp(secs, 1.2, 1.4) - ramp(secs, 1.7, 1.9));
    let document = open(&Walk { left_foot_shift: slip, ..Walk::default() }.bvh());
    let findings = inspect(document.rig());
    assert_eq!(findings.len(), 1);
    assert_eq!((findings[0].code(), findings[0].repeats), ("foot-slide", 0));
    let wanted = "\"LeftFoot\" slides 12 units along the floor from 1.200 s to 1.400 s";
    assert!(findings[0].message.ends_with(wanted), "{}", findings[0].message);
}

#[test]
fn a_foot_that_is_dragged_beside_a_planted_one_slides() {
    // The walk stops with both feet down. From 2 s, a trickle of its time pulls the left one back.
    let walk = Walk {
        clock: |secs| secs.min(1.05) + 1e-3 * ramp(secs, 2.0, 2.5),
        left_foot_shift: |secs| -20.0 * ramp(secs, 1.05, 1.051),
        ..Walk::default()
    };
    let slides: Vec<_> = contacts_of(walk).slides().collect();
    let [(foot, slide)] = slides[..] else { panic!("{slides:?}") };
    assert_eq!(foot.side, Side::Left);
    assert_near(slide.shift.z, -20.0, 1.0);
}

#[test]
fn a_root_that_is_too_fast_slides_every_stance() {
    let contacts = contacts_of(Walk { shift: |secs| [0.0, 0.0, 40.0 * secs], ..Walk::default() });
    assert_stances(&contacts, 0.04);
    for contact in &contacts.feet[0].contacts {
        assert_near(contact.slide.unwrap().shift.z, 40.0 * STANCE_SECS, 2.0);
    }
}

#[test]
fn a_walk_in_place_is_a_treadmill() {
    let contacts = contacts_of(Walk { shift: |secs| [0.0, 0.0, -SPEED * secs], ..Walk::default() });
    assert_stances(&contacts, 0.04);
    assert!(contacts.is_in_place);
    assert_near(contacts.treadmill_velocity.z, -SPEED, 0.5);
    assert_eq!(contacts.slides().count(), 0);
}

#[test]
fn a_take_may_walk_in_place_before_it_sets_off() {
    let walk = Walk { shift: |secs| [0.0, 0.0, -SPEED * secs.min(2.1)], ..Walk::default() };
    assert_eq!(contacts_of(walk).slides().count(), 0);
}

#[test]
fn a_cut_to_another_place_is_no_slide() {
    let cut = |secs| [if secs > 2.3 { 300.0 } else { 0.0 }, 0.0, 0.0];
    assert_eq!(contacts_of(Walk { shift: cut, ..Walk::default() }).slides().count(), 0);
}

#[test]
fn the_hips_have_the_speed_of_the_walk_at_every_frame() {
    let document = open(&Walk { heading_degrees: 30.0, ..Walk::default() }.bvh());
    let paths = Paths::trace(&document.skeleton, &document.clips[0], &[Marker::joint(0)], 60.0);
    assert_eq!(paths.times_secs.len(), 241);
    for speed in speeds(&paths.times_secs, &paths.points[0]) {
        assert_near(speed, SPEED, 0.02);
    }
    let out_and_back = [Vec3::ZERO, Vec3::X * 3.0, Vec3::ZERO];
    assert_eq!(speeds(&[0.0, 0.5, 1.0], &out_and_back), [6.0; 3]);
}
