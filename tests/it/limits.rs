//! Each limit is met with a refusal that names it, under caps on memory and processor time.

use std::process::Command;

use serde_json::json;

use crate::fixtures::*;
use crate::support::*;

#[track_caller]
fn assert_refused(bytes: Vec<u8>, limit: &str) {
    capped(&Folder::with(&[("a", bytes)]), 400, &["convert", "a", "-o", "out.glb"])
        .fails_with(1, limit);
}

#[test]
fn file_size() {
    let folder = Folder::with(&[]);
    std::fs::File::create(folder.path("a")).unwrap().set_len((1 << 30) + 1).unwrap();
    capped(&folder, 200, &["info", "a"]).fails_with(1, "1 GiB");
}

#[test]
fn bones() {
    for mut files in every_format(100_001) {
        assert_refused(files.swap_remove(0).1, "100,000 bones");
    }
}

#[test]
fn a_chain_of_the_most_bones_opens_and_exports() {
    for (nth, files) in every_format(100_000).into_iter().enumerate() {
        let (folder, names) =
            (Folder::with(&files), files.iter().map(|file| file.0).collect::<Vec<_>>());
        let out = ["out.glb", "out.dmx"][nth % 2];
        capped(&folder, 1024, &[&["convert", "--raw", "-o", out], &names[..]].concat()).ok();
        assert_at(&folder.open(out), "b99999", None, [99_999.0, 1.0, 0.0]);
    }
    let folder = Folder::with(&[("a", skel(100_000))]);
    assert!(capped(&folder, 1024, &["info", "a"]).ok().out.contains("(depth 99999) b99999"));
    capped(&folder, 1024, &["diff", "a", "a"]).ok();
    capped(&folder, 1024, &["convert", "a", "-o", "out.dmf"]).fails_with(1, "32,768 bones");
}

/// `clips` clips that all point at the same 100,000 keys.
fn overlapping(clips: usize) -> Vec<u8> {
    let clips_at = 48 + 112;
    let header = patched(&dmf15(1)[..clips_at], 44, (clips as u32).to_le_bytes());
    let clip =
        bytes("").name32("c").i16s(&[0, 30]).u32s(&[clips_at + 48 * clips, 100_000]).f32s(&[1.0]).0;
    bytes(header)
        .raw(clip.repeat(clips))
        .raw(bytes("").i16s(&[0, 7]).f32s(&[1.0; 11]).0.repeat(100_000))
        .0
}

#[test]
fn keys_and_overlap() {
    assert_refused(overlapping(501), "50 million keys");
    assert_refused(overlapping(499), "overlaps");
    assert_refused(
        Gltf::chain(1)
            .with(|json| {
                json["accessors"][0] =
                    json!({"componentType": 5126, "type": "SCALAR", "count": 50_000_001})
            })
            .text(),
        "50 million keys",
    );
}

#[test]
fn vertices() {
    let positions = json!({"componentType": 5126, "type": "VEC3", "count": 10_000_001});
    assert_refused(
        Gltf::chain(1).with_square().with(|json| json["accessors"][2] = positions).binary(),
        "10 million vertices",
    );
}

#[test]
fn texture_side() {
    let wide = data_uri(&png(&image::RgbImage::new(16_385, 1)));
    assert_refused(
        Gltf::chain(1).with_square().with(|json| json["images"][0] = json!({"uri": wide})).binary(),
        "16,384 pixels",
    );
}

#[test]
fn absurd_counts_allocate_nothing() {
    let most = [255; 4];
    let files = [
        patched(&bsk(3), 12, most),
        patched(&bsk(3), 17, most),
        patched(&ban(&["b0"]), 40, most),
        patched(&ban(&["b0"]), 52, most),
        patched(&dmf20(3), 84, most),
    ];
    for file in files {
        capped(&Folder::with(&[("a", file)]), 200, &["info", "a"]).fails_with(1, "ends too soon");
    }
    capped(
        &Folder::with(&[("a", edited(&bvh(3), "Frames: 2", "Frames: 4000000000000"))]),
        200,
        &["info", "a"],
    )
    .ok();
}

#[test]
fn a_pipe_is_never_opened() {
    let folder = Folder::with(&[("a", Gltf::chain(1).with_uri("pipe"))]);
    assert!(Command::new("mkfifo").arg(folder.path("pipe")).status().unwrap().success());
    folder.run(&["info", "pipe"]).fails_with(1, "a device or pipe");
    // As a buffer, it costs only the channels that are in it.
    assert!(folder.run(&["info", "a"]).ok().err.contains("a device or pipe"));
}

#[test]
fn names() {
    let long = "n".repeat(1025);
    let with_json = |mut json: serde_json::Value, pointer: &str| {
        *json.pointer_mut(pointer).unwrap() = long.as_str().into();
        text(&json)
    };
    let files = [
        edited(&skel(1), "b0", &long),
        edited(&bvh(1), "b0", &long),
        ban(&[&long]),
        with_json(dmf15_json(1), "/animations/0/name"),
        rev1_of(&[("NAME", 0, 1, bytes("BONE").raw(&long).raw([0]))]),
    ];
    files.into_iter().for_each(|file| assert_refused(file, "1,024 bytes"));
}

#[test]
fn buffers_that_all_name_one_file() {
    let mut gltf = Gltf::chain(1);
    for buffer in 1..100 {
        gltf = gltf
            .keyed(0, "scale", "STEP", &[0.0], &[1.0; 3])
            .with(|json| json["bufferViews"][2 * buffer]["buffer"] = buffer.into());
    }
    gltf.json["buffers"] = (0..100).map(|nth| json!({"uri": "./".repeat(nth) + "data"})).collect();
    gltf.buffer.resize(8 << 20, 0);
    capped(&Folder::with(&[("a", text(&gltf.json)), ("data", gltf.buffer)]), 600, &["info", "a"])
        .fails_with(1, "overlaps");
}

#[test]
fn what_could_not_be_opened_again_is_not_written() {
    let roots = format!("NumBones 100000 {}", "bone a { offset 0 0 0 } ".repeat(100_000));
    assert_refused(roots.into(), "100,000 bones");
    // Each second of a cubic curve becomes 120 keys.
    let times: Vec<f32> = (0..200_000).map(|secs| secs as f32).collect();
    let cubic =
        Gltf::chain(1).keyed(0, "scale", "CUBICSPLINE", &times, &vec![1.0; 9 * times.len()]);
    capped(&Folder::with(&[("a", cubic.binary())]), 400, &["convert", "a", "-o", "out.dmf"])
        .fails_with(1, "1 GiB");
}

#[test]
fn names_that_shorten_to_one_stem_are_told_apart_in_linear_time() {
    let bone = |nth: usize| format!("bone {}{:04x} {{ offset 0 0 0 }} ", "n".repeat(27), nth / 2);
    let folder = Folder::with(&[(
        "a",
        format!("NumBones 60000 {}", (0..60_000).map(bone).collect::<String>()).into(),
    )]);
    capped(&folder, 1024, &["convert", "a", "-o", "out.dmx"]).ok();
    assert_eq!(codes(&folder.open("out.dmx")), [""; 0]);
}
