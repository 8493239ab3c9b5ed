//! `source` elements: a flat list, and an accessor that says how it falls into rows.

use super::links::Links;
use crate::formats::io::Element;
use crate::rig::{Code, Fallible};

/// The numbers of a source, in rows of equal width.
pub(super) struct Table<'a> {
    pub numbers: Vec<f32>,
    /// At least 1.
    pub width: usize,
    pub array: Element<'a>,
}

/// The `input` of `parent` with that meaning.
pub(super) fn input<'a>(parent: Element<'a>, semantic: &str) -> Option<Element<'a>> {
    parent.children_named("input").find(|input| input.attribute("semantic") == Some(semantic))
}

pub(super) fn needed_input<'a>(parent: Element<'a>, semantic: &str) -> Fallible<Element<'a>> {
    input(parent, semantic).ok_or_else(|| {
        let message = format!("expected the input {semantic} in <{}>, found none", parent.name());
        parent.fault(Code::Malformed, message)
    })
}

/// The list of the source that an input names.
pub(super) fn array_of<'a>(links: &Links<'a>, input: Element) -> Fallible<Element<'a>> {
    array_in(links, links.follow(input, "source", "source")?)
}

fn array_in<'a>(links: &Links<'a>, source: Element<'a>) -> Fallible<Element<'a>> {
    match source.children().find(|child| child.name().ends_with("_array")) {
        Some(own) => Ok(own),
        None => links.follow(
            source.need("technique_common")?.need("accessor")?,
            "source",
            "float_array",
        ),
    }
}

/// The words of the source that an input names.
pub(super) fn words(links: &Links, input: Element) -> Fallible<Vec<String>> {
    let array = array_of(links, input)?;
    let text = array.text();
    array.reading().claim(text.len() + text.split_whitespace().count() * size_of::<String>())?;
    array.has_rows_of(1);
    Ok(text.split_whitespace().map(str::to_owned).collect())
}

impl<'a> Table<'a> {
    /// That of the source which an input names.
    pub fn read(links: &Links<'a>, input: Element) -> Fallible<Self> {
        let source = links.follow(input, "source", "source")?;
        let array = array_in(links, source)?;
        let mut table = Self { numbers: array.numbers()?, width: 1, array };
        if let Some(accessor) = source.child("technique_common").and_then(|it| it.child("accessor"))
        {
            table.cut_into_rows(accessor)?;
            array.has_rows_of(table.width);
            table.drop_unnamed_columns(accessor);
        }
        Ok(table)
    }

    /// As [`Self::read`], where a row needs at least `least_width` numbers.
    pub fn read_wide(links: &Links<'a>, input: Element, least_width: usize) -> Fallible<Self> {
        let table = Self::read(links, input)?;
        if table.width < least_width {
            let semantic = input.attribute("semantic").unwrap_or_default();
            let message = format!(
                "expected {least_width} numbers for each {semantic}, found {}",
                table.width
            );
            return Err(table.array.fault(Code::Malformed, message));
        }
        Ok(table)
    }

    fn cut_into_rows(&mut self, accessor: Element) -> Fallible<()> {
        let is_matrix = |param: Element| param.attribute("type") == Some("float4x4");
        let stride = accessor.whole_attribute("stride")?.unwrap_or(1).max(1);
        // Some exporters count a matrix as one value.
        self.width = if stride == 1 && accessor.children().any(is_matrix) { 16 } else { stride };

        let offset = accessor.whole_attribute("offset")?.unwrap_or(0);
        self.numbers.drain(..offset.min(self.numbers.len()));
        // The last row may lack the columns that nobody reads.
        let used_width = accessor.children_named("param").count().max(1);
        if offset > 0 && self.numbers.len() % self.width >= used_width {
            accessor.reading().claim(self.width * size_of::<f32>())?;
            self.numbers.resize(self.numbers.len().next_multiple_of(self.width), 0.0);
        }

        let stated_rows = accessor.whole_attribute("count")?.unwrap_or(self.len());
        // Others count the numbers in place of the rows.
        if stated_rows > self.len() && stated_rows != self.numbers.len() {
            let message = format!(
                "an accessor counts {stated_rows} rows, but its list has {}; the list counts",
                self.len()
            );
            accessor.report(Code::ValueIgnored, message);
        }
        self.numbers.truncate(stated_rows.min(self.len()) * self.width);
        Ok(())
    }

    /// A `param` without a name marks a column to be passed over, unless none has a name.
    fn drop_unnamed_columns(&mut self, accessor: Element) {
        let params = accessor.children_named("param").take(self.width);
        let is_named = Vec::from_iter(params.map(|param| param.attribute("name").is_some()));
        if is_named.contains(&true) && is_named.contains(&false) {
            let mut columns = (0..self.width).cycle();
            self.numbers.retain(|_| columns.next().and_then(|at| is_named.get(at)) == Some(&true));
            self.width = is_named.iter().filter(|&&is_named| is_named).count();
        }
    }

    pub fn len(&self) -> usize {
        self.numbers.len() / self.width
    }

    pub fn rows(&self) -> impl Iterator<Item = &[f32]> {
        self.numbers.chunks_exact(self.width)
    }

    pub fn row(&self, index: u32) -> Option<&[f32]> {
        let start = (index as usize).checked_mul(self.width)?;
        self.numbers.get(start..)?.get(..self.width)
    }
}
