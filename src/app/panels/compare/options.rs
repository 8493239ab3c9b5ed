//! What the shown clip is compared with, and how the two are laid together.

use eframe::egui::{self, Ui};

use crate::app::command::{Command, CompareOptions};
use crate::app::state::Tab;
use crate::app::widgets::Controls;
use crate::rig::printable;

/// The width of the labels before the menus, in points.
const LABEL_WIDTH: f32 = 84.0;

pub(super) fn other_menu(ui: &mut Ui, tab: &Tab, controls: &mut Controls) {
    let state = controls.state;
    let name_of = |other: Option<&Tab>| match other {
        Some(other) if other.id == tab.id => "another clip of this file".to_owned(),
        Some(other) => other.name(),
        None => "nothing".to_owned(),
    };
    let chosen = state.comparison(tab).map(|(other, _)| other);
    labelled_menu(ui, "Compare with", name_of(chosen), |ui| {
        let is_offered = |other: &&Tab| other.id != tab.id || tab.document().clips.len() > 1;
        for other in std::iter::once(None).chain(state.tabs.iter().filter(is_offered).map(Some)) {
            let id = other.map(|other| other.id);
            if ui.selectable_label(chosen.map(|other| other.id) == id, name_of(other)).clicked() {
                controls.commands.push(Command::CompareWith(id));
            }
        }
    });
}

pub(super) fn show(ui: &mut Ui, tab: &Tab, other: &Tab, controls: &mut Controls) {
    let mut options = tab.compare_options;
    let clips = &other.document().clips;
    if let Some(compared) = tab.compared_clip(other).filter(|_| clips.len() > 1) {
        labelled_menu(ui, "Its clip", printable(&clips[compared].name).into_owned(), |ui| {
            for (index, clip) in clips.iter().enumerate() {
                if ui.selectable_label(index == compared, printable(&clip.name)).clicked() {
                    options.other_clip = Some(index);
                }
            }
        });
    }

    let takes = controls.state.paired_takes(tab).map(|takes| takes.matched());
    ui.horizontal(|ui| {
        ui.selectable_value(&mut options.is_side_by_side, false, "Overlay");
        ui.selectable_value(&mut options.is_side_by_side, true, "Side by side");
        if let Some(clip) = tab.shown_clip().filter(|_| tab.compared_clip(other).is_some()) {
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                delay_field(ui, &mut options, clip.frames_per_sec);
            });
        }
    });
    if let Some(takes) = takes {
        ui.horizontal(|ui| match_boxes(ui, &mut options, takes.pairing.is_retargeted()));
    }
    if options != tab.compare_options {
        controls.commands.push(Command::SetCompareOptions(options));
    }
}

/// It counts in frames, since takes line up on whole ones.
fn delay_field(ui: &mut Ui, options: &mut CompareOptions, frames_per_sec: f32) {
    const MOST_FRAMES: f32 = 1e7;
    let mut frames = options.matching.delay_secs * frames_per_sec;
    let field = egui::DragValue::new(&mut frames)
        .speed(0.25)
        .max_decimals(0)
        .range(-MOST_FRAMES..=MOST_FRAMES)
        .suffix(" frames");
    let response = ui
        .add(field)
        .on_hover_text("Plays the other clip this much later. Drag, or click to type.");
    if response.changed() && frames.is_finite() {
        options.matching.delay_secs = frames / frames_per_sec;
    }
    response.labelled_by(ui.weak("Offset").id);
}

fn match_boxes(ui: &mut Ui, options: &mut CompareOptions, is_retargeted: bool) {
    ui.checkbox(&mut options.matching.root, "Match root")
        .on_hover_text("Puts the other's hips on these, with the same heading, at every moment");
    if is_retargeted {
        ui.add_enabled(false, egui::Checkbox::new(&mut true, "Match scale"))
            .on_disabled_hover_text("Unlike rigs are always brought to one size");
    } else {
        ui.checkbox(&mut options.matching.scale, "Match scale")
            .on_hover_text("Makes the other figure as large as this one");
    }
}

fn labelled_menu(ui: &mut Ui, label: &str, chosen: String, entries: impl FnOnce(&mut Ui)) {
    ui.horizontal(|ui| {
        let caption = ui.weak(label);
        ui.add_space((LABEL_WIDTH - caption.rect.width()).max(0.0));
        let menu = egui::ComboBox::from_id_salt(label).selected_text(chosen).truncate();
        menu.width(ui.available_width()).show_ui(ui, entries).response.labelled_by(caption.id);
    });
}
