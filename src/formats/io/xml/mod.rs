//! A cursor over XML. roxmltree does the parsing, and its nodes keep their place in the text.

mod document;
mod element;
mod fields;
mod lists;
mod outline;
mod parse;

pub(in crate::formats) use element::Element;
