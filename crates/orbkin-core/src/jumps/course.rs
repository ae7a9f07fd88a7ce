//! One object followed from set to set: its drag, its noise, and a step that waits to be borne out.

use super::leg::{Leg, is_near_earth, track_drift_deg_day};
use super::step::{Misfit, Step, impulse_m_s};
use crate::orbit::{ElementSet, Epoch, Keplerian};

/// The noise of a well tracked object's semi-major axis: near the Earth, and further out as a share of it.
const AXIS_NOISE_KM: f64 = 0.003;
const FAR_AXIS_NOISE: f64 = 2e-6;
/// That of its e, and of its i in radians.
const NOISE: [f64; 2] = [1e-4, 2e-5];
/// Sunlight and the model's own errors add as much variance again in this time.
const WANDER_DAYS: f64 = 30.0;
/// The share of a fall that the last months' ballistic coefficient fails to foresee.
const DRAG_ERROR: f64 = 0.3;
/// That coefficient is measured over about so many days.
const DRAG_MEMORY_DAYS: f64 = 200.0;
/// An object is as noisy as its worst leg, which is forgotten by this factor with each leg of a month or more.
const FORGETTING: f64 = 0.9;
/// Shorter legs count as this share of one at least, or sets that are hours apart would remember only days.
const LEAST_SHARE_OF_A_LEG: f64 = 0.1;
/// So many legs teach the drag and the noise before any is judged.
const FIRST_LEGS: f64 = 4.0;
/// A step exceeds the noise of a, e or i this many times. Drag and sunlight mimic a step in a least.
const STEP_SIGMAS: [f64; 3] = [10.0, 20.0, 20.0];
/// A smaller impulse is within what a change of attitude or of the sets' fit can do.
const LEAST_IMPULSE_M_S: f64 = 0.03;
/// A step is borne out once the sets of so many days after it have moved on at under this share of its pace.
const SETTLING_DAYS: f64 = 2.0;
const SETTLED_SHARE: f64 = 1.0 / 3.0;
/// A stray set raises the object's noise this many times at most.
const STRAY_NOISE: f64 = 3.0;
/// Fits to overlapping spans of tracking can spread one step over the sets of this many days.
const SPREAD_DAYS: f64 = 7.0;
/// An object whose residual in a is this many times that of a well tracked one may be under power.
const RESTLESS_SIGMAS: f64 = 8.0;
/// No spacecraft is denser, so one that falls more slowly is being held up.
const LEAST_BALLISTIC_M2_KG: f64 = 0.002;
/// A round orbit whose ground track drifts more slowly is on a geostationary or a navigation station.
const STATION_DRIFT_DEG_DAY: f64 = 0.05;
const STATION_E: f64 = 0.03;

/// What the model leaves unexplained from one set to the next.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Residual {
    /// Of the later set.
    pub epoch: Epoch,
    pub delta_a_km: f64,
    pub delta_e: f64,
    pub delta_i_deg: f64,
    /// The least step in a that would show. `None` while too few sets have gone before.
    pub threshold_km: Option<f64>,
}

/// All that the search remembers of an object.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Course {
    /// In mean elements.
    last: Option<ElementSet>,
    /// How many legs it has learnt from.
    legs: f64,
    /// Fading sums, whose ratio is the ballistic coefficient.
    fall_km: f64,
    unit_fall_km: f64,
    /// How many times noisier than a well tracked object's its a, e and i have been.
    noise: [f64; 3],
    quiet_days: f64,
    /// The least step that the last leg could have shown; 0 if it was not judged.
    threshold_m_s: f64,
    /// A leg that is too large, and those after it. Without one, their days are 0.
    suspect: Leg,
    since: Leg,
}

impl Course {
    pub(super) fn starting_at(set: &ElementSet) -> Self {
        Self { last: Some(*set), ..Self::default() }
    }

    pub fn last_set(&self) -> Option<ElementSet> {
        self.last
    }

    /// The least impulse along the track that would show, at the last spacing. `None` while there are too few sets.
    pub fn threshold_m_s(&self) -> Option<f64> {
        (self.threshold_m_s > 0.0).then_some(self.threshold_m_s)
    }

    /// Whether its newest sets are off its course, and the next will tell a step from a stray.
    pub fn is_in_doubt(&self) -> bool {
        self.suspect.days > 0.0
    }

    /// Takes in the leg that ends at `set`.
    pub(super) fn advance(&mut self, leg: &Leg, set: &ElementSet) -> (Residual, Option<Step>) {
        let orbit = &set.elements;
        self.last = Some(*set);
        let (misfit, is_judged) = (self.misfit(leg, orbit), self.legs >= FIRST_LEGS);
        let threshold_km =
            (STEP_SIGMAS[0] * misfit.sigma[0]).max(LEAST_IMPULSE_M_S / impulse_m_s(orbit, 1.0));
        self.threshold_m_s = if is_judged { impulse_m_s(orbit, threshold_km) } else { 0.0 };
        let mut step = None;
        if self.is_in_doubt() {
            step = self.weigh(leg, set);
        } else if is_judged && strongest(&misfit).1 > 1.0 {
            self.suspect = *leg;
        } else {
            self.learn(leg, orbit);
        }
        let [delta_a_km, delta_e, i_rad] = misfit.left;
        let threshold_km = is_judged.then_some(threshold_km);
        (
            Residual { epoch: set.epoch, delta_a_km, delta_e, delta_i_deg: i_rad.to_degrees(), threshold_km },
            step,
        )
    }

    /// Decides, if this leg allows, whether the suspect one was a stray set, a step, or the start of a drift.
    fn weigh(&mut self, leg: &Leg, set: &ElementSet) -> Option<Step> {
        let orbit = &set.elements;
        let (suspect, since) = (self.suspect, self.since.then(leg, orbit));
        let misfit = self.misfit(&suspect, orbit);
        let element = strongest(&misfit).0;
        let moved_on = self.misfit(&since, orbit).left[element] / misfit.left[element];
        let is_settled = moved_on.abs() * (suspect.days / since.days).min(1.0) < SETTLED_SHARE;
        let whole = suspect.then(&since, orbit);
        (self.suspect, self.since) = Default::default();
        if (1.0 + moved_on).abs() < 0.5 {
            let most = self.noise.map(|noise| STRAY_NOISE * noise.max(1.0));
            self.learn_noise(&suspect, orbit);
            self.noise = [0, 1, 2].map(|n| self.noise[n].min(most[n]));
            self.learn(&whole, orbit);
        } else if is_settled && moved_on > -1.0 && since.days < SETTLING_DAYS {
            (self.suspect, self.since) = (suspect, since);
        } else if is_settled && moved_on > -1.0 {
            let step = self.step(&suspect, &since, set);
            self.learn(&since, orbit);
            if step.delta_v_m_s >= LEAST_IMPULSE_M_S {
                self.quiet_days = since.days;
                return Some(step);
            }
        } else if whole.days <= SPREAD_DAYS && strongest(&self.misfit(&whole, orbit)).1 > 1.0 {
            self.suspect = whole;
        } else {
            [suspect, since].iter().for_each(|leg| self.learn(leg, orbit));
        }
        None
    }

    fn step(&self, leg: &Leg, since: &Leg, last: &ElementSet) -> Step {
        let (orbit, after) = (&last.elements, last.epoch.plus_days(-since.days));
        let misfit = self.misfit(leg, orbit);
        let (element, strength) = strongest(&misfit);
        let doubt_km = self.misfit(since, orbit).left[0];
        Step {
            before: after.plus_days(-leg.days),
            after,
            crossing: misfit.crossing(leg, orbit, after, doubt_km),
            delta_a_km: misfit.left[0],
            delta_i_deg: misfit.left[2].to_degrees(),
            delta_v_m_s: misfit.least_impulse_m_s(orbit),
            sigmas: strength * STEP_SIGMAS[element],
            quiet_days: self.quiet_days,
            orbits_meet: !misfit.orbits_lie_apart(leg, orbit),
            is_on_station: is_on_station(orbit),
        }
    }

    /// With the noise of a well tracked object.
    fn nominal_misfit(&self, leg: &Leg, orbit: &Keplerian) -> Misfit {
        let ballistic_m2_kg =
            if self.unit_fall_km > 0.0 { (self.fall_km / self.unit_fall_km).max(0.0) } else { 0.0 };
        let (fall_km, wander) = (ballistic_m2_kg * leg.unit_fall_km, (1.0 + leg.days / WANDER_DAYS).sqrt());
        let noise_km = if is_near_earth(orbit) { AXIS_NOISE_KM } else { FAR_AXIS_NOISE * orbit.a_km };
        // The noise in the measured fall grows with a leg that has more air than all that went before.
        let reach = (leg.unit_fall_km / self.unit_fall_km.max(noise_km)).max(1.0);
        let sigma = [
            (noise_km * wander * reach).hypot(DRAG_ERROR * fall_km),
            (NOISE[0] * wander).hypot(fall_km / orbit.a_km),
            // The air turns with the Earth, and tilts the plane by a few hundredths of the share that the orbit sinks.
            (NOISE[1] * wander).hypot(0.05 * fall_km / orbit.a_km),
        ];
        Misfit { left: [leg.change[0] + fall_km, leg.change[1], leg.change[2]], sigma, fall_km }
    }

    fn misfit(&self, leg: &Leg, orbit: &Keplerian) -> Misfit {
        let nominal = self.nominal_misfit(leg, orbit);
        Misfit { sigma: [0, 1, 2].map(|n| nominal.sigma[n] * self.noise[n].max(1.0)), ..nominal }
    }

    /// Gives the leg's residual in a, in a well tracked object's standard deviations.
    fn learn_noise(&mut self, leg: &Leg, orbit: &Keplerian) -> f64 {
        let Misfit { left, sigma, .. } = self.nominal_misfit(leg, orbit);
        let kept = FORGETTING.powf((leg.days / WANDER_DAYS).clamp(LEAST_SHARE_OF_A_LEG, 1.0));
        self.noise = [0, 1, 2].map(|n| (kept * self.noise[n]).max(left[n].abs() / sigma[n]));
        left[0].abs() / sigma[0]
    }

    fn learn(&mut self, leg: &Leg, orbit: &Keplerian) {
        // The first leg has no drag to be compared with.
        let is_restless = self.legs > 0.0 && self.learn_noise(leg, orbit) > RESTLESS_SIGMAS;
        let kept = (-leg.days / DRAG_MEMORY_DAYS).exp();
        self.fall_km = kept * self.fall_km - leg.change[0];
        self.unit_fall_km = kept * self.unit_fall_km + leg.unit_fall_km;
        self.legs += 1.0;
        let is_held_up = is_near_earth(orbit)
            && self.fall_km < LEAST_BALLISTIC_M2_KG * self.unit_fall_km - STEP_SIGMAS[0] * AXIS_NOISE_KM;
        let is_quiet = !is_restless && !is_held_up && !is_on_station(orbit);
        self.quiet_days = if is_quiet { self.quiet_days + leg.days } else { 0.0 };
    }

    /// For storing between two searches.
    pub fn to_bytes(mut self) -> Vec<u8> {
        let Some(mut last) = self.last else { return Vec::new() };
        let (epoch, mut area_to_mass) = (last.epoch.unix_micros(), last.area_to_mass_m2_kg.unwrap_or(-1.0));
        let mut bytes = epoch.to_le_bytes().to_vec();
        for number in self.numbers(&mut last.elements, &mut area_to_mass) {
            bytes.extend(number.to_le_bytes());
        }
        // Most courses have no suspect leg.
        bytes.truncate(bytes.iter().rposition(|&byte| byte != 0).map_or(0, |last| last / 8 * 8 + 8));
        bytes
    }

    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let (epoch, stored) = bytes.as_chunks().0.split_first()?;
        let (mut course, mut elements, mut area_to_mass) = (Self::default(), Keplerian::default(), 0.0);
        for (number, bytes) in course.numbers(&mut elements, &mut area_to_mass).zip(stored) {
            *number = f64::from_le_bytes(*bytes);
        }
        elements.check().ok()?;
        let set = ElementSet::mean(Epoch::from_unix_micros(i64::from_le_bytes(*epoch)), elements);
        let area_to_mass_m2_kg = (area_to_mass >= 0.0).then_some(area_to_mass);
        Some(Self { last: Some(ElementSet { area_to_mass_m2_kg, ..set }), ..course })
    }

    fn numbers<'a>(
        &'a mut self,
        orbit: &'a mut Keplerian,
        area_to_mass: &'a mut f64,
    ) -> impl Iterator<Item = &'a mut f64> {
        let Self { last: _, legs, fall_km, unit_fall_km, noise, quiet_days, threshold_m_s, suspect, since } =
            self;
        let Keplerian { a_km, e, i_deg, raan_deg, argp_deg, mean_anomaly_deg } = orbit;
        let of_leg = |Leg { days, change: [a, e, i], phase_rad, gap_km, unit_fall_km }: &'a mut Leg| {
            [days, a, e, i, phase_rad, gap_km, unit_fall_km]
        };
        [a_km, e, i_deg, raan_deg, argp_deg, mean_anomaly_deg, area_to_mass]
            .into_iter()
            .chain([legs, fall_km, unit_fall_km, quiet_days, threshold_m_s])
            .chain(noise)
            .chain([suspect, since].into_iter().flat_map(of_leg))
    }
}

/// The element that is furthest off, and how many times the least step that is.
fn strongest(misfit: &Misfit) -> (usize, f64) {
    let strengths = (0..3).map(|n| (n, misfit.left[n].abs() / (STEP_SIGMAS[n] * misfit.sigma[n])));
    strengths.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default()
}

fn is_on_station(orbit: &Keplerian) -> bool {
    orbit.e < STATION_E && track_drift_deg_day(orbit) < STATION_DRIFT_DEG_DAY
}
