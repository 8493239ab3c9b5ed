//! The shapes that recur all over glTF's JSON, and how a bad value costs only itself.

use glam::{Affine3A, Mat4, Vec4};

use crate::formats::Reading;
use crate::formats::io::{Json, Object};
use crate::rig::{Code, Fallible, Finding, Span};

/// One of the top-level arrays, which everything refers to by index.
pub(super) struct List<'a> {
    name: &'static str,
    pub items: Vec<Json<'a>>,
}

impl<'a> List<'a> {
    pub fn new(reading: &Reading, root: &Object<'a>, name: &'static str) -> Fallible<Self> {
        let mut items = Vec::new();
        for item in items_of(reading, root, name)? {
            reading.claim(size_of::<Json>())?;
            items.push(item);
        }
        Ok(Self { name, items })
    }

    pub fn index(&self, reference: &Json) -> Fallible<usize> {
        reference.index_below(self.items.len(), self.name)
    }

    /// The item that `reference` names, and its index.
    pub fn get(&self, reading: &Reading, reference: &Json) -> Fallible<(usize, Object<'a>)> {
        let index = self.index(reference)?;
        // A large item that many refer to would otherwise be parsed without end.
        reading.claim(self.items[index].text_len())?;
        Ok((index, self.items[index].object()?))
    }
}

/// The first of the extensions `names` that `object` has.
pub(super) fn extension<'a>(
    object: &Object<'a>,
    names: &[&'static str],
) -> Fallible<Option<Object<'a>>> {
    let Some(Ok(extensions)) = object.get("extensions").map(Json::object) else { return Ok(None) };
    names.iter().find_map(|name| extensions.get(name)).map(Json::object).transpose()
}

/// Turns the fault of a value into a warning. Only a limit is still an error.
pub(super) fn or_ignore<T>(reading: &Reading, value: Fallible<T>) -> Fallible<Option<T>> {
    reading.or_ignore(value)
}

/// Reads a member that has a default. One that cannot be read gets a warning, and counts as absent.
pub(super) fn optional<'a, T>(
    reading: &Reading,
    object: &Object<'a>,
    name: &'static str,
    read: impl FnOnce(&Json<'a>) -> Fallible<T>,
) -> Fallible<Option<T>> {
    match object.get(name) {
        Some(json) => or_ignore(reading, read(&json)),
        None => Ok(None),
    }
}

/// As [`optional`], for numbers that must be finite.
pub(super) fn finite_numbers<'a, const N: usize>(
    reading: &Reading,
    object: &Object<'a>,
    name: &'static str,
) -> Fallible<Option<[f32; N]>>
where
    [f32; N]: serde::Deserialize<'a>,
{
    let Some(json) = object.get_or_null(name) else { return Ok(None) };
    let numbers: Option<[f32; N]> = or_ignore(reading, json.numbers())?;
    if numbers.is_some_and(|numbers| !numbers.iter().all(|number| number.is_finite())) {
        let message = format!("\"{name}\" holds null, NaN or infinity, and is ignored");
        reading.report(Finding::new(Code::NotFinite, message).at(json.first_not_finite().span()));
        return Ok(None);
    }
    Ok(numbers)
}

/// `what` names the matrix in the warning that it gets if it is not affine.
pub(super) fn affine(reading: &Reading, columns: &[f32; 16], what: &str, span: Span) -> Affine3A {
    let matrix = Mat4::from_cols_array(columns);
    if matrix.is_finite() && !matrix.row(3).abs_diff_eq(Vec4::W, 1e-3) {
        let message = format!(
            "the last row of {what} is not 0, 0, 0, 1, and is ignored; the matrix may be transposed"
        );
        reading.report(Finding::new(Code::MatrixNotAffine, message).at(span));
    }
    Affine3A::from_mat4(matrix)
}

/// The elements of an array that may be absent. Anything else in its place gets a warning.
pub(super) fn items_of<'a>(
    reading: &Reading,
    object: &Object<'a>,
    name: &'static str,
) -> Fallible<impl Iterator<Item = Json<'a>> + use<'a>> {
    Ok(or_ignore(reading, object.items(name))?.into_iter().flatten())
}

/// The object's name, or `KIND_INDEX` if it has none.
pub(super) fn name_or(
    reading: &Reading,
    object: &Object,
    kind: &str,
    index: usize,
) -> Fallible<String> {
    let name = or_ignore(reading, object.name())?.filter(|name| !name.is_empty());
    Ok(name.unwrap_or_else(|| format!("{kind}_{index}")))
}
