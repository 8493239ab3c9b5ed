//! What the property tests share. `tests/it` includes this file too.

use glam::{Quat, Vec3};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner, contextualize_config};

/// Runs `test` on `cases` values, which are the same in every run. If it panics on one, the value
/// is made as simple as it can be, and shown.
///
/// `PROPTEST_CASES` and `PROPTEST_RNG_SEED` overrule the count and the seed.
#[track_caller]
pub fn for_all<S: Strategy>(cases: u32, strategy: S, test: impl Fn(S::Value)) {
    let config = contextualize_config(Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        // The default grows with the cases, and is too few for a test that has only a handful.
        max_shrink_iters: 20_000,
        ..Config::default()
    });
    let outcome = TestRunner::new(config).run(&strategy, |value| {
        test(value);
        Ok(())
    });
    if let Err(failure) = outcome {
        panic!("{failure}");
    }
}

/// No component is further from 0 than `reach`.
pub fn any_vector(reach: f32) -> impl Strategy<Value = Vec3> {
    prop::array::uniform3(-reach..reach).prop_map(Vec3::from_array)
}

pub fn any_axis() -> impl Strategy<Value = Vec3> {
    any_vector(1.0).prop_map(|vector| vector.normalize_or(Vec3::X))
}

pub fn any_rotation(most_radians: f32) -> impl Strategy<Value = Quat> {
    (any_axis(), 0.0..most_radians).prop_map(|(axis, radians)| Quat::from_axis_angle(axis, radians))
}
