//! The unaveraged equations of motion: the paper's appendix A, with the geopotential to degree four.

use super::extrapolation::Extrapolation;
use super::geopotential::{FieldPoint, Harmonic, TESSERALS, ZONALS};
use crate::dynamics::bodies::{Body, sidereal_angle_rad};
use crate::dynamics::drag::atmosphere::Atmosphere;
use crate::dynamics::drag::descent::AIR_ROTATION_RAD_S;
use crate::dynamics::ephemeris::{ecliptic_axes, sun_longitude_rad};
use crate::dynamics::{Drag, Force, Forces, Propagated, SpaceWeather, Status, osculating_elements};
use crate::orbit::constants::*;
use crate::orbit::{Cartesian, ElementSet, Epoch, Kind, Vec3};
use crate::progress::{Cancelled, Progress};
use nalgebra::Rotation3;
use rayon::prelude::*;

/// Below this, rounding errors drive the step control; above, the place along the orbit is soon lost.
const STEP_TOLERANCES: (f64, f64) = (1e-14, 1e-11);
const STEPS_PER_REVOLUTION: f64 = 5.0;
/// The density table has corners, so a step need only follow drag to this share.
const DRAG_TOLERANCE: f64 = 1e-4;

/// Carries each set to its epoch, aiming at an error of `tolerance` in j and e. The results are osculating.
pub fn propagate_cartesian(
    journeys: &[(ElementSet, Epoch)],
    forces: Forces,
    tolerance: f64,
    progress: &Progress,
) -> Result<Vec<Propagated>, Cancelled> {
    fly_all(journeys, None, forces, tolerance, progress)
}

/// The same through the air, which sets a floor to the error.
pub fn propagate_cartesian_with_drag(
    journeys: &[(ElementSet, Epoch)],
    drag: Drag,
    forces: Forces,
    tolerance: f64,
    progress: &Progress,
) -> Result<Vec<Propagated>, Cancelled> {
    fly_all(journeys, Some(drag), forces, tolerance, progress)
}

fn fly_all(
    journeys: &[(ElementSet, Epoch)],
    drag: Option<Drag>,
    forces: Forces,
    tolerance: f64,
    progress: &Progress,
) -> Result<Vec<Propagated>, Cancelled> {
    progress.begin("propagating", journeys.len() as u64);
    let carry = |(n, (set, to)): (usize, &(ElementSet, Epoch))| {
        let drag = drag.map(|drag| (drag.ballistic_m2_kg[n], drag.weather));
        let end = Flight::new(set, *to, forces, tolerance).fly(*to, drag, progress)?;
        progress.advance(1).map(|()| end)
    };
    journeys.par_iter().enumerate().with_max_len(1).map(carry).collect()
}

/// One orbit on its way.
pub struct Flight {
    field: Field,
    integrator: Extrapolation,
    state: Cartesian,
    /// The last valid state.
    reached: Propagated,
}

impl Flight {
    /// `tolerance` is for the whole way to `end`.
    pub fn new(set: &ElementSet, end: Epoch, forces: Forces, tolerance: f64) -> Self {
        let elements = osculating_elements(set, forces);
        let steps = STEPS_PER_REVOLUTION * end.days_since(set.epoch).abs() * 1440.0 / elements.period_min();
        let tolerance = (tolerance / steps.max(1.0)).clamp(STEP_TOLERANCES.0, STEP_TOLERANCES.1);
        let status =
            if elements.perigee_height_km() < REENTRY_HEIGHT_KM { Status::Reentry } else { Status::Ok };
        Self {
            field: Field::new(forces, set.area_to_mass_m2_kg.unwrap_or(0.0)),
            integrator: Extrapolation { tolerance, step_s: 300.0 },
            state: elements.cartesian(),
            reached: Propagated {
                set: ElementSet { kind: Kind::Osculating, elements, sgp4: None, ..*set },
                status,
            },
        }
    }

    /// Goes on to `to`, unless the orbit stops on the way.
    pub fn fly_to(&mut self, to: Epoch, progress: &Progress) -> Result<Propagated, Cancelled> {
        self.fly(to, None, progress)
    }

    /// `drag` has the ballistic coefficient in m²/kg.
    fn fly(
        &mut self,
        to: Epoch,
        drag: Option<(f64, &SpaceWeather)>,
        progress: &Progress,
    ) -> Result<Propagated, Cancelled> {
        let tolerance = self.integrator.tolerance;
        let (to_days, mut remaining_s) = (to.days(), to.days_since(self.reached.set.epoch) * SECONDS_PER_DAY);
        while remaining_s != 0.0 && self.reached.status == Status::Ok {
            progress.check()?;
            let wind = drag
                .map(|(ballistic_m2_kg, weather)| Headwind::new(&self.reached.set, ballistic_m2_kg, weather));
            let floor = wind.as_ref().map_or(0.0, |wind| DRAG_TOLERANCE * wind.loss_per_radian);
            self.integrator.tolerance = tolerance.max(floor.min(DRAG_TOLERANCE.powi(2)));
            let acceleration = |t_s: f64, r: Vec3| {
                let pull = self.field.acceleration_km_s2(to_days + (t_s - remaining_s) / SECONDS_PER_DAY, r);
                wind.as_ref().map_or(pull, |wind| pull + wind.acceleration_km_s2(r))
            };
            let step_s = self.integrator.step(&mut self.state, remaining_s, acceleration);
            remaining_s -= step_s;
            // The equator of date turns so slowly that turning the state after each step is exact enough.
            let turn = Rotation3::new(self.field.precession_rad_s * step_s);
            self.state = Cartesian {
                position_km: turn * self.state.position_km,
                velocity_km_s: turn * self.state.velocity_km_s,
            };
            match self.state.keplerian() {
                Some(k) if k.perigee_height_km() < REENTRY_HEIGHT_KM => self.reached.status = Status::Reentry,
                Some(k) if k.check().is_ok() => {
                    (self.reached.set.elements, self.reached.set.epoch) =
                        (k, to.plus_days(-remaining_s / SECONDS_PER_DAY));
                }
                _ => self.reached.status = Status::Distant,
            }
        }
        Ok(self.reached)
    }
}

/// Drag during one step. Störmer's rule takes forces of position alone, so the velocity at a place is that of the
/// osculating ellipse, v = √(μ/p) n̂ × (r̂ + e), which is right to a thousandth.
struct Headwind {
    air: Atmosphere,
    to_sun: Rotation3<f64>,
    /// √(μ/p) n̂
    hodograph_km_s: Vec3,
    e: Vec3,
    ballistic_m2_kg: f64,
    /// The share of the speed lost in a radian at the perigee.
    loss_per_radian: f64,
}

impl Headwind {
    fn new(set: &ElementSet, ballistic_m2_kg: f64, weather: &SpaceWeather) -> Self {
        let (orbit, vectors, days) = (set.elements, set.elements.vectors(), set.epoch.days());
        let air = weather.atmosphere(days, 0.0);
        let thickest_kg_m3 = air.typical_density_kg_m3(orbit.perigee_height_km());
        Self {
            air,
            to_sun: Rotation3::from_axis_angle(&Vec3::z_axis(), -sun_longitude_rad(days)),
            hodograph_km_s: vectors.j * ((MU_EARTH_KM3_S2 / orbit.a_km).sqrt() / vectors.j.norm_squared()),
            e: vectors.e,
            ballistic_m2_kg,
            loss_per_radian: 0.5e3 * ballistic_m2_kg * thickest_kg_m3 * EARTH_RADIUS_KM,
        }
    }

    /// −½ B ρ |v| v, with v through air that turns with the Earth.
    fn acceleration_km_s2(&self, r: Vec3) -> Vec3 {
        let outward = r.normalize();
        let v = self.hodograph_km_s.cross(&(outward + self.e)) - Vec3::z().cross(&r) * AIR_ROTATION_RAD_S;
        v * (-0.5e3
            * self.ballistic_m2_kg
            * self.air.density_kg_m3(r.norm(), self.to_sun * outward)
            * v.norm())
    }
}

struct Field {
    forces: Forces,
    harmonics: Vec<Harmonic>,
    /// Sunlight's acceleration times the square of the distance from the Sun. The Earth casts no shadow.
    radiation_km3_s2: f64,
    precession_rad_s: Vec3,
}

impl Field {
    fn new(forces: Forces, area_to_mass_m2_kg: f64) -> Self {
        let when = |force: Force, value: f64| if forces.has(force) { value } else { 0.0 };
        let zonals = ZONALS.into_iter().zip([Force::J2, Force::J3, Force::J4]);
        let all = zonals.chain(TESSERALS.map(|term| (term, Force::Tesseral)));
        let pushed_km_s2 = 1e-3 * SOLAR_PRESSURE_N_M2 * area_to_mass_m2_kg;
        Self {
            forces,
            harmonics: all.filter(|&(_, force)| forces.has(force)).map(|(term, _)| term).collect(),
            radiation_km3_s2: when(Force::Radiation, pushed_km_s2 * SUN_DISTANCE_KM.powi(2)),
            precession_rad_s: ecliptic_axes()[2]
                * when(Force::Precession, PRECESSION_DEG_DAY.to_radians() / SECONDS_PER_DAY),
        }
    }

    fn acceleration_km_s2(&self, days: f64, r: Vec3) -> Vec3 {
        let inverse_square = |x: Vec3| x / (x.norm_squared() * x.norm());
        let tide = |body: &Body| {
            (inverse_square(body.position_km() - r) - body.direction / body.distance_km.powi(2))
                * body.mu_km3_s2
        };
        let sidereal_rad = if self.forces.has(Force::Tesseral) { sidereal_angle_rad(days) } else { 0.0 };
        let mut sum = FieldPoint::new(r, sidereal_rad).acceleration_km_s2(&self.harmonics);
        if self.forces.has(Force::Moon) {
            sum += tide(&Body::moon(days));
        }
        let sun = Body::sun(days);
        if self.forces.has(Force::Sun) {
            sum += tide(&sun);
        }
        sum + inverse_square(r - sun.position_km()) * self.radiation_km3_s2
            - inverse_square(r) * MU_EARTH_KM3_S2
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dynamics::{mean_elements, propagate};
    use crate::orbit::Keplerian;

    fn set(a_km: f64, e: f64, i_deg: f64) -> ElementSet {
        let elements = Keplerian { a_km, e, i_deg, raan_deg: 70.0, argp_deg: 200.0, mean_anomaly_deg: 30.0 };
        ElementSet::mean(Epoch::from_days(9000.0), elements)
    }

    /// In the frame that turns with the Earth, the geopotential is steady.
    #[test]
    fn the_jacobi_integral_is_conserved() {
        let (start, forces) = (set(8_000.0, 0.1, 50.0), "j2,j3,j4,tesseral".parse().unwrap());
        let jacobi = |days: f64| {
            let to = start.epoch.plus_days(days);
            let end =
                propagate_cartesian(&[(start, to)], forces, 1e-10, &Progress::default()).unwrap()[0].set;
            let Cartesian { position_km: r, velocity_km_s: v } = end.elements.cartesian();
            let place = FieldPoint::new(r, sidereal_angle_rad(to.days()));
            let spin_rad_s = crate::dynamics::bodies::EARTH_ROTATION_DEG_DAY.to_radians() / SECONDS_PER_DAY;
            0.5 * v.norm_squared() - MU_EARTH_KM3_S2 / r.norm() - spin_rad_s * r.cross(&v).z
                + ZONALS.iter().chain(&TESSERALS).map(|term| place.potential(term).re).sum::<f64>()
        };
        assert!((jacobi(10.0) / jacobi(0.0) - 1.0).abs() < 1e-10);
    }

    /// Along a true orbit, converted elements follow the secular model more closely than osculating ones, by
    /// these factors in a, e and j. What is left is mostly the Sun's half-year terms in an orbit that turns meanwhile.
    #[test]
    fn conversion_to_mean_elements_removes_the_periodic_terms() {
        for (start, days, gain) in [
            (set(7_100.0, 0.001, 98.0), 2.0, [150.0, 200.0, 20.0]),
            (set(24_400.0, 0.72, 7.0), 20.0, [100.0, 2.0, 4.0]),
            (set(20_600.0, 0.2, 15.0), 200.0, [150.0, 4.0, 4.0]),
            (
                ElementSet { area_to_mass_m2_kg: Some(0.05), ..set(42_164.0, 0.0, 0.0) },
                200.0,
                [4.0, 1.8, 5.0],
            ),
        ] {
            let (forces, progress) = (Forces::default(), Progress::default());
            let journeys: Vec<_> =
                (1..=60).map(|n| (start, start.epoch.plus_days(days * f64::from(n) / 60.0))).collect();
            let mut flight = Flight::new(&start, journeys[59].1, forces, 1e-8);
            let mut worst = [[0.0_f64; 3]; 2];
            for secular in propagate(&journeys, forces, 1e-9, &progress).unwrap() {
                let (flown, expected) =
                    (flight.fly_to(secular.set.epoch, &progress).unwrap().set, secular.set.elements);
                for (worst, found) in worst.iter_mut().zip([flown.elements, mean_elements(&flown)]) {
                    let (u, v) = (found.vectors(), expected.vectors());
                    let gaps = [(found.a_km - expected.a_km).abs(), (u.e - v.e).norm(), (u.j - v.j).norm()];
                    *worst = [0, 1, 2].map(|c| worst[c].max(gaps[c]));
                }
            }
            assert!(
                (0..3).all(|c| worst[1][c] * gain[c] < worst[0][c]),
                "a = {}: {worst:?}",
                start.elements.a_km
            );
        }
    }

    #[test]
    fn sunlight_moves_the_eccentricity_as_in_the_secular_model() {
        let start = ElementSet { area_to_mass_m2_kg: Some(2.0), ..set(30_000.0, 0.0, 10.0) };
        let (journey, progress) = ([(start, start.epoch.plus_days(550.0))], Progress::default());
        let [flown, secular] = [propagate_cartesian, propagate].map(|model| {
            mean_elements(&model(&journey, Forces::default(), 1e-7, &progress).unwrap()[0].set).vectors().e
        });
        assert!(
            secular.norm() > 0.03 && (flown - secular).norm() < 0.05 * secular.norm(),
            "{flown} {secular}"
        );
    }

    #[test]
    fn an_orbit_that_falls_stops_above_the_atmosphere() {
        let falling = [0.0, 45.0, 90.0, 135.0].map(|argp_deg| {
            let start = set(100_000.0, 0.933, 60.0);
            (
                ElementSet { elements: Keplerian { argp_deg, ..start.elements }, ..start },
                start.epoch.plus_days(400.0),
            )
        });
        let ends = propagate_cartesian(&falling, Forces::PAPER, 1e-6, &Progress::default()).unwrap();
        assert!(ends.iter().any(|end| end.status == Status::Reentry && end.set.epoch < falling[0].1));
        assert!(ends.iter().all(|end| end.set.elements.check().is_ok()));
    }
}
