//! How the room is shared, and what must stay in place or go away.

use super::*;
use crate::render::StandardView;

impl Window {
    fn viewport(&self) -> egui::Rect {
        self.harness.get_by_label("Viewport").rect()
    }
}

#[test]
fn a_small_window_gives_the_viewport_half_and_remembers_the_sizes_of_a_large_one() {
    let mut window = Window::with_rig();
    let sizes = window.state().settings.panels;
    window.harness.set_size(egui::vec2(1024.0, 640.0));
    window.settle();
    assert!(window.viewport().area() > 0.48 * 1024.0 * 640.0, "{}", window.viewport());

    window.click(Role::ListItem, "leg");
    assert!(window.has("Local: Position"));
    assert_eq!(window.state().settings.panels, sizes);
}

#[test]
fn without_clips_the_timeline_gives_up_its_height() {
    let mut window = Window::with_rig();
    let with_clip = window.viewport().height();
    window.open(&[("rig.bsk", &sample("scorpion.bsk"))]);
    assert!(window.viewport().height() > with_clip + 100.0);
}

#[test]
fn picking_a_nearby_clip_moves_no_row() {
    let mut window = Window::empty();
    let names = ["first", "second", "third"];
    for name in names {
        window.write(&format!("{name}.anim"), &sample("jumping_jacks.anim"));
    }
    window.open(&[("rig.skel", &sample("pedestrian.skel"))]);
    window.until(|window| window.tab().nearby_clips.len() == 3);
    window.settle();
    let places = |window: &Window| {
        names.map(|name| window.harness.get_by_role_and_label(Role::ListItem, name).rect())
    };
    let before = places(&window);
    for name in ["third", "first"] {
        window.click(Role::ListItem, name);
        assert_eq!(window.tab().shown_clip().unwrap().name, name);
        assert_eq!(places(&window), before);
    }
    window.key(Key::ArrowDown);
    assert_eq!(window.tab().shown_clip().unwrap().name, "third");
}

#[test]
fn a_standard_view_shows_the_whole_figure() {
    let mut window = Window::with_rig();
    window.state_mut().active_mut().unwrap().camera.zoom(8.0);
    for view in [StandardView::Side, StandardView::Top, StandardView::Front] {
        window.run(TabCommand::SetView(view));
        let (tab, size) =
            (window.tab(), glam::Vec2::from(<[f32; 2]>::from(window.viewport().size())));
        let actor = tab.actor(&window.state().settings.look);
        let lens = tab.camera.lens(actor.camera_shift(), size);
        for bone in 0..tab.skeleton().len() {
            let joint = actor.stage_from_file().transform_point3(tab.pose.position(bone));
            let spot = lens.project(joint).unwrap();
            assert_eq!(spot.clamp(glam::Vec2::ZERO, size), spot, "{view:?}");
        }
    }
}

#[test]
fn bad_news_goes_by_itself() {
    let mut window = Window::with_rig();
    window.state_mut().tell(Err("It went wrong".to_owned()));
    window.settle();
    assert!(window.has("It went wrong"));
    let long_ago = Instant::now().checked_sub(Duration::from_secs(11));
    window.state_mut().notice.as_mut().unwrap().since = long_ago;
    window.settle();
    assert!(!window.has("It went wrong"));
}

#[test]
fn the_tree_leaves_out_a_shared_prefix_and_the_inspector_has_it() {
    let mut window = Window::empty();
    let rig = RIG.replace("JOINT ", "JOINT mixamorig:").replace("ROOT ", "ROOT mixamorig:");
    window.open(&[("rig.bvh", rig.as_bytes())]);
    window.click(Role::ListItem, "arm.L");
    assert!(window.has("mixamorig:arm.L") && window.has("to hand.L") && window.has("from hips"));
}

#[test]
fn a_dropped_folder_opens_its_first_file_beside_other_tabs() {
    let mut window = Window::with_rig();
    let file = Location::on_disk(window.write("takes/a.bvh", RIG.as_bytes()));
    window.run(Command::Open(vec![file.folder()]));
    window.until(|window| window.tab().name() == "a.bvh");
    assert_eq!(window.state().tabs.len(), 2);
}
