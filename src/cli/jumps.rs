//! `orbkin jumps`.

use super::{Globals, Output, note, with_progress};
use crate::jobs::jumps::list;
use crate::orbit::{Epoch, ObjectId};
use crate::present::jumps::{sight_of_many, sight_of_one, write_jumps};
use anyhow::Result;

/// List the steps in objects' histories that the model does not explain
///
/// The kind is `unexplained` where the object cannot manoeuvre, and `manoeuvre` otherwise. A step is listed once
/// later sets bear it out.
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Examples:\n  orbkin jumps\n  orbkin jumps 3692\n  orbkin jumps --since 2024-01-01 --format csv"
)]
pub struct Jumps {
    /// The objects to search [default: all]
    #[arg(value_name = "OBJECT_ID")]
    objects: Vec<ObjectId>,
    /// Only those whose later set is from this date on
    #[arg(long, value_name = "DATE")]
    since: Option<Epoch>,
    #[command(flatten)]
    output: Output,
}

impl Jumps {
    pub fn run(self, globals: &Globals) -> Result<()> {
        let catalogue = globals.open()?;
        let found = with_progress(|progress| list(&catalogue, &self.objects, self.since, progress))?;
        write_jumps(std::io::stdout().lock(), self.output.format, &found.jumps)?;
        if found.courses.is_empty() {
            note("There are no observed sets to search. Add some with `orbkin import` or `orbkin fetch`.");
        } else if self.objects.is_empty() {
            sight_of_many(&found.courses).into_iter().for_each(note);
        } else {
            found
                .courses
                .iter()
                .for_each(|(id, course)| note(format_args!("Object {id}: {}", sight_of_one(course))));
        }
        Ok(())
    }
}
