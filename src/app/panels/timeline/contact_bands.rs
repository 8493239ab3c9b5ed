//! The strip under the ruler that shows when each foot is on the floor, and when it slides.

use eframe::egui::{self, Align2, Rect, Response, Role, Sense, Stroke, Ui, WidgetInfo, vec2};

use crate::app::command::{Command, TabCommand};
use crate::app::state::{Tab, TimeAxis};
use crate::app::theme::{Colors, SMALL, from_scene};
use crate::inspect::length_in_words;
use crate::motion::Side;
use crate::motion::contacts::{Contact, Contacts, Foot};
use crate::rig::counted;

const BAND_HEIGHT: f32 = 8.0;
const MARGIN: f32 = 3.0;
/// However short a slide is at this zoom, it is drawn this wide.
const LEAST_SLIDE_WIDTH: f32 = 4.0;

pub(super) fn height(contacts: &Contacts) -> f32 {
    BAND_HEIGHT * contacts.feet.len() as f32 + 2.0 * MARGIN
}

/// `rect` takes in the gutter. The response is that of the bands, for zooming and panning.
pub(super) fn show(
    ui: &Ui,
    rect: Rect,
    axis: TimeAxis,
    tab: &Tab,
    contacts: &Contacts,
    commands: &mut Vec<Command>,
) -> Response {
    let (gutter, strip) = rect.split_left_right_at_x(axis.left);
    paint_captions(ui, gutter, contacts);
    let response = ui.interact(strip, ui.scope_id().with("contacts"), Sense::CLICK | Sense::DRAG);
    response.widget_info(|| {
        WidgetInfo::labeled(Role::Canvas, true, format!("Foot contacts: {}", verdict(contacts)))
    });

    for (nth, of_foot) in contacts.feet.iter().enumerate() {
        let top = strip.top() + MARGIN + nth as f32 * BAND_HEIGHT;
        let lane = Rect::from_x_y_ranges(strip.x_range(), top..=top + BAND_HEIGHT);
        paint_bands(ui, lane, axis, of_foot.foot, &of_foot.contacts);

        let Some(pointer) = response.hover_pos().filter(|&pointer| lane.contains(pointer)) else {
            continue;
        };
        let is_pointed = |contact: &&Contact| {
            span(axis, contact.from_secs, contact.to_secs).expand(2.0).contains(pointer.x)
        };
        if let Some(contact) = of_foot.contacts.iter().find(is_pointed) {
            let text = describe(of_foot.foot, contact, tab);
            egui::Tooltip::for_widget(&response)
                .at_pointer()
                .show(|ui| ui.add(egui::Label::new(text).extend()));
            if response.clicked() {
                let time_secs =
                    Some(contact.slide.map_or(contact.from_secs, |slide| slide.from_secs));
                commands.push(
                    TabCommand::ShowKey { bone: of_foot.foot.bone, clip: None, time_secs }.into(),
                );
            }
        }
    }
    ui.painter().hline(rect.x_range(), rect.top(), Stroke::new(1.0, Colors::of(ui).line));
    response
}

fn span(axis: TimeAxis, from_secs: f32, to_secs: f32) -> egui::Rangef {
    egui::Rangef::new(axis.x_from_time(from_secs.into()), axis.x_from_time(to_secs.into()))
}

fn paint_bands(ui: &Ui, lane: Rect, axis: TimeAxis, foot: Foot, contacts: &[Contact]) {
    let (colors, painter) = (Colors::of(ui), ui.painter_at(lane.expand2(vec2(0.0, MARGIN))));
    let color = from_scene(colors.scene.of_side(foot.side)).gamma_multiply(0.8);
    let mut painted_to_x = lane.left() - 1.0;
    for contact in contacts {
        let across = span(axis, contact.from_secs, contact.to_secs);
        // A long take has many contacts to each point of the screen.
        if across.max >= painted_to_x + 1.0 && across.min < lane.right() {
            painter.rect_filled(
                Rect::from_x_y_ranges(across, lane.y_range().shrink(1.0)),
                2.0,
                color,
            );
            painted_to_x = across.max;
        }
    }
    for slide in contacts.iter().filter_map(|contact| contact.slide) {
        let across = span(axis, slide.from_secs, slide.to_secs);
        let across = across.expand((LEAST_SLIDE_WIDTH - across.span()).max(0.0) / 2.0);
        // The outline tells it from an orange band for those who do not see red.
        let (mark, outline) =
            (Rect::from_x_y_ranges(across, lane.y_range()), Stroke::new(1.0, colors.text));
        painter.rect(mark, 2.0, colors.error, outline, egui::StrokeKind::Inside);
    }
}

fn paint_captions(ui: &Ui, gutter: Rect, contacts: &Contacts) {
    let (colors, painter) = (Colors::of(ui), ui.painter_at(gutter));
    let start = gutter.left_center() + vec2(12.0, 0.0);
    painter.text(start, Align2::LEFT_CENTER, "Foot contacts", SMALL, colors.weak);
    let color = if contacts.slides().next().is_some() { colors.error } else { colors.weak };
    let end = gutter.right_center() - vec2(8.0, 0.0);
    painter.text(end, Align2::RIGHT_CENTER, verdict(contacts), SMALL, color);
}

fn verdict(contacts: &Contacts) -> String {
    match contacts.slides().count() {
        _ if contacts.feet.iter().all(|of_foot| of_foot.contacts.is_empty()) => "none".to_owned(),
        0 if contacts.is_in_place => "in place".to_owned(),
        0 => "no slide".to_owned(),
        count => counted(count, "slide"),
    }
}

fn describe(foot: Foot, contact: &Contact, tab: &Tab) -> String {
    let side = if foot.side == Side::Left { "Left" } else { "Right" };
    let kind = if foot.is_fore { "forefoot" } else { "foot" };
    let Contact { from_secs, to_secs, .. } = contact;
    let down = format!("{side} {kind} down from {from_secs:.3} s to {to_secs:.3} s");
    let Some(slide) = contact.slide else { return down };
    let distance = length_in_words(slide.shift.length(), tab.space);
    format!("{down}\nSlides {distance} from {:.3} s to {:.3} s", slide.from_secs, slide.to_secs)
}
