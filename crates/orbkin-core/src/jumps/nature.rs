//! Whether an object can manoeuvre, and so whether its step is a warning.

use super::step::Step;
use crate::orbit::constants::DAYS_PER_YEAR;
use crate::orbit::{Epoch, Object, ObjectId, ObjectType, names_stage, word_enum};

/// A spacecraft of unknown status is taken for dead at this age. Each year that it is seen to coast counts as so many more.
const DEAD_AT_YEARS: f64 = 25.0;
const YEARS_PER_QUIET_YEAR: f64 = 6.0;
/// Whatever its age or status, a spacecraft that has coasted for less may still be on its way to a graveyard; and so may
/// a stage in the year of its launch, or be venting.
const LEAST_QUIET_DAYS: f64 = 60.0;

word_enum! {
    /// What a step is taken for.
    #[non_exhaustive]
    JumpKind {
        /// The object cannot manoeuvre.
        Unexplained = "unexplained",
        /// It can, or may for all that is known.
        Manoeuvre = "manoeuvre",
    }
}

/// A step in an object's history, and what it is taken for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Jump {
    pub object_id: ObjectId,
    pub kind: JumpKind,
    pub step: Step,
}

/// What the catalogue says of an object.
#[derive(Debug, Clone, Copy)]
pub struct Nature<'a> {
    pub object: &'a Object,
    /// These two are from a SATCAT.
    pub launched: Option<Epoch>,
    pub is_working: Option<bool>,
}

impl Nature<'_> {
    pub fn judge(&self, step: Step) -> Jump {
        let kind = if self.was_dead(&step) { JumpKind::Unexplained } else { JumpKind::Manoeuvre };
        Jump { object_id: self.object.id, kind, step }
    }

    fn was_dead(&self, step: &Step) -> bool {
        let (object, has_coasted) = (self.object, step.quiet_days >= LEAST_QUIET_DAYS);
        let launched = self.launched.or_else(|| format!("{}-07-01", object.launch()?.get(..4)?).parse().ok());
        let age_years = launched.map(|launched| step.before.days_since(launched) / DAYS_PER_YEAR);
        let named = (object.is_named_as_debris().then_some(ObjectType::Debris))
            .or_else(|| names_stage(&object.name).then_some(ObjectType::RocketBody));
        match (object.object_type.or(named), self.is_working) {
            (_, Some(true)) => false,
            (Some(ObjectType::Debris), _) => true,
            (Some(ObjectType::RocketBody), _) => has_coasted || age_years.is_none_or(|years| years > 1.0),
            _ if !step.orbits_meet || step.is_on_station || !has_coasted => false,
            (_, Some(false)) => true,
            (_, None) => {
                age_years.unwrap_or(0.0) + YEARS_PER_QUIET_YEAR * step.quiet_days / DAYS_PER_YEAR
                    >= DEAD_AT_YEARS
            }
        }
    }
}
