//! The export dialog.

use eframe::egui::{self, ComboBox, DragValue, Key, RichText, Ui};
use lucide_icons::Icon;

use super::finding_titles::capitalised;
use crate::app::command::{Command, Question};
use crate::app::state::{ExportDialog, State};
use crate::app::theme::{Colors, SMALL};
use crate::app::widgets::{icon_button, outlined_checkbox, primary_button, section};
use crate::formats::export::{Capacity, Writer};
use crate::formats::registry;
use crate::rig::{Unit, UpAxis, printable};

const WIDTH: f32 = 470.0;
/// The list of changes keeps this height, so that the controls stay put while it changes.
const CHANGES_HEIGHT: f32 = 132.0;
/// A longer list would only be slow to lay out.
const MOST_CHANGES: usize = 100;

pub(super) fn show(ui: &Ui, state: &mut State, commands: &mut Vec<Command>) {
    let Some(dialog) = &mut state.export_dialog else { return };
    let plan_before = dialog.plan();
    // Enter belongs to a control that has the keys.
    let is_entered = ui.memory(|memory| memory.focused().is_none())
        && !egui::Popup::is_any_open(ui.ctx())
        && ui.input(|input| input.key_pressed(Key::Enter));

    let mut is_closed = false;
    let frame = egui::Frame::popup(ui.style()).inner_margin(16);
    let modal = egui::Modal::new(egui::Id::unique("export")).frame(frame).show(ui.ctx(), |ui| {
        ui.set_width(WIDTH);
        ui.horizontal(|ui| {
            ui.heading("Export");
            from_the_right(ui, |ui| is_closed |= icon_button(ui, Icon::X, "Close", None).clicked());
        });
        ui.add_space(6.0);
        form_ui(ui, dialog);
        ui.add_space(10.0);
        changes_ui(ui, dialog);
        ui.add_space(8.0);

        let is_refused = dialog.is_outcome_current() && matches!(dialog.outcome(), Some(Err(_)));
        ui.horizontal(|ui| {
            from_the_right(ui, |ui| {
                let export =
                    ui.add_enabled(!is_refused, |ui: &mut Ui| primary_button(ui, "Export…"));
                if export.clicked() || (is_entered && !is_refused) {
                    commands.push(Command::Ask(Question::Export(dialog.form.writer)));
                }
                is_closed |= ui.add_sized([80.0, 28.0], egui::Button::new("Cancel")).clicked();
                if let Some(Ok(trial)) = dialog.outcome().filter(|_| dialog.is_outcome_current()) {
                    ui.weak(size_text(trial.byte_count));
                }
            });
        });
    });

    // The next frame starts the trial of what has just been set.
    if dialog.plan() != plan_before {
        ui.request_repaint();
    }
    if is_closed || modal.should_close() {
        state.export_dialog = None;
        ui.request_repaint();
    }
}

fn from_the_right(ui: &mut Ui, add: impl FnOnce(&mut Ui)) {
    ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), add);
}

fn form_ui(ui: &mut Ui, dialog: &mut ExportDialog) {
    ui.spacing_mut().combo_height = 320.0;
    let has_clip = dialog.form.clip.is_some() && dialog.form.writer.capacity != Capacity::Skeleton;
    let has_one_clip = dialog.single_clip().is_some();
    let has_free_space = !dialog.rig.document.dictates_space_of(dialog.form.writer);
    let is_converted = has_free_space && !dialog.form.is_raw;

    form_row(ui, "Format", true, |ui| format_ui(ui, &mut dialog.form.writer));
    form_row(ui, "Clips", has_clip, |ui| clips_ui(ui, dialog));
    form_row(ui, "Range", has_one_clip, |ui| range_ui(ui, dialog));
    form_row(ui, "Source unit", is_converted, |ui| unit_ui(ui, dialog));
    form_row(ui, "Source up axis", is_converted, |ui| up_axis_ui(ui, dialog));
    form_row(ui, "", has_free_space, |ui| {
        outlined_checkbox(ui, &mut dialog.form.is_raw, "Keep the file's axes and unit");
    });
    form_row(ui, "Written as", true, |ui| {
        let space = dialog.form.writer.space().describe();
        ui.label(match (has_free_space, is_converted) {
            (false, _) => "The skeleton's own axes and unit",
            (true, false) => "The file's own axes and unit",
            (true, true) => &space,
        });
    });
}

fn form_row(ui: &mut Ui, label: &str, is_enabled: bool, add: impl FnOnce(&mut Ui)) {
    ui.horizontal(|ui| {
        let size = egui::vec2(100.0, 26.0);
        ui.allocate_ui_with_layout(size, egui::Layout::left_to_right(egui::Align::Center), |ui| {
            ui.set_min_size(size);
            if !label.is_empty() {
                ui.weak(label);
            }
        });
        ui.add_enabled_ui(is_enabled, add);
    });
}

fn format_ui(ui: &mut Ui, chosen: &mut Writer) {
    let label = |writer: Writer| format!("{} (.{})", writer.name, writer.extension);
    let combo = ComboBox::from_id_salt("format").width(260.0).selected_text(label(*chosen));
    let shown = combo.show_ui(ui, |ui| {
        for writer in registry::writers() {
            ui.selectable_value(chosen, writer, label(writer));
        }
    });
    shown.response.accessible_name("Format");
}

fn clips_ui(ui: &mut Ui, dialog: &mut ExportDialog) {
    let rig = dialog.rig.clone();
    let (clips, capacity) = (&rig.document.clips, dialog.form.writer.capacity);
    let name_of = |name: &str| printable(name).chars().take(36).collect::<String>();
    let all = format!("All {} clips", clips.len());
    let picked = dialog.form.clip.filter(|_| dialog.single_clip().is_some());
    let text = match picked {
        Some(clip) => name_of(&clips[clip].name),
        None if capacity == Capacity::Model && !clips.is_empty() => all.clone(),
        None => "None".to_owned(),
    };

    let combo = ComboBox::from_id_salt("clips").width(260.0).truncate().selected_text(text);
    let shown = combo.show_ui(ui, |ui| {
        let offers_all = capacity == Capacity::Model && clips.len() > 1;
        if offers_all && ui.selectable_label(picked.is_none(), &all).clicked() {
            dialog.form.wants_all_clips = true;
        }
        for (index, clip) in clips.iter().enumerate() {
            if ui.selectable_label(picked == Some(index), name_of(&clip.name)).clicked() {
                dialog.pick_clip(index);
            }
        }
    });
    shown.response.accessible_name("Clips");
}

fn range_ui(ui: &mut Ui, dialog: &mut ExportDialog) {
    let Some(clip) = dialog.single_clip() else {
        outlined_checkbox(ui, &mut false, "Trim to");
        return;
    };
    let (start_secs, end_secs) = (clip.start_secs, clip.end_secs);
    let form = &mut dialog.form;
    outlined_checkbox(ui, &mut form.is_trimmed, "Trim to");

    let seconds_ui = |ui: &mut Ui, name: &str, secs: &mut f32| {
        let field = DragValue::new(secs).range(start_secs..=end_secs).speed(0.01).suffix(" s");
        let field = field.fixed_decimals(3).clamp_existing_to_range(false);
        ui.add_sized([76.0, 22.0], field).accessible_name(name).changed()
    };
    form.is_trimmed |= seconds_ui(ui, "From", &mut form.range.from_secs);
    ui.weak("to");
    form.is_trimmed |= seconds_ui(ui, "To", &mut form.range.to_secs);
    let length_secs = if form.is_trimmed {
        form.range.to_secs - form.range.from_secs
    } else {
        end_secs - start_secs
    };
    ui.weak(format!("{:.2} s long", length_secs.max(0.0)));
}

fn unit_ui(ui: &mut Ui, dialog: &mut ExportDialog) {
    let metres = &mut dialog.form.metres_per_unit;
    let named = Unit::ALL.into_iter().find(|unit| unit.metres == *metres);
    let text = named.map_or("other", |unit| unit.name);
    let shown = ComboBox::from_id_salt("unit").width(110.0).selected_text(text).show_ui(ui, |ui| {
        for unit in Unit::ALL {
            ui.selectable_value(metres, unit.metres, unit.name);
        }
    });
    shown.response.accessible_name("Source unit");

    let speed = *metres * 0.01;
    let field = DragValue::new(metres).range(1e-9..=1e9).speed(speed).suffix(" m a unit");
    let field = field.custom_formatter(|metres, _| (metres as f32).to_string());
    ui.add_sized([142.0, 22.0], field).accessible_name("Metres a unit");
    guess_mark(ui, dialog.guessed_metres_per_unit == Some(*metres));
}

fn up_axis_ui(ui: &mut Ui, dialog: &mut ExportDialog) {
    let up = &mut dialog.form.up;
    let combo = ComboBox::from_id_salt("up").width(110.0).selected_text(up.letter());
    let shown = combo.show_ui(ui, |ui| {
        for axis in UpAxis::ALL {
            ui.selectable_value(up, axis, axis.letter());
        }
    });
    shown.response.accessible_name("Source up axis");
    guess_mark(ui, !dialog.space.up_is_known && dialog.space.up == *up);
}

fn guess_mark(ui: &mut Ui, is_guess: bool) {
    if is_guess {
        ui.label(RichText::new("a guess").color(Colors::of(ui).warning))
            .on_hover_text("The file does not say. This comes from the figure's size and stance.");
    }
}

fn changes_ui(ui: &mut Ui, dialog: &ExportDialog) {
    let colors = Colors::of(ui);
    section(ui, "What will be adapted");
    let frame = egui::Frame::NONE.fill(colors.sunken).corner_radius(5).inner_margin(8);
    frame.show(ui, |ui| {
        let scroll = egui::ScrollArea::vertical().auto_shrink(false);
        scroll.max_height(CHANGES_HEIGHT).min_scrolled_height(CHANGES_HEIGHT).show(ui, |ui| {
            if !dialog.is_outcome_current() {
                ui.multiply_opacity(0.5);
            }
            match dialog.outcome() {
                None => _ = ui.weak("Working it out…"),
                Some(Err(why)) => _ = ui.colored_label(colors.error, as_sentence(why)),
                Some(Ok(trial)) if trial.changes.is_empty() => _ = ui.label("Nothing."),
                Some(Ok(trial)) => {
                    for change in trial.changes.iter().take(MOST_CHANGES) {
                        ui.label(as_sentence(change));
                    }
                }
            }
        });
    });

    let mut note = "An export is the repaired file: it holds what Bonescope shows.".to_owned();
    if dialog.form.writer.keeps_unchanged_files() {
        note += " Only a file of this format that is left unchanged is written back byte for byte.";
    }
    // The room for its second line is kept too.
    ui.allocate_ui(egui::vec2(WIDTH, 30.0), |ui| {
        ui.set_min_height(30.0);
        ui.label(RichText::new(note).font(SMALL).color(colors.weak));
    });
}

fn as_sentence(text: &str) -> String {
    let text = printable(text);
    // A file's name keeps its letter case.
    if text.split(' ').next().is_some_and(|word| word.contains('.')) {
        return format!("{text}.");
    }
    capitalised(&text) + "."
}

fn size_text(byte_count: usize) -> String {
    match byte_count {
        0..1000 => format!("{byte_count} bytes"),
        1000..1_000_000 => format!("{:.0} kB", byte_count as f64 / 1e3),
        _ => format!("{:.1} MB", byte_count as f64 / 1e6),
    }
}
