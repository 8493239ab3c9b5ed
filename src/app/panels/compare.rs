//! Choosing a second document, and the table of how its skeleton differs.

use eframe::egui::{self, Align2, Ui, vec2};

use crate::app::command::{Command, Question, TabCommand};
use crate::app::state::Tab;
use crate::app::theme::{BODY, Colors, SMALL, from_scene};
use crate::app::widgets::{Controls, Rows, paint_text, row};
use crate::inspect::Change;
use crate::rig::counted;

pub(super) fn show(ui: &mut Ui, tab: &Tab, rows: &mut Rows, controls: &mut Controls) {
    let (colors, state) = (Colors::of(ui), controls.state);
    ui.add_space(4.0);
    if state.tabs.len() < 2 {
        ui.weak(
            "Open a second skeleton, of any format, to lay it over this one \
             and list how they differ.",
        );
        if ui.button("Open…").clicked() {
            controls.commands.push(Command::Ask(Question::OpenFiles));
        }
        return;
    }
    let compared = state.comparison(tab);
    ui.horizontal(|ui| {
        let label = ui.weak("Compare with");
        let chosen = compared.map_or("nothing".to_owned(), |(other, _)| other.name());
        let menu = egui::ComboBox::from_id_salt("compare")
            .selected_text(chosen)
            .width(ui.available_width())
            .truncate()
            .show_ui(ui, |ui| {
                let others = state
                    .tabs
                    .iter()
                    .filter(|other| other.id != tab.id)
                    .map(|other| (Some(other.id), other.name()));
                for (id, name) in std::iter::once((None, "nothing".to_owned())).chain(others) {
                    if ui
                        .selectable_label(compared.map(|(other, _)| other.id) == id, name)
                        .clicked()
                    {
                        controls.commands.push(Command::CompareWith(id));
                    }
                }
            });
        menu.response.labelled_by(label.id);
    });
    let Some((_, comparison)) = compared else { return };
    let differences = &comparison.differences;
    ui.label(format!(
        "{} matched by name, {} at rest",
        counted(comparison.matched, "bone"),
        counted(differences.len(), "difference")
    ));
    if comparison.is_converted() {
        ui.weak("Its axes and unit are converted to this file's.");
    }
    let rect = ui.available_rect_before_wrap();
    rows.show(ui, "differences", rect, (differences.len(), 36.0), |ui, index, rect| {
        let difference = &differences[index];
        let label = format!("{} {}", difference.name, difference.change.kind());
        let response = row(
            ui,
            rect,
            index,
            &label,
            difference.bone.is_some() && difference.bone == tab.active_bone(),
        );
        let (color, detail) = match difference.change {
            Change::Missing => (colors.error, "the other skeleton lacks it".to_owned()),
            Change::Added => {
                (from_scene(colors.scene.other), "only in the other skeleton".to_owned())
            }
            Change::Reparented { .. } => (colors.warning, difference.change.detail()),
            Change::Moved { .. } => (colors.note, difference.change.detail()),
        };
        let (upper, lower) = rect.shrink2(vec2(6.0, 2.0)).split_top_bottom_at_fraction(0.54);
        let kind = ui.painter().text(
            upper.right_center() - vec2(6.0, 0.0),
            Align2::RIGHT_CENTER,
            difference.change.kind(),
            SMALL,
            color,
        );
        paint_text(
            ui.painter(),
            upper.with_max_x(kind.left() - 6.0),
            &difference.name,
            BODY,
            colors.text,
        );
        paint_text(ui.painter(), lower, &detail, SMALL, colors.weak);
        if response.clicked() {
            controls.commands.push(TabCommand::Select(difference.bone).into());
        }
    });
}
