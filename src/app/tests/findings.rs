//! The cards of findings.

use egui_kittest::kittest::NodeT;

use super::*;

#[test]
fn a_nan_finding_lights_the_nan() {
    let mut window = Window::empty();
    window.open(&[("rig.bvh", RIG.replace("0\n0\n90\n0\n0", "0\n0\n0\nnan\n0").as_bytes())]);
    window.harness.get_by_label_contains("A number is NaN or infinite, not-finite").click();
    window.until(|window| window.has("frames[3].joints[1].Zrotation"));
    window.settle();
    let is_lit = |frame: usize| {
        let label = format!("frames[{frame}].joints[1].Zrotation");
        let row = window.harness.get_by_label(&label);
        row.accesskit_node().toggled() == Some(egui::accesskit::Toggled::True)
            || row.accesskit_node().is_selected() == Some(true)
    };
    assert_eq!([2, 3, 4].map(is_lit), [false, true, false]);
}

#[test]
fn more_like_it_opens_and_each_repeat_leads_to_its_time() {
    let rows = "0\n0\n90\n0\n0\n0\n0\n70\n0\n0\n";
    let rig = RIG.replace("Frames: 5", "Frames: 10").replace("0\n0\n90\n0\n0\n", rows);
    let mut window = Window::empty();
    window.open(&[("rig.bvh", rig.as_bytes())]);
    assert!(!window.has("by 70°"));
    window.harness.get_by_label("Show 1 more like it").click();
    window.settle();
    window.harness.get_by_label_contains("by 70°").click();
    window.settle();
    assert_eq!((window.selected(), window.tab().time_secs()), (Some("arm.L"), 1.75));
}
