//! The list of every action and key.

use eframe::egui::{self, Align2, Sense, Ui, vec2};
use lucide_icons::Icon;

use crate::app::menus::{Entry, MENUS, actions, shortcut_text};
use crate::app::theme::{BODY, Colors, MONO};
use crate::app::widgets::{icon_button, paint_text, section};

const POINTER: [(&str, &str); 13] = [
    ("Orbit", "Left drag"),
    ("Pan", "Right or middle drag"),
    ("Zoom", "Wheel or pinch"),
    ("Pick a bone", "Click"),
    ("Measure to a second", "Shift+click"),
    ("Look along an axis", "Click the gizmo"),
    ("Move in the tree", "Arrows, over it"),
    ("Scrub", "Drag the ruler"),
    ("Set a loop range", "Shift+drag the ruler"),
    ("Zoom the timeline", "Wheel"),
    ("Pan the timeline", "Right or middle drag"),
    ("Go to a key or a byte's bone", "Click it"),
    ("Copy a value", "Click it"),
];

pub(super) fn show(ui: &Ui, is_open: &mut bool) {
    if !*is_open {
        return;
    }
    let room = ui.content_rect().size() - vec2(64.0, 120.0);
    let modal = egui::Modal::new(egui::Id::unique("help"))
        .frame(egui::Frame::popup(ui.style()).inner_margin(16))
        .show(ui.ctx(), |ui| {
            ui.set_width(room.x.min(1000.0));
            ui.horizontal(|ui| {
                ui.heading("Keys and actions");
                ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                    if icon_button(ui, Icon::X, "Close", None).clicked() {
                        *is_open = false;
                    }
                });
            });
            egui::ScrollArea::vertical().max_height(room.y).min_scrolled_height(room.y).show(
                ui,
                |ui| {
                    ui.spacing_mut().item_spacing = vec2(24.0, 0.0);
                    ui.columns_const(columns);
                },
            );
        });
    if modal.should_close() {
        *is_open = false;
    }
}

fn columns([first, second, third]: &mut [Ui; 3]) {
    let [file, view, bones, playback, help] = &*MENUS;
    group(first, "Pointer", POINTER.map(|(what, how)| (what.to_owned(), how.to_owned())));
    menu_group(first, file);
    for menu in [playback, bones, help] {
        menu_group(second, menu);
    }
    menu_group(third, view);
}

fn menu_group(ui: &mut Ui, (name, entries): &(&str, Vec<Entry>)) {
    let mut rows = Vec::new();
    for (submenu, action) in actions(entries) {
        let label = match submenu {
            Some(submenu) => format!("{submenu}: {}", action.label),
            None => action.label.to_owned(),
        };
        rows.push((label, shortcut_text(ui.ctx(), action)));
    }
    group(ui, name, rows);
}

/// A heading, and rows that each have a label and its keys.
fn group(ui: &mut Ui, name: &str, rows: impl IntoIterator<Item = (String, String)>) {
    let colors = Colors::of(ui);
    ui.add_space(10.0);
    section(ui, name);
    ui.add_space(3.0);
    for (label, keys) in rows {
        let (rect, response) =
            ui.allocate_exact_size(vec2(ui.available_width() - 8.0, 17.0), Sense::hover());
        response.widget_info(|| {
            egui::WidgetInfo::labeled(egui::Role::ListItem, true, format!("{label} {keys}"))
        });
        let keys =
            ui.painter().text(rect.right_center(), Align2::RIGHT_CENTER, keys, MONO, colors.accent);
        paint_text(ui.painter(), rect.with_max_x(keys.left() - 4.0), &label, BODY, colors.text);
    }
}
