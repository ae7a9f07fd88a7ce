//! Truncated Poisson series that stay regular on circular and equatorial orbits.
//!
//! With z = √I e^(iφ) and w = √J e^(iψ), a term is f(I, J) · z^k₀ w^k₁ e^(i k₂ Ω☾) e^(i k₃ λ☉), where a negative
//! power of z or w means that power of its conjugate. Every square root of an action is inside z or w, so f
//! is smooth even at I = 0 or J = 0, and is kept as a Taylor series about the orbit's own actions. The model
//! is the same in a mirror with time reversed, which makes every f real.

use super::jet::Jet;
use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

pub type Harmonic = [i8; 4];

/// The harmonic of what depends on the actions alone.
pub const STEADY: Harmonic = [0; 4];

/// A convergent series needs far fewer pairs in one bracket, and a divergent one could take minutes.
const MOST_PAIRS: usize = 400_000;

/// Where series are expanded.
#[derive(Debug, Clone, Copy)]
pub struct Domain {
    /// The reference values of I and J.
    pub actions: [f64; 2],
    /// Bounds on |z| and |w|, by which terms are weighed. Never zero.
    pub radii: [f64; 2],
}

#[derive(Debug, Clone, Copy)]
pub struct Term {
    pub harmonic: Harmonic,
    pub coefficient: Jet,
}

impl Term {
    /// The size of z^k₀ w^k₁ at these radii.
    pub fn monomial(&self, radii: [f64; 2]) -> f64 {
        radii[0].powi(self.harmonic[0].abs().into()) * radii[1].powi(self.harmonic[1].abs().into())
    }

    /// How fast the term's flow moves z or w, relative to its radius.
    pub fn strength(&self, domain: &Domain) -> f64 {
        let (value, slopes) = (self.coefficient.value().abs(), self.coefficient.slopes());
        let along = |n: usize| {
            0.5 * f64::from(self.harmonic[n].abs()) * value / domain.radii[n].powi(2) + slopes[n].abs()
        };
        along(0).max(along(1)) * self.monomial(domain.radii)
    }

    /// How much the term changes when z and w move by their radii.
    pub fn sensitivity(&self, domain: &Domain) -> f64 {
        let (value, slopes) = (self.coefficient.value().abs(), self.coefficient.slopes());
        let along = |n: usize| {
            f64::from(self.harmonic[n].abs()) * value + 2.0 * slopes[n].abs() * domain.radii[n].powi(2)
        };
        (along(0) + along(1)) * self.monomial(domain.radii)
    }
}

#[derive(Debug, Clone, Default)]
pub struct Series {
    /// In the order in which they arose, so that sums are repeatable.
    terms: Vec<Term>,
    places: HashMap<u32, usize, BuildHasherDefault<Scramble>>,
}

/// The keys are our own small numbers, so one multiplication is hash enough.
#[derive(Default)]
struct Scramble(u64);

impl Hasher for Scramble {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u32(byte.into()));
    }

    fn write_u32(&mut self, key: u32) {
        self.0 = (self.0 ^ u64::from(key)).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(26);
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

impl FromIterator<(Harmonic, Jet)> for Series {
    fn from_iter<T: IntoIterator<Item = (Harmonic, Jet)>>(terms: T) -> Self {
        let mut series = Self::default();
        terms.into_iter().for_each(|(harmonic, coefficient)| *series.entry(harmonic) += coefficient);
        series
    }
}

impl Series {
    pub fn steady(coefficient: Jet) -> Self {
        [(STEADY, coefficient)].into_iter().collect()
    }

    /// What depends on the actions alone.
    pub fn steady_part(&self) -> Jet {
        self.terms.iter().find(|term| term.harmonic == STEADY).map_or(Jet::ZERO, |term| term.coefficient)
    }

    pub fn terms(&self) -> &[Term] {
        &self.terms
    }

    #[inline(always)]
    pub fn entry(&mut self, harmonic: Harmonic) -> &mut Jet {
        let key = u32::from_le_bytes(harmonic.map(i8::cast_unsigned));
        let place = *self.places.entry(key).or_insert(self.terms.len());
        if place == self.terms.len() {
            self.terms.push(Term { harmonic, coefficient: Jet::ZERO });
        }
        &mut self.terms[place].coefficient
    }

    pub fn add_scaled(&mut self, other: &Series, factor: f64, degree: usize) {
        for term in other.terms.iter().filter(|_| factor != 0.0) {
            self.entry(term.harmonic).add_scaled(&term.coefficient, factor, degree);
        }
    }

    pub fn conjugate(&self) -> Self {
        self.terms.iter().map(|term| (term.harmonic.map(|k| -k), term.coefficient)).collect()
    }

    /// Pairs are left out where the strength of their product is under `least`.
    pub fn times(&self, other: &Series, domain: &Domain, degree: usize, least: f64) -> Self {
        let weigh = |term: &Term| {
            (term.coefficient.value().abs() * term.monomial(domain.radii), term.strength(domain))
        };
        let (mut product, right): (Self, Vec<_>) = (Self::default(), other.terms.iter().map(weigh).collect());
        for (f, (size, strength)) in self.terms.iter().map(|f| (f, weigh(f))) {
            let matters = |(_, g): &(&Term, &(f64, f64))| size * g.1 + strength * g.0 >= least;
            for (g, _) in other.terms.iter().zip(&right).filter(matters) {
                let mut coefficient = f.coefficient.times(&g.coefficient, degree);
                for n in 0..2 {
                    (0..pairs(f.harmonic[n], g.harmonic[n]))
                        .for_each(|_| coefficient.raise(n, domain.actions[n], degree));
                }
                product.entry(sum(f.harmonic, g.harmonic)).add_scaled(&coefficient, 1.0, degree);
            }
        }
        product
    }

    /// The Poisson bracket {self, other} divided by i, from coefficients of one degree more. Pairs are left out
    /// where `weight` of this series' term times the strength of the other's is under 1. `None` if too many are left.
    pub fn bracket(
        &self,
        other: &Series,
        domain: &Domain,
        degree: usize,
        weight: impl Fn(&Term) -> f64,
    ) -> Option<Self> {
        let mut right: Vec<(f64, &Term)> =
            other.terms.iter().map(|term| (term.strength(domain), term)).collect();
        right.sort_by(|a, b| b.0.total_cmp(&a.0));
        let reach = |weight: f64| right.partition_point(|&(strength, _)| weight * strength >= 1.0);
        let counts: Vec<usize> = self.terms.iter().map(weight).map(reach).collect();
        if counts.iter().sum::<usize>() > MOST_PAIRS {
            return None;
        }
        let needed = counts.iter().copied().max().unwrap_or(0);
        let operands: Vec<Operand> =
            right[..needed].iter().map(|(_, term)| Operand::new(term, degree)).collect();
        let mut out = Self::default();
        for (term, count) in self.terms.iter().zip(counts).filter(|&(_, count)| count > 0) {
            let (f, row) = (Operand::new(term, degree), &operands[..count]);
            // A constant degree lets the compiler unroll the cases that have nearly all the pairs.
            match degree {
                1 => f.bracket_with(row, domain, 1, &mut out),
                2 => f.bracket_with(row, domain, 2, &mut out),
                3 => f.bracket_with(row, domain, 3, &mut out),
                _ => f.bracket_with(row, domain, degree, &mut out),
            }
        }
        Some(out)
    }
}

fn sum(k: Harmonic, l: Harmonic) -> Harmonic {
    [k[0] + l[0], k[1] + l[1], k[2] + l[2], k[3] + l[3]]
}

/// How many factors z z̄ = I the product z^k z^l holds.
fn pairs(k: i8, l: i8) -> i8 {
    if k.signum() == -l.signum() { k.abs().min(l.abs()) } else { 0 }
}

/// A term with its derivatives by I and J.
struct Operand<'a> {
    term: &'a Term,
    derivatives: [Jet; 2],
}

impl<'a> Operand<'a> {
    fn new(term: &'a Term, degree: usize) -> Self {
        Self { term, derivatives: [0, 1].map(|action| term.coefficient.derivative(action, degree)) }
    }

    /// For one degree of freedom, with m factors z z̄ in the product,
    /// {f z^k, g z^l} = i z^(k+l) (Iᵐ (k f g′ − l g f′) + Iᵐ⁻¹ k |l| f g), and the last term only if m > 0.
    #[inline(always)]
    fn bracket_with(&self, others: &[Operand], domain: &Domain, degree: usize, out: &mut Series) {
        let (k, f) = (self.term.harmonic, &self.term.coefficient);
        for other in others {
            let (l, g) = (other.term.harmonic, &other.term.coefficient);
            let (mut f_along, mut g_along) = (Jet::ZERO, Jet::ZERO);
            for n in 0..2 {
                f_along.add_scaled(&self.derivatives[n], -f64::from(l[n]), degree);
                g_along.add_scaled(&other.derivatives[n], f64::from(k[n]), degree);
            }
            let (mut total, mut plain) = (Jet::ZERO, Jet::ZERO);
            total.add_product(f, &g_along, degree);
            total.add_product(g, &f_along, degree);
            let shared = [pairs(k[0], l[0]), pairs(k[1], l[1])];
            if shared != [0, 0] {
                plain.add_product(f, g, degree);
                for n in (0..2).filter(|&n| shared[n] > 0) {
                    total.raise(n, domain.actions[n], degree);
                    total.add_scaled(&plain, f64::from(k[n]) * f64::from(l[n].abs()), degree);
                    plain.raise(n, domain.actions[n], degree);
                }
                for (n, count) in shared.into_iter().enumerate() {
                    (1..count).for_each(|_| total.raise(n, domain.actions[n], degree));
                }
            }
            out.entry(sum(k, l)).add_scaled(&total, 1.0, degree);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    const DOMAIN: Domain = Domain { actions: [0.2, 0.0], radii: [1.0, 1.0] };

    fn bracket(f: &Series, g: &Series, degree: usize) -> Series {
        f.bracket(g, &DOMAIN, degree, |_| f64::INFINITY).unwrap()
    }

    /// The largest coefficient, to first degree, of a signed sum.
    fn residue(parts: &[(f64, Series)]) -> f64 {
        let mut total = Series::default();
        parts.iter().for_each(|(sign, part)| total.add_scaled(part, *sign, 1));
        let size = |jet: &Jet| jet.value().abs() + jet.slopes()[0].abs() + jet.slopes()[1].abs();
        total.terms.iter().map(|term| size(&term.coefficient)).fold(0.0, f64::max)
    }

    fn series() -> impl Strategy<Value = Series> {
        let term =
            (prop::array::uniform4(-3_i8..=3), -1.0..1.0, 0.1..0.5).prop_map(|(harmonic, size, slope)| {
                let mut base = Jet::action(0, 1.0);
                base.add_scaled(&Jet::action(1, 0.0), slope, 1);
                (harmonic, base.powf(2.0 * size, 5) * size)
            });
        prop::collection::vec(term, 1..4).prop_map(|terms| terms.into_iter().collect())
    }

    #[test]
    fn the_variables_are_canonical() {
        let [z, w]: [Series; 2] =
            [[1, 0, 0, 0], [0, 1, 0, 0]].map(|k| [(k, Jet::constant(1.0))].into_iter().collect());
        let one = Series::steady(Jet::constant(1.0));
        assert_eq!(residue(&[(1.0, bracket(&z, &z.conjugate(), 1)), (-1.0, one.clone())]), 0.0);
        assert_eq!(residue(&[(1.0, bracket(&w, &w.conjugate(), 1)), (-1.0, one)]), 0.0);
        assert_eq!(residue(&[(1.0, bracket(&z, &w.conjugate(), 1))]), 0.0);
        assert_eq!(residue(&[(1.0, bracket(&z, &Series::steady(Jet::action(0, 0.2)), 1)), (-1.0, z)]), 0.0);
    }

    proptest! {
        #[test]
        fn brackets_are_antisymmetric_and_obey_leibniz_and_jacobi(f in series(), g in series(), h in series()) {
            prop_assert!(residue(&[(1.0, bracket(&f, &g, 4)), (1.0, bracket(&g, &f, 4))]) < 1e-10);
            let leibniz = [
                (1.0, bracket(&f.times(&g, &DOMAIN, 2, 0.0), &h, 1)),
                (-1.0, f.times(&bracket(&g, &h, 1), &DOMAIN, 1, 0.0)),
                (-1.0, g.times(&bracket(&f, &h, 1), &DOMAIN, 1, 0.0)),
            ];
            prop_assert!(residue(&leibniz) < 1e-10);
            let jacobi = [(&f, &g, &h), (&g, &h, &f), (&h, &f, &g)].map(|(a, b, c)| (1.0, bracket(&bracket(a, b, 2), c, 1)));
            prop_assert!(residue(&jacobi) < 1e-9);
        }
    }
}
