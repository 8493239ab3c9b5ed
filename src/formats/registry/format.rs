//! One row of the registry: all that anyone knows of a format.

use crate::formats::export::Writer;
use crate::formats::{Content, Reading};
use crate::rig::{Bone, EulerFrame, EulerOrder, Fallible};

/// Formats that belong together. A bone's number means the same only within one family.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Family {
    /// As messages call it.
    pub name: &'static str,
    /// As users know it.
    pub title: &'static str,
}

/// What a format's files are for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Holds {
    Skeleton,
    Clip,
    Mesh,
    Materials,
    Image,
    /// Only the names of other files.
    Links,
}

/// A tree of folders in which a game keeps the files that go with those of a format.
#[derive(Clone, Copy)]
pub(crate) struct GameTree {
    /// From the game's root, which may be any folder above the file.
    pub path: &'static str,
    /// Only the branch with the same path as the file's own counts.
    pub mirrors_branch: bool,
}

pub(crate) struct Format {
    pub name: &'static str,
    pub family: &'static Family,
    pub holds: Holds,
    pub is_text: bool,
    /// Extensions that suggest this format and few others.
    pub extensions: &'static [&'static str],
    /// Extensions that many programs use, so that only the content can tell.
    pub shared_extensions: &'static [&'static str],
    /// Where its companions live, apart from its own folder.
    pub companion_tree: Option<GameTree>,
    /// A clip for more bones than the skeleton has plays without the surplus.
    pub ignores_surplus_bones: bool,
    /// A file with bones and clips but no mesh is usually meant for a character in another file.
    pub has_motion_files: bool,
    /// Its game binds a file's clips to another file's bones by name, whatever those are like.
    pub clips_play_as_stored: bool,
    /// How the angles of a bone from such a file make its rotation.
    pub euler_frame_of: fn(&Bone) -> EulerFrame,
    /// For a skeleton that says what the numbers in its clips' rows are: a name for each.
    pub key_labels_of: fn(&Bone) -> Vec<&'static str>,
    pub(super) writers: &'static [Writer],
    pub(super) sniff: fn(&Reading) -> bool,
    read: fn(&Reading) -> Fallible<Content>,
}

impl Format {
    pub fn read(&self, reading: &Reading) -> Fallible<Content> {
        (self.read)(reading)
    }

    pub fn is_written_by(&self, writer: Writer) -> bool {
        self.writers.contains(&writer)
    }

    /// A binary format with nothing special about it. The methods below add to that.
    pub(super) const fn new(
        name: &'static str,
        family: &'static Family,
        holds: Holds,
        sniff: fn(&Reading) -> bool,
        read: fn(&Reading) -> Fallible<Content>,
    ) -> Self {
        Self {
            name,
            family,
            holds,
            is_text: false,
            extensions: &[],
            shared_extensions: &[],
            companion_tree: None,
            ignores_surplus_bones: false,
            has_motion_files: false,
            clips_play_as_stored: false,
            euler_frame_of: |_| EulerFrame::plain(EulerOrder::XYZ),
            key_labels_of: |_| Vec::new(),
            writers: &[],
            sniff,
            read,
        }
    }

    pub(super) const fn text(self) -> Self {
        Self { is_text: true, ..self }
    }

    pub(super) const fn extensions(self, extensions: &'static [&'static str]) -> Self {
        Self { extensions, ..self }
    }

    pub(super) const fn shared_extensions(
        self,
        shared_extensions: &'static [&'static str],
    ) -> Self {
        Self { shared_extensions, ..self }
    }

    pub(super) const fn companions_in(self, tree: GameTree) -> Self {
        Self { companion_tree: Some(tree), ..self }
    }

    pub(super) const fn ignoring_surplus_bones(self) -> Self {
        Self { ignores_surplus_bones: true, ..self }
    }

    pub(super) const fn with_motion_files(self) -> Self {
        Self { has_motion_files: true, ..self }
    }

    pub(super) const fn playing_clips_as_stored(self) -> Self {
        Self { clips_play_as_stored: true, ..self }
    }

    pub(super) const fn with_angles(self, euler_frame_of: fn(&Bone) -> EulerFrame) -> Self {
        Self { euler_frame_of, ..self }
    }

    pub(super) const fn labelling_keys(
        self,
        key_labels_of: fn(&Bone) -> Vec<&'static str>,
    ) -> Self {
        Self { key_labels_of, ..self }
    }

    pub(super) const fn written_by(self, writers: &'static [Writer]) -> Self {
        Self { writers, ..self }
    }
}
