//! The `nodes` block: each bone's id, name and parent.

use std::collections::HashMap;

use crate::formats::Subject;
use crate::formats::io::{Line, Scoped, Tokens};
use crate::rig::draft::{BoneDraft, Rest};
use crate::rig::{Code, Fallible, Finding, Span, Transform, limits};

pub(super) struct Node<'a> {
    pub id: u32,
    pub name: &'a str,
    parent: Option<usize>,
    parent_span: Span,
    span: Span,
}

/// A node's *slot* is its place in the list. Its id may be another number, since ids have gaps.
pub(super) struct Nodes<'a> {
    pub list: Vec<Node<'a>>,
    slot_of_id: HashMap<u32, usize>,
}

impl<'a> Nodes<'a> {
    pub fn read(tokens: &mut Tokens<'a>) -> Fallible<Self> {
        tokens.skip_to_line();
        tokens.expect("nodes")?;
        let mut nodes = Self { list: Vec::new(), slot_of_id: HashMap::new() };
        while !tokens.eat_line_start("end") {
            let slot = nodes.list.len();
            let node = tokens.within("nodes", slot, read_node)?;
            limits::BONES.check(slot + 1).map_err(|fault| fault.at(node.span))?;
            if nodes.slot_of_id.insert(node.id, slot).is_some() {
                let message = format!("two nodes have the id {}", node.id);
                return Err(Finding::new(Code::Malformed, message).at(node.span).into());
            }
            nodes.list.push(node);
        }
        Ok(nodes)
    }

    #[inline]
    pub fn slot_of(&self, id: i64) -> Option<usize> {
        let id = u32::try_from(id).ok()?;
        match self.list.get(id as usize) {
            Some(node) if node.id == id => Some(id as usize),
            _ => self.slot_of_id.get(&id).copied(),
        }
    }

    pub fn bones(&self, rest_of_slot: impl Fn(usize) -> Transform) -> Vec<BoneDraft> {
        let bone = |(slot, node): (usize, &Node)| {
            let rest = Rest::Parts(rest_of_slot(slot));
            let bone = BoneDraft::new(
                node.name.to_owned(),
                node.id as usize,
                node.parent,
                rest,
                node.span,
            );
            BoneDraft { parent_span: Some(node.parent_span), ..bone }
        };
        self.list.iter().enumerate().map(bone).collect()
    }
}

fn read_node<'a>(tokens: &mut Tokens<'a>) -> Fallible<Node<'a>> {
    let mut line = tokens.next_line();
    let id = line.integer("id")?;
    let name = read_name(&mut line)?;
    let parent: i32 = line.integer("parent")?;
    line.expect_end()?;
    let (span, parent_span) = (line.span(), line.last());
    tokens.about(Subject::Bone(id));
    Ok(Node { id, name, parent: (parent != -1).then_some(parent as usize), parent_span, span })
}

fn read_name<'a>(line: &mut Line<'_, 'a>) -> Fallible<&'a str> {
    match line.rest().strip_prefix('"').and_then(|quoted| quoted.find('"')) {
        Some(len) => Ok(line.name("name", len + 2)?.trim_matches('"')),
        None => {
            let len = line.rest().split_whitespace().next().map_or(0, str::len);
            line.name("name", len)
        }
    }
}
