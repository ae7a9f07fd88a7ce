//! Proper elements by the chosen method, with the tesseral resonances taken into account.

use super::normal_form::{analytic, nearly_circular};
use super::{ProperElements, Quality, synthetic};
use crate::dynamics::{Forces, mean_elements, resonant_axis};
use crate::orbit::{ElementSet, Kind};
use crate::progress::{Cancelled, Progress};
use rayon::prelude::*;
use std::fmt;

/// Which method to use. Prints as a few words that tell any two choices apart.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Choice {
    /// The first-order normal form for the low, nearly circular orbits on which it is as accurate as the
    /// synthetic method and faster; that method for the rest. Higher orders are never the faster.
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
    let (sets, resonant): (Vec<ElementSet>, Vec<bool>) = sets.par_iter().map(at_averaged_axis).unzip();
    let mut results = match choice {
        Choice::Synthetic => synthetic(&sets, forces, progress)?,
        Choice::Analytic { order } => sets
            .par_iter()
            .map(|set| progress.advance(1).map(|()| analytic(set, forces, order)))
            .collect::<Result<_, _>>()?,
        Choice::Auto => {
            let quick: Vec<_> = sets.par_iter().map(|set| nearly_circular(set, forces)).collect();
            let rest: Vec<_> =
                sets.iter().zip(&quick).filter(|(_, done)| done.is_none()).map(|(set, _)| *set).collect();
            progress.advance((sets.len() - rest.len()) as u64)?;
            let mut integrated = synthetic(&rest, forces, progress)?.into_iter();
            quick.into_iter().filter_map(|done| done.or_else(|| integrated.next())).collect()
        }
    };
    for (result, _) in results
        .iter_mut()
        .zip(resonant)
        .filter(|(result, resonant)| *resonant && result.quality == Quality::Good)
    {
        result.quality = Quality::Resonant;
    }
    Ok(results)
}

/// The set as mean elements, with a averaged over any tesseral libration, and whether it is in that resonance.
fn at_averaged_axis(set: &ElementSet) -> (ElementSet, bool) {
    let mut elements = mean_elements(set);
    let axis = resonant_axis(&elements, set.epoch);
    elements.a_km = axis.map_or(elements.a_km, |axis| axis.a_km);
    (ElementSet { kind: Kind::Mean, elements, ..*set }, axis.is_some_and(|axis| axis.is_resonant))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::orbit::{Epoch, Keplerian};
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
        for (ours, numeric) in auto.iter().zip(by(Choice::Synthetic, &sets)) {
            assert!(
                (ours.e - numeric.e).abs() < 2e-5 && (ours.i_deg - numeric.i_deg).abs() < 1e-3,
                "{ours:?}\n{numeric:?}"
            );
            assert_eq!(ours.quality, numeric.quality);
        }
        assert!((200..500).contains(&auto.iter().filter(|p| p.method == Method::Analytic).count()));
    }

    #[test]
    fn librating_objects_share_one_proper_axis_and_are_marked() {
        let sets = [set(42_160.0, 0.001, 5.0), set(42_172.0, 0.001, 5.0), set(42_600.0, 0.001, 5.0)];
        for choice in [Choice::Auto, Choice::Analytic { order: 3 }] {
            let found = by(choice, &sets);
            assert!((found[0].a_km - found[1].a_km).abs() < 0.01 && found[2].a_km == 42_600.0, "{found:?}");
            assert_eq!(
                [0, 1, 2].map(|n| found[n].quality),
                [Quality::Resonant, Quality::Resonant, Quality::Good]
            );
        }
    }
}
