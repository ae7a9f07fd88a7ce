//! `orbkin risk`.

use super::Globals;
use anyhow::Result;

/// Give the flux of tracked objects on an orbit
#[derive(Debug, clap::Args)]
pub struct Risk {}

impl Risk {
    pub fn run(self, _: &Globals) -> Result<()> {
        anyhow::bail!("this command is not built yet")
    }
}
