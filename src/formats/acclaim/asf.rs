//! The sections of an `.asf` file, as they stand.

use glam::Vec3;

use super::channels::{AngleUnit, Freedom, SEPARATORS};
use crate::formats::Subject;
use crate::formats::io::{Line, Scoped, Tokens};
use crate::rig::{Code, Fallible, Finding, Property, Span, limits};

pub(super) const ROOT: &str = "root";
const METRES_PER_INCH: f32 = 0.0254;
/// What a bone may state that has no bearing on its pose.
const UNUSED_KEYWORDS: [&str; 3] = ["id", "bodymass", "cofmass"];

/// A bone, or the root. Its direction and axes are in world space, at rest.
pub(super) struct Segment<'a> {
    pub name: &'a str,
    pub direction: Vec3,
    pub length: f32,
    /// About X, Y and Z.
    pub axis_angles: [f32; 3],
    /// The axes, in the order in which their angles act.
    pub axis_order: [usize; 3],
    pub channels: Vec<Freedom>,
    pub limits: Vec<&'a str>,
    pub span: Span,
}

impl Segment<'_> {
    fn new(span: Span) -> Self {
        Self {
            name: "",
            direction: Vec3::ZERO,
            length: 0.0,
            axis_angles: [0.0; 3],
            axis_order: [0, 1, 2],
            channels: Vec::new(),
            limits: Vec::new(),
            span,
        }
    }
}

/// One child on a line of the hierarchy.
pub(super) struct Joint<'a> {
    pub parent: &'a str,
    pub parent_span: Span,
    pub child: &'a str,
    pub child_span: Span,
}

pub(super) struct Asf<'a> {
    /// The root comes first.
    pub segments: Vec<Segment<'a>>,
    pub joints: Vec<Joint<'a>>,
    pub root_position: Vec3,
    pub angle_unit: AngleUnit,
    units_per_inch: Option<f32>,
    pub properties: Vec<Property>,
    pub unshown: Vec<String>,
}

pub(super) fn read<'a>(tokens: &mut Tokens<'a>) -> Fallible<Asf<'a>> {
    let mut asf = Asf {
        segments: vec![Segment { name: ROOT, ..Segment::new(Span::default()) }],
        joints: Vec::new(),
        root_position: Vec3::ZERO,
        angle_unit: AngleUnit::Degrees,
        units_per_inch: None,
        properties: Vec::new(),
        unshown: Vec::new(),
    };
    let mut has_hierarchy = false;
    while !tokens.skip_to_line().is_empty() {
        match tokens.eat_any(&[":units", ":root", ":bonedata", ":hierarchy"]) {
            Some(":units") => asf.read_units(tokens)?,
            Some(":root") => asf.read_root(tokens)?,
            Some(":bonedata") => asf.read_bones(tokens)?,
            Some(_) => {
                asf.read_hierarchy(tokens)?;
                has_hierarchy = true;
            }
            None => asf.read_other_section(tokens)?,
        }
    }
    if !has_hierarchy {
        return Err(tokens.unexpected("\":hierarchy\""));
    }
    Ok(asf)
}

impl<'a> Asf<'a> {
    pub fn metres_per_unit(&self) -> Option<f32> {
        let units_per_inch = self.units_per_inch.filter(|units| (1e-6..1e6).contains(units))?;
        Some(METRES_PER_INCH / units_per_inch)
    }

    fn read_other_section(&mut self, tokens: &mut Tokens) -> Fallible<()> {
        let mut line = tokens.next_line();
        let section = line.word("section")?.to_ascii_lowercase();
        let text = line.text("text");
        match section.as_str() {
            ":name" if self.properties.is_empty() => {
                self.properties.push(Property::text("Name", format!("{text:.80}")));
            }
            ":skin" if self.unshown.is_empty() => self.unshown.push("skin files".to_owned()),
            ":name" | ":skin" | ":version" | ":documentation" => {}
            _ => {
                let message = format!("the section \"{section:.40}\" is not known, and is skipped");
                line.report(Code::UnknownValue, message);
            }
        }
        while is_in_section(tokens) {
            tokens.next_line().text("text");
        }
        Ok(())
    }

    fn read_units(&mut self, tokens: &mut Tokens) -> Fallible<()> {
        while is_in_section(tokens) {
            let mut line = tokens.next_line().parted_by(SEPARATORS);
            if line.eat("length") {
                self.units_per_inch = Some(line.number("length")?);
            } else if line.eat("angle") {
                self.angle_unit = read_angle_unit(&mut line)?;
            } else if line.eat("mass") {
                line.number("mass")?;
            }
            skip_unknown_rest(&mut line);
        }
        Ok(())
    }

    fn read_root(&mut self, tokens: &mut Tokens) -> Fallible<()> {
        let root = &mut self.segments[0];
        root.span = tokens.last();
        tokens.within("bones", 0, |tokens| {
            tokens.about(Subject::Bone(0));
            while is_in_section(tokens) {
                let mut line = tokens.next_line().parted_by(SEPARATORS);
                if line.eat("order") {
                    root.channels = read_channels(&mut line)?;
                } else if line.eat("axis") {
                    root.axis_order = read_axis_order(&mut line)?;
                } else if line.eat("position") {
                    self.root_position = line.numbers("position")?.into();
                } else if line.eat("orientation") {
                    root.axis_angles = line.numbers("orientation")?;
                }
                skip_unknown_rest(&mut line);
            }
            Ok(())
        })
    }

    fn read_bones(&mut self, tokens: &mut Tokens<'a>) -> Fallible<()> {
        while is_in_section(tokens) {
            let index = self.segments.len();
            let segment = tokens.within("bones", index, |tokens| {
                tokens.about(Subject::Bone(index as u32));
                read_bone(tokens)
            })?;
            limits::BONES.check(index + 1).map_err(|fault| fault.at(segment.span))?;
            self.segments.push(segment);
        }
        Ok(())
    }

    fn read_hierarchy(&mut self, tokens: &mut Tokens<'a>) -> Fallible<()> {
        tokens.skip_to_line();
        tokens.expect("begin")?;
        while !tokens.eat_line_start("end") {
            let mut line = tokens.next_line().parted_by(SEPARATORS);
            let (parent, parent_span) = (line.word("parent")?, line.last());
            while !line.is_done() {
                let child = line.word("child")?;
                limits::BONES.check(self.joints.len()).map_err(|fault| fault.at(line.last()))?;
                self.joints.push(Joint { parent, parent_span, child, child_span: line.last() });
            }
            line.expect_end()?;
        }
        Ok(())
    }
}

fn is_in_section(tokens: &mut Tokens) -> bool {
    !matches!(tokens.skip_to_line().as_bytes(), [] | [b':', ..])
}

fn is_in_bone(tokens: &mut Tokens) -> bool {
    let is_delimiter =
        |word: &str| ["begin", "end"].iter().any(|one| one.eq_ignore_ascii_case(word));
    is_in_section(tokens) && !is_delimiter(tokens.peek())
}

fn read_bone<'a>(tokens: &mut Tokens<'a>) -> Fallible<Segment<'a>> {
    let start = tokens.mark();
    tokens.expect("begin")?;
    let mut bone = Segment::new(tokens.last());
    let (mut has_direction, mut has_length) = (false, false);
    while is_in_bone(tokens) {
        let mut line = tokens.next_line().parted_by(SEPARATORS);
        if line.eat("name") {
            bone.name = line.word("name")?;
        } else if line.eat("direction") {
            (bone.direction, has_direction) = (line.numbers("direction")?.into(), true);
        } else if line.eat("length") {
            (bone.length, has_length) = (line.number("length")?, true);
        } else if line.eat("axis") {
            bone.axis_angles = line.numbers("axis")?;
            if !line.is_done() {
                bone.axis_order = read_axis_order(&mut line)?;
            }
        } else if line.eat("dof") {
            bone.channels = read_channels(&mut line)?;
        } else if line.eat("limits") || line.rest().starts_with('(') {
            bone.limits.push(line.text("limits"));
        } else if let Some(keyword) = UNUSED_KEYWORDS.into_iter().find(|&one| line.eat(one)) {
            line.text(keyword);
        }
        skip_unknown_rest(&mut line);
    }
    tokens.expect("end")?;

    bone.span = tokens.since(start);
    if bone.name.is_empty() || !has_direction || !has_length {
        let message = "expected a name, a direction and a length in every bone";
        return Err(Finding::new(Code::Malformed, message).at(bone.span).into());
    }
    Ok(bone)
}

/// Whatever is left of the line may be a misspelt keyword that matters, so this is a warning.
fn skip_unknown_rest(line: &mut Line) {
    let text = line.text("skipped");
    if !text.is_empty() {
        line.report(
            Code::ValueIgnored,
            format!("\"{text:.40}\" is not understood, and is skipped"),
        );
    }
}

fn expected(what: &str, found: &str, line: &Line) -> Box<Finding> {
    let message = format!("expected {what}, found \"{found:.40}\"");
    Finding::new(Code::Malformed, message).at(line.last()).into()
}

fn read_angle_unit(line: &mut Line) -> Fallible<AngleUnit> {
    match line.word("angle")?.to_ascii_lowercase() {
        word if word.starts_with("deg") => Ok(AngleUnit::Degrees),
        word if word.starts_with("rad") => Ok(AngleUnit::Radians),
        word => Err(expected("\"deg\" or \"rad\"", &word, line)),
    }
}

fn read_axis_order(line: &mut Line) -> Fallible<[usize; 3]> {
    let word = line.word("axis_order")?;
    match word.to_ascii_uppercase().as_str() {
        "XYZ" => Ok([0, 1, 2]),
        "XZY" => Ok([0, 2, 1]),
        "YXZ" => Ok([1, 0, 2]),
        "YZX" => Ok([1, 2, 0]),
        "ZXY" => Ok([2, 0, 1]),
        "ZYX" => Ok([2, 1, 0]),
        _ => Err(expected("an order of the axes, such as XYZ", word, line)),
    }
}

fn read_channels(line: &mut Line) -> Fallible<Vec<Freedom>> {
    let mut channels = Vec::new();
    while !line.is_done() {
        let word = line.word("channel")?;
        match Freedom::named(word) {
            Some(channel) if !channels.contains(&channel) => channels.push(channel),
            _ => return Err(expected("tx, ty, tz, rx, ry, rz or l, each once", word, line)),
        }
    }
    Ok(channels)
}
