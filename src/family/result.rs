//! What clustering finds.

use crate::orbit::{Epoch, ObjectId};

/// Shown as `F12`. A family keeps its id from run to run, and no id is ever given to another family.
pub type FamilyId = i64;

/// Fragments that seem to come from one parent.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Family {
    /// Unique within a catalogue.
    pub id: FamilyId,
    /// Most probable first.
    pub members: Vec<Member>,
    /// The probability that the family comes from one parent.
    pub confidence: f64,
    /// Intact objects that may be the parent, best first.
    pub parents: Vec<Parent>,
    /// Where and when the orbits meet, if they do.
    pub breakup: Option<Breakup>,
    /// The launch that most members are filed under, compared only after clustering. `None` marks a
    /// family that no launch explains.
    pub launch: Option<String>,
    /// Whether there was an earlier run, and it lacked this family.
    pub is_new: bool,
    /// Why these fragments are taken for a family, in a few sentences.
    pub evidence: String,
    /// The numbers behind those sentences. They are not stored.
    pub(crate) findings: Findings,
}

impl Family {
    /// The order in which families are listed: sure and large ones first.
    pub(crate) fn prominence(&self) -> f64 {
        self.confidence * (self.members.len() as f64).ln()
    }
}

/// A fragment in a family.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Member {
    /// Its catalogue number.
    pub object_id: ObjectId,
    /// The probability that it belongs.
    pub probability: f64,
    /// Whether it is filed under another launch than the family's.
    pub other_launch: bool,
}

/// A candidate for the object that broke up.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Parent {
    /// Its catalogue number.
    pub object_id: ObjectId,
    /// Its distance from the family's centre in proper elements.
    pub distance_m_s: f64,
    /// How near its orbit passed to the break-up point, where that is known.
    pub miss_km: Option<f64>,
}

/// The time and place at which a family's orbits meet.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Breakup {
    /// The best estimate.
    pub epoch: Epoch,
    /// The start of the 90% interval.
    pub earliest: Epoch,
    /// The end of the 90% interval.
    pub latest: Epoch,
    /// Above the equatorial radius.
    pub height_km: f64,
    /// Geocentric.
    pub latitude_deg: f64,
    /// The median distance by which the orbits miss the point.
    pub miss_km: f64,
    /// The median speed at which the fragments left.
    pub ejection_m_s: f64,
    /// The speed that nine fragments in ten stayed under.
    pub ejection_90_m_s: f64,
    /// The factor on the sets' own decay rates with which the orbits were rewound.
    pub(crate) drag_scale: f64,
}

/// The evidence for a family, as numbers.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Findings {
    /// The members' median distance from their centre.
    pub spread_m_s: f64,
    /// Whether their rewound orbits converge, be it too loosely for a date.
    pub converges: bool,
    /// Whether their positions along the orbits agree with the date too.
    pub along_track_agrees: bool,
    pub date_errors: Option<DateErrors>,
    /// What the confidence is a logistic function of, in the order of its weights.
    pub confidence_terms: Vec<f64>,
    /// How many members are filed under each launch, most first.
    pub launches: Vec<(String, usize)>,
}

/// What the width of a date's interval is made from.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct DateErrors {
    /// The fit's standard error.
    pub fit_days: f64,
    /// That error, had there been one fragment.
    pub lone_days: f64,
    /// The time in which the nodes part by as much as they still miss the point.
    pub blur_days: f64,
    /// The time in which they part by as much as drag has moved them.
    pub drag_days: f64,
    /// The share of the orbits that converge sharply.
    pub sharp: f64,
    pub age_days: f64,
}

#[cfg(test)]
impl Family {
    pub(crate) fn of(id: FamilyId, members: impl IntoIterator<Item = ObjectId>) -> Self {
        let members =
            members.into_iter().map(|object_id| Member { object_id, probability: 1.0, other_launch: false });
        Self { id, members: members.collect(), ..Self::default() }
    }
}
