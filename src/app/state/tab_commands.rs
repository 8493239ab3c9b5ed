//! What the commands for one tab do to it.

use super::tab::{Focus, Framing, Tab};
use super::time_axis::VisibleTimes;
use crate::app::command::{PlayCommand, TabCommand};
use crate::render::Look;
use crate::rig::{Channel, Moment};

impl Tab {
    pub fn select(&mut self, bone: Option<usize>) {
        self.selection = bone.into_iter().collect();
        self.selection_changed();
    }

    /// Picks the morph of one of [`Self::morph_tracks`], or none, in place of any bones.
    pub fn pick_morph(&mut self, track: Option<usize>) {
        self.select(None);
        self.picked_morph = track.map(|track| self.morph_tracks()[track].name.clone());
    }

    fn selection_changed(&mut self) {
        self.picked_morph = None;
        self.focus = self.active_bone().map(|bone| Focus::Bone(bone, None));
        if let Some(bone) = self.active_bone() {
            self.tree.uncover(&self.rig.document.skeleton, bone);
        }
    }

    pub fn run(&mut self, command: TabCommand, look: &Look) {
        let active = self.active_bone();
        match command {
            TabCommand::ShowClip(clip) => self.show_clip(clip),
            TabCommand::NextClip(direction) => self.show_next_clip(direction),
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
            TabCommand::Collapse => self.collapse(),
            TabCommand::Expand => self.expand(),
            TabCommand::Frame => self.framing = Some(self.best_framing()),
            TabCommand::SetView(view) => {
                self.camera.set_view(view);
                // A zoom that suited the old direction may cut the figure off from the new one.
                let is_lost = self.is_lost_without_follow();
                self.framing = Some(if is_lost { Framing::Pose } else { Framing::WholeClip });
            }
            TabCommand::ToggleOrthographic => self.camera.is_orthographic ^= true,
            TabCommand::ToggleFollow => {
                // The view must not jump as the camera is picked up or put down.
                self.camera.target += self.actor(look).camera_shift();
                self.is_followed ^= true;
                self.camera.target -= self.actor(look).camera_shift();
            }
            TabCommand::SetUp(up) => {
                self.choices.up = Some(up);
                self.set_space(self.space.stating(Some(up), None), false);
            }
            TabCommand::SetUnit(unit) => {
                self.space.metres_per_unit = unit.or(self.document().space.metres_per_unit);
            }
            TabCommand::HideSubtree => self.toggle_subtrees(),
            TabCommand::IsolateSubtree => self.isolate_subtrees(),
            TabCommand::ShowAllBones => self.hidden.clear(),
            TabCommand::FitTimeline => self.visible_times = VisibleTimes::fitting(self.extent()),
            // These two are carried out by the panels.
            TabCommand::CopyName | TabCommand::EditFrame => {}
        }
    }

    /// Whether the tree shows an arrow beside the bone.
    fn can_fold(&self, bone: usize) -> bool {
        !self.skeleton().is_leaf(bone) && !self.tree.is_searching()
    }

    fn collapse(&mut self) {
        let Some(bone) = self.active_bone() else { return };
        if self.can_fold(bone) && !self.tree.is_collapsed(bone) {
            self.tree.toggle(&self.rig.document.skeleton, bone);
        } else {
            let parent = self.skeleton().bones[bone].parent;
            self.select(parent.or(Some(bone)));
        }
    }

    fn expand(&mut self) {
        let Some(bone) = self.active_bone() else { return };
        if self.can_fold(bone) && self.tree.is_collapsed(bone) {
            self.tree.toggle(&self.rig.document.skeleton, bone);
        } else {
            let child = self.skeleton().children(bone).next();
            self.select(child.or(Some(bone)));
        }
    }

    /// Hides the selected subtrees, or shows them again if they are all hidden.
    fn toggle_subtrees(&mut self) {
        self.hidden.resize(self.skeleton().len(), false);
        let are_hidden = self.selection.iter().all(|&bone| self.hidden[bone]);
        self.set_subtrees_hidden(!are_hidden);
    }

    fn isolate_subtrees(&mut self) {
        if !self.selection.is_empty() {
            self.hidden = vec![true; self.skeleton().len()];
            self.set_subtrees_hidden(false);
        }
    }

    fn set_subtrees_hidden(&mut self, is_hidden: bool) {
        for &selected in &self.selection {
            for &bone in self.rig.document.skeleton.subtree(selected) {
                self.hidden[bone] = is_hidden;
            }
        }
        if !self.hidden.contains(&true) {
            self.hidden.clear();
        }
    }

    fn best_framing(&self) -> Framing {
        if self.active_bone().is_some() {
            Framing::Selection
        } else if self.playback.is_playing() && !self.is_lost_without_follow() {
            Framing::WholeClip
        } else {
            Framing::Pose
        }
    }

    /// Whether the rig walks so far from a still camera that framing its whole path would make it
    /// tiny.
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
            self.visible_times.reveal(self.playback.shown_secs());
        }
    }

    /// The key times that the ruler marks and that Up and Down go to: the picked morph's, the
    /// active bone's, or else the clip's.
    pub fn key_times(&self) -> Vec<&[f32]> {
        let Some(clip) = self.shown_clip() else { return Vec::new() };
        if let Some(track) = self.picked_morph_track() {
            return vec![clip.morph_tracks[track].curve.shown_times_secs()];
        }
        match self.active_bone().and_then(|bone| clip.track(bone)) {
            Some(track) => Channel::ALL.map(|channel| track.shown_times_secs(channel)).into(),
            None => clip.shown_timelines.iter().map(|times| times.as_slice()).collect(),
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
