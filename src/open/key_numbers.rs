//! From a key of a document back to the file's own numbers.

use std::sync::atomic::Ordering;

use super::Document;
use super::stored_keys::{StoredKeys, StoredValue};
use crate::rig::{Bone, Clip, EulerFrame};

/// What a file stores for one key.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct StoredKey {
    pub file_name: String,
    /// For a retargeted clip, the motion's own bone, whose numbers these are.
    pub motion_bone: Option<String>,
    pub values: Vec<StoredValue>,
}

/// A track as its own file has it.
struct OwnTrack<'a> {
    clip: &'a Clip,
    bone: &'a Bone,
    /// The document's file that holds `bone`.
    skeleton_file: usize,
    source_id: u32,
    is_retargeted: bool,
}

impl Document {
    /// How the skeleton's file makes a bone's rotation of three angles.
    pub(crate) fn euler_frame(&self, bone: usize) -> EulerFrame {
        (self.files[0].format.euler_frame_of)(&self.skeleton.bones[bone])
    }

    /// True the first time that it is called for the clip's file. The caller must then have
    /// [`Self::read_stored_keys`] run.
    pub(crate) fn ask_for_stored_keys(&self, clip: usize) -> bool {
        !self.files[self.clips[clip].file].stored_keys.is_asked_for.swap(true, Ordering::Relaxed)
    }

    /// Reads the clip's file again, which is slow.
    pub(crate) fn read_stored_keys(&self, clip: usize) {
        let file = &self.files[self.clips[clip].file];
        file.stored_keys.keys.get_or_init(|| {
            let read = self.dependencies.iter().find(|read| read.file() == Some(&file.location))?;
            StoredKeys::read(read, self.choices.encoding)
        });
    }

    /// `None` until the clip's file has been read for its keys, and where it has no such key.
    pub(crate) fn stored_key(&self, clip: usize, bone: usize, time_secs: f32) -> Option<StoredKey> {
        let file = &self.files[self.clips[clip].file];
        let keys = file.stored_keys.keys.get()?.as_ref()?;
        let own = self.own_track(clip, bone)?;
        let time_secs = own.clip.stored_time_secs(time_secs);
        let mut values = keys.values(own.clip.source_id, own.source_id, time_secs);

        let labels = (self.files[own.skeleton_file].format.key_labels_of)(own.bone);
        if let Some(row) = values.last().filter(|row| row.numbers.len() == labels.len()) {
            let labelled = |(label, number): (&str, &String)| StoredValue {
                label: label.to_owned(),
                numbers: vec![number.clone()],
            };
            values = labels.into_iter().zip(&row.numbers).map(labelled).collect();
        }
        (!values.is_empty()).then(|| StoredKey {
            file_name: file.location.name().into_owned(),
            motion_bone: own.is_retargeted.then(|| own.bone.name.clone()),
            values,
        })
    }

    fn own_track(&self, index: usize, bone: usize) -> Option<OwnTrack<'_>> {
        let clip = &self.clips[index];
        let source_id = clip.track(bone)?.source_id;
        let loan = self.loan_of(index).map(|loan| &self.loans[loan]);
        let original = loan.and_then(|loan| loan.originals.get(index - loan.clips.start));
        let Some((loan, original)) = loan.zip(original) else {
            let bone = &self.skeleton.bones[bone];
            return Some(OwnTrack {
                clip,
                bone,
                skeleton_file: 0,
                source_id,
                is_retargeted: false,
            });
        };

        let track = original.tracks.iter().find(|track| track.source_id == source_id)?;
        Some(OwnTrack {
            clip: original,
            bone: &loan.skeleton.bones[track.bone],
            // The motion's files follow each other, with its skeleton's first.
            skeleton_file: clip.file - original.file,
            source_id,
            is_retargeted: true,
        })
    }
}

#[cfg(test)]
mod tests;
