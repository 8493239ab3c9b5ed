//! The dope sheet: a row for each bone, which opens into its channels.

use std::collections::BTreeSet;

use eframe::egui::{
    self, Color32, Painter, Rect, Response, Role, Sense, Shape, Stroke, Ui, WidgetInfo, pos2, vec2,
};
use lucide_icons::Icon;

use super::Areas;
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
    /// Each a bone, or one of its channels.
    rows: Vec<(usize, Option<Channel>)>,
    /// The reading of the document that `rows` is for.
    revision: Option<u64>,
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
        if self.revision.replace(tab.revision) != Some(tab.revision) {
            let rows_of = |&bone: &usize| {
                std::iter::once(None)
                    .chain(
                        Channel::ALL
                            .map(Some)
                            .into_iter()
                            .filter(|_| self.expanded.contains(&bone)),
                    )
                    .map(move |channel| (bone, channel))
                    .collect::<Vec<_>>()
            };
            self.rows = tab.skeleton().tree_order.iter().flat_map(rows_of).collect();
        }
        let Self { scroll, expanded, rows, revision } = self;
        scroll.follow(tab.active_bone(), |bone| rows.iter().position(|&(shown, _)| shown == bone));
        let (colors, mut hovered_key) = (Colors::of(ui), None);
        scroll.show(ui, "keys", areas.body, (rows.len(), ROW_HEIGHT), |ui, index, rect| {
            let (bone, channel) = rows[index];
            let (track, is_selected) =
                (tab.shown_clip().and_then(|clip| clip.track(bone)), tab.selection.contains(&bone));
            let (name_rect, keys_rect) = rect.split_left_right_at_x(areas.plot.left());
            if name_cell(ui, name_rect, tab, (bone, channel), expanded.contains(&bone), commands) {
                _ = expanded.remove(&bone) || expanded.insert(bone);
                *revision = None;
                ui.request_repaint();
            }
            let painter = ui.painter_at(areas.plot);
            if is_selected || index % 2 == 1 {
                painter.rect_filled(
                    keys_rect,
                    0.0,
                    if is_selected {
                        colors.accent.gamma_multiply(0.1)
                    } else {
                        colors.weak.gamma_multiply(0.04)
                    },
                );
            }
            let Some(track) = track else { return };
            let mut lists: Vec<&[f32]> = channels_of(channel)
                .map(|channel| track.times_secs(channel))
                .filter(|times| !times.is_empty())
                .collect();
            lists.dedup_by_key(|times| times.as_ptr());
            let color = if is_selected { colors.accent } else { colors.weak };
            lists.iter().for_each(|times| {
                paint_keys(
                    &painter,
                    areas.axis,
                    keys_rect.center().y,
                    times,
                    if channel.is_some() { 0.75 } else { 1.0 },
                    color,
                )
            });

            let Some(pointer) =
                plot.hover_pos().filter(|&pointer| keys_rect.contains(pointer) && !plot.dragged())
            else {
                return;
            };
            let x_of = |time_secs: f32| areas.axis.x_from_time(time_secs.into());
            let near = lists.iter().filter_map(|times| {
                Some(times[areas.axis.key_near(times, pointer.x, KEY_RADIUS + 2.0)?])
            });
            if let Some(time_secs) = near.min_by(|&a, &b| {
                (x_of(a) - pointer.x).abs().total_cmp(&(x_of(b) - pointer.x).abs())
            }) {
                painter.add(diamond(
                    pos2(x_of(time_secs), keys_rect.center().y),
                    KEY_RADIUS + 2.0,
                    colors.text,
                ));
                hovered_key = Some((track, channel, time_secs));
            }
        });
        if let Some((track, channel, time_secs)) = hovered_key {
            egui::Tooltip::for_widget(plot)
                .at_pointer()
                .show(|ui| key_ui(ui, tab, track, channel, time_secs));
            commands.extend(
                plot.clicked().then_some(
                    TabCommand::ShowKey {
                        bone: track.bone,
                        clip: None,
                        time_secs: Some(time_secs),
                    }
                    .into(),
                ),
            );
        }
        hovered_key.is_some()
    }
}

/// True if its arrow was clicked.
fn name_cell(
    ui: &Ui,
    rect: Rect,
    tab: &Tab,
    (bone, channel): (usize, Option<Channel>),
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
    commands.extend(response.clicked().then(|| selection_by_click(ui, bone)));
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
