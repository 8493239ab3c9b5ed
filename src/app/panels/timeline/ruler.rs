//! The ruler in seconds and frames, with the keys, the loop range and the playhead.

use eframe::egui::{self, Align2, PointerButton, Rect, Response, Stroke, Ui, pos2, vec2};

use super::areas::Areas;
use crate::app::command::{Command, PlayCommand};
use crate::app::state::{Tab, TimeAxis};
use crate::app::theme::{Colors, MONO, SMALL};

pub(super) const HEIGHT: f32 = 36.0;
/// The middles of the two lines of numbers, from the top of the ruler.
const SECONDS_Y: f32 = 7.0;
const FRAMES_Y: f32 = 21.0;
/// In the font of the frame numbers.
const DIGIT_WIDTH: f32 = 7.0;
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
        paint_captions(ui, response.rect, areas, tab);
        paint_range(ui, response.rect, areas, tab);
        paint_seconds(ui, response.rect, areas);
        paint_frames(ui, response.rect, areas, tab);
        paint_key_marks(ui, response.rect, areas, tab);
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
            let [from, to] = tab.playback.range_secs()?;
            let is_near = |end_secs| (axis.x_from_time(end_secs) - x).abs() < 5.0;
            if is_near(from) { Some(to) } else { is_near(to).then_some(from) }
        };
        if response.hover_pos().is_some_and(|pointer| end_opposite(pointer.x).is_some()) {
            ui.set_cursor_icon(egui::CursorIcon::ResizeHorizontal);
        }
        let is_held = ui.input(|input| input.pointer.primary_down())
            || response.clicked()
            || response.drag_stopped_by(PointerButton::Primary);
        let Some(pointer) = response.interact_pointer_pos().filter(|_| is_held) else {
            self.anchor_secs = None;
            return;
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
        let command = match self.anchor_secs {
            Some(anchor_secs) => PlayCommand::SetRange(Some([anchor_secs, time_secs])),
            None => PlayCommand::Seek(tab.playback.snapped(time_secs)),
        };
        commands.push(command.into());
    }
}

/// The words to the left of the ruler.
fn paint_captions(ui: &Ui, rect: Rect, areas: Areas, tab: &Tab) {
    let (colors, painter) = (Colors::of(ui), ui.painter_at(rect.with_min_x(areas.gutter.left())));
    for (text, y) in [("seconds", SECONDS_Y), ("frames", FRAMES_Y)] {
        painter.text(rect.min + vec2(-8.0, y), Align2::RIGHT_CENTER, text, SMALL, colors.weak);
    }
    let (note, color) = match tab.playback.range_secs() {
        Some(range) => {
            let [from, to] = range.map(|secs| tab.playback.extent().frame_at(secs));
            (format!("Range {from} to {to}"), colors.accent)
        }
        None => ("Shift+drag: loop range".to_owned(), colors.weak.gamma_multiply(0.7)),
    };
    let spot = pos2(areas.gutter.left() + 12.0, rect.top() + FRAMES_Y);
    painter.text(spot, Align2::LEFT_CENTER, note, SMALL, color);
}

/// Greys the times that playback leaves out, and marks the loop range.
fn paint_range(ui: &Ui, rect: Rect, areas: Areas, tab: &Tab) {
    let (colors, painter) = (Colors::of(ui), ui.painter_at(rect.union(areas.plot)));
    let [from_x, to_x] = tab.playback.bounds_secs().map(|secs| areas.axis.x_from_time(secs));
    for outside in [areas.plot.with_max_x(from_x), areas.plot.with_min_x(to_x)] {
        if outside.is_positive() {
            painter.rect_filled(outside, 0.0, colors.bar.lerp_to_gamma(colors.raised, 0.45));
        }
    }
    if tab.playback.range_secs().is_some() {
        painter.rect_filled(rect.with_min_x(from_x).with_max_x(to_x), 3.0, colors.accent_wash);
        for x in [from_x, to_x] {
            painter.vline(x, rect.y_range(), Stroke::new(2.0, colors.accent));
        }
    }
}

fn paint_seconds(ui: &Ui, rect: Rect, areas: Areas) {
    let (colors, painter) = (Colors::of(ui), ui.painter_at(rect.union(areas.plot)));
    let (step, ticks) = areas.axis.ticks(1.0, 80.0, 1e-4);
    let decimals = (-step.log10()).ceil().max(0.0) as usize;
    let y = rect.top() + SECONDS_Y;
    for tick in ticks {
        let (secs, x) = (tick.units, tick.x);
        painter.vline(x, y - 4.0..=y + 4.0, Stroke::new(1.0, colors.line));
        let text = format!("{secs:.decimals$}");
        painter.text(pos2(x + 4.0, y), Align2::LEFT_CENTER, text, SMALL, colors.weak);
    }
}

fn paint_frames(ui: &Ui, rect: Rect, areas: Areas, tab: &Tab) {
    let (colors, painter) = (Colors::of(ui), ui.painter_at(rect.union(areas.plot)));
    let playhead_x = areas.axis.x_from_time(tab.playback.shown_secs());
    let extent = tab.playback.extent();
    let width_of = |frame: &dyn ToString| DIGIT_WIDTH * frame.to_string().len() as f32;
    let [first, last] = [extent.start_secs, extent.end_secs].map(|secs| extent.frame_at(secs));
    let spacing = (width_of(&first).max(width_of(&last)) + 20.0).max(48.0);
    let (_, ticks) = areas.axis.ticks(extent.frames_per_sec, spacing, 1.0);
    for tick in ticks {
        let (frame, x) = (tick.units, tick.x);
        let stroke = Stroke::new(1.0, colors.line.gamma_multiply(0.6));
        painter.vline(x, rect.bottom() - 7.0..=areas.plot.bottom(), stroke);
        // A number fades as the playhead's own comes to cover it.
        let strength = ((x - playhead_x).abs() - width_of(&frame) - 2.0) / 10.0;
        let color = colors.text.gamma_multiply(strength.clamp(0.0, 1.0));
        painter.text(pos2(x, rect.top() + FRAMES_Y), Align2::CENTER_CENTER, frame, MONO, color);
    }
}

fn paint_key_marks(ui: &Ui, rect: Rect, areas: Areas, tab: &Tab) {
    let (colors, painter) = (Colors::of(ui), ui.painter_at(rect.union(areas.plot)));
    let has_subject = tab.active_bone().is_some() || tab.picked_morph_track().is_some();
    let color = if has_subject { colors.accent } else { colors.weak };
    for times in tab.key_times().into_iter().take(MOST_TIMELINES) {
        for run in areas.axis.runs(times, 4.0) {
            let x_of = |key: usize| areas.axis.x_from_time(times[key].into());
            let across = x_of(run.start) - 1.0..=x_of(run.end - 1) + 1.0;
            let mark = Rect::from_x_y_ranges(across, rect.bottom() - 5.0..=rect.bottom() - 1.0);
            painter.rect_filled(mark, 0.0, color);
        }
    }
}

/// `rect` is the ruler and the plot together.
pub(super) fn paint_playhead(ui: &Ui, rect: Rect, axis: TimeAxis, tab: &Tab) {
    let (colors, painter, time_secs) =
        (Colors::of(ui), ui.painter_at(rect), tab.playback.shown_secs());
    let head = pos2(axis.x_from_time(time_secs), rect.top() + FRAMES_Y);
    painter.vline(head.x, head.y..=rect.bottom(), Stroke::new(1.5, colors.accent));
    let galley = painter.layout_no_wrap(
        tab.playback.extent().frame_at(time_secs).to_string(),
        MONO,
        colors.on_accent,
    );
    let mut badge = Rect::from_center_size(head, vec2(galley.size().x + 10.0, 16.0));
    // A long number at either end would be cut off.
    if rect.x_range().contains(head.x) {
        let inwards =
            (rect.left() - badge.left()).max(0.0) + (rect.right() - badge.right()).min(0.0);
        badge = badge.translate(vec2(inwards, 0.0));
    }
    painter.rect_filled(badge, 4.0, colors.accent);
    painter.galley((badge.center() - galley.size() / 2.0).round(), galley, colors.on_accent);
}
