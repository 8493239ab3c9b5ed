//! Says, over the viewport, that the clip is another rig's, and offers to open it by itself.

use eframe::egui::{self, Align, Layout, Rect, Ui, vec2};
use lucide_icons::Icon;

use crate::app::command::{Command, SideView};
use crate::app::state::Tab;
use crate::app::theme::Colors;
use crate::app::widgets::{Controls, icon};
use crate::motion::retarget::Method;
use crate::rig::printable;

pub(super) fn show(ui: &mut Ui, viewport: Rect, tab: &Tab, controls: &mut Controls) {
    /// What the icon and the links take, in points.
    const ROOM_OF_LINKS: f32 = 190.0;
    let Some(loan) = tab.shown_loan() else { return };
    let colors = Colors::of(ui);
    let name =
        loan.named.last().map(|file| printable(&file.name()).into_owned()).unwrap_or_default();

    // The legend of the overlays has the line below it.
    let room = Rect::from_min_max(
        viewport.left_bottom() + vec2(8.0, -58.0),
        viewport.max - vec2(8.0, 30.0),
    );
    let builder =
        egui::UiBuilder::new().max_rect(room).layout(Layout::left_to_right(Align::Center));
    let frame = egui::Frame::NONE.fill(colors.panel.gamma_multiply(0.88)).corner_radius(6);
    frame.inner_margin(egui::Margin::symmetric(8, 0)).show(&mut ui.new_child(builder), |ui| {
        let is_pinned = controls.state.pinned == Some(tab.id);
        ui.label(icon(if is_pinned { Icon::Pin } else { Icon::Shuffle }, colors.accent));
        ui.scope(|ui| {
            ui.set_max_width((room.width() - ROOM_OF_LINKS - 40.0).max(20.0));
            ui.add(egui::Label::new(name).truncate());
        });
        if ui.link(if loan.method == Method::Copied { "As stored" } else { "Retargeted" }).clicked()
        {
            controls.commands.push(Command::ShowSide(SideView::Retarget));
        }
        ui.weak("·");
        if ui.link("Open by itself").clicked() {
            controls.commands.push(Command::ReturnMotion);
        }
    });
}
