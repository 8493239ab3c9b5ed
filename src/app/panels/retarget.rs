//! How the shown clip gets from its own rig to this one, and the means to change that.

use eframe::egui::{self, Rect, RichText, Ui, vec2};
use lucide_icons::Icon;

use super::findings::sentence;
use crate::app::command::{Command, Question, Switch, TabCommand};
use crate::app::state::Tab;
use crate::app::theme::{BODY, Colors, ROW_HEIGHT};
use crate::app::widgets::{Controls, Rows, paint_icon, paint_name, row, search_field, section};
use crate::motion::retarget::{Basis, BoneMap, Method, Pair};
use crate::open::{Choices, Loan};
use crate::rig::{Code, counted, printable};

/// What the panel remembers.
#[derive(Default)]
pub(super) struct RetargetView {
    rows: Rows,
    /// What has been typed in the list of the character's bones.
    search: String,
}

impl RetargetView {
    pub fn show(&mut self, ui: &mut Ui, tab: &Tab, controls: &mut Controls) {
        ui.add_space(4.0);
        borrow_menu(ui, tab, controls);
        let Some(loan) = tab.shown_loan() else {
            ui.add_space(4.0);
            ui.weak(
                "Drop a motion on the window to play it on this figure. \
                 To try a whole folder of them, open it and pin the figure.",
            );
            return switch(ui, "Pin this figure", Command::TogglePin, controls);
        };
        ui.add_space(4.0);
        verdict(ui, tab, loan);
        options(ui, tab, loan, controls);
        ui.add_space(4.0);
        self.pairs(ui, tab, loan, controls.commands);
    }

    fn pairs(&mut self, ui: &mut Ui, tab: &Tab, loan: &Loan, commands: &mut Vec<Command>) {
        ui.columns_const(|[left, right]| {
            section(left, "Motion's bone");
            section(right, "Moves");
        });
        let bones = &loan.skeleton.tree_order;
        let rect = ui.available_rect_before_wrap();
        self.rows.show(ui, "pairs", rect, (bones.len(), ROW_HEIGHT), |ui, index, rect| {
            let pair = loan.pairs.iter().find(|pair| pair.source == bones[index]).copied();
            let name = &loan.skeleton.bones[bones[index]].name;
            let response = pair_row(ui, rect, tab, index, name, pair);
            if let Some(pair) = pair.filter(|_| response.clicked()) {
                commands.push(TabCommand::Select(Some(pair.character)).into());
            }
            let menu = egui::Popup::menu(&response)
                .close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside);
            menu.show(|ui| {
                if response.clicked() {
                    self.search.clear();
                }
                if let Some(target) = bone_picker(ui, tab, &mut self.search, response.clicked()) {
                    commands.push(with_pair(tab, name, target));
                    ui.close();
                }
            });
        });
    }
}

/// The clips of every other tab.
fn borrow_menu(ui: &mut Ui, tab: &Tab, controls: &mut Controls) {
    let has_clips = |other: &&Tab| other.id != tab.id && !other.document().clips.is_empty();
    let lenders: Vec<&Tab> = controls.state.tabs.iter().filter(has_clips).collect();
    ui.horizontal(|ui| {
        if ui.button("Open a motion…").clicked() {
            controls.commands.push(Command::Ask(Question::OpenMotion));
        }
        ui.add_enabled_ui(!lenders.is_empty(), |ui| {
            ui.menu_button("Play another tab's clip", |ui| {
                egui::ScrollArea::vertical().max_height(320.0).show(ui, |ui| {
                    for lender in lenders {
                        clips_of(ui, lender, tab, controls.commands);
                    }
                });
            });
        });
    });
}

fn clips_of(ui: &mut Ui, lender: &Tab, tab: &Tab, commands: &mut Vec<Command>) {
    const MOST_LISTED: usize = 200;
    ui.weak(lender.name());
    for (clip, shown) in lender.document().clips.iter().enumerate().take(MOST_LISTED) {
        if ui.button(printable(&shown.name)).clicked() {
            commands.push(Command::Lend { from: lender.id, clip, to: tab.id });
        }
    }
}

fn verdict(ui: &mut Ui, tab: &Tab, loan: &Loan) {
    let how = match loan.method {
        Method::Copied => "Its keys are copied as they are stored.",
        Method::Alike => "The rigs are alike: the motion is converted to this one's axes and size.",
        Method::Humanoid => "Each limb points as it does in the motion.",
    };
    let unsure = loan.pairs.iter().filter(|pair| pair.basis == Basis::Shape).count();
    let mut counts =
        format!("{} of {} matched", loan.pairs.len(), counted(loan.skeleton.len(), "bone"));
    if unsure > 0 {
        counts += &format!(", {unsure} unsure");
    }
    ui.label(counts);
    ui.weak(how);
    let findings = tab.document().findings();
    for finding in
        findings.filter(|finding| matches!(finding.code, Code::RetargetUnsure | Code::BoneMap))
    {
        ui.label(RichText::new(sentence(finding)).color(Colors::of(ui).warning));
    }
}

fn options(ui: &mut Ui, tab: &Tab, loan: &Loan, controls: &mut Controls) {
    let choices = &tab.choices;
    ui.horizontal_wrapped(|ui| {
        ui.add_enabled_ui(!loan.originals.is_empty(), |ui| {
            switch(ui, "Show the source", Command::Toggle(Switch::Source), controls)
        });
        switch(ui, "Pin this figure", Command::TogglePin, controls);
        let mut as_stored = choices.as_stored;
        let checkbox = ui.checkbox(&mut as_stored, "As stored");
        if checkbox
            .on_hover_text("Bind by name and copy the keys unchanged, as a game would")
            .changed()
        {
            controls
                .commands
                .push(Command::Choose(Box::new(Choices { as_stored, ..choices.clone() })));
        }
    });
    ui.horizontal(|ui| {
        for (label, question) in
            [("Save map…", Question::SaveBoneMap), ("Load map…", Question::OpenBoneMap)]
        {
            if ui.button(label).clicked() {
                controls.commands.push(Command::Ask(question));
            }
        }
        if ui.add_enabled(!choices.bone_map.is_empty(), egui::Button::new("Reset map")).clicked() {
            let choices = Choices { bone_map: BoneMap::new(), ..choices.clone() };
            controls.commands.push(Command::Choose(Box::new(choices)));
        }
    });
}

fn switch(ui: &mut Ui, label: &str, command: Command, controls: &mut Controls) {
    if ui.checkbox(&mut (controls.state.is_on(&command) == Some(true)), label).changed() {
        controls.commands.push(command);
    }
}

fn pair_row(
    ui: &Ui,
    rect: Rect,
    tab: &Tab,
    index: usize,
    name: &str,
    pair: Option<Pair>,
) -> egui::Response {
    let colors = Colors::of(ui);
    let target = pair.map_or("nothing", |pair| &tab.skeleton().bones[pair.character].name);
    let (symbol, color, meaning) = match pair.map(|pair| pair.basis) {
        None => (Icon::Minus, colors.weak, "Unmatched"),
        Some(Basis::Shape) => {
            (Icon::CircleQuestionMark, colors.warning, "Unsure: matched by shape alone")
        }
        Some(Basis::Chosen) => (Icon::Pencil, colors.accent, "Chosen by you"),
        Some(Basis::Name) => (Icon::ArrowRight, colors.weak, "Matched by name"),
        Some(Basis::Part) => {
            (Icon::ArrowRight, colors.weak, "Matched as the same part of the body")
        }
    };

    let label = format!("{} moves {}", printable(name), printable(target));
    let is_selected = pair.is_some_and(|pair| Some(pair.character) == tab.active_bone());
    let response = row(ui, rect, index, &label, is_selected);
    let (left, right) = rect.shrink2(vec2(4.0, 0.0)).split_left_right_at_fraction(0.5);
    let text_color = if pair.is_some() { colors.text } else { colors.weak };
    // A namespace is the same on every row, and would leave no room for the rest.
    let short = |name: &str| name.rsplit(':').next().unwrap_or(name).to_owned();
    paint_name(ui.painter(), left.with_max_x(left.right() - 20.0), &short(name), BODY, text_color);
    paint_icon(ui.painter(), left.right_center() - vec2(9.0, 0.0), symbol, 13.0, color);
    paint_name(
        ui.painter(),
        right.with_min_x(right.left() + 4.0),
        &short(target),
        BODY,
        text_color,
    );
    response.on_hover_text(format!("{label}\n{meaning}. Click to change it."))
}

/// What has been picked, if anything: the name of one of the character's bones, or none.
fn bone_picker(
    ui: &mut Ui,
    tab: &Tab,
    search: &mut String,
    takes_focus: bool,
) -> Option<Option<String>> {
    ui.set_width(240.0);
    search_field(ui, search, "Search the character's bones", takes_focus);
    let mut picked = ui.button("Leave it out").clicked().then_some(None);
    ui.separator();

    let wanted = search.to_lowercase();
    let names = tab.skeleton().tree_order.iter().map(|&bone| &tab.skeleton().bones[bone].name);
    let names: Vec<&String> = names.filter(|name| name.to_lowercase().contains(&wanted)).collect();
    let row_height = ui.spacing().interact_size.y;
    egui::ScrollArea::vertical().max_height(220.0).show_rows(
        ui,
        row_height,
        names.len(),
        |ui, rows| {
            for &name in &names[rows] {
                if ui.add(egui::Button::new(printable(name)).truncate()).clicked() {
                    picked = Some(Some(name.clone()));
                }
            }
        },
    );
    picked
}

/// The command that makes the motion's bone `name` move `target`, which no other then does.
fn with_pair(tab: &Tab, name: &str, target: Option<String>) -> Command {
    let mut choices = tab.choices.clone();
    choices.bone_map.retain(|_, other| other.is_none() || *other != target);
    choices.bone_map.insert(name.to_owned(), target);
    Command::Choose(Box::new(choices))
}
