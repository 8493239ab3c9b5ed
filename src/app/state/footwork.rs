//! Where the shown clip puts its feet, and which way it goes.

use glam::Vec3;

use super::rig::Rig;
use crate::motion::AnimatedRig;
use crate::motion::contacts::{Contacts, Feet};
use crate::motion::paths::{Marker, Paths};
use crate::rig::Space;

/// The path of the hips has at most this many points.
const MOST_PATH_STEPS: f32 = 8000.0;

/// What is drawn of them, in every tab.
#[derive(Clone, Copy)]
pub(in crate::app) struct FloorMarks {
    pub contacts: bool,
    pub whole_path: bool,
}

impl Default for FloorMarks {
    fn default() -> Self {
        Self { contacts: true, whole_path: false }
    }
}

/// The measures of one clip, in the file's space.
pub(in crate::app) struct Footwork {
    /// `None` for a rig in which no feet were found.
    pub contacts: Option<Contacts>,
    pub hips_path: Paths,
}

/// One clip of one reading of a tab, as it is seen. When it changes, it is measured again.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct ShownClip {
    pub revision: u64,
    pub clip: usize,
    pub space: Space,
}

impl Footwork {
    pub(super) fn measure(rig: &Rig, ShownClip { clip, space, .. }: ShownClip) -> Self {
        let (skeleton, clip) = (&rig.document.skeleton, &rig.document.clips[clip]);
        let feet = Feet::of(AnimatedRig { space, ..rig.document.rig() });
        let steps_per_sec = clip.frames_per_sec.min(MOST_PATH_STEPS / clip.length_secs());
        Self {
            contacts: feet.map(|feet| Contacts::find(skeleton, clip, &feet)),
            hips_path: Paths::trace(
                skeleton,
                clip,
                &[Marker::joint(rig.stage.hips)],
                steps_per_sec,
            ),
        }
    }

    pub fn hips_points(&self) -> &[Vec3] {
        &self.hips_path.points[0]
    }
}
