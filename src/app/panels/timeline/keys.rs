//! The dope sheet: a row for each bone, which opens into its channels, and then one for each morph
//! that the clip animates.

use std::collections::{BTreeSet, HashMap};

use eframe::egui::{self, Rect, Response, Ui};

use super::areas::{Areas, ROW_HEIGHT};
use super::bone_rows::{self, BoneRow};
use super::morph_rows::{self, MorphRow};
use crate::app::command::{Command, PlayCommand, TabCommand};
use crate::app::state::{Tab, TimeAxis};
use crate::app::theme::Colors;
use crate::app::widgets::Rows;
use crate::rig::Channel;

/// Scrolling through a huge rig must not keep the shades of all its rows.
const MOST_KEPT_ROWS: usize = 1000;

#[derive(Default)]
pub(super) struct KeysView {
    scroll: Rows,
    expanded: BTreeSet<usize>,
    rows: Vec<SheetRow>,
    listed_for: Option<Subject>,
    /// The row of the active bone or the picked morph, as of the last frame.
    followed: Option<SheetRow>,
    /// That of each row that has been shown, by its index, for as long as the axis stays.
    activities: HashMap<usize, Vec<f32>>,
    axis: Option<TimeAxis>,
}

/// What the rows were listed for.
#[derive(Clone, Copy, PartialEq)]
struct Subject {
    revision: u64,
    clip: Option<usize>,
}

#[derive(Clone, Copy, PartialEq)]
enum SheetRow {
    Bone(BoneRow),
    MorphHeading,
    Morph(MorphRow),
}

/// The key under the pointer.
#[derive(Clone, Copy)]
struct HoveredKey {
    row: SheetRow,
    time_secs: f32,
}

impl KeysView {
    /// True if the pointer is on a key.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        plot: &Response,
        areas: Areas,
        tab: &mut Tab,
        commands: &mut Vec<Command>,
    ) -> bool {
        let subject = Some(Subject { revision: tab.revision, clip: tab.clip });
        if std::mem::replace(&mut self.listed_for, subject) != subject {
            self.list_rows(tab);
        }
        self.follow_selection(tab);
        if self.axis.replace(areas.axis) != Some(areas.axis)
            || self.activities.len() > MOST_KEPT_ROWS
        {
            self.activities.clear();
        }

        let Self { scroll, expanded, rows, activities, .. } = self;
        let (mut toggled_bone, mut clicked_morph, mut hovered_key) = (None, None, None);
        scroll.show(ui, "keys", areas.body, (rows.len(), ROW_HEIGHT), |ui, index, rect| {
            let (name_rect, keys_rect) = rect.split_left_right_at_x(areas.plot.left());
            let marks = match rows[index] {
                SheetRow::Bone(row) => {
                    let is_expanded = expanded.contains(&row.bone);
                    if bone_rows::name_cell(ui, name_rect, tab, row, is_expanded, commands) {
                        toggled_bone = Some(row.bone);
                    }
                    let activity =
                        activities.entry(index).or_insert_with(|| row.activity(tab, areas.axis));
                    row.key_marks(tab, activity)
                }
                SheetRow::MorphHeading => return morph_rows::paint_heading(ui, name_rect),
                SheetRow::Morph(row) => {
                    if row.name_cell(ui, name_rect, tab, tab.time_secs()) {
                        clicked_morph = Some(row.track);
                    }
                    row.key_marks(tab)
                }
            };
            paint_stripe(ui, keys_rect, index, marks.is_selected);
            if let Some(time_secs) = marks.show(ui, keys_rect, plot, areas) {
                hovered_key = Some(HoveredKey { row: rows[index], time_secs });
            }
        });

        if let Some(bone) = toggled_bone {
            if !self.expanded.remove(&bone) {
                self.expanded.insert(bone);
            }
            self.list_rows(tab);
            ui.request_repaint();
        }
        if clicked_morph.is_some() {
            tab.pick_morph(clicked_morph);
            ui.request_repaint();
        }
        if let Some(key) = hovered_key {
            key.interact(plot, tab, commands);
        }
        hovered_key.is_some()
    }

    fn list_rows(&mut self, tab: &Tab) {
        self.rows.clear();
        self.activities.clear();
        let morph_count = tab.morph_tracks().len();
        let moves_bones = tab.shown_clip().is_some_and(|clip| !clip.tracks.is_empty());
        // In a clip of morphs alone, the bones' empty rows would push all keys out of sight.
        if moves_bones || morph_count == 0 {
            for &bone in &tab.skeleton().tree_order {
                self.list_bone(bone);
            }
        }
        if morph_count > 0 {
            self.rows.push(SheetRow::MorphHeading);
            self.rows.extend((0..morph_count).map(|track| SheetRow::Morph(MorphRow { track })));
        }
    }

    fn list_bone(&mut self, bone: usize) {
        self.rows.push(SheetRow::Bone(BoneRow { bone, channel: None }));
        if self.expanded.contains(&bone) {
            for channel in Channel::ALL {
                self.rows.push(SheetRow::Bone(BoneRow { bone, channel: Some(channel) }));
            }
        }
    }

    /// Scrolls to the active bone or the picked morph whenever that changes.
    fn follow_selection(&mut self, tab: &Tab) {
        let selected = match tab.active_bone() {
            Some(bone) => Some(SheetRow::Bone(BoneRow { bone, channel: None })),
            None => tab.picked_morph_track().map(|track| SheetRow::Morph(MorphRow { track })),
        };
        if std::mem::replace(&mut self.followed, selected) != selected
            && let Some(index) = self.rows.iter().position(|&row| Some(row) == selected)
        {
            self.scroll.reveal(index);
        }
    }
}

impl HoveredKey {
    /// Shows its values. A click goes to it, and selects its bone or picks its morph.
    fn interact(self, plot: &Response, tab: &mut Tab, commands: &mut Vec<Command>) {
        let tooltip = egui::Tooltip::for_widget(plot).at_pointer();
        match self.row {
            SheetRow::Bone(row) => {
                tooltip.show(|ui| row.key_ui(ui, tab, self.time_secs));
                if plot.clicked() {
                    let (bone, time_secs) = (row.bone, Some(self.time_secs));
                    commands.push(TabCommand::ShowKey { bone, clip: None, time_secs }.into());
                }
            }
            SheetRow::Morph(row) => {
                tooltip.show(|ui| row.key_ui(ui, tab, self.time_secs));
                if plot.clicked() {
                    tab.pick_morph(Some(row.track));
                    commands.push(PlayCommand::Seek(self.time_secs.into()).into());
                }
            }
            SheetRow::MorphHeading => {}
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
