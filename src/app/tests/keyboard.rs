//! The palette, the focus, and the row of tabs.

use super::*;

#[test]
fn the_palette_finds_every_action() {
    let mut window = Window::with_rig();
    window.key(Key::F1);
    for (menu, entries) in MENUS.iter().filter(|(menu, _)| *menu != "Help") {
        for (submenu, action) in actions(entries) {
            window.harness.key_press_modifiers(Modifiers::COMMAND, Key::A);
            window.type_text(&format!("{} {}", submenu.unwrap_or(menu), action.label));
            let mut rows = window.harness.query_all_by_role_and_label(Role::ListItem, action.label);
            assert!(rows.next().is_some(), "{}", action.label);
        }
    }
    window.key(Key::Escape);
    assert!(!window.has("Search commands"));
}

#[test]
fn the_palette_runs_the_chosen_row_and_keeps_other_keys_to_itself() {
    let mut window = Window::with_rig();
    window.chord(Modifiers::COMMAND, Key::K);
    window.key(Key::Space);
    window.type_text("is up");
    window.key(Key::ArrowDown);
    window.key(Key::ArrowDown);
    window.key(Key::Enter);
    assert_eq!((window.tab().space.up, window.tab().playback.is_playing()), (UpAxis::Z, false));
    assert!(!window.has("Search commands") && window.tab().time_secs() == 0.0);

    // With nothing selected, this cannot be done.
    window.chord(Modifiers::COMMAND, Key::K);
    window.type_text("hide subtree");
    window.key(Key::Enter);
    assert!(window.has("Search commands"));
}

#[test]
fn the_tab_key_reaches_the_lists_and_the_arrows_move_in_them() {
    let mut window = Window::with_rig();
    let tab_to = |window: &mut Window, label: &str| {
        for _ in 0..80 {
            if window.harness.get_by_label(label).is_focused() {
                return;
            }
            window.key(Key::Tab);
        }
        panic!("the Tab key does not reach {label}");
    };
    tab_to(&mut window, "Clips list");
    window.key(Key::ArrowUp);
    assert_eq!(window.tab().clip, None);
    window.key(Key::ArrowDown);

    tab_to(&mut window, "Bones list");
    window.key(Key::ArrowDown);
    window.key(Key::ArrowDown);
    assert_eq!(window.selected(), Some("arm.L"));

    tab_to(&mut window, "To the end");
    window.key(Key::Space);
    assert_eq!((window.tab().time_secs(), window.tab().playback.is_playing()), (1.0, false));
}

#[test]
fn the_list_of_tabs_goes_to_one_and_closes_the_others() {
    let mut window = Window::with_rig();
    window.open(&[("b.bvh", RIG.as_bytes())]);
    window.open(&[("broken.bvh", b"prose")]);
    window.open(&[("c.bvh", RIG.as_bytes())]);
    assert_eq!(window.state().tab_ids().len(), 4);

    window.click(Role::Button, "All tabs");
    let is_in_list = |node: &egui_kittest::Node| node.rect().top() > 30.0;
    window.harness.get_all_by_label_contains("b.bvh").find(is_in_list).unwrap().click();
    window.settle();
    assert_eq!(window.tab().name(), "b.bvh");
    window.click(Role::Button, "All tabs");
    window.click(Role::Button, "Close other tabs");
    assert_eq!(window.state().tab_ids(), [window.tab().id]);
}

#[test]
fn a_failed_file_that_fails_again_stays_behind_and_opens_once_it_is_mended() {
    let mut window = Window::with_rig();
    window.open(&[("new.bvh", b"prose")]);
    window.click(Role::Tab, "rig.bvh");
    let revision = window.state().failure_revision;
    window.write("new.bvh", b"other prose");
    window.until(|window| window.state().failure_revision > revision);
    assert_eq!(window.tab().name(), "rig.bvh");

    window.write("new.bvh", RIG.as_bytes());
    window.until(|window| window.state().failures.is_empty());
    assert_eq!(window.tab().name(), "new.bvh");
}
