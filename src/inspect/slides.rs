//! The note for feet that slide.

use super::rounding::rounded;
use crate::motion::AnimatedRig;
use crate::motion::contacts::{Contacts, Feet};
use crate::rig::{Code, Finding, Findings, Space};

/// The longest slide comes first, so that it stands for the others when they are folded.
pub(super) fn check(figure: AnimatedRig, findings: &mut Findings) {
    if figure.clips.iter().all(|clip| clip.tracks.is_empty()) {
        return;
    }
    let Some(feet) = Feet::of(figure) else { return };
    let mut slides = Vec::new();
    for (index, clip) in figure.clips.iter().enumerate() {
        let contacts = Contacts::find(figure.skeleton, clip, &feet);
        slides.extend(contacts.slides().map(|(foot, slide)| (index, foot, slide)));
    }
    slides.sort_by(|(.., a), (.., b)| b.shift.length().total_cmp(&a.shift.length()));

    for (index, foot, slide) in slides {
        let clip = &figure.clips[index];
        let message = format!(
            "in clip \"{}\", \"{}\" slides {} along the floor from {:.3} s to {:.3} s",
            clip.name,
            figure.skeleton.bones[foot.bone].name,
            length_in_words(slide.shift.length(), figure.space),
            slide.from_secs,
            slide.to_secs
        );
        let finding = Finding::new(Code::FootSlide, message).in_file(clip.file).at(clip.span);
        findings.push(finding.on_bone(foot.bone).when(index, slide.from_secs));
    }
}

/// `12.5 cm`, or `2.2 units` where the file's unit is not known.
pub(crate) fn length_in_words(length: f32, space: Space) -> String {
    match space.metres_per_unit.map(|metres_per_unit| length * metres_per_unit) {
        Some(metres) if metres < 1.0 => format!("{} cm", rounded(metres * 100.0)),
        Some(metres) => format!("{} m", rounded(metres)),
        None => format!("{} units", rounded(length)),
    }
}
