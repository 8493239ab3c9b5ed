//! The curves of the selected bone.

use eframe::egui::{self, Align2, Color32, Rangef, Response, Stroke, Ui, pos2, vec2};

use super::Areas;
use super::series::{Quantity, Series};
use crate::app::panels::bone_tree::bone_label;
use crate::app::state::{Tab, TimeAxis, round_step};
use crate::app::theme::{BODY, Colors, MONO, SMALL, from_scene};
use crate::app::widgets::{fixed, hint, paint_text, row};
use crate::rig::printable;

#[derive(Default)]
pub(super) struct CurvesView {
    quantity: Quantity,
    /// Components that were clicked away.
    muted: [bool; 4],
    plotted: Option<Plotted>,
}

/// Kept until the bone, the clip or the zoom changes.
struct Plotted {
    of: (u64, Option<usize>, usize, Quantity),
    series: Series,
    axis: Option<TimeAxis>,
    outlines: Vec<Vec<(f32, f32)>>,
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
        let (colors, quantity, axis) = (Colors::of(ui), self.quantity, areas.axis);
        let of = (tab.revision, tab.clip, bone, quantity);
        let kept = self.plotted.take().filter(|plotted| plotted.of == of);
        let mut plotted = kept.unwrap_or_else(|| Plotted {
            of,
            series: Series::new(tab.skeleton(), clip, bone, quantity),
            axis: None,
            outlines: Vec::new(),
        });
        if plotted.axis.replace(axis) != Some(axis) {
            plotted.outlines = (0..quantity.components().len())
                .map(|component| plotted.series.outline(component, axis))
                .collect();
        }
        let shown =
            || plotted.outlines.iter().enumerate().filter(|&(component, _)| !self.muted[component]);
        let values = value_range(
            shown()
                .flat_map(|(_, outline)| outline)
                .map(|&(_, value)| value)
                .chain((quantity == Quantity::Speed).then_some(0.0)),
        );
        let y_of = |value: f32| {
            egui::remap(
                value,
                values,
                Rangef::new(areas.plot.bottom() - 9.0, areas.plot.top() + 9.0),
            )
        };

        let painter = ui.painter_at(areas.plot);
        let step = round_step((values.span() * 22.0 / areas.plot.height().max(44.0)).into());
        let first = (f64::from(values.min) / step).ceil();
        for value in (0..64)
            .map(|nth| (first + f64::from(nth)) * step + 0.0)
            .take_while(|&value| value <= values.max.into())
        {
            painter.hline(
                areas.plot.x_range(),
                y_of(value as f32),
                Stroke::new(1.0, colors.line.gamma_multiply(if value == 0.0 { 1.0 } else { 0.5 })),
            );
            let text = format!("{value:.*}", (-step.log10()).ceil().max(0.0) as usize);
            painter.text(
                pos2(areas.plot.left() + 4.0, y_of(value as f32)),
                Align2::LEFT_CENTER,
                text,
                SMALL,
                colors.weak,
            );
        }
        let keys = quantity
            .channel()
            .zip(clip.track(bone))
            .map_or(&[][..], |(channel, track)| track.times_secs(channel));
        let keys = Some(&keys[axis.visible(keys)])
            .filter(|keys| (keys.len() as f32) < axis.width / 8.0)
            .unwrap_or_default();
        for (component, outline) in shown() {
            let color = color_of(ui, quantity, component);
            let points: Vec<egui::Pos2> =
                outline.iter().map(|&(x, value)| pos2(x, y_of(value))).collect();
            paint_curve(&painter, &points, Stroke::new(1.5, color));
            keys.iter().for_each(|&secs| {
                _ = painter.circle_filled(
                    pos2(axis.x_from_time(secs.into()), y_of(plotted.series.at(secs)[component])),
                    2.25,
                    color,
                )
            });
        }
        let name = painter.layout_no_wrap(
            printable(bone_label(tab, bone)).chars().take(60).collect(),
            SMALL,
            colors.weak,
        );
        let name_rect =
            Align2::RIGHT_TOP.anchor_size(areas.plot.right_top() + vec2(-6.0, 3.0), name.size());
        painter.rect_filled(name_rect.expand2(vec2(4.0, 1.0)), 3.0, colors.panel);
        painter.galley(name_rect.min, name, colors.weak);

        // The read-out follows the pointer while that is over the plot.
        let pointed_secs = plot.hover_pos().map(|pointer| {
            painter.vline(
                pointer.x,
                areas.plot.y_range(),
                Stroke::new(1.0, colors.weak.gamma_multiply(0.5)),
            );
            axis.time_from_x(pointer.x) as f32
        });
        self.gutter(ui, areas, plotted.series.at(pointed_secs.unwrap_or(tab.time_secs())));
        self.plotted = Some(plotted);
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

/// Never of no height, and never so narrow that rounding looks like motion.
fn value_range(values: impl Iterator<Item = f32>) -> Rangef {
    let range = values
        .map(|value| Rangef::point(value.clamp(-1e30, 1e30)))
        .reduce(|a, b| Rangef::new(a.min.min(b.min), a.max.max(b.max)))
        .unwrap_or(Rangef::point(0.0));
    let least_span = (range.min.abs().max(range.max.abs()) * 0.01).max(if range.span() < 1e-6 {
        0.2
    } else {
        1e-4
    });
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
