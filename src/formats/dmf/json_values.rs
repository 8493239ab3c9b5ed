//! Vectors and enumerations as DMF writes them in JSON.

use crate::formats::io::{Json, Object};
use crate::rig::Fallible;

/// `{x, y, z, w}`, each with its default. An array is taken too.
pub(super) fn components<const N: usize>(
    json: Option<Json>,
    defaults: [f32; N],
) -> Fallible<[f32; N]>
where
    [f32; N]: serde::de::DeserializeOwned,
{
    match json {
        None => Ok(defaults),
        Some(json) if json.is_array() => json.numbers(),
        Some(json) => members(&json.object()?, defaults),
    }
}

/// The members x, y, z and w of an object. One that is absent keeps its place in `values`.
pub(super) fn members<const N: usize>(object: &Object, mut values: [f32; N]) -> Fallible<[f32; N]> {
    for (value, name) in values.iter_mut().zip(["x", "y", "z", "w"]) {
        // JavaScript writes NaN and infinity as null.
        let unset = if object.has(name) { f32::NAN } else { *value };
        *value = object.maybe(name, Json::number)?.unwrap_or(unset);
    }
    Ok(values)
}

/// An enumeration, given by name or by number; -1 for a name not in `names`.
pub(super) fn choice(json: Json, names: &[&str]) -> Fallible<i64> {
    if !json.is_string() {
        return json.integer();
    }
    let name = json.string()?;
    Ok(names.iter().position(|known| known.eq_ignore_ascii_case(&name)).map_or(-1, |at| at as i64))
}
