//! Whether a file in an archive is worth reading just to learn its format.
//!
//! Formats are told by content, but a game's archive holds tens of thousands of sounds and maps, and
//! a look into each would cost more than all else together. So an extension is given up once many of
//! its files in a row were not what was wanted. Outside archives, every file is looked at.

use std::collections::HashMap;

use crate::formats::registry;
use crate::store::Location;

const MOST_MISSES: usize = 256;
/// For extensions such as `csv`, which our formats share with others.
const MOST_MISSES_IF_SHARED: usize = 4096;

#[derive(Default)]
pub(super) struct Odds {
    /// By extension, in lower case.
    misses_left: HashMap<String, usize>,
    /// The folder that was last found to lie in an archive, or to be one.
    archived_folder: Option<Location>,
}

impl Odds {
    pub fn is_worth_sniffing(&mut self, file: &Location) -> bool {
        if self.misses_left.get(&file.extension().to_lowercase()) != Some(&0) {
            return true;
        }
        let folder = Some(file.folder());
        if folder != self.archived_folder && file.archive().is_none() {
            return true;
        }
        self.archived_folder = folder;
        false
    }

    pub fn record(&mut self, file: &Location, was_wanted: bool) {
        let extension = file.extension().to_lowercase();
        if was_wanted {
            self.misses_left.remove(&extension);
            return;
        }
        let left = self.misses_left.entry(extension).or_insert_with_key(|extension| {
            let is_shared = registry::by_extension(extension).is_none()
                && registry::read_extensions().contains(extension.as_str());
            if is_shared { MOST_MISSES_IF_SHARED } else { MOST_MISSES }
        });
        *left = left.saturating_sub(1);
    }
}
