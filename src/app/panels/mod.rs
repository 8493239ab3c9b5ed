//! The layout of the window, and a file for each of its panels.

mod appearance;
mod bars;
mod bone_tree;
mod bytes;
mod clips;
mod compare;
mod failure;
mod file_choices;
mod files;
mod finding_titles;
mod findings;
mod gizmo;
mod inspector;
mod labels;
mod loan_bar;
mod overlays;
mod palette;
mod passphrase;
mod retarget;
mod summary;
mod tabs;
mod timeline;
mod viewport;
mod welcome;

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use eframe::egui::{self, Frame, Margin, Panel, Ui};

use super::command::{Command, TabCommand};
use super::keyboard::{self, KeyOwner};
use super::pictures::{self, Filming};
use super::settings::ThemeChoice;
use super::state::{BottomView, LeftView, SideView, State, TabId};
use super::theme;
use super::theme::Colors;
use super::widgets::{Controls, Rows, tab_button};
use crate::render::Renderer;
use crate::store::Location;

/// In a window with less room than this, the panels start smaller and the right one closed.
const ROOMY: egui::Vec2 = egui::vec2(1180.0, 660.0);
/// What the row of playback controls needs.
const TRANSPORT_WIDTH: f32 = 800.0;
const LEAST_LEFT_WIDTH: f32 = 170.0;

/// What the panels remember about one tab.
#[derive(Default)]
struct TabViews {
    tree: bone_tree::TreeView,
    clips: Rows,
    compare: compare::CompareView,
    retarget: retarget::RetargetView,
    timeline: timeline::TimelineView,
}

/// Commands that only a panel can carry out, for the frame in hand.
#[derive(Clone, Copy, Default)]
struct Requests {
    search: bool,
    edit_frame: bool,
}

/// The whole inside of the window. It works without OpenGL too, with an empty viewport.
pub(super) struct Shell {
    pub state: State,
    viewport: viewport::Viewport,
    views: HashMap<TabId, TabViews>,
    files: Rows,
    bytes: bytes::BytesView,
    filming: Option<Filming>,
    requests: Requests,
    palette: Option<palette::CommandPalette>,
    key_owner: KeyOwner,
    /// Sent by the panels, and run when they are done.
    commands: Vec<Command>,
}

impl Shell {
    pub fn new(
        context: &egui::Context,
        state: State,
        renderer: Option<Arc<Mutex<Renderer>>>,
    ) -> Self {
        theme::install(context);
        state.waker.attach(context);
        let shell = Self {
            state,
            viewport: viewport::Viewport::new(renderer),
            views: HashMap::new(),
            files: Rows::default(),
            bytes: bytes::BytesView::default(),
            filming: None,
            requests: Requests::default(),
            palette: None,
            key_owner: KeyOwner::default(),
            commands: Vec::new(),
        };
        shell.apply_theme(context);
        shell
    }

    fn apply_theme(&self, context: &egui::Context) {
        context.set_theme(match self.state.settings.theme {
            ThemeChoice::Dark => egui::ThemePreference::Dark,
            ThemeChoice::Light => egui::ThemePreference::Light,
            ThemeChoice::System => egui::ThemePreference::System,
        });
    }

    /// Lets go of OpenGL while its context is still there, and lets files being written finish.
    pub fn close(&mut self) {
        (self.viewport.renderer, self.filming) = (None, None);
        for task in self.state.writes.iter_mut().flatten() {
            task.wait(std::time::Duration::from_secs(60));
        }
    }

    pub fn ui(&mut self, ui: &mut Ui) {
        let context = ui.ctx().clone();
        self.state.is_window_narrow = ui.available_width() < ROOMY.x;
        self.commands = self.key_owner.take_commands(&context);
        let dropped: Vec<_> = context.input(|input| {
            input.raw.dropped_files.iter().map(|file| Location::on_disk(file.path())).collect()
        });
        self.commands.extend((!dropped.is_empty()).then_some(Command::Open(dropped)));
        self.run_commands(&context);
        self.state.tick(context.input(|input| input.time));
        self.views.retain(|&id, _| self.state.tab(id).is_some());

        if let Some(folder) = &mut self.state.folder {
            (folder.visible_rows, folder.wants_all_facts) = (0..0, false);
        }
        self.layout(ui);
        // The list of files has now said which rows are on the screen.
        self.state.work_ahead();
        overlays::show(ui, &mut self.state, &mut self.filming, &mut self.commands);
        let mut controls = Controls { state: &self.state, commands: &mut self.commands };
        self.palette.take_if(|palette| !palette.show(ui, &mut controls));
        keyboard::paint_focus(ui);
        self.requests = Requests::default();
        self.key_owner = KeyOwner::of(&context);

        let has_news = !self.commands.is_empty();
        if has_news {
            self.run_commands(&context);
        }
        if let (Some(renderer), Some(shape)) = (&self.viewport.renderer, self.viewport.shape)
            && let Ok(mut renderer) = renderer.lock()
        {
            pictures::work(&mut self.state, &mut self.filming, &mut renderer, shape);
        }
        if self.filming.is_some() {
            context.send_viewport_cmd(egui::ViewportCommand::RequestPaintWhileHidden);
        }
        if has_news
            || self.filming.is_some()
            || self.state.active().is_some_and(|tab| tab.playback.is_playing())
        {
            context.request_repaint();
        }
    }

    fn run_commands(&mut self, context: &egui::Context) {
        for command in std::mem::take(&mut self.commands) {
            match command {
                Command::Quit => context.send_viewport_cmd(egui::ViewportCommand::Close),
                Command::Search => self.requests.search = true,
                Command::Tab(TabCommand::EditFrame) => self.requests.edit_frame = true,
                Command::Tab(TabCommand::CopyName) => {
                    if let Some(tab) = self.state.active()
                        && let Some(bone) = tab.active_bone()
                    {
                        context.copy_text(tab.skeleton().bones[bone].name.clone());
                    }
                }
                Command::Palette if self.palette.is_some() => self.palette = None,
                Command::Palette => self.palette = Some(palette::CommandPalette::default()),
                _ => {}
            }
            let is_theme = matches!(command, Command::SetTheme(_));
            self.state.run(command);
            if is_theme {
                self.apply_theme(context);
                context.request_repaint();
            }
        }
        self.state.poll();
    }

    fn controls(&mut self) -> Controls<'_> {
        Controls { state: &self.state, commands: &mut self.commands }
    }

    fn layout(&mut self, ui: &mut Ui) {
        let colors = Colors::of(ui);
        let frame = |fill, x, y| Frame::NONE.fill(fill).inner_margin(Margin::symmetric(x, y));
        Panel::top("menus")
            .frame(frame(colors.bar, 6, 3))
            .show(ui, |ui| bars::top(ui, &mut self.controls()));
        Panel::bottom("status")
            .frame(frame(colors.bar, 10, 0))
            .show(ui, |ui| bars::status(ui, &mut self.controls()));

        // The left panel has the whole height where the timeline can spare the width. Its lists
        // then stay where they are when the timeline comes or goes.
        let room = ui.available_size();
        let spare_width = room.x - TRANSPORT_WIDTH;
        if spare_width >= LEAST_LEFT_WIDTH {
            self.left_panel(ui, spare_width.min(room.x * 0.36));
            self.bottom_panel(ui, room);
        } else {
            self.bottom_panel(ui, room);
            self.left_panel(ui, room.x * 0.36);
        }
        self.right_panel(ui, room.x * 0.36);

        let has_tab = self.state.active.is_some();
        egui::CentralPanel::no_frame().show(ui, |ui| {
            let rect = ui.max_rect();
            if has_tab {
                self.viewport.ui(ui, &mut self.state, &mut self.commands);
            } else {
                ui.painter().rect_filled(rect, 0.0, colors.sunken);
                if self.state.failure().is_none() && !self.state.loader.is_busy() {
                    welcome::show(ui, &mut self.controls());
                }
            }
            failure::show(ui, rect, &mut self.controls());
        });
    }

    /// A narrow window has a panel of its own, so that it leaves the remembered size alone.
    fn left_panel(&mut self, ui: &mut Ui, most_width: f32) {
        let (sizes, is_narrow) = (self.state.settings.panels, self.state.is_window_narrow);
        if sizes.hidden || (self.state.active.is_none() && self.state.folder.is_none()) {
            return;
        }
        let panel = if is_narrow {
            Panel::left("narrow left").default_size(sizes.left.min(210.0))
        } else {
            Panel::left("left").default_size(sizes.left)
        };
        let shown = side_panel(panel, LEAST_LEFT_WIDTH, most_width).show(ui, |ui| self.left_ui(ui));
        if !is_narrow {
            self.state.settings.panels.left = shown.response.rect.width();
        }
    }

    fn right_panel(&mut self, ui: &mut Ui, most_width: f32) {
        let sizes = self.state.settings.panels;
        if !sizes.hidden && self.state.active.is_some() && self.state.is_side_panel_open() {
            let panel = Panel::right("right").default_size(sizes.right);
            let shown = side_panel(panel, 316.0, most_width).show(ui, |ui| self.right_ui(ui));
            self.state.settings.panels.right = shown.response.rect.width();
        }
    }

    /// Each use has a panel of its own, and so its own height.
    fn bottom_panel(&mut self, ui: &mut Ui, room: egui::Vec2) {
        let sizes = self.state.settings.panels;
        let resizable = |panel: Panel, height| {
            let heights = 120.0..=(room.y - 160.0).max(120.0);
            panel.resizable(true).default_size(height).size_range(heights)
        };
        let shows_bytes = self.state.bottom_view == BottomView::Bytes;
        let mut is_remembered = false;
        let panel = match self.state.active() {
            None if !self.state.shows_failed_bytes() => return,
            None => Panel::bottom("failed bytes").resizable(false).exact_size(room.y * 0.62),
            Some(_) if sizes.hidden => Panel::bottom("transport").resizable(false),
            Some(tab) if tab.document().clips.is_empty() && !shows_bytes => {
                Panel::bottom("no clips").resizable(false).exact_size(60.0)
            }
            Some(_) if room.y < ROOMY.y => {
                resizable(Panel::bottom("low timeline"), sizes.bottom.min(164.0))
            }
            Some(_) => {
                is_remembered = true;
                resizable(Panel::bottom("timeline"), sizes.bottom)
            }
        };
        let shown = panel.frame(Frame::NONE).show(ui, |ui| self.bottom_ui(ui));
        if is_remembered {
            self.state.settings.panels.bottom = shown.response.rect.height();
        }
    }

    fn left_ui(&mut self, ui: &mut Ui) {
        if self.state.folder.is_some() {
            ui.horizontal(|ui| {
                for (view, label) in [(LeftView::Files, "Files"), (LeftView::Bones, "Bones")] {
                    if tab_button(ui, label, self.state.left_view == view).clicked() {
                        self.state.left_view = view;
                    }
                }
                ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                    self.controls().button(ui, lucide_icons::Icon::X, Command::CloseFolder)
                });
            });
        }
        ui.add_space(4.0);
        if let Some(tab) = self.state.active() {
            let rows = &mut self.views.entry(tab.id).or_default().clips;
            let panel = Panel::bottom("clips")
                .exact_size(clips::height(tab).min(ui.available_height() * 0.42));
            panel.frame(Frame::NONE).show(ui, |ui| clips::show(ui, tab, rows, &mut self.commands));
        }
        match (self.state.left_view, self.state.active, &mut self.state.folder) {
            (LeftView::Files, _, Some(folder)) => {
                files::show(ui, folder, &mut self.files, self.requests.search, &mut self.commands)
            }
            (_, Some(id), _) => self.views.entry(id).or_default().tree.show(
                ui,
                &mut self.state,
                self.requests.search,
                &mut self.commands,
            ),
            _ => {}
        }
        ui.take_available_space();
    }

    fn right_ui(&mut self, ui: &mut Ui) {
        let Some(tab) = self.state.active() else { return };
        let mut controls = Controls { state: &self.state, commands: &mut self.commands };
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 0.0;
            let count = tab.document().findings().count();
            controls.tab(ui, "Inspector", Command::ShowSide(SideView::Inspector));
            controls.tab(
                ui,
                &if count > 0 { format!("Findings ({count})") } else { "Findings".to_owned() },
                Command::ShowSide(SideView::Findings),
            );
            controls.tab(ui, "Compare", Command::ShowSide(SideView::Compare));
            controls.tab(ui, "Retarget", Command::ShowSide(SideView::Retarget));
        });
        ui.add_space(2.0);
        let scroll = egui::ScrollArea::vertical()
            .auto_shrink(false)
            .content_margin(Margin { right: 6, ..Margin::ZERO });
        match (self.state.side_view, tab.active_bone()) {
            (SideView::Inspector, Some(bone)) => {
                _ = scroll.id_salt("bone").show(ui, |ui| {
                    inspector::show(ui, tab, bone, controls.commands);
                    keyboard::scroll_to_focus(ui);
                })
            }
            (SideView::Inspector, None) => {
                _ = scroll.id_salt("file").show(ui, |ui| {
                    summary::show(ui, tab, &mut controls);
                    keyboard::scroll_to_focus(ui);
                })
            }
            (SideView::Findings, _) => {
                _ = scroll.id_salt("findings").show(ui, |ui| {
                    findings::show(ui, tab, controls.commands);
                    keyboard::scroll_to_focus(ui);
                })
            }
            (SideView::Retarget, _) => {
                self.views.entry(tab.id).or_default().retarget.show(ui, tab, &mut controls)
            }
            (SideView::Compare, _) => {
                self.views.entry(tab.id).or_default().compare.show(ui, tab, &mut controls)
            }
        }
        ui.take_available_space();
    }

    fn bottom_ui(&mut self, ui: &mut Ui) {
        ui.spacing_mut().item_spacing.y = 0.0;
        if let Some(tab) = self.state.active() {
            let mut controls = Controls { state: &self.state, commands: &mut self.commands };
            Frame::NONE.inner_margin(Margin::symmetric(8, 4)).show(ui, |ui| {
                timeline::transport(ui, tab, self.requests.edit_frame, &mut controls)
            });
            if self.state.settings.panels.hidden {
                return;
            }
        }
        let rect = ui.available_rect_before_wrap();
        match (self.state.shown_bottom_view(), self.state.active) {
            (BottomView::Keys | BottomView::Curves, Some(id)) => {
                let timeline = &mut self.views.entry(id).or_default().timeline;
                timeline.show(ui, rect, &mut self.state, &mut self.commands);
            }
            _ => self.bytes.show(ui, rect, &self.state, &mut self.commands),
        }
        ui.take_available_space();
    }
}

/// It has no fill. The window is cleared to the panels' colour, which spares a software rasteriser.
fn side_panel(panel: Panel, least_width: f32, most_width: f32) -> Panel {
    panel
        .resizable(true)
        .size_range(least_width..=most_width.max(least_width))
        .frame(Frame::NONE.inner_margin(Margin::symmetric(8, 2)))
}
