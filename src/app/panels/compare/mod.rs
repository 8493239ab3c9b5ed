//! Choosing a second document, and how it differs in motion and at rest.

mod at_rest;
mod in_motion;
mod legend;
mod options;

use eframe::egui::Ui;

pub(super) use legend::paint_legend;

use crate::app::command::{Command, Question};
use crate::app::state::{MotionComparison, Tab};
use crate::app::widgets::{Controls, Rows, tab_button};

/// What the panel remembers.
#[derive(Default)]
pub(super) struct CompareView {
    shows_rest: bool,
    motion_rows: Rows,
    rest_rows: Rows,
}

impl CompareView {
    pub fn show(&mut self, ui: &mut Ui, tab: &Tab, controls: &mut Controls) {
        let state = controls.state;
        ui.add_space(4.0);
        if state.tabs.len() < 2 && tab.document().clips.len() < 2 {
            ui.weak(
                "Open a second take or skeleton, of any format, to lay it over this one \
                 and list how they differ.",
            );
            if ui.button("Open…").clicked() {
                controls.commands.push(Command::Ask(Question::OpenFiles));
            }
            return;
        }
        options::other_menu(ui, tab, controls);
        let Some((other, comparison)) = state.comparison(tab) else { return };
        options::show(ui, tab, other, controls);

        let motion = state.motion_comparison(tab);
        if motion.is_some() {
            let error_count = motion.and_then(MotionComparison::errors).map(<[_]>::len);
            self.choose_table(ui, error_count, comparison.differences.len());
        }
        match motion.filter(|_| !self.shows_rest) {
            Some(motion) => in_motion::show(ui, tab, motion, &mut self.motion_rows, controls),
            None => at_rest::show(ui, tab, comparison, &mut self.rest_rows, controls),
        }
    }

    fn choose_table(&mut self, ui: &mut Ui, error_count: Option<usize>, difference_count: usize) {
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 0.0;
            let count = error_count.map_or(String::new(), |count| format!(" ({count})"));
            if tab_button(ui, &format!("In motion{count}"), !self.shows_rest).clicked() {
                self.shows_rest = false;
            }
            if tab_button(ui, &format!("At rest ({difference_count})"), self.shows_rest).clicked() {
                self.shows_rest = true;
            }
        });
    }
}
