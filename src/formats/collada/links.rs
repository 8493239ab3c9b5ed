//! Finds the elements that others refer to by their ids.

use std::collections::HashMap;

use percent_encoding::percent_decode_str;

use crate::formats::io::Element;
use crate::rig::{Code, Fallible, limits};

pub(super) struct Links<'a> {
    pub root: Element<'a>,
    /// Ids should be unique, but exporters give one to both a node and its mesh, or to a source in
    /// each animation. Those that share one are ordered by name, then by position.
    by_id: HashMap<&'a str, Vec<Element<'a>>>,
}

impl<'a> Links<'a> {
    pub fn new(root: Element<'a>) -> Self {
        let mut by_id: HashMap<&str, Vec<Element>> = HashMap::new();
        for element in root.descendants() {
            if let Some(id) = element.attribute("id") {
                by_id.entry(id).or_default().push(element);
            }
        }
        for sharers in by_id.values_mut() {
            sharers.sort_by_key(|element| element.name());
        }
        Self { root, by_id }
    }

    /// The entries of all libraries of one kind.
    pub fn library(
        &self,
        library: &'static str,
        entry: &'static str,
    ) -> impl Iterator<Item = Element<'a>> + use<'a> {
        self.root.children_named(library).flat_map(move |library| library.children_named(entry))
    }

    pub fn has(&self, id: &str) -> bool {
        self.by_id.contains_key(id)
    }

    /// The `kind` element that a URL or a bare id names. Of several, it is the nearest to `from`.
    pub fn find(&self, kind: &str, url: &str, from: Element) -> Option<Element<'a>> {
        /// A link leads from an input to a source no further away than this.
        const MOST_LEVELS_UP: usize = 3;

        let id = url.strip_prefix('#').unwrap_or(url);
        let unescaped = || self.by_id.get(&*percent_decode_str(id).decode_utf8_lossy());
        let sharers = self.by_id.get(id).or_else(unescaped)?;
        let sharers = &sharers[sharers.partition_point(|element| element.name() < kind)..];
        let sharers = &sharers[..sharers.partition_point(|element| element.name() == kind)];
        if sharers.len() > 1 {
            let ancestors = std::iter::successors(from.parent(), |element| element.parent());
            for extent in ancestors.take(MOST_LEVELS_UP).map(Element::extent) {
                let first = sharers.partition_point(|element| element.position() < extent.start);
                if let Some(&near) = sharers.get(first).filter(|near| near.position() < extent.end)
                {
                    return Some(near);
                }
            }
        }
        sharers.first().copied()
    }

    /// The `kind` element that an attribute of `from` names.
    pub fn follow(&self, from: Element, attribute: &str, kind: &str) -> Fallible<Element<'a>> {
        let url = from.attribute(attribute).unwrap_or_default();
        self.find(kind, url, from).ok_or_else(|| match url.split_once('#') {
            Some((file, _)) if !file.is_empty() => {
                let message =
                    format!("the <{kind}> is in \"{file:.200}\"; other files are not read");
                from.fault(Code::Unsupported, message)
            }
            _ => from.bad_attribute(attribute, &format!("the id of a <{kind}>")),
        })
    }
}

/// What people call an element: its name, else its id, else its sid.
pub(super) fn label(element: Element) -> Fallible<Option<String>> {
    let label = ["name", "id", "sid"].into_iter().find_map(|name| element.attribute(name));
    let Some(label) = label else { return Ok(None) };
    limits::NAME_BYTES.check(label.len()).map_err(|fault| fault.at(element.span()))?;
    Ok(Some(label.to_owned()))
}

/// A setting that some program has put into an `extra` of the element.
pub(super) fn extra<'a>(element: Element<'a>, name: &str) -> Option<Element<'a>> {
    element.children_named("extra").find_map(|extra| extra.descendant(name))
}

/// The text of a setting, if it is one finite number.
pub(super) fn number_in(setting: Element) -> Option<f32> {
    parse_number(&setting.text())
}

pub(super) fn parse_number(text: &str) -> Option<f32> {
    text.replacen(',', ".", 1).parse().ok().filter(|number: &f32| number.is_finite())
}
