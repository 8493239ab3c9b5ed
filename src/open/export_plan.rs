//! What of a document is to be written, and which clips that comes to.

use std::borrow::Cow;

use super::Document;
use crate::formats::export::{Capacity, Writer};
use crate::rig::{Clip, Code, Fallible, Finding, Space, TimeRange, counted};

/// A range may pass a clip's end by this much without a word, since times are typed rounded.
const UNTOLD_EXCESS_SECS: f32 = 0.01;

/// All that the user has asked of an export.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ExportPlan {
    pub writer: Writer,
    /// Without one, as many clips as the format holds.
    pub clip: Option<usize>,
    /// It is applied to every clip that is written.
    pub range: Option<TimeRange>,
    /// The space to convert from; `None` keeps the numbers as they are.
    pub space: Option<Space>,
}

impl ExportPlan {
    /// The clips that go into the file, before they are trimmed. They follow each other.
    pub(super) fn chosen_clips(
        &self,
        document: &Document,
        changes: &mut Vec<String>,
    ) -> std::ops::Range<usize> {
        let only = |clip: usize| clip..clip + 1;
        match (self.writer.capacity, self.clip) {
            (Capacity::Skeleton, _) => {
                if !document.clips.is_empty() {
                    changes.push("the format holds only a skeleton, so clips are left out".into());
                }
                0..0
            }
            (_, Some(clip)) => only(clip),
            (Capacity::Model, None) => 0..document.clips.len(),
            (Capacity::Clip | Capacity::SkeletonAndClip, None) => {
                let Some(clip) = document.likeliest_clip() else { return 0..0 };
                if document.clips.len() > 1 {
                    changes.push(format!(
                        "the format holds one clip, so of the {} only \"{}\" is written",
                        counted(document.clips.len(), "clip"),
                        document.clips[clip].name
                    ));
                }
                only(clip)
            }
        }
    }

    /// `clips` within the range. Those that lie outside it are left out, unless all do.
    pub(super) fn trim<'a>(
        &self,
        document: &Document,
        clips: &'a [Clip],
        changes: &mut Vec<String>,
    ) -> Fallible<Cow<'a, [Clip]>> {
        let Some(asked) = self.range.filter(|_| self.writer.capacity != Capacity::Skeleton) else {
            return Ok(Cow::Borrowed(clips));
        };

        let mut trimmed = Vec::new();
        for clip in clips {
            let from_secs = asked.from_secs.max(clip.start_secs);
            let to_secs = asked.to_secs.min(clip.end_secs);
            if from_secs >= to_secs {
                changes.push(format!("{}, outside the range, and is left out", extent_text(clip)));
                continue;
            }
            let is_cut = |asked_secs: f32, secs: f32| {
                asked_secs.is_finite() && (asked_secs - secs).abs() > UNTOLD_EXCESS_SECS
            };
            if is_cut(asked.from_secs, from_secs) || is_cut(asked.to_secs, to_secs) {
                changes.push(format!("{}, so the range is cut to that", extent_text(clip)));
            }
            trimmed.push(clip.trimmed(&document.skeleton, TimeRange { from_secs, to_secs }));
        }

        if trimmed.is_empty() {
            let why = clips.first().map_or("there is no clip".to_owned(), extent_text);
            let message = format!("the range holds nothing: {why}");
            return Err(Finding::new(Code::NothingToShow, message).into());
        }
        Ok(Cow::Owned(trimmed))
    }
}

fn extent_text(clip: &Clip) -> String {
    format!("clip \"{}\" runs from {:.3} to {:.3} s", clip.name, clip.start_secs, clip.end_secs)
}

impl Document {
    /// The clip that the user most likely means: that of the last file that they named with one.
    fn likeliest_clip(&self) -> Option<usize> {
        self.first_clip_from(&self.named).or(self.opening_clip())
    }
}
