//! The density of the upper atmosphere: a fit to NRLMSISE-00 by height, activity, season, latitude and solar time.

use super::atmosphere_table::WEIGHTS;
use crate::dynamics::ephemeris::sun_longitude_rad;
use crate::orbit::Vec3;
use crate::orbit::constants::{EARTH_RADIUS_KM, SUN_RATE_DEG_DAY};
use std::array::from_fn;
use std::sync::LazyLock;

const BOTTOM_KM: f64 = 80.0;
/// The last row of the table. Above it, drag is nothing.
pub const TOP_KM: f64 = BOTTOM_KM + ((WEIGHTS.len() - 1) * (WEIGHTS.len() - 1)) as f64;
/// Of WGS 84.
const FLATTENING: f64 = 1.0 / 298.257;
/// Against real decay the model is too dense under both a quiet and a strong Sun, by this times the squared level of flux
/// in the logarithm. It is fitted by scripts/calibrate_density.py, on catalogues of 1997 to 2016.
const CURVATURE: f32 = -0.66;
/// Those years had no stronger Sun than 204 sfu, so the correction grows no further.
const HIGHEST_CALIBRATED_LEVEL: f32 = 0.45;
/// The correction grows between these heights, as the Sun's hold on the density does.
const CALIBRATION_RAMP_KM: [f32; 2] = [120.0, 400.0];
/// Terms that depend on the time alone, and as many on the place.
const TERMS: usize = 8;

type Terms = [f32; TERMS];

/// For each height: the weights of the time's terms and of the place's, and how both change with the level of flux.
static ROWS: LazyLock<[[Terms; 4]; WEIGHTS.len()]> =
    LazyLock::new(|| WEIGHTS.map(|row| from_fn(|part| from_fn(|n| 1e-3 * row[part * TERMS + n] as f32))));

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Activity {
    /// At 10.7 cm.
    pub flux_sfu: f64,
    /// Its mean over 81 days.
    pub mean_flux_sfu: f64,
    pub ap: f64,
}

/// The air at one time. Its terms are those of scripts/fit_atmosphere.py.
#[derive(Debug, Clone, Copy)]
pub struct Atmosphere {
    level: f32,
    terms: Terms,
    /// Added to the logarithm of the density.
    correction: f32,
}

impl Atmosphere {
    /// The seasons are averaged over `span_days` about the time, which is since J2000.
    pub fn new(activity: Activity, days: f64, span_days: f64) -> Self {
        // Beyond the range of the fit, the air is as at its edge.
        let mean_flux_sfu = activity.mean_flux_sfu.clamp(60.0, 280.0) as f32;
        let level = (mean_flux_sfu / 130.0).ln();
        let excess = (activity.flux_sfu as f32 / mean_flux_sfu).clamp(0.5, 2.0).ln();
        let storm = (activity.ap.clamp(0.0, 200.0) as f32 / 10.0).sqrt() - 1.0;
        let (sin, cos) = (sun_longitude_rad(days) as f32).sin_cos();
        let half_rad = (0.5 * SUN_RATE_DEG_DAY.to_radians() * span_days.abs()) as f32 + 1e-6;
        let (sin_half, cos_half) = half_rad.sin_cos();
        let (yearly, twice) = (sin_half / half_rad, sin_half * cos_half / half_rad);
        let seasons = [yearly * cos, yearly * sin, twice * (cos * cos - sin * sin), twice * 2.0 * sin * cos];
        Self {
            level,
            terms: [1.0, excess, storm, seasons[0], seasons[1], seasons[2], seasons[3], level * level],
            correction: 0.0,
        }
    }

    /// The same air as real fragments have felt it.
    pub fn calibrated(self) -> Self {
        Self { correction: CURVATURE * self.level.min(HIGHEST_CALIBRATED_LEVEL).powi(2), ..self }
    }

    /// `direction` is the unit vector from the Earth's centre, with z to the pole and x to the mean Sun's meridian.
    #[inline]
    pub fn density_kg_m3(&self, radius_km: f64, direction: Vec3) -> f64 {
        let height_km = radius_km - EARTH_RADIUS_KM * (1.0 - FLATTENING * direction.z * direction.z);
        let [x, y, z] = [direction.x as f32, direction.y as f32, direction.z as f32];
        let ([_, _, storm, _, summer, solstice, ..], polar) = (self.terms, z * z - 1.0 / 3.0);
        self.weighted(
            height_km,
            [x, y, z * summer, polar, x * x - y * y, x * y, polar * storm, polar * solstice],
        )
    }

    /// The geometric mean over the globe.
    pub fn typical_density_kg_m3(&self, height_km: f64) -> f64 {
        self.weighted(height_km, [0.0; TERMS])
    }

    #[inline]
    fn weighted(&self, height_km: f64, place: Terms) -> f64 {
        if height_km >= TOP_KM {
            return 0.0;
        }
        let above_km = (height_km - BOTTOM_KM).max(0.0) as f32;
        let row = (above_km.sqrt() as usize).min(WEIGHTS.len() - 2);
        let share = (above_km - (row * row) as f32) / (2 * row + 1) as f32;
        let (lower, upper) = (&ROWS[row], &ROWS[row + 1]);
        let mut parts = [0.0; TERMS];
        for (n, part) in parts.iter_mut().enumerate() {
            let at = |row: &[Terms; 4]| {
                self.terms[n] * (row[0][n] + self.level * row[2][n])
                    + place[n] * (row[1][n] + self.level * row[3][n])
            };
            *part = at(lower) * (1.0 - share) + at(upper) * share;
        }
        let halves: [f32; TERMS / 2] = from_fn(|n| parts[n] + parts[n + TERMS / 2]);
        let [low_km, high_km] = CALIBRATION_RAMP_KM;
        let ramp = ((height_km as f32 - low_km) * (high_km - low_km).recip()).clamp(0.0, 1.0);
        (halves.iter().sum::<f32>() + ramp * self.correction).exp().into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The values come from pymsis, at conditions that the fit did not see.
    #[test]
    fn densities_follow_nrlmsise00() {
        let error = |line: &str| {
            let numbers: Vec<f64> = line.split(',').map(|cell| cell.parse().unwrap()).collect();
            let [height_km, days, latitude_deg, solar_time_h, flux_sfu, mean_flux_sfu, ap, expected] =
                numbers.try_into().unwrap();
            let (z, across) = latitude_deg.to_radians().sin_cos();
            let (sin, cos) = (15.0 * (solar_time_h - 12.0)).to_radians().sin_cos();
            let radius_km = height_km + EARTH_RADIUS_KM * (1.0 - FLATTENING * z * z);
            let air = Atmosphere::new(Activity { flux_sfu, mean_flux_sfu, ap }, days, 0.0);
            air.density_kg_m3(radius_km, Vec3::new(across * cos, across * sin, z)) / expected - 1.0
        };
        let errors: Vec<f64> =
            include_str!("../../../fixtures/nrlmsise00.csv").lines().skip(1).map(error).collect();
        let mean =
            |power: i32| errors.iter().map(|error| error.powi(power)).sum::<f64>() / errors.len() as f64;
        assert!(mean(1).abs() < 0.04 && mean(2).sqrt() < 0.12, "{} and {}", mean(1), mean(2).sqrt());
    }

    /// The US Standard Atmosphere 1976 stands for moderate activity.
    #[test]
    fn densities_follow_the_standard_atmosphere() {
        let air = Atmosphere::new(Activity { flux_sfu: 140.0, mean_flux_sfu: 140.0, ap: 10.0 }, 0.0, 365.25);
        for (height_km, published) in
            [(200.0, 2.54e-10), (400.0, 2.80e-12), (600.0, 1.14e-13), (800.0, 1.14e-14), (1000.0, 3.56e-15)]
        {
            let ratio = air.typical_density_kg_m3(height_km) / published;
            assert!((0.7..1.35).contains(&ratio), "{height_km} km: {ratio}");
        }
    }

    #[test]
    fn the_air_thins_with_height_at_any_activity() {
        for (flux_sfu, mean_flux_sfu, ap) in [(1.0, 1.0, 0.0), (350.0, 150.0, 400.0), (1e4, 1e4, 30.0)] {
            let air = Atmosphere::new(Activity { flux_sfu, mean_flux_sfu, ap }, 100.0, 0.0);
            let column: Vec<f64> = (8..250).map(|n| air.typical_density_kg_m3(10.0 * f64::from(n))).collect();
            assert!(column.windows(2).all(|pair| pair[1] < pair[0]), "{flux_sfu}: {column:?}");
        }
    }

    #[test]
    fn calibrated_air_still_thickens_with_the_flux() {
        for height_km in [200.0, 400.0, 800.0, 1500.0] {
            let density = |flux_sfu: f64| {
                let activity = Activity { flux_sfu, mean_flux_sfu: flux_sfu, ap: 10.0 };
                Atmosphere::new(activity, 0.0, 365.25).calibrated().typical_density_kg_m3(height_km)
            };
            assert!([66.0, 90.0, 130.0, 170.0, 204.0, 260.0].map(density).is_sorted(), "{height_km}");
        }
    }
}
