//! The tabs of documents and of files that failed, and the list of them all.

use eframe::egui::{self, Rect, RichText, Role, Sense, Ui, WidgetInfo, vec2};
use lucide_icons::Icon;

use crate::app::command::Command;
use crate::app::state::{State, TabId};
use crate::app::theme::{BODY, Colors};
use crate::app::widgets::{Controls, icon_button, paint_icon, paint_text};
use crate::rig::Code;
use crate::store::Location;

/// Tabs share the room, down to a width at which they scroll instead.
const LEAST_WIDTH: f32 = 96.0;
const MOST_WIDTH: f32 = 230.0;

pub(super) struct TabLabel<'a> {
    pub id: TabId,
    pub name: String,
    location: &'a Location,
    has_error: bool,
}

pub(super) fn tab_labels(state: &State) -> Vec<TabLabel<'_>> {
    let documents = state.tabs.iter().map(|tab| TabLabel {
        id: tab.id,
        name: tab.name(),
        location: tab.document().main_location(),
        has_error: tab.reload_error.is_some(),
    });
    let failures = state.failures.iter().map(|failed| TabLabel {
        id: failed.id,
        name: failed.name(),
        location: &failed.error.location,
        has_error: failed.error.finding.code != Code::NothingToShow,
    });
    documents.chain(failures).collect()
}

/// Fills what is left of a row that is laid out from the right.
pub(super) fn show(ui: &mut Ui, controls: &mut Controls) {
    let tabs = tab_labels(controls.state);
    if tabs.len() > 1 {
        let button = icon_button(ui, Icon::ChevronDown, "All tabs", None).on_hover_text("All tabs");
        egui::Popup::menu(&button).show(|ui| list(ui, &tabs, controls));
    }
    let share = ui.available_width() / tabs.len().max(1) as f32 - 2.0;
    ui.with_layout(egui::Layout::left_to_right(egui::Align::Center), |ui| {
        egui::ScrollArea::horizontal()
            .scroll_bar_visibility(egui::scroll_area::ScrollBarVisibility::AlwaysHidden)
            .show(ui, |ui| {
                for tab in &tabs {
                    tab_ui(ui, tab, share.clamp(LEAST_WIDTH, MOST_WIDTH), controls);
                }
            });
    });
}

fn list(ui: &mut Ui, tabs: &[TabLabel], controls: &mut Controls) {
    let colors = Colors::of(ui);
    ui.set_width(320.0);
    let most_height = ui.content_rect().height() - 120.0;
    egui::ScrollArea::vertical().max_height(most_height).show(ui, |ui| {
        for tab in tabs {
            let color = if tab.has_error { colors.error } else { colors.text };
            let button = egui::Button::new(RichText::new(&tab.name).color(color))
                .shortcut_text(tab.location.folder().name().into_owned())
                .selected(controls.state.front_tab() == Some(tab.id))
                .truncate();
            if ui.add(button).clicked() {
                controls.commands.push(Command::ShowTab(tab.id));
            }
        }
    });
    ui.separator();
    if ui.button("Close other tabs").clicked() {
        controls.commands.push(Command::CloseOtherTabs(None));
    }
}

fn tab_ui(ui: &mut Ui, tab: &TabLabel, most_width: f32, controls: &mut Controls) {
    let (colors, is_in_front) = (Colors::of(ui), controls.state.front_tab() == Some(tab.id));
    let width = ui.painter().layout_no_wrap(tab.name.clone(), BODY, colors.text).size().x + 38.0;
    let (rect, response) =
        ui.allocate_exact_size(vec2(width.min(most_width), 24.0), Sense::click());
    response.widget_info(|| WidgetInfo::selected(Role::Tab, true, is_in_front, &tab.name));
    let close_rect =
        Rect::from_center_size(rect.right_center() - vec2(13.0, 0.0), vec2(18.0, 18.0));
    let close = ui.interact(close_rect, response.id.with("close"), Sense::click());
    close.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("Close {}", tab.name)));

    if is_in_front || response.contains_pointer() {
        let fill = if is_in_front { colors.hovered } else { colors.raised };
        ui.painter().rect_filled(rect, 5.0, fill);
    }
    let color = match (tab.has_error, is_in_front) {
        (true, _) => colors.error,
        (_, true) => colors.text,
        _ => colors.weak,
    };
    let name_rect = rect.with_min_x(rect.left() + 10.0).with_max_x(close_rect.left());
    paint_text(ui.painter(), name_rect, &tab.name, BODY, color);
    let close_color = if close.hovered() { colors.text } else { colors.weak };
    paint_icon(ui.painter(), close_rect.center(), Icon::X, 12.0, close_color);

    let shown = egui::Id::unique("tab last shown");
    if is_in_front && ui.data_mut(|data| data.get_temp(shown)) != Some(tab.id) {
        ui.data_mut(|data| data.insert_temp(shown, tab.id));
        response.scroll_to_me(None);
    }
    if response.gained_focus() {
        response.scroll_to_me(None);
    }

    response.context_menu(|ui| {
        for (label, command) in [
            ("Close", Command::CloseTab(Some(tab.id))),
            ("Close others", Command::CloseOtherTabs(Some(tab.id))),
        ] {
            let is_enabled = controls.state.is_enabled(&command);
            if ui.add_enabled(is_enabled, egui::Button::new(label)).clicked() {
                controls.commands.push(command);
            }
        }
    });
    if close.clicked() || response.middle_clicked() {
        controls.commands.push(Command::CloseTab(Some(tab.id)));
    } else if response.on_hover_text(tab.location.to_string()).clicked() {
        controls.commands.push(Command::ShowTab(tab.id));
    }
}
