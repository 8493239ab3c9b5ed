//! The parts of a body with four limbs, and the bones that play them.

use std::collections::BTreeMap;
use std::fmt;

use crate::rig::Skeleton;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Side {
    Left,
    Right,
    Middle,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Left, Self::Right];

    pub fn opposite(self) -> Self {
        match self {
            Self::Left => Self::Right,
            Self::Right => Self::Left,
            Self::Middle => Self::Middle,
        }
    }
}

pub(super) const FINGER_NAMES: [&str; 5] = ["thumb", "index", "middle", "ring", "little"];
pub(super) const JOINTS_PER_FINGER: usize = 3;

/// A part that each side has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Segment {
    Collar,
    UpperArm,
    Forearm,
    Hand,
    Thigh,
    Shin,
    Foot,
    Toe,
    /// Fingers count from the thumb, and joints from the palm.
    Finger {
        finger: usize,
        joint: usize,
    },
}

/// The upper, lower and end segments of a limb.
pub(super) type Limb = [Segment; 3];
pub(super) const ARM: Limb = [Segment::UpperArm, Segment::Forearm, Segment::Hand];
pub(super) const LEG: Limb = [Segment::Thigh, Segment::Shin, Segment::Foot];

/// The spine and the neck are no parts: they are whatever lies between these.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Part {
    /// The bone that carries the whole body.
    Hips,
    /// The bone that carries the arms and the head.
    Chest,
    Head,
    Sided(Side, Segment),
}

impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (side, segment) = match *self {
            Self::Hips => return f.write_str("Hips"),
            Self::Chest => return f.write_str("Chest"),
            Self::Head => return f.write_str("Head"),
            Self::Sided(side, segment) => (side, segment),
        };
        match segment {
            Segment::UpperArm => write!(f, "{side:?} upper arm"),
            Segment::Finger { finger, joint } => {
                write!(f, "{side:?} {} {}", FINGER_NAMES[finger], joint + 1)
            }
            _ => write!(f, "{side:?} {}", format!("{segment:?}").to_lowercase()),
        }
    }
}

/// Which bone plays each part.
pub(super) type Parts = BTreeMap<Part, usize>;

/// The parts of one rig. It has at least hips, a chest, and three segments in each of four limbs.
#[derive(Clone, Debug)]
pub(crate) struct Body {
    parts: Parts,
}

impl Body {
    /// `None` if a part is missing, or if the chest and the limbs do not hang from the hips.
    pub(super) fn new(parts: Parts, skeleton: &Skeleton) -> Option<Self> {
        let hips = *parts.get(&Part::Hips)?;
        let hangs_from_hips =
            |part| parts.get(&part).is_some_and(|&bone| skeleton.is_below(bone, hips));
        let mut is_whole = hangs_from_hips(Part::Chest);
        for side in Side::BOTH {
            for [upper, lower, end] in [ARM, LEG] {
                // Rigs made for inverse kinematics keep their feet apart from their legs.
                is_whole &= hangs_from_hips(Part::Sided(side, upper))
                    && hangs_from_hips(Part::Sided(side, lower))
                    && parts.contains_key(&Part::Sided(side, end));
            }
        }
        is_whole.then_some(Self { parts })
    }

    pub(super) fn parts(&self) -> &Parts {
        &self.parts
    }

    pub fn get(&self, part: Part) -> Option<usize> {
        self.parts.get(&part).copied()
    }

    pub fn hips(&self) -> usize {
        self.parts[&Part::Hips]
    }

    pub fn chest(&self) -> usize {
        self.parts[&Part::Chest]
    }

    /// The bones of a limb, whose joints are the shoulder, elbow and wrist, or the hip, knee and ankle.
    pub(super) fn limb(&self, side: Side, limb: Limb) -> [usize; 3] {
        limb.map(|segment| self.parts[&Part::Sided(side, segment)])
    }

    /// The same body, with left and right exchanged in the segments that `is_swapped` picks.
    pub(super) fn swapping_sides(&self, is_swapped: impl Fn(Segment) -> bool) -> Self {
        let swap = |(&part, &bone): (&Part, &usize)| match part {
            Part::Sided(side, segment) if is_swapped(segment) => {
                (Part::Sided(side.opposite(), segment), bone)
            }
            _ => (part, bone),
        };
        Self { parts: self.parts.iter().map(swap).collect() }
    }

    /// The bone whose turn is that of the hip joints. Some rigs hang it below the hips, beside the spine.
    pub(super) fn pelvis(&self, skeleton: &Skeleton) -> usize {
        let [left, right] = Side::BOTH.map(|side| self.limb(side, LEG)[0]);
        let fork = skeleton.common_ancestor(left, right);
        fork.filter(|&fork| fork != self.chest() && !skeleton.is_below(self.chest(), fork))
            .unwrap_or(self.hips())
    }

    /// The bones that bend between the hips and the chest, from the bottom up. One that carries the
    /// legs too, as in 3ds Max's Biped, cannot bend without them and is left out.
    pub(super) fn spine(&self, skeleton: &Skeleton) -> Vec<usize> {
        let thigh = self.limb(Side::Left, LEG)[0];
        let mut spine = skeleton.between(self.hips(), self.chest());
        spine.retain(|&bone| !skeleton.is_below(thigh, bone));
        spine
    }

    /// The bones between the chest and the head, from the bottom up.
    pub(super) fn neck(&self, skeleton: &Skeleton) -> Vec<usize> {
        self.get(Part::Head).map_or(Vec::new(), |head| skeleton.between(self.chest(), head))
    }
}
