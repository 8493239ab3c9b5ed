//! The native window: starting it, and what only it can do.

use std::io::Write;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::time::{Duration, SystemTime};

use eframe::egui;

use super::command::Command;
use super::panels::Shell;
use super::settings::{self, Saver, WindowSettings};
use super::state::State;
use crate::render::Renderer;

const LEAST_SIZE: [f32; 2] = [800.0, 500.0];

/// Opens the window and returns when it closes. The error is a sentence for the terminal.
pub(crate) fn run(files: Vec<PathBuf>, with_sample: bool) -> Result<(), String> {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    if cfg!(all(unix, not(target_vendor = "apple")))
        && !is_set("DISPLAY")
        && !is_set("WAYLAND_DISPLAY")
        && !is_set("WAYLAND_SOCKET")
    {
        return Err("there is no display to open the window on (DISPLAY is not set); the subcommands need none, see --help".to_owned());
    }
    let loaded = settings::usual_path().map(|path| (settings::load(&path), path));
    let mut state =
        State::new(loaded.as_ref().map(|(loaded, _)| loaded.settings.clone()).unwrap_or_default());
    loaded
        .iter()
        .filter_map(|(loaded, _)| loaded.complaint.clone())
        .for_each(|complaint| state.tell(Err(complaint)));
    let saver = loaded
        .filter(|(loaded, _)| loaded.may_save)
        .map(|(loaded, path)| Saver::new(path, loaded.settings));
    // Files are read while the window is being made.
    state.run(if with_sample { Command::OpenSample(0) } else { Command::Open(files) });
    state.poll();

    let options = native_options(state.settings.window, is_set("DISPLAY"));
    let create = move |creation: &eframe::CreationContext| -> Result<Box<dyn eframe::App>, _> {
        let renderer = Renderer::new(creation.gl.clone().ok_or("there is no OpenGL context")?)?;
        creation.winit_window().into_iter().for_each(|window| bring_on_screen(window));
        state.loader.wait(Duration::from_millis(50));
        let frame_log = std::env::var_os("BONESCOPE_FRAME_LOG")
            .and_then(|path| std::fs::File::create(path).ok());
        let shell = Shell::new(&creation.egui_ctx, state, Some(Arc::new(Mutex::new(renderer))));
        Ok(Box::new(Window { shell, saver, title: String::new(), frame_log }))
    };
    // Without the system's X11 or OpenGL libraries, the crates below panic rather than fail.
    let hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        match panic.payload_as_str().filter(|text| text.contains("could not be loaded")) {
            Some(text) => {
                _ = writeln!(std::io::stderr(), "error: the window cannot be opened: {text}");
                std::process::exit(1)
            }
            None => hook(panic),
        }
    }));
    eframe::run_native("Bonescope", options, Box::new(create)).map_err(|error| match error {
        eframe::Error::WinitEventLoop(_) | eframe::Error::Winit(_) => {
            let cause = error.to_string();
            format!("the window cannot be opened, because the display cannot be reached: {}", cause.rsplit(": ").next().unwrap_or_default())
        }
        _ => {
            let cause = error.to_string();
            format!("the window cannot be opened, because OpenGL 3.3 is not available (on Debian: libgl1 and libgl1-mesa-dri): {}", cause.rsplit("Error: ").next().unwrap_or_default())
        }
    })
}

fn native_options(window: WindowSettings, has_x11: bool) -> eframe::NativeOptions {
    let mut viewport = egui::ViewportBuilder::default()
        .with_title("Bonescope")
        .with_app_id("bonescope")
        .with_drag_and_drop(true);
    viewport = viewport
        .with_inner_size(window.size)
        .with_min_inner_size(LEAST_SIZE)
        .with_maximized(window.maximized);
    viewport.position = window.position.map(Into::into);
    viewport.icon = eframe::icon_data::from_png_bytes(super::theme::ICON_PNG).ok().map(Arc::new);
    // With no depth buffer, far faces would paint over near ones; 32 bits fail on some drivers.
    eframe::NativeOptions {
        viewport,
        depth_buffer: 24,
        dithering: false,
        event_loop_builder: prefer_x11(has_x11),
        ..Default::default()
    }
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

/// winit delivers no file drops on native Wayland, and XWayland does.
#[cfg(all(unix, not(target_vendor = "apple")))]
fn prefer_x11(has_x11: bool) -> Option<eframe::EventLoopBuilderHook> {
    use winit::platform::x11::EventLoopBuilderExtX11;
    has_x11
        .then(|| Box::new(|builder: &mut eframe::EventLoopBuilder<_>| _ = builder.with_x11()) as _)
}

#[cfg(not(all(unix, not(target_vendor = "apple"))))]
fn prefer_x11(_: bool) -> Option<eframe::EventLoopBuilderHook> {
    None
}

struct Window {
    shell: Shell,
    saver: Option<Saver>,
    title: String,
    /// A line for each frame; see docs/performance.md.
    frame_log: Option<std::fs::File>,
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
        self.saver.iter_mut().for_each(|saver| saver.offer(&state.settings));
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
