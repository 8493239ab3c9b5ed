//! Doing the same to many files, on all cores.

use super::output::progress_bar;
use crate::rig::map_in_parallel;

/// The results come in the order of the files.
pub(super) fn for_each_file<File: Sync, Report: Send>(
    files: &[File],
    work: impl Fn(&File) -> Report + Sync,
) -> Vec<Report> {
    let bar = progress_bar(files.len(), "files");
    let reports = map_in_parallel(files, |file| {
        let report = work(file);
        bar.inc(1);
        report
    });
    bar.finish_and_clear();
    reports
}
