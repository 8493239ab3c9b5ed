//! What the window shows of an FBX file.

use super::*;

/// One joint, an empty take, and a take from 1 s to 3 s with a key at each end.
const DOOR: &str = r#"; FBX 7.4.0 project file
Objects: {
    Model: 1, "Model::hinge", "LimbNode" {
        Properties70: {
            P: "PreRotation", "Vector3D", "Vector", "", 0, 0, 45
            P: "RotationPivot", "Vector3D", "Vector", "", 1, 0, 0
            P: "RotationOrder", "enum", "", "", 4
            P: "InheritType", "enum", "", "", 2
        }
    }
    AnimationStack: 2, "AnimStack::Take 001", "" { }
    AnimationStack: 3, "AnimStack::swing", "" { }
    AnimationLayer: 4, "AnimLayer::", "" { }
    AnimationCurveNode: 5, "AnimCurveNode::R", "" { }
    AnimationCurve: 6, "AnimCurve::", "" {
        KeyTime: *2 { a: 46186158000,138558474000 }
        KeyValueFloat: *2 { a: 0,90 }
        KeyAttrFlags: *1 { a: 4 }
        KeyAttrDataFloat: *4 { a: 0,0,0,0 }
        KeyAttrRefCount: *1 { a: 2 }
    }
}
Connections: {
    C: "OO", 1, 0
    C: "OO", 4, 3
    C: "OO", 5, 4
    C: "OP", 5, 1, "Lcl Rotation"
    C: "OP", 6, 5, "d|Y"
}
"#;

fn with_door() -> Window {
    let mut window = Window::empty();
    window.open(&[("door.fbx", DOOR.as_bytes())]);
    window.run(TabCommand::Select(Some(0)));
    window
}

#[test]
fn the_inspector_shows_what_a_transform_is_made_of() {
    let window = with_door();
    for words in ["Pre-rotation", "Rotation pivot", "ZXY", "Rrs"] {
        assert!(window.has(words), "{words}");
    }
}

#[test]
fn the_first_take_with_keys_plays_and_shows_the_files_own() {
    let window = with_door();
    let clip = window.tab().shown_clip().unwrap();
    assert_eq!((clip.name(), clip.length_secs()), ("swing", 2.0));
    assert_eq!(window.tab().key_times().concat(), [1.0, 3.0]);
}

#[test]
fn a_changed_file_is_read_anew() {
    let mut window = with_door();
    window.write("door.fbx", DOOR.replace("hinge", "new hinge").as_bytes());
    window.until(|window| window.tab().skeleton().bones[0].name == "new hinge");
}
