//! Where every field of a file lies, as the readers recorded it.

use std::borrow::Cow;
use std::ops::Range;

use serde_json::Value;

use super::Encoding;
use super::names::{decode_korean, decode_name};
use crate::rig::Span;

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
    name: &'static str,
    offset: u32,
    len: u32,
    scope: ScopeId,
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

#[derive(Debug)]
struct Scope {
    name: Cow<'static, str>,
    parent: ScopeId,
    /// `u32::MAX` outside a list.
    index: u32,
    subject: Subject,
}

/// The leaves of a file's structure: in file order, and never overlapping.
#[derive(Debug)]
pub(crate) struct FieldMap {
    fields: Vec<Field>,
    scopes: Vec<Scope>,
}

impl FieldMap {
    /// About 2 GB of records; the rest of a larger file shows as unread.
    const MOST: usize = 32_000_000;

    pub(super) fn new() -> Self {
        Self {
            fields: Vec::new(),
            scopes: vec![Scope {
                name: "".into(),
                parent: 0,
                index: u32::MAX,
                subject: Subject::None,
            }],
        }
    }

    pub(super) fn open_scope(
        &mut self,
        parent: ScopeId,
        name: impl Into<Cow<'static, str>>,
        index: Option<usize>,
    ) -> ScopeId {
        if self.is_full() {
            return 0;
        }
        let subject = self.scopes[parent as usize].subject;
        self.scopes.push(Scope {
            name: name.into(),
            parent,
            index: index.map_or(u32::MAX, |index| index as u32),
            subject,
        });
        self.scopes.len() as ScopeId - 1
    }

    pub(super) fn set_subject(&mut self, scope: ScopeId, subject: Subject) {
        if scope != 0 {
            self.scopes[scope as usize].subject = subject;
        }
    }

    pub(super) fn record(
        &mut self,
        scope: ScopeId,
        name: &'static str,
        kind: FieldKind,
        span: Span,
    ) {
        if span.len > 0 && !self.is_full() {
            self.fields.push(Field {
                name,
                offset: span.offset as u32,
                len: span.len as u32,
                scope,
                kind,
            });
        }
    }

    pub fn is_full(&self) -> bool {
        self.fields.len().max(self.scopes.len()) >= Self::MOST
    }

    /// Where two sections share bytes, the one read first keeps them.
    pub(super) fn sorted(mut self) -> Self {
        self.fields.sort_by_key(|field| field.offset);
        let mut covered = 0;
        self.fields.retain(|field| {
            let is_new = field.offset >= covered;
            if is_new {
                covered = field.offset + field.len;
            }
            is_new
        });
        self
    }

    pub fn fields(&self) -> &[Field] {
        &self.fields
    }

    /// The index of the first field that ends after `offset`.
    pub fn first_from(&self, offset: usize) -> usize {
        self.fields.partition_point(|field| field.range().end <= offset)
    }

    pub fn at(&self, offset: usize) -> Option<&Field> {
        self.fields.get(self.first_from(offset)).filter(|field| field.range().contains(&offset))
    }

    pub fn subject(&self, field: &Field) -> Subject {
        self.scopes[field.scope as usize].subject
    }

    /// `bones[3].parent_id`.
    pub fn path(&self, field: &Field) -> String {
        let ids =
            std::iter::successors(Some(field.scope), |&id| Some(self.scopes[id as usize].parent));
        let scopes: Vec<&Scope> =
            ids.take_while(|&id| id != 0).map(|id| &self.scopes[id as usize]).collect();
        let steps = scopes.into_iter().rev().map(|scope| {
            (scope.name.as_ref(), (scope.index != u32::MAX).then_some(scope.index as usize))
        });
        join_path(steps, field.name)
    }
}

pub(super) fn join_path<'a>(
    steps: impl Iterator<Item = (&'a str, Option<usize>)>,
    leaf: &'a str,
) -> String {
    let mut path = String::new();
    for (name, index) in steps.chain([(leaf, None)]) {
        if !path.is_empty() && !name.is_empty() {
            path.push('.');
        }
        path.push_str(name);
        if let Some(index) = index {
            path.push_str(&format!("[{index}]"));
        }
    }
    path
}
