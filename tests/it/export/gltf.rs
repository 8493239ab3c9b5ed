//! What other programs need of a glTF export, beyond the poses that it reads back to.

use serde_json::json;

use crate::fixtures::*;
use crate::gltf_meshes::{Exported, assert_close};
use crate::support::*;

/// A viewer turns triangles over if the mesh's node is mirrored, and never asks the joints.
#[test]
fn a_skin_below_a_mirror_keeps_its_front() {
    let mirror = json!({"scale": [-1, 1, 1], "children": [0, 3]});
    let source = Gltf::chain(3)
        .with_square()
        .with(|json| json["nodes"].as_array_mut().unwrap().push(mirror));
    let exported = Exported::of(&source.binary());

    // The corners come in the order of their first use, which is anticlockwise from +Z.
    assert_close(&exported.attribute("POSITION")[..9], &[0., 0., 0., -2., 2., 0., -2., 0., 0.]);
    assert!(!exported.warnings.contains("bound again"), "{}", exported.warnings);
}

/// A body that turns and holds forty fixed parts, each a triangle one step further along X.
fn machine() -> Gltf {
    let part =
        |nth: usize| json!({"name": format!("p{nth}"), "mesh": 0, "translation": [nth, 0, 0]});
    let body = json!({"name": "body", "children": Vec::from_iter(1..=40)});
    let mut gltf = Gltf::of_nodes([body].into_iter().chain((1..=40).map(part)).collect()).keyed(
        0,
        "rotation",
        "LINEAR",
        &[0.0, 1.0],
        &[STILL, TURNED].concat(),
    );
    let positions = gltf.floats(&[0., 0., 0., 1., 0., 0., 0., 1., 0.], 3);
    gltf.with(|json| {
        json["meshes"] = json!([{"primitives": [{"attributes": {"POSITION": positions}}]}])
    })
}

#[test]
fn the_fixed_parts_of_a_machine_do_not_become_joints() {
    let exported = Exported::of(&machine().binary());
    assert!(exported.json.get("skins").is_none());
    assert_eq!(column(&exported.json["nodes"], "mesh")[40], 39);
    let last_part = exported.floats("/meshes/39/primitives/0/attributes/POSITION");
    assert_close(&last_part, &[0., 0., 0., 1., 0., 0., 0., 1., 0.]);

    let folder = Folder::with(&[("a", machine().binary())]);
    folder.run(&["convert", "a", "-o", "b.glb"]).ok();
    assert_eq!(names(&folder.open("b.glb")), names(&folder.open("a")));
    assert_at(&folder.open("b.glb"), "p40", Some(1.0), [0.0, 40.0, 0.0]);
}
