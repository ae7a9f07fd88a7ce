//! Finds the catalogue's families and stores them as a run.

mod log;

use super::jumps;
use super::population::{self, with_sets_around};
use crate::catalogue::{Catalogue, Epochs, Inputs, JumpSearch, NewRun, Run, Since, now};
use crate::family::{
    Family, FittedCloud, Grouping, News, Population, SPACE_AGE_DAYS, Sameness, VERSION, carry_ids, reconcile,
};
use crate::jumps::Jump;
use crate::orbit::Epoch;
use crate::present::worded;
use crate::progress::Progress;
use anyhow::Result;
use log::Outcome;

/// Every family is sought again when the sky has aged by this many days.
const REVIEW_DAYS: f64 = 365.0;
/// A run starts afresh if one in so many of the fragments is new, or of the objects has gained a past.
const MOSTLY_NEW: usize = 3;
const MUCH_PAST: usize = 10;

/// The elements in which orbits are compared.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Space {
    /// Proper elements
    #[default]
    Proper,
    /// The newest mean elements, for comparison
    Mean,
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Settings {
    pub grouping: Grouping,
    pub space: Space,
}

impl Settings {
    /// Those of a stored run; the defaults where its recipe says nothing.
    pub fn from_recipe(recipe: &str) -> Self {
        let words: Vec<&str> = recipe.split(' ').collect();
        let dbscan = || {
            Some(Grouping::Dbscan {
                eps_m_s: words.get(3)?.parse().ok(),
                min_points: words.get(4)?.parse().ok()?,
            })
        };
        let space = if words.get(1) == Some(&"mean") { Space::Mean } else { Space::Proper };
        let blind = (words.get(2) == Some(&"blind")).then_some(Grouping::Blind);
        Self { grouping: dbscan().or(blind).unwrap_or_default(), space }
    }

    /// For a report: a phrase that starts with "by".
    pub fn in_words(&self) -> String {
        let space = if self.space == Space::Mean { "mean" } else { "proper" };
        match self.grouping {
            Grouping::Mixture => {
                format!(
                    "by a mixture model of their {space} elements, their designators and how their orbits converge"
                )
            }
            Grouping::Blind => {
                format!("by a mixture model of their {space} elements and of how their orbits converge")
            }
            Grouping::Dbscan { eps_m_s, min_points } => {
                let radius =
                    eps_m_s.map_or("a radius that suits each height".into(), |eps| format!("{eps} m/s"));
                format!("by DBSCAN on their {space} elements, with {min_points} neighbours within {radius}")
            }
        }
    }

    fn recipe(&self) -> String {
        let space = if self.space == Space::Mean { "mean" } else { "proper" };
        match self.grouping {
            Grouping::Mixture => format!("v{VERSION} {space} auto"),
            Grouping::Blind => format!("v{VERSION} {space} blind"),
            Grouping::Dbscan { eps_m_s, min_points } => {
                let radius = eps_m_s.map_or("default".into(), |eps_m_s| eps_m_s.to_string());
                format!("v{VERSION} {space} dbscan {radius} {min_points}")
            }
        }
    }
}

/// Where a run with the default settings starts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Start {
    FromLastRun,
    Fresh,
}

/// Computes missing proper elements first. If the last run had the same settings and input, it stands.
pub fn cluster(
    catalogue: &mut Catalogue,
    settings: Settings,
    start: Start,
    progress: &Progress,
) -> Result<Vec<Family>> {
    // A run is not stored if another program's came first, and is then made again from that one.
    while !bring_up_to_date(catalogue, settings, start, progress)? {}
    Ok(catalogue.last_families()?)
}

/// The last run's settings, or the defaults.
pub fn last_settings(catalogue: &Catalogue) -> Result<Settings> {
    Ok(catalogue.last_run()?.map(|run| Settings::from_recipe(&run.recipe)).unwrap_or_default())
}

/// The families of the last run's settings, brought up to date, and their input.
pub fn current(catalogue: &mut Catalogue, progress: &Progress) -> Result<(Vec<Family>, Population)> {
    let families = cluster(catalogue, last_settings(catalogue)?, Start::FromLastRun, progress)?;
    Ok((families, population::load(catalogue, progress)?.population))
}

/// The default model of the catalogue as it is, from which every command reads its answers.
pub struct Fit {
    pub population: Population,
    /// Both in order of id.
    pub clouds: Vec<FittedCloud>,
    pub families: Vec<Family>,
}

impl Fit {
    /// That of the last default run or, if that is stale, the one that the next would store. Nothing is stored.
    pub fn read(catalogue: &mut Catalogue, progress: &Progress) -> Result<Self> {
        let mut inputs = population::load(catalogue, progress)?;
        let basis = catalogue.last_default_run()?.filter(|run| run.recipe == Settings::default().recipe());
        let (mut clouds, _) = fit(catalogue, &inputs, Grouping::Mixture, basis.as_ref(), progress)?;
        carry_ids(
            &mut clouds,
            &catalogue.known_members(true)?,
            Sameness::AllowingGrowth,
            catalogue.highest_family_id()?,
        );
        inputs.population.jumps = search_jumps(catalogue, basis.as_ref(), &clouds, progress)?.1;
        let mut families = worded(reconcile(&clouds, &inputs.population));
        clouds.sort_by_key(|cloud| cloud.id);
        families.sort_by_key(|family| family.id);
        Ok(Self { population: inputs.population, clouds, families })
    }

    /// The same, and stored as a run unless that would displace one with other settings.
    pub fn stored(catalogue: &mut Catalogue, progress: &Progress) -> Result<Self> {
        if last_settings(catalogue)? == Settings::default() {
            cluster(catalogue, Settings::default(), Start::FromLastRun, progress)?;
        }
        Self::read(catalogue, progress)
    }
}

/// Whether a run is of this method and of the catalogue as it is.
pub fn is_current(catalogue: &Catalogue, run: &Run) -> Result<bool> {
    Ok(run.recipe == Settings::from_recipe(&run.recipe).recipe() && run.stamp == catalogue.stamp()?)
}

/// Whether the space weather that a run's orbits were rewound through has changed materially since.
fn has_revised_weather(catalogue: &Catalogue, run: &Run) -> Result<bool> {
    let Some(as_of) = run.as_of else { return Ok(false) };
    Ok(catalogue.weather_changed(run.stamp, Epoch::from_days(SPACE_AGE_DAYS), as_of)?)
}

fn bring_up_to_date(
    catalogue: &mut Catalogue,
    settings: Settings,
    start: Start,
    progress: &Progress,
) -> Result<bool> {
    let (recipe, is_default, last) =
        (settings.recipe(), settings == Settings::default(), catalogue.last_run()?);
    let standing = last.as_ref().filter(|run| run.recipe == recipe && start == Start::FromLastRun);
    if standing.map(|run| run.stamp) == Some(catalogue.stamp()?) {
        return Ok(true);
    }
    super::proper::ensure(catalogue, Epochs::Latest, progress)?;
    let mut inputs = population::load(catalogue, progress)?;
    if let Some(run) = standing.filter(|run| run.inputs == inputs.digest)
        && !has_revised_weather(catalogue, run)?
    {
        catalogue.restamp(run.id, inputs.stamp)?;
        return Ok(true);
    }
    if settings.space == Space::Mean {
        inputs.population.use_mean_elements();
    }
    let previous = if is_default { catalogue.last_default_run()? } else { last.clone() };
    let basis =
        previous.as_ref().filter(|run| is_default && run.recipe == recipe && start == Start::FromLastRun);
    let highest_id = catalogue.highest_family_id()?;
    let (mut clouds, reviewed) = fit(catalogue, &inputs, settings.grouping, basis, progress)?;
    let sameness = if is_default { Sameness::AllowingGrowth } else { Sameness::Strict };
    carry_ids(&mut clouds, &catalogue.known_members(is_default)?, sameness, highest_id);

    let Inputs { mut population, digest, stamp } = inputs;
    let mut search = None;
    if is_default {
        let (found, of_parents) = search_jumps(catalogue, previous.as_ref(), &clouds, progress)?;
        (search, population.jumps) = (Some(found), of_parents);
    }
    let mut families = worded(reconcile(&clouds, &population));
    let before = previous.as_ref().map(|run| catalogue.families_as_found(run.id)).transpose()?;
    for family in &mut families {
        family.is_new = before.as_ref().is_some_and(|before| before.iter().all(|old| old.id != family.id));
    }
    let as_of = population.sky().date;
    let changes = match as_of.or(previous.as_ref().and_then(|run| run.as_of)).zip(search.as_ref()) {
        Some((today, search)) => {
            let is_same_method = previous.as_ref().is_some_and(|run| run.recipe == recipe);
            let outcome =
                Outcome { families: &families, clouds: &clouds, population: &population, search, today };
            outcome.log(catalogue, before.as_deref().unwrap_or_default(), is_same_method)?
        }
        None => Vec::new(),
    };
    let (id, previous_id) = (last.map_or(0, |run| run.id), previous.map(|run| run.id));
    let run =
        Run { id, created: now(), recipe, inputs: digest, is_default, previous_id, as_of, reviewed, stamp };
    Ok(catalogue.store_run(&NewRun {
        run,
        families: &families,
        clouds: &clouds,
        changes,
        jumps: search.as_ref(),
        highest_id,
    })?)
}

/// The clouds, going on from `basis` if there is one, and the date on which all were last sought.
fn fit(
    catalogue: &Catalogue,
    inputs: &Inputs,
    grouping: Grouping,
    basis: Option<&Run>,
    progress: &Progress,
) -> Result<(Vec<FittedCloud>, Option<Epoch>)> {
    let (population, today) = (&inputs.population, inputs.population.sky().date);
    let known = basis.map(|run| catalogue.clouds(run.id)).transpose()?.flatten();
    let (Some(known), Some(basis @ &Run { as_of: Some(then), reviewed: Some(reviewed), .. }), Some(now)) =
        (known, basis, today)
    else {
        let clouds =
            with_sets_around(catalogue, |around| population.find_clouds(grouping, around, progress))?;
        return Ok((clouds, today));
    };
    let revised_weather = has_revised_weather(catalogue, basis)?;
    if basis.inputs == inputs.digest && !revised_weather {
        return Ok((known, basis.reviewed));
    }
    let Since { new_ids, gained_past, lost_imports } = catalogue.since(basis.stamp)?;
    let new_fragments = population.fragments.iter().filter(|object| new_ids.contains(&object.id)).count();
    let is_another_sky = MOSTLY_NEW * new_fragments > population.fragments.len()
        || MUCH_PAST * gained_past > population.filings.len();
    let is_review =
        gained_past > 0 || lost_imports || revised_weather || now.days_since(reviewed).abs() >= REVIEW_DAYS;
    let clouds = with_sets_around(catalogue, |around| match is_another_sky {
        true => population.find_clouds(grouping, around, progress),
        false => population.follow(
            known,
            &News { then, now, new_ids, is_review, lost_sets: lost_imports },
            around,
            progress,
        ),
    })?;
    Ok((clouds, if is_another_sky || is_review { today } else { Some(reviewed) }))
}

/// The search for jumps since the last default run, and the jumps of the clouds' possible parents.
fn search_jumps(
    catalogue: &Catalogue,
    last: Option<&Run>,
    clouds: &[FittedCloud],
    progress: &Progress,
) -> Result<(JumpSearch, Vec<Jump>)> {
    let start_over = last.map_or(Ok(false), |run| has_revised_weather(catalogue, run))?;
    let found = jumps::catch_up(catalogue, start_over, progress)?;
    let dated = clouds.iter().filter(|cloud| cloud.dating.is_some());
    let parents: Vec<_> =
        dated.flat_map(|cloud| &cloud.parents).map(|(parent, _)| parent.object_id).collect();
    let of_parents = jumps::judged(catalogue, &jumps::all_steps(catalogue, &found, Some(&parents))?)?;
    Ok((found, of_parents.into_iter().map(|(_, jump)| jump).collect()))
}
