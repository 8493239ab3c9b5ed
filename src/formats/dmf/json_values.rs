//! Vectors and enumerations as DMF writes them in JSON.

use crate::formats::io::{Json, Object};
use crate::rig::Fallible;

const AXES: [&str; 4] = ["x", "y", "z", "w"];

/// `{x, y, z, w}`, each with its default. An array is taken too.
pub(super) fn components<const N: usize>(json: &Json, defaults: [f32; N]) -> Fallible<[f32; N]>
where
    [f32; N]: serde::de::DeserializeOwned,
{
    if json.is_array() { json.numbers() } else { members(&json.object()?, defaults) }
}

/// The members x, y, z and w of an object. One that is absent keeps its place in `values`.
pub(super) fn members<const N: usize>(object: &Object, mut values: [f32; N]) -> Fallible<[f32; N]> {
    for (value, name) in values.iter_mut().zip(AXES) {
        if let Some(json) = object.get_or_null(name) {
            *value = json.number()?;
        }
    }
    Ok(values)
}

/// Passes on the `numbers` that were read from `json` if all are finite. The error is at the first
/// that is not.
pub(super) fn finite<const N: usize>(json: &Json, numbers: [f32; N]) -> Fallible<[f32; N]> {
    if numbers.iter().all(|number| number.is_finite()) {
        return Ok(numbers);
    }
    if let Ok(object) = json.object() {
        for member in AXES.into_iter().filter_map(|name| object.get_or_null(name)) {
            member.finite_number()?;
        }
    }
    json.first_not_finite().finite_number().map(|_| numbers)
}

/// An enumeration, given by name or by number; -1 for a name not in `names`.
pub(super) fn choice(json: Json, names: &[&str]) -> Fallible<i64> {
    if !json.is_string() {
        return json.integer();
    }
    let name = json.string()?;
    Ok(names.iter().position(|known| known.eq_ignore_ascii_case(&name)).map_or(-1, |at| at as i64))
}
