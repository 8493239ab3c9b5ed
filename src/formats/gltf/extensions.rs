//! The extensions that concern a whole file.

use super::members::{extension, items_of, or_ignore};
use super::nodes::Nodes;
use crate::formats::Reading;
use crate::formats::io::{Json, Object};
use crate::rig::{Code, Fallible, Finding};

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
/// The starts of the names of extensions that are not read, and cannot change a pose or a shape.
const HARMLESS: [&str; 3] = ["KHR_lights_", "EXT_lights_", "VRM"];

/// The bones of VRM 1.0's humanoid.
const HUMANOID_BONES: &str = "hips spine chest upperChest neck head leftEye rightEye jaw \
    leftUpperLeg leftLowerLeg leftFoot leftToes \
    leftShoulder leftUpperArm leftLowerArm leftHand \
    leftThumbMetacarpal leftThumbProximal leftThumbDistal \
    leftIndexProximal leftIndexIntermediate leftIndexDistal \
    leftMiddleProximal leftMiddleIntermediate leftMiddleDistal \
    leftRingProximal leftRingIntermediate leftRingDistal \
    leftLittleProximal leftLittleIntermediate leftLittleDistal \
    rightUpperLeg rightLowerLeg rightFoot rightToes \
    rightShoulder rightUpperArm rightLowerArm rightHand \
    rightThumbMetacarpal rightThumbProximal rightThumbDistal \
    rightIndexProximal rightIndexIntermediate rightIndexDistal \
    rightMiddleProximal rightMiddleIntermediate rightMiddleDistal \
    rightRingProximal rightRingIntermediate rightRingDistal \
    rightLittleProximal rightLittleIntermediate rightLittleDistal";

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

/// The extension that makes a file a VRM avatar or animation.
pub(super) struct Vrm<'a> {
    extension: Object<'a>,
    is_before_1_0: bool,
}

impl<'a> Vrm<'a> {
    pub fn of(root: &Object<'a>) -> Fallible<Option<Self>> {
        for name in ["VRMC_vrm", "VRMC_vrm_animation", "VRM"] {
            if let Ok(Some(extension)) = extension(root, &[name]) {
                return Ok(Some(Self { extension, is_before_1_0: name == "VRM" }));
            }
        }
        Ok(None)
    }

    /// Before 1.0, VRM figures looked along -Z.
    pub fn faces_back(&self) -> bool {
        self.is_before_1_0
    }

    /// What the humanoid map names.
    pub fn humanoid_bones(&self, reading: &Reading, nodes: &Nodes) -> Fallible<Vec<HumanoidBone>> {
        let Some(humanoid) = or_ignore(reading, self.extension.child("humanoid"))?.flatten() else {
            return Ok(Vec::new());
        };
        // The map is a list before 1.0, and an object from then on.
        let entries: Vec<(Option<&'static str>, Json)> =
            match humanoid.get("humanBones").map(Json::object) {
                Some(Ok(map)) => {
                    let entry = |role| Some((Some(role), map.get(role)?));
                    HUMANOID_BONES.split_whitespace().filter_map(entry).collect()
                }
                _ => items_of(reading, &humanoid, "humanBones")?
                    .map(|entry| (old_role(entry), entry))
                    .collect(),
            };

        let mut found = Vec::new();
        for (role, entry) in entries {
            // Exporters write -1 for a bone that the figure lacks.
            let node = entry.object().and_then(|entry| match entry.get("node") {
                Some(node) if node.integer() != Ok(-1) => nodes.list.index(&node).map(Some),
                _ => Ok(None),
            });
            found.extend(
                or_ignore(reading, node)?.flatten().map(|node| HumanoidBone { node, role }),
            );
        }
        Ok(found)
    }
}

/// One entry of a humanoid map.
pub(super) struct HumanoidBone {
    pub node: usize,
    /// `None` if VRM has no such part.
    pub role: Option<&'static str>,
}

/// The role of an entry from before 1.0, which has since renamed two joints of the thumb.
fn old_role(entry: Json) -> Option<&'static str> {
    let name = entry.object().ok()?.get("bone")?.string().ok()?;
    let name = name
        .replace("ThumbProximal", "ThumbMetacarpal")
        .replace("ThumbIntermediate", "ThumbProximal");
    HUMANOID_BONES.split_whitespace().find(|&role| role == name)
}
