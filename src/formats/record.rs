//! What every reader yields.

use crate::orbit::{ElementSet, Epoch, Object, word_enum};
use crate::proper::ProperElements;

/// An OMM requires a name and a designator, and has this word for either.
pub(super) const UNKNOWN: &str = "UNKNOWN";

/// One entry of a file: an object, and its orbit unless the file is a SATCAT.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Record {
    pub object: Object,
    /// The record gave a designator and no number, so `object.id` has yet to be found.
    pub is_unnumbered: bool,
    pub facts: Facts,
    pub set: Option<ElementSet>,
    /// The set is a propagation, not an observation.
    pub computed: bool,
    /// The file says whether it is.
    pub states_computed: bool,
    pub serials: Serials,
    pub proper: Option<Box<Carried>>,
}

/// Proper elements that were computed elsewhere and came with their set.
#[derive(Debug, Clone, PartialEq)]
pub struct Carried {
    pub elements: ProperElements,
    pub recipe: String,
}

word_enum! {
    /// Space-Track's classes of radar cross-section, which part at 0.1 m² and 1 m².
    RcsSize {
        Small = "small",
        Medium = "medium",
        Large = "large",
    }
}

/// What a SATCAT knows beyond an object's name and type.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Facts {
    pub launched: Option<Epoch>,
    pub decayed: Option<Epoch>,
    pub rcs_m2: Option<f64>,
    pub rcs_size: Option<RcsSize>,
    /// Whether it can still be commanded.
    pub is_working: Option<bool>,
}

/// The publisher's bookkeeping in a TLE or OMM, kept only so that it can be written out again.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Serials {
    /// An ASCII letter.
    pub classification: Option<u8>,
    pub element_set_no: Option<u32>,
    pub rev_at_epoch: Option<u32>,
}
