//! `orbkin calibrate`, a tool for orbkin's developers.

use super::{Output, note, with_progress};
use crate::calibrate::{Sample, calibrate};
use crate::formats::events::read_events;
use crate::formats::table::Column;
use crate::jobs::population::{SetsInMemory, read_sets};
use anyhow::{Context, Result};
use std::path::{Path, PathBuf};

/// Fit the method's constants again, and check them on other catalogues
///
/// A development tool, whose options and output may change. Files joined by commas make one catalogue with a history.
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Example:\n  orbkin calibrate --events events.csv --fit 2006.tle 2010.tle --check 2025.tle"
)]
pub struct Calibrate {
    /// A table of recorded break-ups
    #[arg(long, value_name = "FILE", required = true, num_args = 1..)]
    events: Vec<PathBuf>,
    /// Catalogues to fit on
    #[arg(long, value_name = "FILES", required = true, num_args = 1..)]
    fit: Vec<String>,
    /// Catalogues to check on
    #[arg(long, value_name = "FILES", required = true, num_args = 1..)]
    check: Vec<String>,
    /// Later catalogues, which show what became of the unidentified objects
    #[arg(long, value_name = "FILE", num_args = 1..)]
    later: Vec<PathBuf>,
    #[command(flatten)]
    output: Output,
}

impl Calibrate {
    pub fn run(self) -> Result<()> {
        let mut events = Vec::new();
        for path in &self.events {
            let bytes = std::fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
            let (read, warnings) = read_events(&bytes).with_context(|| path.display().to_string())?;
            warnings.iter().for_each(|(line, cause)| {
                note(format_args!("warning: {}, line {line}: {cause}", path.display()))
            });
            events.extend(read);
        }
        let fits = with_progress(|progress| {
            let read = |catalogues: &[String]| -> Result<Vec<Sample>> {
                catalogues
                    .iter()
                    .map(|files| Sample::read(files.split(',').map(Path::new), progress))
                    .collect()
            };
            let later = read_sets(self.later.iter().map(PathBuf::as_path))?;
            let later =
                SetsInMemory::new(later.iter().map(|(object, set)| (object, set))).population(progress)?;
            anyhow::Ok(calibrate(&read(&self.fit)?, &read(&self.check)?, &events, &later, progress)?)
        })?;

        let names = ["constant", "value", "cases"].map(Column::new);
        let mut table = self
            .output
            .table(names.into_iter().chain(["in_use", "fitted"].map(|name| Column::fixed(name, 5))));
        for fit in &fits {
            for &(name, used, new) in &fit.values {
                table.row([fit.constant.into(), name.into(), fit.cases.into(), used.into(), new.into()])?;
            }
        }
        table.finish()?;
        let names = ["constant", "values", "class", "cases"].map(Column::new);
        let mut table = self
            .output
            .table(names.into_iter().chain(["stated", "observed"].map(|name| Column::fixed(name, 2))));
        for fit in &fits {
            for (values, classes) in ["in use", "fitted"].into_iter().zip(&fit.reliability) {
                for class in classes {
                    let (name, shares) = ((&class.name).into(), [class.stated.into(), class.observed.into()]);
                    table.row(
                        [fit.constant.into(), values.into(), name, class.cases.into()]
                            .into_iter()
                            .chain(shares),
                    )?;
                }
            }
        }
        Ok(table.finish()?)
    }
}
