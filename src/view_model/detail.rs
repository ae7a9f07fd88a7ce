//! One object in depth: its history, and where it may belong.

use crate::dynamics::Ballistic;
use crate::family::{FamilyId, Origin};
use crate::formats::Facts;
use crate::jumps::{Course, Jump, Residual};
use crate::orbit::{ElementSet, Epoch, Keplerian, ObjectId};
use crate::proper::{Portrait, ProperElements};

/// A launch that an object may come from, and its family if it has one.
#[derive(Debug, Clone, PartialEq)]
pub struct LikelyLaunch {
    pub family: Option<FamilyId>,
    pub origin: Origin,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct ObjectDetail {
    pub id: ObjectId,
    pub facts: Facts,
    /// Oldest first, each with whether it is a saved propagation.
    pub sets: Vec<(ElementSet, bool)>,
    /// Mean elements over time.
    pub mean: Vec<(Epoch, Keplerian)>,
    /// Whether `mean` comes from the model, for want of a history.
    pub modelled: bool,
    /// Along the history, each computed from that epoch's set alone.
    pub proper: Vec<(Epoch, ProperElements)>,
    pub newest_proper: Option<ProperElements>,
    /// Where it is in or near a resonance.
    pub portrait: Option<Portrait>,
    pub ballistic: Option<Ballistic>,
    /// In order of date, and the series that they stand out from.
    pub jumps: Vec<Jump>,
    pub residuals: Vec<Residual>,
    /// How small a jump would show; `None` without a search.
    pub course: Option<Course>,
    /// Most probable first; `None` until they are weighed.
    pub launches: Option<Vec<LikelyLaunch>>,
}
