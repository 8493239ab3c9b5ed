//! Work on another thread.

use std::sync::{Arc, OnceLock, mpsc};
use std::time::{Duration, Instant};

use eframe::egui;

use crate::open::Progress;

/// Lets a thread ask for a frame. Work starts before the window exists, so it may have no one to ask yet.
#[derive(Clone, Default)]
pub(super) struct Waker(Arc<OnceLock<egui::Context>>);

impl Waker {
    pub fn attach(&self, context: &egui::Context) {
        self.0.get_or_init(|| context.clone());
    }

    pub fn wake(&self) {
        self.0.get().into_iter().for_each(egui::Context::request_repaint);
    }
}

/// Dropping it cancels the work, or at least forgets its result.
pub(super) struct Task<T> {
    result: mpsc::Receiver<T>,
    early: Option<T>,
    pub progress: Arc<Progress>,
    pub started: Instant,
}

impl<T: Send + 'static> Task<T> {
    pub fn spawn(waker: &Waker, work: impl FnOnce(&Progress) -> T + Send + 'static) -> Self {
        let ((sender, result), progress) = (mpsc::channel(), Arc::<Progress>::default());
        let (waker, shared) = (waker.clone(), progress.clone());
        std::thread::spawn(move || {
            if sender.send(work(&shared)).is_ok() {
                waker.wake();
            }
        });
        Self { result, early: None, progress, started: Instant::now() }
    }

    /// Gives quick work the chance to be done for the frame in hand.
    pub fn wait(&mut self, most: Duration) {
        self.early = self.early.take().or_else(|| self.result.recv_timeout(most).ok());
    }

    /// Empties `slot` if its task has ended, and gives the result.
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
