//! What the curves of a bone can show.

use crate::rig::Channel;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Quantity {
    Position,
    #[default]
    Euler,
    Quaternion,
    Scale,
    WorldPosition,
    Speed,
    /// The angle between the bone's local rotation and its twin's in a compared clip.
    Difference,
}

impl Quantity {
    pub const ALL: [Self; 7] = [
        Self::Position,
        Self::Euler,
        Self::Quaternion,
        Self::Scale,
        Self::WorldPosition,
        Self::Speed,
        Self::Difference,
    ];

    pub fn label(self) -> &'static str {
        match self {
            Self::Position => "Position",
            Self::Euler => "Euler angles",
            Self::Quaternion => "Quaternion",
            Self::Scale => "Scale",
            Self::WorldPosition => "World position",
            Self::Speed => "World speed",
            Self::Difference => "Turn from the other clip",
        }
    }

    pub fn components(self) -> &'static [&'static str] {
        match self {
            Self::Euler => &["X°", "Y°", "Z°"],
            Self::Quaternion => &["X", "Y", "Z", "W"],
            Self::Speed => &["units/s"],
            Self::Difference => &["degrees"],
            Self::Position | Self::Scale | Self::WorldPosition => &["X", "Y", "Z"],
        }
    }

    /// The channel whose keys it shows, if it is a local one.
    pub fn channel(self) -> Option<Channel> {
        match self {
            Self::Position => Some(Channel::Position),
            Self::Euler | Self::Quaternion => Some(Channel::Rotation),
            Self::Scale => Some(Channel::Scale),
            Self::WorldPosition | Self::Speed | Self::Difference => None,
        }
    }
}
