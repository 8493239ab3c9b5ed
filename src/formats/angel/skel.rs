//! `.skel` skeletons.

use glam::Quat;

use crate::formats::io::{Scoped, Tokens};
use crate::formats::{Content, Reading, Subject};
use crate::rig::draft::{BoneDraft, Rest};
use crate::rig::{Code, Fallible, Finding, Property, Transform, limits};

const CHANNELS: [&str; 9] =
    ["transX", "transY", "transZ", "rotX", "rotY", "rotZ", "scaleX", "scaleY", "scaleZ"];

pub(in crate::formats) fn sniff(reading: &Reading) -> bool {
    let word = reading.first_word();
    word == "numbones"
        || (word.starts_with("version")
            && reading.opening().to_ascii_lowercase().contains("numbones"))
}

pub(in crate::formats) fn read(reading: &Reading) -> Fallible<Content> {
    let word = reading.first_word();
    if word != "numbones" && !word.starts_with("version") {
        return Err(
            reading.not_a("an Angel skeleton, which starts with \"NumBones\" or \"Version:\"")
        );
    }
    let tokens = &mut reading.tokens().with_comments(b';');
    let version = if tokens.eat("Version:") { Some(tokens.word("version")?) } else { None };
    if tokens.eat("Version") {
        let message = "this is an OpenIV openFormats skeleton (GTA IV, GTA V, Max Payne 3), a variant that is not supported";
        return Err(Finding::new(Code::Unsupported, message).at(tokens.last()).into());
    }
    tokens.expect("NumBones")?;
    let stated_count: i64 = tokens.integer("bone_count")?;
    let count_span = tokens.last();

    let mut bones: Vec<BoneDraft> = Vec::new();
    let mut open: Vec<usize> = Vec::new();
    loop {
        if tokens.peek().eq_ignore_ascii_case("bone") {
            limits::BONES.check(bones.len() + 1).map_err(|fault| fault.at(tokens.last()))?;
            let index = bones.len();
            bones.push(
                tokens.within("bones", index, |tokens| {
                    read_bone(tokens, index, open.last().copied())
                })?,
            );
            open.push(index);
        } else if let Some(&bone) = open.last() {
            if !tokens.eat("}") {
                return Err(tokens.unexpected(&format!(
                    "\"bone\" or the \"}}\" that closes \"{}\"",
                    bones[bone].name
                )));
            }
            open.pop();
        } else if bones.is_empty() {
            return Err(tokens.unexpected("\"bone\""));
        } else {
            break;
        }
    }
    if let len @ 1.. = tokens.rest().len() {
        let message = "more text follows the last bone, and is ignored";
        let start = tokens.mark();
        reading.report(
            Finding::new(Code::TrailingBytes, message).at(reading.text().span(start, start + len)),
        );
    }
    if stated_count != bones.len() as i64 {
        let message = format!(
            "NumBones says {stated_count}, but the tree has {}; the tree is used",
            bones.len()
        );
        reading.report(Finding::new(Code::BoneCount, message).at(count_span));
    }
    let format =
        version.map_or("Angel skeleton".to_owned(), |version| format!("Angel skeleton {version}"));
    Ok(Content {
        bones,
        properties: vec![Property::integer("NumBones", stated_count)],
        ..super::content(format)
    })
}

/// Reads up to the bone's first child or its closing brace.
fn read_bone(tokens: &mut Tokens, index: usize, parent: Option<usize>) -> Fallible<BoneDraft> {
    tokens.about(Subject::Bone(index as u32));
    let start = tokens.mark();
    tokens.expect("bone")?;
    let name = tokens.word("name")?.to_owned();
    tokens.expect("{")?;
    tokens.expect("offset")?;
    let offset = tokens.vec3("offset")?;
    let mut span = tokens.since(start);
    let mut properties = vec![Property::numbers("offset", &offset.to_array())];
    loop {
        if let Some(limit) = ["rotmin", "rotmax"].into_iter().find(|&word| tokens.eat(word)) {
            properties.push(Property::numbers(limit, &tokens.numbers::<3>(limit)?));
        } else if let Some(channel) = CHANNELS.into_iter().find(|&word| tokens.eat(word)) {
            let mut text = ["lock", "limit"]
                .into_iter()
                .find(|&word| tokens.eat(word))
                .unwrap_or("free")
                .to_owned();
            while let Some(number) = tokens.try_number(channel) {
                text += &format!(" {number}");
            }
            properties.push(Property::text(channel, text));
        } else {
            break;
        }
        span = tokens.since(start);
        // A word said twice counts once, as it was last said.
        if let Some(earlier) = properties[..properties.len() - 1]
            .iter()
            .position(|earlier| earlier.label == properties[properties.len() - 1].label)
        {
            properties.swap_remove(earlier);
        }
    }
    let rest = Rest::Parts(Transform::rigid(Quat::IDENTITY, offset));
    Ok(BoneDraft { properties, ..BoneDraft::new(name, index, parent, rest, span) })
}
