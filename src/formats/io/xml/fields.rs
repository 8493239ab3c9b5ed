//! The field map of an XML file.
//!
//! A reader jumps about in the file, following links. So the fields are recorded afterwards, in one
//! walk through all elements, with the meanings that the reader has given them on its way.

use std::collections::HashMap;
use std::ops::Range;

use super::document::{Meaning, Xml};
use super::element::Element;
use crate::formats::io::FieldKind;
use crate::formats::io::fields::ScopeId;

/// A path has at most this many steps.
const MOST_STEPS: usize = 16;

/// Where an element is listed in the field map.
#[derive(Clone, Copy)]
struct Place {
    scope: ScopeId,
    step_count: usize,
}

impl Xml<'_> {
    /// Call once the reader is done, whether or not it got to the end.
    pub fn record_fields(&self) {
        if !self.outline.reading.is_recording() {
            return;
        }
        let meanings = self.meanings.borrow();
        let mut uses_of_name: HashMap<(ScopeId, &str), usize> = HashMap::new();
        let top = Place { scope: 0, step_count: 0 };
        let mut waiting = Vec::from_iter(self.root().children().rev().map(|child| (child, top)));
        let prologue_end = self.outline.text_of(0..self.root().position());
        let prologue = self.outline.bytes(self.outline.whole(), prologue_end);
        self.outline.reading.record(top.scope, "prologue", FieldKind::Syntax, prologue);
        self.record_element(self.root(), top.scope, None);

        while let Some((element, place)) = waiting.pop() {
            // The first of a name is usually the only one, and then needs no index.
            let uses = uses_of_name.entry((place.scope, element.name())).or_default();
            let index = (*uses > 0 || is_one_of_several(element)).then_some(*uses);
            *uses += 1;

            let scope = self.outline.open_scope(place.scope, element.name(), index);
            let meaning = meanings.get(&element.node.id());
            if let Some(subject) = meaning.and_then(|meaning| meaning.subject) {
                self.outline.reading.set_subject(scope, subject);
            }
            self.record_element(element, scope, meaning);

            // Nodes nest to any depth, so those inside their own kind are listed beside it.
            let inside = Place { scope, step_count: place.step_count + 1 };
            for child in element.children().rev() {
                let is_beside = child.name() == element.name() || inside.step_count == MOST_STEPS;
                waiting.push((child, if is_beside { place } else { inside }));
            }
        }
    }

    fn record(&self, scope: ScopeId, kind: FieldKind, range: Range<usize>) {
        let part = self.outline.text_of(range);
        self.outline.reading.record(scope, "", kind, self.outline.bytes(part, part));
    }

    /// Records its tags, attributes and text, but not its children.
    fn record_element(&self, element: Element, scope: ScopeId, meaning: Option<&Meaning>) {
        let extent = element.extent();
        let tag_end = element.inner_range().map_or(extent.end, |inner| inner.start);
        let mut covered = extent.start;
        for attribute in element.node.attributes() {
            let value = attribute.range_value();
            self.record(scope, FieldKind::Syntax, covered..value.start);
            covered = value.end;
            self.record(
                self.outline.open_scope(scope, attribute.name(), None),
                FieldKind::Source,
                value,
            );
        }
        self.record(scope, FieldKind::Syntax, covered..tag_end);

        let Some(inner) = element.inner_range() else { return };
        if element.children().next().is_none() {
            self.record_text(inner.clone(), scope, meaning);
        } else {
            for comment in element.node.children().filter(|child| child.is_comment()) {
                self.record(scope, FieldKind::Syntax, comment.range());
            }
        }
        self.record(scope, FieldKind::Syntax, inner.end..extent.end);
    }

    /// As one field, or as one for each row of a list.
    fn record_text(&self, range: Range<usize>, scope: ScopeId, meaning: Option<&Meaning>) {
        let text = self.outline.text_of(range).trim();
        let record = |scope, first, last| {
            self.outline.reading.record(
                scope,
                "",
                FieldKind::Source,
                self.outline.bytes(first, last),
            );
        };
        let Some(Meaning { row_len: Some(row_len), row_subjects, .. }) = meaning else {
            return record(scope, text, text);
        };

        let mut words = text.split_ascii_whitespace();
        for row in 0.. {
            let Some(first) = words.next() else { break };
            let last = words.by_ref().take(row_len - 1).last().unwrap_or(first);
            let scope = self.outline.open_scope(scope, "", Some(row));
            if let Some(&subject) = row_subjects.get(row) {
                self.outline.reading.set_subject(scope, subject);
            }
            record(scope, first, last);
        }
    }
}

/// Whether the element after it, or its last child, has its name.
fn is_one_of_several(element: Element) -> bool {
    let neighbours = [element.node.next_sibling_element(), element.node.last_element_child()];
    neighbours.into_iter().flatten().any(|other| other.tag_name().name() == element.name())
}
