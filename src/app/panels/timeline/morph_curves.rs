//! The curves of a clip's morph weights: the picked morph's, or else all of them.

use eframe::egui::{Response, Ui};

use super::areas::{Areas, ROW_HEIGHT};
use super::morph_rows::MorphRow;
use super::plot::Plot;
use super::series::{OutlinePoint, Series};
use crate::app::state::{Tab, TimeAxis};
use crate::app::widgets::Rows;
use crate::rig::{Clip, Curve, counted};

/// More curves than this could not be told apart, and would slow the window.
const MOST_CURVES: usize = 64;

#[derive(Default)]
pub(super) struct MorphCurvesView {
    scroll: Rows,
    curves: Vec<WeightCurve>,
    /// What the series of `curves` were worked out from.
    subject: Option<Subject>,
    /// What their outlines were worked out for.
    axis: Option<TimeAxis>,
}

#[derive(Clone, Copy, PartialEq)]
struct Subject {
    revision: u64,
    clip: Option<usize>,
    picked: Option<usize>,
}

struct WeightCurve {
    row: MorphRow,
    series: Series,
    outline: Vec<OutlinePoint>,
}

impl MorphCurvesView {
    pub fn show(&mut self, ui: &mut Ui, response: &Response, areas: Areas, tab: &mut Tab) {
        self.update(tab, areas.axis);

        // Weights are read against 0 and 1, however little they move.
        let points = self.curves.iter().flat_map(|curve| &curve.outline);
        let plot = Plot::new(ui, areas, points.map(|point| point.value).chain([0.0, 1.0]));
        // The first curves matter most, so they are painted last.
        for WeightCurve { row, outline, .. } in self.curves.iter().rev() {
            plot.curve(outline, row.color(ui));
        }
        if let [WeightCurve { row, .. }] = self.curves[..] {
            let track = row.track(tab);
            plot.keys(
                track.curve.shown_times_secs(),
                |secs| track.curve.sample(secs),
                row.color(ui),
            );
            plot.caption(&track.name);
        } else {
            let all = counted(tab.morph_tracks().len(), "morph weight");
            let is_cut = self.curves.len() < tab.morph_tracks().len();
            plot.caption(&if is_cut { format!("{} of {all}", self.curves.len()) } else { all });
        }

        let read_out_secs =
            plot.pointed_secs(response, tab.playback.extent()).unwrap_or(tab.time_secs());
        self.gutter(ui, areas, tab, read_out_secs);
    }

    /// Works out again whatever has changed since the last frame.
    fn update(&mut self, tab: &Tab, axis: TimeAxis) {
        let Some(clip) = tab.shown_clip() else { return };
        let picked = tab.picked_morph_track();
        let subject = Some(Subject { revision: tab.revision, clip: tab.clip, picked });
        if std::mem::replace(&mut self.subject, subject) != subject {
            self.curves.clear();
            for track in picked.map_or_else(|| overview_tracks(clip), |track| vec![track]) {
                let series = Series::of_weight(clip, &clip.morph_tracks[track].curve);
                self.curves.push(WeightCurve { row: MorphRow { track }, series, outline: vec![] });
            }
            self.axis = None;
        }
        if self.axis.replace(axis) != Some(axis) {
            for curve in &mut self.curves {
                curve.outline = curve.series.outline(0, axis);
            }
        }
    }

    /// Lists the morphs. A click picks one, and another click brings back all the curves.
    fn gutter(&mut self, ui: &mut Ui, areas: Areas, tab: &mut Tab, read_out_secs: f32) {
        let (picked, count) = (tab.picked_morph_track(), tab.morph_tracks().len());
        self.scroll.follow(picked, Some);
        let mut clicked = None;
        let list = areas.gutter.with_min_y(areas.gutter.top() + 3.0);
        self.scroll.show(ui, "morphs", list, (count, ROW_HEIGHT), |ui, track, rect| {
            let row = MorphRow { track };
            if row.name_cell(ui, rect, tab, read_out_secs) {
                clicked = Some(track);
            }
        });
        if clicked.is_some() {
            tab.pick_morph(if clicked == picked { None } else { clicked });
            ui.request_repaint();
        }
    }
}

/// The tracks to plot while none is picked. glTF keys all the morphs of a mesh or none, so many
/// tracks stand still. Those that move come first.
fn overview_tracks(clip: &Clip) -> Vec<usize> {
    let is_still = |curve: &Curve<f32>| curve.values.iter().all(|&value| value == curve.values[0]);
    let mut tracks: Vec<usize> = (0..clip.morph_tracks.len()).collect();
    tracks.sort_by_cached_key(|&track| is_still(&clip.morph_tracks[track].curve));
    tracks.truncate(MOST_CURVES);
    tracks
}
