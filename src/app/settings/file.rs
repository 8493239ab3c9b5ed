//! The settings file, which several windows may share.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::thread::JoinHandle;
use std::time::Duration;

use serde_json::{Map, Value};

use super::values::{MOST_RECENT, Settings, VERSION};
use crate::store::{self, Location, Progress, Replace};

/// Settings are written once they have stayed the same for this long.
const QUIET: Duration = Duration::from_millis(250);

pub(in crate::app) fn usual_path() -> Option<PathBuf> {
    Some(dirs::config_dir()?.join("bonescope").join("settings.json"))
}

/// What came of reading the file.
pub(in crate::app) struct StoredSettings {
    pub settings: Settings,
    /// False where writing would destroy something.
    pub may_save: bool,
    pub complaint: Option<String>,
}

impl StoredSettings {
    fn defaults(may_save: bool, complaint: Option<String>) -> Self {
        Self { settings: Settings::default(), may_save, complaint }
    }
}

fn parse(bytes: &[u8]) -> serde_json::Result<Map<String, Value>> {
    serde_json::from_slice(bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes))
}

fn is_newer(json: &Map<String, Value>) -> bool {
    json.get("version").and_then(Value::as_u64) > Some(VERSION)
}

fn settings_of(json: Map<String, Value>) -> serde_json::Result<Settings> {
    serde_json::from_value(json.into()).map(Settings::sane)
}

/// Never fails: at worst it gives the defaults and a complaint.
pub(in crate::app) fn load(path: &Path) -> StoredSettings {
    let file = Location::on_disk(path);
    let json = match file.read(&Progress::default()) {
        Ok(bytes) => parse(&bytes),
        Err(_) if file.is_missing() => return StoredSettings::defaults(true, None),
        Err(fault) => {
            return StoredSettings::defaults(
                false,
                Some(format!("{file} cannot be read: {fault}")),
            );
        }
    };

    if json.as_ref().is_ok_and(is_newer) {
        let complaint =
            format!("{file} is from a newer Bonescope, so changes to settings are not saved");
        let settings = json.and_then(settings_of).unwrap_or_default();
        return StoredSettings { settings, may_save: false, complaint: Some(complaint) };
    }
    match json.and_then(settings_of) {
        Ok(settings) => {
            let settings = Settings { version: VERSION, ..settings };
            StoredSettings { settings, may_save: true, complaint: None }
        }
        Err(error) => set_damaged_file_aside(path, &error),
    }
}

fn set_damaged_file_aside(path: &Path, error: &serde_json::Error) -> StoredSettings {
    let aside = store::set_aside(path, "damaged");
    let fate = match &aside {
        Ok(aside) => format!("it is kept as {}", aside.display()),
        Err(_) => "it is left as it is".to_owned(),
    };
    let complaint = format!("The settings file is damaged ({error}); {fate}");
    StoredSettings::defaults(aside.is_ok(), Some(complaint))
}

/// Writes what this window has changed from `before` to `after`. All else stays as the file has it,
/// since another window may have changed that.
fn save_changes(path: &Path, before: &Settings, after: &Settings) -> io::Result<()> {
    let bytes = Location::on_disk(path).read(&Progress::default()).ok();
    let json = bytes.and_then(|bytes| parse(&bytes).ok());
    if json.as_ref().is_some_and(is_newer) {
        return Err(io::Error::other("a newer Bonescope has written the file"));
    }
    let stored = json.and_then(|json| settings_of(json).ok()).unwrap_or_else(|| before.clone());

    let mut merged = serde_json::to_value(&stored)?;
    apply_changes(&mut merged, &serde_json::to_value(before)?, &serde_json::to_value(after)?);
    merged["recent"] = serde_json::to_value(merged_recent(stored.recent, before, after))?;

    if let Some(folder) = path.parent() {
        store::make_folder(folder)?;
    }
    store::save(path, Replace::Allowed, |out| Ok(serde_json::to_writer_pretty(out, &merged)?))
}

/// Sets each value of `target` that differs between `before` and `after`. All have one shape.
fn apply_changes(target: &mut Value, before: &Value, after: &Value) {
    if let (Some(target), Some(after)) = (target.as_object_mut(), after.as_object()) {
        for (key, after) in after {
            apply_changes(target.entry(key).or_insert(Value::Null), &before[key], after);
        }
    } else if before != after {
        *target = after.clone();
    }
}

/// The stored list, with what this window has opened since it last saved put in front.
fn merged_recent(
    stored: Vec<Vec<Location>>,
    before: &Settings,
    after: &Settings,
) -> Vec<Vec<Location>> {
    // Opening moves an entry to the front, so what was not opened is a tail in its old order.
    let is_in_old_order = |tail: &[Vec<Location>]| {
        let mut old = before.recent.iter();
        tail.iter().all(|entry| old.any(|other| other == entry))
    };
    let opened_count =
        (0..after.recent.len()).find(|&start| is_in_old_order(&after.recent[start..]));
    let opened = &after.recent[..opened_count.unwrap_or(after.recent.len())];

    let is_opened = |entry: &Vec<Location>| opened.iter().any(|other| other[0] == entry[0]);
    let others = stored.into_iter().filter(|entry| !is_opened(entry));
    opened.iter().cloned().chain(others).take(MOST_RECENT).collect()
}

/// Writes settings on its own thread, once they have stopped changing, and last of all when dropped.
pub(in crate::app) struct Saver {
    latest: Settings,
    /// Both are `None` only while it is being dropped.
    changes: Option<mpsc::Sender<Settings>>,
    thread: Option<JoinHandle<()>>,
}

impl Saver {
    pub fn new(path: PathBuf, loaded: Settings) -> Self {
        let (sender, changes) = mpsc::channel();
        let latest = loaded.clone();
        let thread = std::thread::spawn(move || keep_saving(&path, loaded, &changes));
        Self { latest, changes: Some(sender), thread: Some(thread) }
    }

    pub fn offer(&mut self, settings: &Settings) {
        if let Some(changes) = &self.changes
            && *settings != self.latest
        {
            self.latest = settings.clone();
            _ = changes.send(settings.clone());
        }
    }
}

fn keep_saving(path: &Path, mut saved: Settings, changes: &mpsc::Receiver<Settings>) {
    while let Ok(mut settings) = changes.recv() {
        while let Ok(later) = changes.recv_timeout(QUIET) {
            settings = later;
        }
        match save_changes(path, &saved, &settings) {
            Ok(()) => saved = settings,
            Err(error) => {
                let path = path.display();
                _ = writeln!(
                    io::stderr(),
                    "warning: {path}: the settings cannot be saved: {error}"
                );
            }
        }
    }
}

impl Drop for Saver {
    fn drop(&mut self) {
        self.changes = None;
        if let Some(thread) = self.thread.take() {
            _ = thread.join();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::app::settings::ThemeChoice;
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
        let StoredSettings { settings, may_save: true, complaint: None } = load(&path) else {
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
    fn two_windows_keep_each_others_changes() {
        let (_folder, path) = file_with(r#"{"recent": [["/old"], ["/again"]]}"#);
        let at_start = load(&path).settings;
        let (mut first, mut second) = (at_start.clone(), at_start.clone());
        (first.theme, first.look.grid) = (ThemeChoice::Light, false);
        first.remember(&[Location::on_disk("/first")]);
        (second.look.names, second.panels.left) = (true, 300.0);
        second.remember(&[Location::on_disk("/again")]);
        for settings in [&first, &second] {
            Saver::new(path.clone(), at_start.clone()).offer(settings);
        }

        let Settings { theme, look, panels, recent, .. } = load(&path).settings;
        assert_eq!(
            (theme, look.grid, look.names, panels.left),
            (ThemeChoice::Light, false, true, 300.0)
        );
        let names: Vec<_> = recent.iter().map(|files| files[0].name()).collect();
        assert_eq!(names, ["again", "first", "old"]);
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
