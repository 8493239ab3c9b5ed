//! Gives a document the clips of another, retargeted where the two rigs differ.

use std::collections::{HashMap, HashSet};

use super::loan::Loan;
use super::{Document, OpenError};
use crate::motion::AnimatedRig;
use crate::motion::retarget::{
    Basis, Chosen, Method, Pair, Plan, bone_called, held_channels, pairs_by_name, pairs_if_same_rig,
};
use crate::rig::draft::ClipDraft;
use crate::rig::limits::{self, Budget};
use crate::rig::{Clip, Code, Fallible, Finding, Findings, Severity, counted};

/// A motion's clips, made for the character.
struct Lent {
    drafts: Vec<ClipDraft>,
    method: Method,
    pairs: Vec<Pair>,
    /// These are about the motion's files and clips, by its own numbers.
    findings: Vec<Finding>,
    character_from_source: Vec<glam::Affine3A>,
}

impl Document {
    /// Adds the clips of `motion` after the document's own.
    pub(crate) fn borrow_from(&mut self, mut motion: Document) -> Result<(), OpenError> {
        let lent = self.clips_made_from(&motion).map_err(|fault| {
            let culprit = motion.main_location();
            let format = motion
                .files
                .iter()
                .find(|file| file.location == *culprit)
                .map(|file| file.format.name);
            OpenError { format, ..OpenError::new(culprit, fault) }
        })?;

        log::info!(
            "clips of {}: {:?}, {} pairs",
            motion.main_location(),
            lent.method,
            lent.pairs.len()
        );
        let first_clip = self.clips.len();
        self.take_findings(std::mem::take(&mut motion.findings), lent.findings, &lent.pairs);
        self.take_clips(lent.drafts, &motion.clips);
        self.files.append(&mut motion.files);
        self.unreadable.append(&mut motion.unreadable);
        self.dependencies.append(&mut motion.dependencies);

        if lent.method == Method::Copied {
            motion.clips.clear();
        }
        self.loans.push(Loan {
            named: motion.named,
            clips: first_clip..self.clips.len(),
            method: lent.method,
            pairs: lent.pairs,
            skeleton: motion.skeleton,
            space: motion.space,
            originals: motion.clips,
            character_from_source: lent.character_from_source,
        });
        Ok(())
    }

    /// The motion's files must not have been added yet.
    fn take_clips(&mut self, drafts: Vec<ClipDraft>, originals: &[Clip]) {
        let (first_file, first_clip) = (self.files.len(), self.clips.len());
        for (draft, original) in drafts.into_iter().zip(originals) {
            // What is wrong with the keys has been reported for the original.
            let (index, file) = (self.clips.len(), first_file + original.file);
            self.clips.push(Clip::bind(
                draft,
                &self.skeleton,
                index,
                file,
                &mut Findings::default(),
            ));
        }
        if let Some(mesh) = &self.mesh {
            mesh.bind_morph_tracks(&mut self.clips[first_clip..], &mut self.findings);
        }
    }

    /// Renumbers findings about a motion, whose files and clips must not have been added yet.
    fn take_findings(&mut self, of_reading: Findings, of_lending: Vec<Finding>, pairs: &[Pair]) {
        let (first_file, first_clip) = (self.files.len(), self.clips.len());
        let target_of: HashMap<usize, usize> =
            pairs.iter().map(|pair| (pair.source, pair.character)).collect();
        let own_findings =
            of_reading.into_vec().into_iter().filter(|finding| !is_about_mesh(finding));
        for mut finding in own_findings.chain(of_lending) {
            finding.shift_clips(first_clip);
            self.findings.push(Finding {
                file: first_file + finding.file,
                bone: finding.bone.and_then(|bone| target_of.get(&bone).copied()),
                ..finding
            });
        }
    }

    /// Warns of each entry of the bone map that is for no bone of any motion. `track_names` are
    /// those of the clips that came without a rig.
    pub(super) fn report_idle_map_entries(&mut self, track_names: &HashSet<String>) {
        for name in self.choices.bone_map.keys().filter(|&name| !track_names.contains(name)) {
            if !self.loans.iter().any(|loan| bone_called(&loan.skeleton, name).is_some()) {
                let message = format!("the bone map names \"{name}\", which no motion has");
                self.findings.push(Finding::new(Code::BoneMap, message));
            }
        }
    }

    fn clips_made_from(&self, motion: &Document) -> Fallible<Lent> {
        if motion.clips.is_empty() {
            return Err(self.misfit("it is a second skeleton, and has no clips to lend"));
        }
        let keys = Budget::new(limits::KEYS);
        keys.spend(self.clips.iter().map(Clip::key_count).sum())?;

        let chosen = Chosen::new(&self.choices.bone_map, &motion.skeleton, &self.skeleton);
        let copied_pairs = if self.choices.as_stored || self.is_games_own(motion) {
            Some(pairs_by_name(&motion.skeleton, &self.skeleton, &chosen))
        } else {
            pairs_if_same_rig(
                (&motion.skeleton, motion.space),
                (&self.skeleton, self.space),
                &chosen,
            )
        };

        let mut lent = match copied_pairs {
            Some(pairs) => self.copied(motion, pairs, &keys)?,
            None => self.retargeted(motion, &chosen, &keys)?,
        };
        lent.findings
            .extend(chosen.faults.into_iter().map(|fault| Finding::new(Code::BoneMap, fault)));
        Ok(lent)
    }

    fn copied(&self, motion: &Document, pairs: Vec<Pair>, keys: &Budget) -> Fallible<Lent> {
        keys.spend(motion.clips.iter().map(Clip::key_count).sum())?;
        let target_of: HashMap<usize, usize> =
            pairs.iter().map(|pair| (pair.source, pair.character)).collect();
        let name_of = |bone: usize| &motion.skeleton.bones[bone].name;

        let moved = || motion.clips.iter().flat_map(|clip| &clip.tracks).map(|track| track.bone);
        if let Some(first) = moved().next()
            && !moved().any(|bone| target_of.contains_key(&bone))
        {
            let why = format!(
                "the skeleton has none of the bones that it moves, such as \"{}\"",
                name_of(first)
            );
            return Err(self.misfit(&why));
        }

        // Games share one clip among meshes that each lack some of its bones.
        let is_usual = self.is_games_own(motion) && 2 * pairs.len() > motion.skeleton.len();
        let severity = if is_usual { Severity::Note } else { Severity::Warning };
        let mut findings = Vec::new();
        for clip in &motion.clips {
            let is_lost = |&bone: &usize| {
                !target_of.contains_key(&bone) && !self.choices.bone_map.contains_key(name_of(bone))
            };
            for bone in clip.tracks.iter().map(|track| track.bone).filter(is_lost) {
                let message = format!(
                    "clip \"{}\" has a track for \"{}\", which the skeleton lacks; the track is skipped",
                    clip.name,
                    name_of(bone)
                );
                findings.push(
                    Finding::new(Code::TrackWithoutBone, message)
                        .with_severity(severity)
                        .at(motion.skeleton.bones[bone].span),
                );
            }
        }
        let file_index_of =
            |bone| target_of.get(&bone).map(|&target| self.skeleton.bones[target].file_index);
        let mut drafts: Vec<ClipDraft> =
            motion.clips.iter().map(|clip| clip.to_draft(file_index_of)).collect();
        if !self.choices.as_stored && !self.is_games_own(motion) {
            for (draft, clip) in
                drafts.iter_mut().zip(&motion.clips).filter(|(_, clip)| !clip.is_empty())
            {
                draft.tracks.extend(held_channels(&motion.skeleton, clip, &self.skeleton, &pairs));
            }
        }
        Ok(Lent {
            drafts,
            method: Method::Copied,
            pairs,
            findings,
            character_from_source: Vec::new(),
        })
    }

    fn retargeted(&self, motion: &Document, chosen: &Chosen, keys: &Budget) -> Fallible<Lent> {
        // Clips that other rigs have lent say nothing about this one.
        let character = AnimatedRig { clips: self.own_clips(), ..self.rig() };
        let plan = Plan::new(motion.rig(), character, chosen).map_err(|why| self.misfit(&why))?;
        let pairs = plan.pairs();

        let unsure = pairs.iter().filter(|pair| pair.basis == Basis::Shape).count();
        let message = format!(
            "retargeted to {}: {} of its {} matched{}",
            self.main_location().name(),
            pairs.len(),
            counted(motion.skeleton.len(), "bone"),
            if unsure > 0 { format!(", {unsure} by shape alone") } else { String::new() },
        );
        let mut findings =
            vec![Finding::new(Code::Retargeted, message).in_file(motion.clips[0].file)];
        findings.extend(plan.doubt.clone().map(|doubt| Finding::new(Code::RetargetUnsure, doubt)));

        let (mut drafts, mut character_from_source) = (Vec::new(), Vec::new());
        for clip in &motion.clips {
            let retargeted = plan.apply(clip, keys)?;
            drafts.push(ClipDraft { tracks: retargeted.tracks, ..clip.to_draft(|_| None) });
            character_from_source.push(retargeted.character_from_source);
        }
        Ok(Lent { drafts, method: plan.method(), pairs, findings, character_from_source })
    }

    fn is_games_own(&self, motion: &Document) -> bool {
        let format = motion.files[0].format;
        format.clips_play_as_stored && format.family == self.files[0].format.family
    }

    fn misfit(&self, why: &str) -> Box<Finding> {
        let message = format!("it does not fit {}: {why}", self.files[0].location.name());
        Finding::new(Code::DoesNotFit, message).into()
    }
}

/// A motion's own mesh is not shown, so its faults do not matter.
fn is_about_mesh(finding: &Finding) -> bool {
    matches!(
        finding.code,
        Code::MeshSkipped | Code::TextureSkipped | Code::WeightSum | Code::InfluencesDropped
    )
}
