//! The list of a folder's files.

use eframe::egui::{self, Align2, Rect, RichText, Ui, pos2, vec2};

use super::file_choices;
use super::findings::sentence;
use crate::app::command::Command;
use crate::app::keyboard::List;
use crate::app::state::{Entry, FileFacts, Folder, Health};
use crate::app::theme::{BODY, Colors, SMALL};
use crate::app::widgets::{
    Rows, count_of, grouped, hint, paint_icon, paint_name, paint_text, row, search_field,
};
use crate::rig::{Severity, printable};

/// A name, and under it the facts.
const ROW_HEIGHT: f32 = 38.0;

pub(super) fn show(
    ui: &mut Ui,
    folder: &mut Folder,
    rows: &mut Rows,
    wants_search: bool,
    commands: &mut Vec<Command>,
) {
    let field = search_field(ui, &mut folder.search, "Search files", wants_search);
    if file_choices::show(ui, folder) || field.changed() {
        folder.refresh();
        rows.reveal(0);
    }
    let is_pressed = |key| ui.input(|input| input.key_pressed(key));
    let is_accepted = is_pressed(egui::Key::Enter) || is_pressed(egui::Key::ArrowDown);
    if is_accepted && (field.has_focus() || field.lost_focus()) {
        commands.extend(folder.rows.first().map(|&entry| Command::ShowFile(entry)));
        List::Files.take_focus(ui);
    }
    ui.add(egui::Label::new(RichText::new(caption(folder)).small().weak()).truncate());

    let rect = ui.available_rect_before_wrap();
    List::Files.offer_focus(ui, rect);
    if folder.rows.is_empty() && !folder.is_scanning() && folder.unread_count == 0 {
        let why = match (folder.entries.is_empty(), folder.filter.is_set()) {
            (true, _) => "No file here can be opened",
            (_, true) => "No file passes the filter",
            _ => "No file has that name",
        };
        hint(ui, rect, why);
    }

    rows.follow(folder.current, |current| folder.row_of(current));
    let mut visible = Vec::new();
    rows.show(ui, "files", rect, (folder.rows.len(), ROW_HEIGHT), |ui, index, rect| {
        visible.push(index);
        let entry = folder.rows[index];
        let file = &folder.entries[entry];
        let response = row(ui, rect, entry, &file.label, folder.current == Some(entry));
        paint_row(ui, rect, file);
        if response.double_clicked() {
            commands.push(Command::OpenAsOne(vec![file.location.clone()]));
        } else if response.on_hover_ui(|ui| tooltip(ui, file)).clicked() {
            commands.push(Command::ShowFile(entry));
        }
    });
    folder.visible_rows = visible.first().map_or(0..0, |&first| first..first + visible.len());
}

/// `3 of 1,200 files in takes`.
fn caption(folder: &Folder) -> String {
    let mut count = count_of(folder.entries.len(), "file");
    if folder.rows.len() < folder.entries.len() {
        count = format!("{} of {count}", grouped(folder.rows.len()));
    }
    if folder.goes_by_facts() && folder.unread_count > 0 {
        return format!("{count}, {} to read", grouped(folder.unread_count));
    }
    let more = if folder.is_scanning() { " so far" } else { "" };
    format!("{count}{more} in {}", folder.root.name())
}

fn paint_row(ui: &Ui, rect: Rect, file: &Entry) {
    let (colors, painter) = (Colors::of(ui), ui.painter());
    let inside = rect.shrink2(vec2(8.0, 4.0)).with_max_x(rect.right() - 11.0);
    let (mut upper, lower) = inside.split_top_bottom_at_y(inside.top() + 16.0);
    if let Some(facts) = &file.facts {
        upper.max.x = paint_badge(ui, upper, facts.health);
        // The numbers keep their room, and a long name of a format gives way.
        let (right, numbers) = (lower.right_center(), numbers(facts));
        let numbers = painter.text(right, Align2::RIGHT_CENTER, numbers, SMALL, colors.weak);
        let format = facts.outline.format_kind.unwrap_or("Unknown format");
        paint_text(painter, lower.with_max_x(numbers.left() - 6.0), format, SMALL, colors.weak);
    } else {
        paint_text(painter, lower, "…", SMALL, colors.weak);
    }

    let (above, name) =
        file.label.rsplit_once(std::path::MAIN_SEPARATOR).unwrap_or(("", &file.label));
    let (width, _) = paint_name(painter, upper, name, BODY, colors.text);
    if upper.width() - width > 36.0 {
        paint_text(
            painter,
            upper.with_min_x(upper.left() + width + 8.0),
            above,
            SMALL,
            colors.weak,
        );
    }
}

/// At the right of `line`. Gives where the room that it leaves ends.
fn paint_badge(ui: &Ui, line: Rect, health: Health) -> f32 {
    let (severity, count) = match health {
        Health::Sound => return line.right(),
        Health::Warnings(count) => (Severity::Warning, grouped(count)),
        Health::Broken => (Severity::Error, String::new()),
    };
    let (symbol, color) = Colors::of(ui).severity(severity);
    let count = ui.painter().text(line.right_center(), Align2::RIGHT_CENTER, count, SMALL, color);
    paint_icon(ui.painter(), pos2(count.left() - 8.0, line.center().y), symbol, 12.0, color);
    count.left() - 18.0
}

/// `31 bones · 4.2 s`.
fn numbers(facts: &FileFacts) -> String {
    let bones = facts.outline.bone_count.map(|count| count_of(count, "bone"));
    let duration = facts.outline.longest_clip_secs.map(|secs| format!("{secs:.1} s"));
    Vec::from_iter(bones.into_iter().chain(duration)).join(" · ")
}

fn tooltip(ui: &mut Ui, file: &Entry) {
    ui.label(printable(&file.label));
    if let Some(facts) = &file.facts {
        let clips = facts.outline.clip_count.map(|count| count_of(count, "clip"));
        let parts: Vec<String> = facts.outline.format.clone().into_iter().chain(clips).collect();
        ui.weak(parts.join(" · "));
        if let Some(finding) = &facts.gravest {
            let (_, color) = Colors::of(ui).severity(finding.severity);
            ui.colored_label(color, sentence(finding));
        }
    }
    ui.weak("Double-click to keep it in a tab");
}
