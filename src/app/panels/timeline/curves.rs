//! The curves of the selected bone, and those of its twin in a compared clip.

use eframe::egui::{self, Align2, Color32, Rect, Response, Ui, pos2, vec2};

use super::areas::Areas;
use super::plot::Plot;
use super::quantity::Quantity;
use super::series::{BoneQuantity, OutlinePoint, Series};
use crate::app::panels::bone_tree::bone_label;
use crate::app::state::{PairedTakes, Tab, TimeAxis};
use crate::app::theme::{Colors, MONO, SMALL, from_scene};
use crate::app::widgets::{fixed, hint, row};
use crate::rig::Clip;

/// The room for one column of numbers in the gutter, in points.
const NUMBER_WIDTH: f32 = 68.0;

#[derive(Default)]
pub(super) struct CurvesView {
    quantity: Quantity,
    /// Components that were clicked away.
    muted: [bool; 4],
    plotted: Option<Plotted>,
}

/// Kept until the bone, a clip or the zoom changes.
struct Plotted {
    subject: Subject,
    axis: Option<TimeAxis>,
    own: Drawn,
    other: Option<Drawn>,
}

/// What the series were worked out from.
#[derive(Clone, PartialEq)]
struct Subject {
    revision: u64,
    clip: Option<usize>,
    bone: usize,
    quantity: Quantity,
    /// Only if the bone has a twin.
    compared: Option<PairedTakes>,
}

struct Drawn {
    series: Series,
    /// One for each component.
    outlines: Vec<Vec<OutlinePoint>>,
}

impl Plotted {
    fn new(tab: &Tab, clip: &Clip, subject: Subject) -> Self {
        let Subject { bone, quantity, .. } = subject;
        let plotted = BoneQuantity { bone, quantity, angles: tab.document().euler_frame(bone) };
        let takes = subject.compared.as_ref().map(PairedTakes::matched);
        let (own, other) = match takes {
            Some(takes) if quantity == Quantity::Difference => {
                (Series::of_difference(takes, bone), None)
            }
            _ => {
                let own = Series::new(tab.skeleton(), clip, plotted);
                let other = takes.and_then(|takes| Series::of_twin(takes, plotted, &own));
                (own, other)
            }
        };
        let drawn = |series| Drawn { series, outlines: Vec::new() };
        Self { axis: None, own: drawn(own), other: other.map(drawn), subject }
    }

    fn outline_for(&mut self, axis: TimeAxis) {
        if self.axis.replace(axis) == Some(axis) {
            return;
        }
        let components = 0..self.subject.quantity.components().len();
        for Drawn { series, outlines } in std::iter::once(&mut self.own).chain(&mut self.other) {
            *outlines =
                components.clone().map(|component| series.outline(component, axis)).collect();
        }
    }
}

fn color_of(ui: &Ui, quantity: Quantity, component: usize) -> Color32 {
    let colors = Colors::of(ui);
    match quantity {
        Quantity::Speed => colors.warning,
        Quantity::Difference => from_scene(colors.scene.other),
        _ => colors.scene.axes.get(component).map_or(colors.text, |&color| from_scene(color)),
    }
}

impl CurvesView {
    pub fn show(
        &mut self,
        ui: &mut Ui,
        response: &Response,
        areas: Areas,
        tab: &Tab,
        compared: Option<&PairedTakes>,
    ) {
        let Some((bone, clip)) = tab.active_bone().zip(tab.shown_clip()) else {
            return hint(ui, areas.plot, "Select a bone to see its curves");
        };
        let compared = compared.filter(|takes| takes.matched().compares(bone)).cloned();
        let is_offered = |quantity| quantity != Quantity::Difference || compared.is_some();
        let offered: Vec<Quantity> =
            Quantity::ALL.into_iter().filter(|&each| is_offered(each)).collect();
        let quantity = if is_offered(self.quantity) { self.quantity } else { Quantity::default() };

        let subject = Subject { revision: tab.revision, clip: tab.clip, bone, quantity, compared };
        let kept = self.plotted.take().filter(|plotted| plotted.subject == subject);
        let mut plotted = kept.unwrap_or_else(|| Plotted::new(tab, clip, subject));
        plotted.outline_for(areas.axis);
        let plot = self.plot(ui, areas, clip, &plotted);

        let extent = tab.playback.extent();
        let mut read_out_secs = plot.pointed_secs(response, extent).unwrap_or(tab.time_secs());
        let frame = extent.frame_at(read_out_secs.into());
        if quantity == Quantity::Speed {
            // A speed belongs to a frame, wherever in it the playhead stands.
            read_out_secs = (frame / extent.frames_per_sec) as f32;
        }
        let name: String = bone_label(tab, bone).chars().take(40).collect();
        let order = match quantity {
            Quantity::Euler => format!(", turning {}", tab.document().euler_frame(bone).describe()),
            _ => String::new(),
        };
        plot.caption(&format!("{name} at frame {frame}{order}"));

        let gutter = areas.gutter.shrink2(vec2(6.0, 3.0));
        let (top, legend) = gutter.split_top_bottom_at_y(gutter.top() + 24.0);
        self.legend(ui, legend, &plotted, read_out_secs);
        self.quantity_menu(ui, top, quantity, &offered);
        self.plotted = Some(plotted);
    }

    fn plot<'a>(&self, ui: &'a Ui, areas: Areas, clip: &Clip, plotted: &Plotted) -> Plot<'a> {
        let (Subject { bone, quantity, .. }, own) = (&plotted.subject, &plotted.own);
        let shown = || (0..own.outlines.len()).filter(|&component| !self.muted[component]);
        let both = std::iter::once(own).chain(&plotted.other);
        let points =
            both.flat_map(|drawn| shown().flat_map(|component| &drawn.outlines[component]));
        // What cannot be negative is always shown from 0.
        let baseline = matches!(quantity, Quantity::Speed | Quantity::Difference).then_some(0.0);
        let plot = Plot::new(ui, areas, points.map(|point| point.value).chain(baseline));

        let keys_secs = match (quantity.channel(), clip.track(*bone)) {
            (Some(channel), Some(track)) => track.shown_times_secs(channel),
            _ => &[],
        };
        for component in shown() {
            let color = color_of(ui, *quantity, component);
            if let Some(other) = &plotted.other {
                plot.dashed_curve(&other.outlines[component], color);
            }
            plot.curve(&own.outlines[component], color);
            plot.keys(keys_secs, |secs| own.series.at(secs)[component], color);
        }
        plot
    }

    fn quantity_menu(&mut self, ui: &mut Ui, rect: Rect, shown: Quantity, offered: &[Quantity]) {
        let ui = &mut ui.new_child(egui::UiBuilder::new().max_rect(rect));
        let menu = egui::ComboBox::from_id_salt("quantity").selected_text(shown.label());
        let menu = menu.width(rect.width()).show_ui(ui, |ui| {
            for &choice in offered {
                if ui.selectable_label(choice == shown, choice.label()).clicked() {
                    (self.quantity, self.muted) = (choice, [false; 4]);
                    ui.request_repaint();
                }
            }
        });
        let label = format!("Plotted: {}", shown.label());
        menu.response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::ComboBox, true, &label));
    }

    /// A row for each component, with its value in each clip.
    fn legend(&mut self, ui: &Ui, rect: Rect, plotted: &Plotted, time_secs: f32) {
        let (colors, painter) = (Colors::of(ui), ui.painter_at(rect));
        let (quantity, other_color) = (plotted.subject.quantity, from_scene(colors.scene.other));
        let count = quantity.components().len();
        let has_heading = plotted.other.is_some() && rect.height() >= 13.0 * (count + 1) as f32;
        let heading_count = usize::from(has_heading);
        let height = (rect.height() / (count + heading_count) as f32).clamp(11.0, 20.0);
        let line = |nth: usize| {
            Rect::from_min_size(
                rect.min + vec2(0.0, height * nth as f32),
                vec2(rect.width(), height),
            )
        };
        let cell_end = |line: Rect, column: usize| {
            let columns_after = usize::from(plotted.other.is_some()) - column;
            pos2(line.right() - 4.0 - NUMBER_WIDTH * columns_after as f32, line.center().y)
        };
        if has_heading {
            let headings = [("— this", colors.weak), ("- - other", other_color)];
            for (column, (text, color)) in headings.into_iter().enumerate() {
                painter.text(cell_end(line(0), column), Align2::RIGHT_CENTER, text, SMALL, color);
            }
        }

        for (component, name) in quantity.components().iter().enumerate() {
            let rect = line(heading_count + component);
            let both = std::iter::once(&plotted.own).chain(&plotted.other);
            let values: Vec<String> =
                both.map(|drawn| fixed(drawn.series.at(time_secs)[component])).collect();
            let label = format!("Curve {name}: {}", values.join(" against "));
            let response = row(ui, rect, ("component", component), &label, false);
            if response.on_hover_text("Click to hide or show").clicked() {
                self.muted[component] ^= true;
                ui.request_repaint();
            }

            let strength = if self.muted[component] { 0.35 } else { 1.0 };
            let color = color_of(ui, quantity, component).gamma_multiply(strength);
            painter.text(
                rect.left_center() + vec2(6.0, 0.0),
                Align2::LEFT_CENTER,
                name,
                MONO,
                color,
            );
            for (column, value) in values.iter().enumerate() {
                let color = [colors.text, other_color][column].gamma_multiply(strength);
                painter.text(cell_end(rect, column), Align2::RIGHT_CENTER, value, MONO, color);
            }
        }
    }
}
