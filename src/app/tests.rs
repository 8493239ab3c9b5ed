//! The panels, driven through their accessible labels. The harness also fails on any widget without one.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use eframe::egui::{self, Key, Modifiers, Role};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;

use super::command::{Command, PlayCommand, TabCommand};
use super::menus::{MENUS, actions};
use super::panels::Shell;
use super::state::{BottomView, State, Tab};
use crate::rig::UpAxis;

/// `hips` with `arm.L`, which has `hand.L`, and with `leg`. The arm pops at frame 2 of 0 to 4.
const RIG: &str = "HIERARCHY\nROOT hips\n{\nOFFSET 0 9 0\nJOINT arm.L\n{\nOFFSET 3 0 0\nCHANNELS 1 Zrotation\nJOINT hand.L\n{\nOFFSET 4 0 0\n}\n}\n\
    JOINT leg\n{\nOFFSET 0 -8 0\n}\n}\nMOTION\nFrames: 5\nFrame Time: 0.25\n0\n0\n90\n0\n0\n";

struct Window {
    harness: Harness<'static, Option<Shell>>,
    folder: tempfile::TempDir,
}

impl Window {
    fn empty() -> Self {
        let ui = |ui: &mut egui::Ui, shell: &mut Option<Shell>| match shell {
            Some(shell) => shell.ui(ui),
            // Fonts that are set in one frame are there from the next.
            None => *shell = Some(Shell::new(ui.ctx(), State::default(), None)),
        };
        let harness = Harness::builder()
            .with_size([1280.0, 900.0])
            .with_step_dt(0.5)
            .build_ui_state(ui, None);
        let mut window = Self { harness, folder: tempfile::tempdir().unwrap() };
        window.settle();
        window
    }

    /// Paused at the start.
    fn with_rig() -> Self {
        let mut window = Self::empty();
        window.open(&[("rig.bvh", RIG.as_bytes())]);
        window.key(Key::Home);
        window
    }

    fn write(&self, name: &str, bytes: &[u8]) -> PathBuf {
        let path = self.folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, bytes).unwrap();
        path
    }

    fn open(&mut self, files: &[(&str, &[u8])]) {
        self.run(Command::Open(
            files.iter().map(|(name, bytes)| self.write(name, bytes)).collect(),
        ));
    }

    fn run(&mut self, command: impl Into<Command>) {
        self.harness.state_mut().as_mut().unwrap().state.run(command.into());
        self.settle();
    }

    fn until(&mut self, is_done: impl Fn(&Self) -> bool) {
        let start = Instant::now();
        while !is_done(self) {
            assert!(start.elapsed() < Duration::from_secs(60), "it never happened");
            std::thread::sleep(Duration::from_millis(2));
            self.harness.step();
        }
    }

    fn settle(&mut self) {
        self.harness.run_steps(2);
        self.until(|window| !window.state().loader.is_busy());
        self.harness.run_steps(2);
    }

    fn state(&self) -> &State {
        &self.harness.state().as_ref().unwrap().state
    }

    fn tab(&self) -> &Tab {
        self.state().active().unwrap()
    }

    fn selected(&self) -> Option<&str> {
        Some(&self.tab().skeleton().bones[self.tab().active_bone()?].name)
    }

    fn has(&self, label: &str) -> bool {
        self.harness.query_all_by_label_contains(label).next().is_some()
    }

    fn click(&mut self, role: Role, label: &str) {
        self.harness.get_by_role_and_label(role, label).click();
        self.settle();
    }

    fn drag(&mut self, from: egui::Pos2, to: egui::Pos2, modifiers: Modifiers) {
        let button = |pos, pressed| egui::Event::PointerButton {
            pos,
            button: egui::PointerButton::Primary,
            pressed,
            modifiers,
        };
        for event in [
            egui::Event::PointerMoved(from),
            button(from, true),
            egui::Event::PointerMoved(to),
            button(to, false),
        ] {
            self.harness.event_modifiers(event, modifiers);
        }
        self.settle();
    }

    fn key(&mut self, key: Key) {
        self.chord(Modifiers::NONE, key);
    }

    fn chord(&mut self, modifiers: Modifiers, key: Key) {
        self.harness.key_press_modifiers(modifiers, key);
        self.settle();
    }

    fn type_text(&mut self, text: &str) {
        self.harness.event(egui::Event::Text(text.to_owned()));
        self.settle();
    }
}

fn sample(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/assets/samples/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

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
        ("scorpion.bsk — Bonescope", None)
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
    window.settle();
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
    (0..2).for_each(|_| window.click(Role::Button, "Next frame"));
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
fn pausing_lands_on_a_frame() {
    let mut window = Window::with_rig();
    window.run(PlayCommand::SetSpeed(0.13));
    (0..2).for_each(|_| window.key(Key::Space));
    assert!([0.25, 0.5, 0.75].contains(&window.tab().time_secs()), "{}", window.tab().time_secs());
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
    assert!(window.has("tail missing") && window.has("leg added"));
    window.click(Role::ListItem, "hand.L moved");
    assert_eq!(window.selected(), Some("hand.L"));
}

#[test]
fn every_action_is_in_the_help_and_works_on_a_chain_of_the_most_bones() {
    let mut window = Window::empty();
    let chain = format!(
        "HIERARCHY\n{}{}MOTION\nFrames: 2\nFrame Time: 1\n{}",
        "JOINT b\n{\nOFFSET 1 0 0\nCHANNELS 1 Zrotation\n".repeat(100_000),
        "}\n".repeat(100_000),
        "0.001 ".repeat(200_000)
    );
    window.open(&[("deep.bvh", chain.as_bytes())]);
    window.run(TabCommand::Select(Some(99_999)));
    assert!(window.has("99999"));
    let all = || MENUS.iter().flat_map(|(_, entries)| actions(entries)).map(|(_, action)| action);
    window.key(Key::F1);
    all().for_each(|action| assert!(window.has(action.label), "{}", action.label));
    window.key(Key::Escape);
    for action in all().filter(|action| {
        !matches!(
            action.command,
            Command::Ask(_)
                | Command::OpenSample(_)
                | Command::CloseTab(_)
                | Command::Reload
                | Command::Tab(TabCommand::Select(_))
        )
    }) {
        window.harness.state_mut().as_mut().unwrap().state.run(action.command.clone());
        window.harness.step();
    }
    assert_eq!(window.tab().skeleton().len(), 100_000);
}
