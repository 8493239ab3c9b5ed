//! The `target` of a channel, such as `hip/rotateX.ANGLE` or `hip/transform(3)(1)`.

use crate::formats::collada::steps::StepKind;

#[derive(Clone, Copy)]
pub(super) struct Address<'a> {
    /// An id, perhaps followed by the sids of nodes below it.
    pub owner: &'a str,
    /// Empty where the address is no more than an id.
    pub sid: &'a str,
    pub member: Member,
}

/// Which numbers of the element are meant.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Member {
    All,
    Angle,
    Index(usize),
}

impl<'a> Address<'a> {
    pub fn parse(target: &'a str) -> Self {
        let (path, member) = split_member(target);
        let (owner, sid) = path.rsplit_once('/').unwrap_or((path, ""));
        Self { owner, sid, member }
    }

    /// Whether its sid is one that exporters give to a node's whole transform.
    pub fn names_whole_matrix(self) -> bool {
        matches!(self.sid, "matrix" | "transform") && self.member == Member::All
    }

    /// Whether it sounds like that of a step, so that a node without it will move wrongly.
    pub fn names_transform(self) -> bool {
        let sid = self.sid.to_ascii_lowercase();
        let starts = ["matrix", "transform", "translat", "location", "rotat", "scale"];
        self.member == Member::Angle || starts.iter().any(|start| sid.starts_with(start))
    }
}

impl Member {
    /// The first of a step's numbers that `width` values replace. `None` if they do not fit.
    pub fn first_index(self, kind: StepKind, width: usize) -> Option<usize> {
        match (self, width) {
            (Self::All, _) if width == kind.number_count() => Some(0),
            // Some exporters leave out `.ANGLE`.
            (Self::All | Self::Angle, 1) => kind.angle_index(),
            (Self::Index(index), 1) => (index < kind.number_count()).then_some(index),
            _ => None,
        }
    }
}

/// Ids and sids may have points and brackets too, so only a known ending is split off.
fn split_member(target: &str) -> (&str, Member) {
    if let Some((path, last)) = split_index(target) {
        return match split_index(path) {
            Some((path, column)) if column < 4 => (path, Member::Index(last * 4 + column)),
            _ => (path, Member::Index(last)),
        };
    }
    match target.rsplit_once('.') {
        Some((path, "X")) => (path, Member::Index(0)),
        Some((path, "Y")) => (path, Member::Index(1)),
        Some((path, "Z")) => (path, Member::Index(2)),
        Some((path, "ANGLE")) => (path, Member::Angle),
        _ => (target, Member::All),
    }
}

/// Splits `(3)` off the end.
fn split_index(target: &str) -> Option<(&str, usize)> {
    let (path, digits) = target.strip_suffix(')')?.rsplit_once('(')?;
    Some((path, digits.parse::<u16>().ok()?.into()))
}
