//! An object's ballistic coefficient, C_D·A/m, from what its element sets say of its decay.
//!
//! The errors that weigh the evidence are fitted by scripts/measure_drag.py.

use super::atmosphere::TOP_KM;
use super::descent::{Descent, Surface, is_tidal, perigee_drift_km_day, scale_height_km};
use crate::dynamics::averaged::mean::reaveraged;
use crate::dynamics::{Forces, SpaceWeather, mean_elements};
use crate::orbit::constants::DAYS_PER_YEAR;
use crate::orbit::{ElementSet, Keplerian, Kind, word_enum};
use crate::stats::median;
use sgp4::WGS72;

/// The convention for a tumbling body in free molecular flow.
pub const DRAG_COEFFICIENT: f64 = 2.2;
/// The drag coefficient and the density are each known to about 15%.
const GIVEN_ERROR: f64 = 0.2;
/// Of a tracked fragment, and of a spacecraft or rocket body.
const TYPICAL_M2_KG: [f64; 2] = [0.25, 0.025];
/// Lighter than any foil.
const LARGEST_M2_KG: f64 = 1000.0;
/// A ball of lead a third of a metre across has less, but no spacecraft does.
const SMALLEST_M2_KG: f64 = 0.0015;
/// The relative error of a coefficient from one set's rate, and from a year's fall.
const RATE_ERROR: f64 = 0.25;
const HISTORY_ERROR: f64 = 0.1;
/// Sunlight and the noise of the fit put about this much into a TLE's decay rate, and into its semi-major axis.
const RATE_NOISE_KM_DAY: f64 = 1e-3;
const AXIS_NOISE_KM: f64 = 0.02;
/// A set's rate is fitted to the tracking before its epoch, which for a faint fragment spans up to two weeks.
pub(super) const FIT_DAYS: f64 = 14.0;
/// A history shorter than this measures drag no better than one set does.
const SHORTEST_HISTORY_DAYS: f64 = 20.0;
/// Drag cannot raise an orbit, nor can noise by this much.
const RISE_KM: f64 = 0.5;
/// A fall this many times more or less than the sets' own rates allow is an engine's work.
const MANOEUVRE_RATIO: f64 = 4.0;
/// The falls between one set and the next agree to a fifth or so. One that is this many times off has a stray set in it.
const STRAY_RATIO: f64 = 2.0;
/// The fewest measurements among which one can be outvoted.
const FEWEST_WITNESSES: usize = 3;
/// Objects this many times denser than the typical one are rarer than sets whose drag terms were never fitted.
const RAREST_DENSITY_RATIO: f64 = 10.0;
/// A measurement is taken to be within this many times its noise of the truth.
const NOISE_SIGMAS: f64 = 2.0;
/// A decay that is lost in the noise lies between nothing and the noise, and is put in the middle.
const UNSEEN_SHARE: f64 = 0.5;

word_enum! {
    /// The evidence that weighs most in a coefficient.
    Source {
        AreaToMass = "area_to_mass",
        History = "history",
        Bstar = "bstar",
        MeanMotionDot = "mean_motion_dot",
        /// The decay is lost in the noise or was never measured, so the value is that of such objects in general.
        Typical = "typical",
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Ballistic {
    pub m2_kg: f64,
    /// One standard deviation.
    pub sigma_m2_kg: f64,
    pub source: Source,
    /// Then the coefficient is the one that it would have if it stopped.
    pub manoeuvres: bool,
}

/// One measurement of the coefficient, which noise can make negative.
#[derive(Debug, Clone, Copy)]
struct Evidence {
    m2_kg: f64,
    /// The part of its error that does not grow with it.
    noise_m2_kg: f64,
    relative_error: f64,
    source: Source,
}

impl Ballistic {
    pub fn from_area_to_mass(area_to_mass_m2_kg: f64) -> Self {
        let m2_kg = (DRAG_COEFFICIENT * area_to_mass_m2_kg).min(LARGEST_M2_KG);
        Self { m2_kg, sigma_m2_kg: GIVEN_ERROR * m2_kg, source: Source::AreaToMass, manoeuvres: false }
    }

    /// From an object's observed sets, oldest first. Only an intact object can manoeuvre.
    pub fn estimate(sets: &[ElementSet], is_intact: bool, weather: &SpaceWeather) -> Self {
        let typical_m2_kg = TYPICAL_M2_KG[usize::from(is_intact)];
        let (Some(first), Some(last)) = (sets.first(), sets.last()) else {
            return blend(&[], typical_m2_kg);
        };
        let mut rates: Vec<Evidence> = sets.iter().filter_map(|set| from_rate(set, weather)).collect();
        let history = from_fall(first, last, weather);
        let manoeuvres = is_intact && manoeuvres(sets, &rates, history.as_ref(), weather);
        rates.retain(|rate| rate.is_credible(typical_m2_kg));
        let evidence = if manoeuvres {
            // A set fitted across a burn has any rate at all; those of other days may be clean.
            rates.retain(|rate| rate.m2_kg > SMALLEST_M2_KG);
            rates.sort_by(|a, b| a.m2_kg.total_cmp(&b.m2_kg));
            Vec::from_iter(rates.get(rates.len().saturating_sub(1) / 2).copied())
        } else {
            without_strays(sets, &rates, history, weather)
        };
        let given = last.area_to_mass_m2_kg.map(Self::from_area_to_mass);
        Self { manoeuvres, ..given.unwrap_or_else(|| blend(&evidence, typical_m2_kg)) }
    }

    /// A fragment's coefficient in the time before its first set, for which that set's rate speaks best.
    pub(in crate::dynamics) fn before(first: &ElementSet, last: &ElementSet, weather: &SpaceWeather) -> Self {
        first.area_to_mass_m2_kg.map(Self::from_area_to_mass).unwrap_or_else(|| {
            let rate = from_rate(first, weather).filter(|rate| rate.is_credible(TYPICAL_M2_KG[0]));
            let fall = from_fall(first, last, weather).filter(|fall| !fall.is_too_small());
            blend(&rate.into_iter().chain(fall).collect::<Vec<_>>(), TYPICAL_M2_KG[0])
        })
    }
}

/// The newest rate and the longest fall that agree with the median of all that was measured. `whole` is the fall from
/// the first set to the last.
fn without_strays(
    sets: &[ElementSet],
    rates: &[Evidence],
    whole: Option<Evidence>,
    weather: &SpaceWeather,
) -> Vec<Evidence> {
    let legs: Vec<Option<Evidence>> = match sets {
        [_, _] => vec![whole],
        _ => sets.windows(2).map(|pair| fall_between(&pair[0], &pair[1], weather)).collect(),
    };
    let mut witnesses: Vec<Evidence> = legs.iter().flatten().copied().collect();
    // Rates scatter more than falls do, and vote only where the falls are too few.
    let mut ratio = STRAY_RATIO;
    if witnesses.len() < FEWEST_WITNESSES || whole.is_none() && rates.len() >= FEWEST_WITNESSES {
        witnesses.extend(rates);
        ratio = MANOEUVRE_RATIO;
    }
    let middle = |value: fn(&Evidence) -> f64| median(&mut witnesses.iter().map(value).collect::<Vec<_>>());
    let consensus = (middle(|e| e.m2_kg).zip(middle(|e| e.noise_m2_kg)))
        .map(|(m2_kg, noise_m2_kg)| Evidence { m2_kg, noise_m2_kg, ..witnesses[0] })
        .filter(|consensus| witnesses.len() >= FEWEST_WITNESSES && !consensus.is_too_small());
    let agrees = |e: &Evidence, ratio: f64| {
        consensus.is_none_or(|middle| !e.exceeds(&middle, ratio) && !middle.exceeds(e, ratio))
    };
    let is_sound = |leg: &Option<Evidence>| leg.as_ref().is_none_or(|leg| agrees(leg, ratio));
    let fall = match (legs.iter().position(is_sound), legs.iter().rposition(is_sound)) {
        (Some(0), Some(last)) if last + 1 == legs.len() => whole,
        (Some(first), Some(last)) => from_fall(&sets[first], &sets[last + 1], weather),
        _ => None,
    };
    let rate = rates.iter().rev().find(|rate| agrees(rate, MANOEUVRE_RATIO));
    rate.copied().into_iter().chain(fall.filter(|fall| !fall.is_too_small())).collect()
}

/// Weighs each measurement by the inverse of its variance.
fn blend(evidence: &[Evidence], typical_m2_kg: f64) -> Ballistic {
    // A relative error is a share of the true value, for which the least noisy measurement stands in.
    let Some(clearest) = evidence.iter().min_by(|a, b| a.noise_m2_kg.total_cmp(&b.noise_m2_kg)) else {
        let source = Source::Typical;
        return Ballistic { m2_kg: typical_m2_kg, sigma_m2_kg: typical_m2_kg, source, manoeuvres: false };
    };
    let weight = |e: &Evidence| 1.0 / (e.noise_m2_kg.powi(2) + (e.relative_error * clearest.m2_kg).powi(2));
    let total: f64 = evidence.iter().map(weight).sum();
    let measured = evidence.iter().map(|e| weight(e) * e.m2_kg).sum::<f64>() / total;
    // Where a typical object's decay would drown in the noise, the typical value is the better guess.
    let trust = 1.0 / (1.0 + (clearest.noise_m2_kg / typical_m2_kg).powi(2));
    // Measurements that disagree by more than their errors are known less well than those say (Birge 1932).
    let chi_squared: f64 = evidence.iter().map(|e| weight(e) * (e.m2_kg - measured).powi(2)).sum();
    let sigma_m2_kg = (chi_squared.max(1.0) / total).sqrt();
    let measured = measured.max(UNSEEN_SHARE * clearest.noise_m2_kg);
    let weightiest = evidence.iter().max_by(|a, b| weight(a).total_cmp(&weight(b))).unwrap_or(clearest);
    Ballistic {
        m2_kg: (trust * measured + (1.0 - trust) * typical_m2_kg).min(LARGEST_M2_KG),
        sigma_m2_kg: (trust * sigma_m2_kg).hypot((1.0 - trust) * typical_m2_kg).min(LARGEST_M2_KG),
        source: if trust < 0.5 { Source::Typical } else { weightiest.source },
        manoeuvres: false,
    }
}

/// How fast an orbit falls in the days of its set's fit, for a coefficient of 1 m²/kg.
pub(in crate::dynamics) fn unit_fall_km_day(set: &ElementSet, weather: &SpaceWeather) -> f64 {
    let mean = ElementSet::mean(set.epoch, mean_elements(set));
    let orbit =
        if is_tidal(&mean.elements) { reaveraged(&mean, Forces::default(), true) } else { mean.elements };
    let descent = Descent::new(&orbit, set.epoch.days());
    -descent.rates(&weather.atmosphere(set.epoch.days() - 0.5 * FIT_DAYS, FIT_DAYS)).a_km_day
}

/// How fast SGP4 lets an orbit fall for a B* of one per Earth radius: ȧ = −2aC₂ (Hoots and Roehrich 1980).
pub(in crate::dynamics) fn bstar_fall_km_day(orbit: &Keplerian) -> f64 {
    let (a, e) = (orbit.a_km / WGS72.ae, orbit.e);
    let floor_km = ((a * (1.0 - e) - 1.0) * WGS72.ae - 78.0).clamp(20.0, 78.0);
    let xi = 1.0 / (a - 1.0 - floor_km / WGS72.ae);
    let eta = a * e * xi;
    let (eta2, psi2) = (eta * eta, (1.0 - eta * eta).abs());
    let oblate = 0.375 * WGS72.j2 * xi / psi2 * (3.0 * orbit.i_deg.to_radians().cos().powi(2) - 1.0);
    let c2 = ((120.0 - floor_km) / WGS72.ae * xi).powi(4) / psi2.powf(3.5)
        * orbit.mean_motion_rad_day()
        * (a * (1.0 + 1.5 * eta2 + e * eta * (4.0 + eta2)) + oblate * (8.0 + 3.0 * eta2 * (8.0 + eta2)));
    2.0 * orbit.a_km * c2
}

/// By how much a set's own rate of fall, however wild, exceeds what drag gives this coefficient.
pub(super) fn excess_km_day(set: &ElementSet, m2_kg: f64, weather: &SpaceWeather) -> Option<f64> {
    from_rate(set, weather).map(|rate| (rate.m2_kg - m2_kg) * RATE_NOISE_KM_DAY / rate.noise_m2_kg)
}

/// B* and the mean motion's derivative come from one fit, so together they are one measurement, and their
/// disagreement adds to its error. Either is zero where its publisher leaves it out.
fn from_rate(set: &ElementSet, weather: &SpaceWeather) -> Option<Evidence> {
    let (terms, unit_km_day) = (set.sgp4?, unit_fall_km_day(set, weather));
    let (by_bstar, by_dot) = (terms.bstar * bstar_fall_km_day(&set.elements), set.decay_km_day());
    let (km_day, gap_km_day, source) = match (by_bstar != 0.0 && by_bstar.is_finite(), by_dot != 0.0) {
        (true, true) => (0.5 * (by_bstar + by_dot), 0.5 * (by_bstar - by_dot), Source::Bstar),
        (true, false) => (by_bstar, 0.0, Source::Bstar),
        (false, true) => (by_dot, 0.0, Source::MeanMotionDot),
        (false, false) => return None,
    };
    let relative_error = RATE_ERROR.hypot(gap_km_day / km_day.abs().max(RATE_NOISE_KM_DAY));
    Evidence {
        m2_kg: km_day / unit_km_day,
        noise_m2_kg: RATE_NOISE_KM_DAY / unit_km_day,
        relative_error,
        source,
    }
    .if_finite()
}

/// The fall over a history that is long enough to measure it, unless the orbit rose.
fn from_fall(first: &ElementSet, last: &ElementSet, weather: &SpaceWeather) -> Option<Evidence> {
    let is_long = last.epoch.days_since(first.epoch) >= SHORTEST_HISTORY_DAYS;
    let rose = || mean_elements(last).a_km > mean_elements(first).a_km + RISE_KM;
    (is_long && !rose()).then(|| fall_between(first, last, weather))?
}

/// The coefficient with which the last set, rewound, has the first one's semi-major axis.
fn fall_between(first: &ElementSet, last: &ElementSet, weather: &SpaceWeather) -> Option<Evidence> {
    const MOST_STEPS: f64 = 32.0;
    let (span_days, then, now) =
        (last.epoch.days_since(first.epoch), mean_elements(first), mean_elements(last));
    if now.perigee_height_km() > TOP_KM || first.kind == Kind::Osculating || last.kind == Kind::Osculating {
        return None;
    }
    let (end, fall_km) = (Descent::new(&now, last.epoch.days()), then.a_km - now.a_km);
    let longest_days = (span_days / MOST_STEPS).max(SHORTEST_HISTORY_DAYS);
    let rise_km = |ballistic_m2_kg: f64| {
        let (mut descent, mut left_days) = (end, span_days);
        while left_days > 0.0 && descent.a_km < 2.0 * then.a_km.max(now.a_km) {
            let surface = Surface { ballistic_m2_kg, ..Surface::default() };
            left_days += descent.step(surface, weather, -left_days.min(longest_days));
        }
        descent.a_km - now.a_km
    };
    // The secant method on the logarithms, which are almost in proportion.
    let (wanted_km, mut m2_kg) = (fall_km.max(AXIS_NOISE_KM), TYPICAL_M2_KG[0]);
    let (mut risen_km, mut slope) = (rise_km(m2_kg), 1.0);
    for _ in 0..8 {
        let next = (m2_kg * (wanted_km / risen_km).powf(1.0 / slope)).min(LARGEST_M2_KG);
        if (next / m2_kg - 1.0).abs() < 0.01 || risen_km <= 0.0 {
            break;
        }
        let next_km = rise_km(next);
        slope = ((next_km / risen_km).ln() / (next / m2_kg).ln()).clamp(0.05, 2.0);
        (m2_kg, risen_km) = (next, next_km);
    }
    // The tides move an eccentric orbit's perigee through the air by a share of ae, which these steps do not follow.
    let wander_km = tidal_wander_km(&now, span_days);
    let weather_error = HISTORY_ERROR.max(RATE_ERROR * (SHORTEST_HISTORY_DAYS / span_days).sqrt());
    Evidence {
        m2_kg: m2_kg * fall_km / risen_km,
        noise_m2_kg: m2_kg * AXIS_NOISE_KM / risen_km,
        relative_error: weather_error.hypot(wander_km / scale_height_km(now.perigee_height_km())),
        source: Source::History,
    }
    .if_finite()
}

/// How far the tides may move a perigee. They turn round within about a quarter of a year.
fn tidal_wander_km(orbit: &Keplerian, span_days: f64) -> f64 {
    0.25 * perigee_drift_km_day(orbit, 0.0) * span_days.min(DAYS_PER_YEAR / 4.0)
}

impl Evidence {
    /// Above the air nothing can be measured.
    fn if_finite(self) -> Option<Self> {
        let is_sound = [self.m2_kg, self.noise_m2_kg, self.relative_error].iter().all(|x| x.abs() < 1e12);
        (is_sound && self.noise_m2_kg > 0.0).then_some(self)
    }

    /// Whether it is less than any object has, even with its noise.
    fn is_too_small(&self) -> bool {
        self.m2_kg + NOISE_SIGMAS * self.noise_m2_kg < SMALLEST_M2_KG
    }

    /// A rate that shows no decay, where almost any object's would be plain, was not fitted or was fitted wrongly.
    fn is_credible(&self, typical_m2_kg: f64) -> bool {
        let shows_decay = self.m2_kg > self.noise_m2_kg.max(SMALLEST_M2_KG);
        let may_be_hidden = RAREST_DENSITY_RATIO * self.noise_m2_kg > typical_m2_kg;
        shows_decay || may_be_hidden && !self.is_too_small()
    }

    fn exceeds(&self, other: &Self, ratio: f64) -> bool {
        self.m2_kg > ratio * (other.m2_kg.max(0.0) + self.noise_m2_kg.hypot(other.noise_m2_kg))
    }
}

/// Whether a low orbit has risen, is rising, holds its height, or has fallen much less or more than its own rates say.
fn manoeuvres(
    sets: &[ElementSet],
    rates: &[Evidence],
    history: Option<&Evidence>,
    weather: &SpaceWeather,
) -> bool {
    // Higher up, sunlight and resonances change the semi-major axis too.
    let is_low = |set: &ElementSet| set.kind == Kind::Sgp4 && set.elements.apogee_height_km() < TOP_KM;
    let Some(last) = sets.last().filter(|set| is_low(set)) else { return false };
    let rose =
        |pair: &[ElementSet]| is_low(&pair[0]) && pair[1].elements.a_km > pair[0].elements.a_km + RISE_KM;
    let holds = |fall: &Evidence| Evidence { m2_kg: fall.m2_kg.max(0.0), ..*fall }.is_too_small();
    // One set can be wrong by that much, so all must agree.
    let contradicted = |history: &Evidence| {
        !rates.is_empty()
            && (rates.iter().all(|rate| rate.exceeds(history, MANOEUVRE_RATIO))
                || rates.iter().all(|rate| history.exceeds(rate, MANOEUVRE_RATIO)))
    };
    sets.windows(2).any(rose)
        || from_rate(last, weather).is_some_and(|rate| rate.m2_kg < -MANOEUVRE_RATIO * rate.noise_m2_kg)
        || history.is_some_and(|fall| holds(fall) || contradicted(fall))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dynamics::as_tracked;
    use crate::dynamics::drag::forecast::tests::{after, orbit};
    use crate::orbit::Cartesian;

    fn tracked(set: &ElementSet, m2_kg: f64) -> ElementSet {
        as_tracked(set, m2_kg, SpaceWeather::built_in())
    }

    fn estimate(sets: &[ElementSet], is_intact: bool) -> Ballistic {
        Ballistic::estimate(sets, is_intact, SpaceWeather::built_in())
    }

    #[test]
    fn bstar_gives_the_fall_of_the_sgp4_crate() {
        for start in [orbit(400.0, 0.001, 51.0), orbit(800.0, 0.03, 98.0)] {
            let set = tracked(&start, 0.3);
            let (k, terms) = (set.elements, set.sgp4.unwrap());
            let motion = terms.mean_motion_rev_day * std::f64::consts::TAU / 1440.0;
            let orbit =
                || sgp4::Orbit::from_kozai_elements(&WGS72, k.i_deg.to_radians(), 0.0, k.e, 0.0, 0.0, motion);
            let a_km = |bstar: f64, days: f64| {
                let model = sgp4::Constants::new(
                    WGS72,
                    sgp4::afspc_epoch_to_sidereal_time,
                    0.0,
                    bstar,
                    orbit().unwrap(),
                );
                let model = model.unwrap();
                let at = |n: i32| {
                    let minutes = days * 1440.0 + f64::from(n) * k.period_min() / 100.0;
                    let p = model.propagate(sgp4::MinutesSinceEpoch(minutes)).unwrap();
                    Cartesian { position_km: p.position.into(), velocity_km_s: p.velocity.into() }
                        .keplerian()
                        .unwrap()
                        .a_km
                };
                (-500..500).map(at).sum::<f64>() / 1000.0
            };
            let raised_km = |days: f64| a_km(terms.bstar, days) - a_km(0.0, days);
            let ratio = (raised_km(-3.0) - raised_km(3.0)) / 6.0 / (terms.bstar * bstar_fall_km_day(&k));
            assert!((ratio - 1.0).abs() < 0.05, "{ratio}");
        }
    }

    #[test]
    fn a_history_outweighs_a_wrong_rate() {
        let start = orbit(600.0, 0.005, 74.0);
        let sets = [tracked(&start, 0.4), tracked(&after(&start, 0.4, 365.0).set, 0.6)];
        let (alone, both) = (estimate(&sets[1..], false), estimate(&sets, false));
        assert_eq!([alone.source, both.source], [Source::Bstar, Source::History]);
        assert!((alone.m2_kg - 0.6).abs() < 0.01 && (0.39..0.47).contains(&both.m2_kg), "{alone:?} {both:?}");
        assert!(both.sigma_m2_kg < 0.6 * alone.sigma_m2_kg, "{alone:?} {both:?}");
    }

    #[test]
    fn a_given_ratio_decides_and_silence_gives_the_typical_value() {
        let set = tracked(&orbit(600.0, 0.0, 74.0), 0.4);
        let given = estimate(&[ElementSet { area_to_mass_m2_kg: Some(0.5), ..set }], false);
        assert_eq!((given.source, given.m2_kg), (Source::AreaToMass, 1.1));
        for silent in
            [orbit(600.0, 0.0, 74.0), tracked(&orbit(2300.0, 0.0, 74.0), 0.01), orbit(9000.0, 0.0, 1.0)]
        {
            let found = estimate(&[silent], false);
            assert!(found.source == Source::Typical && (found.m2_kg - 0.25).abs() < 0.01, "{found:?}");
        }
    }

    #[test]
    fn an_orbit_that_rises_or_holds_its_height_manoeuvres() {
        let start = orbit(450.0, 0.001, 53.0);
        let later =
            |height_km| ElementSet { epoch: start.epoch.plus_days(200.0), ..orbit(height_km, 0.001, 53.0) };
        for (end, expected) in
            [(later(450.0), true), (later(500.0), true), (after(&start, 0.02, 200.0).set, false)]
        {
            let sets = [start, end].map(|set| tracked(&set, 0.02));
            let found = estimate(&sets, true);
            assert!(found.manoeuvres == expected && (found.m2_kg / 0.02 - 1.0).abs() < 0.05, "{found:?}");
            assert!(!estimate(&sets, false).manoeuvres);
        }
    }

    #[test]
    fn a_rate_that_shows_no_decay_in_thick_air_measures_nothing() {
        for (height_km, m2_kg) in
            [(350.0, -1e-5), (350.0, 1e-5), (350.0, 1e-3), (500.0, -0.05), (800.0, -0.4)]
        {
            let set = tracked(&orbit(height_km, 0.001, 74.0), m2_kg);
            let found = estimate(&[set], false);
            assert_eq!((found.source, found.m2_kg, found.sigma_m2_kg), (Source::Typical, 0.25, 0.25));
            assert_eq!(Ballistic::before(&set, &set, SpaceWeather::built_in()), found);
        }
        // Where the air is thin, no decay is what a dense piece would show.
        let faint = estimate(&[tracked(&orbit(900.0, 0.001, 74.0), -1e-4)], false);
        assert!((0.01..0.15).contains(&faint.m2_kg) && faint.sigma_m2_kg > faint.m2_kg, "{faint:?}");
    }

    #[test]
    fn one_stray_set_or_rate_anywhere_in_a_history_is_outvoted() {
        let start = orbit(600.0, 0.002, 74.0);
        for count in [2_u32, 3, 7] {
            let true_sets: Vec<_> = (0..count).map(|n| after(&start, 0.1, 50.0 * f64::from(n)).set).collect();
            let sound: Vec<_> = true_sets.iter().map(|set| tracked(set, 0.1)).collect();
            for (n, set) in true_sets.iter().enumerate() {
                let moved = |by_km: f64| {
                    let elements = Keplerian { a_km: set.elements.a_km + by_km, ..set.elements };
                    tracked(&ElementSet { elements, ..*set }, 0.1)
                };
                for stray in [moved(60.0), moved(-40.0), tracked(set, 3.0), tracked(set, -0.1)] {
                    let mut sets = sound.clone();
                    sets[n] = stray;
                    let found = estimate(&sets, false);
                    assert!((found.m2_kg / 0.1 - 1.0).abs() < 0.1, "set {n} of {count}: {found:?}");
                }
            }
        }
    }
}
