//! Which parents the `Connections` give to each model, and where. ufbx says neither when a parent
//! is missing, nor where a cycle is.

use std::collections::HashMap;

use crate::formats::Reading;
use crate::rig::draft::{BoneDraft, Rest};
use crate::rig::{Code, Finding, Findings, Skeleton, Span, Transform};

/// Objects are known by a number since version 7, and by a name before.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Id {
    Number(i64),
    Name(Vec<u8>),
}

impl Id {
    /// Whether it stands for the top of the scene, which has no record.
    fn is_top(&self) -> bool {
        match self {
            Self::Number(number) => *number == 0,
            Self::Name(name) => name == b"Model::Scene" || name == b"Scene\0\x01Model",
        }
    }
}

/// One of a record's first values.
pub(super) struct Value {
    /// `None` if it is neither a whole number nor a string.
    pub id: Option<Id>,
    pub span: Span,
}

/// What a model is connected to.
#[derive(Clone, Copy, PartialEq)]
enum Parent {
    Top,
    Model(usize),
    Missing,
}

struct ParentField {
    parent: Parent,
    span: Span,
}

struct Model {
    stored_name: Vec<u8>,
    span: Span,
    parents: Vec<ParentField>,
}

/// Models are numbered in the file's order. As in ufbx, objects come before their connections.
#[derive(Default)]
pub(in crate::formats::fbx) struct Connections {
    models: Vec<Model>,
    /// `None` for an object that is no model.
    model_of_id: HashMap<Id, Option<usize>>,
}

impl Connections {
    /// The kind, the child and the parent of a connection. An object's id is its first value.
    pub(super) const VALUES_NEEDED: usize = 3;

    pub(super) fn add_model(&mut self, values: &[Value], stored_name: &[u8], span: Span) {
        self.add_id(values, Some(self.models.len()));
        self.models.push(Model { stored_name: stored_name.to_vec(), span, parents: Vec::new() });
    }

    pub(super) fn add_other_object(&mut self, values: &[Value]) {
        self.add_id(values, None);
    }

    fn add_id(&mut self, values: &[Value], model: Option<usize>) {
        if let Some(Value { id: Some(id), .. }) = values.first() {
            self.model_of_id.entry(id.clone()).or_insert(model);
        }
    }

    pub(super) fn add_connection(&mut self, values: &[Value]) {
        let [kind, child, parent] = values else { return };
        let (Some(Id::Name(kind)), Some(child), Some(parent_id)) =
            (&kind.id, &child.id, &parent.id)
        else {
            return;
        };
        // The other kinds connect properties.
        if kind == b"OO"
            && let Some(&Some(child)) = self.model_of_id.get(child)
        {
            let found = match self.model_of_id.get(parent_id) {
                _ if parent_id.is_top() => Parent::Top,
                Some(&Some(model)) => Parent::Model(model),
                // Joints are connected to their skins in the same way.
                Some(None) => return,
                None => Parent::Missing,
            };
            self.models[child].parents.push(ParentField { parent: found, span: parent.span });
        }
    }

    pub fn model_count(&self) -> usize {
        self.models.len()
    }

    /// The first field that connects the model to an object that does not exist.
    pub fn missing_parent(&self, model: usize) -> Option<Span> {
        let mut fields = self.models[model].parents.iter();
        fields.find(|field| field.parent == Parent::Missing).map(|field| field.span)
    }

    /// The first field that gives the model another parent than an earlier one did.
    pub fn second_parent(&self, model: usize) -> Option<Span> {
        let fields = &self.models[model].parents;
        let mut fields = fields.iter().filter(|field| field.parent != Parent::Missing);
        let first = fields.next()?;
        fields.find(|field| field.parent != first.parent).map(|field| field.span)
    }

    /// The error for a cycle of models, as the builder words and places it for every format.
    pub fn cycle(&self, reading: &Reading) -> Option<Box<Finding>> {
        let mut drafts = Vec::with_capacity(self.models.len());
        for (index, model) in self.models.iter().enumerate() {
            let parent_models = model.parents.iter().filter_map(|field| match field.parent {
                Parent::Model(parent) => Some((parent, field.span)),
                Parent::Top | Parent::Missing => None,
            });
            // Of several parents, ufbx takes the one whose record comes last.
            let (parent, parent_span) = parent_models.max_by_key(|&(parent, _)| parent).unzip();
            let name = format!("{:.200}", reading.decode_name(&model.stored_name, model.span));
            let rest = Rest::Parts(Transform::IDENTITY);
            let draft = BoneDraft::new(name, index, parent, rest, model.span);
            drafts.push(BoneDraft { parent_span, ..draft });
        }
        let fault = Skeleton::build(drafts, &mut Findings::default()).err()?;
        (fault.code == Code::ParentCycle).then_some(fault)
    }
}
