//! A cursor over XML. roxmltree does the parsing, and its nodes keep their place in the text.

mod document;
mod element;
mod fields;
mod lists;
mod outline;
mod parse;
mod salvage;

pub(in crate::formats) use element::Element;
