//! Finds the curves of a clip that have the same key times, so that they can share one list.

use std::collections::HashMap;
use std::sync::Arc;

/// A cheap summary of a list of times. Only lists with the same outline are compared in full.
#[derive(PartialEq, Eq, Hash)]
struct Outline {
    len: usize,
    middle_bits: u32,
    last_bits: u32,
}

/// The distinct lists of key times seen so far.
#[derive(Default)]
pub(super) struct Timelines {
    distinct: Vec<Arc<Vec<f32>>>,
    /// The latest list with each outline. Forgetting an earlier one only costs some sharing.
    by_outline: HashMap<Outline, usize>,
    /// Most readers give every curve the same list, which then needs checking once.
    known_rising: Option<Arc<Vec<f32>>>,
}

impl Timelines {
    /// Whether the times are finite, and each is later than the one before.
    pub fn is_rising(&mut self, times_secs: &Arc<Vec<f32>>) -> bool {
        if self.known_rising.as_ref().is_some_and(|known| Arc::ptr_eq(known, times_secs)) {
            return true;
        }

        // Rising times between two finite ends are finite too.
        let mut is_rising = times_secs.first().is_none_or(|first| first.is_finite())
            && times_secs.last().is_none_or(|last| last.is_finite());
        // With no early exit, the loop can test several pairs at once.
        for [earlier, later] in times_secs.array_windows() {
            is_rising &= earlier < later;
        }

        if is_rising {
            self.known_rising = Some(times_secs.clone());
        }
        is_rising
    }

    /// The index of the timeline with these times, added if it is new. They must not be empty.
    pub fn index_of(&mut self, times_secs: Arc<Vec<f32>>) -> usize {
        let len = times_secs.len();
        let outline = Outline {
            len,
            middle_bits: times_secs[len / 2].to_bits(),
            last_bits: times_secs[len - 1].to_bits(),
        };
        if let Some(&index) = self.by_outline.get(&outline) {
            let known = &self.distinct[index];
            if Arc::ptr_eq(known, &times_secs) || *known == times_secs {
                return index;
            }
        }

        let index = self.distinct.len();
        self.by_outline.insert(outline, index);
        self.distinct.push(times_secs);
        index
    }

    /// The shared list of one timeline.
    pub fn times_secs(&self, timeline: usize) -> Arc<Vec<f32>> {
        self.distinct[timeline].clone()
    }

    /// Every timeline, in the order of their indices.
    pub fn into_distinct(self) -> Vec<Arc<Vec<f32>>> {
        self.distinct
    }
}
