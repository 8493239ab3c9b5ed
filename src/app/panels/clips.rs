//! The list of clips: the rest pose, the document's clips, and clip files nearby.

use eframe::egui::{Align2, Ui, vec2};
use lucide_icons::Icon;

use crate::app::command::{Command, TabCommand};
use crate::app::keyboard::List;
use crate::app::state::{ClipRow, Tab};
use crate::app::theme::{BODY, Colors, MONO, ROW_HEIGHT, SMALL};
use crate::app::widgets::{Rows, paint_icon, paint_name, row, section};

/// What it needs to show every row.
pub(super) fn height(tab: &Tab) -> f32 {
    30.0 + ROW_HEIGHT * tab.clip_rows.len() as f32
}

pub(super) fn show(ui: &mut Ui, tab: &Tab, rows: &mut Rows, commands: &mut Vec<Command>) {
    let (colors, clips) = (Colors::of(ui), &tab.document().clips);
    ui.add_space(6.0);
    section(ui, "Clips");
    let shown_row = tab.shown_clip_row();
    rows.follow(Some(shown_row), Some);
    let rect = ui.available_rect_before_wrap();
    List::Clips.offer_focus(ui, rect);
    rows.show(ui, "clips", rect, (tab.clip_rows.len(), ROW_HEIGHT), |ui, index, rect| {
        let mut nearby = None;
        let (symbol, name, note, command) = match tab.clip_rows[index] {
            ClipRow::Nearby(nth) => {
                let file = *nearby.insert(&tab.nearby_clips[nth]);
                (Icon::Plus, file.stem(), "nearby".to_owned(), Command::AddClip(file.clone()))
            }
            ClipRow::Clip(clip) => (
                Icon::Film,
                clips[clip].name.as_str().into(),
                format!("{:.2} s", clips[clip].length_secs()),
                TabCommand::ShowClip(Some(clip)).into(),
            ),
            ClipRow::RestPose => (
                Icon::PersonStanding,
                "Rest pose".into(),
                String::new(),
                TabCommand::ShowClip(None).into(),
            ),
        };
        let response = row(ui, rect, index, &name, index == shown_row);
        paint_icon(
            ui.painter(),
            rect.left_center() + vec2(12.0, 0.0),
            symbol,
            13.0,
            if index == shown_row { colors.accent } else { colors.weak },
        );
        let note = ui.painter().text(
            rect.right_center() - vec2(10.0, 0.0),
            Align2::RIGHT_CENTER,
            note,
            if nearby.is_some() { SMALL } else { MONO },
            colors.weak,
        );
        let text_rect = rect.with_min_x(rect.left() + 26.0).with_max_x(note.left() - 6.0);
        let (_, is_cut) = paint_name(
            ui.painter(),
            text_rect,
            &name,
            BODY,
            if nearby.is_some() { colors.weak } else { colors.text },
        );
        if response.clicked() {
            commands.push(command);
        }
        if is_cut || nearby.is_some() {
            response.on_hover_ui(|ui| {
                _ = ui.label(nearby.map_or(name.to_string(), ToString::to_string))
            });
        }
    });
    ui.take_available_space();
}
