//! The Dash Model Format: three layouts that share a name, and JSON forms of two of them.

pub(super) mod bare;
pub(super) mod json;
mod json_mesh;
mod json_values;
mod keys;
mod mesh;
pub(super) mod rev1;
mod rev1_blocks;
mod rev1_mesh;
pub(super) mod v15;
pub(super) mod v20;
pub(super) mod write;

use std::collections::HashSet;

use glam::{Affine3A, Mat4, Vec4};

use super::io::{Cursor, Scoped};
use super::{Content, Reading};
use crate::rig::draft::{BoneDraft, Rest};
use crate::rig::{Code, Fallible, Finding, Space, Span};

const NAME_LEN: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Version {
    V15,
    V20,
}

impl Version {
    fn number(self) -> &'static str {
        if self == Self::V15 { "1.5" } else { "2.0" }
    }
}

fn content(format: impl Into<String>) -> Content {
    Content::new(format, Space::UNSTATED)
}

/// An array of records that a table row, or a clip, points to.
#[derive(Clone, Copy, Default)]
struct Section {
    offset: usize,
    count: usize,
    /// Where the count is stated.
    span: Span,
}

impl Section {
    /// A cursor at the first record, once it is sure that all of them are there.
    fn open<'a>(self, cursor: &Cursor<'a>, what: &str, record_len: usize) -> Fallible<Cursor<'a>> {
        let cursor = cursor.at(self.offset);
        cursor.expect_room(what, self.count, record_len, self.span)?;
        Ok(cursor)
    }

    /// Reads every record, after `allow` has agreed to their number.
    fn read<'a, T>(
        self,
        cursor: &Cursor<'a>,
        (name, record_len): (&'static str, usize),
        allow: impl FnOnce(usize) -> Fallible<()>,
        read: impl FnMut(&mut Cursor<'a>, usize) -> Fallible<T>,
    ) -> Fallible<Vec<T>> {
        let mut cursor = self.open(cursor, name, record_len)?;
        allow(cursor.room_for(self.count, record_len)).map_err(|fault| fault.at(self.span))?;
        cursor.list(name, self.count, read)
    }
}

/// The section with each of `labels`. One that the table lacks is empty.
fn sort_sections(rows: &[(String, Section)], labels: [&str; 6]) -> [Section; 6] {
    labels.map(|label| {
        let row = rows.iter().find(|(found, _)| found.eq_ignore_ascii_case(label));
        row.map(|&(_, section)| section).unwrap_or_default()
    })
}

/// Ids only repeat the record's position, which is what references go by.
fn check_id(reading: &Reading, bone: &BoneDraft, id: i64, span: Span) {
    if id != bone.file_index as i64 {
        let message = format!(
            "bone \"{}\" has id {id} but is record {}; references go by position",
            bone.name, bone.file_index
        );
        reading
            .report(Finding::new(Code::IdOutOfSequence, message).at(span).on_bone(bone.file_index));
    }
}

/// -1 means none. Any other negative number is kept as one that no bone has.
fn parent_of(id: i64) -> Option<usize> {
    (id != -1).then_some(id as usize)
}

fn rest_from_matrix(reading: &Reading, columns: [f32; 16], bone: usize, span: Span) -> Rest {
    let matrix = Mat4::from_cols_array(&columns);
    if matrix.is_finite() && !matrix.row(3).abs_diff_eq(Vec4::W, 1e-3) {
        let message = format!(
            "the matrix of bone {bone} has the last row {:?}, not 0, 0, 0, 1; \
             that row is ignored (the matrix may be transposed)",
            matrix.row(3).to_array()
        );
        reading.report(Finding::new(Code::MatrixNotAffine, message).at(span).on_bone(bone));
    }
    Rest::Matrix(Affine3A::from_mat4(matrix))
}

/// The rules that 1.5 and 2.0 set for their bones.
fn check_bones(reading: &Reading, bones: &[BoneDraft]) {
    let mut names = HashSet::new();
    for (index, bone) in bones.iter().enumerate() {
        let report = |code, message: String| {
            reading.report(Finding::new(code, message).at(bone.span).on_bone(index))
        };
        if bone.name.is_empty() {
            report(Code::NameEmpty, format!("bone {index} has no name, which DMF requires"));
        } else if !names.insert(&bone.name) {
            report(
                Code::NameRepeated,
                format!(
                    "bone {index} repeats the name \"{}\"; DMF names must be unique",
                    bone.name
                ),
            );
        }
        if let Some(parent) =
            bone.parent.filter(|&parent| parent > index).and_then(|parent| bones.get(parent))
        {
            let message = format!(
                "bone \"{}\" comes before its parent \"{}\", which DMF forbids; \
                 the bones are reordered",
                bone.name, parent.name
            );
            report(Code::ChildBeforeParent, message);
        }
    }
}
