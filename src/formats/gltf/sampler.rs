//! The samplers of animations: key times, values, and how to go from one to the next.

use std::collections::HashMap;
use std::sync::Arc;

use super::accessor::Accessor;
use super::buffers::Buffers;
use crate::formats::io::Object;
use crate::formats::{NotedCurve, Subject};
use crate::rig::draft::Keys;
use crate::rig::{Code, Fallible, Interpolation};

/// The key times that have been read, by their accessor, which many samplers share.
pub(super) type KnownTimes = HashMap<usize, Arc<Vec<f32>>>;

/// A sampler whose keys are still to be read.
pub(super) struct Sampler<'a> {
    buffers: &'a Buffers<'a>,
    object: Object<'a>,
    pub input: Accessor<'a>,
}

impl<'a> Sampler<'a> {
    pub fn open(buffers: &'a Buffers<'a>, object: Object<'a>) -> Fallible<Self> {
        Ok(Self { buffers, input: Accessor::open(buffers, &object.need("input")?)?, object })
    }

    /// Keys with `curve_count` elements of `N` numbers for each value, as morph weights have.
    pub fn keys<const N: usize>(
        &self,
        curve_count: usize,
        known_times: &mut KnownTimes,
        subject: Subject,
    ) -> Fallible<Keys<[f32; N]>> {
        let output = Accessor::open(self.buffers, &self.object.need("output")?)?;
        let one_for_each_key = self.input.count.saturating_mul(curve_count);
        let interpolation = self.interpolation(output.count > one_for_each_key)?;
        let wanted = one_for_each_key.saturating_mul(interpolation.values_per_key());
        if output.count != wanted {
            let message = format!(
                "expected {wanted} values for {} key times, found {}",
                self.input.count, output.count
            );
            return Err(self.object.json.fault(Code::Malformed, message));
        }

        let times_secs = match known_times.get(&self.input.index) {
            Some(times_secs) => times_secs.clone(),
            None => Arc::new(self.input.read::<f32, 1>(Subject::None)?.into_flattened()),
        };
        known_times.insert(self.input.index, times_secs.clone());
        Ok(Keys::new(times_secs, output.read(subject)?, interpolation))
    }

    /// Notes the keys of the channel whose target has that `path`.
    pub fn note<const N: usize>(&self, keys: &Keys<[f32; N]>, subject: Subject, path: &str) {
        let Subject::Track { clip, track } = subject else { return };
        let parts: &[&str] = match keys.interpolation {
            Interpolation::Cubic => &[" in-tangent", "", " out-tangent"],
            Interpolation::Linear | Interpolation::Step => &[""],
        };
        for (nth, part) in parts.iter().enumerate() {
            let values = keys.values.iter().skip(nth).step_by(parts.len());
            self.buffers.reading.note_curve(|| NotedCurve {
                clip,
                track,
                label: format!("{path} {}{part}", &"xyzw"[..N]),
                times_secs: keys.times_secs.clone(),
                numbers: values.flatten().copied().collect(),
            });
        }
    }

    /// One that is not known gets a warning, and the values decide between linear and cubic.
    fn interpolation(&self, has_tangents: bool) -> Fallible<Interpolation> {
        let Some(json) = self.object.get("interpolation") else { return Ok(Interpolation::Linear) };
        let word = json.string().unwrap_or_default().to_ascii_uppercase();
        let (guess, outcome) = match word.as_str() {
            "LINEAR" => return Ok(Interpolation::Linear),
            "STEP" => return Ok(Interpolation::Step),
            "CUBICSPLINE" => return Ok(Interpolation::Cubic),
            _ if has_tangents => (Interpolation::Cubic, "the keys are played as cubic"),
            _ => (Interpolation::Linear, "the keys are played as linear"),
        };
        let fault = json.unexpected("LINEAR, STEP or CUBICSPLINE");
        self.buffers.reading.report(fault.into_warning(Code::ValueIgnored, outcome));
        Ok(guess)
    }
}
