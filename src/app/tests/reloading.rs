//! Files that change while they are open.

use super::*;

#[test]
fn reloading_keeps_the_camera_selection_time_and_up_axis() {
    let mut window = Window::with_rig();
    window.run(TabCommand::SetUp(UpAxis::Z));
    window.run(TabCommand::ShowKey { bone: 3, clip: None, time_secs: Some(0.75) });
    window.key(Key::Num3);
    window.click(Role::Button, "Collapse arm.L");
    let camera = window.tab().camera;
    window.write(
        "rig.bvh",
        RIG.replace("JOINT arm", "JOINT tail\n{\nOFFSET 1 0 0\n}\nJOINT arm").as_bytes(),
    );
    window.until(|window| window.tab().skeleton().len() == 5);
    assert_eq!(
        (window.selected(), window.tab().time_secs(), window.tab().camera, window.tab().space.up),
        (Some("leg"), 0.75, camera, UpAxis::Z)
    );
    assert_eq!(window.tab().tree.rows, [0, 1, 2, 4]);
}

#[test]
fn a_clip_that_is_gone_is_left_out_until_it_comes_back() {
    let mut window = Window::empty();
    window.open(&[("a.bsk", &sample("scorpion.bsk")), ("b.ban", &sample("scorpion_walk.ban"))]);
    std::fs::remove_file(window.folder.path().join("b.ban")).unwrap();
    window.until(|window| window.tab().clip.is_none());
    assert!(window.has("is no longer there") && window.tab().reload_error.is_none());
    window.write("b.ban", &sample("scorpion_walk.ban"));
    window.until(|window| window.tab().clip == Some(0));
}

#[test]
fn reloading_outlives_the_files_folder() {
    let mut window = Window::empty();
    window.open(&[("out/rig.bvh", RIG.as_bytes())]);
    std::fs::remove_dir_all(window.folder.path().join("out")).unwrap();
    window.until(|window| window.tab().reload_error.is_some());
    window.write("out/rig.bvh", RIG.replace("leg", "tail").as_bytes());
    window.until(|window| window.tab().skeleton().bones[3].name == "tail");
}

#[test]
fn a_file_is_read_again_when_its_missing_buffer_arrives() {
    let gltf = r#"{"asset": {"version": "2.0"}, "nodes": [{}], "buffers": [{"uri": "late.bin"}], "bufferViews": [{"buffer": 0, "byteLength": 12}],
        "accessors": [{"bufferView": 0, "componentType": 5126, "type": "SCALAR", "count": 1}, {"bufferView": 0, "componentType": 5126, "type": "VEC3", "count": 1}],
        "animations": [{"samplers": [{"input": 0, "output": 1}], "channels": [{"sampler": 0, "target": {"node": 0, "path": "translation"}}]}]}"#;
    let mut window = Window::empty();
    window.open(&[("rig.gltf", gltf.as_bytes())]);
    assert!(window.tab().document().findings().any(|finding| finding.message.contains("late.bin")));
    window.write("late.bin", &[0; 12]);
    window.until(|window| window.tab().shown_clip().unwrap().tracks.len() == 1);
}

impl Window {
    /// The clip's name, the time and the loop range.
    fn place(&self) -> (String, f32, Option<[f64; 2]>) {
        let tab = self.tab();
        (tab.shown_clip().unwrap().name.clone(), tab.time_secs(), tab.playback.range_secs())
    }

    fn until_last_bone_is(&mut self, name: &str) {
        self.until(|window| window.tab().skeleton().bones.last().unwrap().name == name);
    }
}

#[test]
fn a_half_written_bvh_leaves_the_playhead_and_the_range_alone() {
    let mut window = Window::with_rig();
    window.run(PlayCommand::SetRange(Some([0.5, 1.0])));
    window.run(PlayCommand::Seek(0.75));
    let place = window.place();

    for end in ["90\n", "MOTION"] {
        window.write("rig.bvh", &RIG.as_bytes()[..RIG.find(end).unwrap()]);
        window.until(|window| window.tab().reload_error.is_some());
        assert_eq!(window.place(), place);
        window.write("rig.bvh", RIG.as_bytes());
        window.until(|window| window.tab().reload_error.is_none());
        assert_eq!(window.place(), place);
    }
}

#[test]
fn a_clip_that_is_meant_to_be_shorter_is_taken_and_a_cut_one_can_be_asked_for() {
    let mut window = Window::with_rig();
    let duration_secs = |window: &Window| window.tab().shown_clip().unwrap().end_secs;
    let shorter = RIG.replace("Frames: 5", "Frames: 4").replace("90\n", "");
    window.write("rig.bvh", shorter.as_bytes());
    window.until(|window| duration_secs(window) == 0.75);

    window.write("rig.bvh", shorter.strip_suffix("0\n").unwrap().as_bytes());
    window.until(|window| window.has("Show it as it is"));
    window.harness.get_by_label("Show it as it is").click();
    window.until(|window| duration_secs(window) == 0.5);
}

#[test]
fn a_linked_clip_is_still_watched_after_it_was_cut_or_gone() {
    let mut window = Window::empty();
    let clip = sample("jumping_jacks.anim");
    window.write("cop.skel", &sample("pedestrian.skel"));
    window.write("stand.anim", &clip);
    let path = window.write("JUMP.ANIM", &clip);
    window.open(&[("cop.csv", b"STAND,stand,1,2,0,0,0,0\nJUMP,jump,1,20,0,0,0,0\n")]);
    window.run(TabCommand::ShowClip(Some(1)));
    window.key(Key::End);
    let place = window.place();

    window.write("JUMP.ANIM", &clip[..clip.len() / 2]);
    window.until(|window| window.has("JUMP.ANIM changed"));
    assert_eq!(window.place(), place);
    window.write("JUMP.ANIM", &clip);
    window.until(|window| window.tab().reload_error.is_none());

    std::fs::remove_file(path).unwrap();
    window.until(|window| window.tab().document().clips.len() == 1);
    window.write("Jump.anim", &clip);
    window.until(|window| window.tab().document().clips.len() == 2);
    assert_eq!(window.place(), place);
}

#[cfg(unix)]
#[test]
fn reloading_follows_a_link_that_is_pointed_elsewhere() {
    let mut window = Window::empty();
    let root = window.folder.path().to_owned();
    let point_at = |target: PathBuf| {
        std::os::unix::fs::symlink(target, root.join("new link")).unwrap();
        std::fs::rename(root.join("new link"), root.join("latest.bvh")).unwrap();
    };
    point_at(window.write("one/rig.bvh", RIG.as_bytes()));
    window.run(Command::Open(vec![Location::on_disk(root.join("latest.bvh"))]));

    point_at(window.write("two/rig.bvh", RIG.replace("leg", "tail").as_bytes()));
    window.until_last_bone_is("tail");
    window.write("two/rig.bvh", RIG.replace("leg", "wing").as_bytes());
    window.until_last_bone_is("wing");
}

#[test]
fn reloading_outlives_a_swap_of_a_folder_above() {
    let mut window = Window::empty();
    window.open(&[("build/out/rig.bvh", RIG.as_bytes())]);
    window.write("new/out/rig.bvh", RIG.replace("leg", "tail").as_bytes());
    let root = window.folder.path().to_owned();
    std::fs::rename(root.join("build"), root.join("old")).unwrap();
    std::fs::rename(root.join("new"), root.join("build")).unwrap();
    window.until_last_bone_is("tail");
    window.write("build/out/rig.bvh", RIG.replace("leg", "wing").as_bytes());
    window.until_last_bone_is("wing");
}
