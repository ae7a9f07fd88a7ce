//! Lists the break-up families in a file of element sets.
//!
//! `cargo run --example families -- fixtures/cloud.tle`

use std::error::Error;
use std::fs::File;
use std::process::ExitCode;

fn list() -> Result<(), Box<dyn Error>> {
    let path = std::env::args_os().nth(1).ok_or("give a file of element sets, such as fixtures/cloud.tle")?;
    let file = File::open(&path).map_err(|cause| format!("cannot open {}: {cause}", path.display()))?;
    let reading = orbkin::read_orbits(file)?;
    for warning in &reading.warnings {
        eprintln!("warning: {warning}");
    }
    for family in orbkin::find_families(&reading.orbits) {
        println!("F{} {}: {} fragments", family.id, family.name, family.members.len());
        println!("  {}", family.evidence);
    }
    Ok(())
}

fn main() -> ExitCode {
    list().inspect_err(|cause| eprintln!("error: {cause}")).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
