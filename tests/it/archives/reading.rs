//! What is in a sound archive behaves as it does in a folder.

use bonescope::Document;
use serde_json::{Value, json};

use super::packing::*;
use crate::fixtures::*;
use crate::support::*;

/// Laid out as Silkroad is. The resource spells its paths in another case, with backslashes.
fn game() -> Files {
    let resource = bsr("PRIM\\Skel\\mob\\chain.bsk", &["prim\\ani\\mob\\TURN.ban"], &[(1, 0)]);
    vec![
        ("prim/ani/mob/turn.ban", ban(&["b0"])),
        ("prim/skel/mob/chain.bsk", bsk(3)),
        ("readme.txt", b"no rig here".to_vec()),
        ("res/chain.bsr", resource),
    ]
}

fn paths(listing: &Value) -> Vec<String> {
    let paths = column(&listing["files"], "path").into_iter();
    paths.map(|path| path.as_str().unwrap().replace('\\', "/")).collect()
}

#[test]
fn links_and_lone_clips_find_their_files_in_every_kind() {
    for (name, archive) in every_kind(&game()) {
        let folder = Folder::with(&[(name, archive)]);
        assert_is_the_chain(&folder.open(&format!("{name}/res/chain.bsr")));
        assert_is_the_chain(&folder.open(&format!("{name}/Prim/ANI/mob/Turn.BAN")));
        assert_is_the_chain(&folder.open(&format!("{name}/prim/../res/./chain.bsr")));
        folder.run(&["info", &format!("{name}/res/absent.bsr")]).fails_with(1, "no such file");
    }
}

#[test]
fn a_linked_file_is_named_as_the_archive_spells_it() {
    let folder = Folder::with(&[("a.zip", zip(&game()))]);
    let files =
        folder.run(&["info", "a.zip/res/chain.bsr", "--json"]).ok().json()["files"].to_string();
    assert!(files.contains("turn.ban") && !files.contains("PRIM"), "{files}");
}

#[test]
fn every_format_opens_from_an_archive() {
    for files in every_format(3) {
        let folder = Folder::with(&[("a.zip", zip(&files))]);
        let inside = files.iter().map(|(name, _)| folder.path("a.zip").join(name));
        assert_is_the_chain(&Document::open(inside).unwrap());
    }
}

#[test]
fn list_and_check_go_through_every_kind() {
    for (name, archive) in every_kind(&game()) {
        let folder = Folder::with(&[(name, archive)]);
        let listing = folder.run(&["list", name, "--json"]).ok().json();
        let wanted = ["prim/ani/mob/turn.ban", "prim/skel/mob/chain.bsk", "res/chain.bsr"];
        let found: Vec<String> = paths(&listing).iter().map(|path| path.to_lowercase()).collect();
        assert_eq!(found, wanted.map(|path| format!("{name}/{path}")));

        let values = |member| json!(column(&listing["files"], member));
        assert_eq!(values("bones"), json!([null, 3, 3]), "{name}");
        assert_eq!(values("clips"), json!([1, 0, 1]), "{name}");
        assert_eq!(values("duration"), json!([1.0, null, 1.0]), "{name}");

        assert_eq!(paths(&folder.run(&["check", name, "--json"]).ok().json()), paths(&listing));
        assert!(folder.run(&["list", &format!("{name}/PRIM")]).ok().out.ends_with("\n2 files\n"));
        folder.run(&["info", name]).fails_with(1, "name a file in it");
    }
}

#[test]
fn a_folder_is_listed_with_the_archives_in_it() {
    let inner = zip(&[("deep.bvh", bvh(3))]);
    let pack = zip(&[("b.bvh", bvh(3)), ("inner.zip", inner.clone()), (".hidden.bvh", bvh(3))]);
    let folder = Folder::with(&[("x/a.bvh", bvh(2)), ("x/pack.zip", pack), ("x/text.docx", inner)]);
    let run = folder.run(&["list", "x", "--json"]).ok();
    assert_eq!(paths(&run.json()), ["x/a.bvh", "x/pack.zip/b.bvh"]);
    assert!(run.err.contains("inner.zip: an archive inside another"), "{}", run.err);
    assert!(folder.run(&["check", "x"]).ok().out.contains("inner.zip: an archive inside another"));
    folder.run(&["list", "absent"]).fails_with(1, "no such file");
}

#[test]
fn a_passphrase_is_asked_for_and_goes_with_every_subcommand() {
    let locked = pk2(&game(), Some("-open sesame"));
    let folder = Folder::with(&[("a", locked), ("usual", pk2(&game(), Some("169841")))]);
    let file = "a/res/chain.bsr";
    let commands: [&[&str]; 7] = [
        &["info", file],
        &["pose", file],
        &["dump", file],
        &["check", "a"],
        &["list", "a"],
        &["diff", file, "usual/res/chain.bsr"],
        &["convert", file, "-o", "out.glb"],
    ];
    for command in commands {
        for (flags, words) in [
            (&[][..], "--passphrase"),
            (&["--passphrase", "guess"], "passphrase is wrong"),
            (&["--passphrase", ""], "passphrase is wrong"),
        ] {
            let run = folder.run(&[command, flags].concat());
            assert!(run.code == Some(1) && (run.out + &run.err).contains(words), "{command:?}");
        }
        folder.run(&[command, &["--passphrase", "-open sesame"]].concat()).ok();
    }
    folder.run(&["--passphrase", "-open sesame", "info", file]).ok();
    folder.run(&["--sample", "info", file]).fails_with(2, "--sample");
}

/// The check bytes are those of a real archive.
#[test]
fn the_usual_passphrase_is_the_games() {
    assert_eq!(pk2(&game(), Some("169841"))[35..38], [0xD8, 0xDA, 0x30]);
}

#[test]
fn a_pk2_folder_goes_on_through_its_blocks_and_has_korean_names() {
    let names: Vec<String> = (0..45).map(|nth| format!("몬스터/호랑이{nth:02}.bvh")).collect();
    let files: Vec<_> = names.iter().map(|name| (name.as_str(), bvh(3))).collect();
    let folder = Folder::with(&[("a", pk2(&files, Some("169841")))]);
    let wanted: Vec<String> = names.iter().map(|name| format!("a/{name}")).collect();
    assert_eq!(paths(&folder.run(&["list", "a", "--json"]).ok().json()), wanted);
    assert_is_the_chain(&folder.open(&wanted[44]));
}

#[test]
fn a_packed_name_is_not_built_on_one_that_was_lost() {
    let files = [("a/one.bvh", bvh(3)), ("b/two.bvh", bvh(3)), ("b/three.bvh", bvh(3))];
    let archive = patched(&dave(&files, DaveForm::PackedNames), DAVE_ENTRIES + 16, [0xFF; 4]);
    let listing = Folder::with(&[("x", archive)]).run(&["list", "x", "--json"]).ok().json();
    assert_eq!(paths(&listing), ["x/a/one.bvh"]);
}

#[test]
fn an_ares_name_may_hold_its_number() {
    let archive = ares(&[("man\u{1}b.bvh", bvh(3))]);
    let numbered = patched(&archive, 16 + 8, [24 << 1]);
    assert_is_the_chain(&Folder::with(&[("a", numbered)]).open("a/man24b.bvh"));
}

#[test]
fn dump_and_convert_give_what_they_give_for_loose_files() {
    let model = Gltf::chain(3).with_square();
    let files =
        [("m/a.gltf", model.with_uri("data/A.bin")), ("m/data/a.bin", model.buffer.clone())];
    let folder = Folder::with(&files);
    folder.write("a.zip", zip(&files));

    let dump = |file| folder.run(&["dump", file, "--json"]).ok().json();
    assert_eq!(dump("a.zip/m/a.gltf"), dump("m/a.gltf"));
    folder.run(&["convert", "m/a.gltf", "-o", "loose.glb"]).ok();
    assert_eq!(folder.run(&["convert", "a.zip/m/a.gltf", "-o", "packed.glb"]).ok().err, "");
    assert_eq!(folder.read("packed.glb"), folder.read("loose.glb"));
}

#[test]
fn an_export_names_what_it_takes_from_outside_the_archive() {
    let model = Gltf::chain(3);
    let archive = zip(&[("a.gltf", model.with_uri("../private.bin"))]);
    let folder = Folder::with(&[("a.zip", archive), ("private.bin", model.buffer)]);
    let run = folder.run(&["convert", "a.zip/a.gltf", "-o", "out.glb"]).ok();
    assert!(run.err.contains("private.bin"), "{}", run.err);
}

#[test]
fn an_archive_is_never_written_to() {
    let archive = zip(&[("a.bvh", bvh(3))]);
    let folder = Folder::with(&[("a.zip", archive.clone())]);
    for out in ["a.zip", "a.zip/a.bvh", "a.zip/new.glb"] {
        let command = ["convert", "a.zip/a.bvh", "-o", out, "--format", "glb", "--force"];
        folder.run(&command).fails_with(1, "an archive is never changed");
    }
    assert_eq!(folder.read("a.zip"), archive);
    assert_eq!(folder.root().read_dir().unwrap().count(), 1);
}

#[test]
fn a_rewritten_archive_is_read_afresh() {
    let folder = Folder::with(&[("a", zip(&[("a.bvh", bvh(3))]))]);
    assert_eq!(folder.open("a/a.bvh").skeleton().bones().len(), 3);
    folder.write("a", pk2(&[("a.bvh", bvh(5))], None));
    assert_eq!(folder.open("a/a.bvh").skeleton().bones().len(), 5);
}

#[test]
fn files_are_told_by_content_among_many_others() {
    let names: Vec<String> = (0..300).map(|nth| format!("{nth:03}.dat")).collect();
    let mut files: Vec<_> = names.iter().map(|name| (name.as_str(), vec![7; 9])).collect();
    files.extend([("odd.name", bvh(3)), ("z.dat", bvh(3))]);
    let folder = Folder::with(&[("a", zip(&files))]);
    assert_eq!(paths(&folder.run(&["list", "a", "--json"]).ok().json())[0], "a/odd.name");
    assert_eq!(
        paths(&folder.run(&["check", "a", "--json"]).ok().json()),
        ["a/odd.name", "a/z.dat"]
    );
}

#[test]
fn neither_a_name_nor_a_bone_called_dave_makes_an_archive() {
    assert_is_the_chain(&Folder::with(&[("a.zip", bvh(3))]).open("a.zip"));
    let records = dmf15_bones(3);
    for name in ["Dave", "ARES"] {
        let folder = Folder::with(&[("bones", patched(&records, 0, name))]);
        assert_eq!(names(&folder.open("bones"))[0], name);
    }
}
