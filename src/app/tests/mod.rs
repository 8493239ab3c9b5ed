//! The panels, driven through their accessible labels. The harness also fails on any widget without one.

mod actions;
mod archives;
mod fbx;
mod figures;
mod findings;
mod folders;
mod keyboard;
mod layout;
mod motion_files;
mod opening;
mod panels;
mod reloading;
mod retargeting;
mod reviewing;
mod saving;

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
use crate::store::Location;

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
            files.iter().map(|(name, bytes)| Location::on_disk(self.write(name, bytes))).collect(),
        ));
    }

    fn run(&mut self, command: impl Into<Command>) {
        self.state_mut().run(command.into());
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

    fn state_mut(&mut self) -> &mut State {
        &mut self.harness.state_mut().as_mut().unwrap().state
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
