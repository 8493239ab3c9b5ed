//! The menus and document tabs at the top, and the status line at the bottom.

use eframe::egui::{self, Align, Layout, Rect, RichText, Role, Sense, Ui, WidgetInfo, vec2};
use lucide_icons::Icon;

use crate::app::command::Command;
use crate::app::menus::{self, MENUS};
use crate::app::state::{SideView, Tab};
use crate::app::theme::{BODY, Colors, SMALL};
use crate::app::widgets::{Controls, entries_ui, icon, paint_icon, paint_text};
use crate::rig::{Severity, counted};

pub(super) fn top(ui: &mut Ui, controls: &mut Controls) {
    egui::MenuBar::new().ui(ui, |ui| {
        ui.spacing_mut().button_padding.x = 7.0;
        ui.spacing_mut().item_spacing.x = 2.0;
        for (name, entries) in MENUS.iter() {
            ui.menu_button(*name, |ui| entries_ui(ui, entries, controls));
        }
        ui.add_space(14.0);
        let state = controls.state;
        // Tabs share the room, down to a width at which they scroll instead.
        let most_width =
            (ui.available_width() / state.tabs.len().max(1) as f32 - 2.0).clamp(96.0, 230.0);
        let tabs = egui::ScrollArea::horizontal()
            .scroll_bar_visibility(egui::scroll_area::ScrollBarVisibility::AlwaysHidden);
        tabs.show(ui, |ui| {
            for tab in &state.tabs {
                document_tab(ui, tab, most_width, controls);
            }
        });
    });
}

fn document_tab(ui: &mut Ui, tab: &Tab, most_width: f32, controls: &mut Controls) {
    let (colors, name, is_active) =
        (Colors::of(ui), tab.name(), controls.state.active == Some(tab.id));
    let width = ui.painter().layout_no_wrap(name.clone(), BODY, colors.text).size().x + 38.0;
    let (rect, response) =
        ui.allocate_exact_size(vec2(width.min(most_width), 24.0), Sense::click());
    response.widget_info(|| WidgetInfo::selected(Role::Tab, true, is_active, &name));
    let close_rect =
        Rect::from_center_size(rect.right_center() - vec2(13.0, 0.0), vec2(18.0, 18.0));
    let close = ui.interact(close_rect, response.id.with("close"), Sense::click());
    close.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("Close {name}")));
    if is_active || response.contains_pointer() || response.has_focus() {
        ui.painter().rect_filled(rect, 5.0, if is_active { colors.hovered } else { colors.raised });
    }
    let color = match (tab.reload_error.is_some(), is_active) {
        (true, _) => colors.error,
        (_, true) => colors.text,
        _ => colors.weak,
    };
    paint_text(
        ui.painter(),
        rect.with_min_x(rect.left() + 10.0).with_max_x(close_rect.left()),
        &name,
        BODY,
        color,
    );
    paint_icon(
        ui.painter(),
        close_rect.center(),
        Icon::X,
        12.0,
        if close.hovered() { colors.text } else { colors.weak },
    );
    let shown = egui::Id::unique("tab last shown");
    if is_active && ui.data_mut(|data| data.get_temp(shown)) != Some(tab.id) {
        ui.data_mut(|data| data.insert_temp(shown, tab.id));
        response.scroll_to_me(None);
    }
    if close.clicked() || response.middle_clicked() {
        controls.commands.push(Command::CloseTab(Some(tab.id)));
    } else if response.on_hover_text(tab.document().main_location().to_string()).clicked() {
        controls.commands.push(Command::ShowTab(tab.id));
    }
}

pub(super) fn status(ui: &mut Ui, controls: &mut Controls) {
    let colors = Colors::of(ui);
    let small = |text: String| RichText::new(text).font(SMALL).color(colors.weak);
    ui.horizontal(|ui| {
        ui.spacing_mut().button_padding = vec2(4.0, 2.0);
        let flat = |text| egui::Button::new(text).frame_when_inactive(false).small();
        let Some(tab) = controls.state.active() else {
            ui.label(small(format!(
                "Bonescope {} · F1 lists every key",
                env!("CARGO_PKG_VERSION")
            )));
            return;
        };
        let document = tab.document();
        ui.label(small(format!(
            "{} · {} · {}",
            document.format(),
            counted(document.skeleton.len(), "bone"),
            counted(document.clips.len(), "clip")
        )));
        let groups = document.findings.groups();
        if let Some(gravest) = groups.first().map(|group| group[0].severity) {
            let (symbol, color) = colors.severity(gravest);
            ui.add_space(4.0);
            ui.label(icon(symbol, color).size(12.0));
            ui.add_space(-6.0);
            let text = small(counted(document.findings().count(), "finding"))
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
                ui.label(small(format!("grid {} ·", tab.stage.grid_step(&tab.camera))));
            }
        });
    });
}
