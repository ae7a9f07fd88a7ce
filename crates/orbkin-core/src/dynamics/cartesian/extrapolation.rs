//! An adaptive integrator of order 16 for r'' = f(t, r): Störmer's rule, extrapolated to zero step
//! (Hairer, Nørsett and Wanner, Solving Ordinary Differential Equations I, section II.14).

use crate::orbit::{Cartesian, Vec3};

/// A step is taken in 1, 2, ... this many pieces.
const STAGES: usize = 8;

pub struct Extrapolation {
    /// The error allowed in one step, relative to the radius and the speed.
    pub tolerance: f64,
    /// The length of the next step to try.
    pub step_s: f64,
}

impl Extrapolation {
    /// Takes one step towards a time `remaining_s` away, and returns its signed length. `acceleration`
    /// gets the time since the start of the step.
    pub fn step(
        &mut self,
        state: &mut Cartesian,
        remaining_s: f64,
        acceleration: impl Fn(f64, Vec3) -> Vec3,
    ) -> f64 {
        let first = acceleration(0.0, state.position_km);
        loop {
            let length_s = self.step_s.min(remaining_s.abs()).copysign(remaining_s);
            let mut table = [[Vec3::zeros(); 2]; STAGES];
            for stage in 0..STAGES {
                table[stage] = stormer(state, first, length_s, stage + 1, &acceleration);
                // Neville's scheme in h², which leaves the highest order in the first place.
                for row in (0..stage).rev() {
                    let weight = 1.0 / (((stage + 1) as f64 / (row + 1) as f64).powi(2) - 1.0);
                    table[row] =
                        [0, 1].map(|c| table[row + 1][c] + (table[row + 1][c] - table[row][c]) * weight);
                }
            }
            let [[moved, gained], [rough_moved, rough_gained], ..] = table;
            let error = ((moved - rough_moved).norm() / state.position_km.norm())
                .max((gained - rough_gained).norm() / state.velocity_km_s.norm())
                / self.tolerance;
            let factor = (0.85 * error.powf(-1.0 / (2 * STAGES - 1) as f64)).clamp(0.2, 2.0);
            // A step cut short by the end of the span says nothing about longer ones.
            if error > 1.0 || length_s.abs() == self.step_s {
                self.step_s = length_s.abs() * factor;
            }
            if error <= 1.0 || error.is_nan() {
                state.position_km += moved;
                state.velocity_km_s += gained;
                return length_s;
            }
        }
    }
}

/// The changes of position and velocity, kept apart from the state to lose less to rounding.
fn stormer(
    start: &Cartesian,
    first: Vec3,
    length_s: f64,
    pieces: usize,
    acceleration: &impl Fn(f64, Vec3) -> Vec3,
) -> [Vec3; 2] {
    let h = length_s / pieces as f64;
    let (mut moved, mut gained) = (Vec3::zeros(), first * (0.5 * h));
    for piece in 1..=pieces {
        moved += (start.velocity_km_s + gained) * h;
        gained += acceleration(h * piece as f64, start.position_km + moved)
            * if piece < pieces { h } else { 0.5 * h };
    }
    [moved, gained]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::orbit::Keplerian;
    use crate::orbit::constants::MU_EARTH_KM3_S2;

    #[test]
    fn an_eccentric_orbit_closes_as_tightly_as_asked() {
        let orbit = Keplerian {
            a_km: 26_000.0,
            e: 0.72,
            i_deg: 63.0,
            mean_anomaly_deg: 150.0,
            ..Keplerian::default()
        };
        let miss_km = |tolerance: f64| {
            let (mut state, mut remaining_s) = (orbit.cartesian(), -20.0 * 60.0 * orbit.period_min());
            let mut integrator = Extrapolation { tolerance, step_s: 1e5 };
            while remaining_s != 0.0 {
                remaining_s -= integrator
                    .step(&mut state, remaining_s, |_, r| r * (-MU_EARTH_KM3_S2 / r.norm().powi(3)));
            }
            (state.position_km - orbit.cartesian().position_km).norm()
        };
        let (rough, fine) = (miss_km(1e-8), miss_km(1e-13));
        assert!(fine < 1e-4 && rough > 100.0 * fine && rough < 5.0, "{rough} and {fine}");
    }
}
