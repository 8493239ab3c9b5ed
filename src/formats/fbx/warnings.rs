//! What is wrong with a file that ufbx could read.

use ufbx::{ElementType, Node, PropFlags, Scene, WarningType};

use super::records::{self, Encoding, Outline};
use super::tree::{in_file_order, parent_of};
use crate::formats::Reading;
use crate::rig::{Code, Finding, Span};

pub(super) fn report(reading: &Reading, scene: &Scene, outline: &Outline) {
    report_repairs(reading, scene, outline);
    report_keys_out_of_order(reading, scene, outline);
    report_switched_layers(reading, scene, outline);
    let nodes = in_file_order(scene);
    for (file_index, node) in nodes.iter().enumerate() {
        let span = outline.model(scene, file_index).map(|model| model.span);
        report_unapplied_settings(reading, node, file_index, span);
    }
    for &span in &outline.unlabelled_models {
        let message = "a model lacks its name or its kind, and is left out";
        reading.report(Finding::new(Code::ValueIgnored, message).at(span));
    }
    report_odd_parents(reading, scene, &nodes);

    // Text that is cut between two sections is still well-formed.
    if scene.metadata.version >= 6000 && !outline.has_connections {
        let message = "the file has no Connections, so nothing has a parent; it may be cut short";
        let end = Span::bytes(reading.bytes.len(), 0);
        reading.report(Finding::new(Code::ParentMissing, message).at(end));
    }
}

fn report_repairs(reading: &Reading, scene: &Scene, outline: &Outline) {
    for warning in &scene.metadata.warnings {
        let code = match warning.type_ {
            // Healthy files have bytes that are no UTF-8, in strings that are never shown.
            WarningType::BadUnicode => continue,
            WarningType::IndexClamped => Code::IndexOutOfRange,
            WarningType::BadBase64Content => Code::TextureSkipped,
            WarningType::TruncatedArray
            | WarningType::MissingGeometryData
            | WarningType::DuplicateObjectId => Code::ValueIgnored,
            WarningType::UnsupportedVersion => Code::UnknownValue,
            _ => Code::LooseSyntax,
        };
        let element = scene.elements.get(warning.element_id as usize);
        let owner = match element.filter(|element| !element.name.is_empty()) {
            Some(element) => format!(" in \"{:.200}\"", &*element.name),
            None => String::new(),
        };
        let message = format!("the data{owner} is repaired: {}", warning.description);
        let span = element.and_then(|element| outline.span_of(scene, element));
        let repeats = warning.count.saturating_sub(1);
        reading.report(Finding { repeats, ..Finding::new(code, message).at(span) });
    }
}

fn report_keys_out_of_order(reading: &Reading, scene: &Scene, outline: &Outline) {
    for curve in &scene.anim_curves {
        let disorder = curve.keyframes.array_windows().find(|[a, b]| a.time > b.time);
        let Some([before, after]) = disorder else { continue };
        let message = format!(
            "a curve has a key at {:.4} s after one at {:.4} s; some of its keys are passed over",
            after.time, before.time
        );
        let span = outline.span_of(scene, &curve.element);
        reading.report(Finding::new(Code::KeysOutOfOrder, message).at(span));
    }
}

/// ufbx blends all the layers of a take, even those that their author switched off.
fn report_switched_layers(reading: &Reading, scene: &Scene, outline: &Outline) {
    let blended_stacks = scene.anim_stacks.iter().filter(|stack| stack.layers.len() > 1);
    for layer in blended_stacks.flat_map(|stack| &stack.layers) {
        for switch in ["Mute", "Solo"] {
            if ufbx::find_prop(&layer.element.props, switch).is_some_and(|on| on.value_int != 0) {
                let message = format!(
                    "layer \"{:.200}\" is set to {switch}, which is ignored; all layers play",
                    &*layer.element.name
                );
                let span = outline.span_of(scene, &layer.element);
                reading.report(Finding::new(Code::ValueIgnored, message).at(span));
            }
        }
    }
}

fn report_unapplied_settings(
    reading: &Reading,
    node: &Node,
    file_index: usize,
    span: Option<Span>,
) {
    let report = |what: String| {
        let message = format!("model \"{:.200}\" {what}", &*node.element.name);
        reading.report(Finding::new(Code::ValueIgnored, message).at(span).on_bone(file_index));
    };
    let stated = |name| ufbx::find_prop(&node.element.props, name).map(|stored| stored.value_int);

    match stated("RotationOrder").filter(|_| node.use_rotation_space) {
        None | Some(0..=5) => {}
        Some(6) => report("has the spheric rotation order; its angles are not applied".to_owned()),
        Some(order) => report(format!("has the unknown rotation order {order}; XYZ is used")),
    }
    if let Some(kind) = stated("InheritType").filter(|kind| !(0..=2).contains(kind)) {
        report(format!("has the unknown inherit type {kind}; RSrs is used"));
    }
    for property in &node.element.props.props {
        if property.flags.has_any(PropFlags::CONNECTED) && property.name.starts_with("Lcl ") {
            report(format!(
                "takes its {:.40} from another property; that is followed only in takes that \
                 key the model",
                &*property.name
            ));
        }
    }
}

/// Without a word, ufbx puts a model whose parent is missing at the top, and picks one of several.
fn report_odd_parents(reading: &Reading, scene: &Scene, nodes: &[&Node]) {
    // Old files have a camera for each of the editor's views, connected to nothing.
    let is_odd = |node: &Node| node.camera.is_none() && parenthood(node) != Parenthood::One;
    // Before version 6 there are no connections.
    if scene.metadata.version < 6000 || !nodes.iter().any(|node| is_odd(node)) {
        return;
    }

    let encoding = if scene.metadata.ascii { Encoding::Text } else { Encoding::Binary };
    let connections = records::connections(reading, encoding);
    // ufbx passes over a model that lacks its id, and then the two lists are out of step.
    let are_in_step = connections.model_count() == nodes.len();
    for (file_index, node) in nodes.iter().enumerate().filter(|(_, node)| is_odd(node)) {
        let model = are_in_step.then_some(file_index);
        let report = |code, span: Option<Span>, what: &str| {
            let message = format!("model \"{:.200}\" {what}", &*node.element.name);
            reading.report(Finding::new(code, message).at(span).on_bone(file_index));
        };
        if parenthood(node) == Parenthood::Several {
            let what = match parent_of(node).map(|parent| &*parent.element.name) {
                Some(name) => {
                    format!("has more than one parent; it is shown under \"{name:.200}\"")
                }
                None => "has more than one parent; it is shown as a root".to_owned(),
            };
            report(Code::ValueIgnored, model.and_then(|at| connections.second_parent(at)), &what);
        } else if let Some(span) = model.and_then(|at| connections.missing_parent(at)) {
            let what = "names a parent that does not exist; it is shown as a root";
            report(Code::ParentMissing, Some(span), what);
        } else if !are_in_step {
            report(Code::ParentMissing, None, "is connected to no parent; it is shown as a root");
        }
    }
}

/// How many nodes a node is connected to as a child. The top of the scene counts as one.
#[derive(PartialEq)]
enum Parenthood {
    None,
    One,
    Several,
}

fn parenthood(node: &Node) -> Parenthood {
    let to_parents = node.element.connections_src.iter().filter(|connection| {
        connection.dst.type_ == ElementType::Node
            && connection.src_prop.is_empty()
            && connection.dst_prop.is_empty()
    });
    let mut parents = to_parents.map(|connection| connection.dst.element_id);
    match parents.next() {
        None => Parenthood::None,
        Some(first) if parents.all(|other| other == first) => Parenthood::One,
        Some(_) => Parenthood::Several,
    }
}
