//! What a source must add to the log-likelihood: less the log of its prior probability, given the larger ones.

use super::sky::Sky;
use super::source::Source;
use crate::family::convergence::{AGE_PADDING_DAYS, CONVERGENCE_PRICE};
use crate::t;

/// Two sources are too far apart to overlap beyond this many times the sum of their spreads of inclination.
const APART: f64 = 6.0;

pub fn price(sky: &Sky, source: &Source, all: &[&Source]) -> f64 {
    if source.held.is_some() {
        return 0.0;
    }
    let model = &source.model;
    let larger = all.iter().filter(|other| other.size() > source.size() && may_interact(source, other));
    let siblings = larger.clone().filter(|other| is_sibling(source, other));
    let repeat = |other: &&Source| match (&model.convergence, &other.model.convergence) {
        // Without dates, only their shapes say that they are two events.
        (None, None) => t!("PUNDATED", 40.0),
        _ => t!("PEXTRA", 8.0),
    };
    t!("PSOURCE", 8.0)
        + model.shape.price()
        + model.labels.price(sky.unlabelled_share)
        + model.convergence.map_or(0.0, |_| t!("PEVENT", CONVERGENCE_PRICE))
        + siblings.map(repeat).fold(0.0, f64::max)
        + model.count * larger.map(|host| repulsion(sky, source, host)).fold(0.0, f64::max)
}

pub fn is_sibling(one: &Source, other: &Source) -> bool {
    one.model.labels.own().is_some() && one.model.labels.own() == other.model.labels.own()
}

/// Whether the price of one may depend on the other.
pub fn may_interact(one: &Source, other: &Source) -> bool {
    let (a, b) = (&one.model.shape, &other.model.shape);
    (a.i_rad() - b.i_rad()).abs() < APART * (a.spread_i_rad + b.spread_i_rad) || is_sibling(one, other)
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
        let floor = fragment.background.max(t!("OFLOOR", 0.07) * fragment.smooth * f64::from(fragment.label.is_some()));
        claimed += weight * intensity / (intensity + floor);
        count += weight;
    }
    claimed / count
}

/// No real cloud has the model's shape or one law of drag, so a second source for it always adds something for each member.
/// This much is no evidence.
fn repulsion(sky: &Sky, guest: &Source, host: &Source) -> f64 {
    let borrowed = t!("SHARED", 2.0) * coincidence(sky, guest, host);
    // No misfit of an old cloud makes its pieces converge today.
    if age_days(sky, guest).is_some_and(|days| days < t!("YOUNG", 800.0)) && !is_coeval(sky, guest, host) && guest.converging > t!("YOUNGC", 0.6) {
        return borrowed;
    }
    let (own, other) = (&guest.model.shape, &host.model.shape);
    let like_a_slice = (own.spread_i_rad / other.spread_i_rad / t!("SLICE", 0.4)).min(1.0).powi(2)
        / (1.0 + (t!("SLICEOFF", 0.0) * (own.i_rad() - other.i_rad()) / other.spread_i_rad).powi(2));
    let diffuse = (1.0 - host.converging).clamp(t!("DIFLO", 0.0), 0.5);
    let blunt = (1.0 - t!("BLUNT", 0.0) * guest.converging).max(0.0);
    let misfit = t!("MISFIT", 0.6)
        + t!("SIBFIT", 1.5) * f64::from(is_sibling(guest, host)) * (1.0 - t!("SIBSHARP", 1.0) * guest.converging)
        + like_a_slice * (t!("SLICEFIT", 0.0) * blunt + t!("DIFFUSE", 2.5) * diffuse * (host.size() / t!("LARGE", 100.0)).ln().max(0.0));
    misfit * (t!("OGAIN", 5.0) * overlap(sky, guest, host)).tanh() + borrowed
}

fn age_days(sky: &Sky, source: &Source) -> Option<f64> {
    Some(sky.newest_days - source.model.convergence?.days + AGE_PADDING_DAYS)
}

/// Whether both converge at about the same age.
pub fn is_coeval(sky: &Sky, one: &Source, other: &Source) -> bool {
    age_days(sky, one).zip(age_days(sky, other)).is_some_and(|(a, b)| (a / b).ln().abs() < t!("SAMEAGE", 0.2))
}

/// How much likelier, as a mean logarithm beyond chance, the convergence of another source of about the same date makes a
/// source's members. So much of its own evidence is only borrowed.
pub fn coincidence(sky: &Sky, guest: &Source, host: &Source) -> f64 {
    let Some(convergence) = host.model.convergence.filter(|_| is_coeval(sky, guest, host)) else { return 0.0 };
    let tracks = sky.tracks(convergence.plane, guest.sample.iter().map(|&(n, _)| n));
    let convergence = if t!("LOOSE", 0.0) > 0.0 { convergence.loosened() } else { convergence };
    let log_ratio: f64 = tracks.iter().zip(&guest.sample).map(|(track, (_, weight))| weight * convergence.ratio(track).ln()).sum();
    (log_ratio / guest.model.count - t!("CHANCE", 0.7)).max(0.0)
}
