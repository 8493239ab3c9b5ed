//! What is remembered between runs, and the file that holds it.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::open::{Replace, save};
use crate::render::Look;

/// Raise it, and migrate in [`load`], when a field changes its meaning. New fields need only a default.
const VERSION: u64 = 1;
const MOST_RECENT: usize = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum ThemeChoice {
    Dark,
    Light,
    System,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Settings {
    pub version: u64,
    pub theme: ThemeChoice,
    pub window: WindowSettings,
    pub panels: PanelSettings,
    pub look: Look,
    /// The files of each document or folder, the latest first.
    pub recent: Vec<Vec<PathBuf>>,
}

/// In points.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct WindowSettings {
    pub size: [f32; 2],
    pub position: Option<[f32; 2]>,
    pub maximized: bool,
}

/// In points.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct PanelSettings {
    pub left: f32,
    pub right: f32,
    pub bottom: f32,
    pub hidden: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            version: VERSION,
            theme: ThemeChoice::Dark,
            window: WindowSettings::default(),
            panels: PanelSettings::default(),
            look: Look::default(),
            recent: Vec::new(),
        }
    }
}

impl Default for WindowSettings {
    fn default() -> Self {
        Self { size: [1280.0, 800.0], position: None, maximized: false }
    }
}

impl Default for PanelSettings {
    fn default() -> Self {
        Self { left: 232.0, right: 326.0, bottom: 204.0, hidden: false }
    }
}

impl Settings {
    pub fn remember(&mut self, paths: impl Iterator<Item = impl AsRef<Path>>) {
        // JSON cannot hold a path that is not Unicode.
        let paths: Vec<PathBuf> = paths
            .filter_map(|path| std::path::absolute(path).ok())
            .filter(|path| path.to_str().is_some())
            .collect();
        if !paths.is_empty() {
            self.recent.retain(|known| known.first() != paths.first());
            self.recent.insert(0, paths);
            self.recent.truncate(MOST_RECENT);
        }
    }

    /// Keeps what another window has added to the file's recent list, which once held `known`.
    fn take_in_recent(&mut self, path: &Path, known: &[Vec<PathBuf>]) {
        let stored =
            std::fs::read(path).ok().and_then(|bytes| serde_json::from_slice::<Self>(&bytes).ok());
        let mut added = stored.unwrap_or_default().sane().recent;
        added.retain(|paths| !known.contains(paths) && !self.recent.contains(paths));
        let after_latest = self.recent.len().min(1);
        self.recent.splice(after_latest..after_latest, added);
        self.recent.truncate(MOST_RECENT);
    }

    /// Numbers that would make the window unusable go back to their defaults.
    fn sane(mut self) -> Self {
        let is_length = |length: &f32| (50.0..16_000.0).contains(length);
        if !self.window.size.iter().all(is_length)
            || self.window.position.iter().flatten().any(|at| at.abs() > 32_000.0)
        {
            self.window = WindowSettings::default();
        }
        if ![self.panels.left, self.panels.right, self.panels.bottom].iter().all(is_length) {
            self.panels = PanelSettings::default();
        }
        self.recent.retain(|paths| !paths.is_empty());
        self.recent.truncate(MOST_RECENT);
        self
    }
}

pub(super) fn usual_path() -> Option<PathBuf> {
    Some(dirs::config_dir()?.join("bonescope").join("settings.json"))
}

pub(super) struct Loaded {
    pub settings: Settings,
    /// False where writing would destroy something.
    pub may_save: bool,
    pub complaint: Option<String>,
}

/// Never fails: at worst it gives the defaults and a complaint.
pub(super) fn load(path: &Path) -> Loaded {
    let defaults =
        |may_save, complaint| Loaded { settings: Settings::default(), may_save, complaint };
    let bytes = match std::fs::metadata(path).and_then(|metadata| {
        if metadata.is_file() {
            std::fs::read(path)
        } else {
            Err(io::Error::other("it is not a file"))
        }
    }) {
        Ok(bytes) => bytes,
        Err(error) if error.kind() == io::ErrorKind::NotFound => return defaults(true, None),
        Err(error) => {
            return defaults(false, Some(format!("{} cannot be read: {error}", path.display())));
        }
    };
    let json = serde_json::from_slice::<serde_json::Map<_, _>>(
        bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(&bytes),
    );
    let is_newer = json
        .as_ref()
        .is_ok_and(|json| json.get("version").and_then(|version| version.as_u64()) > Some(VERSION));
    let settings =
        json.and_then(|json| serde_json::from_value::<Settings>(json.into())).map(Settings::sane);
    if is_newer {
        let complaint = format!(
            "{} is from a newer Bonescope, so changes to settings are not saved",
            path.display()
        );
        return Loaded {
            settings: settings.unwrap_or_default(),
            ..defaults(false, Some(complaint))
        };
    }
    match settings {
        Ok(settings) => Loaded {
            settings: Settings { version: VERSION, ..settings },
            may_save: true,
            complaint: None,
        },
        Err(error) => {
            let names = (1..1000).map(|nth| {
                path.with_extension(if nth == 1 {
                    "json.damaged".to_owned()
                } else {
                    format!("json.damaged-{nth}")
                })
            });
            let aside = names
                .into_iter()
                .find(|name| !name.exists())
                .filter(|name| std::fs::rename(path, name).is_ok());
            let fate = aside.as_ref().map_or("it is left as it is".to_owned(), |aside| {
                format!("it is kept as {}", aside.display())
            });
            defaults(
                aside.is_some(),
                Some(format!("The settings file is damaged ({error}); {fate}")),
            )
        }
    }
}

/// Writes settings on its own thread, once they have stopped changing, and last of all when dropped.
pub(super) struct Saver {
    latest: Settings,
    thread: Option<(mpsc::Sender<Settings>, std::thread::JoinHandle<()>)>,
}

impl Saver {
    pub fn new(path: PathBuf, latest: Settings) -> Self {
        let (sender, changes) = mpsc::channel::<Settings>();
        let mut known_recent = latest.recent.clone();
        let thread = std::thread::spawn(move || {
            while let Ok(first) = changes.recv() {
                let mut settings =
                    std::iter::from_fn(|| changes.recv_timeout(Duration::from_millis(250)).ok())
                        .last()
                        .unwrap_or(first);
                let known = std::mem::replace(&mut known_recent, settings.recent.clone());
                settings.take_in_recent(&path, &known);
                let written =
                    path.parent().map_or(Ok(()), std::fs::create_dir_all).and_then(|()| {
                        save(&path, Replace::Allowed, |out| {
                            Ok(serde_json::to_writer_pretty(out, &settings)?)
                        })
                    });
                if let Err(error) = written {
                    _ = writeln!(
                        io::stderr(),
                        "warning: {}: the settings cannot be saved: {error}",
                        path.display()
                    );
                }
            }
        });
        Self { latest, thread: Some((sender, thread)) }
    }

    pub fn offer(&mut self, settings: &Settings) {
        if let Some((sender, _)) = self.thread.as_ref().filter(|_| *settings != self.latest) {
            self.latest = settings.clone();
            _ = sender.send(settings.clone());
        }
    }
}

impl Drop for Saver {
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.thread.take() {
            drop(sender);
            _ = thread.join();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::render::{BoneStyle, MeshMode};

    fn file_with(text: &str) -> (tempfile::TempDir, PathBuf) {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("settings.json");
        std::fs::write(&path, text).unwrap();
        (folder, path)
    }

    /// Files like this are on users' disks: it must load, whole, in every later release.
    #[test]
    fn version_1_loads_whole_and_is_written_back_the_same() {
        let text = r#"{"version": 1, "theme": "light", "window": {"size": [1000.0, 700.0], "position": [20.0, 30.0], "maximized": true},
            "panels": {"left": 200.0, "right": 300.0, "bottom": 250.0, "hidden": true},
            "look": {"bone_style": "stick", "mesh": "see-through", "names": true, "joint_axes": true, "grid": false, "shadow": false,
                "trails": true, "ghosts": true, "rest_pose": true, "stored_pose": true, "weights": true, "in_place": true},
            "recent": [["/rigs/a.bsk", "/rigs/a.ban"]]}"#;
        let (_folder, path) = file_with(text);
        let Loaded { settings, may_save: true, complaint: None } = load(&path) else {
            panic!("a sound file was refused")
        };
        assert_eq!(
            (settings.theme, settings.look.bone_style, settings.look.mesh),
            (ThemeChoice::Light, BoneStyle::Stick, MeshMode::SeeThrough)
        );
        std::fs::remove_file(&path).unwrap();
        Saver::new(path.clone(), Settings::default()).offer(&settings);
        let json = |text: &str| serde_json::from_str::<serde_json::Value>(text).unwrap();
        assert_eq!(json(&std::fs::read_to_string(&path).unwrap()), json(text));
    }

    #[test]
    fn another_windows_recent_files_are_kept() {
        let (_folder, path) = file_with(r#"{"recent": [["theirs"], ["dropped"]]}"#);
        let with = |name: &str| Settings { recent: vec![vec![name.into()]], ..Settings::default() };
        Saver::new(path.clone(), with("dropped")).offer(&with("ours"));
        assert_eq!(load(&path).settings.recent, [[Path::new("ours")], [Path::new("theirs")]]);
    }

    #[test]
    fn a_damaged_file_is_set_aside() {
        for text in ["", "{\"theme\": \"li", "[]", "{\"window\": 3}"] {
            let (_folder, path) = file_with(text);
            let loaded = load(&path);
            assert_eq!(loaded.settings, Settings::default());
            assert!(loaded.may_save && loaded.complaint.unwrap().contains("damaged"));
            assert_eq!(std::fs::read_to_string(path.with_extension("json.damaged")).unwrap(), text);
        }
    }

    #[test]
    fn a_newer_file_is_used_but_never_overwritten() {
        let loaded =
            load(&file_with(r#"{"version": 2, "theme": "light", "window": {"size": [0, -5]}}"#).1);
        assert_eq!(
            (loaded.settings.theme, loaded.settings.window.size, loaded.may_save),
            (ThemeChoice::Light, [1280.0, 800.0], false)
        );
    }
}
