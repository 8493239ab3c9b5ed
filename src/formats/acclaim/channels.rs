//! What the numbers in a row of motion mean. The skeleton says so, and its bones carry that to the
//! motion as properties, which the inspector shows too.

use glam::{Quat, Vec3};

use crate::rig::{Bone, EulerFrame, EulerOrder, Property, Value};

/// Acclaim's definition of both files counts these as white space.
pub(super) const SEPARATORS: &[char] = &[',', '(', ')'];

const CHANNELS_LABEL: &str = "Channels";
const ANGLES_LABEL: &str = "Angles in";

/// A degree of freedom. An axis is 0, 1 or 2 for X, Y or Z.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Freedom {
    Move { axis: usize },
    Turn { axis: usize },
    Length,
}

const CHANNEL_WORDS: [(&str, Freedom); 7] = [
    ("tx", Freedom::Move { axis: 0 }),
    ("ty", Freedom::Move { axis: 1 }),
    ("tz", Freedom::Move { axis: 2 }),
    ("rx", Freedom::Turn { axis: 0 }),
    ("ry", Freedom::Turn { axis: 1 }),
    ("rz", Freedom::Turn { axis: 2 }),
    ("l", Freedom::Length),
];

impl Freedom {
    pub const MOST: usize = CHANNEL_WORDS.len();

    pub fn named(word: &str) -> Option<Self> {
        let entry = CHANNEL_WORDS.iter().find(|(known, _)| known.eq_ignore_ascii_case(word));
        entry.map(|&(_, channel)| channel)
    }

    fn word(self) -> &'static str {
        CHANNEL_WORDS.iter().find(|(_, channel)| *channel == self).map_or("", |(word, _)| word)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum AngleUnit {
    Degrees,
    Radians,
}

impl AngleUnit {
    /// The turn by `angle` about one axis.
    #[inline]
    pub fn turn(self, axis: usize, angle: f32) -> Quat {
        let radians = if self == Self::Degrees { angle.to_radians() } else { angle };
        Quat::from_axis_angle(Vec3::AXES[axis], radians)
    }

    fn word(self) -> &'static str {
        if self == Self::Degrees { "degrees" } else { "radians" }
    }
}

/// How a bone's rows are to be read.
pub(super) struct Layout {
    pub channels: Vec<Freedom>,
    pub angle_unit: AngleUnit,
}

impl Layout {
    pub fn to_properties(&self) -> Vec<Property> {
        let words: Vec<&str> = self.channels.iter().map(|channel| channel.word()).collect();
        let channels = if words.is_empty() { "none".to_owned() } else { words.join(" ") };
        vec![
            Property::text(CHANNELS_LABEL, channels),
            Property::text(ANGLES_LABEL, self.angle_unit.word()),
        ]
    }

    /// `None` for a bone that no Acclaim skeleton has made.
    pub fn of(bone: &Bone) -> Option<Self> {
        let text = |label| match &bone.properties.iter().find(|one| one.label == label)?.value {
            Value::Text(text) => Some(text.as_str()),
            _ => None,
        };
        let is_radians = text(ANGLES_LABEL)? == AngleUnit::Radians.word();
        Some(Self {
            channels: text(CHANNELS_LABEL)?.split(' ').filter_map(Freedom::named).collect(),
            angle_unit: if is_radians { AngleUnit::Radians } else { AngleUnit::Degrees },
        })
    }
}

/// A row's angles act in the order of its channels, within the bone's own axes.
pub(in crate::formats) fn frame_of(bone: &Bone) -> EulerFrame {
    let channels = Layout::of(bone).map_or(Vec::new(), |layout| layout.channels);
    let acting_axes = channels.into_iter().filter_map(|channel| match channel {
        Freedom::Turn { axis } => Some(axis),
        Freedom::Move { .. } | Freedom::Length => None,
    });
    EulerFrame { outer: bone.rest.rotation, ..EulerFrame::plain(EulerOrder::of_turns(acting_axes)) }
}

/// The word for each number in a row of the bone.
pub(in crate::formats) fn words_of(bone: &Bone) -> Vec<&'static str> {
    let channels = Layout::of(bone).map_or(Vec::new(), |layout| layout.channels);
    channels.into_iter().map(Freedom::word).collect()
}
