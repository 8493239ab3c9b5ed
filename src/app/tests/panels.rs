//! The tree, the inspector, the timeline and the menus.

#[path = "morphs.rs"]
mod morphs;

use super::*;
use crate::app::command::Switch;

#[test]
fn a_sample_opens_playing_and_each_tab_keeps_its_own_clip() {
    let mut window = Window::empty();
    window.click(Role::Button, "Mannequin");
    assert_eq!(window.state().title(), "mannequin.dmf — Bonescope");
    assert!(window.tab().playback.is_playing() && window.tab().clip == Some(0));
    window.click(Role::ListItem, "Wave");
    window.run(Command::OpenSample(2));
    window.click(Role::ListItem, "Rest pose");
    window.click(Role::Tab, "mannequin.dmf");
    assert_eq!(window.tab().shown_clip().unwrap().name, "Wave");
    window.chord(Modifiers::COMMAND, Key::W);
    assert_eq!(
        (window.state().title().as_str(), window.tab().clip),
        ("scorpion.bsr — Bonescope", None)
    );
}

#[test]
fn the_tree_collapses_searches_and_takes_the_arrows_after_a_click() {
    let mut window = Window::with_rig();
    window.click(Role::Button, "Collapse arm.L");
    assert_eq!(window.tab().tree.rows, [0, 1, 3]);
    window.click(Role::ListItem, "hips");
    for (key, wanted) in [
        (Key::ArrowDown, "arm.L"),
        (Key::ArrowRight, "arm.L"),
        (Key::ArrowRight, "hand.L"),
        (Key::ArrowLeft, "arm.L"),
    ] {
        window.key(key);
        assert_eq!(window.selected(), Some(wanted));
    }
    window.harness.event(egui::Event::PointerGone);
    window.key(Key::ArrowUp);
    assert_eq!(window.selected(), Some("hips"));
    window.key(Key::ArrowDown);
    window.click(Role::Tab, "Keys");
    window.key(Key::ArrowRight);
    assert_eq!((window.selected(), window.tab().time_secs()), (Some("arm.L"), 0.25));
    window.chord(Modifiers::COMMAND, Key::F);
    window.key(Key::Space);
    window.type_text("HAND");
    window.key(Key::Enter);
    assert_eq!(
        (window.selected(), window.tab().tree.rows.len(), window.tab().playback.is_playing()),
        (Some("hand.L"), 1, false)
    );
    window.key(Key::Space);
    assert!(window.tab().playback.is_playing());
}

#[test]
fn the_inspector_follows_the_playhead_and_copies() {
    let mut window = Window::with_rig();
    window.click(Role::ListItem, "hand.L");
    let position = |window: &Window| -> Vec<f32> {
        window
            .harness
            .get_by_label("World: Position")
            .value()
            .unwrap()
            .split(", ")
            .map(|number| number.parse::<f32>().unwrap().round())
            .collect()
    };
    assert_eq!(position(&window), [7.0, 9.0, 0.0]);
    window.click(Role::Button, "Next frame");
    window.click(Role::Button, "Next frame");
    assert_eq!(position(&window), [3.0, 13.0, 0.0]);
    window.harness.get_by_label("Local: Position").click();
    window.harness.step();
    assert_eq!(
        window.harness.output().platform_output.commands,
        [egui::OutputCommand::CopyText("4.0, 0.0, 0.0".to_owned())]
    );
}

#[test]
fn the_ruler_scrubs_and_sets_a_range_and_a_frame_can_be_typed() {
    let mut window = Window::with_rig();
    let ruler = window.harness.get_by_label("Time ruler").rect();
    let at = |share: f32| ruler.lerp_inside([share, 0.5]);
    window.drag(at(0.1), at(0.72), Modifiers::NONE);
    assert_eq!(window.tab().time_secs(), 0.75);
    window.drag(at(0.5), at(0.27), Modifiers::SHIFT);
    assert_eq!(window.tab().playback.range_secs(), Some([0.25, 0.5]));
    window.chord(Modifiers::COMMAND, Key::G);
    window.type_text("1");
    window.key(Key::Enter);
    assert_eq!(window.tab().time_secs(), 0.25);
    window.key(Key::ArrowUp);
    assert_eq!(window.tab().time_secs(), 0.5);
}

#[test]
fn a_click_on_a_key_goes_to_it_and_selects_its_bone() {
    let mut window = Window::with_rig();
    window.click(Role::Button, "Channels of arm.L");
    let (row, sheet) = (
        window.harness.get_by_label("rotation of arm.L").rect(),
        window.harness.get_by_label("Dope sheet").rect(),
    );
    let key = egui::pos2(sheet.left() + (sheet.width() - 10.0) / 2.0, row.center().y);
    window.harness.hover_at(key);
    window.settle();
    assert!(window.has("arm.L at 0.5000 s, frame 2") && window.has("0.7071   0.7071"));
    // In one frame: the harness's frames are so long that two would make it a drag.
    let button = |pressed| egui::Event::PointerButton {
        pos: key,
        button: egui::PointerButton::Primary,
        pressed,
        modifiers: Modifiers::NONE,
    };
    window.harness.input_mut().events.extend([true, false].map(button));
    window.settle();
    assert_eq!((window.selected(), window.tab().time_secs()), (Some("arm.L"), 0.5));
}

#[test]
fn a_finding_leads_to_its_bone_time_and_bytes_and_a_field_to_its_bone() {
    let mut window = Window::with_rig();
    window.click(Role::Tab, "Findings (1)");
    window.harness.get_by_label_contains("one-frame-pop: ").click();
    window.until(|window| window.has("frames[2].joints[1].Zrotation"));
    assert_eq!(
        (window.selected(), window.tab().time_secs(), window.state().bottom_view),
        (Some("arm.L"), 0.5, BottomView::Bytes)
    );
    window.click(Role::ListItem, "frames[3].joints[1].Zrotation");
    assert_eq!(window.tab().time_secs(), 0.75);
    window.run(TabCommand::Select(Some(2)));
    window.click(Role::ListItem, "joints[3].name");
    assert_eq!(window.selected(), Some("leg"));
}

#[test]
fn pausing_lands_on_a_frame() {
    let mut window = Window::with_rig();
    window.run(PlayCommand::SetSpeed(0.13));
    window.key(Key::Space);
    window.key(Key::Space);
    assert!([0.25, 0.5, 0.75].contains(&window.tab().time_secs()), "{}", window.tab().time_secs());
}

#[test]
fn compare_lists_the_differences() {
    let mut window = Window::with_rig();
    let first = window.tab().id;
    window.open(&[(
        "other.bvh",
        RIG.replace("leg", "tail").replace("OFFSET 4", "OFFSET 5").as_bytes(),
    )]);
    window.click(Role::Tab, "Compare");
    window.run(Command::CompareWith(Some(first)));
    window.click(Role::Tab, "At rest (3)");
    assert!(window.has("tail missing") && window.has("leg added"));
    window.click(Role::ListItem, "hand.L moved");
    assert_eq!(window.selected(), Some("hand.L"));
}

#[test]
fn the_panels_cope_with_a_chain_of_the_most_bones() {
    const BONES: usize = 100_000;
    const LAST: usize = BONES - 1;
    // Each bone is one unit along X from its parent. In the second frame the root has turned by
    // 90°.
    let joints = "JOINT b\n{\nOFFSET 1 0 0\nCHANNELS 1 Zrotation\n".repeat(BONES);
    let (ends, still) = ("}\n".repeat(BONES), "0 ".repeat(LAST));
    let chain = format!(
        "HIERARCHY\n{joints}{ends}MOTION\nFrames: 2\nFrame Time: 1\n0 {still}\n90 {still}\n"
    );
    let mut window = Window::empty();
    window.open(&[("deep.bvh", chain.as_bytes())]);
    assert_eq!(window.tab().skeleton().len(), BONES);

    window.run(TabCommand::Select(Some(LAST)));
    window.key(Key::End);
    let end = window.tab().pose.position(LAST);
    assert!(end.abs_diff_eq(glam::vec3(1.0, LAST as f32, 0.0), 1.0), "{end}");
    assert!(window.has("99999") && window.has("Channels of b"));

    // Each of these walks the whole chain, so they are on for one frame only.
    let toggle_overlays = |window: &mut Window| {
        let state = &mut window.harness.state_mut().as_mut().unwrap().state;
        for switch in [Switch::Names, Switch::JointAxes, Switch::Trails, Switch::Ghosts] {
            state.run(Command::Toggle(switch));
        }
        window.harness.step();
    };
    toggle_overlays(&mut window);
    let look = window.state().settings.look;
    assert!(look.names && look.joint_axes && look.trails && look.ghosts);
    toggle_overlays(&mut window);
    window.key(Key::C);
    assert!(window.has("Curve Z"));

    window.run(TabCommand::Select(Some(10)));
    window.key(Key::H);
    assert_eq!(window.tab().hidden.iter().filter(|&&is_hidden| is_hidden).count(), BONES - 10);
    window.chord(Modifiers::ALT, Key::ArrowLeft);
    assert_eq!(window.tab().tree.rows.len(), 11);
}
