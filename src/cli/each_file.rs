//! Doing the same to many files, on all cores.

use rayon::prelude::*;

use super::output::progress_bar;

/// The results come in the order of the files.
pub(super) fn for_each_file<File: Sync, Report: Send>(
    files: &[File],
    work: impl Fn(&File) -> Report + Sync,
) -> Vec<Report> {
    let bar = progress_bar(files.len(), "files");
    let work = |file: &File| {
        let report = work(file);
        bar.inc(1);
        report
    };
    // Where no thread can be had, as under a tight memory limit, one file at a time will do.
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(if files.len() > 1 { 0 } else { 1 })
        .use_current_thread()
        .build();
    let reports = pool.map_or_else(
        |_| files.iter().map(work).collect(),
        |pool| pool.install(|| files.par_iter().map(work).collect()),
    );
    bar.finish_and_clear();
    reports
}
