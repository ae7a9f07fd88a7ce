//! Normalisation by Lie series (the paper's section 3).
//!
//! H = Z₀(I, J) + λH₁. Step r solves the homological equation for the periodic terms of order λʳ, and applies
//! exp(L) with L = {·, χᵣ} to the Hamiltonian and to the variables. Divisors keep their dependence on the
//! actions, and each bracket uses up one degree of it, so order r is kept to degree N + 2 − r.

use super::jet::Jet;
use super::series::{Domain, Harmonic, STEADY, Series, Term};

pub struct Settings {
    pub order: usize,
    /// The rates of the Moon's node and of the Sun, in rad/day.
    pub forcing: [f64; 2],
    /// Products that would move the orbit by less than this share of its radii are left out.
    pub negligible: f64,
}

/// A harmonic too slow to be averaged away.
#[derive(Debug, Clone, Copy)]
pub struct Resonance {
    /// How far it can move I and J.
    pub widths: [f64; 2],
}

pub struct Normalisation {
    /// The integrable part, to degree 1 at least.
    pub normal_form: Jet,
    /// The old z and w in terms of the new variables, to degree N.
    pub variables: [Series; 2],
    /// The first order that `variables` leave out, and the highest degree of each order that they keep, which
    /// shows whether their Taylor series still converge at the transformed actions.
    pub next_variables: [Series; 2],
    /// iχ of the next order. With `next_variables`, it measures the remainder.
    pub next_generator: Series,
    pub resonances: Vec<Resonance>,
}

/// `hamiltonian` must be of degree N + 2. `None` where the series grow out of hand.
pub fn normalise(hamiltonian: &Series, domain: &Domain, settings: &Settings) -> Option<Normalisation> {
    let order = settings.order;
    let (mut normal_form, first) = split(hamiltonian);
    let divisors = Divisors::new(&normal_form, settings.forcing, order + 1);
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
        let (steady, periodic) = split(&energy[step]);
        let (generator, removed) =
            divisors.solve(&periodic, domain, order + 2 - step, least_rate, &mut resonances);
        let lie = Lie { generator: &generator, step, domain, last_degree: 1 };
        let weight = |term: &Term| term.strength(domain) / least_rate;
        // L Z₀ = −removed, so with `removed` itself the series of Z₀ adds Lᵖ removed · p/(p + 1)!.
        energy[step] = if step > 1 { Series::steady(steady) } else { Series::default() };
        lie.apply(&mut energy, weight)?;
        lie.add_powers(&mut energy, &removed, step, |p| p / (p + 1.0), weight)?;
        for (parts, radius) in variables.iter_mut().zip(domain.radii) {
            Lie { last_degree: 0, ..lie }
                .apply(parts, |term| term.sensitivity(domain) / (radius * settings.negligible))?;
        }
    }

    // The remainder's divisors have the frequencies as corrected by every order.
    let mut corrected = divisors;
    for part in &energy[2..] {
        let (steady, _) = split(part);
        normal_form += steady;
        (0..2).for_each(|n| corrected.rates[n] += Jet::constant(steady.slopes()[n]));
    }
    let (next_generator, _) =
        corrected.solve(&split(&energy[order + 1]).1, domain, 0, least_rate, &mut resonances);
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
    Some(Normalisation { normal_form, variables, next_variables, next_generator, resonances })
}

/// The part that depends on the actions alone, and the rest.
fn split(series: &Series) -> (Jet, Series) {
    let steady =
        series.terms().iter().find(|term| term.harmonic == STEADY).map_or(Jet::ZERO, |term| term.coefficient);
    (
        steady,
        series.terms().iter().filter(|t| t.harmonic != STEADY).map(|t| (t.harmonic, t.coefficient)).collect(),
    )
}

struct Divisors {
    /// ∂Z₀/∂I and ∂Z₀/∂J.
    rates: [Jet; 2],
    forcing: [f64; 2],
}

impl Divisors {
    fn new(normal_form: &Jet, forcing: [f64; 2], degree: usize) -> Self {
        Self { rates: [0, 1].map(|action| normal_form.derivative(action, degree)), forcing }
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
        resonances: &mut Vec<Resonance>,
    ) -> (Series, Series) {
        let (mut generator, mut removed) = (Series::default(), Series::default());
        for term in periodic.terms().iter().filter(|term| term.strength(domain) > least_rate) {
            let divisor = self.of(term.harmonic, degree);
            if let Some(resonance) = resonance(term, &divisor, domain) {
                resonances.push(resonance);
            } else {
                *generator.entry(term.harmonic) = term.coefficient.over(&divisor, degree);
                *removed.entry(term.harmonic) = term.coefficient;
            }
        }
        (generator, removed)
    }
}

/// Alone with Z₀, a harmonic and its conjugate make a pendulum, ½Kδ² + (k·ω)δ + 2b cos(k·φ), in which the actions
/// move by kδ. The divisor is too small if it is within the half-width Kδ, where Kδ² = 8b. Near e = 0 or i = 0, b
/// itself grows with δ, so the width is found by iteration.
fn resonance(term: &Term, divisor: &Jet, domain: &Domain) -> Option<Resonance> {
    let k = [0, 1].map(|n| f64::from(term.harmonic[n]));
    let curvature = (k[0] * divisor.slopes()[0] + k[1] * divisor.slopes()[1]).abs().max(f64::MIN_POSITIVE);
    let width_at = |delta: f64| {
        let radii = [0, 1].map(|n| (domain.actions[n] + k[n].abs() * delta).min(1.0).sqrt());
        (8.0 * term.coefficient.value().abs() * term.monomial(radii) / curvature).sqrt()
    };
    let is_inside = |width: f64| k != [0.0; 2] && curvature * width >= divisor.value().abs();
    if !is_inside(width_at(1.0)) {
        return None;
    }
    let width = (0..6).fold(domain.radii[0].min(domain.radii[1]).powi(2), |width, _| width_at(width));
    is_inside(width).then(|| Resonance { widths: k.map(|k| k.abs() * width) })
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
        Settings { order, forcing: [1.0, 1.0], negligible: 1e-30 }
    }

    /// H = I + ε(z² + z̄²) is an oscillator of frequency √(1 − 4ε²) = 1 − 2ε² − 2ε⁴ − 4ε⁶ − …
    #[test]
    fn a_squeezed_oscillator_gets_its_frequency_order_by_order() {
        let (domain, squeeze) = (Domain { actions: [0.01, 0.0], radii: [0.1, 0.1] }, Jet::constant(0.05));
        let hamiltonian = [(STEADY, Jet::action(0, 0.01)), ([2, 0, 0, 0], squeeze), ([-2, 0, 0, 0], squeeze)];
        for (order, frequency) in [(1, 0.995), (3, 0.994_987_5), (5, 0.994_987_437_5)] {
            let result = normalise(&hamiltonian.into_iter().collect(), &domain, &settings(order)).unwrap();
            assert!((result.normal_form.slopes()[0] - frequency).abs() < 1e-14, "order {order}");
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
            result.resonances.first().map(|resonance| resonance.widths[1])
        };
        assert!((widths(0.985).unwrap() - 0.02).abs() < 1e-3);
        assert_eq!(widths(0.97), None);
    }
}
