//! Text as people really save it.

use crate::fixtures::*;
use crate::support::*;

pub fn encodings(text: &str) -> [Vec<u8>; 6] {
    let wide =
        |text: &str, to_bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(to_bytes).collect();
    let marked = format!("\u{FEFF}{text}");
    let windows_1252 = text.chars().map(|c| c as u8).collect();
    [
        text.into(),
        marked.clone().into(),
        wide(&marked, u16::to_le_bytes),
        wide(&marked, u16::to_be_bytes),
        wide(text, u16::to_le_bytes),
        windows_1252,
    ]
}

#[test]
fn encoding_line_ends_and_spacing_change_nothing() {
    let pretty = |json| format!("{json:#}\n").into_bytes();
    for (file, clip) in [
        (skel(3), Some(anim(3))),
        (bvh(3), None),
        (pretty(dmf15_json(3)), None),
        (pretty(serde_json::from_slice(&Gltf::chain(3).text()).unwrap()), None),
    ] {
        let clean = String::from_utf8(edited(&file, "b1", "épée")).unwrap();
        for text in [
            clean.replace('\n', "\r\n"),
            clean.replace('\n', "\r"),
            format!("\n\n {}\u{1A}", clean.replace(' ', " \t").replace('\n', " \n\n")),
            clean,
        ] {
            for bytes in encodings(&text) {
                let files: Files =
                    [bytes].into_iter().chain(clip.clone()).map(|bytes| ("file", bytes)).collect();
                let document = try_open(&files).unwrap();
                assert_is_the_chain(&document);
                assert_eq!(names(&document)[1], "épée");
            }
        }
    }
}

#[test]
fn keywords_have_no_case() {
    for change in [<[u8]>::to_ascii_uppercase, <[u8]>::to_ascii_lowercase] {
        for file in [skel(1), bvh(1)] {
            assert_eq!(
                world(
                    &open(edited(&change(&file), str::from_utf8(&change(b"b0")).unwrap(), "x")),
                    "x",
                    None
                )
                .translation
                .y,
                1.0
            );
        }
    }
}

#[test]
fn places_count_the_files_own_bytes_and_lines() {
    let text = format!("NumBones 1\r\nbone {} {{\r offset 0 up 0 }}", "é".repeat(200));
    let before = 11 + 1 + 5 + 200 + 3 + 10;
    for (bytes, offset) in encodings(&text).into_iter().zip([
        before + 200,
        before + 203,
        2 * before + 2,
        2 * before + 2,
        2 * before,
        before,
    ]) {
        let error = refusal("a.skel", bytes);
        assert_eq!(
            (error.finding().line(), error.finding().offset()),
            (Some(3), Some(offset)),
            "{error}"
        );
    }
}
