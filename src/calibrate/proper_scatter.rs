//! Fits the stated errors of proper elements to how far they move between catalogues.

use super::reliability::{COVERAGE, Class, Fit, quantile_loss};
use super::sample::Sample;
use crate::calibration::{PROPER_SCATTER, Scatter};
use crate::dynamics::Forces;
use crate::family::Filing;
use crate::orbit::ElementSet;
use crate::progress::{Cancelled, Progress};
use crate::proper::{Choice, ProperElements, compute_in_model};
use crate::stats::minimise;

/// The standard deviations within which nine normal values in ten lie.
const NINETY: f64 = 1.645;
const NAMES: [&str; 7] = [
    "low",
    "sun_synchronous",
    "eccentric",
    "circular",
    "calendar_eccentric",
    "calendar_circular",
    "per_decay",
];

/// One element of one object at two epochs.
struct Case {
    sets: [ElementSet; 2],
    proper: [ProperElements; 2],
    model_variance: f64,
    moved: f64,
}

impl Case {
    fn bound(&self, scatter: &Scatter) -> f64 {
        let added = self.sets.iter().zip(&self.proper).map(|(set, proper)| scatter.of(set, proper).powi(2));
        NINETY * (self.model_variance + added.sum::<f64>()).sqrt()
    }
}

/// For e and for i, from each sample and the next.
fn cases(samples: &[Sample], progress: &Progress) -> Result<[Vec<Case>; 2], Cancelled> {
    let mut sets = Vec::new();
    for [one, other] in samples.array_windows().map(|[one, other]| [&one.population, &other.population]) {
        // What was never under control.
        let is_dead = |filing: &&Filing| {
            filing.object.has_full_designator()
                && (!filing.object.is_intact() || filing.object.name.contains("R/B"))
        };
        let both = one.filings.iter().filter(is_dead).filter_map(|filing| {
            Some([one.history(filing.object.id)?.set, other.history(filing.object.id)?.set])
        });
        sets.extend(both.filter(|[a, b]| a.epoch != b.epoch));
    }
    let proper = compute_in_model(sets.as_flattened(), Forces::default(), Choice::Auto, progress)?;
    Ok([0, 1].map(|element| {
        let case = |(&sets, pair): (_, &[ProperElements; 2])| {
            let [(one, sigma), (other, other_sigma)] =
                pair.map(|p| [(p.e, p.sigma_e), (p.i_deg, p.sigma_i_deg)][element]);
            Some(Case {
                sets,
                proper: *pair,
                model_variance: sigma?.powi(2) + other_sigma?.powi(2),
                moved: (one - other).abs(),
            })
        };
        sets.iter().zip(proper.as_chunks().0).filter_map(case).collect()
    }))
}

pub fn fit(fitted: &[Sample], checked: &[Sample], progress: &Progress) -> Result<[Fit; 2], Cancelled> {
    let (fitted, checked) = (cases(fitted, progress)?, cases(checked, progress)?);
    let values = |scatter: Scatter| {
        std::array::from_fn::<_, { NAMES.len() }, _>(|n| *scatter.floors.get(n).unwrap_or(&scatter.per_decay))
    };
    Ok([0, 1].map(|element| {
        let scatter = |[floors @ .., per_decay]: [f64; NAMES.len()]| {
            let mut floors = floors.map(f64::exp);
            // The planes of a constellation err together, so they are too few cases for a floor of their own.
            if element == 1 {
                floors[5] = floors[3];
            }
            Scatter { floors, per_decay: per_decay.exp() }
        };
        let loss = |logs| {
            let scatter = scatter(logs);
            fitted[element].iter().map(|case| quantile_loss(case.moved, case.bound(&scatter))).sum()
        };
        let used = PROPER_SCATTER[element];
        let new = scatter(minimise(values(used).map(f64::ln), loss));
        let check = |scatter: Scatter| {
            let class = |n: usize| {
                let within = checked[element]
                    .iter()
                    .filter(|case| Scatter::class(&case.sets[0].elements, &case.proper[0]) == n);
                Class::of(NAMES[n].into(), within.map(|case| (COVERAGE, case.moved <= case.bound(&scatter))))
            };
            (0..used.floors.len()).filter_map(class).collect()
        };
        Fit {
            constant: ["PROPER_SCATTER, e", "PROPER_SCATTER, i"][element],
            cases: fitted[element].len(),
            values: (0..NAMES.len()).map(|n| (NAMES[n], values(used)[n], values(new)[n])).collect(),
            reliability: [used, new].map(check),
        }
    }))
}
