//! The real program on an X server of its own. It fails without Xvfb, xdotool and zenity.

use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::{Mutex, MutexGuard};
use std::time::{Duration, Instant};

use image::RgbImage;
use x11rb::CURRENT_TIME;
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    self, ClientMessageEvent, ConnectionExt, EventMask, PropMode, Rectangle, SelectionNotifyEvent,
};
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;

use crate::support::{BINARY, Folder};

/// Places in the window's default layout. The viewport's is its middle, clear of the toolbar, the
/// gizmo and the panels.
pub const VIEWPORT: Rectangle = Rectangle { x: 290, y: 130, width: 600, height: 430 };
pub const TOAST: Rectangle = Rectangle { x: 300, y: 680, width: 680, height: 85 };
pub const CANCEL_BUTTON: [f32; 2] = [773.0, 738.0];
pub const OFF_THE_WINDOW: [f32; 2] = [1279.0, 899.0];

/// A line of the program's frame log.
#[derive(Clone, Copy, PartialEq)]
pub struct Frame {
    pub bones: usize,
    pub time_secs: f32,
}

impl Frame {
    /// The last line may be only half written.
    fn parse(line: &str) -> Option<Self> {
        let mut fields = line.split(' ').skip(2);
        Some(Self { bones: fields.next()?.parse().ok()?, time_secs: fields.next()?.parse().ok()? })
    }
}

/// Ends the process when dropped.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        // Asked, not killed, so that Xvfb removes its socket.
        _ = Command::new("kill").arg(self.0.id().to_string()).status();
        _ = self.0.wait();
    }
}

pub struct Desktop {
    app: Option<Running>,
    window: u32,
    connection: RustConnection,
    pub display: String,
    pub folder: Folder,
    _server: Running,
    /// Software rasterisers would starve each other.
    _turn: MutexGuard<'static, ()>,
}

/// Polls until there is a value; the deadline is only there to end a failing test.
#[track_caller]
pub fn eventually<T>(what: &str, look: impl FnMut() -> Option<T>) -> T {
    let Some(value) = within(Duration::from_secs(60), look) else { panic!("never saw {what}") };
    value
}

fn within<T>(patience: Duration, mut look: impl FnMut() -> Option<T>) -> Option<T> {
    let start = Instant::now();
    while start.elapsed() < patience {
        if let Some(value) = look() {
            return Some(value);
        }
        std::thread::sleep(Duration::from_millis(40));
    }
    None
}

impl Desktop {
    pub fn new(folder: Folder, server_options: &[&str]) -> Self {
        static TURN: Mutex<()> = Mutex::new(());
        let turn = TURN.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        let options =
            ["-displayfd", "1", "-screen", "0", "1280x900x24", "-nolisten", "tcp", "-noreset"];
        let mut server = Running(
            Command::new("Xvfb")
                .args(options)
                .args(server_options)
                .stdout(Stdio::piped())
                .stderr(Stdio::null())
                .spawn()
                .expect("Xvfb is needed: run scripts/setup test"),
        );
        let display = format!(
            ":{}",
            BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap()
        );
        Self {
            app: None,
            window: 0,
            connection: x11rb::connect(Some(&display)).unwrap().0,
            display,
            folder,
            _server: server,
            _turn: turn,
        }
    }

    /// With settings of its own, and with no session bus, so that the dialog is zenity's.
    pub fn command(&self) -> Command {
        let mut command = Command::new(BINARY);
        command
            .current_dir(self.folder.root())
            .env("DISPLAY", &self.display)
            .env("WINIT_X11_SCALE_FACTOR", "1")
            .env("GDK_BACKEND", "x11");
        command
            .env("XDG_CONFIG_HOME", self.folder.path(".config"))
            .env("BONESCOPE_FRAME_LOG", self.folder.path(".frames"));
        command.env(
            "DBUS_SESSION_BUS_ADDRESS",
            format!("unix:path={}", self.folder.path(".no-bus").display()),
        );
        command
    }

    pub fn launch(folder: Folder, arguments: &[&str]) -> Self {
        let mut desktop = Self::new(folder, &[]);
        desktop.start(arguments);
        desktop
    }

    /// A Wayland display is named too, as on most desktops; drops work only if X11 is preferred
    /// (emilk/egui#1563).
    pub fn start(&mut self, arguments: &[&str]) {
        self.app = None;
        self.app = Some(Running(
            self.command().env("WAYLAND_DISPLAY", "wayland-none").args(arguments).spawn().unwrap(),
        ));
        self.window = eventually("the window", || {
            self.xdotool(&["search", "--onlyvisible", "--name", "Bonescope$"]).parse().ok()
        });
        self.move_pointer(OFF_THE_WINDOW);
        self.focus(self.window);
        eventually("a frame", || self.frames().first().copied());
    }

    pub fn quit(&mut self) {
        self.xdotool(&["key", "ctrl+q"]);
        let mut app = self.app.take().unwrap();
        assert!(eventually("the program's end", || app.0.try_wait().unwrap()).success());
        std::mem::forget(app);
    }

    pub fn xdotool(&self, arguments: &[&str]) -> String {
        let output = Command::new("xdotool")
            .args(arguments)
            .env("DISPLAY", &self.display)
            .env("LC_ALL", "C.UTF-8")
            .output()
            .expect("xdotool is needed: run scripts/setup test");
        String::from_utf8_lossy(&output.stdout).trim().to_owned()
    }

    #[track_caller]
    pub fn await_title(&self, title: &str) {
        eventually(title, || {
            (self.xdotool(&["getwindowname", &self.window.to_string()]) == title).then_some(())
        });
    }

    pub fn move_pointer(&self, [x, y]: [f32; 2]) {
        self.xdotool(&["mousemove", &format!("{x:.0}"), &format!("{y:.0}")]);
    }

    fn focus(&self, window: u32) {
        self.xdotool(&["windowfocus", "--sync", &window.to_string()]);
    }

    /// Every frame drawn so far.
    pub fn frames(&self) -> Vec<Frame> {
        let log = std::fs::read_to_string(self.folder.path(".frames")).unwrap_or_default();
        log.lines().filter_map(Frame::parse).collect()
    }

    #[track_caller]
    pub fn await_more_frames(&self, count: usize) {
        let wanted = self.frames().len() + count;
        eventually("more frames", || (self.frames().len() >= wanted).then_some(()));
    }

    pub fn viewport(&self) -> RgbImage {
        self.picture(VIEWPORT)
    }

    pub fn picture(&self, Rectangle { x, y, width, height }: Rectangle) -> RgbImage {
        let format = xproto::ImageFormat::Z_PIXMAP;
        let request = self.connection.get_image(format, self.window, x, y, width, height, !0);
        let bgrx = request.unwrap().reply().unwrap().data;
        let rgb = bgrx.chunks(4).flat_map(|pixel| [pixel[2], pixel[1], pixel[0]]).collect();
        RgbImage::from_raw(width.into(), height.into(), rgb).unwrap()
    }

    #[track_caller]
    pub fn await_picture(&self, what: &str, test: impl Fn(&RgbImage) -> bool) -> RgbImage {
        eventually(what, || Some(self.viewport()).filter(&test))
    }

    fn dialog_windows(&self) -> Vec<u32> {
        let ids = self.xdotool(&["search", "--onlyvisible", "--class", "zenity"]);
        ids.lines().map(|id| id.parse().unwrap()).collect()
    }

    /// Presses a key in the window until a file dialog shows.
    pub fn press_until_dialog(&self, key: &str) {
        eventually("zenity's dialog", || {
            self.xdotool(&["key", key]);
            within(Duration::from_secs(10), || self.dialog_windows().pop())
        });
    }

    /// Types a path into the file dialog, and agrees if it asks whether to replace that file.
    ///
    /// GTK drops keys while it starts and while it looks a path up, and gives no sign of being
    /// ready. So Return is pressed until the dialog closes, and if it does not, the path is typed
    /// again.
    pub fn answer_dialog(&self, path: &Path) {
        let dialog = eventually("zenity's dialog", || self.dialog_windows().pop());
        let confirm = || {
            let windows = self.dialog_windows();
            if let Some(&question) = windows.iter().find(|&&window| window != dialog) {
                self.xdotool(&["windowfocus", &question.to_string(), "key", "alt+r"]);
            }
            if windows == [dialog] {
                self.xdotool(&["windowfocus", &dialog.to_string(), "key", "Return"]);
            }
            windows.is_empty().then_some(())
        };
        eventually("the dialog's end", || {
            if self.dialog_windows() == [dialog] {
                self.focus(dialog);
                // GTK may start in its list of recent files, where it accepts no typed folder.
                self.xdotool(&["key", "alt+Home"]);
                self.xdotool(&["key", "ctrl+l", "ctrl+a", "type", path.to_str().unwrap()]);
            }
            within(Duration::from_secs(5), confirm)
        });
        self.focus(self.window);
    }

    fn atom(&self, name: &str) -> u32 {
        self.connection.intern_atom(false, name.as_bytes()).unwrap().reply().unwrap().atom
    }

    /// Drags files over the window by the XDND protocol, runs `meanwhile`, and lets go.
    pub fn drop_files(&self, paths: &[PathBuf], meanwhile: impl FnOnce()) {
        let x = &self.connection;
        let source = x.generate_id().unwrap();
        x.create_window(
            0,
            source,
            x.setup().roots[0].root,
            0,
            0,
            1,
            1,
            0,
            xproto::WindowClass::INPUT_ONLY,
            0,
            &Default::default(),
        )
        .unwrap();
        x.set_selection_owner(source, self.atom("XdndSelection"), CURRENT_TIME).unwrap();
        let list: String =
            paths.iter().map(|path| format!("file://{}\r\n", path.display())).collect();
        let tell = |kind: &str, [a, b, c, d]: [u32; 4]| {
            x.send_event(
                false,
                self.window,
                EventMask::NO_EVENT,
                ClientMessageEvent::new(32, self.window, self.atom(kind), [source, a, b, c, d]),
            )
            .unwrap();
            x.flush().unwrap();
        };
        let answer = || match x.poll_for_event().unwrap()? {
            Event::SelectionRequest(asked) => {
                let xproto::SelectionRequestEvent {
                    time,
                    requestor,
                    selection,
                    target,
                    property,
                    ..
                } = asked;
                x.change_property8(PropMode::REPLACE, requestor, property, target, list.as_bytes())
                    .unwrap();
                let notice = SelectionNotifyEvent {
                    response_type: xproto::SELECTION_NOTIFY_EVENT,
                    sequence: 0,
                    time,
                    requestor,
                    selection,
                    target,
                    property,
                };
                x.send_event(false, requestor, EventMask::NO_EVENT, notice).unwrap();
                x.flush().ok()
            }
            _ => None,
        };
        tell("XdndEnter", [5 << 24, self.atom("text/uri-list"), 0, 0]);
        tell("XdndPosition", [0, 600 << 16 | 300, CURRENT_TIME, self.atom("XdndActionCopy")]);
        eventually("the window asking for the files", answer);
        meanwhile();
        tell("XdndDrop", [0, CURRENT_TIME, 0, 0]);
    }
}
