//! What each action of the menus does. An action that has no expectation here fails the test.

use std::fmt::Debug;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use eframe::egui::{self, Role, ThemePreference};
use egui_kittest::kittest::Queryable;
use glam::Vec3;

use crate::app::command::{Command, PlayCommand as Play, Switch, TabCommand};
use crate::app::menus::{Action, MENUS, actions};
use crate::app::state::{BottomView, LoopMode, SideView, Tab};
use crate::app::tests::retargeting::walker;
use crate::app::tests::{RIG, Window, sample};
use crate::render::{BoneStyle, Look, MeshMode, StandardView};
use crate::rig::UpAxis;

/// The bones of [`RIG`].
const HIPS: usize = 0;
const ARM: usize = 1;
const HAND: usize = 2;

#[test]
fn every_action_has_its_effect() {
    for (menu, entries) in MENUS.iter() {
        for (submenu, action) in actions(entries) {
            let trial = &mut Trial { window: Window::with_rig(), menu, submenu, action };
            match *menu {
                "File" => expect_in_file_menu(trial),
                "View" => expect_in_view_menu(trial),
                "Bones" => expect_in_bones_menu(trial),
                "Playback" => expect_in_playback_menu(trial),
                "Help" if action.label == "Find a command or key…" => {
                    trial.changes(|window| window.has("Search commands and keys"), true);
                }
                _ => trial.has_no_expectation(),
            }
        }
    }
}

/// One action, tried in a window of its own that has [`RIG`] paused at the start.
struct Trial {
    window: Window,
    menu: &'static str,
    submenu: Option<&'static str>,
    action: &'static Action,
}

impl Trial {
    /// Presses the action's key, or clicks it in its menu if it has none, and runs that one frame.
    fn perform(&mut self) {
        let window = &mut self.window;
        if let Some(shortcut) = self.action.shortcut {
            window.harness.input_mut().events.push(egui::Event::Key {
                key: shortcut.logical_key,
                physical_key: None,
                pressed: true,
                repeat: false,
                modifiers: shortcut.modifiers,
            });
        } else {
            open_menu(window, self.menu, self.submenu);
            let item = window.harness.get_by_role_and_label(Role::MenuItem, self.action.label);
            item.click();
        }
        window.harness.step();
    }

    /// What `read` gives must be `wanted` after the action, and something else before it.
    #[track_caller]
    fn changes<T: Debug + PartialEq>(&mut self, read: impl Fn(&Window) -> T, wanted: T) {
        assert_ne!(read(&self.window), wanted, "before {}", self.action.label);
        self.perform();
        self.window.settle();
        assert_eq!(read(&self.window), wanted, "after {}", self.action.label);
    }

    #[track_caller]
    fn changes_tab<T: Debug + PartialEq>(&mut self, read: impl Fn(&Tab) -> T, wanted: T) {
        self.changes(|window| read(window.tab()), wanted);
    }

    /// Nothing else of the look may change.
    #[track_caller]
    fn changes_look(&mut self, edit: impl Fn(&mut Look)) {
        let mut wanted = self.window.state().settings.look;
        edit(&mut wanted);
        self.changes(|window| window.state().settings.look, wanted);
    }

    #[track_caller]
    fn shows_file(&mut self, name: &str) {
        self.changes_tab(Tab::name, name.to_owned());
    }

    /// `eye` is the direction from the rig to the camera.
    #[track_caller]
    fn looks_from(&mut self, eye: Vec3) {
        let is_there = |tab: &Tab| {
            let view_from_stage = tab.camera.lens(Vec3::ZERO, glam::Vec2::ONE).view_from_stage;
            view_from_stage.transform_vector3(eye.normalize()).z > 0.98
        };
        self.changes_tab(is_there, true);
    }

    #[track_caller]
    fn sets_theme(&mut self, wanted: ThemePreference) {
        self.changes(|window| window.harness.ctx.options(|all| all.theme_preference), wanted);
    }

    fn after(&mut self, command: impl Into<Command>) -> &mut Self {
        self.window.run(command);
        self
    }

    fn with_selected(&mut self, bone: usize) -> &mut Self {
        self.after(TabCommand::Select(Some(bone)))
    }

    fn with_tabs(&mut self, names: &[&str]) -> &mut Self {
        for name in names {
            self.window.open(&[(name, RIG.as_bytes())]);
        }
        self
    }

    fn with_lent_clip(&mut self) -> &mut Self {
        self.window.open(&[("mannequin.dmf", &sample("mannequin.dmf")), ("walk.bvh", &walker())]);
        self
    }

    /// Drops a folder of `a.bvh`, `b.bvh` and `c.bvh` on the window, and shows the second.
    fn with_folder(&mut self) -> &mut Self {
        let paths = ["rigs/a.bvh", "rigs/b.bvh", "rigs/c.bvh"]
            .map(|name| self.window.write(name, RIG.as_bytes()));
        let folder = DroppedFolder(paths[0].parent().unwrap().to_owned());
        self.window.harness.input_mut().dropped_files.push(Arc::new(folder));
        self.window.until(|window| paths.len() == listed_files(window));
        self.after(Command::ShowFile(1))
    }

    fn has_no_expectation(&self) {
        panic!("say here what {} > {} should do", self.menu, self.action.label);
    }
}

fn open_menu(window: &mut Window, menu: &str, submenu: Option<&str>) {
    let Some(submenu) = submenu else { return window.click(Role::Button, menu) };
    // A panel may have a widget of the same name, so the submenu is the one that is new.
    let namesakes: Vec<_> =
        window.harness.query_all_by_label(submenu).map(|node| node.rect()).collect();
    window.click(Role::Button, menu);
    let is_new = |node: &egui_kittest::Node| !namesakes.contains(&node.rect());
    window.harness.get_all_by_label(submenu).find(is_new).unwrap().click();
    window.settle();
}

fn listed_files(window: &Window) -> usize {
    window.state().folder.as_ref().map_or(0, |folder| folder.entries.len())
}

#[derive(Debug)]
struct DroppedFolder(PathBuf);

impl egui::DroppedFile for DroppedFolder {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        Err("it is a folder".to_owned())
    }
}

fn expect_in_file_menu(trial: &mut Trial) {
    match trial.action.label {
        "Open…" | "Open folder…" => expect_dialog(trial, false),
        "Save view as PNG…" | "Save clip as GIF…" => expect_dialog(trial, true),
        "Export…" => trial.changes(|window| window.state().export_dialog.is_some(), true),
        "Mannequin" => trial.shows_file("mannequin.dmf"),
        "Pedestrian" => trial.shows_file("pedestrian.skel"),
        "Scorpion" => trial.shows_file("scorpion.bsr"),
        "Reload" => {
            let revision = trial.window.tab().revision;
            trial.changes_tab(|tab| tab.revision > revision, true);
        }
        "Next file in folder" => trial.with_folder().shows_file("c.bvh"),
        "Previous file in folder" => trial.with_folder().shows_file("a.bvh"),
        "Close folder" => trial.with_folder().changes(listed_files, 0),
        "Next tab" => trial.with_tabs(&["b.bvh", "c.bvh"]).shows_file("rig.bvh"),
        "Previous tab" => trial.with_tabs(&["b.bvh", "c.bvh"]).shows_file("b.bvh"),
        "Close tab" => trial.changes(|window| window.state().tabs.len(), 0),
        "Close other tabs" => {
            trial.with_tabs(&["b.bvh", "c.bvh"]).changes(|window| window.state().tabs.len(), 1);
        }
        "Quit" => {
            trial.perform();
            let output = &trial.window.harness.output().viewport_output[&egui::ViewportId::ROOT];
            assert!(output.commands.contains(&egui::ViewportCommand::Close));
        }
        _ => trial.has_no_expectation(),
    }
}

/// The system's dialog cannot be shown here, so this checks only when the action is offered.
/// `tests/it/window.rs` answers each kind of dialog in the real window.
fn expect_dialog(trial: &mut Trial, needs_document: bool) {
    let command = &trial.action.command;
    assert!(matches!(command, Command::Ask(_)) && trial.window.state().is_enabled(command));
    trial.window.run(Command::CloseTab(None));
    assert_eq!(trial.window.state().is_enabled(command), !needs_document, "{command:?}");
}

fn expect_in_view_menu(trial: &mut Trial) {
    let unit = |tab: &Tab| tab.space.metres_per_unit;
    let bottom_view = |window: &Window| window.state().bottom_view;
    let side_view = |window: &Window| window.state().side_view;
    let up = |tab: &Tab| tab.space.up;
    match trial.action.label {
        "Frame the selection or all" => {
            let wide = trial.window.tab().camera.distance;
            trial.with_selected(HAND).changes_tab(|tab| tab.camera.distance < wide / 2.0, true);
        }
        "Front" => trial.looks_from(Vec3::Z),
        "Back" => trial.looks_from(Vec3::NEG_Z),
        "Side" => trial.looks_from(Vec3::X),
        "Other side" => trial.looks_from(Vec3::NEG_X),
        "Top" => trial.looks_from(Vec3::Y),
        "Bottom" => trial.looks_from(Vec3::NEG_Y),
        "Three-quarter" => {
            trial.after(TabCommand::SetView(StandardView::Top));
            trial.looks_from(Vec3::new(1.0, 0.3, 1.0));
        }
        "Orthographic" => trial.changes_tab(|tab| tab.camera.is_orthographic, true),
        "Camera follows" => trial.changes_tab(|tab| tab.is_followed, true),
        "X is up" => trial.changes_tab(up, UpAxis::X),
        "Y is up" => trial.after(TabCommand::SetUp(UpAxis::Z)).changes_tab(up, UpAxis::Y),
        "Z is up" => trial.changes_tab(up, UpAxis::Z),
        "-X is up" => trial.changes_tab(up, UpAxis::NegativeX),
        "-Y is up" => trial.changes_tab(up, UpAxis::NegativeY),
        "-Z is up" => trial.changes_tab(up, UpAxis::NegativeZ),
        "Metres" => trial.changes_tab(unit, Some(1.0)),
        "Centimetres" => trial.changes_tab(unit, Some(0.01)),
        "Millimetres" => trial.changes_tab(unit, Some(0.001)),
        "Inches" => trial.changes_tab(unit, Some(0.0254)),
        "As the file says" => trial.after(TabCommand::SetUnit(Some(1.0))).changes_tab(unit, None),
        "Retarget" => trial.changes(side_view, SideView::Retarget),

        "Octahedral" => {
            trial.after(Command::SetBoneStyle(BoneStyle::Line));
            trial.changes_look(|look| look.bone_style = BoneStyle::Octahedral);
        }
        "Stick" => trial.changes_look(|look| look.bone_style = BoneStyle::Stick),
        "Line" => trial.changes_look(|look| look.bone_style = BoneStyle::Line),
        "Capsule body, without a mesh" => {
            trial.changes_look(|look| look.bone_style = BoneStyle::Capsule);
        }
        "Textured" => {
            trial.after(Command::SetMeshMode(MeshMode::Hidden));
            trial.changes_look(|look| look.mesh = MeshMode::Textured);
        }
        "Clay" | "Next mesh mode" => trial.changes_look(|look| look.mesh = MeshMode::Clay),
        "See-through" => trial.changes_look(|look| look.mesh = MeshMode::SeeThrough),
        "Wireframe" => trial.changes_look(|look| look.mesh = MeshMode::Wireframe),
        "Hidden" => trial.changes_look(|look| look.mesh = MeshMode::Hidden),
        "Weights of the selection" => trial.changes_look(|look| look.weights = true),
        "Names" => trial.changes_look(|look| look.names = true),
        "Joint axes" => trial.changes_look(|look| look.joint_axes = true),
        "Trails of the selection" => trial.changes_look(|look| look.trails = true),
        "Whole path" => trial.changes(|window| window.state().floor_marks.whole_path, true),
        "Foot contacts" => trial.changes(|window| window.state().floor_marks.contacts, false),
        "Ghost poses" => trial.changes_look(|look| look.ghosts = true),
        "Rest pose overlay" => trial.changes_look(|look| look.rest_pose = true),
        "Stored pose overlay (ToOrigin)" => {
            assert!(!trial.window.state().is_enabled(&Command::Toggle(Switch::StoredPose)));
            trial.window.open(&[("scorpion.bsk", &sample("scorpion.bsk"))]);
            trial.changes_look(|look| look.stored_pose = true);
        }
        "Grid" => trial.changes_look(|look| look.grid = false),
        "Ground shadow" => trial.changes_look(|look| look.shadow = false),

        "Keys" => {
            trial.after(Command::ShowBottom(BottomView::Curves));
            trial.changes(|window| window.has("Dope sheet"), true);
        }
        "Curves" => trial.changes(|window| window.has("Curve plot"), true),
        "Bytes" => trial.changes(bottom_view, BottomView::Bytes),
        "Inspector" => {
            trial.with_selected(ARM).after(Command::ShowSide(SideView::Compare));
            trial.changes(|window| window.has("World: Position"), true);
        }
        "Findings" => trial.changes(side_view, SideView::Findings),
        "Compare" => trial.changes(side_view, SideView::Compare),
        "Side panel" => trial.changes(|window| window.has("Findings (1)"), false),
        "Hide panels" => trial.changes(|window| window.has("Search bones"), false),
        "Dark" => {
            trial.window.harness.ctx.set_theme(ThemePreference::Light);
            trial.sets_theme(ThemePreference::Dark);
        }
        "Light" => trial.sets_theme(ThemePreference::Light),
        "As the system" => trial.sets_theme(ThemePreference::System),
        _ => trial.has_no_expectation(),
    }
}

fn expect_in_bones_menu(trial: &mut Trial) {
    let rows = |tab: &Tab| tab.tree.rows.clone();
    let hidden = |tab: &Tab| tab.hidden.clone();
    match trial.action.label {
        "Search" => {
            trial.perform();
            trial.window.settle();
            trial.window.type_text("hand");
            assert_eq!(trial.window.tab().tree.rows, [HAND]);
        }
        "Next bone" => trial.with_selected(ARM).changes_tab(Tab::active_bone, Some(HAND)),
        "Previous bone" => trial.with_selected(ARM).changes_tab(Tab::active_bone, Some(HIPS)),
        "Collapse, or go to parent" => {
            trial.with_selected(ARM).changes_tab(rows, vec![0, 1, 3]);
            trial.changes_tab(Tab::active_bone, Some(HIPS));
        }
        "Expand, or go to child" => {
            trial.with_selected(ARM).after(TabCommand::Collapse);
            trial.changes_tab(rows, vec![0, 1, 2, 3]);
            trial.changes_tab(Tab::active_bone, Some(HAND));
        }
        "Select nothing" => trial.with_selected(ARM).changes_tab(Tab::active_bone, None),
        "Hide subtree" => {
            trial.with_selected(ARM).changes_tab(hidden, vec![false, true, true, false]);
        }
        "Isolate subtree" => {
            trial.with_selected(ARM).changes_tab(hidden, vec![true, false, false, true]);
        }
        "Show all bones" => {
            trial.with_selected(ARM).after(TabCommand::HideSubtree).changes_tab(hidden, vec![]);
        }
        "Copy bone name" => {
            trial.with_selected(ARM).perform();
            let commands = &trial.window.harness.output().platform_output.commands;
            assert_eq!(*commands, [egui::OutputCommand::CopyText("arm.L".to_owned())]);
        }
        _ => trial.has_no_expectation(),
    }
}

fn expect_in_playback_menu(trial: &mut Trial) {
    let mode = |tab: &Tab| tab.playback.mode;
    let range = |tab: &Tab| tab.playback.range_secs();
    let speed = |tab: &Tab| tab.playback.speed();
    // The clip is one second long, with a key on each quarter. This is between two of them.
    trial.after(Play::Seek(0.6));
    match trial.action.label {
        "Play or pause" => {
            trial.changes_tab(|tab| tab.playback.is_playing(), true);
            trial.changes_tab(|tab| tab.playback.is_playing(), false);
        }
        "Reverse" => trial.changes_tab(|tab| tab.playback.is_reversed, true),
        "Play once" => trial.changes_tab(mode, LoopMode::Once),
        "Loop" => trial.after(Play::SetLoop(LoopMode::Once)).changes_tab(mode, LoopMode::Loop),
        "Ping-pong" => trial.changes_tab(mode, LoopMode::PingPong),
        "Start the range here" => trial.changes_tab(range, Some([0.5, 1.0])),
        "End the range here" => trial.changes_tab(range, Some([0.0, 0.5])),
        "Clear the range" => trial.after(Play::RangeToHere).changes_tab(range, None),
        "Faster" => trial.changes_tab(speed, 1.5),
        "Slower" => trial.changes_tab(speed, 0.75),
        "Normal speed" => trial.after(Play::SetSpeed(2.0)).changes_tab(speed, 1.0),
        "Next frame" | "Next key" => trial.changes_tab(Tab::time_secs, 0.75),
        "Previous frame" | "Previous key" => trial.changes_tab(Tab::time_secs, 0.5),
        "To the start" => trial.changes_tab(Tab::time_secs, 0.0),
        "To the end" => trial.changes_tab(Tab::time_secs, 1.0),
        "Go to frame" => {
            trial.perform();
            trial.window.settle();
            trial.window.type_text("3");
            trial.window.key(egui::Key::Enter);
            assert_eq!(trial.window.tab().time_secs(), 0.75);
        }
        "Next clip" => trial.after(TabCommand::ShowClip(None)).changes_tab(|tab| tab.clip, Some(0)),
        "Previous clip" => trial.changes_tab(|tab| tab.clip, None),
        "Open a motion on this figure…" => expect_dialog(trial, true),
        "Load a bone map…" | "Save the bone map…" => {
            let command = trial.action.command.clone();
            assert!(!trial.window.state().is_enabled(&command));
            assert!(trial.with_lent_clip().window.state().is_enabled(&command));
        }
        "Open the motion by itself" => trial.with_lent_clip().shows_file("walk.bvh"),
        "Pin this figure" => trial.changes(|window| window.state().pinned.is_some(), true),
        "Show the source beside it" => trial.changes(|window| window.state().shows_source, true),
        "Snap to frames" => trial.changes_tab(|tab| tab.playback.snapped(0.6), 0.6),
        "Stepped playback" => trial.changes_tab(Tab::time_secs, 0.5),
        "Play in place" => trial.changes_look(|look| look.in_place = true),
        "Fit the timeline" => {
            let window = &mut trial.window;
            window.harness.hover_at(window.harness.get_by_label("Time ruler").rect().center());
            window.harness.event(egui::Event::Zoom(4.0));
            window.settle();
            trial.changes_tab(|tab| (1.0..1.1).contains(&tab.visible_times.length_secs), true);
        }
        _ => trial.has_no_expectation(),
    }
}
