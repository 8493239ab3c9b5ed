//! A result that another thread works out again whenever its subject changes.

use std::sync::Arc;
use std::time::Duration;

use crate::app::task::Task;

/// Work that is this quick is waited for, so that nothing flickers.
const PATIENCE: Duration = Duration::from_millis(30);

pub(super) struct Measured<S, T> {
    subject: Option<S>,
    task: Option<Task<T>>,
    result: Option<Arc<T>>,
}

impl<S, T> Default for Measured<S, T> {
    fn default() -> Self {
        Self { subject: None, task: None, result: None }
    }
}

impl<S: PartialEq, T: Send + 'static> Measured<S, T> {
    /// Calls `start` if `subject` is a new one. True if a result has just come.
    pub fn update(&mut self, subject: S, start: impl FnOnce() -> Task<T>) -> bool {
        if self.subject.as_ref() != Some(&subject) {
            let mut task = start();
            task.wait(PATIENCE);
            *self = Self { subject: Some(subject), task: Some(task), result: None };
        }
        let Some(result) = Task::finish(&mut self.task) else { return false };
        self.result = Some(Arc::new(result));
        true
    }

    /// `None` while the work goes on.
    pub fn result(&self) -> Option<&Arc<T>> {
        self.result.as_ref()
    }

    /// The result alone, without any work that is going on.
    pub fn frozen(&self) -> Self {
        Self { result: self.result.clone(), ..Self::default() }
    }
}
