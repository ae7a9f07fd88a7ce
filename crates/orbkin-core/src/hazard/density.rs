//! Spatial density: the mean number of objects in each spherical shell.

use super::radial::Radial;
use crate::orbit::Keplerian;
use crate::orbit::constants::EARTH_RADIUS_KM;
use crate::progress::{Cancelled, Progress};
use rayon::prelude::*;
use std::f64::consts::PI;
use std::ops::Range;

pub const DEFAULT_SHELL_KM: f64 = 25.0;
/// Mean elements leave out swings in height of a few km, so thinner shells would show nothing real.
const THINNEST_KM: f64 = 1.0;
const THICKEST_KM: f64 = 100_000.0;
/// Enough for the default thickness, whatever the orbits.
const MOST_SHELLS: usize = 200_000;
/// The shells that one thread fills at a time.
const BATCH: usize = 256;

#[derive(Debug, Clone, Copy, PartialEq, thiserror::Error)]
pub enum BadShells {
    #[error("a shell cannot be {0} km thick; give from 1 to 100,000 km")]
    Thickness(f64),
    #[error("{0} to {1} km is no range of heights; give the lower first, and neither below 0")]
    Heights(f64, f64),
    #[error("that would be {0:.0} shells, and the limit is 200,000; take thicker shells or fewer heights")]
    TooMany(f64),
}

/// Adjoining shells, whose borders are whole multiples of their thickness above the equatorial radius.
#[derive(Debug, Clone, PartialEq)]
pub struct Shells {
    pub thickness_km: f64,
    /// Counted from the ground.
    numbers: Range<usize>,
}

impl Shells {
    /// Those that cover a range of heights.
    pub fn between(lowest_km: f64, highest_km: f64, thickness_km: f64) -> Result<Self, BadShells> {
        if !(THINNEST_KM..=THICKEST_KM).contains(&thickness_km) {
            return Err(BadShells::Thickness(thickness_km));
        }
        if !(0.0..highest_km).contains(&lowest_km) {
            return Err(BadShells::Heights(lowest_km, highest_km));
        }
        let (first, end) = ((lowest_km / thickness_km).floor(), (highest_km / thickness_km).ceil());
        if end - first > MOST_SHELLS as f64 {
            return Err(BadShells::TooMany(end - first));
        }
        Ok(Self { thickness_km, numbers: first as usize..end as usize })
    }

    /// From the lowest perigee of these orbits to their highest apogee; none if there are no orbits.
    pub fn around(orbits: &[Keplerian], thickness_km: f64) -> Result<Self, BadShells> {
        let heights = orbits.iter().map(|orbit| heights_km(Radial::new(orbit.a_km, orbit.e)));
        match heights.reduce(|all, one| all.start.min(one.start)..all.end.max(one.end)) {
            Some(all) => Self::between(all.start.max(0.0), all.end, thickness_km),
            None => Ok(Self { numbers: 0..0, ..Self::between(0.0, 1.0, thickness_km)? }),
        }
    }

    fn floor_km(&self, shell: usize) -> f64 {
        (self.numbers.start + shell) as f64 * self.thickness_km
    }

    /// Of the middle of a shell. The lowest of these shells is number 0.
    pub fn height_km(&self, shell: usize) -> f64 {
        self.floor_km(shell) + 0.5 * self.thickness_km
    }

    pub fn volume_km3(&self, shell: usize) -> f64 {
        let radius_km = EARTH_RADIUS_KM + self.height_km(shell);
        PI * self.thickness_km * (4.0 * radius_km * radius_km + self.thickness_km * self.thickness_km / 3.0)
    }

    /// The mean number of objects in each shell: every orbit adds the share of its period that it spends there.
    pub fn objects(&self, orbits: &[Keplerian], progress: &Progress) -> Result<Vec<f64>, Cancelled> {
        let mut counts = vec![0.0; self.numbers.len()];
        progress.begin("filling the shells", counts.len() as u64);
        counts.par_chunks_mut(BATCH).enumerate().try_for_each(|(batch, counts)| {
            let floor_km = self.floor_km(batch * BATCH);
            orbits.iter().for_each(|orbit| self.add(Radial::new(orbit.a_km, orbit.e), floor_km, counts));
            progress.advance(counts.len() as u64)
        })?;
        Ok(counts)
    }

    fn add(&self, orbit: Radial, floor_km: f64, counts: &mut [f64]) {
        let heights = heights_km(orbit);
        let first = ((heights.start - floor_km) / self.thickness_km) as usize;
        let end = ((heights.end - floor_km) / self.thickness_km).ceil() as usize;
        let below =
            |shell: usize| orbit.share_below(EARTH_RADIUS_KM + floor_km + shell as f64 * self.thickness_km);
        let mut before = below(first);
        for (shell, count) in counts.iter_mut().enumerate().take(end).skip(first) {
            let after = below(shell + 1);
            *count += after - std::mem::replace(&mut before, after);
        }
    }
}

fn heights_km(orbit: Radial) -> Range<f64> {
    orbit.perigee_km() - EARTH_RADIUS_KM..orbit.apogee_km() - EARTH_RADIUS_KM
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shells_hold_what_positions_along_the_orbits_show() {
        let orbits = [(7000.0, 0.0), (7200.0, 0.03), (24_400.0, 0.72)].map(|(a_km, e)| Keplerian {
            a_km,
            e,
            ..Keplerian::default()
        });
        let shells = Shells::around(&orbits, 100.0).unwrap();
        let ours = shells.objects(&orbits, &Progress::default()).unwrap();
        let mut seen = vec![0.0; ours.len()];
        for (orbit, n) in orbits.iter().flat_map(|orbit| (0..36_000).map(move |n| (orbit, n))) {
            let position_km =
                Keplerian { mean_anomaly_deg: f64::from(n) / 100.0, ..*orbit }.cartesian().position_km;
            seen[((position_km.norm() - EARTH_RADIUS_KM - shells.floor_km(0)) / 100.0) as usize] +=
                1.0 / 36_000.0;
        }
        assert!(ours.len() > BATCH && ours.iter().zip(&seen).all(|(ours, seen)| (ours - seen).abs() < 2e-4));
        assert!((ours.iter().sum::<f64>() - 3.0).abs() < 1e-6);

        let ball_km3 = |shell: usize| 4.0 / 3.0 * PI * (EARTH_RADIUS_KM + shells.floor_km(shell)).powi(3);
        assert!((shells.volume_km3(7) / (ball_km3(8) - ball_km3(7)) - 1.0).abs() < 1e-12);
    }

    #[test]
    fn senseless_shells_are_refused() {
        for thickness_km in [0.0, -5.0, f64::NAN, f64::INFINITY] {
            assert!(matches!(Shells::around(&[], thickness_km), Err(BadShells::Thickness(_))));
        }
        assert!(matches!(Shells::between(900.0, f64::NAN, 10.0), Err(BadShells::Heights(..))));
        assert!(matches!(Shells::between(0.0, f64::INFINITY, 10.0), Err(BadShells::TooMany(_))));
    }
}
