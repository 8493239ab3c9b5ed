//! The formats, how a file's content picks one, and the lists that are made from them.

mod format;
mod rows;

use std::collections::BTreeSet;

pub(crate) use format::{Family, Format, GameTree, Holds};
use rows::FORMATS;

use super::export::Writer;
use super::{Reading, silkroad};
use crate::rig::{Code, Finding, Span};

/// The format that the content shows; failing that, the one that the extension suggests, whose
/// reader can then say best what is wrong.
pub(crate) fn identify(reading: &Reading, extension: &str) -> Option<&'static Format> {
    let by_content = FORMATS.iter().find(|format| (format.sniff)(reading));
    let fits = |format: &&Format| format.is_text == reading.opens_like_json();
    by_content.or_else(|| with_extension(extension).find(fits)).or_else(|| by_extension(extension))
}

pub(crate) fn by_extension(extension: &str) -> Option<&'static Format> {
    with_extension(extension).next()
}

fn with_extension(extension: &str) -> impl Iterator<Item = &'static Format> {
    FORMATS.iter().filter(move |format| {
        format.extensions.iter().any(|known| known.eq_ignore_ascii_case(extension))
    })
}

/// The error for a file that no row claims.
pub(crate) fn unknown(reading: &Reading) -> Box<Finding> {
    if reading.opens_like_json() {
        return match reading.json() {
            Err(error) => error,
            Ok(root) => other_json(root.span()).into(),
        };
    }
    if let Some(error) = silkroad::other_kind(reading) {
        return error;
    }
    let names: Vec<&str> = families().iter().map(|family| family.name).collect();
    reading.not_a(&format!("a {} file", listed(&names, "or")))
}

fn other_json(root: Span) -> Finding {
    let is_json = |format: &&Format| format.shared_extensions.contains(&"json");
    let names: Vec<&str> = FORMATS.iter().filter(is_json).map(|format| format.name).collect();
    let message = format!("expected {}, found other JSON", listed(&names, "or"));
    Finding::new(Code::UnknownFormat, message).at(Span { len: 1, ..root })
}

impl Family {
    pub fn has_files_of(&self, holds: Holds) -> bool {
        FORMATS.iter().any(|format| format.family == self && format.holds == holds)
    }

    /// Whether its files of that kind usually have this extension.
    pub fn names_files_of(&self, holds: Holds, extension: &str) -> bool {
        with_extension(extension).any(|format| format.family == self && format.holds == holds)
    }
}

/// Each family once, in the order of the rows.
fn families() -> Vec<&'static Family> {
    distinct(FORMATS.iter().map(|format| format.family))
}

/// The families as users know them.
pub(crate) fn titles() -> Vec<&'static str> {
    families().iter().map(|family| family.title).collect()
}

/// Every extension that a file which opens may have.
pub(crate) fn read_extensions() -> BTreeSet<&'static str> {
    let extensions =
        FORMATS.iter().flat_map(|row| row.extensions.iter().chain(row.shared_extensions));
    extensions.copied().collect()
}

/// Every writer, family by family. The first is the usual one, and so is the first of an extension.
pub(crate) fn writers() -> impl Iterator<Item = Writer> {
    families().into_iter().flat_map(|family| {
        let rows = FORMATS.iter().filter(move |format| format.family == family);
        rows.flat_map(|format| format.writers).copied()
    })
}

pub(crate) fn family_of(writer: Writer) -> &'static Family {
    let row = FORMATS.iter().find(|format| format.is_written_by(writer));
    row.expect("every writer is listed by a row").family
}

pub(crate) fn written_extensions() -> Vec<&'static str> {
    distinct(writers().map(|writer| writer.extension))
}

fn distinct<T: PartialEq>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut distinct = Vec::new();
    for item in items {
        if !distinct.contains(&item) {
            distinct.push(item);
        }
    }
    distinct
}

/// `a, b or c`, where `last_word` is `or`.
pub(crate) fn listed(items: &[impl AsRef<str>], last_word: &str) -> String {
    let items: Vec<&str> = items.iter().map(AsRef::as_ref).collect();
    match items.split_last() {
        Some((last, others)) if !others.is_empty() => {
            format!("{} {last_word} {last}", others.join(", "))
        }
        _ => items.concat(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const MIME_FILE: &str = include_str!("../../../assets/bonescope.xml");
    const DESKTOP_ENTRY: &str = include_str!("../../../assets/bonescope.desktop");
    /// The extensions that every desktop knows already, with their types.
    const STANDARD: [(&str, &str); 2] = [("glb", "model/gltf-binary"), ("gltf", "model/gltf+json")];
    /// These have no row, since the store reads them.
    const GAME_ARCHIVES: [&str; 2] = ["pk2", "ar"];

    fn quoted_after(start: &str) -> BTreeSet<&'static str> {
        MIME_FILE.split(start).skip(1).map(|rest| rest.split('"').next().unwrap()).collect()
    }

    #[test]
    fn the_mime_file_and_the_desktop_entry_have_just_the_rows_extensions() {
        let mut extensions = quoted_after("<glob pattern=\"*.");
        extensions.extend(STANDARD.map(|(extension, _)| extension));
        let of_rows = FORMATS.iter().flat_map(|row| row.extensions).copied();
        assert_eq!(extensions, of_rows.chain(GAME_ARCHIVES).collect());

        let mut types = quoted_after("<mime-type type=\"");
        types.extend(STANDARD.map(|(_, media_type)| media_type));
        let opened = DESKTOP_ENTRY.lines().find_map(|line| line.strip_prefix("MimeType=")).unwrap();
        assert_eq!(types, opened.split_terminator(';').collect());
    }
}
