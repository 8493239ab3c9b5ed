//! The export dialog, and the remedy whose result it exports.

use super::saving::export;
use super::*;
use crate::app::state::{ExportDialog, SideView};
use crate::{Document, Pose};

/// In centimetres. It goes 90 forwards in a second.
const WALKER: &str = include_str!("../../../tests/it/walker.bvh");

impl Window {
    fn export_dialog(&self) -> &ExportDialog {
        self.state().export_dialog.as_ref().unwrap()
    }

    fn await_trial(&mut self) {
        self.until(|window| window.export_dialog().is_outcome_current());
        self.settle();
    }

    fn pick_in(&mut self, combo: &str, entry: &str) {
        self.click(Role::ComboBox, combo);
        self.harness.get_by_label(entry).click();
        self.settle();
        self.await_trial();
    }

    /// Saves under that name, and opens the file together with `others`.
    fn exported(&mut self, name: &str, others: &[&str]) -> Document {
        self.save_as(export(), name).unwrap();
        assert!(self.state().export_dialog.is_none());
        Document::open(others.iter().chain([&name]).map(|name| self.folder.path().join(name)))
            .unwrap()
    }
}

fn position(document: &Document, bone: &str, time_secs: f32) -> glam::Vec3 {
    let pose = Pose::at(&document.skeleton, document.clips.last(), time_secs);
    pose.position(document.skeleton.named(bone)[0])
}

#[test]
fn the_loop_range_and_the_guessed_unit_are_filled_in_whatever_extension_is_typed() {
    let mut window = Window::empty();
    window.open(&[(
        "walk.bvh",
        WALKER.replace("Frame Time: 1", "Frame Time: 1\n0 95 -90 0 0 0 0").as_bytes(),
    )]);
    window.run(PlayCommand::SetRange(Some([1.0, 2.0])));
    for name in ["part.glb", "part.bvh"] {
        window.chord(Modifiers::COMMAND, Key::E);
        window.await_trial();
        assert!(window.has("a guess") && window.has("the repaired file"));

        let part = window.exported(name, &[]);
        assert_eq!(part.clips[0].duration_secs(), 1.0);
        assert!(position(&part, "hips", 0.0).abs_diff_eq([0.0, 0.95, 0.0].into(), 1e-5));
        assert!(position(&part, "hips", 1.0).abs_diff_eq([0.0, 0.95, 0.9].into(), 1e-5));
    }
}

#[test]
fn the_dialog_says_what_a_format_adapts_and_escape_closes_it() {
    let mut window = Window::empty();
    window.open(&[("man.dmf", &sample("mannequin.dmf"))]);
    window.run(Command::Export);
    window.await_trial();
    assert!(!window.has("The mesh is left out") && window.export_dialog().plan().clip.is_none());

    window.pick_in("Format", "BVH (.bvh)");
    assert!(window.has("The mesh is left out"));
    assert_eq!(window.export_dialog().plan().clip, window.tab().clip);
    window.click(Role::CheckBox, "Keep the file's axes and unit");
    assert_eq!(window.export_dialog().plan().space, None);

    window.key(Key::Escape);
    assert!(window.state().export_dialog.is_none());
}

#[test]
fn a_retargeted_clip_becomes_a_clip_of_the_game() {
    let mut window = Window::empty();
    let figure = sample("pedestrian.skel");
    window.open(&[("man.skel", &figure), ("walk.bvh", WALKER.as_bytes())]);
    let clip = window.exported("walk.anim", &["man.skel"]);
    for bone in window.tab().skeleton().bones() {
        let shown = position(window.tab().document(), &bone.name, 0.5);
        assert!(position(&clip, &bone.name, 0.5).distance(shown) < 1e-3, "{}", bone.name);
    }
}

#[test]
fn a_collapsed_body_has_a_switch_that_mends_it_and_back() {
    let text = "HIERARCHY ROOT hips { OFFSET 0 0 0 JOINT arm { OFFSET 3 0 0 CHANNELS 1 Xposition } }\n\
        MOTION\nFrames: 1\nFrame Time: 1\n0.25\n";
    let mut window = Window::empty();
    window.open(&[("a.bvh", text.as_bytes())]);
    window.run(Command::ShowSide(SideView::Findings));
    for wanted in [3.25, 0.25] {
        window.click(Role::CheckBox, "Add position channels to OFFSET");
        assert_eq!(position(window.tab().document(), "arm", 0.0).x, wanted);
    }
}
