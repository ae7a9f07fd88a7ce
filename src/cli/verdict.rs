//! `orbkin verdict`.

use super::date::family_id;
use super::{Globals, note};
use crate::catalogue::{Status, VerdictEdit};
use crate::family::FamilyId;
use crate::formats::verdicts::read_verdicts;
use crate::jobs::verdict::{Imported, Request, Subject, import, rule};
use crate::orbit::{Epoch, ObjectId};
use crate::text::counted;
use anyhow::{Context, Result, anyhow};
use std::path::PathBuf;
use std::str::FromStr;

/// Flag, name or annotate a family or an object; correct, merge or split a family
///
/// Verdicts hold through later imports and runs, and every command that reads a family follows them.
/// `orbkin export verdicts` lists them, and `--verdicts` applies them to `export families` and `export members`.
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Examples:\n  orbkin verdict F3 --status confirmed --parent 43652\n  orbkin verdict F3 --merge F17\n  \
                        orbkin verdict --object 3692 --status flagged --note \"Jumped in February\"\n  orbkin verdict --undo\n  orbkin verdict --import verdicts.csv"
)]
#[command(group = clap::ArgGroup::new("subject").required(true))]
pub struct Verdict {
    /// A family of the last run, as F3 or 3
    #[arg(value_parser = family_id, group = "subject", requires = "edits")]
    family: Option<FamilyId>,
    /// Rule on this object instead: its status, name and notes
    #[arg(long, value_name = "OBJECT_ID", group = "subject", requires = "edits")]
    #[arg(conflicts_with_all = ["parent", "date", "merge", "add", "remove", "split"])]
    object: Option<ObjectId>,
    #[command(flatten)]
    edits: Edits,
    /// Who makes the verdict [default: ORBKIN_AUTHOR, or your login name]
    #[arg(long, value_name = "NAME", requires = "edits")]
    author: Option<String>,
    /// Take back the last verdict
    #[arg(long, group = "subject", conflicts_with = "edits")]
    undo: bool,
    /// Make again the verdict that was taken back last
    #[arg(long, group = "subject", conflicts_with = "edits")]
    redo: bool,
    /// Take over what `export verdicts` wrote in another catalogue, as CSV or JSON
    #[arg(long, value_name = "FILE", group = "subject", conflicts_with = "edits")]
    import: Option<PathBuf>,
}

#[derive(Debug, clap::Args)]
#[group(id = "edits", multiple = true)]
struct Edits {
    /// flagged, confirmed, rejected or none
    #[arg(long, value_name = "STATUS", value_parser = status)]
    status: Option<Clearable<Status>>,
    /// Your name for it; empty takes it off
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    name: Option<String>,
    /// Add a note to those that it has; empty takes them all off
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

impl Edits {
    fn requests(self) -> Vec<Request> {
        let words = [
            self.status.map(|status| VerdictEdit::Status(status.0)),
            self.name.map(VerdictEdit::Name),
            self.note.map(
                |note| if note.is_empty() { VerdictEdit::Note(note) } else { VerdictEdit::AddNote(note) },
            ),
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
        let edits = words.into_iter().chain(corrections).flatten().chain(members).map(Request::Edit);
        let split = (!self.split.is_empty()).then_some(Request::Split(self.split));
        self.merge.into_iter().map(Request::Merge).chain(edits).chain(split).collect()
    }
}

impl Verdict {
    pub fn run(self, globals: &Globals) -> Result<()> {
        let mut catalogue = globals.open()?;
        let subject = self.family.map(Subject::Family).or(self.object.map(Subject::Object));
        let accounts = match (subject, self.import) {
            (Some(subject), _) => rule(&mut catalogue, subject, self.edits.requests(), self.author)?,
            (None, Some(path)) => {
                let bytes =
                    std::fs::read(&path).with_context(|| format!("cannot read {}", path.display()))?;
                let refusal = |cause| {
                    anyhow!(
                        "{}: {cause}; give what `orbkin export verdicts --format csv` wrote",
                        path.display()
                    )
                };
                let Imported { accounts, homeless, skipped } =
                    import(&mut catalogue, &read_verdicts(&bytes).map_err(refusal)?)?;
                for row in skipped {
                    note(format_args!(
                        "warning: row {row} was left out: it lists no members by which its family could be known"
                    ));
                }
                if homeless > 0 {
                    note(format_args!(
                        "warning: nothing here matches {}; each is kept until its family or object appears",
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
