//! The ZIPs that real packers make. The stored names were encoded with Python.

use super::packing::*;
use crate::fixtures::*;
use crate::support::*;

/// The names are not marked as UTF-8.
fn zip_with_stored_names(names: &[&[u8]]) -> Vec<u8> {
    let stand_ins: Vec<String> =
        names.iter().enumerate().map(|(nth, name)| nth.to_string().repeat(name.len())).collect();
    let files: Vec<_> = stand_ins.iter().map(|name| (name.as_str(), bvh(3))).collect();
    let mut archive = zip(&files);
    for (nth, name) in names.iter().enumerate() {
        archive = patched(&archive, zip_record(&archive, nth) + 46, name);
    }
    archive
}

#[test]
fn names_may_be_in_a_code_page() {
    let archives: &[&[(&[u8], &str)]] = &[
        &[
            (b"M\x84nner/L\x84ufer.bvh", "Männer/Läufer.bvh"),
            (b"T\x88te \x85 caf\x82.bvh", "Tête à café.bvh"),
        ],
        &[(b"animaci\xA2n/ni\xA4o.bvh", "animación/niño.bvh")],
        &[(b"M\xE4nner/L\xE4ufer.bvh", "Männer/Läufer.bvh")],
        &[(b"\x8C\xAE\xA4\xA5\xAB\xA8/\xE7\xA5\xAB\xAE\xA2\xA5\xAA.bvh", "Модели/человек.bvh")],
        &[(
            b"\x83\x82\x83f\x83\x8B/\x95\x5C\x8E\xA6\x83\x5C\x81[\x83X.bvh",
            "モデル/表示ソース.bvh",
        )],
        &[(b"Character\x83\x82\x83f\x83\x8B.bvh", "Characterモデル.bvh")],
        &[(
            b"\xB8\xF3\xBD\xBA\xC5\xCD/\xC8\xA3\xB6\xFB\xC0\xCC \xB0\xC8\xB1\xE2.bvh",
            "몬스터/호랑이 걷기.bvh",
        )],
        &[
            (b"\xC5\xAE.bvh", "女.bvh"),
            (b"\xC4\xA3\xD0\xCD/\xBD\xC7\xC9\xAB\xB6\xAF\xD7\xF7.bvh", "模型/角色动作.bvh"),
        ],
    ];
    for names in archives {
        let stored: Vec<&[u8]> = names.iter().map(|&(stored, _)| stored).collect();
        let folder = Folder::with(&[("a", zip_with_stored_names(&stored))]);
        for (_, name) in *names {
            assert_is_the_chain(&folder.open(&format!("a/{name}")));
        }
    }
}

#[test]
fn a_name_in_an_extra_field_counts_unless_the_file_was_renamed() {
    const CHECKSUM_OF_QUESTION_MARKS: usize = 0x562DCBD5;
    let field = bytes([1]).u32s(&[CHECKSUM_OF_QUESTION_MARKS]).raw("걷기.bvh").0;
    let field = bytes("").i16s(&[0x7075, field.len() as i64]).raw(field).0;
    for (stored, wanted) in [("??.bvh", "a/걷기.bvh"), ("go.bvh", "a/go.bvh")] {
        // The field takes the place of the end of a longer name.
        let archive = zip(&[(&format!("{stored}{}", "x".repeat(field.len())), bvh(3))]);
        let record = zip_record(&archive, 0);
        let lens = bytes("").i16s(&[stored.len() as i64, field.len() as i64]).0;
        let archive = patched(&patched(&archive, record + 28, lens), record + 46 + 6, &field);
        assert_is_the_chain(&Folder::with(&[("a", archive)]).open(wanted));
    }
}

#[test]
fn a_link_finds_a_name_that_macos_has_taken_apart() {
    let model = Gltf::chain(3);
    let (whole, apart) = (
        "걷기_é_ガぱй.bin",
        "\u{1100}\u{1165}\u{11AE}\u{1100}\u{1175}_e\u{301}_\u{30AB}\u{3099}\u{306F}\u{309A}\u{438}\u{306}.bin",
    );
    for link in [whole, apart] {
        let files =
            [("m/a.gltf", model.with_uri(link)), (&format!("m/{apart}"), model.buffer.clone())];
        let folder = Folder::with(&files);
        folder.write("a.zip", zip(&files));
        assert_is_the_chain(&folder.open("a.zip/m/a.gltf"));
        assert_is_the_chain(&folder.open("m/a.gltf"));
    }
}

#[test]
fn the_resource_folder_of_macos_is_passed_over() {
    let archive = zip(&[("a.bvh", bvh(3)), ("__MACOSX/._a.bvh", vec![0, 5, 22, 7])]);
    let run = Folder::with(&[("a.zip", archive)]).run(&["check", "a.zip"]).ok();
    assert!(run.out.contains("1 file checked"), "{}", run.out);
}

#[test]
fn a_program_may_stand_before_the_archive() {
    let plain = zip(&[("a.bvh", bvh(3))]);
    for archive in [with_large_end(&plain), plain] {
        let folder = Folder::with(&[("a.zip", [vec![0x90; 5000], archive].concat())]);
        assert_is_the_chain(&folder.open("a.zip/a.bvh"));
    }
}

/// Gives an archive of one file the two further end records of a ZIP64.
fn with_large_end(archive: &[u8]) -> Vec<u8> {
    let (directory, end) = (zip_record(archive, 0), archive.len() - 22);
    let large_end = bytes(b"PK\x06\x06").u32s(&[44, 0, 0x2D_002D, 0, 0, 1, 0, 1, 0]);
    let large_end = large_end.u32s(&[end - directory, 0, directory, 0]);
    let locator = bytes(b"PK\x06\x07").u32s(&[0, end, 0, 1]);
    [&archive[..end], &large_end.0[..], &locator.0[..], &archive[end..]].concat()
}

#[test]
fn a_cut_archive_is_not_taken_for_one_that_is_stored_in_it() {
    let outer = zip_with(&[("inner.zip", zip(&[("a.bvh", bvh(3))]))], stored());
    let folder = Folder::with(&[("a.zip", outer[..zip_record(&outer, 1)].to_vec())]);
    folder.run(&["info", "a.zip/a.bvh"]).fails_with(1, "not all of the archive can be read");
}

#[test]
fn the_first_part_of_a_split_archive_is_called_that() {
    let archive = zip(&[("a.bvh", bvh(3))]);
    let first_part = [b"PK\x07\x08", &archive[..60]].concat();
    Folder::with(&[("a.z01", first_part)]).run(&["list", "a.z01"]).fails_with(1, "split ZIP");
}
