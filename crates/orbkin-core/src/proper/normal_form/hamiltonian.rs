//! The secular model's potential, divided by L, as a Poisson series in rad/day.

use super::chart::Chart;
use super::jet::Jet;
use super::series::{Domain, Harmonic, STEADY, Series};
use crate::dynamics::{HEXADECAPOLE, SECOND_ORDER, Strengths};
use crate::orbit::constants::{MOON_INCLINATION_DEG, OBLIQUITY_DEG};

const QUADRUPOLE: [f64; 4] = [1.0, -6.0, -3.0, 15.0];

/// Components along the Laplace plane's axes. The mirror that makes coefficients real reverses x, so the
/// first entry is the x component divided by i.
type Vector = [Series; 3];

/// Arithmetic on one domain, to one degree.
struct Algebra<'a> {
    domain: &'a Domain,
    degree: usize,
}

/// With `seasons`, the Sun's tide is not averaged over the year. Of the hexadecapole's many terms, those weaker
/// than `least_rad_day` are left out.
pub fn hamiltonian(
    chart: &Chart,
    k: &Strengths,
    seasons: bool,
    domain: &Domain,
    degree: usize,
    least_rad_day: f64,
) -> Series {
    let algebra = Algebra { domain, degree };
    let mut eta = Jet::constant(1.0);
    eta.add_scaled(&Jet::action(0, domain.actions[0]), -1.0, 1);
    let [j, e] = algebra.orbit(&eta);
    let eta_to = |power: f64| Series::steady(eta.powf(power, degree));
    let (one, ecliptic_rad) = (eta_to(0.0), OBLIQUITY_DEG.to_radians() - chart.tilt_rad);
    let mut total = Series::default();

    let equator = pole(-chart.tilt_rad);
    let (j_z, e_z) = (algebra.dot(&j, &equator), algebra.dot(&e, &equator));
    let cos2 = algebra.product([&j_z, &j_z, &eta_to(-2.0)]);
    let cos4 = algebra.product([&cos2, &cos2]);
    let polynomial = |[p0, p1, p2]: [f64; 3]| algebra.sum([(p0, &one), (p1, &cos2), (p2, &cos4)]);
    total.add_scaled(&algebra.product([&polynomial([1.0, -3.0, 0.0]), &eta_to(-3.0)]), k.j2, degree);
    total.add_scaled(&algebra.product([&e_z, &eta_to(-5.0), &polynomial([1.0, -5.0, 0.0])]), k.j3, degree);
    if k.j4 != 0.0 {
        for (power, coefficients) in
            [(-5.0, SECOND_ORDER.p5), (-6.0, SECOND_ORDER.p6), (-7.0, SECOND_ORDER.p7)]
        {
            total.add_scaled(&algebra.product([&polynomial(coefficients), &eta_to(power)]), k.j4, degree);
        }
        let [w0, w1] = SECOND_ORDER.w;
        total.add_scaled(
            &algebra.product([&e_z, &eta_to(-7.0), &e_z, &polynomial([w0, w1, 0.0])]),
            k.j4,
            degree,
        );
    }

    // A ring's potentials are polynomials in 1, e², (j·n)² and (e·n)².
    let squares = |normal: &Vector| {
        let [j_n, e_n] = [&j, &e].map(|vector| algebra.dot(vector, normal));
        let [j_n2, e_n2] = [&j_n, &e_n].map(|part| algebra.product([part, part]));
        [one.clone(), algebra.sum([(1.0, &one), (-1.0, &eta_to(2.0))]), j_n2, e_n2]
    };
    let linear = |factors: [f64; 4], v: &[Series; 4]| algebra.sum([0, 1, 2, 3].map(|n| (factors[n], &v[n])));
    let (ecliptic, sun) = (pole(ecliptic_rad), sun_direction(ecliptic_rad));
    let (lunar, solar) =
        (squares(&moon_normal(ecliptic_rad)), squares(if seasons { &sun } else { &ecliptic }));
    total.add_scaled(&linear(QUADRUPOLE, &lunar), k.moon, degree);
    total.add_scaled(&linear(QUADRUPOLE, &solar), if seasons { -2.0 * k.sun } else { k.sun }, degree);
    for (row, factors) in HEXADECAPOLE.iter().enumerate().filter(|_| k.hexadecapole != 0.0) {
        // The matrix is symmetric, so the long products need be made only once.
        let doubled = [0, 1, 2, 3].map(|n| factors[n] * (f64::from(n >= row) + f64::from(n > row)));
        let product =
            lunar[row].times(&linear(doubled, &lunar), domain, degree, least_rad_day / k.hexadecapole);
        total.add_scaled(&product, -k.hexadecapole, degree);
    }
    total.add_scaled(&algebra.dot(&e, &sun), -k.radiation, degree);
    total.add_scaled(&algebra.dot(&j, &ecliptic), chart.sense * k.precession, degree);
    total
}

impl Algebra<'_> {
    fn sum<const N: usize>(&self, parts: [(f64, &Series); N]) -> Series {
        let mut total = Series::default();
        parts.into_iter().for_each(|(factor, part)| total.add_scaled(part, factor, self.degree));
        total
    }

    fn product<const N: usize>(&self, factors: [&Series; N]) -> Series {
        let times = |left: &Series, right: &Series| left.times(right, self.domain, self.degree, 0.0);
        factors[2..].iter().fold(times(factors[0], factors[1]), |product, next| times(&product, next))
    }

    fn dot(&self, u: &Vector, v: &Vector) -> Series {
        let [x, y, z] = [0, 1, 2].map(|axis| self.product([&u[axis], &v[axis]]));
        self.sum([(-1.0, &x), (1.0, &y), (1.0, &z)])
    }

    /// j and e. With c = cos(i/2), S = sin(i/2) e^(iΩ) and E = e e^(i(ϖ − 90°)):
    /// jₓ + i j_y = −2iηcS, eₓ + i e_y = i (c²E − S²Ē), and e_z = 2c Re(E S̄).
    fn orbit(&self, eta: &Jet) -> [Vector; 2] {
        let (degree, action_j) = (self.degree, Jet::action(1, self.domain.actions[1]));
        let (mut c_squared, mut one_plus_eta, mut j_z) = (Jet::constant(1.0), Jet::constant(1.0), *eta);
        c_squared.add_scaled(&action_j.over(eta, degree), -0.5, degree);
        one_plus_eta += *eta;
        j_z += action_j * -1.0;
        let c = Series::steady(c_squared.powf(0.5, degree));
        let s: Series = [([0, -1, 0, 0], (*eta * 2.0).powf(-0.5, degree))].into_iter().collect();
        let e: Series = [([-1, 0, 0, 0], one_plus_eta.powf(0.5, degree))].into_iter().collect();
        let with_conjugate =
            |series: &Series, own: f64, other: f64| self.sum([(own, series), (other, &series.conjugate())]);
        let j_across = self.product([&s, &c, &Series::steady(*eta)]);
        let e_across =
            self.sum([(1.0, &self.product([&e, &c, &c])), (-1.0, &self.product([&s, &s, &e.conjugate()]))]);
        let e_z = with_conjugate(&self.product([&e, &s.conjugate(), &c]), 1.0, 1.0);
        [
            [
                with_conjugate(&j_across, -1.0, 1.0),
                with_conjugate(&j_across, -1.0, -1.0),
                Series::steady(j_z),
            ],
            [with_conjugate(&e_across, 0.5, -0.5), with_conjugate(&e_across, 0.5, 0.5), e_z],
        ]
    }
}

/// The pole of a plane tilted about the equinox, from the Laplace plane towards the ecliptic.
fn pole(tilt_rad: f64) -> Vector {
    let (sin, cos) = tilt_rad.sin_cos();
    [Series::default(), Series::steady(Jet::constant(-sin)), Series::steady(Jet::constant(cos))]
}

/// `along_x` sin θ + `across` cos θ in the ecliptic, for the angle θ of a harmonic.
fn turning(harmonic: Harmonic, along_x: f64, across: f64, ecliptic_rad: f64) -> Vector {
    let (sin, cos) = ecliptic_rad.sin_cos();
    [(-along_x, along_x), (across * cos, across * cos), (across * sin, across * sin)].map(|(ahead, back)| {
        [(harmonic, Jet::constant(0.5 * ahead)), (harmonic.map(|k| -k), Jet::constant(0.5 * back))]
            .into_iter()
            .collect()
    })
}

fn moon_normal(ecliptic_rad: f64) -> Vector {
    let (sin_i, cos_i) = MOON_INCLINATION_DEG.to_radians().sin_cos();
    let mut normal = turning([0, 0, 1, 0], sin_i, -sin_i, ecliptic_rad);
    *normal[1].entry(STEADY) = Jet::constant(-cos_i * ecliptic_rad.sin());
    *normal[2].entry(STEADY) = Jet::constant(cos_i * ecliptic_rad.cos());
    normal
}

/// The Sun's angle is its longitude less 90°.
fn sun_direction(ecliptic_rad: f64) -> Vector {
    turning([0, 0, 0, 1], -1.0, 1.0, ecliptic_rad)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dynamics::Forces;
    use crate::orbit::Keplerian;

    /// The paper's ν_P and ν_Q, in its units: the geostationary radius, and a sidereal day over 2π. Its
    /// coefficients are cut off after two digits, and the last of ν_P is printed ten times too large.
    #[test]
    fn the_frequencies_are_the_papers() {
        for (a_km, e, i_deg) in [(15_100.0, 0.06, 5.0), (26_600.0, 0.4, 50.0), (40_600.0, 0.01, 20.0_f64)] {
            let l = (a_km / 42_164.169_6_f64).sqrt();
            let (g, h) =
                (l * (1.0_f64 - e * e).sqrt(), l * (1.0_f64 - e * e).sqrt() * i_deg.to_radians().cos());
            // Each term as its printed coefficient, the unit of that coefficient's last digit, and its monomial.
            let nu_p = vec![
                (0.92e-4, 1e-6, h * h / (g.powi(6) * l.powi(3))),
                (0.18e-4, 1e-6, -1.0 / (g.powi(4) * l.powi(3))),
                (0.33e-4, 1e-6, h * h * l.powi(4) / g.powi(3)),
                (0.67e-5, 1e-7, -g * l * l),
            ];
            let nu_q = vec![
                (0.37e-4, 1e-6, -h / (g.powi(5) * l.powi(3))),
                (0.33e-4, 1e-6, -h * l.powi(4) / (g * g)),
                (0.20e-4, 1e-6, h * l * l),
            ];
            // The paper works in the equator, which is the Laplace plane of the Earth alone.
            let orbit = Keplerian { a_km, e, i_deg, ..Keplerian::default() }.vectors();
            let (chart, point) = Chart::around(&orbit, &Strengths::new("j2".parse().unwrap(), a_km, 0.0));
            let domain = Domain { actions: point.map(|x| x.norm_sqr()), radii: [1.0; 2] };
            let mut series =
                hamiltonian(&chart, &Strengths::new(Forces::PAPER, a_km, 0.0), false, &domain, 1, 0.0);
            let [by_i, by_j] =
                series.entry(STEADY).slopes().map(|rad_day| rad_day / 360.985_647_f64.to_radians());
            for (ours, terms) in [(by_j - by_i, nu_p), (-by_j, nu_q)] {
                let middle: f64 = terms.iter().map(|(printed, digit, x)| (printed + 0.5 * digit) * x).sum();
                let slack: f64 = terms.iter().map(|(_, digit, x)| 0.5 * digit * x.abs()).sum();
                assert!((ours - middle).abs() < slack, "a = {a_km}: {ours} against {middle} ± {slack}");
            }
        }
    }
}
