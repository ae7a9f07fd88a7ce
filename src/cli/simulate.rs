//! `orbkin simulate`.

use super::{Globals, Output, note, with_progress};
use crate::breakup::{Cause, Event, ParentType, Simulation};
use crate::formats::table::Column;
use crate::jobs::ballistics::{space_weather, sun_caveat};
use crate::jobs::simulate::{Filing, catalogued_parent, simulate};
use crate::orbit::constants::DAYS_PER_YEAR;
use crate::orbit::{Epoch, Keplerian, ObjectId};
use anyhow::Result;
use clap::builder::{PossibleValuesParser, TypedValueParser};

/// Add a simulated break-up to the catalogue, by the NASA standard model
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Example:\n  orbkin simulate explosion --type transtage -a 15100 -e 0.06 -i 5 --age 150"
)]
pub struct Simulate {
    #[command(subcommand)]
    kind: Kind,
}

#[derive(Debug, clap::Subcommand)]
enum Kind {
    /// The parent explodes
    #[command(allow_negative_numbers = true)]
    #[command(
        after_help = "Example:\n  orbkin simulate explosion --type transtage -a 15100 -e 0.06 -i 5 --age 150"
    )]
    Explosion {
        /// What explodes; it sets the number of fragments
        #[arg(long = "type", value_name = "TYPE", default_value = "rocket-body", value_parser = parent_types())]
        parent_type: ParentType,
        #[command(flatten)]
        options: Options,
    },
    /// The parent is hit
    #[command(allow_negative_numbers = true)]
    #[command(
        after_help = "Example:\n  orbkin simulate collision --mass 1200 --projectile 5 --speed 4900 -a 20600 -i 15"
    )]
    Collision {
        /// The parent's mass
        #[arg(long, value_name = "KG", default_value_t = 1200.0)]
        mass: f64,
        /// The projectile's mass
        #[arg(long, value_name = "KG", default_value_t = 5.0)]
        projectile: f64,
        /// The relative speed
        #[arg(long, value_name = "M/S", default_value_t = 4900.0)]
        speed: f64,
        /// What is hit; rocket bodies give lighter fragments
        #[arg(long = "type", value_name = "TYPE", default_value = "spacecraft", value_parser = parent_types())]
        parent_type: ParentType,
        #[command(flatten)]
        options: Options,
    },
}

#[derive(Debug, clap::Args)]
struct Options {
    /// The smallest fragment
    #[arg(long, value_name = "M", default_value_t = Event::DEFAULT_MIN_SIZE_M)]
    min_size: f64,
    /// When it breaks up [default: 2000-01-01T12:00Z, or the epoch of --parent]
    #[arg(long)]
    date: Option<Epoch>,
    /// The same seed gives the same cloud
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Store the cloud as it is this long afterwards
    #[arg(long, value_name = "YEARS", default_value_t = 0.0)]
    age: f64,
    /// Store the cloud as it is on this date
    #[arg(long, value_name = "DATE", conflicts_with = "age")]
    to: Option<Epoch>,
    /// Age the cloud with the drag of the air, and drop the fragments that come down
    #[arg(long)]
    drag: bool,
    /// Add the paper's observation noise to the stored elements
    #[arg(long)]
    noise: bool,
    /// Leave the area-to-mass ratios out of the element sets, so that no sunlight acts on them
    #[arg(long)]
    no_radiation: bool,
    /// Give the fragments, or this share of them, neither name nor designator
    #[arg(long, value_name = "SHARE", num_args = 0..=1, default_missing_value = "1", value_parser = share)]
    unidentified: Option<f64>,
    /// The start of the objects' names [default: SIM and the launch]
    #[arg(long)]
    name: Option<String>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    parent: Parent,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "The parent, from the catalogue or as osculating elements")]
struct Parent {
    /// An object in the catalogue
    #[arg(long = "parent", value_name = "OBJECT_ID", conflicts_with_all = ["a_km", "e", "i_deg", "raan", "argp"])]
    id: Option<ObjectId>,
    /// Semi-major axis
    #[arg(short, long, value_name = "KM", required_unless_present = "id")]
    a_km: Option<f64>,
    /// Eccentricity
    #[arg(short, long, default_value_t = 0.0)]
    e: f64,
    /// Inclination
    #[arg(short, long, value_name = "DEG", default_value_t = 0.0)]
    i_deg: f64,
    /// Right ascension of the ascending node
    #[arg(long, value_name = "DEG", default_value_t = 0.0)]
    raan: f64,
    /// Argument of perigee
    #[arg(long, value_name = "DEG", default_value_t = 0.0)]
    argp: f64,
    /// Mean anomaly at the break-up [default: 0, or where --parent is]
    #[arg(long, value_name = "DEG")]
    anomaly: Option<f64>,
}

fn parent_types() -> impl TypedValueParser<Value = ParentType> {
    PossibleValuesParser::new(ParentType::ALL.iter().map(|kind| kind.word()))
        .try_map(|word| ParentType::from_word(&word).ok_or("not a type of parent"))
}

fn share(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|share| (0.0..=1.0).contains(share)).ok_or("give a number from 0 to 1")
}

const COLUMNS: [Column; 8] = [
    Column::new("parent_id"),
    Column::new("launch"),
    Column::new("breakup_epoch"),
    Column::new("fragments"),
    Column::new("escaped"),
    Column::new("reentered"),
    Column::new("stored"),
    Column::new("first_id"),
];

impl Simulate {
    pub fn run(self, globals: &Globals) -> Result<()> {
        let (cause, parent_type, options) = match self.kind {
            Kind::Explosion { parent_type, options } => (Cause::Explosion, parent_type, options),
            Kind::Collision { mass, projectile, speed, parent_type, options } => (
                Cause::Collision { target_kg: mass, projectile_kg: projectile, speed_m_s: speed },
                parent_type,
                options,
            ),
        };
        let event = Event { cause, parent_type, min_size_m: options.min_size };
        event.fragment_count()?;
        let Parent { id, a_km, e, i_deg, raan, argp, anomaly } = options.parent;
        let [raan_deg, argp_deg] = [raan, argp].map(|deg| deg.rem_euclid(360.0));
        let elements =
            Keplerian { a_km: a_km.unwrap_or_default(), e, i_deg, raan_deg, argp_deg, mean_anomaly_deg: 0.0 };
        let mut simulation = Simulation {
            seed: options.seed,
            radiation: !options.no_radiation,
            noise: options.noise,
            drag: options.drag,
            ..Simulation::new(elements, options.date.unwrap_or(Epoch::J2000), event)
        };
        let mut filing =
            Filing { parent: None, name: options.name, unidentified: options.unidentified.unwrap_or(0.0) };
        let mut catalogue = globals.open()?;
        if let Some(id) = id {
            let (object, set) = catalogued_parent(&catalogue, id, options.date)?;
            (filing.parent, simulation.parent) = (Some(object), set);
        }
        if let Some(anomaly) = anomaly {
            simulation.parent.elements.mean_anomaly_deg = anomaly.rem_euclid(360.0);
        }
        let breakup = simulation.parent.epoch;
        simulation.age_days = options.to.map_or(options.age * DAYS_PER_YEAR, |to| to.days_since(breakup));

        let added = with_progress(|progress| simulate(&mut catalogue, &simulation, &filing, progress))?;
        let (cloud, mut table) = (&added.cloud, options.output.table(COLUMNS));
        table.row([
            added.parent.id.into(),
            added.parent.launch().into(),
            breakup.into(),
            cloud.made().into(),
            cloud.escaped.into(),
            cloud.reentered.into(),
            cloud.survivors.len().into(),
            (!cloud.survivors.is_empty()).then_some(added.first_fragment_id).into(),
        ])?;
        table.finish()?;
        if simulation.needs_drag() {
            let remark = match simulation.drag {
                true => sun_caveat(&space_weather(&catalogue, None)?, breakup.plus_days(simulation.age_days)),
                false => Some(
                    "this cloud was aged without drag, which matters at its height; --drag adds it".into(),
                ),
            };
            remark.into_iter().for_each(|remark| note(format_args!("note: {remark}")));
        }
        Ok(())
    }
}
