//! Motions on other figures.

use super::*;
use crate::app::command::{Question, SideView};

/// In its second frame, at 1 s, its left arm points up and its left leg forwards.
pub(super) fn walker() -> Vec<u8> {
    include_bytes!("../../../tests/it/walker.bvh").to_vec()
}

fn with_mannequin() -> Window {
    let mut window = Window::empty();
    window.open(&[("mannequin.dmf", &sample("mannequin.dmf"))]);
    window
}

fn shown(window: &Window) -> (usize, String, &str) {
    (window.state().tabs.len(), window.tab().name(), &window.tab().shown_clip().unwrap().name)
}

#[test]
fn a_dropped_motion_plays_on_the_character_until_it_is_opened_by_itself() {
    let mut window = with_mannequin();
    let own_clips = window.tab().document().clips.len();
    window.open(&[("walk.bvh", &walker())]);
    assert_eq!(shown(&window), (1, "mannequin.dmf".to_owned(), "walk"));
    assert!(window.tab().playback.is_playing());

    window.harness.get_by_label("Open by itself").click();
    window.settle();
    assert_eq!(shown(&window), (2, "walk.bvh".to_owned(), "walk"));
    assert_eq!(window.state().tabs[0].document().clips.len(), own_clips);
}

#[test]
fn a_motion_and_a_character_may_come_together_in_any_order() {
    let mut window = Window::empty();
    window.open(&[("walk.bvh", &walker()), ("mannequin.dmf", &sample("mannequin.dmf"))]);
    assert_eq!(shown(&window), (1, "mannequin.dmf".to_owned(), "walk"));
}

#[test]
fn a_capture_dropped_on_a_capture_gets_its_own_tab_and_can_be_lent() {
    let mut window = Window::empty();
    window.open(&[("a.bvh", &walker())]);
    window.open(&[("b.bvh", &walker())]);
    assert_eq!(shown(&window), (2, "b.bvh".to_owned(), "b"));

    window.run(Command::ShowSide(SideView::Retarget));
    window.harness.get_by_label_contains("Play another tab's clip").click();
    window.settle();
    window.click(Role::Button, "a");
    assert_eq!(shown(&window), (2, "b.bvh".to_owned(), "a"));
}

#[test]
fn a_motion_that_cannot_be_matched_opens_by_itself_and_says_why() {
    let mut window = with_mannequin();
    let chain = "HIERARCHY ROOT a { OFFSET 0 0 0 CHANNELS 1 Xrotation } MOTION Frames: 1 Frame Time: 1\n5\n";
    window.open(&[("chain.bvh", chain.as_bytes())]);
    assert_eq!(shown(&window), (2, "chain.bvh".to_owned(), "chain"));
    assert!(window.has("no two arms and two legs"));
}

#[test]
fn a_pair_can_be_changed_and_the_map_saved_and_loaded() {
    let mut window = with_mannequin();
    window.open(&[("walk.bvh", &walker())]);
    window.run(Command::ShowSide(SideView::Retarget));
    window.harness.get_by_label_contains("LeftElbow moves").click();
    window.settle();
    window.click(Role::Button, "Leave it out");
    assert!(window.has("LeftElbow moves nothing"));

    let (tab, path) = (window.tab().id, window.folder.path().join("map.json"));
    window.state_mut().save_as(tab, Question::SaveBoneMap, path.clone());
    let saved: serde_json::Value = serde_json::from_slice(&std::fs::read(&path).unwrap()).unwrap();
    assert!(saved["LeftElbow"].is_null() && saved["RightElbow"].is_string(), "{saved}");

    window.click(Role::Button, "Reset map");
    assert!(!window.has("LeftElbow moves nothing"));
    window.state_mut().load_bone_map(tab, &Location::on_disk(path));
    window.settle();
    assert!(window.has("LeftElbow moves nothing"));
}

#[test]
fn a_pinned_character_flips_through_a_folder() {
    let mut window = with_mannequin();
    let own_clips = window.tab().document().clips.len();
    window.run(Command::TogglePin);
    window.write("takes/a.bvh", &walker());
    let folder = window.write("takes/b.bvh", &walker()).parent().unwrap().to_owned();
    window.run(Command::Open(vec![Location::on_disk(folder)]));
    window.until(|window| !window.state().folder.as_ref().unwrap().is_scanning());
    window.run(Command::ShowFile(0));
    assert_eq!(shown(&window), (1, "mannequin.dmf".to_owned(), "a"));
    window.key(Key::PageDown);
    assert_eq!(shown(&window), (1, "mannequin.dmf".to_owned(), "b"));
    assert_eq!(window.tab().document().clips.len(), own_clips + 1);
}

#[test]
fn a_lent_motion_is_read_again_when_it_changes() {
    let mut window = with_mannequin();
    window.open(&[("walk.bvh", &walker())]);
    let slower = String::from_utf8(walker()).unwrap().replace("Frame Time: 1", "Frame Time: 2.0");
    window.write("walk.bvh", slower.as_bytes());
    window.until(|window| window.tab().shown_clip().unwrap().end_secs >= 2.0);
    assert_eq!(shown(&window), (1, "mannequin.dmf".to_owned(), "walk"));
}

#[test]
fn an_up_axis_that_was_chosen_first_counts_for_a_motion_that_is_dropped_later() {
    let mut window = with_mannequin();
    window.run(TabCommand::SetUp(UpAxis::NegativeY));
    window.open(&[("walk.bvh", &walker())]);
    assert_eq!(window.tab().document().space.up, UpAxis::NegativeY);
}

#[test]
fn opening_the_same_files_again_keeps_the_bone_map() {
    let mut window = with_mannequin();
    window.open(&[("walk.bvh", &walker())]);
    let mut choices = window.tab().choices.clone();
    choices.bone_map.insert("LeftElbow".to_owned(), None);
    window.run(Command::Choose(Box::new(choices.clone())));
    window.run(Command::OpenAsOne(window.tab().document().named.clone()));
    assert_eq!((window.state().tabs.len(), &window.tab().document().choices), (1, &choices));
}

#[test]
fn a_lone_clip_opens_when_its_skeleton_appears() {
    let mut window = Window::empty();
    window.open(&[("scorpion_walk.ban", &sample("scorpion_walk.ban"))]);
    assert!(window.state().tabs.is_empty());
    window.write("scorpion.bsk", &sample("scorpion.bsk"));
    window.until(|window| window.state().tabs.len() == 1);
}
