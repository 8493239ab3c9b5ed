//! One field of a file, and the value that it holds.

use std::ops::Range;

use serde_json::Value;

use super::Encoding;
use super::names::{decode_korean, decode_name};

pub(super) type ScopeId = u32;

/// What a record describes, in the reader's own numbers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Subject {
    None,
    Bone(u32),
    Track { clip: u32, track: u32 },
    Key { clip: u32, track: u32, time_secs: f32 },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FieldKind {
    U8,
    U16,
    U32,
    I16,
    I32,
    F32,
    U64,
    I64,
    F64,
    /// Text that ends at the first NUL.
    Name,
    /// Text in code page 949.
    KoreanName,
    Bytes,
    /// A value in a text file.
    Source,
    /// A keyword, bracket or JSON key.
    Syntax,
}

impl FieldKind {
    /// In the order of their numbers.
    pub(super) const ALL: [Self; 14] = [
        Self::U8,
        Self::U16,
        Self::U32,
        Self::I16,
        Self::I32,
        Self::F32,
        Self::U64,
        Self::I64,
        Self::F64,
        Self::Name,
        Self::KoreanName,
        Self::Bytes,
        Self::Source,
        Self::Syntax,
    ];

    /// The name and size of one number.
    fn number(self) -> Option<(&'static str, usize)> {
        match self {
            Self::U8 => Some(("u8", 1)),
            Self::U16 => Some(("u16", 2)),
            Self::U32 => Some(("u32", 4)),
            Self::I16 => Some(("i16", 2)),
            Self::I32 => Some(("i32", 4)),
            Self::F32 => Some(("f32", 4)),
            Self::U64 => Some(("u64", 8)),
            Self::I64 => Some(("i64", 8)),
            Self::F64 => Some(("f64", 8)),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Field {
    /// Its number among the names of its map.
    pub(super) name: u32,
    pub(super) offset: u32,
    pub(super) len: u32,
    pub(super) scope: ScopeId,
    pub kind: FieldKind,
}

impl Field {
    pub fn range(&self) -> Range<usize> {
        self.offset as usize..(self.offset + self.len) as usize
    }

    /// `f32[3]`, `u16`, `text`.
    pub fn type_name(&self) -> String {
        match (self.kind.number(), self.kind) {
            (Some((name, size)), _) if size == self.len as usize => name.to_owned(),
            (Some((name, size)), _) => format!("{name}[{}]", self.len as usize / size),
            (None, FieldKind::Bytes) => "bytes".to_owned(),
            (None, FieldKind::Syntax) => "syntax".to_owned(),
            (None, _) => "text".to_owned(),
        }
    }

    /// What it holds. Long text and raw bytes are cut short.
    pub fn value(&self, file: &[u8], encoding: Encoding) -> Value {
        const MOST_TEXT: usize = 512;
        let bytes = &file[self.range()];
        let text = &bytes[..bytes.len().min(MOST_TEXT)];
        let more = if bytes.len() > MOST_TEXT { "…" } else { "" };
        match (self.kind.number(), self.kind) {
            (Some((_, size)), kind) if size == bytes.len() => number_value(kind, bytes),
            (Some((_, size)), kind) => {
                bytes.chunks_exact(size).map(|bytes| number_value(kind, bytes)).collect()
            }
            (None, FieldKind::Name) => decode_name(text, encoding.code_page()).into(),
            (None, FieldKind::KoreanName) => {
                (decode_korean(text, encoding.code_page()) + more).into()
            }
            (None, FieldKind::Bytes) => hex_preview(bytes).into(),
            (None, _) => {
                // Nearly all of a large text file is fractions, which need no decoding.
                if text.contains(&b'.')
                    && let Some(number) =
                        fast_float2::parse(bytes).ok().and_then(serde_json::Number::from_f64)
                {
                    return Value::Number(number);
                }
                let text = encoding.decode(text) + more;
                let number =
                    || text.parse().ok().and_then(serde_json::Number::from_f64).map(Value::Number);
                serde_json::from_str(&text)
                    .ok()
                    .or_else(number)
                    .unwrap_or_else(|| text.into_owned().into())
            }
        }
    }
}

fn number_value(kind: FieldKind, bytes: &[u8]) -> Value {
    let mut padded = [0; 8];
    padded[..bytes.len()].copy_from_slice(bytes);
    let bits = u64::from_le_bytes(padded);
    match kind {
        FieldKind::I16 => (bits as i16).into(),
        FieldKind::I32 => (bits as i32).into(),
        FieldKind::I64 => (bits as i64).into(),
        FieldKind::F32 => float_value(f32::from_bits(bits as u32)),
        FieldKind::F64 => float_value(f64::from_bits(bits)),
        _ => bits.into(),
    }
}

/// By way of text, for the shortest digits. NaN has no JSON number and stays text.
fn float_value(float: impl std::fmt::Debug) -> Value {
    let text = format!("{float:?}");
    serde_json::from_str(&text).unwrap_or(Value::String(text))
}

fn hex_preview(bytes: &[u8]) -> String {
    let digits: Vec<String> = bytes.iter().take(16).map(|byte| format!("{byte:02X}")).collect();
    digits.join(" ") + if bytes.len() > 16 { " …" } else { "" }
}
