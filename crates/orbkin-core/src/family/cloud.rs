//! A source with its members, date and parents. It is stored whole, so that the next run can go on from it.

use super::convergence::{Convergence, SPACE_AGE_DAYS};
use super::model::{Launch, SourceModel, Support};
use super::result::{Breakup, DateErrors, FamilyId, Parent};
use super::space::ElementPoint;
use crate::orbit::{Epoch, ObjectId, is_simulated};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct FittedCloud {
    /// 0 until it has one.
    #[serde(skip)]
    pub id: FamilyId,
    /// With their probabilities, most probable first.
    #[serde(skip)]
    pub members: Vec<(ObjectId, f64)>,
    /// Of its sources, the largest first. Most clouds have one, and a cluster of DBSCAN has none.
    pub models: Vec<SourceModel>,
    /// Changes when a member's label does.
    pub label_checksum: u64,
    /// The probability, from the orbits alone, that it comes from one parent.
    pub confidence: f64,
    pub support: Support,
    pub centre: ElementPoint,
    /// The members' median distance from it.
    pub spread_m_s: f64,
    pub dating: Option<Dating>,
    /// By their orbits alone, best first, each with the log of its odds.
    pub parents: Vec<(Parent, f64)>,
    /// Whether the likeliest of them was listed before the break-up.
    pub parent_was_there: bool,
    #[serde(skip)]
    pub terms: Terms,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Dating {
    /// From the geometry alone, whether or not that is possible.
    pub estimate: Breakup,
    /// When the first of its fragments were seen.
    pub first_seen: Epoch,
    /// Whether the positions along the orbits agree with that date.
    pub along_track_agrees: bool,
    /// Whether only the nodes give that date, and the place is a guess.
    pub by_nodes_alone: bool,
}

/// What the fitted constants weigh, for fitting them again.
#[derive(Debug, Clone, Default)]
pub struct Terms {
    pub confidence: Vec<f64>,
    pub date: Option<DateErrors>,
    pub parents: Vec<(ObjectId, Vec<f64>)>,
}

impl FittedCloud {
    pub fn member_ids(&self) -> impl Iterator<Item = ObjectId> + Clone {
        self.members.iter().map(|&(id, _)| id)
    }

    /// That of its labels, so never in a blind run.
    pub fn launch(&self) -> Option<Launch> {
        self.models.first()?.labels.own()
    }

    pub fn convergence(&self) -> Option<Convergence> {
        self.models.first()?.convergence
    }

    /// No cloud has both simulated and observed members.
    pub fn is_simulated(&self) -> bool {
        self.member_ids().next().is_some_and(is_simulated)
    }

    pub fn is_sharp(&self) -> bool {
        self.dating.is_some_and(|dating| dating.along_track_agrees)
    }

    /// By the orbits alone.
    pub fn breakup(&self) -> Option<Breakup> {
        self.breakup_within(Epoch::FIRST, Epoch::LAST)
    }

    /// Given that it was between two dates.
    pub fn breakup_within(&self, from: Epoch, until: Epoch) -> Option<Breakup> {
        let Dating { estimate, first_seen, .. } = self.dating?;
        estimate.within(from.max(Epoch::from_days(SPACE_AGE_DAYS)), until.min(first_seen))
    }
}

#[cfg(test)]
impl FittedCloud {
    pub fn of(id: FamilyId, members: impl IntoIterator<Item = ObjectId>) -> Self {
        Self { id, members: members.into_iter().map(|id| (id, 1.0)).collect(), ..Self::default() }
    }
}
