//! VRM avatars and animations: their humanoid map, and what of them is not played.

use std::borrow::Cow;

use super::members::{extension, items_of, or_ignore};
use super::nodes::Nodes;
use crate::formats::Reading;
use crate::formats::io::{Json, Object};
use crate::rig::{Code, Fallible, Finding};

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

/// Only VRM 0.x and the betas of 1.0 have these. Their `ThumbProximal` is 1.0's `ThumbMetacarpal`.
const OLD_THUMB_BONES: [&str; 2] = ["leftThumbIntermediate", "rightThumbIntermediate"];

/// One entry of a humanoid map.
pub(super) struct HumanoidBone {
    pub node: usize,
    /// `None` if VRM has no such part, or if an earlier entry has the part or the node.
    pub role: Option<&'static str>,
}

/// The extension that makes a file a VRM avatar or animation.
pub(super) struct Vrm<'a> {
    extension: Object<'a>,
    is_before_1_0: bool,
    is_animation: bool,
}

impl<'a> Vrm<'a> {
    pub fn of(root: &Object<'a>) -> Fallible<Option<Self>> {
        for name in ["VRMC_vrm", "VRMC_vrm_animation", "VRM"] {
            if let Ok(Some(extension)) = extension(root, &[name]) {
                return Ok(Some(Self {
                    extension,
                    is_before_1_0: name == "VRM",
                    is_animation: name == "VRMC_vrm_animation",
                }));
            }
        }
        Ok(None)
    }

    /// Before 1.0, VRM figures looked along -Z.
    pub fn faces_back(&self) -> bool {
        self.is_before_1_0
    }

    /// Notes what would move an avatar in a VRM player, and does not here.
    pub fn report_unplayed(&self, reading: &Reading, root: &Object) {
        let note = |message: &str, json: Json| {
            reading.report(Finding::new(Code::NotShown, message).at(json.span()));
        };
        let face = self.extension.get("expressions").or_else(|| self.extension.get("lookAt"));
        if let Some(face) = face.filter(|_| self.is_animation) {
            note("expressions and gaze are shown as moving nodes, and move no avatar's face", face);
        }

        let Ok(mut used) = root.items("extensionsUsed") else { return };
        let is_constraint =
            |name: &Json| name.string().is_ok_and(|name| name == "VRMC_node_constraint");
        if let Some(name) = used.find(is_constraint) {
            note(
                "node constraints are not applied, so twist bones and sleeves do not follow",
                name,
            );
        }
    }

    /// What the humanoid map names.
    pub fn humanoid_bones(&self, reading: &Reading, nodes: &Nodes) -> Fallible<Vec<HumanoidBone>> {
        let Some(humanoid) = or_ignore(reading, self.extension.child("humanoid"))?.flatten() else {
            return Ok(Vec::new());
        };
        let entries = named_entries(reading, &humanoid)?;
        let has_old_thumbs = self.is_before_1_0
            || entries.iter().any(|(name, _)| OLD_THUMB_BONES.contains(&name.as_ref()));

        let mut found = Vec::new();
        // The entries that have a role, of which there are few however long the map is.
        let mut taken: Vec<(&str, usize)> = Vec::new();
        for (name, entry) in entries {
            let Some(node) = or_ignore(reading, node_of(entry, nodes))?.flatten() else { continue };
            let role = match role_of(&name, has_old_thumbs) {
                None => Err(unknown_part(&name, entry)),
                Some(role) if taken.iter().any(|&(part, bone)| part == role || bone == node) => {
                    let message = format!("the humanoid map has \"{name}\" or node {node} twice");
                    Err(entry.fault(Code::Malformed, message))
                }
                Some(role) => Ok(role),
            };
            let role = or_ignore(reading, role)?;
            taken.extend(role.map(|role| (role, node)));
            found.push(HumanoidBone { node, role });
        }
        Ok(found)
    }
}

/// The map is a list before 1.0, and an object from then on.
fn named_entries<'a>(
    reading: &Reading,
    humanoid: &Object<'a>,
) -> Fallible<Vec<(Cow<'a, str>, Json<'a>)>> {
    let mut entries = Vec::new();
    if let Some(Ok(map)) = humanoid.get("humanBones").map(Json::object) {
        let known_names = || HUMANOID_BONES.split_whitespace().chain(OLD_THUMB_BONES);
        entries.extend(known_names().filter_map(|name| Some((name.into(), map.get(name)?))));
        if let Some(name) = map.keys().find(|name| !known_names().any(|known| known == name)) {
            or_ignore::<()>(reading, Err(unknown_part(&name, map.json)))?;
        }
        return Ok(entries);
    }
    for entry in items_of(reading, humanoid, "humanBones")? {
        reading.claim(size_of::<(Cow<str>, Json)>())?;
        let name = entry.object().and_then(|entry| entry.need("bone")?.string());
        entries.push((name.unwrap_or_default(), entry));
    }
    Ok(entries)
}

/// Exporters write -1 for a bone that the figure lacks.
fn node_of(entry: Json, nodes: &Nodes) -> Fallible<Option<usize>> {
    match entry.object()?.get("node") {
        Some(node) if node.integer() != Ok(-1) => nodes.list.index(&node).map(Some),
        _ => Ok(None),
    }
}

/// The name that VRM 1.0 has for a part.
fn role_of(name: &str, has_old_thumbs: bool) -> Option<&'static str> {
    let mut name = name.to_owned();
    if has_old_thumbs {
        name = name
            .replace("ThumbProximal", "ThumbMetacarpal")
            .replace("ThumbIntermediate", "ThumbProximal");
    }
    HUMANOID_BONES.split_whitespace().find(|&role| role == name)
}

fn unknown_part(name: &str, json: Json) -> Box<Finding> {
    json.fault(Code::Malformed, format!("VRM's humanoid has no part \"{name:.80}\""))
}
