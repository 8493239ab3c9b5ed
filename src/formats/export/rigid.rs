//! A rig for formats whose bones only turn and move.

use glam::{Quat, Vec3};

use super::bones::with_suffix;
use super::conversion::Conversion;
use super::names::NameRules;
use super::source::Source;
use super::unscaled::{UnscaledPose, changes_scale, rest_has_scale};
use crate::rig::{Bone, Clip, Code, Fallible, Finding, Transform, counted, limits};

/// What a family of formats asks of a skeleton. Its skeleton files and its clip files share one,
/// so that a clip fits the skeleton that was written from the same rig.
#[derive(Clone, Copy, Debug)]
pub(in crate::formats) struct RigidLayout {
    pub names: NameRules,
    /// The name of the bone that is added above several roots.
    pub root_name: &'static str,
    /// Otherwise every bone's axes are those of the world, at rest.
    pub has_rest_rotations: bool,
    /// Otherwise end points become bones.
    pub has_tips: bool,
}

pub(in crate::formats) struct RigidBone {
    pub name: String,
    pub parent: Option<usize>,
    pub depth: usize,
    /// Its scale is 1, here and in every pose.
    pub rest: Transform,
    pub tips: Vec<Vec3>,
    /// The source's bone, unless this one was added.
    pub source: Option<usize>,
}

/// A rig on its way into such a file.
pub(in crate::formats) struct RigidRig<'a> {
    /// Depth first.
    pub bones: Vec<RigidBone>,
    /// What had to be adapted, in sentences for the user.
    pub changes: Vec<String>,
    pub source: Source<'a>,
    /// The clip may move a bone without having a track for it: by scaling a bone above it, or by
    /// turning one inside an uneven scale.
    pub clip_changes_stretch: bool,
    conversion: Conversion,
    /// For each of the source's bones, the turn that is taken out of its axes. It is the bone's
    /// rest rotation in the world if the format has none, and otherwise nothing.
    removed_turns: Vec<Quat>,
    pose: UnscaledPose,
}

impl<'a> RigidRig<'a> {
    /// With `is_games_own`, names and roots stay as they are, since the game's files rely on them.
    pub(super) fn new(
        source: Source<'a>,
        layout: RigidLayout,
        conversion: Conversion,
        is_games_own: bool,
    ) -> Fallible<Self> {
        let mut rig = Self {
            bones: Vec::new(),
            changes: Vec::new(),
            source,
            clip_changes_stretch: false,
            conversion,
            removed_turns: vec![Quat::IDENTITY; source.skeleton.len()],
            pose: UnscaledPose::default(),
        };
        rig.pose.set(source.skeleton, None, 0.0);
        rig.clip_changes_stretch = rig.clip().is_some_and(|clip| {
            changes_scale(clip, source.skeleton)
                || rig.pose.is_turned_in_uneven_stretch(source.skeleton, clip)
        });
        rig.report_scale();
        if !layout.has_rest_rotations {
            rig.remove_rest_rotations();
        }

        let root_count = source.skeleton.roots().count();
        let needs_root = root_count > 1 && !is_games_own;
        if needs_root {
            rig.push(layout.root_name.to_owned(), None, Transform::IDENTITY, None);
        }
        rig.add_source_bones(layout.has_tips);
        limits::BONES.check(rig.bones.len())?;

        if !is_games_own {
            // The added root comes last here, so that it gives way to a bone of the same name.
            let mut names = Vec::from_iter(rig.bones.iter_mut().map(|bone| &mut bone.name));
            if needs_root {
                let root_name = names.remove(0);
                if layout.names.reserved != Some(layout.root_name) {
                    names.push(root_name);
                }
            }
            rig.changes.extend(layout.names.fit(names));
        }
        if needs_root {
            rig.changes.push(format!(
                "a bone \"{}\" is added above the others, to hold the {root_count} roots",
                rig.bones[0].name
            ));
        }
        for bone in &rig.bones {
            check_finite(bone, bone.rest)?;
        }
        Ok(rig)
    }

    pub fn clip(&self) -> Option<&'a Clip> {
        self.source.clips.first()
    }

    /// The source's own record of a bone, if the source is of the family that is being written.
    pub fn native_bone(&self, bone: &RigidBone) -> Option<&'a Bone> {
        Some(&self.source.skeleton.bones[bone.source.filter(|_| self.source.is_native)?])
    }

    /// Each bone's transform in its parent's space, at a time on the clip's own clock.
    pub fn locals_at(&mut self, time_secs: f32) -> Fallible<Vec<Transform>> {
        self.pose.set(self.source.skeleton, self.clip(), time_secs);
        let mut locals = Vec::with_capacity(self.bones.len());
        for bone in &self.bones {
            let local = bone.source.map_or(bone.rest, |source| self.posed_local(source));
            check_finite(bone, local)?;
            locals.push(local);
        }
        Ok(locals)
    }

    /// One of the source's bones in `self.pose`, as it is written.
    fn posed_local(&self, bone: usize) -> Transform {
        let local = self.pose.locals[bone];
        let parent = self.source.skeleton.bones[bone].parent;
        let parent_turn = parent.map_or(Quat::IDENTITY, |parent| self.removed_turns[parent]);
        let rotation = parent_turn * local.rotation * self.removed_turns[bone].conjugate();
        Transform::rigid(
            self.conversion.rotation(rotation),
            self.conversion.point(parent_turn * local.translation),
        )
    }

    fn report_scale(&mut self) {
        if rest_has_scale(self.source.skeleton) || self.clip_changes_stretch {
            let change = "scale goes into the bones' positions, since the format has none";
            self.changes.push(change.to_owned());
        }
    }

    fn remove_rest_rotations(&mut self) {
        for (index, bone) in self.source.skeleton.bones.iter().enumerate() {
            let above = bone.parent.map_or(Quat::IDENTITY, |parent| self.removed_turns[parent]);
            self.removed_turns[index] = (above * self.pose.locals[index].rotation).normalize();
        }
        if !self.removed_turns.iter().all(|turn| turn.is_near_identity()) {
            let change = "the format has no rest rotations, so each bone gets the world's axes; \
                          the joints stay where they are";
            self.changes.push(change.to_owned());
        }
    }

    fn add_source_bones(&mut self, keeps_tips: bool) {
        let skeleton = self.source.skeleton;
        let added_root = self.bones.len().checked_sub(1);
        let mut index_of_bone = vec![0; skeleton.len()];
        let mut added_count = 0;
        for &source in &skeleton.tree_order {
            let bone = &skeleton.bones[source];
            let parent = bone.parent.map(|parent| index_of_bone[parent]).or(added_root);
            let index = self.bones.len();
            index_of_bone[source] = index;
            self.push(bone.name.clone(), parent, self.posed_local(source), Some(source));

            for &tip in &bone.tips {
                let stretched = self.pose.stretches[source] * tip;
                let tip = self.conversion.point(self.removed_turns[source] * stretched);
                if keeps_tips {
                    self.bones[index].tips.push(tip);
                } else {
                    let rest = Transform::rigid(Quat::IDENTITY, tip);
                    self.push(with_suffix(&bone.name, "_end"), Some(index), rest, None);
                    added_count += 1;
                }
            }
        }
        if added_count > 0 {
            let added = counted(added_count, "bone");
            self.changes.push(format!("end points become bones, named NAME_end ({added})"));
        }
    }

    fn push(
        &mut self,
        name: String,
        parent: Option<usize>,
        rest: Transform,
        source: Option<usize>,
    ) {
        let depth = parent.map_or(0, |parent| self.bones[parent].depth + 1);
        self.bones.push(RigidBone { name, parent, depth, rest, tips: Vec::new(), source });
    }
}

/// Finite numbers can still overflow on their way through scales and units.
fn check_finite(bone: &RigidBone, local: Transform) -> Fallible<()> {
    let are_tips_finite = bone.tips.iter().all(|tip| tip.is_finite());
    if local.translation.is_finite() && local.rotation.is_finite() && are_tips_finite {
        return Ok(());
    }
    let message = format!("the numbers of bone \"{}\" are too large to be written", bone.name);
    Err(Finding::new(Code::NotFinite, message).into())
}
