//! What the export dialog has been set to, and what that would write.

use std::sync::Arc;

use super::{Rig, State, Tab, TabId};
use crate::app::task::{Task, Waker};
use crate::formats::export::{Capacity, Writer};
use crate::formats::registry;
use crate::open::ExportPlan;
use crate::rig::{Clip, Space, TimeRange, UpAxis};

/// The controls of the dialog.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::app) struct ExportForm {
    pub writer: Writer,
    /// It counts where the format holds several.
    pub wants_all_clips: bool,
    pub clip: Option<usize>,
    pub is_trimmed: bool,
    pub range: TimeRange,
    /// The numbers stay as the file has them.
    pub is_raw: bool,
    pub up: UpAxis,
    pub metres_per_unit: f32,
}

/// What a trial of the export gave.
pub(in crate::app) struct Trial {
    pub byte_count: usize,
    pub changes: Vec<String>,
}

/// A plan, with its trial or the reason why it cannot be written.
struct Tried {
    plan: ExportPlan,
    outcome: Result<Trial, String>,
}

pub(in crate::app) struct ExportDialog {
    pub tab: TabId,
    pub rig: Arc<Rig>,
    pub form: ExportForm,
    /// The tab's, in which the up axis may be a guess and the unit missing.
    pub space: Space,
    /// What the form started with, where `space` has no unit.
    pub guessed_metres_per_unit: Option<f32>,
    tried: Option<Tried>,
    trying: Option<Task<Tried>>,
}

impl ExportDialog {
    /// It starts with what the tab shows: a loop range picks its clip and is trimmed to.
    fn new(tab: &Tab, writer: Writer) -> Self {
        let document = tab.document();
        let stated_unit = tab.space.metres_per_unit;
        let metres_per_unit = stated_unit.unwrap_or_else(|| document.rig().guess_unit());
        let loop_range = tab
            .playback
            .range_secs()
            .map(|[from, to]| TimeRange { from_secs: from as f32, to_secs: to as f32 });
        let clip = tab.clip.or(document.opening_clip());
        let form = ExportForm {
            writer,
            wants_all_clips: loop_range.is_none(),
            clip,
            is_trimmed: loop_range.is_some(),
            range: loop_range.unwrap_or(whole_range(clip.map(|clip| &document.clips[clip]))),
            is_raw: false,
            up: tab.space.up,
            metres_per_unit,
        };
        Self {
            tab: tab.id,
            rig: tab.rig.clone(),
            form,
            space: tab.space,
            guessed_metres_per_unit: stated_unit.is_none().then_some(metres_per_unit),
            tried: None,
            trying: None,
        }
    }

    /// The clip that is written, if that is only one.
    pub fn single_clip(&self) -> Option<&Clip> {
        let clips = &self.rig.document.clips;
        let is_single = match self.form.writer.capacity {
            Capacity::Model => !self.form.wants_all_clips || clips.len() == 1,
            Capacity::SkeletonAndClip | Capacity::Clip => true,
            Capacity::Skeleton => false,
        };
        clips.get(self.form.clip?).filter(|_| is_single)
    }

    /// A range belongs to its clip, so another clip starts whole.
    pub fn pick_clip(&mut self, clip: usize) {
        self.form.wants_all_clips = false;
        if self.form.clip.replace(clip) != Some(clip) {
            self.form.is_trimmed = false;
            self.form.range = whole_range(self.rig.document.clips.get(clip));
        }
    }

    pub fn plan(&self) -> ExportPlan {
        let form = self.form;
        let is_single = self.single_clip().is_some();
        let keeps_numbers = form.is_raw || self.rig.document.dictates_space_of(form.writer);
        let space = self.space.stating(Some(form.up), Some(form.metres_per_unit));
        ExportPlan {
            writer: form.writer,
            clip: form.clip.filter(|_| is_single),
            range: (is_single && form.is_trimmed).then_some(form.range),
            space: (!keeps_numbers).then_some(space),
        }
    }

    /// The latest trial, which may be of an earlier state of the form.
    pub fn outcome(&self) -> Option<&Result<Trial, String>> {
        self.tried.as_ref().map(|tried| &tried.outcome)
    }

    pub fn is_outcome_current(&self) -> bool {
        self.tried.as_ref().is_some_and(|tried| tried.plan == self.plan())
    }

    /// What will be adapted is found by exporting to memory, so that the dialog cannot say other
    /// than the export does. One trial runs at a time, however fast the form changes.
    fn keep_trying(&mut self, waker: &Waker) {
        let was_trying = self.trying.is_some();
        match Task::finish(&mut self.trying) {
            Some(tried) => self.tried = Some(tried),
            // The trial has panicked, which the user is told, and would only do so again.
            None if was_trying && self.trying.is_none() => {
                let outcome = Err("a fault in Bonescope stopped the export".to_owned());
                self.tried = Some(Tried { plan: self.plan(), outcome });
            }
            None => {}
        }
        if self.trying.is_some() || self.is_outcome_current() {
            return;
        }

        let (rig, plan) = (self.rig.clone(), self.plan());
        self.trying = Some(Task::spawn(waker, "Trying the export", move |_| {
            let outcome = match rig.document.export(plan) {
                Ok(file) => Ok(Trial { byte_count: file.bytes.len(), changes: file.changes }),
                Err(fault) => Err(fault.to_string()),
            };
            Tried { plan, outcome }
        }));
    }

    /// Takes in the tab's files after they were read again. The clip is found again by name.
    fn follow(&mut self, tab: &Tab) {
        let name = self.form.clip.map(|clip| self.rig.document.clips[clip].name.clone());
        (self.rig, self.tried, self.trying) = (tab.rig.clone(), None, None);

        let clips = &self.rig.document.clips;
        let has_name = |&clip: &usize| clips.get(clip).map(|clip| &clip.name) == name.as_ref();
        self.form.clip = self.form.clip.filter(has_name).or((0..clips.len()).find(has_name));
        if self.form.clip.is_none()
            && let Some(clip) = tab.clip
        {
            self.pick_clip(clip);
        }
    }
}

fn whole_range(clip: Option<&Clip>) -> TimeRange {
    let (from_secs, to_secs) = clip.map_or((0.0, 0.0), |clip| (clip.start_secs, clip.end_secs));
    TimeRange { from_secs, to_secs }
}

impl State {
    pub(super) fn open_export_dialog(&mut self) {
        let writer = self.last_writer.or(registry::writers().next());
        if self.export_dialog.is_none()
            && let Some((tab, writer)) = self.active().zip(writer)
        {
            self.export_dialog = Some(ExportDialog::new(tab, writer));
        }
    }

    pub(super) fn poll_export_dialog(&mut self) {
        let Some(mut dialog) = self.export_dialog.take() else { return };
        let Some(tab) = self.active().filter(|tab| tab.id == dialog.tab) else { return };
        if !Arc::ptr_eq(&tab.rig, &dialog.rig) {
            dialog.follow(tab);
        }
        dialog.keep_trying(&self.waker);
        self.export_dialog = Some(dialog);
    }
}
