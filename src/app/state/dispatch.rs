//! What each command does, whether it can be done now, and whether it is on.

use super::loading::Job;
use super::{BottomView, Focus, Framing, LeftView, State, Tab, TabId};
use crate::app::command::{Command, PlayCommand, Question, Switch, TabCommand};
use crate::app::samples::SAMPLES;
use crate::open::Input;
use crate::render::MeshMode;
use crate::rig::Finding;

/// One list of the flags serves both for reading and for changing them.
macro_rules! flag {
    ($state:ident, $switch:expr, $($borrow:tt)+) => {
        match $switch {
            Switch::Names => $($borrow)+ $state.settings.look.names,
            Switch::JointAxes => $($borrow)+ $state.settings.look.joint_axes,
            Switch::Grid => $($borrow)+ $state.settings.look.grid,
            Switch::Shadow => $($borrow)+ $state.settings.look.shadow,
            Switch::Trails => $($borrow)+ $state.settings.look.trails,
            Switch::Ghosts => $($borrow)+ $state.settings.look.ghosts,
            Switch::RestPose => $($borrow)+ $state.settings.look.rest_pose,
            Switch::StoredPose => $($borrow)+ $state.settings.look.stored_pose,
            Switch::Weights => $($borrow)+ $state.settings.look.weights,
            Switch::InPlace => $($borrow)+ $state.settings.look.in_place,
            Switch::HidePanels => $($borrow)+ $state.settings.panels.hidden,
            Switch::RawExport => $($borrow)+ $state.exports_raw,
        }
    };
}

impl State {
    pub fn run(&mut self, command: Command) {
        if !self.is_enabled(&command) {
            return;
        }
        let look = self.settings.look;
        match command {
            Command::Ask(question) => self.ask(question),
            Command::Open(paths) => self.open(paths),
            Command::OpenSample(sample) => self.loader.ask(Job::Open(SAMPLES[sample].inputs())),
            Command::AddClip(path) => self
                .active
                .into_iter()
                .for_each(|id| self.loader.ask(Job::AddClip(id, Input::file(&path)))),
            Command::CancelWork => self.loader.cancel(),
            Command::DismissFailure => self.dismiss_failure(),
            Command::Reload => match (&self.failure, self.active) {
                (Some(error), _) => self.loader.ask(Job::Open(vec![error.input.clone()])),
                (None, active) => {
                    active.into_iter().for_each(|id| self.loader.ask(Job::Reload(id)))
                }
            },
            Command::CloseTab(None) | Command::Tab(TabCommand::Select(None))
                if self.failure.is_some() =>
            {
                self.dismiss_failure()
            }
            Command::CloseTab(id) => {
                id.or(self.active).into_iter().for_each(|id| self.close_tab(id))
            }
            Command::ShowTab(id) => {
                self.set_failure(None);
                self.show_tab(id);
            }
            Command::NextTab(direction) => {
                let at = self.tabs.iter().position(|tab| Some(tab.id) == self.active).unwrap_or(0);
                self.run(Command::ShowTab(
                    self.tabs
                        [(at + self.tabs.len()).saturating_add_signed(direction) % self.tabs.len()]
                    .id,
                ));
            }
            Command::NextFile(direction) => self
                .folder
                .as_ref()
                .and_then(|folder| folder.neighbour(direction))
                .into_iter()
                .for_each(|entry| self.show_file(entry)),
            Command::ShowFile(entry) => self.show_file(entry),
            Command::CloseFolder => {
                (self.folder, self.left_view) = (None, LeftView::Bones);
                self.tabs.iter_mut().for_each(|tab| tab.is_preview = false);
            }
            Command::SetTheme(theme) => self.settings.theme = theme,
            Command::SetBoneStyle(style) => self.settings.look.bone_style = style,
            Command::SetMeshMode(mode) => self.settings.look.mesh = mode,
            Command::NextMeshMode => {
                let modes = [
                    MeshMode::Textured,
                    MeshMode::Clay,
                    MeshMode::SeeThrough,
                    MeshMode::Wireframe,
                    MeshMode::Hidden,
                ];
                self.settings.look.mesh = modes[(look.mesh as usize + 1) % modes.len()];
            }
            Command::Toggle(switch) => {
                *flag!(self, switch, &mut) ^= true;
                if switch == Switch::InPlace {
                    self.tabs
                        .iter_mut()
                        .filter(|tab| !tab.is_followed)
                        .for_each(|tab| tab.framing = Some(Framing::WholeClip));
                }
            }
            Command::ShowBottom(view) => {
                self.shows_failed_bytes &= view == BottomView::Bytes;
                (self.bottom_view, self.settings.panels.hidden) = (view, false);
            }
            Command::ShowSide(view) => {
                (self.side_view, self.settings.panels.hidden) = (view, false)
            }
            Command::CompareWith(other) => self.active_mut().into_iter().for_each(|tab| {
                (tab.compared_with, tab.framing) = (other, other.map(|_| Framing::WholeClip))
            }),
            Command::ShowFinding(finding) => self.show_finding(&finding),
            Command::Help => self.shows_help ^= true,
            Command::Tab(command) => {
                self.active_mut().into_iter().for_each(|tab| tab.run(command, &look))
            }
            Command::Play(command) => {
                self.active_mut().into_iter().for_each(|tab| tab.play(command))
            }
            Command::Search => self.settings.panels.hidden = false,
            // This one is the window's.
            Command::Quit => {}
        }
    }

    fn dismiss_failure(&mut self) {
        self.set_failure(None);
        self.active = self.active.or(self.tabs.last().map(|tab| tab.id));
    }

    pub(super) fn show_tab(&mut self, id: TabId) {
        self.active = Some(id);
        self.active_mut().into_iter().for_each(|tab| tab.playback.suspend());
    }

    fn close_tab(&mut self, id: TabId) {
        let Some(at) = self.tabs.iter().position(|tab| tab.id == id) else { return };
        self.tabs.remove(at);
        if self.active == Some(id) {
            self.active = None;
            self.tabs
                .get(at)
                .or(self.tabs.last())
                .map(|tab| tab.id)
                .into_iter()
                .for_each(|id| self.show_tab(id));
        }
        self.watch_open_files();
    }

    pub(super) fn show_file(&mut self, entry: usize) {
        if let Some(folder) = &mut self.folder {
            folder.current = Some(entry);
            self.loader.ask(Job::Preview(Input::file(&folder.entries[entry].path)));
        }
    }

    fn show_finding(&mut self, finding: &Finding) {
        let look = self.settings.look;
        let Some(tab) = self.active_mut() else { return };
        if let Some(bone) = finding.bone {
            let (clip, time_secs) =
                finding.moment.map(|moment| (moment.clip, moment.time_secs)).unzip();
            tab.run(TabCommand::ShowKey { bone, clip, time_secs }, &look);
        }
        // A key is found through its own fields; one that was left out has only its track's place.
        let has_key = finding
            .moment
            .zip(finding.bone)
            .is_some_and(|(moment, bone)| tab.document().clips[moment.clip].track(bone).is_some());
        if let Some(span) = finding.span.filter(|_| !has_key) {
            tab.focus = Some(Focus::Span(finding.file, span));
        }
        if finding.span.is_some() || has_key {
            (self.bottom_view, self.shows_failed_bytes) = (BottomView::Bytes, false);
        }
    }

    pub fn is_enabled(&self, command: &Command) -> bool {
        let active_has = |test: &dyn Fn(&Tab) -> bool| self.active().is_some_and(test);
        match command {
            Command::Ask(Question::SaveFilm)
            | Command::Play(_)
            | Command::Tab(TabCommand::EditFrame) => active_has(&|tab| tab.clip.is_some()),
            Command::Reload | Command::CloseTab(None) | Command::Tab(TabCommand::Select(None)) => {
                self.active.is_some() || self.failure.is_some()
            }
            Command::Tab(
                TabCommand::HideSubtree | TabCommand::IsolateSubtree | TabCommand::CopyName,
            ) => active_has(&|tab| !tab.selection.is_empty()),
            Command::Tab(TabCommand::ShowAllBones) => active_has(&|tab| !tab.hidden.is_empty()),
            Command::Ask(Question::Export(_) | Question::SavePicture) | Command::Tab(_) => {
                self.active.is_some()
            }
            Command::Toggle(Switch::StoredPose) => active_has(&|tab| {
                tab.skeleton().bones.iter().take(2).any(|bone| bone.stored_world.is_some())
            }),
            Command::NextFile(_) | Command::CloseFolder => self.folder.is_some(),
            Command::NextTab(_) => !self.tabs.is_empty(),
            _ => true,
        }
    }

    /// `None` for a command that is no switch.
    pub fn is_on(&self, command: &Command) -> Option<bool> {
        let active_has = |test: &dyn Fn(&Tab) -> bool| self.active().is_some_and(test);
        Some(match *command {
            Command::Toggle(switch) => *flag!(self, switch, &),
            Command::SetTheme(theme) => self.settings.theme == theme,
            Command::SetBoneStyle(style) => self.settings.look.bone_style == style,
            Command::SetMeshMode(mode) => self.settings.look.mesh == mode,
            Command::ShowBottom(view) => self.shown_bottom_view() == view,
            Command::ShowSide(view) => self.side_view == view,
            Command::Tab(TabCommand::ToggleOrthographic) => {
                active_has(&|tab| tab.camera.is_orthographic)
            }
            Command::Tab(TabCommand::ToggleFollow) => active_has(&|tab| tab.is_followed),
            Command::Tab(TabCommand::SetUp(up)) => active_has(&|tab| tab.space.up == up),
            Command::Play(PlayCommand::ToggleReverse) => {
                active_has(&|tab| tab.playback.is_reversed)
            }
            Command::Play(PlayCommand::SetLoop(mode)) => {
                active_has(&|tab| tab.playback.mode == mode)
            }
            Command::Play(PlayCommand::ToggleSnap) => active_has(&|tab| tab.playback.snaps),
            Command::Play(PlayCommand::ToggleStepped) => active_has(&|tab| tab.playback.is_stepped),
            _ => return None,
        })
    }
}
