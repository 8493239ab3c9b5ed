//! The axis gizmo: the file's own axes as the camera sees them. A click looks along one.

use eframe::egui::{Align2, Color32, Rect, Role, Sense, Stroke, Ui, WidgetInfo, vec2};
use glam::Vec3;

use crate::app::command::TabCommand;
use crate::app::state::Tab;
use crate::app::theme::{Colors, MONO, from_scene};
use crate::app::widgets::Controls;
use crate::render::{Lens, StandardView};

const ARM: f32 = 28.0;

pub(super) fn show(ui: &Ui, viewport: Rect, tab: &Tab, lens: &Lens, controls: &mut Controls) {
    let (colors, center) = (Colors::of(ui), viewport.right_top() + vec2(-48.0, 48.0));
    let end = |nth: usize| {
        let (axis, is_positive) = (nth / 2, nth.is_multiple_of(2));
        let on_stage = tab.stage.stage_from_file.transform_vector3(
            Vec3::AXES[axis] * if is_positive { 1.0 } else { -1.0 } * tab.stage.size,
        );
        (axis, is_positive, on_stage, lens.view_from_stage.transform_vector3(on_stage))
    };
    let mut ends: [_; 6] = std::array::from_fn(end);
    ends.sort_by(|a, b| a.3.z.total_cmp(&b.3.z));
    for (axis, is_positive, on_stage, seen) in ends {
        let (spot, letter) = (center + vec2(seen.x, -seen.y) * ARM, ["X", "Y", "Z"][axis]);
        let response = ui.interact(
            Rect::from_center_size(spot, vec2(17.0, 17.0)),
            ui.scope_id().with((axis, is_positive)),
            Sense::CLICK,
        );
        let label = format!("Look from {}{letter}", if is_positive { "+" } else { "-" });
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, &label));
        let color =
            from_scene(colors.scene.sky.lerp(colors.scene.axes[axis], 0.85 + 0.15 * seen.z));
        if is_positive {
            ui.painter().line_segment([center, spot], Stroke::new(2.0, color));
            ui.painter().circle_filled(spot, 8.0, color);
            ui.painter().text(
                spot,
                Align2::CENTER_CENTER,
                letter,
                MONO,
                if ui.visuals().dark_mode { Color32::BLACK } else { Color32::WHITE },
            );
        } else {
            ui.painter().circle(
                spot,
                5.5,
                color.gamma_multiply(0.25),
                Stroke::new(1.0, color.gamma_multiply(0.8)),
            );
        }
        if response.hovered() {
            ui.painter().circle_stroke(spot, 9.0, Stroke::new(1.5, colors.text));
        }
        if response.on_hover_text(label).clicked() {
            // The end that already points at the camera hides its opposite, so it stands in for that.
            let from = if seen.z > 0.999 { -on_stage } else { on_stage };
            let views = [
                [StandardView::Side, StandardView::OtherSide],
                [StandardView::Top, StandardView::Bottom],
                [StandardView::Front, StandardView::Back],
            ];
            let along = from.abs().max_position();
            controls
                .commands
                .push(TabCommand::SetView(views[along][usize::from(from[along] < 0.0)]).into());
        }
    }
}
