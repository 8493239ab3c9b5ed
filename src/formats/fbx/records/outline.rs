//! What a walk through the records keeps, whatever the encoding.

use std::collections::HashMap;

use ufbx::{AnimStack, Element, ElementType, Scene};

use super::connections::{Connections, Value};
use crate::formats::{Reading, Subject};
use crate::rig::Span;

/// As deep as ufbx lets records nest.
pub(super) const MOST_DEPTH: usize = 32;

/// Where the objects are. ufbx numbers those of each kind in the file's order, except for nodes.
#[derive(Default)]
pub(in crate::formats::fbx) struct Outline {
    pub models: Vec<Named>,
    /// Models without a name and a kind. ufbx passes over them, so they are not in `models`.
    pub unlabelled_models: Vec<Span>,
    pub stacks: Vec<Named>,
    /// Before version 7, these hold the keys. Since then they only repeat the stacks' names.
    pub takes: Vec<Named>,
    pub layers: Vec<Span>,
    pub curves: Vec<Span>,
    pub meshes: Vec<Span>,
    pub textures: Vec<Span>,
    /// Every object of any kind, and every take, in order.
    pub objects: Vec<Object>,
    pub has_connections: bool,
}

/// An object whose name is shown.
pub(in crate::formats::fbx) struct Named {
    stored_name: Vec<u8>,
    pub span: Span,
}

impl Named {
    /// ufbx takes every name for UTF-8, but older programs write binary files in their system's
    /// code page. Text has been decoded as a whole.
    pub fn name(&self, reading: &Reading, scene: &Scene, element: &Element) -> String {
        if scene.metadata.ascii || element.name.is_ascii() {
            return element.name.to_string();
        }
        reading.decode_name(&self.stored_name, self.span)
    }
}

/// A record in `Objects` or `Takes`.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::formats::fbx) struct Object {
    pub span: Span,
    /// Where its name starts in what ufbx reads, which for text is the decoded text.
    pub name_at: usize,
    pub name_len: usize,
}

impl Outline {
    /// The record of the node with that place in the file's order.
    pub fn model(&self, scene: &Scene, file_index: usize) -> Option<&Named> {
        // ufbx passes over a model that lacks its id, and then the two lists are out of step.
        let node_count = scene.nodes.len() - 1;
        self.models.get(file_index).filter(|_| self.models.len() <= node_count)
    }

    pub fn take(&self, scene: &Scene, stack: &AnimStack) -> Option<&Named> {
        let records = if self.stacks.is_empty() { &self.takes } else { &self.stacks };
        let are_in_step = records.len() == scene.anim_stacks.len();
        records.get(stack.element.typed_id as usize).filter(|_| are_in_step)
    }

    /// The record of a mesh, a texture, a layer or a curve.
    pub fn span_of(&self, scene: &Scene, element: &Element) -> Option<Span> {
        let (spans, count) = match element.type_ {
            ElementType::Mesh => (&self.meshes, scene.meshes.len()),
            ElementType::Texture => (&self.textures, scene.textures.len()),
            ElementType::AnimLayer => (&self.layers, scene.anim_layers.len()),
            ElementType::AnimCurve => (&self.curves, scene.anim_curves.len()),
            _ => return None,
        };
        // No place is better than a wrong one.
        spans.get(element.typed_id as usize).copied().filter(|_| spans.len() == count)
    }
}

/// What the records with keys describe.
#[derive(Default)]
pub(in crate::formats::fbx) struct Subjects {
    /// One for each `AnimationCurve`.
    pub of_curves: Vec<Subject>,
    /// A take before version 7 refers to models by name.
    pub model_numbers: HashMap<String, u32>,
}

/// The part of the file that a record lies in.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Section {
    Top,
    Objects,
    Takes,
    Take { clip: u32 },
    Connections,
    Properties,
    Other,
}

/// Which record of which section a walk is at.
#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    pub section: Section,
    pub name: &'a str,
    /// See [`Object::name_at`].
    name_at: usize,
    /// How many of its earlier siblings have the same name.
    nth: usize,
}

impl Place<'_> {
    /// The index that its path shows. The first of a name outside a list is usually the only one.
    pub fn shown_index(self) -> Option<usize> {
        let is_in_list = !matches!(self.section, Section::Top | Section::Other);
        (is_in_list || self.nth > 0).then_some(self.nth)
    }

    /// The section that its children are in.
    pub fn inside(self) -> Section {
        match (self.section, self.name) {
            (Section::Top, "Objects") => Section::Objects,
            (Section::Top, "Takes") => Section::Takes,
            (Section::Takes, "Take") => Section::Take { clip: self.nth as u32 },
            (Section::Top, "Connections") => Section::Connections,
            (_, "Properties60" | "Properties70") => Section::Properties,
            _ => Section::Other,
        }
    }

    /// Before version 6, models are at the top.
    fn is_model(self) -> bool {
        self.name == "Model" && matches!(self.section, Section::Top | Section::Objects)
    }

    fn is_unlabelled_model(self, labels: Labels) -> bool {
        self.name == "Model" && self.section == Section::Objects && labels.kind.is_none()
    }

    /// Whether the outline wants to know where it is.
    pub fn is_object(self) -> bool {
        self.is_model() || matches!(self.section, Section::Objects | Section::Takes)
    }
}

/// Counts the children of one record by name.
pub(super) struct Siblings<'a> {
    section: Section,
    counts: HashMap<&'a str, usize>,
}

impl<'a> Siblings<'a> {
    pub fn new(section: Section) -> Self {
        Self { section, counts: HashMap::new() }
    }

    pub fn next(&mut self, name: &'a str, name_at: usize) -> Place<'a> {
        let count = self.counts.entry(name).or_default();
        *count += 1;
        Place { section: self.section, name, name_at, nth: *count - 1 }
    }
}

/// The first two strings among a record's values. An object has its name and its kind there.
#[derive(Clone, Copy, Default)]
pub(super) struct Labels<'a> {
    name: Option<&'a [u8]>,
    kind: Option<&'a [u8]>,
}

impl<'a> Labels<'a> {
    pub fn add(&mut self, string: &'a [u8]) {
        match self.name {
            None => self.name = Some(string),
            Some(_) => self.kind = self.kind.or(Some(string)),
        }
    }

    /// Text has `Model::` before a model's name. Binary has the class after a NUL.
    fn bare_name(self) -> &'a [u8] {
        let stored = self.name.unwrap_or_default();
        let end = memchr::memchr(0, stored).unwrap_or(stored.len());
        stored.strip_prefix(b"Model::").unwrap_or(&stored[..end])
    }
}

#[derive(Default)]
pub(super) struct Walk {
    pub outline: Outline,
    pub subjects: Subjects,
    /// The objects that ufbx was made to pass over, so that it has no number for them.
    pub left_out: Vec<Object>,
    /// `None` unless they are wanted.
    pub connections: Option<Connections>,
    /// Those of the record being read, if connections are wanted.
    first_values: Vec<Value>,
    is_thorough: bool,
}

impl Walk {
    /// A walk through every record.
    pub fn thorough() -> Self {
        Self { is_thorough: true, ..Self::default() }
    }

    fn is_left_out(&self, place: Place) -> bool {
        self.left_out.iter().any(|object| object.name_at == place.name_at)
    }

    /// Whether the record's children are walked, or jumped over.
    pub fn enters(&self, place: Place) -> bool {
        match place.inside() {
            Section::Objects | Section::Takes => true,
            Section::Connections if self.connections.is_some() => true,
            _ => self.is_thorough,
        }
    }

    /// What the record describes, where that differs from what its parent does.
    pub fn subject(&self, place: Place, labels: Labels) -> Option<Subject> {
        match (place.section, place.name) {
            _ if place.is_unlabelled_model(labels) => None,
            _ if place.is_model() => Some(Subject::Bone(self.outline.models.len() as u32)),
            (Section::Objects, "AnimationCurve") if !self.is_left_out(place) => {
                self.subjects.of_curves.get(self.outline.curves.len()).copied()
            }
            (Section::Take { clip }, "Model") => {
                let &track = self
                    .subjects
                    .model_numbers
                    .get(&*String::from_utf8_lossy(labels.bare_name()))?;
                Some(Subject::Track { clip, track })
            }
            _ => None,
        }
    }

    /// Call once the children of a record have ended as they should.
    pub fn note_whole_block(&mut self, place: Place) {
        self.outline.has_connections |= place.inside() == Section::Connections;
    }

    /// Call for each value of a record. `value` is asked only for those that are kept.
    pub fn note_value(&mut self, index: usize, value: impl FnOnce() -> Value) {
        if self.connections.is_some() && index < Connections::VALUES_NEEDED {
            self.first_values.truncate(index);
            self.first_values.push(value());
        }
    }

    fn note_for_connections(&mut self, place: Place, labels: Labels, span: impl Fn() -> Span) {
        let Some(connections) = &mut self.connections else { return };
        let values = std::mem::take(&mut self.first_values);
        match (place.section, place.name) {
            _ if place.is_unlabelled_model(labels) => {}
            (Section::Objects, "Model") => {
                connections.add_model(&values, labels.bare_name(), span())
            }
            (Section::Objects, _) => connections.add_other_object(&values),
            (Section::Connections, _) => connections.add_connection(&values),
            _ => {}
        }
    }

    /// Call at the end of each record. `span` is asked only for those that are kept.
    pub fn note(&mut self, place: Place, labels: Labels, span: impl Fn() -> Span) {
        self.note_for_connections(place, labels, &span);
        if !place.is_object() || self.is_left_out(place) {
            return;
        }

        let (outline, span) = (&mut self.outline, span());
        outline.objects.push(Object { span, name_at: place.name_at, name_len: place.name.len() });
        let named = || Named { stored_name: labels.bare_name().to_vec(), span };
        match place.name {
            _ if place.is_unlabelled_model(labels) => outline.unlabelled_models.push(span),
            "Model" => outline.models.push(named()),
            "Geometry" if labels.kind == Some(b"Mesh") => outline.meshes.push(span),
            "AnimationStack" => outline.stacks.push(named()),
            "AnimationLayer" => outline.layers.push(span),
            "AnimationCurve" => outline.curves.push(span),
            "Take" => outline.takes.push(named()),
            "Texture" | "LayeredTexture" => outline.textures.push(span),
            _ => {}
        }
    }
}
