//! The paths by which the game's files name each other.

use super::Header;
use crate::formats::io::Cursor;
use crate::formats::{Link, Role};
use crate::rig::{Fallible, Span};

/// A path from the game's root, with forward slashes.
pub(super) struct StoredPath {
    pub text: String,
    span: Span,
}

impl StoredPath {
    pub fn read(cursor: &mut Cursor, header: Header) -> Fallible<Self> {
        Self::read_as(cursor, header, ["path_length", "path"])
    }

    /// `names` are those of the two fields.
    pub fn read_as(
        cursor: &mut Cursor,
        header: Header,
        names: [&'static str; 2],
    ) -> Fallible<Self> {
        let text = header.string(cursor, names)?.replace('\\', "/");
        Ok(Self { text, span: cursor.last() })
    }

    /// To the path, or else to its last part: people often copy a creature's files into one folder.
    /// Of an image's absolute path only that part counts, so that no private image is exported.
    pub fn link(&self, role: Role) -> Link {
        let mut paths = Vec::new();
        let is_absolute = self.text.starts_with('/') || self.text.contains(':');
        if !(is_absolute && matches!(role, Role::Image)) {
            paths.push(self.text.clone());
        }
        let name = self.text.rsplit('/').next().unwrap_or_default();
        if paths.first().is_none_or(|whole| whole != name) {
            paths.push(name.to_owned());
        }
        Link { paths, role, span: Some(self.span) }
    }
}
