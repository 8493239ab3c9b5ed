//! Puts the motions among files that arrive together on a character.

use super::batch::Batch;
use super::{Document, OpenError, Opener};
use crate::store::Location;

impl Batch {
    /// The character is the first that came with them, or else `current`. A motion that cannot be
    /// matched with it keeps its own document.
    pub fn with_motions_on_character(mut self, opener: Opener, current: Option<&Document>) -> Self {
        let (motions, mut others): (Vec<Document>, Vec<Document>) =
            self.opened.into_iter().partition(is_motion);
        let (joined, unjoined) = match (others.first(), self.extended.as_ref().or(current)) {
            (Some(character), _) => join(opener, character, motions, &mut self.unmatched),
            (None, Some(current)) if is_character(current) => {
                join(opener, current, motions, &mut self.unmatched)
            }
            (None, _) => (None, motions),
        };
        match (joined, others.first_mut()) {
            (Some(joined), Some(character)) => *character = joined,
            (Some(joined), None) => self.extended = Some(joined),
            (None, _) => {}
        }
        others.extend(unjoined);
        Self { opened: others, ..self }
    }
}

/// Bare bones that move.
fn is_motion(document: &Document) -> bool {
    document.mesh.is_none() && document.clips.iter().any(|clip| !clip.tracks.is_empty())
}

/// A skeleton with a skin, or one whose file leaves its clips to others.
fn is_character(document: &Document) -> bool {
    document.mesh.is_some() || !document.clips.iter().any(|clip| clip.file == 0 && !clip.is_empty())
}

/// The character with the motions that it can play, if there are any, and the other motions.
fn join(
    opener: Opener,
    character: &Document,
    mut motions: Vec<Document>,
    reasons: &mut Vec<String>,
) -> (Option<Document>, Vec<Document>) {
    // A game's skeleton that comes with clip files, such as a second monster, is a figure in its own
    // right beside another of that game.
    let is_kin = |motion: &mut Document| {
        motion.files[0].format.family == character.files[0].format.family
            && motion.clips.iter().all(|clip| clip.file != 0)
    };
    let mut unjoined: Vec<Document> = motions.extract_if(.., is_kin).collect();

    while !motions.is_empty() {
        let added: Vec<Location> = motions.iter().flat_map(|motion| motion.named.clone()).collect();
        match opener.reopen_with(character, &character.named_after(&added, &[]), &character.choices)
        {
            Ok(joined) => return (Some(joined), unjoined),
            Err(error) => {
                let culprit =
                    motions.iter().position(|motion| motion.has_read(&error.location)).unwrap_or(0);
                reasons.push(reason(&error));
                unjoined.push(motions.remove(culprit));
            }
        }
    }
    (None, unjoined)
}

fn reason(error: &OpenError) -> String {
    format!("{} is opened by itself, since\n{}", error.location.name(), error.finding)
}
