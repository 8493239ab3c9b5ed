//! Valve SMD: a tree of nodes, frames that pose them, and triangles in the first frame's pose.

mod frames;
mod nodes;
mod rows;
mod triangles;
mod weights;

use super::io::Tokens;
use super::{Content, Reading};
use crate::rig::{Code, Fallible, Finding, Space, UpAxis};
use frames::Frames;
use nodes::Nodes;

/// A unit is about an inch. The compiler's script may name another up axis than Z.
const SPACE: Space = Space { up: UpAxis::Z, metres_per_unit: Some(0.0254), ..Space::UNSTATED };

pub(super) fn sniff(reading: &Reading) -> bool {
    let mut first_words = reading.opening_lines().filter_map(|line| line.split_whitespace().next());
    ["version", "nodes"]
        .iter()
        .all(|keyword| first_words.next().is_some_and(|word| word.eq_ignore_ascii_case(keyword)))
}

pub(super) fn read(reading: &Reading) -> Fallible<Content> {
    let tokens = &mut reading.tokens();
    let version = read_version(tokens)?;
    let nodes = Nodes::read(tokens)?;
    let frames = Frames::read(tokens, &nodes)?;

    let mut content = Content::new(format!("SMD {version}"), SPACE);
    let has_triangles = tokens.eat_line_start("triangles");
    if has_triangles {
        let mesh = reading.mesh(|| triangles::read(tokens, &nodes, &mut content))?;
        content.mesh = mesh;
    }
    // What follows the triangles is known only if they were read to their end.
    let is_at_block = !has_triangles || content.mesh.is_some();
    let has_flexes = is_at_block && read_ending(tokens);
    if has_flexes {
        content.unshown.push("vertex animation".to_owned());
    }

    content.bones = nodes.bones(|slot| frames.first_pose(slot));
    // The frames of a flex file only number its shapes.
    let is_model = (has_triangles && frames.count() == 1) || (has_flexes && !has_triangles);
    if !is_model {
        content.clips.push(frames.into_clip(reading.stem, &nodes));
    }
    Ok(content)
}

fn read_version(tokens: &mut Tokens) -> Fallible<u32> {
    let reading = tokens.reading();
    let mut line = tokens.next_line();
    if !line.eat("version") {
        return Err(reading.not_a("an SMD file, which starts with \"version\""));
    }
    // Later versions only add numbers to the end of a vertex.
    let version = line.integer("version")?;
    if !(1..=3).contains(&version) {
        let message = format!("SMD version {version} is not supported; versions 1 to 3 are");
        return Err(Finding::new(Code::Unsupported, message).at(line.last()).into());
    }
    Ok(version)
}

/// Looks at what follows the blocks that are read, and says whether it is vertex animation.
fn read_ending(tokens: &mut Tokens) -> bool {
    if tokens.eat_line_start("vertexanimation") {
        return true;
    }
    if !tokens.skip_to_line().is_empty() {
        let fault = tokens.unexpected("the end of the file");
        tokens.reading().report(fault.into_warning(Code::TrailingBytes, "the rest is ignored"));
    }
    false
}
