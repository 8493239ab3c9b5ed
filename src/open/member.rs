//! A file on its way into a document, with the links that lead to it.

use super::file::ReadFile;
use crate::formats::{Link, Role};

pub(super) struct Member {
    pub file: ReadFile,
    /// Every link that leads to it. A skeleton or a clip that the user named has none.
    pub mentions: Vec<Mention>,
    /// The user asked for it.
    pub is_named: bool,
}

/// One link to a member.
pub(super) struct Mention {
    /// The member that holds the link.
    pub by: usize,
    /// Which of that member's links it is.
    pub order: usize,
    pub link: Link,
}

impl Member {
    pub fn named(file: ReadFile) -> Self {
        Self { file, mentions: Vec::new(), is_named: true }
    }

    /// A file that was linked or searched for.
    pub fn found(file: ReadFile) -> Self {
        Self { file, mentions: Vec::new(), is_named: false }
    }

    /// The link by which a resource has it as one of its meshes.
    pub fn as_part(&self) -> Option<&Mention> {
        self.mentions.iter().find(|mention| matches!(mention.link.role, Role::Part(_)))
    }

    pub fn is_in_a_compound(&self) -> bool {
        self.mentions.iter().any(|mention| matches!(mention.link.role, Role::Resource))
    }
}
