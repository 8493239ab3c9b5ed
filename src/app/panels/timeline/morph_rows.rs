//! The row of a morph's weight, which the dope sheet and the curves share.

use eframe::egui::{Align2, Color32, Rect, Ui, vec2};

use super::key_marks::{KeyMarks, key_title_ui, key_value_ui};
use crate::app::state::Tab;
use crate::app::theme::{BODY, Colors, MONO, SMALL, from_scene};
use crate::app::widgets::{fixed, paint_text, row};
use crate::rig::{MorphTrack, printable};

#[derive(Clone, Copy, PartialEq)]
pub(super) struct MorphRow {
    /// Index into the shown clip's morph tracks.
    pub track: usize,
}

impl MorphRow {
    pub fn track(self, tab: &Tab) -> &MorphTrack {
        &tab.morph_tracks()[self.track]
    }

    pub fn is_picked(self, tab: &Tab) -> bool {
        tab.picked_morph_track() == Some(self.track)
    }

    /// The colour of its curve, which differs from those of the rows around it.
    pub fn color(self, ui: &Ui) -> Color32 {
        let scene = &Colors::of(ui).scene;
        let cycle =
            [scene.left, scene.right, scene.after, scene.other, scene.before, scene.axes[0]];
        from_scene(cycle[self.track % cycle.len()])
    }

    pub fn key_marks(self, tab: &Tab) -> KeyMarks<'_> {
        KeyMarks {
            time_lists: vec![self.track(tab).curve.shown_times_secs()],
            is_selected: self.is_picked(tab),
            is_minor: false,
            activity: &[],
        }
    }

    /// The tooltip of its key at that time.
    pub fn key_ui(self, ui: &mut Ui, tab: &Tab, time_secs: f32) {
        let track = self.track(tab);
        key_title_ui(ui, tab, &track.name, time_secs);
        key_value_ui(ui, "weight", &track.curve, time_secs);
    }

    /// Its colour, its name, and its weight at `time_secs`. True if it was clicked.
    pub fn name_cell(self, ui: &Ui, rect: Rect, tab: &Tab, time_secs: f32) -> bool {
        let (colors, painter, track) = (Colors::of(ui), ui.painter(), self.track(tab));
        let label = format!("Weight of {}", track.name);
        let response = row(ui, rect, ("morph", self.track), &label, self.is_picked(tab));
        painter.circle_filled(rect.left_center() + vec2(13.0, 0.0), 3.5, self.color(ui));

        let weight = track.curve.sample(time_secs);
        let weight_color = if weight == 0.0 { colors.weak } else { colors.text };
        let weight_end = rect.right_center() - vec2(10.0, 0.0);
        let weight_rect =
            painter.text(weight_end, Align2::RIGHT_CENTER, fixed(weight), MONO, weight_color);

        let name_rect = rect.with_min_x(rect.left() + 23.0).with_max_x(weight_rect.left() - 6.0);
        let name_color = if track.morph.is_some() { colors.text } else { colors.weak };
        let (_, is_cut) = paint_text(painter, name_rect, &track.name, BODY, name_color);
        if is_cut { response.on_hover_text(printable(&track.name)) } else { response }.clicked()
    }
}

/// The caption above the rows of the morphs.
pub(super) fn paint_heading(ui: &Ui, rect: Rect) {
    let rect = rect.with_min_x(rect.left() + 9.0);
    paint_text(ui.painter(), rect, "MORPH WEIGHTS", SMALL, Colors::of(ui).weak);
}
