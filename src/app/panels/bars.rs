//! The menus and document tabs at the top, and the status line at the bottom.

use eframe::egui::{self, Align, Layout, RichText, Ui, vec2};
use lucide_icons::Icon;

use super::tabs;
use crate::app::command::Command;
use crate::app::menus::{self, MENUS};
use crate::app::state::{SideView, Tab};
use crate::app::theme::{Colors, SMALL};
use crate::app::widgets::{Controls, count_of, entries_ui, icon};
use crate::rig::Severity;

pub(super) fn top(ui: &mut Ui, controls: &mut Controls) {
    egui::MenuBar::new().ui(ui, |ui| {
        ui.spacing_mut().button_padding.x = 7.0;
        ui.spacing_mut().item_spacing.x = 2.0;
        for (name, entries) in MENUS.iter() {
            ui.menu_button(*name, |ui| entries_ui(ui, entries, controls));
        }
        ui.add_space(14.0);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if controls.state.active.is_some() {
                controls.button(ui, Icon::PanelRight, Command::ToggleSidePanel);
            }
            controls.button(ui, Icon::Search, Command::Palette);
            tabs::show(ui, controls);
        });
    });
}

pub(super) fn status(ui: &mut Ui, controls: &mut Controls) {
    let colors = Colors::of(ui);
    let small = |text: String| RichText::new(text).font(SMALL).color(colors.weak);
    ui.horizontal(|ui| {
        ui.spacing_mut().button_padding = vec2(4.0, 2.0);
        let flat = |text| egui::Button::new(text).frame_when_inactive(false).small();
        let Some(tab) = controls.state.active() else {
            ui.label(small(format!(
                "Bonescope {} · F1 finds any command or key",
                env!("CARGO_PKG_VERSION")
            )));
            return;
        };
        let document = tab.document();
        ui.label(small(format!(
            "{} · {} · {}",
            document.format(),
            count_of(document.skeleton.len(), "bone"),
            count_of(document.clips.len(), "clip")
        )));
        let groups = document.findings.groups();
        if let Some(gravest) = groups.first().map(|group| group[0].severity) {
            let (symbol, color) = colors.severity(gravest);
            ui.add_space(4.0);
            ui.label(icon(symbol, color).size(12.0));
            ui.add_space(-6.0);
            let text = small(count_of(document.findings().count(), "finding"))
                .color(if gravest > Severity::Note { color } else { colors.weak });
            if ui.add(flat(text)).clicked() {
                controls.commands.push(Command::ShowSide(SideView::Findings));
            }
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let button = ui
                .add(flat(small(tab.space.describe())))
                .on_hover_text("Choose the up axis or the unit");
            egui::Popup::menu(&button).show(|ui| {
                entries_ui(ui, &menus::up_axes(), controls);
                ui.separator();
                entries_ui(ui, &menus::units(), controls);
            });
            if controls.state.settings.look.grid {
                ui.add_space(10.0);
                ui.label(small(format!("Grid square: {}", grid_square(tab))));
            }
        });
    });
}

/// `10 cm`, or `10 units` where the unit is not known.
fn grid_square(tab: &Tab) -> String {
    let step = tab.stage.grid_step(&tab.camera);
    let Some(metres_per_unit) = tab.space.metres_per_unit else {
        return format!("{step} {}", if step == 1.0 { "unit" } else { "units" });
    };
    let (length, unit) = match step * metres_per_unit {
        metres if metres > 0.999 => (metres, "m"),
        metres if metres > 0.009_99 => (metres * 100.0, "cm"),
        metres => (metres * 1000.0, "mm"),
    };
    let rounded: f32 = format!("{length:.2e}").parse().unwrap_or(length);
    format!("{rounded} {unit}")
}
