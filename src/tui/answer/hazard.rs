//! Density, risk and close approaches as tables.

use super::{ANSWER, Answer, IN_ALL, headed};
use crate::family::FamilyId;
use crate::hazard::Approach;
use crate::jobs::documents::Document;
use crate::jobs::hazard::DensityRequest;
use crate::present::hazard::{
    ApproachList, DensityProfile, RiskAssessment, RiskRow, Shell, Source, TargetRisk, odds,
};
use crate::text::grouped;
use crate::tui::chart::Chart;
use crate::tui::listing::About;
use crate::tui::sheet::Kind::{Greatest, Least, Text};
use crate::tui::sheet::{Cell, Column, MOST_ROWS, Row, Sheet};

static DENSITY: [Column; 5] = [
    Column::new("Height km", 1, Least),
    Column::new("Objects", 1, Greatest),
    Column::new("Per km³", 1, Greatest),
    Column::new("Background", 3, Greatest),
    Column::new("Share", 2, Greatest),
];
/// Those that the whole sky has.
const SKY_COLUMNS: usize = 3;

static RISK: [Column; 8] = [
    Column::new("Satellite", 1, Text),
    Column::new("Source", 1, Text),
    Column::new("Chance", 1, Greatest),
    Column::new("Share now", 1, Greatest),
    Column::new("Flux /m²/yr", 2, Greatest),
    Column::new("km/s", 3, Greatest),
    Column::new("Mean flux", 4, Greatest),
    Column::new("Rank", 0, Least),
];

static APPROACHES: [Column; 7] = [
    Column::new("Time, UTC", 1, Least),
    Column::new("Miss km", 1, Least),
    Column::new("km/s", 3, Greatest),
    Column::new("Object", 1, Text),
    Column::new("Other", 1, Text),
    Column::new("Ages, d", 2, Least),
    Column::new("Families", 4, Text),
];

fn share(share: f64) -> Cell {
    Cell::worded(share, format_args!("{:.1}%", 100.0 * share))
}

impl Answer {
    pub fn of_density(whole: DensityProfile, request: &DensityRequest) -> Self {
        let profile = if request.heights_km.is_some() { whole.clone() } else { whole.clone().bulk() };
        let row = |shell: &Shell| Row {
            cells: vec![
                Cell::fixed(shell.height_km, usize::from(shell.height_km.fract() != 0.0)),
                Cell::fixed(shell.objects, 2),
                Cell::scientific(shell.density_per_km3()),
                Cell::fixed(shell.background, 2),
                share(shell.share()),
            ],
            ..Row::default()
        };
        let columns = if profile.cloud.is_some() { &DENSITY[..] } else { &DENSITY[..SKY_COLUMNS] };
        let figure = profile.figure();
        Self {
            title: figure.title.clone(),
            account: [headed(ANSWER, [profile.summary()]), headed("Caveat", profile.caveats())].concat(),
            chart: Some(Chart::new(figure)),
            sheet: Sheet::new(columns, profile.shells.iter().take(MOST_ROWS).map(row).collect(), 0),
            document: Document::Density(whole.into()),
        }
    }

    pub fn of_risk(title: String, found: RiskAssessment, family: Option<FamilyId>) -> Self {
        let is_of_several = found.targets.len() > 1;
        let row = |(rank, (target, row)): (usize, (&TargetRisk, &RiskRow))| {
            let (source, link) = match row.source {
                Source::All => ("all tracked objects".into(), None),
                Source::Family(id) => (format!("F{id} {}", row.name), Some(id)),
                Source::Other => ("those in no family".into(), None),
            };
            let cells = [
                Cell::text(&target.title),
                Cell::text(source),
                Cell::worded(
                    row.probability,
                    if row.probability > 0.0 { odds(row.probability) } else { "0".into() },
                ),
                share(row.share),
                Cell::scientific(row.risk.flux.per_m2_year),
                Cell::fixed(row.risk.flux.speed_km_s().unwrap_or(f64::NAN), 1),
                Cell::scientific(row.risk.mean_per_m2_year),
                Cell::worded(rank as f64, ""),
            ];
            Row {
                cells: cells.into_iter().skip(usize::from(!is_of_several)).collect(),
                links: link.map(About::Family).or(target.object_id.map(About::Object)).into_iter().collect(),
                account: headed(ANSWER, [found.summary(target, link.or(family))]),
                is_news: false,
            }
        };
        let rows = found.targets.iter().flat_map(|target| target.rows.iter().map(move |row| (target, row)));
        let (columns, rows) =
            (&RISK[usize::from(!is_of_several)..], rows.take(MOST_ROWS).enumerate().map(row).collect());
        Self {
            title,
            account: headed("Caveat", found.caveats()),
            chart: None,
            sheet: Sheet::new(columns, rows, columns.len() - 1),
            document: Document::Risk(found.into()),
        }
    }

    pub fn of_approaches(title: String, list: ApproachList) -> Self {
        let mut closest: Vec<_> = list.found.approaches.iter().collect();
        closest.sort_by(|one, other| one.miss_km.total_cmp(&other.miss_km));
        let cut = (closest.len() > MOST_ROWS)
            .then(|| format!("the table has the closest {}; an export has them all", grouped(MOST_ROWS)));
        let row = |approach: &Approach| {
            let (pair, [age_days, other_age_days]) = (list.pair(approach), list.ages_days(approach));
            let [object, other] = pair.map(|party| Cell::object(&party.object));
            // A narrow table cuts the names, and drops the speed.
            let in_full = format!(
                "{} and {} pass at {:.1} km/s. Their sets are then {age_days:.1} and {other_age_days:.1} days old.",
                object.text.trim_end(),
                other.text.trim_end(),
                approach.speed_km_s
            );
            let families = pair.iter().filter_map(|party| Some(format!("F{}", party.family?)));
            let time = format!("{:.19}", approach.tca.to_string()).replace('T', " ");
            Row {
                cells: vec![
                    Cell::text(time),
                    Cell::fixed(approach.miss_km, 3),
                    Cell::fixed(approach.speed_km_s, 1),
                    object,
                    other,
                    Cell::worded(
                        age_days.abs().max(other_age_days.abs()),
                        format_args!("{age_days:.1} {other_age_days:4.1}"),
                    ),
                    Cell::text(families.collect::<Vec<_>>().join(" ")),
                ],
                links: pair.map(|party| About::Object(party.object.id)).into(),
                account: headed("Selected", [in_full]),
                is_news: false,
            }
        };
        let account = [
            headed("Caveat", list.caveats()),
            headed(IN_ALL, [list.summary()]),
            headed("Warning", list.warnings().into_iter().chain(cut)),
        ];
        Self {
            title: format!("{title} ({})", grouped(closest.len())),
            account: account.concat(),
            chart: None,
            sheet: Sheet::new(&APPROACHES, closest.into_iter().take(MOST_ROWS).map(row).collect(), 1),
            document: Document::Approaches(list.into()),
        }
    }
}
