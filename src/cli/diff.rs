//! `bonescope diff`.

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use serde_json::{Value, json};

use super::diff_motion::MotionOptions;
use super::output::{Outcome, open, say, unless_closed, write_json};
use crate::inspect::{Change, Comparison, Difference, compare};
use crate::open::Choices;
use crate::rig::{Space, counted};

#[derive(clap::Args)]
pub(super) struct Diff {
    /// The first skeleton
    a: PathBuf,
    /// The second skeleton, of any format
    b: PathBuf,
    #[command(flatten)]
    motion: MotionOptions,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Diff {
    pub fn run(self, choices: Choices, out: &mut impl Write) -> Outcome {
        let unstated = Choices { up: None, metres_per_unit: None, ..choices.clone() };
        let (mut first, mut second) =
            (open(&[self.a], false, &unstated)?, open(&[self.b], false, &unstated)?);
        [first.space, second.space] = with_stated_space([first.space, second.space], &choices);
        let comparison = compare((&first.skeleton, first.space), (&second.skeleton, second.space));
        let motion = self.motion.compare(&first, &second, &comparison, &choices)?;
        let is_same = comparison.differences.is_empty()
            && motion.as_ref().is_none_or(|motion| motion.is_same());

        unless_closed(if self.json {
            let mut report = report(&comparison, is_same);
            if let Some(motion) = &motion {
                motion.add_to(&mut report);
            }
            write_json(out, &report)
        } else {
            write_text(out, &comparison)
                .and_then(|()| motion.map_or(Ok(()), |motion| motion.write_text(out)))
        })?;
        Ok(ExitCode::from(u8::from(!is_same)))
    }
}

/// `--up` and `--unit` are for each file that does not state them. If both do, they overrule the first.
fn with_stated_space([first, second]: [Space; 2], choices: &Choices) -> [Space; 2] {
    let lacks_unit = |space: Space| space.metres_per_unit.is_none();
    [
        first.stating(
            choices.up.filter(|_| !first.up_is_known || second.up_is_known),
            choices.metres_per_unit.filter(|_| lacks_unit(first) || !lacks_unit(second)),
        ),
        second.stating(
            choices.up.filter(|_| !second.up_is_known),
            choices.metres_per_unit.filter(|_| lacks_unit(second)),
        ),
    ]
}

fn write_text(out: &mut impl Write, comparison: &Comparison) -> std::io::Result<()> {
    for Difference { name, change, .. } in &comparison.differences {
        say(out, format_args!("{:12} {name}: {}", change.kind(), change.detail()))?;
    }
    let converted = if comparison.is_converted() {
        ", with the second's axes and unit converted to the first's"
    } else {
        ""
    };
    writeln!(
        out,
        "{} matched, {}{converted}",
        counted(comparison.matched, "bone"),
        counted(comparison.differences.len(), "difference")
    )
}

fn report(comparison: &Comparison, is_same: bool) -> Value {
    let [mut missing, mut added, mut reparented, mut moved]: [Vec<Value>; 4] = Default::default();
    for Difference { name, change, .. } in &comparison.differences {
        match change {
            Change::Missing => missing.push(json!({"name": name})),
            Change::Added => added.push(json!({"name": name})),
            Change::Reparented { from, to } => {
                reparented.push(json!({"name": name, "from": from, "to": to}))
            }
            Change::Moved { distance, degrees, scale } => moved.push(
                json!({"name": name, "distance": distance, "degrees": degrees, "scale": scale}),
            ),
        }
    }
    json!({"same": is_same, "matched": comparison.matched, "converted": comparison.is_converted(),
        "missing": missing, "added": added, "reparented": reparented, "moved": moved})
}
