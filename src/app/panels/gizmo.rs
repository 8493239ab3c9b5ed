//! The axis gizmo: the file's own axes as the camera sees them. A click looks along one.

use eframe::egui::{Align2, Color32, Pos2, Rect, Role, Sense, Stroke, Ui, WidgetInfo, vec2};
use glam::Vec3;

use crate::app::command::TabCommand;
use crate::app::state::Tab;
use crate::app::theme::{Colors, MONO, from_scene};
use crate::app::widgets::Controls;
use crate::render::{Lens, StandardView};

const ARM: f32 = 28.0;
const LETTERS: [&str; 3] = ["X", "Y", "Z"];

/// One end of one of the file's axes.
struct AxisEnd {
    axis: usize,
    is_positive: bool,
    /// Its direction on the stage, and as the camera sees it.
    on_stage: Vec3,
    in_view: Vec3,
}

pub(super) fn show(ui: &Ui, viewport: Rect, tab: &Tab, lens: &Lens, controls: &mut Controls) {
    let center = viewport.right_top() + vec2(-48.0, 48.0);
    for end in ends_from_far_to_near(tab, lens) {
        let spot = center + vec2(end.in_view.x, -end.in_view.y) * ARM;
        let id = ui.scope_id().with((end.axis, end.is_positive));
        let response =
            ui.interact(Rect::from_center_size(spot, vec2(17.0, 17.0)), id, Sense::CLICK);
        let sign = if end.is_positive { "+" } else { "-" };
        let label = format!("Look from {sign}{}", LETTERS[end.axis]);
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, &label));

        end.paint(ui, center, spot);
        if response.hovered() {
            ui.painter().circle_stroke(spot, 9.0, Stroke::new(1.5, Colors::of(ui).text));
        }
        if response.on_hover_text(label).clicked() {
            controls.commands.push(TabCommand::SetView(end.view()).into());
        }
    }
}

fn ends_from_far_to_near(tab: &Tab, lens: &Lens) -> Vec<AxisEnd> {
    let mut ends = Vec::new();
    for (axis, direction) in Vec3::AXES.into_iter().enumerate() {
        for (is_positive, direction) in [(true, direction), (false, -direction)] {
            let on_stage = tab.stage.stage_from_file.transform_vector3(direction * tab.stage.size);
            let in_view = lens.view_from_stage.transform_vector3(on_stage);
            ends.push(AxisEnd { axis, is_positive, on_stage, in_view });
        }
    }
    ends.sort_by(|a, b| a.in_view.z.total_cmp(&b.in_view.z));
    ends
}

impl AxisEnd {
    fn paint(&self, ui: &Ui, center: Pos2, spot: Pos2) {
        let (painter, palette) = (ui.painter(), &Colors::of(ui).scene);
        let strength = 0.85 + 0.15 * self.in_view.z;
        let color = from_scene(palette.sky.lerp(palette.axes[self.axis], strength));
        if self.is_positive {
            let ink = if ui.visuals().dark_mode { Color32::BLACK } else { Color32::WHITE };
            painter.line_segment([center, spot], Stroke::new(2.0, color));
            painter.circle_filled(spot, 8.0, color);
            painter.text(spot, Align2::CENTER_CENTER, LETTERS[self.axis], MONO, ink);
        } else {
            let stroke = Stroke::new(1.0, color.gamma_multiply(0.8));
            painter.circle(spot, 5.5, color.gamma_multiply(0.25), stroke);
        }
    }

    /// An end that already points at the camera hides its opposite, so it gives that one's view.
    fn view(&self) -> StandardView {
        let from = if self.in_view.z > 0.999 { -self.on_stage } else { self.on_stage };
        let axis = from.abs().max_position();
        let (from_positive, from_negative) = match axis {
            0 => (StandardView::Side, StandardView::OtherSide),
            1 => (StandardView::Top, StandardView::Bottom),
            _ => (StandardView::Front, StandardView::Back),
        };
        if from[axis] < 0.0 { from_negative } else { from_positive }
    }
}
