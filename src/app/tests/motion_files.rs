//! Clips in SMD and Acclaim files, beside their skeletons.

use super::*;

/// One frame of loose bones, and then `ending`.
fn smd(bones: &[&str], ending: &str) -> Vec<u8> {
    let (mut nodes, mut rows) = (String::new(), String::new());
    for (id, name) in bones.iter().enumerate() {
        nodes += &format!("{id} {name} -1\n");
        rows += &format!("{id} {id} 0 0 0 0 0\n");
    }
    format!("version 1\nnodes\n{nodes}end\nskeleton\ntime 0\n{rows}end\n{ending}").into()
}

#[test]
fn a_reference_is_offered_the_animations_beside_it() {
    let mut window = Window::empty();
    let reference = smd(&["hips", "leg"], "triangles\nend");
    window.write("walk.smd", &smd(&["hips", "leg", "gun"], ""));
    window.write("flap.smd", &smd(&["hips", "wing", "tail"], ""));
    window.write("second_reference.smd", &reference);
    window.open(&[("reference.smd", &reference)]);
    window.until(|window| !window.tab().nearby_clips.is_empty());
    assert_eq!(window.tab().nearby_clips.len(), 1);

    window.settle();
    window.click(Role::ListItem, "walk");
    assert_eq!(window.tab().shown_clip().unwrap().name, "walk");
}

#[test]
fn motion_is_read_anew_when_its_skeleton_changes() {
    let skeleton = |channels: &str| format!(":root\norder {channels}\n:hierarchy\nbegin\nend\n");
    let moves =
        |window: &Window| window.tab().shown_clip().unwrap().tracks[0].translation.is_some();
    let mut window = Window::empty();
    window.write("a.asf", skeleton("RX").as_bytes());
    window.open(&[("a.amc", b":DEGREES\n1\nroot 5\n2\nroot 6\n")]);
    assert!(!moves(&window));
    window.write("a.asf", skeleton("  TX").as_bytes());
    window.until(moves);
}
