//! The tools that every reader shares. Each records the fields that it reads when asked to, so the
//! byte view shows what the readers really did.

mod bulk;
mod code_page;
mod cursor;
mod dds;
mod decimal;
mod field_map;
mod fields;
mod json;
mod key_notes;
mod line;
mod loose_json;
mod names;
mod packed;
mod picture;
mod picture_files;
mod reading;
mod text;
mod tokens;
mod trail;
mod word_sample;
mod xml;

pub(crate) use code_page::CodePage;
pub(super) use cursor::Cursor;
pub(super) use dds::Surface;
pub(super) use decimal::{fill_with_numbers, leading_double, leading_index, leading_number};
pub(crate) use field_map::FieldMap;
pub(crate) use fields::{Field, FieldKind, Subject};
pub(super) use json::{Json, Object};
pub(crate) use key_notes::NotedCurve;
pub(super) use line::Line;
pub(super) use picture::{decode_data_uri, encode_data_uri, encode_picture};
pub(super) use picture_files::PictureFiles;
pub(crate) use reading::{Fetched, Reach, Reading};
pub(crate) use text::Encoding;
pub(super) use text::{Decoding, Text};
pub(super) use tokens::Tokens;
pub(super) use trail::Scoped;
pub(super) use xml::Element;
