//! A glTF file while it is being written.

use std::collections::BTreeMap;

use serde::Serialize;
use serde_json::value::RawValue;
use serde_json::{Map, Value, json};

use crate::formats::gltf::accessor::FLOAT;

/// What a buffer view is for.
pub(super) const VERTEX_DATA: Option<u32> = Some(34962);
pub(super) const INDEX_DATA: Option<u32> = Some(34963);

/// A piece of JSON that is kept as text. As a `Value` it would take ten times the memory, and a
/// large rig has half a million of them.
pub(super) type Record = Box<RawValue>;

pub(super) fn record(item: &impl Serialize) -> Record {
    serde_json::value::to_raw_value(item).expect("the keys are strings")
}

/// The top-level arrays and the one buffer, as they fill.
#[derive(Default)]
pub(super) struct Output {
    pub lists: BTreeMap<&'static str, Vec<Record>>,
    /// The file's own extensions.
    pub extensions: Map<String, Value>,
    pub buffer: Vec<u8>,
}

impl Output {
    /// Gives the item's index. An array comes to be with its first item, as glTF forbids empty ones.
    pub fn push(&mut self, list: &'static str, item: impl Serialize) -> usize {
        let list = self.lists.entry(list).or_default();
        list.push(record(&item));
        list.len() - 1
    }

    pub fn uses_extension(&mut self, name: &str) {
        let used = self.lists.entry("extensionsUsed").or_default();
        let name = record(&name);
        if !used.iter().any(|known| known.get() == name.get()) {
            used.push(name);
        }
    }

    /// Adds `accessor`, with a view of its own on `bytes`.
    pub fn accessor(
        &mut self,
        mut accessor: Value,
        bytes: impl IntoIterator<Item = u8>,
        target: Option<u32>,
    ) -> usize {
        accessor["bufferView"] = self.view(bytes, target).into();
        self.push("accessors", accessor)
    }

    pub fn view(&mut self, bytes: impl IntoIterator<Item = u8>, target: Option<u32>) -> usize {
        let offset = self.buffer.len();
        self.buffer.extend(bytes);
        let mut view =
            json!({"buffer": 0, "byteOffset": offset, "byteLength": self.buffer.len() - offset});
        if let Some(target) = target {
            view["target"] = target.into();
        }
        self.buffer.resize(self.buffer.len().next_multiple_of(4), 0);
        self.push("bufferViews", view)
    }

    /// Elements of up to three numbers get the bounds that positions and times must have.
    pub fn floats<const N: usize>(&mut self, elements: &[[f32; N]], target: Option<u32>) -> usize {
        let shape = match N {
            1 => "SCALAR".to_owned(),
            16 => "MAT4".to_owned(),
            _ => format!("VEC{N}"),
        };
        let mut accessor = json!({"componentType": FLOAT, "count": elements.len(), "type": shape});
        if N <= 3 {
            set_bounds(&mut accessor, elements);
        }
        self.accessor(accessor, float_bytes(elements), target)
    }
}

pub(super) fn float_bytes<const N: usize>(elements: &[[f32; N]]) -> impl Iterator<Item = u8> {
    elements.as_flattened().iter().flat_map(|number| number.to_le_bytes())
}

/// Gives an accessor the least and the greatest of each component.
pub(super) fn set_bounds<const N: usize>(accessor: &mut Value, elements: &[[f32; N]]) {
    let bound = |pick: fn(f32, f32) -> f32| {
        let of_component = |nth| elements.iter().map(|element| element[nth]).reduce(pick);
        (0..N).map(|nth| of_component(nth).map(f64::from)).collect()
    };
    accessor["min"] = bound(f32::min);
    accessor["max"] = bound(f32::max);
}
