//! Files that change while they are open.

use super::*;

#[test]
fn reloading_keeps_the_camera_selection_time_and_up_axis() {
    let mut window = Window::with_rig();
    window.run(TabCommand::SetUp(UpAxis::Z));
    window.run(TabCommand::ShowKey { bone: 3, clip: None, time_secs: Some(0.75) });
    window.key(Key::Num3);
    window.click(Role::Button, "Collapse arm.L");
    let camera = window.tab().camera;
    window.write(
        "rig.bvh",
        RIG.replace("JOINT arm", "JOINT tail\n{\nOFFSET 1 0 0\n}\nJOINT arm").as_bytes(),
    );
    window.until(|window| window.tab().skeleton().len() == 5);
    assert_eq!(
        (window.selected(), window.tab().time_secs(), window.tab().camera, window.tab().space.up),
        (Some("leg"), 0.75, camera, UpAxis::Z)
    );
    assert_eq!(window.tab().tree.rows, [0, 1, 2, 4]);
}

#[test]
fn a_clip_that_is_gone_is_left_out_until_it_comes_back() {
    let mut window = Window::empty();
    window.open(&[("a.bsk", &sample("scorpion.bsk")), ("b.ban", &sample("scorpion_walk.ban"))]);
    std::fs::remove_file(window.folder.path().join("b.ban")).unwrap();
    window.until(|window| window.tab().clip.is_none());
    assert!(window.has("is no longer there") && window.tab().reload_error.is_none());
    window.write("b.ban", &sample("scorpion_walk.ban"));
    window.until(|window| window.tab().clip == Some(0));
}

#[test]
fn reloading_outlives_the_files_folder() {
    let mut window = Window::empty();
    window.open(&[("out/rig.bvh", RIG.as_bytes())]);
    std::fs::remove_dir_all(window.folder.path().join("out")).unwrap();
    window.until(|window| window.tab().reload_error.is_some());
    window.write("out/rig.bvh", RIG.replace("leg", "tail").as_bytes());
    window.until(|window| window.tab().skeleton().bones[3].name == "tail");
}

#[test]
fn a_file_is_tried_again_when_its_missing_buffer_arrives() {
    let gltf = r#"{"asset": {"version": "2.0"}, "nodes": [{}], "buffers": [{"uri": "late.bin"}], "bufferViews": [{"buffer": 0, "byteLength": 12}],
        "accessors": [{"bufferView": 0, "componentType": 5126, "type": "SCALAR", "count": 1}, {"bufferView": 0, "componentType": 5126, "type": "VEC3", "count": 1}],
        "animations": [{"samplers": [{"input": 0, "output": 1}], "channels": [{"sampler": 0, "target": {"node": 0, "path": "translation"}}]}]}"#;
    let mut window = Window::empty();
    window.open(&[("rig.gltf", gltf.as_bytes())]);
    assert!(window.has("late.bin"));
    window.write("late.bin", &[0; 12]);
    window.until(|window| window.state().active().is_some());
}
