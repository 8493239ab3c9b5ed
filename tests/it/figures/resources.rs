//! Compounds, things that are carried, and resources without a skeleton.

use super::exported::{Exported, verdicts};
use super::files::*;
use crate::fixtures::*;
use crate::support::*;

/// The wolf, and things to go with it. The sword and the mill have a `b0` of their own.
fn camp() -> Folder {
    let folder = wolf();
    let thing = Bsr { sets: &[(0, "things.bmt")], ..Bsr::default() };
    let own_rig = Bsr { skeleton: "thing.bsk", clips: &["spin.ban"], ..thing };
    for (name, bytes) in [
        ("armour.bsr", Bsr { meshes: &["armour.bms"], ..thing }.bytes()),
        ("tree.bsr", Bsr { meshes: &["tree.bms"], ..thing }.bytes()),
        ("sword.bsr", Bsr { meshes: &["sword.bms"], carried_by: "b2", ..own_rig }.bytes()),
        ("mill.bsr", Bsr { meshes: &["mill.bms"], ..own_rig }.bytes()),
        ("armour.bms", MESH.bytes()),
        ("tree.bms", Bms { bones: &[], ..MESH }.bytes()),
        ("sword.bms", Bms { bones: &["b0"], ..MESH }.bytes()),
        ("mill.bms", Bms { bones: &["b0"], ..MESH }.bytes()),
        ("things.bmt", bmt(&[("fur", TEXTURED, "prim\\mtrl\\blue.ddj")])),
        ("thing.bsk", bsk(1)),
        ("spin.ban", ban(&["b0"])),
    ] {
        folder.write(name, bytes);
    }
    folder
}

#[test]
fn a_compound_gathers_its_resources_on_the_skeleton_that_is_not_carried() {
    let folder = camp();
    folder.write(
        "all.cpd",
        cpd(&["sword.bsr", "armour.bsr", "res\\mob\\wolf.bsr", "mill.bsr", "tree.bsr"]),
    );
    let document = folder.open("all.cpd");
    assert_is_the_chain(&document);
    assert_eq!(document.clips().len(), 1);

    let exported = Exported::of(&folder, &["all.cpd"]);
    assert_eq!(
        exported.part_names(),
        ["sword", "armour", "wolf_body", "wolf_head", "mill", "tree"]
    );
    let pixels: Vec<_> = (0..6).map(|part| exported.first_pixel(part)).collect();
    assert_eq!(pixels, [BLUE, BLUE, RED, RED, BLUE, BLUE]);
    // The sword is modelled about the origin, and `b2` rests at (2, 1, 0).
    assert_eq!(exported.floats(0, "POSITION"), [2., 1., 0., 2., 4., 0., 4., 1., 0.]);
    assert_eq!([exported.weights(0, 0), exported.weights(1, 0)], [[("b2", 1.0)]; 2]);
    // What stands still hangs on a root that the export adds.
    let still = exported.weights(5, 0);
    assert!(exported.weights(4, 0) == still && !names(&document).contains(&still[0].0));
}

#[test]
fn what_is_carried_keeps_its_own_axes_however_its_bone_is_turned() {
    let folder = camp();
    // The hand's rotation to its parent follows a type and two strings.
    let hand = patched(
        &bsk_bone("b2", "", [0., 5., 0.], [0., 5., 0.], &[]),
        11,
        bytes("").f32s(&TURNED).0,
    );
    folder.write("hand.bsk", bsk_of(&[hand]));
    let exported = Exported::of(&folder, &["hand.bsk", "sword.bsr"]);
    assert_eq!(exported.floats(0, "POSITION"), [0., 5., 0., 0., 8., 0., 2., 5., 0.]);
    assert_eq!(exported.weights(0, 0), [("b2", 1.0)]);
}

#[test]
fn older_resources_have_one_set() {
    let folder = wolf();
    for version in [107, 108] {
        folder.write(WOLF_PATH, WOLF.in_version(version));
        let exported = Exported::of(&folder, &[WOLF_PATH]);
        assert_eq!((exported.first_pixel(1), exported.warnings.as_str()), (BLUE, ""), "{version}");
        assert_eq!(exported.json["animations"][0]["name"], "WALK");
        assert!(!folder.run(&["dump", WOLF_PATH]).ok().out.contains("(unread)"), "{version}");
    }
}

#[test]
fn a_second_character_lends_no_meshes() {
    let exported = Exported::of(&camp(), &[WOLF_PATH, "mill.bsr"]);
    assert_eq!(exported.part_names(), ["wolf_body", "wolf_head"]);
}

#[test]
fn armour_finds_a_skeleton_that_has_its_bones() {
    let folder = camp();
    let exported = Exported::of(&folder, &["armour.bsr"]);
    assert_eq!((exported.weights(0, 0), exported.first_pixel(0)), (vec![("b2", 1.0)], BLUE));
    std::fs::remove_dir_all(folder.path("Prim/skel")).unwrap();
    assert_eq!(verdicts(&folder, "armour.bsr"), ["note no-skeleton"]);
}

#[test]
fn what_is_sound_but_has_no_skeleton_is_a_note_in_check() {
    let folder = camp();
    folder.write("wood.cpd", cpd(&["tree.bsr"]));
    for file in ["tree.bsr", "tree.bms", "wood.cpd"] {
        assert!(verdicts(&folder, file).contains(&"note nothing-to-show".to_owned()), "{file}");
        folder.run(&["pose", file]).fails_with(1, "nothing to show");
    }
    folder.run(&["check", ".", "--strict"]).ok();

    std::fs::remove_file(folder.path("tree.bms")).unwrap();
    assert_eq!(verdicts(&folder, "tree.bsr"), ["note companion-missing", "note nothing-to-show"]);
}

#[test]
fn a_skeleton_or_a_resource_that_is_named_and_missing_is_no_mere_note() {
    let folder = camp();
    folder.write("a.bsr", Bsr { skeleton: "gone.bsk", ..Bsr::default() }.bytes());
    assert_eq!(verdicts(&folder, "a.bsr"), ["error no-skeleton"]);
    folder.write("a.cpd", cpd(&["gone.bsr"]));
    assert_eq!(verdicts(&folder, "a.cpd")[0], "warning companion-missing");
}

#[test]
fn compounds_that_hold_each_other_come_to_an_end() {
    let folder = wolf();
    folder.write("a.cpd", cpd(&["a.cpd", "b.cpd"]));
    folder.write("b.cpd", cpd(&["a.cpd", WOLF_PATH, WOLF_PATH]));
    assert_eq!(Exported::of(&folder, &["a.cpd"]).part_names(), ["wolf_body", "wolf_head"]);
}

#[test]
fn materials_and_textures_are_checked_without_a_figure() {
    let folder = camp();
    assert!(verdicts(&folder, "things.bmt").is_empty());
    assert!(verdicts(&folder, "Prim/mtrl/blue.ddj").is_empty());
    folder.run(&["info", "things.bmt"]).fails_with(1, "holds only materials");

    folder.write("Prim/mtrl/blue.ddj", &ddj(BLUE)[..150]);
    assert_eq!(verdicts(&folder, "Prim/mtrl/blue.ddj"), ["error cut-short"]);
    assert_eq!(verdicts(&folder, "things.bmt"), ["warning companion-missing"]);
    std::fs::remove_file(folder.path("Prim/mtrl/blue.ddj")).unwrap();
    assert_eq!(verdicts(&folder, "things.bmt"), ["note companion-missing"]);
}

#[test]
fn the_sample_scorpion_is_clean_and_has_four_parts_in_two_sets() {
    let folder = Folder::with(&[]);
    let exported = Exported::of(&folder, &[&sample("scorpion.bsr")]);
    assert_eq!((exported.part_names().len(), exported.warnings.as_str()), (4, ""));
    assert_eq!(exported.variant_names(), ["scorpion_desert", "scorpion_night"]);
}
