//! Choosing a figure's variant and hiding its parts.

use super::*;
use crate::app::samples::SAMPLES;

impl Window {
    /// The scorpion's files are on disk, and those whose names `is_dropped` accepts are dropped.
    fn with_scorpion_files(is_dropped: impl Fn(&str) -> bool) -> Self {
        let mut window = Self::empty();
        let scorpion = SAMPLES.iter().find(|sample| sample.name == "Scorpion").unwrap();
        let mut dropped = Vec::new();
        for (name, bytes) in scorpion.all_files() {
            let path = window.write(name, bytes);
            if is_dropped(name) {
                dropped.push(Location::on_disk(path));
            }
        }
        window.run(Command::Open(dropped));
        window
    }

    fn with_scorpion() -> Self {
        Self::with_scorpion_files(|name| name == "scorpion.bsr")
    }

    fn triangle_count(&self) -> usize {
        self.tab().document().mesh.as_ref().unwrap().triangles.len()
    }

    /// The name of the image on the first part.
    fn texture_name(&self) -> Option<&str> {
        let mesh = self.tab().document().mesh.as_ref()?;
        Some(&mesh.textures[mesh.materials[mesh.parts[0].material].texture?].name)
    }
}

#[test]
fn a_variant_and_hidden_parts_keep_the_place_and_outlast_a_reload() {
    let mut window = Window::with_scorpion();
    window.key(Key::Home);
    let (whole, camera) = (window.triangle_count(), window.tab().camera);
    assert_eq!(window.texture_name(), Some("scorpion_desert"));

    window.click(Role::RadioButton, "scorpion_night");
    window.click(Role::ListItem, "Hide scorpion_legs");
    window.run(Command::Reload);
    // Eight legs have two shells of 36 triangles and one of 48.
    assert_eq!(
        (window.texture_name(), window.triangle_count()),
        (Some("scorpion_night"), whole - 960)
    );
    assert!(window.tab().camera == camera && !window.tab().playback.is_playing());

    window.click(Role::ListItem, "Show scorpion_legs");
    assert_eq!(window.triangle_count(), whole);
}

#[test]
fn the_toolbar_has_the_same_choices_while_the_inspector_shows_a_bone() {
    let mut window = Window::with_scorpion();
    window.run(TabCommand::Select(Some(0)));
    window.click(Role::Button, "Variants and parts");
    window.click(Role::RadioButton, "scorpion_night");
    assert_eq!((window.texture_name(), window.selected()), (Some("scorpion_night"), Some("Body")));
}

#[test]
fn a_dropped_set_is_shown_and_a_changed_texture_is_read_again() {
    let mut window = Window::with_scorpion();
    window.open(&[("mine.bmt", &sample("scorpion_night.bmt"))]);
    assert_eq!((window.state().tabs.len(), window.texture_name()), (1, Some("scorpion_night")));

    std::fs::remove_file(window.folder.path().join("scorpion_night.ddj")).unwrap();
    window.until(|window| window.texture_name().is_none());
    window.write("scorpion_night.ddj", &sample("scorpion_night.ddj"));
    window.until(|window| window.texture_name().is_some());
}

#[test]
fn all_files_of_a_figure_dropped_together_make_one_figure_and_no_error() {
    let whole = Window::with_scorpion().triangle_count();
    for has_resource in [true, false] {
        let window = Window::with_scorpion_files(|name| has_resource || name != "scorpion.bsr");
        assert!(window.state().failures.is_empty(), "{:?}", window.state().failures);
        assert_eq!(window.state().tabs.len(), 1);
        assert_eq!(
            (window.triangle_count(), window.texture_name()),
            (whole, Some("scorpion_desert"))
        );
    }
}

#[test]
fn a_texture_by_itself_shows_its_picture_beside_its_fields() {
    let mut window = Window::with_scorpion_files(|name| name == "scorpion_night.ddj");
    window.until(|window| window.has("The texture's picture"));
    assert!(window.has("scorpion_night.ddj has no skeleton") && window.has("resource_type"));
}
