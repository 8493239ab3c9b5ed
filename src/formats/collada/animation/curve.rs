//! The keys of one `sampler`, and its value at any time.

use glam::{Mat4, Vec2};

use crate::formats::collada::source::Table;
use crate::formats::collada::steps::matrix_from_rows;
use crate::rig::{KeyValue, Transform};

/// How a curve gets from a key to the next.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ease {
    Step,
    Linear,
    /// Its tangents are control points.
    Bezier,
    /// Its tangents are directions.
    Hermite,
}

pub(super) struct Curve<'a> {
    /// At least one. They are finite and never fall.
    pub times_secs: Vec<f32>,
    /// A row for each key.
    pub values: Table<'a>,
    pub eases: Vec<Ease>,
    pub tangents: Option<Tangents<'a>>,
    /// The file asks for it to go on beyond its keys.
    pub repeats: bool,
}

/// A row for each key, with a time and a value for each of the key's values. Old files have only
/// the values.
pub(super) struct Tangents<'a> {
    pub arriving: Table<'a>,
    pub leaving: Table<'a>,
}

impl<'a> Curve<'a> {
    pub fn width(&self) -> usize {
        self.values.width
    }

    pub fn first_secs(&self) -> f32 {
        self.times_secs[0]
    }

    pub fn last_secs(&self) -> f32 {
        self.times_secs[self.times_secs.len() - 1]
    }

    pub fn key(&self, key: usize) -> &[f32] {
        &self.values.numbers[key * self.width()..][..self.width()]
    }

    /// The last key that is not after that time, or else the first. It tries `guess` first.
    pub fn key_at(&self, time_secs: f32, guess: usize) -> usize {
        let times_secs = &self.times_secs;
        if times_secs.get(guess).is_some_and(|&secs| secs <= time_secs)
            && times_secs.get(guess + 1).is_none_or(|&secs| time_secs < secs)
        {
            return guess;
        }
        times_secs.partition_point(|&secs| secs <= time_secs).saturating_sub(1)
    }

    /// Whether it holds the value of `key` until the next key.
    pub fn holds_after(&self, key: usize) -> bool {
        self.eases[key] == Ease::Step || key + 1 == self.times_secs.len()
    }

    /// The value in one column at a time, for which `key` is [`Self::key_at`].
    pub fn value(&self, key: usize, column: usize, time_secs: f32) -> f32 {
        let point = |key: usize| Vec2::new(self.times_secs[key], self.key(key)[column]);
        let from = point(key);
        if time_secs <= from.x || self.holds_after(key) {
            return from.y;
        }
        let to = point(key + 1);
        let (Some(tangents), Ease::Bezier | Ease::Hermite) = (&self.tangents, self.eases[key])
        else {
            return from.y.blend(to.y, (time_secs - from.x) / (to.x - from.x));
        };

        // `side` is 1 for the handle after a key, and -1 for the one before it.
        let handle = |table: &Table, key_of_handle: usize, side: f32| {
            let (anchor, row) =
                (point(key_of_handle), &table.numbers[key_of_handle * table.width..]);
            let third_secs = anchor.x + side * (to.x - from.x) / 3.0;
            match (self.eases[key], table.width > self.width()) {
                (Ease::Bezier, true) => Vec2::from_slice(&row[2 * column..]),
                (Ease::Bezier, false) => Vec2::new(third_secs, row[column]),
                (_, true) => anchor + Vec2::from_slice(&row[2 * column..]) * side / 3.0,
                (_, false) => Vec2::new(third_secs, anchor.y + row[column] * side / 3.0),
            }
        };
        let handles =
            [handle(&tangents.leaving, key, 1.0), handle(&tangents.arriving, key + 1, -1.0)];
        bezier_value([from, handles[0], handles[1], to], time_secs)
    }

    /// As [`Self::value`], for a curve of whole matrices. Blending those number by number would
    /// shrink a bone as it turns.
    pub fn matrix(&self, key: usize, time_secs: f32, rows: &mut [f32; 16]) {
        if time_secs <= self.times_secs[key] || self.holds_after(key) {
            return rows.copy_from_slice(self.key(key));
        }
        let [from_secs, to_secs] = [key, key + 1].map(|key| self.times_secs[key]);
        let [from, to] =
            [key, key + 1].map(|key| Transform::from_affine(matrix_from_rows(self.key(key))));
        let between = blend(from, to, (time_secs - from_secs) / (to_secs - from_secs));
        *rows = Mat4::from(between.to_affine()).transpose().to_cols_array();
    }
}

/// As playback blends two keys.
pub(super) fn blend(from: Transform, to: Transform, share: f32) -> Transform {
    Transform {
        rotation: from.rotation.blend(to.rotation, share),
        translation: from.translation.blend(to.translation, share),
        scale: from.scale.blend(to.scale, share),
    }
}

/// The y of the cubic with these control points, where its x is `time_secs`.
fn bezier_value(points: [Vec2; 4], time_secs: f32) -> f32 {
    // Handles that reach past the keys could make time run backwards.
    let [a, b, c, d] = points.map(|point| point.with_x(point.x.max(points[0].x).min(points[3].x)));
    let point_at = |share: f32| {
        let [ab, bc, cd] = [a.lerp(b, share), b.lerp(c, share), c.lerp(d, share)];
        ab.lerp(bc, share).lerp(bc.lerp(cd, share), share)
    };

    let (mut low, mut high) = (0.0, 1.0);
    for _ in 0..f32::MANTISSA_DIGITS {
        let middle = (low + high) / 2.0;
        if point_at(middle).x < time_secs { low = middle } else { high = middle }
    }
    point_at(high).y
}
