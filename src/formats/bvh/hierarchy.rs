//! The `HIERARCHY` section.

use glam::{Quat, Vec3};

use crate::formats::io::{Scoped, Tokens};
use crate::formats::{FieldKind, Subject};
use crate::rig::draft::{BoneDraft, Rest};
use crate::rig::{Fallible, Property, Transform, limits};

/// Three each of position, rotation and scale, in the order X, Y, Z.
pub(super) const CHANNELS: [&str; 9] = [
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

/// What the motion section needs to know of a joint.
pub(super) struct Joint {
    pub offset: Vec3,
    /// Indices into [`CHANNELS`], in the file's order.
    pub channels: Vec<u8>,
}

pub(super) fn read(tokens: &mut Tokens) -> Fallible<(Vec<BoneDraft>, Vec<Joint>)> {
    let (mut bones, mut joints): (Vec<BoneDraft>, Vec<Joint>) = Default::default();
    let mut open: Vec<usize> = Vec::new();
    loop {
        let word = tokens.peek();
        if word.eq_ignore_ascii_case("ROOT") || word.eq_ignore_ascii_case("JOINT") {
            let index = bones.len();
            limits::BONES.check(index + 1).map_err(|fault| fault.at(tokens.last()))?;
            let (bone, joint) = tokens.within("joints", index, |tokens| {
                read_joint(tokens, index, open.last().copied())
            })?;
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
                tokens.reading().tracks.spend(1)?;
            } else {
                return Err(tokens.unexpected(&format!(
                    "\"JOINT\", \"End Site\" or the \"}}\" that closes \"{}\"",
                    bones[index].name
                )));
            }
        } else if bones.is_empty() {
            return Err(tokens.unexpected("\"ROOT\""));
        } else {
            return Ok((bones, joints));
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
    let is_end = |&(at, mark): &(usize, &str)| {
        let after = &rest[at + 1..];
        let opens = after.get(..6).is_some_and(|word| word.eq_ignore_ascii_case("OFFSET"))
            || (after.starts_with(char::is_whitespace) && !after.trim_start().starts_with('{'));
        mark != "{" || opens
    };
    &rest[..rest.match_indices(['\n', '\r', '{']).find(is_end).map_or(rest.len(), |(at, _)| at)]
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
    let mut channels = Vec::new();
    if tokens.eat("CHANNELS") {
        for _ in 0..tokens.integer::<u8>("channel_count")? {
            let word = tokens.peek();
            let Some(channel) = CHANNELS.iter().position(|known| known.eq_ignore_ascii_case(word))
            else {
                return Err(tokens.unexpected(&format!(
                    "a channel of \"{name}\" such as Xposition or Zrotation"
                )));
            };
            tokens.take("channel", FieldKind::Source, word.len());
            channels.push(channel as u8);
        }
        span = tokens.since(start);
    }
    let listed: Vec<&str> = channels.iter().map(|&channel| CHANNELS[channel as usize]).collect();
    let properties = vec![
        Property::numbers("OFFSET", &offset.to_array()),
        Property::text("CHANNELS", listed.join(" ")),
    ];
    let rest = Rest::Parts(Transform::rigid(Quat::IDENTITY, offset));
    Ok((
        BoneDraft { properties, ..BoneDraft::new(name, index, parent, rest, span) },
        Joint { offset, channels },
    ))
}

fn read_end_site(tokens: &mut Tokens, index: usize) -> Fallible<Vec3> {
    tokens.about(Subject::Bone(index as u32));
    read_heading(tokens, "end_site")?;
    tokens.expect("OFFSET")?;
    let tip = tokens.vec3("end_site_offset")?;
    tokens.expect("}")?;
    Ok(tip)
}
