//! `orbkin jumps`.

use super::Globals;
use anyhow::Result;

/// List the steps in objects' histories that the model does not explain
#[derive(Debug, clap::Args)]
pub struct Jumps {}

impl Jumps {
    pub fn run(self, _: &Globals) -> Result<()> {
        anyhow::bail!("this command is not built yet")
    }
}
