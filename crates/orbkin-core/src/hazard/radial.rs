//! How an orbit's time is shared among distances from the Earth's centre.

use crate::orbit::constants::MU_EARTH_KM3_S2;
use std::f64::consts::PI;

/// A circular orbit is given this much room on either side, so that no formula divides by zero.
const LEAST_SWING_KM: f64 = 0.01;

/// An orbit's motion in radius: r = a (1 − e cos E).
#[derive(Debug, Clone, Copy)]
pub(super) struct Radial {
    a_km: f64,
    e: f64,
}

impl Radial {
    pub fn new(a_km: f64, e: f64) -> Self {
        Self { a_km, e: e.max(LEAST_SWING_KM / a_km) }
    }

    pub fn perigee_km(self) -> f64 {
        self.a_km * (1.0 - self.e)
    }

    pub fn apogee_km(self) -> f64 {
        self.a_km * (1.0 + self.e)
    }

    /// E, sin E and cos E on the way up through a radius, or at the apsis nearest to it.
    fn anomaly(self, radius_km: f64) -> (f64, f64, f64) {
        match (1.0 - radius_km / self.a_km) / self.e {
            1.0.. => (0.0, 0.0, 1.0),
            ..=-1.0 => (PI, 0.0, -1.0),
            cos => (cos.acos(), (1.0 - cos * cos).sqrt(), cos),
        }
    }

    /// The share of the period spent below a radius, by Kepler's equation: (E − e sin E)/π.
    pub fn share_below(self, radius_km: f64) -> f64 {
        let (anomaly, sin, _) = self.anomaly(radius_km);
        (anomaly - self.e * sin) / PI
    }

    /// The mean of that share over `radius_km ± blur_km`, from its integral in closed form.
    pub fn blurred_share_below(self, radius_km: f64, blur_km: f64) -> f64 {
        let integral_km = |radius_km: f64| {
            let (anomaly, sin, cos) = self.anomaly(radius_km);
            self.a_km * self.e / PI * (sin - anomaly * cos - 0.5 * self.e * (anomaly - sin * cos))
                + (radius_km - self.apogee_km()).max(0.0)
        };
        (integral_km(radius_km + blur_km) - integral_km(radius_km - blur_km)) / (2.0 * blur_km)
    }

    /// The horizontal and the vertical speed at a radius, or at the apsis nearest to it.
    pub fn speeds_km_s(self, radius_km: f64) -> (f64, f64) {
        let radius_km = radius_km.clamp(self.perigee_km(), self.apogee_km());
        let horizontal2 = MU_EARTH_KM3_S2 * self.a_km * (1.0 - self.e * self.e) / (radius_km * radius_km);
        let whole2 = MU_EARTH_KM3_S2 * (2.0 / radius_km - 1.0 / self.a_km);
        (horizontal2.sqrt(), (whole2 - horizontal2).max(0.0).sqrt())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_blurred_share_is_the_mean_of_the_plain_one() {
        for (e, radius_km) in
            [(0.0, 7003.0), (0.0005, 6995.0), (0.05, 7348.0), (0.05, 6800.0), (0.05, 9000.0)]
        {
            let orbit = Radial::new(7000.0, e);
            let shares =
                (0..16_000).map(|n| orbit.share_below(radius_km - 8.0 + (f64::from(n) + 0.5) * 1e-3));
            let mean = shares.sum::<f64>() / 16_000.0;
            assert!((orbit.blurred_share_below(radius_km, 8.0) - mean).abs() < 1e-4, "{e} at {radius_km}");
        }
    }
}
