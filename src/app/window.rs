//! The viewer's window, and what only it can do.

use std::io::Write;
use std::sync::{Arc, Mutex};
use std::time::{Duration, SystemTime};

use eframe::egui;

use super::command::Command;
use super::native;
use super::panels::Shell;
use super::settings::{self, Saver, WindowSettings};
use super::state::State;
use crate::open::Choices;
use crate::store::{self, Location};

/// Opens the window and returns when it closes. The error is a sentence for the terminal.
pub(crate) fn run(files: Vec<Location>, with_sample: bool, choices: Choices) -> Result<(), String> {
    if !native::has_display() {
        let advice = "the subcommands need none, see --help";
        return Err(format!(
            "there is no display to open the window on (DISPLAY is not set); {advice}"
        ));
    }
    let (mut state, saver) = state_with_stored_settings();
    state.first_choices = choices;
    // Files are read while the window is being made.
    state.run(if with_sample { Command::OpenSample(0) } else { Command::Open(files) });
    state.poll();

    let window = state.settings.window;
    let create = move |creation: &eframe::CreationContext| -> Result<Box<dyn eframe::App>, _> {
        let renderer = native::renderer(creation)?;
        if let Some(window) = creation.winit_window() {
            bring_on_screen(window);
        }
        state.loader.wait(Duration::from_millis(50));
        let frame_log = std::env::var_os("BONESCOPE_FRAME_LOG")
            .and_then(|path| store::create_log(path.as_ref()).ok());
        let shell = Shell::new(&creation.egui_ctx, state, Some(Arc::new(Mutex::new(renderer))));
        Ok(Box::new(Window { shell, saver, title: String::new(), frame_log }))
    };
    native::run(window, Box::new(create))
}

/// There is no saver where the settings file must be left alone.
fn state_with_stored_settings() -> (State, Option<Saver>) {
    let Some(path) = settings::usual_path() else { return (State::default(), None) };
    let stored = settings::load(&path);
    let mut state = State::new(stored.settings.clone());
    if let Some(complaint) = stored.complaint {
        state.tell(Err(complaint));
    }
    (state, stored.may_save.then(|| Saver::new(path, stored.settings)))
}

/// The monitor that the window was last on may be gone.
fn bring_on_screen(window: &winit::window::Window) {
    let Ok(corner) = window.outer_position() else { return };
    let shows_title_bar = |monitor: winit::monitor::MonitorHandle| {
        let (origin, size) = (monitor.position(), monitor.size());
        (0..size.width as i32).contains(&(corner.x + 100 - origin.x))
            && (0..size.height as i32).contains(&(corner.y + 20 - origin.y))
    };
    if let Some(first) = window.available_monitors().next()
        && !window.available_monitors().any(shows_title_bar)
    {
        window.set_outer_position(first.position());
    }
}

struct Window {
    shell: Shell,
    saver: Option<Saver>,
    title: String,
    /// A line for each frame; see docs/performance.md.
    frame_log: Option<Box<dyn Write>>,
}

impl eframe::App for Window {
    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut eframe::Frame) {
        self.shell.ui(ui);
        let state = &mut self.shell.state;
        if self.title != state.title() {
            self.title = state.title();
            ui.send_viewport_cmd(egui::ViewportCommand::Title(self.title.clone()));
        }
        ui.input(|input| remember_window(&mut state.settings.window, input));
        if let Some(saver) = &mut self.saver {
            saver.offer(&state.settings);
        }
        if let Some(log) = &mut self.frame_log {
            let now = SystemTime::now()
                .duration_since(SystemTime::UNIX_EPOCH)
                .unwrap_or_default()
                .as_secs_f64();
            let (bones, time_secs) =
                state.active().map_or((0, 0.0), |tab| (tab.skeleton().len(), tab.time_secs()));
            _ = log.write_all(
                format!(
                    "{now:.6} {:.6} {bones} {time_secs:.3}\n",
                    frame.info().cpu_usage.unwrap_or(0.0)
                )
                .as_bytes(),
            );
        }
    }

    fn clear_color(&self, visuals: &egui::Visuals) -> [f32; 4] {
        visuals.panel_fill.to_normalized_gamma_f32()
    }

    fn on_exit(&mut self, _: Option<&eframe::glow::Context>) {
        self.shell.close();
    }
}

fn remember_window(window: &mut WindowSettings, input: &egui::InputState) {
    let info = input.viewport();
    let zoom = input.pixels_per_point / info.native_pixels_per_point.unwrap_or(1.0);
    window.maximized = info.maximized == Some(true);
    if !window.maximized && info.fullscreen != Some(true) && info.minimized != Some(true) {
        window.size = (input.content_rect().size() * zoom).round().into();
        window.position = info.outer_rect.map(|rect| (rect.min * zoom).round().into());
    }
}
