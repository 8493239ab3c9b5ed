//! The GLB container: a header, a chunk of JSON, and perhaps a chunk of binary data.

use crate::formats::Reading;
use crate::formats::io::Scoped;
use crate::rig::{Code, Fallible, Finding, Span};

const JSON_CHUNK: [u8; 4] = *b"JSON";
const BINARY_CHUNK: [u8; 4] = *b"BIN\0";

/// Where the data of the chunks lies.
pub(super) struct Chunks {
    pub json: Span,
    pub binary: Option<Span>,
}

pub(super) fn read(reading: &Reading) -> Fallible<Chunks> {
    let cursor = &mut reading.cursor();
    cursor.tag("magic")?;
    let version = cursor.u32("version")?;
    if version != 2 {
        return Err(
            cursor.fault(Code::Unsupported, format!("expected glTF version 2, found {version}"))
        );
    }
    let file_len = cursor.usize("length")?;
    let (mut json, mut binary) = (None, None);
    // Only the first two chunks have a meaning.
    for index in 0..2 {
        if index > 0 && cursor.offset() >= file_len {
            break;
        }
        let (kind, span) = cursor.within("chunks", index, |cursor| {
            let (len, stated_at) = (cursor.usize("length")?, cursor.last());
            let kind = cursor.tag("type")?;
            if len > cursor.rest().len() {
                let message = format!(
                    "expected a chunk of {len} bytes, but the file ends too soon, at byte {}",
                    reading.bytes.len()
                );
                return Err(Finding::new(Code::CutShort, message).at(stated_at).into());
            }
            Fallible::Ok((kind, Span::bytes(cursor.offset(), len)))
        })?;
        *cursor = cursor.at(span.end());
        match (index, kind) {
            (0, JSON_CHUNK) => json = Some(span),
            (1, BINARY_CHUNK) => binary = Some(span),
            _ => {}
        }
    }
    let json = json.ok_or_else(|| {
        Finding::new(Code::Malformed, "expected JSON in the first chunk, found another type")
            .at(Span::bytes(16, 4))
    })?;
    Ok(Chunks { json, binary })
}

/// `buffer` must have a length that is a multiple of 4.
pub(super) fn write(mut json: Vec<u8>, buffer: &[u8]) -> Vec<u8> {
    json.resize(json.len().next_multiple_of(4), b' ');
    let word = |value: usize| (value as u32).to_le_bytes();
    let header =
        [*b"glTF", word(2), word(28 + json.len() + buffer.len()), word(json.len()), JSON_CHUNK];
    [header.as_flattened(), &json, &word(buffer.len()), &BINARY_CHUNK, buffer].concat()
}
