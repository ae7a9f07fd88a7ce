//! The flux through satellites' orbits, by its source.

use crate::family::FamilyId;
use crate::formats::table::{Cell, Column, Format, Table};
use crate::hazard::{Exposure, Risk};
use crate::orbit::{Epoch, ObjectId};
use crate::text::grouped;
use std::fmt;
use std::io::{self, Write};

pub(super) const FORECAST_CAVEAT: &str =
    "the forecast has no launches and no new break-ups, and all objects decay but those seen to manoeuvre";
const TRACKED_CAVEAT: &str = "only catalogued objects count, which in low orbit are those of about 10 cm and more; \
    smaller pieces are far more numerous, and no avoiding manoeuvre is assumed";
const AVERAGE_CAVEAT: &str = "the flux is a mean over all places along the orbits and all directions of the perigees; \
    it fails for a cloud that is only days old, within a constellation, and for perigees that stand still, as Molniya's do";

const COLUMNS: [Column; 8] = [
    Column::new("object_id").if_filled(),
    Column::new("source"),
    Column::new("flux_per_m2_year"),
    Column::fixed("share", 4),
    Column::fixed("speed_km_s", 2),
    Column::new("probability"),
    Column::new("mean_flux_per_m2_year"),
    Column::new("source_name").if_filled(),
];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Source {
    All,
    Family(FamilyId),
    /// Every object that is in no family.
    Other,
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::All => f.write_str("all"),
            Self::Family(id) => write!(f, "F{id}"),
            Self::Other => f.write_str("other"),
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct RiskRow {
    pub source: Source,
    /// A family's; empty for the other sources.
    pub name: String,
    pub risk: Risk,
    /// Of today's flux from all sources; NaN where that is zero.
    pub share: f64,
    /// Of an impact within the span.
    pub probability: f64,
}

#[derive(Debug, Clone, PartialEq)]
pub struct TargetRisk {
    /// `None` for a typed orbit.
    pub object_id: Option<ObjectId>,
    /// `25544 ISS`, or the typed orbit in words.
    pub title: String,
    /// `All` first, then the families that give any flux from the greatest down, and last `Other`.
    pub rows: Vec<RiskRow>,
}

impl TargetRisk {
    /// `None` for a family that gives no flux.
    pub fn row(&self, source: Source) -> Option<&RiskRow> {
        self.rows.iter().find(|row| row.source == source)
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct RiskAssessment {
    /// The date of the sky, at which the span starts.
    pub start: Epoch,
    pub exposure: Exposure,
    pub targets: Vec<TargetRisk>,
    pub sun_caveat: Option<String>,
}

impl RiskAssessment {
    pub fn write(&self, out: impl Write, format: Format) -> io::Result<()> {
        let mut table = Table::new(out, format, COLUMNS);
        for target in &self.targets {
            for RiskRow { source, name, risk, share, probability } in &target.rows {
                let (source, speed_km_s) = (source.to_string(), risk.flux.speed_km_s().unwrap_or(f64::NAN));
                let numbers =
                    [risk.flux.per_m2_year, *share, speed_km_s, *probability, risk.mean_per_m2_year];
                let first = [target.object_id.into(), Cell::Text(&source)];
                table.row(first.into_iter().chain(numbers.map(Cell::from)).chain([name.into()]))?;
            }
        }
        table.finish()
    }

    /// `10 m² in 1 year from 2022-02-18`.
    pub fn exposure_in_words(&self) -> String {
        let (area_m2, years) = (self.exposure.area_m2(), self.exposure.years());
        format!(
            "{area_m2} m² in {years} year{} from {}",
            if years == 1.0 { "" } else { "s" },
            self.start.date()
        )
    }

    /// A target's chance of an impact, and what one family adds to its flux: this one, or else the one that adds most.
    pub fn summary(&self, target: &TargetRisk, family: Option<FamilyId>) -> String {
        let Some(all) = target.row(Source::All).filter(|all| all.probability > 0.0) else {
            return format!("{}: no tracked object crosses its orbit.", target.title);
        };
        let chance = format!(
            "{}: the chance that a tracked object hits {} is {}.",
            target.title,
            self.exposure_in_words(),
            odds(all.probability)
        );
        let greatest =
            target.rows.iter().map(|row| row.source).find(|source| matches!(source, Source::Family(_)));
        let Some(source) = family.map(Source::Family).or(greatest) else { return chance };
        let effect = match target.row(source) {
            None => "does not cross its orbit".into(),
            Some(row) => match row.risk.flux.speed_km_s() {
                None => {
                    format!("does not cross its orbit yet, but adds {} as it sinks", odds(row.probability))
                }
                Some(speed_km_s) => format!(
                    "gives {} of today's flux, at a mean speed of {speed_km_s:.1} km/s, and a chance of {}",
                    percent(row.share),
                    odds(row.probability)
                ),
            },
        };
        format!("{chance} {source} {effect}.")
    }

    pub fn caveats(&self) -> Vec<String> {
        let forecast = format!("the satellite keeps its orbit; {FORECAST_CAVEAT}");
        [TRACKED_CAVEAT.into(), AVERAGE_CAVEAT.into(), forecast]
            .into_iter()
            .chain(self.sun_caveat.clone())
            .collect()
    }
}

/// `1 in 4,300`, to two digits.
pub fn odds(probability: f64) -> String {
    match 1.0 / probability {
        ..10.0 => percent(probability),
        count @ ..1e9 => {
            let unit = 10_f64.powf(count.log10().floor() - 1.0);
            format!("1 in {}", grouped(((count / unit).round() * unit) as usize))
        }
        _ => "under 1 in a billion".into(),
    }
}

pub fn percent(share: f64) -> String {
    if share < 0.005 { "under 1%".into() } else { format!("{:.0}%", 100.0 * share) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn odds_keep_two_digits() {
        let expected = ["50%", "1 in 12", "1 in 4,300", "under 1 in a billion"];
        assert_eq!([0.5, 0.081, 1.0 / 4321.0, 0.0].map(odds), expected);
    }
}
