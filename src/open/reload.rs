//! Reading a document's files again, and telling whether they were caught half-written.

use super::{Choices, Document, OpenError, Opener};
use crate::rig::{Clip, Code, Finding};
use crate::store::{Dependency, Location};

impl Opener<'_> {
    /// Reads a document's files again. Clips and meshes that are gone are left out, and stay among
    /// its files for when they come back.
    pub fn reopen(self, old: &Document) -> Result<Document, OpenError> {
        self.reopen_with(old, &old.named, &old.choices)
    }

    /// As [`Self::reopen`], with other files or choices than the document was made with.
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
        match self.damage() {
            Some(error) if has_less => Err(OpenError { dependencies: self.dependencies, ..error }),
            _ => Ok(self),
        }
    }

    fn damage(&self) -> Option<OpenError> {
        if let Some(error) = self.unreadable.first() {
            return Some(error.clone());
        }
        let is_loss = |finding: &&Finding| {
            matches!(
                finding.code,
                Code::RowCutOff | Code::FrameCount | Code::MeshSkipped | Code::ChannelSkipped
            )
        };
        let finding = self.findings().find(is_loss)?;
        Some(OpenError::new(&self.files[finding.file].location, finding.clone()))
    }

    fn key_count(&self) -> usize {
        self.clips.iter().map(Clip::key_count).sum()
    }

    fn triangle_count(&self) -> usize {
        self.mesh.as_ref().map_or(0, |mesh| mesh.triangles.len())
    }
}
