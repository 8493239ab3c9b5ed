//! The error for bones that are their own ancestors.

use serde_json::json;

use crate::fixtures::*;
use crate::support::*;

#[test]
fn a_cycle_lists_its_members_and_lights_the_parent_field() {
    let position = |file: &[u8], text: &str| {
        file.windows(text.len()).position(|window| window == text.as_bytes()).unwrap()
    };
    let mut dmf = dmf15_json(4);
    dmf["skeleton"][0]["parent_id"] = json!(2);
    let dmf = text(&dmf);
    let gltf = Gltf::chain(4).with(|json| json["nodes"][2]["children"] = json!([0, 3])).text();
    let bone = |name, parent| bsk_bone(name, parent, [0.0; 3], [0.0; 3], &[]);
    let bsk = bsk_of(&[bone("b0", "b2"), bone("b1", "b0"), bone("b2", "b1")]);

    for (offset, file) in [
        (48 + 34, patched(&dmf15(4), 48 + 34, [2, 0])),
        (position(&dmf, "\"parent_id\":2") + "\"parent_id\":".len(), dmf),
        (position(&gltf, "[0,3]") + 1, gltf),
        (position(&bsk, "b2") - 4, bsk),
    ] {
        let error = refusal("a", file);
        assert_eq!(error.finding().offset(), Some(offset), "{error}");
        assert_eq!(
            error.finding().message(),
            r#"the parents form a cycle: "b0" under "b2" under "b1" under "b0""#
        );
    }
}

#[test]
fn the_shortest_and_a_long_cycle_are_told_briefly() {
    for (parent, ending) in [(0_i16, "is its own parent"), (99, "under 92 more under \"b0\"")] {
        let error = refusal("a", patched(&dmf15(100), 48 + 34, parent.to_le_bytes()));
        assert!(error.finding().message().ends_with(ending), "{error}");
    }
}
