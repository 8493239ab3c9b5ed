//! The curves of the selected bone.

use eframe::egui::{self, Align2, Color32, Rangef, Response, Stroke, Ui, pos2, vec2};

use super::areas::Areas;
use super::series::{OutlinePoint, Quantity, Series};
use crate::app::panels::bone_tree::bone_label;
use crate::app::state::{Tab, TimeAxis, round_step};
use crate::app::theme::{BODY, Colors, MONO, SMALL, from_scene};
use crate::app::widgets::{fixed, hint, paint_text, row};
use crate::rig::{Clip, printable};

#[derive(Default)]
pub(super) struct CurvesView {
    quantity: Quantity,
    /// Components that were clicked away.
    muted: [bool; 4],
    plotted: Option<Plotted>,
}

/// Kept until the bone, the clip or the zoom changes.
struct Plotted {
    subject: Subject,
    series: Series,
    axis: Option<TimeAxis>,
    /// One for each component.
    outlines: Vec<Vec<OutlinePoint>>,
}

/// What a series was worked out from.
#[derive(Clone, Copy, PartialEq)]
struct Subject {
    revision: u64,
    clip: Option<usize>,
    bone: usize,
    quantity: Quantity,
}

fn color_of(ui: &Ui, quantity: Quantity, component: usize) -> Color32 {
    let colors = Colors::of(ui);
    if quantity == Quantity::Speed {
        colors.warning
    } else {
        colors.scene.axes.get(component).map_or(colors.text, |&color| from_scene(color))
    }
}

impl CurvesView {
    pub fn show(&mut self, ui: &mut Ui, plot: &Response, areas: Areas, tab: &Tab) {
        let Some((bone, clip)) = tab.active_bone().zip(tab.shown_clip()) else {
            return hint(ui, areas.plot, "Select a bone to see its curves");
        };
        let (quantity, axis) = (self.quantity, areas.axis);
        let plotted = self.take_plotted(tab, clip, bone, axis);
        let shown: Vec<usize> =
            (0..plotted.outlines.len()).filter(|&component| !self.muted[component]).collect();

        let points = shown.iter().flat_map(|&component| &plotted.outlines[component]);
        // A speed is always shown from 0.
        let baseline = (quantity == Quantity::Speed).then_some(0.0);
        let values = value_range(points.map(|point| point.value).chain(baseline));
        let heights = Rangef::new(areas.plot.bottom() - 9.0, areas.plot.top() + 9.0);
        let y_of = |value: f32| egui::remap(value, values, heights);
        paint_value_lines(ui, areas.plot, values, y_of);

        let painter = ui.painter_at(areas.plot);
        let keys_secs = marked_keys(clip, bone, quantity, axis);
        for component in shown {
            let color = color_of(ui, quantity, component);
            let outline = plotted.outlines[component].iter();
            let points: Vec<_> = outline.map(|point| pos2(point.x, y_of(point.value))).collect();
            paint_curve(&painter, &points, Stroke::new(1.5, color));
            for &secs in keys_secs {
                let y = y_of(plotted.series.at(secs)[component]);
                painter.circle_filled(pos2(axis.x_from_time(secs.into()), y), 2.25, color);
            }
        }
        paint_name(ui, areas.plot, bone_label(tab, bone));

        // The read-out follows the pointer while that is over the plot.
        let mut read_out_secs = tab.time_secs();
        if let Some(pointer) = plot.hover_pos() {
            let stroke = Stroke::new(1.0, Colors::of(ui).weak.gamma_multiply(0.5));
            painter.vline(pointer.x, areas.plot.y_range(), stroke);
            read_out_secs = axis.time_from_x(pointer.x) as f32;
        }
        self.gutter(ui, areas, plotted.series.at(read_out_secs));
        self.plotted = Some(plotted);
    }

    /// The last frame's curves, with whatever has changed worked out again.
    fn take_plotted(&mut self, tab: &Tab, clip: &Clip, bone: usize, axis: TimeAxis) -> Plotted {
        let quantity = self.quantity;
        let subject = Subject { revision: tab.revision, clip: tab.clip, bone, quantity };
        let kept = self.plotted.take().filter(|plotted| plotted.subject == subject);
        let mut plotted = kept.unwrap_or_else(|| Plotted {
            subject,
            series: Series::new(tab.skeleton(), clip, bone, quantity),
            axis: None,
            outlines: Vec::new(),
        });
        if plotted.axis != Some(axis) {
            plotted.axis = Some(axis);
            plotted.outlines = (0..quantity.components().len())
                .map(|component| plotted.series.outline(component, axis))
                .collect();
        }
        plotted
    }

    fn gutter(&mut self, ui: &Ui, areas: Areas, now: glam::Vec4) {
        let (colors, painter, quantity) =
            (Colors::of(ui), ui.painter_at(areas.gutter), self.quantity);
        let (choices, legend) =
            areas.gutter.shrink2(vec2(6.0, 3.0)).split_left_right_at_fraction(0.46);
        let height = (choices.height() / 5.0).min(20.0);
        let line = |column: egui::Rect, nth: usize| {
            egui::Rect::from_min_size(
                column.min + vec2(0.0, height * nth as f32),
                vec2(column.width() - 4.0, height),
            )
        };
        for (nth, choice) in Quantity::ALL.into_iter().enumerate() {
            if row(ui, line(choices, nth), ("quantity", nth), choice.label(), choice == quantity)
                .clicked()
            {
                (self.quantity, self.muted) = (choice, [false; 4]);
                ui.request_repaint();
            }
            paint_text(
                &painter,
                line(choices, nth).shrink2(vec2(6.0, 0.0)),
                choice.label(),
                BODY,
                colors.text,
            );
        }
        painter.vline(legend.left() - 1.0, legend.y_range(), Stroke::new(1.0, colors.line));
        for (component, name) in quantity.components().iter().enumerate() {
            let rect = line(legend, component);
            if row(ui, rect, ("component", component), &format!("Curve {name}"), false)
                .on_hover_text("Click to hide or show")
                .clicked()
            {
                self.muted[component] ^= true;
                ui.request_repaint();
            }
            let strength = if self.muted[component] { 0.35 } else { 1.0 };
            painter.text(
                rect.left_center() + vec2(6.0, 0.0),
                Align2::LEFT_CENTER,
                name,
                MONO,
                color_of(ui, quantity, component).gamma_multiply(strength),
            );
            painter.text(
                rect.right_center() - vec2(4.0, 0.0),
                Align2::RIGHT_CENTER,
                fixed(now[component]),
                MONO,
                colors.text.gamma_multiply(strength),
            );
        }
    }
}

/// The visible keys, or none if their dots would crowd together.
fn marked_keys(clip: &Clip, bone: usize, quantity: Quantity, axis: TimeAxis) -> &[f32] {
    let (Some(channel), Some(track)) = (quantity.channel(), clip.track(bone)) else { return &[] };
    let times_secs = track.times_secs(channel);
    let visible = &times_secs[axis.visible(times_secs)];
    if (visible.len() as f32) < axis.width / 8.0 { visible } else { &[] }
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

fn paint_name(ui: &Ui, plot: egui::Rect, name: &str) {
    let (colors, painter) = (Colors::of(ui), ui.painter_at(plot));
    let name =
        painter.layout_no_wrap(printable(name).chars().take(60).collect(), SMALL, colors.weak);
    let rect = Align2::RIGHT_TOP.anchor_size(plot.right_top() + vec2(-6.0, 3.0), name.size());
    painter.rect_filled(rect.expand2(vec2(4.0, 1.0)), 3.0, colors.panel);
    painter.galley(rect.min, name, colors.weak);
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
