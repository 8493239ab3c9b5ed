//! Starting eframe, and saying why when that fails.

use std::io::Write;
use std::sync::Arc;

use eframe::egui;

use super::settings::WindowSettings;
use crate::render::Renderer;

const LEAST_SIZE: [f32; 2] = [800.0, 500.0];
const OPENGL_ADVICE: &str = if cfg!(target_os = "linux") {
    "on Debian: libgl1 and libgl1-mesa-dri"
} else {
    "it comes with the graphics driver"
};

fn is_set(variable: &str) -> bool {
    std::env::var_os(variable).is_some_and(|value| !value.is_empty())
}

pub(super) fn has_display() -> bool {
    !cfg!(all(unix, not(target_vendor = "apple")))
        || ["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"].into_iter().any(is_set)
}

pub(super) fn renderer(creation: &eframe::CreationContext) -> Result<Renderer, String> {
    Renderer::new(creation.gl.clone().ok_or("there is no OpenGL context")?)
}

/// Lends the renderer of a window that is never shown. A process can do this once.
pub(crate) fn with_hidden_window<T>(work: impl FnOnce(&mut Renderer) -> T) -> Result<T, String> {
    if !has_display() {
        return Err("there is no display".to_owned());
    }
    let mut result = None;
    // eframe shows a window after its first frame, and this one is given up before that.
    let create: eframe::AppCreator = Box::new(|creation| {
        result = Some(work(&mut renderer(creation)?));
        Err("the work is done".into())
    });
    let ended = run(WindowSettings::default(), create);
    result.ok_or_else(|| ended.err().unwrap_or_default())
}

/// For a program that has no console to say it on.
pub(crate) fn show_error(message: &str) {
    let dialog = rfd::MessageDialog::new().set_level(rfd::MessageLevel::Error);
    dialog.set_title("Bonescope").set_description(format!("Error: {message}")).show();
}

/// Returns when the window closes.
pub(super) fn run(window: WindowSettings, create: eframe::AppCreator) -> Result<(), String> {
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
    eframe::run_native("Bonescope", options(window), create).map_err(|error| match error {
        eframe::Error::WinitEventLoop(_) | eframe::Error::Winit(_) => {
            let cause = error.to_string();
            format!("the window cannot be opened, because the display cannot be reached: {}", cause.rsplit(": ").next().unwrap_or_default())
        }
        _ => {
            let cause = error.to_string();
            format!("the window cannot be opened, because OpenGL 3.3 is not available ({OPENGL_ADVICE}): {}", cause.rsplit("Error: ").next().unwrap_or_default())
        }
    })
}

fn options(window: WindowSettings) -> eframe::NativeOptions {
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
        event_loop_builder: prefer_x11(is_set("DISPLAY")),
        ..Default::default()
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
