use crate::fixtures::*;
use crate::support::*;

fn other_bsk() -> Vec<u8> {
    bsk_of(&[
        bsk_bone("b0", "", [5.0; 3], [5.0; 3], &[]),
        bsk_bone("x", "", [0.0; 3], [0.0; 3], &[]),
        bsk_bone("y", "", [0.0; 3], [0.0; 3], &[]),
    ])
}

#[test]
fn a_lone_clip_finds_its_skeleton_in_the_games_tree_and_says_which() {
    let unrelated = bsk_of(&[bsk_bone("wing", "", [0.0; 3], [0.0; 3], &[])]);
    let folder = Folder::with(&[
        ("Prim/ani/mob/wolf/wolf_turn.ban", ban(&["b0"])),
        ("Prim/SKEL/mob/wolf.BSK", bsk(3)),
        ("Prim/SKEL/mob/bat.bsk", unrelated),
        ("Prim/SKEL/cat.bsk", other_bsk()),
    ]);
    assert_is_the_chain(&folder.open("Prim/ani/mob/wolf/wolf_turn.ban"));
    let run = folder.run(&["pose", "Prim/ani/mob/wolf/wolf_turn.ban"]).ok();
    assert!(run.err.contains("wolf.BSK") && !run.err.contains("warning"), "{}", run.err);
}

#[test]
fn a_lone_anim_goes_by_its_channel_count_and_twins_are_no_dilemma() {
    let folder = Folder::with(&[
        ("walk.anim", anim(3)),
        ("TWO.SKEL", skel(2)),
        ("THREE.SKEL", skel(3)),
        ("copy", skel(3)),
        ("four.skel", skel(4)),
    ]);
    assert_is_the_chain(&folder.open("walk.anim"));
}

#[test]
fn skeletons_that_fit_equally_and_differ_are_listed() {
    let folder = Folder::with(&[
        ("turn.ban", ban(&["b0"])),
        ("one.bsk", bsk(3)),
        ("two.bsk", other_bsk()),
        ("far/away.ban", ban(&["b0"])),
    ]);
    folder.run(&["pose", "turn.ban"]).fails_with(1, "one.bsk").fails_with(1, "two.bsk");
    folder.run(&["pose", "far/away.ban"]).fails_with(1, "none was found");
    // A skeleton by itself reads nothing more.
    assert!(folder.open("one.bsk").clips().is_empty());
}

#[test]
fn a_resource_opens_its_skeleton_and_names_its_clips_by_type() {
    let clips = ["prim\\ani\\gone.ban", "prim\\ani\\turn.ban", "prim\\ani\\spare.ban"];
    let resource = bsr(
        "prim\\skel\\wolf.bsk",
        &clips,
        &[(1, 1), (7, 0), (0xB7, 1), (0x44, 1), (0xDC, 1), (0, usize::MAX)],
    );
    let folder = Folder::with(&[
        ("res/mob/wolf.bsr", resource),
        ("PRIM/Skel/Wolf.bsk", bsk(3)),
        ("PRIM/ani/turn.ban", ban(&["b0"])),
        ("PRIM/ani/spare.ban", ban(&["b1"])),
    ]);
    let document = folder.open("res/mob/wolf.bsr");
    assert_eq!(
        document.clips().iter().map(|clip| clip.name()).collect::<Vec<_>>(),
        ["WALK", "ATTACK5", "SKILL_11", "WAIT12", "turn"]
    );
    assert_eq!(codes(&document), ["companion-missing"]);
    assert_is_the_chain(&document);
}

#[test]
fn a_state_table_gives_ranges_forwards_backwards_and_clamped() {
    let table = "# name,clip,first,last,,,\nALL,turn,1,99,0,0,0,0,ALL\nBACK,turn,31,16,0,0,0,0\nHOLD,turn,16,16,0,0,0,0,HOLD\nLOST,gone,1,2,0,0,0,0\nLOST2,gone,1,2,0,0,0,0\n";
    for table in [table.to_owned(), table.replace(',', ";").replace('\n', "\r\n")] {
        let folder = Folder::with(&[
            ("ANIM/COP.CSV", table.into()),
            ("REX/COP.SKEL", skel(3)),
            ("REX/TURN.ANIM", anim(3)),
        ]);
        let document = folder.open("ANIM/COP.CSV");
        assert_is_the_chain(&document);
        assert_eq!(
            document
                .clips()
                .iter()
                .map(|clip| (clip.name(), (clip.duration_secs() * 30.0).round()))
                .collect::<Vec<_>>(),
            [("ALL", 31.0), ("BACK", 16.0), ("HOLD", 1.0)]
        );
        assert_eq!(codes(&document), ["companion-missing"]);
        assert!(!document.findings().any(|finding| finding.to_string().contains("more like it")));
        for (clip, time, height) in
            [("BACK", "0", 3.0), ("BACK", "0.5", 2.4142), ("HOLD", "0", 2.4142)]
        {
            let found = folder
                .run(&["pose", "ANIM/COP.CSV", "--clip", clip, "--time", time, "--json"])
                .json()["bones"][2]["world"][13]
                .as_f64()
                .unwrap();
            assert!((found - height).abs() < 1e-3, "{clip} at {time}: {found}");
        }
    }
}

#[test]
fn a_second_skeleton_lends_its_clips_by_name() {
    assert_is_the_chain(&try_open(&[("a", bsk(3)), ("b", bvh(3))]).unwrap());
    assert_eq!(
        try_open(&[("a", bsk(3)), ("b", skel(3))]).unwrap_err().finding().code(),
        "does-not-fit"
    );
}

#[test]
fn a_resource_without_its_skeleton_names_it() {
    let folder =
        Folder::with(&[("a.bsr", bsr("gone.bsk", &["turn.ban"], &[])), ("turn.ban", ban(&["b0"]))]);
    folder.run(&["info", "a.bsr"]).fails_with(1, "a.bsr: its skeleton \"gone.bsk\"");
}

#[test]
fn a_file_named_in_two_spellings_is_read_once() {
    let folder = Folder::with(&[
        ("d/a.bsr", bsr("b", &["c", "../d/c"], &[])),
        ("d/b", bsk(3)),
        ("d/c", ban(&["b0"])),
    ]);
    assert_eq!(
        folder.run(&["info", "d/a.bsr", "--json"]).json()["files"],
        serde_json::json!(["d/b", "d/a.bsr", "d/c"])
    );
}

#[test]
fn a_damaged_first_row_of_a_state_table_is_named() {
    let table = b"# heading\nA,turn,one,2,0,0,0,0\nB,turn,1,2,0,0,0,0,B,remark\n".to_vec();
    let document =
        try_open(&[("a.csv", table), ("a.skel", skel(3)), ("turn.anim", anim(3))]).unwrap();
    let finding = document.findings().next().unwrap();
    assert_eq!((finding.code(), finding.line()), ("value-ignored", Some(2)));
    assert_eq!(document.clips()[0].name(), "B");
}

#[test]
fn in_memory_a_gltf_finds_its_buffer_and_nothing_on_disk() {
    let model = Gltf::chain(3);
    let buffer = || ("model/Data/a b.BIN", model.buffer.clone());
    let gltf = |uri: &str| ("model/a.gltf", model.with_uri(uri));
    assert_is_the_chain(&try_open(&[gltf("data/a%20b.bin"), buffer()]).unwrap());
    assert_is_the_chain(&try_open(&[buffer(), gltf("data/a%20b.bin")]).unwrap());

    let folder = Folder::with(&[("a.bin", model.buffer.clone())]);
    let on_disk = try_open(&[gltf(folder.path("a.bin").to_str().unwrap())]);
    assert_eq!(codes(&on_disk.unwrap()), ["channel-skipped"]);
}

#[test]
fn in_memory_a_resource_finds_its_files_in_a_tree_or_side_by_side() {
    let resource = bsr("prim\\skel\\wolf.bsk", &["prim\\ani\\turn.ban"], &[(1, 0)]);
    for [clip, own, skeleton] in [
        ["PRIM/ani/turn.ban", "res/mob/wolf.bsr", "prim\\skel\\wolf.bsk"].map(str::to_lowercase),
        ["TURN.BAN", "wolf.bsr", "wolf.bsk"].map(str::to_owned),
    ] {
        let files = [(&*clip, ban(&["b0"])), (&*own, resource.clone()), (&*skeleton, bsk(3))];
        let document = try_open(&files).unwrap();
        assert_is_the_chain(&document);
        let clips: Vec<&str> = document.clips().iter().map(|clip| clip.name()).collect();
        assert_eq!((clips, codes(&document)), (vec!["WALK"], vec![]));
    }
}

#[test]
fn links_are_followed_to_any_depth_and_a_circle_of_them_ends() {
    let folder = Folder::with(&[("30", bsk(3)), ("turn.ban", ban(&["b0"]))]);
    for level in 0..30 {
        let clips: &[&str] = if level == 29 { &["turn.ban"] } else { &[] };
        folder.write(&level.to_string(), bsr(&(level + 1).to_string(), clips, &[]));
    }
    assert_is_the_chain(&folder.open("0"));

    let circle = Folder::with(&[("a", bsr("b", &[], &[])), ("b", bsr("a", &[], &[]))]);
    circle.run(&["info", "a"]).fails_with(1, "nothing to show");
}
