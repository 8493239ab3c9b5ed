//! Runs a solver at every key time, and gathers what it gives into tracks.

use std::sync::Arc;

use glam::{Quat, Vec3};

use crate::rig::draft::{Keys, TrackDraft};
use crate::rig::limits::Budget;
use crate::rig::{Clip, Fallible, Pose, Skeleton, Transform, map_in_parallel};

/// How many key times one thread takes at once.
const TIMES_PER_RUN: usize = 512;

/// A bone of the character whose rotation a solver sets.
#[derive(Clone, Copy)]
pub(super) struct Keyed {
    pub bone: usize,
    /// The source's bone whose bytes stand for its keys.
    pub source: usize,
    pub has_translation: bool,
    pub has_scale: bool,
}

/// One clip on its way to a character.
pub(super) struct Baking<'a> {
    pub source: &'a Skeleton,
    pub character: &'a Skeleton,
    pub clip: &'a Clip,
    pub times_secs: Arc<Vec<f32>>,
}

/// The values of one bone over some of the times.
#[derive(Default)]
struct Values {
    rotations: Vec<Quat>,
    translations: Vec<Vec3>,
    scales: Vec<Vec3>,
}

impl Baking<'_> {
    /// A solver takes a pose of the source, and sets the character's local transforms. Each thread
    /// makes its own, so that it can keep buffers.
    pub fn tracks<Solver: FnMut(&Pose, &mut [Transform])>(
        &self,
        keyed: &[Keyed],
        keys: &Budget,
        make_solver: impl Fn() -> Solver + Sync,
    ) -> Fallible<Vec<TrackDraft>> {
        if self.clip.tracks.is_empty() {
            return Ok(Vec::new());
        }
        keys.spend(keyed.len().saturating_mul(self.times_secs.len()))?;
        let stretches: Vec<&[f32]> = self.times_secs.chunks(TIMES_PER_RUN).collect();
        let runs = map_in_parallel(&stretches, |times| self.run(times, keyed, make_solver()));
        let track = |(index, &bone)| self.track(bone, joined(&runs, index));
        Ok(keyed.iter().enumerate().map(track).collect())
    }

    fn run(
        &self,
        times_secs: &[f32],
        keyed: &[Keyed],
        mut solve: impl FnMut(&Pose, &mut [Transform]),
    ) -> Vec<Values> {
        let mut pose = Pose::new(self.source);
        let mut locals: Vec<Transform> =
            self.character.bones.iter().map(|bone| bone.rest).collect();
        let with_room =
            |_| Values { rotations: Vec::with_capacity(times_secs.len()), ..Values::default() };
        let mut all_values: Vec<Values> = keyed.iter().map(with_room).collect();

        for &time_secs in times_secs {
            pose.sample(self.source, self.clip, time_secs);
            solve(&pose, &mut locals);
            for (keyed, values) in keyed.iter().zip(&mut all_values) {
                let local = locals[keyed.bone];
                values.rotations.push(local.rotation);
                if keyed.has_translation {
                    values.translations.push(local.translation);
                }
                if keyed.has_scale {
                    values.scales.push(local.scale);
                }
            }
        }
        all_values
    }

    fn track(&self, keyed: Keyed, mut values: Values) -> TrackDraft {
        let bone = &self.character.bones[keyed.bone];
        keep_one_hemisphere(&mut values.rotations, bone.rest.rotation);
        let unless_at_rest = |values: Vec<Vec3>, rest: Vec3| {
            let is_away = |value: &Vec3| value.distance(rest) > 1e-5 * rest.length();
            let is_needed = values.iter().any(is_away);
            Keys::linear(self.times_secs.clone(), values).filter(|_| is_needed)
        };
        TrackDraft {
            source_id: self.clip.track(keyed.source).map_or(u32::MAX, |track| track.source_id),
            translation: unless_at_rest(values.translations, bone.rest.translation),
            rotation: Keys::linear(self.times_secs.clone(), values.rotations),
            scale: unless_at_rest(values.scales, bone.rest.scale),
            ..TrackDraft::on_index(bone.file_index as i64, None)
        }
    }
}

/// The values of the keyed bone number `index`, over all the times.
fn joined(runs: &[Vec<Values>], index: usize) -> Values {
    let mut all = Values::default();
    all.rotations.reserve_exact(runs.iter().map(|run| run[index].rotations.len()).sum());
    for run in runs {
        all.rotations.extend(&run[index].rotations);
        all.translations.extend(&run[index].translations);
        all.scales.extend(&run[index].scales);
    }
    all
}

/// A quaternion and its negative are one rotation. A curve that changed between them would look
/// broken, and some programs would blend it the long way round.
fn keep_one_hemisphere(rotations: &mut [Quat], mut previous: Quat) {
    for rotation in rotations {
        if rotation.dot(previous) < 0.0 {
            *rotation = -*rotation;
        }
        previous = *rotation;
    }
}
