//! Which side of the body a bone's name puts it on.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Left,
    Right,
    Middle,
}

impl Side {
    /// Knows `Bip01 L Hand`, `hand.L`, `wrist_l`, `LeftHand`, `lHand`, `LHipJoint` and `lfemur`.
    pub fn of_name(name: &str) -> Self {
        const LIMBS: [&str; 20] = [
            "femur", "tibia", "foot", "toes", "clavicle", "humerus", "radius", "wrist", "hand",
            "fingers", "thumb", "hipjoint", "hip", "knee", "ankle", "shoulder", "elbow", "arm",
            "leg", "thigh",
        ];
        let side_of_word = |word: &str| {
            let word = word.to_lowercase();
            let is = |letter: char, whole: &str| {
                word.starts_with(whole)
                    || word
                        .strip_prefix(letter)
                        .is_some_and(|rest| rest.is_empty() || LIMBS.contains(&rest))
            };
            if is('l', "left") || word.starts_with(['左', '왼']) {
                Some(Self::Left)
            } else {
                (is('r', "right") || word.starts_with('右') || word.starts_with("오른"))
                    .then_some(Self::Right)
            }
        };
        words(name).find_map(side_of_word).unwrap_or(Self::Middle)
    }
}

/// Splits at everything but letters, and where a capital starts a word.
fn words(name: &str) -> impl Iterator<Item = &str> {
    name.split(|c: char| !c.is_alphabetic()).flat_map(|mut run| {
        std::iter::from_fn(move || {
            let bytes = run.as_bytes();
            let starts_word = |at: &usize| {
                bytes[*at].is_ascii_uppercase()
                    && (bytes[at - 1].is_ascii_lowercase()
                        || bytes.get(at + 1).is_some_and(u8::is_ascii_lowercase))
            };
            let word;
            (word, run) = run.split_at((1..run.len()).find(starts_word).unwrap_or(run.len()));
            (!word.is_empty()).then_some(word)
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_of_many_tools_give_their_side() {
        for name in [
            "Bip01 L Hand",
            "hand.L",
            "wrist_l",
            "b_LeftLeg01",
            "lHand",
            "LHipJoint",
            "lfemur",
            "UpperArmL",
        ] {
            assert_eq!(Side::of_name(name), Side::Left, "{name}");
        }
        for name in ["Bip01 R Toe0", "mixamorig:RightArm", "rShin", "右足"] {
            assert_eq!(Side::of_name(name), Side::Right, "{name}");
        }
        for name in ["root", "lowerback", "Leg", "ROOT", "Tail", "", "척추"] {
            assert_eq!(Side::of_name(name), Side::Middle, "{name}");
        }
    }
}
