//! Objects per km³, by height.

use crate::family::Family;
use crate::formats;
use crate::jobs::decay::Pieces;
use crate::jobs::hazard::{self, DensityRequest};
use crate::library::{Error, Options, Orbit};
use crate::orbit::Epoch;
use crate::present::hazard::{self as shown, DensityProfile};

/// What [`density`] counts, and when. The default is every object, at the date of the sky, in shells of 25 km.
#[derive(Debug, Clone, Default)]
pub struct Survey(DensityRequest);

impl Survey {
    /// Counts one family's members, and all other objects as their background.
    #[must_use]
    pub fn of_family(self, family_id: i64) -> Self {
        Self(DensityRequest { cloud: Some(Pieces::Family(family_id)), ..self.0 })
    }

    /// Counts the fragments that are filed under a launch, such as `2018-079`, and all other objects as their background.
    pub fn of_launch(self, launch: &str) -> Result<Self, Error> {
        let launch = formats::launch(launch).map_err(Error::invalid)?;
        Ok(Self(DensityRequest { cloud: Some(Pieces::Launch(launch)), ..self.0 }))
    }

    /// Forecasts the orbits to this date first, with drag.
    #[must_use]
    pub fn at(self, date: Epoch) -> Self {
        Self(DensityRequest { date: Some(date), ..self.0 })
    }

    /// The thickness of each shell.
    #[must_use]
    pub fn with_shell_km(self, shell_km: f64) -> Self {
        Self(DensityRequest { shell_km, ..self.0 })
    }

    /// The heights to cover. The default is all that the counted objects reach.
    #[must_use]
    pub fn with_heights_km(self, lowest_km: f64, highest_km: f64) -> Self {
        Self(DensityRequest { heights_km: Some([lowest_km, highest_km]), ..self.0 })
    }
}

/// What [`density`] found.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Density {
    /// When it holds.
    pub date: Epoch,
    /// From the lowest up.
    pub shells: Vec<Shell>,
    /// What a forecast assumes, in words.
    pub notes: Vec<String>,
}

/// A spherical layer about the Earth.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Shell {
    /// Of its middle, above the equatorial radius.
    pub height_km: f64,
    /// The mean number of the counted objects that are inside it.
    pub objects: f64,
    /// That number over its volume.
    pub density_per_km3: f64,
    /// The density of all other objects, which is zero unless a family or a launch is counted.
    pub background_per_km3: f64,
}

/// The spatial density by height, as `orbkin density` gives it. `families` may be empty unless the survey names one.
///
/// ```
/// let orbits = orbkin::read_orbits(include_bytes!("../../../fixtures/cloud.tle").as_slice())?.orbits;
/// let found = orbkin::density(&orbits, &[], &orbkin::Survey::default().with_shell_km(100.0))?;
/// let counted: f64 = found.shells.iter().map(|shell| shell.objects).sum();
/// assert!((counted - orbits.len() as f64).abs() < 1e-6);
/// # Ok::<(), orbkin::Error>(())
/// ```
pub fn density(orbits: &[Orbit], families: &[Family], survey: &Survey) -> Result<Density, Error> {
    Options::default().density(orbits, families, survey)
}

impl Options {
    /// [`density`] with these options.
    pub fn density(&self, orbits: &[Orbit], families: &[Family], survey: &Survey) -> Result<Density, Error> {
        let profile = self.density_profile(orbits, families, survey)?;
        let public = |shell: &shown::Shell| Shell {
            height_km: shell.height_km,
            objects: shell.objects,
            density_per_km3: shell.density_per_km3(),
            background_per_km3: shell.background / shell.volume_km3,
        };
        let shells = profile.shells.iter().map(public).collect();
        Ok(Density { date: profile.date, shells, notes: profile.caveats() })
    }

    pub(in crate::library) fn density_profile(
        &self,
        orbits: &[Orbit],
        families: &[Family],
        survey: &Survey,
    ) -> Result<DensityProfile, Error> {
        let request = DensityRequest { sun_known_until: self.sun_known_until, ..survey.0.clone() };
        self.in_sky(orbits, families, |catalogue, analysis, progress| {
            hazard::density(catalogue, analysis, &request, progress)
        })
    }
}
