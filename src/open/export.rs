//! What the window and the command line share when they write a file, so that both refuse and
//! warn alike.

use std::collections::HashSet;
use std::path::Path;

use super::Document;
use crate::formats::export::{Source, Writer, Written};
use crate::formats::registry;
use crate::rig::{Fallible, Space};

/// The label of the property that lists what a file holds besides its rig.
pub(super) const NOT_SHOWN: &str = "Not shown";

/// The writer that a file's name asks for. Where several write that extension, `preferred` wins if
/// it is one of them. The error says what the name should end in.
pub(crate) fn writer_for(path: &Path, preferred: Option<Writer>) -> Result<Writer, String> {
    let mut writers = preferred.into_iter().chain(registry::writers());
    let found = writers.find(|writer| has_extension(path, writer.extension));
    found.ok_or_else(|| wrong_ending(&registry::written_extensions()))
}

/// The kinds of picture that can be saved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PictureFormat {
    /// One pose.
    Png,
    /// A whole clip.
    Gif,
}

impl PictureFormat {
    const ALL: [Self; 2] = [Self::Png, Self::Gif];

    pub fn extension(self) -> &'static str {
        match self {
            Self::Png => "png",
            Self::Gif => "gif",
        }
    }

    /// The format that a file's name asks for. The error says what the name should end in.
    pub fn for_name(path: &Path) -> Result<Self, String> {
        let found = Self::ALL.into_iter().find(|format| has_extension(path, format.extension()));
        found.ok_or_else(|| wrong_ending(&Self::ALL.map(Self::extension)))
    }
}

/// The error says what the name should end in.
pub(crate) fn check_bone_map_name(path: &Path) -> Result<(), String> {
    if has_extension(path, "json") { Ok(()) } else { Err(wrong_ending(&["json"])) }
}

fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

fn wrong_ending(extensions: &[&str]) -> String {
    let endings: Vec<String> = extensions.iter().map(|extension| format!(".{extension}")).collect();
    format!("the name must end in {}", registry::listed(&endings, "or"))
}

impl Document {
    /// The document in another format. `space` is the one to convert from; without it, or where its
    /// up axis is only a guess, the numbers stay as they are.
    pub(crate) fn export(&self, writer: Writer, space: Option<Space>) -> Fallible<Written> {
        let outside_files = self.files.iter().flat_map(|file| &file.outside_files);
        let properties = self.files.iter().flat_map(|file| &file.properties);
        let unshown = properties.filter(|property| property.label == NOT_SHOWN);
        // The parts of a figure often list the same.
        let mut seen = HashSet::new();
        let unshown = unshown.map(|property| property.value.to_string());
        let unshown: Vec<String> = unshown.filter(|listed| seen.insert(listed.clone())).collect();

        let mut written = writer.write(Source {
            skeleton: &self.skeleton,
            clips: &self.clips,
            mesh: self.mesh.as_deref(),
            space: space.filter(|space| space.up_is_known),
            guessed_up: space.filter(|space| !space.up_is_known).map(|space| space.up),
            unshown: &unshown,
            outside_files: &outside_files.cloned().collect::<Vec<_>>(),
        })?;
        for name in self.mesh_options.hidden_names() {
            written.changes.push(format!("the hidden part \"{name}\" is left out"));
        }
        Ok(written)
    }
}
