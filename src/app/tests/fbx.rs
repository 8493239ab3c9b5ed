//! What the window shows of an FBX file.

use super::*;

const DOOR: &str = include_str!("../../open/key_numbers/door.fbx");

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
