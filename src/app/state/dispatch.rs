//! What each command does, whether it can be done now, and whether it is on.

use super::jobs::{Change, Job};
use super::{BottomView, Focus, Framing, LeftView, State, Tab};
use crate::app::command::{Command, PlayCommand, Question, Switch, TabCommand};
use crate::app::samples;
use crate::render::MeshMode;
use crate::rig::{Code, Finding};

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
            Switch::Contacts => $($borrow)+ $state.floor_marks.contacts,
            Switch::WholePath => $($borrow)+ $state.floor_marks.whole_path,
            Switch::RestPose => $($borrow)+ $state.settings.look.rest_pose,
            Switch::StoredPose => $($borrow)+ $state.settings.look.stored_pose,
            Switch::Weights => $($borrow)+ $state.settings.look.weights,
            Switch::InPlace => $($borrow)+ $state.settings.look.in_place,
            Switch::HidePanels => $($borrow)+ $state.settings.panels.hidden,
            Switch::Source => $($borrow)+ $state.shows_source,
        }
    };
}

impl State {
    pub fn run(&mut self, command: Command) {
        if !self.is_enabled(&command) {
            return;
        }
        let (look, front_before) = (self.settings.look, self.front_tab());
        let leaves_tab = matches!(
            command,
            Command::ShowTab(_) | Command::CloseTab(_) | Command::CloseOtherTabs(_)
        );
        match command {
            Command::Ask(question) => self.ask(question),
            Command::Open(locations) => self.open(locations),
            Command::OpenAsOne(files) => self.open_as_one(files),
            Command::OpenSample(sample) => self.open_as_one(samples::locations(sample)),
            Command::Lend { from, clip, to } => self.lend(from, clip, to),
            Command::ReturnMotion => self.return_motion(),
            Command::TogglePin => self.toggle_pin(),
            Command::AddClip(file) => {
                if let Some(tab) = self.active {
                    self.loader.ask(Job::Change(tab, Change::adding(vec![file])));
                }
            }
            Command::Choose(choices) => {
                if let Some(tab) = self.active {
                    self.choose(tab, *choices);
                }
            }
            Command::Export => self.open_export_dialog(),
            Command::CancelWork => self.cancel_loading(),
            Command::GivePassphrase(passphrase) => self.give_passphrase(&passphrase),
            Command::Reload => match (self.active, self.shown_failure) {
                (Some(tab), _) => self.loader.ask(Job::Reload(tab)),
                (_, Some(failed)) => self.retry_failure(failed),
                _ => {}
            },
            Command::CloseTab(tab) => {
                if let Some(tab) = tab.or(self.front_tab()) {
                    self.close_tab(tab);
                }
            }
            Command::CloseOtherTabs(kept) => {
                if let Some(kept) = kept.or(self.front_tab()) {
                    self.close_tabs_except(kept);
                }
            }
            Command::ShowTab(tab) => self.show_tab(tab),
            Command::NextTab(direction) => {
                self.run(Command::ShowTab(self.neighbour_tab(direction)))
            }
            Command::NextFile(direction) => {
                if let Some(entry) =
                    self.folder.as_ref().and_then(|folder| folder.neighbour(direction))
                {
                    self.show_file(entry);
                }
            }
            Command::ShowFile(entry) => self.show_file(entry),
            Command::CloseFolder => self.close_folder(),
            Command::SetTheme(theme) => self.settings.theme = theme,
            Command::SetBoneStyle(style) => self.settings.look.bone_style = style,
            Command::SetMeshMode(mode) => self.settings.look.mesh = mode,
            Command::NextMeshMode => self.settings.look.mesh = next_mesh_mode(look.mesh),
            Command::Toggle(switch) => self.toggle(switch),
            Command::ShowBottom(view) => {
                self.bottom_view = view;
                self.settings.panels.hidden = false;
            }
            Command::ShowSide(view) => {
                self.side_view = view;
                self.shows_side_panel = Some(true);
                self.settings.panels.hidden = false;
            }
            Command::CompareWith(other) => self.compare_with(other),
            Command::SetCompareOptions(options) => self.set_compare_options(options),
            Command::ShowFinding(finding) => self.show_finding(&finding),
            Command::ToggleSidePanel => self.shows_side_panel = Some(!self.is_side_panel_open()),
            Command::Tab(command) => {
                if let Some(tab) = self.active_mut() {
                    tab.run(command, &look);
                }
                if matches!(command, TabCommand::SetUp(_)) {
                    self.retarget_for_new_space(self.active);
                }
            }
            Command::Play(command) => {
                if let Some(tab) = self.active_mut() {
                    tab.play(command);
                }
            }
            Command::Search => self.settings.panels.hidden = false,
            // The shell carries these out, since it has the window.
            Command::Quit | Command::Palette => {}
        }
        // A message is about the tab in which it came up.
        if leaves_tab && self.front_tab() != front_before {
            self.notice = None;
        }
    }

    fn toggle(&mut self, switch: Switch) {
        let flag = flag!(self, switch, &mut);
        *flag = !*flag;
        if switch == Switch::Source
            && let Some(tab) = self.active_mut()
        {
            tab.framing = Some(Framing::WholeClip);
        }
        if switch == Switch::WholePath {
            self.frame_for_path();
        }
        if switch == Switch::InPlace {
            for tab in self.tabs.iter_mut().filter(|tab| !tab.is_followed) {
                tab.framing = Some(Framing::WholeClip);
            }
        }
    }

    pub(super) fn close_folder(&mut self) {
        self.folder = None;
        self.left_view = LeftView::Bones;
        for tab in &mut self.tabs {
            tab.is_preview = false;
        }
        for failed in &mut self.failures {
            failed.is_preview = false;
        }
    }

    pub(super) fn show_file(&mut self, entry: usize) {
        let Some(folder) = &mut self.folder else { return };
        folder.current = Some(entry);
        let file = folder.entries[entry].location.clone();
        match self.pinned {
            Some(tab) => self.try_on_pinned(tab, file),
            None => self.loader.ask(Job::Preview(file)),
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
        if finding.code == Code::NotFinite {
            tab.focus = Some(Focus::NotFinite {
                file: finding.file,
                span: finding.span,
                bone: finding.bone,
                moment: finding.moment,
            });
        }
        if finding.code == Code::FootSlide {
            // No byte is at fault, and the timeline shows the slide.
            self.floor_marks.contacts = true;
            if self.bottom_view == BottomView::Bytes {
                self.bottom_view = BottomView::Keys;
            }
        } else if finding.span.is_some() || has_key {
            self.bottom_view = BottomView::Bytes;
        }
    }

    pub fn is_enabled(&self, command: &Command) -> bool {
        let active_has = |test: &dyn Fn(&Tab) -> bool| self.active().is_some_and(test);
        match command {
            Command::Ask(Question::SaveFilm)
            | Command::Play(_)
            | Command::Tab(TabCommand::EditFrame) => active_has(&|tab| tab.clip.is_some()),
            Command::Reload | Command::CloseTab(None) => self.front_tab().is_some(),
            Command::CloseOtherTabs(_) => self.tab_ids().len() > 1,
            Command::Tab(
                TabCommand::HideSubtree | TabCommand::IsolateSubtree | TabCommand::CopyName,
            ) => active_has(&|tab| !tab.selection.is_empty()),
            Command::Tab(TabCommand::ShowAllBones) => active_has(&|tab| !tab.hidden.is_empty()),
            Command::Ask(Question::Export(_) | Question::SavePicture | Question::OpenMotion)
            | Command::Export
            | Command::TogglePin
            | Command::ToggleSidePanel
            | Command::Tab(_) => self.active.is_some(),
            Command::Ask(Question::OpenBoneMap | Question::SaveBoneMap) | Command::ReturnMotion => {
                active_has(&|tab| tab.shown_loan().is_some())
            }
            Command::Toggle(Switch::StoredPose) => active_has(&|tab| {
                tab.skeleton().bones.iter().take(2).any(|bone| bone.stored_world.is_some())
            }),
            Command::NextFile(_) | Command::CloseFolder => self.folder.is_some(),
            Command::NextTab(_) => !self.tab_ids().is_empty(),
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
            Command::ToggleSidePanel => self.is_side_panel_open(),
            Command::Tab(TabCommand::ToggleOrthographic) => {
                active_has(&|tab| tab.camera.is_orthographic)
            }
            Command::Tab(TabCommand::ToggleFollow) => active_has(&|tab| tab.is_followed),
            Command::Tab(TabCommand::SetUp(up)) => active_has(&|tab| tab.space.up == up),
            Command::Tab(TabCommand::SetUnit(None)) => {
                active_has(&|tab| tab.chosen_unit().is_none())
            }
            Command::Tab(TabCommand::SetUnit(unit)) => {
                active_has(&|tab| tab.space.metres_per_unit == unit)
            }
            Command::TogglePin => self.pinned.is_some() && self.pinned == self.active,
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

fn next_mesh_mode(mode: MeshMode) -> MeshMode {
    match mode {
        MeshMode::Textured => MeshMode::Clay,
        MeshMode::Clay => MeshMode::SeeThrough,
        MeshMode::SeeThrough => MeshMode::Wireframe,
        MeshMode::Wireframe => MeshMode::Hidden,
        MeshMode::Hidden => MeshMode::Textured,
    }
}
