//! Ties a clip's tracks to a skeleton's bones, and puts their keys in order.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::draft::{ClipDraft, Keys, TrackDraft};
use super::{
    Channel, Clip, Code, Curve, Finding, Findings, KeyValue, Severity, Skeleton, Span, Track,
    counted,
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
        let drafts = std::mem::take(&mut draft.tracks);
        let duration_secs = draft.duration_secs.filter(|secs| secs.is_finite() && *secs >= 0.0);
        let mut binder = Binder {
            clip: &draft,
            duration_secs,
            skeleton,
            index,
            file,
            findings,
            timelines: Timelines::default(),
            bone: 0,
            span: None,
        };
        let mut tracks = BTreeMap::new();
        for track in drafts {
            binder.add(track, &mut tracks);
        }
        let timelines = binder.timelines.distinct;
        if let (Some(stated), None) = (draft.duration_secs, duration_secs) {
            let message = format!(
                "clip \"{}\" states a duration of {stated}; its last key ends it instead",
                draft.name
            );
            findings.push(Finding::new(Code::NotFinite, message).in_file(file).at(draft.span));
        }
        let frames_per_sec = draft.frames_per_sec.filter(|rate| (1e-3..=1e5).contains(rate));
        Self {
            id: CLIPS_MADE.fetch_add(1, Ordering::Relaxed),
            name: draft.name,
            start_secs: timelines.iter().map(|times| times[0]).fold(0.0, f32::min),
            end_secs: timelines
                .iter()
                .map(|times| times[times.len() - 1])
                .fold(duration_secs.unwrap_or(0.0), f32::max),
            frames_per_sec: frames_per_sec.unwrap_or_else(|| guess_frame_rate(&timelines)),
            closes_loop: draft.closes_loop,
            tracks: tracks.into_values().collect(),
            timelines,
            file,
            source_id: draft.source_id,
            span: draft.span,
            properties: draft.properties,
        }
    }
}

struct Binder<'a> {
    clip: &'a ClipDraft,
    duration_secs: Option<f32>,
    skeleton: &'a Skeleton,
    index: usize,
    file: usize,
    findings: &'a mut Findings,
    timelines: Timelines,
    /// The bone and place of the track in hand.
    bone: usize,
    span: Option<Span>,
}

impl Binder<'_> {
    fn add(&mut self, draft: TrackDraft, tracks: &mut BTreeMap<usize, Track>) {
        let Some(bone) = draft.target.find_in(self.skeleton) else {
            let message = format!(
                "clip \"{}\" has a track for {}, which the skeleton lacks; the track is skipped",
                self.clip.name, draft.target
            );
            return self.findings.push(
                Finding::new(Code::TrackWithoutBone, message).in_file(self.file).at(draft.span),
            );
        };
        if self.skeleton.bones[bone].is_group {
            let message = format!(
                "clip \"{}\" has a track for {}, which only groups the roots; the track is skipped",
                self.clip.name, draft.target
            );
            return self.findings.push(
                Finding::new(Code::ChannelIgnored, message).in_file(self.file).at(draft.span),
            );
        }
        (self.bone, self.span) = (bone, draft.span);
        let translation = self.curve(draft.translation, Channel::Position);
        let rotation = self.curve(draft.rotation, Channel::Rotation);
        let scale = self.curve(draft.scale, Channel::Scale);
        if translation.is_none() && rotation.is_none() && scale.is_none() {
            return;
        }
        let blank = Track {
            bone,
            source_id: draft.source_id,
            translation: None,
            rotation: None,
            scale: None,
        };
        let track = tracks.entry(bone).or_insert(blank);
        self.fill(&mut track.translation, translation, Channel::Position);
        self.fill(&mut track.rotation, rotation, Channel::Rotation);
        self.fill(&mut track.scale, scale, Channel::Scale);
    }

    fn fill<T>(&mut self, slot: &mut Option<Curve<T>>, curve: Option<Curve<T>>, channel: Channel) {
        if let Some(curve) = curve
            && slot.replace(curve).is_some()
        {
            self.report(
                Code::TrackRepeated,
                channel,
                0.0,
                1,
                "has more than one track; the last is used",
            );
        }
    }

    fn report(&mut self, code: Code, channel: Channel, time_secs: f32, count: usize, what: &str) {
        let bone = &self.skeleton.bones[self.bone].name;
        let message =
            format!("in clip \"{}\", the {} of \"{bone}\" {what}", self.clip.name, channel.name());
        let time_secs = if time_secs.is_finite() { time_secs } else { 0.0 };
        let mut finding = Finding::new(code, message)
            .in_file(self.file)
            .at(self.span)
            .on_bone(self.bone)
            .when(self.index, time_secs);
        finding.repeats = count - 1;
        if code == Code::KeysOutOfOrder && self.clip.any_key_order {
            finding.severity = Severity::Note;
        }
        self.findings.push(finding);
    }

    fn curve<T: KeyValue>(&mut self, keys: Option<Keys<T>>, channel: Channel) -> Option<Curve<T>> {
        let mut keys = keys?;
        let stride = keys.interpolation.values_per_key();
        debug_assert_eq!(keys.values.len(), keys.times_secs.len() * stride);
        let values_are_sound = match stride {
            1 if keys.values.iter().fold(true, |exact, value| exact & value.is_exact()) => true,
            // Keys of unequal length would pull the blend towards the longer.
            1 => keys.values.iter_mut().fold(true, |sound, value| {
                *value = value.repaired().filter(|_| value.is_sound()).unwrap_or(*value);
                sound & value.is_sound()
            }),
            _ => keys
                .values
                .chunks_exact(3)
                .all(|key| key[0].is_finite() && key[1].is_sound() && key[2].is_finite()),
        };
        if !values_are_sound || !self.timelines.is_rising(&keys.times_secs) {
            keys = self.repair(&keys, channel);
        }
        let &last_secs = keys.times_secs.last()?;
        if let Some(duration_secs) =
            self.duration_secs.filter(|secs| last_secs > secs * 1.000_001 + DURATION_SLACK_SECS)
        {
            let what = format!(
                "has a key at {last_secs} s, past the duration of {duration_secs} s; the clip is lengthened"
            );
            self.report(Code::KeysPastDuration, channel, last_secs, 1, &what);
        }
        let timeline = self.timelines.intern(keys.times_secs);
        let times_secs = self.timelines.distinct[timeline].clone();
        Some(Curve {
            times_secs,
            values: keys.values.into(),
            timeline: timeline as u32,
            interpolation: keys.interpolation,
        })
    }

    #[cold]
    fn repair<T: KeyValue>(&mut self, keys: &Keys<T>, channel: Channel) -> Keys<T> {
        let stride = keys.interpolation.values_per_key();
        let times = keys.times_secs.as_slice();
        let values_of = |key: usize| &keys.values[key * stride..][..stride];
        let value_of = |key: usize| values_of(key)[stride / 2];
        let is_finite = |key: usize| {
            times[key].is_finite() && values_of(key).iter().all(|value| value.is_finite())
        };
        let (mut kept, broken): (Vec<usize>, Vec<usize>) =
            (0..times.len()).partition(|&key| is_finite(key));
        if let Some(&key) = broken.first() {
            let what = format!("has NaN or infinity in {}, left out", counted(broken.len(), "key"));
            self.report(Code::NotFinite, channel, times[key], 1, &what);
        }
        let mut unsound = kept.iter().filter(|&&key| !value_of(key).is_sound());
        if let Some(&key) = unsound.next() {
            let repair = if value_of(key).repaired().is_some() { "normalised" } else { "left out" };
            let what = format!(
                "has length {:.4}, not 1, at {} s; the key is {repair}",
                value_of(key).magnitude(),
                times[key]
            );
            self.report(Code::QuaternionLength, channel, times[key], 1 + unsound.count(), &what);
            kept.retain(|&key| value_of(key).repaired().is_some());
        }
        if let Some(pair) = kept.windows(2).find(|pair| times[pair[0]] > times[pair[1]]) {
            let what = format!(
                "has a key at {} s after one at {} s; the keys are sorted",
                times[pair[1]], times[pair[0]]
            );
            self.report(Code::KeysOutOfOrder, channel, times[pair[1]], 1, &what);
            kept.sort_by(|&a, &b| (times[a] + 0.0).total_cmp(&(times[b] + 0.0)));
        }
        let mut ties = kept.windows(2).filter(|pair| times[pair[0]] == times[pair[1]]);
        if let Some(pair) = ties.next() {
            let what = format!(
                "has two keys at {} s; it jumps from the first to the second",
                times[pair[0]]
            );
            self.report(Code::KeysAtSameTime, channel, times[pair[0]], 1 + ties.count(), &what);
        }
        let mut values: Vec<T> = kept.iter().flat_map(|&key| values_of(key)).copied().collect();
        for value in
            values.iter_mut().skip(stride / 2).step_by(stride).filter(|value| !value.is_sound())
        {
            *value = value.repaired().unwrap_or(*value);
        }
        let times_secs = Arc::new(kept.iter().map(|&key| times[key]).collect());
        Keys { times_secs, values, interpolation: keys.interpolation }
    }
}

/// Finds the curves that have the same key times.
#[derive(Default)]
struct Timelines {
    distinct: Vec<Arc<Vec<f32>>>,
    /// The latest list with each length, middle and end. A miss only costs some sharing.
    by_outline: HashMap<(usize, u32, u32), usize>,
    /// Most readers give every curve the same list, which then needs checking once.
    known_rising: Option<Arc<Vec<f32>>>,
}

impl Timelines {
    fn is_rising(&mut self, times: &Arc<Vec<f32>>) -> bool {
        if self.known_rising.as_ref().is_some_and(|known| Arc::ptr_eq(known, times)) {
            return true;
        }
        let ends_are_finite =
            times.first().into_iter().chain(times.last()).all(|time| time.is_finite());
        let is_rising = times
            .iter()
            .zip(times.iter().skip(1))
            .fold(ends_are_finite, |rising, (a, b)| rising & (a < b));
        if is_rising {
            self.known_rising = Some(times.clone());
        }
        is_rising
    }

    fn intern(&mut self, times: Arc<Vec<f32>>) -> usize {
        let outline =
            (times.len(), times[times.len() / 2].to_bits(), times[times.len() - 1].to_bits());
        match self.by_outline.get(&outline) {
            Some(&at) if Arc::ptr_eq(&self.distinct[at], &times) || self.distinct[at] == times => {
                at
            }
            _ => {
                self.by_outline.insert(outline, self.distinct.len());
                self.distinct.push(times);
                self.distinct.len() - 1
            }
        }
    }
}

/// The common rate at which most keys follow each other, or else the first on whose frames
/// nearly all lie.
fn guess_frame_rate(timelines: &[Arc<Vec<f32>>]) -> f32 {
    const RATES: [f32; 8] = [30.0, 24.0, 25.0, 60.0, 50.0, 48.0, 100.0, 120.0];
    let gaps = || {
        timelines
            .iter()
            .take(16)
            .flat_map(|times| times.array_windows().take(64))
            .map(|[from, to]| to - from)
    };
    let is_pace = |rate: &f32| {
        gaps().filter(|gap| (gap * rate - 1.0).abs() < 0.015).count() * 4 > gaps().count() * 3
    };
    let times = || timelines.iter().take(16).flat_map(|times| times.iter().take(64));
    let fits = |rate: &f32| {
        let is_off = |time: &&f32| (*time * rate - (*time * rate).round()).abs() > 0.04;
        times().filter(is_off).count() * 10 <= times().count()
    };
    RATES.into_iter().find(is_pace).or_else(|| RATES.into_iter().find(fits)).unwrap_or(30.0)
}
