//! Opening files, and what happens when that fails.

use super::*;

#[test]
fn a_failed_file_shows_its_fields_and_leaves_the_document_open() {
    let mut window = Window::with_rig();
    window.open(&[("cut.bsk", &sample("scorpion.bsk")[..60])]);
    window.until(|window| window.has("bones[0].translation_to_parent"));
    assert!(window.has("cut.bsk cannot be opened") && window.has("ends too soon, at byte 60"));
    window.click(Role::Button, "Dismiss");
    assert!(window.state().failure.is_none() && window.tab().name() == "rig.bvh");
}

#[test]
fn a_clip_joins_its_skeleton_whichever_comes_first() {
    let files =
        [("a/rig.bsk", sample("scorpion.bsk")), ("b/walk.ban", sample("scorpion_walk.ban"))];
    for order in [[0, 1], [1, 0]] {
        let mut window = Window::empty();
        order.into_iter().for_each(|nth| window.open(&[(files[nth].0, &files[nth].1)]));
        assert_eq!(
            (window.state().tabs.len(), window.tab().clip, window.state().failure.is_none()),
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
            window.tab().nearby_clips.len()
        ),
        ("two.skel", "other", 0)
    );
}
