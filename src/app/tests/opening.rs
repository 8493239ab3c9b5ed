//! Opening files, and what happens when that fails.

use super::*;

#[test]
fn a_failed_file_shows_its_fields_and_leaves_the_document_open() {
    let mut window = Window::with_rig();
    window.open(&[("cut.bsk", &sample("scorpion.bsk")[..60])]);
    window.until(|window| window.has("bones[0].translation_to_parent"));
    assert!(window.has("cut.bsk cannot be opened") && window.has("ends too soon, at byte 60"));
    assert_eq!(window.state().title(), "cut.bsk (not opened) — Bonescope");
    assert!(!window.has("Search bones"));

    window.click(Role::Tab, "rig.bvh");
    assert!(window.has("Search bones") && !window.has("cannot be opened"));
    window.chord(Modifiers::CTRL, Key::Tab);
    window.click(Role::Button, "Dismiss");
    assert!(window.state().failures.is_empty() && window.tab().name() == "rig.bvh");
}

#[test]
fn a_clip_joins_its_skeleton_whichever_comes_first() {
    let files =
        [("a/rig.bsk", sample("scorpion.bsk")), ("b/walk.ban", sample("scorpion_walk.ban"))];
    for order in [[0, 1], [1, 0]] {
        let mut window = Window::empty();
        order.into_iter().for_each(|nth| window.open(&[(files[nth].0, &files[nth].1)]));
        assert_eq!(
            (window.state().tabs.len(), window.tab().clip, window.state().failures.is_empty()),
            (1, Some(0), true)
        );
    }
}

#[test]
fn it_asks_which_skeleton_and_offers_clips_nearby() {
    let mut window = Window::empty();
    let skeleton = String::from_utf8(sample("pedestrian.skel")).unwrap();
    window.write("one.skel", skeleton.as_bytes());
    window.write("two.skel", skeleton.replace("crown", "hat").as_bytes());
    window.write("other.anim", &sample("jumping_jacks.anim"));
    window.write("misfit.ban", &sample("scorpion_walk.ban"));
    window.open(&[("jump.anim", &sample("jumping_jacks.anim"))]);
    window.harness.get_by_label_contains("two.skel").click();
    window.until(|window| window.state().active().is_some_and(|tab| tab.nearby_clips.len() == 1));
    window.settle();
    window.click(Role::ListItem, "other");
    assert_eq!(
        (
            window.tab().name().as_str(),
            window.tab().shown_clip().unwrap().name.as_str(),
            window.tab().clip_rows.len()
        ),
        ("two.skel", "other", 3)
    );
}

#[test]
fn every_bad_file_of_one_drop_is_reported() {
    let mut window = Window::empty();
    let cut = &sample("scorpion.bsk")[..60];
    window.open(&[
        ("a.bvh", b"prose"),
        ("rig.bvh", RIG.as_bytes()),
        ("b.bsk", cut),
        ("c.ban", b""),
    ]);
    assert_eq!(window.tab().name(), "rig.bvh");
    assert!(window.has("3 files cannot be opened"));
    for name in ["a.bvh", "b.bsk", "c.ban"] {
        window.click(Role::Tab, name);
        assert!(window.has(&format!("{name} cannot be opened")) && !window.has("3 files"));
    }
}

#[test]
fn a_models_buffers_and_images_may_be_dropped_with_it() {
    let gltf = r#"{"asset": {"version": "2.0"}, "nodes": [{}], "skins": [{"joints": [0]}],
        "buffers": [{"uri": "a.bin"}], "images": [{"uri": "a%20b.png"}]}"#;
    let mut window = Window::empty();
    window.open(&[("a.bin", &[1; 12]), ("a.gltf", gltf.as_bytes()), ("a b.png", b"\x89PNG")]);
    assert_eq!((window.state().tabs.len(), window.state().failures.len()), (1, 0));
}

#[test]
fn a_cancelled_load_opens_nothing_and_the_next_one_works() {
    let mut window = Window::empty();
    let file = Location::on_disk(window.write("rig.bvh", RIG.as_bytes()));
    let state = window.state_mut();
    state.run(Command::Open(vec![file]));
    state.poll();
    state.run(Command::OpenSample(0));
    assert_eq!(state.loader.status().unwrap().file_name, "rig.bvh");
    state.run(Command::CancelWork);
    assert!(!state.loader.is_busy());

    window.run(Command::OpenSample(2));
    let names: Vec<String> = window.state().tabs.iter().map(Tab::name).collect();
    assert_eq!(names, ["scorpion.bsr"]);
}

#[test]
fn a_folders_skeletons_are_looked_at_again_for_each_clip() {
    let mut window = Window::empty();
    window.write("walk.ban", &sample("scorpion_walk.ban"));
    window.run(Command::Open(vec![Location::on_disk(window.folder.path())]));
    window.until(|window| window.state().failure().is_some());

    let first = window.write("first.bsk", &sample("scorpion.bsk"));
    window.run(Command::ShowFile(0));
    assert_eq!(window.tab().document().files[0].location.name(), "first.bsk");

    window.run(Command::CloseTab(None));
    std::fs::write(first, "broken").unwrap();
    window.write("second.bsk", &sample("scorpion.bsk"));
    window.run(Command::ShowFile(0));
    assert_eq!(window.tab().document().files[0].location.name(), "second.bsk");
}

#[test]
fn the_inspector_switches_between_code_pages() {
    let mut window = Window::with_rig();
    assert!(!window.has("Encoding of names"));

    let polish = RIG.replace("hips", "głowa");
    window.open(&[("polish.bvh", &encoding_rs::WINDOWS_1250.encode(&polish).0)]);
    window.key(Key::Home);
    assert_eq!(window.tab().skeleton().bones[0].name, "g³owa");
    window.click(Role::ComboBox, "Encoding of names");
    window.harness.get_by_label_contains("Central European").click();
    window.settle();
    assert_eq!(window.tab().skeleton().bones[0].name, "głowa");

    window.run(Command::Reload);
    assert_eq!(window.tab().skeleton().bones[0].name, "głowa");
}
