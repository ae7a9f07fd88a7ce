//! Normalisation by Lie series (the paper's section 3).
//!
//! H = Z₀(I, J) + λH₁. Step r solves the homological equation for the periodic terms of order λʳ, and applies
//! exp(L) with L = {·, χᵣ} to the Hamiltonian and to the variables. Divisors keep their dependence on the
//! actions, and each bracket uses up one degree of it, so order r is kept to degree N + 2 − r.

use super::jet::Jet;
use super::series::{Domain, Harmonic, STEADY, Series, Term};
use crate::proper::resonance::lowest_terms;

/// The Taylor series of 1/(k·ω) is of use only so far towards the zero of k·ω.
const FURTHEST: f64 = 0.8;

#[derive(Debug, Clone, Copy)]
pub struct Settings {
    pub order: usize,
    /// The rates of the Moon's node and of the Sun, in rad/day.
    pub forcing: [f64; 2],
    /// Products that would move the orbit by less than this share of its radii are left out.
    pub negligible: f64,
    /// The multiples of this harmonic stay in the normal form. In lowest terms.
    pub kept: Harmonic,
    /// How far the kept harmonic takes I and J from their reference values, to either side.
    pub reach: [f64; 2],
}

pub struct Normalisation {
    /// The integrable part, to degree 1 at least.
    pub normal_form: Series,
    /// The old z and w in terms of the new variables, to degree N.
    pub variables: [Series; 2],
    /// The first order that `variables` leave out, and the highest degree of each order that they keep, which
    /// shows whether their Taylor series still converge at the transformed actions.
    pub next_variables: [Series; 2],
    /// iχ of the next order. With `next_variables`, it measures the remainder.
    pub next_generator: Series,
    /// For each harmonic that is too slow to be removed, and is not kept, how far it can move I and J.
    pub resonant_widths: Vec<[f64; 2]>,
}

/// `hamiltonian` must be of degree N + 2. `None` where the series grow out of hand.
pub fn normalise(hamiltonian: &Series, domain: &Domain, settings: &Settings) -> Option<Normalisation> {
    let order = settings.order;
    let (unperturbed, first) = split(hamiltonian, STEADY);
    let divisors = Divisors::new(&unperturbed.steady_part(), settings.forcing, settings.reach, order + 1);
    let [fast, slow] =
        [divisors.rates[0].value().abs().max(divisors.rates[1].value().abs()), settings.forcing[0].abs()];
    let least_rate = settings.negligible * fast.min(slow);
    let mut resonances = Vec::new();

    // Entry r of each list is the part of order λʳ.
    let mut energy = vec![Series::default(); order + 2];
    energy[1] = first;
    let mut variables = [[1, 0, 0, 0], [0, 1, 0, 0]].map(|harmonic| {
        let mut parts = vec![Series::default(); order + 2];
        *parts[0].entry(harmonic) = Jet::constant(1.0);
        parts
    });
    for step in 1..=order {
        let (staying, periodic) = split(&energy[step], settings.kept);
        let (generator, removed) =
            divisors.solve(&periodic, domain, order + 2 - step, least_rate, &mut resonances);
        let lie = Lie { generator: &generator, step, domain, last_degree: 1 };
        let weight = |term: &Term| term.strength(domain) / least_rate;
        // L Z₀ = −removed, so with `removed` itself the series of Z₀ adds Lᵖ removed · p/(p + 1)!.
        energy[step] = staying;
        lie.apply(&mut energy, weight)?;
        lie.add_powers(&mut energy, &removed, step, |p| p / (p + 1.0), weight)?;
        for (parts, radius) in variables.iter_mut().zip(domain.radii) {
            Lie { last_degree: 0, ..lie }
                .apply(parts, |term| term.sensitivity(domain) / (radius * settings.negligible))?;
        }
    }

    // The remainder's divisors have the frequencies as corrected by every order.
    let (mut normal_form, mut corrected) = (unperturbed, divisors);
    for part in &energy[1..] {
        normal_form.add_scaled(&split(part, settings.kept).0, 1.0, order + 2);
        (0..2).for_each(|n| corrected.rates[n] += Jet::constant(part.steady_part().slopes()[n]));
    }
    let remainder = split(&energy[order + 1], settings.kept).1;
    let (next_generator, _) = corrected.solve(&remainder, domain, 0, least_rate, &mut resonances);
    let next_variables = variables.each_ref().map(|parts| {
        let by_degree = parts[1..].iter().rev().enumerate();
        by_degree
            .flat_map(|(degree, part)| {
                part.terms().iter().map(move |t| (t.harmonic, t.coefficient.only(degree)))
            })
            .collect()
    });
    let variables = variables.map(|parts| {
        let mut total = Series::default();
        parts[..=order].iter().for_each(|part| total.add_scaled(part, 1.0, order));
        total
    });
    Some(Normalisation {
        normal_form,
        variables,
        next_variables,
        next_generator,
        resonant_widths: resonances,
    })
}

/// The multiples of `kept`, with the part that depends on the actions alone; and the rest.
fn split(series: &Series, kept: Harmonic) -> (Series, Series) {
    let parallel = |h: Harmonic| {
        (0..4).all(|n| {
            (0..n).all(|m| i32::from(h[n]) * i32::from(kept[m]) == i32::from(h[m]) * i32::from(kept[n]))
        })
    };
    let stays = |harmonic: Harmonic| harmonic == STEADY || (kept != STEADY && parallel(harmonic));
    let part = |wanted: bool| {
        series
            .terms()
            .iter()
            .filter(|t| stays(t.harmonic) == wanted)
            .map(|t| (t.harmonic, t.coefficient))
            .collect()
    };
    (part(true), part(false))
}

/// The harmonics of a Hamiltonian in lowest terms, by how large a remainder each would leave if it were removed.
pub fn nearest_harmonics(hamiltonian: &Series, domain: &Domain, forcing: [f64; 2]) -> Vec<Harmonic> {
    let divisors = Divisors::new(&hamiltonian.steady_part(), forcing, [0.0; 2], 1);
    let remainder = |term: &Term| {
        let divisor = divisors.of(term.harmonic, 1);
        let pendulum = Pendulum::new(term, &divisor, domain);
        let width = pendulum.width();
        let nearness = (pendulum.curvature * width / divisor.value().abs()).min(1.0);
        let moved =
            |n: usize| (domain.actions[n] + pendulum.k[n].abs() * width).sqrt() - domain.actions[n].sqrt();
        (moved(0).max(moved(1)) * nearness.powi(3), lowest_terms(term.harmonic))
    };
    let mut ranked: Vec<_> =
        hamiltonian.terms().iter().filter(|t| t.harmonic[..2] > STEADY[..2]).map(remainder).collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut harmonics = Vec::new();
    for (_, harmonic) in ranked {
        if !harmonics.contains(&harmonic) {
            harmonics.push(harmonic);
        }
    }
    harmonics
}

struct Divisors {
    /// ∂Z₀/∂I and ∂Z₀/∂J.
    rates: [Jet; 2],
    forcing: [f64; 2],
    reach: [f64; 2],
}

impl Divisors {
    fn new(normal_form: &Jet, forcing: [f64; 2], reach: [f64; 2], degree: usize) -> Self {
        Self { rates: [0, 1].map(|action| normal_form.derivative(action, degree)), forcing, reach }
    }

    /// k·ω
    fn of(&self, harmonic: Harmonic, degree: usize) -> Jet {
        let k = harmonic.map(f64::from);
        let mut divisor = Jet::constant(k[2] * self.forcing[0] + k[3] * self.forcing[1]);
        (0..2).for_each(|n| divisor.add_scaled(&self.rates[n], k[n], degree.max(1)));
        divisor
    }

    /// The homological equation: iχ = Σ bₖ/(k·ω). Returns that and the terms that it removes; the rest are
    /// negligible, or resonant and added to `resonances`.
    fn solve(
        &self,
        periodic: &Series,
        domain: &Domain,
        degree: usize,
        least_rate: f64,
        resonances: &mut Vec<[f64; 2]>,
    ) -> (Series, Series) {
        let (mut generator, mut removed) = (Series::default(), Series::default());
        for term in periodic.terms().iter().filter(|term| term.strength(domain) > least_rate) {
            let divisor = self.of(term.harmonic, degree);
            let swept = (0..2).map(|n| divisor.slopes()[n] * self.reach[n]).sum::<f64>().abs() / FURTHEST;
            if let Some(widths) =
                Pendulum::new(term, &divisor, domain).widths_within(divisor.value().abs() - swept)
            {
                resonances.push(widths);
            } else {
                *generator.entry(term.harmonic) = term.coefficient.over(&divisor, degree);
                *removed.entry(term.harmonic) = term.coefficient;
            }
        }
        (generator, removed)
    }
}

/// Alone with Z₀, a harmonic and its conjugate make a pendulum, ½Kδ² + (k·ω)δ + 2b cos(k·φ), in which the actions
/// move by kδ. Its half-width has Kδ² = 8b.
struct Pendulum<'a> {
    term: &'a Term,
    domain: &'a Domain,
    k: [f64; 2],
    curvature: f64,
}

impl<'a> Pendulum<'a> {
    fn new(term: &'a Term, divisor: &Jet, domain: &'a Domain) -> Self {
        let k = [0, 1].map(|n| f64::from(term.harmonic[n]));
        let curvature =
            (k[0] * divisor.slopes()[0] + k[1] * divisor.slopes()[1]).abs().max(f64::MIN_POSITIVE);
        Self { term, domain, k, curvature }
    }

    /// With b as it is at `delta`.
    fn width_at(&self, delta: f64) -> f64 {
        let radii = [0, 1].map(|n| (self.domain.actions[n] + self.k[n].abs() * delta).min(1.0).sqrt());
        (8.0 * self.term.coefficient.value().abs() * self.term.monomial(radii) / self.curvature).sqrt()
    }

    /// Near e = 0 or i = 0, b itself grows with δ, so the width is found by iteration.
    fn width(&self) -> f64 {
        (0..6).fold(self.domain.radii[0].min(self.domain.radii[1]).powi(2), |width, _| self.width_at(width))
    }

    /// How far it moves I and J, if a divisor of this size is too small: within Kδ.
    fn widths_within(&self, divisor: f64) -> Option<[f64; 2]> {
        let is_inside = |width: &f64| self.k != [0.0; 2] && self.curvature * width >= divisor;
        let width = is_inside(&self.width_at(1.0)).then(|| self.width()).filter(is_inside)?;
        Some(self.k.map(|k| k.abs() * width))
    }
}

/// The operator L of one step.
#[derive(Clone, Copy)]
struct Lie<'a> {
    generator: &'a Series,
    step: usize,
    domain: &'a Domain,
    /// The degree to which the last order is kept.
    last_degree: usize,
}

impl Lie<'_> {
    /// Replaces a function, given by orders, with exp(L) of it.
    fn apply(&self, parts: &mut [Series], weight: impl Fn(&Term) -> f64 + Copy) -> Option<()> {
        for order in (0..parts.len() - self.step).rev() {
            let part = std::mem::take(&mut parts[order]);
            self.add_powers(parts, &part, order, |_| 1.0, weight)?;
            parts[order] = part;
        }
        Some(())
    }

    /// Adds `share`(p) · Lᵖ part / p! for p ≥ 1, as far as `parts` goes.
    fn add_powers(
        &self,
        parts: &mut [Series],
        part: &Series,
        order: usize,
        share: impl Fn(f64) -> f64,
        weight: impl Fn(&Term) -> f64 + Copy,
    ) -> Option<()> {
        let (mut power, mut factorial) = (None, 1.0);
        for (p, target) in (1..).map(f64::from).zip((order + self.step..parts.len()).step_by(self.step)) {
            let degree = parts.len() - 1 - target + self.last_degree;
            let next = power.as_ref().unwrap_or(part).bracket(self.generator, self.domain, degree, weight)?;
            factorial *= p;
            parts[target].add_scaled(&next, share(p) / factorial, degree);
            power = Some(next);
        }
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn settings(order: usize) -> Settings {
        Settings { order, forcing: [1.0, 1.0], negligible: 1e-30, kept: STEADY, reach: [0.0; 2] }
    }

    /// H = I + ε(z² + z̄²) is an oscillator of frequency √(1 − 4ε²) = 1 − 2ε² − 2ε⁴ − 4ε⁶ − …
    #[test]
    fn a_squeezed_oscillator_gets_its_frequency_order_by_order() {
        let (domain, squeeze) = (Domain { actions: [0.01, 0.0], radii: [0.1, 0.1] }, Jet::constant(0.05));
        let hamiltonian = [(STEADY, Jet::action(0, 0.01)), ([2, 0, 0, 0], squeeze), ([-2, 0, 0, 0], squeeze)];
        for (order, frequency) in [(1, 0.995), (3, 0.994_987_5), (5, 0.994_987_437_5)] {
            let result = normalise(&hamiltonian.into_iter().collect(), &domain, &settings(order)).unwrap();
            assert!(
                (result.normal_form.steady_part().slopes()[0] - frequency).abs() < 1e-14,
                "order {order}"
            );
        }
    }

    /// H = J²/2 + b cos(ψ − t) is a pendulum centred on J = 1, with a half-width of 2√b.
    #[test]
    fn a_pendulum_is_resonant_inside_its_separatrix_only() {
        let widths = |action: f64| {
            let (j, wave) = (Jet::action(1, action), Jet::action(1, action).powf(-0.5, 3) * 0.5e-4);
            let hamiltonian = [(STEADY, j.times(&j, 3) * 0.5), ([0, 1, -1, 0], wave), ([0, -1, 1, 0], wave)];
            let domain = Domain { actions: [0.0, action], radii: [0.1, 1.0] };
            let result = normalise(&hamiltonian.into_iter().collect(), &domain, &settings(1)).unwrap();
            result.resonant_widths.first().map(|widths| widths[1])
        };
        assert!((widths(0.985).unwrap() - 0.02).abs() < 1e-3);
        assert_eq!(widths(0.97), None);
    }
}
