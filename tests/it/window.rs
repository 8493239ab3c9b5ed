//! The real window, judged by its title and its pixels.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::time::Duration;

use image::RgbImage;

use crate::fixtures::*;
use crate::render::{BLUE, Found, LEFT_TINT, RED, RIGHT_TINT, Test, crossing_bones, find};
use crate::support::*;
use crate::x11::{CANCEL_BUTTON, Desktop, Frame, OFF_THE_WINDOW, TOAST, VIEWPORT, eventually};

const ERROR_RED: Test = |[r, g, b]| r > 170 && (70..130).contains(&g) && (g - b).abs() < 8;
const SELECTED: Test = |[r, g, b]| g > 140 && g > r + 90 && b > r + 60 && g > b;

fn shows(test: Test, least: usize) -> impl Fn(&RgbImage) -> bool {
    move |picture| find(picture, test).count > least
}

/// Waits until the window stops drawing, and gives how many frames it drew. That nothing happens
/// can only be seen by watching for a while, so this takes half a second at least.
fn await_rest(desktop: &Desktop) -> usize {
    eventually("the window at rest", || {
        let before = desktop.frames().len();
        std::thread::sleep(Duration::from_millis(500));
        (desktop.frames().len() == before).then_some(before)
    })
}

fn file_names(desktop: &Desktop) -> BTreeSet<OsString> {
    let entries = std::fs::read_dir(desktop.folder.path("work")).unwrap();
    entries.map(|entry| entry.unwrap().file_name()).collect()
}

#[test]
fn a_dropped_skeleton_and_clip_play_and_a_bad_drop_leaves_them_open() {
    let desktop = Desktop::launch(Folder::with(&[("cut.bsk", bsk(3)[..150].to_vec())]), &[]);
    desktop.await_title("Bonescope");
    await_rest(&desktop);
    let empty = desktop.viewport();
    let hovering = || _ = desktop.await_picture("the drop overlay", |picture| *picture != empty);
    desktop
        .drop_files(&[sample("scorpion_walk.ban").into(), sample("scorpion.bsk").into()], hovering);
    desktop.await_title("scorpion.bsk — Bonescope");
    let first = desktop.await_picture("the scorpion", shows(LEFT_TINT, 1500));
    desktop
        .await_picture("it walking", |picture| find(picture, LEFT_TINT) != find(&first, LEFT_TINT));

    desktop.drop_files(&[desktop.folder.path("cut.bsk")], || ());
    desktop.await_title("cut.bsk (not opened) — Bonescope");
    desktop.await_picture("the error", shows(ERROR_RED, 300));
    desktop.xdotool(&["key", "ctrl+Tab"]);
    desktop.await_title("scorpion.bsk — Bonescope");
    desktop.await_picture("the scorpion again", shows(LEFT_TINT, 1000));
}

#[test]
fn the_dialog_opens_and_exports_without_stopping_the_window() {
    let desktop = Desktop::launch(
        Folder::with(&[("square.glb", Gltf::chain(3).with_square().binary())]),
        &["--sample"],
    );
    desktop.await_title("mannequin.dmf — Bonescope");
    desktop.xdotool(&["key", "ctrl+o", "search", "--sync", "--onlyvisible", "--class", "zenity"]);
    desktop.await_more_frames(5);
    desktop.answer_dialog(&desktop.folder.path("square.glb"));
    desktop.await_title("square.glb — Bonescope");
    desktop.await_picture("the textured square", |picture| {
        shows(RED, 3000)(picture) && shows(BLUE, 3000)(picture)
    });

    for (keys, name) in
        [("ctrl+e", "out.glb"), ("ctrl+e", "out.dmf"), ("F12", "out.png"), ("shift+F12", "out.gif")]
    {
        start_saving(&desktop, keys);
        desktop.answer_dialog(&desktop.folder.path(name));
        eventually(name, || desktop.folder.path(name).exists().then_some(()));
    }
    assert_is_the_chain(&desktop.folder.open("out.glb"));
    assert_eq!(desktop.folder.open("out.dmf").format(), "DMF 1.5 binary");
    for name in ["out.png", "out.gif"] {
        assert!(shows(RED, 3000)(
            &image::load_from_memory(&desktop.folder.read(name)).unwrap().into_rgb8()
        ));
    }
}

/// An export first shows its own dialog, which Return accepts.
fn start_saving(desktop: &Desktop, keys: &str) {
    desktop.xdotool(&["key", keys]);
    if keys == "ctrl+e" {
        desktop.press_until_dialog("Return");
    }
}

#[test]
fn the_dialog_opens_a_folder() {
    let desktop = Desktop::launch(Folder::with(&[("work/a.dmf", dmf15(3))]), &[]);
    desktop.xdotool(&["key", "ctrl+shift+o"]);
    desktop.answer_dialog(&desktop.folder.path("work"));
    desktop.await_title("a.dmf — Bonescope");
}

/// Opens `walk.bvh`, presses `keys`, and saves as `name`, agreeing to replace what is there.
#[track_caller]
fn assert_saving_is_refused(keys: &str, name: &str) {
    let desktop = Desktop::launch(Folder::with(&[("work/walk.bvh", bvh(3))]), &["work/walk.bvh"]);
    desktop.await_title("walk.bvh — Bonescope");
    let shows_error = || shows(ERROR_RED, 8)(&desktop.picture(TOAST));
    assert!(!shows_error());

    let names = file_names(&desktop);
    start_saving(&desktop, keys);
    desktop.answer_dialog(&desktop.folder.path("work").join(name));
    eventually("the error", || {
        let is_refused = shows_error();
        assert!(desktop.folder.read("work/walk.bvh") == bvh(3), "the open file was overwritten");
        assert_eq!(file_names(&desktop), names, "a file was written");
        is_refused.then_some(())
    });
}

#[test]
fn the_dialog_refuses_to_export_over_the_open_bvh() {
    assert_saving_is_refused("ctrl+e", "walk.bvh");
}

#[test]
fn the_dialog_refuses_a_format_that_cannot_be_written() {
    assert_saving_is_refused("ctrl+e", "hero.fbx");
}

#[test]
fn the_dialog_refuses_a_picture_that_is_not_a_png() {
    assert_saving_is_refused("F12", "shot.jpg");
}

#[test]
fn a_cancelled_gif_writes_nothing() {
    // Ten minutes make 15,000 frames, so the GIF cannot be finished before it is cancelled.
    let long = "HIERARCHY ROOT a { OFFSET 0 0 0 CHANNELS 1 Zrotation End Site { OFFSET 1 0 0 } } \
        MOTION Frames: 2 Frame Time: 600\n0\n90\n";
    let files = [("work/long.bvh", long.into()), ("work/old.gif", b"an older film".to_vec())];
    let desktop = Desktop::launch(Folder::with(&files), &["work/long.bvh"]);
    desktop.await_title("long.bvh — Bonescope");
    desktop.xdotool(&["key", "Home"]);
    let names = file_names(&desktop);

    for name in ["work/new.gif", "work/old.gif"] {
        desktop.xdotool(&["key", "shift+F12"]);
        desktop.answer_dialog(&desktop.folder.path(name));
        // The clip is paused, so only the GIF keeps the window drawing.
        desktop.await_more_frames(10);
        desktop.move_pointer(CANCEL_BUTTON);
        desktop.await_more_frames(2);
        desktop.xdotool(&["click", "1"]);
        desktop.move_pointer(OFF_THE_WINDOW);
        await_rest(&desktop);
        assert_eq!(file_names(&desktop), names);
        assert_eq!(desktop.folder.read("work/old.gif"), b"an older film");
    }
}

#[test]
fn a_click_picks_the_near_bone_and_a_paused_window_draws_nothing() {
    let desktop = Desktop::launch(Folder::with(&[("a.gltf", crossing_bones())]), &["a.gltf"]);
    desktop.await_picture("both bones", shows(RIGHT_TINT, 300));
    desktop.xdotool(&["key", "1", "5"]);
    let front = desktop.await_picture("only the near bone", |picture| {
        find(picture, RIGHT_TINT).count == 0 && shows(LEFT_TINT, 1000)(picture)
    });
    let Found { x, y, .. } = find(&front, LEFT_TINT);
    let (left, top) = (f32::from(VIEWPORT.x), f32::from(VIEWPORT.y));
    desktop
        .move_pointer([left + f32::from(VIEWPORT.width) * x, top + f32::from(VIEWPORT.height) * y]);
    let hovered = desktop.await_picture("the near bone hovered", |picture| *picture != front);
    desktop.xdotool(&["click", "1"]);
    desktop.await_picture("the click's effect", |picture| *picture != hovered);
    desktop.move_pointer(OFF_THE_WINDOW);
    desktop.await_picture("the near bone selected", |picture| {
        shows(SELECTED, 500)(picture) && !shows(LEFT_TINT, 500)(picture)
    });
    let drawn = await_rest(&desktop);
    // There is no condition to wait for: a timer that woke the window would show in this time.
    std::thread::sleep(Duration::from_millis(1500));
    assert_eq!(desktop.frames().len(), drawn);
}

#[test]
fn a_changed_file_is_read_again_and_a_broken_one_leaves_the_last_good() {
    let desktop = Desktop::launch(Folder::with(&[("a.dmf", dmf15(3))]), &["a.dmf"]);
    let await_frame = |bones: usize| {
        eventually("the reloaded rig", || {
            (desktop.frames().last() == Some(&Frame { bones, time_secs: 1.0 })).then_some(())
        })
    };
    desktop.await_title("a.dmf — Bonescope");
    desktop.xdotool(&["key", "End", "alt+Down"]);
    await_frame(3);
    desktop.folder.write("a.dmf", dmf15(4));
    await_frame(4);
    desktop.folder.write("a.dmf", &dmf15(5)[..300]);
    desktop.await_picture("the error", shows(ERROR_RED, 300));
    await_frame(4);
    std::fs::rename(desktop.folder.write("new", dmf15(5)), desktop.folder.path("a.dmf")).unwrap();
    await_frame(5);
    desktop.await_picture("the selection, and no error", |picture| {
        shows(SELECTED, 100)(picture) && !shows(ERROR_RED, 300)(picture)
    });
}

#[test]
fn a_folder_is_flipped_through_and_settings_outlive_a_damaged_file_and_a_restart() {
    let files = [
        ("rigs/a.dmf", dmf15(3)),
        ("rigs/b.bsk", Vec::new()),
        ("rigs/c.bvh", bvh(3)),
        (".config/bonescope/settings.json", b"{\"the".to_vec()),
    ];
    let mut desktop = Desktop::launch(Folder::with(&files), &["rigs"]);
    for (key, title) in [
        ("Next", "a.dmf — Bonescope"),
        ("Next", "b.bsk (not opened) — Bonescope"),
        ("F11", "c.bvh — Bonescope"),
    ] {
        desktop.await_title(title);
        desktop.xdotool(&["key", key]);
    }
    desktop.quit();
    assert_eq!(desktop.folder.read(".config/bonescope/settings.json.damaged"), b"{\"the");
    let saved = desktop.folder.read(".config/bonescope/settings.json");
    assert_eq!(
        serde_json::from_slice::<serde_json::Value>(&saved).unwrap()["panels"]["hidden"],
        true
    );
    desktop.folder.write(".config/bonescope/settings.json", edited(&saved, "dark", "light"));
    desktop.start(&["--sample"]);
    desktop.await_picture("the light theme", shows(|[r, g, b]| r.min(g).min(b) > 200, 200_000));
}

#[test]
fn without_a_display_or_opengl_it_says_so() {
    Folder::with(&[]).run(&[]).fails_with(1, "no display");
    let desktop = Desktop::new(Folder::with(&[]), &["-extension", "GLX"]);
    let mut command = desktop.command();
    command.env("__EGL_VENDOR_LIBRARY_FILENAMES", desktop.folder.path("none.json"));
    let run = Run::with_its_display(&mut command).fails_with(1, "OpenGL");
    assert!(!run.err.contains("panicked"), "{}", run.err);
    command.args(["render", &sample("scorpion.bsk"), "-o", "a.png"]);
    Run::with_its_display(&mut command).fails_with(1, "OpenGL 3.3 is not available");
}

#[test]
fn without_egl_render_draws_through_a_hidden_window() {
    let files = [("a", Gltf::chain(3).with_square().binary())];
    let desktop = Desktop::new(Folder::with(&files), &[]);
    let mut command = desktop.command();
    command.env("__EGL_VENDOR_LIBRARY_FILENAMES", desktop.folder.path("none.json"));
    Run::with_its_display(command.args(["render", "a", "-o", "a.png", "--view", "front"])).ok();
    let picture = image::load_from_memory(&desktop.folder.read("a.png")).unwrap().into_rgb8();
    assert!(find(&picture, RED).y < 0.35 && find(&picture, BLUE).y > 0.65);
    Run::of(&mut command).fails_with(1, "a display or EGL");
}
