//! Sorts a clip's flat list of keys into a track for each bone.

use glam::{Quat, Vec3};
use rustc_hash::FxHashMap;

use super::Section;
use crate::formats::Reading;
use crate::formats::io::{Cursor, Scoped};
use crate::rig::draft::{ClipDraft, Keys, TrackDraft};
use crate::rig::{Code, Fallible, Finding, Span};

/// What one record says of one bone at one time.
#[derive(Default)]
pub(super) struct Key {
    pub bone: i64,
    pub time_secs: f32,
    pub position: Option<Vec3>,
    pub rotation: Option<Quat>,
    pub scale: Option<Vec3>,
}

/// The keys of one channel of one bone.
#[derive(Default)]
struct KeyList<T> {
    times_secs: Vec<f32>,
    values: Vec<T>,
}

impl<T> KeyList<T> {
    #[inline(always)]
    fn push(&mut self, time_secs: f32, value: Option<T>, expected: usize) {
        if let Some(value) = value {
            if self.values.is_empty() {
                self.times_secs.reserve_exact(expected);
                self.values.reserve_exact(expected);
            }
            self.times_secs.push(time_secs);
            self.values.push(value);
        }
    }

    fn into_keys(self) -> Option<Keys<T>> {
        Keys::linear(self.times_secs, self.values)
    }
}

struct TrackKeys {
    bone: i64,
    span: Span,
    position: KeyList<Vec3>,
    rotation: KeyList<Quat>,
    scale: KeyList<Vec3>,
}

/// Takes a clip's keys in the file's order, and gives its tracks.
pub(super) struct KeySorter<'a> {
    reading: &'a Reading<'a>,
    tracks: Vec<TrackKeys>,
    track_of_bone: FxHashMap<i64, usize>,
    /// The track last used. Files list keys bone by bone or time by time, so the next key nearly
    /// always belongs to this track or the one after it, which saves a look in the map.
    latest: usize,
    /// A fair share of the keys, reserved for each of the first `bone_count` tracks.
    keys_per_bone: usize,
    bone_count: usize,
}

impl<'a> KeySorter<'a> {
    pub fn new(reading: &'a Reading<'a>) -> Self {
        Self {
            reading,
            tracks: Vec::new(),
            track_of_bone: FxHashMap::default(),
            latest: 0,
            keys_per_bone: 1,
            bone_count: 0,
        }
    }

    #[inline(always)]
    pub fn push(&mut self, key: Key, span: impl FnOnce() -> Span) -> Fallible<()> {
        if key.position.is_none() && key.rotation.is_none() && key.scale.is_none() {
            self.report_empty(&key, span());
            return Ok(());
        }
        let is_its_track =
            |at: &usize| self.tracks.get(*at).is_some_and(|track| track.bone == key.bone);
        self.latest = match [self.latest + 1, self.latest].into_iter().find(is_its_track) {
            Some(at) => at,
            None => match self.track_of_bone.get(&key.bone) {
                Some(&at) => at,
                None => self.add_track(key.bone, span())?,
            },
        };
        if !self.reading.wants_keys {
            return Ok(());
        }

        let expected = if self.latest < self.bone_count { self.keys_per_bone } else { 1 };
        let track = &mut self.tracks[self.latest];
        track.position.push(key.time_secs, key.position, expected);
        track.rotation.push(key.time_secs, key.rotation, expected);
        track.scale.push(key.time_secs, key.scale, expected);
        Ok(())
    }

    #[cold]
    fn add_track(&mut self, bone: i64, span: Span) -> Fallible<usize> {
        self.reading.tracks.spend(1).map_err(|fault| fault.at(span))?;
        self.track_of_bone.insert(bone, self.tracks.len());
        self.tracks.push(TrackKeys {
            bone,
            span,
            position: KeyList::default(),
            rotation: KeyList::default(),
            scale: KeyList::default(),
        });
        Ok(self.tracks.len() - 1)
    }

    #[cold]
    fn report_empty(&self, key: &Key, span: Span) {
        let message = format!(
            "the key of bone {} at {} s sets neither position, rotation nor scale; it is skipped",
            key.bone, key.time_secs
        );
        let finding = Finding::new(Code::KeyWithoutChannel, message).at(span);
        self.reading.report(Finding { bone: usize::try_from(key.bone).ok(), ..finding });
    }

    pub fn finish(self) -> Vec<TrackDraft> {
        let track = |keys: TrackKeys| TrackDraft {
            translation: keys.position.into_keys(),
            rotation: keys.rotation.into_keys(),
            scale: keys.scale.into_keys(),
            ..TrackDraft::on_index(keys.bone, Some(keys.span))
        };
        self.tracks.into_iter().map(track).collect()
    }
}

/// Fills in the tracks of clips whose keys are arrays of records, each `(name, length)`.
pub(super) fn read_key_arrays<'a>(
    cursor: &mut Cursor<'a>,
    clips: Vec<(ClipDraft, Section)>,
    (name, key_len): (&'static str, usize),
    bone_count: usize,
    read_key: impl Fn(&mut Cursor<'a>, u32) -> Fallible<Key>,
) -> Fallible<Vec<ClipDraft>> {
    let reading = cursor.reading();
    // All counts are added up first, so that a file past the limit is refused before any work.
    let mut total = 0;
    for (_, keys) in &clips {
        let count = keys.open(cursor, name, key_len)?.room_for(keys.count, key_len);
        reading.keys.spend(count).map_err(|fault| fault.at(keys.span))?;
        total += count;
    }
    reading.claim(total * key_len)?;
    let read_clip = |(index, (clip, keys)): (usize, (ClipDraft, Section))| {
        cursor.within("animations", index, |cursor| {
            let mut cursor = cursor.at(keys.offset);
            let keys_per_bone = cursor.room_for(keys.count, key_len).div_ceil(bone_count.max(1));
            let mut sorter = KeySorter { keys_per_bone, bone_count, ..KeySorter::new(reading) };
            for nth in 0..keys.count {
                let start = cursor.offset();
                let key = cursor.within(name, nth, |cursor| read_key(cursor, index as u32))?;
                sorter.push(key, || cursor.since(start))?;
            }
            Ok(ClipDraft {
                tracks: sorter.finish(),
                source_id: index as u32,
                any_key_order: true,
                ..clip
            })
        })
    };
    clips.into_iter().enumerate().map(read_clip).collect()
}
