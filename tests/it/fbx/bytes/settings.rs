//! Axes, units, and the settings of a model that are not applied.

use crate::fbx::scene::*;
use crate::support::*;

/// The joint is 3 m up and 2 m to the front.
#[test]
fn up_may_be_a_negative_axis() {
    let mut fbx = Fbx::default();
    fbx.settings.push(number("UnitScaleFactor", 100.0));
    for (name, axis, sign) in [("Coord", 0, 1), ("Up", 2, -1), ("Front", 1, 1)] {
        fbx.settings.push(integer(&format!("{name}Axis"), axis));
        fbx.settings.push(integer(&format!("{name}AxisSign"), sign));
    }
    fbx.joint("joint", TOP, &[at([1., 2., -3.])]);

    let folder = Folder::with(&[("a.fbx", fbx.text())]);
    folder.run(&["convert", "a.fbx", "-o", "b.glb"]).ok();
    assert_at(&folder.open("b.glb"), "joint", None, [1., 3., 2.]);
}

#[test]
fn a_unit_counts_without_axes_and_one_that_is_no_length_is_reported() {
    let with_unit = |centimetres| {
        let mut fbx = Arm::at_rest().fbx;
        fbx.settings.push(number("UnitScaleFactor", centimetres));
        fbx.text()
    };
    let folder = Folder::with(&[("a.fbx", with_unit(50.0))]);
    folder.run(&["convert", "a.fbx", "-o", "b.glb"]).ok();
    assert_at(&folder.open("b.glb"), "hand", None, [0., 1.5, 0.]);
    assert_eq!(codes(&open(with_unit(0.0))), ["value-ignored"]);
}

#[test]
fn a_setting_that_is_not_applied_is_reported_at_its_model() {
    let with_setting = |name, value| {
        let mut fbx = Fbx::default();
        fbx.joint("joint", TOP, &[integer(name, value)]);
        fbx.text()
    };
    let driving = "C: \"PP\", 1002, \"Lcl Translation\", 1000, \"Lcl Translation\"\nC:";
    for file in [
        with_setting("RotationOrder", 6),
        with_setting("RotationOrder", 7),
        with_setting("InheritType", 3),
        edited(&Arm::at_rest().fbx.text(), "C:", driving),
    ] {
        let model_offset = memchr::memmem::find(&file, b"Model: 1000");
        let document = open(file);
        let findings = Vec::from_iter(document.findings().map(|one| (one.code(), one.offset())));
        assert_eq!(findings, [("value-ignored", model_offset)]);
    }
}
