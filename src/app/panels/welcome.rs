//! The empty window: a drop target, Open, the samples and recent files.

use eframe::egui::{
    self, Align, Align2, Layout, Rect, RichText, Role, Sense, Shape, Stroke, Ui, WidgetInfo, vec2,
};
use lucide_icons::Icon;

use crate::app::command::{Command, Question};
use crate::app::samples::SAMPLES;
use crate::app::theme::{BODY, Colors, SMALL};
use crate::app::widgets::{
    Controls, paint_icon, paint_text, primary_button, recent_label, row, section,
};
use crate::formats::registry;

const TARGET_HEIGHT: f32 = 196.0;
const CARD_HEIGHT: f32 = 56.0;
const RECENT_HEIGHT: f32 = 24.0;

pub(super) fn show(ui: &mut Ui, controls: &mut Controls) {
    let (colors, area, recent) = (Colors::of(ui), ui.max_rect(), &controls.state.settings.recent);
    let fixed_height = TARGET_HEIGHT + CARD_HEIGHT + 90.0;
    let recent = &recent[..recent
        .len()
        .min(((area.height() - fixed_height - 24.0) / RECENT_HEIGHT).clamp(0.0, 6.0) as usize)];
    let size =
        vec2((area.width() - 48.0).min(580.0), fixed_height + RECENT_HEIGHT * recent.len() as f32);
    let ui = &mut ui.new_child(
        egui::UiBuilder::new()
            .max_rect(Rect::from_min_size((area.center() - size / 2.0).round(), size)),
    );
    drop_target(ui, controls);

    ui.add_space(16.0);
    section(ui, "Samples");
    ui.horizontal(|ui| {
        for (index, sample) in SAMPLES.iter().enumerate() {
            let (rect, response) =
                ui.allocate_exact_size(vec2((size.x - 12.0) / 3.0, CARD_HEIGHT), Sense::click());
            response.widget_info(|| WidgetInfo::labeled(Role::Button, true, sample.name));
            let fill = if response.hovered() || response.has_focus() {
                colors.raised
            } else {
                colors.panel
            };
            ui.painter().rect(
                rect,
                7.0,
                fill,
                Stroke::new(1.0, colors.line),
                egui::StrokeKind::Inside,
            );
            paint_icon(
                ui.painter(),
                rect.left_center() + vec2(26.0, 0.0),
                sample.icon,
                22.0,
                colors.accent,
            );
            ui.painter().text(
                rect.left_center() + vec2(50.0, 1.0),
                Align2::LEFT_BOTTOM,
                sample.name,
                BODY,
                colors.text,
            );
            ui.painter().text(
                rect.left_center() + vec2(50.0, 2.0),
                Align2::LEFT_TOP,
                sample.format,
                SMALL,
                colors.weak,
            );
            if response.clicked() {
                controls.commands.push(Command::OpenSample(index));
            }
        }
    });
    if !recent.is_empty() {
        ui.add_space(16.0);
        section(ui, "Recent");
    }
    ui.spacing_mut().item_spacing.y = 0.0;
    for (index, files) in recent.iter().enumerate() {
        let (rect, label) = (ui.allocate_space(vec2(size.x, RECENT_HEIGHT)).1, recent_label(files));
        if row(ui, rect, index, &label, false).clicked() {
            controls.commands.push(Command::OpenAsOne(files.clone()));
        }
        let inside = rect.shrink2(vec2(8.0, 0.0));
        let (width, _) = paint_text(ui.painter(), inside, &label, BODY, colors.text);
        paint_text(
            ui.painter(),
            inside.with_min_x(inside.left() + width + 10.0),
            &files[0].folder().to_string(),
            SMALL,
            colors.weak,
        );
    }
}

fn drop_target(ui: &mut Ui, controls: &mut Controls) {
    let colors = Colors::of(ui);
    let (_, rect) = ui.allocate_space(vec2(ui.available_width(), TARGET_HEIGHT));
    ui.painter().rect_filled(rect, 10.0, colors.panel);
    let inner = rect.shrink(10.0);
    let corners = [inner.right_bottom(), inner.left_bottom(), inner.left_top(), inner.right_top()]
        .into_iter()
        .enumerate();
    let arc = |(nth, center): (usize, egui::Pos2)| {
        (0..=4).map(move |step| {
            center
                + 10.0 * egui::Vec2::angled((4 * nth + step) as f32 * std::f32::consts::FRAC_PI_8)
        })
    };
    let mut outline: Vec<_> = corners.flat_map(arc).collect();
    outline.push(outline[0]);
    ui.painter().extend(Shape::dashed_line(
        &outline,
        Stroke::new(1.0, colors.weak.gamma_multiply(0.6)),
        6.0,
        5.0,
    ));
    paint_icon(ui.painter(), rect.center_top() + vec2(0.0, 44.0), Icon::Bone, 36.0, colors.accent);

    let ui = &mut ui.new_child(
        egui::UiBuilder::new()
            .max_rect(rect.with_min_y(rect.top() + 74.0))
            .layout(Layout::top_down(Align::Center)),
    );
    ui.label(RichText::new("Drop skeletons, clips, a folder or an archive here").size(19.0));
    ui.weak(registry::titles().join(" · "));
    ui.add_space(14.0);
    ui.allocate_ui_with_layout(vec2(226.0, 28.0), Layout::left_to_right(Align::Center), |ui| {
        if primary_button(ui, "Open…").clicked() {
            controls.commands.push(Command::Ask(Question::OpenFiles));
        }
        if ui.add_sized([110.0, 28.0], egui::Button::new("Open folder…")).clicked() {
            controls.commands.push(Command::Ask(Question::OpenFolder));
        }
    });
}
