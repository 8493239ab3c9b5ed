//! The curves of the selected bone.

use eframe::egui::{self, Align2, Color32, Response, Stroke, Ui, vec2};

use super::areas::Areas;
use super::plot::Plot;
use super::series::{OutlinePoint, Quantity, Series};
use crate::app::panels::bone_tree::bone_label;
use crate::app::state::{Tab, TimeAxis};
use crate::app::theme::{BODY, Colors, MONO, from_scene};
use crate::app::widgets::{fixed, hint, paint_text, row};
use crate::rig::Clip;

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
    pub fn show(&mut self, ui: &mut Ui, response: &Response, areas: Areas, tab: &Tab) {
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
        let plot = Plot::new(ui, areas, points.map(|point| point.value).chain(baseline));

        let keys_secs = match (quantity.channel(), clip.track(bone)) {
            (Some(channel), Some(track)) => track.shown_times_secs(channel),
            _ => &[],
        };
        for component in shown {
            let color = color_of(ui, quantity, component);
            plot.curve(&plotted.outlines[component], color);
            plot.keys(keys_secs, |secs| plotted.series.at(secs)[component], color);
        }
        plot.caption(bone_label(tab, bone));

        let read_out_secs = plot.pointed_secs(response).unwrap_or(tab.time_secs());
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
