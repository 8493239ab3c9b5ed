//! A cursor over JSON. serde_json does the parsing; its raw values keep their place in the text,
//! which is what lets a finding point at a byte. Text that serde_json refuses is mended and tried
//! again, so standard JSON pays nothing for the leniency.

use std::borrow::Cow;

use serde::Deserialize;
use serde_json::value::RawValue;

use super::fields::ScopeId;
use super::loose_json::{self, Liberty};
use super::{FieldKind, Reading, Subject, Text};
use crate::rig::{Code, Fallible, Finding, Span, limits};

/// One JSON value, not yet interpreted.
#[derive(Clone, Copy)]
pub(in crate::formats) struct Json<'a> {
    reading: &'a Reading<'a>,
    text: Text<'a>,
    raw: &'a str,
    /// The key, and the position in the array under it.
    name: &'static str,
    index: Option<usize>,
    scope: ScopeId,
    /// The file has `\u` escapes, so a key may be spelled with them.
    has_escapes: bool,
}

fn first_value(text: &str) -> serde_json::Result<&str> {
    <&RawValue>::deserialize(&mut serde_json::Deserializer::from_str(text)).map(RawValue::get)
}

/// The values, and an object's keys, inside the brackets of JSON that is known to be valid.
fn inner_values(raw: &str) -> impl Iterator<Item = &str> {
    let mut rest = &raw[1..raw.len() - 1];
    std::iter::from_fn(move || {
        rest = rest.trim_start_matches([',', ':', ' ', '\t', '\n', '\r']);
        if rest.is_empty() {
            return None;
        }
        let value = first_value(rest).ok()?;
        rest = &rest[value.len()..];
        Some(value)
    })
}

/// Restates an error of serde_json with its place in the file. `whole` is what was parsed.
fn syntax_error(error: &serde_json::Error, whole: &str, text: Text) -> Finding {
    if error.is_eof() {
        let message = "expected more JSON, but the file ends too soon";
        return Finding::new(Code::CutShort, message).at(text.span(whole.len(), whole.len()));
    }

    let earlier_lines = whole.split_inclusive('\n').take(error.line().saturating_sub(1));
    let line_start: usize = earlier_lines.map(str::len).sum();
    let at = whole.floor_char_boundary((line_start + error.column()).saturating_sub(1));

    let cause = error.to_string();
    let cause = cause.split(" at line ").next().unwrap_or_default();
    let source = text.as_str();
    let rest = &source[source.floor_char_boundary(at)..];
    let found: String = rest.chars().take(16).take_while(|c| !c.is_control()).collect();
    let message = format!("not valid JSON: {cause}, found \"{found}\"");
    Finding::new(Code::Malformed, message).at(text.span(at, at + 1))
}

/// Mends loose JSON, and reports what was loose about it.
fn mend(reading: &Reading, text: Text) -> String {
    let (mut liberties, mut first_place) = (Vec::new(), None);
    let mended = loose_json::mend(text.as_str(), |liberty, range| {
        if liberty == Liberty::Comment && reading.is_recording() {
            reading.record(0, "comment", FieldKind::Syntax, text.bytes(range.start, range.end));
        }
        if !liberties.contains(&liberty) {
            liberties.push(liberty);
        }
        first_place.get_or_insert(range);
    });
    if let Some(place) = first_place {
        let names: Vec<&str> = liberties.into_iter().map(Liberty::plural).collect();
        let message = format!(
            "the JSON has {}, which the standard forbids and other programs may refuse",
            names.join(" and ")
        );
        reading
            .report(Finding::new(Code::LooseSyntax, message).at(text.span(place.start, place.end)));
    }
    mended
}

fn whole_value<'a>(whole: &'a str, text: Text) -> Fallible<&'a str> {
    let whole = whole.trim_end_matches(|c: char| c <= ' ');
    match serde_json::from_str::<&RawValue>(whole) {
        Ok(value) => Ok(value.get()),
        Err(error) => Err(syntax_error(&error, whole, text).into()),
    }
}

impl Reading<'_> {
    /// The whole file as one JSON value.
    pub(in crate::formats) fn json(&self) -> Fallible<Json<'_>> {
        Json::parse(self, self.text())
    }
}

impl<'a> Json<'a> {
    pub fn parse(reading: &'a Reading<'a>, text: Text<'a>) -> Fallible<Self> {
        let raw = match whole_value(text.as_str(), text) {
            Ok(raw) => raw,
            Err(_) => whole_value(text.mended().get_or_init(|| mend(reading, text)), text)?,
        };
        let has_escapes = memchr::memmem::find(raw.as_bytes(), br"\u00").is_some();
        Ok(Self { reading, text, raw, name: "", index: None, scope: 0, has_escapes })
    }

    fn start_of(&self, raw: &str) -> usize {
        let parsed = self.text.mended().get().map_or(self.text.as_str(), String::as_str);
        raw.as_ptr() as usize - parsed.as_ptr() as usize
    }

    /// The value as the file has it, before any mending.
    fn source(&self) -> &'a str {
        let start = self.start_of(self.raw);
        &self.text.as_str()[start..start + self.raw.len()]
    }

    pub fn span(&self) -> Span {
        let start = self.start_of(self.raw);
        self.text.span(start, start + self.raw.len())
    }

    pub fn fault(&self, code: Code, message: impl Into<String>) -> Box<Finding> {
        Finding::new(code, message).at(self.span()).into()
    }

    /// The error for a value that is not what was `expected`.
    #[cold]
    pub fn unexpected(&self, expected: &str) -> Box<Finding> {
        let start: String = self.source().chars().take(200).collect();
        let found: String =
            start.split_whitespace().collect::<Vec<_>>().join(" ").chars().take(40).collect();
        self.fault(
            Code::Malformed,
            format!("expected {expected} for {}, found {found}", self.label()),
        )
    }

    fn label(&self) -> String {
        match (self.name, self.index) {
            ("", None) => "the whole file".to_owned(),
            (name, None) => format!("\"{name}\""),
            (name, Some(index)) => format!("{name}[{index}]"),
        }
    }

    fn record_raw(&self, scope: ScopeId, name: &'static str, kind: FieldKind, raw: &str) {
        if self.reading.is_recording() {
            let start = self.start_of(raw);
            self.reading.record(scope, name, kind, self.text.bytes(start, start + raw.len()));
        }
    }

    fn record(&self) {
        let (scope, name) = match self.index {
            None => (self.scope, self.name),
            index => (self.reading.open_scope(self.scope, self.name, index), ""),
        };
        self.record_raw(scope, name, FieldKind::Source, self.raw);
    }

    /// Reads it as one field.
    pub fn value<T: Deserialize<'a>>(&self, expected: &str) -> Fallible<T> {
        let value = serde_json::from_str(self.raw).map_err(|_| self.unexpected(expected))?;
        self.record();
        Ok(value)
    }

    /// A number, which may be NaN or infinite.
    pub fn number(&self) -> Fallible<f32> {
        let number = self.as_number().ok_or_else(|| self.unexpected("a number"))?;
        self.record();
        Ok(number)
    }

    /// What is not finite has many spellings: `NaN` from Python, `"NaN"` from Java and .NET, and
    /// `null` from JavaScript. Scripts put other numbers in quotes too.
    fn as_number(&self) -> Option<f32> {
        if let Ok(number) = serde_json::from_str(self.raw) {
            return Some(number);
        }
        match self.source() {
            "null" => Some(f32::NAN),
            word => word.trim_matches('"').parse().ok(),
        }
    }

    pub fn finite_number(&self) -> Fallible<f32> {
        let number = self.number()?;
        if number.is_finite() {
            return Ok(number);
        }
        Err(Finding { code: Code::NotFinite, ..*self.unexpected("a finite number") }.into())
    }

    /// An array of `N` numbers, each as for [`Self::number`].
    pub fn numbers<const N: usize>(&self) -> Fallible<[f32; N]>
    where
        [f32; N]: Deserialize<'a>,
    {
        let numbers = serde_json::from_str(self.raw).ok().or_else(|| {
            let items = self.items().ok()?.take(N + 1).map(|item| item.as_number());
            items.collect::<Option<Vec<f32>>>()?.try_into().ok()
        });
        let numbers = numbers.ok_or_else(|| self.unexpected(&format!("{N} numbers")))?;
        self.record();
        Ok(numbers)
    }

    /// The first of its numbers that is not finite: an element, or else the value itself.
    pub fn first_not_finite(&self) -> Self {
        let is_not_finite = |item: &Self| item.as_number().is_some_and(|n| !n.is_finite());
        self.items().ok().and_then(|mut items| items.find(is_not_finite)).unwrap_or(*self)
    }

    /// Some exporters write whole numbers as `3.0`.
    pub fn integer(&self) -> Fallible<i64> {
        let number: f64 = self.value("a whole number")?;
        if number.fract() == 0.0 {
            Ok(number as i64)
        } else {
            Err(self.unexpected("a whole number"))
        }
    }

    pub fn usize(&self) -> Fallible<usize> {
        usize::try_from(self.integer()?)
            .map_err(|_| self.unexpected("a number that is not negative"))
    }

    /// An index into a list of `len`.
    pub fn index_below(&self, len: usize, list: &str) -> Fallible<usize> {
        let index = usize::try_from(self.integer()?).ok().filter(|&index| index < len);
        index.ok_or_else(|| self.unexpected(&format!("an index into the {len} {list}")))
    }

    /// `true` and `false`, or 1 and 0.
    pub fn flag(&self) -> Fallible<bool> {
        self.value("").or_else(|_| self.value("true or false").map(|number: f64| number != 0.0))
    }

    pub fn string(&self) -> Fallible<Cow<'a, str>> {
        if !self.is_string() {
            return Err(self.unexpected("a string"));
        }
        self.value("").map(Cow::Borrowed).or_else(|_| self.value("a string").map(Cow::Owned))
    }

    pub fn text_len(&self) -> usize {
        self.raw.len()
    }

    pub fn is_string(&self) -> bool {
        self.source().starts_with('"')
    }

    pub fn is_array(&self) -> bool {
        self.raw.starts_with('[')
    }

    /// The elements of an array, one at a time.
    pub fn items(self) -> Fallible<impl Iterator<Item = Json<'a>>> {
        if !self.is_array() {
            return Err(self.unexpected("an array"));
        }
        Ok(inner_values(self.raw).enumerate().map(move |(index, raw)| Self {
            raw,
            index: Some(index),
            ..self
        }))
    }

    pub fn object(self) -> Fallible<Object<'a>> {
        const MOST_MEMBERS: usize = 1 << 16;
        if !self.raw.starts_with('{') {
            return Err(self.unexpected("an object"));
        }
        let mut values = inner_values(self.raw);
        let members: Vec<_> = std::iter::from_fn(|| values.next().zip(values.next()))
            .take(MOST_MEMBERS + 1)
            .collect();
        if members.len() > MOST_MEMBERS {
            return Err(
                self.fault(Code::OverLimit, "a JSON object is past the limit of 65,536 members")
            );
        }
        Ok(Object {
            json: self,
            scope: self.reading.open_scope(self.scope, self.name, self.index),
            members,
        })
    }
}

pub(in crate::formats) struct Object<'a> {
    pub json: Json<'a>,
    scope: ScopeId,
    /// Keys in their quotes, and values.
    members: Vec<(&'a str, &'a str)>,
}

/// A key without its quotes and escapes.
fn unquoted(key: &str) -> Cow<'_, str> {
    if key.contains('\\')
        && let Ok(plain) = serde_json::from_str(key)
    {
        return Cow::Owned(plain);
    }
    Cow::Borrowed(&key[1..key.len() - 1])
}

impl<'a> Object<'a> {
    /// The key and the value of the last member of that name.
    fn member(&self, name: &str) -> Option<(&'a str, &'a str)> {
        let is_named = |(key, _): &&(&str, &str)| {
            &key[1..key.len() - 1] == name || (self.json.has_escapes && unquoted(key) == name)
        };
        self.members.iter().rfind(is_named).copied()
    }

    /// `null` counts as absent.
    pub fn get(&self, name: &'static str) -> Option<Json<'a>> {
        let json = self.get_or_null(name)?;
        if json.raw == "null" {
            json.record();
            return None;
        }
        Some(json)
    }

    /// As [`Self::get`], where `null` is a value like any other.
    pub fn get_or_null(&self, name: &'static str) -> Option<Json<'a>> {
        let (key, raw) = self.member(name)?;
        self.json.record_raw(self.scope, name, FieldKind::Syntax, key);
        Some(Json { raw, name, index: None, scope: self.scope, ..self.json })
    }

    pub fn keys(&self) -> impl Iterator<Item = Cow<'a, str>> {
        self.members.iter().map(|(key, _)| unquoted(key))
    }

    /// Keys and values as they are written, for telling whether two objects are the same.
    pub fn members_text(&self) -> Vec<(&'a str, &'a str)> {
        self.members.clone()
    }

    pub fn has(&self, name: &str) -> bool {
        self.member(name).is_some()
    }

    pub fn need(&self, name: &'static str) -> Fallible<Json<'a>> {
        self.get(name).ok_or_else(|| match self.get_or_null(name) {
            Some(null) => null.unexpected("a value"),
            None => self.json.fault(
                Code::Malformed,
                format!("expected \"{name}\" in {}, found none", self.json.label()),
            ),
        })
    }

    /// Reads a member that may be absent.
    pub fn maybe<T>(
        &self,
        name: &'static str,
        read: impl FnOnce(&Json<'a>) -> Fallible<T>,
    ) -> Fallible<Option<T>> {
        self.get(name).as_ref().map(read).transpose()
    }

    /// As [`Self::maybe`], but a member that cannot be read gets a warning, and counts as absent.
    pub fn optional<T>(
        &self,
        name: &'static str,
        read: impl FnOnce(&Json<'a>) -> Fallible<T>,
    ) -> Fallible<Option<T>> {
        Ok(self.json.reading.or_ignore(self.maybe(name, read))?.flatten())
    }

    /// A member that is an object, if it is there.
    pub fn child(&self, name: &'static str) -> Fallible<Option<Self>> {
        self.get(name).map(Json::object).transpose()
    }

    /// The elements of an array that may be absent.
    pub fn items(&self, name: &'static str) -> Fallible<impl Iterator<Item = Json<'a>> + use<'a>> {
        Ok(self.get(name).map(Json::items).transpose()?.into_iter().flatten())
    }

    /// The `name` member; empty if it is absent.
    pub fn name(&self) -> Fallible<String> {
        let read = |json: &Json| {
            let name = json.string()?;
            limits::NAME_BYTES.check(name.len()).map_err(|fault| fault.at(json.span()))?;
            Ok(name.into_owned())
        };
        Ok(self.maybe("name", read)?.unwrap_or_default())
    }

    /// Says what the object describes.
    pub fn about(&self, subject: Subject) {
        self.json.reading.set_subject(self.scope, subject);
    }
}
