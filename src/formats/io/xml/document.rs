//! A parsed file, and what its reader has said about its elements.

use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;

use roxmltree::{Document, NodeId};

use super::outline::Outline;
use super::parse::parse;
use crate::formats::io::Subject;
use crate::rig::Fallible;

pub(in crate::formats) struct Xml<'a> {
    pub(super) outline: &'a Outline<'a>,
    /// Its ranges are those of the outline.
    pub(super) document: Document<'a>,
    /// Whether commas in numbers are decimal marks; unset until the first is met.
    pub(super) has_decimal_commas: OnceCell<bool>,
    /// Stays empty unless fields are being recorded.
    pub(super) meanings: RefCell<HashMap<NodeId, Meaning>>,
}

/// What an element means to the reader, for the field map.
#[derive(Default)]
pub(super) struct Meaning {
    pub subject: Option<Subject>,
    /// For a list: how many of its words make one row.
    pub row_len: Option<usize>,
    /// What the first rows describe.
    pub row_subjects: Vec<Subject>,
}

impl Outline<'_> {
    pub fn parse(&self) -> Fallible<Xml<'_>> {
        Ok(Xml {
            outline: self,
            document: parse(self)?,
            has_decimal_commas: OnceCell::new(),
            meanings: RefCell::default(),
        })
    }
}
