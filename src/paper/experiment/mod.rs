//! The paper's experiments, run again with orbkin's models. None of them touches a catalogue.

mod figures;
mod published;
mod tracks;
mod validation;

pub use figures::figures;
pub use published::published;
pub use validation::{Validation, validations};

use super::compare::{Comparison, Element, Stage, Stages};
use crate::breakup::{AgedCloud, Scenario, Simulation};
use crate::dynamics::{Forces, mean_elements};
use crate::orbit::constants::DAYS_PER_YEAR;
use crate::orbit::{ElementSet, Epoch, word_enum};
use crate::progress::Progress;
use crate::proper::{Choice, ProperElements, compute};
use crate::stats::{median, pearson};
use anyhow::Result;

/// The paper gives no date.
const START: Epoch = Epoch::J2000;
/// The constancy check looks at the start and after each of this many equal parts of the span.
const LEGS: u32 = 3;

word_enum! {
    /// What is added to the Earth, the Moon and the Sun.
    Effect {
        Plain = "plain",
        Radiation = "radiation",
        Noise = "noise",
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Settings {
    /// Of a scenario's first cloud; any others take the next ones.
    pub seed: u64,
    /// The parents' mean anomaly; `None` puts them at their ascending nodes.
    pub anomaly_deg: Option<f64>,
    pub years: f64,
    pub choice: Choice,
}

/// A scenario's clouds at one age.
#[derive(Debug, Clone)]
pub struct Snapshot {
    pub years: f64,
    pub comparison: Comparison,
    /// What was observed of each object.
    sets: Vec<ElementSet>,
}

#[derive(Debug, Clone)]
pub struct Outcome {
    pub scenario: Scenario,
    /// Those lost since included.
    pub fragments: usize,
    /// The plain clouds, from the break-up to the end of the span.
    pub ages: Vec<Snapshot>,
    with_radiation: Snapshot,
    with_noise: Snapshot,
}

/// How far the inclinations of the same fragments have moved since the break-up.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Drift {
    pub pearson: Option<f64>,
    pub median_deg: Option<f64>,
}

pub fn run(scenario: &Scenario, settings: &Settings, progress: &Progress) -> Result<Outcome> {
    let seeds = || (0..).map(|n| settings.seed.wrapping_add(n));
    let break_up = |radiation: bool, years: f64| {
        let cloud = |(parent, seed)| {
            let age_days = years * DAYS_PER_YEAR;
            Simulation { seed, radiation, age_days, ..Simulation::new(parent, START, scenario.event) }
                .run(progress)
        };
        scenario
            .parents(settings.anomaly_deg)
            .into_iter()
            .zip(seeds())
            .map(cloud)
            .collect::<Result<Vec<_>, _>>()
    };
    let observe = |clouds: &[AgedCloud], years| Snapshot::new(clouds, years, settings.choice, progress);

    let with_radiation = observe(&break_up(true, settings.years)?, settings.years)?;
    let mut clouds = break_up(false, 0.0)?;
    let mut ages = vec![observe(&clouds, 0.0)?];
    for years in (1..=LEGS).map(|leg| settings.years * f64::from(leg) / f64::from(LEGS)) {
        clouds
            .iter_mut()
            .try_for_each(|cloud| cloud.advance(START.plus_days(years * DAYS_PER_YEAR), progress))?;
        ages.push(observe(&clouds, years)?);
    }
    clouds.iter_mut().zip(seeds()).for_each(|(cloud, seed)| cloud.blur(seed));
    Ok(Outcome {
        scenario: *scenario,
        fragments: clouds.iter().map(AgedCloud::made).sum(),
        ages,
        with_radiation,
        with_noise: observe(&clouds, settings.years)?,
    })
}

impl Outcome {
    /// At the end of the span.
    pub fn with(&self, effect: Effect) -> &Snapshot {
        match effect {
            Effect::Plain => &self.ages[LEGS as usize],
            Effect::Radiation => &self.with_radiation,
            Effect::Noise => &self.with_noise,
        }
    }

    /// The inclination of each fragment of `later` at this stage, at age zero and then.
    fn paired(&self, later: &Snapshot, stage: Stage) -> Vec<[f64; 2]> {
        // Fragments are lost but never reordered, and are known by their orbits at the break-up.
        let mut first = self.ages[0].comparison.objects.iter();
        let pair = |now: &Stages| {
            let then = first.find(|then| then.breakup == now.breakup)?;
            Some([then.value(stage, Element::I)?, now.value(stage, Element::I)?])
        };
        later.comparison.objects.iter().filter_map(pair).collect()
    }

    pub fn drift(&self, later: &Snapshot, stage: Stage) -> Drift {
        let (then, now): (Vec<f64>, Vec<f64>) =
            self.paired(later, stage).into_iter().map(<(f64, f64)>::from).unzip();
        let mut gaps: Vec<f64> = then.iter().zip(&now).map(|(then, now)| (now - then).abs()).collect();
        Drift { pearson: pearson(&then, &now), median_deg: median(&mut gaps) }
    }
}

impl Snapshot {
    fn new(clouds: &[AgedCloud], years: f64, choice: Choice, progress: &Progress) -> Result<Self> {
        let members =
            || clouds.iter().enumerate().flat_map(|(n, cloud)| cloud.survivors.iter().map(move |s| (n, s)));
        let sets: Vec<_> = members().map(|(_, survivor)| survivor.observed).collect();
        progress.begin("proper elements", sets.len() as u64);
        let objects = members()
            .zip(compute(&sets, Forces::default(), choice, progress)?)
            .map(|((group, survivor), proper)| Stages {
                group,
                breakup: Some(survivor.fragment.elements),
                mean: mean_elements(&survivor.observed),
                proper,
            })
            .collect();
        let groups = (1..=clouds.len()).map(|n| format!("parent {n}")).collect();
        Ok(Self { years, comparison: Comparison { groups, objects }, sets })
    }

    /// How many fragments' proper elements pass a test.
    pub fn count(&self, test: fn(&ProperElements) -> bool) -> usize {
        self.comparison.objects.iter().filter(|object| test(&object.proper)).count()
    }
}
