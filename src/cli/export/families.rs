//! `orbkin export families` and `orbkin export members`.

use crate::catalogue::Catalogue;
use crate::cli::{Output, note};
use crate::family::Family;
use crate::formats::table::Column;
use crate::jobs::inspect::{last_run, why_no_families};
use crate::present::write_families;
use crate::progress::Progress;
use crate::view_model::Analysis;
use anyhow::Result;

/// The families of the last run, most prominent first
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  orbkin export families --format csv > families.csv")]
pub struct Families {
    #[command(flatten)]
    options: Options,
}

/// The members of those families
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  orbkin export members --format csv > members.csv")]
pub struct Members {
    #[command(flatten)]
    options: Options,
}

#[derive(Debug, clap::Args)]
struct Options {
    /// With your names, corrections, merges and splits applied
    #[arg(long)]
    verdicts: bool,
    #[command(flatten)]
    output: Output,
}

impl Options {
    fn analysis(&self, catalogue: &Catalogue) -> Result<Analysis> {
        match self.verdicts {
            true => Ok(last_run(catalogue, &Progress::default())?.judged(&catalogue.decisions()?)),
            false => as_found(catalogue, catalogue.last_families()?),
        }
    }
}

fn as_found(catalogue: &Catalogue, families: Vec<Family>) -> Result<Analysis> {
    if families.is_empty() {
        note(why_no_families(catalogue)?);
    }
    Ok(Analysis::of_families(families).with_records(&catalogue.recorded_breakups()?))
}

pub fn print_families(catalogue: &Catalogue, families: Vec<Family>, output: Output) -> Result<()> {
    Ok(write_families(std::io::stdout().lock(), output.format, &as_found(catalogue, families)?)?)
}

impl Families {
    pub fn run(self, catalogue: &Catalogue) -> Result<()> {
        Ok(write_families(
            std::io::stdout().lock(),
            self.options.output.format,
            &self.options.analysis(catalogue)?,
        )?)
    }
}

impl Members {
    pub fn run(self, catalogue: &Catalogue) -> Result<()> {
        let [object, family, other, misfiled, in_orbit] =
            ["object_id", "family_id", "other_launch", "misfiled", "in_orbit"].map(Column::new);
        let mut table = self.options.output.table([
            object,
            family,
            Column::fixed("probability", 3),
            other,
            misfiled,
            in_orbit,
        ]);
        for candidate in self.options.analysis(catalogue)?.families.iter().filter(|candidate| !candidate.gone)
        {
            for member in &candidate.family.members {
                let flags = [member.other_launch, member.misfiled, member.in_orbit].map(Into::into);
                table.row(
                    [member.object_id.into(), candidate.id().into(), member.probability.into()]
                        .into_iter()
                        .chain(flags),
                )?;
            }
        }
        Ok(table.finish()?)
    }
}
