//! Which record of which list a cursor is in, such as `bones[3]`.

use super::Reading;
use super::field_map::push_step;
use super::fields::{FieldKind, ScopeId, Subject};
use crate::rig::Span;

#[derive(Clone, Copy)]
struct Step<'a> {
    name: &'a str,
    index: Option<usize>,
    scope: ScopeId,
}

#[derive(Clone)]
pub(in crate::formats) struct Trail<'a> {
    pub reading: &'a Reading<'a>,
    steps: Vec<Step<'a>>,
}

impl<'a> Trail<'a> {
    pub(super) fn new(reading: &'a Reading<'a>) -> Self {
        Self { reading, steps: Vec::with_capacity(4) }
    }

    #[inline]
    fn scope(&self) -> ScopeId {
        self.steps.last().map_or(0, |step| step.scope)
    }

    #[inline]
    pub(super) fn record(&self, name: &'static str, kind: FieldKind, span: impl FnOnce() -> Span) {
        if self.reading.is_recording() {
            self.reading.record(self.scope(), name, kind, span());
        }
    }

    /// `bones[3].name`, for messages.
    pub(super) fn path_to(&self, name: &str) -> String {
        let mut path = String::new();
        for step in &self.steps {
            push_step(&mut path, step.name, step.index);
        }
        push_step(&mut path, name, None);
        path
    }
}

/// A cursor that knows which record it is in.
pub(in crate::formats) trait Scoped<'a>: Sized {
    fn trail(&mut self) -> &mut Trail<'a>;

    /// Runs `read` on record `index` of the list `name`.
    #[inline(always)]
    fn within<T>(
        &mut self,
        name: &'static str,
        index: usize,
        read: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let trail = self.trail();
        let scope = trail.reading.open_scope(trail.scope(), name, Some(index));
        trail.steps.push(Step { name, index: Some(index), scope });
        let result = read(self);
        self.trail().steps.pop();
        result
    }

    /// As [`Self::within`], for a record whose name comes from the file, and that may be in no list.
    fn within_named<T>(
        &mut self,
        name: &'a str,
        index: Option<usize>,
        read: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let trail = self.trail();
        let scope = trail.reading.open_named_scope(trail.scope(), name, index);
        trail.steps.push(Step { name, index, scope });
        let result = read(self);
        self.trail().steps.pop();
        result
    }

    /// Reads `count` records of the list `name`.
    fn list<T, E>(
        &mut self,
        name: &'static str,
        count: usize,
        mut read: impl FnMut(&mut Self, usize) -> Result<T, E>,
    ) -> Result<Vec<T>, E> {
        (0..count).map(|index| self.within(name, index, |cursor| read(cursor, index))).collect()
    }

    /// Says what the current record describes.
    #[inline]
    fn about(&mut self, subject: Subject) {
        let trail = self.trail();
        trail.reading.set_subject(trail.scope(), subject);
    }
}
