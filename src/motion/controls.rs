//! Bones that steer a body or hang on it and are no part of it, such as IK targets and sockets.

use super::anatomy::Anatomy;
use super::names::{Hint, Meaning, is_control};
use crate::rig::Skeleton;

impl Anatomy {
    /// For each bone, whether it is a control. A name is believed only where the body does not
    /// speak against it: some rigs have `Ctrl` in the name of every bone.
    pub fn controls(&self, skeleton: &Skeleton) -> Vec<bool> {
        let holds_body = self.bones_that_hold_the_body(skeleton);
        let mut controls = vec![false; skeleton.len()];
        for (index, bone) in skeleton.bones.iter().enumerate() {
            // Without a known body, what hangs from a control may be a limb that it moves.
            let follows_control = bone.parent.is_some_and(|parent| controls[parent])
                && (self.body.is_some() || Meaning::of(&bone.name).hint == Hint::Helper);
            controls[index] = !holds_body[index] && (follows_control || is_control(&bone.name));
        }

        let steers_nothing = self.body.is_none()
            && (0..skeleton.len()).all(|bone| controls[bone] || holds_body[bone]);
        if steers_nothing {
            controls.fill(false);
        }
        controls
    }

    /// Marks each part of the body, and every bone above one.
    fn bones_that_hold_the_body(&self, skeleton: &Skeleton) -> Vec<bool> {
        let parts = self.body.iter().flat_map(|body| body.parts().values().copied());
        let mut holds_body = vec![false; skeleton.len()];
        for part in parts.chain([self.hips]) {
            for bone in skeleton.chain_to_root(part) {
                holds_body[bone] = true;
            }
        }
        holds_body
    }
}
