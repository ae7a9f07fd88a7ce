//! `orbkin verdict`.

use super::date::family_id;
use super::{Globals, note};
use crate::catalogue::{Status, VerdictEdit};
use crate::family::FamilyId;
use crate::formats::verdicts::read_verdicts;
use crate::jobs::verdict::{Request, import, rule};
use crate::orbit::{Epoch, ObjectId};
use crate::text::counted;
use anyhow::{Context, Result, anyhow};
use std::path::PathBuf;
use std::str::FromStr;

/// Rule on a family: flag, name or annotate it, correct its members, parent or date, merge or split it
///
/// Rulings hold through later imports and runs. `orbkin export verdicts` lists them, and `--verdicts` applies them
/// to `export families` and `export members`.
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Examples:\n  orbkin verdict F3 --status confirmed --parent 43652\n  orbkin verdict F3 --merge F17\n  \
                        orbkin verdict --undo\n  orbkin verdict --import verdicts.csv"
)]
#[command(group = clap::ArgGroup::new("subject").required(true))]
pub struct Verdict {
    /// A family of the last run, as F3 or 3
    #[arg(value_parser = family_id, group = "subject", requires = "rulings")]
    family: Option<FamilyId>,
    #[command(flatten)]
    rulings: Rulings,
    /// Take back the last ruling
    #[arg(long, group = "subject", conflicts_with = "rulings")]
    undo: bool,
    /// Make again the ruling that was taken back last
    #[arg(long, group = "subject", conflicts_with = "rulings")]
    redo: bool,
    /// Take over what `export verdicts` wrote in another catalogue, as CSV or JSON
    #[arg(long, value_name = "FILE", group = "subject", conflicts_with = "rulings")]
    import: Option<PathBuf>,
}

#[derive(Debug, clap::Args)]
#[group(id = "rulings", multiple = true)]
struct Rulings {
    /// flagged, confirmed, rejected or none
    #[arg(long, value_name = "STATUS", value_parser = status)]
    status: Option<Clearable<Status>>,
    /// Your name for it; empty takes it off
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    name: Option<String>,
    /// Your note on it; empty takes it off
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    note: Option<String>,
    /// Its parent, or none for the program's own
    #[arg(long, value_name = "OBJECT_ID", value_parser = clearable::<ObjectId>)]
    parent: Option<Clearable<ObjectId>>,
    /// Its date, or none for the program's own
    #[arg(long, value_name = "DATE", value_parser = clearable::<Epoch>)]
    date: Option<Clearable<Epoch>>,
    /// Take in these other families
    #[arg(long, value_name = "FAMILY", value_parser = family_id, value_delimiter = ',', num_args = 1..)]
    merge: Vec<FamilyId>,
    /// Make these objects members
    #[arg(long, value_name = "OBJECT_ID", value_delimiter = ',', num_args = 1..)]
    add: Vec<ObjectId>,
    /// Take these members out
    #[arg(long, value_name = "OBJECT_ID", value_delimiter = ',', num_args = 1..)]
    remove: Vec<ObjectId>,
    /// Make these members a new family
    #[arg(long, value_name = "OBJECT_ID", value_delimiter = ',', num_args = 1..)]
    split: Vec<ObjectId>,
}

/// A value, or the word `none`.
#[derive(Debug, Clone)]
struct Clearable<T>(Option<T>);

fn clearable<T: FromStr>(text: &str) -> Result<Clearable<T>, T::Err> {
    (text != "none").then(|| text.parse()).transpose().map(Clearable)
}

fn status(text: &str) -> Result<Clearable<Status>, &'static str> {
    let status = Status::from_word(text);
    (status.is_some() || text == "none")
        .then_some(Clearable(status))
        .ok_or("give flagged, confirmed, rejected or none")
}

impl Rulings {
    fn requests(self) -> Vec<Request> {
        let words = [
            self.status.map(|status| VerdictEdit::Status(status.0)),
            self.name.map(VerdictEdit::Name),
            self.note.map(VerdictEdit::Note),
        ];
        let corrections = [
            self.parent.map(|parent| VerdictEdit::Parent(parent.0)),
            self.date.map(|date| VerdictEdit::Date(date.0)),
        ];
        let members = self
            .add
            .into_iter()
            .map(VerdictEdit::Add)
            .chain(self.remove.into_iter().map(VerdictEdit::Remove));
        let rulings = words.into_iter().chain(corrections).flatten().chain(members).map(Request::Rule);
        let split = (!self.split.is_empty()).then_some(Request::Split(self.split));
        self.merge.into_iter().map(Request::Merge).chain(rulings).chain(split).collect()
    }
}

impl Verdict {
    pub fn run(self, globals: &Globals) -> Result<()> {
        let mut catalogue = globals.open()?;
        let accounts = match (self.family, self.import) {
            (Some(family), _) => rule(&mut catalogue, family, self.rulings.requests())?,
            (None, Some(path)) => {
                let bytes =
                    std::fs::read(&path).with_context(|| format!("cannot read {}", path.display()))?;
                let refusal = |cause| {
                    anyhow!(
                        "{}: {cause}; give what `orbkin export verdicts --format csv` wrote",
                        path.display()
                    )
                };
                let (accounts, homeless) = import(&mut catalogue, &read_verdicts(&bytes).map_err(refusal)?)?;
                if homeless > 0 {
                    note(format_args!(
                        "warning: no family here matches {}; each is kept until its family appears",
                        counted(homeless, "verdict")
                    ));
                }
                accounts
            }
            (None, None) if self.undo => {
                catalogue.undo()?.iter().map(|decision| format!("undone: {decision}")).collect()
            }
            (None, None) => catalogue.redo()?.iter().map(|decision| format!("redone: {decision}")).collect(),
        };
        accounts.iter().for_each(note);
        if accounts.is_empty() {
            note("nothing changed");
        }
        Ok(())
    }
}
