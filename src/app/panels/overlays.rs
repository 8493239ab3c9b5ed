//! What floats over the whole window: the drop target, progress, and passing messages.

use std::time::{Duration, Instant};

use eframe::egui::{self, Align2, Id, Order, Stroke, Ui, vec2};
use lucide_icons::Icon;

use crate::app::command::Command;
use crate::app::pictures::Filming;
use crate::app::state::State;
use crate::app::theme::Colors;
use crate::app::widgets::{icon, icon_button, paint_icon};
use crate::rig::{counted, printable};

/// Quicker work needs no progress bar.
const PATIENCE: Duration = Duration::from_millis(300);

pub(super) fn show(
    ui: &Ui,
    state: &mut State,
    filming: &mut Option<Filming>,
    commands: &mut Vec<Command>,
) {
    drop_target(ui);
    let status = state.loader.status();
    if status.is_some() || !state.writes.is_empty() {
        ui.request_repaint_after(Duration::from_millis(100));
    }
    let is_writing = state.writes.iter().flatten().any(|task| task.started.elapsed() > PATIENCE);
    if let Some(share) = filming.as_ref().map(Filming::share) {
        if progress(ui, "Drawing the GIF", Some(share), true) {
            *filming = None;
        }
    } else if let Some(status) = status.filter(|status| status.elapsed > PATIENCE) {
        let verb = if status.share_read.is_some() { "Reading" } else { "Decoding" };
        let text = format!("{verb} {}", printable(status.file_name));
        if progress(ui, &text, status.share_read, true) {
            commands.push(Command::CancelWork);
        }
    } else if is_writing {
        progress(ui, "Writing", None, false);
    } else {
        notice(ui, state);
    }
}

fn card<R>(ui: &Ui, name: &str, add: impl FnOnce(&mut Ui) -> R) -> R {
    let area = egui::Area::new(Id::unique(name))
        .order(Order::Foreground)
        .anchor(Align2::CENTER_BOTTOM, vec2(0.0, -40.0));
    area.show(ui.ctx(), |ui| {
        egui::Frame::popup(ui.style())
            .inner_margin(10)
            .show(ui, |ui| ui.horizontal(add).inner)
            .inner
    })
    .inner
}

/// True if it was cancelled.
fn progress(ui: &Ui, text: &str, share: Option<f32>, can_cancel: bool) -> bool {
    card(ui, "progress", |ui| {
        ui.add(egui::Label::new(text).extend());
        match share {
            Some(share) => ui.add(
                egui::ProgressBar::new(share)
                    .desired_width(160.0)
                    .desired_height(8.0)
                    .fill(Colors::of(ui).accent),
            ),
            None => ui.spinner(),
        };
        can_cancel && ui.button("Cancel").clicked()
    })
}

/// It goes by itself, once there has been time to read it. Bad news waits while the user is in
/// another window, and any message waits under the pointer.
fn notice(ui: &Ui, state: &mut State) {
    let (colors, Some(notice)) = (Colors::of(ui), &mut state.notice) else { return };
    let shown_for = notice.since.get_or_insert_with(Instant::now).elapsed();
    let left = reading_time(&notice.text).saturating_sub(shown_for);
    if left.is_zero() {
        return state.notice = None;
    }
    let is_dismissed = card(ui, "notice", |ui| {
        let (Ok(text) | Err(text)) = &notice.text;
        ui.label(if notice.text.is_ok() {
            icon(Icon::CircleCheck, colors.accent)
        } else {
            icon(Icon::CircleX, colors.error)
        });
        ui.label(ui.painter().layout(text.clone(), crate::app::theme::BODY, colors.text, 560.0));
        icon_button(ui, Icon::X, "Dismiss message", None).clicked()
    });
    if is_dismissed {
        return state.notice = None;
    }

    let layer_under_pointer = ui.pointer_hover_pos().and_then(|pointer| ui.layer_id_at(pointer));
    let is_pointed_at = layer_under_pointer.is_some_and(|layer| layer.id == Id::unique("notice"));
    if is_pointed_at || (notice.text.is_err() && !ui.input(|input| input.focused)) {
        notice.since = None;
    } else {
        ui.request_repaint_after(left);
    }
}

fn reading_time(text: &Result<String, String>) -> Duration {
    let (least_secs, text) = match text {
        Ok(text) => (4, text),
        Err(text) => (10, text),
    };
    Duration::from_secs(least_secs.max(text.split_whitespace().count() as u64 / 2))
}

fn drop_target(ui: &Ui) {
    let count @ 1.. = ui.input(|input| input.raw.hovered_files.len()) else { return };
    let (colors, rect) = (Colors::of(ui), ui.content_rect());
    let painter = ui.layer_painter(egui::LayerId::new(Order::Tooltip, Id::unique("drop")));
    painter.rect_filled(rect, 0.0, colors.bar.gamma_multiply(0.88));
    painter.rect_stroke(
        rect.shrink(14.0),
        12.0,
        Stroke::new(2.0, colors.accent),
        egui::StrokeKind::Inside,
    );
    paint_icon(&painter, rect.center() - vec2(0.0, 34.0), Icon::Import, 40.0, colors.accent);
    painter.text(
        rect.center() + vec2(0.0, 14.0),
        Align2::CENTER_CENTER,
        format!("Drop to open {}", counted(count, "item")),
        egui::FontId::proportional(20.0),
        colors.text,
    );
}
