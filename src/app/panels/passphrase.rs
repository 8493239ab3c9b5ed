//! Asking for the passphrase of a locked archive.

use eframe::egui::{self, Key, RichText, Ui};

use crate::app::command::Command;
use crate::app::theme::Colors;
use crate::app::widgets::{Controls, primary_button};

pub(super) fn show(ui: &mut Ui, controls: &mut Controls) {
    let state = controls.state;
    ui.label("This archive does not use the usual one. Yours is kept only until Bonescope closes.");
    ui.add_space(4.0);

    // Each failure starts with an empty field that has the keys.
    let id = ui.scope_id().with(("passphrase", state.failure_revision));
    let typed_so_far: Option<String> = ui.data(|data| data.get_temp(id));
    let is_new = typed_so_far.is_none();
    let mut text = typed_so_far.unwrap_or_default();
    ui.horizontal(|ui| {
        let field = egui::TextEdit::singleline(&mut text)
            .password(true)
            .hint_text("Passphrase")
            .margin(egui::Margin::symmetric(8, 6))
            .desired_width(ui.available_width() - 120.0);
        let field = ui.add(field).accessible_name("Passphrase");
        let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        if is_new || is_entered {
            field.request_focus();
        }
        if (primary_button(ui, "Unlock").clicked() || is_entered) && !text.is_empty() {
            controls.commands.push(Command::GivePassphrase(std::mem::take(&mut text)));
        }
    });
    ui.data_mut(|data| data.insert_temp(id, text));

    if state.was_passphrase_wrong() {
        ui.label(RichText::new("That passphrase is wrong.").color(Colors::of(ui).error));
    }
}
