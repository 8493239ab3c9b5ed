//! The ruler in seconds and frames, with the keys, the loop range and the playhead.

use eframe::egui::{self, Align2, PointerButton, Rect, Response, Stroke, Ui, pos2, vec2};

use super::Areas;
use crate::app::command::{Command, PlayCommand};
use crate::app::state::{Tab, TimeAxis};
use crate::app::theme::{Colors, MONO, SMALL};

pub(super) const HEIGHT: f32 = 36.0;
/// Without a selection, the keys of this many different time lists are marked.
const MOST_TIMELINES: usize = 8;

#[derive(Default)]
pub(super) struct Ruler {
    /// While a range is dragged, its other end.
    anchor_secs: Option<f64>,
}

impl Ruler {
    pub fn show(
        &mut self,
        ui: &Ui,
        response: &Response,
        areas: Areas,
        tab: &Tab,
        commands: &mut Vec<Command>,
    ) {
        self.interact(ui, response, areas.axis, tab, commands);
        let (colors, rect, axis) = (Colors::of(ui), response.rect, areas.axis);
        let (painter, extent) = (ui.painter_at(rect.union(areas.plot)), tab.playback.extent());
        let (seconds_y, frames_y) = (rect.top() + 7.0, rect.top() + 21.0);
        let labels = ui.painter_at(rect.with_min_x(areas.gutter.left()));
        labels.text(
            pos2(rect.left() - 8.0, seconds_y),
            Align2::RIGHT_CENTER,
            "seconds",
            SMALL,
            colors.weak,
        );
        labels.text(
            pos2(rect.left() - 8.0, frames_y),
            Align2::RIGHT_CENTER,
            "frames",
            SMALL,
            colors.weak,
        );
        let range_note =
            tab.playback.range_secs().map_or("Shift+drag: loop range".to_owned(), |range| {
                let [from, to] = range.map(|secs| extent.frame_at(secs));
                format!("Range {from} to {to}")
            });
        labels.text(
            pos2(areas.gutter.left() + 12.0, frames_y),
            Align2::LEFT_CENTER,
            range_note,
            SMALL,
            if tab.playback.range_secs().is_some() {
                colors.accent
            } else {
                colors.weak.gamma_multiply(0.7)
            },
        );

        // What playback leaves out is veiled.
        let [from_x, to_x] = tab.playback.bounds_secs().map(|secs| axis.x_from_time(secs));
        for outside in [areas.plot.with_max_x(from_x), areas.plot.with_min_x(to_x)]
            .into_iter()
            .filter(Rect::is_positive)
        {
            painter.rect_filled(outside, 0.0, colors.bar.lerp_to_gamma(colors.raised, 0.45));
        }
        if tab.playback.range_secs().is_some() {
            painter.rect_filled(rect.with_min_x(from_x).with_max_x(to_x), 3.0, colors.accent_wash);
            [from_x, to_x].into_iter().for_each(|x| {
                _ = painter.vline(x, rect.y_range(), Stroke::new(2.0, colors.accent))
            });
        }
        let (step, seconds) = axis.ticks(1.0, 80.0, 1e-4);
        for (secs, x) in seconds {
            painter.vline(x, seconds_y - 4.0..=seconds_y + 4.0, Stroke::new(1.0, colors.line));
            painter.text(
                pos2(x + 4.0, seconds_y),
                Align2::LEFT_CENTER,
                format!("{secs:.*}", (-step.log10()).ceil().max(0.0) as usize),
                SMALL,
                colors.weak,
            );
        }
        let playhead_x = axis.x_from_time(tab.playback.shown_secs());
        for (frame, x) in axis.ticks(extent.frames_per_sec, 48.0, 1.0).1 {
            painter.vline(
                x,
                rect.bottom() - 7.0..=areas.plot.bottom(),
                Stroke::new(1.0, colors.line.gamma_multiply(0.6)),
            );
            // A number fades as the playhead's own comes to cover it.
            let width = 7.0 * frame.to_string().len() as f32;
            let strength = ((x - playhead_x).abs() - width - 2.0) / 10.0;
            painter.text(
                pos2(x, frames_y),
                Align2::CENTER_CENTER,
                frame,
                MONO,
                colors.text.gamma_multiply(strength.clamp(0.0, 1.0)),
            );
        }
        let color = if tab.active_bone().is_some() { colors.accent } else { colors.weak };
        for times in tab.key_times().into_iter().take(MOST_TIMELINES) {
            for run in axis.runs(times, 4.0) {
                let [first, last] =
                    [run.start, run.end - 1].map(|key| axis.x_from_time(times[key].into()));
                painter.rect_filled(
                    Rect::from_x_y_ranges(
                        first - 1.0..=last + 1.0,
                        rect.bottom() - 5.0..=rect.bottom() - 1.0,
                    ),
                    0.0,
                    color,
                );
            }
        }
    }

    fn interact(
        &mut self,
        ui: &Ui,
        response: &Response,
        axis: TimeAxis,
        tab: &Tab,
        commands: &mut Vec<Command>,
    ) {
        // Near an end of the range, that end is what is grabbed, and the other one stays.
        let end_opposite = |x: f32| {
            tab.playback
                .range_secs()
                .and_then(|[from, to]| {
                    [(from, to), (to, from)]
                        .into_iter()
                        .find(|&(end, _)| (axis.x_from_time(end) - x).abs() < 5.0)
                })
                .map(|(_, other)| other)
        };
        if response.hover_pos().is_some_and(|pointer| end_opposite(pointer.x).is_some()) {
            ui.set_cursor_icon(egui::CursorIcon::ResizeHorizontal);
        }
        let is_held = ui.input(|input| input.pointer.primary_down())
            || response.clicked()
            || response.drag_stopped_by(PointerButton::Primary);
        let Some(pointer) = response.interact_pointer_pos().filter(|_| is_held) else {
            return self.anchor_secs = None;
        };
        let (is_pressed, origin, has_shift) = ui.input(|input| {
            (
                input.pointer.primary_pressed(),
                input.pointer.press_origin().unwrap_or(pointer),
                input.modifiers.shift,
            )
        });
        if is_pressed {
            self.anchor_secs =
                if has_shift { Some(axis.time_from_x(origin.x)) } else { end_opposite(origin.x) };
        }
        let time_secs =
            axis.time_from_x(pointer.x.clamp(response.rect.left(), axis.left + axis.width));
        commands.push(
            self.anchor_secs
                .map_or(PlayCommand::Seek(tab.playback.snapped(time_secs)), |anchor_secs| {
                    PlayCommand::SetRange(Some([anchor_secs, time_secs]))
                })
                .into(),
        );
    }
}

/// `rect` is the ruler and the plot together.
pub(super) fn paint_playhead(ui: &Ui, rect: Rect, axis: TimeAxis, tab: &Tab) {
    let (colors, painter, time_secs) =
        (Colors::of(ui), ui.painter_at(rect), tab.playback.shown_secs());
    let head = pos2(axis.x_from_time(time_secs), rect.top() + 21.0);
    painter.vline(head.x, head.y..=rect.bottom(), Stroke::new(1.5, colors.accent));
    let galley = painter.layout_no_wrap(
        tab.playback.extent().frame_at(time_secs).to_string(),
        MONO,
        colors.on_accent,
    );
    painter.rect_filled(
        Rect::from_center_size(head, vec2(galley.size().x + 10.0, 16.0)),
        4.0,
        colors.accent,
    );
    painter.galley((head - galley.size() / 2.0).round(), galley, colors.on_accent);
}
