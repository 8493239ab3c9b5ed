//! The `.config` file that UE Viewer writes beside a `.psa`.
//!
//! A `.psa` must have every key of every bone. Where the game has none, UE Viewer writes a filler
//! and lists it here as `clip.bone=trans`, `rot` or `all`.

use std::collections::HashMap;

use crate::formats::{Content, Reading};
use crate::rig::draft::{ClipDraft, TrackDraft};
use crate::rig::{Code, Finding, Property};

pub(super) fn apply(reading: &Reading, content: &mut Content) {
    let name = format!("{}.config", reading.stem);
    let Ok(config) = reading.fetch_data(&name) else { return };
    let mut config = Reading::new(&config.bytes);
    config.code_page = reading.code_page;
    let text = config.text().as_str();

    let mut clips: HashMap<String, &mut ClipDraft> =
        content.clips.iter_mut().map(|clip| (clip.name.clone(), clip)).collect();
    let mut section = "";
    let mut removed = 0;
    for line in text.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty()) {
        if line.starts_with('[') {
            section = line;
        } else if line == "bAnimRotationOnly=1" {
            let message = format!(
                "\"{name}\" says that the game takes some positions from the mesh; \
                 here they play as stored"
            );
            reading.report(Finding::new(Code::NotShown, message));
        } else if section == "[RemoveTracks]" {
            if remove_filler(line, &mut clips).is_some() {
                removed += 1;
            } else {
                let message = format!("\"{name}\" lists \"{line:.80}\", which is not in this file");
                reading.report(Finding::new(Code::NotShown, message));
            }
        }
    }
    content.properties.push(Property::integer("Tracks removed by .config", removed));
    content.attachments.push(name);
}

/// `None` if the line names nothing that is there.
fn remove_filler(line: &str, clips: &mut HashMap<String, &mut ClipDraft>) -> Option<()> {
    let (track, channels) = line.rsplit_once('=')?;
    let (clip, bone) = track.trim().rsplit_once('.')?;
    let track: &mut TrackDraft =
        clips.get_mut(clip)?.tracks.get_mut(bone.parse::<usize>().ok()?)?;
    match channels.trim() {
        "trans" => track.translation = None,
        "rot" => track.rotation = None,
        "all" => (track.translation, track.rotation, track.scale) = (None, None, None),
        _ => return None,
    }
    Some(())
}
