//! The folders in which a file's companions are looked for. Every search of one is bounded.

use super::file::{Depth, FileReader, ReadFile, identify};
use super::odds::Odds;
use crate::formats::CodePage;
use crate::formats::registry::{Family, GameTree, Holds};
use crate::rig::limits;
use crate::store::{Location, Progress, Resolver, Walk};

/// For each place searched: the entries looked at, the folders gone down, and the bytes read.
const MOST_ENTRIES: usize = 30_000;
const MOST_LEVELS: usize = 8;
const MOST_BYTES: usize = 64 << 20;

/// A folder, and whether those below it count.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Place {
    folder: Location,
    is_tree: bool,
}

impl Place {
    /// The file's own folder, and then the tree in which its game keeps its companions.
    pub fn around(file: &Location, tree: Option<GameTree>) -> Vec<Self> {
        let folder = file.folder();
        let mut places = vec![Self { folder: folder.clone(), is_tree: false }];
        if let Some(tree) = tree
            && let Some(root) = Resolver::default().resolve_upwards(&folder, tree.path)
        {
            let start = if tree.mirrors_branch { matching_branch(&root, &folder) } else { root };
            places.push(Self { folder: start, is_tree: true });
        }
        places
    }

    pub fn files(&self, progress: &Progress) -> Vec<Location> {
        let levels = if self.is_tree { MOST_LEVELS } else { 1 };
        // An archive's names are in memory already, and the sieve looks into few of its files.
        let is_archived = self.folder.archive().is_some() || !self.folder.is_folder();
        let most_entries = if is_archived { limits::ARCHIVE_ENTRIES.most } else { MOST_ENTRIES };
        log::info!("searching {} to a depth of {levels}", self.folder);
        let walk = Walk::bounded(&self.folder, levels, most_entries);
        walk.take_while(|_| !progress.is_cancelled()).filter_map(Result::ok).collect()
    }
}

/// The folder in a game's `tree` that mirrors the folder of `file`.
pub(super) fn mirrored_folder(file: &Location, tree: &str) -> Option<Location> {
    let root = Resolver::default().resolve_upwards(&file.folder(), tree)?;
    Some(matching_branch(&root, &file.folder()))
}

/// The folder below `root` that has the same path as `folder` has below a sibling of `root`, or as
/// much of that path as exists: `ani/mob/china` for `skel/mob/china`.
fn matching_branch(root: &Location, folder: &Location) -> Location {
    let (root, folder) = (root.absolute(), folder.absolute());
    let Ok(from_common_folder) = folder.path().strip_prefix(root.folder().path()) else {
        return root;
    };
    let (mut reached, mut resolver) = (root, Resolver::default());
    for part in from_common_folder.iter().skip(1) {
        match resolver.resolve(&reached, &part.to_string_lossy()) {
            Some(deeper) => reached = deeper,
            None => break,
        }
    }
    reached
}

/// Reads files of one kind and family, until it has read all that one place may cost.
pub(super) struct Sieve<'a> {
    holds: Holds,
    family: &'static Family,
    code_page: Option<CodePage>,
    progress: &'a Progress,
    bytes_left: usize,
    /// A file has been left unread because too much was read before it.
    pub has_passed_over: bool,
    odds: Odds,
}

impl<'a> Sieve<'a> {
    pub fn new(
        holds: Holds,
        family: &'static Family,
        code_page: Option<CodePage>,
        progress: &'a Progress,
    ) -> Self {
        Self {
            holds,
            family,
            code_page,
            progress,
            bytes_left: MOST_BYTES,
            has_passed_over: false,
            odds: Odds::default(),
        }
    }

    /// Whether [`Self::read`] would so much as look at it.
    pub fn considers(&mut self, location: &Location) -> bool {
        self.family.names_files_of(self.holds, &location.extension())
            || self.odds.is_worth_sniffing(location)
    }

    /// `None` for a file of another kind, or one that is broken or too large.
    pub fn read(&mut self, location: &Location) -> Option<ReadFile> {
        if !self.considers(location) {
            return None;
        }
        let wanted = identify(location)
            .filter(|found| found.format.holds == self.holds && found.format.family == self.family);
        self.odds.record(location, wanted.is_some());
        let file_len = wanted?.file_len;
        self.has_passed_over |= file_len > self.bytes_left;
        self.bytes_left = self.bytes_left.checked_sub(file_len)?;
        FileReader::new(Depth::WithoutMesh, self.progress)
            .in_code_page(self.code_page)
            .read(location)
            .ok()
    }
}

/// Whether two names start with the same word, as `bandit_walk` and `BANDIT` do.
pub(super) fn is_named_alike(a: &Location, b: &Location) -> bool {
    let first_word = |file: &Location| {
        file.stem().split(['_', '-', ' ', '.']).next().unwrap_or_default().to_lowercase()
    };
    first_word(a) == first_word(b)
}
