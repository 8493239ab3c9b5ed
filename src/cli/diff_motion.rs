//! The part of `bonescope diff` that compares two clips.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::output::{Failure, find_clip, parse_seconds, say, tell};
use crate::inspect::{Comparison, rounded};
use crate::motion::compare::{BoneError, MatchedTakes, Matching, Pairing, Take};
use crate::motion::retarget::Chosen;
use crate::open::{Choices, Document};
use crate::rig::{Clip, Skeleton, counted};

#[derive(clap::Args)]
pub(super) struct MotionOptions {
    /// Compare this clip of the first file too, by name or by its number from 0
    #[arg(long, value_name = "NAME|INDEX")]
    clip: Option<String>,
    /// The second file's clip [default: that of the same name, else its only one, else as --clip]
    #[arg(long, value_name = "NAME|INDEX", requires = "clip")]
    other_clip: Option<String>,
    /// Play the second clip this much later
    #[arg(long, value_name = "SECONDS", requires = "clip", allow_hyphen_values = true, value_parser = parse_seconds)]
    offset: Option<f32>,
    /// Put the second's hips on the first's, with the same heading, at every moment
    #[arg(long, requires = "clip")]
    match_root: bool,
    /// Make the second as large as the first
    #[arg(long, requires = "clip")]
    match_scale: bool,
}

/// How two clips differ.
pub(super) struct MotionReport<'a> {
    skeleton: &'a Skeleton,
    clips: [&'a Clip; 2],
    pairing: Pairing,
    errors: Vec<BoneError>,
    shared_secs: [f32; 2],
    differ_in_length: bool,
    unmatched_size: Option<f32>,
}

impl MotionOptions {
    /// `None` if no clip was asked for.
    pub fn compare<'a>(
        &self,
        first: &'a Document,
        second: &'a Document,
        at_rest: &Comparison,
        choices: &Choices,
    ) -> Result<Option<MotionReport<'a>>, Failure> {
        let Some(wanted) = &self.clip else { return Ok(None) };
        let clip = &first.clips[find_clip(first, wanted)?];
        let other_clip = &second.clips[self.find_other_clip(second, clip, wanted)?];
        let (own, other) =
            (Take { rig: first.rig(), clip }, Take { rig: second.rig(), clip: other_clip });

        let path = second.main_location().path();
        let refusal =
            |why: &str| Failure::about(path, format!("the clips cannot be compared: {why}"));
        let chosen = Chosen::new(&choices.bone_map, &second.skeleton, &first.skeleton);
        let pairing = Pairing::new(own, other, at_rest.first_from_second, &chosen)
            .map_err(|why| refusal(&why))?;
        for doubt in chosen.faults.iter().chain(&pairing.doubt) {
            tell(format_args!("warning: {}: {doubt}", path.display()));
        }

        let matching = Matching {
            delay_secs: self.offset.unwrap_or(0.0),
            root: self.match_root,
            scale: self.match_scale,
        };
        let takes = MatchedTakes { first: own, second: other, pairing: &pairing, matching };
        let shared_secs =
            takes.shared_secs().ok_or_else(|| refusal("with that offset they share no time"))?;
        Ok(Some(MotionReport {
            skeleton: &first.skeleton,
            clips: [clip, other_clip],
            errors: takes.errors(|| false),
            shared_secs,
            // Clips that need an offset are not meant to end together.
            differ_in_length: matching.delay_secs == 0.0 && takes.differ_in_length(),
            unmatched_size: takes.unmatched_size(),
            pairing,
        }))
    }

    fn find_other_clip(
        &self,
        second: &Document,
        clip: &Clip,
        wanted: &str,
    ) -> Result<usize, Failure> {
        if let Some(other_clip) = &self.other_clip {
            return find_clip(second, other_clip);
        }
        let namesakes: Vec<usize> = (0..second.clips.len())
            .filter(|&index| second.clips[index].name == clip.name)
            .collect();
        match namesakes[..] {
            [only] => Ok(only),
            _ if second.clips.len() == 1 => Ok(0),
            _ => find_clip(second, wanted),
        }
    }
}

impl MotionReport<'_> {
    pub fn is_same(&self) -> bool {
        self.errors.is_empty() && !self.differ_in_length
    }

    fn name_of(&self, error: &BoneError) -> &str {
        &self.skeleton.bones[error.bone].name
    }

    pub fn add_to(&self, report: &mut Value) {
        let entry = |error: &BoneError| {
            json!({"name": self.name_of(error), "degrees": error.degrees.amount,
                "distance": error.distance.amount, "scale": error.scale.amount, "time": error.time_secs()})
        };
        report["motion"] = self.errors.iter().map(entry).collect();
        let clip = |clip: &Clip| json!({"name": clip.name, "duration": clip.duration_secs()});
        report["clips"] = self.clips.into_iter().map(clip).collect();
        report["paired"] = self.pairing.pair_count().into();
    }

    pub fn write_text(&self, out: &mut impl Write) -> io::Result<()> {
        for error in &self.errors {
            let mut amounts = Vec::new();
            for (peak, unit) in
                [(error.degrees, "°"), (error.scale, " in scale"), (error.distance, " units")]
            {
                if peak.amount > 0.0 {
                    amounts.push(format!(
                        "{}{unit} at {:.3} s",
                        rounded(peak.amount),
                        peak.time_secs
                    ));
                }
            }
            say(
                out,
                format_args!("{:12} {}: {}", "motion", self.name_of(error), amounts.join(", ")),
            )?;
        }
        let [own, other] = self.clips;
        if self.differ_in_length {
            let [own_secs, other_secs] = self.clips.map(Clip::length_secs);
            writeln!(out, "{:12} {own_secs:.3} s against {other_secs:.3} s", "length")?;
        }
        if let Some(size) = self.unmatched_size.map(rounded) {
            writeln!(
                out,
                "{:12} the second is {size} times as large; see --unit and --match-scale",
                "size"
            )?;
        }
        let [from_secs, to_secs] = self.shared_secs;
        say(
            out,
            format_args!(
                "\"{}\" against \"{}\" from {from_secs:.3} s to {to_secs:.3} s: {} paired {}, {} differing",
                own.name,
                other.name,
                counted(self.pairing.pair_count(), "bone"),
                self.pairing.basis_in_words(),
                self.errors.len()
            ),
        )
    }
}
