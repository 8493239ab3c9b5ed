use crate::fixtures::*;
use crate::support::*;

#[test]
fn clips_of_0101_and_legacy_files_play_as_0102_does() {
    let string = |out: Bytes, text: &str, is_legacy: bool| {
        out.string(text).raw(if is_legacy && !text.is_empty() { "\0" } else { "" })
    };
    let legacy_bone = |out: Bytes, &(name, parent, offset): &(&str, &str, [f32; 3])| {
        string(string(out.raw([1]), name, true), parent, true)
            .f32s(&[&STILL[..], &offset].concat().repeat(3))
            .u32s(&[0])
    };
    let legacy = [("b0", "", [0., 1., 0.]), ("b1", "b0", [1., 0., 0.]), ("b2", "b1", [1., 0., 0.])]
        .iter()
        .fold(bytes("BSK ").u32s(&[101, 3]), legacy_bone)
        .u32s(&[0, 0])
        .0;
    for (header, is_legacy) in [(bytes("JMXVBAN 0101"), false), (bytes("BAN ").u32s(&[101]), true)]
    {
        let track =
            string(string(header, "turn", is_legacy).u32s(&[1000, 30, 0, 1]), "b0", is_legacy)
                .u32s(&[2]);
        let clip = track
            .u32s(&[0, 0])
            .f32s(&STILL)
            .f32s(&[0., 1., 0.])
            .u32s(&[1000, 1000])
            .f32s(&TURNED)
            .f32s(&[0., 1., 0.])
            .0;
        assert_is_the_chain(&try_open(&[("a", legacy.clone()), ("b", clip)]).unwrap());
    }
}

#[test]
fn the_pose_comes_from_to_parent_and_parents_may_come_later() {
    let document = open(bsk_of(&[
        bsk_bone("hand", "arm", [1., 0., 0.], [9.; 3], &[]),
        bsk_bone("arm", "", [0., 2., 0.], [9.; 3], &["hand"]),
    ]));
    assert_eq!(names(&document), ["arm", "hand"]);
    assert_at(&document, "hand", None, [1.0, 2.0, 0.0]);
}

#[test]
fn names_are_in_code_page_949() {
    assert_eq!(
        names(&open(bsk_of(&[bsk_bone([0xB8, 0xD3, 0xB8, 0xAE], "", [0.; 3], [0.; 3], &[])]))),
        ["머리"]
    );
}

#[test]
fn a_root_group_holds_the_roots_and_its_junk_moves_nothing() {
    let group = bytes([0])
        .string("[root]")
        .string("")
        .f32s(&[0., 0., 0., 0., 7., 7., 7.].repeat(3))
        .u32s(&[2])
        .string("a")
        .string("b")
        .0;
    let document = open(bsk_of(&[
        group,
        bsk_bone("a", "", [1., 0., 0.], [1., 0., 0.], &[]),
        bsk_bone("b", "", [0., 1., 0.], [0., 1., 0.], &[]),
    ]));
    assert_eq!((document.skeleton().bones()[2].parent(), codes(&document).len()), (Some(0), 0));
    assert_at(&document, "b", None, [0.0, 1.0, 0.0]);
}

#[test]
fn a_track_of_nan_keeps_the_bind_pose_and_a_stray_one_is_skipped() {
    let junk = [-0.7, 0., 0., 0., f32::NAN, f32::NAN, f32::NAN].repeat(2);
    let clip = bytes(patched(&ban(&["b0", "wing"]), 52, [3])).string("b1").u32s(&[2]).f32s(&junk).0;
    let document = try_open(&[("a", bsk(3)), ("b", clip)]).unwrap();
    assert_is_the_chain(&document);
    assert_eq!(codes(&document), ["track-without-bone", "not-finite"]);
    let error = try_open(&[("a", bsk(3)), ("b", ban(&["wing"]))]).unwrap_err();
    assert!(
        error.to_string().contains("none of the bones that it moves, such as \"wing\""),
        "{error}"
    );
}

#[test]
fn dump_accounts_for_every_byte_once() {
    let folder = Folder::with(&[
        ("a.bsk", bsk(3)),
        ("b.ban", ban(&["b0", "b1"])),
        ("c.dmf", dmf15(3)),
        ("d.anim", anim(3)),
    ]);
    for name in ["a.bsk", "b.ban", "c.dmf", "d.anim"] {
        let end = folder.run(&["dump", name, "--json"]).ok().json()["fields"]
            .as_array()
            .unwrap()
            .iter()
            .fold(0, |end, field| {
                assert!(field["offset"] == end && field["path"] != "(unread)", "{name}: {field}");
                end + field["length"].as_u64().unwrap()
            });
        assert_eq!(end as usize, folder.read(name).len());
    }
    let fields = &folder.run(&["dump", "c.dmf", "--json"]).json()["fields"];
    assert!(fields.as_array().unwrap().contains(&serde_json::json!({"path": "bones[2].parent_id", "offset": 48 + 224 + 34, "length": 2, "value": 1})));
}

#[test]
fn dump_of_a_cut_file_gives_what_came_before_the_fault() {
    let run = Folder::with(&[("a.bsk", bsk(3)[..150].to_vec())])
        .run(&["dump", "a.bsk", "--json"])
        .fails_with(1, "bones[1].translation_to_parent");
    assert_eq!(
        *column(&run.json()["fields"], "path").last().unwrap(),
        "bones[1].rotation_to_parent"
    );
}

#[test]
fn a_track_on_the_root_group_moves_nothing_and_a_short_one_is_reported() {
    let place = |name, children| bsk_bone(name, "", [0.; 3], [0.; 3], children);
    let document = try_open(&[
        ("a", bsk_of(&[place("[root]", &["a"]), place("a", &[])])),
        ("b", ban(&["[root]"])),
    ])
    .unwrap();
    assert_at(&document, "a", Some(1.0), [0.0; 3]);
    assert_eq!(codes(&document), ["channel-ignored"]);
    let short = patched(&ban(&["b0"])[..66 + 28], 62, [1]);
    assert_eq!(codes(&try_open(&[("a", bsk(3)), ("b", short)]).unwrap()), ["frame-count"]);
    assert!(refusal("a", "JMXVEFF 0012").to_string().contains("Silkroad EFF file"));
}
