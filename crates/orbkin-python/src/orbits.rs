//! Orbits that Python holds, and how they are built from columns.

use crate::refusal;
use orbkin::{Epoch, Keplerian, Kind, ObjectType, Orbit, Sgp4Elements};
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use std::error::Error;
use std::sync::Arc;

/// They never change, so a worker that outlives its call can keep them.
#[pyclass(frozen, module = "orbkin._orbkin")]
pub struct Sets(pub Arc<Vec<Orbit>>);

impl From<Vec<Orbit>> for Sets {
    fn from(orbits: Vec<Orbit>) -> Self {
        Self(Arc::new(orbits))
    }
}

#[pymethods]
impl Sets {
    fn __len__(&self) -> usize {
        self.0.len()
    }

    fn take(&self, rows: Vec<usize>) -> PyResult<Self> {
        let orbits: Option<Vec<_>> = rows.into_iter().map(|row| self.0.get(row).cloned()).collect();
        orbits.map(Self::from).ok_or_else(|| PyIndexError::new_err("there is no such row"))
    }

    #[staticmethod]
    fn join(parts: Vec<PyRef<'_, Self>>) -> Self {
        parts.iter().flat_map(|part| part.0.iter().cloned()).collect::<Vec<_>>().into()
    }
}

/// The columns of `export elements`, with NaN or no text for a missing value.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Columns {
    object_id: Vec<i64>,
    epoch: Vec<String>,
    kind: Vec<String>,
    name: Vec<String>,
    designator: Vec<String>,
    object_type: Vec<String>,
    a_km: Vec<f64>,
    e: Vec<f64>,
    i_deg: Vec<f64>,
    raan_deg: Vec<f64>,
    argp_deg: Vec<f64>,
    mean_anomaly_deg: Vec<f64>,
    mean_motion: Vec<f64>,
    mean_motion_dot: Vec<f64>,
    mean_motion_ddot: Vec<f64>,
    bstar: Vec<f64>,
    area_to_mass: Vec<f64>,
}

impl Columns {
    pub fn orbits(&self) -> PyResult<Vec<Orbit>> {
        let orbit = |(row, &id)| {
            self.orbit(row, id).map_err(|cause| refusal(format!("row {row}, object {id}: {cause}")))
        };
        self.object_id.iter().enumerate().map(orbit).collect()
    }

    fn orbit(&self, row: usize, id: i64) -> Result<Orbit, Box<dyn Error>> {
        let given = |column: &[f64]| column.get(row).copied().filter(|value| !value.is_nan());
        let needed = |name: &str, column| given(column).ok_or_else(|| format!("{name} has no value"));
        let text = |column: &[String]| column.get(row).map(|text| text.trim().to_owned()).unwrap_or_default();
        let epoch: Epoch = text(&self.epoch).parse()?;
        let (e, i_deg) = (needed("e", &self.e)?, needed("i_deg", &self.i_deg)?);
        let (raan_deg, argp_deg) = (needed("raan_deg", &self.raan_deg)?, needed("argp_deg", &self.argp_deg)?);
        let mean_anomaly_deg = needed("mean_anomaly_deg", &self.mean_anomaly_deg)?;
        let elements = needed("a_km", &self.a_km).map(|a_km| Keplerian {
            a_km,
            e,
            i_deg,
            raan_deg,
            argp_deg,
            mean_anomaly_deg,
        });
        let kind = text(&self.kind).to_lowercase();
        let mut orbit = match Kind::from_word(if kind.is_empty() { "mean" } else { &kind }) {
            Some(Kind::Mean) => Orbit::from_mean_elements(id, epoch, elements?)?,
            Some(Kind::Osculating) => Orbit::from_osculating_elements(id, epoch, elements?)?,
            Some(Kind::Sgp4) => {
                let published = Sgp4Elements {
                    mean_motion_rev_day: needed("mean_motion", &self.mean_motion)?,
                    e,
                    i_deg,
                    raan_deg,
                    argp_deg,
                    mean_anomaly_deg,
                    mean_motion_dot: given(&self.mean_motion_dot).unwrap_or(0.0),
                    mean_motion_ddot: given(&self.mean_motion_ddot).unwrap_or(0.0),
                    bstar: given(&self.bstar).unwrap_or(0.0),
                };
                Orbit::from_sgp4(id, epoch, published)?
            }
            _ => return Err(format!("the kind is {kind:?}; choose mean, osculating or sgp4").into()),
        };
        let (designator, object_type) = (text(&self.designator), text(&self.object_type));
        if !designator.is_empty() {
            orbit = orbit.with_designator(&designator)?;
        }
        if !object_type.is_empty() {
            let known = ObjectType::from_word(&object_type.to_lowercase().replace(['-', '_'], " "));
            orbit = orbit.with_type(known.ok_or_else(|| {
                format!("the object_type is {object_type:?}; choose debris, payload or rocket body")
            })?);
        }
        if let Some(ratio_m2_kg) = given(&self.area_to_mass) {
            orbit = orbit.with_area_to_mass_m2_kg(ratio_m2_kg)?;
        }
        Ok(orbit.with_name(text(&self.name)))
    }
}
