//! One row of hex or of source text.

use eframe::egui::text::{LayoutJob, TextFormat};
use eframe::egui::{Align2, Color32, Rect, Role, Sense, Ui, WidgetInfo, pos2};

use super::marks::Marks;
use super::page::{HEX_COLUMNS, Page, TEXT_COLUMNS};
use crate::app::theme::{Colors, MONO};
use crate::formats::{Encoding, FieldKind};

/// In characters, for the offset or the line number.
const MARGIN_COLUMNS: usize = 10;

fn character_width(ui: &Ui) -> f32 {
    ui.fonts_mut(|fonts| fonts.glyph_width(&MONO, '0'))
}

pub(super) fn width(ui: &Ui, page: &Page) -> f32 {
    let columns =
        if page.explained.encoding.is_some() { TEXT_COLUMNS } else { 4 * HEX_COLUMNS + 2 };
    (MARGIN_COLUMNS + columns + 4) as f32 * character_width(ui)
}

/// The row's characters, each with the byte that it stands for and whether it only fills a gap.
fn cells(page: &Page, row: usize) -> Vec<(char, usize, bool)> {
    let range = page.row_range(row);
    let bytes = &page.explained.bytes[range.clone()];
    match page.explained.encoding {
        Some(encoding) => text_cells(bytes, range.start, encoding),
        None => {
            let mut cells = Vec::with_capacity(4 * HEX_COLUMNS + 2);
            for column in 0..HEX_COLUMNS {
                let digit = |shift: u8| {
                    bytes.get(column).map_or(' ', |byte| {
                        char::from(b"0123456789ABCDEF"[usize::from(byte >> shift & 15)])
                    })
                };
                let offset = range.start + column;
                cells.extend([(digit(4), offset, false), (digit(0), offset, false)]);
                cells.extend(std::iter::repeat_n(
                    (' ', offset, true),
                    if column % 8 == 7 { 2 } else { 1 },
                ));
            }
            cells.extend(bytes.iter().zip(range).map(|(&byte, offset)| {
                (if byte.is_ascii_graphic() { byte.into() } else { '·' }, offset, false)
            }));
            cells
        }
    }
}

fn text_cells(bytes: &[u8], mut offset: usize, encoding: Encoding) -> Vec<(char, usize, bool)> {
    let mut cells = Vec::with_capacity(bytes.len() + 1);
    for c in encoding.decode(bytes).trim_end_matches(['\n', '\r']).chars() {
        cells.extend(std::iter::repeat_n(
            (if c.is_control() { ' ' } else { c }, offset, false),
            if c == '\t' { 2 } else { 1 },
        ));
        offset += encoding.stored_len(c.encode_utf8(&mut [0; 4]));
    }
    // Room to light a fault at the very end.
    cells.push((' ', offset, false));
    cells
}

/// Gives the byte under the pointer, and whether it was clicked.
pub(super) fn show(
    ui: &Ui,
    rect: Rect,
    page: &Page,
    row: usize,
    marks: &Marks,
) -> Option<(usize, bool)> {
    let (colors, start, fields) =
        (Colors::of(ui), page.row_range(row).start, &page.explained.fields);
    let left = rect.left() + (MARGIN_COLUMNS + 1) as f32 * character_width(ui);
    let margin = match page.explained.encoding {
        Some(_) => page.line_starting_at(start).map(|line| line.to_string()).unwrap_or_default(),
        None => format!("{start:08X}"),
    };
    ui.painter().text(
        pos2(left - 12.0, rect.center().y),
        Align2::RIGHT_CENTER,
        &margin,
        MONO,
        colors.weak.gamma_multiply(0.75),
    );

    let file_len = page.explained.bytes.len();
    let is_fault = |offset: usize| {
        marks.fault.is_some_and(|span| {
            (span.offset..span.end().max(span.offset + 1)).contains(&offset)
                || (offset >= file_len && span.end() >= file_len)
        })
    };
    // A fault may run to the end of the file, so only its first byte is in full colour.
    let starts_fault = |offset: usize| marks.fault.is_some_and(|span| span.offset == offset);
    let backing = |offset: usize| match offset {
        _ if starts_fault(offset) => colors.error,
        _ if is_fault(offset) => colors.error.gamma_multiply(0.2),
        _ if marks.hovered.as_ref().is_some_and(|range| range.contains(&offset)) => {
            colors.weak.gamma_multiply(0.4)
        }
        _ if marks.is_lit(offset) => colors.accent_wash,
        _ => Color32::TRANSPARENT,
    };
    // Neighbouring fields take turns in two tones, so that their bounds show.
    let ink = |offset: usize| match fields.at(offset) {
        _ if starts_fault(offset) => colors.on_accent,
        _ if is_fault(offset) => colors.text,
        Some(field) if field.kind == FieldKind::Syntax => colors.note,
        Some(_) if page.explained.encoding.is_none() && fields.first_from(offset) % 2 == 1 => {
            colors.note
        }
        Some(_) => colors.text,
        None => colors.weak,
    };
    let (cells, mut job) = (cells(page, row), LayoutJob::default());
    for run in cells.chunk_by(|a, b| ink(a.1) == ink(b.1)) {
        job.append(
            &run.iter().map(|&(c, ..)| c).collect::<String>(),
            0.0,
            TextFormat::simple(MONO, ink(run[0].1)),
        );
    }
    let galley = ui.painter().layout_job(job);
    let places: Vec<_> = galley
        .rows
        .iter()
        .flat_map(|row| &row.glyphs)
        .zip(&cells)
        .map(|(glyph, &(_, offset, is_gap))| {
            let color = if is_gap && backing(offset) != backing(offset + 1) {
                Color32::TRANSPARENT
            } else {
                backing(offset)
            };
            (left + glyph.pos.x, left + glyph.pos.x + glyph.advance_width, offset, color)
        })
        .collect();
    for run in places.chunk_by(|a, b| a.3 == b.3).filter(|run| run[0].3 != Color32::TRANSPARENT) {
        ui.painter().rect_filled(
            rect.with_min_x(run[0].0 - 1.0).with_max_x(run[run.len() - 1].1 + 1.0),
            0.0,
            run[0].3,
        );
    }
    ui.painter().galley(
        pos2(left, (rect.center() - galley.size() / 2.0).y.round()),
        galley.clone(),
        colors.text,
    );

    let response = ui.interact(rect, ui.scope_id().with(row), Sense::CLICK);
    response.widget_info(|| {
        WidgetInfo::labeled(Role::Row, true, format!("{margin} {}", galley.text()))
    });
    let pointer = response.hover_pos()?;
    let &(.., offset, _) = places.iter().find(|place| (place.0..place.1).contains(&pointer.x))?;
    Some((offset.min(page.explained.bytes.len()), response.clicked()))
}
