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
        let mut words = name.split(|c: char| !c.is_alphabetic()).flat_map(split_at_capitals);
        words.find_map(Self::of_word).unwrap_or(Self::Middle)
    }

    fn of_word(word: &str) -> Option<Self> {
        let word = word.to_lowercase();
        let starts_with_any = |starts: &[&str]| starts.iter().any(|start| word.starts_with(start));
        let has_initial = |initial: char| {
            word.strip_prefix(initial).is_some_and(|rest| rest.is_empty() || LIMBS.contains(&rest))
        };

        if has_initial('l') || starts_with_any(&["left", "左", "왼"]) {
            Some(Self::Left)
        } else if has_initial('r') || starts_with_any(&["right", "右", "오른"]) {
            Some(Self::Right)
        } else {
            None
        }
    }
}

/// The words that may follow an `l` or `r` with no break, as in `lfemur`.
const LIMBS: [&str; 20] = [
    "femur", "tibia", "foot", "toes", "clavicle", "humerus", "radius", "wrist", "hand", "fingers",
    "thumb", "hipjoint", "hip", "knee", "ankle", "shoulder", "elbow", "arm", "leg", "thigh",
];

/// Splits letters where a capital starts a word: `LHipJoint` gives `L`, `Hip` and `Joint`.
fn split_at_capitals(letters: &str) -> Vec<&str> {
    let bytes = letters.as_bytes();
    let mut words = Vec::new();
    let mut start = 0;
    for at in 1..bytes.len() {
        let is_beside_lowercase = bytes[at - 1].is_ascii_lowercase()
            || bytes.get(at + 1).is_some_and(u8::is_ascii_lowercase);
        if bytes[at].is_ascii_uppercase() && is_beside_lowercase {
            words.push(&letters[start..at]);
            start = at;
        }
    }
    words.push(&letters[start..]);
    words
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
