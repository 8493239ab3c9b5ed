//! Reading a document's files again, and telling whether they were caught half-written.

use super::{Choices, Document, OpenError, Opener};
use crate::rig::{Clip, Code, Finding};
use crate::store::{Dependency, Location};

impl Opener<'_> {
    /// Reads a document again, perhaps with other files or choices. Clips and meshes that are gone
    /// are left out, and stay among its files for when they come back.
    pub fn reopen_with(
        self,
        old: &Document,
        named: &[Location],
        choices: &Choices,
    ) -> Result<Document, OpenError> {
        let is_gone = |file: &Location| file != old.main_location() && file.is_missing();
        let (gone, present): (Vec<Location>, Vec<Location>) =
            named.iter().cloned().partition(is_gone);

        let mut document = Opener { choices, ..self }.open(&present)?;
        for file in &gone {
            let message = format!("\"{}\" is no longer there", file.name());
            document.findings.push(Finding::new(Code::CompanionMissing, message));
            document.dependencies.push(Dependency::missing(file));
        }
        Ok(Document { named: named.to_vec(), ..document })
    }
}

impl Document {
    /// Refuses a new reading that seems to have caught a file half-written.
    ///
    /// Readers forgive a file that ends too soon, so such a file may well open. It is told by two
    /// signs together: it has less than the reading before it, and something in it was cut off or
    /// could not be read. A file that was made shorter on purpose shows only the first.
    pub(crate) fn unless_half_written(self, before: &Self) -> Result<Self, OpenError> {
        let has_less = self.key_count() < before.key_count()
            || self.triangle_count() < before.triangle_count();
        if !has_less {
            return Ok(self);
        }
        // A fault that the file had all along says nothing about this writing of it.
        let old_damage = before.damage();
        let is_new = |error: &OpenError| {
            !old_damage.iter().any(|old| {
                old.path() == error.path() && old.finding.message == error.finding.message
            })
        };
        match self.damage().into_iter().find(is_new) {
            Some(error) => Err(OpenError { dependencies: self.dependencies, ..error }),
            None => Ok(self),
        }
    }

    /// Whatever was cut off or could not be read.
    fn damage(&self) -> Vec<OpenError> {
        let is_loss = |finding: &&Finding| {
            matches!(
                finding.code,
                Code::RowCutOff | Code::FrameCount | Code::MeshSkipped | Code::ChannelSkipped
            )
        };
        let as_error =
            |finding: &Finding| OpenError::new(&self.files[finding.file].location, finding.clone());
        self.unreadable
            .iter()
            .cloned()
            .chain(self.findings().filter(is_loss).map(as_error))
            .collect()
    }

    fn key_count(&self) -> usize {
        self.clips.iter().map(Clip::key_count).sum()
    }

    fn triangle_count(&self) -> usize {
        self.mesh.as_ref().map_or(0, |mesh| mesh.triangles.len())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn take(stated_frames: usize, whole_rows: usize) -> Document {
        let text = format!(
            "HIERARCHY ROOT a {{ OFFSET 0 0 0 CHANNELS 1 Xrotation }} MOTION Frames: {stated_frames} Frame Time: 1\n{}",
            "5\n".repeat(whole_rows)
        );
        Document::from_bytes([("a.bvh", text.as_bytes())]).expect("it is a BVH file")
    }

    #[test]
    fn only_new_damage_marks_a_shorter_file_as_half_written() {
        assert!(take(9, 4).unless_half_written(&take(9, 9)).is_err());
        assert!(take(4, 4).unless_half_written(&take(9, 9)).is_ok());

        let with_old_fault = |mut document: Document| {
            document.findings.push(Finding::new(Code::MeshSkipped, "the mesh is left out"));
            document
        };
        assert!(
            with_old_fault(take(4, 4)).unless_half_written(&with_old_fault(take(9, 9))).is_ok()
        );
    }
}
