//! A few keys of one channel of every track, a row for each key.

use glam::{Vec3A, Vec4};

use super::curve::Segment;
use super::{Curve, Interpolation, KeyValue};

/// How many keys of each curve are held in playback. After a jump, two are.
pub(super) const MOST_ROWS: usize = 16;
/// The cursor of what is held as one value: a rest transform, or a cubic curve at this very time.
const STILL: u32 = 0;

/// Where a time falls among the held keys.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cursor {
    /// Where the rows of the two keys start.
    pub from: usize,
    pub to: usize,
    pub share: f32,
}

/// One of the clip's timelines.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Window {
    /// The key in row 0.
    pub first_key: u32,
    pub segment: Segment,
}

/// One channel of every track.
#[derive(Clone, Debug, Default)]
pub(super) struct Table {
    /// A row for each key, with a column for each track.
    pub values: Vec<Vec4>,
    /// One for each column.
    pub cursors: Vec<u32>,
}

impl Table {
    pub fn lay_out<'a, T: KeyValue + 'a>(
        &mut self,
        row_len: usize,
        has_cubic: &mut bool,
        columns: impl Iterator<Item = (&'a Option<Curve<T>>, T)>,
    ) {
        self.values.clear();
        self.cursors.clear();
        self.cursors.resize(row_len, STILL);
        let mut rows = 1;
        for ((curve, rest), cursor) in columns.zip(&mut self.cursors) {
            self.values.push(rest.to_vec4());
            let Some(curve) = curve else { continue };
            rows = rows.max(curve.times_secs.len().min(MOST_ROWS));
            match curve.interpolation {
                Interpolation::Linear => *cursor = 1 + 2 * curve.timeline,
                Interpolation::Step => *cursor = 2 + 2 * curve.timeline,
                Interpolation::Cubic => *has_cubic = true,
            }
        }
        // The spare columns hold a rotation that can be blended.
        self.values.resize(rows * row_len, Vec4::W);
    }

    #[inline(always)]
    pub fn hold<T: KeyValue, const ROWS: usize>(
        &mut self,
        column: usize,
        curve: &Option<Curve<T>>,
        windows: &[Window],
        row_len: usize,
    ) {
        let Some(curve) = curve else { return };
        let segment = windows[curve.timeline as usize].segment;
        if curve.interpolation == Interpolation::Cubic {
            self.values[column] = curve.value_in(segment).to_vec4();
            return;
        }
        let (keys, values) = (&curve.values[segment.key as usize..], &mut self.values[column..]);
        let mut copy = |keys: &[T]| {
            for (row, key) in keys.iter().enumerate() {
                values[row * row_len] = key.to_vec4();
            }
        };
        // With a known length, the loop is unrolled.
        match keys.first_chunk::<ROWS>() {
            Some(keys) => copy(keys),
            None => copy(keys),
        }
    }

    /// The value of each column, where a straight line joins the keys.
    #[inline(always)]
    pub fn blended(&self, cursors: &[Cursor]) -> impl Iterator<Item = Vec3A> {
        let values = self.values.as_slice();
        self.cursors.iter().enumerate().map(move |(column, &nth)| {
            let Cursor { from, to, share } = cursors[nth as usize];
            let (from, to) = (values[from + column], values[to + column]);
            Vec3A::from_vec4(from + (to - from) * share)
        })
    }
}

/// Reads a key from each cache line that is about to be copied. In so short a loop, the processor
/// waits for many curves at once.
#[inline(always)]
pub(super) fn touch<T: KeyValue, const ROWS: usize>(
    curve: &Option<Curve<T>>,
    windows: &[Window],
) -> u32 {
    let Some(curve) = curve else { return 0 };
    let keys = &curve.values[windows[curve.timeline as usize].first_key as usize..];
    let Some(keys) = keys.first_chunk::<ROWS>() else { return 0 };
    let bits = |row: usize| keys[row].to_vec4().x.to_bits();
    (0..ROWS / 4).fold(bits(ROWS - 1), |sum, line| sum ^ bits(4 * line))
}
