//! A family as the blind stage knows it. It is stored whole, so that the next run can go on from it.

use super::convergence::Convergence;
use super::result::{Breakup, DateErrors, FamilyId, Parent};
use super::space::ElementPoint;
use crate::orbit::{ObjectId, Vec3};
use nalgebra::Rotation3;
use serde::{Deserialize, Serialize};

/// A date gives way to a vaguer one that contradicts it only if that rests on this many times the fragments.
const MORE_EVIDENCE: f64 = 2.0;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Cloud {
    /// 0 until it has one.
    #[serde(skip)]
    pub id: FamilyId,
    /// With their probabilities, most probable first.
    #[serde(skip)]
    pub members: Vec<(ObjectId, f64)>,
    pub confidence: f64,
    pub support: Support,
    pub centre: ElementPoint,
    /// The members' median distance from it.
    pub spread_m_s: f64,
    /// With the lean of the Laplace plane that it refers to, about the x axis, in radians.
    pub convergence: Option<(Convergence, f64)>,
    pub breakup: Option<Breakup>,
    /// Whether the positions along the orbits agree with that date, and how many members it rests on.
    pub along_track_agrees: bool,
    pub dated_from: usize,
    /// Whether only the nodes give that date, and the place is a guess.
    pub by_nodes_alone: bool,
    pub parents: Vec<Parent>,
    /// Whether the likeliest of them was listed before the break-up.
    pub parent_was_there: bool,
    #[serde(skip)]
    pub terms: Terms,
}

/// How well the orbits bear a group out.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub struct Support {
    /// The mean log of how much likelier the convergence makes a member's angles.
    pub sharpness: f64,
    /// The share of the members for which it makes them much likelier.
    pub converging: f64,
    /// The members' mean log-odds of belonging.
    pub contrast: f64,
    /// The mean Jaccard index of its members and those of its counterpart in each resample.
    pub stability: f64,
}

/// What the fitted constants weigh, for fitting them again.
#[derive(Debug, Clone, Default)]
pub struct Terms {
    pub confidence: Vec<f64>,
    pub date: Option<DateErrors>,
    pub parents: Vec<(ObjectId, Vec<f64>)>,
}

impl Cloud {
    pub fn member_ids(&self) -> impl Iterator<Item = ObjectId> + Clone {
        self.members.iter().map(|&(id, _)| id)
    }

    pub fn convergence_in_plane(&self) -> Option<(Convergence, Rotation3<f64>)> {
        self.convergence.map(|(convergence, lean_rad)| {
            (convergence, Rotation3::from_axis_angle(&Vec3::x_axis(), lean_rad))
        })
    }

    /// When its orbits converge, be it too loosely for a date; in days since J2000.
    pub fn days(&self) -> Option<f64> {
        self.breakup
            .map(|breakup| breakup.epoch.days())
            .or(self.convergence.map(|(convergence, _)| convergence.days))
    }

    /// Keeps what an earlier run knew better. A cloud is easiest to date while it is young.
    pub fn keep_sharper(&mut self, earlier: &Cloud) {
        let best = |cloud: &Cloud| {
            cloud.parents.first().map_or((0, 0.0), |parent| (parent.object_id, parent.probability))
        };
        let is_same_date =
            self.breakup.zip(earlier.breakup).is_some_and(|(new, old)| new.overlaps(&old, 0.0));
        if is_same_date && best(self).0 != best(earlier).0 && best(self).1 < best(earlier).1 {
            (self.parents, self.parent_was_there) = (earlier.parents.clone(), earlier.parent_was_there);
        }
        let Some(old) = earlier.breakup else { return };
        let is_better = |new: Breakup| {
            new.width_days() < old.width_days()
                || !new.overlaps(&old, 0.0)
                    && self.dated_from as f64 >= MORE_EVIDENCE * earlier.dated_from as f64
        };
        if self.breakup.is_some_and(is_better) {
            return;
        }
        if self.breakup.is_none_or(|new| !new.overlaps(&old, old.width_days())) {
            (self.parents, self.parent_was_there) = (earlier.parents.clone(), earlier.parent_was_there);
            self.convergence = earlier.convergence;
        }
        (self.breakup, self.dated_from) = (Some(old), earlier.dated_from);
        (self.along_track_agrees, self.by_nodes_alone) = (earlier.along_track_agrees, earlier.by_nodes_alone);
    }
}

#[cfg(test)]
impl Cloud {
    pub fn of(id: FamilyId, members: impl IntoIterator<Item = ObjectId>) -> Self {
        Self { id, members: members.into_iter().map(|id| (id, 1.0)).collect(), ..Self::default() }
    }
}
