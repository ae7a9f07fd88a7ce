//! The 1:1 and 2:1 resonances between an orbit and the Earth's rotation.
//!
//! Near one, the ground track repeats, so the tesseral harmonics no longer average out. They are averaged
//! along the track by quadrature, which holds at any eccentricity and inclination.

use super::pendulum::{AngleMotion, Pendulum};
use super::secular::propagate_secular;
use crate::dynamics::bodies::{EARTH_ROTATION_DEG_DAY, sidereal_angle_rad};
use crate::dynamics::cartesian::geopotential::{FieldPoint, Harmonic, TESSERALS};
use crate::dynamics::{Force, Forces, Propagated, SecularRates, Status, Strengths, mean_elements};
use crate::orbit::constants::{MU_EARTH_KM3_S2, SECONDS_PER_DAY};
use crate::orbit::{Cartesian, ElementSet, Epoch, Keplerian, Vec3, VectorElements};
use crate::progress::{Cancelled, Progress};
use nalgebra::Complex;
use rayon::prelude::*;
use std::f64::consts::TAU;

/// A track that drifts faster feels no resonance: 230 km from 1:1 or 150 km from 2:1, where a swings by about 1 km.
const FASTEST_DRIFT_DEG_DAY: f64 = 3.0;
/// A fortieth of the shortest libration, and too short to alias the fourth harmonic at the fastest drift.
const STEP_DAYS: f64 = 20.0;
/// Orbits that a thread carries together.
const CHUNK: usize = 16;

#[derive(Debug, Clone, Copy)]
struct Resonance {
    revolutions_per_day: f64,
    /// Of the ground track, eastwards.
    drift_rad_day: f64,
}

impl Resonance {
    fn near(mean: &Keplerian, forces: Forces) -> Option<Self> {
        let (motion, spin) = (mean.mean_motion_rad_day(), EARTH_ROTATION_DEG_DAY.to_radians());
        let revolutions_per_day = [1.0, 2.0].into_iter().find(|q| (motion / spin - q).abs() < 0.05)?;
        let rates =
            SecularRates::new(&Strengths::new(forces, mean.a_km, 0.0), mean.e, mean.i_deg.to_radians().cos());
        let drift_rad_day = track_drift_rad_day(mean, &rates, revolutions_per_day);
        (drift_rad_day.abs() < FASTEST_DRIFT_DEG_DAY.to_radians() && mean.perigee_height_km() > 0.0)
            .then_some(Self { revolutions_per_day, drift_rad_day })
    }

    /// On a track of two revolutions the odd orders cancel, and the even ones repeat after the first.
    fn harmonics(&self) -> &'static [Harmonic] {
        if self.revolutions_per_day == 1.0 { &TESSERALS } else { &TESSERALS[..4] }
    }

    /// Points of one revolution, evenly spaced in eccentric anomaly, each with its share of the time.
    fn track(&self, mean: &Keplerian, days: f64) -> impl Iterator<Item = (Cartesian, FieldPoint, f64)> {
        let (Keplerian { a_km, e, .. }, [perigee, ahead, _]) = (*mean, mean.axes());
        let (points, eta) = (8 + (48.0 * e) as u32, (1.0 - e * e).sqrt());
        let per_anomaly = 1.0 / self.revolutions_per_day;
        let sidereal_at_perigee = sidereal_angle_rad(days) - mean.mean_anomaly_deg.to_radians() * per_anomaly;
        (0..points).map(move |point| {
            let anomaly = TAU * f64::from(point) / f64::from(points);
            let (sin, cos) = anomaly.sin_cos();
            let state = Cartesian {
                position_km: (perigee * (cos - e) + ahead * (eta * sin)) * a_km,
                velocity_km_s: (ahead * (eta * cos) - perigee * sin)
                    * ((MU_EARTH_KM3_S2 / a_km).sqrt() / (1.0 - e * cos)),
            };
            let place =
                FieldPoint::new(state.position_km, sidereal_at_perigee + (anomaly - e * sin) * per_anomaly);
            (state, place, (1.0 - e * cos) / f64::from(points))
        })
    }

    /// Applies `span_days` of Gauss's equations, averaged along the track, at one instant.
    fn kick(&self, set: &mut ElementSet, span_days: f64) {
        let before = set.elements;
        let (mut power, mut torque, mut e_rate) = (0.0, Vec3::zeros(), Vec3::zeros());
        for (Cartesian { position_km: r, velocity_km_s: v }, place, share) in
            self.track(&before, set.epoch.days())
        {
            let force = place.acceleration_km_s2(self.harmonics()) * share;
            power += v.dot(&force);
            torque += r.cross(&force);
            e_rate += force.cross(&r.cross(&v)) + v.cross(&r.cross(&force));
        }
        let (seconds, old) = (span_days * SECONDS_PER_DAY, before.vectors());
        let a_km = before.a_km * (1.0 + 2.0 * before.a_km * power * seconds / MU_EARTH_KM3_S2);
        let j = old.j + torque * (seconds / (MU_EARTH_KM3_S2 * before.a_km).sqrt());
        let after =
            VectorElements { j, e: old.e + e_rate * (seconds / MU_EARTH_KM3_S2) }.keplerian(a_km, 0.0);
        // The perigee of a round orbit may jump, but the mean position stays where it is.
        let ([perigee, ahead, _], [new_perigee, new_ahead, _]) = (before.axes(), after.axes());
        let (sin, cos) = before.mean_anomaly_deg.to_radians().sin_cos();
        let position = perigee * cos + ahead * sin;
        let anomaly_deg = position.dot(&new_ahead).atan2(position.dot(&new_perigee)).to_degrees();
        set.elements = Keplerian { mean_anomaly_deg: anomaly_deg.rem_euclid(360.0), ..after };
    }
}

/// The longitude σ = (M + ω)/q + Ω − θ of a track of q revolutions a day: where a round orbit crosses the equator.
pub fn track_longitude_deg(mean: &Keplerian, epoch: Epoch, revolutions_per_day: f64) -> f64 {
    (mean.mean_anomaly_deg + mean.argp_deg) / revolutions_per_day + mean.raan_deg
        - sidereal_angle_rad(epoch.days()).to_degrees()
}

/// The steady rate of that longitude.
pub fn track_drift_rad_day(mean: &Keplerian, rates: &SecularRates, revolutions_per_day: f64) -> f64 {
    (mean.mean_motion_rad_day() + rates.anomaly + rates.perigee) / revolutions_per_day + rates.node
        - EARTH_ROTATION_DEG_DAY.to_radians()
}

/// The motion of a ground track's longitude σ, with e, i and ω frozen.
///
/// It is a pendulum: σ̇² − 6 V(σ)/(q a)² is constant, for q revolutions a day.
#[derive(Debug, Clone, Copy)]
pub struct TrackMotion {
    pub revolutions_per_day: f64,
    pub pendulum: Pendulum,
    pub longitude: AngleMotion,
    mean: Keplerian,
}

impl TrackMotion {
    /// `None` away from both resonances.
    pub fn new(mean: &Keplerian, epoch: Epoch) -> Option<Self> {
        let resonance = Resonance::near(mean, Forces::default())?;
        let Resonance { revolutions_per_day, drift_rad_day } = resonance;
        let mut orders = [Complex::<f64>::ZERO; 5];
        for (_, place, share) in resonance.track(mean, epoch.days()) {
            resonance.harmonics().iter().for_each(|term| orders[term.order] += place.potential(term) * share);
        }
        let scale = 6.0 * (SECONDS_PER_DAY / (revolutions_per_day * mean.a_km)).powi(2);
        let start_rad = track_longitude_deg(mean, epoch, revolutions_per_day).to_radians();
        let pendulum = Pendulum::new(start_rad, drift_rad_day, orders.map(|order| order * scale));
        Some(Self { revolutions_per_day, pendulum, longitude: pendulum.motion(), mean: *mean })
    }

    fn mean_drift_rad_day(&self) -> f64 {
        match self.longitude {
            AngleMotion::Librates { .. } => 0.0,
            AngleMotion::Circulates { deg_day } => deg_day.to_radians(),
        }
    }

    /// The semi-major axis at which the track drifts at this rate.
    pub fn axis_km(&self, drift_rad_day: f64) -> f64 {
        let faster = (drift_rad_day - self.pendulum.rate_rad_day) * self.revolutions_per_day;
        self.mean.a_km * (1.0 + faster / self.mean.mean_motion_rad_day()).powf(-2.0 / 3.0)
    }

    /// The semi-major axis averaged over the motion.
    pub fn mean_axis_km(&self) -> f64 {
        self.axis_km(self.mean_drift_rad_day())
    }

    /// The largest drift in libration.
    pub fn half_width_rad_day(&self) -> f64 {
        let [least, most] = self.pendulum.extremes();
        (most - least).sqrt()
    }

    /// Whether the track librates, or circulates within two half-widths of the resonance's centre.
    pub fn is_resonant(&self) -> bool {
        self.mean_drift_rad_day().abs() < 2.0 * self.half_width_rad_day()
    }
}

/// Carries each set to its epoch by the averaged equations, with the resonances if `forces` has them.
pub fn propagate(
    journeys: &[(ElementSet, Epoch)],
    forces: Forces,
    tolerance: f64,
    progress: &Progress,
) -> Result<Vec<Propagated>, Cancelled> {
    if !forces.has(Force::Tesseral) {
        return propagate_secular(journeys, forces, tolerance, progress);
    }
    let forces = forces.without(Force::Tesseral);
    let mut ends = propagate_secular(journeys, forces, tolerance, progress)?;
    let leg = |(index, &(set, to)): (usize, &(ElementSet, Epoch))| {
        let mean = mean_elements(&set);
        let resonance = Resonance::near(&mean, forces).filter(|_| to != set.epoch)?;
        let set =
            ElementSet { area_to_mass_m2_kg: set.area_to_mass_m2_kg, ..ElementSet::mean(set.epoch, mean) };
        Some(Voyage { index, resonance, to, reached: Propagated { set, status: Status::Ok } })
    };
    let mut voyages: Vec<Voyage> = journeys.par_iter().enumerate().filter_map(leg).collect();
    progress.begin("propagating resonant orbits", voyages.len() as u64);
    voyages.par_chunks_mut(CHUNK).with_max_len(1).try_for_each(|chunk| leapfrog(chunk, forces, progress))?;
    voyages.iter().for_each(|voyage| ends[voyage.index] = voyage.reached);
    Ok(ends)
}

struct Voyage {
    index: usize,
    resonance: Resonance,
    to: Epoch,
    reached: Propagated,
}

/// Alternates the secular model with the resonant kicks. The step, not a tolerance, sets the error.
fn leapfrog(voyages: &mut [Voyage], forces: Forces, progress: &Progress) -> Result<(), Cancelled> {
    let next_days = |v: &Voyage| v.to.days_since(v.reached.set.epoch).clamp(-STEP_DAYS, STEP_DAYS);
    let total = voyages.len() as u64;
    let mut active: Vec<&mut Voyage> = voyages.iter_mut().collect();
    for voyage in &mut active {
        let first_days = next_days(voyage);
        voyage.resonance.kick(&mut voyage.reached.set, 0.5 * first_days);
    }
    while !active.is_empty() {
        progress.check()?;
        let stop = |v: &Voyage| {
            if next_days(v).abs() < STEP_DAYS { v.to } else { v.reached.set.epoch.plus_days(next_days(v)) }
        };
        let legs: Vec<_> = active.iter().map(|voyage| (voyage.reached.set, stop(voyage))).collect();
        for (voyage, end) in
            active.iter_mut().zip(propagate_secular(&legs, forces, 1e-9, &Progress::default())?)
        {
            let last_days = next_days(voyage);
            voyage.reached = end;
            if end.status == Status::Ok {
                let span_days = 0.5 * (last_days + next_days(voyage));
                voyage.resonance.kick(&mut voyage.reached.set, span_days);
            }
        }
        active.retain(|voyage| voyage.reached.status == Status::Ok && voyage.reached.set.epoch != voyage.to);
    }
    progress.advance(total)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dynamics::averaged::mean::without_periodic_terms;
    use crate::dynamics::cartesian::motion::propagate_cartesian;
    use crate::orbit::constants::DAYS_PER_YEAR;

    const START: Epoch = Epoch::J2000;

    fn stationary(longitude_deg: f64, above_km: f64) -> ElementSet {
        let mean_anomaly_deg = longitude_deg + sidereal_angle_rad(0.0).to_degrees();
        ElementSet::mean(
            START,
            Keplerian { a_km: 42_165.7 + above_km, mean_anomaly_deg, ..Keplerian::default() },
        )
    }

    fn history(start: ElementSet, step_days: f64, steps: u32) -> Vec<ElementSet> {
        let forces = Forces::default().with(Force::Tesseral);
        let step = |set: &ElementSet| {
            Some(
                propagate(&[(*set, set.epoch.plus_days(step_days))], forces, 1e-8, &Progress::default())
                    .unwrap()[0]
                    .set,
            )
        };
        std::iter::successors(Some(start), step).take(steps as usize).collect()
    }

    fn longitude_deg(set: &ElementSet) -> f64 {
        let k = set.elements;
        let longitude =
            k.raan_deg + k.argp_deg + k.mean_anomaly_deg - sidereal_angle_rad(set.epoch.days()).to_degrees();
        (longitude + 180.0).rem_euclid(360.0) - 180.0
    }

    /// The stable longitudes are 75.1°E and 105.3°W. J22 alone gives small librations of 2.2 years; the
    /// other harmonics shorten them in the east and lengthen them in the west.
    #[test]
    fn geostationary_objects_librate_about_the_stable_longitudes() {
        let periods_years = [75.1, -105.3].map(|centre_deg| {
            let east: Vec<f64> =
                history(stationary(centre_deg + 5.0, 0.0), 10.0, 110).iter().map(longitude_deg).collect();
            let turn = (0..east.len()).min_by(|&a, &b| east[a].total_cmp(&east[b])).unwrap();
            assert!((0.5 * (east[0] + east[turn]) - centre_deg).abs() < 0.3, "{east:?}");
            2.0 * 10.0 * turn as f64 / DAYS_PER_YEAR
        });
        assert!(periods_years[0] < periods_years[1], "{periods_years:?}");
        assert!((0.5 * (periods_years[0] + periods_years[1]) - 2.3).abs() < 0.1, "{periods_years:?}");
    }

    #[test]
    fn the_averaged_axis_is_steady_and_is_the_time_average() {
        for (start, is_resonant) in
            [(stationary(20.0, 0.0), true), (stationary(75.0, 55.0), true), (stationary(75.0, -120.0), false)]
        {
            let sets = history(start, 20.0, 500);
            let axes: Vec<_> =
                sets.iter().map(|set| TrackMotion::new(&set.elements, set.epoch).unwrap()).collect();
            let swing = |values: Vec<f64>| values.iter().map(|a| (a - values[0]).abs()).fold(0.0, f64::max);
            let (raw, ours) = (
                swing(sets.iter().map(|s| s.elements.a_km).collect()),
                swing(axes.iter().map(TrackMotion::mean_axis_km).collect()),
            );
            assert!(raw > 4.0 && ours < 0.7, "{raw} against {ours}");
            let window = |n: usize| (TAU * n as f64 / 1000.0).sin().powi(2) / 250.0;
            let average: f64 = sets.iter().enumerate().map(|(n, set)| set.elements.a_km * window(n)).sum();
            assert!((average - axes[0].mean_axis_km()).abs() < 0.5, "{average} against {axes:?}");
            assert!(axes.iter().all(|axis| axis.is_resonant() == is_resonant));
        }
        assert!(TrackMotion::new(&stationary(0.0, 400.0).elements, START).is_none());
    }

    /// In one well, over both, drifting, and on a Molniya's track.
    #[test]
    fn the_pendulum_foretells_the_integrated_longitude() {
        let molniya = Keplerian {
            a_km: 26_557.0,
            e: 0.7,
            i_deg: 63.4,
            raan_deg: 40.0,
            argp_deg: 270.0,
            mean_anomaly_deg: 211.0,
        };
        let starts =
            [stationary(30.0, 4.0), stationary(-80.0, -9.0), stationary(-20.0, 0.0), stationary(75.0, 55.0)];
        for start in starts.into_iter().chain([ElementSet::mean(START, molniya)]) {
            let track = TrackMotion::new(&start.elements, START).unwrap();
            let turn = 360.0 / track.revolutions_per_day;
            let near = |angle: f64, to: f64| to + (angle - to + 0.5 * turn).rem_euclid(turn) - 0.5 * turn;
            let days = match track.longitude {
                AngleMotion::Librates { period_days, .. } => period_days,
                AngleMotion::Circulates { deg_day } => turn / deg_day.abs(),
            };
            let mut east = vec![track.pendulum.start_rad.to_degrees()];
            for set in &history(start, days / 100.0, 101)[1..] {
                let longitude = track_longitude_deg(&set.elements, set.epoch, track.revolutions_per_day);
                east.push(near(longitude, east[east.len() - 1]));
            }
            let [west_end, east_end] =
                [f64::min, f64::max].map(|pick| east.iter().copied().reduce(pick).unwrap());
            let report = format!("{:?} against {east:.1?}", track.longitude);
            match track.longitude {
                AngleMotion::Librates { centre_deg, amplitude_deg, .. } => {
                    let middle = 0.5 * (west_end + east_end);
                    assert!((near(centre_deg, middle) - middle).abs() < 0.04 * amplitude_deg, "{report}");
                    assert!((0.5 * (east_end - west_end) / amplitude_deg - 1.0).abs() < 0.04, "{report}");
                    assert!((east[100] - east[0]).abs() < 0.15 * amplitude_deg, "{report}");
                }
                AngleMotion::Circulates { deg_day } => {
                    assert!((east[100] - east[0] - deg_day * days).abs() < 2.0, "{report}");
                }
            }
        }
    }

    #[test]
    fn the_two_to_one_resonance_follows_the_cartesian_model() {
        for (a_km, e, i_deg) in [(26_561.0, 0.01, 55.0), (26_555.0, 0.7, 63.4)] {
            let elements =
                Keplerian { a_km, e, i_deg, raan_deg: 40.0, argp_deg: 270.0, mean_anomaly_deg: 100.0 };
            let journey = [(ElementSet::mean(START, elements), START.plus_days(400.0))];
            let (forces, progress) = (Forces::default().with(Force::Tesseral), Progress::default());
            let ours = propagate(&journey, forces, 1e-8, &progress).unwrap()[0].set.elements.a_km;
            let flown = without_periodic_terms(
                &propagate_cartesian(&journey, forces, 1e-7, &progress).unwrap()[0].set,
                forces,
            );
            assert!(
                (ours - a_km).abs() > 0.5 && (ours - flown.a_km).abs() < 0.15 * (ours - a_km).abs(),
                "{ours}, {flown:?}"
            );
        }
    }
}
