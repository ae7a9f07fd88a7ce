//! Proper elements by the chosen method, with the tesseral resonances taken into account.

use super::normal_form::{FirstOrder, analytic, first_order};
use super::resonance::{Resonance, ResonantMotion};
use super::scatter::widened;
use super::synthetic::{Effort, synthetic};
use super::{ProperElements, Quality};
use crate::dynamics::{Force, Forces, TrackMotion, mean_elements};
use crate::orbit::constants::DAYS_PER_YEAR;
use crate::orbit::{ElementSet, Keplerian, Kind};
use crate::progress::{Cancelled, Progress};
use rayon::prelude::*;
use std::fmt;

/// A lower perigee always means drag; a higher one only if the set itself shows a fast enough decay.
const DENSE_AIR_KM: f64 = 600.0;
/// Above this there is no air, and a set's decay rate is an artefact of its fit.
const THIN_AIR_KM: f64 = 2000.0;
const FASTEST_DECAY_KM_YEAR: f64 = 1.0;

/// Which method to use. Prints as a few words that tell any two choices apart.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Choice {
    /// The first-order normal form where it is as accurate as the synthetic method, and that method for the
    /// rest, with less patience for orbits that do not settle. Higher orders are never the faster.
    #[default]
    Auto,
    Analytic {
        order: usize,
    },
    Synthetic,
}

impl fmt::Display for Choice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Auto => f.write_str("auto"),
            Self::Analytic { order } => write!(f, "analytic, order {order}"),
            Self::Synthetic => f.write_str("synthetic"),
        }
    }
}

/// Each result depends on its own set alone. Counts one unit of progress for each set.
pub fn compute(
    sets: &[ElementSet],
    forces: Forces,
    choice: Choice,
    progress: &Progress,
) -> Result<Vec<ProperElements>, Cancelled> {
    let mut results = compute_in_model(sets, forces, choice, progress)?;
    for (result, set) in results.iter_mut().zip(sets) {
        [result.sigma_e, result.sigma_i_deg] = widened(result, set);
    }
    Ok(results)
}

/// The same, with the errors of the model alone.
pub fn compute_in_model(
    sets: &[ElementSet],
    forces: Forces,
    choice: Choice,
    progress: &Progress,
) -> Result<Vec<ProperElements>, Cancelled> {
    let (means, tracks): (Vec<ElementSet>, Vec<_>) = sets.par_iter().map(prepare).unzip();
    let mut results = match choice {
        Choice::Synthetic => synthetic(&means, forces, Effort::Thorough, progress)?,
        Choice::Analytic { order } => by_series(&means, forces, order, progress)?,
        Choice::Auto => quickest(&means, forces, progress)?,
    };
    for ((result, mean), track) in results.iter_mut().zip(&means).zip(tracks) {
        // Of two resonances, the one named is the one that holds the orbit.
        if track.is_some_and(|track| track.librates() || result.resonance.is_none()) {
            *result = result.with(track);
        }
        if result.quality == Quality::Good {
            result.quality = if track.is_some() { Quality::Resonant } else { drag_quality(mean) };
        }
    }
    Ok(results)
}

/// The normal forms give no time, so a re-entry's is integrated for.
fn by_series(
    sets: &[ElementSet],
    forces: Forces,
    order: usize,
    progress: &Progress,
) -> Result<Vec<ProperElements>, Cancelled> {
    let one = |set: &ElementSet| {
        let mut result = analytic(set, forces, order);
        if result.quality == Quality::Reentry {
            result.reentry_epoch =
                synthetic(&[*set], forces, Effort::Thorough, &Progress::default())?[0].reentry_epoch;
        }
        progress.advance(1).map(|()| result)
    };
    sets.par_iter().map(one).collect()
}

/// Integrates only what the first-order normal form cannot do as well.
fn quickest(
    sets: &[ElementSet],
    forces: Forces,
    progress: &Progress,
) -> Result<Vec<ProperElements>, Cancelled> {
    let theories: Vec<_> = sets.par_iter().map(|set| first_order(set, forces)).collect();
    let (mut orbits, mut planes) = (Vec::new(), Vec::new());
    for (set, theory) in sets.iter().zip(&theories) {
        match theory {
            FirstOrder::Whole(_) => {}
            // Without J3 a circle stays one, and the steps need not follow a perigee that far outruns the node.
            FirstOrder::EccentricityOnly(_) => {
                planes.push(ElementSet { elements: Keplerian { e: 0.0, ..set.elements }, ..*set });
            }
            FirstOrder::Nothing => orbits.push(*set),
        }
    }
    progress.advance((sets.len() - orbits.len() - planes.len()) as u64)?;
    let (orbits, planes) = rayon::join(
        || synthetic(&orbits, forces, Effort::Quick, progress),
        || synthetic(&planes, forces.without(Force::J3), Effort::Quick, progress),
    );
    let (mut orbits, mut planes) = (orbits?.into_iter(), planes?.into_iter());
    let complete = |theory| match theory {
        FirstOrder::Whole(elements) => Some(elements),
        FirstOrder::EccentricityOnly(shape) => planes.next().map(|plane| ProperElements {
            e: shape.e,
            sigma_e: shape.sigma_e,
            node_rate_deg_day: plane.node_rate_deg_day / (1.0 - shape.e * shape.e).powi(2),
            perigee_rate_deg_day: shape.perigee_rate_deg_day,
            resonant_action: plane
                .resonant_action
                .map(|of_circle| of_circle * (1.0 - shape.e * shape.e).sqrt()),
            ..plane
        }),
        FirstOrder::Nothing => orbits.next(),
    };
    Ok(theories.into_iter().filter_map(complete).collect())
}

/// The set as mean elements, with a averaged over any tesseral resonance, which neither method sees; and its motion
/// if it is in or near one.
fn prepare(set: &ElementSet) -> (ElementSet, Option<ResonantMotion>) {
    let mut elements = mean_elements(set);
    let track = TrackMotion::new(&elements, set.epoch);
    elements.a_km = track.map_or(elements.a_km, |track| track.mean_axis_km());
    let motion = track.filter(TrackMotion::is_resonant).map(|track| ResonantMotion {
        resonance: Resonance::tesseral(track.revolutions_per_day),
        angle: Some(track.longitude),
        action: None,
    });
    (ElementSet { kind: Kind::Mean, elements, ..*set }, motion)
}

/// The quality as far as drag, which neither method sees, decides it.
fn drag_quality(mean: &ElementSet) -> Quality {
    match mean.elements.perigee_height_km() {
        ..DENSE_AIR_KM => Quality::Drag,
        ..THIN_AIR_KM if mean.decay_km_day() * DAYS_PER_YEAR > FASTEST_DECAY_KM_YEAR => Quality::Drag,
        _ => Quality::Good,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::orbit::{Epoch, Sgp4Terms};
    use crate::proper::Method;

    fn set(a_km: f64, e: f64, i_deg: f64) -> ElementSet {
        let elements =
            Keplerian { a_km, e, i_deg, raan_deg: 3.0 * i_deg, argp_deg: 7.0 * i_deg, mean_anomaly_deg: 0.0 };
        ElementSet::mean(Epoch::from_days(9000.0), elements)
    }

    fn by(choice: Choice, sets: &[ElementSet]) -> Vec<ProperElements> {
        compute(sets, Forces::default(), choice, &Progress::default()).unwrap()
    }

    #[test]
    fn auto_uses_both_methods_with_no_seam() {
        let sets: Vec<_> = (0..180)
            .flat_map(|i| [0.0005, 0.004, 0.02].map(|e| set(7_300.0, e, f64::from(i) + 0.5)))
            .collect();
        let auto = by(Choice::Auto, &sets);
        let pairs = auto.iter().zip(by(Choice::Synthetic, &sets));
        let long_term: Vec<_> = pairs
            .filter(|(ours, numeric)| ours.calendar_share.or(numeric.calendar_share).is_none())
            .collect();
        assert!(long_term.len() > 520, "{}", long_term.len());
        for (ours, numeric) in long_term {
            let [slack_e, slack_i_deg] = [|p: &ProperElements| p.sigma_e, |p: &ProperElements| p.sigma_i_deg]
                .map(|sigma| 3.0 * (sigma(ours).unwrap() + sigma(&numeric).unwrap()));
            let report = format!("{ours:?}\n{numeric:?}");
            assert!((ours.e - numeric.e).abs() < 1e-5 + slack_e, "{report}");
            assert!((ours.i_deg - numeric.i_deg).abs() < 5e-4 + slack_i_deg, "{report}");
        }
        assert!((400..530).contains(&auto.iter().filter(|p| p.method == Method::Analytic).count()));
    }

    /// The perigee outruns the node a hundredfold, so only an integration of the plane alone is long enough.
    #[test]
    fn polar_orbits_settle_quickly() {
        let sets = [89.3, 90.6].map(|i_deg| set(7_650.0, 0.003, i_deg));
        for (ours, numeric) in by(Choice::Auto, &sets).iter().zip(by(Choice::Synthetic, &sets)) {
            let report = format!("{ours:?}\n{numeric:?}");
            assert_eq!((ours.method, ours.quality), (Method::Synthetic, Quality::Good), "{report}");
            assert!(
                (ours.e - numeric.e).abs() < 2e-6 && (ours.i_deg - numeric.i_deg).abs() < 0.005,
                "{report}"
            );
        }
    }

    #[test]
    fn a_result_depends_on_neither_its_company_nor_the_threads() {
        let sets: Vec<_> =
            (0..150).map(|n| set(7_000.0 + 250.0 * f64::from(n), 0.02, f64::from(n * 7 % 100))).collect();
        let on = |threads, sets: &[ElementSet]| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| by(Choice::Auto, sets))
        };
        let together = on(1, &sets);
        assert_eq!(together, on(3, &sets));
        assert_eq!(together[77], on(1, &sets[77..78])[0]);
    }

    #[test]
    fn a_low_perigee_or_a_fast_decay_is_marked_as_drag() {
        let tle = |mean_motion_rev_day, mean_motion_dot| {
            let terms = Sgp4Terms { mean_motion_rev_day, mean_motion_dot, ..Sgp4Terms::default() };
            ElementSet::from_sgp4(Epoch::J2000, set(7_000.0, 0.001, 82.0).elements, terms).unwrap()
        };
        let found = by(Choice::Auto, &[tle(15.2, 0.0), tle(14.2, 1e-5), tle(14.2, 1e-6), tle(6.0, 1e-5)]);
        let qualities: Vec<_> = found.iter().map(|p| p.quality).collect();
        assert_eq!(qualities, [Quality::Drag, Quality::Drag, Quality::Good, Quality::Good]);
    }

    #[test]
    fn librating_objects_share_one_proper_axis_and_are_marked() {
        let sets = [42_160.0, 42_172.0, 42_450.0].map(|a_km| set(a_km, 0.001, 0.5));
        for choice in [Choice::Auto, Choice::Analytic { order: 3 }] {
            let found = by(choice, &sets);
            assert!((found[0].a_km - found[1].a_km).abs() < 0.01 && found[2].a_km == 42_450.0, "{found:?}");
            assert_eq!(
                [0, 1, 2].map(|n| found[n].quality),
                [Quality::Resonant, Quality::Resonant, Quality::Good]
            );
        }
    }
}
