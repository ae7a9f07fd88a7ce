//! Truncated Taylor series in the two actions' offsets, δI and δJ, from a reference torus.

use std::ops::{AddAssign, Mul};

pub const HIGHEST_DEGREE: usize = 7;
const SIZE: usize = length(HIGHEST_DEGREE);

/// The number of coefficients up to a degree.
const fn length(degree: usize) -> usize {
    (degree + 1) * (degree + 2) / 2
}

/// The place of δIᵖ δJ^q. Lower degrees come first, so truncating is taking a prefix.
const fn place(p: usize, q: usize) -> usize {
    (p + q) * (p + q + 1) / 2 + q
}

/// The number of pairs of coefficients whose product is within a degree.
const fn pair_count(degree: usize) -> usize {
    length(degree) * (degree + 3) * (degree + 4) / 12
}

/// The places of two factors and of their product, in order of the last and then of the first.
const PAIRS: [[u8; 3]; pair_count(HIGHEST_DEGREE)] = {
    let (mut pairs, mut count, mut product) = ([[0; 3]; pair_count(HIGHEST_DEGREE)], 0, 0);
    while product < SIZE {
        let ([p, q], mut left) = (POWERS[product], 0);
        while left <= product {
            let [r, s] = POWERS[left];
            if r <= p && s <= q {
                pairs[count] = [left as u8, place(p - r, q - s) as u8, product as u8];
                count += 1;
            }
            left += 1;
        }
        product += 1;
    }
    pairs
};

/// The powers of δI and δJ at each place.
const POWERS: [[usize; 2]; SIZE] = {
    let (mut powers, mut n) = ([[0; 2]; SIZE], 1);
    while n < SIZE {
        let [p, q] = powers[n - 1];
        powers[n] = if p == 0 { [q + 1, 0] } else { [p - 1, q + 1] };
        n += 1;
    }
    powers
};

/// Operations take the degree to work to, and leave the coefficients above it zero.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Jet([f64; SIZE]);

impl Jet {
    pub const ZERO: Jet = Jet([0.0; SIZE]);

    pub fn constant(value: f64) -> Self {
        let mut jet = Self::ZERO;
        jet.0[0] = value;
        jet
    }

    /// Action 0 (I) or 1 (J) itself.
    pub fn action(index: usize, reference: f64) -> Self {
        let mut jet = Self::constant(reference);
        jet.0[1 + index] = 1.0;
        jet
    }

    pub fn value(&self) -> f64 {
        self.0[0]
    }

    /// The first derivatives on the reference torus.
    pub fn slopes(&self) -> [f64; 2] {
        [self.0[1], self.0[2]]
    }

    /// The monomials at these offsets, for [`Jet::at`].
    pub fn monomials([di, dj]: [f64; 2]) -> Self {
        let mut jet = Self::constant(1.0);
        for (n, &[p, q]) in POWERS.iter().enumerate().skip(1) {
            jet.0[n] = if p > 0 { jet.0[place(p - 1, q)] * di } else { jet.0[place(p, q - 1)] * dj };
        }
        jet
    }

    pub fn at(&self, monomials: &Jet, degree: usize) -> f64 {
        self.0[..length(degree)].iter().zip(&monomials.0).map(|(c, m)| c * m).sum()
    }

    /// The values at `offsets` + t `direction`, in powers of t.
    pub fn along(&self, offsets: [f64; 2], direction: [f64; 2]) -> Polynomial {
        let times = |factor: Polynomial, n: usize| {
            let lower = |power: usize| power.checked_sub(1).map_or(0.0, |lower| factor.0[lower]);
            Polynomial(std::array::from_fn(|power| {
                factor.0[power] * offsets[n] + lower(power) * direction[n]
            }))
        };
        // Horner's rule in δJ, within Horner's rule in δI.
        (0..=HIGHEST_DEGREE).rev().fold(Polynomial::default(), |outer, p| {
            let inner = (0..=HIGHEST_DEGREE - p).rev().fold(Polynomial::default(), |inner, q| {
                let mut next = times(inner, 1);
                next.0[0] += self.0[place(p, q)];
                next
            });
            let raised = times(outer, 0);
            Polynomial(std::array::from_fn(|power| raised.0[power] + inner.0[power]))
        })
    }

    /// The terms of exactly this degree.
    pub fn only(&self, degree: usize) -> Self {
        Self(std::array::from_fn(|n| if POWERS[n][0] + POWERS[n][1] == degree { self.0[n] } else { 0.0 }))
    }

    /// Needs one degree more than it gives.
    pub fn derivative(&self, action: usize, degree: usize) -> Self {
        let mut out = Self::ZERO;
        for (n, &[p, q]) in POWERS[..length(degree)].iter().enumerate() {
            out.0[n] = [p + 1, q + 1][action] as f64 * self.0[place(p + 1 - action, q + action)];
        }
        out
    }

    #[inline(always)]
    pub fn add_scaled(&mut self, other: &Jet, factor: f64, degree: usize) {
        self.0[..length(degree)].iter_mut().zip(&other.0).for_each(|(sum, x)| *sum += factor * x);
    }

    #[inline(always)]
    pub fn add_product(&mut self, left: &Jet, right: &Jet, degree: usize) {
        for &[l, r, product] in &PAIRS[..pair_count(degree)] {
            self.0[usize::from(product)] += left.0[usize::from(l)] * right.0[usize::from(r)];
        }
    }

    pub fn times(&self, other: &Jet, degree: usize) -> Self {
        let mut out = Self::ZERO;
        out.add_product(self, other, degree);
        out
    }

    /// Multiplies by one of the actions, whose reference value is given.
    #[inline(always)]
    pub fn raise(&mut self, action: usize, reference: f64, degree: usize) {
        for (n, &[p, q]) in POWERS[..length(degree)].iter().enumerate().rev() {
            let lower = if [p, q][action] > 0 { self.0[place(p + action - 1, q - action)] } else { 0.0 };
            self.0[n] = self.0[n] * reference + lower;
        }
    }

    pub fn over(&self, divisor: &Jet, degree: usize) -> Self {
        let (mut out, inverse) = (Self::ZERO, divisor.value().recip());
        for &[l, r, product] in &PAIRS[..pair_count(degree)] {
            // Each coefficient's last pair is itself with the divisor's constant.
            let n = usize::from(product);
            out.0[n] = match r {
                0 => (self.0[n] + out.0[n]) * inverse,
                _ => out.0[n] - out.0[usize::from(l)] * divisor.0[usize::from(r)],
            };
        }
        out
    }

    /// By the binomial series; the value must be positive.
    pub fn powf(&self, exponent: f64, degree: usize) -> Self {
        let mut relative = *self * self.value().recip();
        relative.0[0] = 0.0;
        let sum = (0..degree).rev().fold(Self::constant(1.0), |sum, n| {
            let mut next = sum.times(&relative, degree) * ((exponent - n as f64) / (n + 1) as f64);
            next.0[0] = 1.0;
            next
        });
        sum * self.value().powf(exponent)
    }
}

/// In one variable, lowest power first.
#[derive(Debug, Clone, Copy, Default)]
pub struct Polynomial([f64; HIGHEST_DEGREE + 1]);

impl Polynomial {
    /// Its value and its derivative.
    pub fn with_slope(&self, t: f64) -> [f64; 2] {
        self.0.iter().rev().fold([0.0; 2], |[value, slope], c| [value * t + c, slope * t + value])
    }
}

impl Mul<f64> for Jet {
    type Output = Jet;

    fn mul(self, factor: f64) -> Jet {
        Jet(self.0.map(|x| x * factor))
    }
}

impl AddAssign<Jet> for Jet {
    fn add_assign(&mut self, other: Jet) {
        self.add_scaled(&other, 1.0, HIGHEST_DEGREE);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_composite_function_and_its_derivative_match_their_values_nearby() {
        let function = |i: f64, j: f64| (i * j + 2.0).powf(-1.5) * j / (i + j);
        let (i, j) = (Jet::action(0, 0.3), Jet::action(1, 0.7));
        let (mut base, mut sum) = (i.times(&j, 7), i);
        base += Jet::constant(2.0);
        sum += j;
        let mut jet = base.powf(-1.5, 7).over(&sum, 7);
        jet.raise(1, 0.7, 7);
        let nearby = Jet::monomials([0.03, -0.01]);
        assert!((jet.at(&nearby, 7) - function(0.33, 0.69)).abs() < 1e-12);
        let slope = (function(0.33, 0.69 + 1e-5) - function(0.33, 0.69 - 1e-5)) / 2e-5;
        assert!((jet.derivative(1, 6).at(&nearby, 6) - slope).abs() < 1e-9);
        let [value, along] = jet.along([0.03, 0.01], [0.0, -2.0]).with_slope(0.01);
        assert!((value - function(0.33, 0.69)).abs() < 1e-12 && (along + 2.0 * slope).abs() < 1e-8);
    }
}
