//! The joints of a mesh file, which are stored in the model's space.

use glam::{DQuat, DVec3};

use super::header::{Count, Header};
use super::syntax::{bracketed, eat, expect, integer, rest, rotation, string};
use crate::formats::Subject;
use crate::formats::io::{Scoped, Tokens};
use crate::rig::draft::{BoneDraft, Rest};
use crate::rig::{Code, Fallible, Finding, KeyValue, Property, Span, Transform, limits};

pub(super) struct Joint {
    name: String,
    parent: Option<usize>,
    parent_span: Span,
    /// In the model's space, as is `position`. Both are finite.
    rotation: DQuat,
    position: DVec3,
    span: Span,
}

impl Joint {
    pub fn to_model(&self, point: DVec3) -> DVec3 {
        self.position + self.rotation * point
    }
}

pub(super) fn read(tokens: &mut Tokens, header: &Header) -> Fallible<Vec<Joint>> {
    expect(tokens, "joints")?;
    expect(tokens, "{")?;
    let mut joints = Vec::new();
    while !eat(tokens, "}") {
        let index = joints.len();
        limits::BONES.check(index + 1)?;
        joints.push(tokens.within("joints", index, |tokens| read_joint(tokens, index))?);
    }
    Count::check(header.joints, joints.len(), Code::BoneCount, tokens.reading());
    Ok(joints)
}

fn read_joint(tokens: &mut Tokens, index: usize) -> Fallible<Joint> {
    tokens.about(Subject::Bone(index as u32));
    rest(tokens);
    let start = tokens.mark();
    let name = string(tokens, "name")?.to_owned();
    let (parent, parent_span) = (integer::<i64>(tokens, "parent")?, tokens.last());
    let mut position = DVec3::from(bracketed(tokens, "position")?);
    let mut rotation = rotation(bracketed(tokens, "rotation")?.into());
    let span = tokens.since(start);

    // These are mended here, since they would spread to the joint's children and vertices.
    let report = |code, what: &str| {
        let finding = Finding::new(code, format!("bone \"{name}\" {what}"));
        tokens.reading().report(finding.at(span).on_bone(index));
    };
    if !position.as_vec3().is_finite() {
        report(Code::NotFinite, "has NaN or infinity in its position, which is ignored");
        position = DVec3::ZERO;
    }
    if !rotation.as_quat().is_finite() {
        report(Code::NotFinite, "has NaN or infinity in its rotation, which is ignored");
        rotation = DQuat::IDENTITY;
    } else if !rotation.as_quat().is_sound() {
        let length = rotation.length();
        let what = format!("has a rotation of length {length:.4}, not 1; it is normalised");
        report(Code::QuaternionLength, &what);
    }

    let parent = (parent != -1).then_some(parent as usize);
    Ok(Joint { name, parent, parent_span, rotation: rotation.normalize(), position, span })
}

pub(super) fn bones(joints: &[Joint]) -> Vec<BoneDraft> {
    let mut bones = Vec::with_capacity(joints.len());
    for (index, joint) in joints.iter().enumerate() {
        let (mut rotation, mut position) = (joint.rotation, joint.position);
        if let Some(parent) = joint.parent.and_then(|parent| joints.get(parent)) {
            let parent_from_model = parent.rotation.conjugate();
            rotation = parent_from_model * rotation;
            position = parent_from_model * (position - parent.position);
        }
        let rest = Rest::Parts(Transform::rigid(rotation.as_quat(), position.as_vec3()));
        let mut bone = BoneDraft::new(joint.name.clone(), index, joint.parent, rest, joint.span);
        bone.parent_span = Some(joint.parent_span);
        bone.properties = vec![
            Property::numbers("Model position", &joint.position.as_vec3().to_array()),
            Property::numbers("Model rotation", &joint.rotation.as_quat().to_array()),
        ];
        bones.push(bone);
    }
    bones
}
