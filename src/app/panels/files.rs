//! The list of a folder's files.

use eframe::egui::{self, Ui};

use crate::app::command::Command;
use crate::app::state::Folder;
use crate::app::theme::{BODY, Colors, ROW_HEIGHT, SMALL};
use crate::app::widgets::{Rows, hint, paint_text, row, search_field};
use crate::rig::counted;

pub(super) fn show(
    ui: &mut Ui,
    folder: &mut Folder,
    rows: &mut Rows,
    wants_search: bool,
    commands: &mut Vec<Command>,
) {
    let colors = Colors::of(ui);
    let field = search_field(ui, &mut folder.search, "Search files", wants_search);
    if field.changed() {
        folder.refresh();
        rows.reveal(0);
    }
    if field.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter)) {
        commands.extend(folder.rows.first().map(|&entry| Command::ShowFile(entry)));
    }
    let matching = if folder.rows.len() < folder.entries.len() {
        format!("{} of ", folder.rows.len())
    } else {
        String::new()
    };
    let name = folder.root.name();
    let more = if folder.is_scanning() { " so far" } else { "" };
    let caption = format!("{matching}{}{more} in {name}", counted(folder.entries.len(), "file"));
    ui.add(
        egui::Label::new(egui::RichText::new(caption).font(SMALL).color(colors.weak)).truncate(),
    );

    let rect = ui.available_rect_before_wrap();
    if folder.rows.is_empty() && !folder.is_scanning() {
        hint(
            ui,
            rect,
            if folder.entries.is_empty() {
                "No file here can be opened"
            } else {
                "No file has that name"
            },
        );
    }
    rows.follow(folder.current, |current| folder.rows.binary_search(&current).ok());
    rows.show(ui, "files", rect, (folder.rows.len(), ROW_HEIGHT), |ui, index, rect| {
        let (entry, label) = (folder.rows[index], &folder.entries[folder.rows[index]].label);
        let (above, name) = label.rsplit_once(std::path::MAIN_SEPARATOR).unwrap_or(("", label));
        let response = row(ui, rect, entry, label, folder.current == Some(entry));
        let inside = rect.shrink2(egui::vec2(8.0, 0.0));
        let (width, _) = paint_text(ui.painter(), inside, name, BODY, colors.text);
        if inside.width() - width > 36.0 {
            paint_text(
                ui.painter(),
                inside.with_min_x(inside.left() + width + 8.0),
                above,
                SMALL,
                colors.weak,
            );
        }
        if response.double_clicked() {
            commands.push(Command::OpenAsOne(vec![folder.entries[entry].location.clone()]));
        } else if response
            .on_hover_text(format!("{label}\nDouble-click to keep it in a tab"))
            .clicked()
        {
            commands.push(Command::ShowFile(entry));
        }
    });
}
