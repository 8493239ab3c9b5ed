//! The frames of a long text clip, parsed on all cores for as long as each is tidy.
//!
//! What is left, and every fault, falls to the field-by-field reader.

use memchr::memmem;

use super::{FieldKind, Tokens};
use crate::rig::map_in_parallel;

/// Below this, starting threads costs more than it saves. A fuzzer's inputs are all far smaller.
const LEAST_BYTES: usize = if cfg!(fuzzing) { 256 } else { 256 << 10 };

impl Tokens<'_> {
    /// Moves over the frames that `parse` accepts, up to the first that it does not, and gives them.
    ///
    /// A frame runs from a line that starts with `keyword` to the next such line, so the last frame
    /// of the file is always left. `parse` gets its number among these, and its text after the keyword.
    pub fn tidy_frames<Frame: Send>(
        &mut self,
        keyword: &str,
        parse: impl Fn(usize, &str) -> Option<Frame> + Sync,
    ) -> Vec<Frame> {
        let text = self.rest();
        if self.reading().is_recording() || text.len() < LEAST_BYTES || !text.starts_with(keyword) {
            return Vec::new();
        }
        let mut starts = vec![0];
        starts.extend(memmem::find_iter(text.as_bytes(), &format!("\n{keyword}")).map(|at| at + 1));

        let numbers: Vec<usize> = (0..starts.len() - 1).collect();
        let parsed = map_in_parallel(&numbers, |&nth| {
            parse(nth, &text[starts[nth] + keyword.len()..starts[nth + 1]])
        });
        let frames: Vec<Frame> = parsed.into_iter().map_while(|frame| frame).collect();
        self.take("", FieldKind::Syntax, starts[frames.len()]);
        frames
    }
}
