//! Close approaches, and how far to trust them.

use crate::family::FamilyId;
use crate::formats::table::{Column, Format, Table};
use crate::hazard::{Approach, OLDEST_SET_DAYS, Screened, Screening, Unfit};
use crate::orbit::{Epoch, Object};
use crate::text::{counted, grouped};
use std::io::{self, Write};

/// A low orbit's TLE of this age may be out by more than 10 km along the track.
const STALE_DAYS: f64 = 14.0;
/// A warning gives the names of up to so many objects, and else the numbers of up to so many.
const MOST_NAMED: usize = 5;
const MOST_NUMBERED: usize = 100;
const ACCURACY_CAVEAT: &str = "TLEs are good to kilometres, so this is no basis for a manoeuvre: \
    SOCRATES had Iridium 33 and Cosmos 2251 missing by 584 m";

const COLUMNS: [Column; 11] = [
    Column::new("object_id"),
    Column::new("other_id"),
    Column::new("tca"),
    Column::fixed("miss_km", 3),
    Column::fixed("speed_km_s", 2),
    Column::new("family_id").if_filled(),
    Column::fixed("age_days", 1),
    Column::fixed("other_age_days", 1),
    Column::new("name").if_filled(),
    Column::new("other_name").if_filled(),
    Column::new("other_family_id").if_filled(),
];

/// An object that was screened.
#[derive(Debug, Clone, PartialEq)]
pub struct Party {
    pub object: Object,
    /// Of the set that was carried.
    pub epoch: Epoch,
    pub family: Option<FamilyId>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct ApproachList {
    pub screening: Screening,
    /// What the places in `found` refer to.
    pub parties: Vec<Party>,
    pub found: Screened,
}

impl ApproachList {
    /// The object and the other.
    pub fn pair(&self, approach: &Approach) -> [&Party; 2] {
        [&self.parties[approach.object], &self.parties[approach.other]]
    }

    /// Of each of the two sets at the approach. A set of a later date has a negative age.
    pub fn ages_days(&self, approach: &Approach) -> [f64; 2] {
        self.pair(approach).map(|party| approach.tca.days_since(party.epoch))
    }

    /// `family_id` is the object's family or, if it has none, the other's.
    pub fn write(&self, out: impl Write, format: Format) -> io::Result<()> {
        let mut table = Table::new(out, format, COLUMNS);
        for approach in &self.found.approaches {
            let ([one, other], [age_days, other_age_days]) = (self.pair(approach), self.ages_days(approach));
            table.row([
                one.object.id.into(),
                other.object.id.into(),
                approach.tca.into(),
                approach.miss_km.into(),
                approach.speed_km_s.into(),
                one.family.or(other.family).into(),
                age_days.into(),
                other_age_days.into(),
                (&one.object.name).into(),
                (&other.object.name).into(),
                other.family.into(),
            ])?;
        }
        table.finish()
    }

    /// How many there are, and the closest.
    pub fn summary(&self) -> String {
        let (Screening { from, days, within_km, .. }, approaches) = (self.screening, &self.found.approaches);
        let lost = self.found.not_carried.len();
        if approaches.is_empty() && lost == self.parties.len() {
            return "Nothing is known of any approach: there is no set of these objects that SGP4 can carry through that time.".into();
        }
        let count = match approaches.len() {
            0 if lost > 0 => "Among the sets that SGP4 can carry, no approach".into(),
            0 => "No approach".into(),
            1 => "1 approach".into(),
            count => format!("{} approaches", grouped(count)),
        };
        let [from, until] = [from, from.plus_days(days)].map(to_the_minute);
        let closest = approaches.iter().min_by(|a, b| a.miss_km.total_cmp(&b.miss_km)).map(|closest| {
            let [one, other] = self.pair(closest).map(title);
            format!(
                " The closest is {:.3} km, between {one} and {other} at {}.",
                closest.miss_km,
                to_the_minute(closest.tca)
            )
        });
        format!("{count} within {within_km} km from {from} to {until}.{}", closest.unwrap_or_default())
    }

    /// Counts and names the sets that were left out, and counts the approaches that rest on stale ones.
    pub fn warnings(&self) -> Vec<String> {
        let causes = [
            (Unfit::Decayed, "for some or all of the time, which mostly means that they have decayed".into()),
            (
                Unfit::TooOld,
                format!("to a time more than {OLDEST_SET_DAYS} days from its epoch; start nearer to it"),
            ),
            (Unfit::OtherKind, "of mean or osculating elements; it needs a TLE or an OMM".into()),
        ];
        let left_out = |(why, cause): (Unfit, String)| {
            let sets = self.found.not_carried.iter().filter(|set| set.why == why);
            let parties: Vec<_> = sets.map(|set| &self.parties[set.set]).collect();
            (!parties.is_empty()).then(|| {
                format!("SGP4 cannot carry {} {cause}: {}", counted(parties.len(), "set"), named(&parties))
            })
        };
        let is_stale =
            |approach: &&Approach| self.ages_days(approach).iter().any(|age| age.abs() > STALE_DAYS);
        let stale = self.found.approaches.iter().filter(is_stale).count();
        let stale = (stale > 0).then(|| {
            format!(
                "a set is over {STALE_DAYS} days old in {} of these approaches, and may be out by tens of km",
                grouped(stale)
            )
        });
        causes.into_iter().filter_map(left_out).chain(stale).collect()
    }

    pub fn caveats(&self) -> Vec<String> {
        vec![ACCURACY_CAVEAT.into()]
    }
}

fn named(parties: &[&Party]) -> String {
    let name =
        |party: &&Party| if parties.len() > MOST_NAMED { party.object.id.to_string() } else { title(party) };
    let rest = (parties.len() > MOST_NUMBERED)
        .then(|| format!("and {} more", grouped(parties.len() - MOST_NUMBERED)));
    parties.iter().take(MOST_NUMBERED).map(name).chain(rest).collect::<Vec<_>>().join(", ")
}

fn title(party: &Party) -> String {
    format!("{} {}", party.object.id, party.object.name).trim_end().into()
}

/// `2024-04-09T06:07Z`.
pub(super) fn to_the_minute(epoch: Epoch) -> String {
    format!("{:.16}Z", epoch.to_string())
}
