//! That every byte of a figure's files has its field, and that damage to them is survived.

use super::exported::verdicts;
use super::files::*;
use super::pedestrians::{shaders, tex};
use crate::fixtures::*;
use crate::robustness::{Opened, assert_survives_damage, check_damaged};
use crate::support::*;

/// One of each kind, and one item in each of their lists.
fn every_modifier() -> Vec<(usize, Vec<u8>)> {
    let one = || bytes("").u32s(&[1]);
    let particle =
        one().u32s(&[0]).string("fire.efp").string("b0").raw([0; 19]).raw([1]).raw([0; 12]);
    let sound =
        one().raw([0; 44]).string("default").u32s(&[1, 1]).string("a.wav").u32s(&[0]).string("hit");
    vec![
        (0x0_0000, bytes("").u32s(&[900, 4, 0, 1]).raw([0; 20]).u32s(&[1]).raw([0; 8 + 36]).0),
        (0x1_0000, vec![0; 84]),
        (0x1_0001, one().string("second.ddj").u32s(&[0]).0),
        (0x3_0000, particle.0),
        (0x4_0000, vec![0; 16]),
        (0x4_0001, bytes([0; 40]).u32s(&[1]).raw([1]).string("bump.ddj").0),
        (0x5_0000, sound.0),
        (0x6_0000, Vec::new()),
        (0x7_0000, Vec::new()),
    ]
}

fn full_files() -> Files {
    let resource = Bsr {
        skeleton: "a.bsk",
        carried_by: "",
        meshes: &["a.bms"],
        sets: &[(0, "a.bmt")],
        clips: &["a.ban"],
        modifiers: &every_modifier(),
    };
    let mipmapped = dds([2, 1], [0x40, 0, 16, 0xF800, 0x7E0, 0x1F, 0], &[0; 6]);
    vec![
        ("a.bsr", resource.bytes()),
        ("a.bms", Bms { has_extras: true, ..MESH }.bytes()),
        ("a.bmt", bmt(&[("fur", CUT_OUT | 0x2000, "a.ddj")])),
        ("a.ddj", patched(&ddj_of(&mipmapped), 48, [2])),
        ("a.cpd", cpd(&["a.bsr"])),
    ]
}

#[test]
fn dump_leaves_no_byte_unread() {
    let mut files = full_files();
    files.extend([("a.shaders", shaders(false, "face")), ("b.shaders", shaders(true, "face"))]);
    let folder = Folder::with(&files);
    let mut paths = Vec::new();
    for (name, file) in &files {
        let run = folder.run(&["dump", name, "--json"]).ok();
        assert_eq!(run.err, "", "{name}");
        let mut end = 0;
        for field in run.json()["fields"].as_array().unwrap() {
            assert!(field["offset"] == end && field["path"] != "(unread)", "{name}: {field}");
            end += field["length"].as_u64().unwrap();
            paths.push(format!("{} = {}", field["path"].as_str().unwrap(), field["value"]));
        }
        assert_eq!(end as usize, file.len(), "{name}");
    }
    for wanted in [
        "material_sets[0].path = \"a.bmt\"",
        "meshes[0].path = \"a.bms\"",
        "mesh_groups[0].name = \"default\"",
        "animation_groups[0].entries[0].events[0].time_ms = 5",
        "system_sets[0].modifiers[3].particles[0].path = \"fire.efp\"",
        "system_sets[0].modifiers[6].sound_sets[0].sounds[0].event = \"hit\"",
        "slots[0].slot = 2",
        "skin[2].influences[0].weight = 65535",
        "materials[0].normal_map = \"bumps.ddj\"",
    ] {
        assert!(paths.iter().any(|path| path == wanted), "{wanted}");
    }
}

#[test]
fn an_export_says_what_is_not_shown() {
    let folder = Folder::with(&full_files());
    folder.write("a.bsk", bsk(3));
    let warnings = folder.run(&["convert", "a.bsr", "-o", "a.glb"]).ok().err;
    for unshown in ["particles", "sounds", "cloth motion", "a navigation mesh", "a lightmap"] {
        assert!(warnings.contains(unshown), "{unshown}: {warnings}");
    }
}

#[test]
fn an_unknown_modifier_is_a_note_and_a_broken_list_costs_only_itself() {
    let folder = wolf();
    folder.write(WOLF_PATH, Bsr { modifiers: &[(0x9_0000, Vec::new())], ..WOLF }.bytes());
    assert_eq!(verdicts(&folder, WOLF_PATH), ["note unknown-value"]);
    folder.write(WOLF_PATH, patched(&WOLF.bytes(), 0x10, [0xFF; 4]));
    assert_eq!(verdicts(&folder, WOLF_PATH), ["warning mesh-skipped"]);
    assert_is_the_chain(&folder.open(WOLF_PATH));
}

/// The file by itself, without those that it names.
fn assert_survives(name: &'static str) {
    let file = full_files().into_iter().find(|(known, _)| *known == name).unwrap();
    assert_survives_damage(&[file]);
}

#[test]
fn damaged_resources_and_compounds() {
    assert_survives("a.bsr");
    assert_survives("a.cpd");
}

#[test]
fn damaged_meshes() {
    assert_survives("a.bms");
}

#[test]
fn damaged_materials_and_textures() {
    assert_survives("a.bmt");
    assert_survives("a.ddj");
    let blocks = dds([5, 5], [0x4, u32::from_le_bytes(*b"DXT4") as usize, 0, 0, 0, 0, 0], &[7; 64]);
    assert_survives_damage(&[("a.ddj", ddj_of(&blocks)), ("a.shaders", shaders(true, ""))]);
}

/// A figure is put together from whatever is left of its files.
#[test]
fn damage_to_any_file_of_a_figure() {
    let mut silkroad = full_files();
    silkroad.rotate_right(1);
    silkroad.extend([("a.bsk", bsk(3)), ("a.ban", ban(&["b0"]))]);
    let pedestrian = vec![
        ("a.mod", angel_mesh("flat")),
        ("a.shaders", shaders(false, "face")),
        ("face.tex", tex(17, &[1, 2, 3])),
        ("a.skel", skel(3)),
    ];
    for files in [silkroad, pedestrian] {
        for (name, _) in &files {
            check_damaged(&files, name, Opened::File(files[0].0), 50);
        }
    }
}
