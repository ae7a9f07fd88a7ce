//! `orbkin density`.

use super::Globals;
use anyhow::Result;

/// Count the objects per km³ by height
#[derive(Debug, clap::Args)]
pub struct Density {}

impl Density {
    pub fn run(self, _: &Globals) -> Result<()> {
        anyhow::bail!("this command is not built yet")
    }
}
