//! What a bone's name suggests. Names can mislead, so these are only hints.

use super::part::Side;

/// What kind of bone a name speaks of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Hint {
    /// A control, a twist bone, an end marker, or something worn: no joint of the body.
    Helper,
    /// With its number from the thumb, if the name gives it.
    Finger(Option<usize>),
    Toe,
    Foot,
    Shin,
    Thigh,
    /// Somewhere in a leg.
    Leg,
    Hand,
    Forearm,
    UpperArm,
    /// Somewhere in an arm. `Shoulder` is a collar bone in one rig and the upper arm in the next.
    Arm,
    Head,
    Neck,
    Hips,
    Unknown,
}

impl Hint {
    pub fn is_of_arm(self) -> bool {
        matches!(self, Self::Hand | Self::Forearm | Self::UpperArm | Self::Arm)
    }
}

/// One rule for reading names.
struct Rule {
    hint: Hint,
    /// These count anywhere in the name's letters.
    pieces: &'static str,
    /// These count only as whole words.
    words: &'static str,
}

impl Rule {
    /// `letters` are the words, run together.
    fn applies_to(&self, words: &[String], letters: &str) -> bool {
        self.pieces.split_whitespace().any(|piece| letters.contains(piece))
            || self.words.split_whitespace().any(|wanted| words.iter().any(|word| word == wanted))
    }
}

const fn rule(hint: Hint, pieces: &'static str, words: &'static str) -> Rule {
    Rule { hint, pieces, words }
}

/// The first rule that applies wins, so `LeftHandThumb1` is a finger and `thigh_twist` a helper.
const RULES: [Rule; 19] = [
    rule(
        Hint::Helper,
        "twist ctrl target dummy helper attach socket weapon footsteps effector skirt cloth hair heel 捩 髪 ｉｋ",
        "ik fk ctl pole roll nub end org mch vis tweak share prop cape wing tail ear breast",
    ),
    rule(Hint::Toe, "toe forefoot つま先", "ball"),
    rule(Hint::Finger(Some(0)), "thumb 親指", ""),
    rule(Hint::Finger(Some(1)), "index 人指 人差指", ""),
    rule(Hint::Finger(Some(4)), "pinky little 小指", ""),
    rule(Hint::Finger(Some(2)), "middle 中指", "mid"),
    rule(Hint::Finger(Some(3)), "薬指", "ring"),
    rule(Hint::Finger(None), "finger", ""),
    rule(Hint::Foot, "foot ankle 足首", "paw hoof"),
    rule(Hint::Shin, "knee shin calf tibia lowleg lowerleg loleg leglower ひざ 膝", ""),
    rule(Hint::Thigh, "thigh upleg upperleg femur legupper", ""),
    rule(Hint::Hand, "hand wrist 手首", "palm"),
    rule(Hint::Forearm, "elbow forearm lowarm lowerarm loarm radius armlower ひじ 肘", ""),
    rule(Hint::UpperArm, "upperarm uparm humerus shldr armupper 腕", ""),
    rule(Hint::Arm, "shoulder collar clavicle leftarm rightarm 肩", "arm larm rarm"),
    rule(Hint::Leg, "leg 足", ""),
    rule(Hint::Head, "頭", "head"),
    rule(Hint::Neck, "neck 首", ""),
    rule(Hint::Hips, "pelvis", "hips hip"),
];

/// All that one name suggests.
#[derive(Clone, Copy, Debug)]
pub(super) struct Meaning {
    pub side: Side,
    pub hint: Hint,
}

impl Meaning {
    pub fn of(name: &str) -> Self {
        let name = without_namespace(name);
        let words = words_of(name);
        let letters = words.concat();
        let applies = |rule: &&Rule| rule.applies_to(&words, &letters);
        let side = side_of_words(&words);
        let hint = match RULES.iter().find(applies).map(|rule| rule.hint) {
            // MakeHuman joins its bones with links that are named after them.
            _ if name.starts_with("__") => Hint::Helper,
            Some(Hint::Hips) if side != Side::Middle => Hint::Leg,
            found => found.unwrap_or(Hint::Unknown),
        };
        Self { side, hint }
    }
}

/// Whether the name is that of a handle for animators, such as `ik_foot_l` or `LeftKneeCtrl`, or of
/// a socket that things are attached to.
pub(super) fn is_control(name: &str) -> bool {
    const CONTROL: Rule =
        rule(Hint::Helper, "ctrl footsteps effector", "ik ctl control pole target mch socket sckt");
    let words = words_of(without_namespace(name));
    CONTROL.applies_to(&words, &words.concat())
}

/// Whether the name is that of a bone that only marks where its parent ends, such as `Toe0Nub`.
pub(super) fn marks_an_end(name: &str) -> bool {
    let words = words_of(without_namespace(name));
    rule(Hint::Helper, "", "end nub tip site").applies_to(&words, "")
}

/// Knows `Bip01 L Hand`, `hand.L`, `wrist_l`, `LeftHand`, `lHand`, `LHipJoint` and `lfemur`.
pub(super) fn side_of(name: &str) -> Side {
    side_of_words(&words_of(without_namespace(name)))
}

/// A name as it counts in a match: without `mixamorig:` and its like, letter case or punctuation,
/// which exporters change as they please.
pub(super) fn plain(name: &str) -> String {
    let name = without_namespace(name).to_lowercase();
    // Where a colon is not allowed, Mixamo's namespace is run into the name.
    let name = name.strip_prefix("mixamorig").unwrap_or(&name);
    name.chars().filter(|c| c.is_alphanumeric()).collect()
}

fn without_namespace(name: &str) -> &str {
    name.rsplit([':', '|']).next().unwrap_or(name)
}

/// In lower case. Digits and punctuation only part words.
fn words_of(name: &str) -> Vec<String> {
    let runs = name.split(|c: char| !c.is_alphabetic()).filter(|run| !run.is_empty());
    runs.flat_map(split_at_capitals).map(str::to_lowercase).collect()
}

/// A whole word outweighs an initial, which may be part of a prefix, as in `R_Unit_LeftArm`.
fn side_of_words(words: &[String]) -> Side {
    let sided = words.iter().filter_map(|word| Some((word.len() > 1, side_of_word(word)?)));
    // Of equals, the last is taken.
    sided.max_by_key(|&(is_whole_word, _)| is_whole_word).map_or(Side::Middle, |(_, side)| side)
}

fn side_of_word(word: &str) -> Option<Side> {
    let starts_with_any = |starts: &[&str]| starts.iter().any(|start| word.starts_with(start));
    let has_initial = |initial: char| {
        word.strip_prefix(initial).is_some_and(|rest| rest.is_empty() || LIMBS.contains(&rest))
    };

    if has_initial('l') || starts_with_any(&["left", "gauche", "左", "왼"]) {
        Some(Side::Left)
    } else if has_initial('r') || starts_with_any(&["right", "droit", "右", "오른"]) {
        Some(Side::Right)
    } else {
        None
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
            "R_Unit_LeftArm",
        ] {
            assert_eq!(side_of(name), Side::Left, "{name}");
        }
        for name in ["Bip01 R Toe0", "mixamorig:RightArm", "rShin", "右足"] {
            assert_eq!(side_of(name), Side::Right, "{name}");
        }
        for name in ["root", "lowerback", "Leg", "ROOT", "Tail", "", "척추"] {
            assert_eq!(side_of(name), Side::Middle, "{name}");
        }
    }

    #[test]
    fn handles_and_sockets_are_controls() {
        for name in ["ik_foot_l", "LeftKneeCtrl", "LeftFoot_Socket", "Sckt_Head01"] {
            assert!(is_control(name), "{name}");
        }
        for name in ["Spike", "LeftSock", "Polearm"] {
            assert!(!is_control(name), "{name}");
        }
    }

    #[test]
    fn the_most_telling_word_gives_the_hint() {
        for (name, hint) in [
            ("mixamorig:LeftHandThumb1", Hint::Finger(Some(0))),
            ("thigh_twist_01_l", Hint::Helper),
            ("ik_foot_l", Hint::Helper),
            ("DEF-forearm.L", Hint::Forearm),
            ("LeftHip", Hint::Leg),
            ("hip", Hint::Hips),
            ("Armature", Hint::Unknown),
            ("HeadTop_End", Hint::Helper),
            ("左手首", Hint::Hand),
            ("heel.L", Hint::Helper),
            ("lShldrBend", Hint::UpperArm),
        ] {
            assert_eq!(Meaning::of(name).hint, hint, "{name}");
        }
    }
}
