//! The dope sheet: a row for each bone, which opens into its channels.

use std::collections::BTreeSet;

use eframe::egui::{
    self, Color32, Painter, Rect, Response, Role, Sense, Shape, Stroke, Ui, WidgetInfo, pos2, vec2,
};
use lucide_icons::Icon;

use super::areas::Areas;
use crate::app::command::{Command, TabCommand};
use crate::app::panels::bone_tree::{bone_label, selection_by_click};
use crate::app::state::{Tab, TimeAxis};
use crate::app::theme::{BODY, Colors, MONO, SMALL};
use crate::app::widgets::{Rows, fixed, paint_icon, paint_text, row};
use crate::rig::{Channel, Curve, Interpolation, KeyValue, Track};

const ROW_HEIGHT: f32 = 18.0;
const KEY_RADIUS: f32 = 4.0;

#[derive(Default)]
pub(super) struct KeysView {
    scroll: Rows,
    expanded: BTreeSet<usize>,
    rows: Vec<SheetRow>,
    /// The reading of the document that `rows` is for.
    revision: Option<u64>,
}

#[derive(Clone, Copy)]
struct SheetRow {
    bone: usize,
    /// `None` is the bone's own row, which shows all its channels.
    channel: Option<Channel>,
}

/// The key under the pointer.
#[derive(Clone, Copy)]
struct HoveredKey<'a> {
    track: &'a Track,
    channel: Option<Channel>,
    time_secs: f32,
}

fn channels_of(channel: Option<Channel>) -> impl Iterator<Item = Channel> {
    Channel::ALL.into_iter().filter(move |&each| channel.is_none_or(|only| only == each))
}

impl KeysView {
    /// True if the pointer is on a key.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        plot: &Response,
        areas: Areas,
        tab: &Tab,
        commands: &mut Vec<Command>,
    ) -> bool {
        if self.revision != Some(tab.revision) {
            self.list_rows(tab);
        }
        let Self { scroll, expanded, rows, .. } = self;
        scroll.follow(tab.active_bone(), |bone| rows.iter().position(|row| row.bone == bone));

        let (mut toggled, mut hovered_key) = (None, None);
        scroll.show(ui, "keys", areas.body, (rows.len(), ROW_HEIGHT), |ui, index, rect| {
            let row = rows[index];
            let (name_rect, keys_rect) = rect.split_left_right_at_x(areas.plot.left());
            if name_cell(ui, name_rect, tab, row, expanded.contains(&row.bone), commands) {
                toggled = Some(row.bone);
            }
            paint_stripe(ui, keys_rect, index, tab.selection.contains(&row.bone));
            if let Some(key) = keys_cell(ui, keys_rect, plot, areas, tab, row) {
                hovered_key = Some(key);
            }
        });
        if let Some(bone) = toggled {
            if !self.expanded.remove(&bone) {
                self.expanded.insert(bone);
            }
            self.list_rows(tab);
            ui.request_repaint();
        }

        let Some(HoveredKey { track, channel, time_secs }) = hovered_key else { return false };
        let tooltip = egui::Tooltip::for_widget(plot).at_pointer();
        tooltip.show(|ui| key_ui(ui, tab, track, channel, time_secs));
        if plot.clicked() {
            let (bone, time_secs) = (track.bone, Some(time_secs));
            commands.push(TabCommand::ShowKey { bone, clip: None, time_secs }.into());
        }
        true
    }

    fn list_rows(&mut self, tab: &Tab) {
        self.revision = Some(tab.revision);
        self.rows.clear();
        for &bone in &tab.skeleton().tree_order {
            self.rows.push(SheetRow { bone, channel: None });
            if self.expanded.contains(&bone) {
                for channel in Channel::ALL {
                    self.rows.push(SheetRow { bone, channel: Some(channel) });
                }
            }
        }
    }
}

fn paint_stripe(ui: &Ui, rect: Rect, row_index: usize, is_selected: bool) {
    let colors = Colors::of(ui);
    if is_selected {
        ui.painter().rect_filled(rect, 0.0, colors.accent.gamma_multiply(0.1));
    } else if row_index % 2 == 1 {
        ui.painter().rect_filled(rect, 0.0, colors.weak.gamma_multiply(0.04));
    }
}

/// Paints a row's keys, and gives the one that the pointer is on.
fn keys_cell<'a>(
    ui: &Ui,
    rect: Rect,
    plot: &Response,
    areas: Areas,
    tab: &'a Tab,
    SheetRow { bone, channel }: SheetRow,
) -> Option<HoveredKey<'a>> {
    let track = tab.shown_clip()?.track(bone)?;
    let mut time_lists: Vec<&[f32]> = channels_of(channel)
        .map(|channel| track.times_secs(channel))
        .filter(|times| !times.is_empty())
        .collect();
    // Channels that have the same key times share one list, which is painted once.
    time_lists.dedup_by_key(|times| times.as_ptr());

    let (colors, painter) = (Colors::of(ui), ui.painter_at(areas.plot));
    let (axis, y) = (areas.axis, rect.center().y);
    let color = if tab.selection.contains(&bone) { colors.accent } else { colors.weak };
    let scale = if channel.is_some() { 0.75 } else { 1.0 };
    for times in &time_lists {
        paint_keys(&painter, axis, y, times, scale, color);
    }

    let pointer = plot.hover_pos().filter(|&pointer| rect.contains(pointer) && !plot.dragged())?;
    let x_of = |time_secs: f32| axis.x_from_time(time_secs.into());
    let miss = |time_secs: f32| (x_of(time_secs) - pointer.x).abs();
    let time_secs = time_lists
        .iter()
        .filter_map(|times| Some(times[axis.key_near(times, pointer.x, KEY_RADIUS + 2.0)?]))
        .min_by(|&a, &b| miss(a).total_cmp(&miss(b)))?;
    painter.add(diamond(pos2(x_of(time_secs), y), KEY_RADIUS + 2.0, colors.text));
    Some(HoveredKey { track, channel, time_secs })
}

/// True if its arrow was clicked.
fn name_cell(
    ui: &Ui,
    rect: Rect,
    tab: &Tab,
    SheetRow { bone, channel }: SheetRow,
    is_expanded: bool,
    commands: &mut Vec<Command>,
) -> bool {
    let (colors, name) = (Colors::of(ui), bone_label(tab, bone));
    let response = row(
        ui,
        rect,
        (bone, channel.map(Channel::name)),
        &format!("{} of {name}", channel.map_or("Keys", Channel::name)),
        channel.is_none() && tab.selection.contains(&bone),
    );
    if response.clicked() {
        commands.push(selection_by_click(ui, bone));
    }

    let left =
        rect.left() + 6.0 + (tab.skeleton().depth(bone) as f32 * 5.0).min(rect.width() * 0.25);
    let track = tab.shown_clip().and_then(|clip| clip.track(bone));
    if let Some(channel) = channel {
        let count = track.map_or(0, |track| track.times_secs(channel).len());
        paint_text(
            ui.painter(),
            rect.with_min_x(left + 28.0),
            &format!("{}  ·  {}", channel.name(), crate::rig::counted(count, "key")),
            SMALL,
            colors.weak,
        );
        return false;
    }
    paint_text(
        ui.painter(),
        rect.with_min_x(left + 17.0).with_max_x(rect.right() - 4.0),
        name,
        BODY,
        if track.is_some() { colors.text } else { colors.weak },
    );
    if track.is_none() && !is_expanded {
        return false;
    }
    let arrow = ui.interact(
        rect.with_min_x(left - 2.0).with_max_x(left + 16.0),
        response.id.with("arrow"),
        Sense::CLICK,
    );
    arrow.widget_info(|| {
        WidgetInfo::selected(Role::Button, true, is_expanded, format!("Channels of {name}"))
    });
    paint_icon(
        ui.painter(),
        arrow.rect.center(),
        if is_expanded { Icon::ChevronDown } else { Icon::ChevronRight },
        12.0,
        if arrow.hovered() { colors.text } else { colors.weak },
    );
    arrow.clicked()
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

fn key_ui(ui: &mut Ui, tab: &Tab, track: &Track, only: Option<Channel>, time_secs: f32) {
    fn stored<T: KeyValue>(curve: &Option<Curve<T>>, time_secs: f32) -> Option<(T, Interpolation)> {
        let curve = curve.as_ref()?;
        let key = curve.times_secs.partition_point(|&time| time < time_secs);
        (curve.times_secs.get(key) == Some(&time_secs))
            .then(|| (curve.key(key), curve.interpolation))
    }
    ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
    ui.label(format!(
        "{} at {time_secs:.4} s, frame {}",
        crate::rig::printable(bone_label(tab, track.bone)),
        tab.playback.extent().frame_at(time_secs.into())
    ));
    for channel in channels_of(only) {
        let vector = |curve| {
            stored::<glam::Vec3>(curve, time_secs)
                .map(|(value, kind)| (value.to_array().to_vec(), kind))
        };
        let key = match channel {
            Channel::Position => vector(&track.translation),
            Channel::Rotation => stored(&track.rotation, time_secs)
                .map(|(value, kind)| (value.to_array().to_vec(), kind)),
            Channel::Scale => vector(&track.scale),
        };
        if let Some((numbers, interpolation)) = key {
            let numbers: String =
                numbers.into_iter().map(|number| format!(" {:>8}", fixed(number))).collect();
            let kind = ["  step", "", "  cubic"][interpolation as usize];
            ui.label(
                egui::RichText::new(format!("{:8}{numbers}{kind}", channel.name())).font(MONO),
            );
        }
    }
}
