//! `.skel` skeletons.

use glam::Quat;

use crate::formats::io::{Scoped, Tokens};
use crate::formats::{Content, Reading, Subject};
use crate::rig::draft::{BoneDraft, Rest};
use crate::rig::{Code, Fallible, Finding, Property, Transform, limits};

/// The ways in which later games let a bone move.
const FREEDOMS: [&str; 9] =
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
        let message = "this is an OpenIV openFormats skeleton (GTA IV, GTA V, Max Payne 3), \
                       a variant that is not supported";
        return Err(Finding::new(Code::Unsupported, message).at(tokens.last()).into());
    }
    tokens.expect("NumBones")?;
    let stated_count: i64 = tokens.integer("bone_count")?;
    let count_span = tokens.last();

    let bones = read_tree(tokens)?;
    report_trailing_text(tokens);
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

/// Reads every root, with the bones inside it.
fn read_tree(tokens: &mut Tokens) -> Fallible<Vec<BoneDraft>> {
    let mut bones: Vec<BoneDraft> = Vec::new();
    // The bones whose closing brace is still to come.
    let mut open: Vec<usize> = Vec::new();
    loop {
        if tokens.peek().eq_ignore_ascii_case("bone") {
            let (index, parent) = (bones.len(), open.last().copied());
            limits::BONES.check(index + 1).map_err(|fault| fault.at(tokens.last()))?;
            bones.push(tokens.within("bones", index, |tokens| read_bone(tokens, index, parent))?);
            open.push(index);
        } else if let Some(bone) = open.pop() {
            if !tokens.eat("}") {
                let expected = format!(r#""bone" or the "}}" that closes "{}""#, bones[bone].name);
                return Err(tokens.unexpected(&expected));
            }
        } else if bones.is_empty() {
            return Err(tokens.unexpected("\"bone\""));
        } else {
            return Ok(bones);
        }
    }
}

fn report_trailing_text(tokens: &mut Tokens) {
    let (start, len) = (tokens.mark(), tokens.rest().len());
    if len > 0 {
        let reading = tokens.reading();
        let span = reading.text().span(start, start + len);
        let message = "more text follows the last bone, and is ignored";
        reading.report(Finding::new(Code::TrailingBytes, message).at(span));
    }
}

/// Reads up to the bone's first child or its closing brace.
fn read_bone(tokens: &mut Tokens, index: usize, parent: Option<usize>) -> Fallible<BoneDraft> {
    tokens.about(Subject::Bone(index as u32));
    let start = tokens.mark();
    tokens.expect("bone")?;
    let name = tokens.name_before_brace("name")?.to_owned();
    tokens.expect("{")?;
    tokens.expect("offset")?;
    let offset = tokens.vec3("offset")?;
    let mut span = tokens.since(start);
    let mut properties = vec![Property::numbers("offset", &offset.to_array())];
    while let Some(property) = read_property(tokens)? {
        span = tokens.since(start);
        // Of a keyword that comes twice, the later one counts.
        match properties.iter_mut().find(|earlier| earlier.label == property.label) {
            Some(earlier) => *earlier = property,
            None => properties.push(property),
        }
    }

    let rest = Rest::Parts(Transform::rigid(Quat::IDENTITY, offset));
    Ok(BoneDraft { properties, ..BoneDraft::new(name, index, parent, rest, span) })
}

/// A bone's rotation limit or freedom, if one comes next.
fn read_property(tokens: &mut Tokens) -> Fallible<Option<Property>> {
    if let Some(limit) = tokens.eat_any(&["rotmin", "rotmax"]) {
        return Ok(Some(Property::numbers(limit, &tokens.numbers::<3>(limit)?)));
    }
    let Some(freedom) = tokens.eat_any(&FREEDOMS) else { return Ok(None) };

    let mut text = tokens.eat_any(&["lock", "limit"]).unwrap_or("free").to_owned();
    while let Some(number) = tokens.try_number(freedom) {
        text += &format!(" {number}");
    }
    Ok(Some(Property::text(freedom, text)))
}
