//! Turns the curves of one node, or of one morph, into keys.

use std::sync::Arc;

use glam::Vec3;

use super::channels::Slot;
use super::curve::{Curve, Ease, blend};
use super::sample_times::{Motion, Sample, Window};
use crate::formats::Reading;
use crate::formats::collada::steps::{Step, StepKind, parts_of, product};
use crate::rig::draft::{Keys, Rest};
use crate::rig::{Fallible, Interpolation, KeyValue, Transform, angle_between, shear_of};

/// How far the straight way may stray: in radians, or as a share of a length, scale or weight.
const TOLERANCE: f32 = 5e-4;
/// A rotation goes the short way round, so a longer turn than this gets keys in between.
const MOST_DEGREES_IN_A_GAP: f32 = 90.0;
const MOST_PIECES_OF_A_GAP: f32 = 4096.0;

/// Samples of a motion, and what the keys that are made of them share.
pub(super) struct Baked<T> {
    pub values: Vec<T>,
    times_secs: Arc<Vec<f32>>,
    stated_times_secs: Option<Arc<Vec<f32>>>,
    interpolation: Interpolation,
}

impl<T> Baked<T> {
    /// The keys of one part of each value.
    pub fn keys<P>(&self, part: impl Fn(&T) -> P) -> Keys<P> {
        let values = self.values.iter().map(part).collect();
        let keys = Keys::new(self.times_secs.clone(), values, self.interpolation);
        Keys { stated_times_secs: self.stated_times_secs.clone(), ..keys }
    }
}

/// `degrees_between` says how far the motion turns between two times. It is `None` where the
/// motion goes straight from key to key.
fn bake<M: Motion>(
    reading: &Reading,
    motion: &mut M,
    curves: &[&Curve],
    window: &Window,
    degrees_between: Option<&dyn Fn(f32, f32) -> f32>,
) -> Fallible<Baked<M::Value>> {
    let stated_secs = window.key_times(curves);
    let only_jumps =
        |curve: &&Curve| curve.eases.iter().rev().skip(1).all(|&ease| ease == Ease::Step);
    let is_stepped = stated_secs.len() > 1 && curves.iter().all(only_jumps);
    let mut fixed_secs = stated_secs.clone();
    if !is_stepped {
        window.add_jumps(curves, &mut fixed_secs);
    }

    let mut samples: Vec<Sample<M::Value>> = Vec::with_capacity(fixed_secs.len());
    for time_secs in fixed_secs {
        let old_len = samples.len();
        if let (Some(&from), Some(degrees_between), false) =
            (samples.last(), degrees_between, is_stepped)
        {
            let degrees = degrees_between(from.time_secs, time_secs);
            let pieces = (degrees / MOST_DEGREES_IN_A_GAP).ceil().min(MOST_PIECES_OF_A_GAP);
            add_pieces(motion, from, time_secs, pieces as usize, &mut samples);
        } else {
            samples.push(motion.sample_at(time_secs));
        }
        let added = samples.len() - old_len;
        reading.keys.spend(added)?;
        reading.claim(added * (size_of::<M::Value>() + motion.work()))?;
    }

    Ok(Baked {
        values: samples.iter().map(|sample| sample.value).collect(),
        times_secs: Arc::new(samples.iter().map(|sample| sample.time_secs).collect()),
        stated_times_secs: (samples.len() > stated_secs.len()).then(|| Arc::new(stated_secs)),
        interpolation: if is_stepped { Interpolation::Step } else { Interpolation::Linear },
    })
}

/// Adds the samples after `from`, up to one at `end_secs`, in at least that many equal pieces.
fn add_pieces<M: Motion>(
    motion: &mut M,
    mut from: Sample<M::Value>,
    end_secs: f32,
    pieces: usize,
    samples: &mut Vec<Sample<M::Value>>,
) {
    let start_secs = from.time_secs;
    let inner_secs = (1..pieces).map(|nth| start_secs.blend(end_secs, nth as f32 / pieces as f32));
    for time_secs in inner_secs.filter(|&secs| secs < end_secs).chain([end_secs]) {
        if time_secs > from.time_secs {
            let to = motion.sample_at(time_secs);
            motion.fill_gap([from, to], samples);
            samples.push(to);
            from = to;
        }
    }
}

/// A curve, and the numbers of a node that it replaces.
struct Driver<'c, 'a> {
    curve: &'c Curve<'a>,
    step: usize,
    first_index: usize,
    /// The key that it was last at.
    key: usize,
}

/// The local transform of a node over time.
pub(super) struct NodeMotion<'c, 'a> {
    steps: Vec<Step>,
    drivers: Vec<Driver<'c, 'a>>,
    /// The largest [`shear_of`] any sample so far.
    pub most_shear: f32,
}

impl<'c, 'a> NodeMotion<'c, 'a> {
    pub fn new(steps: &[Step], curves: &[(Slot, &'c Curve<'a>)]) -> Self {
        let driver = |curve, step, first_index| Driver { curve, step, first_index, key: 0 };
        let mut drivers = Vec::new();
        for &(slot, curve) in curves {
            match slot {
                Slot::Step { step, first_index } => drivers.push(driver(curve, step, first_index)),
                Slot::Whole => {
                    let drivers = vec![driver(curve, 0, 0)];
                    return Self { steps: vec![Step::IDENTITY], drivers, most_shear: 0.0 };
                }
            }
        }
        // A curve for one number goes over one for the whole step.
        drivers.sort_by_key(|driver| driver.curve.width() == 1);
        Self { steps: steps.to_vec(), drivers, most_shear: 0.0 }
    }

    /// Whether a curve drives a step of that kind, or a matrix.
    pub fn drives(&self, kind: StepKind) -> bool {
        let mut kinds = self.drivers.iter().map(|driver| self.steps[driver.step].kind);
        kinds.any(|driven| driven == kind || driven == StepKind::Matrix)
    }

    pub fn bake(&mut self, reading: &Reading, window: &Window) -> Fallible<Baked<Transform>> {
        let curves = Vec::from_iter(self.drivers.iter().map(|driver| driver.curve));
        let mut angles = Vec::new();
        for driver in &self.drivers {
            let index = self.steps[driver.step].kind.angle_index();
            let column = index.and_then(|index| index.checked_sub(driver.first_index));
            if let Some(column) = column.filter(|&column| column < driver.curve.width()) {
                angles.push(Column { curve: driver.curve, column });
            }
        }
        let degrees_between = |from_secs: f32, to_secs: f32| {
            angles.iter().map(|angle| angle.change(from_secs, to_secs)).sum()
        };

        // Between their keys, the numbers of a matrix mean nothing.
        let is_matrix = |driver: &Driver| self.steps[driver.step].kind == StepKind::Matrix;
        let is_straight = self.drivers.iter().all(is_matrix);
        bake(reading, self, &curves, window, (!is_straight).then_some(&degrees_between))
    }
}

impl Motion for NodeMotion<'_, '_> {
    type Value = Transform;

    fn value_at(&mut self, time_secs: f32) -> Transform {
        for Driver { curve, step, first_index, key } in &mut self.drivers {
            *key = curve.key_at(time_secs, *key + 1);
            let numbers = &mut self.steps[*step].numbers;
            if curve.width() == numbers.len() {
                curve.matrix(*key, time_secs, numbers);
                continue;
            }
            for column in 0..curve.width() {
                numbers[*first_index + column] = curve.value(*key, column, time_secs);
            }
        }
        let product = product(&self.steps);
        if let Rest::Matrix(matrix) = product {
            self.most_shear = self.most_shear.max(shear_of(matrix));
        }
        parts_of(product)
    }

    fn is_on_the_way([from, to]: [Transform; 2], share: f32, value: Transform) -> bool {
        let straight = blend(from, to, share);
        let strays = |part: fn(&Transform) -> Vec3| {
            let size = part(&from).length().max(part(&to).length());
            part(&straight).distance(part(&value)) > size * TOLERANCE
        };
        let turn_strays = angle_between(straight.rotation, value.rotation) > TOLERANCE;
        !(turn_strays || strays(|it| it.translation) || strays(|it| it.scale))
    }

    fn work(&self) -> usize {
        self.steps.len() + self.drivers.len()
    }
}

/// One of the values of a curve, such as an angle or a morph's weight.
pub(super) struct Column<'c, 'a> {
    pub curve: &'c Curve<'a>,
    pub column: usize,
}

impl Column<'_, '_> {
    pub fn bake(&mut self, reading: &Reading, window: &Window) -> Fallible<Baked<f32>> {
        let curves = [self.curve];
        bake(reading, self, &curves, window, Some(&|_, _| 0.0))
    }

    /// How far it moves between two times that have no key between them. A jump does not count.
    fn change(&self, from_secs: f32, to_secs: f32) -> f32 {
        let key = self.curve.key_at(from_secs, 0);
        let [from, to] = [from_secs, to_secs].map(|secs| self.curve.value(key, self.column, secs));
        (to - from).abs()
    }
}

impl Motion for Column<'_, '_> {
    type Value = f32;

    fn value_at(&mut self, time_secs: f32) -> f32 {
        self.curve.value(self.curve.key_at(time_secs, 0), self.column, time_secs)
    }

    fn is_on_the_way([from, to]: [f32; 2], share: f32, value: f32) -> bool {
        (from.blend(to, share) - value).abs() <= TOLERANCE
    }

    fn work(&self) -> usize {
        1
    }
}
