//! Where every field of a file lies, as the readers recorded it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::fields::{Field, FieldKind, ScopeId, Subject};
use super::packed::PackedTable;
use crate::rig::Span;

/// A record that holds fields or other records. Scope 0 is the whole file.
#[derive(Clone, Copy)]
struct Scope {
    name: u32,
    parent: ScopeId,
    /// Its place in a list.
    index: Option<u32>,
    subject: Subject,
}

/// The leaves of a file's structure: in file order, and never overlapping.
#[derive(Debug)]
pub(crate) struct FieldMap {
    fields: PackedTable<5>,
    scopes: PackedTable<7>,
    names: Vec<Box<str>>,
    number_of_name: FxHashMap<Box<str>, u32>,
    /// Where the field last recorded ends, for as long as each has come after the one before.
    orderly_end: Option<u32>,
    has_syntax: bool,
}

impl FieldMap {
    /// The rest of a file with more shows as unread.
    pub const MOST_FIELDS: usize = 100_000_000;

    pub(super) fn new() -> Self {
        let mut map = Self {
            fields: PackedTable::default(),
            scopes: PackedTable::default(),
            names: Vec::new(),
            number_of_name: FxHashMap::default(),
            orderly_end: Some(0),
            has_syntax: false,
        };
        let whole_file =
            Scope { name: map.number_of(""), parent: 0, index: None, subject: Subject::None };
        map.scopes.push(whole_file.to_row(0));
        map
    }

    fn number_of(&mut self, name: &str) -> u32 {
        if let Some(&number) = self.number_of_name.get(name) {
            return number;
        }
        let number = self.names.len() as u32;
        self.names.push(name.into());
        self.number_of_name.insert(name.into(), number);
        number
    }

    fn scope(&self, id: ScopeId) -> Scope {
        Scope::from_row(id, self.scopes.get(id as usize))
    }

    pub(super) fn open_scope(
        &mut self,
        parent: ScopeId,
        name: &str,
        index: Option<usize>,
    ) -> ScopeId {
        if self.is_full() {
            return 0;
        }
        let (id, subject) = (self.scopes.len() as ScopeId, self.scope(parent).subject);
        let scope = Scope {
            name: self.number_of(name),
            parent,
            index: index.map(|index| index as u32),
            subject,
        };
        self.scopes.push(scope.to_row(id));
        id
    }

    pub(super) fn set_subject(&mut self, id: ScopeId, subject: Subject) {
        if id != 0 {
            self.scopes.set(id as usize, Scope { subject, ..self.scope(id) }.to_row(id));
        }
    }

    pub(super) fn record(&mut self, scope: ScopeId, name: &str, kind: FieldKind, span: Span) {
        if span.len == 0 || self.is_full() {
            return;
        }
        let (offset, len, name) = (span.offset as u32, span.len as u32, self.number_of(name));
        self.fields.push([offset, len, scope, name, kind as u32]);
        self.orderly_end = self.orderly_end.filter(|&end| end <= offset).map(|_| offset + len);
        self.has_syntax |= kind == FieldKind::Syntax;
    }

    pub fn is_full(&self) -> bool {
        self.fields.len().max(self.scopes.len()) >= Self::MOST_FIELDS
    }

    /// Whether the file, or some of it, is text with keywords or punctuation.
    pub fn has_syntax(&self) -> bool {
        self.has_syntax
    }

    /// Where two sections share bytes, the one read first keeps them.
    ///
    /// A reader jumps between sections but reads each from start to end, so the fields lie in a few
    /// long *runs* that are already in order. Merging those takes no list of all the fields.
    pub(super) fn sorted(mut self) -> Self {
        if self.orderly_end.is_some() {
            return self;
        }
        // The next field of each run, with the lowest offset on top.
        let mut waiting = BinaryHeap::new();
        let mut last_offset = u32::MAX;
        for (index, field) in self.iter().enumerate() {
            if field.offset < last_offset {
                waiting.push(Reverse((field.offset, index)));
            }
            last_offset = field.offset;
        }

        let (mut sorted, mut covered) = (PackedTable::default(), 0);
        while let Some(Reverse((_, index))) = waiting.pop() {
            let row @ [offset, len, ..] = self.fields.get(index);
            if offset >= covered {
                sorted.push(row);
                covered = offset + len;
            }
            if index + 1 < self.len() {
                let next_offset = self.get(index + 1).offset;
                if next_offset >= offset {
                    waiting.push(Reverse((next_offset, index + 1)));
                }
            }
        }
        self.fields = sorted;
        self
    }

    pub fn len(&self) -> usize {
        self.fields.len()
    }

    pub fn get(&self, index: usize) -> Field {
        let [offset, len, scope, name, kind] = self.fields.get(index);
        Field { name, offset, len, scope, kind: FieldKind::ALL[kind as usize] }
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = Field> {
        (0..self.len()).map(|index| self.get(index))
    }

    /// The index of the first field that ends after `offset`.
    pub fn first_from(&self, offset: usize) -> usize {
        let (mut low, mut high) = (0, self.len());
        while low < high {
            let middle = low.midpoint(high);
            if self.get(middle).range().end <= offset { low = middle + 1 } else { high = middle }
        }
        low
    }

    pub fn at(&self, offset: usize) -> Option<Field> {
        let index = self.first_from(offset);
        (index < self.len())
            .then(|| self.get(index))
            .filter(|field| field.range().contains(&offset))
    }

    pub fn subject(&self, field: &Field) -> Subject {
        self.scope(field.scope).subject
    }

    /// `bones[3].parent_id`.
    pub fn path(&self, field: &Field) -> String {
        self.paths().of(field).to_owned()
    }

    /// For the paths of many fields in turn.
    pub fn paths(&self) -> Paths<'_> {
        Paths { map: self, text: String::new(), open_scopes: Vec::new() }
    }
}

/// Makes paths, and reuses the start that one shares with the one before.
pub(crate) struct Paths<'a> {
    map: &'a FieldMap,
    text: String,
    /// The scopes of the last path from the top down, each with where its part of `text` ends.
    open_scopes: Vec<(ScopeId, usize)>,
}

impl Paths<'_> {
    pub fn of(&mut self, field: &Field) -> &str {
        self.go_to(field.scope);
        push_step(&mut self.text, &self.map.names[field.name as usize], None);
        &self.text
    }

    /// Leaves the path of a scope in `text`. Scopes nest only as deep as the readers' own calls.
    fn go_to(&mut self, id: ScopeId) {
        // A scope is opened after its parent, so none that is above this one has a greater number.
        while self.open_scopes.pop_if(|(open, _)| *open > id).is_some() {}
        let (open, end) = self.open_scopes.last().copied().unwrap_or((0, 0));
        if open == id {
            return self.text.truncate(end);
        }
        let scope = self.map.scope(id);
        self.go_to(scope.parent);
        push_step(
            &mut self.text,
            &self.map.names[scope.name as usize],
            scope.index.map(|index| index as usize),
        );
        self.open_scopes.push((id, self.text.len()));
    }
}

/// Adds `.name[index]` to a path.
pub(super) fn push_step(path: &mut String, name: &str, index: Option<usize>) {
    if !path.is_empty() && !name.is_empty() {
        path.push('.');
    }
    path.push_str(name);
    if let Some(index) = index {
        write!(path, "[{index}]").expect("a string takes any text");
    }
}

impl Scope {
    /// The parent is kept as a distance, and "none" as 0, since small numbers pack well.
    fn to_row(self, id: ScopeId) -> [u32; 7] {
        let [kind, first, second, third] = match self.subject {
            Subject::None => [0; 4],
            Subject::Bone(bone) => [1, 0, bone, 0],
            Subject::Track { clip, track } => [2, clip, track, 0],
            Subject::Key { clip, track, time_secs } => [3, clip, track, time_secs.to_bits()],
        };
        let distance = if self.parent == 0 { 0 } else { id - self.parent };
        [
            self.name,
            distance,
            self.index.map_or(0, |index| index.wrapping_add(1)),
            kind,
            first,
            second,
            third,
        ]
    }

    fn from_row(
        id: ScopeId,
        [name, distance, place, kind, first, second, third]: [u32; 7],
    ) -> Self {
        let subject = match kind {
            0 => Subject::None,
            1 => Subject::Bone(second),
            2 => Subject::Track { clip: first, track: second },
            _ => Subject::Key { clip: first, track: second, time_secs: f32::from_bits(third) },
        };
        Self {
            name,
            parent: if distance == 0 { 0 } else { id - distance },
            index: place.checked_sub(1),
            subject,
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::property::for_all;

    #[test]
    fn fields_come_out_in_file_order_and_the_first_to_claim_a_byte_keeps_it() {
        let spans = prop::collection::vec((0..60_usize, 1..4_usize), 0..40);
        for_all(300, spans, |mut spans| {
            let mut map = FieldMap::new();
            for &(offset, len) in &spans {
                map.record(0, "a", FieldKind::Bytes, Span::bytes(offset, len));
            }

            spans.sort_by_key(|&(offset, _)| offset);
            spans.dedup_by(|(later, _), (offset, len)| *later < *offset + *len);
            let wanted = Vec::from_iter(spans.iter().map(|&(offset, len)| offset..offset + len));
            assert_eq!(Vec::from_iter(map.sorted().iter().map(|field| field.range())), wanted);
        });
    }
}
