//! The keys in one row of the dope sheet.

use eframe::egui::{self, Color32, Painter, Rangef, Rect, Response, Shape, Stroke, Ui, pos2, vec2};

use super::activity::COLUMN_WIDTH;
use super::areas::Areas;
use crate::app::state::{Tab, TimeAxis};
use crate::app::theme::{Colors, MONO};
use crate::app::widgets::fixed;
use crate::rig::{Curve, KeyValue, printable};

const KEY_RADIUS: f32 = 4.0;

/// The keys of one row, and how they look.
pub(super) struct KeyMarks<'a> {
    pub time_lists: Vec<&'a [f32]>,
    pub is_selected: bool,
    /// Those of a single channel of a bone are smaller.
    pub is_minor: bool,
    /// How much it moves in each column of the axis, from 0 to 1. Empty if that is not known.
    pub activity: &'a [f32],
}

impl KeyMarks<'_> {
    /// Paints them in `rect`, and gives the time of the one that the pointer is on.
    pub fn show(&self, ui: &Ui, rect: Rect, plot: &Response, areas: Areas) -> Option<f32> {
        let (colors, painter) = (Colors::of(ui), ui.painter_at(areas.plot));
        let (axis, y) = (areas.axis, rect.center().y);
        self.paint(&painter, axis, y, colors);

        let pointer =
            plot.hover_pos().filter(|&pointer| rect.contains(pointer) && !plot.dragged())?;
        let x_of = |time_secs: f32| axis.x_from_time(time_secs.into());
        let miss = |time_secs: f32| (x_of(time_secs) - pointer.x).abs();
        let time_secs = self
            .time_lists
            .iter()
            .filter_map(|times| Some(times[axis.key_near(times, pointer.x, KEY_RADIUS + 2.0)?]))
            .min_by(|&a, &b| miss(a).total_cmp(&miss(b)))?;
        painter.add(diamond(pos2(x_of(time_secs), y), KEY_RADIUS + 2.0, colors.text));
        Some(time_secs)
    }

    /// A diamond for each key that stands alone, and a bar for each run of keys.
    fn paint(&self, painter: &Painter, axis: TimeAxis, y: f32, colors: &Colors) {
        let color = if self.is_selected { colors.accent } else { colors.weak };
        let radius = if self.is_minor { 0.75 * KEY_RADIUS } else { KEY_RADIUS };
        for times_secs in &self.time_lists {
            for run in axis.runs(times_secs, 2.0 * KEY_RADIUS) {
                let [first, last] =
                    [run.start, run.end - 1].map(|key| axis.x_from_time(times_secs[key].into()));
                let bar = Rect::from_x_y_ranges(first - 2.0..=last + 2.0, Rangef::point(y));
                painter.add(if run.len() == 1 {
                    diamond(pos2(first, y), radius, color)
                } else if self.activity.is_empty() {
                    Shape::rect_filled(
                        bar.expand2(vec2(0.0, 0.7 * radius)),
                        3.0,
                        color.gamma_multiply(0.75),
                    )
                } else {
                    self.shaded_bar(bar.expand2(vec2(0.0, 1.6 * radius)), axis, colors)
                });
            }
        }
    }

    /// It fills `rect` where the bone moves most, and is thin and faint where it is still.
    fn shaded_bar(&self, rect: Rect, axis: TimeAxis, colors: &Colors) -> Shape {
        let faint = colors.weak.lerp_to_gamma(colors.sunken, 0.55);
        let strong = if self.is_selected { colors.accent } else { colors.note };
        let column_of = |x: f32| ((x - axis.left) / COLUMN_WIDTH) as usize;
        let mut mesh = egui::Mesh::default();
        for column in column_of(rect.left())..=column_of(rect.right()).min(self.activity.len() - 1)
        {
            let (left, activity) =
                (axis.left + column as f32 * COLUMN_WIDTH, self.activity[column]);
            let size = vec2(COLUMN_WIDTH, egui::lerp(2.0..=rect.height(), activity));
            let slice = Rect::from_center_size(pos2(left + size.x / 2.0, rect.center().y), size);
            mesh.add_colored_rect(slice, faint.lerp_to_gamma(strong, activity));
        }
        Shape::mesh(mesh)
    }
}

fn diamond(center: egui::Pos2, radius: f32, color: Color32) -> Shape {
    Shape::convex_polygon(
        [vec2(0.0, -radius), vec2(radius, 0.0), vec2(0.0, radius), vec2(-radius, 0.0)]
            .map(|corner| center + corner)
            .into(),
        color,
        Stroke::NONE,
    )
}

/// The first line of a key's tooltip.
pub(super) fn key_title_ui(ui: &mut Ui, tab: &Tab, name: &str, time_secs: f32) {
    ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
    let name = printable(&name[..name.floor_char_boundary(200)]);
    let frame = tab.playback.extent().frame_at(time_secs.into());
    ui.label(format!("{name} at {time_secs:.4} s, frame {frame}"));
}

/// A line of a key's tooltip with its stored numbers, if the curve has a key at that time.
pub(super) fn key_value_ui<T: KeyValue>(
    ui: &mut Ui,
    label: &str,
    curve: &Curve<T>,
    time_secs: f32,
) {
    let times_secs = curve.shown_times_secs();
    let key = times_secs.partition_point(|&time| time < time_secs);
    if times_secs.get(key) != Some(&time_secs) {
        return;
    }
    let is_sampled = curve.stated_times_secs.is_some();
    let value = if is_sampled { curve.sample(time_secs) } else { curve.key(key) };
    let components = value.to_vec4().to_array();
    let component_count = size_of::<T>() / size_of::<f32>();
    let numbers: String = components[..component_count]
        .iter()
        .map(|&number| format!(" {:>8}", fixed(number)))
        .collect();
    let kind = ["  step", "", "  cubic"][curve.interpolation as usize];
    ui.label(egui::RichText::new(format!("{label:8}{numbers}{kind}")).font(MONO));
}
