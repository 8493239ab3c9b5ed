//! Turns an `.asf` file's segments, which are in world space, into bones.
//!
//! A bone's origin is where its parent ends, and its axes are the segment's `axis`. The angles of a
//! motion file then act directly on its rest rotation.

use std::collections::HashMap;

use glam::{Quat, Vec3};

use super::asf::{Asf, Joint, Segment};
use super::channels::{Freedom, Layout};
use crate::formats::Reading;
use crate::rig::draft::{BoneDraft, Rest};
use crate::rig::{Code, Fallible, Finding, Property, Span, Transform};

/// A segment's parent, and where the hierarchy says so.
#[derive(Clone, Copy)]
struct Parent {
    index: usize,
    span: Span,
}

pub(super) fn bones(reading: &Reading, asf: &Asf) -> Fallible<Vec<BoneDraft>> {
    let parents = find_parents(reading, asf)?;
    let mut is_leaf = vec![true; parents.len()];
    for parent in parents.iter().flatten() {
        is_leaf[parent.index] = false;
    }

    let mut bones = Vec::with_capacity(parents.len());
    for (index, segment) in asf.segments.iter().enumerate() {
        let world_from_bone = axes_of(segment, asf);
        let parent = parents[index].map(|parent| parent.index);
        let rest = match parent.map(|parent| &asf.segments[parent]) {
            Some(parent) => Transform::rigid(
                axes_of(parent, asf).inverse() * world_from_bone,
                end_of(parent, asf),
            ),
            None => Transform::rigid(world_from_bone, asf.root_position),
        };
        let name = segment.name.to_owned();
        let mut bone = BoneDraft::new(name, index, parent, Rest::Parts(rest), segment.span);
        bone.parent_span = parents[index].map(|parent| parent.span);
        if is_leaf[index] && segment.length != 0.0 {
            bone.tips.push(end_of(segment, asf));
        }
        bone.properties = properties_of(segment, asf);
        bones.push(bone);
    }
    Ok(bones)
}

/// Takes the segment's own space to the world's, at rest.
fn axes_of(segment: &Segment, asf: &Asf) -> Quat {
    let [first, second, third] =
        segment.axis_order.map(|axis| asf.angle_unit.turn(axis, segment.axis_angles[axis]));
    third * second * first
}

/// Where the segment ends, in its own space.
fn end_of(segment: &Segment, asf: &Asf) -> Vec3 {
    axes_of(segment, asf).inverse() * (segment.direction * segment.length)
}

fn properties_of(segment: &Segment, asf: &Asf) -> Vec<Property> {
    let layout = Layout { channels: segment.channels.clone(), angle_unit: asf.angle_unit };
    let mut properties = layout.to_properties();
    properties.push(Property::numbers("Axis", &segment.axis_angles));
    if !segment.limits.is_empty() {
        let limits = &segment.limits[..segment.limits.len().min(Freedom::MOST)];
        properties.push(Property::text("Limits", format!("{:.200}", limits.join(" "))));
    }
    properties
}

fn find_parents(reading: &Reading, asf: &Asf) -> Fallible<Vec<Option<Parent>>> {
    let report = |code, index: usize, what: &str| {
        let Segment { name, span, .. } = asf.segments[index];
        reading
            .report(Finding::new(code, format!("bone \"{name}\" {what}")).at(span).on_bone(index));
    };
    let mut index_of = HashMap::new();
    for (index, segment) in asf.segments.iter().enumerate() {
        if *index_of.entry(segment.name).or_insert(index) != index {
            report(
                Code::NameRepeated,
                index,
                "shares its name with an earlier bone; the name means that one",
            );
        }
    }

    let mut parents = vec![None; asf.segments.len()];
    for &Joint { parent, parent_span, child, child_span } in &asf.joints {
        let (Some(&parent_index), Some(&child_index)) = (index_of.get(parent), index_of.get(child))
        else {
            let (missing, span) = if index_of.contains_key(parent) {
                (child, child_span)
            } else {
                (parent, parent_span)
            };
            let message = format!("the hierarchy names \"{missing}\", which is no bone");
            reading.report(Finding::new(Code::IndexOutOfRange, message).at(span));
            continue;
        };
        let earlier =
            parents[child_index].replace(Parent { index: parent_index, span: parent_span });
        if earlier.is_some_and(|earlier| earlier.index != parent_index) {
            let message = format!("the hierarchy gives \"{child}\" two parents");
            return Err(Finding::new(Code::Malformed, message).at(child_span).into());
        }
    }
    for index in (1..parents.len()).filter(|&index| parents[index].is_none()) {
        report(Code::ParentMissing, index, "has no parent in the hierarchy; it is shown as a root");
    }
    Ok(parents)
}
