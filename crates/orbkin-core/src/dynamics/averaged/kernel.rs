//! The secular equations for one SIMD vector of orbits, each with its own epoch and step.
//!
//! dj/dt = −(j × ∂Φ/∂j + e × ∂Φ/∂e)/L and de/dt = −(j × ∂Φ/∂e + e × ∂Φ/∂j)/L (Tremaine, Touma and
//! Namouni 2009). Everything is inlined so that it is compiled for the instruction set that is dispatched,
//! and written without closures, which would not be.

use crate::dynamics::ephemeris::{ecliptic_axes, moon_node_rad, sun_longitude_rad};
use crate::dynamics::forces::{HEXADECAPOLE, SECOND_ORDER};
use crate::dynamics::{Force, Forces, Task};
use crate::orbit::constants::MOON_INCLINATION_DEG;
use fearless_simd::prelude::*;

/// One number for each of as many orbits as the processor takes at once.
pub type Lanes<S> = <S as Simd>::f64s;
/// The components of j, then those of e.
pub type State<S> = [Lanes<S>; 6];
type Vector<S> = [Lanes<S>; 3];

#[inline(always)]
pub fn dot<S: Simd>(a: Vector<S>, b: Vector<S>) -> Lanes<S> {
    a[0].mul_add(b[0], a[1].mul_add(b[1], a[2] * b[2]))
}

#[inline(always)]
pub fn cross<S: Simd>(a: Vector<S>, b: Vector<S>) -> Vector<S> {
    [a[1].mul_sub(b[2], a[2] * b[1]), a[2].mul_sub(b[0], a[0] * b[2]), a[0].mul_sub(b[1], a[1] * b[0])]
}

#[inline(always)]
fn dot_plus<S: Simd>(a: Vector<S>, b: Vector<S>, addend: Lanes<S>) -> Lanes<S> {
    a[2].mul_add(b[2], a[1].mul_add(b[1], a[0].mul_add(b[0], addend)))
}

/// a × b + `addend`
#[inline(always)]
fn cross_plus<S: Simd>(a: Vector<S>, b: Vector<S>, addend: Vector<S>) -> Vector<S> {
    [
        a[1].mul_add(b[2], (-a[2]).mul_add(b[1], addend[0])),
        a[2].mul_add(b[0], (-a[0]).mul_add(b[2], addend[1])),
        a[0].mul_add(b[1], (-a[1]).mul_add(b[0], addend[2])),
    ]
}

#[inline(always)]
fn j_squared<S: Simd>(state: &State<S>) -> Lanes<S> {
    let j = [state[0], state[1], state[2]];
    dot::<S>(j, j)
}

/// 1/|j|. The root and the division take as long as the rest of the equations, so callers start them early.
#[inline(always)]
pub fn inverse_j<S: Simd>(state: &State<S>) -> Lanes<S> {
    let squared = j_squared::<S>(state);
    squared.sqrt() * squared.recip()
}

/// The same from its value `u` at a state close by, by one step of Newton's method.
#[inline(always)]
pub fn inverse_j_near<S: Simd>(state: &State<S>, u: Lanes<S>) -> Lanes<S> {
    j_squared::<S>(state).mul_add(u * u * (u * -0.5), u * 1.5)
}

/// An angle that advances by rotation, since SIMD has no sine.
#[derive(Clone, Copy)]
struct Phase<S: Simd> {
    cos: Lanes<S>,
    sin: Lanes<S>,
    step_cos: Lanes<S>,
    step_sin: Lanes<S>,
}

impl<S: Simd> Phase<S> {
    #[inline(always)]
    fn new(simd: S, tasks: &[Task], first_step: f64, angle_rad: fn(f64) -> f64) -> Self {
        let zero = Lanes::<S>::splat(simd, 0.0);
        let mut phase = Self { cos: zero, sin: zero, step_cos: zero, step_sin: zero };
        for (n, task) in tasks.iter().enumerate() {
            (phase.sin[n], phase.cos[n]) =
                angle_rad(task.start_days + first_step * task.step_days()).sin_cos();
            (phase.step_sin[n], phase.step_cos[n]) = (angle_rad(task.step_days()) - angle_rad(0.0)).sin_cos();
        }
        phase
    }

    #[inline(always)]
    fn advance(&mut self) {
        (self.cos, self.sin) = (
            self.cos.mul_sub(self.step_cos, self.sin * self.step_sin),
            self.sin.mul_add(self.step_cos, self.cos * self.step_sin),
        );
    }
}

/// What the Sun and the Moon do at one instant.
#[derive(Clone, Copy)]
pub struct Sky<S: Simd> {
    /// The rows of T = 6 Σ k n nᵀ; the tides add −T j to ∂Φ/∂j and 5 T e to ∂Φ/∂e.
    tide: [Vector<S>; 3],
    /// Radiation pressure's ∂Φ/∂e.
    push: Vector<S>,
    moon_normal: Vector<S>,
}

/// The forces on a vector of orbits, multiplied by each one's step.
#[derive(Clone, Copy)]
pub struct Model<S: Simd> {
    j2: Lanes<S>,
    j3: Lanes<S>,
    j4: Lanes<S>,
    moon: Lanes<S>,
    /// −4 times its strength, for the derivatives of vᵀ M v and of the squares in v.
    hexadecapole: Lanes<S>,
    sun: Lanes<S>,
    radiation: Lanes<S>,
    /// The y and z components of the precession's ∂Φ/∂j.
    precession: [Lanes<S>; 2],
    /// The tides' ∂Φ/∂e along e.
    tide_along_e: Lanes<S>,
    moon_node: Phase<S>,
    sun_longitude: Phase<S>,
    sin_cos_obliquity: (f64, f64),
    sin_cos_moon: (f64, f64),
    second_order: bool,
    has_hexadecapole: bool,
    seasons: bool,
    follows_sun: bool,
}

impl<S: Simd> Model<S> {
    /// The clock starts `first_step` steps from the tasks' epochs. Lanes beyond `tasks` feel no force.
    #[inline(always)]
    pub fn new(simd: S, tasks: &[Task], forces: Forces, first_step: f64) -> Self {
        let zero = Lanes::<S>::splat(simd, 0.0);
        let [_, ecliptic_y, pole] = ecliptic_axes();
        let seasons = forces.has(Force::Seasons);
        let follows_sun = seasons || tasks.iter().any(|task| task.strengths.radiation != 0.0);
        let mut model = Self {
            j2: zero,
            j3: zero,
            j4: zero,
            moon: zero,
            hexadecapole: zero,
            sun: zero,
            radiation: zero,
            precession: [zero; 2],
            tide_along_e: zero,
            moon_node: Phase::new(simd, tasks, first_step, moon_node_rad),
            sun_longitude: Phase::new(
                simd,
                if follows_sun { tasks } else { &[] },
                first_step,
                sun_longitude_rad,
            ),
            sin_cos_obliquity: (ecliptic_y.z, ecliptic_y.y),
            sin_cos_moon: MOON_INCLINATION_DEG.to_radians().sin_cos(),
            second_order: forces.has(Force::J4),
            has_hexadecapole: forces.has(Force::Hexadecapole),
            seasons,
            follows_sun,
        };
        for (n, task) in tasks.iter().enumerate() {
            let (k, step) = (task.strengths, task.step_days());
            // A body at a point has −2 times the potential of a ring with that normal.
            let sun = if seasons { -2.0 * k.sun } else { k.sun };
            model.j2[n] = k.j2 * step;
            model.j3[n] = k.j3 * step;
            model.j4[n] = k.j4 * step;
            model.moon[n] = 6.0 * k.moon * step;
            model.hexadecapole[n] = -4.0 * k.hexadecapole * step;
            model.sun[n] = 6.0 * sun * step;
            model.radiation[n] = -k.radiation * step;
            model.precession[0][n] = k.precession * pole.y * step;
            model.precession[1][n] = k.precession * pole.z * step;
            model.tide_along_e[n] = -12.0 * (k.moon + sun) * step;
        }
        model
    }

    /// The sky at the clock's time, after which the clock moves on a step.
    #[inline(always)]
    pub fn tick(&mut self) -> Sky<S> {
        let ((sin_tilt, cos_tilt), (sin_i, cos_i)) = (self.sin_cos_obliquity, self.sin_cos_moon);
        let (node, zero) = (self.moon_node, Lanes::<S>::splat(self.j2.token(), 0.0));
        self.moon_node.advance();
        let m = [
            node.sin * sin_i,
            node.cos.mul_add(-sin_i * cos_tilt, -sin_tilt * cos_i),
            node.cos.mul_add(-sin_i * sin_tilt, cos_tilt * cos_i),
        ];
        let k = [m[0] * self.moon, m[1] * self.moon, m[2] * self.moon];
        let [mut xx, mut xy, mut xz] = [k[0] * m[0], k[0] * m[1], k[0] * m[2]];
        let (mut push, mut s) = ([zero; 3], [zero, zero - sin_tilt, zero + cos_tilt]);
        if self.follows_sun {
            let sun = self.sun_longitude;
            self.sun_longitude.advance();
            let towards = [sun.cos, sun.sin * cos_tilt, sun.sin * sin_tilt];
            push = [towards[0] * self.radiation, towards[1] * self.radiation, towards[2] * self.radiation];
            if self.seasons {
                s = towards;
                let x = s[0] * self.sun;
                [xx, xy, xz] = [x.mul_add(s[0], xx), x.mul_add(s[1], xy), x.mul_add(s[2], xz)];
            }
        }
        let (y, z) = (s[1] * self.sun, s[2] * self.sun);
        let [yy, yz, zz] =
            [k[1].mul_add(m[1], y * s[1]), k[1].mul_add(m[2], y * s[2]), k[2].mul_add(m[2], z * s[2])];
        Sky { tide: [[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]], push, moon_normal: m }
    }

    /// The change of the state per step. `u` is its [`inverse_j`].
    #[inline(always)]
    pub fn rates(&self, sky: &Sky<S>, state: &State<S>, u: Lanes<S>) -> State<S> {
        let (j, e) = ([state[0], state[1], state[2]], [state[3], state[4], state[5]]);
        let u2 = u * u;
        let (u5, x) = (u2 * u * u2, j[2] * j[2] * u2);

        // The zonal gradients are ∂Φ/∂j = along_j·j − minus_polar_j·ẑ and ∂Φ/∂e = polar_e·ẑ.
        // J2: Φ = k (u³ − 3 j_z² u⁵).  J3: Φ = k e_z (u⁵ − 5 j_z² u⁷).
        let j3 = self.j3 * e[2] * u2;
        let mut along_j = self.j2.mul_add(x.mul_add(15.0, -3.0), j3 * x.mul_add(35.0, -5.0));
        let mut minus_polar_j = j3.mul_add(10.0, self.j2 * 6.0);
        let mut polar_e = self.j3 * x.mul_add(-5.0, 1.0);
        if self.second_order {
            let (c, scale, ez2) = (&SECOND_ORDER, self.j4 * u2, e[2] * e[2]);
            let w = x.mul_add(c.w[1], c.w[0]);
            let p7 = ez2.mul_add(w, quadratic::<S>(c.p7, x));
            let by_ln_u =
                u.mul_add(u.mul_add(p7 * 7.0, quadratic::<S>(c.p6, x) * 6.0), quadratic::<S>(c.p5, x) * 5.0);
            let slope7 = ez2.mul_add(c.w[1], slope::<S>(c.p7, x));
            let by_x = u.mul_add(u.mul_add(slope7, slope::<S>(c.p6, x)), slope::<S>(c.p5, x)) * 2.0;
            along_j -= scale * x.mul_add(by_x, by_ln_u);
            minus_polar_j -= scale * by_x;
            polar_e = (scale * e[2]).mul_add(w + w, polar_e);
        }

        let [tx, ty, tz] = sky.tide;
        let mut minus_by_j = [
            dot::<S>(tx, j),
            dot_plus::<S>(ty, j, -self.precession[0]),
            (minus_polar_j * j[2]).mul_add(u5, dot_plus::<S>(tz, j, -self.precession[1])),
        ];
        let mut by_e = [
            dot::<S>(tx, e).mul_add(5.0, sky.push[0]),
            dot::<S>(ty, e).mul_add(5.0, sky.push[1]),
            polar_e.mul_add(u5, dot::<S>(tz, e).mul_add(5.0, sky.push[2])),
        ];
        // The parts along j and e drop out of dj/dt, and meet in one term of de/dt.
        let mut turn = (-along_j).mul_add(u5, self.tide_along_e);
        if self.has_hexadecapole {
            let (n, m) = (sky.moon_normal, &HEXADECAPOLE);
            let (j_n, e_n) = (dot::<S>(j, n), dot::<S>(e, n));
            let v = [-j_squared::<S>(state) + 1.0, j_n * j_n, e_n * e_n];
            turn = affine::<S>(m[1], v).mul_add(self.hexadecapole, turn);
            let minus_by_j_n = affine::<S>(m[2], v) * (j_n * -self.hexadecapole);
            let by_e_n = affine::<S>(m[3], v) * (e_n * self.hexadecapole);
            for c in 0..3 {
                minus_by_j[c] = minus_by_j_n.mul_add(n[c], minus_by_j[c]);
                by_e[c] = by_e_n.mul_add(n[c], by_e[c]);
            }
        }
        let turned = [turn.mul_add(e[0], by_e[0]), turn.mul_add(e[1], by_e[1]), turn.mul_add(e[2], by_e[2])];
        let dj = cross_plus::<S>(j, minus_by_j, cross::<S>(by_e, e));
        let de = cross_plus::<S>(turned, j, cross::<S>(e, minus_by_j));
        [dj[0], dj[1], dj[2], de[0], de[1], de[2]]
    }
}

#[inline(always)]
fn affine<S: Simd>(c: [f64; 4], v: Vector<S>) -> Lanes<S> {
    v[2].mul_add(c[3], v[1].mul_add(c[2], v[0].mul_add(c[1], c[0])))
}

#[inline(always)]
fn quadratic<S: Simd>(c: [f64; 3], x: Lanes<S>) -> Lanes<S> {
    x.mul_add(x.mul_add(c[2], c[1]), c[0])
}

#[inline(always)]
fn slope<S: Simd>(c: [f64; 3], x: Lanes<S>) -> Lanes<S> {
    x.mul_add(2.0 * c[2], c[1])
}
