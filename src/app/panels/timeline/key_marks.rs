//! The keys in one row of the dope sheet.

use eframe::egui::{self, Color32, Painter, Rect, Response, Shape, Stroke, Ui, pos2, vec2};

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
}

impl KeyMarks<'_> {
    /// Paints them in `rect`, and gives the time of the one that the pointer is on.
    pub fn show(&self, ui: &Ui, rect: Rect, plot: &Response, areas: Areas) -> Option<f32> {
        let (colors, painter) = (Colors::of(ui), ui.painter_at(areas.plot));
        let (axis, y) = (areas.axis, rect.center().y);
        let color = if self.is_selected { colors.accent } else { colors.weak };
        let scale = if self.is_minor { 0.75 } else { 1.0 };
        for times in &self.time_lists {
            paint_keys(&painter, axis, y, times, scale, color);
        }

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

fn paint_keys(
    painter: &Painter,
    axis: TimeAxis,
    y: f32,
    times_secs: &[f32],
    scale: f32,
    color: Color32,
) {
    let radius = KEY_RADIUS * scale;
    painter.extend(axis.runs(times_secs, 2.0 * KEY_RADIUS).map(|run| {
        let [first, last] =
            [run.start, run.end - 1].map(|key| axis.x_from_time(times_secs[key].into()));
        match run.len() {
            1 => diamond(pos2(first, y), radius, color),
            _ => Shape::rect_filled(
                Rect::from_x_y_ranges(
                    first - 2.0..=last + 2.0,
                    y - radius * 0.7..=y + radius * 0.7,
                ),
                3.0,
                color.gamma_multiply(0.75),
            ),
        }
    }));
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
