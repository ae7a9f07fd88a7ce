//! `orbkin date`.

use super::{Globals, Output, note, with_progress};
use crate::catalogue::Catalogue;
use crate::family::{Breakup, FamilyId};
use crate::formats::launch;
use crate::jobs::date::{Dating, Subject, date};
use crate::jobs::hazard::character;
use crate::jobs::inspect::judged_run;
use crate::jobs::tables::why_undated;
use crate::present::write_breakup;
use crate::progress::Progress;
use crate::view_model::JudgedFamily;
use anyhow::Result;

/// Date a break-up by rewinding its fragments' orbits until they meet
///
/// Without --family or --launch, all fragments are taken for one cloud. For a family, notes on standard error say what
/// kind of event it was.
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:\n  orbkin date --family F3\n  orbkin date --launch 2018-079")]
pub struct Date {
    /// A family of the last run, as F3 or 3
    #[arg(long, value_name = "F", value_parser = family_id)]
    family: Option<FamilyId>,
    /// The largest family of a launch, as 2018-079
    #[arg(long, value_name = "L", value_parser = launch, conflicts_with = "family")]
    launch: Option<String>,
    #[command(flatten)]
    output: Output,
}

pub fn family_id(text: &str) -> Result<FamilyId, &'static str> {
    text.trim_start_matches(['F', 'f']).parse().map_err(|_| "write a family as F3 or 3")
}

impl Date {
    pub fn run(self, globals: &Globals) -> Result<()> {
        let subject =
            self.family.map(Subject::Family).or(self.launch.map(Subject::Launch)).unwrap_or(Subject::All);
        let mut catalogue = globals.open()?;
        let Dating { fragments, breakup } =
            with_progress(|progress| date(&mut catalogue, &subject, progress))?;
        write_breakup(std::io::stdout().lock(), self.output.format, breakup, fragments)?;
        if breakup.is_none() {
            note(format_args!("warning: {}", why_undated(fragments)));
        }
        for (heading, text) in with_progress(|progress| describe(&catalogue, &subject, breakup, progress))? {
            note(format_args!("{heading}: {text}"));
        }
        Ok(())
    }
}

/// The character of the family that was dated, if the subject is one.
fn describe(
    catalogue: &Catalogue,
    subject: &Subject,
    breakup: Option<Breakup>,
    progress: &Progress,
) -> Result<Vec<(String, String)>> {
    if *subject == Subject::All {
        return Ok(Vec::new());
    }
    let analysis = judged_run(catalogue, progress)?;
    let is_subject = |family: &JudgedFamily| match subject {
        Subject::Launch(launch) => family.family.launch.as_ref() == Some(launch),
        _ => *subject == Subject::Family(family.id()),
    };
    let largest =
        analysis.families.iter().filter(|family| is_subject(family)).max_by_key(|family| family.rows.len());
    // After a run with other settings the stored family is not the one that was dated.
    let epoch = |breakup: Option<Breakup>| breakup.map(|breakup| breakup.epoch);
    match largest.filter(|family| epoch(family.family.breakup) == epoch(breakup)) {
        Some(family) => Ok(character(catalogue, &analysis, family, progress)?.description()),
        None => Ok(Vec::new()),
    }
}
