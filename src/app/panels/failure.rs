//! Why a file did not open, in its tab, or did not reload, over the viewport.

use eframe::egui::{self, Rect, RichText, Stroke, Ui, vec2};
use lucide_icons::Icon;

use super::findings::sentence;
use super::passphrase;
use crate::app::command::Command;
use crate::app::state::BottomView;
use crate::app::theme::{Colors, MONO};
use crate::app::widgets::{Controls, icon, icon_button};
use crate::open::OpenError;
use crate::rig::{Code, Severity, printable};

pub(super) fn show(ui: &mut Ui, area: Rect, controls: &mut Controls) {
    let (colors, state) = (Colors::of(ui), controls.state);
    let Some(error) = state.failure().or_else(|| state.active()?.reload_error.as_ref()) else {
        return;
    };
    let (name, is_reload) =
        (printable(&error.location.name()).into_owned(), state.active.is_some());
    let is_locked = error.finding.code == Code::PassphraseNeeded && !is_reload;
    let (title, symbol, color) = match error.finding.code {
        _ if is_locked => {
            let archive = error.location.archive().unwrap_or_else(|| error.location.clone());
            (format!("{} needs a passphrase", printable(&archive.name())), Icon::Lock, colors.note)
        }
        _ if is_reload => (
            format!("{name} changed and cannot be read whole; this is its last good version"),
            Icon::CircleX,
            colors.error,
        ),
        Code::NothingToShow => (format!("{name} has no skeleton"), Icon::Info, colors.note),
        Code::SeveralSkeletons => {
            (format!("Which skeleton is {name} for?"), Icon::Info, colors.note)
        }
        _ => (format!("{name} cannot be opened"), Icon::CircleX, colors.error),
    };
    let width = (area.width() - 24.0).min(560.0);
    let top = if state.active.is_some() { 46.0 } else { (area.height() * 0.22).min(140.0) };
    let rect = Rect::from_min_max(
        area.center_top() + vec2(-width / 2.0, top),
        area.center_bottom() + vec2(width / 2.0, -8.0),
    );
    let frame = egui::Frame::NONE
        .fill(colors.panel)
        .stroke(Stroke::new(1.0, color.gamma_multiply(0.7)))
        .corner_radius(7)
        .inner_margin(10);
    // It senses clicks only to keep them from the viewport.
    ui.new_child(egui::UiBuilder::new().max_rect(rect).sense(egui::Sense::CLICK)).scope(|ui| {
        frame.show(ui, |ui| {
            ui.horizontal_top(|ui| {
                ui.label(icon(symbol, color).size(17.0));
                ui.vertical(|ui| {
                    ui.set_width(ui.available_width() - 32.0);
                    ui.label(RichText::new(title).size(14.5));
                    if is_locked {
                        passphrase::show(ui, controls);
                    } else {
                        details(ui, error, controls);
                    }
                });
                if !is_reload && icon_button(ui, Icon::X, "Dismiss", None).clicked() {
                    controls.commands.push(Command::CloseTab(None));
                }
            });
        });
    });
}

fn details(ui: &mut Ui, error: &OpenError, controls: &mut Controls) {
    ui.label(sentence(&error.finding));
    egui::ScrollArea::vertical().max_height(150.0).show(ui, |ui| {
        for skeleton in &error.candidates {
            let button = egui::Button::new(skeleton.name())
                .shortcut_text(skeleton.folder().name().into_owned())
                .min_size(vec2(ui.available_width(), 0.0));
            if ui.add(button).on_hover_text(skeleton.to_string()).clicked() {
                controls
                    .commands
                    .push(Command::Open(vec![skeleton.clone(), error.location.clone()]));
            }
        }
    });
    ui.horizontal_wrapped(|ui| {
        let place = error.finding.span.map(|span| format!(" · {span}")).unwrap_or_default();
        ui.label(
            RichText::new(format!("{}{place}", error.finding.code()))
                .font(MONO)
                .color(Colors::of(ui).weak),
        );
        if controls.state.active.is_some()
            && controls.state.shown_bottom_view() != BottomView::Bytes
            && ui.link("Show the bytes").clicked()
        {
            controls.commands.push(Command::ShowBottom(BottomView::Bytes));
        }
        let is_only_suspected = error.finding.severity < Severity::Error;
        if controls.state.active.is_some()
            && is_only_suspected
            && ui.link("Show it as it is").clicked()
        {
            controls.commands.push(Command::Reload);
        }
    });
}
