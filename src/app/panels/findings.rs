//! The document's findings, grouped by kind.

use eframe::egui::{self, RichText, Sense, Ui, WidgetInfo};
use lucide_icons::Icon;

use super::finding_titles::{capitalised, title_of};
use crate::app::command::Command;
use crate::app::state::Tab;
use crate::app::theme::{Colors, SMALL};
use crate::app::widgets::{count_of, grouped, icon, outlined_checkbox};
use crate::open::Choices;
use crate::rig::{Code, Finding, printable};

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
        group_ui(ui, tab, &group, SHOWN_AT_FIRST, commands);
        ui.add_space(6.0);
    }
}

/// Findings of one kind. Those after the first `shown_at_first` are behind a link.
pub(super) fn group_ui(
    ui: &mut Ui,
    tab: &Tab,
    group: &[&Finding],
    shown_at_first: usize,
    commands: &mut Vec<Command>,
) {
    let id = kind_id(tab, group[0]);
    let shown = if is_unfolded(ui, id) { group.len() } else { shown_at_first };
    ui.spacing_mut().item_spacing.y = 4.0;
    for finding in group.iter().take(shown) {
        finding_ui(ui, tab, finding, commands);
    }
    if group.len() > shown_at_first {
        let text = format!("Show {} more like this", grouped(group.len() - shown_at_first));
        fold_link(ui, id, &text);
    }
}

fn kind_id(tab: &Tab, finding: &Finding) -> egui::Id {
    egui::Id::unique(("findings", tab.id, finding.file, finding.code, finding.severity))
}

fn is_unfolded(ui: &Ui, id: egui::Id) -> bool {
    ui.data(|data| data.get_temp(id)).unwrap_or(false)
}

fn fold_link(ui: &mut Ui, id: egui::Id, text_while_folded: &str) {
    let was_unfolded = is_unfolded(ui, id);
    if ui.link(if was_unfolded { "Show fewer" } else { text_while_folded }).clicked() {
        ui.data_mut(|data| data.insert_temp(id, !was_unfolded));
        ui.request_repaint();
    }
}

/// The repeats that were folded into a finding. Each that is listed leads to its own place.
fn repeats_ui(ui: &mut Ui, tab: &Tab, finding: &Finding, commands: &mut Vec<Command>) {
    let listed = &finding.listed_repeats;
    let id = kind_id(tab, finding).with((finding.bone, &finding.message));
    let is_listed = !listed.is_empty() && is_unfolded(ui, id);
    if !listed.is_empty() {
        fold_link(ui, id, &format!("Show {} more like it", grouped(finding.repeats)));
    }
    for repeat in listed.iter().filter(|_| is_listed) {
        let text = RichText::new(as_sentence(&repeat.message)).small();
        if ui.add(egui::Button::new(text).frame_when_inactive(false).wrap()).clicked() {
            let (span, moment) = (repeat.span, repeat.moment);
            let repeat = Finding { span, moment, ..finding.clone() };
            commands.push(Command::ShowFinding(Box::new(repeat)));
        }
    }
    let only_counted = finding.repeats.saturating_sub(listed.len());
    if only_counted > 0 && (is_listed || listed.is_empty()) {
        ui.weak(format!("It happens {}.", count_of(only_counted, "more time")));
    }
}

/// A sentence of a finding or an error, fit to be shown by itself.
pub(super) fn sentence(finding: &Finding) -> String {
    as_sentence(&finding.summary())
}

fn as_sentence(message: &str) -> String {
    let start = &message[..message.floor_char_boundary(600)];
    capitalised(&printable(start.trim_end_matches('.'))) + "."
}

/// A card that leads to the finding's bone, time and bytes.
pub(super) fn finding_ui(ui: &mut Ui, tab: &Tab, finding: &Finding, commands: &mut Vec<Command>) {
    let (colors, document, text) = (Colors::of(ui), tab.document(), as_sentence(&finding.message));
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
                repeats_ui(ui, tab, finding, commands);
                remedy_ui(ui, tab, finding, commands);
            });
    });
    card.response.widget_info(|| {
        WidgetInfo::labeled(
            egui::Role::Button,
            true,
            format!("{}, {}: {text}", title_of(finding.code), finding.code()),
        )
    });
    if card.response.clicked() {
        commands.push(Command::ShowFinding(Box::new(finding.clone())));
    }
}

/// The switch of a finding that knows its remedy. It reads the files again, and changes none.
fn remedy_ui(ui: &mut Ui, tab: &Tab, finding: &Finding, commands: &mut Vec<Command>) {
    if finding.code != Code::BodyCollapsed {
        return;
    }
    let choices = &tab.choices;
    let mut adds_to_offsets = choices.adds_to_offsets;
    ui.add_space(4.0);
    if outlined_checkbox(ui, &mut adds_to_offsets, "Add position channels to OFFSET").changed() {
        commands.push(Command::Choose(Box::new(Choices { adds_to_offsets, ..choices.clone() })));
    }
}
