//! The choice among a mesh's variants, and the switches that hide its parts.

use eframe::egui::{
    self, Align2, Color32, CornerRadius, Rect, Response, Role, Sense, Stroke, StrokeKind, Ui,
    WidgetInfo, vec2,
};
use lucide_icons::Icon;

use super::inspector::heading;
use crate::app::command::Command;
use crate::app::state::Tab;
use crate::app::theme::{BODY, Colors, ROW_HEIGHT, SMALL, from_scene};
use crate::app::widgets::{count_of, icon_button, paint_icon, paint_text, row};
use crate::open::{Choices, Document};
use crate::rig::{MeshChoice, SubmeshOption, VariantOption, printable};

const CHIP_SIZE: egui::Vec2 = vec2(36.0, 28.0);
const CHIP_RADIUS: u8 = 4;

/// A toolbar button that opens the same controls, for when the inspector shows a bone.
pub(super) fn button(ui: &mut Ui, tab: &Tab, commands: &mut Vec<Command>) {
    const LABEL: &str = "Variants and parts";
    let button = icon_button(ui, Icon::Palette, LABEL, None).on_hover_text(LABEL);
    let popup = egui::Popup::from_toggle_button_response(&button)
        .close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside);
    popup.show(|ui| {
        ui.set_width(244.0);
        ui.spacing_mut().item_spacing.y = 0.0;
        // The first heading keeps its distance from what is above it, and here nothing is.
        ui.add_space(-8.0);
        egui::ScrollArea::vertical().max_height(360.0).show(ui, |ui| show(ui, tab, commands));
    });
}

pub(super) fn show(ui: &mut Ui, tab: &Tab, commands: &mut Vec<Command>) {
    let document = tab.document();
    if !document.mesh_options.has_choice() {
        return;
    }
    let mut choice = tab.choices.mesh.clone();
    variants_ui(ui, document, &mut choice);
    parts_ui(ui, &document.mesh_options.submeshes, &mut choice);
    if choice != tab.choices.mesh {
        let choices = Choices { mesh: choice, ..tab.choices.clone() };
        commands.push(Command::Choose(Box::new(choices)));
    }
}

fn variants_ui(ui: &mut Ui, document: &Document, choice: &mut MeshChoice) {
    let (variants, shown) = (&document.mesh_options.variants, document.mesh_options.shown_variant);
    if variants.len() < 2 {
        return;
    }
    heading(ui, "Variants");
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing = vec2(2.0, 2.0);
        for (index, variant) in variants.iter().enumerate() {
            if chip(ui, variant, index == shown).clicked() {
                choice.variant = Some(variant.name.clone());
            }
        }
    });
    ui.add_space(3.0);
    ui.add(egui::Label::new(printable(&variants[shown].name)).truncate());
}

/// A variant's colours side by side, in a ring if it is the one shown.
fn chip(ui: &mut Ui, variant: &VariantOption, is_shown: bool) -> Response {
    let (colors, name) = (Colors::of(ui), printable(&variant.name));
    let (outer, response) = ui.allocate_exact_size(CHIP_SIZE, Sense::click());
    response.widget_info(|| WidgetInfo::selected(Role::RadioButton, true, is_shown, &name));

    let (inner, painter) = (outer.shrink(3.0), ui.painter());
    let band_width = inner.width() / variant.swatch.len() as f32;
    for (index, color) in variant.swatch.iter().enumerate() {
        // Each band is a slice of the whole rounded shape, so the outer ones keep its corners.
        let left = inner.left() + index as f32 * band_width;
        let band = Rect::from_x_y_ranges(left..=left + band_width, outer.y_range());
        painter.with_clip_rect(band).rect_filled(inner, CHIP_RADIUS, from_scene(color.extend(1.0)));
    }
    let edge = Stroke::new(1.0, Color32::from_gray(128).gamma_multiply(0.35));
    painter.rect_stroke(inner, CHIP_RADIUS, edge, StrokeKind::Inside);

    if is_shown || response.hovered() || response.has_focus() {
        let ring = Stroke::new(1.5, if is_shown { colors.accent } else { colors.weak });
        painter.rect_stroke(outer, CornerRadius::same(CHIP_RADIUS + 3), ring, StrokeKind::Inside);
    }
    response.on_hover_text(name)
}

fn parts_ui(ui: &mut Ui, parts: &[SubmeshOption], choice: &mut MeshChoice) {
    if parts.len() < 2 && parts.iter().all(|part| !part.is_hidden) {
        return;
    }
    heading(ui, "Parts");
    for (index, part) in parts.iter().enumerate() {
        let (_, rect) = ui.allocate_space(vec2(ui.available_width(), ROW_HEIGHT));
        if !ui.is_rect_visible(rect) || !part_row(ui, rect, index, part).clicked() {
            continue;
        }
        choice.hidden_submeshes.retain(|name| *name != part.name);
        if !part.is_hidden {
            choice.hidden_submeshes.push(part.name.clone());
        }
    }
}

fn part_row(ui: &Ui, rect: Rect, index: usize, part: &SubmeshOption) -> Response {
    let (colors, painter, name) = (Colors::of(ui), ui.painter(), printable(&part.name));
    let (icon, color, verb) = if part.is_hidden {
        (Icon::EyeOff, colors.weak, "Show")
    } else {
        (Icon::Eye, colors.text, "Hide")
    };
    let label = format!("{verb} {name}");
    let response = row(ui, rect, ("part", index), &label, false);

    paint_icon(painter, rect.left_center() + vec2(11.0, 0.0), icon, 13.0, color);
    let count = count_of(part.triangle_count, "triangle");
    let count_end = rect.right_center() - vec2(4.0, 0.0);
    let count_rect = painter.text(count_end, Align2::RIGHT_CENTER, count, SMALL, colors.weak);
    let name_rect = rect.with_min_x(rect.left() + 25.0).with_max_x(count_rect.left() - 6.0);
    paint_text(painter, name_rect, &name, BODY, color);
    response.on_hover_text(label)
}
