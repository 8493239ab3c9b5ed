//! The table of how two skeletons differ at rest.

use eframe::egui::{Align2, Ui, vec2};

use crate::app::command::TabCommand;
use crate::app::state::Tab;
use crate::app::theme::{BODY, Colors, SMALL, from_scene};
use crate::app::widgets::{Controls, Rows, paint_text, row};
use crate::inspect::{Change, Comparison};
use crate::rig::counted;

pub(super) fn show(
    ui: &mut Ui,
    tab: &Tab,
    comparison: &Comparison,
    rows: &mut Rows,
    controls: &mut Controls,
) {
    let colors = Colors::of(ui);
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
