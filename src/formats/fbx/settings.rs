//! What a file says about itself as a whole, and what it holds besides a rig.

use glam::Vec3;
use ufbx::{CoordinateAxis, Node, Scene, SkinningMethod};

use super::curves::{curves_of, is_flat, moved_node};
use super::material::shows_vertex_colors;
use super::times::Clock;
use super::tree::Tree;
use crate::formats::Reading;
use crate::rig::{Code, Finding, Property, Space, UpAxis};

/// `FBX 7.4 binary`.
pub(super) fn format_name(scene: &Scene) -> String {
    let version = scene.metadata.version;
    let encoding = if scene.metadata.ascii { "ASCII" } else { "binary" };
    format!("FBX {}.{} {encoding}", version / 1000, version % 1000 / 100)
}

pub(super) fn frames_per_sec(scene: &Scene) -> f64 {
    Some(scene.settings.frames_per_second).filter(|rate| (0.1..=1e4).contains(rate)).unwrap_or(30.0)
}

pub(super) fn properties(scene: &Scene) -> Vec<Property> {
    let program = &scene.metadata.latest_application;
    let written_by = format!("{:.200} {:.50}", &*program.name, &*program.version);
    let creator = format!("{:.200}", &*scene.metadata.creator);

    let mut properties = Vec::new();
    for (label, text) in [("Program", written_by), ("Exporter", creator)] {
        if !text.trim().is_empty() {
            properties.push(Property::text(label, text.trim()));
        }
    }
    properties
}

/// Files before version 6 state neither axes nor a unit, and others may leave out some of them.
pub(super) fn space(reading: &Reading, scene: &Scene) -> Space {
    let axes = scene.settings.axes;
    let [right, up, front] = [axes.right, axes.up, axes.front].map(direction);
    let mut space = Space::UNSTATED.stating(up.map(UpAxis::nearest), None);
    if let (Some(right), Some(up), Some(front)) = (right, up, front) {
        // The front axis points at the viewer, and figures look along it.
        space.left_handed = right.cross(up).dot(front) < 0.0;
        space.faces_back = (space.upright_from_file() * front).z < 0.0;
    }

    // A file with axes but no unit is in FBX's own, the centimetre.
    if up.is_some() || ufbx::find_prop(&scene.settings.props, "UnitScaleFactor").is_some() {
        let metres = scene.settings.unit_meters as f32;
        if (1e-9..=1e9).contains(&metres) {
            space.metres_per_unit = Some(metres);
        } else {
            let message = format!("the unit is unknown: the file states {metres} m");
            reading.report(Finding::new(Code::ValueIgnored, message));
        }
    }
    space
}

fn direction(axis: CoordinateAxis) -> Option<Vec3> {
    match axis {
        CoordinateAxis::PositiveX => Some(Vec3::X),
        CoordinateAxis::NegativeX => Some(Vec3::NEG_X),
        CoordinateAxis::PositiveY => Some(Vec3::Y),
        CoordinateAxis::NegativeY => Some(Vec3::NEG_Y),
        CoordinateAxis::PositiveZ => Some(Vec3::Z),
        CoordinateAxis::NegativeZ => Some(Vec3::NEG_Z),
        CoordinateAxis::Unknown => None,
    }
}

pub(super) fn unshown(scene: &Scene, tree: &Tree) -> Vec<String> {
    let mesh_nodes = || scene.nodes.iter().filter(|node| node.mesh.is_some());
    let has_hidden_meshes =
        mesh_nodes().any(|node| node.visible) && mesh_nodes().any(|node| !node.visible);
    let has_splines =
        scene.nurbs_curves.len() + scene.nurbs_surfaces.len() + scene.line_curves.len() > 0;
    let has_dual_quaternions = scene.skin_deformers.iter().any(|skin| {
        matches!(
            skin.skinning_method,
            SkinningMethod::DualQuaternion | SkinningMethod::BlendedDqLinear
        )
    });

    let kinds = [
        ("cameras", !scene.cameras.is_empty()),
        ("lights", !scene.lights.is_empty()),
        ("NURBS and lines", has_splines),
        ("constraints", !scene.constraints.is_empty()),
        ("HumanIK characters", !scene.characters.is_empty()),
        ("vertex caches", !scene.cache_deformers.is_empty()),
        ("audio", !scene.audio_clips.is_empty()),
        ("hidden meshes", has_hidden_meshes),
        ("lesser levels of detail", tree.nodes.iter().any(|node| node.is_lesser_detail)),
        ("vertex colours that serve as masks", mesh_nodes().any(|node| hides_vertex_colors(node))),
        ("dual-quaternion skinning", has_dual_quaternions),
        ("second skins of a mesh", scene.meshes.iter().any(|mesh| mesh.skin_deformers.len() > 1)),
        ("keys of visibility, materials or other properties", has_other_keys(scene)),
        ("keys outside their take", has_keys_outside_takes(scene)),
    ];
    kinds.into_iter().filter(|&(_, is_there)| is_there).map(|(kind, _)| kind.to_owned()).collect()
}

fn hides_vertex_colors(node: &Node) -> bool {
    let Some(geometry) = node.mesh.as_deref().filter(|mesh| mesh.vertex_color.exists) else {
        return false;
    };
    let mut materials = (&node.materials).into_iter().map(Some).chain([None]);
    materials.any(|material| !shows_vertex_colors(geometry, material))
}

fn has_other_keys(scene: &Scene) -> bool {
    use ufbx::ElementType::{AnimLayer, BlendChannel, Mesh};
    let mut properties = scene.anim_layers.iter().flat_map(|layer| &layer.anim_props);
    properties.any(|property| {
        // Old files key a blend shape on its mesh, and ufbx copies that to the channel.
        let is_shown = moved_node(property).is_some()
            || matches!(property.element.type_, AnimLayer | BlendChannel | Mesh);
        !is_shown && !curves_of(&property.anim_value).all(is_flat)
    })
}

fn has_keys_outside_takes(scene: &Scene) -> bool {
    scene.anim_stacks.iter().any(|stack| {
        let clock = Clock::of(stack, frames_per_sec(scene));
        let values = stack.layers.iter().flat_map(|layer| &layer.anim_values);
        values.flat_map(curves_of).any(|curve| {
            curve.keyframes.len() > 1
                && !(clock.covers(curve.min_time) && clock.covers(curve.max_time))
        })
    })
}
