//! A glTF file while it is being written.

use serde_json::{Map, Value, json};

const FLOAT: u32 = 5126;

/// The top-level arrays and the one buffer, as they fill.
#[derive(Default)]
pub(super) struct Output {
    pub lists: Map<String, Value>,
    pub buffer: Vec<u8>,
}

impl Output {
    /// Gives the item's index. An array comes to be with its first item, as glTF forbids empty ones.
    pub fn push(&mut self, list: &str, item: Value) -> usize {
        let list = self
            .lists
            .entry(list)
            .or_insert(json!([]))
            .as_array_mut()
            .expect("only arrays are inserted");
        list.push(item);
        list.len() - 1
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
        let view = self
            .view(elements.as_flattened().iter().flat_map(|number| number.to_le_bytes()), target);
        let shape = match N {
            1 => "SCALAR".to_owned(),
            16 => "MAT4".to_owned(),
            _ => format!("VEC{N}"),
        };
        let mut accessor = json!({"bufferView": view, "componentType": FLOAT, "count": elements.len(), "type": shape});
        if N <= 3 {
            let bound = |pick: fn(f32, f32) -> f32| {
                (0..N)
                    .map(|nth| {
                        elements.iter().map(|element| element[nth]).reduce(pick).map(f64::from)
                    })
                    .collect()
            };
            (accessor["min"], accessor["max"]) = (bound(f32::min), bound(f32::max));
        }
        self.push("accessors", accessor)
    }
}
