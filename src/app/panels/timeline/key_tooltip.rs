//! The numbers in the tooltip of a bone's key.

use eframe::egui::{self, RichText, Ui};

use crate::app::state::Tab;
use crate::app::task::{Task, Waker};
use crate::app::theme::{Colors, MONO, SMALL};
use crate::app::widgets::fixed;
use crate::open::StoredKey;
use crate::rig::{Channel, Curve, Interpolation, printable};

/// A matrix is shown four numbers to a line.
const NUMBERS_IN_A_LINE: usize = 4;
/// A damaged file may have any number of values for one key.
const MOST_LINES: usize = 24;

/// A label and its numbers.
struct Line {
    label: String,
    numbers: Vec<String>,
}

/// Which key was last looked up.
#[derive(Clone, Copy, PartialEq)]
struct KeyPlace {
    tab: u64,
    revision: u64,
    clip: usize,
    bone: usize,
    time_secs: f32,
}

/// What the file stores for the key, and what is played of `channels`.
pub(super) fn show(ui: &mut Ui, tab: &Tab, bone: usize, channels: &[Channel], time_secs: f32) {
    let Some(clip) = tab.clip else { return };
    let place = KeyPlace { tab: tab.id.0, revision: tab.revision, clip, bone, time_secs };
    if let Some(StoredKey { file_name, motion_bone, values }) = stored_key(ui, tab, place) {
        let owner = motion_bone.map_or(String::new(), |name| format!(", for {name:.60}"));
        let lines =
            values.into_iter().map(|value| Line { label: value.label, numbers: value.numbers });
        table(ui, &format!("Stored in {file_name}{owner}"), lines.collect());
    }
    table(ui, "As played", played_lines(tab, bone, channels, time_secs));
}

/// The first call for a file starts reading it, and the window is woken when that is done.
fn stored_key(ui: &Ui, tab: &Tab, place: KeyPlace) -> Option<StoredKey> {
    if tab.document().ask_for_stored_keys(place.clip) {
        let (rig, waker) = (tab.rig.clone(), Waker::default());
        waker.attach(ui.ctx());
        // The result goes into the document, so the task need not be kept.
        Task::spawn(&waker, "Reading keys", move |_| rig.document.read_stored_keys(place.clip));
    }

    // Looking a key up goes through all fields of the file, which is too slow for every frame.
    let id = egui::Id::unique("stored key");
    match ui.data(|data| data.get_temp::<(KeyPlace, StoredKey)>(id)) {
        Some((known, key)) if known == place => Some(key),
        _ => {
            let key = tab.document().stored_key(place.clip, place.bone, place.time_secs)?;
            ui.data_mut(|data| data.insert_temp(id, (place, key.clone())));
            Some(key)
        }
    }
}

fn played_lines(tab: &Tab, bone: usize, channels: &[Channel], time_secs: f32) -> Vec<Line> {
    let Some(track) = tab.shown_clip().and_then(|clip| clip.track(bone)) else { return Vec::new() };
    let local = track.sample(tab.skeleton().bones[bone].rest, time_secs);
    let line = |label: String, numbers: &[f32]| Line {
        label,
        numbers: numbers.iter().map(|&number| fixed(number)).collect(),
    };

    let mut lines = Vec::new();
    for &channel in channels {
        let times_secs = track.shown_times_secs(channel);
        if times_secs.get(times_secs.partition_point(|&secs| secs < time_secs)) != Some(&time_secs)
        {
            continue;
        }
        match channel {
            Channel::Position => {
                let label = format!("position xyz{}", blend_mark(&track.translation));
                lines.push(line(label, &local.translation.to_array()));
            }
            Channel::Rotation => {
                let frame = tab.document().euler_frame(bone);
                let label = format!("degrees xyz, turning {}", frame.describe());
                lines.push(line(label, &frame.degrees(local.rotation, None).to_array()));
                let label = format!("quaternion xyzw{}", blend_mark(&track.rotation));
                lines.push(line(label, &local.rotation.to_array()));
            }
            Channel::Scale => {
                let label = format!("scale xyz{}", blend_mark(&track.scale));
                lines.push(line(label, &local.scale.to_array()));
            }
        }
    }
    lines
}

fn blend_mark<T>(curve: &Option<Curve<T>>) -> &'static str {
    match curve.as_ref().map(|curve| curve.interpolation) {
        Some(Interpolation::Step) => " (step)",
        Some(Interpolation::Cubic) => " (cubic)",
        Some(Interpolation::Linear) | None => "",
    }
}

/// One label in a font of even width, so that the tooltip has its final size at once.
fn table(ui: &mut Ui, title: &str, lines: Vec<Line>) {
    let labels = lines.iter().map(|line| line.label.chars().count());
    let numbers = lines.iter().flat_map(|line| &line.numbers).map(String::len);
    let (label_width, number_width) = (labels.max().unwrap_or(0), numbers.max().unwrap_or(0));

    let mut rows = Vec::new();
    for line in &lines {
        for (nth, numbers) in line.numbers.chunks(NUMBERS_IN_A_LINE).enumerate() {
            let mut row = format!("{:label_width$}", if nth == 0 { &line.label } else { "" });
            for number in numbers {
                row += &format!("  {number:>number_width$}");
            }
            rows.push(printable(&row).into_owned());
        }
    }
    rows.truncate(MOST_LINES);

    ui.add_space(2.0);
    ui.label(RichText::new(printable(title)).font(SMALL).color(Colors::of(ui).weak));
    ui.label(RichText::new(rows.join("\n")).font(MONO));
}
