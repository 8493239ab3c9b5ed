//! What the inspector shows with nothing selected: the file, its format and its warnings.

use eframe::egui::{ComboBox, TextWrapMode, Ui};

use super::appearance;
use super::findings::group_ui;
use super::inspector::{heading, labelled, property_rows, text_row, title};
use crate::app::command::{Command, TabCommand};
use crate::app::state::Tab;
use crate::app::widgets::{Controls, count_of, grouped};
use crate::formats::CodePage;
use crate::open::Choices;
use crate::rig::{Code, Severity, UpAxis};

const MOST_FILES: usize = 12;

pub(super) fn show(ui: &mut Ui, tab: &Tab, controls: &mut Controls) {
    let document = tab.document();
    ui.spacing_mut().item_spacing.y = 0.0;
    ui.spacing_mut().interact_size.y = 18.0;
    title(ui, &tab.name());
    text_row(ui, "Format", document.format());
    text_row(ui, "Bones", &grouped(document.skeleton.len()));
    if let Some(mesh) = &document.mesh {
        text_row(
            ui,
            "Mesh",
            &format!(
                "{} vertices, {}",
                grouped(mesh.vertices.len()),
                count_of(mesh.triangles.len(), "triangle")
            ),
        );
    }
    text_row(ui, "Space", &tab.space.describe());
    property_rows(ui, &document.files[0].properties);
    encoding_ui(ui, tab, controls);
    if !document.space.up_is_known || tab.choices.up.is_some() {
        ui.add_space(3.0);
        ui.horizontal(|ui| {
            ui.weak("Up axis");
            ui.add_space(20.0);
            for up in UpAxis::ALL {
                if ui.selectable_label(tab.space.up == up, up.letter()).clicked() {
                    controls.commands.push(TabCommand::SetUp(up).into());
                }
            }
        });
    }
    for group in document.findings.groups() {
        if group[0].severity >= Severity::Warning || group[0].code == Code::SkeletonChosen {
            ui.add_space(6.0);
            ui.scope(|ui| group_ui(ui, tab, &group, 1, controls.commands));
        }
    }
    appearance::show(ui, tab, controls.commands);
    if let Some(clip) = tab.shown_clip() {
        heading(ui, "Clip");
        text_row(ui, "Name", &clip.name);
        text_row(
            ui,
            "Length",
            &format!(
                "{:.3} s at {} fps",
                clip.length_secs(),
                (clip.frames_per_sec * 100.0).round() / 100.0
            ),
        );
        text_row(
            ui,
            "Keys",
            &format!("{} on {}", grouped(clip.key_count()), count_of(clip.tracks.len(), "bone")),
        );
        property_rows(ui, &clip.properties);
    }
    heading(ui, if document.files.len() > 1 { "Files" } else { "File" });
    for (index, file) in document.files.iter().enumerate().take(MOST_FILES) {
        ui.label(file.location.name()).on_hover_text(file.location.to_string());
        ui.weak(&file.format_name);
        property_rows(ui, if index > 0 { &file.properties } else { &[] });
        ui.add_space(5.0);
    }
    if document.files.len() > MOST_FILES {
        ui.weak(format!("and {} more", document.files.len() - MOST_FILES));
    }
}

/// The switch between code pages, for a document with text that is not Unicode.
fn encoding_ui(ui: &mut Ui, tab: &Tab, controls: &mut Controls) {
    let document = tab.document();
    let mut properties = document.files.iter().flat_map(|file| &file.properties);
    if !properties.any(|property| property.label == CodePage::PROPERTY) {
        return;
    }
    let mut encoding = tab.choices.encoding;
    ui.add_space(3.0);
    labelled(ui, "Read as", |ui| {
        let menu = ComboBox::from_id_salt("encoding")
            .selected_text(encoding.map_or("Detected", CodePage::script))
            .width(ui.available_width())
            .height(f32::INFINITY)
            .truncate()
            .show_ui(ui, |ui| {
                ui.style_mut().wrap_mode = Some(TextWrapMode::Extend);
                ui.selectable_value(&mut encoding, None, "Detected");
                for page in CodePage::ALL {
                    let label = format!("{} ({})", page.script(), page.name());
                    ui.selectable_value(&mut encoding, Some(page), label);
                }
            });
        menu.response.accessible_name("Encoding of names");
    });
    ui.add_space(3.0);
    if encoding != tab.choices.encoding {
        let choices = Choices { encoding, ..tab.choices.clone() };
        controls.commands.push(Command::Choose(Box::new(choices)));
    }
}
