//! The test that separates overlapping families: on the day of a break-up, every fragment's node was the
//! same, and every orbit passed through the same height at the same latitude.
//!
//! Both misses have Cauchy distributions whose widths grow with what drag has done since. A fragment that
//! cannot be rewound so far says nothing for or against.

use crate::dynamics::{Past, Track};
use crate::orbit::wrap_rad;
use crate::stats::median;
use nalgebra::{Complex, Matrix4, Vector4};

/// The error of a rewound angle as a share of how far it turned, apart from drag.
pub const TURN_ERROR: f64 = 2e-4;
/// The same for the perigee, as a share of the node's turn.
const PERIGEE_TURN_ERROR: f64 = 6e-4;
/// The usual error of one fragment's drag, as a share of it.
pub const DRAG_ERROR: f64 = 0.2;
/// What is left of that error in the perigee once the node has corrected it.
const LEAST_DRAG_ERROR: f64 = 0.04;
/// The error of the height that drag has taken, as a share of it.
const RISE_ERROR: f64 = 0.15;
/// A TLE's noise: no cloud's nodes agree better, nor its radii as a share of the radius.
const LEAST_NODE_SCALE_RAD: f64 = 5e-4;
const LEAST_RADIAL_SCALE: f64 = 2e-4;
/// The share of true members whose angles are simply wrong.
const STRAYS: f64 = 0.02;
/// The spread of the factor on a whole cloud's decay rates, which are those of one day's weather.
const SHARE_SPREAD: f64 = 0.3;
/// The most fragments used in a fit.
const SAMPLE: usize = 300;

#[derive(Debug, Clone, Copy)]
pub struct Meeting {
    /// Since J2000.
    pub days: f64,
    pub sigma_days: f64,
    /// The factor on the measured drag.
    pub share: f64,
    pub node_rad: f64,
    pub i_rad: f64,
    /// Planes through one point have nodes that vary with their inclinations, by this much per radian.
    pub slope: f64,
    pub node_scale_rad: f64,
    drag_error: f64,
    /// Not known until the first fit.
    pub crossing: Option<Crossing>,
}

/// Where, within their planes, the orbits cross.
#[derive(Debug, Clone, Copy)]
pub struct Crossing {
    /// The argument of latitude.
    pub angle_rad: f64,
    pub radius_km: f64,
    pub scale_km: f64,
}

/// One fragment at the meeting.
struct Arrival {
    past: Past,
    node_miss_rad: f64,
    /// The variance of that miss from rewinding alone, without drag.
    turn_variance: f64,
    turned_rad: f64,
}

/// One orbit in its plane, with its drag adjusted to what its node asks for.
struct Conic {
    e: Complex<f64>,
    semi_latus_km: f64,
    /// Variances of the radius from drag, and of the perigee's direction.
    height_variance: f64,
    angle_variance: f64,
}

impl Meeting {
    pub fn new(days: f64, share: f64, node_rad: f64, i_rad: f64, node_scale_rad: f64) -> Self {
        Self {
            days,
            sigma_days: f64::INFINITY,
            share,
            node_rad,
            i_rad,
            slope: 0.0,
            node_scale_rad,
            drag_error: DRAG_ERROR,
            crossing: None,
        }
    }

    fn arrival(&self, track: &Track) -> Option<Arrival> {
        let past = track.at(self.days)?.dragged(self.share);
        let (lean, turned_rad) =
            (self.slope * (past.i_rad - self.i_rad), track.node_rad_day * (track.start_days - self.days));
        let turn_variance = (TURN_ERROR * turned_rad).powi(2) + (0.05 * lean).powi(2);
        Some(Arrival {
            past,
            node_miss_rad: wrap_rad(past.node_rad - self.node_rad - lean),
            turn_variance,
            turned_rad,
        })
    }

    fn node_variance(&self, arrival: &Arrival) -> f64 {
        self.node_scale_rad.powi(2)
            + arrival.turn_variance
            + (self.drag_error * self.share * arrival.past.drift.node_rad).powi(2)
    }

    /// The wrapped Cauchy density of the node's miss, over the uniform one.
    fn node_ratio(&self, arrival: &Arrival) -> f64 {
        let rho = (-self.node_variance(arrival).sqrt()).exp();
        (1.0 - rho * rho) / (1.0 + rho * rho - 2.0 * rho * arrival.node_miss_rad.cos())
    }

    fn conic(&self, arrival: &Arrival) -> Conic {
        let (drift, error) = (arrival.past.drift, self.drag_error * self.share);
        let pull = error * error * drift.node_rad / self.node_variance(arrival);
        let own = arrival.past.dragged((-pull * arrival.node_miss_rad).clamp(-self.share, 3.0));
        let lean = own.i_rad.cos() * self.slope * (own.i_rad - self.i_rad);
        let e = own.eccentricity() * Complex::new(1.0 - lean * lean / 2.0, lean);
        let unexplained = error * error * (1.0 - pull * drift.node_rad) + LEAST_DRAG_ERROR.powi(2);
        let rise_km = drift.a_km * (1.0 - e.norm_sqr()) - 2.0 * own.a_km * e.norm_sqr().sqrt() * drift.e;
        Conic {
            e,
            semi_latus_km: own.a_km * (1.0 - e.norm_sqr()).max(1e-3),
            height_variance: (RISE_ERROR * rise_km).powi(2),
            angle_variance: unexplained * drift.perigee_rad.powi(2)
                + (PERIGEE_TURN_ERROR * arrival.turned_rad).powi(2),
        }
    }

    /// How much likelier this fragment's node and perigee are for a member than for a stranger.
    pub fn ratio(&self, track: &Track) -> f64 {
        if track.start_days < self.days - 3.0 * self.sigma_days - 2.0 {
            return STRAYS;
        }
        self.orbit_ratio(track)
    }

    /// The same for an object that may have been there before the break-up.
    pub fn orbit_ratio(&self, track: &Track) -> f64 {
        let Some(arrival) = self.arrival(track) else { return 1.0 };
        let radial = self.crossing.map_or(1.0, |crossing| crossing.ratio(&self.conic(&arrival)));
        STRAYS + (1.0 - STRAYS) * self.node_ratio(&arrival) * radial
    }

    /// The share of these orbits that the meeting makes ten times likelier.
    pub fn sharp_share(&self, tracks: &[&Track]) -> f64 {
        tracks.iter().filter(|track| self.ratio(track) > 10.0).count() as f64 / tracks.len().max(1) as f64
    }

    /// The log-likelihood that this meeting adds to a cloud of which three tenths may not belong.
    pub fn support(&self, tracks: &[&Track]) -> f64 {
        tracks.iter().map(|track| (0.3 + 0.7 * self.ratio(track)).ln()).sum()
    }

    /// The nodes alone, with a generous error of drag.
    pub fn loosened(self) -> Self {
        Self { crossing: None, drag_error: self.drag_error.max(0.3), ..self }
    }

    /// The same meeting of these tracks, held at a date that is known better.
    pub fn moved(&self, days: f64, tracks: &[&Track]) -> Self {
        let middle = |rate: fn(&Track) -> f64| {
            median(&mut tracks.iter().map(|track| rate(track)).collect::<Vec<_>>()).unwrap_or(0.0)
                * (days - self.days)
        };
        let crossing = self.crossing.map(|crossing| Crossing {
            angle_rad: crossing.angle_rad + middle(|track| track.perigee_rad_day),
            ..crossing
        });
        Self {
            days,
            sigma_days: 0.0,
            node_rad: self.node_rad + middle(|track| track.node_rad_day),
            crossing,
            ..*self
        }
    }

    /// Improves the fit to tracks with weights.
    pub fn improve(&mut self, members: &[(&Track, f64)]) {
        let stride = members.len().div_ceil(SAMPLE).max(1);
        let sample: Vec<(&Track, f64)> =
            members.iter().step_by(stride).map(|&(track, w)| (track, w * stride as f64)).collect();
        for _ in 0..2 {
            self.improve_nodes(&sample);
        }
        let arrivals: Vec<(Arrival, f64)> =
            sample.iter().filter_map(|&(track, w)| Some((self.arrival(track)?, w))).collect();
        let fit = |trial: Meeting| {
            arrivals.iter().map(|(arrival, w)| w * (STRAYS + trial.node_ratio(arrival)).ln()).sum()
        };
        self.node_scale_rad = climb(self.node_scale_rad, LEAST_NODE_SCALE_RAD, 2.0, |node_scale_rad| {
            fit(Meeting { node_scale_rad, ..*self })
        });
        self.drag_error =
            climb(self.drag_error, 0.08, 0.5, |drag_error| fit(Meeting { drag_error, ..*self }));
        let conics: Vec<(Conic, f64)> =
            arrivals.iter().map(|(arrival, w)| (self.conic(arrival), *w)).collect();
        self.crossing = Crossing::fit(&conics, self.crossing);
    }

    /// A reweighted Gauss–Newton step in the node, its slope, the date and the share of drag.
    fn improve_nodes(&mut self, members: &[(&Track, f64)]) {
        let mut rows = Vec::with_capacity(members.len());
        let (mut total, mut mean_i, mut newest) = (1e-300, 0.0, f64::MIN);
        for &(track, weight) in members {
            newest = newest.max(track.start_days);
            let (Some(arrival), Some(later)) = (self.arrival(track), track.at(self.days + 20.0)) else {
                continue;
            };
            let rate = (later.dragged(self.share).node_rad - arrival.past.node_rad) / 20.0;
            let variance = self.node_variance(&arrival);
            // A miss that is anyone's guess must not steer the fit.
            let weight = weight * 2.0 * (-variance).exp() / (variance + arrival.node_miss_rad.powi(2));
            total += weight;
            mean_i += weight * (arrival.past.i_rad - self.i_rad);
            rows.push((
                Vector4::new(-1.0, self.i_rad - arrival.past.i_rad, rate, arrival.past.drift.node_rad),
                arrival.node_miss_rad,
                weight,
            ));
        }
        let age_days = (newest - self.days).max(0.0) + 10.0;
        let prior = Vector4::new(
            0.0,
            self.i_rad.sin().powi(2) / 4.0,
            (0.5 * age_days).powi(-2),
            SHARE_SPREAD.powi(-2),
        );
        let mut normal = Matrix4::from_diagonal(&prior);
        let mut gradient = prior.component_mul(&Vector4::new(0.0, self.slope, 0.0, self.share - 1.0));
        for (row, miss, weight) in rows {
            normal += row * row.transpose() * weight;
            gradient += row * (miss * weight);
        }
        let Some(covariance) = normal.cholesky().map(|c| c.inverse()) else { return };
        let step = -covariance * gradient;
        let (days, share) = ((self.days + step[2]).min(newest), (self.share + step[3]).clamp(0.3, 2.5));
        // The node follows whatever part of the step was allowed.
        let follow = -(normal[(0, 2)] * (days - self.days - step[2])
            + normal[(0, 3)] * (share - self.share - step[3]))
            / normal[(0, 0)];
        self.slope += step[1];
        self.node_rad += step[0] + follow + self.slope * mean_i / total;
        self.i_rad += mean_i / total;
        (self.days, self.share, self.sigma_days) = (days, share, (2.0 * covariance[(2, 2)]).sqrt());
    }
}

/// The best of a few multiples of a positive value.
fn climb(value: f64, least: f64, most: f64, fit: impl Fn(f64) -> f64) -> f64 {
    let trials = [1.0, 0.5, 0.8, 1.25, 2.0]
        .map(|factor| (value * factor).clamp(least, most))
        .map(|trial| (trial, fit(trial)));
    trials
        .into_iter()
        .reduce(|best, trial| if trial.1 > best.1 { trial } else { best })
        .map_or(value, |best| best.0)
}

impl Conic {
    /// 1/r = (1 + e cos(θ − ω))/p, in the direction cis θ.
    fn radius_km(&self, direction: Complex<f64>) -> f64 {
        self.semi_latus_km / (1.0 + (self.e * direction.conj()).re).max(1e-3)
    }
}

impl Crossing {
    /// The orbit's mean offset from the radius and its swing about that, both linear in 1/r, and the width
    /// of its miss.
    fn reach_km(&self, conic: &Conic) -> (f64, f64, f64) {
        let gain = self.radius_km / conic.semi_latus_km;
        let swing = self.radius_km * gain * conic.e.norm_sqr().sqrt();
        let width =
            (self.scale_km.powi(2) + conic.height_variance + 0.5 * swing * swing * conic.angle_variance)
                .sqrt();
        (self.radius_km * (gain - 1.0), swing, width)
    }

    fn miss_km(&self, conic: &Conic, direction: Complex<f64>) -> f64 {
        self.radius_km * (self.radius_km / conic.radius_km(direction) - 1.0)
    }

    /// The density of the miss over its density for a perigee in any direction, which is Cauchy's
    /// convolved with the arcsine law. An orbit that never reaches the radius is marked down.
    fn ratio(&self, conic: &Conic) -> f64 {
        let (offset, swing, width) = self.reach_km(conic);
        let miss = self.miss_km(conic, Complex::cis(self.angle_rad));
        let square = Complex::new(offset, width).powi(2) - swing * swing;
        let size = square.norm_sqr().sqrt();
        let anywhere = (0.5 * (size - square.re)).max(1e-12 * size).sqrt() / size;
        let short = (offset.abs() - swing).max(0.0) / width;
        width / (width * width + miss * miss) / anywhere / (1.0 + 0.1 * short * short)
    }

    fn fit(conics: &[(Conic, f64)], before: Option<Crossing>) -> Option<Crossing> {
        let heaviest = conics.iter().map(|(_, w)| *w).fold(0.0, f64::max);
        let sure: Vec<&Conic> = conics
            .iter()
            .filter(|(c, w)| *w > 0.3 * heaviest && c.angle_variance < 0.5)
            .map(|(c, _)| c)
            .collect();
        if sure.len() < 5 {
            return None;
        }
        let stride = sure.len().div_ceil(60);
        let at_angle = |angle_rad: f64| {
            let direction = Complex::cis(angle_rad);
            let mut radii: Vec<f64> =
                sure.iter().step_by(stride).map(|conic| conic.radius_km(direction)).collect();
            let middle = radii.len() / 2;
            let radius_km = *radii.select_nth_unstable_by(middle, f64::total_cmp).1;
            let spread =
                radii.iter().map(|r| ((r - radius_km).abs() / radius_km * 1e4 + 1.0).ln()).sum::<f64>()
                    / radii.len() as f64;
            Crossing { angle_rad, radius_km, scale_km: spread.exp() * radius_km * 1e-4 }
        };
        let tried =
            (0..36).map(|n| f64::from(n * 10).to_radians()).chain(before.map(|b| b.angle_rad)).map(at_angle);
        let mut best =
            tried.min_by(|a, b| (a.scale_km / a.radius_km).total_cmp(&(b.scale_km / b.radius_km)))?;
        for _ in 0..3 {
            best.step(conics);
        }
        let fit = |scale_km: f64| {
            conics.iter().map(|(c, w)| w * (STRAYS + Crossing { scale_km, ..best }.ratio(c)).ln()).sum()
        };
        let least_km = best.radius_km * LEAST_RADIAL_SCALE;
        let scale_km = climb(before.map_or(best.scale_km, |b| b.scale_km), least_km, best.radius_km, fit);
        Some(Crossing { scale_km, ..best })
    }

    /// A reweighted least-squares step in the angle and the radius.
    fn step(&mut self, conics: &[(Conic, f64)]) {
        let direction = Complex::cis(self.angle_rad);
        let [mut total, mut x, mut y, mut xx, mut xy] = [1e-300, 0.0, 0.0, 0.0, 0.0];
        for (conic, weight) in conics {
            let miss = self.miss_km(conic, direction);
            let by_angle = self.radius_km.powi(2) / conic.semi_latus_km * (conic.e * direction.conj()).im;
            let weight = weight / (self.reach_km(conic).2.powi(2) + miss * miss);
            total += weight;
            x += weight * by_angle;
            y += weight * miss;
            xx += weight * by_angle * by_angle;
            xy += weight * by_angle * miss;
        }
        let turn = (-(xy - x * y / total) / (xx - x * x / total + 1.0)).clamp(-0.2, 0.2);
        self.angle_rad += turn;
        self.radius_km /= (1.0 + (y + turn * x) / total / self.radius_km).clamp(0.8, 1.25);
    }
}
