//! One file while it is being read: its bytes, its limits, and what has been noticed so far.

use std::borrow::Cow;
use std::cell::{Cell, OnceCell, RefCell};

use bytes::Bytes;

use super::field_map::FieldMap;
use super::fields::{FieldKind, ScopeId, Subject};
use super::names::{NameFields, decode_korean, decode_name};
use super::{CodePage, Decoding, NotedCurve, Text, loose_json};
use crate::rig::limits::{self, Budget};
use crate::rig::{Code, Fallible, Finding, Findings, Span};

/// Gets a data file that the one being read names, or says why it cannot.
pub(crate) type Fetch<'a> = &'a dyn Fn(&str) -> Result<Fetched, String>;

/// A data file, such as a buffer or an image.
pub(crate) struct Fetched {
    pub bytes: Bytes,
    /// False if the file being read has fetched it before.
    pub is_new: bool,
    pub reach: Reach,
}

/// How a data file was named.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Reach {
    Relative,
    AbsolutePath,
}

pub(crate) struct Reading<'a> {
    /// The whole file, or only its start when it is merely being identified.
    pub bytes: &'a [u8],
    pub file_len: usize,
    /// The file's name without its extension, for what the format leaves unnamed.
    pub stem: &'a str,
    pub wants_mesh: bool,
    /// False where only the fields are wanted. A reader may then drop keys, to save memory.
    pub wants_keys: bool,
    pub fetch: Fetch<'a>,
    /// For text and names that are not Unicode. Without one, it is detected.
    pub code_page: Option<CodePage>,
    /// Positions that make a body collapse are added to the joints' offsets instead.
    pub adds_to_offsets: bool,
    /// Where curves are noted, if they are wanted.
    pub noted_curves: Option<RefCell<Vec<NotedCurve>>>,
    pub keys: Budget,
    pub tracks: Budget,
    pub vertices: Budget,
    pub triangles: Budget,
    pub(super) texture_pixels: Budget,
    /// Bytes that may still be decoded; see [`Self::claim`].
    allowance: Cell<usize>,
    opening: OnceCell<String>,
    embedded: OnceCell<Decoding>,
    text: OnceCell<Decoding>,
    /// The text with its JSON keys unescaped, if that changes it.
    unescaped: OnceCell<Option<Vec<u8>>>,
    names: RefCell<NameFields>,
    findings: RefCell<Findings>,
    fields: Option<RefCell<FieldMap>>,
}

impl<'a> Reading<'a> {
    /// How much of a file's start is enough to tell its format.
    pub const OPENING_BYTES: usize = 8192;

    pub fn new(bytes: &'a [u8]) -> Self {
        Self {
            bytes,
            file_len: bytes.len(),
            stem: "",
            wants_mesh: false,
            wants_keys: true,
            fetch: &|_| Err("there is no folder to look in".to_owned()),
            code_page: None,
            adds_to_offsets: false,
            noted_curves: None,
            keys: Budget::new(limits::KEYS),
            tracks: Budget::new(limits::TRACKS),
            vertices: Budget::new(limits::VERTICES),
            triangles: Budget::new(limits::TRIANGLES),
            texture_pixels: Budget::new(limits::TEXTURE_PIXELS),
            allowance: Cell::new(bytes.len().saturating_mul(4).saturating_add(256 << 20)),
            opening: OnceCell::new(),
            embedded: OnceCell::new(),
            text: OnceCell::new(),
            unescaped: OnceCell::new(),
            names: RefCell::default(),
            findings: RefCell::default(),
            fields: None,
        }
    }

    /// Makes the readers record every field.
    pub fn recording(self) -> Self {
        Self { fields: Some(RefCell::new(FieldMap::new())), ..self }
    }

    /// The findings, whose bones are still indices in the file, and the fields if they were recorded.
    pub fn finish(self) -> (Vec<Finding>, Option<FieldMap>) {
        let note = self.first_legacy().map(|(page, span)| {
            let message = format!(
                "the text is not UTF-8 and is read as {} ({}); \
                 if names show the wrong letters, choose another encoding",
                page.name(),
                page.script()
            );
            Finding::new(Code::LegacyEncoding, message).at(span)
        });
        let mut findings = self.findings.into_inner().into_vec();
        findings.extend(note);
        (findings, self.fields.map(|fields| fields.into_inner().sorted()))
    }

    pub fn report(&self, finding: Finding) {
        self.findings.borrow_mut().push(finding);
    }

    /// `curve` is called only if curves are wanted. Many tracks may share one array, so the copies
    /// count as decoded data, and stop when too much has been.
    pub(in crate::formats) fn note_curve(&self, curve: impl FnOnce() -> NotedCurve) {
        let Some(noted) = &self.noted_curves else { return };
        if self.allowance.get() > 0 {
            let curve = curve();
            let bytes = size_of::<NotedCurve>() + size_of_val(curve.numbers.as_slice());
            self.allowance.set(self.allowance.get().saturating_sub(bytes));
            noted.borrow_mut().push(curve);
        }
    }

    /// Call before decoding `bytes` of data that the file only points to. Many pointers to the
    /// same data could otherwise turn a small file into gigabytes.
    pub fn claim(&self, bytes: usize) -> Fallible<()> {
        let left = self.allowance.get().checked_sub(bytes).ok_or_else(|| {
            let message = "the file's data overlaps or expands past the limit of 256 MiB plus four times its size";
            Finding::new(Code::OverLimit, message)
        })?;
        self.allowance.set(left);
        Ok(())
    }

    /// Another file's bytes, which raise the allowance as this file's own do.
    pub(in crate::formats) fn fetch_data(&self, path: &str) -> Result<Fetched, String> {
        let fetched = (self.fetch)(path)?;
        if fetched.is_new {
            let more = fetched.bytes.len().saturating_mul(4);
            self.allowance.set(self.allowance.get().saturating_add(more));
        }
        Ok(fetched)
    }

    /// Runs `read` if a mesh is wanted. A fault in it costs only the mesh; a limit refuses the file.
    pub(in crate::formats) fn mesh<T>(
        &self,
        read: impl FnOnce() -> Fallible<T>,
    ) -> Fallible<Option<T>> {
        if self.wants_mesh {
            self.or_skip(Code::MeshSkipped, "the mesh is left out", read())
        } else {
            Ok(None)
        }
    }

    /// Turns a fault into a warning that says what it cost, unless it is a limit.
    pub(in crate::formats) fn or_skip<T>(
        &self,
        code: Code,
        cost: &str,
        result: Fallible<T>,
    ) -> Fallible<Option<T>> {
        match result {
            Err(fault) if fault.code != Code::OverLimit => {
                self.report(fault.into_warning(code, cost));
                Ok(None)
            }
            result => result.map(Some),
        }
    }

    /// Turns the fault of one value into a warning. Only a limit is still an error.
    pub(in crate::formats) fn or_ignore<T>(&self, value: Fallible<T>) -> Fallible<Option<T>> {
        let code = match &value {
            Err(fault) if fault.code == Code::NotFinite => Code::NotFinite,
            _ => Code::ValueIgnored,
        };
        self.or_skip(code, "a value is ignored", value)
    }

    pub(in crate::formats) fn text(&self) -> Text<'_> {
        self.decoding().text(self.bytes)
    }

    /// The part of a binary file that is text. A file can have only one.
    pub(in crate::formats) fn embedded_text(&self, span: Span) -> Text<'_> {
        let bytes = &self.bytes[span.offset..span.end()];
        let decode = || Decoding::embedded(bytes, span.offset, self.code_page);
        self.embedded.get_or_init(decode).text(self.bytes)
    }

    fn decoding(&self) -> &Decoding {
        self.text.get_or_init(|| Decoding::of_file(self.bytes, self.code_page))
    }

    /// The name in a field of a binary file, which lies at `span`.
    pub(in crate::formats) fn decode_name(&self, field: &[u8], span: Span) -> String {
        self.names.borrow_mut().note(field, span);
        decode_name(field, self.code_page)
    }

    /// A name that its format keeps in code page 949. Only the user's choice overrides that.
    pub(in crate::formats) fn decode_korean(&self, bytes: &[u8]) -> String {
        self.names.borrow_mut().has_korean |= !bytes.is_ascii();
        decode_korean(bytes, self.code_page)
    }

    /// The code page that the name fields point to, if they were not read in it. The file must
    /// then be read again.
    pub fn better_code_page(&self) -> Option<CodePage> {
        let names = self.names.borrow();
        if self.code_page.is_some() || names.first_legacy.is_none() || names.has_korean {
            return None;
        }
        Some(names.sample.code_page()).filter(|&page| page != CodePage::Western)
    }

    /// The code page in which anything was read.
    pub fn used_code_page(&self) -> Option<CodePage> {
        if self.names.borrow().has_korean {
            return Some(self.code_page.unwrap_or(CodePage::Korean));
        }
        self.first_legacy().map(|(page, _)| page)
    }

    /// The first text that is not Unicode although its format names no code page, and how it is read.
    fn first_legacy(&self) -> Option<(CodePage, Span)> {
        if let Some(span) = self.names.borrow().first_legacy {
            return Some((self.code_page.unwrap_or(CodePage::Western), span));
        }
        self.embedded.get().or(self.text.get())?.first_legacy(self.bytes)
    }

    /// The start of the file as text, without white space in front. It ends where binary data
    /// begins, so that no text format claims an archive for a file inside it.
    pub(in crate::formats) fn opening(&self) -> &str {
        let start = &self.bytes[..self.bytes.len().min(Self::OPENING_BYTES)];
        // Formats are told by ASCII words, which any code page will do for.
        self.opening.get_or_init(|| {
            let decoding = Decoding::of_file(start, Some(CodePage::Western));
            let text = decoding.text(start).as_str().trim_start();
            let is_binary = |c: char| c < ' ' && !c.is_whitespace();
            text[..text.find(is_binary).unwrap_or(text.len())].to_owned()
        })
    }

    /// The first word after any `;` comments, in lower case.
    pub(in crate::formats) fn first_word(&self) -> String {
        let lines =
            self.opening().split(['\n', '\r']).filter(|line| !line.trim_start().starts_with(';'));
        lines.flat_map(str::split_whitespace).next().unwrap_or_default().to_ascii_lowercase()
    }

    pub fn opens_like_json(&self) -> bool {
        self.json_opening().starts_with(['{', '['])
    }

    /// As [`Self::opening`], without comments in front either.
    pub(in crate::formats) fn json_opening(&self) -> &str {
        loose_json::skip_comments(self.opening())
    }

    /// Whether the file is JSON with that key anywhere. It need not be whole.
    pub(in crate::formats) fn has_json_key(&self, key: &str) -> bool {
        self.has_json_member(key, |_| true)
    }

    /// As [`Self::has_json_key`], where the value is an object or an array.
    pub(in crate::formats) fn has_json_block(&self, key: &str) -> bool {
        self.has_json_member(key, |value| matches!(value.first(), Some(b'{' | b'[')))
    }

    fn has_json_member(&self, key: &str, is_wanted: impl Fn(&[u8]) -> bool) -> bool {
        self.opens_like_json() && {
            let (text, quoted) = (self.unescaped_text(), format!("\"{key}\""));
            let hits = memchr::memmem::find_iter(text, quoted.as_bytes());
            hits.filter_map(|at| text[at + quoted.len()..].trim_ascii_start().strip_prefix(b":"))
                .any(|value| is_wanted(value.trim_ascii_start()))
        }
    }

    fn unescaped_text(&self) -> &[u8] {
        let text = self.decoding().utf8(self.bytes);
        let changed = self.unescaped.get_or_init(|| match loose_json::unescape_letters(text) {
            Cow::Owned(changed) => Some(changed),
            Cow::Borrowed(_) => None,
        });
        changed.as_deref().unwrap_or(text)
    }

    /// The little-endian word at `offset`, for telling formats apart.
    pub(in crate::formats) fn word_at(&self, offset: usize) -> Option<u32> {
        self.bytes.get(offset..)?.first_chunk().copied().map(u32::from_le_bytes)
    }

    /// The error for a file that does not open as `expected` does.
    pub(in crate::formats) fn not_a(&self, expected: &str) -> Box<Finding> {
        let start = &self.bytes[..self.bytes.len().min(12)];
        let found = match start {
            [] => "an empty file".to_owned(),
            _ if self.bytes.starts_with(b"version https://git-lfs") => {
                "a Git LFS pointer in place of the file".to_owned()
            }
            _ => format!("a file that starts with \"{}\"", start.escape_ascii()),
        };
        Finding::new(Code::UnknownFormat, format!("expected {expected}, found {found}"))
            .at(Span::bytes(0, start.len()))
            .into()
    }

    #[inline]
    pub(in crate::formats) fn is_recording(&self) -> bool {
        self.fields.is_some()
    }

    #[inline]
    pub(super) fn open_scope(
        &self,
        parent: ScopeId,
        name: &'static str,
        index: Option<usize>,
    ) -> ScopeId {
        self.fields.as_ref().map_or(0, |fields| fields.borrow_mut().open_scope(parent, name, index))
    }

    /// As [`Self::open_scope`], for a name that comes from the file.
    pub(super) fn open_named_scope(
        &self,
        parent: ScopeId,
        name: &str,
        index: Option<usize>,
    ) -> ScopeId {
        let Some(fields) = &self.fields else { return 0 };
        fields.borrow_mut().open_scope(parent, name, index)
    }

    #[inline]
    pub(super) fn set_subject(&self, scope: ScopeId, subject: Subject) {
        if let Some(fields) = &self.fields {
            fields.borrow_mut().set_subject(scope, subject);
        }
    }

    #[inline]
    pub(super) fn record(&self, scope: ScopeId, name: &'static str, kind: FieldKind, span: Span) {
        if let Some(fields) = &self.fields {
            fields.borrow_mut().record(scope, name, kind, span);
        }
    }

    /// Records data that is found through JSON rather than by a cursor.
    pub(in crate::formats) fn record_block(
        &self,
        name: &'static str,
        index: usize,
        span: Span,
        subject: Subject,
    ) {
        let scope = self.open_scope(0, name, Some(index));
        self.set_subject(scope, subject);
        self.record(scope, "data", FieldKind::Bytes, span);
    }
}
