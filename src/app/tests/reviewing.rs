//! Comparing takes and finding slides, on a walk whose faults were put there.

use eframe::egui::{self, Key, Modifiers, Role};
use egui_kittest::kittest::{NodeT, Queryable};

use super::Window;
use crate::app::command::{BottomView, Command, PlayCommand, SideView, TabCommand};
use crate::motion::tests::walk::{Walk, passing_bend, ramp};

/// The plain walk, compared with `other`.
fn comparing(other: Walk) -> Window {
    let mut window = Window::empty();
    window.open(&[("other.bvh", other.bvh().as_bytes())]);
    let other = window.tab().id;
    window.open(&[("walk.bvh", Walk::default().bvh().as_bytes())]);
    window.key(Key::Home);
    window.run(Command::ShowSide(SideView::Compare));
    window.run(Command::CompareWith(Some(other)));
    window.until(|window| window.has("In motion ("));
    window
}

fn plot(window: &mut Window, quantity: &str) {
    window.harness.get_by_label_contains("Plotted: ").click();
    window.settle();
    window.harness.get_by_label(quantity).click();
    window.settle();
}

/// The numbers beside a curve's name: this clip's, and the other's if there is one.
fn read_out(window: &Window, curve: &str) -> Vec<f32> {
    let start = format!("Curve {curve}: ");
    let label = window.harness.get_by_label_contains(&start).accesskit_node().label().unwrap();
    label[start.len()..].split(" against ").map(|number| number.parse().unwrap()).collect()
}

#[test]
fn a_click_on_the_worst_bone_shows_both_curves_where_they_are_farthest_apart() {
    let mut window = comparing(Walk { left_knee_bend: passing_bend, ..Walk::default() });
    assert!(window.has("In motion (2)") && window.has("At rest (0)"));
    window.click(Role::ListItem, "LeftLeg differs");
    assert_eq!(
        (window.selected(), window.state().bottom_view),
        (Some("LeftLeg"), BottomView::Curves)
    );
    assert!((window.tab().time_secs() - 2.25).abs() < 1e-3);
    let angles = read_out(&window, "X°");
    assert!((angles[1] - angles[0] - 45.0).abs() < 0.01, "{angles:?}");

    plot(&mut window, "Turn from the other clip");
    assert!((read_out(&window, "degrees")[0] - 45.0).abs() < 0.01);
}

#[test]
fn the_comparison_follows_its_options_and_a_reload() {
    let turned = Walk { heading_degrees: 40.0, ..Walk::default() };
    let mut window = comparing(turned);
    assert!(window.has("Hips differs"));
    window.click(Role::CheckBox, "Match root");
    window.until(|window| window.has("Every paired bone moves the same"));

    window.write(
        "walk.bvh",
        Walk { left_knee_bend: passing_bend, ..Walk::default() }.bvh().as_bytes(),
    );
    window.run(Command::Reload);
    window.until(|window| window.has("LeftLeg differs"));

    let mut options = window.tab().compare_options;
    options.matching.delay_secs = 5.0;
    window.run(Command::SetCompareOptions(options));
    assert!(window.has("share no time"));
}

#[test]
fn a_slide_is_on_the_timeline_and_its_note_leads_there() {
    let slipping =
        Walk { shift: |secs| [20.0 * ramp(secs, 2.15, 2.45), 0.0, 0.0], ..Walk::default() };
    let mut window = Window::empty();
    window.open(&[("walk.bvh", slipping.bvh().as_bytes())]);
    window.until(|window| window.has("Foot contacts: 1 slide"));
    window.chord(Modifiers::SHIFT, Key::K);
    assert!(!window.has("Foot contacts: "));

    let note = window.tab().document().findings().next().unwrap().clone();
    window.run(Command::ShowFinding(note.into()));
    assert!(window.has("Foot contacts: 1 slide"));
    assert_eq!(window.selected(), Some("LeftFoot"));
    assert!((window.tab().time_secs() - 2.15).abs() < 0.02);
}

#[test]
fn a_frame_has_one_world_speed_at_any_zoom() {
    // The hips go 80 t + 30 t², so at 2 s they are at 280, and their speed is 200.
    let hurrying = Walk { shift: |secs| [0.0, 0.0, 30.0 * secs * secs], ..Walk::default() };
    let mut window = Window::empty();
    window.open(&[("walk.bvh", hurrying.bvh().as_bytes())]);
    window.run(PlayCommand::Seek(2.0));
    window.run(TabCommand::Select(Some(0)));
    window.key(Key::C);
    plot(&mut window, "World position");
    assert!((read_out(&window, "Z")[0] - 280.0).abs() < 0.01);

    plot(&mut window, "World speed");
    let area = window.harness.get_by_label("Curve plot").rect();
    for length_secs in [4.0, 0.5, 0.1] {
        let visible = &mut window.state_mut().active_mut().unwrap().visible_times;
        // The pointer is a third of a frame past 2 s.
        (visible.start_secs, visible.length_secs) =
            (2.0 + 1.0 / 180.0 - length_secs / 2.0, length_secs);
        window.harness.event(egui::Event::PointerMoved(area.center() - egui::vec2(5.0, 0.0)));
        window.settle();
        assert!((read_out(&window, "units/s")[0] - 200.0).abs() < 0.02);
    }
}
