//! The forms for clustering, simulating and fetching, and the tasks that they ask for.

mod hazard;

pub use hazard::{aim, at_first_blank};

use super::form::{Blank, Form, Topic, finite};
use super::task::{Intake, Task};
use crate::breakup::{Cause, Event, ParentType, SCENARIOS, Scenario};
use crate::family::{DEFAULT_MIN_POINTS, Grouping, parse_eps_m_s};
use crate::formats;
use crate::jobs::cluster::{Settings, Space};
use crate::jobs::trial::Plan;
use crate::orbit::Keplerian;
use crate::sources::{self, Credentials, Request, Selection, Service};
use crate::view_model::Analysis;

const METHOD: &str = "Method";
const ELEMENTS: &str = "Elements";
const RADIUS: &str = "Radius, m/s";
const FEWEST: &str = "Fewest points";

const PRESET: &str = "Preset";
const OWN: &str = "Your own";
const AGE: &str = "Age, years";
const CAUSE: &str = "Cause";
const PARENT: &str = "Parent";
const MASS: &str = "Mass, kg";
const PROJECTILE: &str = "Projectile, kg";
const SPEED: &str = "Speed, m/s";
const A: &str = "a, km";
const E: &str = "e";
const I: &str = "i, deg";
const NODE: &str = "Node, deg";
const PERIGEE: &str = "Perigee, deg";
const ANOMALY: &str = "Anomaly, deg";
const SIZE: &str = "Smallest, m";
const SEED: &str = "Seed";
const KEEP: &str = "Keep";

const SERVICE: &str = "Service";
const WHAT: &str = "What";
const GROUP: &str = "Group";
const LAUNCH: &str = "Launch";
const OBJECT: &str = "Object";
const USER: &str = "User";
const PASSWORD: &str = "Password";

pub fn fresh(topic: Topic, analysis: &Analysis) -> Form {
    match topic {
        Topic::Clustering => clustering(Settings::from_recipe(&analysis.recipe)),
        Topic::Simulation => simulation(),
        Topic::Fetch => fetch(),
        Topic::Density => hazard::density(),
        Topic::Risk => hazard::risk(),
        Topic::Approaches => hazard::approaches(),
        Topic::Brief => hazard::brief(),
    }
}

fn clustering(last: Settings) -> Form {
    let (eps_m_s, min_points) = match last.grouping {
        Grouping::Dbscan { eps_m_s, min_points } => (eps_m_s, min_points),
        Grouping::Mixture | Grouping::Blind => (None, DEFAULT_MIN_POINTS),
    };
    let blanks = vec![
        Blank::choice(
            METHOD,
            ["auto", "blind", "dbscan"],
            "auto weighs designators too, and blind only the orbits; neither needs tuning",
        ),
        Blank::choice(ELEMENTS, ["proper", "mean"], "Mean elements are there for comparison"),
        Blank::text(
            RADIUS,
            eps_m_s.map_or(String::new(), |eps| eps.to_string()),
            "Neighbours are within this change of velocity; empty suits each height",
        )
        .when(METHOD, "dbscan"),
        Blank::text(FEWEST, min_points, "The neighbours that a family's core needs").when(METHOD, "dbscan"),
    ];
    let mut form = Form::new(Topic::Clustering, "Recluster", blanks);
    let method = match last.grouping {
        Grouping::Mixture => "auto",
        Grouping::Blind => "blind",
        Grouping::Dbscan { .. } => "dbscan",
    };
    form.set(METHOD, method);
    form.set(ELEMENTS, if last.space == Space::Mean { "mean" } else { "proper" });
    form
}

fn simulation() -> Form {
    let presets = SCENARIOS.iter().map(|scenario| scenario.title).chain([OWN]);
    let impact = |label, remark| Blank::text(label, "", remark).when(CAUSE, "collision");
    let blanks = vec![
        Blank::choice(PRESET, presets, "The cases of Celletti, Pucacco and Vartolomei (2021)"),
        Blank::text(AGE, 150, "The time since the break-up, up to 1,000 years; a low cloud ages with drag"),
        Blank::choice(CAUSE, ["explosion", "collision"], "Fragments follow the NASA standard model"),
        Blank::choice(
            PARENT,
            ParentType::ALL.iter().map(|kind| kind.word()),
            "It sets the size of an explosion",
        ),
        impact(MASS, "The parent's mass"),
        impact(PROJECTILE, "The mass of what hits it"),
        impact(SPEED, "Their relative speed"),
        Blank::text(A, "", "The parent's semi-major axis, from the Earth's centre"),
        Blank::text(E, "", "Its eccentricity"),
        Blank::text(I, "", "Its inclination; several, as 20 21, make a break-up each"),
        Blank::text(NODE, "", "The right ascension of its ascending node"),
        Blank::text(PERIGEE, "", "Its argument of perigee"),
        Blank::text(ANOMALY, "", "Its mean anomaly at the break-up"),
        Blank::text(SIZE, Event::DEFAULT_MIN_SIZE_M, "The smallest fragment"),
        Blank::text(SEED, 1, "The same seed gives the same cloud"),
        Blank::choice(
            KEEP,
            ["no", "in the catalogue"],
            "A kept cloud is an import, which `orbkin imports` can remove",
        ),
    ];
    let mut form = Form::new(Topic::Simulation, "Simulate a break-up", blanks);
    fill(&mut form, &SCENARIOS[1]);
    form
}

fn fill(form: &mut Form, scenario: &Scenario) {
    let (parents, event) = (scenario.parents(None), scenario.event);
    form.set(PRESET, scenario.title);
    form.set(CAUSE, event.cause.word());
    form.set(PARENT, event.parent_type);
    if let Cause::Collision { target_kg, projectile_kg, speed_m_s } = event.cause {
        [(MASS, target_kg), (PROJECTILE, projectile_kg), (SPEED, speed_m_s)]
            .into_iter()
            .for_each(|(label, value)| form.set(label, value));
    }
    let Keplerian { a_km, e, raan_deg, argp_deg, mean_anomaly_deg, .. } = parents[0];
    [(A, a_km), (E, e), (NODE, raan_deg), (PERIGEE, argp_deg)]
        .into_iter()
        .for_each(|(label, value)| form.set(label, value));
    form.set(ANOMALY, format!("{mean_anomaly_deg:.1}"));
    form.set(I, parents.iter().map(|parent| parent.i_deg.to_string()).collect::<Vec<_>>().join(" "));
}

fn fetch() -> Form {
    let account = |label, remark| Blank::text(label, "", remark).when(SERVICE, Service::SpaceTrack.word());
    let blanks = vec![
        Blank::choice(
            SERVICE,
            Service::ALL.iter().map(|service| service.word()),
            "Space-Track has every object, and needs an account",
        ),
        Blank::choice(
            WHAT,
            ["group", "launch", "object", "catalogue", "SATCAT"],
            "A catalogue includes the debris; of a launch or an object, Space-Track gives the history",
        ),
        Blank::text(GROUP, "analyst", "As analyst, last-30-days or cosmos-2251-debris").when(WHAT, "group"),
        Blank::text(LAUNCH, "", "As 2018-079").when(WHAT, "launch"),
        Blank::text(OBJECT, "", "Its catalogue number").when(WHAT, "object"),
        account(USER, "Leave both empty to use SPACETRACK_USER and SPACETRACK_PASSWORD"),
        account(PASSWORD, "It is never stored").secret(),
    ];
    Form::new(Topic::Fetch, "Fetch", blanks)
}

/// Keeps the other blanks in step with the one that changed.
pub fn follow(form: &mut Form, changed: &str) {
    match (form.topic, changed) {
        (Topic::Simulation, PRESET) => {
            if let Some(scenario) = SCENARIOS.iter().find(|scenario| scenario.title == form.value(PRESET)) {
                fill(form, scenario);
            }
        }
        (Topic::Simulation, AGE | SIZE | SEED | KEEP) => {}
        (Topic::Simulation, _) => form.set(PRESET, OWN),
        (Topic::Fetch, SERVICE) => form
            .set(WHAT, if form.value(SERVICE) == Service::SpaceTrack.word() { "catalogue" } else { "group" }),
        _ => {}
    }
}

pub fn task(form: &mut Form, analysis: &Analysis) -> Result<Task, String> {
    let ask = |question| Task::Ask(question, analysis.clone());
    match form.topic {
        Topic::Clustering => settings(form).map(|settings| Task::Analyse(Some(settings))),
        Topic::Simulation => plan(form).map(Task::Simulate),
        Topic::Fetch => request(form).map(Task::TakeIn),
        Topic::Density => hazard::density_question(form, analysis).map(ask),
        Topic::Risk => hazard::risk_question(form, analysis).map(ask),
        Topic::Approaches => hazard::approach_question(form, analysis).map(ask),
        Topic::Brief => hazard::brief_document(form, analysis).map(Task::save_here),
    }
}

fn settings(form: &mut Form) -> Result<Settings, String> {
    let mut settings = Settings {
        grouping: if form.value(METHOD) == "blind" { Grouping::Blind } else { Grouping::Mixture },
        space: if form.value(ELEMENTS) == "mean" { Space::Mean } else { Space::Proper },
    };
    if form.value(METHOD) == "dbscan" {
        let eps_m_s = form.optional(RADIUS, parse_eps_m_s)?;
        let fewest = form.read(FEWEST, |text| {
            text.parse().ok().filter(|&n: &u16| n >= 2).ok_or("give a whole number from 2 up")
        })?;
        settings.grouping = Grouping::Dbscan { eps_m_s, min_points: fewest.into() };
    }
    Ok(settings)
}

fn plan(form: &mut Form) -> Result<Plan, String> {
    let years = form.read(AGE, |text| {
        finite(text).filter(|years| (0.0..=1000.0).contains(years)).ok_or("give a number from 0 to 1000")
    })?;
    let cause = match form.value(CAUSE) {
        "collision" => Cause::Collision {
            target_kg: form.number(MASS)?,
            projectile_kg: form.number(PROJECTILE)?,
            speed_m_s: form.number(SPEED)?,
        },
        _ => Cause::Explosion,
    };
    let parent_type = ParentType::from_word(form.value(PARENT)).unwrap_or(ParentType::Spacecraft);
    let (a_km, e) = (form.number(A)?, form.number(E)?);
    let inclinations = form.read(I, |text| {
        let numbers: Option<Vec<f64>> = text.split_whitespace().map(finite).collect();
        numbers
            .filter(|numbers| (1..=5).contains(&numbers.len()))
            .ok_or("give one to five numbers, as 20 or 20 21.5")
    })?;
    let [raan_deg, argp_deg, mean_anomaly_deg] =
        [form.number(NODE)?, form.number(PERIGEE)?, form.number(ANOMALY)?].map(|deg| deg.rem_euclid(360.0));
    let plan = Plan {
        parents: inclinations
            .into_iter()
            .map(|i_deg| Keplerian { a_km, e, i_deg, raan_deg, argp_deg, mean_anomaly_deg })
            .collect(),
        event: Event { cause, parent_type, min_size_m: form.number(SIZE)? },
        years,
        seed: form.whole(SEED)?,
        keep: form.value(KEEP) != "no",
    };
    plan.check().map_err(|error| error.to_string())?;
    Ok(plan)
}

fn request(form: &mut Form) -> Result<Intake, String> {
    let service = Service::from_word(form.value(SERVICE)).unwrap_or(Service::CelesTrak);
    let selection = match (form.value(WHAT), service) {
        ("group", Service::SpaceTrack) => {
            form.read(WHAT, |_| Err("groups are CelesTrak's; choose another"))?
        }
        ("group", _) => Selection::Group(form.read(GROUP, sources::group)?),
        ("launch", _) => Selection::Launch(form.read(LAUNCH, formats::launch)?),
        ("object", _) => Selection::Objects(vec![form.whole::<std::num::NonZeroU32>(OBJECT)?.get().into()]),
        _ => Selection::All,
    };
    let (user, password) = (form.value(USER).trim().to_owned(), form.value(PASSWORD).to_owned());
    let credentials = (!user.is_empty()).then_some(Credentials { user, password });
    Ok(Intake::Fetch(
        Request { satcat: form.value(WHAT) == "SATCAT", ..Request::new(service, selection) },
        credentials,
    ))
}
