//! A second document shown with the active one.

use glam::{Affine3A, Vec3};

use super::footwork::ShownClip;
use super::takes::{HeldTake, MotionComparison, PairedTakes};
use super::{Framing, State, Tab, TabId};
use crate::app::command::CompareOptions;
use crate::inspect::{Comparison, compare};
use crate::render::{Actor, Look, Scene};
use crate::rig::{Pose, Space};

/// How far beside the active figure the compared one stands, in stage units.
const BESIDE_SHIFT: Vec3 = Vec3::new(0.6, 0.0, 0.0);

/// The last comparison, and what it was worked out from.
pub(super) struct Compared {
    first: Operand,
    second: Operand,
    at_rest: Comparison,
    /// `None` unless both show a clip.
    motion: Option<MotionComparison>,
}

/// One side of a comparison. When it changes, the comparison is worked out again.
#[derive(Clone, Copy, PartialEq)]
struct Operand {
    tab: TabId,
    revision: u64,
    space: Space,
}

impl Operand {
    fn of(tab: &Tab) -> Self {
        Self { tab: tab.id, revision: tab.revision, space: tab.space }
    }
}

/// The compared document, posed on the stage of the active one.
struct Overlaid<'a> {
    other: &'a Tab,
    pose: Pose,
    stage_from_other: Affine3A,
}

impl Tab {
    /// The clip of `other` that is compared with the shown one: the chosen one, or else that of the
    /// same name, or else the one that `other` shows. A tab's own clip is compared with its next.
    pub fn compared_clip(&self, other: &Self) -> Option<usize> {
        let (shown, clips) = (self.shown_clip()?, &other.document().clips);
        let usual = if other.id == self.id {
            self.clip.map(|clip| (clip + 1) % clips.len())
        } else {
            let is_namesake =
                |&clip: &usize| clips.get(clip).is_some_and(|clip| clip.name == shown.name);
            let namesake = self.clip.into_iter().chain(0..clips.len()).find(is_namesake);
            namesake.or(other.clip).or(other.document().opening_clip())
        };
        self.compare_options.other_clip.filter(|&clip| clip < clips.len()).or(usual)
    }

    fn held_take(&self, clip: usize) -> HeldTake {
        let shown = ShownClip { revision: self.revision, clip, space: self.space };
        HeldTake { rig: self.rig.clone(), shown }
    }
}

impl State {
    pub(super) fn compare_with(&mut self, other: Option<TabId>) {
        let Some(tab) = self.active_mut() else { return };
        tab.compared_with = other;
        tab.compare_options.other_clip = None;
        tab.compare_options.matching.delay_secs = 0.0;
        tab.framing = other.is_some().then_some(Framing::WholeClip);
    }

    pub(super) fn set_compare_options(&mut self, options: CompareOptions) {
        let Some(tab) = self.active_mut() else { return };
        let places = |options: CompareOptions| {
            [options.is_side_by_side, options.matching.root, options.matching.scale]
        };
        if places(options) != places(tab.compare_options) {
            tab.framing = Some(Framing::WholeClip);
        }
        tab.compare_options = options;
    }

    pub(super) fn update_comparison(&mut self) {
        let kept = self.compared.take();
        let Some(tab) = self.active() else { return };
        let Some(other) = tab.compared_with.and_then(|other| self.tab(other)) else { return };
        let (first, second) = (Operand::of(tab), Operand::of(other));
        let kept = kept.filter(|kept| kept.first == first && kept.second == second);
        let mut compared = kept.unwrap_or_else(|| Compared {
            first,
            second,
            at_rest: compare((tab.skeleton(), tab.space), (other.skeleton(), other.space)),
            motion: None,
        });

        let mut has_moved = false;
        if let Some((clip, other_clip)) = tab.clip.zip(tab.compared_clip(other)) {
            let motion = compared.motion.get_or_insert_default();
            let held = [tab.held_take(clip), other.held_take(other_clip)];
            let (first_from_second, matching) =
                (compared.at_rest.first_from_second, tab.compare_options.matching);
            // Retargeting brings the other figure to another place and size.
            has_moved = motion.update(held, first_from_second, matching, &self.waker)
                && motion
                    .takes
                    .as_ref()
                    .is_some_and(|takes| takes.matched().pairing.is_retargeted());
        } else {
            compared.motion = None;
        }
        self.compared = Some(compared);
        if has_moved && let Some(tab) = self.active_mut() {
            tab.framing = Some(Framing::WholeClip);
        }
    }

    fn compared(&self, tab: &Tab) -> Option<&Compared> {
        self.compared.as_ref().filter(|compared| compared.first.tab == tab.id)
    }

    /// The document that `tab` is compared with, and how they differ at rest.
    pub fn comparison(&self, tab: &Tab) -> Option<(&Tab, &Comparison)> {
        let compared = self.compared(tab)?;
        Some((self.tab(compared.second.tab)?, &compared.at_rest))
    }

    pub fn motion_comparison(&self, tab: &Tab) -> Option<&MotionComparison> {
        self.compared(tab)?.motion.as_ref()
    }

    /// The shown clip of `tab` with the one that it is compared with.
    pub fn paired_takes(&self, tab: &Tab) -> Option<&PairedTakes> {
        let takes = self.motion_comparison(tab)?.takes.as_ref()?;
        (takes.held[0] == tab.held_take(tab.clip?)).then_some(takes)
    }

    fn overlaid(&self, tab: &Tab, actor: &Actor) -> Option<Overlaid<'_>> {
        let (other, at_rest) = self.comparison(tab)?;
        let (mut time_secs, mut first_from_second) =
            (actor.time_secs, Affine3A::from_mat3(at_rest.first_from_second));
        if let Some(takes) = self.paired_takes(tab).map(PairedTakes::matched) {
            first_from_second = takes.first_from_second(time_secs);
            time_secs += takes.second_lead_secs();
        }

        let clip = tab.compared_clip(other).map(|clip| &other.document().clips[clip]);
        let shift = if tab.compare_options.is_side_by_side { BESIDE_SHIFT } else { Vec3::ZERO };
        Some(Overlaid {
            other,
            pose: Pose::at(other.skeleton(), clip, time_secs),
            stage_from_other: Affine3A::from_translation(shift)
                * actor.stage_from_file()
                * first_from_second,
        })
    }

    /// Lays the compared document, if there is one, over the scene or beside its figure.
    pub fn add_compared(&self, scene: &mut Scene, tab: &Tab, actor: &Actor) {
        let Some(Overlaid { other, pose, stage_from_other }) = self.overlaid(tab, actor) else {
            return;
        };
        let look = Look { bone_style: actor.look.bone_style, ..Look::default() };
        let other = Actor { pose: &pose, ..other.actor(&look) };
        if tab.compare_options.is_side_by_side {
            scene.add_other_beside(&other, stage_from_other);
        } else {
            scene.add_other_over(&other, stage_from_other);
        }
    }

    /// What the camera must take in to show the compared document too.
    pub fn compared_points(&self, tab: &Tab, actor: &Actor) -> Vec<Vec3> {
        let Some(Overlaid { other, pose, stage_from_other }) = self.overlaid(tab, actor) else {
            return Vec::new();
        };
        let (skeleton, camera_shift) = (other.skeleton(), actor.camera_shift());
        let body = pose.points_of(skeleton, |bone| !skeleton.is_below(other.stage.hips, bone));
        body.map(|point| stage_from_other.transform_point3(point) - camera_shift).collect()
    }
}
