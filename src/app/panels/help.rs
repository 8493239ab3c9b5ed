//! The list of every action and key.

use eframe::egui::{self, Align2, Sense, Ui, vec2};
use lucide_icons::Icon;

use crate::app::menus::{MENUS, actions, shortcut_text};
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
                    *is_open &= !icon_button(ui, Icon::X, "Close", None).clicked()
                });
            });
            egui::ScrollArea::vertical().max_height(room.y).min_scrolled_height(room.y).show(
                ui,
                |ui| {
                    ui.spacing_mut().item_spacing = vec2(24.0, 0.0);
                    ui.columns_const(|[first, second, third]| {
                        let [file, view, bones, playback, help] = &*MENUS;
                        group(
                            first,
                            "Pointer",
                            POINTER.map(|(what, how)| (what.to_owned(), how.to_owned())),
                        );
                        for (column, menus) in [
                            (first, vec![file]),
                            (second, vec![playback, bones, help]),
                            (third, vec![view]),
                        ] {
                            for (name, entries) in menus {
                                let label = |menu: Option<&str>, label: &str| {
                                    menu.map_or(label.to_owned(), |menu| format!("{menu}: {label}"))
                                };
                                let rows: Vec<_> = actions(entries)
                                    .into_iter()
                                    .map(|(menu, action)| {
                                        (
                                            label(menu, action.label),
                                            shortcut_text(column.ctx(), action),
                                        )
                                    })
                                    .collect();
                                group(column, name, rows);
                            }
                        }
                    });
                },
            );
        });
    *is_open &= !modal.should_close();
}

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
