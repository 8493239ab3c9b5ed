//! What the commands for one tab do to it.

use super::{Focus, Framing, Tab, TimeWindow};
use crate::app::command::{PlayCommand, TabCommand};
use crate::render::Look;
use crate::rig::{Channel, Moment, Space};

impl Tab {
    pub fn select(&mut self, bone: Option<usize>) {
        self.selection = bone.into_iter().collect();
        self.selection_changed();
    }

    fn selection_changed(&mut self) {
        self.focus = self.active_bone().map(|bone| Focus::Bone(bone, None));
        if let Some(bone) = self.active_bone() {
            self.tree.uncover(&self.rig.document.skeleton, bone);
        }
    }

    pub fn run(&mut self, command: TabCommand, look: &Look) {
        let rig = self.rig.clone();
        let (skeleton, active) = (&rig.document.skeleton, self.active_bone());
        match command {
            TabCommand::ShowClip(clip) => self.show_clip(clip),
            TabCommand::NextClip(direction) => {
                let row = self
                    .clip
                    .map_or(0, |clip| clip + 1)
                    .saturating_add_signed(direction)
                    .min(rig.document.clips.len());
                self.show_clip(row.checked_sub(1));
            }
            TabCommand::Select(bone) => self.select(bone),
            TabCommand::SelectAlso(bone) => {
                match self.selection.iter().position(|&selected| selected == bone) {
                    Some(at) => _ = self.selection.remove(at),
                    None => self.selection.push(bone),
                }
                self.selection_changed();
            }
            TabCommand::ShowKey { bone, clip, time_secs } => {
                self.select(Some(bone));
                self.show_clip(clip.or(self.clip));
                if let Some((clip, time_secs)) = self.clip.zip(time_secs) {
                    self.play(PlayCommand::Seek(time_secs.into()));
                    self.focus = Some(Focus::Bone(bone, Some(Moment { clip, time_secs })));
                }
            }
            TabCommand::NextBone(direction) => {
                let row = active
                    .and_then(|bone| self.tree.row_of(bone))
                    .map_or(0, |row| row.saturating_add_signed(direction));
                self.select(self.tree.rows.get(row).copied().or(active));
            }
            TabCommand::Collapse | TabCommand::Expand => {
                let Some(bone) = active else { return };
                let collapses = command == TabCommand::Collapse;
                if !skeleton.is_leaf(bone)
                    && !self.tree.is_searching()
                    && self.tree.is_collapsed(bone) != collapses
                {
                    self.tree.toggle(skeleton, bone);
                } else {
                    self.select(
                        if collapses {
                            skeleton.bones[bone].parent
                        } else {
                            skeleton.children(bone).next()
                        }
                        .or(active),
                    );
                }
            }
            TabCommand::Frame => {
                self.framing = Some(if active.is_some() {
                    Framing::Selection
                } else if self.playback.is_playing() && !self.is_lost_without_follow() {
                    Framing::WholeClip
                } else {
                    Framing::Pose
                })
            }
            TabCommand::SetView(view) => self.camera.set_view(view),
            TabCommand::ToggleOrthographic => self.camera.is_orthographic ^= true,
            TabCommand::ToggleFollow => {
                // The view must not jump as the camera is picked up or put down.
                self.camera.target += self.actor(look).camera_shift();
                self.is_followed ^= true;
                self.camera.target -= self.actor(look).camera_shift();
            }
            TabCommand::SetUp(up) => {
                self.set_space(Space { up, up_is_known: true, ..self.space }, false)
            }
            TabCommand::HideSubtree | TabCommand::IsolateSubtree if active.is_some() => {
                let hides = command == TabCommand::HideSubtree;
                if !hides || self.hidden.is_empty() {
                    self.hidden = vec![!hides; skeleton.len()];
                }
                // Hiding what is hidden shows it again.
                let is_hidden = hides && !self.selection.iter().all(|&bone| self.hidden[bone]);
                self.selection
                    .iter()
                    .flat_map(|&bone| skeleton.subtree(bone))
                    .for_each(|&bone| self.hidden[bone] = is_hidden);
                if !self.hidden.contains(&true) {
                    self.hidden.clear();
                }
            }
            TabCommand::ShowAllBones => self.hidden.clear(),
            TabCommand::FitTimeline => self.time_window = TimeWindow::fitting(self.extent()),
            // The last two are for the panels.
            TabCommand::HideSubtree
            | TabCommand::IsolateSubtree
            | TabCommand::CopyName
            | TabCommand::EditFrame => {}
        }
    }

    fn is_lost_without_follow(&self) -> bool {
        !self.is_followed
            && self.shown_clip().is_some_and(|clip| self.stage.roams(self.skeleton(), clip))
    }

    pub fn play(&mut self, command: PlayCommand) {
        let (now_secs, [from_secs, to_secs]) =
            (self.playback.shown_secs(), self.playback.bounds_secs());
        let extent = self.playback.extent();
        match command {
            PlayCommand::Toggle if self.playback.is_playing() => {
                self.playback.seek(self.playback.snapped(now_secs))
            }
            PlayCommand::Toggle => self.playback.play(),
            PlayCommand::ToggleReverse => self.playback.is_reversed ^= true,
            PlayCommand::Step(direction) => self.playback.step(direction),
            PlayCommand::NextKey(direction) => {
                let time_secs = self.next_key_secs(direction);
                self.playback.seek(time_secs.map_or(now_secs, f64::from));
                if let (Some(bone), Some(clip), Some(time_secs)) =
                    (self.active_bone(), self.clip, time_secs)
                {
                    self.focus = Some(Focus::Bone(bone, Some(Moment { clip, time_secs })));
                }
            }
            PlayCommand::ToStart => self.playback.seek(from_secs),
            PlayCommand::ToEnd => self.playback.seek(to_secs),
            PlayCommand::Seek(time_secs) => self.playback.seek(time_secs),
            PlayCommand::SetLoop(mode) => self.playback.mode = mode,
            PlayCommand::SetSpeed(speed) => self.playback.set_speed(speed),
            PlayCommand::Faster(direction) => self.playback.change_speed(direction),
            PlayCommand::SetRange(range) => self.playback.set_range(range),
            PlayCommand::RangeFromHere => self.playback.set_range(Some([
                now_secs,
                if now_secs < to_secs { to_secs } else { extent.end_secs },
            ])),
            PlayCommand::RangeToHere => self.playback.set_range(Some([
                if now_secs > from_secs { from_secs } else { extent.start_secs },
                now_secs,
            ])),
            PlayCommand::ToggleSnap => self.playback.snaps ^= true,
            PlayCommand::ToggleStepped => self.playback.is_stepped ^= true,
        }
        if self.playback.shown_secs() != now_secs {
            self.time_window.reveal(self.playback.shown_secs());
        }
    }

    /// The key times that the ruler marks and that Up and Down go to: the active bone's, or else the clip's.
    pub fn key_times(&self) -> Vec<&[f32]> {
        let Some(clip) = self.shown_clip() else { return Vec::new() };
        match self.active_bone().and_then(|bone| clip.track(bone)) {
            Some(track) => Channel::ALL.map(|channel| track.times_secs(channel)).into(),
            None => clip.timelines.iter().map(|times| times.as_slice()).collect(),
        }
    }

    fn next_key_secs(&self, direction: isize) -> Option<f32> {
        let now_secs = self.playback.exact_secs() as f32;
        let slack_secs = 1e-5 * now_secs.abs().max(1.0);
        let times = self.key_times().into_iter();
        if direction > 0 {
            times
                .filter_map(|times| {
                    times.get(times.partition_point(|&time| time <= now_secs + slack_secs))
                })
                .copied()
                .reduce(f32::min)
        } else {
            times
                .filter_map(|times| {
                    times[..times.partition_point(|&time| time < now_secs - slack_secs)].last()
                })
                .copied()
                .reduce(f32::max)
        }
    }
}
