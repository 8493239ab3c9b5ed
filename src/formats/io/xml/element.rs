//! One element: its attributes, its children and its text. Namespaces do not count.

use std::borrow::Cow;
use std::ops::Range;

use roxmltree::Node;

use super::document::{Meaning, Xml};
use crate::formats::io::{Reading, Subject};
use crate::rig::{Code, Fallible, Finding, Span};

#[derive(Clone, Copy)]
pub(in crate::formats) struct Element<'a> {
    pub(super) xml: &'a Xml<'a>,
    pub(super) node: Node<'a, 'a>,
}

impl Xml<'_> {
    pub fn root(&self) -> Element<'_> {
        Element { xml: self, node: self.document.root_element() }
    }
}

impl<'a> Element<'a> {
    pub fn reading(self) -> &'a Reading<'a> {
        self.xml.outline.reading
    }

    pub fn name(self) -> &'a str {
        self.node.tag_name().name()
    }

    /// A number that tells it from all others, and that rises through the file.
    pub fn position(self) -> usize {
        self.node.range().start
    }

    /// The positions of itself and all inside it.
    pub fn extent(self) -> Range<usize> {
        self.node.range()
    }

    /// The place of its start tag.
    pub fn span(self) -> Span {
        let end = self.inner_range().map_or(self.extent().end, |inner| inner.start);
        self.span_of(self.position()..end)
    }

    fn span_of(self, range: Range<usize>) -> Span {
        self.xml.outline.span(self.xml.outline.text_of(range))
    }

    /// What lies between its tags; `None` if that is nothing.
    pub(super) fn inner_range(self) -> Option<Range<usize>> {
        let start = self.node.first_child()?.range().start;
        let end = self.xml.document.input_text()[..self.extent().end].rfind('<')?;
        Some(start..end)
    }

    pub fn fault(self, code: Code, message: impl Into<String>) -> Box<Finding> {
        Finding::new(code, message).at(self.span()).into()
    }

    pub fn report(self, code: Code, message: impl Into<String>) {
        self.reading().report(*self.fault(code, message));
    }

    /// `None` also if it is empty.
    pub fn attribute(self, name: &str) -> Option<&'a str> {
        let attribute = self.node.attributes().find(|attribute| attribute.name() == name)?;
        Some(attribute.value().trim()).filter(|value| !value.is_empty())
    }

    /// An attribute that is a count or an index.
    pub fn whole_attribute(self, name: &str) -> Fallible<Option<usize>> {
        let Some(value) = self.attribute(name) else { return Ok(None) };
        let whole: u32 = value.parse().map_err(|_| self.bad_attribute(name, "a whole number"))?;
        Ok(Some(whole as usize))
    }

    /// The error for an attribute that is not what was `expected`.
    pub fn bad_attribute(self, name: &str, expected: &str) -> Box<Finding> {
        let (element, found) = (self.name(), self.attribute(name).unwrap_or_default());
        let message =
            format!("expected {expected} for \"{name}\" of <{element:.40}>, found \"{found:.80}\"");
        let place = self.node.attribute_node(name).map(|attribute| self.span_of(attribute.range()));
        Finding::new(Code::Malformed, message).at(place.unwrap_or_else(|| self.span())).into()
    }

    pub fn parent(self) -> Option<Self> {
        Some(Self { node: self.node.parent_element()?, ..self })
    }

    pub fn children(self) -> impl DoubleEndedIterator<Item = Self> {
        self.node.children().filter(Node::is_element).map(move |node| Self { node, ..self })
    }

    pub fn children_named(self, name: &'static str) -> impl DoubleEndedIterator<Item = Self> {
        self.children().filter(move |child| child.name() == name)
    }

    pub fn child(self, name: &'static str) -> Option<Self> {
        self.children_named(name).next()
    }

    pub fn need(self, name: &'static str) -> Fallible<Self> {
        self.child(name).ok_or_else(|| {
            let message = format!("expected <{name}> in <{:.40}>, found none", self.name());
            self.fault(Code::Malformed, message)
        })
    }

    /// Itself and all elements inside it, in the file's order.
    pub fn descendants(self) -> impl Iterator<Item = Self> {
        self.node.descendants().filter(Node::is_element).map(move |node| Self { node, ..self })
    }

    /// The first element of that name at any depth inside it.
    pub fn descendant(self, name: &str) -> Option<Self> {
        self.descendants().find(|element| element.name() == name)
    }

    /// Its own text, without the white space around it.
    pub fn text(self) -> Cow<'a, str> {
        if let Some(text) = self.plain_text() {
            return text.into();
        }
        let pieces = self.node.children().filter(Node::is_text).filter_map(|piece| piece.text());
        pieces.collect::<String>().trim().to_owned().into()
    }

    /// As [`Self::text`], if that has no escapes or comments and so can be read where it lies.
    pub(super) fn plain_text(self) -> Option<&'a str> {
        let range = self.inner_range()?;
        let kept = &self.xml.outline.kept.as_bytes()[range.clone()];
        memchr::memchr2(b'<', b'&', kept).is_none().then(|| self.xml.outline.text_of(range).trim())
    }

    /// Says what it describes, with all that is inside it.
    pub fn about(self, subject: Subject) {
        self.note(|meaning| _ = meaning.subject.get_or_insert(subject));
    }

    /// Says that its text is a list with that many words to a row.
    pub fn has_rows_of(self, row_len: usize) {
        self.note(|meaning| meaning.row_len = Some(row_len));
    }

    /// Says what each row of its list describes. What was said first counts.
    pub fn rows_about(self, subjects: impl Iterator<Item = Subject>) {
        self.note(|meaning| {
            if meaning.row_subjects.is_empty() {
                meaning.row_subjects.extend(subjects);
            }
        });
    }

    fn note(self, change: impl FnOnce(&mut Meaning)) {
        if self.reading().is_recording() {
            change(self.xml.meanings.borrow_mut().entry(self.node.id()).or_default());
        }
    }
}
