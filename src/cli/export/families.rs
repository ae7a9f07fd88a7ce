//! `orbkin export families` and `orbkin export members`.

use crate::catalogue::Catalogue;
use crate::cli::{Output, note};
use crate::family::Family;
use crate::formats::table::{Column, Format};
use crate::jobs::inspect::{judged_run, last_run, why_no_families};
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
        let read = if self.verdicts { judged_run } else { last_run };
        let analysis = read(catalogue, &Progress::default())?;
        if analysis.families.is_empty() {
            note(why_no_families(catalogue)?);
        }
        Ok(analysis)
    }
}

/// `families` are the last run's. The table for people counts no pieces, and so need not read the sky.
pub fn print_families(catalogue: &Catalogue, families: Vec<Family>, output: Output) -> Result<()> {
    let analysis = match output.format == Format::Table && !families.is_empty() {
        true => Analysis::of_families(families),
        false => Options { verdicts: false, output }.analysis(catalogue)?,
    };
    Ok(write_families(std::io::stdout().lock(), output.format, &analysis)?)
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
        let first = [Column::new("object_id"), Column::new("family_id"), Column::fixed("probability", 3)];
        let rest = ["other_launch", "misfiled", "in_orbit", "presence"].map(Column::new);
        let mut table = self.options.output.table(first.into_iter().chain(rest));
        let analysis = self.options.analysis(catalogue)?;
        for family in analysis.families.iter().filter(|family| !family.gone) {
            for (member, &row) in family.family.members.iter().zip(&family.rows) {
                let first = [member.object_id.into(), family.id().into(), member.probability.into()];
                let flags = [member.other_launch, member.misfiled, member.in_orbit].map(Into::into);
                let presence = analysis.presence(row as usize).word().into();
                table.row(first.into_iter().chain(flags).chain([presence]))?;
            }
        }
        Ok(table.finish()?)
    }
}
