//! Work on another thread.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, OnceLock, PoisonError, mpsc};
use std::time::{Duration, Instant};

use eframe::egui;

use crate::store::Progress;

/// How other threads reach the window.
#[derive(Clone, Default)]
pub(super) struct Waker {
    /// Work starts before the window exists, so there may be no one to wake yet.
    context: Arc<OnceLock<egui::Context>>,
    crashes: Arc<Mutex<Vec<String>>>,
}

impl Waker {
    pub fn attach(&self, context: &egui::Context) {
        self.context.get_or_init(|| context.clone());
    }

    /// Asks for a frame.
    pub fn wake(&self) {
        if let Some(context) = self.context.get() {
            context.request_repaint();
        }
    }

    /// A sentence for each task that has ended without a result since the last call.
    pub fn take_crashes(&self) -> Vec<String> {
        std::mem::take(&mut self.crashes.lock().unwrap_or_else(PoisonError::into_inner))
    }

    fn report_crash(&self, sentence: String) {
        self.crashes.lock().unwrap_or_else(PoisonError::into_inner).push(sentence);
    }
}

/// Dropping it cancels the work, or at least forgets its result.
pub(super) struct Task<T> {
    result: mpsc::Receiver<T>,
    /// The result, if it has been received before [`Self::finish`].
    early: Option<T>,
    pub progress: Arc<Progress>,
    pub started: Instant,
}

impl<T: Send + 'static> Task<T> {
    /// `activity`, such as `Reading fox.glb`, starts the sentence that tells the user of a panic.
    pub fn spawn(
        waker: &Waker,
        activity: impl Into<String>,
        work: impl FnOnce(&Progress) -> T + Send + 'static,
    ) -> Self {
        let (sender, result) = mpsc::channel();
        let progress = Arc::<Progress>::default();
        let (waker, activity, shared) = (waker.clone(), activity.into(), progress.clone());
        std::thread::spawn(move || {
            match catch_unwind(AssertUnwindSafe(|| work(&shared))) {
                Ok(value) => _ = sender.send(value),
                Err(panic) => waker.report_crash(format!(
                    "{activity} stopped because of a fault in Bonescope: {}",
                    panic_text(&*panic)
                )),
            }
            // The window must find the task ended when it wakes.
            drop(sender);
            waker.wake();
        });
        Self { result, early: None, progress, started: Instant::now() }
    }

    /// Gives quick work the chance to be done for the frame in hand.
    pub fn wait(&mut self, most: Duration) {
        if self.early.is_none() {
            self.early = self.result.recv_timeout(most).ok();
        }
    }

    /// The result stays, for [`Self::finish`].
    pub fn has_ended(&mut self) -> bool {
        if self.early.is_none() {
            match self.result.try_recv() {
                Ok(value) => self.early = Some(value),
                Err(error) => return error == mpsc::TryRecvError::Disconnected,
            }
        }
        true
    }

    /// Empties `slot` if its task has ended, and gives the result unless it panicked.
    pub fn finish(slot: &mut Option<Self>) -> Option<T> {
        let task = slot.as_mut()?;
        let result = task.early.take().map_or_else(|| task.result.try_recv(), Ok);
        if !matches!(result, Err(mpsc::TryRecvError::Empty)) {
            *slot = None;
        }
        result.ok()
    }
}

impl<T> Drop for Task<T> {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}

fn panic_text(panic: &(dyn std::any::Any + Send)) -> &str {
    let formatted = panic.downcast_ref::<String>().map(String::as_str);
    formatted.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no cause was given")
}
