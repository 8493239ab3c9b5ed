//! A scrolling list of equal rows, of which only the visible ones cost anything. egui's own scroll
//! area counts in single precision, which cannot tell apart the rows of a 100 MB file.

use eframe::egui::{self, Rect, Response, Role, Sense, Ui, WidgetInfo, pos2, vec2};

use crate::app::theme::Colors;

const BAR_WIDTH: f32 = 10.0;

#[derive(Clone, Copy, Default)]
pub(in crate::app) struct Rows {
    /// The row at the top, with the share of it that is scrolled out.
    top: f64,
    wanted: Option<usize>,
    /// What [`Self::follow`] was last given.
    followed: Option<usize>,
}

impl Rows {
    /// Scrolls, when next shown, so that the row is in view.
    pub fn reveal(&mut self, row: usize) {
        self.wanted = Some(row);
    }

    /// Reveals the row of `item` whenever that is another item than before.
    pub fn follow(&mut self, item: Option<usize>, row_of: impl FnOnce(usize) -> Option<usize>) {
        if std::mem::replace(&mut self.followed, item) != item {
            self.wanted = item.and_then(row_of);
        }
    }

    /// Calls `add_row` for each visible one of `count` rows in `rect`. `name` tells lists apart.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        name: &str,
        rect: Rect,
        (count, height): (usize, f32),
        mut add_row: impl FnMut(&mut Ui, usize, Rect),
    ) {
        let mut ui = ui.new_child(egui::UiBuilder::new().id_salt(name).max_rect(rect));
        ui.shrink_clip_rect(rect);
        let page = f64::from(rect.height().max(1.0) / height);
        let last_top = (count as f64 - page).max(0.0);
        if ui.rect_contains_pointer(rect) {
            self.top -= f64::from(
                ui.input_mut(|input| std::mem::take(&mut input.smooth_scroll_delta.y)) / height,
            );
        }
        if let Some(row) = self.wanted.take().map(|row| row as f64) {
            let nearest = self.top.min(row).max(row + 1.0 - page);
            // A row far away lands near the top, with what follows it in view.
            self.top =
                if (nearest - self.top).abs() > 2.0 { row - (page / 4.0).floor() } else { nearest };
        }
        self.top = self.top.clamp(0.0, last_top);
        let first = self.top as usize;
        for row in first..count.min((self.top + page).ceil() as usize) {
            let top = rect.top() + ((row as f64 - self.top) as f32 * height).round();
            add_row(
                &mut ui,
                row,
                Rect::from_min_size(pos2(rect.left(), top), vec2(rect.width(), height)),
            );
        }
        if last_top > 0.0 {
            self.bar(&ui, name, rect, page / count as f64, last_top);
        }
    }

    fn bar(&mut self, ui: &Ui, name: &str, rect: Rect, visible_share: f64, last_top: f64) {
        let track = rect.with_min_x(rect.right() - BAR_WIDTH);
        let length = (track.height() * visible_share as f32).max(24.0).min(track.height());
        let travel = (track.height() - length).max(1.0);
        let handle = Rect::from_min_size(
            track.min + vec2(0.0, travel * (self.top / last_top) as f32),
            vec2(BAR_WIDTH, length),
        );
        let response = ui.interact(track, ui.scope_id().with("bar"), Sense::CLICK | Sense::DRAG);
        response
            .widget_info(|| WidgetInfo::labeled(Role::ScrollBar, true, format!("Scroll {name}")));
        if let Some(pointer) = response.interact_pointer_pos() {
            let is_jump =
                ui.input(|input| input.pointer.any_pressed()) && !handle.contains(pointer);
            let by = if is_jump { pointer.y - handle.center().y } else { response.drag_delta().y };
            self.top = (self.top + f64::from(by / travel) * last_top).clamp(0.0, last_top);
        }
        let strength = if response.hovered() || response.dragged() { 0.8 } else { 0.35 };
        ui.painter().rect_filled(
            handle.shrink2(vec2(3.0, 2.0)),
            2.0,
            Colors::of(ui).weak.gamma_multiply(strength),
        );
    }
}

/// A row that can be clicked, with its background. Rows are no stops for the Tab key.
pub(in crate::app) fn row(
    ui: &Ui,
    rect: Rect,
    id: impl std::hash::Hash + std::fmt::Debug,
    label: &str,
    is_selected: bool,
) -> Response {
    let (colors, response) =
        (Colors::of(ui), ui.interact(rect, ui.scope_id().with(id), Sense::CLICK));
    response.widget_info(|| WidgetInfo::selected(Role::ListItem, true, is_selected, label));
    if is_selected || response.hovered() {
        ui.painter().rect_filled(
            rect,
            4.0,
            if is_selected { colors.accent_wash } else { colors.raised },
        );
    }
    response
}
