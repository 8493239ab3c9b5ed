//! Midtown Madness pedestrians: their meshes, colour variants and faces.

use super::exported::{Exported, color_of, verdicts};
use super::files::{BLUE, RED, one_pixel_dds};
use crate::fixtures::*;
use crate::support::*;

const TABLE: &[u8] = b"WALK,walk,1,31,0,1,0,0,WALK\n";
const COLORS: [[u8; 4]; 3] = [[0, 0, 255, 255], [255, 255, 0, 255], [0, 255, 255, 255]];

/// Three variants for two materials. The first material has one of [`COLORS`] in each, and the
/// second is white with `texture`.
pub fn shaders(is_compact: bool, texture: &str) -> Vec<u8> {
    let mut out = bytes("").u32s(&[if is_compact { 0x83 } else { 3 }, 2]);
    for (color, name) in COLORS.into_iter().flat_map(|color| [(color, ""), ([255; 4], texture)]) {
        out = match name {
            "" => out.raw([0]),
            _ => out.raw([name.len() as u8 + 1]).raw(name).raw([0]),
        };
        out = if is_compact {
            out.raw(color).raw([0; 12])
        } else {
            out.f32s(&color.map(|part| f32::from(part) / 255.0)).raw([0; 52])
        };
    }
    out.0
}

/// One pixel.
pub fn tex(kind: i64, data: &[u8]) -> Vec<u8> {
    bytes("").i16s(&[1, 1, kind, 1, 0]).u32s(&[0]).raw(data).0
}

fn linear(color: [u8; 4]) -> Vec<f64> {
    color.map(|part| f64::from(part) / 255.0).to_vec()
}

/// As Midtown Madness 2 keeps it. Its second material names the texture `face`.
fn pedestrian() -> Folder {
    Folder::with(&[
        ("anim/man.csv", TABLE.to_vec()),
        ("anim/man.skel", skel(3)),
        ("anim/man.mod", edited(&angel_mesh("packets"), "\"a b\"", "face")),
        ("anim/walk.anim", anim(3)),
    ])
}

#[test]
fn a_state_table_brings_its_mesh_in_both_games_folders() {
    assert_eq!(color_of(Exported::of(&pedestrian(), &["anim/man.csv"]).material(0)), linear(RED));
    for mesh in ["REX/COP_INIT.MOD", "REX/COP_LOW.MOD"] {
        let folder = Folder::with(&[
            ("ANIM/COP_INIT.CSV", TABLE.to_vec()),
            ("REX/COP_INIT.SKEL", skel(3)),
            (mesh, angel_mesh("1.06")),
            ("REX/WALK.ANIM", anim(3)),
        ]);
        assert_eq!(
            Exported::of(&folder, &["ANIM/COP_INIT.CSV"]).weights(0, 0),
            [("b2", 1.0)],
            "{mesh}"
        );
    }
}

#[test]
fn variants_replace_materials_by_their_place_in_both_forms() {
    for is_compact in [false, true] {
        let folder = pedestrian();
        folder.write("anim/man.shaders", shaders(is_compact, ""));
        for (variant, color) in COLORS.into_iter().enumerate() {
            let exported =
                Exported::of(&folder, &["anim/man.csv", "--variant", &variant.to_string()]);
            assert_eq!(exported.variant_names(), ["man 0", "man 1", "man 2"]);
            assert_eq!(
                (color_of(exported.material(0)), color_of(exported.material(1))),
                (linear(color), vec![1.0; 4])
            );
            assert_eq!(color_of(exported.material_in_variant(0, 1)), linear(COLORS[1]));
            assert_eq!(
                (&exported.material(0)["name"], exported.warnings.as_str()),
                (&"A:RED".into(), "")
            );
        }
    }
}

#[test]
fn variants_are_told_by_content_and_those_that_are_named_win() {
    let folder = pedestrian();
    folder.write("anim/man.shaders", shaders(false, ""));
    folder.write("winter", shaders(true, ""));
    let exported = Exported::of(&folder, &["anim/man.csv", "winter"]);
    assert_eq!(exported.variant_names(), ["winter 0", "winter 1", "winter 2"]);
    // By itself, the file finds the mesh of its name, and that finds its skeleton.
    assert_eq!(Exported::of(&folder, &["anim/man.shaders"]).variant_names().len(), 3);
    assert!(verdicts(&folder, "winter").is_empty());
}

#[test]
fn variants_that_are_broken_or_for_another_mesh_get_a_warning() {
    let folder = pedestrian();
    folder.write("anim/man.shaders", &shaders(false, "")[..200]);
    let exported = Exported::of(&folder, &["anim/man.csv"]);
    assert!(exported.warnings.contains("\"man.shaders\" cannot be read"), "{}", exported.warnings);
    assert_eq!(color_of(exported.material(0)), linear(RED));

    folder.write("anim/man.shaders", patched(&shaders(false, ""), 0, [2, 0, 0, 0, 3]));
    let warnings = Exported::of(&folder, &["anim/man.csv"]).warnings;
    assert!(warnings.contains("has 3 materials in a variant, and the mesh has 2"), "{warnings}");
}

#[test]
fn a_face_shows_when_its_file_is_there() {
    let palette = bytes([0; 4]).raw([255, 0, 0, 0]).raw([0; 1016]).raw([1]).0;
    for (path, file) in [
        ("anim/FACE.png", png(&image::RgbImage::from_pixel(1, 1, [0, 0, 255].into()))),
        ("anim/face.dds", one_pixel_dds(BLUE)),
        ("TEX16O/FACE.DDS", one_pixel_dds(BLUE)),
        ("texture/face.tex", tex(17, &BLUE[..3])),
        ("texture/face.tex", tex(18, &BLUE)),
        ("texture/face.tex", tex(1, &palette)),
    ] {
        let folder = pedestrian();
        folder.write(path, file);
        assert_eq!(Exported::of(&folder, &["anim/man.csv"]).first_pixel(1), BLUE, "{path}");
        folder.write("anim/man.shaders", shaders(true, "face"));
        assert_eq!(
            Exported::of(&folder, &["anim/man.csv", "--variant", "2"]).first_pixel(1),
            BLUE,
            "{path}"
        );
    }
}

#[test]
fn the_first_game_names_a_face_in_its_own_way() {
    let folder = pedestrian();
    folder.write(
        "anim/man.mod",
        edited(&angel_mesh("1.06"), "texture: 0 \"a b\"", "texture1: face texture2: none"),
    );
    folder.write("anim/face.dds", one_pixel_dds(BLUE));
    let exported = Exported::of(&folder, &["anim/man.csv"]);
    assert_eq!((exported.first_pixel(1), exported.warnings.as_str()), (BLUE, ""));
}

#[test]
fn a_missing_face_is_a_note_and_a_broken_one_a_warning() {
    let folder = pedestrian();
    assert!(verdicts(&folder, "anim/man.mod").contains(&"note texture-skipped".to_owned()));
    for (path, file) in
        [("texture/face.tex", tex(18, &[1])), ("anim/face.dds", one_pixel_dds(RED)[..130].to_vec())]
    {
        let folder = pedestrian();
        folder.write(path, file);
        assert_eq!(
            verdicts(&folder, "anim/man.mod"),
            ["warning texture-skipped", "note skeleton-chosen"],
            "{path}"
        );
    }
}

#[test]
fn what_a_mesh_lacks_or_does_not_show_is_told() {
    let (packets, flat) = (angel_mesh("packets"), angel_mesh("flat"));
    let second_packet = memchr::memmem::rfind(&packets, b"packet 3").unwrap();
    for (mesh, words) in [
        (packets[..second_packet].to_vec(), "ask for 2 packets, but the file has 1"),
        (edited(&flat, "tri 0 2 3", ""), "ask for 2 primitives, but the file has 1"),
        (edited(&flat, "adj 1 0 0", "adj 1 1 0"), "uses normal 1, but the file has only 1"),
        (edited(&flat, "adj 1 0 0", "adj 1 0 4"), "uses colour 4, but the file has only 1"),
        (edited(&packets, "tri 0", "reskin 0 0 0.5 0 0 0 tri 0"), "records are not applied"),
    ] {
        let folder = pedestrian();
        folder.write("anim/man.mod", mesh);
        let report = folder.run(&["check", "anim/man.mod"]).out;
        assert!(report.contains(words), "{report}");
    }

    let folder = pedestrian();
    folder.write("anim/man.mod", edited(&flat, "illum: diffuse", "illum: emit"));
    let warnings = Exported::of(&folder, &["anim/man.csv"]).warnings;
    assert!(warnings.contains("left out: emissive"), "{warnings}");
}
