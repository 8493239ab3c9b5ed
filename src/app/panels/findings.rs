//! The document's findings, grouped by kind.

use eframe::egui::{self, RichText, Sense, Ui, WidgetInfo};
use lucide_icons::Icon;

use super::finding_titles::{capitalised, title_of};
use crate::app::command::Command;
use crate::app::state::Tab;
use crate::app::theme::{Colors, SMALL};
use crate::app::widgets::icon;
use crate::rig::{Finding, printable};

/// Of a longer group, the rest is shown on request.
const SHOWN_AT_FIRST: usize = 3;

pub(super) fn show(ui: &mut Ui, tab: &Tab, commands: &mut Vec<Command>) {
    let groups = tab.document().findings.groups();
    if groups.is_empty() {
        ui.add_space(8.0);
        ui.horizontal(|ui| {
            (
                ui.label(icon(Icon::CircleCheck, Colors::of(ui).accent)),
                ui.label("Nothing was found wrong."),
            )
        });
    }
    for group in groups {
        let id = ui.scope_id().with((tab.id, group[0].file, group[0].code, group[0].severity));
        let is_open = ui.data(|data| data.get_temp(id)).unwrap_or(false);
        for finding in group.iter().take(if is_open { usize::MAX } else { SHOWN_AT_FIRST }) {
            finding_ui(ui, tab, finding, commands);
        }
        if group.len() > SHOWN_AT_FIRST {
            let text = if is_open {
                "Show fewer".to_owned()
            } else {
                format!("Show {} more like this", group.len() - SHOWN_AT_FIRST)
            };
            if ui.link(text).clicked() {
                ui.data_mut(|data| data.insert_temp(id, !is_open));
            }
        }
        ui.add_space(6.0);
    }
}

/// A sentence of a finding or an error, fit to be shown by itself.
pub(super) fn sentence(finding: &Finding) -> String {
    let summary = finding.summary();
    capitalised(&printable(&summary[..summary.floor_char_boundary(600)])) + "."
}

/// A card that leads to the finding's bone, time and bytes.
pub(super) fn finding_ui(ui: &mut Ui, tab: &Tab, finding: &Finding, commands: &mut Vec<Command>) {
    let (colors, document, text) = (Colors::of(ui), tab.document(), sentence(finding));
    let (symbol, color) = colors.severity(finding.severity);
    let card = ui.scope_builder(egui::UiBuilder::new().sense(Sense::click()), |ui| {
        let fill = if ui.response().hovered() { colors.hovered } else { colors.raised };
        egui::Frame::NONE
            .fill(fill)
            .corner_radius(5)
            .inner_margin(egui::Margin::symmetric(8, 6))
            .show(ui, |ui| {
                ui.set_width(ui.available_width());
                ui.spacing_mut().item_spacing.y = 2.0;
                ui.spacing_mut().interact_size.y = 14.0;
                ui.horizontal(|ui| {
                    (
                        ui.label(icon(symbol, color).size(12.0)),
                        ui.label(RichText::new(title_of(finding.code)).color(color)),
                    )
                });
                ui.add(egui::Label::new(&text).wrap());
                let file = (document.files.len() > 1)
                    .then(|| document.files[finding.file].location.name().into_owned());
                // A key's own bytes are looked for only on a click, so its time stands for them.
                let within = match finding.moment {
                    Some(moment) => Some(format!("{:.3} s", moment.time_secs)),
                    None => finding.span.map(|span| span.to_string()),
                };
                let code = Some(finding.code().to_owned());
                let facts: Vec<String> = [code, file, within].into_iter().flatten().collect();
                let facts = RichText::new(facts.join(" · ")).font(SMALL).color(colors.weak);
                ui.add(egui::Label::new(facts).wrap());
            });
    });
    card.response.widget_info(|| {
        WidgetInfo::labeled(egui::Role::Button, true, format!("{}, {}: {text}", title_of(finding.code), finding.code()))
    });
    if card.response.clicked() {
        commands.push(Command::ShowFinding(Box::new(finding.clone())));
    }
}
