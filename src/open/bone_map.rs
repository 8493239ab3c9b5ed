//! Bone maps as files: a JSON object from the motion's bone names to the character's, or to null.

use crate::motion::retarget::BoneMap;
use crate::store::{Location, Progress};

/// The error names the file.
pub(crate) fn read_bone_map(file: &Location) -> Result<BoneMap, String> {
    let bytes = file.read(&Progress::default()).map_err(|fault| format!("{file}: {fault}"))?;
    let text = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(&bytes);
    serde_json::from_slice(text).map_err(|fault| {
        format!(
            "{file}: a bone map is a JSON object from bone names to bone names or null: {fault}"
        )
    })
}

pub(crate) fn bone_map_text(map: &BoneMap) -> String {
    serde_json::to_string_pretty(map).expect("a map of strings is valid JSON") + "\n"
}
