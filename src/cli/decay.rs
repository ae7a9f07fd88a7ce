//! `orbkin decay`.

use super::date::family_id;
use super::{Globals, Output, note, with_progress};
use crate::dynamics::CloudLife;
use crate::family::FamilyId;
use crate::formats::table::{Cell, Column, Format};
use crate::jobs::decay::{Forecast, Pieces, forecast};
use crate::jobs::inspect::analyse;
use crate::orbit::Epoch;
use crate::orbit::constants::DAYS_PER_YEAR;
use crate::text::counted;
use crate::view_model::Census;
use anyhow::Result;
use std::io::{self, Write};

/// The re-entries that the overview lists.
const NEXT_REENTRIES: usize = 10;

/// Forecast how long a cloud stays up, under a weak, the expected and a strong Sun
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Examples:\n  orbkin decay --family F3\n  orbkin decay --launch 1982-092 --show reentries --format csv"
)]
#[command(group = clap::ArgGroup::new("cloud").required(true))]
pub struct Decay {
    /// A family, as F3 or 3, with your verdicts applied
    #[arg(long, group = "cloud", value_name = "F", value_parser = family_id)]
    family: Option<FamilyId>,
    /// The fragments filed under a launch, as 2018-079
    #[arg(long, group = "cloud", value_name = "L")]
    launch: Option<String>,
    /// How far to look ahead from the date of the cloud
    #[arg(long, default_value_t = 100, value_parser = clap::value_parser!(u32).range(1..=1000))]
    years: u32,
    /// One table in full [default: an overview of all three; in CSV and JSON, counts]
    #[arg(long, value_enum, value_name = "TABLE")]
    show: Option<Part>,
    /// Ignore the Sun's record after this date, as a forecast made then had to
    #[arg(long, value_name = "DATE")]
    sun_known_until: Option<Epoch>,
    #[command(flatten)]
    output: Output,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Part {
    /// The time until half of the pieces are down
    HalfLife,
    /// The pieces left in each year
    Counts,
    /// The pieces that come down, soonest first
    Reentries,
}

impl Decay {
    pub fn run(self, globals: &Globals) -> Result<()> {
        let launch = self.launch.as_deref().unwrap_or_default().trim().trim_end_matches(char::is_alphabetic);
        let pieces = self.family.map_or_else(|| Pieces::Launch(launch.to_owned()), Pieces::Family);
        let mut catalogue = globals.open()?;
        let (census, found) = with_progress(|progress| {
            if self.family.is_some() {
                analyse(&mut catalogue, None, progress, || ())?;
            }
            forecast(&catalogue, &pieces, self.years.into(), self.sun_known_until, progress)
        })?;
        match self.show {
            None if self.output.format == Format::Table => {
                self.half_life(&found.life, census)?;
                writeln!(io::stdout())?;
                self.counts(&found.life, is_round)?;
                writeln!(io::stdout())?;
                self.reentries(&found, NEXT_REENTRIES)?;
            }
            Some(Part::HalfLife) => self.half_life(&found.life, census)?,
            None | Some(Part::Counts) => self.counts(&found.life, |_| true)?,
            Some(Part::Reentries) => self.reentries(&found, usize::MAX)?,
        }
        if self.show.is_none_or(|part| part == Part::HalfLife) && found.life.half_life_years().contains(&None)
        {
            note(format_args!(
                "note: an empty half-life is longer than the forecast; raise --years from {}",
                self.years
            ));
        }
        remarks(census, &found).into_iter().for_each(note);
        found.sun_caveat.iter().for_each(|caveat| note(format_args!("note: {caveat}")));
        Ok(())
    }

    fn half_life(&self, life: &CloudLife, census: Census) -> io::Result<()> {
        let years = ["half_life_years", "weak_sun", "strong_sun"].map(|name| Column::fixed(name, 2));
        let counts = ["listed", "presumed_down", "unknown"].map(Column::new);
        let first = [Column::date("epoch"), Column::new("pieces")];
        let mut table = self.output.table(first.into_iter().chain(years).chain(counts));
        let first = [life.start.into(), life.reentries.len().into()];
        let counts = [census.listed, census.presumed_down, census.unknown].map(Cell::from);
        table.row(first.into_iter().chain(expected_first(life.half_life_years())).chain(counts))?;
        table.finish()
    }

    /// Ends with the first year in which nothing is left.
    fn counts(&self, life: &CloudLife, is_shown: fn(u32) -> bool) -> io::Result<()> {
        let counts = ["pieces", "weak_sun", "strong_sun"].map(Column::new);
        let mut table =
            self.output.table([Column::new("years"), Column::date("epoch")].into_iter().chain(counts));
        for years in (0..=self.years).filter(|&years| is_shown(years) || years == self.years) {
            let epoch = life.start.plus_days(f64::from(years) * DAYS_PER_YEAR);
            let left = life.left_at(epoch);
            table.row([years.into(), epoch.into()].into_iter().chain(expected_first(left)))?;
            if left == [0; 3] {
                break;
            }
        }
        table.finish()
    }

    fn reentries(&self, found: &Forecast, most: usize) -> io::Result<()> {
        let piece = ["object_id", "name", "designator", "ballistic_m2_kg"].map(Column::new);
        let dates = ["reentry", "weak_sun", "strong_sun"].map(Column::date);
        let error = [Column::fixed("ballistic_sigma_m2_kg", 4), Column::new("ballistic_source")];
        let mut table = self.output.table(piece.into_iter().chain(dates).chain(error));
        for n in found.life.next_reentries().into_iter().take(most) {
            let (object, drag) = (&found.pieces[n].object, found.pieces[n].ballistic);
            let piece = [
                object.id.into(),
                (&object.name).into(),
                object.designator.as_ref().into(),
                drag.m2_kg.into(),
            ];
            let error = [drag.sigma_m2_kg.into(), drag.source.word().into()];
            table.row(piece.into_iter().chain(expected_first(found.life.reentries[n])).chain(error))?;
        }
        table.finish()
    }
}

/// What the counts leave unsaid.
fn remarks(census: Census, Forecast { pieces, life, .. }: &Forecast) -> Vec<String> {
    let unlisted = (census.listed == 0).then(|| {
        format!(
            "warning: no piece is listed any more; the forecast starts when they last were, on {}",
            life.start.date()
        )
    });
    let overdue = Some(life.overdue()).filter(|&count| count > 0).map(|count| {
        format!(
            "note: {} should have come down since the last set, and will count only at the start",
            counted(count, "piece")
        )
    });
    let latest = pieces.iter().max_by_key(|piece| piece.observed.epoch);
    let ahead = latest.filter(|piece| piece.observed.epoch.days_since(life.start) > DAYS_PER_YEAR / 2.0).map(|piece| {
        format!(
            "warning: object {} has a set of {}, long after the rest, and is taken to be up until then; check its year",
            piece.object.id,
            piece.observed.epoch.date()
        )
    });
    [unlisted, overdue, ahead].into_iter().flatten().collect()
}

/// Each of the first years, and ever fewer of the later ones.
fn is_round(years: u32) -> bool {
    years <= 5
        || years <= 25 && years.is_multiple_of(5)
        || years <= 100 && years.is_multiple_of(25)
        || years.is_multiple_of(100)
}

fn expected_first<'a>([weak, expected, strong]: [impl Into<Cell<'a>>; 3]) -> [Cell<'a>; 3] {
    [expected.into(), weak.into(), strong.into()]
}
