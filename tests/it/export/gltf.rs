//! What other programs need of a glTF export, beyond the poses that it reads back to.

use serde_json::json;

use crate::fixtures::*;
use crate::gltf_meshes::{Exported, assert_close};
use crate::support::*;

/// A viewer turns triangles over if the mesh's node is mirrored, and never asks the joints.
#[test]
fn a_skin_below_a_mirror_keeps_its_front() {
    let mirror = json!({"scale": [-1, 1, 1], "children": [0, 3]});
    let source = Gltf::chain(3).with_square().with(|json| json["nodes"].as_array_mut().unwrap().push(mirror));
    let exported = Exported::of(&source.binary());

    // The corners come in the order of their first use, which is anticlockwise from +Z.
    assert_close(&exported.attribute("POSITION")[..9], &[0., 0., 0., -2., 2., 0., -2., 0., 0.]);
    assert!(!exported.warnings.contains("bound again"), "{}", exported.warnings);
}
