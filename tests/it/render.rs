//! Pictures from `bonescope render`, which runs with no display.

use std::process::Command;

use image::{AnimationDecoder, RgbImage};
use serde_json::{Value, json};

use crate::export::FORMATS;
use crate::fixtures::*;
use crate::support::*;

pub type Test = fn([i32; 3]) -> bool;

pub const RED: Test = |[r, g, b]| r > 130 && g < 40 && b < 40;
pub const BLUE: Test = |[r, g, b]| b > 130 && r < 40 && g < 40;
const GREEN: Test = |[r, g, b]| g > 130 && r < 40 && b < 40;
pub const LEFT_TINT: Test = |[r, g, b]| b > 140 && b > r + 70 && g > r + 30;
pub const RIGHT_TINT: Test = |[r, g, b]| r > 140 && r > b + 80 && g > b + 30;
const BONE: Test = |[r, g, b]| r > 120 && (r - g).abs() < 12 && (r - b).abs() < 14;
const BEFORE: Test = |[r, g, b]| b > r + 25 && r > g + 3;

/// The pixels that pass a test.
#[derive(Debug, PartialEq)]
pub struct Found {
    pub count: usize,
    /// Their middle, as shares of the picture's width and height.
    pub x: f32,
    pub y: f32,
}

pub fn find(picture: &RgbImage, test: Test) -> Found {
    let spots: Vec<_> = picture
        .enumerate_pixels()
        .filter(|(.., pixel)| test(pixel.0.map(i32::from)))
        .map(|(x, y, _)| [x, y])
        .collect();
    let mean = |axis: usize, side: u32| {
        spots.iter().map(|spot| spot[axis] as f32).sum::<f32>() / spots.len() as f32 / side as f32
    };
    Found { count: spots.len(), x: mean(0, picture.width()), y: mean(1, picture.height()) }
}

fn render(folder: &Folder, arguments: &[&str]) -> RgbImage {
    folder.run(&[&["render", "-o", "out.png", "--size", "240x200"], arguments].concat()).ok();
    image::load_from_memory(&folder.read("out.png")).unwrap().into_rgb8()
}

fn difference(a: &RgbImage, b: &RgbImage) -> usize {
    a.pixels()
        .zip(b.pixels())
        .filter(|(a, b)| a.0.iter().zip(b.0).any(|(a, b)| a.abs_diff(b) > 24))
        .count()
}

#[test]
fn from_the_front_every_formats_left_is_on_the_right() {
    for name in ["mannequin.dmf", "pedestrian.skel", "scorpion.bsk"] {
        let picture = render(&Folder::with(&[]), &[&sample(name), "--view", "front", "--no-mesh"]);
        assert_eq!(picture.dimensions(), (240, 200));
        assert!(
            find(&picture, LEFT_TINT).x > 0.52 && find(&picture, RIGHT_TINT).x < 0.48,
            "{name}"
        );
    }
}

#[test]
fn a_figure_that_lies_along_z_is_stood_up() {
    let figure = "HIERARCHY ROOT hips { OFFSET 0 0 9 JOINT LeftFoot { OFFSET 1 0 -9 } \
        JOINT RightHand { OFFSET -1 0 9 } } MOTION Frames: 0 Frame Time: 1";
    let picture = render(&Folder::with(&[("a", figure.into())]), &["a", "--view", "front"]);
    assert!(find(&picture, LEFT_TINT).y > 0.55 && find(&picture, RIGHT_TINT).y < 0.45);
}

#[test]
fn a_rig_looks_the_same_from_a_thousandth_to_a_hundred_thousand_units() {
    let at = |size: f32| {
        render(
            &Folder::with(&[(
                "a",
                format!("NumBones 2 bone a {{ offset 0 0 0 bone b {{ offset {size} {size} 0 }} }}")
                    .into(),
            )]),
            &["a"],
        )
    };
    assert!(find(&at(1.0), BONE).count > 150);
    assert!(difference(&at(1.0), &at(1e-3)) < 20 && difference(&at(1.0), &at(1e5)) < 20);
}

#[test]
fn a_textured_skin_turns_with_its_bone_in_every_format() {
    let folder =
        Folder::with(&[("a", Gltf::chain(3).with_square().binary()), ("rev1", rev1_with_square())]);
    let (rest, turned) = (
        render(&folder, &["a", "--view", "front"]),
        render(&folder, &["a", "--view", "front", "--time", "1"]),
    );
    assert!(find(&rest, RED).y < 0.35 && find(&rest, BLUE).y > 0.65);
    assert!(find(&turned, RED).x < 0.4 && find(&turned, BLUE).x > 0.6);
    assert_eq!(find(&render(&folder, &["a", "--no-mesh"]), RED).count, 0);
    for format in FORMATS {
        folder.run(&["convert", "a", "-o", format, "--format", format]).ok();
    }
    for name in FORMATS.into_iter().chain(["rev1"]) {
        assert!(
            difference(&render(&folder, &[name, "--view", "front", "--time", "1"]), &turned) < 250,
            "{name}"
        );
    }
}

#[test]
fn skinning_reaches_joint_1500() {
    // The joints are bunched up and the last one turns the square, so a wrong matrix shows.
    let gltf = Gltf::chain(1500).with_square().with(|json| {
        for node in 1..1500 {
            json["nodes"][node]["translation"] = json!([0, 0, 0]);
        }
        json["skins"][0].as_object_mut().unwrap().remove("inverseBindMatrices");
        json["animations"][0]["channels"][0]["target"]["node"] = 1499.into();
    });
    let turned =
        render(&Folder::with(&[("a", gltf.binary())]), &["a", "--view", "front", "--time", "1"]);
    assert!(find(&turned, RED).x < 0.4 && find(&turned, BLUE).x > 0.6);
}

#[test]
fn each_material_draws_its_own_triangles() {
    let picture = render(
        &Folder::with(&[("a", skel(3)), ("b", angel_mesh("packets"))]),
        &["a", "b", "--view", "back"],
    );
    let (red, green) = (find(&picture, RED), find(&picture, GREEN));
    assert!(red.count > 2000 && red.count.abs_diff(green.count) < 400 && red.y > green.y);
}

/// donmccurdy/three-gltf-viewer#247.
#[test]
fn framing_takes_skinning_into_account() {
    let gltf = Gltf::chain(1)
        .with_square()
        .with(|json| json["nodes"][0]["scale"] = json!([100, 100, 100]));
    let shown =
        find(&render(&Folder::with(&[("a", gltf.binary())]), &["a", "--view", "front"]), RED).count;
    assert!((10_000..20_000).contains(&shown), "{shown}");
}

/// google/model-viewer#656.
#[test]
fn a_root_that_travels_a_hundred_lengths_stays_in_view() {
    let folder = Folder::with(&[(
        "a",
        Gltf::chain(3)
            .keyed(0, "translation", "LINEAR", &[0.0, 1.0], &[0., 1., 0., 0., 1., -200.])
            .text(),
    )]);
    assert!(find(&render(&folder, &["a", "--time", "1"]), BONE).count > 150);
}

/// asny/three-d#268. The left bone is nearer the front camera, and the right one is drawn after it.
pub fn crossing_bones() -> Vec<u8> {
    fn node(name: &str, at: [f32; 3], children: &[usize]) -> serde_json::Value {
        json!({"name": name, "translation": at, "children": children})
    }
    let nodes = json!([
        node("a.L", [-0.3, 1., 0.2], &[1]),
        node("a_end.L", [2., 0., 0.], &[]),
        node("a.R", [-0.3, 1., -0.2], &[3]),
        node("a_end.R", [2., 0., 0.], &[])
    ]);
    Gltf::of_nodes(nodes).with(|json| json["skins"] = json!([{"joints": [1, 3]}])).text()
}

#[test]
fn near_bones_hide_far_ones() {
    let folder = Folder::with(&[("a", crossing_bones())]);
    for (view, near, far) in [("front", LEFT_TINT, RIGHT_TINT), ("back", RIGHT_TINT, LEFT_TINT)] {
        let picture = render(&folder, &["a", "--view", view]);
        assert!(find(&picture, near).count > 300 && find(&picture, far).count == 0, "{view}");
    }
}

#[test]
fn trails_and_ghosts_show_only_when_asked_for() {
    let folder = Folder::with(&[("a", dmf15(3))]);
    let before = |more: &[&str]| {
        find(&render(&folder, &[&["a", "--view", "front", "--time", "1"], more].concat()), BEFORE)
            .count
    };
    assert!(before(&[]) == 0 && before(&["--trails"]) > 100 && before(&["--ghosts"]) > 100);
}

#[test]
fn a_gif_holds_the_whole_clip() {
    let folder = Folder::with(&[("a", dmf15(3))]);
    folder.run(&["render", "a", "-o", "out.gif", "--size", "120x100", "--view", "front"]).ok();
    let frames = image::codecs::gif::GifDecoder::new(std::io::Cursor::new(folder.read("out.gif")))
        .unwrap()
        .into_frames()
        .collect_frames()
        .unwrap();
    assert_eq!((frames.len(), frames[0].delay().numer_denom_ms()), (25, (40, 1)));
    let [first, last] = [0, 24].map(|frame| {
        find(&image::DynamicImage::from(frames[frame].buffer().clone()).into_rgb8(), BONE)
    });
    assert!(last.x < first.x - 0.1 && last.y < first.y - 0.1);
    folder.run(&["render", "a", "-o", "out.jpg"]).fails_with(2, ".png or .gif");
}

/// The largest picture takes 2.5 GiB in a software rasteriser: 256 MiB for its bytes, 1 GiB each
/// for multisampled colour and depth, and 256 MiB for the resolved colour. The limits fall among
/// those.
#[cfg(target_os = "linux")]
#[test]
fn a_picture_too_large_for_the_memory_is_refused_and_nothing_is_written() {
    let folder = Folder::with(&[("a", Gltf::chain(3).with_square().binary())]);
    let render_within = |mebibytes: usize, size: &str, output: &str| {
        let script = format!("ulimit -v {}; exec \"$0\" \"$@\"", mebibytes * 1024);
        let mut command = Command::new("sh");
        command.args(["-c", &script, BINARY, "render", "a", "-o", output, "--size", size]);
        // Each thread takes address space, so their number must not depend on the machine.
        command.envs([("LP_NUM_THREADS", "2"), ("RAYON_NUM_THREADS", "2")]);
        Run::of(command.env("MALLOC_ARENA_MAX", "1").current_dir(folder.root()))
    };

    for mebibytes in [600, 1000, 1465, 2000, 2500, 2750] {
        for output in ["large.png", "large.gif"] {
            let run = render_within(mebibytes, "8192x8192", output).fails_with(1, "memory");
            assert!(run.err.contains("8192x8192"), "{}", run.err);
        }
    }
    assert_eq!(std::fs::read_dir(folder.root()).unwrap().count(), 1);

    render_within(600, "240x200", "small.png").ok();
    let small = image::load_from_memory(&folder.read("small.png")).unwrap().into_rgb8();
    assert!(find(&small, RED).count > 1000);
}

#[test]
fn a_dmf_material_shows_the_sides_that_it_names() {
    let folder = Folder::with(&[("a", Gltf::chain(3).with_square().binary())]);
    for format in ["dmf-1.5-json", "dmf-2.0-json"] {
        folder.run(&["convert", "a", "-o", "b", "--format", format, "--force"]).ok();
        let written = String::from_utf8(folder.read("b")).unwrap();
        for (side, shows_front) in [("\"front\"", true), ("\"back\"", false), ("\"double\"", true)]
        {
            folder.write("c", written.replace("\"front\"", side));
            let red = find(&render(&folder, &["c", "--view", "front"]), RED);
            assert_eq!(red.count > 100, shows_front, "{format} {side}");
        }
    }
}

#[test]
fn the_many_fixed_parts_of_a_machine_are_listed_but_do_not_bury_it() {
    let with_parts = |count: usize| {
        let gltf = Gltf::chain(2).with_square().with(|json| {
            let part = json!({"mesh": 0, "translation": [0, 9, 0], "scale": [-1, 1, 1]});
            let body = json!({"children": Value::from_iter(1..=count)});
            json["nodes"] = [body].into_iter().chain(vec![part; count]).collect();
            json["skins"] = json!([]);
        });
        Folder::with(&[("a", gltf.binary())])
    };
    let bone_pixels =
        |folder: &Folder| find(&render(folder, &["a", "--view", "front"]), BONE).count;
    let (figure, machine) = (with_parts(3), with_parts(50));
    assert!(bone_pixels(&figure) > 3 * bone_pixels(&machine));
    assert_eq!(names(&machine.open("a")).len(), 51);
    assert!(figure.run(&["check", "a"]).ok().out.contains("scale-negative"));
    assert!(!machine.run(&["check", "a"]).ok().out.contains("scale-negative"));
}

#[test]
fn a_capsule_body_takes_the_place_of_the_mesh() {
    let (folder, mannequin) = (Folder::with(&[]), sample("mannequin.dmf"));
    let body = render(&folder, &[&mannequin, "--bones", "capsule"]);
    let sticks = render(&folder, &[&mannequin, "--bones", "stick", "--no-mesh"]);
    assert!(find(&body, LEFT_TINT).count > 3 * find(&sticks, LEFT_TINT).count);
    let bare = render(&folder, &[&mannequin, "--bones", "capsule", "--no-mesh"]);
    assert_eq!(difference(&body, &bare), 0);
    let both = ["render", &mannequin, "-o", "a.png", "--bones", "capsule", "--variant", "0"];
    folder.run(&both).fails_with(2, "capsule body");
}
