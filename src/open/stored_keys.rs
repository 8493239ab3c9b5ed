//! The numbers that a file stores for its keys, before they are converted, normalised or baked.
//!
//! Playing needs none of them, so a file is read for them again when one is first asked for.

use std::sync::OnceLock;
use std::sync::atomic::AtomicBool;

use bytes::Bytes;

use super::file::{Depth, FileReader};
use crate::formats::{CodePage, Encoding, FieldKind, FieldMap, NotedCurve, Subject};
use crate::store::{Dependency, Progress};

/// A file's fields take about ten times its size in memory.
const MOST_FILE_BYTES: usize = 32 << 20;

/// Where a file of a document keeps them.
#[derive(Default)]
pub(super) struct StoredKeysSlot {
    pub is_asked_for: AtomicBool,
    /// `None` for a file that is too large, or that has changed.
    pub keys: OnceLock<Option<StoredKeys>>,
}

/// The keys of one file.
pub(super) struct StoredKeys {
    bytes: Bytes,
    encoding: Encoding,
    fields: FieldMap,
    curves: Vec<NotedCurve>,
}

/// One or more numbers of a key.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct StoredValue {
    /// In the format's own words.
    pub label: String,
    /// Each with all its digits.
    pub numbers: Vec<String>,
}

impl StoredKeys {
    pub fn read(file: &Dependency, code_page: Option<CodePage>) -> Option<Self> {
        let location = file.file()?;
        let (_, file_len) = location.read_start(0).ok()?;
        if file_len > MOST_FILE_BYTES {
            return None;
        }
        let bytes = file.read_again()?;
        let progress = Progress::default();
        let reader = FileReader::new(Depth::Keys, &progress).in_code_page(code_page);
        let attempt = reader.attempt(location, &bytes);
        let is_text = attempt.format?.is_text;
        Some(Self {
            encoding: if is_text {
                Encoding::detect(&bytes, attempt.code_page).0
            } else {
                Encoding::Utf8
            },
            fields: attempt.fields?,
            curves: attempt.noted_curves,
            bytes,
        })
    }

    /// In the file's order, and empty if it has no key there. `clip` and `track` are the reader's
    /// own numbers.
    pub fn values(&self, clip: u32, track: u32, time_secs: f32) -> Vec<StoredValue> {
        let is_the_time = |secs: f32| (secs - time_secs).abs() <= 1e-6 * time_secs.abs().max(1.0);
        let mut values = Vec::new();
        for curve in self.curves.iter().filter(|curve| (curve.clip, curve.track) == (clip, track)) {
            if let Some(numbers) = curve.key_where(is_the_time) {
                let numbers = numbers.iter().map(|number| format!("{number:?}")).collect();
                values.push(StoredValue { label: curve.label.clone(), numbers });
            }
        }
        if !self.curves.is_empty() {
            return values;
        }

        for field in self.fields.iter().filter(|field| field.kind != FieldKind::Syntax) {
            let Subject::Key { clip: its_clip, track: its_track, time_secs } =
                self.fields.subject(&field)
            else {
                continue;
            };
            if (its_clip, its_track) == (clip, track) && is_the_time(time_secs) {
                let path = self.fields.path(&field);
                let value = field.value(&self.bytes, self.encoding);
                add_value(&mut values, label_of(&path), value);
            }
        }
        values
    }
}

/// `rotation`, for the field `clips[0].keys[3].rotation[1]`.
fn label_of(path: &str) -> &str {
    let in_record = path.rsplit_once("].").map_or(path, |(_, rest)| rest);
    in_record.split_once('[').map_or(in_record, |(name, _)| name)
}

/// Neighbouring fields of one name are the parts of one value.
fn add_value(values: &mut Vec<StoredValue>, label: &str, value: serde_json::Value) {
    use serde_json::Value;
    let text = |value: Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    let numbers = match value {
        Value::Array(numbers) => numbers.into_iter().map(text).collect(),
        single => vec![text(single)],
    };
    match values.last_mut() {
        Some(last) if last.label == label => last.numbers.extend(numbers),
        _ => values.push(StoredValue { label: label.to_owned(), numbers }),
    }
}
