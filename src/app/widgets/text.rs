//! Text and icons.

use eframe::egui::{self, Align2, Color32, FontId, Painter, Pos2, Rect, RichText, Ui};
use lucide_icons::Icon;

use crate::app::theme::{Colors, SMALL, icon_font};
use crate::rig::printable;

/// A name may be megabytes long, and no row has room for more than this.
const MOST_TEXT_BYTES: usize = 400;

pub(in crate::app) fn icon(icon: Icon, color: Color32) -> RichText {
    RichText::new(icon.unicode()).font(icon_font(14.0)).color(color)
}

pub(in crate::app) fn paint_icon(
    painter: &Painter,
    center: Pos2,
    icon: Icon,
    size: f32,
    color: Color32,
) {
    painter.text(center, Align2::CENTER_CENTER, icon.unicode(), icon_font(size), color);
}

/// One line at the left of `rect`, cut short with an ellipsis. Gives its width, and whether it was cut.
pub(in crate::app) fn paint_text(
    painter: &Painter,
    rect: Rect,
    text: &str,
    font: FontId,
    color: Color32,
) -> (f32, bool) {
    let start = &text[..text.floor_char_boundary(MOST_TEXT_BYTES)];
    let mut job =
        egui::text::LayoutJob::simple_singleline(printable(start).into_owned(), font, color);
    job.wrap = egui::text::TextWrapping::truncate_at_width(rect.width().max(1.0));
    let galley = painter.layout_job(job);
    let (size, is_cut) = (galley.size(), galley.elided);
    painter.galley(
        egui::pos2(rect.left(), (rect.center().y - size.y / 2.0).round()),
        galley,
        color,
    );
    (size.x, is_cut)
}

/// As [`paint_text`], but cut in the middle, since the names in a list often differ only at their ends.
pub(in crate::app) fn paint_name(
    painter: &Painter,
    rect: Rect,
    name: &str,
    font: FontId,
    color: Color32,
) -> (f32, bool) {
    let end = &name[name.ceil_char_boundary(name.len().saturating_sub(MOST_TEXT_BYTES))..];
    let whole = painter.layout_no_wrap(printable(end).into_owned(), font.clone(), color);
    if whole.size().x <= rect.width() {
        return paint_text(painter, rect, name, font, color);
    }

    let tail_starts_at_x = whole.size().x - 0.55 * rect.width();
    let glyphs = whole.rows.iter().flat_map(|row| &row.glyphs);
    let tail: String =
        glyphs.filter(|glyph| glyph.pos.x >= tail_starts_at_x).map(|glyph| glyph.chr).collect();
    let tail_width = painter.layout_no_wrap(tail.clone(), font.clone(), color).size().x;
    let head_rect = rect.with_max_x(rect.right() - tail_width - 1.0);
    let (head_width, _) = paint_text(painter, head_rect, name, font.clone(), color);
    paint_text(painter, rect.with_min_x(rect.left() + head_width), &tail, font, color);
    (head_width + tail_width, true)
}

/// The heading of a part of a panel.
pub(in crate::app) fn section(ui: &mut Ui, title: &str) -> egui::Response {
    ui.label(
        RichText::new(title.to_uppercase())
            .font(SMALL)
            .extra_letter_spacing(0.6)
            .color(Colors::of(ui).weak),
    )
}

/// Says why `rect` is empty.
pub(in crate::app) fn hint(ui: &mut Ui, rect: Rect, text: &str) {
    let layout = egui::Layout::centered_and_justified(egui::Direction::TopDown);
    ui.new_child(
        egui::UiBuilder::new().max_rect(rect.shrink2(egui::vec2(12.0, 0.0))).layout(layout),
    )
    .weak(text);
}

/// At most eight characters, with the decimal point in one place as far as can be.
pub(in crate::app) fn fixed(value: f32) -> String {
    let text = match value.abs() {
        size if size < 99.999 => format!("{value:.4}"),
        size if size < 999.99 => format!("{value:.3}"),
        size if size < 99_999.0 => format!("{value:.1}"),
        _ => format!("{value:.1e}"),
    };
    if text == "-0.0000" { text[1..].to_owned() } else { text }
}

/// `1,234,567`.
pub(in crate::app) fn grouped(count: usize) -> String {
    match count {
        ..1000 => count.to_string(),
        _ => format!("{},{:03}", grouped(count / 1000), count % 1000),
    }
}

/// `1 key`, `12,000 keys`.
pub(in crate::app) fn count_of(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}
