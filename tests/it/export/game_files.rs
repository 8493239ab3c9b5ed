//! Writing the files of Silkroad Online and Midtown Madness.

use bonescope::Document;
use serde_json::json;

use super::rigid::{WALKER, position, written};
use crate::any_rig::any_rig;
use crate::fixtures::*;
use crate::property::for_all;
use crate::support::*;

#[test]
fn an_unchanged_skeleton_or_clip_is_written_back_byte_for_byte() {
    // A stale cache, bytes after the end, and a track for another skeleton are all in real files.
    let skeleton = [bsk_of(&[bsk_bone("b0", "", [1.0; 3], [7.0; 3], &[])]), vec![9; 3]].concat();
    let clip = ban(&["b0", "wing"]);
    let folder = Folder::with(&[("a.bsk", skeleton.clone()), ("a.ban", clip.clone())]);
    for (output, wanted) in [("o.bsk", &skeleton), ("o.ban", &clip)] {
        let run = folder.run(&["convert", "a.bsk", "a.ban", "-o", output]).ok();
        assert!(run.err.contains("written back with its faults"), "{}", run.err);
        assert_eq!(&folder.read(output), wanted);
    }

    // Any range is a change, and gives the repaired clip.
    folder.run(&["convert", "a.bsk", "a.ban", "-o", "repaired.ban", "--range", ":"]).ok();
    assert_eq!(folder.read("repaired.ban"), ban(&["b0"]));
}

#[test]
fn a_file_that_has_changed_since_it_was_read_is_not_copied() {
    let folder = Folder::with(&[("a.bsk", bsk(2))]);
    let document = folder.open("a.bsk");
    folder.write("a.bsk", bsk(3));
    assert_eq!(names(&open(document.export_to_bytes("bsk").unwrap().bytes)), ["b0", "b1"]);
}

#[test]
fn a_skeleton_from_another_format_has_sound_caches_and_child_lists() {
    for_all(4, any_rig(), |rig| {
        let folder = Folder::with(&[("a", rig.glb())]);
        let (copy, _) = written(&folder, &["o.bsk"], &[]);
        assert_eq!(names(&copy)[0] == "[root]", rig.root_count() > 1);
        let report = folder.run(&["check", "o.bsk", "--json"]).ok().json();
        assert_eq!(report["files"][0]["findings"], json!([]));
    });
}

#[test]
fn a_bone_that_turns_inside_an_uneven_scale_takes_its_child_to_the_right_place() {
    let rig = Gltf::chain(3).with(|json| {
        json["nodes"][0]["scale"] = json!([1, 3, 1]);
        json["animations"][0]["channels"][0]["target"]["node"] = 1.into();
    });
    let folder = Folder::with(&[("a", rig.binary())]);
    let (copy, _) = written(&folder, &["o.bsk", "o.ban"], &["--raw"]);
    let half = std::f32::consts::FRAC_1_SQRT_2;
    assert_at(&copy, "b2", Some(0.5), [1.0 + half, 1.0 + 3.0 * half, 0.0]);
    assert_at(&copy, "b2", Some(1.0), [1.0, 4.0, 0.0]);
}

#[test]
fn a_pedestrians_clip_keeps_its_header_and_frames() {
    let clip = patched(&anim(2), 12, 1.5_f32.to_le_bytes());
    let folder = Folder::with(&[("a", skel(2)), ("b", clip.clone())]);
    let mm1_header = bytes("").u32s(&[31, 2]).0;
    for (format, header) in [("anim", &clip[..17]), ("anim-mm1", &mm1_header[..])] {
        let run = folder.run(&["convert", "a", "b", "-o", format, "--format", format]).ok();
        assert_eq!(run.err, "");
        let file = folder.read(format);
        let frames = file.strip_prefix(header).unwrap().as_chunks().0;
        assert_eq!(frames.len(), 31 * 9);
        for (&found, &wanted) in frames.iter().zip(clip[17..].as_chunks().0) {
            assert!((f32::from_le_bytes(found) - f32::from_le_bytes(wanted)).abs() < 1e-5);
        }
    }
}

#[test]
fn a_skeleton_keeps_its_limits_in_the_games_own_layout() {
    let text = "NumBones 2\r\nbone a {\r\n\toffset 0.000000 1.000000 0.000000\r\n\
        \trotmin -1.000000 -2.000000 -3.000000\r\n\tbone a {\r\n\t\toffset 0.500000 0.000000 0.000000\r\n\t}\r\n}\r\n";
    let folder = Folder::with(&[("a", text.into())]);
    assert_eq!(written(&folder, &["o.skel"], &[]).1, "");
    assert_eq!(String::from_utf8(folder.read("o.skel")).unwrap(), text);
}

#[test]
fn hips_below_a_still_root_keep_their_travel_and_other_travel_is_told() {
    let moving = |bone| {
        Gltf::chain(4).keyed(bone, "translation", "LINEAR", &[0.0, 1.0], &[1., 0., 0., 3., 0., 0.])
    };
    let folder = Folder::with(&[("a", moving(1).binary())]);
    let (copy, _) = written(&folder, &["o.skel", "o.anim"], &["--raw"]);
    assert_at(&copy, "b3", Some(1.0), [0.0, 6.0, 0.0]);

    folder.write("a", moving(3).binary());
    let (_, warnings) = written(&folder, &["o.skel", "o.anim"], &[]);
    assert!(warnings.contains("\"b3\" by up to 2.000 m (1 joint)"), "{warnings}");
}

#[test]
fn a_capture_on_a_games_figure_plays_as_it_was_shown() {
    let folder = Folder::with(&[("a", WALKER.into()), ("walk.bvh", WALKER.into())]);
    written(&folder, &["walker.bsk"], &[]);
    let pedestrian = sample("pedestrian.skel");
    for (figure, output) in [(folder.path("walker.bsk"), "o.ban"), (pedestrian.into(), "o.anim")] {
        let shown = Document::open([figure.clone(), folder.path("walk.bvh")]).unwrap();
        // The unit is meant for the capture by mistake, and must not stretch the figure.
        let flags = ["walk.bvh", "-o", output, "--range", "0.5:1", "--unit", "cm"];
        let run = folder.run(&[&["convert", figure.to_str().unwrap()], &flags[..]].concat()).ok();
        assert!(run.err.contains("are not applied"), "{}", run.err);

        let copy = Document::open([figure, folder.path(output)]).unwrap();
        assert_eq!(codes(&copy), [""; 0]);
        for bone in names(&shown) {
            for secs in [0.0, 0.2, 0.5] {
                let miss =
                    position(&copy, bone, Some(secs)) - position(&shown, bone, Some(0.5 + secs));
                assert!(miss.length() < 5e-3, "{output}: {bone} at {secs} s is off by {miss}");
            }
        }
    }
}

#[test]
fn a_clip_without_its_skeleton_is_written_in_its_own_format_only() {
    let clip = ban(&["b0", "b1"]);
    let folder = Folder::with(&[("a.ban", clip.clone())]);
    folder.run(&["convert", "a.ban", "-o", "copy.ban"]).ok();
    assert_eq!(folder.read("copy.ban"), clip);
    folder.run(&["convert", "a.ban", "-o", "o.glb"]).fails_with(1, "skeleton");

    folder.run(&["convert", "a.ban", "-o", "half.ban", "--range", "0.5:"]).ok();
    let half = try_open(&[("a.bsk", bsk(2)), ("half.ban", folder.read("half.ban"))]).unwrap();
    assert_eq!(half.clips()[0].duration_secs(), 0.5);
    assert_at(&half, "b1", Some(0.5), [-1.0, 1.0, 0.0]);
}

#[test]
fn two_keys_that_lie_hours_apart_are_not_sampled_at_every_frame() {
    let bvh = "HIERARCHY ROOT a { OFFSET 0 0 0 CHANNELS 1 Xposition End Site { OFFSET 0 1 0 } }\n\
        MOTION\nFrames: 2\nFrame Time: 10000\n0\n1\n";
    let folder = Folder::with(&[("a.bvh", bvh.into())]);
    let convert = ["convert", "a.bvh", "-o", "o.anim", "--format", "anim-mm1"];
    folder.run(&convert).fails_with(1, "300001 frames");
    assert!(!folder.path("o.anim").exists());

    folder.run(&[&convert[..], &["--range", ":1"]].concat()).ok();
    assert_eq!(folder.read("o.anim")[..4], 31_u32.to_le_bytes());
}
