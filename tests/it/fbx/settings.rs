//! Axes, units, and the settings of a model that are not applied.

use super::scene::*;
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
