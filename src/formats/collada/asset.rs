//! What a file says about itself: its space, its version and the program that wrote it.

use super::links::{Links, parse_number};
use crate::formats::Content;
use crate::formats::io::Element;
use crate::rig::{Code, Fallible, Property, Space, UpAxis};

/// Libraries of things that are no part of a rig, and what they are called.
const UNSHOWN: [(&str, &str); 4] = [
    ("library_cameras", "cameras"),
    ("library_lights", "lights"),
    ("library_physics_models", "physics"),
    ("library_kinematics_models", "kinematics"),
];

/// Content with no more than the file's description in it.
pub(super) fn describe(links: &Links) -> Fallible<Content> {
    let root = links.root;
    let space = match root.child("asset") {
        Some(asset) => read_space(asset, Space::GLTF)?,
        None => Space::GLTF,
    };
    report_other_spaces(root, space)?;

    let version = root.attribute("version").unwrap_or_default();
    let mut content = Content::new(format!("Collada {version:.16}").trim_end(), space);
    content.properties.extend(generator(root).map(|name| Property::text("Generator", name)));
    for (library, what) in UNSHOWN {
        if root.children_named(library).any(|library| library.children().next().is_some()) {
            content.unshown.push(what.to_owned());
        }
    }
    Ok(content)
}

pub(super) fn generator(root: Element) -> Option<String> {
    let name = root.child("asset")?.descendant("authoring_tool")?.text();
    (!name.is_empty()).then(|| format!("{name:.200}"))
}

/// `space`, with what the asset states in place of its own.
fn read_space(asset: Element, mut space: Space) -> Fallible<Space> {
    if let Some(up_axis) = asset.child("up_axis") {
        match up_axis.text().to_ascii_uppercase().as_str() {
            "X_UP" => space.up = UpAxis::X,
            "Y_UP" | "" => space.up = UpAxis::Y,
            "Z_UP" => space.up = UpAxis::Z,
            other => {
                let message =
                    format!("the up axis is \"{other:.40}\", which is none; it is guessed");
                up_axis.report(Code::ValueIgnored, message);
                space.up_is_known = false;
            }
        }
    }

    // The unit's name is often wrong, so only its length counts.
    if let Some(unit) = asset.child("unit")
        && let Some(stated) = unit.attribute("meter")
    {
        let metres = parse_number(stated).filter(|metres| (1e-9..=1e9).contains(metres));
        let metres = metres.ok_or_else(|| unit.bad_attribute("meter", "a length"));
        space.metres_per_unit =
            asset.reading().or_skip(Code::ValueIgnored, "the unit is unknown", metres)?;
    }
    Ok(space)
}

/// Any part of a file may state a space of its own, which hardly any program honours.
fn report_other_spaces(root: Element, space: Space) -> Fallible<()> {
    let parts = root.children().filter(|child| child.name() != "asset");
    for asset in parts.flat_map(Element::descendants).filter(|element| element.name() == "asset") {
        let is_shown =
            |owner: Element| matches!(owner.name(), "visual_scene" | "node" | "geometry");
        if asset.parent().is_some_and(is_shown) && read_space(asset, space)? != space {
            let message = "a part of the file has an up axis or unit of its own, which is ignored";
            asset.report(Code::ValueIgnored, message);
        }
    }
    Ok(())
}
