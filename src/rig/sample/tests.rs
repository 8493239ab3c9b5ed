//! The two steps of posing, each by itself.

use glam::{Affine3A, Quat, Vec3};

use super::{Pose, Sampler};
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

/// Keys of any number and pace, or none.
fn random_keys<T>(
    random: &mut fastrand::Rng,
    interpolations: &[Interpolation],
    value_of: fn(Vec3) -> T,
) -> Option<Keys<T>> {
    let key_count = *random.choice(&[0, 1, 2, 15, 16, 17, 60]).unwrap();
    let keys_per_sec = *random.choice(&[10.0, 30.0]).unwrap();
    let interpolation = *random.choice(interpolations).unwrap();

    let times_secs: Vec<f32> = (0..key_count).map(|key| key as f32 / keys_per_sec).collect();
    let values = (0..key_count * interpolation.values_per_key())
        .map(|_| value_of(Vec3::new(random.f32(), random.f32(), random.f32())))
        .collect();
    Some(Keys { interpolation, ..Keys::linear(times_secs, values)? })
}

#[test]
fn the_key_cache_agrees_with_plain_sampling_in_playing_and_jumping() {
    use Interpolation::{Cubic, Linear, Step};
    let random = &mut fastrand::Rng::with_seed(5);
    let mut sampler = Sampler::default();

    for bone_count in [1, 2, 4, 5, 37] {
        for interpolations in [&[Linear][..], &[Linear, Step], &[Linear, Step, Cubic]] {
            let skeleton = chain(bone_count);
            let track = |bone: usize| TrackDraft {
                translation: random_keys(random, interpolations, |vector| vector),
                rotation: random_keys(random, interpolations, Quat::from_scaled_axis),
                scale: random_keys(random, interpolations, |vector| vector + 0.5),
                ..TrackDraft::on_index(bone as i64, None)
            };
            let clip = clip_of(&skeleton, (0..bone_count).map(track).collect());

            let mut cached = vec![Affine3A::ZERO; bone_count];
            let mut plain = vec![Transform::IDENTITY; bone_count];
            let mut time_secs = -0.1;
            for _ in 0..300 {
                sampler.sample(&skeleton, &clip, time_secs, &mut cached);
                clip.local_transforms(&skeleton, time_secs, &mut plain);
                for (cached, plain) in cached.iter().zip(&plain) {
                    assert!(cached.abs_diff_eq(plain.to_affine(), 1e-4), "at {time_secs} s");
                }

                let jumps = random.u8(..50) == 0;
                time_secs = if jumps { random.f32() * 6.0 } else { time_secs + 1.0 / 60.0 };
            }
        }
    }
}
