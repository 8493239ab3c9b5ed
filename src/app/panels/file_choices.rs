//! The menus that sort and filter the list of files.

use eframe::egui::{self, Popup, PopupCloseBehavior, Ui};
use lucide_icons::Icon;

use crate::app::state::{FileFilter, FileOrder, FindingsFilter, Folder, Limits, SortKey};
use crate::app::theme::Colors;
use crate::app::widgets::{icon, section};

const SORT_KEYS: [(SortKey, &str); 5] = [
    (SortKey::Name, "Name"),
    (SortKey::Format, "Format"),
    (SortKey::Bones, "Bones"),
    (SortKey::Duration, "Duration"),
    (SortKey::Findings, "Findings"),
];

/// True if the order or the filter has changed.
pub(super) fn show(ui: &mut Ui, folder: &mut Folder) -> bool {
    let before = (folder.order.clone(), folder.filter.clone());
    ui.horizontal(|ui| {
        ui.spacing_mut().button_padding.x = 6.0;
        sort_button(ui, &mut folder.order);
        filter_button(ui, folder);
    });
    (&folder.order, &folder.filter) != (&before.0, &before.1)
}

fn sort_button(ui: &mut Ui, order: &mut FileOrder) {
    let arrow = if order.is_descending { Icon::ArrowDown } else { Icon::ArrowUp };
    let name = SORT_KEYS.iter().find(|(key, _)| *key == order.key).map_or("", |(_, name)| name);
    let button = ui.button((icon(arrow, Colors::of(ui).weak), name)).accessible_name("Sort files");
    Popup::menu(&button).show(|ui| {
        section(ui, "Sort by");
        for (key, name) in SORT_KEYS {
            if ui.radio(order.key == key, name).clicked() {
                // Whoever sorts by findings is looking for the worst.
                *order = FileOrder { key, is_descending: key == SortKey::Findings };
            }
        }
        ui.separator();
        ui.checkbox(&mut order.is_descending, "Greatest first");
    });
}

fn filter_button(ui: &mut Ui, folder: &mut Folder) {
    let (colors, is_set) = (Colors::of(ui), folder.filter.is_set());
    let symbol = icon(Icon::ListFilter, if is_set { colors.accent } else { colors.weak });
    let button = egui::Button::new((symbol, if is_set { "Filtered" } else { "Filter" }));
    let button = ui.add(button.selected(is_set)).accessible_name("Filter files");
    let menu = Popup::menu(&button).close_behavior(PopupCloseBehavior::CloseOnClickOutside);
    // Only the files themselves tell which formats there are to choose from.
    folder.wants_all_facts = menu.show(|ui| filter_menu(ui, folder)).is_some();
}

fn filter_menu(ui: &mut Ui, folder: &mut Folder) {
    let filter = &mut folder.filter;
    ui.set_width(220.0);
    ui.spacing_mut().item_spacing.y = 2.0;
    section(ui, "Findings");
    for (choice, label) in [
        (None, "Any findings"),
        (Some(FindingsFilter::Faulty), "Has warnings or is broken"),
        (Some(FindingsFilter::Broken), "Cannot be opened"),
        (Some(FindingsFilter::Sound), "No warnings"),
    ] {
        ui.radio_value(&mut filter.findings, choice, label);
    }
    ui.separator();
    limits_row(ui, "Bones", &mut filter.bones);
    limits_row(ui, "Seconds", &mut filter.duration_secs);
    ui.separator();
    if ui.add_enabled(filter.is_set(), egui::Button::new("Clear the filter")).clicked() {
        *filter = FileFilter::default();
        ui.close();
    }

    // The formats come last, since their list grows while the files are read.
    ui.separator();
    section(ui, "Format");
    egui::ScrollArea::vertical().max_height(200.0).min_scrolled_height(200.0).show(ui, |ui| {
        ui.radio_value(&mut filter.format_kind, None, "Any format");
        for &kind in &folder.format_kinds {
            ui.radio_value(&mut filter.format_kind, Some(kind), kind);
        }
    });
}

fn limits_row(ui: &mut Ui, label: &str, limits: &mut Limits) {
    ui.horizontal(|ui| {
        let left = ui.cursor().left();
        ui.weak(label);
        ui.add_space(left + 64.0 - ui.cursor().left());
        limit_field(ui, &format!("{label}, at least"), "from", &mut limits.least);
        limit_field(ui, &format!("{label}, at most"), "to", &mut limits.most);
    });
}

/// Text that is no number sets no limit, and is red.
fn limit_field(ui: &mut Ui, name: &str, hint: &str, limit: &mut Option<f32>) {
    let id = ui.scope_id().with(name);
    let parsed = |text: &str| text.trim().parse().ok().filter(|number: &f32| number.is_finite());
    // What is being typed is kept, so that `1.` does not turn into `1`.
    let typed = ui.data(|data| data.get_temp::<String>(id)).filter(|text| parsed(text) == *limit);
    let mut text = typed.or(limit.map(|number| number.to_string())).unwrap_or_default();

    let color = if limit.is_some() { Colors::of(ui).text } else { Colors::of(ui).error };
    let field = egui::TextEdit::singleline(&mut text).hint_text(hint).text_color(color);
    ui.add(field.desired_width(64.0).align(egui::Align2::LEFT_CENTER)).accessible_name(name);
    *limit = parsed(&text);
    ui.data_mut(|data| data.insert_temp(id, text));
}
