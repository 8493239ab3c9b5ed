//! Keeping the user's place in a tab when its document is read again.

use std::sync::Arc;

use super::tab::LostPlace;
use super::{Focus, Rig, Tab, VisibleTimes};
use crate::open::Document;

impl Tab {
    /// Takes in a new reading of the document. Bones and the clip are found again by name.
    pub fn replace_rig(&mut self, rig: Rig) {
        let (new, chosen_unit) = (Arc::new(rig), self.chosen_unit());
        let old = std::mem::replace(&mut self.rig, new.clone());
        let (from, to) = (&old.document, &new.document);

        self.carry_bones(from, to);
        self.carry_clip(from, to);
        self.refresh_clip_rows();
        let is_up_chosen =
            (self.space.up, self.space.up_is_known) != (from.space.up, from.space.up_is_known);
        let chosen_up = is_up_chosen.then_some(self.space.up);
        self.set_space(to.space.stating(chosen_up, chosen_unit), true);

        self.revision += 1;
        self.reload_error = None;
        self.update_pose();
    }

    /// In metres, if the user has chosen another unit than the document's.
    pub fn chosen_unit(&self) -> Option<f32> {
        self.space
            .metres_per_unit
            .filter(|&unit| Some(unit) != self.document().space.metres_per_unit)
    }

    /// The selection, and which bones are hidden or collapsed.
    fn carry_bones(&mut self, from: &Document, to: &Document) {
        let carried = |bone: usize| from.skeleton.counterpart(bone, &to.skeleton);
        self.selection = self.selection.iter().filter_map(|&bone| carried(bone)).collect();
        self.focus = self.active_bone().map(|bone| Focus::Bone(bone, None));
        self.tree.carry_over(&to.skeleton, carried);

        if !self.hidden.is_empty() {
            let was_hidden = |bone: usize| {
                to.skeleton.counterpart(bone, &from.skeleton).is_some_and(|old| self.hidden[old])
            };
            self.hidden = (0..to.skeleton.len()).map(was_hidden).collect();
        }
    }

    fn carry_clip(&mut self, from: &Document, to: &Document) {
        let extent_before = self.playback.extent();
        let named = |name: &str| to.clips.iter().position(|clip| clip.name == name);

        if let Some(place) = self.lost_place.take_if(|place| named(&place.clip_name).is_some()) {
            self.clip = named(&place.clip_name);
            self.playback = place.playback;
            self.playback.suspend();
        } else if let Some(shown) = self.clip {
            let name = &from.clips[shown].name;
            let is_in_place = to.clips.get(shown).is_some_and(|clip| clip.name == *name);
            self.clip = if is_in_place { Some(shown) } else { named(name) };
            if self.clip.is_none() {
                // An exporter may delete a file before it writes it, so the clip may come back.
                let place = LostPlace { clip_name: name.clone(), playback: self.playback.clone() };
                self.lost_place.get_or_insert(place);
                self.clip = to.clips.len().checked_sub(1).map(|last| shown.min(last));
            }
        } else if from.clips.is_empty() && !to.clips.is_empty() {
            self.clip = Some(0);
        }

        self.playback.set_extent(self.extent());
        if self.extent() != extent_before {
            self.visible_times = VisibleTimes::fitting(self.extent());
        }
    }
}
