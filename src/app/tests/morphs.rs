//! Morph weights in Keys and Curves.

use base64::Engine;
use serde_json::json;

use super::*;

/// A triangle on the bone `head`, with two morphs. The first is keyed 0, 0.75, 0 at 0, 0.5 and 2 s,
/// and the second 0, 0.25, 1. Clip 0 also moves the bone, with keys at 0, 1 and 2 s; clip 1 does not.
fn face(morph_names: [&str; 2]) -> Vec<u8> {
    let lists: [(&str, usize, &[f32]); 4] = [
        ("VEC3", 3, &[0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0]),
        ("SCALAR", 3, &[0.0, 0.5, 2.0]),
        ("SCALAR", 6, &[0.0, 0.0, 0.75, 0.25, 0.0, 1.0]),
        ("SCALAR", 3, &[0.0, 1.0, 2.0]),
    ];
    let (mut bytes, mut accessors) = (Vec::new(), Vec::new());
    for (kind, count, floats) in lists {
        accessors.push(json!({
            "bufferView": 0,
            "byteOffset": bytes.len(),
            "componentType": 5126,
            "type": kind,
            "count": count,
        }));
        bytes.extend(floats.iter().flat_map(|float| float.to_le_bytes()));
    }

    let data = base64::engine::general_purpose::STANDARD.encode(&bytes);
    let samplers = json!([{"input": 1, "output": 2}, {"input": 3, "output": 0}]);
    let weights = json!({"sampler": 0, "target": {"node": 1, "path": "weights"}});
    let moves = json!({"sampler": 1, "target": {"node": 0, "path": "translation"}});
    let targets = json!([{"POSITION": 0}, {"POSITION": 0}]);
    let gltf = json!({
        "asset": {"version": "2.0"},
        "nodes": [{"name": "head", "children": [1]}, {"name": "face", "mesh": 0}],
        "skins": [{"joints": [0]}],
        "meshes": [{
            "primitives": [{"attributes": {"POSITION": 0}, "targets": targets}],
            "extras": {"targetNames": morph_names},
        }],
        "animations": [
            {"name": "Nod", "samplers": samplers, "channels": [weights, moves]},
            {"name": "Talk", "samplers": samplers, "channels": [weights]},
        ],
        "buffers": [{"uri": format!("data:application/octet-stream;base64,{data}")}],
        "bufferViews": [{"buffer": 0, "byteLength": bytes.len()}],
        "accessors": accessors,
    });
    gltf.to_string().into_bytes()
}

impl Window {
    /// Paused at the start.
    fn with_face() -> Self {
        let mut window = Self::empty();
        window.open(&[("face.gltf", &face(["smile", "blink"]))]);
        window.key(Key::Home);
        window
    }

    fn picked_morph(&self) -> Option<&str> {
        Some(&self.tab().morph_tracks()[self.tab().picked_morph_track()?].name)
    }

    fn rect_of(&self, label: &str) -> egui::Rect {
        self.harness.get_by_label(label).rect()
    }

    /// How often the last frame painted that text.
    fn times_painted(&self, text: &str) -> usize {
        let is_text = |shape: &egui::Shape| match shape {
            egui::Shape::Text(shape) => shape.galley.text() == text,
            _ => false,
        };
        self.harness.output().shapes.iter().filter(|clipped| is_text(&clipped.shape)).count()
    }

    /// Where a time of the 2 s lies in a view. A scroll bar takes 10 points, and 0.04 s is left
    /// free at each end.
    fn x_of(&self, view: &str, time_secs: f32) -> f32 {
        let rect = self.rect_of(view);
        rect.left() + (rect.width() - 10.0) * (time_secs + 0.04) / 2.08
    }

    /// The weight at which each curve in the plot ends, if the scale runs from 0 to 1.
    fn curve_ends(&self) -> Vec<f32> {
        let plot = self.rect_of("Curve plot").shrink2(egui::vec2(0.0, 9.0));
        let mut ends = Vec::new();
        for clipped in &self.harness.output().shapes {
            if let egui::Shape::Path(path) = &clipped.shape
                && let Some(end) = path.points.last()
                && end.distance(egui::pos2(self.x_of("Curve plot", 2.0), plot.clamp(*end).y)) < 1.0
            {
                ends.push(((plot.bottom() - end.y) / plot.height() * 100.0).round() / 100.0);
            }
        }
        ends.sort_by(f32::total_cmp);
        // A curve is painted in pieces, of which the last may be less than a point long.
        ends.dedup();
        ends
    }
}

#[test]
fn morph_rows_follow_the_bones_and_a_click_on_a_key_goes_to_it() {
    let mut window = Window::with_face();
    window.click(Role::ListItem, "Keys of head");
    let [bone, smile, blink] =
        ["Keys of head", "Weight of smile", "Weight of blink"].map(|label| window.rect_of(label));
    assert!(bone.top() < smile.top() && smile.top() < blink.top());

    let key = egui::pos2(window.x_of("Dope sheet", 0.5), smile.center().y);
    window.harness.hover_at(key);
    window.settle();
    assert!(window.has("smile at 0.5000 s") && window.has("weight     0.7500"));

    // In one frame: the harness's frames are so long that two would make it a drag.
    let button = |pressed| egui::Event::PointerButton {
        pos: key,
        button: egui::PointerButton::Primary,
        pressed,
        modifiers: Modifiers::NONE,
    };
    window.harness.input_mut().events.extend([true, false].map(button));
    window.settle();
    assert_eq!((window.picked_morph(), window.selected()), (Some("smile"), None));
    assert_eq!(window.tab().time_secs(), 0.5);

    window.click(Role::ListItem, "Keys of head");
    assert_eq!((window.picked_morph(), window.selected()), (None, Some("head")));
}

#[test]
fn the_next_key_is_the_picked_morphs_the_bones_or_else_any() {
    let next_two_keys = |window: &mut Window| {
        window.run(PlayCommand::ToStart);
        [(); 2].map(|()| {
            window.run(PlayCommand::NextKey(1));
            window.tab().time_secs()
        })
    };
    let mut window = Window::with_face();
    assert_eq!(next_two_keys(&mut window), [0.5, 1.0]);
    window.click(Role::ListItem, "Keys of head");
    assert_eq!(next_two_keys(&mut window), [1.0, 2.0]);
    window.click(Role::ListItem, "Weight of blink");
    assert_eq!(next_two_keys(&mut window), [0.5, 2.0]);
    window.run(PlayCommand::NextKey(-1));
    assert_eq!(window.tab().time_secs(), 0.5);
}

#[test]
fn curves_show_all_weights_until_one_is_picked() {
    let mut window = Window::with_face();
    window.run(Command::ShowBottom(BottomView::Curves));
    window.run(PlayCommand::Seek(0.5));
    assert_eq!(window.curve_ends(), [0.0, 1.0]);
    assert_eq!(["0.7500", "0.2500"].map(|weight| window.times_painted(weight)), [1, 1]);

    window.click(Role::ListItem, "Weight of blink");
    assert_eq!(window.curve_ends(), [1.0]);
    window.click(Role::ListItem, "Weight of smile");
    assert_eq!(window.curve_ends(), [0.0]);
    window.key(Key::Escape);
    assert_eq!(window.curve_ends(), [0.0, 1.0]);

    window.run(TabCommand::Select(Some(0)));
    assert!(window.has("Curve X") && !window.has("Weight of smile"));
}

#[test]
fn a_clip_of_morphs_alone_has_only_their_rows_and_keeps_the_pick() {
    let mut window = Window::with_face();
    window.click(Role::ListItem, "Weight of blink");
    window.click(Role::ListItem, "Talk");
    assert!(window.has("Weight of smile") && !window.has("Keys of head"));
    assert_eq!(window.picked_morph(), Some("blink"));
}

#[test]
fn the_picked_morph_is_found_again_after_a_reload() {
    let mut window = Window::with_face();
    window.click(Role::ListItem, "Weight of blink");
    window.write("face.gltf", &face(["blink", "frowning"]));
    window.until(|window| window.has("Weight of frowning"));
    assert_eq!(window.tab().picked_morph_track(), Some(0));

    window.write("face.gltf", &face(["a", "b"]));
    window.until(|window| window.has("Weight of a"));
    assert_eq!(window.picked_morph(), None);
}
