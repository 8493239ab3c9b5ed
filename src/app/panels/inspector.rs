//! The numbers of the selected bone.

use eframe::egui::{
    self, Align2, Color32, Rect, Response, RichText, Role, Sense, Ui, WidgetInfo, pos2, vec2,
};
use glam::{Affine3A, EulerRot, Mat4};

use super::bone_tree::bone_label;
use super::findings::finding_ui;
use crate::app::command::{Command, TabCommand};
use crate::app::state::Tab;
use crate::app::theme::{BODY, Colors, MONO, from_scene};
use crate::app::widgets::{fixed, grouped, paint_text, section};
use crate::rig::{Property, Transform, Value, printable};

const LABEL_WIDTH: f32 = 72.0;
const LINE_HEIGHT: f32 = 18.0;
const MOST_CHILDREN: usize = 24;

pub(super) fn show(ui: &mut Ui, tab: &Tab, index: usize, commands: &mut Vec<Command>) {
    let (skeleton, bone) = (tab.skeleton(), &tab.skeleton().bones[index]);
    ui.spacing_mut().item_spacing.y = 0.0;
    ui.spacing_mut().interact_size.y = LINE_HEIGHT;
    title(ui, if bone.name.is_empty() { bone_label(tab, index) } else { &bone.name });
    let in_file = if bone.file_index == index {
        String::new()
    } else {
        format!("  ({} in the file)", bone.file_index)
    };
    text_row(ui, "Index", &format!("{index}{in_file}"));
    bone_links(ui, "Parent", tab, bone.parent.into_iter(), commands);
    bone_links(ui, "Children", tab, skeleton.children(index), commands);
    length_rows(ui, tab, index);
    if let Some(count) = tab.rig.vertex_counts.get(index) {
        text_row(ui, "Vertices", &grouped(*count));
    }
    for finding in tab.document().findings().filter(|finding| finding.bone == Some(index)) {
        ui.add_space(4.0);
        finding_ui(ui, tab, finding, commands);
    }

    let world = tab.pose.world_from_bone()[index];
    let track = tab.shown_clip().and_then(|clip| clip.track(index));
    let parts = track.map_or(bone.rest, |track| track.sample(bone.rest, tab.time_secs()));
    transform_rows(ui, "Local", Transform { rotation: parts.rotation.normalize(), ..parts });
    transform_rows(ui, "World", Transform::from_affine(world));
    matrix_rows(ui, "World matrix", world);
    matrix_rows(
        ui,
        "Local matrix",
        match tab.shown_clip() {
            Some(clip) => clip.parent_from_bone(skeleton, index, tab.time_secs()),
            None => bone.parent_from_bone,
        },
    );
    matrix_rows(
        ui,
        "Inverse bind matrix",
        bone.inverse_bind
            .as_deref()
            .copied()
            .unwrap_or_else(|| tab.rig.rest.world_from_bone()[index].inverse()),
    );
    heading(ui, "In the file");
    text_row(ui, "Place", &bone.span.to_string());
    property_rows(ui, &bone.properties);
    ui.add_space(8.0);
}

/// A row of names, each of which selects its bone.
fn bone_links(
    ui: &mut Ui,
    label: &str,
    tab: &Tab,
    mut bones: impl Iterator<Item = usize>,
    commands: &mut Vec<Command>,
) {
    let shown: Vec<usize> = bones.by_ref().take(MOST_CHILDREN).collect();
    let more = bones.count();
    labelled(ui, label, |ui| {
        for &bone in &shown {
            let name: String = printable(bone_label(tab, bone)).chars().take(30).collect();
            let text = RichText::new(name).color(Colors::of(ui).accent);
            let link = ui.add(egui::Label::new(text).extend().sense(Sense::click()));
            if link.on_hover_cursor(egui::CursorIcon::PointingHand).clicked() {
                commands.push(TabCommand::Select(Some(bone)).into());
            }
        }
        if shown.is_empty() {
            ui.weak("none");
        } else if more > 0 {
            ui.weak(format!("and {more} more"));
        }
    });
}

/// The distance to the bone's furthest child or tip, and to its parent, in the current pose.
fn length_rows(ui: &mut Ui, tab: &Tab, index: usize) {
    let (skeleton, pose) = (tab.skeleton(), &tab.pose);
    let (bone, joint) = (&skeleton.bones[index], pose.position(index));
    let children = skeleton
        .children(index)
        .take(MOST_CHILDREN)
        .map(|child| (pose.position(child).distance(joint), bone_label(tab, child)));
    let tips = bone.tips.iter().map(|&tip| {
        (pose.world_from_bone()[index].transform_point3(tip).distance(joint), "its tip")
    });

    if let Some((length, end)) = children.chain(tips).max_by(|a, b| a.0.total_cmp(&b.0)) {
        distance_row(ui, "Length", length, &format!("to {end}"));
    }
    if let Some(parent) = bone.parent {
        let distance = pose.position(parent).distance(joint);
        distance_row(ui, "Offset", distance, &format!("from {}", bone_label(tab, parent)));
    }
}

fn distance_row(ui: &mut Ui, label: &str, distance: f32, other_end: &str) {
    labelled(ui, label, |ui| {
        let number = ui.add(egui::Label::new(fixed(distance)).sense(Sense::click()));
        offer_copy(number, || distance.to_string());
        let other_end = printable(&other_end[..other_end.floor_char_boundary(80)]);
        ui.add(egui::Label::new(RichText::new(other_end).weak()).truncate());
    });
}

pub(super) fn title(ui: &mut Ui, text: &str) {
    let shown = printable(&text[..text.floor_char_boundary(200)]);
    ui.add_space(2.0);
    let response =
        ui.add(egui::Label::new(RichText::new(shown).heading()).wrap().sense(Sense::click()));
    offer_copy(response, || text.to_owned());
    ui.add_space(5.0);
}

pub(super) fn heading(ui: &mut Ui, text: &str) -> Rect {
    ui.add_space(10.0);
    let rect = section(ui, text).rect;
    ui.add_space(3.0);
    rect
}

fn offer_copy(response: Response, text: impl FnOnce() -> String) {
    let copied = egui::Id::unique("copied");
    if response.clicked() {
        response.ctx.copy_text(text());
        response.ctx.data_mut(|data| data.insert_temp(copied, response.id));
    }
    if response.ctx.data(|data| data.get_temp(copied)) != Some(response.id) {
        response.on_hover_text_at_pointer("Click to copy");
    } else if response.hovered() {
        egui::Tooltip::for_widget(&response).at_pointer().show(|ui| ui.label("Copied"));
    } else {
        response.ctx.data_mut(|data| data.remove::<egui::Id>(copied));
    }
}

/// A label too long for its column gets the line to itself.
pub(super) fn labelled(ui: &mut Ui, label: &str, add: impl FnOnce(&mut Ui)) {
    ui.horizontal_top(|ui| {
        ui.spacing_mut().item_spacing = vec2(0.0, 0.0);
        let galley = ui.painter().layout_no_wrap(label.to_owned(), BODY, Colors::of(ui).weak);
        let (rect, _) = ui.allocate_exact_size(
            vec2(LABEL_WIDTH.max(galley.size().x + 8.0), LINE_HEIGHT),
            Sense::hover(),
        );
        ui.painter().galley(
            pos2(rect.left(), (rect.center().y - galley.size().y / 2.0).round()),
            galley,
            Color32::PLACEHOLDER,
        );
        ui.vertical(|ui| {
            ui.horizontal_wrapped(|ui| {
                ui.spacing_mut().item_spacing.x = 10.0;
                add(ui);
            })
        });
    });
}

pub(super) fn text_row(ui: &mut Ui, label: &str, text: &str) {
    labelled(ui, label, |ui| {
        let shown = printable(&text[..text.floor_char_boundary(600)]);
        offer_copy(ui.add(egui::Label::new(shown).wrap().sense(Sense::click())), || {
            text.to_owned()
        });
    });
}

pub(super) fn property_rows(ui: &mut Ui, properties: &[Property]) {
    for Property { label, value } in properties.iter().take(64) {
        match value {
            Value::Numbers(numbers) if numbers.len() > 1 => {
                if label.len() > 10 {
                    labelled(ui, label, |_| ());
                }
                number_rows(ui, label, label.len() <= 10, &[numbers], numbers);
            }
            _ => text_row(ui, label, &value.to_string()),
        }
    }
}

/// Lines of up to four numbers in columns. A click copies `copied` at full precision.
fn number_rows(ui: &mut Ui, label: &str, shows_label: bool, lines: &[&[f32]], copied: &[f32]) {
    let colors = Colors::of(ui);
    let (rect, response) = ui.allocate_exact_size(
        vec2(ui.available_width(), LINE_HEIGHT * lines.len() as f32),
        Sense::CLICK,
    );
    let as_text = || Value::Numbers(copied.to_vec()).to_string();
    response.widget_info(|| WidgetInfo {
        current_text_value: Some(as_text()),
        ..WidgetInfo::labeled(Role::Button, true, label)
    });
    if !ui.is_rect_visible(rect) {
        return;
    }
    if response.hovered() {
        ui.painter().rect_filled(rect, 3.0, colors.raised);
    }
    if shows_label {
        paint_text(
            ui.painter(),
            rect.with_max_x(rect.left() + LABEL_WIDTH),
            label.rsplit(": ").next().unwrap_or(label),
            BODY,
            colors.weak,
        );
    }
    for (line, numbers) in lines.iter().enumerate() {
        for (column, &number) in numbers.iter().enumerate() {
            let right = column_right(
                rect,
                column,
                if lines.len() > 1 { 0.0 } else { LABEL_WIDTH - 8.0 },
                numbers.len(),
            );
            let color = if number.abs() < 5e-5 { colors.weak } else { colors.text };
            ui.painter().text(
                pos2(right, rect.top() + LINE_HEIGHT * (line as f32 + 0.5)),
                Align2::RIGHT_CENTER,
                fixed(number),
                MONO,
                color,
            );
        }
    }
    offer_copy(response, as_text);
}

fn column_right(rect: Rect, column: usize, indent: f32, columns: usize) -> f32 {
    (rect.left() + indent + (rect.width() - indent - 3.0) * (column + 1) as f32 / columns as f32)
        .round()
}

fn transform_rows(ui: &mut Ui, space: &str, parts: Transform) {
    let line = heading(ui, space).with_max_x(ui.max_rect().right());
    for (axis, color) in Colors::of(ui).scene.axes.into_iter().enumerate() {
        let spot = pos2(column_right(line, axis, LABEL_WIDTH - 8.0, 3), line.center().y);
        ui.painter().text(
            spot,
            Align2::RIGHT_CENTER,
            ["X", "Y", "Z"][axis],
            MONO,
            from_scene(color),
        );
    }
    // X acts first, about fixed axes, as in Blender.
    let degrees = <[f32; 3]>::from(parts.rotation.to_euler(EulerRot::XYZEx)).map(f32::to_degrees);
    let rows: [(&str, &[f32]); 4] = [
        ("Position", &parts.translation.to_array()),
        ("Euler °", &degrees),
        ("Scale", &parts.scale.to_array()),
        ("Quat xyzw", &parts.rotation.to_array()),
    ];
    for (label, numbers) in rows {
        number_rows(ui, &format!("{space}: {label}"), true, &[numbers], numbers);
    }
}

/// Shown in rows, and copied column by column as `pose` prints it.
fn matrix_rows(ui: &mut Ui, label: &str, matrix: Affine3A) {
    heading(ui, label);
    let rows = Mat4::from(matrix).transpose().to_cols_array_2d();
    number_rows(
        ui,
        label,
        false,
        &rows.each_ref().map(|row| row.as_slice()),
        &Mat4::from(matrix).to_cols_array(),
    );
}
