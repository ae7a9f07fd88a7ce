//! The fragments that a mixture is fitted to, with all that the likelihood needs of each.

use super::background::Background;
use super::labels::{Labels, Launch};
use super::listing::Cohorts;
use crate::dynamics::Track;
use crate::family::convergence::{Plane, horizon_days, rewind_each};
use crate::family::space::ObjectHistory;
use crate::orbit::Vec3;
use crate::progress::Progress;
use rayon::prelude::*;
use std::ops::Range;
use std::sync::OnceLock;

/// Fragments by their index in the sky, each with a weight.
pub type Members = Vec<(usize, f64)>;

/// A labelled fragment is rewound to the year of its launch and this share of its age further, since a fit may overshoot.
const BEFORE_LAUNCH: f64 = 0.15;

pub struct Fragment<'a> {
    pub object: &'a ObjectHistory,
    /// In the coordinates of a shape.
    pub point: Vec3,
    pub label: Option<Launch>,
    pub cohort: usize,
    /// The density of all fragments at its point, and that of the background with its label.
    pub smooth: f64,
    pub background: f64,
    draw: f64,
}

pub struct Sky<'p, 'a> {
    /// In order of inclination.
    pub fragments: Vec<Fragment<'a>>,
    pub cohorts: Cohorts,
    pub unlabelled_share: f64,
    /// The epoch of the newest set, in days since J2000.
    pub newest_days: f64,
    /// In each plane, and only once they are asked for. Boxed, since most places stay empty.
    tracks: [OnceLock<Vec<OnceLock<Box<Track>>>>; Plane::COUNT],
    pub progress: &'p Progress,
}

impl<'p, 'a> Sky<'p, 'a> {
    pub fn new(
        objects: &[&'a ObjectHistory],
        labels: &Labels,
        background: &Background,
        cohorts: Cohorts,
        progress: &'p Progress,
    ) -> Self {
        let fragment = |&object: &&'a ObjectHistory| {
            let (label, smooth) = (labels.of(object.id), background.smooth(&object.point));
            Fragment {
                object,
                point: object.point.shape(),
                label,
                cohort: cohorts.of(object.first().epoch.days()),
                smooth,
                background: background.intensity(object, label, smooth),
                draw: object.draw(),
            }
        };
        let mut fragments: Vec<Fragment> = objects.par_iter().map(fragment).collect();
        fragments.par_sort_by(|a, b| a.point.z.total_cmp(&b.point.z).then(a.draw.total_cmp(&b.draw)));
        let newest_days = objects.iter().map(|object| object.set.epoch.days()).fold(f64::MIN, f64::max);
        Self {
            fragments,
            cohorts,
            newest_days,
            unlabelled_share: background.unlabelled_share,
            tracks: [const { OnceLock::new() }; Plane::COUNT],
            progress,
        }
    }

    /// The fragments whose inclinations lie in a range.
    pub fn band(&self, i_rad: Range<f64>) -> Range<usize> {
        let first_from = |i_rad: f64| self.fragments.partition_point(|fragment| fragment.point.z < i_rad);
        first_from(i_rad.start)..first_from(i_rad.end)
    }

    /// About `size` of the members, with weights that make up for the rest. Each fragment has its own fixed draw, so
    /// a small change of the members makes a small change of the sample.
    pub fn sample(&self, members: &[(usize, f64)], size: usize) -> Members {
        let least = members.iter().map(|(_, weight)| weight).sum::<f64>() / size as f64;
        let drawn = members.iter().filter(|&&(n, weight)| self.fragments[n].draw * least < weight);
        drawn.map(|&(n, weight)| (n, weight.max(least))).collect()
    }

    /// The first `size` of these in order of their draws.
    pub fn first_drawn(&self, mut chosen: Vec<usize>, size: usize) -> Vec<usize> {
        chosen.sort_by(|&a, &b| self.fragments[a].draw.total_cmp(&self.fragments[b].draw));
        chosen.truncate(size);
        chosen
    }

    pub fn points(&self, members: &[(usize, f64)]) -> Vec<(Vec3, f64)> {
        members.iter().map(|&(n, weight)| (self.fragments[n].point, weight)).collect()
    }

    pub fn plane(&self, chosen: &[usize]) -> Plane {
        Plane::of(chosen.iter().map(|&n| self.fragments[n].object))
    }

    /// Once the work is cancelled, tracks are empty.
    pub fn tracks(&self, plane: Plane, chosen: impl Iterator<Item = usize> + Clone) -> Vec<&Track> {
        let known = self.tracks[plane.index()].get_or_init(|| vec![OnceLock::new(); self.fragments.len()]);
        let missing: Vec<usize> = chosen.clone().filter(|&n| known[n].get().is_none()).collect();
        if !missing.is_empty() {
            let journeys: Vec<_> = missing.iter().map(|&n| self.fragments[n].journey()).collect();
            for (&n, track) in
                missing.iter().zip(rewind_each(&journeys, plane, self.progress).unwrap_or_default())
            {
                known[n].get_or_init(|| Box::new(track));
            }
        }
        chosen.map(|n| known[n].get_or_init(Box::default).as_ref()).collect()
    }
}

impl Fragment<'_> {
    /// With the date to which it is rewound.
    fn journey(&self) -> (&ObjectHistory, f64) {
        let age_days = |launch: Launch| self.object.set.epoch.days() - launch.earliest_days();
        let launched = self.label.filter(|&launch| age_days(launch) > 0.0);
        let from_days =
            launched.map_or(f64::MIN, |launch| launch.earliest_days() - BEFORE_LAUNCH * age_days(launch));
        (self.object, horizon_days(self.object).max(from_days))
    }
}
