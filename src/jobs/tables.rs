//! The tables that both the commands and the Python package give, and that need more than [`crate::present`] knows.

use super::cluster::Fit;
use super::propagate::Carried;
use crate::catalogue::{Catalogue, Truth};
use crate::dynamics::Status;
use crate::family::ObjectHistory;
use crate::formats::elements;
use crate::formats::table::{Cell, Column, Format, Table};
use crate::present::reason;
use crate::progress::Progress;
use crate::view_model::Analysis;
use anyhow::Result;
use std::collections::HashMap;
use std::io::{self, Write};

pub const NO_LAUNCH_TO_CHOOSE: &str =
    "no other object has a designator, so there is no launch to choose; import a whole catalogue";

const OBJECT_COLUMNS: [Column; 10] = [
    Column::new("object_id"),
    Column::new("name"),
    Column::new("designator"),
    Column::new("object_type").if_filled(),
    Column::date("launch_date").if_filled(),
    Column::date("decay_date").if_filled(),
    Column::new("rcs_m2").if_filled(),
    Column::new("rcs_size").if_filled(),
    Column::new("intact"),
    Column::new("element_sets"),
];

const TRUTH_COLUMNS: [Column; 10] = [
    Column::new("object_id"),
    Column::new("parent_id"),
    Column::new("breakup_epoch"),
    Column::fixed("size_m", 3),
    Column::fixed("area_to_mass", 4),
    Column::new("mass_kg"),
    Column::fixed("ejection_m_s", 1),
    Column::fixed("a_km", 3),
    Column::fixed("e", 6),
    Column::fixed("i_deg", 4),
];

const ATTRIBUTION_COLUMNS: [Column; 8] = [
    Column::new("object_id"),
    Column::new("rank"),
    Column::new("launch"),
    Column::fixed("probability", 3),
    Column::new("reason"),
    Column::new("family_id"),
    Column::new("name"),
    Column::fixed("none", 3),
];

const DRAG_COLUMNS: [Column; 3] =
    [Column::new("ballistic_m2_kg"), Column::new("ballistic_sigma_m2_kg"), Column::new("ballistic_source")];

pub fn write_objects(out: impl Write, format: Format, catalogue: &Catalogue) -> Result<()> {
    let mut table = Table::new(out, format, OBJECT_COLUMNS);
    catalogue.for_each_object(|object, facts, sets| {
        anyhow::Ok(table.row([
            object.id.into(),
            (&object.name).into(),
            object.designator.as_ref().into(),
            object.object_type.map(|known| known.word()).into(),
            facts.launched.into(),
            facts.decayed.into(),
            facts.rcs_m2.into(),
            facts.rcs_size.map(|size| size.word()).into(),
            object.is_intact().into(),
            sets.into(),
        ])?)
    })?;
    Ok(table.finish()?)
}

pub fn write_members(out: impl Write, format: Format, analysis: &Analysis) -> io::Result<()> {
    let first = [Column::new("object_id"), Column::new("family_id"), Column::fixed("probability", 3)];
    let rest = ["other_launch", "misfiled", "in_orbit", "presence"].map(Column::new);
    let mut table = Table::new(out, format, first.into_iter().chain(rest));
    for family in analysis.families.iter().filter(|family| !family.gone) {
        for (member, &row) in family.family.members.iter().zip(&family.rows) {
            let first = [member.object_id.into(), family.id().into(), member.probability.into()];
            let flags = [member.other_launch, member.misfiled, member.in_orbit].map(Into::into);
            let presence = analysis.presence(row as usize).word().into();
            table.row(first.into_iter().chain(flags).chain([presence]))?;
        }
    }
    table.finish()
}

pub fn write_truth(
    out: impl Write,
    format: Format,
    truth: impl IntoIterator<Item = Truth>,
) -> io::Result<()> {
    let mut table = Table::new(out, format, TRUTH_COLUMNS);
    for Truth { object_id, parent_id, breakup, fragment: f } in truth {
        let k = f.elements;
        let numbers = [f.size_m, f.area_to_mass_m2_kg, f.mass_kg, f.ejection_m_s, k.a_km, k.e, k.i_deg];
        table.row(
            [object_id.into(), parent_id.into(), breakup.into()].into_iter().chain(numbers.map(Into::into)),
        )?;
    }
    table.finish()
}

/// Judges each group of objects in turn, and gives the number of rows.
pub fn write_attributions(
    out: impl Write,
    format: Format,
    fit: &Fit,
    groups: &[&[&ObjectHistory]],
    progress: &Progress,
) -> Result<usize> {
    let (mut table, mut rows, mut written) = (Table::new(out, format, ATTRIBUTION_COLUMNS), 0, Ok(()));
    let members = fit
        .families
        .iter()
        .flat_map(|family| family.members.iter().map(|member| (member.object_id, family.id)));
    let holders: HashMap<_, _> = members.collect();
    for objects in groups {
        fit.attribute(objects, progress, |id, origins| {
            let none = (1.0 - origins.iter().map(|origin| origin.probability).sum::<f64>()).max(0.0);
            rows += origins.len();
            for (rank, origin) in (1_usize..).zip(&origins) {
                let reason = reason(origin);
                let cells: [Cell; 8] = [
                    id.into(),
                    rank.into(),
                    (&origin.launch).into(),
                    origin.probability.into(),
                    (&reason).into(),
                    holders.get(&id).copied().into(),
                    (&origin.name).into(),
                    none.into(),
                ];
                written = std::mem::replace(&mut written, Ok(())).and_then(|()| table.row(cells));
            }
        })?;
    }
    written?;
    table.finish()?;
    Ok(rows)
}

pub fn write_propagated(out: impl Write, format: Format, results: &[Carried], drag: bool) -> io::Result<()> {
    let added = std::iter::once(Column::new("status")).chain(DRAG_COLUMNS.into_iter().filter(|_| drag));
    let mut table = Table::new(out, format, elements::COLUMNS.into_iter().chain(added));
    for result in results {
        let drag = result.ballistic.map(|b| [b.m2_kg.into(), b.sigma_m2_kg.into(), b.source.word().into()]);
        let added = std::iter::once(Cell::from(result.status())).chain(drag.into_iter().flatten());
        table.row(elements::cells(&result.object, &result.end.set, true).into_iter().chain(added))?;
    }
    table.finish()
}

pub fn stopped_early(results: &[Carried]) -> Option<String> {
    let stopped = results.iter().filter(|result| result.end.status != Status::Ok).count();
    (stopped > 0)
        .then(|| format!("{stopped} of {} orbits stopped early; the status column says why", results.len()))
}

pub fn why_undated(fragments: usize) -> String {
    format!(
        "these {fragments} orbits give no date: they are too few, of mixed origin, or too changed by drag to be rewound to a point"
    )
}
