//! Prints where every joint is on every frame of a file's first clip, in metres with Y up.
//!
//! `cargo run --example joints_to_csv -- assets/samples/mannequin.dmf`

use std::error::Error;
use std::io::{self, BufWriter, Write};

use bonescope::{Clip, Document, Pose};

fn main() -> Result<(), Box<dyn Error>> {
    let document =
        Document::open(std::env::args_os().skip(1)).map_err(|error| error.to_string())?;
    let clip = document.clips().first().ok_or("the file has no clip")?;

    match print_joints(&document, clip) {
        // A reader such as `head` may stop early, which is no fault.
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => Ok(result?),
    }
}

fn print_joints(document: &Document, clip: &Clip) -> io::Result<()> {
    let (skeleton, space) = (document.skeleton(), document.space());
    if space.metres_per_unit.is_none() {
        eprintln!("The file states no unit, so its own is kept.");
    }
    let metres_from_file = space.standard_from_file * space.metres_per_unit.unwrap_or(1.0);

    let mut out = BufWriter::new(io::stdout().lock());
    writeln!(out, "time,bone,x,y,z")?;
    let mut pose = Pose::new(skeleton);
    let last_frame =
        ((clip.duration_secs() - clip.start_secs()) * clip.frames_per_sec()).round() as usize;
    for frame in 0..=last_frame {
        let time_secs = clip.start_secs() + frame as f32 / clip.frames_per_sec();
        pose.sample(skeleton, clip, time_secs);
        for (bone, world_from_bone) in skeleton.bones().iter().zip(pose.world_from_bone()) {
            let [x, y, z] = (metres_from_file * world_from_bone.translation).to_array();
            writeln!(out, "{time_secs},\"{}\",{x},{y},{z}", bone.name().replace('"', "\"\""))?;
        }
    }
    out.flush()
}
