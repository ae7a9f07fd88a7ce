//! Serde's form of an orbit, which is checked as it is read.

use super::{Error, Orbit, Sgp4Elements};
use crate::orbit::{Epoch, Keplerian, Kind, ObjectType};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Elements {
    Sgp4(Sgp4Elements),
    Mean(Keplerian),
    Osculating(Keplerian),
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Orbit")]
struct Record {
    object_id: i64,
    #[serde(default)]
    name: String,
    designator: Option<String>,
    object_type: Option<ObjectType>,
    epoch: Epoch,
    elements: Elements,
    area_to_mass_m2_kg: Option<f64>,
}

impl Record {
    fn orbit(self) -> Result<Orbit, Error> {
        let mut orbit = match self.elements {
            Elements::Sgp4(elements) => Orbit::from_sgp4(self.object_id, self.epoch, elements),
            Elements::Mean(elements) => Orbit::from_mean_elements(self.object_id, self.epoch, elements),
            Elements::Osculating(elements) => {
                Orbit::from_osculating_elements(self.object_id, self.epoch, elements)
            }
        }?;
        (orbit.object.name, orbit.object.object_type) = (self.name, self.object_type);
        let orbit = self.designator.as_deref().into_iter().try_fold(orbit, Orbit::with_designator)?;
        self.area_to_mass_m2_kg.into_iter().try_fold(orbit, Orbit::with_area_to_mass_m2_kg)
    }
}

impl Serialize for Orbit {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let elements = match (self.sgp4_elements(), self.kind()) {
            (Some(published), _) => Elements::Sgp4(published),
            (None, Kind::Osculating) => Elements::Osculating(self.elements()),
            (None, _) => Elements::Mean(self.elements()),
        };
        let record = Record {
            object_id: self.object_id(),
            name: self.object.name.clone(),
            designator: self.object.designator.clone(),
            object_type: self.object_type(),
            epoch: self.epoch(),
            elements,
            area_to_mass_m2_kg: self.area_to_mass_m2_kg(),
        };
        record.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Orbit {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Record::deserialize(deserializer)?.orbit().map_err(de::Error::custom)
    }
}
