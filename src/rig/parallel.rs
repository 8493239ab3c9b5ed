//! Work on all cores that still gets done where no thread can be started.

use rayon::prelude::*;

/// Runs `work` where rayon's parallel iterators may be used. `None` if no thread can be started.
///
/// The pool is our own, because rayon's global one panics under a tight limit on memory or threads.
pub(crate) fn in_thread_pool<Output: Send>(
    most_threads: usize,
    work: impl FnOnce() -> Output + Send,
) -> Option<Output> {
    if rayon::current_thread_index().is_some() {
        return Some(work());
    }
    let threads = std::thread::available_parallelism().map_or(1, usize::from).min(most_threads);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().ok()?;
    Some(pool.install(work))
}

/// The results come in the order of the items.
pub(crate) fn map_in_parallel<Item: Sync, Output: Send>(
    items: &[Item],
    work: impl Fn(&Item) -> Output + Sync,
) -> Vec<Output> {
    if items.len() > 1
        && let Some(results) = in_thread_pool(usize::MAX, || items.par_iter().map(&work).collect())
    {
        return results;
    }
    items.iter().map(&work).collect()
}
