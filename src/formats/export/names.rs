//! Fits the names of bones to what a format can hold.

use std::collections::{HashMap, HashSet};

use crate::rig::counted;

/// What a format asks of a bone's name. None takes an empty one.
#[derive(Clone, Copy, Debug)]
pub(in crate::formats) struct NameRules {
    /// Any other character becomes an underscore.
    pub allows: fn(char) -> bool,
    /// In UTF-8.
    pub most_bytes: usize,
    pub must_differ: bool,
    /// A name that means something else to the format.
    pub reserved: Option<&'static str>,
}

impl NameRules {
    /// Changes the names that break the rules, and says so.
    pub(super) fn fit(self, names: Vec<&mut String>) -> Option<String> {
        // Names that are sound are set aside first, so that a changed one cannot take their place.
        let mut taken: HashSet<String> = self.reserved.map(str::to_owned).into_iter().collect();
        let mut unfit = Vec::new();
        for name in names {
            let is_sound = **name == self.cleaned(name, "");
            if !is_sound || (self.must_differ && !taken.insert(name.clone())) {
                unfit.push(name);
            }
        }

        let example = unfit.first()?.to_string();
        let mut last_number_of = HashMap::<String, usize>::new();
        for name in &mut unfit {
            let mut fitted = self.cleaned(name, "");
            let number = last_number_of.entry(fitted.clone()).or_insert(1);
            while self.must_differ && !taken.insert(fitted.clone()) {
                *number += 1;
                fitted = self.cleaned(name, &format!("_{number}"));
            }
            **name = fitted;
        }
        Some(format!(
            "names that the format cannot hold are changed, such as \"{example}\" to \"{}\" ({})",
            unfit[0],
            counted(unfit.len(), "bone")
        ))
    }

    fn cleaned(self, name: &str, suffix: &str) -> String {
        let name = if name.is_empty() { "bone" } else { name };
        let allowed = |character| if (self.allows)(character) { character } else { '_' };
        let mut cleaned: String = name.chars().map(allowed).collect();
        cleaned.truncate(cleaned.floor_char_boundary(self.most_bytes - suffix.len()));
        cleaned + suffix
    }
}
