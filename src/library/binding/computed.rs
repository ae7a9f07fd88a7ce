//! The tables that are computed from orbits.

use super::Table;
use crate::catalogue::Truth;
use crate::dynamics::{DEFAULT_TOLERANCE, Forces, Outlook};
use crate::family::Family;
use crate::formats::{self, table};
use crate::jobs::cluster::{self, Fit, Start};
use crate::jobs::date::{Dating, Subject};
use crate::jobs::inspect::{last_run, why_no_families};
use crate::jobs::propagate::{Model, Settings, Sun, Target};
use crate::jobs::{self, tables};
use crate::library::error::within;
use crate::library::{Cloud, Error, Exposure, Options, Orbit, Screening, Simulation, Survey};
use crate::orbit::{ElementSet, Epoch, Kind};
use crate::present::jumps::{sight_of_many, write_jumps};
use crate::present::{write_breakup, write_families};
use clap::ValueEnum;

/// That of `export elements`, with a row for each orbit in its order.
pub fn elements(orbits: &[Orbit]) -> Result<Table, Error> {
    use formats::elements::{COLUMNS, cells};
    Table::written(|out, format| {
        let mut table = table::Table::new(out, format, COLUMNS);
        orbits.iter().try_for_each(|orbit| table.row(cells(&orbit.object, &orbit.set, false)))?;
        table.finish()
    })
    .map_err(Error::invalid)
}

/// The same orbits in mean or in osculating elements.
pub fn converted(orbits: &[Orbit], osculating: bool) -> Vec<Orbit> {
    let convert = |orbit: &Orbit| {
        let (kind, elements) = match osculating {
            true => (Kind::Osculating, orbit.osculating_elements()),
            false => (Kind::Mean, orbit.mean_elements()),
        };
        Orbit { object: orbit.object.clone(), set: ElementSet { kind, elements, sgp4: None, ..orbit.set } }
    };
    orbits.iter().map(convert).collect()
}

/// That of `export proper`, with a row for each orbit in its order.
pub fn proper(options: &Options, orbits: &[Orbit]) -> Result<Table, Error> {
    use formats::proper::{COLUMNS, cells};
    Table::written(|out, format| {
        let mut table = table::Table::new(out, format, COLUMNS);
        for (orbit, proper) in orbits.iter().zip(options.proper_elements(orbits)) {
            table.row(cells(orbit.object_id(), orbit.epoch(), &proper))?;
        }
        table.finish()
    })
    .map_err(Error::invalid)
}

/// The families, and the tables of `export families` and `export members`.
pub fn families(options: &Options, orbits: &[Orbit]) -> Result<(Vec<Family>, [Table; 2]), Error> {
    options.in_catalogue(orbits, |catalogue, progress| {
        let settings = cluster::Settings { grouping: options.grouping, ..Default::default() };
        let found = cluster::cluster(catalogue, settings, Start::Fresh, progress)?;
        let analysis = last_run(catalogue, progress)?;
        let why_none = found.is_empty().then(|| why_no_families(catalogue)).transpose()?;
        let families = Table::written(|out, format| write_families(out, format, &analysis))?;
        let members = Table::written(|out, format| tables::write_members(out, format, &analysis))?;
        Ok((found, [families.noting(why_none), members]))
    })
}

/// That of `date`.
pub fn date(options: &Options, orbits: &[Orbit], launch: Option<&str>) -> Result<Table, Error> {
    let launch = launch.map(formats::launch).transpose().map_err(Error::invalid)?;
    options.in_catalogue(orbits, |catalogue, progress| {
        let Dating { fragments, breakup } =
            jobs::date::date(catalogue, &launch.map_or(Subject::All, Subject::Launch), progress)?;
        let table = Table::written(|out, format| write_breakup(out, format, breakup, fragments))?;
        Ok(table.warning(breakup.is_none().then(|| tables::why_undated(fragments))))
    })
}

/// That of `attribute`. Without ids, of every object that has no designator.
pub fn attribute(options: &Options, orbits: &[Orbit], ids: Option<&[i64]>) -> Result<Table, Error> {
    options.in_catalogue(orbits, |catalogue, progress| {
        let fit = Fit::stored(catalogue, progress)?;
        let objects = ids.map_or_else(|| Ok(fit.population.unidentified()), |ids| fit.objects(ids))?;
        let mut answers = 0;
        let table = Table::written(|out, format| {
            tables::write_attributions(out, format, &fit, &[&objects], progress).map(|rows| answers = rows)
        })?;
        Ok(table.warning((answers == 0 && !objects.is_empty()).then(|| tables::NO_LAUNCH_TO_CHOOSE.into())))
    })
}

/// The options of `propagate`, as a user writes them.
#[derive(Debug)]
#[allow(missing_docs, reason = "each is the command's option of that name")]
pub struct Journey {
    pub to: Option<Epoch>,
    pub years: Option<f64>,
    pub model: String,
    pub forces: Option<String>,
    pub tolerance: Option<f64>,
    pub drag: bool,
    pub sun: String,
}

impl Journey {
    fn settings(&self, known_until: Option<Epoch>) -> Result<Settings, Error> {
        let target = match (self.to, self.years) {
            (Some(date), None) => Target::Date(date),
            (None, Some(years)) => Target::Years(within("years", years, -1e4..=1e4)?),
            _ => return Err(Error::invalid("give either `to` or `years`")),
        };
        let unknown = |word: &str, known| Error::invalid(format!("{word:?} is unknown; choose {known}"));
        let outlook =
            Outlook::from_word(&self.sun).ok_or_else(|| unknown(&self.sun, "weak, expected or strong"))?;
        let forces = self.forces.as_deref().map(str::parse::<Forces>).transpose().map_err(Error::invalid)?;
        Ok(Settings {
            target,
            model: Model::from_str(&self.model, false)
                .map_err(|_| unknown(&self.model, "secular or cartesian"))?,
            forces: forces.unwrap_or_default(),
            tolerance: within("the tolerance", self.tolerance.unwrap_or(DEFAULT_TOLERANCE), 1e-15..=0.1)?,
            drag: self.drag.then_some(Sun { outlook, known_until }),
        })
    }
}

/// That of `propagate`.
pub fn propagate(options: &Options, orbits: &[Orbit], journey: &Journey) -> Result<Table, Error> {
    let settings = journey.settings(options.sun_known_until)?;
    options.in_catalogue(orbits, |catalogue, progress| {
        let done = jobs::propagate::propagate(catalogue, settings, progress)?;
        let table =
            Table::written(|out, format| tables::write_propagated(out, format, &done.objects, journey.drag))?;
        Ok(table.warning(tables::stopped_early(&done.objects)).noting(done.sun_caveat))
    })
}

/// The cloud, and the table of `export truth`.
pub fn simulate(options: &Options, simulation: &Simulation) -> Result<(Cloud, Table), Error> {
    let (cloud, ejected) = options.break_up(simulation)?;
    let (parent_id, breakup) = (cloud.parent.object_id(), simulation.model.parent.epoch);
    let ids = cloud.fragments.iter().map(|fragment| fragment.orbit.object_id());
    let truth =
        ids.zip(ejected).map(|(object_id, fragment)| Truth { object_id, parent_id, breakup, fragment });
    let table =
        Table::written(|out, format| tables::write_truth(out, format, truth)).map_err(Error::invalid)?;
    Ok((cloud, table))
}

/// That of `jumps`. Without ids, of every object.
pub fn jumps(options: &Options, orbits: &[Orbit], ids: &[i64], since: Option<Epoch>) -> Result<Table, Error> {
    options.in_catalogue(orbits, |catalogue, progress| {
        let found = jobs::jumps::list(catalogue, ids, since, progress)?;
        let table = Table::written(|out, format| write_jumps(out, format, &found.jumps))?;
        Ok(table.noting(sight_of_many(&found.courses)))
    })
}

/// That of `density`.
pub fn density(
    options: &Options,
    orbits: &[Orbit],
    families: &[Family],
    survey: &Survey,
) -> Result<Table, Error> {
    let profile = options.density_profile(orbits, families, survey)?;
    let table = Table::written(|out, format| profile.write(out, format)).map_err(Error::invalid)?;
    Ok(table.noting([profile.summary()].into_iter().chain(profile.caveats())))
}

/// That of `risk`.
pub fn risk(
    options: &Options,
    orbits: &[Orbit],
    families: &[Family],
    exposure: &Exposure,
) -> Result<Table, Error> {
    let found = options.risk_assessment(orbits, families, exposure)?;
    let table = Table::written(|out, format| found.write(out, format)).map_err(Error::invalid)?;
    Ok(table.noting(found.targets.iter().map(|target| found.summary(target, None)).chain(found.caveats())))
}

/// That of `approaches`.
pub fn approaches(
    options: &Options,
    orbits: &[Orbit],
    families: &[Family],
    screening: &Screening,
) -> Result<Table, Error> {
    let list = options.approach_list(orbits, families, screening)?;
    let table = Table::written(|out, format| list.write(out, format)).map_err(Error::invalid)?;
    Ok(table.warning(list.warnings()).noting([list.summary()].into_iter().chain(list.caveats())))
}
