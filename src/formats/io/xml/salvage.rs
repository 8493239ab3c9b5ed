//! The field map of a file that is not valid XML: its tags and texts up to the fault.

use super::outline::Outline;
use crate::formats::io::FieldKind;

/// A path has at most this many steps. Deeper elements are listed beside each other.
const MOST_STEPS: usize = 16;

/// Records the whole tags before `fault_at` in the outline, each as one field.
pub(super) fn record_fields_before(outline: &Outline, fault_at: usize) {
    let record = |scope, name, kind, range| {
        let part = outline.text_of(range).trim();
        outline.reading.record(scope, name, kind, outline.bytes(part, part));
    };
    // The scope of each element that is open, after that of the file.
    let mut open = vec![0];
    let mut start = 0;
    for piece in outline.kept[..fault_at].split_inclusive('>') {
        let end = start + piece.len();
        let Some(text_len) = piece.find('<').filter(|_| piece.ends_with('>')) else {
            start = end;
            continue;
        };
        let (tag, tag_range) = (&piece[text_len..], start + text_len..end);
        let scope = open.last().copied().unwrap_or(0);
        record(scope, "", FieldKind::Source, start..tag_range.start);
        start = end;

        if tag.starts_with("</") {
            open.pop();
        }
        if matches!(tag.as_bytes()[1], b'/' | b'!' | b'?') {
            record(scope, "", FieldKind::Syntax, tag_range);
            continue;
        }
        let name = tag[1..].split(|c: char| c <= ' ' || c == '/' || c == '>').next();
        let parent = open.get(MOST_STEPS).copied().unwrap_or(scope);
        let inner = outline.open_scope(parent, name.unwrap_or_default(), None);
        record(inner, "tag", FieldKind::Source, tag_range);
        if !tag.ends_with("/>") {
            open.push(inner);
        }
    }
}
