//! The rows of a bone in the dope sheet.

use eframe::egui::{Rect, Role, Sense, Ui, WidgetInfo};
use lucide_icons::Icon;

use super::key_marks::{KeyMarks, key_title_ui};
use super::{activity, key_tooltip};
use crate::app::command::Command;
use crate::app::panels::bone_tree::{bone_label, selection_by_click};
use crate::app::state::{Tab, TimeAxis};
use crate::app::theme::{BODY, Colors, SMALL};
use crate::app::widgets::{count_of, paint_icon, paint_name, paint_text, row};
use crate::rig::{Channel, Track};

#[derive(Clone, Copy, PartialEq)]
pub(super) struct BoneRow {
    pub bone: usize,
    /// `None` is the bone's own row, which shows all its channels.
    pub channel: Option<Channel>,
}

impl BoneRow {
    fn channels(self) -> impl Iterator<Item = Channel> {
        Channel::ALL.into_iter().filter(move |&each| self.channel.is_none_or(|only| only == each))
    }

    fn track(self, tab: &Tab) -> Option<&Track> {
        tab.shown_clip()?.track(self.bone)
    }

    /// How much it moves in each column of the axis, from 0 to 1.
    pub fn activity(self, tab: &Tab, axis: TimeAxis) -> Vec<f32> {
        let Some(track) = self.track(tab) else { return Vec::new() };
        // Positions are in the parent's space, which may be scaled.
        let parent = tab.skeleton().bones[self.bone].parent;
        let unit =
            parent.map_or(1.0, |parent| tab.rig.rest.world_from_bone()[parent].x_axis.length());
        let channels: Vec<Channel> = self.channels().collect();
        activity::of_channels(track, &channels, tab.stage.size / unit, axis)
    }

    pub fn key_marks<'a>(self, tab: &'a Tab, activity: &'a [f32]) -> KeyMarks<'a> {
        let mut time_lists: Vec<&[f32]> = self
            .channels()
            .filter_map(|channel| Some(self.track(tab)?.shown_times_secs(channel)))
            .filter(|times| !times.is_empty())
            .collect();
        // Channels that have the same key times share one list, which is painted once.
        time_lists.dedup_by_key(|times| times.as_ptr());
        let is_selected = tab.selection.contains(&self.bone);
        KeyMarks { time_lists, is_selected, is_minor: self.channel.is_some(), activity }
    }

    /// The tooltip of its key at that time.
    pub fn key_ui(self, ui: &mut Ui, tab: &Tab, time_secs: f32) {
        key_title_ui(ui, tab, bone_label(tab, self.bone), time_secs);
        key_tooltip::show(ui, tab, self.bone, &Vec::from_iter(self.channels()), time_secs);
    }
}

/// True if its arrow was clicked.
pub(super) fn name_cell(
    ui: &Ui,
    rect: Rect,
    tab: &Tab,
    BoneRow { bone, channel }: BoneRow,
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
        let count = track.map_or(0, |track| track.shown_times_secs(channel).len());
        paint_text(
            ui.painter(),
            rect.with_min_x(left + 28.0),
            &format!("{}  ·  {}", channel.name(), count_of(count, "key")),
            SMALL,
            colors.weak,
        );
        return false;
    }
    paint_name(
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
