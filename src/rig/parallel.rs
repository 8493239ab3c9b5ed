//! Work on all cores that still gets done where no thread can be started.

use rayon::prelude::*;

/// The results come in the order of the items.
///
/// The pool is our own, because rayon's global one panics under a tight limit on memory or threads.
pub(crate) fn map_in_parallel<Item: Sync, Output: Send>(
    items: &[Item],
    work: impl Fn(&Item) -> Output + Sync,
) -> Vec<Output> {
    let in_parallel = || items.par_iter().map(&work).collect();
    if items.len() < 2 {
        return items.iter().map(&work).collect();
    }
    if rayon::current_thread_index().is_some() {
        return in_parallel();
    }
    match rayon::ThreadPoolBuilder::new().build() {
        Ok(pool) => pool.install(in_parallel),
        Err(_) => items.iter().map(&work).collect(),
    }
}
