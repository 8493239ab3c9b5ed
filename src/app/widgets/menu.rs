//! The inside of a menu.

use eframe::egui::{self, Atom, Ui, vec2};
use lucide_icons::Icon;

use super::buttons::Controls;
use super::text::paint_icon;
use crate::app::command::Command;
use crate::app::menus::{Entry, shortcut_text};
use crate::app::theme::Colors;
use crate::store::Location;

/// Room for a tick, so that all labels line up.
fn gutter() -> Atom<'static> {
    Atom { size: Some(vec2(14.0, 14.0)), ..Atom::default() }
}

pub(in crate::app) fn entries_ui(ui: &mut Ui, entries: &[Entry], controls: &mut Controls) {
    ui.spacing_mut().item_spacing.y = 1.0;
    ui.spacing_mut().button_padding.x = 6.0;
    ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
    for entry in entries {
        match entry {
            Entry::Separator => _ = ui.separator(),
            Entry::Menu(name, inner) => {
                _ = ui.menu_button((gutter(), *name), |ui| entries_ui(ui, inner, controls))
            }
            Entry::RecentFiles => recent_files_ui(ui, controls),
            Entry::Action(action) => {
                let button = egui::Button::new((gutter(), action.label))
                    .shortcut_text(format!("   {}", shortcut_text(ui.ctx(), action)));
                let (is_enabled, is_on) = (
                    controls.state.is_enabled(&action.command),
                    controls.state.is_on(&action.command),
                );
                let response = ui.add_enabled(is_enabled, button);
                response.widget_info(|| egui::WidgetInfo {
                    selected: is_on,
                    ..egui::WidgetInfo::labeled(egui::Role::MenuItem, is_enabled, action.label)
                });
                if is_on == Some(true) {
                    paint_icon(
                        ui.painter(),
                        response.rect.left_center() + vec2(12.0, 0.0),
                        Icon::Check,
                        13.0,
                        Colors::of(ui).accent,
                    );
                }
                if response.clicked() {
                    controls.commands.push(action.command.clone());
                }
            }
        }
    }
}

fn recent_files_ui(ui: &mut Ui, controls: &mut Controls) {
    let recent = &controls.state.settings.recent;
    if recent.is_empty() {
        ui.weak("Nothing yet");
    }
    for files in recent {
        if ui.button(recent_label(files)).on_hover_text(files[0].to_string()).clicked() {
            controls.commands.push(Command::OpenAsOne(files.clone()));
        }
    }
}

/// `bandit.bsk + 2`.
pub(in crate::app) fn recent_label(files: &[Location]) -> String {
    let name = files[0].name();
    if files.len() > 1 { format!("{name} + {}", files.len() - 1) } else { name.into_owned() }
}
