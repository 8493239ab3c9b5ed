//! The layout of the window, and a file for each of its panels.

mod appearance;
mod bars;
mod bone_tree;
mod bytes;
mod clips;
mod compare;
mod failure;
mod files;
mod findings;
mod gizmo;
mod help;
mod inspector;
mod labels;
mod loan_bar;
mod overlays;
mod passphrase;
mod retarget;
mod summary;
mod timeline;
mod viewport;
mod welcome;

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use eframe::egui::{self, Frame, Margin, Panel, Ui};

use super::command::{Command, TabCommand};
use super::pictures::{self, Filming};
use super::settings::ThemeChoice;
use super::state::{BottomView, LeftView, SideView, State, TabId};
use super::theme::Colors;
use super::widgets::{Controls, Rows, tab_button};
use super::{menus, theme};
use crate::render::Renderer;
use crate::store::Location;

/// What the panels remember about one tab.
#[derive(Default)]
struct TabViews {
    tree: bone_tree::TreeView,
    clips: Rows,
    differences: Rows,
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
    /// As the last frame ended: by the next, Escape has already taken the focus away.
    keys_are_taken: bool,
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
            keys_are_taken: false,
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
        let tree_has_arrows = self.state.left_view == LeftView::Bones
            && self
                .state
                .active
                .and_then(|id| self.views.get(&id))
                .is_some_and(|views| views.tree.has_arrows);
        self.commands = menus::take_shortcuts(
            &context,
            tree_has_arrows && !self.state.settings.panels.hidden,
            self.keys_are_taken,
        );
        let dropped: Vec<_> = context.input(|input| {
            input.raw.dropped_files.iter().map(|file| Location::on_disk(file.path())).collect()
        });
        self.commands.extend((!dropped.is_empty()).then_some(Command::Open(dropped)));
        self.run_commands(&context);
        self.state.tick(context.input(|input| input.time));
        self.views.retain(|&id, _| self.state.tab(id).is_some());

        self.layout(ui);
        overlays::show(ui, &mut self.state, &mut self.filming, &mut self.commands);
        help::show(ui, &mut self.state.shows_help);
        self.requests = Requests::default();
        self.keys_are_taken = context.text_edit_focused() || egui::Popup::is_any_open(&context);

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
                Command::Tab(TabCommand::Select(None)) if self.state.shows_help => {
                    self.state.shows_help = false;
                    continue;
                }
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
        // The window is cleared to the panels' colour, which spares a software rasteriser filling them.
        let cleared = egui::Color32::TRANSPARENT;
        let frame = |fill, x, y| Frame::NONE.fill(fill).inner_margin(Margin::symmetric(x, y));
        Panel::top("menus")
            .frame(frame(colors.bar, 6, 3))
            .show(ui, |ui| bars::top(ui, &mut self.controls()));
        Panel::bottom("status")
            .frame(frame(colors.bar, 10, 0))
            .show(ui, |ui| bars::status(ui, &mut self.controls()));

        let (mut sizes, room) = (self.state.settings.panels, ui.available_size());
        let has_tab = self.state.active.is_some();
        if has_tab || self.state.shows_failed_bytes {
            // Each use has its own size: with no rig to show, the bytes get the room.
            let panel = match (sizes.hidden, has_tab) {
                (true, _) => Panel::bottom("transport").resizable(false),
                (false, true) => Panel::bottom("timeline")
                    .resizable(true)
                    .default_size(sizes.bottom)
                    .size_range(120.0..=(room.y - 160.0).max(120.0)),
                (false, false) => Panel::bottom("failed bytes").exact_size(room.y * 0.62),
            };
            let height = panel
                .frame(frame(cleared, 0, 0))
                .show(ui, |ui| self.bottom_ui(ui))
                .response
                .rect
                .height();
            sizes.bottom = if has_tab && !sizes.hidden { height } else { sizes.bottom };
        }
        let side = |panel: Panel, size, least: f32| {
            panel
                .resizable(true)
                .default_size(size)
                .size_range(least..=(room.x * 0.36).max(least))
                .frame(frame(cleared, 8, 2))
        };
        if !sizes.hidden && (has_tab || self.state.folder.is_some()) {
            sizes.left = side(Panel::left("left"), sizes.left, 170.0)
                .show(ui, |ui| self.left_ui(ui))
                .response
                .rect
                .width();
        }
        if !sizes.hidden && has_tab {
            sizes.right = side(Panel::right("right"), sizes.right, 316.0)
                .show(ui, |ui| self.right_ui(ui))
                .response
                .rect
                .width();
        }
        self.state.settings.panels = sizes;
        egui::CentralPanel::no_frame().show(ui, |ui| {
            let rect = ui.max_rect();
            if has_tab {
                self.viewport.ui(ui, &mut self.state, &mut self.commands);
            } else {
                ui.painter().rect_filled(rect, 0.0, colors.sunken);
                if self.state.failures.is_empty() && !self.state.loader.is_busy() {
                    welcome::show(ui, &mut self.controls());
                }
            }
            failure::show(ui, rect, &mut self.controls());
        });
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
                _ = scroll
                    .id_salt("bone")
                    .show(ui, |ui| inspector::show(ui, tab, bone, controls.commands))
            }
            (SideView::Inspector, None) => {
                _ = scroll.id_salt("file").show(ui, |ui| summary::show(ui, tab, &mut controls))
            }
            (SideView::Findings, _) => {
                _ = scroll
                    .id_salt("findings")
                    .show(ui, |ui| findings::show(ui, tab, controls.commands))
            }
            (SideView::Retarget, _) => {
                self.views.entry(tab.id).or_default().retarget.show(ui, tab, &mut controls)
            }
            (SideView::Compare, _) => compare::show(
                ui,
                tab,
                &mut self.views.entry(tab.id).or_default().differences,
                &mut controls,
            ),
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
            (view @ (BottomView::Keys | BottomView::Curves), Some(id)) => {
                if let Some(tab) = self.state.tab_mut(id) {
                    self.views.entry(id).or_default().timeline.show(
                        ui,
                        rect,
                        tab,
                        view,
                        &mut self.commands,
                    );
                }
            }
            _ => self.bytes.show(ui, rect, &self.state, &mut self.commands),
        }
        ui.take_available_space();
    }
}
