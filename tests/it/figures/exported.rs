//! Reading a figure's looks off its export, and its findings off `check`.

use base64::Engine;
use serde_json::Value;

use crate::support::{Folder, column};

pub struct Exported {
    pub json: Value,
    pub warnings: String,
    buffer: Vec<u8>,
}

impl Exported {
    /// In the files' own space.
    #[track_caller]
    pub fn of(folder: &Folder, arguments: &[&str]) -> Self {
        let run =
            folder.run(&[&["convert", "--raw", "--force", "-o", "out.gltf"], arguments].concat());
        let warnings = run.ok().err;
        let json: Value = serde_json::from_slice(&folder.read("out.gltf")).unwrap();
        let (_, data) = json["buffers"][0]["uri"].as_str().unwrap().split_once(',').unwrap();
        let buffer = base64::engine::general_purpose::STANDARD.decode(data).unwrap();
        Self { json, warnings, buffer }
    }

    fn item(&self, list: &str, index: &Value) -> &Value {
        &self.json[list][index.as_u64().unwrap() as usize]
    }

    fn view(&self, owner: &Value) -> &[u8] {
        let view = self.item("bufferViews", &owner["bufferView"]);
        let number = |name: &str| view[name].as_u64().unwrap() as usize;
        &self.buffer[number("byteOffset")..][..number("byteLength")]
    }

    fn names(list: &Value) -> Vec<&str> {
        let items = list.as_array().map_or(&[][..], Vec::as_slice);
        items.iter().map(|item| item["name"].as_str().unwrap()).collect()
    }

    pub fn part_names(&self) -> Vec<&str> {
        let nodes = self.json["nodes"].as_array().unwrap().iter();
        nodes
            .filter(|node| node["mesh"].is_u64())
            .map(|node| node["name"].as_str().unwrap())
            .collect()
    }

    pub fn variant_names(&self) -> Vec<&str> {
        Self::names(&self.json["extensions"]["KHR_materials_variants"]["variants"])
    }

    /// Counted through all meshes.
    pub fn primitive(&self, nth: usize) -> &Value {
        let lists = column(&self.json["meshes"], "primitives").into_iter();
        lists.flat_map(|list| list.as_array().unwrap()).nth(nth).unwrap()
    }

    pub fn material(&self, primitive: usize) -> &Value {
        self.item("materials", &self.primitive(primitive)["material"])
    }

    pub fn material_in_variant(&self, primitive: usize, variant: usize) -> &Value {
        let mappings =
            &self.primitive(primitive)["extensions"]["KHR_materials_variants"]["mappings"];
        let has_it =
            |mapping: &&Value| mapping["variants"].as_array().unwrap().contains(&variant.into());
        match mappings.as_array().and_then(|mappings| mappings.iter().find(has_it)) {
            Some(mapping) => self.item("materials", &mapping["material"]),
            None => self.material(primitive),
        }
    }

    /// Row by row. A material without a texture has none.
    pub fn pixels(&self, material: &Value) -> Vec<[u8; 4]> {
        let texture = &material["pbrMetallicRoughness"]["baseColorTexture"]["index"];
        if texture.is_null() {
            return Vec::new();
        }
        let file = self.view(self.item("images", &self.item("textures", texture)["source"]));
        image::load_from_memory(file).unwrap().into_rgba8().pixels().map(|pixel| pixel.0).collect()
    }

    pub fn first_pixel(&self, primitive: usize) -> [u8; 4] {
        self.pixels(self.material(primitive))[0]
    }

    fn attribute(&self, primitive: usize, name: &str) -> &[u8] {
        self.view(self.item("accessors", &self.primitive(primitive)["attributes"][name]))
    }

    /// All of an attribute's numbers in a row, to three decimals.
    pub fn floats(&self, primitive: usize, name: &str) -> Vec<f32> {
        let numbers = self.attribute(primitive, name).as_chunks().0.iter();
        numbers.map(|&bytes| (f32::from_le_bytes(bytes) * 1000.0).round() / 1000.0).collect()
    }

    /// The bones of a vertex with their weights, the strongest first.
    pub fn weights(&self, primitive: usize, vertex: usize) -> Vec<(&str, f32)> {
        let joints = self.attribute(primitive, "JOINTS_0").as_chunks().0.iter();
        let name = |&bytes| {
            self.item("nodes", &u16::from_le_bytes(bytes).into())["name"].as_str().unwrap()
        };
        let pairs = joints.map(name).zip(self.floats(primitive, "WEIGHTS_0"));
        pairs.skip(4 * vertex).take(4).filter(|&(_, weight)| weight > 0.0).collect()
    }
}

/// Linear RGBA.
pub fn color_of(material: &Value) -> Vec<f64> {
    let parts = material["pbrMetallicRoughness"]["baseColorFactor"].as_array().unwrap().iter();
    parts.map(|part| (part.as_f64().unwrap() * 100.0).round() / 100.0).collect()
}

/// A file's findings, each as `severity code`.
pub fn verdicts(folder: &Folder, file: &str) -> Vec<String> {
    let report = folder.run(&["check", file, "--json"]).json();
    let verdict = |finding: &Value| {
        format!("{} {}", finding["severity"].as_str().unwrap(), finding["code"].as_str().unwrap())
    };
    report["files"][0]["findings"].as_array().unwrap().iter().map(verdict).collect()
}
