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
    pub fn link(&self, role: Role) -> Link {
        let mut paths = vec![self.text.clone()];
        if let Some((_, name)) = self.text.rsplit_once('/') {
            paths.push(name.to_owned());
        }
        Link { paths, role, span: Some(self.span) }
    }
}
