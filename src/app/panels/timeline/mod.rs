//! The timeline: a ruler, and under it keys or curves on the same time axis.

mod activity;
mod areas;
mod bone_rows;
mod contact_bands;
mod curves;
mod key_marks;
mod key_tooltip;
mod keys;
mod morph_curves;
mod morph_rows;
mod plot;
mod quantity;
mod ruler;
mod series;
mod transport;

use eframe::egui::{PointerButton, Rect, Response, Role, Sense, Stroke, Ui, WidgetInfo};

pub(super) use transport::transport;

use self::areas::Areas;
use crate::app::command::{Command, PlayCommand, TabCommand};
use crate::app::state::{BottomView, PairedTakes, State, Tab, TimeAxis};
use crate::app::theme::Colors;
use crate::app::widgets::hint;

/// The column of names, at most.
const GUTTER_WIDTH: f32 = 232.0;

#[derive(Default)]
pub(super) struct TimelineView {
    ruler: ruler::Ruler,
    keys: keys::KeysView,
    curves: curves::CurvesView,
    morph_curves: morph_curves::MorphCurvesView,
}

impl TimelineView {
    pub fn show(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        state: &mut State,
        commands: &mut Vec<Command>,
    ) {
        let (colors, view) = (Colors::of(ui), state.shown_bottom_view());
        let shows_contacts = state.floor_marks.contacts;
        let compared: Option<PairedTakes> =
            state.active().and_then(|tab| state.paired_takes(tab)).cloned();
        let Some(tab) = state.active_mut() else { return };
        if tab.clip.is_none() {
            ui.painter().rect_filled(rect, 0.0, colors.sunken);
            let text = if tab.document().clips.is_empty() && tab.nearby_clips.is_empty() {
                "This skeleton has no clips. Drop a clip file on the window to play it."
            } else {
                "This is the rest pose. Pick a clip in the list to play it."
            };
            return hint(ui, rect, text);
        }
        let (top, body) = rect.split_top_bottom_at_y(rect.top() + ruler::HEIGHT);
        let contacts = tab.contacts().filter(|_| shows_contacts);
        let (bands, body) =
            body.split_top_bottom_at_y(body.top() + contacts.map_or(0.0, contact_bands::height));
        let (gutter, plot) =
            body.split_left_right_at_x(rect.left() + GUTTER_WIDTH.min(rect.width() * 0.25));
        let ruler_rect = top.with_min_x(plot.left());
        let interact = |rect, label: &str| {
            let response = ui.interact(rect, ui.scope_id().with(label), Sense::CLICK | Sense::DRAG);
            response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, label));
            response
        };
        let (on_ruler, on_plot) = (
            interact(ruler_rect, "Time ruler"),
            interact(plot, if view == BottomView::Keys { "Dope sheet" } else { "Curve plot" }),
        );
        let axis_of = |tab: &Tab| TimeAxis {
            window: tab.visible_times,
            left: plot.left(),
            width: plot.width() - 10.0,
        };
        for response in [&on_ruler, &on_plot] {
            navigate(ui, response, axis_of(tab), tab);
        }
        let areas = Areas { body, gutter, plot, axis: axis_of(tab) };

        ui.painter().rect_filled(plot, 0.0, colors.sunken);
        self.ruler.show(ui, &on_ruler, areas, tab, commands);
        if let Some(contacts) = tab.contacts().filter(|_| shows_contacts) {
            let on_bands = contact_bands::show(ui, bands, areas.axis, tab, contacts, commands);
            navigate(ui, &on_bands, areas.axis, tab);
        }
        let is_on_key = match view {
            BottomView::Keys => self.keys.show(ui, &on_plot, areas, tab, commands),
            _ if tab.active_bone().is_none() && !tab.morph_tracks().is_empty() => {
                self.morph_curves.show(ui, &on_plot, areas, tab);
                false
            }
            _ => {
                self.curves.show(ui, &on_plot, areas, tab, compared.as_ref());
                false
            }
        };
        let scrubs =
            on_plot.dragged_by(PointerButton::Primary) || (on_plot.clicked() && !is_on_key);
        if scrubs && let Some(pointer) = on_plot.interact_pointer_pos() {
            let time_secs = tab.playback.snapped(areas.axis.time_from_x(pointer.x));
            commands.push(PlayCommand::Seek(time_secs).into());
        }
        if on_plot.double_clicked() && !is_on_key {
            commands.push(TabCommand::FitTimeline.into());
        }
        ui.painter().hline(rect.x_range(), body.top(), Stroke::new(1.0, colors.line));
        ui.painter().vline(plot.left(), rect.y_range(), Stroke::new(1.0, colors.line));
        ruler::paint_playhead(ui, ruler_rect.union(plot), areas.axis, tab);
    }
}

/// The wheel zooms about the pointer; the other buttons, and a sideways wheel, pan.
fn navigate(ui: &Ui, response: &Response, axis: TimeAxis, tab: &mut Tab) {
    let extent = tab.playback.extent();
    let mut shift =
        if response.dragged_by(PointerButton::Primary) { 0.0 } else { response.drag_delta().x };
    if let Some(pointer) = response.hover_pos() {
        let (wheel, pinch) = ui.input_mut(|input| {
            (std::mem::take(&mut input.smooth_scroll_delta), input.zoom_delta())
        });
        let factor = pinch * (wheel.y * 0.004).exp();
        if factor != 1.0 {
            tab.visible_times.zoom(factor.into(), axis.time_from_x(pointer.x), extent);
        }
        shift += wheel.x;
    }
    if shift != 0.0 {
        tab.visible_times.pan(-f64::from(shift) * axis.secs_per_point(), extent);
    }
}
