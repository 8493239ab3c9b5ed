//! The start that the names of a rig's bones share, and that lists leave out.

use std::collections::{HashMap, HashSet};

const SEPARATORS: [char; 6] = [':', '|', '_', ' ', '.', '-'];
/// Anything shorter, such as `L_`, saves no room and may mean something.
const LEAST_PREFIX_LEN: usize = 4;
const MOST_PREFIX_LEN: usize = 100;
const LEAST_BONES: usize = 4;

/// The longest start, up to a separator, that three in four of the names have. It is empty if
/// there is none, or if two different names would read alike without it.
pub(super) fn shared_prefix(names: &[&str]) -> String {
    let mut counts: HashMap<&str, usize> = HashMap::new();
    for name in names {
        let ends = name.match_indices(SEPARATORS).map(|(at, _)| at + 1);
        for end in ends.take_while(|&end| end <= MOST_PREFIX_LEN) {
            // `Bone.001` must not become `001`.
            if end >= LEAST_PREFIX_LEN && name[end..].starts_with(char::is_alphabetic) {
                *counts.entry(&name[..end]).or_default() += 1;
            }
        }
    }
    counts.retain(|_, count| *count >= LEAST_BONES && *count * 4 >= names.len() * 3);
    let prefix = counts.into_keys().max_by_key(|prefix| prefix.len()).unwrap_or_default();

    let full: HashSet<&str> = names.iter().copied().collect();
    let short: HashSet<&str> = names.iter().map(|name| without_prefix(name, prefix)).collect();
    if short.len() == full.len() { prefix.to_owned() } else { String::new() }
}

pub(super) fn without_prefix<'a>(name: &'a str, prefix: &str) -> &'a str {
    name.strip_prefix(prefix).filter(|rest| rest.starts_with(char::is_alphabetic)).unwrap_or(name)
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_a_prefix_that_tells_no_bones_apart_is_dropped() {
        for (names, wanted) in [
            ("Armature,rig:Hips,rig:Spine,rig:Left_Arm,rig:Left_Hand", "rig:"),
            ("Bip01,Bip01 Pelvis,Bip01 L Thigh,Bip01 L Calf,Bip01 Head", "Bip01 "),
            ("a:rig:Hips,a:rig:Spine,a:rig:Neck,a:rig:Head", "a:rig:"),
            ("Bone.001,Bone.002,Bone.003,Bone.004", ""),
            ("L_arm,L_hand,L_leg,L_foot", ""),
            ("Hips,rig:Hips,rig:Spine,rig:Neck,rig:Head", ""),
            ("one:a,one:b,one:c,one:d,two:e,two:f,two:g,two:h", ""),
        ] {
            assert_eq!(super::shared_prefix(&names.split(',').collect::<Vec<_>>()), wanted);
        }
    }
}
