//! Text clips that are long enough to be parsed, and dumped, on several threads.

use crate::support::*;

const FRAME_COUNT: usize = 9000;
/// The frame that is written untidily, which hands the rest to the field-by-field reader.
const ODD_FRAME: usize = 6000;

/// On every frame, bone `b` is as far along X as the frame's number.
fn assert_every_frame(document: &bonescope::Document) {
    let track = document.clips()[0].tracks().last().unwrap();
    let keys = track.translation.unwrap();
    assert_eq!(keys.values.len(), FRAME_COUNT);
    for (frame, (time_secs, place)) in keys.times_secs.iter().zip(keys.values).enumerate() {
        assert!(
            (time_secs * 30.0 - frame as f32).abs() < 0.01 && place.x == frame as f32,
            "{frame}"
        );
    }
}

fn smd() -> String {
    let mut text = "version 1\nnodes\n0 \"a\" -1\n1 \"b\" 0\nend\nskeleton\n".to_owned();
    for frame in 0..FRAME_COUNT {
        let remark = if frame == ODD_FRAME { " // odd" } else { "" };
        text += &format!(
            "time {frame}\r\n0 0 0 0 0 0 1.5707963\r\n  1 {frame}.0 0 0 0 0 0{remark}\r\n"
        );
    }
    text + "end\n"
}

#[test]
fn an_smd_animation() {
    let document = open(smd());
    assert_eq!(codes(&document), [""; 0]);
    assert_every_frame(&document);
    assert_at(&document, "b", Some(0.1), [0.0, 3.0, 0.0]);
}

#[test]
fn a_short_smd_row_does_not_borrow_from_the_next() {
    let text = smd().replacen(
        "time 50\r\n0 0 0 0 0 0 1.5707963\r\n",
        "time 50\r\n0 0 0 0 0 0\r\n7\r\n",
        1,
    );
    assert!(codes(&open(text)).contains(&"row-cut-off"));
}

#[test]
fn a_long_dump_has_every_value_once_and_in_order() {
    let rows: String = (0..150_000).map(|frame| format!("{frame}.5\n")).collect();
    let head = "HIERARCHY ROOT a { OFFSET 0 0 0 CHANNELS 1 Xposition } MOTION Frames: 150000 Frame Time: 1\n";
    let folder = Folder::with(&[("a.bvh", format!("{head}{rows}").into())]);

    let dump = folder.run(&["dump", "a.bvh", "--json"]).ok().json();
    let fields = dump["fields"].as_array().unwrap();
    let keys = Vec::from_iter(
        fields.iter().filter(|field| field["offset"].as_u64().unwrap() >= head.len() as u64),
    );
    assert_eq!(keys.len(), 150_000);
    for (frame, key) in keys.into_iter().enumerate() {
        assert_eq!(key["value"], frame as f64 + 0.5);
        assert_eq!(key["path"], format!("frames[{frame}].joints[0].Xposition"));
    }
    let text = folder.run(&["dump", "a.bvh"]).ok();
    assert_eq!(text.out.lines().count(), 1 + fields.len());
}

#[test]
fn an_md5_clip() {
    let mesh =
        "MD5Version 10\nnumJoints 1\nnumMeshes 0\njoints {\n\"b\" -1 ( 0 0 0 ) ( 0 0 0 )\n}\n";
    let mut text = format!(
        "MD5Version 10\nnumFrames {FRAME_COUNT}\nnumJoints 1\nframeRate 30\nnumAnimatedComponents 3\n\
         hierarchy {{\n\"b\" -1 7 0\n}}\nbaseframe {{\n( 0 0 0 ) ( 0 0 0 )\n}}\n"
    );
    for frame in 0..FRAME_COUNT {
        let remark = if frame == ODD_FRAME { " // odd" } else { "" };
        text += &format!("frame {frame} {{\n\t{frame}.000000 1.500000 0.000000{remark}\n}}\n\n");
    }
    let document = try_open(&[("a.md5mesh", mesh.into()), ("a.md5anim", text.into())]).unwrap();
    assert_every_frame(&document);
    assert_at(&document, "b", Some(0.1), [3.0, 1.5, 0.0]);
}
