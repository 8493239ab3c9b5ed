//! The numbers of keys that have no fields of their own, because they lie in arrays that may be
//! packed, sparse or shared. Readers note them only when asked to.

use std::sync::Arc;

/// One curve of a track, as the file stores it.
pub(crate) struct NotedCurve {
    /// The reader's own numbers, as in [`Subject::Track`](super::Subject::Track).
    pub clip: u32,
    pub track: u32,
    /// In the format's own words.
    pub label: String,
    pub times_secs: Arc<Vec<f32>>,
    /// Equally many for each time.
    pub numbers: Vec<f32>,
}

impl NotedCurve {
    /// The numbers of the first key whose time is wanted.
    pub fn key_where(&self, is_wanted: impl Fn(f32) -> bool) -> Option<&[f32]> {
        let key = self.times_secs.iter().position(|&time_secs| is_wanted(time_secs))?;
        let width = self.numbers.len() / self.times_secs.len();
        Some(&self.numbers[key * width..][..width])
    }
}
