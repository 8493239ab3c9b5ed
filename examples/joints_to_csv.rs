//! Prints where every joint is on every frame of a file's first clip, in metres with Y up.
//!
//! `cargo run --example joints_to_csv -- assets/samples/mannequin.dmf`

use std::error::Error;
use std::io::{self, BufWriter, Write};

use bonescope::{Document, Pose};

fn main() -> Result<(), Box<dyn Error>> {
    let document =
        Document::open(std::env::args_os().skip(1)).map_err(|error| error.to_string())?;
    let skeleton = document.skeleton();
    let clip = document.clips().first().ok_or("the file has no clip")?;

    let space = document.space();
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
    Ok(out.flush()?)
}
