//! Silkroad meshes and their materials.

use super::exported::{Exported, color_of, verdicts};
use super::files::*;
use crate::fixtures::*;
use crate::support::*;

const HEAD: &str = "Prim/mesh/mob/wolf_head.BMS";
const SKELETON: &str = "Prim/skel/mob/wolf.bsk";
const USUAL_SET: &str = "Prim/mtrl/mob/wolf.bmt";

#[test]
fn a_resource_brings_every_mesh_in_its_usual_set_and_exports_the_others_as_variants() {
    let exported = Exported::of(&wolf(), &[WOLF_PATH]);
    assert_eq!(exported.warnings, "");
    assert_eq!(exported.part_names(), ["wolf_body", "wolf_head"]);
    assert_eq!(exported.variant_names(), ["wolf", "champion"]);
    assert_eq!(exported.json["materials"].as_array().unwrap().len(), 2);
    for (part, bone) in ["b1", "b2"].into_iter().enumerate() {
        assert_eq!(exported.weights(part, 0), [(bone, 1.0)]);
        assert_eq!(exported.floats(part, "POSITION"), POSITIONS);
        assert_eq!(exported.floats(part, "TEXCOORD_0"), [0., 1., 0., 0., 1., 1.]);
        assert_eq!(
            (exported.first_pixel(part), color_of(exported.material(part))),
            (RED, vec![1.0; 4])
        );
        assert_eq!(exported.pixels(exported.material_in_variant(part, 0)), [RED]);
        assert_eq!(exported.pixels(exported.material_in_variant(part, 1)), [BLUE]);
    }
}

#[test]
fn a_set_is_chosen_by_name_by_number_or_by_naming_its_file() {
    let folder = wolf();
    let choices: [&[&str]; 3] =
        [&["--variant", "Champion"], &["--variant", "1"], &["Prim/mtrl/mob/champion.bmt"]];
    for choice in choices {
        let exported = Exported::of(&folder, &[&[WOLF_PATH], choice].concat());
        assert_eq!(
            (exported.first_pixel(1), exported.variant_names().len()),
            (BLUE, 2),
            "{choice:?}"
        );
    }
    folder
        .run(&["convert", WOLF_PATH, "-o", "a.glb", "--variant", "2"])
        .fails_with(1, "there is no variant \"2\"; its variants are 0 \"wolf\", 1 \"champion\"");
}

#[test]
fn a_set_that_lacks_a_material_is_reported_and_leaves_that_part_as_it_usually_is() {
    let folder = wolf();
    folder.write(HEAD, Bms { material: "other", ..MESH }.bytes());
    let exported = Exported::of(&folder, &[WOLF_PATH, "--variant", "champion"]);
    assert!(
        exported.warnings.contains("champion.bmt lacks the material \"other\" of wolf_head.BMS")
    );
    // Half grey in sRGB is 0.21 of the light.
    assert_eq!(
        (exported.first_pixel(0), color_of(exported.material(1))),
        (BLUE, vec![0.21, 0.21, 0.21, 1.0])
    );
}

#[test]
fn a_format_without_variants_gets_the_chosen_one_alone() {
    let folder = wolf();
    let run = folder.run(&["convert", WOLF_PATH, "-o", "a.dmf", "--variant", "champion"]).ok();
    assert!(run.err.contains("all variants but the chosen one are left out"), "{}", run.err);
    let exported = Exported::of(&folder, &["a.dmf"]);
    assert_eq!(
        (exported.first_pixel(0), exported.json["images"].as_array().unwrap().len()),
        (BLUE, 1)
    );
}

#[test]
fn hidden_parts_are_left_out_with_a_word() {
    let folder = wolf();
    let exported = Exported::of(&folder, &[WOLF_PATH, "--hide", "wolf_body"]);
    assert_eq!(
        (exported.part_names(), exported.weights(0, 0)),
        (vec!["wolf_head"], vec![("b2", 1.0)])
    );
    assert_eq!(exported.pixels(exported.material_in_variant(0, 1)), [BLUE]);
    assert!(exported.warnings.contains("the hidden part \"wolf_body\" is left out"));

    let bare = Exported::of(&folder, &[WOLF_PATH, "--hide", "wolf_body", "--hide", "wolf_head"]);
    assert!(bare.json["meshes"].is_null() && bare.json["images"].is_null());
    folder
        .run(&["convert", WOLF_PATH, "-o", "a.glb", "--hide", "tail"])
        .fails_with(1, "no part \"tail\"");
}

#[test]
fn weights_are_made_shares_without_a_warning_in_both_versions() {
    let folder = wolf();
    let two = [(1, 32765), (0, 16381)];
    for influences in [two.to_vec(), [two, [(0xFF, 0); 2]].concat()] {
        folder.write(HEAD, Bms { bones: &["b2", "b0"], influences: &influences, ..MESH }.bytes());
        let exported = Exported::of(&folder, &[WOLF_PATH]);
        assert_eq!(exported.weights(1, 2), [("b0", 0.667), ("b2", 0.333)]);
        assert_eq!(exported.warnings, "");
    }
}

#[test]
fn a_bone_that_the_skeleton_lacks_is_named_and_the_root_stands_in() {
    let folder = wolf();
    folder.write(HEAD, Bms { bones: &["B2"], ..MESH }.bytes());
    let exported = Exported::of(&folder, &[WOLF_PATH]);
    assert_eq!(exported.weights(1, 0), [("b0", 1.0)]);
    assert!(
        exported.warnings.contains("wolf_head.BMS is weighted to \"B2\""),
        "{}",
        exported.warnings
    );
}

#[test]
fn alpha_cuts_out_only_by_the_flag_and_never_under_an_environment_map() {
    let folder = wolf();
    let alpha_mode = || Exported::of(&folder, &[WOLF_PATH]).material(0)["alphaMode"].clone();
    folder.write("Prim/mtrl/mob/red.ddj", ddj([255, 0, 0, 0]));
    assert!(alpha_mode().is_null());
    folder.write(USUAL_SET, bmt(&[("fur", CUT_OUT, "red.ddj")]));
    assert_eq!(alpha_mode(), "MASK");
    folder.write(WOLF_PATH, Bsr { modifiers: &[(0x4_0000, vec![0; 16])], ..WOLF }.bytes());
    assert!(alpha_mode().is_null());

    folder.write("Prim/mtrl/mob/mine.bmt", bmt(&[("fur", CUT_OUT, "red.ddj")]));
    let tried = Exported::of(&folder, &[WOLF_PATH, "Prim/mtrl/mob/mine.bmt"]);
    assert_eq!(tried.variant_names()[0], "mine");
    assert!(tried.material(0)["alphaMode"].is_null());
}

#[test]
fn flags_make_a_material_two_sided_and_unlit() {
    let folder = wolf();
    assert_eq!(Exported::of(&folder, &[WOLF_PATH]).material(0)["doubleSided"], false);
    folder.write(USUAL_SET, bmt(&[("fur", TEXTURED | 0x2009, "red.ddj")]));
    let exported = Exported::of(&folder, &[WOLF_PATH]);
    assert_eq!(exported.material(0)["doubleSided"], true);
    assert!(exported.material(0)["extensions"]["KHR_materials_unlit"].is_object());
    assert!(exported.warnings.contains("left out: normal map"), "{}", exported.warnings);
}

#[test]
fn a_missing_or_broken_file_costs_only_itself() {
    for (file, part_count, pixels) in
        [(HEAD, 1, vec![RED]), (USUAL_SET, 2, vec![BLUE]), ("Prim/mtrl/mob/red.ddj", 2, vec![])]
    {
        for is_cut in [true, false] {
            let folder = wolf();
            folder.write(file, &folder.read(file)[..100]);
            if !is_cut {
                std::fs::remove_file(folder.path(file)).unwrap();
            }
            let exported = Exported::of(&folder, &[WOLF_PATH]);
            assert!(exported.warnings.contains("warning: res"), "{file}: {}", exported.warnings);
            assert_eq!(exported.json["meshes"].as_array().unwrap().len(), part_count, "{file}");
            assert_eq!(exported.pixels(exported.material(0)), pixels, "{file}");
        }
    }
}

#[test]
fn a_lone_mesh_finds_its_skeleton_and_the_set_that_is_named_like_it() {
    let folder = wolf();
    folder.write("Prim/skel/mob/short.bsk", bsk(2));
    let exported = Exported::of(&folder, &[HEAD]);
    assert!(exported.warnings.contains("wolf.bsk"), "{}", exported.warnings);
    assert_eq!((exported.weights(0, 0), exported.first_pixel(0)), (vec![("b2", 1.0)], RED));
}

#[test]
fn a_mesh_joins_a_skeleton_or_a_resource_and_is_drawn_once() {
    let folder = wolf();
    folder.write("horn.bms", MESH.bytes());
    assert_eq!(Exported::of(&folder, &["horn.bms", SKELETON]).weights(0, 0), [("b2", 1.0)]);
    let exported = Exported::of(&folder, &[WOLF_PATH, HEAD, "horn.bms"]);
    assert_eq!(exported.part_names(), ["wolf_head", "horn", "wolf_body"]);
    assert_eq!(exported.first_pixel(1), RED);
}

#[test]
fn a_mesh_or_a_set_that_does_not_belong_is_left_out_with_a_warning() {
    let folder = wolf();
    folder.write("wing.bms", Bms { bones: &["wing"], ..MESH }.bytes());
    folder.write("scales.bmt", bmt(&[("scales", 0x40, "")]));
    folder.write("a.dmf", dmf15(3));
    for (files, words) in [
        ([SKELETON, "wing.bms"], "none of the bones that move it, such as \"wing\""),
        (["a.dmf", HEAD], "it needs a skeleton of the Silkroad family"),
        ([WOLF_PATH, "scales.bmt"], "no mesh here uses any of its materials"),
    ] {
        let warnings = Exported::of(&folder, &files).warnings;
        assert!(warnings.contains(words), "{warnings}");
    }
}

#[test]
fn wrong_offsets_in_a_mesh_are_a_note() {
    let folder = wolf();
    folder.write(HEAD, patched(&MESH.bytes(), 0x14, [9]));
    assert_eq!(Exported::of(&folder, &[WOLF_PATH]).floats(1, "POSITION"), POSITIONS);
    assert!(verdicts(&folder, HEAD).contains(&"note value-ignored".to_owned()));
}

#[test]
fn an_export_names_an_image_from_above_and_takes_none_by_an_absolute_path() {
    let folder = wolf();
    folder.write(USUAL_SET, bmt(&[("fur", TEXTURED, "..\\blue.ddj")]));
    let exported = Exported::of(&folder, &[WOLF_PATH]);
    assert!(
        exported.warnings.contains("\"../blue.ddj\", which is outside"),
        "{}",
        exported.warnings
    );

    let private = folder.write("private/photo.ddj", ddj(RED));
    folder.write(USUAL_SET, bmt(&[("fur", TEXTURED, private.to_str().unwrap())]));
    let exported = Exported::of(&folder, &[WOLF_PATH]);
    assert!(exported.pixels(exported.material(0)).is_empty());
}

/// A one-sided triangle is seen only from where its normal points.
#[cfg(all(feature = "window", target_os = "linux"))]
#[test]
fn the_picture_shows_the_chosen_set_on_the_front_of_each_face() {
    use crate::render::{self, find};
    let folder = wolf();
    let counts = |arguments: &[&str]| {
        folder
            .run(&[&["render", WOLF_PATH, "-o", "a.png", "--size", "200x200"], arguments].concat())
            .ok();
        let picture = image::load_from_memory(&folder.read("a.png")).unwrap().into_rgb8();
        [render::RED, render::BLUE].map(|test| find(&picture, test).count > 1000)
    };
    assert_eq!(counts(&["--view", "front"]), [true, false]);
    assert_eq!(counts(&["--view", "front", "--variant", "champion"]), [false, true]);
    assert_eq!(counts(&["--view", "back"]), [false, false]);
    assert_eq!(
        counts(&["--view", "front", "--hide", "wolf_body", "--hide", "wolf_head"]),
        [false, false]
    );
}
