//! Ways to look at what a reader made of a file: its skin, its findings and its fields.

use bonescope::Document;
use serde_json::Value;

use crate::support::*;
use crate::text::encodings;

/// A corner of a triangle.
#[derive(Debug, PartialEq)]
pub struct Corner {
    pub position: [f32; 3],
    pub uv: Option<[f32; 2]>,
    /// Each bone's name and its share in percent, such as `b1 75, b2 25`.
    pub weights: String,
}

/// A document's mesh, as an export in the file's own space holds it.
pub struct Skin {
    pub json: Value,
    buffer: Vec<u8>,
}

impl Skin {
    pub fn of(folder: &Folder, name: &str) -> Self {
        folder.run(&["convert", name, "--raw", "--force", "-o", "skin.glb"]).ok();
        let file = folder.read("skin.glb");
        let json_len = u32::from_le_bytes(*file[12..].first_chunk().unwrap()) as usize;
        let json = serde_json::from_slice(&file[20..][..json_len]).unwrap();
        Self { json, buffer: file.get(28 + json_len..).unwrap_or_default().to_vec() }
    }

    /// Those of the first primitive, three for each triangle.
    pub fn corners(&self) -> Vec<Corner> {
        let primitive = &self.json["meshes"][0]["primitives"][0];
        let attributes = &primitive["attributes"];
        let positions = self.values(&attributes["POSITION"], f32::from_le_bytes);
        let uvs = self.values(&attributes["TEXCOORD_0"], f32::from_le_bytes);
        let joints = self.values(&attributes["JOINTS_0"], u16::from_le_bytes);
        let weights = self.values(&attributes["WEIGHTS_0"], f32::from_le_bytes);

        let share = |slot: usize| {
            let node = &self.json["skins"][0]["joints"][usize::from(joints[slot])];
            let name = self.json["nodes"][index(node)]["name"].as_str().unwrap();
            format!("{name} {:.0}", weights[slot] * 100.0)
        };
        let corner = |vertex: usize| {
            let slots = (4 * vertex..4 * vertex + 4).filter(|&slot| weights[slot] > 0.0);
            Corner {
                position: positions.as_chunks().0[vertex],
                uv: uvs.as_chunks().0.get(vertex).copied(),
                weights: slots.map(share).collect::<Vec<_>>().join(", "),
            }
        };
        let vertices = self.values(&primitive["indices"], u32::from_le_bytes);
        vertices.into_iter().map(|vertex| corner(vertex as usize)).collect()
    }

    pub fn weights(&self) -> Vec<String> {
        self.corners().into_iter().map(|corner| corner.weights).collect()
    }

    /// The numbers of an accessor; none if `accessor` is null.
    pub fn values<T, const N: usize>(&self, accessor: &Value, parse: fn([u8; N]) -> T) -> Vec<T> {
        if accessor.is_null() {
            return Vec::new();
        }
        let view = &self.json["accessors"][index(accessor)]["bufferView"];
        let view = &self.json["bufferViews"][index(view)];
        let bytes = &self.buffer[index(&view["byteOffset"])..][..index(&view["byteLength"])];
        bytes.as_chunks().0.iter().copied().map(parse).collect()
    }
}

fn index(number: &Value) -> usize {
    number.as_u64().unwrap() as usize
}

/// What `check` finds, each as `warning weight-sum at 12`: the line in text, or else the offset.
pub fn placed_findings(folder: &Folder, name: &str) -> Vec<String> {
    let report = folder.run(&["check", "--json", name]).json();
    let describe = |finding: &Value| {
        let [severity, code] = ["severity", "code"].map(|key| finding[key].as_str().unwrap());
        match finding["line"].as_u64().or(finding["offset"].as_u64()) {
            Some(place) => format!("{severity} {code} at {place}"),
            None => format!("{severity} {code}"),
        }
    };
    report["files"][0]["findings"].as_array().unwrap().iter().map(describe).collect()
}

/// The field that `dump` lists under `path`.
#[track_caller]
pub fn dumped_field(file: impl AsRef<[u8]>, path: &str) -> Value {
    let dump = Folder::with(&[("a", file.as_ref().to_vec())]).run(&["dump", "a", "--json"]).json();
    let field = dump["fields"].as_array().unwrap().iter().find(|field| field["path"] == path);
    field.unwrap_or_else(|| panic!("no {path} in {:?}", column(&dump["fields"], "path"))).clone()
}

/// Opens the texts together in each encoding, and with other line ends and spacing.
pub fn opened_in_every_form(texts: &[String]) -> Vec<Document> {
    let forms: [fn(&str) -> String; 5] = [
        |text| text.to_owned(),
        |text| text.trim_end().to_owned(),
        |text| text.replace('\n', "\r\n"),
        |text| text.replace('\n', "\r"),
        |text| format!("\n\n {}\u{1A}", text.replace(' ', " \t").replace('\n', "\u{A0}\n\n")),
    ];
    let mut documents = Vec::new();
    for form in forms {
        let encoded: Vec<_> = texts.iter().map(|text| encodings(&form(text))).collect();
        for nth in 0..encoded[0].len() {
            let files: Files = encoded.iter().map(|file| ("file", file[nth].clone())).collect();
            documents.push(try_open(&files).unwrap());
        }
    }
    documents
}

/// The codes of what `check` finds.
pub fn checked_codes(folder: &Folder, name: &str) -> Vec<String> {
    let report = folder.run(&["check", "--json", name]).json();
    let codes = column(&report["files"][0]["findings"], "code");
    codes.iter().map(|code| code.as_str().unwrap().to_owned()).collect()
}
