//! Says, over the viewport, which figure is which.

use eframe::egui::{Rect, Ui, pos2, vec2};

use crate::app::state::{State, Tab};
use crate::app::theme::{Colors, SMALL, from_scene};
use crate::app::widgets::paint_text;

const LINE_HEIGHT: f32 = 17.0;
/// The room before a name, for its colours.
const SWATCH_WIDTH: f32 = 34.0;

pub(in crate::app::panels) fn paint_legend(ui: &Ui, viewport: Rect, tab: &Tab, state: &State) {
    let Some((other, _)) = state.comparison(tab) else { return };
    let (colors, painter) = (Colors::of(ui), ui.painter_at(viewport));
    let scene = colors.scene;
    let lines = [
        (caption(tab, tab.clip), vec![scene.left, scene.middle, scene.right]),
        (caption(other, tab.compared_clip(other)), vec![scene.other]),
    ];

    let width_of =
        |text: &String| painter.layout_no_wrap(text.clone(), SMALL, colors.text).size().x;
    let widest = lines.iter().map(|(text, _)| width_of(text)).fold(0.0, f32::max);
    let width = (SWATCH_WIDTH + widest + 10.0).min(0.5 * viewport.width());
    // The bottom line of the viewport belongs to the other legends and to a lent clip's bar.
    let corner =
        viewport.right_bottom() - vec2(8.0, if tab.shown_loan().is_some() { 42.0 } else { 28.0 });
    let card = Rect::from_min_max(corner - vec2(width, 2.0 * LINE_HEIGHT + 8.0), corner);
    painter.rect_filled(card, 6.0, colors.panel.gamma_multiply(0.88));

    for (nth, (text, swatch)) in lines.iter().enumerate() {
        let top = card.top() + 4.0 + nth as f32 * LINE_HEIGHT;
        let line = Rect::from_x_y_ranges(card.x_range(), top..=top + LINE_HEIGHT);
        let size = vec2(18.0 / swatch.len() as f32, 4.0);
        for (place, &color) in swatch.iter().enumerate() {
            let start = pos2(line.left() + 9.0 + place as f32 * size.x, line.center().y - 2.0);
            painter.rect_filled(Rect::from_min_size(start, size), 0.0, from_scene(color));
        }
        paint_text(&painter, line.with_min_x(line.left() + SWATCH_WIDTH), text, SMALL, colors.text);
    }
}

/// The file's name, after the clip's if it has several.
fn caption(tab: &Tab, clip: Option<usize>) -> String {
    let clips = &tab.document().clips;
    match clip.filter(|_| clips.len() > 1).map(|clip| &clips[clip].name) {
        Some(name) => format!("{} · {}", &name[..name.floor_char_boundary(80)], tab.name()),
        None => tab.name(),
    }
}
