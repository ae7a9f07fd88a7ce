//! Finds the pairs of straight paths that come near each other within one short step.

use std::array::from_fn;
use std::ops::Range;

/// A cell's slot is x + 67 y + 67² z, modulo the size of the table. Low orbit is less than 67 cells wide, so its
/// cells seldom share a slot, and cells that adjoin along x adjoin in the table.
const ROW: usize = 67;
const PLANE: usize = ROW * ROW;
/// More than the span of the slots about one cell, so that none is visited twice.
const FEWEST_SLOTS: usize = 1 << 14;
const SLOTS_PER_PATH: usize = 6;
/// Added to a cell's coordinates to make them positive. Cells are wider than 1 km, and no orbit is this far out.
const ORIGIN: f64 = 1e8;

/// An object's way through one step.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Path {
    middle_km: [f32; 3],
    /// From the middle to the end.
    half_km: [f32; 3],
    pub object: u32,
}

fn dot(a: [f32; 3], b: [f32; 3]) -> f32 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

fn minus(a: [f32; 3], b: [f32; 3]) -> [f32; 3] {
    from_fn(|axis| a[axis] - b[axis])
}

impl Path {
    pub fn new(object: u32, from_km: [f32; 3], to_km: [f32; 3]) -> Self {
        let half_km = minus(to_km, from_km).map(|km| 0.5 * km);
        Self { middle_km: minus(to_km, half_km), half_km, object }
    }

    /// How far the two move against each other in the step.
    pub fn passing_km(&self, other: &Path) -> f32 {
        let half_km = minus(self.half_km, other.half_km);
        2.0 * dot(half_km, half_km).sqrt()
    }

    #[inline]
    fn comes_within(&self, other: &Path, reach_km: f32) -> bool {
        let (apart, half) = (minus(self.middle_km, other.middle_km), minus(self.half_km, other.half_km));
        let (apart2, closing, half2) = (dot(apart, apart), dot(apart, half), dot(half, half));
        // Nearly all pairs fail this test of the endless lines. It allows for rounding, and needs no division.
        if (apart2 * (1.0 - 1e-5) - reach_km * reach_km) * half2 > closing * closing {
            return false;
        }
        let when = (closing / half2.max(f32::MIN_POSITIVE)).clamp(-1.0, 1.0);
        let miss = minus(apart, half.map(|km| km * when));
        dot(miss, miss) <= reach_km * reach_km
    }
}

/// Paths sorted by the cubic cell that their middles are in. It keeps its memory from step to step.
#[derive(Default)]
pub(super) struct Grid {
    reach_km: f32,
    /// Where each slot's paths start, and where the last slot's end.
    starts: Vec<u32>,
    paths: Vec<Path>,
    /// The slot of each of those paths.
    slots: Vec<u32>,
    unsorted_slots: Vec<u32>,
}

impl Grid {
    /// The cells are so wide that paths which come within `reach_km` are in the same cell or in adjoining ones.
    pub fn fill(&mut self, paths: &[Path], reach_km: f32) {
        let longest2 = paths.iter().map(|path| dot(path.half_km, path.half_km)).fold(0.0, f32::max);
        let cells_per_km = 1.0 / f64::from(reach_km + 2.0 * longest2.sqrt());
        let size = (SLOTS_PER_PATH * paths.len()).next_power_of_two().max(FEWEST_SLOTS);
        let slot = |path: &Path| {
            let [x, y, z] = path.middle_km.map(|km| (f64::from(km) * cells_per_km + ORIGIN) as u32 as usize);
            (x.wrapping_add(y.wrapping_mul(ROW)).wrapping_add(z.wrapping_mul(PLANE)) & (size - 1)) as u32
        };
        self.reach_km = reach_km;
        self.unsorted_slots.clear();
        self.unsorted_slots.extend(paths.iter().map(slot));

        // A counting sort.
        self.starts.clear();
        self.starts.resize(size + 1, 0);
        self.unsorted_slots.iter().for_each(|&slot| self.starts[slot as usize] += 1);
        let mut total = 0;
        for end in &mut self.starts {
            total += *end;
            *end = total;
        }
        self.paths.resize(paths.len(), Path::default());
        self.slots.resize(paths.len(), 0);
        for (path, &slot) in paths.iter().zip(&self.unsorted_slots) {
            self.starts[slot as usize] -= 1;
            let place = self.starts[slot as usize] as usize;
            (self.paths[place], self.slots[place]) = (*path, slot);
        }
    }

    /// The places of the paths in some slots in a row, which may run past the end of the table and start again.
    #[inline]
    fn places(&self, first: usize, count: usize) -> [Range<usize>; 2] {
        let size = self.starts.len() - 1;
        let (first, start) = (first & (size - 1), |slot: usize| self.starts[slot] as usize);
        [start(first)..start((first + count).min(size)), 0..start((first + count).saturating_sub(size))]
    }

    #[inline]
    fn visit<E>(
        &self,
        path: &Path,
        places: [Range<usize>; 2],
        near: &mut impl FnMut(&Path, &Path) -> Result<(), E>,
    ) -> Result<(), E> {
        for places in places {
            for other in self.paths[places].iter().filter(|other| path.comes_within(other, self.reach_km)) {
                near(path, other)?;
            }
        }
        Ok(())
    }

    /// Every near pair, once. Each cell looks only at the half of its neighbours that come after it.
    pub fn all_pairs<E>(&self, mut near: impl FnMut(&Path, &Path) -> Result<(), E>) -> Result<(), E> {
        for (place, (path, &slot)) in self.paths.iter().zip(&self.slots).enumerate() {
            let [own_row, wrapped] = self.places(slot as usize, 2);
            self.visit(path, [place + 1..own_row.end, wrapped], &mut near)?;
            for row in [ROW, PLANE - ROW, PLANE, PLANE + ROW] {
                self.visit(path, self.places(slot as usize + row - 1, 3), &mut near)?;
            }
        }
        Ok(())
    }

    /// Every path that is near a chosen one, itself included, with the chosen one first.
    pub fn pairs_of<E>(
        &self,
        is_chosen: impl Fn(&Path) -> bool,
        mut near: impl FnMut(&Path, &Path) -> Result<(), E>,
    ) -> Result<(), E> {
        for (path, &slot) in self.paths.iter().zip(&self.slots).filter(|(path, _)| is_chosen(path)) {
            let corner = (slot as usize).wrapping_sub(PLANE + ROW + 1);
            for row in (0..9).map(|n| n / 3 * PLANE + n % 3 * ROW) {
                self.visit(path, self.places(corner.wrapping_add(row), 3), &mut near)?;
            }
        }
        Ok(())
    }
}
