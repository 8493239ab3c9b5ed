//! A fault gets a clear error under caps on memory and time, and costs only its own entry.

use super::packing::*;
use crate::fixtures::*;
use crate::robustness::{Opened, check_damaged, keep_as_fuzz_seed};
use crate::support::*;

const CAP_MEBIBYTES: usize = 400;

fn number(value: usize) -> [u8; 4] {
    (value as u32).to_le_bytes()
}

fn three_files() -> Files {
    vec![("a.bvh", bvh(3)), ("b.bvh", bvh(4)), ("sound.bvh", bvh(3))]
}

/// `check` and `list` must tell of the fault and go on to `sound.bvh`, which must open.
#[track_caller]
fn assert_reported(archive: Vec<u8>, words: &str) -> Folder {
    let folder = Folder::with(&[("a.ar", archive)]);
    let check = capped(&folder, CAP_MEBIBYTES, &["check", "a.ar", "--json", "--strict"]);
    assert!(check.code == Some(1) && check.out.contains(words), "{}{}", check.out, check.err);
    assert!(check.out.to_lowercase().contains("a.ar/sound.bvh"), "{}", check.out);
    let list = capped(&folder, CAP_MEBIBYTES, &["list", "a.ar"]).ok();
    assert!(list.out.to_lowercase().contains("a.ar/sound.bvh"), "{}", list.out);
    assert_is_the_chain(&folder.open("a.ar/sound.bvh"));
    folder
}

#[track_caller]
fn assert_refused(archive: Vec<u8>, words: &str) {
    let folder = Folder::with(&[("a.ar", archive)]);
    for command in [["list", "a.ar"], ["info", "a.ar"], ["info", "a.ar/a.bvh"]] {
        capped(&folder, CAP_MEBIBYTES, &command).fails_with(1, words);
    }
}

/// The offset of a field of the entry `nth` in the top folder, where `.` is the first.
fn pk2_field(nth: usize, field: usize) -> usize {
    PK2_HEADER_BYTES + nth * PK2_ENTRY_BYTES + field
}

#[test]
fn a_folder_inside_itself() {
    let files = [("loop/a.bvh", bvh(3)), ("sound.bvh", bvh(3))];
    let looped = patched(&pk2(&files, None), pk2_field(1, PK2_POSITION), number(PK2_HEADER_BYTES));
    for archive in [looped, patched(&ares(&files), 16, number(0))] {
        let folder = assert_reported(archive, "inside itself");
        folder.run(&["info", "a.ar/loop/a.bvh"]).fails_with(1, "inside itself");
    }
}

#[test]
fn a_chain_of_blocks_that_loops_or_leaves_the_archive() {
    for (next, words) in [(PK2_HEADER_BYTES, "loops back"), (1 << 30, "the archive ends")] {
        let link = pk2_field(19, PK2_NEXT_BLOCK);
        assert_reported(patched(&pk2(&three_files(), None), link, number(next)), words);
    }
}

/// Each kind, with `len` as the size of `a.bvh`.
fn with_first_len(len: usize) -> [Vec<u8>; 4] {
    let files = three_files();
    let zip = zip_with(&files, stored());
    let both_sizes = [number(len), number(len)].concat();
    [
        patched(&pk2(&files, None), pk2_field(1, PK2_SIZE), number(len)),
        patched(&ares(&files), 16 + 4, &number(len)[..2]),
        patched(&dave(&files, DaveForm::Stored), DAVE_ENTRIES + 8, &both_sizes),
        patched(&zip, zip_record(&zip, 0) + 20, &both_sizes),
    ]
}

#[test]
fn an_entry_past_the_end() {
    for archive in with_first_len(0xFFFF_FFF0) {
        let folder = assert_reported(archive, "past the end");
        capped(&folder, CAP_MEBIBYTES, &["info", "a.ar/a.bvh"]).fails_with(1, "past the end");
        folder.run(&["info", "a.ar/b.bvh"]).ok();
    }
}

#[test]
fn entries_that_overlap() {
    for archive in with_first_len(bvh(3).len() + 60) {
        let folder = assert_reported(archive, "overlap");
        folder.run(&["info", "a.ar/a.bvh"]).fails_with(1, "overlap");
        folder.run(&["info", "a.ar/b.bvh"]).fails_with(1, "overlap");
    }
}

#[test]
fn an_entry_that_reaches_across_several_takes_the_blame_alone() {
    for archive in with_first_len(bvh(3).len() + bvh(4).len() + 100) {
        assert_reported(archive, "overlap").run(&["info", "a.ar/b.bvh"]).ok();
    }
}

#[test]
fn equal_files_may_be_stored_once() {
    let archive = dave(&three_files(), DaveForm::Deflated);
    let shared = patched(&archive, DAVE_ENTRIES + 16 + 4, &archive[DAVE_ENTRIES + 4..][..12]);
    let folder = Folder::with(&[("a", shared)]);
    folder.run(&["check", "a"]).ok();
    assert_eq!(folder.open("a/b.bvh").skeleton().bones().len(), 3);
}

#[test]
fn a_file_that_expands_without_bound() {
    let files = [("a.bvh", vec![0; 1 << 20]), ("sound.bvh", bvh(3))];
    let (zip, dave) = (zip(&files), dave(&files, DaveForm::Deflated));
    for (len, words) in
        [(900 << 20, "would expand"), (5000, "larger than its"), (2 << 20, "damaged")]
    {
        assert_reported(patched(&zip, zip_record(&zip, 0) + 24, number(len)), words);
        assert_reported(patched(&dave, DAVE_ENTRIES + 8, number(len)), words);
    }
}

#[test]
fn many_files_that_expand_too_far_together() {
    let names: Vec<String> = (0..20).map(|nth| format!("{nth}.bvh")).collect();
    let mut files: Vec<_> = names.iter().map(|name| (name.as_str(), vec![0; 99])).collect();
    files.push(("sound.bvh", bvh(3)));
    let mut archive = zip(&files);
    for nth in 0..names.len() {
        archive = patched(&archive, zip_record(&archive, nth) + 24, number(60 << 20));
    }
    assert_reported(archive, "would expand");
}

#[test]
fn a_name_that_leads_out_of_its_folder() {
    for name in ["..\\a.bvh", "x\\..\\..\\a.bvh", "C:\\a.bvh"] {
        let files = [(name, bvh(3)), ("sound.bvh", bvh(3))];
        for archive in [pk2(&files, None), dave(&files, DaveForm::Stored), zip(&files)] {
            assert_reported(archive, "leads out of its folder");
        }
    }
    let archive = edited(&ares(&[("xx/a.bvh", bvh(3)), ("sound.bvh", bvh(3))]), "XX", "..");
    assert_reported(archive, "leads out of its folder");
}

#[test]
fn names_that_differ_only_in_case() {
    let archive = zip(&[("sound.bvh", bvh(3)), ("SOUND.bvh", bvh(9))]);
    let folder = assert_reported(archive, "an earlier entry has that name");
    assert_eq!(folder.open("a.ar/SOUND.bvh").skeleton().bones().len(), 3);
}

#[test]
fn a_zip_entry_that_cannot_be_unpacked() {
    let archive = zip_with(&three_files(), stored());
    let record = zip_record(&archive, 0);
    let in_both_headers = |local_offset: usize, value: u8| {
        patched(&patched(&archive, local_offset, [value]), record + local_offset + 2, [value])
    };
    assert_reported(in_both_headers(6, 1), "encrypted");
    assert_reported(in_both_headers(8, 14), "method 14");
    assert_reported(edited(&archive, "OFFSET 0 1 0", "OFFSET 0 2 0"), "checksum");
    assert_reported(patched(&archive, 0, "??"), "damaged");
    assert_reported(patched(&archive, record, "??"), "are no entry");
}

#[test]
fn a_directory_that_is_cut_off_or_too_large() {
    let files = three_files();
    let (zip, dave) = (zip(&files), dave(&files, DaveForm::Stored));
    assert_refused(zip[..zip.len() - 30].to_vec(), "cut short");
    assert_refused(pk2(&files, None)[..1000].to_vec(), "the archive ends at byte 1000");
    for archive in [dave, ares(&files)] {
        assert_refused(patched(&archive, 4, number(2_000_001)), "2 million entries");
        assert_refused(patched(&archive, 4, number(1_999_999)), "the archive ends");
    }
}

#[test]
fn a_small_directory_cannot_fill_memory() {
    let names: Vec<String> = (0..6000).map(|nth| format!("{nth}/{}a", "x/".repeat(60))).collect();
    let files: Vec<_> = names.iter().map(|name| (name.as_str(), Vec::new())).collect();
    assert_refused(dave(&files, DaveForm::Stored), "its directory expands past the limit");
}

#[test]
fn damaged_archives_of_every_kind() {
    for (name, archive) in every_kind(&[("x/a.bsk", bsk(2)), ("x/a.ban", ban(&["b0"]))]) {
        keep_as_fuzz_seed(&[(name, archive.clone())]);
        let reports = check_damaged(&[("a.ar", archive)], "a.ar", Opened::Archive("a.ar"), 400);
        let opened_count = reports.iter().filter(|report| report["format"].is_string()).count();
        assert!(opened_count > 20, "{name}");
    }
}
