//! The Bytes view: a file as hex or as text, beside the list of its fields.

mod marks;
mod not_finite;
mod page;
mod rows;
mod thumbnail;

use std::ops::Range;

use eframe::egui::{self, Rect, RichText, Stroke, Ui, vec2};

use marks::Marks;
use page::Page;

use crate::app::command::{Command, TabCommand};
use crate::app::state::{Focus, State, Tab};
use crate::app::task::Task;
use crate::app::theme::{Colors, MONO, SMALL};
use crate::app::widgets::{Rows, count_of, grouped, hint, paint_text, row};
use crate::open::{Described, OpenError};
use crate::rig::{Code, printable};
use crate::store::Location;

const ROW_HEIGHT: f32 = 16.0;
const HEADER_HEIGHT: f32 = 26.0;

/// A file, and a number that changes when it is to be read again.
type ShownFile = (Location, [u64; 2]);

#[derive(Default)]
pub(super) struct BytesView {
    source: Option<ShownFile>,
    task: Option<Task<Result<Page, OpenError>>>,
    page: Option<Result<Page, OpenError>>,
    /// Which of the document's files is shown.
    file: usize,
    /// What `file` was last chosen by, and what `lit` was worked out for.
    followed: Option<Focus>,
    lit_for: Option<Option<Focus>>,
    lit: Vec<Range<usize>>,
    /// The selection came from a click here, so the view must not scroll away from it.
    is_own_click: bool,
    lines: Rows,
    fields: Rows,
    hovered: Option<usize>,
}

impl BytesView {
    pub fn show(&mut self, ui: &mut Ui, rect: Rect, state: &State, commands: &mut Vec<Command>) {
        let colors = Colors::of(ui);
        let error = state.failure().or_else(|| state.active()?.reload_error.as_ref());
        let tab = state.active().filter(|_| error.is_none());
        let source = match (error, tab) {
            (Some(error), _) => (
                error.location.clone(),
                [state.failure_revision, state.active().map_or(0, |tab| tab.revision)],
            ),
            (_, Some(tab)) => (self.choose_file(tab).clone(), [u64::MAX, tab.revision]),
            _ => return,
        };
        self.load(source, state);
        let (header, body) = rect.split_top_bottom_at_y(rect.top() + HEADER_HEIGHT);
        ui.painter().rect_filled(body, 0.0, colors.sunken);
        ui.painter().hline(rect.x_range(), body.top(), Stroke::new(1.0, colors.line));
        self.header(ui, header, tab);
        let page = match &self.page {
            Some(Ok(page)) => page,
            Some(Err(error)) => return hint(ui, body, &error.to_string()),
            None => return hint(ui, body, "Reading the fields…"),
        };
        // A file that only has no bones has no fault to mark.
        let error = error.filter(|error| {
            error.finding.code != Code::NothingToShow || page.explained.fault.is_some()
        });
        // The reader's own fault is the more exact, since it ran on as far as it could.
        let fault = error.and_then(|error| {
            page.explained.fault.as_ref().and_then(|fault| fault.span).or(error.finding.span)
        });
        let focus = tab.and_then(|tab| tab.focus);
        if self.lit_for.replace(focus) != Some(focus) {
            self.lit = tab
                .zip(focus)
                .map(|(tab, focus)| lit_ranges(page, tab, self.file, focus))
                .unwrap_or_default();
            let place = fault.map(|span| span.offset).or(self.lit.first().map(|range| range.start));
            if let Some(offset) = place.filter(|_| !std::mem::take(&mut self.is_own_click)) {
                self.lines.reveal(page.row_of(offset));
                self.fields.reveal(page.listed_from(offset));
            }
        }

        let hovered = self
            .hovered
            .take()
            .and_then(|offset| page.explained.fields.at(offset))
            .map(|field| field.range());
        let marks = Marks { lit: &self.lit, fault, hovered: hovered.clone() };
        let body = page.thumbnail.as_ref().map_or(body, |thumbnail| thumbnail.show(ui, body));
        let (left, right) = body
            .split_left_right_at_x(body.left() + rows::width(ui, page).min(body.width() - 200.0));
        let (mut pointed, mut clicked) = (None, None);
        self.lines.show(ui, "bytes", left, (page.row_count(), ROW_HEIGHT), |ui, index, rect| {
            if let Some((offset, is_clicked)) = rows::show(ui, rect, page, index, &marks) {
                pointed = Some(offset);
                if is_clicked {
                    self.fields.reveal(page.listed_from(offset));
                    clicked = Some(offset);
                }
            }
        });
        ui.painter().vline(right.left(), right.y_range(), Stroke::new(1.0, colors.line));
        let cause = error.map(|error| {
            page.explained.fault.as_deref().unwrap_or(&error.finding).message.as_str()
        });
        self.fields.show(
            ui,
            "fields",
            right.shrink2(vec2(3.0, 0.0)),
            (page.listed_count() + usize::from(cause.is_some()), ROW_HEIGHT),
            |ui, index, rect| {
                if index == page.listed_count() {
                    paint_text(
                        ui.painter(),
                        rect.shrink2(vec2(6.0, 0.0)),
                        cause.unwrap_or_default(),
                        SMALL,
                        colors.error,
                    );
                    return;
                }
                let (offset, response) = field_row(ui, rect, page, index, &marks);
                pointed = pointed.or(response.hovered().then_some(offset));
                if response.clicked() {
                    self.lines.reveal(page.row_of(offset));
                    clicked = Some(offset);
                }
            },
        );
        self.hovered = pointed;
        if hovered
            != pointed
                .and_then(|offset| page.explained.fields.at(offset))
                .map(|field| field.range())
        {
            ui.request_repaint();
        }
        let subject = clicked
            .and_then(|offset| page.explained.fields.at(offset))
            .map(|field| page.explained.fields.subject(&field));
        if let Some(Described { bone, clip, time_secs }) = tab
            .zip(subject)
            .and_then(|(tab, subject)| tab.document().described_by(self.file, subject))
        {
            commands.push(TabCommand::ShowKey { bone, clip, time_secs }.into());
            (self.is_own_click, self.lit_for) = (true, None);
        }
    }

    /// Turns to the file that holds the focus, whenever that moves.
    fn choose_file<'a>(&mut self, tab: &'a Tab) -> &'a Location {
        if std::mem::replace(&mut self.followed, tab.focus) != tab.focus && !self.is_own_click {
            self.file = match tab.focus {
                Some(Focus::Bone(bone, moment)) => tab.document().subject_of(bone, moment).0,
                Some(Focus::Span(file, _) | Focus::NotFinite { file, .. }) => file,
                None => self.file,
            };
        }
        self.file = if self.file < tab.document().files.len() { self.file } else { 0 };
        &tab.document().files[self.file].location
    }

    fn load(&mut self, source: ShownFile, state: &State) {
        if self.source.as_ref() != Some(&source) {
            if self.source.as_ref().is_none_or(|(file, _)| *file != source.0) {
                (self.page, self.lines, self.fields) = Default::default();
            }
            let file = self.source.insert(source).0.clone();
            let choices =
                state.active().map_or(&state.first_choices, |tab| &tab.document().choices);
            let code_page = choices.encoding;
            // A small file is there at once, without a flash of "Reading".
            self.task
                .insert(Task::spawn(&state.waker, "Reading the fields", move |progress| {
                    Page::read(&file, code_page, progress)
                }))
                .wait(std::time::Duration::from_millis(15));
        }
        if let Some(page) = Task::finish(&mut self.task) {
            (self.page, self.lit_for) = (Some(page), None);
        }
    }

    fn header(&mut self, ui: &mut Ui, rect: Rect, tab: Option<&Tab>) {
        let colors = Colors::of(ui);
        let ui = &mut ui.new_child(
            egui::UiBuilder::new()
                .max_rect(rect.shrink2(vec2(10.0, 0.0)))
                .layout(egui::Layout::left_to_right(egui::Align::Center)),
        );
        let name = self
            .source
            .as_ref()
            .map(|(file, _)| printable(&file.name()).into_owned())
            .unwrap_or_default();
        match tab.map(|tab| &tab.document().files).filter(|files| files.len() > 1) {
            Some(files) => {
                let choices = |ui: &mut Ui| {
                    for (index, file) in files.iter().enumerate() {
                        ui.selectable_value(&mut self.file, index, file.location.name());
                    }
                };
                egui::ComboBox::from_id_salt("file")
                    .selected_text(name)
                    .show_ui(ui, choices)
                    .response
                    .accessible_name("File shown");
            }
            None => {
                _ = ui.label(RichText::new(name).color(if tab.is_some() {
                    colors.text
                } else {
                    colors.error
                }))
            }
        }
        let Some(Ok(page)) = &self.page else { return };
        ui.label(
            RichText::new(count_of(page.explained.bytes.len(), "byte"))
                .font(SMALL)
                .color(colors.weak),
        );
        if page.unread_len > 0 {
            let text = format!("·  {} in no field", grouped(page.unread_len));
            ui.label(RichText::new(text).font(SMALL).color(colors.weak)).on_hover_text(
                "These are grey below. They may be padding, comments, data that is not needed \
                 for the view, or what follows a fault.",
            );
        }
        if let Some(offset) = self.hovered {
            ui.add_space(10.0);
            ui.add(egui::Label::new(RichText::new(page.describe(offset)).font(MONO)).truncate());
        }
    }
}

fn lit_ranges(page: &Page, tab: &Tab, file: usize, focus: Focus) -> Vec<Range<usize>> {
    match focus {
        Focus::NotFinite { file: of_file, .. } if of_file != file => Vec::new(),
        Focus::NotFinite { span, bone, moment, .. } => {
            let is_of_bone = |subject| {
                tab.document().described_by(file, subject).is_some_and(|described| {
                    Some(described.bone) == bone
                        && described.clip == moment.map(|moment| moment.clip)
                })
            };
            let from_offset = span.map_or(0, |span| span.offset);
            let numbers = not_finite::ranges(&page.explained, is_of_bone, from_offset);
            // The number may lie in another file, or have come of multiplying finite ones.
            let place = span.map(|span| Focus::Span(file, span));
            match place.or(bone.map(|bone| Focus::Bone(bone, moment))) {
                Some(place) if numbers.is_empty() => lit_ranges(page, tab, file, place),
                _ => numbers,
            }
        }
        Focus::Span(of_file, span) => (of_file == file)
            .then(|| span.offset..span.end().max(span.offset + 1))
            .into_iter()
            .collect(),
        Focus::Bone(bone, moment) => {
            // In a clip's file, a bone stands for its keys.
            let own_track = || {
                tab.document()
                    .clips
                    .iter()
                    .filter(|clip| clip.file == file)
                    .find_map(|clip| Some((clip.source_id, clip.track(bone)?.source_id)))
            };
            match tab.document().subject_of(bone, moment) {
                (of_file, subject) if of_file == file => page.explained.ranges_of(subject),
                _ => own_track()
                    .map(|(clip, track)| {
                        page.explained.ranges_of(crate::formats::Subject::Track { clip, track })
                    })
                    .unwrap_or_default(),
            }
        }
    }
}

/// Gives the field's offset.
fn field_row(
    ui: &Ui,
    rect: Rect,
    page: &Page,
    index: usize,
    marks: &Marks,
) -> (usize, egui::Response) {
    let (colors, fields) = (Colors::of(ui), &page.explained.fields);
    let field = &page.listed(index);
    let (path, offset) = (fields.path(field), field.range().start);
    let response = row(ui, rect, index, &path, marks.lights_part_of(field.range()));
    let inside = rect.shrink2(vec2(6.0, 0.0)).with_max_x(rect.right() - 10.0);
    let (width, _) = paint_text(ui.painter(), inside, &path, MONO, colors.weak);
    let value = page.explained.value_of(field);
    let value_rect =
        inside.with_min_x(inside.left() + (width + 12.0).max((inside.width() * 0.45).min(250.0)));
    if value_rect.width() > 20.0 {
        paint_text(
            ui.painter(),
            value_rect,
            &value.to_string().replace(',', ", "),
            MONO,
            colors.text,
        );
    }
    (offset, response)
}
