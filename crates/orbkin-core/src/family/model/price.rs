//! What a source must add to the log-likelihood: less the log of its prior probability, given the larger ones.

use super::background::BACKGROUND_SHARE;
use super::shape::SHAPE_PRICE;
use super::sky::Sky;
use super::source::Source;
use crate::family::convergence::{AGE_PADDING_DAYS, CONVERGENCE_PRICE, YOUNG_DAYS};
use crate::family::space::HIGH_ORBIT_KM;

/// Of a launch's second source, and of that where neither converges, so that only their shapes tell them apart.
const SECOND_PRICE: f64 = 8.0;
const SECOND_DIFFUSE_PRICE: f64 = 40.0;
/// What a second source for one cloud gains for each member by the model's misfit alone. It gains more if both are of one
/// launch and it does not converge, and if the cloud is low and has no launch to hold it together.
const MISFIT: f64 = 0.6;
const LOW_MISFIT: f64 = 0.3;
const SIBLING_MISFIT: f64 = 1.5;
/// The same for each fragment that a source takes from another launch, whose shape may merely be poor there.
const ADOPTED_MISFIT: f64 = 1.0;

/// Drag gives a diffuse cloud more structure: this much more misfit for each e-fold of its size above `LARGE`, and twice that
/// for a source that has no convergence of its own to show.
const DIFFUSE_MISFIT: f64 = 0.7;
const LARGE: f64 = 150.0;
/// Drag does not slice a cloud by inclination, so a source narrower in that than this share of its host pays less.
const SLICE_WIDTH: f64 = 0.6;
/// The misfit counts almost fully from this overlap up.
const TOUCHING: f64 = 0.33;

/// A young source is an event if this share of its members converge.
const CONVERGING: f64 = 0.6;
/// Two convergences may be one if the logs of their ages differ by less than this. One then gives the other's members
/// this mean log ratio by chance.
const SAME_AGE: f64 = 0.2;
const CHANCE_LOG_RATIO: f64 = 0.7;
/// Two sources are too far apart to overlap beyond this many times the sum of their spreads of inclination.
const APART: f64 = 6.0;
/// Or if the heights of each are this many of the other's spreads away.
const HEIGHTS_APART: f64 = 12.0;

pub fn price(sky: &Sky, source: &Source, all: &[&Source]) -> f64 {
    if source.held.is_some() {
        return 0.0;
    }
    let model = &source.model;
    let larger = all.iter().filter(|other| other.size() > source.size() && may_interact(source, other));
    let siblings = larger.clone().filter(|other| is_sibling(source, other));
    let as_second = |other: &&Source| {
        model.convergence.or(other.model.convergence).map_or(SECOND_DIFFUSE_PRICE, |_| SECOND_PRICE)
    };
    SHAPE_PRICE
        + model.shape.price()
        + model.labels.price(sky.unlabelled_share)
        + model.count * model.labels.misfiled_share() * ADOPTED_MISFIT
        + model.convergence.map_or(0.0, |_| CONVERGENCE_PRICE)
        + siblings.map(as_second).fold(0.0, f64::max)
        + model.count
            * larger
                .map(|host| misfit(sky, source, host) + 2.0 * coincidence(sky, source, host))
                .fold(0.0, f64::max)
}

pub fn is_sibling(one: &Source, other: &Source) -> bool {
    one.model.labels.own().is_some() && one.model.labels.own() == other.model.labels.own()
}

/// Whether the price of one may depend on the other.
pub fn may_interact(one: &Source, other: &Source) -> bool {
    let (a, b) = (&one.model.shape, &other.model.shape);
    (a.i_rad() - b.i_rad()).abs() < APART * (a.spread_i_rad + b.spread_i_rad)
        && a.heights_apart(b).min(b.heights_apart(a)) < HEIGHTS_APART
        || is_sibling(one, other)
}

/// The share of a source's members that lie where another outweighs the background.
pub fn overlap(sky: &Sky, guest: &Source, host: &Source) -> f64 {
    if guest.model.labels.own().is_some_and(|own| host.model.labels.launches().all(|launch| launch != own)) {
        return 0.0;
    }
    let (mut claimed, mut count) = (0.0, 1e-9);
    for &(n, weight) in &guest.sample {
        let fragment = &sky.fragments[n];
        let intensity = host.model.place_intensity(fragment);
        // A launch's own background is so thin that the far tail of any source would outweigh it.
        let background = fragment
            .label
            .map_or(fragment.background, |_| fragment.background.max(BACKGROUND_SHARE * fragment.smooth));
        claimed += weight * intensity / (intensity + background);
        count += weight;
    }
    claimed / count
}

/// No real cloud has the model's shape or one law of drag, so a second source for it always adds something for each member.
/// This much is no evidence.
fn misfit(sky: &Sky, guest: &Source, host: &Source) -> f64 {
    if is_young_event(sky, guest) && !is_coeval(sky, guest, host) {
        return 0.0;
    }
    let like_a_slice =
        (guest.model.shape.spread_i_rad / host.model.shape.spread_i_rad / SLICE_WIDTH).min(1.0).powi(2);
    let diffuse = (2.0 * (1.0 - host.converging)).min(1.0);
    let undated = (1.0 - 2.0 * guest.converging).max(0.0);
    let misfit = MISFIT
        + LOW_MISFIT * f64::from(is_low_and_unlabelled(sky, host))
        + SIBLING_MISFIT * f64::from(is_sibling(guest, host)) * (1.0 - guest.converging)
        + DIFFUSE_MISFIT * (1.0 + undated) * like_a_slice * diffuse * (host.size() / LARGE).ln().max(0.0);
    misfit * (overlap(sky, guest, host) / TOUCHING).tanh()
}

/// No misfit of an old cloud makes its pieces converge today.
fn is_young_event(sky: &Sky, source: &Source) -> bool {
    age_days(sky, source).is_some_and(|days| days < YOUNG_DAYS) && source.converging > CONVERGING
}

fn is_low_and_unlabelled(sky: &Sky, source: &Source) -> bool {
    let is_low = |&(n, _): &(usize, f64)| sky.fragments[n].object.point.a_km < HIGH_ORBIT_KM;
    source.model.labels.own().is_none() && source.sample.first().is_some_and(is_low)
}

fn age_days(sky: &Sky, source: &Source) -> Option<f64> {
    Some(sky.newest_days - source.model.convergence?.days + AGE_PADDING_DAYS)
}

fn is_coeval(sky: &Sky, one: &Source, other: &Source) -> bool {
    age_days(sky, one).zip(age_days(sky, other)).is_some_and(|(a, b)| (a / b).ln().abs() < SAME_AGE)
}

/// How much likelier, as a mean logarithm beyond chance, another source's convergence makes a source's members. So much of
/// its own evidence is only borrowed. In low orbit, errors of drag let a part of a cloud converge on a date of its own. In
/// high orbit unrelated planes stay near each other for years, so only a convergence of about the same date counts.
pub fn coincidence(sky: &Sky, guest: &Source, host: &Source) -> f64 {
    let may_be_part = is_low_and_unlabelled(sky, host) && !is_young_event(sky, guest);
    let Some(convergence) = host.model.convergence.filter(|_| may_be_part || is_coeval(sky, guest, host))
    else {
        return 0.0;
    };
    let tracks = sky.tracks(convergence.plane, guest.sample.iter().map(|&(n, _)| n));
    let log_ratio: f64 = tracks
        .iter()
        .zip(&guest.sample)
        .map(|(track, (_, weight))| weight * convergence.ratio(track).ln())
        .sum();
    (log_ratio / guest.model.count - if may_be_part { 0.0 } else { CHANCE_LOG_RATIO }).max(0.0)
}
