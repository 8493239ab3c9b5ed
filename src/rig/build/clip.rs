//! Ties a clip's tracks to a skeleton's bones.

use std::collections::{BTreeMap, HashMap};
use std::sync::atomic::{AtomicU64, Ordering};

use super::curve::{KeyFault, build_curve};
use super::draft::{ClipDraft, Keys, MorphTrackDraft, TrackDraft};
use super::frame_rate::guess_frame_rate;
use super::timelines::Timelines;
use crate::rig::{
    Channel, Clip, Code, Curve, Finding, Findings, KeyValue, Mesh, MorphTrack, Severity, Skeleton,
    Span, Track,
};

/// A duration rounded to whole milliseconds may fall this far short of the last key.
const DURATION_SLACK_SECS: f32 = 0.002;

static CLIPS_MADE: AtomicU64 = AtomicU64::new(0);

impl Clip {
    /// Makes the document's clip number `index` from a draft out of its file number `file`.
    pub(crate) fn bind(
        mut draft: ClipDraft,
        skeleton: &Skeleton,
        index: usize,
        file: usize,
        findings: &mut Findings,
    ) -> Self {
        // A clip that loses half of its tracks was hardly made for this mesh.
        let may_lack_bones =
            draft.binds_loosely && draft.matched_tracks(skeleton) * 2 > draft.tracks.len();
        let track_drafts = std::mem::take(&mut draft.tracks);
        let morph_drafts = std::mem::take(&mut draft.morph_tracks);
        let mut binder = Binder {
            clip: &draft,
            duration_secs: draft
                .duration_secs
                .filter(|secs| secs.is_finite() && *secs >= draft.start_secs),
            skeleton,
            may_lack_bones,
            index,
            file,
            findings,
            timelines: Timelines::default(),
            shown_timelines: Timelines::default(),
            tracks: BTreeMap::new(),
        };
        for track in track_drafts {
            binder.add_track(track);
        }
        let morph_tracks =
            morph_drafts.into_iter().filter_map(|draft| binder.morph_track(draft)).collect();
        binder.report_unusable_duration();
        binder.report_other_parents();

        let Binder { duration_secs, timelines, shown_timelines, tracks, .. } = binder;
        let timelines = timelines.into_distinct();
        let mut start_secs = draft.start_secs;
        let mut end_secs = duration_secs.unwrap_or(start_secs).max(start_secs);
        for times_secs in &timelines {
            start_secs = start_secs.min(times_secs[0]);
            end_secs = end_secs.max(times_secs[times_secs.len() - 1]);
        }
        let stated_rate = draft.frames_per_sec.filter(|rate| (1e-3..=1e5).contains(rate));

        Self {
            id: CLIPS_MADE.fetch_add(1, Ordering::Relaxed),
            name: draft.name,
            start_secs,
            end_secs,
            frames_per_sec: stated_rate.unwrap_or_else(|| guess_frame_rate(&timelines)),
            closes_loop: draft.closes_loop,
            tracks: tracks.into_values().collect(),
            morph_tracks,
            timelines,
            shown_timelines: shown_timelines.into_distinct(),
            file,
            source_id: draft.source_id,
            span: draft.span,
            properties: draft.properties,
        }
    }
}

impl Mesh {
    /// Ties the clips' morph tracks to this mesh's morphs, by name.
    pub(crate) fn bind_morph_tracks(&self, clips: &mut [Clip], findings: &mut Findings) {
        let names = self.morphs.iter().map(|morph| morph.name.as_str());
        let index_of: HashMap<&str, usize> = names.zip(0..).collect();
        for clip in clips {
            for track in &mut clip.morph_tracks {
                track.morph = index_of.get(track.name.as_str()).copied();
                if track.morph.is_none() {
                    let message = format!(
                        "clip \"{}\" animates the morph target \"{}\", which the mesh lacks",
                        clip.name, track.name
                    );
                    let finding = Finding::new(Code::ChannelIgnored, message);
                    findings.push(finding.in_file(clip.file).at(clip.span));
                }
            }
        }
    }
}

/// Gathers the tracks of one clip.
struct Binder<'a> {
    clip: &'a ClipDraft,
    /// The stated duration, if it is usable.
    duration_secs: Option<f32>,
    skeleton: &'a Skeleton,
    /// A track without a bone is only worth a note.
    may_lack_bones: bool,
    index: usize,
    file: usize,
    findings: &'a mut Findings,
    timelines: Timelines,
    shown_timelines: Timelines,
    /// By bone.
    tracks: BTreeMap<usize, Track>,
}

/// Which curve a finding is about, and where its track is in the file.
#[derive(Clone, Copy)]
struct CurvePlace {
    bone: usize,
    channel: Channel,
    span: Option<Span>,
}

impl Binder<'_> {
    /// Adds the draft's curves to its bone's track. A file may spread them over several drafts.
    fn add_track(&mut self, draft: TrackDraft) {
        let Some(bone) = self.find_bone(&draft) else { return };
        let [at_position, at_rotation, at_scale] =
            Channel::ALL.map(|channel| CurvePlace { bone, channel, span: draft.span });

        let translation = self.curve(draft.translation, at_position);
        let rotation = self.curve(draft.rotation, at_rotation);
        let scale = self.curve(draft.scale, at_scale);
        if translation.is_none() && rotation.is_none() && scale.is_none() {
            return;
        }

        let mut track = Track { bone, source_id: draft.source_id, translation, rotation, scale };
        if let Some(earlier) = self.tracks.remove(&bone) {
            track.source_id = earlier.source_id;
            track.translation = self.last_of(earlier.translation, track.translation, at_position);
            track.rotation = self.last_of(earlier.rotation, track.rotation, at_rotation);
            track.scale = self.last_of(earlier.scale, track.scale, at_scale);
        }
        self.tracks.insert(bone, track);
    }

    /// `None` if no usable key is there.
    fn morph_track(&mut self, draft: MorphTrackDraft) -> Option<MorphTrack> {
        let mut faults = Vec::new();
        let curve = build_curve(draft.keys, &mut self.timelines, &mut faults);
        for fault in faults {
            let message = format!(
                "in clip \"{}\", the weight of \"{}\" {}",
                self.clip.name, draft.name, fault.what
            );
            self.findings.push(Finding::new(fault.code, message).in_file(self.file).at(draft.span));
        }
        let curve = curve?;
        self.add_shown_times(&curve);
        Some(MorphTrack { name: draft.name, morph: None, curve })
    }

    fn add_shown_times<T: KeyValue>(&mut self, curve: &Curve<T>) {
        if !curve.shown_times_secs().is_empty() {
            self.shown_timelines.index_of(curve.shown_times_secs().clone());
        }
    }

    /// The bone that a track moves. If there is none that can move, that is reported.
    fn find_bone(&mut self, draft: &TrackDraft) -> Option<usize> {
        let (code, reason) = match self.clip.bone_for(draft, self.skeleton) {
            None => (Code::TrackWithoutBone, "the skeleton lacks"),
            Some(bone) if self.skeleton.bones[bone].is_group && !self.skeleton.is_leaf(bone) => {
                (Code::ChannelIgnored, "only groups other bones")
            }
            Some(bone) => return Some(bone),
        };
        let message = format!(
            "clip \"{}\" has a track for {}, which {reason}; the track is skipped",
            self.clip.name, draft.target
        );
        let mut finding = Finding::new(code, message).in_file(self.file).at(draft.span);
        if self.may_lack_bones {
            finding.severity = Severity::Note;
        }
        self.findings.push(finding);
        None
    }

    /// `None` if no usable key is there.
    fn curve<T: KeyValue>(&mut self, keys: Option<Keys<T>>, place: CurvePlace) -> Option<Curve<T>> {
        let mut faults = Vec::new();
        let curve = build_curve(keys?, &mut self.timelines, &mut faults);
        for fault in faults {
            self.report(place, fault);
        }

        let curve = curve?;
        self.add_shown_times(&curve);
        self.check_against_duration(*curve.times_secs.last()?, place);
        Some(curve)
    }

    fn check_against_duration(&mut self, last_key_secs: f32, place: CurvePlace) {
        let Some(duration_secs) = self.duration_secs else { return };
        // The factor allows for single precision, which matters in a long clip.
        if last_key_secs > duration_secs + duration_secs.abs() * 1e-6 + DURATION_SLACK_SECS {
            let what = format!(
                "has a key at {last_key_secs} s, past the duration of {duration_secs} s; \
                 the clip is lengthened"
            );
            self.report(place, KeyFault::new(Code::KeysPastDuration, last_key_secs, what));
        }
    }

    /// The later of two curves for one channel. If both are there, that is reported.
    fn last_of<T>(
        &mut self,
        earlier: Option<Curve<T>>,
        later: Option<Curve<T>>,
        place: CurvePlace,
    ) -> Option<Curve<T>> {
        if earlier.is_some() && later.is_some() {
            let what = "has more than one track; the last is used".to_owned();
            self.report(place, KeyFault::new(Code::TrackRepeated, 0.0, what));
        }
        later.or(earlier)
    }

    fn report(&mut self, place: CurvePlace, fault: KeyFault) {
        let message = format!(
            "in clip \"{}\", the {} of \"{}\" {}",
            self.clip.name,
            place.channel.name(),
            self.skeleton.bones[place.bone].name,
            fault.what
        );
        let time_secs = if fault.time_secs.is_finite() { fault.time_secs } else { 0.0 };
        let mut finding = Finding::new(fault.code, message)
            .in_file(self.file)
            .at(place.span)
            .on_bone(place.bone)
            .when(self.index, time_secs);
        finding.repeats = fault.repeats;
        if fault.code == Code::KeysOutOfOrder && self.clip.any_key_order {
            finding.severity = Severity::Note;
        }
        self.findings.push(finding);
    }

    fn report_other_parents(&mut self) {
        for stated in &self.clip.stated_parents {
            if let Some(bone) = stated.bone.find_in(self.skeleton)
                && self.skeleton.bones[bone].parent != stated.parent.find_in(self.skeleton)
            {
                let message = format!(
                    "clip \"{}\" hangs {} on {}, but the skeleton does not; it will move wrongly",
                    self.clip.name, stated.bone, stated.parent
                );
                let finding = Finding::new(Code::ParentDiffers, message).on_bone(bone);
                self.findings.push(finding.in_file(self.file).at(stated.span));
            }
        }
    }

    fn report_unusable_duration(&mut self) {
        if let Some(stated) = self.clip.duration_secs
            && self.duration_secs.is_none()
        {
            let message = format!(
                "clip \"{}\" states a duration of {stated}; its last key ends it instead",
                self.clip.name
            );
            let finding = Finding::new(Code::NotFinite, message);
            self.findings.push(finding.in_file(self.file).at(self.clip.span));
        }
    }
}
