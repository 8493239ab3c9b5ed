//! The extensions that concern a whole file.

use crate::formats::Reading;
use crate::formats::io::Object;
use crate::rig::{Code, Finding};

/// The starts of the names of extensions that are read, or that get a finding or an export note
/// where they are used.
const HANDLED: [&str; 8] = [
    "EXT_meshopt_compression",
    "KHR_meshopt_compression",
    "KHR_mesh_quantization",
    "KHR_animation_pointer",
    "KHR_draco_mesh_compression",
    "KHR_materials_",
    "KHR_texture_",
    "EXT_texture_",
];
/// The starts of the names of extensions that are not read, and leave the file's own poses and shapes
/// as they are.
const HARMLESS: [&str; 3] = ["KHR_lights_", "EXT_lights_", "VRM"];

fn is_among(name: &str, starts: &[&str]) -> bool {
    starts.iter().any(|start| name.starts_with(start))
}

/// The specification has such a file refused, but its bones are usually still worth a look.
pub(super) fn report_unknown(reading: &Reading, root: &Object) {
    let Ok(required) = root.items("extensionsRequired") else { return };
    for json in required {
        let Ok(name) = json.string() else { continue };
        if !is_among(&name, &HANDLED) && !is_among(&name, &HARMLESS) {
            let message = format!(
                "the file requires the extension \"{name:.80}\", which is not read; \
                 what it changes is not shown"
            );
            reading.report(Finding::new(Code::ExtensionIgnored, message).at(json.span()));
        }
    }
}

/// What the file holds besides bones, clips and meshes.
pub(super) fn unshown(root: &Object) -> Vec<String> {
    const MOST_LISTED: usize = 32;
    let mut unshown = Vec::new();
    if root.items("cameras").is_ok_and(|mut cameras| cameras.next().is_some()) {
        unshown.push("cameras".to_owned());
    }
    let Ok(used) = root.items("extensionsUsed") else { return unshown };
    for json in used.take(MOST_LISTED) {
        if let Ok(name) = json.string()
            && (!is_among(&name, &HANDLED) || name == "KHR_materials_variants")
        {
            unshown.push(format!("the data of {name:.80}"));
        }
    }
    unshown
}
