//! Which files the list shows, and in what order.

use std::cmp::Ordering;

use super::file_facts::{FileFacts, Health};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(in crate::app) enum SortKey {
    /// As the folder was walked.
    #[default]
    Name,
    Format,
    Bones,
    Duration,
    Findings,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(in crate::app) struct FileOrder {
    pub key: SortKey,
    pub is_descending: bool,
}

/// Limits on a number, both of which are included.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(in crate::app) struct Limits {
    pub least: Option<f32>,
    pub most: Option<f32>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(in crate::app) struct FileFilter {
    pub format_kind: Option<&'static str>,
    pub bones: Limits,
    pub duration_secs: Limits,
    pub findings: Option<FindingsFilter>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::app) enum FindingsFilter {
    Sound,
    /// Those with warnings, and those that are broken.
    Faulty,
    Broken,
}

impl FileOrder {
    /// The order of two entries, each with its index. Those that lack the value come last, whichever
    /// way the list runs.
    pub(super) fn compare(
        &self,
        (a_index, a): (usize, Option<&FileFacts>),
        (b_index, b): (usize, Option<&FileFacts>),
    ) -> Ordering {
        let by_key = match self.key {
            SortKey::Name => self.compare_values([a_index, b_index].map(Some)),
            SortKey::Format => self.compare_values([a, b].map(|of| of?.outline.format_kind)),
            SortKey::Bones => self.compare_values([a, b].map(|of| of?.outline.bone_count)),
            SortKey::Duration => {
                self.compare_values([a, b].map(|of| of?.outline.longest_clip_secs))
            }
            SortKey::Findings => self.compare_values([a, b].map(|of| Some(of?.health))),
        };
        by_key.then(a_index.cmp(&b_index))
    }

    fn compare_values<T: PartialOrd>(&self, [a, b]: [Option<T>; 2]) -> Ordering {
        let (Some(a), Some(b)) = (&a, &b) else { return a.is_none().cmp(&b.is_none()) };
        let ascending = a.partial_cmp(b).unwrap_or(Ordering::Equal);
        if self.is_descending { ascending.reverse() } else { ascending }
    }
}

impl Limits {
    /// A file without the number is outside any limit.
    fn admit(self, value: Option<f32>) -> bool {
        self.least.is_none_or(|least| value.is_some_and(|value| value >= least))
            && self.most.is_none_or(|most| value.is_some_and(|value| value <= most))
    }
}

impl FileFilter {
    pub fn is_set(&self) -> bool {
        *self != Self::default()
    }

    /// A file passes no filter until it has been read.
    pub(super) fn admits(&self, facts: Option<&FileFacts>) -> bool {
        let Some(facts) = facts else { return !self.is_set() };
        let has_findings = match self.findings {
            None => true,
            Some(FindingsFilter::Sound) => facts.health == Health::Sound,
            Some(FindingsFilter::Faulty) => facts.health != Health::Sound,
            Some(FindingsFilter::Broken) => facts.health == Health::Broken,
        };
        has_findings
            && self.format_kind.is_none_or(|wanted| facts.outline.format_kind == Some(wanted))
            && self.bones.admit(facts.outline.bone_count.map(|count| count as f32))
            && self.duration_secs.admit(facts.outline.longest_clip_secs)
    }
}
