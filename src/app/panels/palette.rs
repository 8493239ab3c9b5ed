//! The searchable list of every command, key and gesture.

use eframe::egui::{self, Align2, Key, Modifiers, Rect, Sense, Ui, vec2};
use lucide_icons::Icon;

use super::tabs::tab_labels;
use crate::app::command::Command;
use crate::app::menus::{MENUS, actions, shortcut_text};
use crate::app::state::{State, matches_search};
use crate::app::theme::{BODY, Colors, MONO, SMALL};
use crate::app::widgets::{
    Controls, Rows, hint, paint_icon, paint_text, recent_label, row, search_field,
};

const WIDTH: f32 = 560.0;
const ROW_HEIGHT: f32 = 26.0;
const MOST_ROWS: f32 = 13.0;

/// These have no command, and are listed to be read.
const GESTURES: [(&str, &str); 13] = [
    ("Orbit", "Left drag"),
    ("Pan", "Right or middle drag"),
    ("Zoom", "Wheel or pinch"),
    ("Pick a bone", "Click"),
    ("Measure to a second bone", "Shift+click"),
    ("Look along an axis", "Click the gizmo"),
    ("Move in a list", "Click it, then arrows"),
    ("Scrub", "Drag the ruler"),
    ("Set a loop range", "Shift+drag the ruler"),
    ("Zoom the timeline", "Wheel"),
    ("Pan the timeline", "Right or middle drag"),
    ("Go to a key or a byte's bone", "Click it"),
    ("Copy a value", "Click it"),
];

#[derive(Default)]
pub(super) struct CommandPalette {
    search: String,
    /// The row that Enter runs.
    chosen: usize,
    rows: Rows,
}

struct Item {
    label: String,
    /// Its menu, or what kind of thing it is.
    group: String,
    keys: String,
    /// `None` for a gesture, and for what cannot be done now.
    command: Option<Command>,
    is_on: bool,
}

impl CommandPalette {
    /// False once it is to close.
    pub fn show(&mut self, ui: &Ui, controls: &mut Controls) -> bool {
        let id = egui::Id::unique("palette");
        let area = egui::Modal::default_area(id).anchor(Align2::CENTER_TOP, vec2(0.0, 56.0));
        let modal = egui::Modal::new(id)
            .area(area)
            .backdrop_color(egui::Color32::from_black_alpha(60))
            .frame(egui::Frame::popup(ui.style()).inner_margin(10))
            .show(ui.ctx(), |ui| self.contents(ui, controls.state));
        let stays_open = modal.inner.is_none() && !modal.should_close();
        controls.commands.extend(modal.inner);
        stays_open
    }

    /// Gives the command that was picked.
    fn contents(&mut self, ui: &mut Ui, state: &State) -> Option<Command> {
        let room = ui.content_rect().size() - vec2(48.0, 140.0);
        ui.set_width(room.x.min(WIDTH));
        // These keys are taken before the field sees them, so that it keeps the focus.
        let take = |key| ui.input_mut(|input| input.count_and_consume_key(Modifiers::NONE, key));
        let (downs, ups, enters) = (take(Key::ArrowDown), take(Key::ArrowUp), take(Key::Enter));

        let has_focus = ui.text_edit_focused();
        let field = search_field(ui, &mut self.search, "Search commands and keys", !has_focus);
        let items = matching_items(ui, state, &self.search);
        if field.changed() {
            self.chosen = 0;
        }
        self.chosen = (self.chosen + downs).saturating_sub(ups).min(items.len().saturating_sub(1));
        if field.changed() || downs + ups > 0 {
            self.rows.reveal(self.chosen);
        }

        let row_count = (items.len() as f32).clamp(1.0, MOST_ROWS);
        let size = vec2(ui.available_width(), room.y.min(row_count * ROW_HEIGHT));
        let (rect, _) = ui.allocate_exact_size(size, Sense::hover());
        if items.is_empty() {
            hint(ui, rect, "No command has that name or key");
        }
        let mut picked = (enters > 0).then_some(self.chosen);
        self.rows.show(ui, "commands", rect, (items.len(), ROW_HEIGHT), |ui, index, rect| {
            if row(ui, rect, index, &items[index].label, index == self.chosen).clicked() {
                picked = Some(index);
            }
            paint_item(ui, rect, &items[index]);
        });
        items.get(picked?)?.command.clone()
    }
}

/// Those that can be run come first, and among them those whose own label fits best.
fn matching_items(ui: &Ui, state: &State, search: &str) -> Vec<Item> {
    let search = search.trim().to_lowercase();
    let mut items = all_items(ui, state);
    items.retain(|Item { label, group, keys, .. }| {
        matches_search(&format!("{label} {group} {keys}").to_lowercase(), &search)
    });
    items.sort_by_cached_key(|item| {
        let label = item.label.to_lowercase();
        (item.command.is_none(), !label.starts_with(&search), !matches_search(&label, &search))
    });
    items
}

fn all_items(ui: &Ui, state: &State) -> Vec<Item> {
    let mut items = Vec::new();
    let mut add = |label: &str, group: &str, keys: &str, command: Option<Command>| {
        items.push(Item {
            label: label.to_owned(),
            group: group.to_owned(),
            keys: keys.to_owned(),
            is_on: command.as_ref().and_then(|command| state.is_on(command)) == Some(true),
            command: command.filter(|command| state.is_enabled(command)),
        });
    };
    for (menu, entries) in MENUS.iter() {
        for (submenu, action) in actions(entries) {
            let group = submenu.map_or((*menu).to_owned(), |submenu| format!("{menu} › {submenu}"));
            let keys = shortcut_text(ui.ctx(), action);
            if action.command != Command::Palette {
                add(action.label, &group, &keys, Some(action.command.clone()));
            }
        }
    }
    for tab in tab_labels(state) {
        add(&tab.name, "Go to tab", "", Some(Command::ShowTab(tab.id)));
    }
    for files in &state.settings.recent {
        add(&recent_label(files), "Open recent", "", Some(Command::OpenAsOne(files.clone())));
    }
    for (what, how) in GESTURES {
        add(what, "Mouse", how, None);
    }
    items
}

fn paint_item(ui: &Ui, rect: Rect, item: &Item) {
    let (colors, painter) = (Colors::of(ui), ui.painter());
    if item.is_on {
        paint_icon(painter, rect.left_center() + vec2(12.0, 0.0), Icon::Check, 13.0, colors.accent);
    }
    let right = rect.right_center() - vec2(14.0, 0.0);
    let keys = painter.text(right, Align2::RIGHT_CENTER, &item.keys, MONO, colors.accent);
    let room = rect.with_min_x(rect.left() + 26.0).with_max_x(keys.left() - 8.0);
    let color = if item.command.is_some() { colors.text } else { colors.weak };
    let (width, _) = paint_text(painter, room, &item.label, BODY, color);
    if room.width() - width > 40.0 {
        let rest = room.with_min_x(room.left() + width + 10.0);
        paint_text(painter, rest, &item.group, SMALL, colors.weak);
    }
}
