//! One humanoid, measured in standard space.

use glam::{Affine3A, Mat3, Quat, Vec3};

use super::attitudes::{aimed, axis_of, rotation_of};
use super::calibration::calibrate;
use crate::motion::part::{ARM, Body, LEG, Side};
use crate::motion::snapshot::Snapshot;
use crate::motion::{Anatomy, AnimatedRig, stance};
use crate::rig::Clip;

/// How many poses of a clip are measured.
const POSE_COUNT: usize = 120;

pub(super) struct Performer {
    pub body: Body,
    pub standard_from_file: Mat3,
    /// In standard space, as are the lengths and places below.
    pub rest: Snapshot,
    pub leg_length: f32,
    /// The point of the floor from which its travel is measured.
    pub home: Vec3,
    /// How high its ankles are when it stands; see [`Self::standing_ankle_height`].
    pub ankle_height: f32,
    /// Whether the rest pose is a modelled one, and the right way up.
    stands_at_rest: bool,
    /// See [`calibrate`].
    calibration: Vec<Quat>,
}

impl Performer {
    /// An actor in a capture faces any way, so a source that states no axes is turned to the front
    /// by its clip, as the viewport turns it.
    pub fn as_source(figure: AnimatedRig, body: Body) -> Option<Self> {
        Self::new(figure, body, figure.space.up_is_known)
    }

    /// `None` if the rest pose, whose bone lengths a character keeps, is collapsed.
    pub fn as_character(figure: AnimatedRig, body: Body) -> Option<Self> {
        let performer = Self::new(figure, body, true)?;
        let leg_length = performer.rest.leg_length(&performer.body);
        let has_legs = leg_length > 1e-3 * performer.leg_length;
        let ankle_height = performer.standing_ankle_height(figure, None);
        has_legs.then_some(Self { leg_length, ankle_height, ..performer })
    }

    fn new(figure: AnimatedRig, body: Body, faces_front_at_rest: bool) -> Option<Self> {
        let rest = Snapshot::at_rest(figure.skeleton);
        let typical = Snapshot::typical(figure.skeleton, figure.clips);
        // The median, since a figure may grow from nothing as its clip starts.
        let mut leg_lengths: Vec<f32> = typical.iter().map(|pose| pose.leg_length(&body)).collect();
        leg_lengths.sort_by(f32::total_cmp);
        let leg_length =
            Some(leg_lengths[leg_lengths.len() / 2]).filter(|length| length.is_normal())?;
        let anatomy = Anatomy::with_body(figure, body.clone(), &typical);

        let mirror =
            Mat3::from_diagonal(Vec3::new(if anatomy.is_mirrored { -1.0 } else { 1.0 }, 1.0, 1.0));
        let upright_from_file = mirror * figure.space.standard_from_file();
        let trunk = upright_from_file * stance::trunk(&body, &rest);
        let stands_at_rest = stance::is_neutral(&body, &rest) && trunk.normalize_or_zero().y > 0.8;
        let facing = if stands_at_rest && faces_front_at_rest {
            std::slice::from_ref(&rest)
        } else {
            &typical
        };
        let standard_from_file =
            anatomy.turn_to_front(upright_from_file, false, facing) * upright_from_file;

        let rest = rest.converted(standard_from_file);
        let first_clip = figure.clips.iter().find(|clip| !clip.tracks.is_empty());
        let needed_clip = first_clip.filter(|_| !stance::is_neutral(&body, &rest));
        let moving = needed_clip.map_or(Vec::new(), |clip| poses(figure, clip, standard_from_file));
        Some(Self {
            calibration: calibrate(figure.skeleton, &body, &rest, &moving),
            home: if stands_at_rest { rest.middles(&body, LEG)[0].with_y(0.0) } else { Vec3::ZERO },
            ankle_height: rest.lowest_ankle(&body),
            body,
            standard_from_file,
            rest,
            leg_length,
            stands_at_rest,
        })
    }

    /// The height of the lower ankle when the figure stands: in `clip`, or else as a character.
    ///
    /// A capture's floor may be anywhere, so it is taken from how low the ankles get. An animator's
    /// clip has the floor of its rest pose, unless it stays wholly below that.
    pub fn standing_ankle_height(&self, figure: AnimatedRig, clip: Option<&Clip>) -> f32 {
        /// These two are shares of the leg.
        const ANKLE_ABOVE_FLOOR: std::ops::Range<f32> = -0.1..0.4;
        const MOST_SINKING: f32 = 0.15;

        let at_rest = self.rest.lowest_ankle(&self.body);
        let rests_on_floor =
            self.stands_at_rest && ANKLE_ABOVE_FLOOR.contains(&(at_rest / self.leg_length));
        let own_clip = figure.clips.iter().find(|clip| !clip.tracks.is_empty());
        let Some(clip) = clip.or(own_clip.filter(|_| !rests_on_floor)) else { return at_rest };

        let poses = poses(figure, clip, self.standard_from_file);
        let mut heights: Vec<f32> =
            poses.iter().map(|pose| pose.lowest_ankle(&self.body)).collect();
        heights.sort_by(f32::total_cmp);
        // The very lowest may be noise, or a heel's strike.
        let in_clip = heights[heights.len() / 10];
        let is_sunken = heights[heights.len() - 1] < at_rest - MOST_SINKING * self.leg_length;
        if figure.space.up_is_known && rests_on_floor && !is_sunken { at_rest } else { in_clip }
    }

    /// Takes the places of `source`, whose ankles stand at `source_floor`, to this figure's.
    pub fn places_from(&self, source: &Self, source_floor: f32) -> Affine3A {
        Affine3A::from_translation(self.home.with_y(self.ankle_height))
            * Affine3A::from_scale(Vec3::splat(self.leg_length / source.leg_length))
            * Affine3A::from_translation(-source.home.with_y(source_floor))
    }

    /// Sets the attitude of each of `bones`, which must hold the limbs, from world matrices that
    /// `standard_from_world` takes to standard space.
    pub fn measure(
        &self,
        standard_from_world: Mat3,
        world_from_bone: &[Affine3A],
        bones: &[usize],
        attitudes: &mut [Quat],
    ) {
        let change_of_axes = rotation_of(standard_from_world.into());
        for &bone in bones {
            attitudes[bone] = change_of_axes
                * rotation_of(world_from_bone[bone].matrix3)
                * self.calibration[bone];
        }

        // Position keys and twist bones can lead a limb away from its bone's axis.
        for side in Side::BOTH {
            for limb in [ARM, LEG] {
                for &[bone, next] in self.body.limb(side, limb).array_windows() {
                    let link =
                        world_from_bone[next].translation - world_from_bone[bone].translation;
                    attitudes[bone] = aimed(
                        attitudes[bone],
                        axis_of(side, limb),
                        standard_from_world * Vec3::from(link),
                    );
                }
            }
        }
    }
}

fn poses(figure: AnimatedRig, clip: &Clip, standard_from_file: Mat3) -> Vec<Snapshot> {
    let poses = Snapshot::over(figure.skeleton, clip, POSE_COUNT);
    poses.into_iter().map(|pose| pose.converted(standard_from_file)).collect()
}
