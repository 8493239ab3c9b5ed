//! Curves over the time axis, on a scale of values that fits them.

use eframe::egui::{self, Align2, Color32, Rangef, Response, Stroke, Ui, pos2, vec2};

use super::areas::Areas;
use super::series::OutlinePoint;
use crate::app::state::{Extent, round_step};
use crate::app::theme::{Colors, SMALL};
use crate::rig::printable;

/// The room above the highest value and below the lowest.
const MARGIN: f32 = 9.0;
const MOST_DASHES: f32 = 3000.0;

/// The plot of one frame.
pub(super) struct Plot<'a> {
    ui: &'a Ui,
    painter: egui::Painter,
    areas: Areas,
    values: Rangef,
}

impl<'a> Plot<'a> {
    /// Paints a scale that takes in all of `values`.
    pub fn new(ui: &'a Ui, areas: Areas, values: impl Iterator<Item = f32>) -> Self {
        let plot =
            Self { ui, painter: ui.painter_at(areas.plot), areas, values: value_range(values) };
        paint_value_lines(ui, areas.plot, plot.values, |value| plot.y_of(value));
        plot
    }

    fn y_of(&self, value: f32) -> f32 {
        let rect = self.areas.plot;
        egui::remap(value, self.values, Rangef::new(rect.bottom() - MARGIN, rect.top() + MARGIN))
    }

    pub fn curve(&self, outline: &[OutlinePoint], color: Color32) {
        let points: Vec<_> =
            outline.iter().map(|point| pos2(point.x, self.y_of(point.value))).collect();
        paint_curve(&self.painter, &points, Stroke::new(1.5, color));
    }

    /// A compared clip's curve. Where the two agree, [`Self::curve`] covers it.
    pub fn dashed_curve(&self, outline: &[OutlinePoint], color: Color32) {
        let reach = self.areas.plot.x_range().expand(200.0);
        let place = |point: &OutlinePoint| pos2(point.x, self.y_of(point.value));
        let stroke = Stroke::new(1.5, color);
        let mut points: Vec<_> = outline.iter().map(place).collect();
        // An end that is far off the screen would take countless dashes to reach.
        if let [first, second, ..] = &mut points[..] {
            *first = pulled_within(reach, *first, *second);
        }
        if let [.., before, last] = &mut points[..] {
            *last = pulled_within(reach, *last, *before);
        }
        let length: f32 = points.array_windows().map(|[from, to]| from.distance(*to)).sum();
        // A dense curve is a solid band of ink, in which dashes would only cost time.
        let dash = (length / MOST_DASHES).max(4.0);
        self.painter.extend(egui::Shape::dashed_line(&points, stroke, dash, dash));
    }

    /// A dot for each visible key, unless the dots would crowd together.
    pub fn keys(&self, times_secs: &[f32], value_at: impl Fn(f32) -> f32, color: Color32) {
        let axis = self.areas.axis;
        let visible = &times_secs[axis.visible(times_secs)];
        if (visible.len() as f32) < axis.width / 8.0 {
            for &secs in visible {
                let center = pos2(axis.x_from_time(secs.into()), self.y_of(value_at(secs)));
                self.painter.circle_filled(center, 2.25, color);
            }
        }
    }

    /// Says in a corner what is plotted.
    pub fn caption(&self, text: &str) {
        let colors = Colors::of(self.ui);
        let text = printable(text).chars().take(110).collect();
        let galley = self.painter.layout_no_wrap(text, SMALL, colors.weak);
        let corner = self.areas.plot.right_top() + vec2(-6.0, 3.0);
        let rect = Align2::RIGHT_TOP.anchor_size(corner, galley.size());
        self.painter.rect_filled(rect.expand2(vec2(4.0, 1.0)), 3.0, colors.panel);
        self.painter.galley(rect.min, galley, colors.weak);
    }

    /// Marks the frame nearest to the pointer and gives its time, if the pointer is over the plot.
    /// What is read out there is then that frame's value, at any zoom.
    pub fn pointed_secs(&self, response: &Response, extent: Extent) -> Option<f32> {
        let axis = self.areas.axis;
        let frame = (axis.time_from_x(response.hover_pos()?.x) * extent.frames_per_sec).round();
        let time_secs = (frame / extent.frames_per_sec).clamp(extent.start_secs, extent.end_secs);
        let stroke = Stroke::new(1.0, Colors::of(self.ui).weak.gamma_multiply(0.5));
        self.painter.vline(axis.x_from_time(time_secs), self.areas.plot.y_range(), stroke);
        Some(time_secs as f32)
    }
}

/// `end`, or the point on the way from it to `next` at which that comes within `reach`.
fn pulled_within(reach: Rangef, end: egui::Pos2, next: egui::Pos2) -> egui::Pos2 {
    let share = (reach.clamp(end.x) - end.x) / (next.x - end.x);
    if share > 0.0 { end.lerp(next, share.min(1.0)) } else { end }
}

/// A line and a number at each round value.
fn paint_value_lines(ui: &Ui, plot: egui::Rect, values: Rangef, y_of: impl Fn(f32) -> f32) {
    let (colors, painter) = (Colors::of(ui), ui.painter_at(plot));
    let step = round_step((values.span() * 22.0 / plot.height().max(44.0)).into());
    let decimals = (-step.log10()).ceil().max(0.0) as usize;
    let first = (f64::from(values.min) / step).ceil();
    // Adding 0 turns -0 into 0, which prints without a sign.
    let multiples = (0..64).map(|nth| (first + f64::from(nth)) * step + 0.0);
    for value in multiples.take_while(|&value| value <= values.max.into()) {
        let y = y_of(value as f32);
        let strength = if value == 0.0 { 1.0 } else { 0.5 };
        painter.hline(plot.x_range(), y, Stroke::new(1.0, colors.line.gamma_multiply(strength)));
        let text = format!("{value:.decimals$}");
        painter.text(pos2(plot.left() + 4.0, y), Align2::LEFT_CENTER, text, SMALL, colors.weak);
    }
}

/// The range of the values, widened if it is so narrow that rounding would look like motion.
fn value_range(values: impl Iterator<Item = f32>) -> Rangef {
    let range = values
        .map(|value| Rangef::point(value.clamp(-1e30, 1e30)))
        .reduce(|a, b| Rangef::new(a.min.min(b.min), a.max.max(b.max)))
        .unwrap_or(Rangef::point(0.0));
    let magnitude = range.min.abs().max(range.max.abs());
    let is_flat = range.span() < 1e-6;
    let least_span = (magnitude * 0.01).max(if is_flat { 0.2 } else { 1e-4 });
    range.expand((least_span - range.span()).max(0.0) / 2.0)
}

/// As several lines that break at sharp turns, where egui's mitres would shoot out.
fn paint_curve(painter: &egui::Painter, points: &[egui::Pos2], stroke: Stroke) {
    let is_sharp = |at: &usize| {
        let [before, corner, after] = [at - 1, *at, at + 1].map(|at| points[at]);
        (corner - before).normalized().dot((after - corner).normalized()) < 0.5
    };
    let Some(last) = points.len().checked_sub(1) else { return };
    let mut start = 0;
    for end in (1..last).filter(is_sharp).chain([last]) {
        painter.line(points[start..=end].to_vec(), stroke);
        start = end;
    }
}
