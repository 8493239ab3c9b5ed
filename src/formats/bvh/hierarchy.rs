//! The `HIERARCHY` section.

use glam::{Quat, Vec3};

use crate::formats::io::{Scoped, Tokens};
use crate::formats::{FieldKind, Subject};
use crate::rig::draft::{BoneDraft, Rest};
use crate::rig::{Channel, Fallible, Property, Transform, limits};

/// The property that lists a joint's channels.
pub(super) const CHANNELS_LABEL: &str = "CHANNELS";

/// Three for each of [`Channel::ALL`], in the order X, Y, Z.
const COMPONENT_NAMES: [&str; 9] = [
    "Xposition",
    "Yposition",
    "Zposition",
    "Xrotation",
    "Yrotation",
    "Zrotation",
    "Xscale",
    "Yscale",
    "Zscale",
];

/// What one number in a row stands for: one axis of one channel. A `CHANNELS` line lists these.
#[derive(Clone, Copy)]
pub(super) struct Component {
    pub channel: Channel,
    /// 0 for X, 1 for Y and 2 for Z.
    pub axis: u8,
}

impl Component {
    pub fn named(word: &str) -> Option<Self> {
        let at = COMPONENT_NAMES.iter().position(|name| name.eq_ignore_ascii_case(word))?;
        Some(Self { channel: Channel::ALL[at / 3], axis: (at % 3) as u8 })
    }

    /// Its name in a file, such as `Zrotation`.
    pub fn name(self) -> &'static str {
        COMPONENT_NAMES[3 * self.channel as usize + usize::from(self.axis)]
    }
}

/// What the motion section needs to know of a joint.
pub(super) struct Joint {
    pub offset: Vec3,
    /// In the file's order.
    pub components: Vec<Component>,
}

/// Both lists have one entry for each joint, in the file's order.
pub(super) struct Hierarchy {
    pub bones: Vec<BoneDraft>,
    pub joints: Vec<Joint>,
}

/// Reads every `ROOT`, with the joints inside it.
pub(super) fn read(tokens: &mut Tokens) -> Fallible<Hierarchy> {
    let mut bones: Vec<BoneDraft> = Vec::new();
    let mut joints = Vec::new();
    // The joints whose closing brace is still to come.
    let mut open: Vec<usize> = Vec::new();
    loop {
        let word = tokens.peek();
        if word.eq_ignore_ascii_case("ROOT") || word.eq_ignore_ascii_case("JOINT") {
            let (index, parent) = (bones.len(), open.last().copied());
            limits::BONES.check(index + 1).map_err(|fault| fault.at(tokens.last()))?;
            let (bone, joint) =
                tokens.within("joints", index, |tokens| read_joint(tokens, index, parent))?;
            bones.push(bone);
            joints.push(joint);
            open.push(index);
        } else if let Some(&index) = open.last() {
            if tokens.eat("}") {
                open.pop();
            } else if word.eq_ignore_ascii_case("End") || word.eq_ignore_ascii_case("EndSite") {
                let tip = tokens.within("joints", index, |tokens| read_end_site(tokens, index))?;
                bones[index].tips.push(tip);
                bones[index].properties.push(Property::numbers("End Site", &tip.to_array()));
                // Tips have no limit of their own, so they count against that of tracks.
                tokens.reading().tracks.spend(1)?;
            } else {
                let name = &bones[index].name;
                let expected = format!(r#""JOINT", "End Site" or the "}}" that closes "{name}""#);
                return Err(tokens.unexpected(&expected));
            }
        } else if bones.is_empty() {
            return Err(tokens.unexpected("\"ROOT\""));
        } else {
            return Ok(Hierarchy { bones, joints });
        }
    }
}

/// The keyword that comes next, the rest of its line as a name, and the opening brace.
fn read_heading<'a>(tokens: &mut Tokens<'a>, name: &'static str) -> Fallible<&'a str> {
    let keyword = tokens.peek();
    tokens.take("keyword", FieldKind::Syntax, keyword.len());
    let text = name_at(tokens.unread());
    tokens.take("", FieldKind::Syntax, text.len() - text.trim_start().len());
    let text = tokens.name(name, text.trim().len())?;
    tokens.expect("{")?;
    Ok(text)
}

/// Up to the end of the line or the brace that opens the joint. A name may hold braces of its own,
/// as Shift JIS does in the middle of its letters.
fn name_at(rest: &str) -> &str {
    for (at, mark) in rest.match_indices(['\n', '\r', '{']) {
        if mark != "{" || is_joint_body(&rest[at + 1..]) {
            return &rest[..at];
        }
    }
    rest
}

/// Whether the text after a brace is the inside of a joint, and not more of its name.
fn is_joint_body(text: &str) -> bool {
    let starts_with_offset = text.get(..6).is_some_and(|word| word.eq_ignore_ascii_case("OFFSET"));
    let another_brace_follows = text.trim_start().starts_with('{');
    starts_with_offset || (text.starts_with(char::is_whitespace) && !another_brace_follows)
}

fn read_joint(
    tokens: &mut Tokens,
    index: usize,
    parent: Option<usize>,
) -> Fallible<(BoneDraft, Joint)> {
    tokens.about(Subject::Bone(index as u32));
    let start = tokens.mark();
    let name = read_heading(tokens, "name")?.to_owned();
    tokens.expect("OFFSET")?;
    let offset = tokens.vec3("offset")?;
    let mut span = tokens.since(start);

    let mut components = Vec::new();
    if tokens.eat("CHANNELS") {
        components = read_components(tokens, &name)?;
        span = tokens.since(start);
    }

    let listed: Vec<&str> = components.iter().map(|component| component.name()).collect();
    let properties = vec![
        Property::numbers("OFFSET", &offset.to_array()),
        Property::text(CHANNELS_LABEL, listed.join(" ")),
    ];
    let rest = Rest::Parts(Transform::rigid(Quat::IDENTITY, offset));
    let bone = BoneDraft { properties, ..BoneDraft::new(name, index, parent, rest, span) };
    Ok((bone, Joint { offset, components }))
}

/// The count and the names that follow `CHANNELS`.
fn read_components(tokens: &mut Tokens, joint_name: &str) -> Fallible<Vec<Component>> {
    let count: u8 = tokens.integer("channel_count")?;
    let mut components = Vec::new();
    for _ in 0..count {
        let word = tokens.peek();
        let Some(component) = Component::named(word) else {
            let expected = format!("a channel of \"{joint_name}\" such as Xposition or Zrotation");
            return Err(tokens.unexpected(&expected));
        };
        tokens.take("channel", FieldKind::Source, word.len());
        components.push(component);
    }
    Ok(components)
}

fn read_end_site(tokens: &mut Tokens, index: usize) -> Fallible<Vec3> {
    tokens.about(Subject::Bone(index as u32));
    read_heading(tokens, "end_site")?;
    tokens.expect("OFFSET")?;
    let tip = tokens.vec3("end_site_offset")?;
    tokens.expect("}")?;
    Ok(tip)
}
