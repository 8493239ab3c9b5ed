//! Runs roxmltree within the limits, and gives its errors their place in the file.

use std::collections::HashSet;

use roxmltree::{Document, Error, ParsingOptions};

use super::outline::Outline;
use super::salvage::record_fields_before;
use crate::rig::{Code, Fallible, Finding};

/// roxmltree compares each attribute and each namespace with all the others, so a great many of
/// either would take minutes.
const MOST_ATTRIBUTES: usize = 256;
const MOST_PREFIXES: usize = 32;
/// About what the parser keeps for a tag and the text after it.
const BYTES_PER_TAG: usize = 96;

pub(super) fn parse<'a>(outline: &'a Outline) -> Fallible<Document<'a>> {
    let (reading, xml) = (outline.reading, outline.kept.as_str());
    let placed = |finding: Finding, at: usize| {
        let character = outline.text_of(at..xml.ceil_char_boundary(at + 1));
        Box::new(finding.at(outline.span(character)))
    };
    if let Some((at, limit)) = first_excess(xml) {
        let message = format!("the XML is past the limit of {limit}");
        return Err(placed(Finding::new(Code::OverLimit, message), at));
    }
    reading.claim(memchr::memchr_iter(b'<', xml.as_bytes()).count() * BYTES_PER_TAG)?;

    let mut outcome = Document::parse(xml);
    if matches!(outcome, Err(Error::DtdDetected)) {
        // Entities can make gigabytes of a few lines. A document type without them is harmless.
        if let Some(at) = xml.find("<!ENTITY") {
            let message = "the XML declares entities, which are never expanded";
            return Err(placed(Finding::new(Code::Unsupported, message), at));
        }
        let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
        outcome = Document::parse_with_options(xml, options);
    }
    outcome.map_err(|error| {
        let (finding, at) = explain(&error, xml);
        if reading.is_recording() {
            record_fields_before(outline, at);
        }
        placed(finding, at)
    })
}

/// Where the text first has too many attributes or prefixes, and the limit in words.
fn first_excess(xml: &str) -> Option<(usize, String)> {
    let bytes = xml.as_bytes();
    let mut attribute_count = 0;
    for at in memchr::memchr2_iter(b'<', b'=', bytes) {
        if bytes[at] == b'<' {
            attribute_count = 0;
        } else if matches!(bytes[at + 1..].trim_ascii_start(), [b'"' | b'\'', ..]) {
            attribute_count += 1;
            if attribute_count > MOST_ATTRIBUTES {
                return Some((at, format!("{MOST_ATTRIBUTES} attributes on an element")));
            }
        }
    }

    let mut prefixes = HashSet::new();
    for at in memchr::memmem::find_iter(bytes, b"xmlns:") {
        prefixes.insert(xml[at + "xmlns:".len()..].split(['=', ':']).next());
        if prefixes.len() > MOST_PREFIXES {
            return Some((at, format!("{MOST_PREFIXES} namespace prefixes")));
        }
    }
    None
}

/// The finding for an error of the parser, and its offset in `xml`.
fn explain(error: &Error, xml: &str) -> (Finding, usize) {
    let at = offset_of(error, xml);
    let is_in_last_tag = !xml[at..].contains('>');
    let has_met_end =
        matches!(error, Error::UnexpectedEndOfStream | Error::UnclosedRootNode | Error::NoRootNode);
    let is_after_root = matches!(error, Error::UnknownToken(_)) && !xml[at..].starts_with('<');
    if has_met_end || (is_in_last_tag && !is_after_root) {
        let message = "expected more XML, but the file ends too soon";
        return (Finding::new(Code::CutShort, message), xml.len());
    }

    let cause = error.to_string().replace(&format!(" at {}", error.pos()), "");
    let found: String = xml[at..].chars().take(16).take_while(|c| !c.is_control()).collect();
    let message = match error {
        Error::NonXmlChar(..) => format!("not valid XML: {cause}"),
        // The parser would show only the first byte of the character.
        Error::InvalidChar2(expected, ..) => {
            format!("not valid XML: expected {expected}, found {found:?}")
        }
        _ => format!("not valid XML: {cause:.200}, found \"{found}\""),
    };
    (Finding::new(Code::Malformed, message), at)
}

/// The parser counts lines and characters, both from 1.
fn offset_of(error: &Error, xml: &str) -> usize {
    let place = error.pos();
    let earlier_lines = xml.split_inclusive('\n').take(place.row as usize - 1);
    let line_start: usize = earlier_lines.map(str::len).sum();
    let mut characters = xml[line_start..].char_indices();
    characters.nth(place.col as usize - 1).map_or(xml.len(), |(at, _)| line_start + at)
}
