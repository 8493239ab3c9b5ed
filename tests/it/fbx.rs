//! FBX: which nodes are bones, where they stand, and the file's space.

mod bytes;
mod large;
mod meshes;
mod records;
mod scene;
mod takes;

use bonescope::glam::{Affine3A, Quat, Vec3};
use proptest::array::{uniform3, uniform5};

use crate::property::for_all;
use crate::support::*;
use scene::*;

#[test]
fn every_encoding_gives_the_same_rig() {
    for file in Arm::bending().fbx.encodings() {
        let document = open(file);
        assert!(document.format().starts_with("FBX 7."), "{}", document.format());
        assert_eq!(names(&document), ["shoulder", "elbow", "hand"]);
        assert_at(&document, "hand", None, [0., 3., 0.]);
        assert_at(&document, "hand", Some(1.0), [-1., 2., 0.]);
        assert_eq!(codes(&document), [""; 0]);
    }
}

/// `order` names the axes, the one that is turned about first at the start.
fn euler(order: &str, degrees: [f64; 3]) -> Affine3A {
    let mut rotation = Quat::IDENTITY;
    for axis in order.bytes().map(|letter| usize::from(letter - b'X')) {
        let radians = degrees[axis].to_radians() as f32;
        rotation = Quat::from_axis_angle(Vec3::AXES[axis], radians) * rotation;
    }
    Affine3A::from_quat(rotation)
}

/// The expected matrix is the product that Autodesk's manual gives.
#[test]
fn pivots_offsets_and_rotation_orders_hold_at_rest_and_in_a_take() {
    let shift = |by: [f64; 3]| Affine3A::from_translation(by.map(|part| part as f32).into());

    for (code, order) in (0..).zip(["XYZ", "XZY", "YZX", "YXZ", "ZXY", "ZYX"]) {
        let (points, angles) = (uniform5(uniform3(-2.0..2.0)), uniform3(uniform3(-150.0..150.0)));
        for_all(2, (points, angles), |(points, [pre, post, turn])| {
            let [place, turn_offset, turn_pivot, scale_offset, scale_pivot] = points;
            let list = [
                integer("RotationActive", 1),
                integer("RotationOrder", code),
                at(place),
                vector("RotationOffset", turn_offset),
                vector("RotationPivot", turn_pivot),
                vector("ScalingOffset", scale_offset),
                vector("ScalingPivot", scale_pivot),
                vector("PreRotation", pre),
                vector("PostRotation", post),
                vector("Lcl Rotation", turn),
                vector("Lcl Scaling", [2., 3., 4.]),
            ];
            let mut fbx = Fbx::default();
            let joint = fbx.joint("joint", TOP, &list);
            let layer = fbx.take("turn", 0.0, 1.0).layer;
            fbx.animate(layer, joint, "Lcl Rotation|Y", Blend::Linear, &[[0., 0.], [1., 100.]]);

            let document = open(fbx.binary());
            for (time_secs, degrees) in [(None, turn), (Some(0.5), [0., 50., 0.])] {
                let rotation =
                    euler("XYZ", pre) * euler(order, degrees) * euler("XYZ", post).inverse();
                let scale = Affine3A::from_scale(Vec3::new(2., 3., 4.));
                let wanted = shift(place)
                    * (shift(turn_offset)
                        * shift(turn_pivot)
                        * rotation
                        * shift(turn_pivot).inverse())
                    * (shift(scale_offset)
                        * shift(scale_pivot)
                        * scale
                        * shift(scale_pivot).inverse());
                let found = world(&document, "joint", time_secs);
                assert!(found.abs_diff_eq(wanted, 1e-4), "{order} at {time_secs:?}: {found}");
            }
        });
    }
}

/// The parent is twice as wide as it is high, and its child is turned by a quarter.
#[test]
fn inherit_types_need_no_helper_bones_and_survive_an_export() {
    for (inherit_type, wanted) in [(0, [1., 2., 0.]), (1, [0., 1., 0.]), (2, [1., 1., 0.])] {
        for is_keyed in [false, true] {
            let mut fbx = Fbx::default();
            let rest_width = if is_keyed { 1.0 } else { 2.0 };
            let parent = fbx.joint("parent", TOP, &[vector("Lcl Scaling", [rest_width, 1., 1.])]);
            let turned = vector("Lcl Rotation", [0., 0., 90.]);
            let list = [at([1., 0., 0.]), turned, integer("InheritType", inherit_type)];
            let child = fbx.joint("child", parent, &list);
            fbx.joint("tip", child, &[at([1., 1., 0.])]);
            let layer = fbx.take("widen", 0.0, 1.0).layer;
            fbx.animate(layer, parent, "Lcl Scaling|X", Blend::Linear, &[[0., 1.], [1., 3.]]);

            let time_secs = is_keyed.then_some(0.5);
            let folder = Folder::with(&[("a.fbx", fbx.text())]);
            folder.run(&["convert", "a.fbx", "-o", "b.glb", "--raw"]).ok();
            assert_eq!(names(&folder.open("a.fbx")), ["parent", "child", "tip"]);
            assert_at(&folder.open("a.fbx"), "tip", time_secs, wanted);
            assert_at(&folder.open("b.glb"), "tip", time_secs, wanted);
        }
    }
}

#[test]
fn bones_are_joints_and_moving_nodes_with_their_parents_and_sockets() {
    let mut fbx = Fbx::default();
    let group = fbx.model("group", "Null", TOP, &[]);
    let joint = fbx.joint("rig:joint", group, &[]);
    fbx.model("socket", "Null", joint, &[]);
    let [prop, baked, late] =
        ["prop", "baked", "late"].map(|name| fbx.model(name, "Null", TOP, &[]));
    let camera = fbx.model("camera", "Camera", TOP, &[]);
    let layer = fbx.take("move", 0.0, 1.0).layer;
    for (node, distance) in [(prop, 1.0), (baked, 0.0), (camera, 1.0)] {
        fbx.animate(layer, node, "Lcl Translation|X", Blend::Linear, &[[0., 0.], [1., distance]]);
    }
    fbx.animate(layer, late, "Lcl Translation|X", Blend::Linear, &[[2., 0.], [3., 1.]]);
    assert_eq!(names(&open(fbx.text())), ["group", "rig:joint", "socket", "prop"]);
}

#[test]
fn a_file_where_nothing_moves_shows_its_nodes_if_it_has_any() {
    let mut fbx = Fbx::default();
    fbx.model("camera", "Camera", TOP, &[]);
    assert_eq!(refusal("a.fbx", fbx.text()).finding().code(), "nothing-to-show");

    let body = fbx.model("body", "Null", TOP, &[]);
    fbx.model("wheel", "Null", body, &[]);
    assert_eq!(names(&open(fbx.text())), ["body", "wheel"]);
}

/// Each file has one joint that is 3 m up, 2 m to the front and 1 m to the viewer's right.
#[test]
fn an_export_is_upright_unmirrored_and_in_metres() {
    // The right, up and front axes, counted from 1 and negative where they are reversed.
    let spaces: [[i64; 3]; 6] =
        [[1, 2, 3], [1, 3, -2], [-1, 3, 2], [1, 2, -3], [1, 3, 2], [-2, 1, 3]];
    for axes in spaces {
        let mut fbx = Fbx::default();
        fbx.settings.push(number("UnitScaleFactor", 2.5));
        let mut place = [0.0; 3];
        for (nth, (name, metres)) in [("Coord", 1.), ("Up", 3.), ("Front", 2.)].iter().enumerate() {
            let (axis, sign) = (axes[nth].abs() - 1, axes[nth].signum());
            fbx.settings.push(integer(&format!("{name}Axis"), axis));
            fbx.settings.push(integer(&format!("{name}AxisSign"), sign));
            place[axis as usize] = sign as f64 * metres / 0.025;
        }
        fbx.joint("joint", TOP, &[at(place)]);

        let folder = Folder::with(&[("a.fbx", fbx.text())]);
        folder.run(&["convert", "a.fbx", "-o", "b.glb"]).ok();
        assert_at(&folder.open("b.glb"), "joint", None, [1., 3., 2.]);
    }
}

#[test]
fn an_animation_file_joins_a_character() {
    let files =
        [("hero.fbx", Arm::at_rest().fbx.binary()), ("bend.fbx", Arm::bending().fbx.text())];
    assert_at(&try_open(&files).unwrap(), "hand", Some(1.0), [-1., 2., 0.]);
}
