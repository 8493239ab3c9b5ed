//! The storage of the [key cache](super::key_cache): the cached keys of one channel of every track.

use glam::{Vec3A, Vec4};

use super::segment::Segment;
use crate::rig::{Curve, Interpolation, KeyValue};

/// How many keys of each curve are cached during playback.
pub(super) const PLAYING_ROWS: usize = 16;

/// How far along one of the clip's timelines the cache is.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct TimelineProgress {
    /// The key that row 0 holds.
    pub first_cached_key: u32,
    /// Where the current time falls.
    pub segment: Segment,
}

/// Which two rows of a grid to blend for the current time, and in what proportion.
///
/// All curves with the same timeline and interpolation blend alike, so the cache keeps one list of
/// these, and each column refers to its entry by index.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct RowBlend {
    /// Where the earlier key's row starts in [`KeyGrid::values`].
    pub from: usize,
    /// Where the later key's row starts.
    pub to: usize,
    /// 0 at the earlier key, and 1 at the later.
    pub share: f32,
}

impl RowBlend {
    /// The index of the blend that always gives row 0. It serves the columns that hold a single
    /// value: a rest value, or a cubic curve's value at the current time.
    const FIRST_ROW_INDEX: usize = 0;

    /// The index of the blend for the linear curves on `timeline`.
    pub fn linear_index(timeline: usize) -> usize {
        1 + 2 * timeline
    }

    /// The index of the blend for the stepped curves on `timeline`.
    pub fn step_index(timeline: usize) -> usize {
        2 + 2 * timeline
    }

    /// The length of the list for a clip with that many timelines.
    pub fn list_len(timeline_count: usize) -> usize {
        1 + 2 * timeline_count
    }
}

/// One channel of every track: a column for each track, and a row for each cached key.
#[derive(Clone, Debug, Default)]
pub(super) struct KeyGrid {
    /// The rows, one after another.
    pub values: Vec<Vec4>,
    /// The index of each column's [`RowBlend`].
    pub blend_indices: Vec<u32>,
    /// Whether any of the curves is cubic.
    pub has_cubic: bool,
}

impl KeyGrid {
    /// Makes room for a clip. `columns` gives each track's curve and its bone's rest value, which
    /// goes into row 0 and stays there if the curve is absent.
    pub fn lay_out<'a, T: KeyValue + 'a>(
        &mut self,
        row_len: usize,
        columns: impl Iterator<Item = (&'a Option<Curve<T>>, T)>,
    ) {
        self.values.clear();
        self.blend_indices.clear();
        self.blend_indices.resize(row_len, RowBlend::FIRST_ROW_INDEX as u32);
        self.has_cubic = false;

        let mut row_count = 1;
        for (column, (curve, rest)) in columns.enumerate() {
            self.values.push(rest.to_vec4());
            let Some(curve) = curve else { continue };

            row_count = row_count.max(curve.times_secs.len().min(PLAYING_ROWS));
            self.has_cubic |= curve.interpolation == Interpolation::Cubic;
            let blend_index = match curve.interpolation {
                Interpolation::Linear => RowBlend::linear_index(curve.timeline as usize),
                Interpolation::Step => RowBlend::step_index(curve.timeline as usize),
                Interpolation::Cubic => RowBlend::FIRST_ROW_INDEX,
            };
            self.blend_indices[column] = blend_index as u32;
        }

        // Columns that only pad a row are blended too, so they hold the identity rotation.
        self.values.resize(row_count * row_len, Vec4::W);
    }

    /// Copies up to `ROWS` keys of `curve` into `column`, starting with the current key.
    #[inline(always)]
    pub fn fill_column<T: KeyValue, const ROWS: usize>(
        &mut self,
        column: usize,
        curve: &Option<Curve<T>>,
        timelines: &[TimelineProgress],
        row_len: usize,
    ) {
        let Some(curve) = curve else { return };
        let segment = timelines[curve.timeline as usize].segment;
        if curve.interpolation == Interpolation::Cubic {
            self.values[column] = curve.value_in(segment).to_vec4();
            return;
        }

        let cells = &mut self.values[column..];
        let mut copy = |keys: &[T]| {
            for (row, key) in keys.iter().enumerate() {
                cells[row * row_len] = key.to_vec4();
            }
        };
        let remaining_keys = &curve.values[segment.key as usize..];
        match remaining_keys.first_chunk::<ROWS>() {
            // The usual case has a fixed length, which lets the compiler unroll the copy.
            Some(keys) => copy(keys),
            None => copy(remaining_keys),
        }
    }

    /// The current value of each column of a position or scale grid.
    #[inline(always)]
    pub fn blended_vectors(&self, blends: &[RowBlend]) -> impl Iterator<Item = Vec3A> {
        let values = self.values.as_slice();
        self.blend_indices.iter().enumerate().map(move |(column, &blend_index)| {
            let blend = blends[blend_index as usize];
            let from = values[blend.from + column];
            let to = values[blend.to + column];
            Vec3A::from_vec4(from + (to - from) * blend.share)
        })
    }
}
