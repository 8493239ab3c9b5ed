//! Sorting files that arrive together into documents.

use super::file::{Depth, identify, read_file};
use super::fit::fit;
use super::{Document, Input, OpenError, Opener, Progress};
use crate::formats::registry::Holds;
use crate::rig::Code;

pub(crate) enum Outcome {
    New(Document),
    /// The document that was open, with more in it.
    Extended(Document),
    Failed(OpenError),
}

/// Each skeleton makes a document. A clip or mesh joins the one that it fits best among them, or
/// else `current`, or else one that it finds for itself.
///
/// `waiting` is a clip that came earlier and found no skeleton; it joins if it fits.
pub(crate) fn open_together(
    opener: Opener,
    inputs: &[Input],
    current: Option<&Document>,
    waiting: Option<&Input>,
) -> Vec<Outcome> {
    let is_accessory = |input: &&Input| {
        identify(input).is_some_and(|(format, _)| matches!(format.holds, Holds::Clip | Holds::Mesh))
    };
    let (accessories, mains): (Vec<&Input>, Vec<&Input>) = inputs.iter().partition(is_accessory);
    let mut errors = Vec::new();
    let mut documents: Vec<Document> = mains
        .iter()
        .filter_map(|&input| {
            opener.open(std::slice::from_ref(input)).map_err(|error| errors.push(error)).ok()
        })
        .collect();

    let mut additions: Vec<Vec<Input>> = Vec::new();
    let mut current_additions = Vec::new();
    for input in accessories.into_iter().chain(waiting.filter(|waiting| !inputs.contains(waiting)))
    {
        let is_asked_for = inputs.contains(input);
        let file = match read_file(
            input,
            Depth::WithoutMesh,
            opener.progress.unwrap_or(&Progress::default()),
        ) {
            Ok(file) => file,
            Err(error) => {
                errors.extend(is_asked_for.then_some(error));
                continue;
            }
        };
        let fit_of = |document: &Document| {
            fit(&file, &document.skeleton, document.files[0].format.family).ok()
        };
        let ranks = documents.iter().enumerate().filter_map(|(index, document)| {
            fit_of(document).map(|fit| {
                (fit.total - fit.matched, !fit.count_agrees, document.skeleton.len(), index)
            })
        });
        additions.resize(documents.len(), Vec::new());
        let current_fit = current.filter(|_| mains.is_empty()).map(fit_of);
        match ranks.min() {
            Some((.., index)) => additions[index].push(input.clone()),
            None if !is_asked_for => {}
            None if current_fit.flatten().is_some_and(|fit| fit.is_convincing()) => {
                current_additions.push(input.clone())
            }
            None => match opener.open(std::slice::from_ref(input)) {
                Ok(document) => documents.push(document),
                // Joining it all the same gives a loose fit its chance, and a misfit its reason.
                Err(error)
                    if error.finding.code == Code::NoSkeleton
                        && current_fit.flatten().is_some() =>
                {
                    current_additions.push(input.clone())
                }
                Err(error) if error.finding.code == Code::NoSkeleton => {
                    let beside = documents.first().or(current).map(|document| {
                        opener.open(&[&document.inputs[..], std::slice::from_ref(input)].concat())
                    });
                    errors.push(beside.and_then(Result::err).unwrap_or(error));
                }
                Err(error) => errors.push(error),
            },
        }
    }

    let mut extended = |document: &Document, more: &[Input]| {
        (!more.is_empty())
            .then(|| {
                opener
                    .open(&[&document.inputs, more].concat())
                    .map_err(|error| errors.push(error))
                    .ok()
            })
            .flatten()
    };
    additions.resize(documents.len(), Vec::new());
    let mut outcomes: Vec<Outcome> = current
        .and_then(|current| extended(current, &current_additions))
        .map(Outcome::Extended)
        .into_iter()
        .collect();
    outcomes.extend(
        documents
            .into_iter()
            .zip(&additions)
            .map(|(document, more)| Outcome::New(extended(&document, more).unwrap_or(document))),
    );
    outcomes.extend(errors.into_iter().map(Outcome::Failed));
    outcomes
}
