//! `orbkin proper`.

use super::method::MethodOptions;
use super::{Globals, note, with_progress};
use crate::catalogue::Epochs;
use crate::dynamics::Forces;
use crate::jobs::proper::{Settings, update};
use anyhow::Result;

/// Compute the proper elements that are missing or stale
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  orbkin proper --epochs all && orbkin export proper --epochs all")]
pub struct Proper {
    #[command(flatten)]
    method: MethodOptions,
    /// Which of each object's sets
    #[arg(long, value_enum, default_value_t)]
    epochs: Epochs,
    /// Any of j2, j3, j4, moon, sun, seasons, radiation and precession
    #[arg(long, value_name = "LIST", default_value_t)]
    forces: Forces,
}

impl Proper {
    pub fn run(self, globals: &Globals) -> Result<()> {
        let settings = Settings { choice: self.method.choice()?, forces: self.forces };
        let mut catalogue = globals.open()?;
        match with_progress(|progress| update(&mut catalogue, settings, self.epochs, progress))? {
            0 => note("No proper elements are missing or stale."),
            count => note(format_args!(
                "Computed the proper elements of {count} sets; `orbkin export proper` prints them."
            )),
        }
        Ok(())
    }
}
