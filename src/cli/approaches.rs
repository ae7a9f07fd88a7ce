//! `orbkin approaches`.

use super::Globals;
use anyhow::Result;

/// List close approaches by SGP4
#[derive(Debug, clap::Args)]
pub struct Approaches {}

impl Approaches {
    pub fn run(self, _: &Globals) -> Result<()> {
        anyhow::bail!("this command is not built yet")
    }
}
