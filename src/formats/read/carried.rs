//! The proper elements in a row that `orbkin proper FILE` printed.

use super::fields::Fields;
use super::keys::Field;
use crate::formats::Carried;
use crate::formats::proper::seal;
use crate::orbit::ElementSet;
use crate::proper::{Method, ProperElements, Quality, Resonance};
use orbkin_core::with_fields;

/// Those that no longer match their seal are left out, as a repair.
pub(super) fn read(fields: &Fields, set: &ElementSet, repairs: &mut Vec<String>) -> Option<Box<Carried>> {
    let (recipe, given) = (fields.get(Field::Recipe)?, fields.get(Field::Seal)?);
    let sealed = elements(fields).filter(|elements| given.parse() == Ok(seal(set, elements, recipe)));
    if sealed.is_none() {
        repairs.push("the row was edited or rounded, so its proper elements were left out".into());
    }
    Some(Box::new(Carried { elements: sealed?, recipe: recipe.into() }))
}

fn elements(fields: &Fields) -> Option<ProperElements> {
    let number = |field| fields.raw(field).parse().ok().filter(|x: &f64| x.is_finite());
    Some(with_fields!(ProperElements::blank(), {
        a_km: number(Field::ProperAxis)?,
        e: number(Field::ProperEccentricity)?,
        i_deg: number(Field::ProperInclination)?,
        sigma_e: number(Field::SigmaEccentricity),
        sigma_i_deg: number(Field::SigmaInclination),
        node_rate_deg_day: number(Field::NodeRate)?,
        perigee_rate_deg_day: number(Field::PerigeeRate)?,
        action_e: number(Field::ActionEccentricity),
        action_i_deg: number(Field::ActionInclination),
        method: Method::from_word(fields.raw(Field::Method))?,
        quality: Quality::from_word(fields.raw(Field::Quality))?,
        calendar_share: number(Field::CalendarShare),
        reentry_epoch: fields.raw(Field::ReentryEpoch).parse().ok(),
        resonance: Resonance::from_word(fields.raw(Field::Resonance)),
        libration_deg: number(Field::Libration),
        libration_centre_deg: number(Field::LibrationCentre),
        libration_years: number(Field::LibrationPeriod),
        drift_deg_day: number(Field::Drift),
        resonant_action: number(Field::ResonantAction),
    }))
}
