//! Reads a `sampler` into a curve, and repairs its keys.

use super::curve::{Curve, Ease, Tangents};
use crate::formats::collada::links::Links;
use crate::formats::collada::source::{Table, array_of, input, needed_input};
use crate::formats::io::Element;
use crate::rig::{Code, Fallible, counted};

impl<'a> Curve<'a> {
    /// `None` if it has no usable key.
    pub fn read(links: &Links<'a>, sampler: Element<'a>) -> Fallible<Option<Self>> {
        let times = Table::read(links, needed_input(sampler, "INPUT")?)?;
        let mut values = Table::read(links, needed_input(sampler, "OUTPUT")?)?;
        let key_count = times.numbers.len();
        if key_count == 0 {
            return Ok(None);
        }
        // Strides are sometimes missing, so the lengths of the lists say how wide a key is.
        if values.width == 1 && values.len() > key_count && values.len().is_multiple_of(key_count) {
            values.width = values.len() / key_count;
        }
        if values.len() != key_count {
            let (times, values) = (counted(key_count, "time"), counted(values.len(), "value"));
            return Err(sampler.fault(Code::Malformed, format!("it has {times} but {values}")));
        }

        let eases = read_eases(links, sampler, key_count)?;
        let is_curved = eases.iter().any(|ease| matches!(ease, Ease::Bezier | Ease::Hermite));
        let tangents = if is_curved { read_tangents(links, sampler, &values)? } else { None };
        let repeats = asks_to_repeat(sampler, times.array);
        let mut curve = Self { times_secs: times.numbers, values, eases, tangents, repeats };
        curve.repair(times.array);
        Ok((!curve.times_secs.is_empty()).then_some(curve))
    }

    /// The builders would do this too, but curves are combined before they get them.
    fn repair(&mut self, times_array: Element) {
        let are_finite =
            |numbers: &[f32]| numbers.iter().fold(true, |are, it| are & it.is_finite());
        let is_finite = are_finite(&self.times_secs) && are_finite(&self.values.numbers);
        if is_finite && self.times_secs.is_sorted_by(|earlier, later| earlier < later) {
            return;
        }

        let mut keys = Vec::from_iter(0..self.times_secs.len());
        keys.retain(|&key| self.times_secs[key].is_finite() && are_finite(self.key(key)));
        if !is_finite {
            let dropped = counted(self.times_secs.len() - keys.len(), "key");
            let message = format!("a curve has NaN or infinity in {dropped}, left out");
            let array = if are_finite(&self.times_secs) { self.values.array } else { times_array };
            array.report(Code::NotFinite, message);
        }
        if !keys.is_sorted_by_key(|&key| self.times_secs[key]) {
            times_array.report(Code::KeysOutOfOrder, "a curve's times fall; its keys are sorted");
            keys.sort_by(|&a, &b| self.times_secs[a].total_cmp(&self.times_secs[b]));
        }
        self.keep(&keys);

        if let Some([secs, _]) = self.times_secs.array_windows().find(|[a, b]| a == b) {
            let message =
                format!("a curve has two keys at {secs} s; it jumps from the first to the second");
            times_array.report(Code::KeysAtSameTime, message);
        }
    }

    /// Keeps only these keys, in this order.
    fn keep(&mut self, keys: &[usize]) {
        let keep_rows = |table: &mut Table| {
            let rows = keys.iter().filter_map(|&key| table.row(key as u32));
            table.numbers = rows.flatten().copied().collect();
        };
        keep_rows(&mut self.values);
        if let Some(Tangents { arriving, leaving }) = &mut self.tangents {
            keep_rows(arriving);
            keep_rows(leaving);
        }
        self.times_secs = keys.iter().map(|&key| self.times_secs[key]).collect();
        self.eases = keys.iter().map(|&key| self.eases[key]).collect();
    }
}

/// One for each key. Where the list is short, its last entry goes on.
fn read_eases(links: &Links, sampler: Element, key_count: usize) -> Fallible<Vec<Ease>> {
    let mut eases = Vec::with_capacity(key_count);
    if let Some(input) = input(sampler, "INTERPOLATION") {
        let array = array_of(links, input)?;
        let text = array.text();
        array.reading().claim(text.len())?;
        let words = Vec::from_iter(text.split_ascii_whitespace());
        // A key of several values may have an entry for each.
        let stride = (words.len() / key_count).max(1);
        let mut unknown = None;
        for &word in words.iter().step_by(stride) {
            eases.push(match word {
                "LINEAR" => Ease::Linear,
                "STEP" => Ease::Step,
                "BEZIER" => Ease::Bezier,
                "HERMITE" | "CARDINAL" => Ease::Hermite,
                _ => {
                    unknown = Some(word);
                    Ease::Linear
                }
            });
        }
        if let Some(word) = unknown {
            let message = format!("the interpolation \"{word:.40}\" is played as LINEAR");
            array.report(Code::ValueIgnored, message);
        }
    }
    eases.resize(key_count, eases.last().copied().unwrap_or(Ease::Linear));
    Ok(eases)
}

/// `None` if there are none, as in Blender's sampled curves, or if they do not fit the keys.
fn read_tangents<'a>(
    links: &Links<'a>,
    sampler: Element<'a>,
    values: &Table,
) -> Fallible<Option<Tangents<'a>>> {
    let (Some(arriving), Some(leaving)) =
        (input(sampler, "IN_TANGENT"), input(sampler, "OUT_TANGENT"))
    else {
        return Ok(None);
    };
    let read = |input: Element| {
        let table = Table::read(links, input)?;
        let mut widths = [values.width, 2 * values.width].into_iter();
        match widths.find(|width| width * values.len() == table.numbers.len()) {
            Some(width) if table.numbers.iter().all(|number| number.is_finite()) => {
                Ok(Table { width, ..table })
            }
            _ => Err(input.fault(Code::Malformed, "its tangents do not fit its keys")),
        }
    };
    let tangents =
        read(arriving).and_then(|arriving| Ok(Tangents { arriving, leaving: read(leaving)? }));
    sampler.reading().or_skip(Code::ValueIgnored, "a curve is played as straight lines", tangents)
}

/// Version 1.5 says so on the sampler, and Maya beside the times.
fn asks_to_repeat(sampler: Element, times_array: Element) -> bool {
    let goes_on = |behaviour: &str| !matches!(behaviour, "CONSTANT" | "UNDEFINED" | "");
    let mut stated =
        ["pre_behavior", "post_behavior"].into_iter().filter_map(|name| sampler.attribute(name));
    let techniques =
        times_array.parent().into_iter().flat_map(|source| source.children_named("technique"));
    let mut settings = techniques.flat_map(Element::children);
    stated.any(goes_on)
        || settings.any(|it| it.name().ends_with("_infinity") && goes_on(&it.text()))
}
