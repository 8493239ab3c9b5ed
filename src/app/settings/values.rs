//! What is remembered between runs.

use serde::{Deserialize, Serialize};

use crate::render::Look;
use crate::store::Location;

/// Raise it, and migrate on loading, when a field changes its meaning. New fields need only a default.
pub(super) const VERSION: u64 = 1;
pub(super) const MOST_RECENT: usize = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(in crate::app) enum ThemeChoice {
    Dark,
    Light,
    System,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(in crate::app) struct Settings {
    pub version: u64,
    pub theme: ThemeChoice,
    pub window: WindowSettings,
    pub panels: PanelSettings,
    pub look: Look,
    /// The files of each document or folder, the latest first.
    pub recent: Vec<Vec<Location>>,
}

/// In points.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(in crate::app) struct WindowSettings {
    pub size: [f32; 2],
    pub position: Option<[f32; 2]>,
    pub maximized: bool,
}

/// In points.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(in crate::app) struct PanelSettings {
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
    /// Puts the files of a document, or a folder, first in the recent list.
    pub fn remember(&mut self, files: &[Location]) {
        // JSON cannot hold a path that is not Unicode.
        let is_storable =
            |file: &Location| file.disk_path().is_some_and(|path| path.to_str().is_some());
        let files: Vec<Location> =
            files.iter().map(Location::absolute).filter(is_storable).collect();
        if !files.is_empty() {
            self.recent.retain(|known| known.first() != files.first());
            self.recent.insert(0, files);
            self.recent.truncate(MOST_RECENT);
        }
    }

    /// Numbers that would make the window unusable go back to their defaults.
    pub(super) fn sane(mut self) -> Self {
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
