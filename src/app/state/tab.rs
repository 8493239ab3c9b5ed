//! One open document, with its own camera, clip and selection.

use std::sync::Arc;

use super::footwork::{Footwork, ShownClip};
use super::measured::Measured;
use super::{Extent, Playback, Rig, TabId, Tree, VisibleTimes};
use crate::app::command::CompareOptions;
use crate::app::task::Task;
use crate::open::{Choices, Document, OpenError};
use crate::render::{Actor, Camera, Look, Stage};
use crate::rig::{Clip, Moment, MorphTrack, Pose, Skeleton, Space, Span};
use crate::store::{Dependency, Location};

/// A row of the list of clips.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::app) enum ClipRow {
    RestPose,
    Clip(usize),
    /// One of the tab's nearby files that has not been read.
    Nearby(usize),
}

/// What the Bytes view is to light.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::app) enum Focus {
    Bone(usize, Option<Moment>),
    /// In one of the document's files.
    Span(usize, Span),
    /// The NaN or infinity that a finding with this place is about.
    NotFinite {
        file: usize,
        span: Option<Span>,
        bone: Option<usize>,
        moment: Option<Moment>,
    },
}

/// A request to the viewport, which knows its own shape.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::app) enum Framing {
    WholeClip,
    Pose,
    Selection,
}

/// Where the user was in a clip that a reload has taken away.
pub(super) struct LostPlace {
    pub clip_name: String,
    pub playback: Playback,
}

pub(in crate::app) struct Tab {
    pub id: TabId,
    pub rig: Arc<Rig>,
    /// Counts the readings of its files, so that panels can tell when to work things out again.
    pub revision: u64,
    /// The document's, unless the up axis was changed.
    pub space: Space,
    pub stage: Stage,
    /// How the user wants its files read. The document's own lag behind until they have been.
    pub choices: Choices,
    pub clip: Option<usize>,
    pub playback: Playback,
    pub pose: Pose,
    /// The last is the one that the panels show.
    pub selection: Vec<usize>,
    /// The morph that the timeline shows in place of a bone. It is kept by name, so that it lasts
    /// from clip to clip and over a reload.
    pub(super) picked_morph: Option<String>,
    pub focus: Option<Focus>,
    /// One for each bone, or empty.
    pub hidden: Vec<bool>,
    pub camera: Camera,
    pub framing: Option<Framing>,
    pub is_followed: bool,
    pub tree: Tree,
    pub visible_times: VisibleTimes,
    pub compared_with: Option<TabId>,
    pub compare_options: CompareOptions,
    pub(super) footwork: Measured<ShownClip, Footwork>,
    /// Clip files nearby that fit, with those that have been picked since.
    pub nearby_clips: Vec<Location>,
    pub clip_rows: Vec<ClipRow>,
    pub(super) nearby_search: Option<Task<Vec<Location>>>,
    /// Why the files, as they are now, cannot be read.
    pub reload_error: Option<OpenError>,
    pub(super) lost_place: Option<LostPlace>,
    /// Flipping through a folder replaces it.
    pub is_preview: bool,
}

impl Tab {
    pub fn new(id: TabId, rig: Arc<Rig>) -> Self {
        let mut tab = Self {
            id,
            revision: 0,
            space: rig.document.space,
            stage: rig.stage.clone(),
            choices: rig.document.choices.clone(),
            clip: None,
            playback: Playback::default(),
            pose: Pose::new(&rig.document.skeleton),
            selection: Vec::new(),
            picked_morph: None,
            focus: None,
            hidden: Vec::new(),
            camera: Camera::default(),
            framing: Some(Framing::WholeClip),
            is_followed: false,
            tree: Tree::default(),
            visible_times: VisibleTimes::fitting(Extent::NONE),
            compared_with: None,
            compare_options: CompareOptions::default(),
            footwork: Measured::default(),
            nearby_clips: Vec::new(),
            clip_rows: Vec::new(),
            nearby_search: None,
            reload_error: None,
            lost_place: None,
            is_preview: false,
            rig,
        };
        tab.tree.refresh(&tab.rig.document.skeleton);
        tab.refresh_clip_rows();
        let lent = tab
            .document()
            .loans
            .first()
            .and_then(|loan| tab.document().first_clip_from(&loan.named));
        tab.show_clip(lent.or(tab.document().opening_clip()));
        tab
    }

    /// A copy of all that the viewport shows of it.
    pub fn frozen(&self) -> Self {
        Self {
            stage: self.stage.clone(),
            clip: self.clip,
            selection: self.selection.clone(),
            hidden: self.hidden.clone(),
            camera: self.camera,
            is_followed: self.is_followed,
            revision: self.revision,
            space: self.space,
            compare_options: self.compare_options,
            footwork: self.footwork.frozen(),
            ..Self::new(self.id, self.rig.clone())
        }
    }

    pub fn document(&self) -> &Document {
        &self.rig.document
    }

    pub fn skeleton(&self) -> &Skeleton {
        &self.rig.document.skeleton
    }

    /// What its last reading, good or bad, was made from.
    pub fn dependencies(&self) -> &[Dependency] {
        match &self.reload_error {
            Some(error) => &error.dependencies,
            None => &self.document().dependencies,
        }
    }

    pub fn name(&self) -> String {
        crate::rig::printable(&self.document().main_location().name()).into_owned()
    }

    pub fn shown_clip(&self) -> Option<&Clip> {
        self.document().clips.get(self.clip?)
    }

    pub fn time_secs(&self) -> f32 {
        self.playback.shown_secs() as f32
    }

    pub fn active_bone(&self) -> Option<usize> {
        self.selection.last().copied()
    }

    /// Those of the shown clip.
    pub fn morph_tracks(&self) -> &[MorphTrack] {
        self.shown_clip().map_or(&[], |clip| &clip.morph_tracks)
    }

    /// Which of [`Self::morph_tracks`] is the picked morph's.
    pub fn picked_morph_track(&self) -> Option<usize> {
        let name = self.picked_morph.as_ref()?;
        self.morph_tracks().iter().rposition(|track| track.name == *name)
    }

    pub fn update_pose(&mut self) {
        let document = &self.rig.document;
        self.pose.set(
            &document.skeleton,
            self.clip.and_then(|clip| document.clips.get(clip)),
            self.playback.shown_secs() as f32,
        );
    }

    pub fn actor<'a>(&'a self, look: &'a Look) -> Actor<'a> {
        Actor {
            skeleton: self.skeleton(),
            mesh: self.document().mesh.as_ref(),
            stage: &self.stage,
            look,
            clip: self.shown_clip(),
            time_secs: self.time_secs(),
            pose: &self.pose,
            selected: &self.selection,
            hovered: None,
            hidden: &self.hidden,
            is_followed: self.is_followed,
        }
    }

    pub(super) fn extent(&self) -> Extent {
        let of_clip = |clip: &Clip| Extent {
            start_secs: clip.start_secs.into(),
            end_secs: clip.end_secs.into(),
            frames_per_sec: clip.frames_per_sec.into(),
        };
        self.shown_clip().map_or(Extent::NONE, of_clip)
    }

    pub fn show_clip(&mut self, clip: Option<usize>) {
        if clip == self.clip {
            return;
        }
        let middle_of =
            |tab: &Self| Pose::at(tab.skeleton(), tab.shown_clip(), 0.0).position(tab.stage.hips);
        let (was_at, was_followed) = (middle_of(self), self.is_followed);
        self.clip = clip;
        self.lost_place = None;
        self.playback.restart(self.extent());
        self.visible_times = VisibleTimes::fitting(self.extent());
        self.is_followed =
            self.shown_clip().is_some_and(|clip| self.stage.roams(self.skeleton(), clip));
        if was_followed != self.is_followed
            || middle_of(self).distance(was_at) > 0.4 * self.stage.size
        {
            self.framing = Some(Framing::WholeClip);
        }
    }

    pub(super) fn set_space(&mut self, space: Space, keeps_camera: bool) {
        let document = &self.rig.document;
        let stage = if space == document.space {
            self.rig.stage.clone()
        } else {
            Stage::new(&document.skeleton, &document.clips, document.mesh.as_deref(), space)
        };
        // The camera is in stage units, and is to stay where it is in the file's.
        let growth = self.stage.size / stage.size;
        if keeps_camera && space.up == self.space.up && (0.1..10.0).contains(&growth) {
            (self.camera.target, self.camera.distance) =
                (self.camera.target * growth, self.camera.distance * growth);
        } else {
            self.framing = Some(Framing::WholeClip);
        }
        (self.space, self.stage) = (space, stage);
    }
}
