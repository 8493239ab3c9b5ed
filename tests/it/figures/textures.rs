//! The pixel layouts of `.ddj` textures. Expected colours are worked out from Direct3D's rules.

use super::exported::{Exported, verdicts};
use super::files::*;
use crate::fixtures::*;
use crate::support::*;

const TEXTURE: &str = "Prim/mtrl/mob/red.ddj";
/// Red and blue, and in each row those two and the two colours between them.
const RED_TO_BLUE: [u8; 8] = [0x00, 0xF8, 0x1F, 0x00, 0xE4, 0xE4, 0xE4, 0xE4];

fn decoded(size: [usize; 2], layout: [usize; 7], data: &[u8]) -> Vec<[u8; 4]> {
    let folder = wolf();
    folder.write(TEXTURE, ddj_of(&dds(size, layout, data)));
    let exported = Exported::of(&folder, &[WOLF_PATH]);
    assert_eq!(exported.warnings, "");
    exported.pixels(exported.material(0))
}

fn compressed(name: &[u8; 4]) -> [usize; 7] {
    [0x4, u32::from_le_bytes(*name) as usize, 0, 0, 0, 0, 0]
}

#[test]
fn dxt1_has_four_colours_or_three_and_a_hole() {
    let row = |block: &[u8]| decoded([4, 1], compressed(b"DXT1"), block);
    assert_eq!(row(&RED_TO_BLUE), [RED, BLUE, [170, 0, 85, 255], [85, 0, 170, 255]]);
    let blue_first = row(&patched(&RED_TO_BLUE, 0, [0x1F, 0x00, 0x00, 0xF8]));
    assert_eq!([blue_first[0], blue_first[1], blue_first[3]], [BLUE, RED, [0; 4]]);
}

#[test]
fn blocks_may_reach_past_the_edges() {
    let solid = |color: [u8; 2]| [&color[..], &[0; 6]].concat();
    let (red, blue) = (solid([0x00, 0xF8]), solid([0x1F, 0x00]));
    let pixels = decoded([5, 5], compressed(b"DXT1"), &[&red[..], &blue, &blue, &red].concat());
    assert_eq!((pixels.len(), [3, 4, 20, 24].map(|at| pixels[at])), (25, [RED, BLUE, BLUE, RED]));
}

#[test]
fn dxt2_to_dxt5_have_alpha_and_the_even_ones_are_premultiplied() {
    // The third pixel is (170, 0, 85) with an alpha of 170.
    let four_bits = [0x0F, 0x0A, 0, 0, 0, 0, 0, 0];
    let two_ends = [255, 170, 0b0100_0000, 0, 0, 0, 0, 0];
    for (name, alphas, wanted) in [
        (b"DXT2", four_bits, [255, 0, 127, 170]),
        (b"DXT3", four_bits, [170, 0, 85, 170]),
        (b"DXT4", two_ends, [255, 0, 127, 170]),
        (b"DXT5", two_ends, [170, 0, 85, 170]),
    ] {
        let pixels = decoded([4, 1], compressed(name), &[alphas, RED_TO_BLUE].concat());
        assert_eq!([pixels[0], pixels[2]], [RED, wanted], "{}", name.escape_ascii());
    }
}

#[test]
fn uncompressed_pixels_go_by_their_masks() {
    let cases: [([usize; 7], &[u8], [u8; 4]); 8] = [
        ([0x41, 0, 32, 0xFF_0000, 0xFF00, 0xFF, 0xFF00_0000], &[1, 2, 3, 4], [3, 2, 1, 4]),
        ([0x40, 0, 32, 0xFF, 0xFF00, 0xFF_0000, 0], &[1, 2, 3, 4], [1, 2, 3, 255]),
        ([0x40, 0, 24, 0xFF_0000, 0xFF00, 0xFF, 0], &[1, 2, 3], [3, 2, 1, 255]),
        ([0x40, 0, 16, 0xF800, 0x7E0, 0x1F, 0], &[0xE0, 0x07], [0, 255, 0, 255]),
        ([0x41, 0, 16, 0x7C00, 0x3E0, 0x1F, 0x8000], &[0x00, 0x7C], [255, 0, 0, 0]),
        ([0x40, 0, 16, 0x7C00, 0x3E0, 0x1F, 0], &[0x00, 0x7C], RED),
        ([0x41, 0, 16, 0xF00, 0xF0, 0xF, 0xF000], &[0x21, 0x43], [51, 34, 17, 68]),
        ([0x2_0000, 0, 8, 0xFF, 0, 0, 0], &[9], [9, 9, 9, 255]),
    ];
    for (layout, data, wanted) in cases {
        assert_eq!(decoded([1, 1], layout, data), [wanted], "{layout:X?}");
    }
}

#[test]
fn a_palette_comes_before_its_indices() {
    let data = bytes([RED, BLUE].concat()).raw([0; 1016]).raw([1, 0]).0;
    assert_eq!(decoded([1, 2], [0x20, 0, 8, 0, 0, 0, 0], &data), [BLUE, RED]);
}

#[test]
fn a_wrong_size_word_is_no_fault_and_other_faults_have_their_byte() {
    let folder = Folder::with(&[("a.ddj", patched(&ddj(RED), 12, [0xFF, 0xFF]))]);
    assert!(verdicts(&folder, "a.ddj").is_empty());
    for (file, code, offset) in [
        (ddj_of(&dds([4, 4], compressed(b"ATI2"), &[0; 16])), "unsupported", 104),
        (ddj_of(&dds([0, 4], compressed(b"DXT1"), &[])), "malformed", 36),
        (ddj_of(&dds([4, 1 << 30], compressed(b"DXT1"), &[])), "over-limit", 32),
        (ddj_of(&dds([16_384, 16_384], compressed(b"DXT1"), &[0; 8])), "cut-short", 148),
    ] {
        folder.write("a.ddj", file);
        let finding = &folder.run(&["check", "a.ddj", "--json"]).json()["files"][0]["findings"][0];
        assert_eq!((&finding["code"], &finding["offset"]), (&code.into(), &offset.into()));
    }
}
