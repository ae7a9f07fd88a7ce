//! Close approaches by SGP4.

use crate::family::Family;
use crate::hazard;
use crate::jobs::hazard::{self as job, ApproachRequest};
use crate::library::{Error, Options, Orbit};
use crate::orbit::Epoch;
use crate::present::hazard::ApproachList;

/// What [`approaches`] looks for, and checks. The default is all against all, within 5 km, for a day from the date of the sky.
#[derive(Debug, Clone)]
pub struct Screening {
    request: ApproachRequest,
    /// Stands in for the request's own start, which cannot be left open.
    from: Option<Epoch>,
}

impl Default for Screening {
    fn default() -> Self {
        let screening = hazard::Screening::starting(Epoch::J2000);
        Self { request: ApproachRequest { objects: Vec::new(), family: None, screening }, from: None }
    }
}

impl Screening {
    /// Screens only these objects: against everything or, with [`Self::of_family`], against that family.
    #[must_use]
    pub fn of_objects(mut self, object_ids: &[i64]) -> Self {
        self.request.objects = object_ids.to_vec();
        self
    }

    /// Screens one family against everything else.
    #[must_use]
    pub fn of_family(mut self, family_id: i64) -> Self {
        self.request.family = Some(family_id);
        self
    }

    /// The start of the span.
    #[must_use]
    pub fn starting(self, from: Epoch) -> Self {
        Self { from: Some(from), ..self }
    }

    /// The length of the span, of at most 31 days.
    #[must_use]
    pub fn with_days(mut self, days: f64) -> Self {
        self.request.screening.days = days;
        self
    }

    /// The greatest distance, of at most 1,000 km.
    #[must_use]
    pub fn within_km(mut self, distance_km: f64) -> Self {
        self.request.screening.within_km = distance_km;
        self
    }

    /// The least relative speed. The default of 0.1 km/s leaves out pairs that fly together.
    #[must_use]
    pub fn with_slowest_km_s(mut self, speed_km_s: f64) -> Self {
        self.request.screening.slowest_km_s = speed_km_s;
        self
    }
}

/// What [`approaches`] found.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Screened {
    /// In order of time.
    pub approaches: Vec<Approach>,
    /// Which sets SGP4 could not carry, and how many approaches rest on old ones.
    pub warnings: Vec<String>,
}

/// A local minimum of the distance between two objects.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Approach {
    /// The object that was screened.
    pub object_id: i64,
    /// The object that it passes.
    pub other_id: i64,
    /// The time of closest approach.
    pub tca: Epoch,
    /// Their distance then.
    pub miss_km: f64,
    /// Their relative speed then.
    pub speed_km_s: f64,
}

/// Carries each object's newest TLE or OMM by SGP4 and lists the close approaches, as `orbkin approaches` does.
///
/// `families` may be empty unless the screening names one. TLEs are good to kilometres, so this is no basis for a manoeuvre.
pub fn approaches(orbits: &[Orbit], families: &[Family], screening: &Screening) -> Result<Screened, Error> {
    Options::default().approaches(orbits, families, screening)
}

impl Options {
    /// [`approaches`] on these threads.
    pub fn approaches(
        &self,
        orbits: &[Orbit],
        families: &[Family],
        screening: &Screening,
    ) -> Result<Screened, Error> {
        let list = self.approach_list(orbits, families, screening)?;
        let public = |approach: &hazard::Approach| {
            let [object_id, other_id] = list.pair(approach).map(|party| party.object.id);
            let &hazard::Approach { tca, miss_km, speed_km_s, .. } = approach;
            Approach { object_id, other_id, tca, miss_km, speed_km_s }
        };
        Ok(Screened {
            approaches: list.found.approaches.iter().map(public).collect(),
            warnings: list.warnings(),
        })
    }

    pub(in crate::library) fn approach_list(
        &self,
        orbits: &[Orbit],
        families: &[Family],
        screening: &Screening,
    ) -> Result<ApproachList, Error> {
        self.in_sky(orbits, families, |catalogue, analysis, progress| {
            let mut request = screening.request.clone();
            request.screening.from = screening.from.map_or_else(|| job::sky_date(analysis), Ok)?;
            job::approaches(catalogue, analysis, &request, progress)
        })
    }
}
