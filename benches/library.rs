//! Times the library for `scripts/bench`, which makes the files and runs the peers.
//!
//! `cargo bench --bench library -- pose FILE`, `-- open FILE...` or `-- read FILE`; prints one line of JSON.

use std::alloc::{GlobalAlloc, Layout, System};
use std::hint::black_box;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

use bonescope::{Document, Pose};

struct Counting;

static ALLOCATIONS: AtomicUsize = AtomicUsize::new(0);

// SAFETY: every call goes to the system's allocator unchanged.
#[allow(unsafe_code)]
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.fetch_add(1, Relaxed);
        // SAFETY: the caller's promises are passed on, here and below.
        unsafe { System.alloc(layout) }
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        ALLOCATIONS.fetch_add(1, Relaxed);
        // SAFETY: as above.
        unsafe { System.realloc(pointer, layout, size) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn median_secs(mut work: impl FnMut()) -> f64 {
    let mut times: [f64; 9] = std::array::from_fn(|_| {
        let start = Instant::now();
        work();
        start.elapsed().as_secs_f64()
    });
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}

/// The same times, in the same order, as `peers/three.mjs`.
fn pose(document: &Document) {
    let (skeleton, clip) = (document.skeleton(), &document.clips()[0]);
    let mut pose = Pose::new(skeleton);
    pose.sample(skeleton, clip, 0.0);
    let (poses, duration_secs) = (3600, f64::from(clip.duration_secs()));
    let allocations = ALLOCATIONS.load(Relaxed);
    let [playing, scrubbing] = [1.0 / 60.0, 0.618_033_988_75 * duration_secs].map(|step_secs| {
        let secs = median_secs(|| {
            for nth in 0..poses {
                pose.sample(skeleton, clip, (f64::from(nth) * step_secs % duration_secs) as f32);
                black_box(pose.world_from_bone());
            }
        });
        secs * 1e9 / f64::from(poses) / skeleton.bones().len() as f64
    });
    let allocations = ALLOCATIONS.load(Relaxed) - allocations;
    println!(
        r#"{{"playing_ns": {playing}, "scrubbing_ns": {scrubbing}, "allocations": {allocations}}}"#
    );
}

/// Once in a process, since a second go would be handed memory that is already paged in.
fn once<T, E>(work: impl FnOnce() -> Result<T, E>) -> Result<(), E> {
    let start = Instant::now();
    let _kept = black_box(work()?);
    println!(r#"{{"secs": {}}}"#, start.elapsed().as_secs_f64());
    Ok(())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> =
        std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    match arguments.as_slice() {
        [what, path] if what == "pose" => pose(&Document::open([path])?),
        [what, paths @ ..] if what == "open" => once(|| Document::open(paths))?,
        [what, path] if what == "read" => once(|| std::fs::read(path))?,
        _ => println!("Run scripts/bench, which runs this beside its peers."),
    }
    Ok(())
}
