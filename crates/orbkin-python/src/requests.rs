//! What a call asks for. Each request comes as a dict of the Python function's arguments.

use crate::{epoch, refusal};
use orbkin::binding::Journey;
use orbkin::{
    Exposure, Family, Method, Options, Orbit, ParentType, Screening, Simulation, SpaceWeather, Survey,
};
use pyo3::prelude::*;
use std::sync::Arc;

/// Families that were found, for later calls to refer to.
#[pyclass(frozen, module = "orbkin._orbkin")]
pub struct Found(pub Arc<Vec<Family>>);

#[pyclass(frozen, module = "orbkin._orbkin")]
pub struct Weather(pub SpaceWeather);

#[pymethods]
impl Weather {
    #[new]
    fn new(py: Python<'_>, bytes: &[u8]) -> PyResult<Self> {
        py.detach(|| SpaceWeather::read(bytes)).map(Self).map_err(refusal)
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings().to_vec()
    }
}

/// Applies a setting if it is given.
fn maybe<B, T>(builder: B, value: Option<T>, with: impl FnOnce(B, T) -> B) -> B {
    match value {
        Some(value) => with(builder, value),
        None => builder,
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Proper {
    method: String,
    order: Option<usize>,
}

impl Proper {
    pub fn apply(self, options: Options) -> PyResult<Options> {
        match (self.method.as_str(), self.order) {
            ("auto", None) => Ok(options),
            ("analytic", None) => Ok(options.with_method(Method::Analytic)),
            ("synthetic", None) => Ok(options.with_method(Method::Synthetic)),
            ("auto" | "analytic", Some(order)) => options.with_order(order).map_err(refusal),
            ("synthetic", _) => {
                Err(refusal("order is that of the normal form; use it with the analytic method"))
            }
            (other, _) => Err(refusal(format!("{other:?} is unknown; choose auto, analytic or synthetic"))),
        }
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Grouping {
    method: String,
    blind: bool,
    eps_m_s: Option<f64>,
    min_points: Option<usize>,
}

impl Grouping {
    pub fn apply(self, options: Options) -> PyResult<Options> {
        match (self.method.as_str(), self.eps_m_s, self.min_points) {
            ("auto", None, None) => Ok(if self.blind { options.blind() } else { options }),
            ("auto", ..) => {
                Err(refusal("eps_m_s and min_points belong to the method dbscan; auto needs no tuning"))
            }
            ("dbscan", eps_m_s, min_points) => options.with_dbscan(eps_m_s, min_points).map_err(refusal),
            (other, ..) => Err(refusal(format!("{other:?} is unknown; choose auto or dbscan"))),
        }
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Propagate {
    to: Option<String>,
    years: Option<f64>,
    model: String,
    forces: Option<String>,
    tolerance: Option<f64>,
    drag: bool,
    sun: String,
}

impl Propagate {
    pub fn journey(self) -> PyResult<Journey> {
        let Self { to, years, model, forces, tolerance, drag, sun } = self;
        Ok(Journey { to: epoch(to)?, years, model, forces, tolerance, drag, sun })
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Simulate {
    /// The parent's mass, the projectile's, and their speed; `None` for an explosion.
    collision: Option<(f64, f64, f64)>,
    parent_type: String,
    min_size_m: Option<f64>,
    seed: u64,
    age_days: f64,
    to: Option<String>,
    drag: bool,
    radiation: bool,
    noise: bool,
    first_id: Option<i64>,
}

impl Simulate {
    pub fn simulation(self, parents: &[Orbit]) -> PyResult<Simulation> {
        let [parent] = parents else {
            return Err(refusal(format!("the parent has {} orbits; give one, as orbits[0]", parents.len())));
        };
        let event = match self.collision {
            Some((mass_kg, projectile_kg, speed_m_s)) => {
                Simulation::collision(parent, mass_kg, projectile_kg, speed_m_s)
            }
            None => {
                let parent_type = ParentType::from_word(&self.parent_type).ok_or_else(|| {
                    let known: Vec<_> = ParentType::ALL.iter().map(|known| known.word()).collect();
                    refusal(format!("{:?} is unknown; choose among {}", self.parent_type, known.join(", ")))
                })?;
                Simulation::explosion(parent, parent_type)
            }
        };
        if !self.age_days.is_finite() {
            return Err(refusal("the cloud's age must be a number from 0 to 1,000 years"));
        }
        let event = event
            .observed_at(epoch(self.to)?.unwrap_or(parent.epoch().plus_days(self.age_days)))
            .with_seed(self.seed)
            .with_drag(self.drag)
            .with_radiation(self.radiation)
            .with_noise(self.noise);
        let event = maybe(event, self.min_size_m, Simulation::with_min_size_m);
        Ok(maybe(event, self.first_id, Simulation::with_first_id))
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Density {
    family: Option<i64>,
    launch: Option<String>,
    date: Option<String>,
    shell_km: Option<f64>,
    heights_km: Option<[f64; 2]>,
}

impl Density {
    pub fn survey(self) -> PyResult<Survey> {
        let survey = match (self.family, self.launch) {
            (Some(_), Some(_)) => return Err(refusal("give either a family or a launch")),
            (_, Some(launch)) => Survey::default().of_launch(&launch).map_err(refusal)?,
            (family, None) => maybe(Survey::default(), family, Survey::of_family),
        };
        let survey =
            maybe(maybe(survey, epoch(self.date)?, Survey::at), self.shell_km, Survey::with_shell_km);
        Ok(maybe(survey, self.heights_km, |survey, [low, high]| survey.with_heights_km(low, high)))
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Risk {
    object_ids: Option<Vec<i64>>,
    height_km: Option<f64>,
    inclination_deg: Option<f64>,
    apogee_km: Option<f64>,
    node_deg: Option<f64>,
    area_m2: Option<f64>,
    years: Option<f64>,
}

impl Risk {
    pub fn exposure(self) -> PyResult<Exposure> {
        let exposure = match (self.object_ids, self.height_km, self.inclination_deg) {
            (Some(ids), None, None) if self.apogee_km.or(self.node_deg).is_none() => {
                Exposure::of_objects(&ids)
            }
            (None, Some(height_km), Some(i_deg)) => {
                Exposure::of_orbit(height_km, self.apogee_km.unwrap_or(height_km), i_deg, self.node_deg)
            }
            _ => return Err(refusal("give either object_ids, or an orbit by height_km and inclination_deg")),
        };
        Ok(maybe(maybe(exposure, self.area_m2, Exposure::with_area_m2), self.years, Exposure::with_years))
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Approaches {
    object_ids: Option<Vec<i64>>,
    family: Option<i64>,
    start: Option<String>,
    days: Option<f64>,
    within_km: Option<f64>,
    slowest_km_s: Option<f64>,
}

impl Approaches {
    pub fn screening(self) -> PyResult<Screening> {
        let screening = Screening::default().of_objects(&self.object_ids.unwrap_or_default());
        let screening = maybe(screening, self.family, Screening::of_family);
        let screening = maybe(screening, epoch(self.start)?, Screening::starting);
        let screening = maybe(screening, self.days, Screening::with_days);
        let screening = maybe(screening, self.within_km, Screening::within_km);
        Ok(maybe(screening, self.slowest_km_s, Screening::with_slowest_km_s))
    }
}
