//! The order of the list of clips.

use std::collections::HashMap;

use super::tab::{ClipRow, Tab};
use crate::store::Location;

impl Tab {
    /// A clip from a nearby file takes that file's row, so that picking it moves nothing.
    pub(super) fn refresh_clip_rows(&mut self) {
        let document = self.document();
        let offered: HashMap<&Location, usize> = self.nearby_clips.iter().zip(0..).collect();
        let offer_of = |file: &Location| offered.get(&file.absolute()).copied();

        let mut rows = vec![ClipRow::RestPose];
        let mut rows_of_offers = vec![Vec::new(); self.nearby_clips.len()];
        for (index, clip) in document.clips.iter().enumerate() {
            match offer_of(&document.files[clip.file].location) {
                Some(offer) => rows_of_offers[offer].push(ClipRow::Clip(index)),
                None => rows.push(ClipRow::Clip(index)),
            }
        }
        for (offer, clips) in rows_of_offers.into_iter().enumerate() {
            if clips.is_empty() {
                rows.push(ClipRow::Nearby(offer));
            }
            rows.extend(clips);
        }
        self.clip_rows = rows;
    }

    pub fn shown_clip_row(&self) -> usize {
        let shown = self.clip.map_or(ClipRow::RestPose, ClipRow::Clip);
        self.clip_rows.iter().position(|&row| row == shown).unwrap_or(0)
    }

    /// Goes down or up the list, past files that have not been read.
    pub(super) fn show_next_clip(&mut self, direction: isize) {
        let mut row = self.shown_clip_row();
        while let Some(next) = row.checked_add_signed(direction) {
            match self.clip_rows.get(next) {
                Some(ClipRow::RestPose) => return self.show_clip(None),
                Some(&ClipRow::Clip(clip)) => return self.show_clip(Some(clip)),
                Some(ClipRow::Nearby(_)) => row = next,
                None => return,
            }
        }
    }
}
