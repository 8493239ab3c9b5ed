//! Lets ufbx unpack a binary file's arrays on other threads while it reads on.
//!
//! ufbx gathers its tasks in batches, and has a few of them under way at once, each in a numbered
//! *group*. Every batch gets a thread here, and waiting for a group is joining that thread. The
//! crate offers this only through C callbacks.

#![expect(unsafe_code, reason = "ufbx takes its thread pool as C callbacks")]

use std::collections::HashMap;
use std::ffi::c_void;
use std::thread::{self, JoinHandle};

use ufbx::{LoadOpts, RawThreadPool, SceneRoot, ThreadOpts, ThreadPool, ThreadPoolContext, Unsafe};

/// How much unpacked data may be under way. Small batches let reading and unpacking overlap early.
const MOST_BYTES_UNDER_WAY: usize = 2 << 20;

/// The thread of each group that is under way.
type Batches = HashMap<u32, JoinHandle<()>>;

/// As [`ufbx::load_memory`]. It gives no error, since a task's fault comes too late to be placed.
pub(super) fn load(bytes: &[u8], options: LoadOpts) -> Option<SceneRoot> {
    let mut batches = Batches::new();
    let callbacks = RawThreadPool {
        run_fn: Some(start_batch),
        wait_fn: Some(wait_for_batch),
        user: (&raw mut batches).cast(),
        ..RawThreadPool::default()
    };
    // SAFETY: `batches` outlives the load, and only the callbacks touch it, both on this thread.
    let pool = ThreadPool::Raw(unsafe { Unsafe::new(callbacks) });
    let thread_opts =
        ThreadOpts { pool, memory_limit: MOST_BYTES_UNDER_WAY, ..ThreadOpts::default() };
    ufbx::load_memory(bytes, LoadOpts { thread_opts, ..options }).ok()
}

unsafe extern "C" fn start_batch(
    batches: *mut c_void,
    context: ThreadPoolContext,
    group: u32,
    first_task: u32,
    task_count: u32,
) {
    let run_tasks = move || {
        for task in first_task..first_task + task_count {
            // SAFETY: ufbx has handed out this task, and waits for its group before it frees anything.
            unsafe { ufbx::thread_pool_run_task(context, task) };
        }
    };
    // SAFETY: this is the pointer that `load` gave.
    let batches = unsafe { &mut *batches.cast::<Batches>() };
    match thread::Builder::new().spawn(run_tasks) {
        Ok(thread) => _ = batches.insert(group, thread),
        Err(_) => run_tasks(),
    }
}

unsafe extern "C" fn wait_for_batch(
    batches: *mut c_void,
    _context: ThreadPoolContext,
    group: u32,
    _end_task: u32,
) {
    // SAFETY: this is the pointer that `load` gave.
    let batches = unsafe { &mut *batches.cast::<Batches>() };
    if let Some(thread) = batches.remove(&group) {
        // The thread runs only C code, so it has no panic to pass on.
        _ = thread.join();
    }
}
