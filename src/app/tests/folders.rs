//! The facts in the list of files, its order and filter, and reading ahead.

use super::*;
use crate::app::state::{Folder, Health};

/// A chain of bones that stands still, with four frames a second.
fn still_rig(bone_count: usize, frame_count: usize) -> String {
    let joints = "JOINT b\n{\nOFFSET 0 1 0\n".repeat(bone_count - 1);
    let (ends, rows) = ("}\n".repeat(bone_count), "0\n".repeat(frame_count));
    format!(
        "HIERARCHY\nROOT a\n{{\nOFFSET 0 0 0\nCHANNELS 1 Zrotation\n{joints}{ends}\
         MOTION\nFrames: {frame_count}\nFrame Time: 0.25\n{rows}"
    )
}

impl Window {
    fn listing(&self) -> &Folder {
        self.state().folder.as_ref().unwrap()
    }

    fn browse(&mut self, files: &[(&str, &[u8])]) {
        for (name, bytes) in files {
            self.write(name, bytes);
        }
        self.run(Command::Open(vec![Location::on_disk(self.folder.path())]));
        self.until(|window| !window.listing().is_scanning() && window.state().active.is_some());
        self.settle();
    }

    /// Once every file has been read.
    fn rows(&mut self) -> Vec<String> {
        self.until(|window| window.listing().unread_count == 0);
        self.settle();
        let folder = self.listing();
        folder.rows.iter().map(|&entry| folder.entries[entry].label.clone()).collect()
    }

    fn sort_by(&mut self, key: &str) -> Vec<String> {
        self.click(Role::Button, "Sort files");
        self.click(Role::RadioButton, key);
        self.rows()
    }

    fn until_read_ahead(&mut self, name: &str) {
        let start = Instant::now();
        while !self.state_mut().loader.has_read_ahead(name) {
            assert!(start.elapsed() < Duration::from_secs(60), "{name} is not read ahead");
            self.harness.step();
        }
    }
}

fn mixed_folder() -> Window {
    let mut window = Window::empty();
    window.browse(&[
        ("a.bvh", still_rig(7, 3).as_bytes()),
        ("b.bvh", RIG.as_bytes()),
        ("c.bvh", b"prose"),
        ("d.bvh", still_rig(2, 9).as_bytes()),
        ("e.anim", &sample("jumping_jacks.anim")),
    ]);
    window
}

#[test]
fn rows_get_their_facts_and_follow_a_change() {
    let mut window = mixed_folder();
    window.rows();
    let facts_of = |window: &Window, entry: usize| {
        let facts = window.listing().entries[entry].facts.as_ref()?;
        Some((facts.outline.bone_count, facts.outline.longest_clip_secs, facts.health))
    };
    assert_eq!(facts_of(&window, 0), Some((Some(7), Some(0.5), Health::Sound)));
    assert_eq!(facts_of(&window, 1), Some((Some(4), Some(1.0), Health::Warnings(1))));
    assert_eq!(facts_of(&window, 2), Some((None, None, Health::Broken)));
    assert_eq!(facts_of(&window, 4).unwrap().2, Health::Sound, "a clip without its skeleton");

    window.write("a.bvh", still_rig(3, 5).as_bytes());
    window.until(|window| facts_of(window, 0) == Some((Some(3), Some(1.0), Health::Sound)));
}

#[test]
fn the_list_is_sorted_and_flipped_through_in_that_order() {
    let mut window = mixed_folder();
    assert_eq!(window.sort_by("Findings")[..2], ["c.bvh", "b.bvh"]);
    assert_eq!(window.sort_by("Duration").last().unwrap(), "c.bvh");
    assert_eq!(window.sort_by("Bones"), ["d.bvh", "b.bvh", "a.bvh", "c.bvh", "e.anim"]);
    window.click(Role::ListItem, "d.bvh");
    window.key(Key::ArrowDown);
    assert_eq!(window.tab().name(), "b.bvh");

    window.click(Role::Button, "Sort files");
    window.click(Role::CheckBox, "Greatest first");
    assert_eq!(window.rows(), ["a.bvh", "b.bvh", "d.bvh", "c.bvh", "e.anim"]);
}

#[test]
fn filters_work_together() {
    let mut window = mixed_folder();
    window.rows();
    window.click(Role::Button, "Filter files");
    window.click(Role::RadioButton, "No warnings");
    assert_eq!(window.rows(), ["a.bvh", "d.bvh", "e.anim"]);
    window.click(Role::RadioButton, "BVH");
    assert_eq!(window.rows(), ["a.bvh", "d.bvh"]);
    window.harness.get_by_label("Seconds, at least").focus();
    window.settle();
    window.type_text("1.");
    window.type_text("5");
    assert_eq!(window.rows(), ["d.bvh"]);
    window.click(Role::Button, "Clear the filter");
    assert_eq!(window.rows().len(), 5);
}

#[test]
fn files_off_the_screen_are_read_only_for_a_sort_or_a_filter() {
    let mut window = Window::empty();
    for index in 0..80 {
        window.write(&format!("{index:02}.bvh"), still_rig(81 - index, 2).as_bytes());
    }
    window.browse(&[]);
    let last_visible = window.listing().visible_rows.end - 1;
    window.until(|window| window.listing().entries[last_visible].facts.is_some());
    window.settle();
    assert!(window.listing().unread_count > 50);
    assert_eq!(window.sort_by("Bones")[0], "79.bvh");
}

#[test]
fn the_next_file_is_read_ahead_and_read_again_if_it_has_changed() {
    let mut window = Window::empty();
    window.browse(&["a.bvh", "b.bvh", "c.bvh"].map(|name| (name, RIG.as_bytes())));
    window.until_read_ahead("b.bvh");
    window.state_mut().run(Command::NextFile(1));
    window.state_mut().poll();
    assert_eq!(window.tab().name(), "b.bvh");

    window.until_read_ahead("c.bvh");
    window.write("c.bvh", still_rig(9, 2).as_bytes());
    window.run(Command::NextFile(1));
    assert_eq!((window.tab().skeleton().len(), window.tab().revision), (9, 0));
}
