//! Puts a motion on a character, and writes both as one file.
//!
//! `cargo run --example retarget_to_glb -- assets/samples/mannequin.dmf assets/samples/jumping_jacks.anim out.glb`

use std::error::Error;
use std::io::{self, Write};

use bonescope::{Document, OpenOptions};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let [character, motion, output] = &arguments[..] else {
        return Err("usage: retarget_to_glb CHARACTER MOTION OUT.glb".into());
    };
    let told = |error: bonescope::OpenError| error.to_string();

    let mut document = OpenOptions::new().with_mesh(true).open([character]).map_err(told)?;
    let added = document.retarget(Document::open([motion]).map_err(told)?).map_err(told)?;
    let changes = document.export_to_file(output)?;

    let mut out = io::stdout().lock();
    for clip in &document.clips()[added] {
        writeln!(out, "{}: {} bones move", clip.name(), clip.tracks().len())?;
    }
    for finding in document.findings() {
        writeln!(out, "{}: {finding}", finding.severity().as_str())?;
    }
    for change in changes {
        writeln!(out, "in the export: {change}")?;
    }
    Ok(())
}
