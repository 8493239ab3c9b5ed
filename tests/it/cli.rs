use std::process::{Command, Stdio};

use serde_json::json;

use crate::fixtures::*;
use crate::support::*;

#[test]
fn pose_prints_the_contract() {
    let folder = Folder::with(&[("a.dmf", dmf15(2))]);
    let world = |x: f32| {
        json!([1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, x, 1.0, 0.0, 1.0])
    };
    let wanted = json!({"bones": [{"name": "b0", "parent": null, "world": world(0.0)}, {"name": "b1", "parent": 0, "world": world(1.0)}]});
    assert_eq!(folder.run(&["pose", "a.dmf", "--time", "1", "--json"]).ok().json(), wanted);
    for (clip, time, height) in [("turn", "99", 2.0), ("0", "1", 2.0), ("TURN", "-3", 1.0)] {
        let found = &folder
            .run(&["pose", "a.dmf", "--clip", clip, "--time", time, "--json"])
            .json()["bones"][1]["world"][13];
        assert!((found.as_f64().unwrap() - height).abs() < 1e-6);
    }
    folder.run(&["pose", "a.dmf", "--clip", "walk"]).fails_with(1, "0 \"turn\"");
}

#[test]
fn info_gives_the_format_the_tree_and_the_clips() {
    let folder = Folder::with(&[("a.dmf", dmf15(2))]);
    let wanted = json!({"format": "DMF 1.5 binary", "files": ["a.dmf"], "bones": [{"name": "b0", "parent": null}, {"name": "b1", "parent": 0}],
        "clips": [{"name": "turn", "duration": 1.0, "fps": 30.0, "tracks": 1, "keys": 2}]});
    assert_eq!(folder.run(&["info", "a.dmf", "--json"]).ok().json(), wanted);
    assert!(folder.run(&["info", "a.dmf"]).out.contains("  0  b0\n  1    b1\n"));
}

#[test]
fn warnings_errors_and_wrong_usage_have_their_forms() {
    let folder = Folder::with(&[("a.skel", edited(&skel(3), "3", "2")), ("empty.dmf", Vec::new())]);
    for command in ["info", "pose", "dump"] {
        assert!(folder.run(&[command, "a.skel"]).ok().err.starts_with("warning: a.skel: NumBones"));
    }
    assert_eq!(
        folder.run(&["info", "empty.dmf"]).fails_with(1, "error: empty.dmf: expected").out,
        ""
    );
    folder.run(&["info", "none"]).fails_with(1, "error: none: no such file");
    for arguments in [
        &["pose"][..],
        &["pose", "a.skel", "--time", "NaN"],
        &["diff", "a.skel"],
        &["convert", "a.skel", "-o", "a.txt"],
        &["--nonsense"],
    ] {
        folder.run(arguments).fails_with(2, "error");
    }
    assert!(folder.run(&["--version"]).ok().out.contains(env!("CARGO_PKG_VERSION")));
    assert!(folder.run(&["completions", "bash"]).ok().out.contains("--strict"));
}

#[test]
fn names_cannot_steer_the_terminal() {
    let mut json = dmf15_json(2);
    (json["skeleton"][0]["name"], json["skeleton"][1]["name"]) =
        ("\u{1b}[2J\u{9b}".into(), "\u{1b}[2J\u{9b}".into());
    let folder = Folder::with(&[("a", text(&json)), ("b", skel(1))]);
    for command in
        [&["info", "a"][..], &["pose", "a"], &["check", "a"], &["dump", "a"], &["diff", "a", "b"]]
    {
        for run in [folder.run(command), folder.run(&[command, &["--json"]].concat())] {
            assert!(!(run.out + &run.err).contains(['\u{1b}', '\u{9b}']), "{command:?}");
        }
    }
    assert_eq!(
        folder.run(&["pose", "a", "--json"]).json()["bones"][0]["name"],
        json["skeleton"][0]["name"]
    );
}

#[test]
fn a_closed_pipe_ends_quietly_and_keeps_a_verdict() {
    let folder = Folder::with(&[("a", skel(20_000)), ("b", skel(1))]);
    for (arguments, code) in [
        (&["pose", "a", "--json"][..], 0),
        (&["dump", "a"], 0),
        (&["diff", "a", "b"], 1),
        (&["check", "none"], 1),
    ] {
        let mut child = Command::new(BINARY)
            .args(arguments)
            .current_dir(folder.root())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        drop(child.stdout.take());
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr.len()), (Some(code), 0));
    }
}

#[test]
fn check_goes_through_folders_and_past_bad_files() {
    let folder = Folder::with(&[
        ("all/a.bsk", Vec::new()),
        ("all/b", dmf15(3)),
        ("all/staff.json", br#"[{"name": "a", "position": "cook"}]"#.to_vec()),
        ("all/config.yml", b"version: 2.1 converts".to_vec()),
        ("all/sub/c.skel", edited(&skel(3), "3", "2")),
    ]);
    let run = folder.run(&["check", "all", "--json"]);
    assert_eq!(
        (run.code, column(&run.json()["files"], "format")),
        (
            Some(1),
            vec![&json!("Silkroad skeleton"), &json!("DMF 1.5 binary"), &json!("Angel skeleton")]
        )
    );
    assert_eq!(
        (
            folder.run(&["check", "all/sub"]).code,
            folder.run(&["check", "all/sub", "--strict"]).code
        ),
        (Some(0), Some(1))
    );
}

#[test]
fn diff_finds_each_kind_of_change_across_formats() {
    let changed = "NumBones 5 bone b0 { offset 0 1 0 bone b1 { offset 1 0 3 bone b2 { offset 1 0 0 } } bone b3 { offset 3 0 0 } bone new { offset 0 0 0 } }";
    let twins = |second: &str| {
        format!("NumBones 2 bone a {{ offset 0 1 0 bone a {{ offset {second} }} }}").into_bytes()
    };
    let folder = Folder::with(&[
        ("a", dmf15(5)),
        ("b", changed.into()),
        ("c", bvh(5)),
        ("d", twins("1 0 0")),
        ("e", twins("1 2 0")),
    ]);
    let run = folder.run(&["diff", "a", "b", "--json"]);
    let wanted = json!({"same": false, "matched": 4, "converted": false, "missing": [{"name": "b4"}], "added": [{"name": "new"}],
        "reparented": [{"name": "b3", "from": "b2", "to": "b0"}], "moved": [{"name": "b1", "distance": 3.0, "degrees": 0.0, "scale": 0.0}]});
    assert_eq!((run.code, run.json()), (Some(1), wanted));
    folder.run(&["diff", "a", "c"]).ok();
    assert_eq!(
        column(&folder.run(&["diff", "d", "e", "--json"]).json()["moved"], "distance"),
        [2.0]
    );
}

#[test]
fn diff_sees_a_moved_end_site() {
    let folder =
        Folder::with(&[("a", bvh(1)), ("b", edited(&bvh(1), "OFFSET 1 0 0", "OFFSET 1 3 4"))]);
    assert_eq!(
        folder.run(&["diff", "a", "b", "--json"]).json()["moved"],
        json!([{"name": "b0_end", "distance": 5.0, "degrees": 0.0, "scale": 0.0}])
    );
}

#[test]
fn the_log_says_what_was_opened_and_searched_only_when_asked() {
    let folder = Folder::with(&[("a.bsk", bsk(3)), ("walk.ban", ban(&["b0"]))]);
    let mut info = std::process::Command::new(BINARY);
    info.current_dir(folder.root()).args(["info", "walk.ban"]).env_remove("BONESCOPE_LOG");
    assert!(!Run::of(&mut info).ok().err.contains("INFO"));
    let log = Run::of(info.env("BONESCOPE_LOG", "info")).ok().err;
    for words in ["opened walk.ban as Silkroad", "searching", "a.bsk as Silkroad"] {
        assert!(log.contains(words), "{words}: {log}");
    }
}
