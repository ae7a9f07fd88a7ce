//! Drag averaged over a revolution, and an orbit that sinks under it while the Earth's oblateness turns it.
//! Forecasts, rewinding and the measurement of ballistic coefficients all take these steps.

use super::atmosphere::{Atmosphere, TOP_KM};
use super::sunlit::Plane;
use crate::dynamics::bodies::EARTH_ROTATION_DEG_DAY;
use crate::dynamics::{Forces, SpaceWeather, Strengths};
use crate::orbit::constants::*;
use crate::orbit::{Keplerian, Vec3};
use nalgebra::Complex;

pub const AIR_ROTATION_RAD_S: f64 = EARTH_ROTATION_DEG_DAY.to_radians() / SECONDS_PER_DAY;
/// tan(θ/2) at eight angles θ, evenly spaced about the circle; their negatives are the other four.
const NODES: [f64; 4] = [0.198_912_367_4, 0.668_178_637_9, 1.496_605_762_7, 5.027_339_492_1];
/// A step changes the rate of the fall by no more than about this share.
const STEP_SHARE: f64 = 0.12;
/// Above this the Sun and the Moon move a perigee by kilometres within the year.
const TIDAL_AXIS_KM: f64 = 10_000.0;

/// Within a factor of two, which is enough to place nodes and choose steps.
pub fn scale_height_km(height_km: f64) -> f64 {
    (height_km / 8.0).max(8.0)
}

/// Whether the Sun's half-year terms move an orbit's perigee through the air by enough to change its drag.
pub fn is_tidal(orbit: &Keplerian) -> bool {
    orbit.a_km > TIDAL_AXIS_KM && orbit.perigee_height_km() < TOP_KM
}

/// The fastest that the tides and sunlight can move a perigee up or down.
pub fn perigee_drift_km_day(orbit: &Keplerian, area_to_mass_m2_kg: f64) -> f64 {
    let k = Strengths::new(Forces::default(), orbit.a_km, area_to_mass_m2_kg);
    orbit.a_km * (1.0 - orbit.e * orbit.e).sqrt() * (15.0 * (k.moon + k.sun) * orbit.e + k.radiation)
}

/// Rates for a ballistic coefficient of 1 m²/kg.
#[derive(Debug, Clone, Copy, Default)]
pub struct Rates {
    /// Negative.
    pub a_km_day: f64,
    /// Of a·e·exp(iω).
    offset_km_day: Complex<f64>,
}

#[derive(Debug, Clone, Copy)]
pub struct Descent {
    /// Since J2000.
    pub days: f64,
    pub a_km: f64,
    /// a·e·exp(iω), less J3's forced part. In these terms a sinking apogee leaves the perigee where it is.
    pub free_km: Complex<f64>,
    pub plane: Plane,
    /// How far the node, the perigee and the mean argument of latitude have turned.
    pub turned_rad: [f64; 3],
    /// J3's forced part, 90° past the node.
    frozen_km: f64,
    /// Those of the last step, from which the middle of the next is predicted.
    last: Option<(Rates, [f64; 3])>,
}

/// What acts on the surface of an object.
#[derive(Debug, Clone, Copy, Default)]
pub struct Surface {
    /// C_D·A/m
    pub ballistic_m2_kg: f64,
    /// What sunlight pushes on.
    pub area_to_mass_m2_kg: f64,
}

impl Descent {
    pub fn new(mean: &Keplerian, days: f64) -> Self {
        let frozen_e =
            Strengths::new(Forces::PAPER, mean.a_km, 0.0).frozen_eccentricity((1.0 - mean.e * mean.e).sqrt());
        let frozen_km = mean.a_km * frozen_e * mean.i_deg.to_radians().sin();
        Self {
            days,
            a_km: mean.a_km,
            free_km: Complex::from_polar(mean.a_km * mean.e, mean.argp_deg.to_radians())
                - Complex::new(0.0, frozen_km),
            plane: Plane::new(mean, days),
            turned_rad: [0.0; 3],
            frozen_km,
            last: None,
        }
    }

    /// e·exp(iω)
    pub fn eccentricity(&self) -> Complex<f64> {
        (self.free_km + Complex::new(0.0, self.frozen_km)) / self.a_km
    }

    pub fn e(&self) -> f64 {
        self.eccentricity().norm_sqr().sqrt()
    }

    pub fn perigee_height_km(&self) -> f64 {
        self.a_km * (1.0 - self.e()) - EARTH_RADIUS_KM
    }

    /// Gauss's equations for a force against the motion, ȧ = −Bρa²v³/μ and ė = −Bρv(e + r̂), by quadrature.
    pub fn rates(&self, air: &Atmosphere) -> Rates {
        let (a_km, e) = (self.a_km, self.e());
        let perigee = if e > 0.0 { self.eccentricity() / e } else { Complex::ONE };
        let ((sin_i, cos_i), (sin_sun, cos_sun)) = (self.plane.i_rad.sin_cos(), self.plane.sun_rad.sin_cos());
        let (eta, circular_km_s) = ((1.0 - e * e).sqrt(), (MU_EARTH_KM3_S2 / a_km).sqrt());
        let oblateness_km = J2 * EARTH_RADIUS_KM.powi(2) / (4.0 * a_km * eta * eta);
        let wind = AIR_ROTATION_RAD_S * a_km * eta * cos_i / circular_km_s;
        // tan(E/2) = λ tan(θ/2) crowds the nodes about the perigee, where an eccentric orbit meets the air.
        let squeeze = (1.0 + 0.5 * a_km * e / scale_height_km(self.perigee_height_km())).sqrt().recip();
        let (mut a_rate, mut e_rate) = (0.0, Complex::<f64>::ZERO);
        for node in NODES {
            let t = squeeze * node;
            let inverse = 1.0 / (1.0 + t * t);
            let (sin, cos) = (2.0 * t * inverse, (1.0 - t * t) * inverse);
            let (r_by_a, a_by_r) = (1.0 - e * cos, 1.0 / (1.0 - e * cos));
            let (cos_f, sin_f, speed_squared) = ((cos - e) * a_by_r, eta * sin * a_by_r, 2.0 * a_by_r - 1.0);
            // The share of the time, the speed, and the square of the share of the speed that the air feels.
            let weight = squeeze * (1.0 + node * node) * inverse * r_by_a / (2 * NODES.len()) as f64
                * speed_squared.sqrt()
                * (1.0 - wind / speed_squared).powi(2);
            // J2's short-period terms in the radius (Brouwer 1959).
            let radius_km = a_km * r_by_a
                - oblateness_km
                    * (3.0 * cos_i * cos_i - 1.0)
                    * (1.0 + e * cos_f / (1.0 + eta) + 2.0 * r_by_a / eta);
            for sin_f in [sin_f, -sin_f] {
                let u = perigee * Complex::new(cos_f, sin_f);
                let past = u.im * cos_i;
                let direction =
                    Vec3::new(u.re * cos_sun + past * sin_sun, past * cos_sun - u.re * sin_sun, u.im * sin_i);
                let swell_km = oblateness_km * sin_i * sin_i * (u.re * u.re - u.im * u.im);
                let felt = weight * air.density_kg_m3(radius_km + swell_km, direction);
                a_rate += felt * speed_squared;
                e_rate += (u + perigee * e) * felt;
            }
        }
        let scale = -1e3 * a_km * circular_km_s * SECONDS_PER_DAY;
        Rates { a_km_day: scale * a_rate, offset_km_day: (e_rate + perigee * (e * a_rate)) * scale }
    }

    /// Takes one step of the midpoint rule, of `most_days` or less, and returns its length. Negative is back.
    pub fn step(&mut self, surface: Surface, weather: &SpaceWeather, most_days: f64) -> f64 {
        let (last, turning) = self.last.unwrap_or_else(|| {
            let turning = { self.plane }.go_back(self.a_km, self.e(), 0.0, 0.0);
            (self.rates(&weather.atmosphere(self.days, 0.0)), turning)
        });
        // An eccentric orbit loses its apogee before its rate changes.
        let reach_km =
            scale_height_km(self.perigee_height_km()) + 0.25 * self.a_km * self.e() * (1.0 - self.e());
        let ballistic = surface.ballistic_m2_kg;
        let days = (STEP_SHARE * reach_km / (ballistic * last.a_km_day).abs())
            .min(most_days.abs())
            .copysign(most_days);
        let half_turn = Complex::cis(0.5 * turning[1] * days);
        let mut middle = Self {
            days: self.days + 0.5 * days,
            a_km: self.a_km + 0.5 * days * ballistic * last.a_km_day,
            free_km: (self.free_km + last.offset_km_day * (0.5 * days * ballistic)) * half_turn,
            ..*self
        };
        middle.plane.sun_rad += 0.5 * days * (SUN_RATE_DEG_DAY.to_radians() - turning[0]);
        let mut rates = middle.rates(&weather.atmosphere(middle.days, days));
        // A storm, or a perigee that turns into thicker air, can outrun the prediction. Then the step is cut short.
        let days = days * (4.0 * STEP_SHARE * reach_km / (days * ballistic * rates.a_km_day).abs()).min(1.0);
        rates.offset_km_day *= half_turn.conj();
        let (before, change_km) = (*self, days * ballistic * rates.a_km_day);
        let lift_km = middle.lift_km(surface.area_to_mass_m2_kg, turning, days);
        self.a_km += change_km + lift_km;
        self.free_km += rates.offset_km_day * (days * ballistic);
        let e = 0.5 * (before.e() + self.e());
        let (turning, turn) = self.turn(0.5 * (before.a_km + self.a_km), e, surface.area_to_mass_m2_kg, days);
        // The air turns with the Earth, and drags the plane towards the equator (King-Hele).
        let wind = 0.25 * AIR_ROTATION_RAD_S * self.a_km * (self.a_km / MU_EARTH_KM3_S2).sqrt();
        self.plane.i_rad += wind * self.plane.i_rad.sin() * change_km / self.a_km * (1.0 - e).powi(4);
        rates.offset_km_day *= turn;
        self.last = Some((rates, turning));
        days
    }

    /// How fast sunlight raises the semi-major axis for an area-to-mass ratio of 1 m²/kg.
    pub fn lift_km_day(&self) -> f64 {
        self.plane.lift_km_day(self.a_km, self.eccentricity(), self.days)
    }

    /// What sunlight adds in a step about now. It changes sign as the perigee turns past the Sun, so it fades out of steps
    /// that are too long to follow that.
    fn lift_km(&self, area_to_mass_m2_kg: f64, [node, perigee, _]: [f64; 3], days: f64) -> f64 {
        let swing_rad = days * (perigee.abs() + (SUN_RATE_DEG_DAY.to_radians() - node).abs());
        let followed = area_to_mass_m2_kg * (1.0 - (swing_rad / std::f64::consts::PI).powi(4));
        if followed > 0.0 { followed * days * self.lift_km_day() } else { 0.0 }
    }

    /// Goes on without drag or sunlight.
    pub fn coast(&mut self, days: f64) {
        self.turn(self.a_km, self.e(), 0.0, days);
    }

    /// Returns the rates of [`Self::turned_rad`], and the perigee's turn.
    fn turn(&mut self, a_km: f64, e: f64, area_to_mass_m2_kg: f64, days: f64) -> ([f64; 3], Complex<f64>) {
        let turning = self.plane.go_back(a_km, e, area_to_mass_m2_kg, -days);
        let turn = Complex::cis(turning[1] * days);
        self.turned_rad = [0, 1, 2].map(|n| self.turned_rad[n] + turning[n] * days);
        self.free_km *= turn;
        self.days += days;
        (turning, turn)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dynamics::ephemeris::sun_longitude_rad;
    use crate::dynamics::osculating_elements;
    use crate::orbit::{Cartesian, ElementSet, Epoch};
    use nalgebra::Rotation3;

    /// The work of the true force, summed over 4,000 points of the osculating orbit.
    #[test]
    fn eight_nodes_give_the_work_of_drag_at_any_eccentricity() {
        let (days, forces) = (5000.0, "j2".parse().unwrap());
        let air = SpaceWeather::built_in().atmosphere(days, 0.0);
        let to_sun = Rotation3::from_axis_angle(&Vec3::z_axis(), -sun_longitude_rad(days));
        for (height_km, e, i_deg) in [
            (400.0, 0.0, 51.0),
            (700.0, 0.01, 98.0),
            (300.0, 0.05, 20.0),
            (500.0, 0.3, 63.0),
            (200.0, 0.73, 7.0),
        ] {
            let a_km = (EARTH_RADIUS_KM + height_km) / (1.0 - e);
            let mean = Keplerian { a_km, e, i_deg, raan_deg: 40.0, argp_deg: 70.0, mean_anomaly_deg: 0.0 };
            let power = |n: u32| {
                let elements = Keplerian { mean_anomaly_deg: 0.09 * f64::from(n), ..mean };
                let Cartesian { position_km: r, velocity_km_s: v } =
                    osculating_elements(&ElementSet::mean(Epoch::from_days(days), elements), forces)
                        .cartesian();
                let through = v - Vec3::z().cross(&r) * AIR_ROTATION_RAD_S;
                -500.0
                    * air.density_kg_m3(r.norm(), to_sun * r.normalize())
                    * through.norm()
                    * through.dot(&v)
            };
            let summed = (0..4000).map(power).sum::<f64>() / 4000.0 * 2.0 * a_km * a_km / MU_EARTH_KM3_S2;
            let ratio = Descent::new(&mean, days).rates(&air).a_km_day / (summed * SECONDS_PER_DAY);
            assert!((ratio - 1.0).abs() < 0.03, "{height_km} km, e = {e}: {ratio}");
        }
    }
}
