//! What clustering finds.

use crate::orbit::{Epoch, ObjectId, word_enum};
use serde::{Deserialize, Serialize};

/// Shown as `F12`. A family keeps its id from run to run, and no id is ever given to another family.
pub type FamilyId = i64;

/// Fragments that seem to come from one parent.
#[derive(Debug, Clone, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Family {
    /// Unique within a catalogue.
    pub id: FamilyId,
    /// Most probable first.
    pub members: Vec<Member>,
    /// The probability that the family comes from one parent.
    pub confidence: f64,
    /// Objects that may be the parent, best first.
    pub parents: Vec<Parent>,
    /// Where and when the orbits meet, if they do.
    pub breakup: Option<Breakup>,
    /// The launch that most members are filed under. `None` marks a family that no launch explains.
    pub launch: Option<String>,
    /// Whether there was an earlier run, and it lacked this family.
    pub is_new: bool,
    /// Why these fragments are taken for a family, in a few sentences.
    pub evidence: String,
    /// What broke up: its parent's name or, where there is no sure parent, its fragments'.
    pub name: String,
    #[doc(hidden)]
    pub flags: Vec<Flag>,
    /// The larger family of the same launch, if this is probably a part of its cloud.
    #[doc(hidden)]
    pub part_of: Option<FamilyId>,
    #[doc(hidden)]
    pub date_quality: Option<DateQuality>,
}

word_enum! {
    /// What the catalogue says against a family.
    Flag {
        /// It is well supported, and yet no launch explains it.
        Unexplained = "unexplained",
        /// Some members are misfiled.
        Strays = "strays",
        /// A fifth or more of its identified members are of other launches than the main one.
        Mixed = "mixed",
        /// A larger family is of the same launch, and nothing tells them apart.
        Part = "part",
        /// A larger family is of the same launch, and of another break-up.
        Second = "second",
        /// Objects with neither name nor type that were placed in their orbits, not thrown there.
        Constellation = "constellation",
    }
}

word_enum! {
    /// How far a family's date can be trusted.
    DateQuality {
        /// The positions along the orbits agree too.
        Sharp = "sharp",
        /// Most of the orbits converge.
        Fair = "fair",
        /// Few do, or the family itself is in doubt.
        Doubtful = "doubtful",
    }
}

/// The weight, in the order of a list, of a family that is no one cloud or only a part of one.
const NOT_A_CLOUD: f64 = 0.6;

impl Family {
    /// How many members are still in orbit.
    pub fn in_orbit(&self) -> usize {
        self.members.iter().filter(|member| member.in_orbit).count()
    }

    /// The order in which families are listed: sure ones with many members left come first.
    #[doc(hidden)]
    pub fn prominence(&self) -> f64 {
        let is_mixture = self.launch.is_none() && !self.flags.contains(&Flag::Unexplained);
        let weight = if is_mixture || self.part_of.is_some() { NOT_A_CLOUD } else { 1.0 };
        weight * self.confidence.sqrt() * (self.in_orbit() as f64).ln_1p()
    }
}

/// A fragment in a family.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Member {
    /// Its catalogue number.
    pub object_id: ObjectId,
    /// The probability that it belongs.
    pub probability: f64,
    /// Whether it is filed under another launch than the family's.
    pub other_launch: bool,
    /// Whether its orbit is real evidence against that launch.
    pub misfiled: bool,
    /// False once it has re-entered, or has long been missing from the imports.
    pub in_orbit: bool,
}

impl Member {
    #[doc(hidden)]
    pub fn new(object_id: ObjectId, probability: f64) -> Self {
        Self { object_id, probability, other_launch: false, misfiled: false, in_orbit: true }
    }
}

/// A candidate for the object that broke up.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Parent {
    /// Its catalogue number.
    pub object_id: ObjectId,
    /// The probability that it is the parent. NaN in a run of a release that gave none.
    pub probability: f64,
    /// Its distance from the family's centre in proper elements.
    pub distance_m_s: f64,
    /// How near its orbit passed to the break-up point, where that is known.
    pub miss_km: Option<f64>,
}

impl Parent {
    /// Whether it is taken for the parent: in a family's name, its date and its kind, and against the records.
    #[doc(hidden)]
    pub fn is_likely(&self) -> bool {
        self.probability >= 0.5
    }

    #[doc(hidden)]
    pub fn new(object_id: ObjectId, probability: f64, distance_m_s: f64, miss_km: Option<f64>) -> Self {
        Self { object_id, probability, distance_m_s, miss_km }
    }
}

/// The time and place at which a family's orbits meet.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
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
    #[doc(hidden)]
    pub drag_scale: f64,
}

/// What the width of a date's interval is made from.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct DateErrors {
    /// Whether they are of the fit to the common point, or to the nodes alone.
    pub of_point: bool,
    /// The fit's standard error.
    pub fit_days: f64,
    /// That error, had there been one fragment.
    pub single_orbit_days: f64,
    /// The time in which the nodes part by as much as they still miss the point.
    pub blur_days: f64,
    /// The time in which they part by as much as drag has moved them.
    pub drag_days: f64,
    /// The share of the orbits that converge sharply.
    pub converging: f64,
    pub age_days: f64,
}

/// An estimate contradicts bounds between which it has less than this probability.
const LEAST_CHANCE: f64 = 0.005;

impl Breakup {
    /// One of which only the time is known.
    #[doc(hidden)]
    pub const fn at(epoch: Epoch) -> Self {
        Self {
            epoch,
            earliest: epoch,
            latest: epoch,
            height_km: f64::NAN,
            latitude_deg: f64::NAN,
            miss_km: f64::NAN,
            ejection_m_s: f64::NAN,
            ejection_90_m_s: f64::NAN,
            drag_scale: 1.0,
        }
    }

    #[doc(hidden)]
    pub fn width_days(&self) -> f64 {
        self.latest.days_since(self.earliest)
    }

    /// The estimate given that the break-up was between two dates, or `None` if that leaves it next to no chance. The error
    /// is taken for Student's t with two degrees of freedom, with a scale of its own on either side.
    #[doc(hidden)]
    pub fn within(&self, from: Epoch, until: Epoch) -> Option<Self> {
        let quantile = |share: f64| (2.0 * share - 1.0) / (2.0 * share * (1.0 - share)).sqrt();
        let scale_days = |side: f64| {
            let end = if side < 0.0 { self.earliest } else { self.latest };
            end.days_since(self.epoch).abs().max(1e-9) / quantile(0.95)
        };
        let [first, last] = [from, until].map(|bound| {
            let days = bound.days_since(self.epoch);
            0.5 + 0.5 * days / (2.0 * scale_days(days).powi(2) + days * days).sqrt()
        });
        let [earliest, epoch, latest] = [0.05, 0.5, 0.95].map(|share| {
            let error = quantile(first + share * (last - first));
            self.epoch.plus_days(error * scale_days(error))
        });
        (last - first > LEAST_CHANCE).then_some(Self { earliest, epoch, latest, ..*self })
    }

    /// Whether the two intervals come within `slack_days` of each other.
    #[doc(hidden)]
    pub fn overlaps(&self, other: &Breakup, slack_days: f64) -> bool {
        self.earliest.days_since(other.latest).max(other.earliest.days_since(self.latest)) <= slack_days
    }
}

#[cfg(test)]
impl Breakup {
    pub(super) const SAMPLE: Self = Self {
        height_km: 800.0,
        latitude_deg: 0.0,
        miss_km: 5.0,
        ejection_m_s: 50.0,
        ejection_90_m_s: 99.0,
        ..Self::at(Epoch::J2000)
    };
}
