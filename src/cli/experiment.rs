//! `orbkin experiment`.

use super::compare::{create_folder, write_figure};
use super::method::MethodOptions;
use super::{Output, Usage, note, with_progress};
use crate::breakup::{SCENARIOS, Scenario};
use crate::formats::table::{Column, Format};
use crate::paper::compare::{Element, Stage};
use crate::paper::experiment::{Effect, Outcome, Settings, Validation, figures, published, run, validations};
use crate::progress::Progress;
use crate::proper::Quality;
use anyhow::Result;
use clap::builder::PossibleValuesParser;
use std::io::Write;
use std::path::PathBuf;

/// The paper's span, for which alone its statistics hold.
const PAPER_YEARS: f64 = 150.0;

/// Run the experiments of Celletti, Pucacco and Vartolomei, and print our statistics beside theirs
///
/// Each scenario is run plain, with radiation pressure and with noise. No catalogue is opened.
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:\n  orbkin experiment --figures plots\n  \
                        orbkin experiment 20600 --seed 2 --anomaly 90 --show statistics --format csv")]
pub struct Experiment {
    /// Scenarios, named after the parent's semi-major axis [default: all]
    #[arg(value_name = "SCENARIO", value_parser = PossibleValuesParser::new(SCENARIOS.map(|s| s.name)))]
    scenarios: Vec<String>,
    /// Run and print one part only [default: all three, or the first in CSV and JSON]
    #[arg(long, value_enum, value_name = "PART")]
    show: Option<Part>,
    /// Write the figures into this folder, as SVG
    #[arg(long, value_name = "FOLDER")]
    figures: Option<PathBuf>,
    /// The same seed gives the same clouds
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// The parents' mean anomaly at the break-up [default: that of the ascending node]
    #[arg(long, value_name = "DEG", allow_negative_numbers = true)]
    anomaly: Option<f64>,
    /// How long to follow the orbits
    #[arg(long, value_name = "Y", default_value_t = PAPER_YEARS, allow_negative_numbers = true)]
    years: f64,
    #[command(flatten)]
    method: MethodOptions,
    #[command(flatten)]
    output: Output,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Part {
    /// Inclinations at the end against those at the break-up
    Statistics,
    /// Mean and proper inclinations at four ages against those at age zero
    Constancy,
    /// The averaged model against the Cartesian equations, on two orbits
    Validation,
}

impl Part {
    fn heading(self, Settings { seed, anomaly_deg, years, .. }: Settings) -> String {
        let place =
            anomaly_deg.map_or("the ascending node".into(), |deg| format!("a mean anomaly of {deg}°"));
        match self {
            Self::Statistics => format!(
                "Inclinations after {years} years against those at the break-up (seed {seed}, at {place}).\n\
                 r is Pearson's, and p that of the Kolmogorov-Smirnov test; p_centred ignores the shift of the median."
            ),
            Self::Constancy => {
                "Inclinations against those of the same fragments at age zero; drifts are medians.\n\
                 Where averages do not settle they are over fixed dates, and so constant by construction."
                    .into()
            }
            Self::Validation => {
                "The largest gaps between the averaged and the Cartesian model, and the elements' own swings."
                    .into()
            }
        }
    }
}

impl Experiment {
    pub fn run(self) -> Result<()> {
        let settings = self.settings()?;
        let parts = match (self.show, self.output.format) {
            (Some(part), _) => vec![part],
            (None, Format::Table) => vec![Part::Statistics, Part::Constancy, Part::Validation],
            (None, _) => vec![Part::Statistics],
        };
        self.figures.as_deref().map(create_folder).transpose()?;
        let is_wanted =
            |s: &&Scenario| self.scenarios.is_empty() || self.scenarios.iter().any(|name| name == s.name);
        let scenarios: Vec<_> =
            SCENARIOS.iter().filter(is_wanted).filter(|_| parts != [Part::Validation]).collect();
        let validates = parts.contains(&Part::Validation) || (self.show.is_none() && self.figures.is_some());
        let (outcomes, validated) = with_progress(|progress| {
            let outcomes: Vec<_> =
                scenarios.iter().map(|s| run(s, &settings, progress)).collect::<Result<_>>()?;
            let validated = if validates { validations(self.years, progress)? } else { Vec::new() };
            anyhow::Ok((outcomes, validated))
        })?;
        with_progress(|progress| self.draw(&outcomes, &validated, &settings, progress))?;
        for &part in &parts {
            if self.output.format == Format::Table {
                writeln!(
                    std::io::stdout(),
                    "{}{}\n",
                    if part == parts[0] { "" } else { "\n" },
                    part.heading(settings)
                )?;
            }
            match part {
                Part::Statistics => print_statistics(self.output, &outcomes, self.years == PAPER_YEARS)?,
                Part::Constancy => print_constancy(self.output, &outcomes)?,
                Part::Validation => print_validation(self.output, &validated)?,
            }
        }
        if let Some(folder) = &self.figures {
            note(format_args!("the figures are in {}", folder.display()));
        }
        Ok(())
    }

    fn settings(&self) -> Result<Settings> {
        if !(1.0..=1000.0).contains(&self.years) {
            return Err(Usage(format!("--years is {}; give from 1 to 1000", self.years)).into());
        }
        if self.anomaly.is_some_and(|deg| !deg.is_finite()) {
            return Err(Usage("--anomaly must be a finite number of degrees".into()).into());
        }
        let anomaly_deg = self.anomaly.map(|deg| deg.rem_euclid(360.0));
        Ok(Settings { seed: self.seed, anomaly_deg, years: self.years, choice: self.method.choice()? })
    }

    fn draw(
        &self,
        outcomes: &[Outcome],
        validated: &[Validation],
        settings: &Settings,
        progress: &Progress,
    ) -> Result<()> {
        let Some(folder) = &self.figures else { return Ok(()) };
        for outcome in outcomes {
            for (name, figure) in figures(outcome, settings, progress)? {
                write_figure(folder, &name, &figure)?;
            }
        }
        if !validated.is_empty() {
            write_figure(folder, "validation", &Validation::figure(validated))?;
        }
        Ok(())
    }
}

const STATISTICS: [Column; 16] = [
    Column::new("scenario"),
    Column::new("effect"),
    Column::new("made"),
    Column::new("aloft"),
    Column::new("good"),
    Column::fixed("r_mean", 3),
    Column::fixed("paper_r_mean", 3).if_filled(),
    Column::fixed("r_proper", 4),
    Column::fixed("paper_r_proper", 4).if_filled(),
    Column::fixed("p_mean", 3),
    Column::fixed("paper_p_mean", 3).if_filled(),
    Column::fixed("p_proper", 3),
    Column::fixed("p_centred", 3),
    Column::fixed("paper_p_proper", 3).if_filled(),
    Column::new("in_resonance"),
    Column::new("by_calendar"),
];

fn print_statistics(output: Output, outcomes: &[Outcome], with_paper: bool) -> Result<()> {
    let mut table = output.table(STATISTICS);
    for (outcome, &effect) in
        outcomes.iter().flat_map(|outcome| Effect::ALL.iter().map(move |e| (outcome, e)))
    {
        let (name, snapshot) = (outcome.scenario.name, outcome.with(effect));
        let [mean, proper] = [Stage::Mean, Stage::Proper]
            .map(|stage| snapshot.comparison.similarity(Element::I, [Stage::Breakup, stage]));
        let paper = published(name, effect).filter(|_| with_paper);
        table.row([
            name.into(),
            effect.word().into(),
            outcome.fragments.into(),
            mean.objects.into(),
            snapshot.count(|proper| proper.quality == Quality::Good).into(),
            mean.pearson.into(),
            paper.map(|paper| paper.pearsons[0]).into(),
            proper.pearson.into(),
            paper.map(|paper| paper.pearsons[1]).into(),
            mean.test.map(|test| test.p_value).into(),
            paper.map(|paper| paper.p_values[0]).into(),
            proper.test.map(|test| test.p_value).into(),
            proper.centred_test.map(|test| test.p_value).into(),
            paper.map(|paper| paper.p_values[1]).into(),
            snapshot.count(|proper| proper.resonance.is_some()).into(),
            snapshot.count(|proper| proper.calendar_share.is_some()).into(),
        ])?;
    }
    Ok(table.finish()?)
}

const CONSTANCY: [Column; 7] = [
    Column::new("scenario"),
    Column::fixed("years", 1),
    Column::new("aloft"),
    Column::fixed("r_mean", 3),
    Column::fixed("r_proper", 6),
    Column::fixed("drift_mean_deg", 3),
    Column::fixed("drift_proper_deg", 6),
];

fn print_constancy(output: Output, outcomes: &[Outcome]) -> Result<()> {
    let mut table = output.table(CONSTANCY);
    for (outcome, age) in
        outcomes.iter().flat_map(|outcome| outcome.ages.iter().map(move |age| (outcome, age)))
    {
        let [mean, proper] = [Stage::Mean, Stage::Proper].map(|stage| outcome.drift(age, stage));
        let labels = [outcome.scenario.name.into(), age.years.into(), age.comparison.objects.len().into()];
        let numbers = [mean.pearson, proper.pearson, mean.median_deg, proper.median_deg];
        table.row(labels.into_iter().chain(numbers.map(Into::into)))?;
    }
    Ok(table.finish()?)
}

const VALIDATION: [Column; 7] = [
    Column::fixed("a_km", 0),
    Column::fixed("years", 1),
    Column::fixed("gap_e", 5),
    Column::fixed("swing_e", 5),
    Column::fixed("gap_i_deg", 3),
    Column::fixed("swing_i_deg", 3),
    Column::fixed("gap_angle_deg", 1),
];

fn print_validation(output: Output, validated: &[Validation]) -> Result<()> {
    let mut table = output.table(VALIDATION);
    for validation in validated {
        let ([e, i_deg, angle_deg], swings) = (validation.largest_gaps(), validation.swings());
        table.row(
            [validation.orbit.a_km, validation.years(), e, swings[0], i_deg, swings[1], angle_deg]
                .map(Into::into),
        )?;
    }
    Ok(table.finish()?)
}
