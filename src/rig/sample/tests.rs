//! The two steps of posing, each by itself.

use std::cell::RefCell;

use glam::{Affine3A, Quat, Vec3};
use proptest::prelude::*;

use super::{Pose, Sampler};
use crate::property::{any_vector, for_all};
use crate::rig::draft::{BoneDraft, ClipDraft, Keys, Rest, TrackDraft};
use crate::rig::{Clip, Findings, Interpolation, Skeleton, Span, Transform, angle_between};

/// Each bone is one unit above its parent.
fn chain(len: usize) -> Skeleton {
    let rest = Rest::Parts(Transform::rigid(Quat::IDENTITY, Vec3::Y));
    let bone = |index: usize| {
        BoneDraft::new(format!("b{index}"), index, index.checked_sub(1), rest, Span::default())
    };
    Skeleton::build((0..len).map(bone).collect(), &mut Findings::default()).unwrap()
}

fn clip_of(skeleton: &Skeleton, tracks: Vec<TrackDraft>) -> Clip {
    let draft = ClipDraft { tracks, ..ClipDraft::default() };
    Clip::bind(draft, skeleton, 0, 0, &mut Findings::default())
}

#[test]
fn local_transforms_blend_keyed_channels_and_keep_the_rest() {
    let skeleton = chain(2);
    let rotation = Keys::linear(vec![0.0, 2.0], vec![Quat::IDENTITY, Quat::from_rotation_z(2.0)]);
    let clip = clip_of(&skeleton, vec![TrackDraft { rotation, ..TrackDraft::on_index(1, None) }]);

    let mut locals = [Transform::IDENTITY; 2];
    clip.local_transforms(&skeleton, 0.5, &mut locals);

    assert_eq!(locals[0], Transform::rigid(Quat::IDENTITY, Vec3::Y));
    assert_eq!(locals[1].translation, Vec3::Y);
    assert!(angle_between(locals[1].rotation, Quat::from_rotation_z(0.5)) < 1e-5);
}

#[test]
fn a_parents_turn_carries_its_children_in_the_world() {
    let skeleton = chain(3);
    let mut matrices = [Affine3A::IDENTITY; 3];
    skeleton.rest_locals(&mut matrices);
    matrices[0] = Affine3A::from_rotation_z(std::f32::consts::FRAC_PI_2);

    skeleton.locals_to_world(&mut matrices);

    assert!(matrices[2].translation.abs_diff_eq(glam::vec3a(-2.0, 0.0, 0.0), 1e-6));
}

#[test]
fn both_samplers_let_a_bone_ignore_its_parents_scale() {
    let quarter_turn = Quat::from_rotation_z(std::f32::consts::FRAC_PI_2);
    let bone = |index: usize, rest| BoneDraft {
        ignores_parent_scale: true,
        ..BoneDraft::new(
            String::new(),
            index,
            index.checked_sub(1),
            Rest::Parts(rest),
            Span::default(),
        )
    };
    let stretched = Transform { scale: Vec3::new(1.0, 2.0, 1.0), ..Transform::IDENTITY };
    let bones = vec![bone(0, stretched), bone(1, Transform::rigid(quarter_turn, Vec3::Y))];
    let skeleton = Skeleton::build(bones, &mut Findings::default()).unwrap();
    let scale = Keys::linear(vec![0.0, 1.0], vec![Vec3::ONE, Vec3::new(3.0, 5.0, 1.0)]);
    let clip = clip_of(&skeleton, vec![TrackDraft { scale, ..TrackDraft::on_index(0, None) }]);

    for (clip, height) in [(None, 2.0), (Some(&clip), 3.0)] {
        let wanted = Affine3A::from_rotation_translation(quarter_turn, Vec3::Y * height);
        assert!(Pose::at(&skeleton, clip, 0.5).world_from_bone()[1].abs_diff_eq(wanted, 1e-5));
    }
    assert!(clip.world_point(&skeleton, 1, Vec3::X, 0.5).abs_diff_eq(Vec3::Y * 4.0, 1e-5));
}

/// Keys at an even pace. Each has an in-tangent, a value and an out-tangent.
#[derive(Clone, Debug)]
struct EvenKeys {
    keys_per_sec: f32,
    interpolation: Interpolation,
    keys: Vec<[Vec3; 3]>,
}

impl EvenKeys {
    /// The counts are about the size of one of the cache's windows, or far from it.
    fn any(interpolations: &'static [Interpolation]) -> impl Strategy<Value = Self> {
        let keys = |counts| prop::collection::vec(prop::array::uniform3(any_vector(0.5)), counts);
        let keys = prop_oneof![3 => keys(0..=2), 3 => keys(15..=17), 1 => keys(0..=60)];
        (prop::sample::select(vec![10.0, 30.0]), prop::sample::select(interpolations), keys)
            .prop_map(|(keys_per_sec, interpolation, keys)| Self {
                keys_per_sec,
                interpolation,
                keys,
            })
    }

    fn draft<T>(&self, value_of: fn(Vec3) -> T) -> Option<Keys<T>> {
        let times_secs =
            Vec::from_iter((0..self.keys.len()).map(|key| key as f32 / self.keys_per_sec));
        let used = if self.interpolation == Interpolation::Cubic { 0..3 } else { 1..2 };
        let vectors = self.keys.iter().flat_map(|key| &key[used.clone()]);
        let values = vectors.map(|&vector| value_of(vector)).collect();
        Some(Keys { interpolation: self.interpolation, ..Keys::linear(times_secs, values)? })
    }
}

#[test]
fn the_key_cache_agrees_with_plain_sampling_in_playing_and_jumping() {
    use Interpolation::{Cubic, Linear, Step};
    // One sampler plays them all, as when the user goes from clip to clip.
    let sampler = RefCell::new(Sampler::default());

    for interpolations in [&[Linear][..], &[Linear, Step], &[Linear, Step, Cubic]] {
        let bones = |counts| {
            prop::collection::vec(prop::array::uniform3(EvenKeys::any(interpolations)), counts)
        };
        let bones = prop_oneof![4 => bones(1..=5), 1 => bones(1..=40)];
        // Each is a jump to a time, and how many frames are played from there.
        let runs = prop::collection::vec((-0.1..3.0_f32, 1..100_u32), 1..12);

        for_all(8, (bones, runs), |(bones, runs)| {
            let skeleton = chain(bones.len());
            let track = |([position, rotation, scale], bone): (&[EvenKeys; 3], i64)| TrackDraft {
                translation: position.draft(|vector| vector),
                rotation: rotation.draft(Quat::from_scaled_axis),
                scale: scale.draft(|vector| vector + 1.0),
                ..TrackDraft::on_index(bone, None)
            };
            let clip = clip_of(&skeleton, bones.iter().zip(0..).map(track).collect());

            let mut cached = vec![Affine3A::ZERO; bones.len()];
            let mut plain = vec![Transform::IDENTITY; bones.len()];
            for (start_secs, frame_count) in runs {
                for time_secs in (0..frame_count).map(|frame| start_secs + frame as f32 / 60.0) {
                    sampler.borrow_mut().sample(&skeleton, &clip, time_secs, &mut cached);
                    clip.local_transforms(&skeleton, time_secs, &mut plain);
                    for (cached, plain) in cached.iter().zip(&plain) {
                        assert!(cached.abs_diff_eq(plain.to_affine(), 1e-4), "at {time_secs} s");
                    }
                }
            }
        });
    }
}
