//! Archives in the window: as the file list, locked, and changing while they are open.

use std::io::{Cursor, Write};

use pk2::blowfish::Blowfish;
use pk2::header::PackHeader;

use super::*;
use crate::app::settings::Settings;

fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (path, data) in files {
        writer.start_file(*path, zip::write::SimpleFileOptions::default()).unwrap();
        writer.write_all(data).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

/// A PK2 that holds `rig.bvh`. Passphrases last as long as the process, so each test needs its own.
fn locked_pk2(passphrase: &str) -> Vec<u8> {
    let cipher = Blowfish::new(passphrase.as_bytes()).unwrap();
    let (mut header, mut block) = ([0; 256], [0; 2560]);
    PackHeader::new_encrypted(&cipher).write_into(&mut header);
    block[..8].copy_from_slice(b"\x02rig.bvh");
    block[106..114].copy_from_slice(&(256 + 2560_u64).to_le_bytes());
    block[114..118].copy_from_slice(&(RIG.len() as u32).to_le_bytes());
    cipher.encrypt(&mut block);
    [&header[..], &block, RIG.as_bytes()].concat()
}

impl Window {
    fn listed(&self) -> Vec<String> {
        let entries = self.state().folder.iter().flat_map(|folder| &folder.entries);
        entries.map(|entry| entry.label.replace('\\', "/")).collect()
    }

    fn until_shown(&mut self, name: &str) {
        self.until(|window| {
            window.state().active().is_some_and(|tab| tab.document().named[0].name() == name)
                && !window.state().folder.as_ref().is_some_and(|folder| folder.is_scanning())
        });
        self.settle();
    }

    fn open_inside(&mut self, path: &str) {
        self.run(Command::Open(vec![Location::on_disk(self.folder.path().join(path))]));
    }

    fn answer_with_passphrase(&mut self, passphrase: &str) {
        self.until(|window| window.has("needs a passphrase"));
        self.settle();
        self.type_text(passphrase);
        self.key(Key::Enter);
    }
}

#[test]
fn an_archive_is_a_list_to_search_and_flip_through() {
    let (mut window, rig) = (Window::empty(), RIG.as_bytes());
    let files = [("a.bvh", rig), ("notes.txt", b"no rig"), ("x/b.bvh", rig), ("x/c.bvh", rig)];
    window.open(&[("pack", &zip(&files))]);
    window.until_shown("a.bvh");
    assert_eq!(window.listed(), ["a.bvh", "x/b.bvh", "x/c.bvh"]);

    window.key(Key::PageDown);
    window.until_shown("b.bvh");
    window.chord(Modifiers::COMMAND, Key::F);
    window.type_text("c.bvh");
    window.key(Key::Enter);
    window.until_shown("c.bvh");
    assert!(window.has("1 of 3 files in pack"));

    window.run(Command::ShowBottom(BottomView::Bytes));
    window.until(|window| window.has("OFFSET"));
}

#[test]
fn clips_nearby_are_found_inside_an_archive() {
    let mut window = Window::empty();
    let (skeleton, clip) = (sample("scorpion.bsk"), sample("scorpion_walk.ban"));
    window.write("a.zip", &zip(&[("Prim/skel/a.bsk", &skeleton), ("Prim/ani/walk.ban", &clip)]));
    window.open_inside("a.zip/prim/skel/a.bsk");
    window.until(|window| !window.tab().nearby_clips.is_empty());
    assert!(window.tab().nearby_clips[0].path().ends_with("ani/walk.ban"));
}

#[test]
fn a_locked_archive_asks_until_the_passphrase_is_right() {
    let mut window = Window::empty();
    window.open(&[("Data.pk2", &locked_pk2("first secret"))]);
    window.answer_with_passphrase("a guess");
    window.until(|window| window.has("That passphrase is wrong"));
    window.answer_with_passphrase("first secret");
    window.until_shown("rig.bvh");
    assert!(window.state().failures.is_empty());
    assert!(!serde_json::to_string(&window.state().settings).unwrap().contains("secret"));
}

#[test]
fn a_file_in_a_locked_archive_asks_too() {
    let mut window = Window::empty();
    window.write("Data.pk2", &locked_pk2("second secret"));
    window.open_inside("Data.pk2/rig.bvh");
    assert!(window.has("Data.pk2 needs a passphrase"));
    window.answer_with_passphrase("second secret");
    window.until_shown("rig.bvh");
}

#[test]
fn a_locked_archive_in_a_folder_has_a_row_that_asks() {
    let mut window = Window::empty();
    window.write("game/Data.pk2", &locked_pk2("third secret"));
    window.open_inside("game");
    window.answer_with_passphrase("third secret");
    window.until_shown("rig.bvh");
}

#[test]
fn the_list_and_the_document_follow_a_rewritten_archive() {
    let mut window = Window::empty();
    window.open(&[("a.zip", &zip(&[("b.bvh", RIG.as_bytes())]))]);
    window.until_shown("b.bvh");

    let changed = RIG.replace("leg", "tail");
    let archive = zip(&[("a.bvh", RIG.as_bytes()), ("b.bvh", changed.as_bytes())]);
    window.write("a.zip", &archive[..100]);
    window.until(|window| window.tab().reload_error.is_some());
    assert_eq!(window.tab().skeleton().bones[3].name, "leg");

    window.write("a.zip", &archive);
    window.until(|window| window.tab().skeleton().bones[3].name == "tail");
    window.until(|window| window.listed() == ["a.bvh", "b.bvh"]);
    assert_eq!(window.state().folder.as_ref().unwrap().current, Some(1));
}

#[test]
fn an_archive_and_a_file_in_it_come_back_from_the_recent_list() {
    let mut window = Window::empty();
    window.open(&[("a.zip", &zip(&[("a.bvh", RIG.as_bytes()), ("x/b.bvh", RIG.as_bytes())]))]);
    window.until_shown("a.bvh");
    window.open_inside("a.zip/x/b.bvh");

    let saved = serde_json::to_string(&window.state().settings).unwrap();
    let recent = serde_json::from_str::<Settings>(&saved).unwrap().recent;
    assert_eq!(recent.len(), 2);
    for (files, shown) in recent.into_iter().zip(["b.bvh", "a.bvh"]) {
        let mut next_run = Window::empty();
        next_run.run(Command::Open(files));
        next_run.until_shown(shown);
    }
}

#[test]
fn a_broken_entry_is_told_of_and_a_broken_archive_opens_once_it_is_whole() {
    let mut window = Window::empty();
    let rig = RIG.as_bytes();
    let archive = zip(&[("../out.bvh", rig), ("0.zip", &zip(&[])), ("1.ddj", b""), ("a.bvh", rig)]);
    window.open(&[("a.zip", &archive[..100])]);
    window.until(|window| window.has("probably cut short"));

    window.write("a.zip", &archive);
    window.until_shown("a.bvh");
    assert_eq!(window.listed(), ["0.zip", "1.ddj", "a.bvh"]);
    assert!(window.has("leads out of its folder"));
}
