//! Buttons, each with an accessible label.

use eframe::egui::{self, Response, Role, Sense, Stroke, Ui, WidgetInfo, vec2};
use lucide_icons::Icon;

use super::text::paint_icon;
use crate::app::command::Command;
use crate::app::menus::{action_of, shortcut_text};
use crate::app::state::State;
use crate::app::theme::{BODY, Colors};

/// `is_on` is `None` for a button that is no switch.
pub(in crate::app) fn icon_button(
    ui: &mut Ui,
    icon: Icon,
    label: &str,
    is_on: Option<bool>,
) -> Response {
    let colors = Colors::of(ui);
    let (rect, response) = ui.allocate_exact_size(vec2(26.0, 24.0), Sense::click());
    response.widget_info(|| WidgetInfo {
        selected: is_on,
        ..WidgetInfo::labeled(Role::Button, ui.is_enabled(), label)
    });
    if is_on == Some(true) || response.hovered() || response.has_focus() {
        ui.painter().rect_filled(
            rect,
            4.0,
            if is_on == Some(true) { colors.accent_wash } else { colors.hovered },
        );
    }
    paint_icon(
        ui.painter(),
        rect.center(),
        icon,
        15.0,
        if is_on == Some(true) { colors.accent } else { colors.text },
    );
    response
}

pub(in crate::app) fn primary_button(ui: &mut Ui, text: &str) -> Response {
    let colors = Colors::of(ui);
    ui.add_sized(
        [110.0, 28.0],
        egui::Button::new(egui::RichText::new(text).color(colors.on_accent)).fill(colors.accent),
    )
}

/// With an outline, since the box has the colour of cards and dialogs.
pub(in crate::app) fn outlined_checkbox(ui: &mut Ui, is_on: &mut bool, label: &str) -> Response {
    let outlined = ui.scope(|ui| {
        ui.visuals_mut().widgets.inactive.bg_stroke = Stroke::new(1.0, Colors::of(ui).weak);
        ui.checkbox(is_on, label)
    });
    outlined.inner
}

/// One of several views, underlined when it is the one shown.
pub(in crate::app) fn tab_button(ui: &mut Ui, label: &str, is_shown: bool) -> Response {
    let colors = Colors::of(ui);
    let galley = ui.painter().layout_no_wrap(label.to_owned(), BODY, egui::Color32::PLACEHOLDER);
    let (rect, response) =
        ui.allocate_exact_size(vec2(galley.size().x + 14.0, 26.0), Sense::click());
    response.widget_info(|| WidgetInfo::selected(Role::Tab, true, is_shown, label));
    let color = if is_shown || response.hovered() || response.has_focus() {
        colors.text
    } else {
        colors.weak
    };
    ui.painter().galley((rect.center() - galley.size() / 2.0).round(), galley, color);
    if is_shown {
        ui.painter().hline(
            rect.x_range().shrink(5.0),
            rect.bottom() - 1.0,
            Stroke::new(2.0, colors.accent),
        );
    }
    response
}

/// Escape empties it.
pub(in crate::app) fn search_field(
    ui: &mut Ui,
    text: &mut String,
    label: &'static str,
    takes_focus: bool,
) -> Response {
    let margin = egui::Margin { left: 26, right: 6, top: 4, bottom: 4 };
    let mut response = ui
        .add(
            egui::TextEdit::singleline(text)
                .hint_text(label)
                .margin(margin)
                .desired_width(f32::INFINITY),
        )
        .accessible_name(label);
    paint_icon(
        ui.painter(),
        response.rect.left_center() + vec2(13.0, 0.0),
        Icon::Search,
        13.0,
        Colors::of(ui).weak,
    );
    if takes_focus {
        response.request_focus();
    }
    if response.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Escape)) {
        text.clear();
        response.mark_changed();
    }
    response
}

/// Makes buttons for commands, labelled and switched as their menu entries are.
pub(in crate::app) struct Controls<'a> {
    pub state: &'a State,
    pub commands: &'a mut Vec<Command>,
}

impl Controls<'_> {
    pub fn button(&mut self, ui: &mut Ui, icon: Icon, command: impl Into<Command>) {
        let command = command.into();
        self.button_sending(ui, icon, &command, command.clone());
    }

    /// A button that looks like the action `shown`, and sends another command.
    pub fn button_sending(&mut self, ui: &mut Ui, icon: Icon, shown: &Command, sent: Command) {
        let action = action_of(shown).expect("every button's command is in a menu");
        let response = ui.add_enabled(self.state.is_enabled(shown), |ui: &mut Ui| {
            icon_button(ui, icon, action.label, self.state.is_on(shown))
        });
        let tooltip = |ui: &mut Ui| {
            _ = ui
                .horizontal(|ui| (ui.label(action.label), ui.weak(shortcut_text(ui.ctx(), action))))
        };
        if response.on_hover_ui(tooltip).clicked() {
            self.commands.push(sent);
        }
    }

    pub fn tab(&mut self, ui: &mut Ui, label: &str, command: Command) {
        if tab_button(ui, label, self.state.is_on(&command) == Some(true)).clicked() {
            self.commands.push(command);
        }
    }
}
