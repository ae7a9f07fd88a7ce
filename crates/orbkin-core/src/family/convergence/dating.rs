//! When and where a cloud broke up.

use super::along_track::along_track;
use super::common_point::CommonPoint;
use super::ejection::EjectionSpeeds;
use super::likelihood::Convergence;
use super::node_scan::{CONVERGENCE_PRICE, OTHER_AGES_DAYS, RESTARTED, find_convergence};
use super::rewind::{Plane, SPACE_AGE_DAYS, horizon_days, rewind, rewind_each};
use crate::calibration::DATE_INTERVAL;
use crate::dynamics::Track;
use crate::family::result::{Breakup, DateErrors};
use crate::family::space::ObjectHistory;
use crate::orbit::constants::EARTH_RADIUS_KM;
use crate::orbit::{Epoch, Vec3};
use crate::progress::{Cancelled, Progress};
use crate::stats::{mad, median, quantile};
use std::borrow::Cow;

/// A younger cloud is rewound again, since shorter tracks are sampled more finely.
const FINELY_DAYS: f64 = 2500.0;
/// A fit that is begun again at another age counts if it has this share of the first one's support.
const AS_WELL: f64 = 0.7;
/// More fragments than this add nothing that the model's own errors do not swamp.
pub const MOST_DATED: usize = 400;
/// No fragment was seen before the break-up, but this share of a cloud may not be its fragments.
const BACKGROUND_SHARE: f64 = 0.1;
/// Tracks reach past a date by this share of its age and these days, for the fit may move it.
const MARGIN_OF_AGE: f64 = 0.1;
const MARGIN_DAYS: f64 = 10.0;
/// And by this many standard errors of a first date, but no more than its age and these days.
const MARGIN_SIGMAS: f64 = 6.0;
const WIDEST_MARGIN_DAYS: f64 = 100.0;
/// A catalogue has about a hundred clouds to date, so the positions along the orbits must beat chance by more than that.
const SHARP_LOG_ODDS: f64 = 5.0;
/// Objects were shed if the spread of their inclinations, as a speed, and their median speed are both under these.
pub const SHED_TILT_M_S: f64 = 1.5;
pub const SHED_M_S: f64 = 8.0;

/// A break-up, with what is needed to test other orbits against it.
#[derive(Debug, Clone, Copy)]
pub struct Dated {
    pub breakup: Breakup,
    pub point: CommonPoint,
    /// The fragments' median velocity there, in the plane of the tracks.
    pub velocity_m_s: Vec3,
    /// Their median speed relative to it, errors of rewinding included.
    pub scatter_m_s: f64,
    /// If not, only the nodes give the date, and the point is a guess.
    pub planes_meet: bool,
    /// Whether the positions along the orbits agreed too.
    pub along_track_agrees: bool,
    /// What the interval was made from, unless the positions along the orbits gave it.
    pub errors: DateErrors,
    /// When the first fragments were seen. The break-up is not held to be earlier.
    pub first_seen: Epoch,
}

/// The convergence of objects that are taken for one cloud, though some may not belong.
fn convergence_of(objects: &[&ObjectHistory], progress: &Progress) -> Result<Option<Convergence>, Cancelled> {
    let journeys: Vec<_> = objects.iter().map(|&object| (object, horizon_days(object))).collect();
    let plane = Plane::of(objects.iter().copied());
    Ok(find_convergence(&rewind_each(&journeys, plane, progress)?.iter().collect::<Vec<_>>(), plane))
}

/// Convergences that were begun at other ages and hold about as well, best first.
pub fn other_starts(
    objects: &[&ObjectHistory],
    convergence: &Convergence,
    progress: &Progress,
) -> Result<Vec<Convergence>, Cancelled> {
    let journeys: Vec<_> =
        objects.iter().take(RESTARTED).map(|&object| (object, horizon_days(object))).collect();
    let tracks = rewind_each(&journeys, convergence.plane, progress)?;
    let tracks: Vec<&Track> = tracks.iter().collect();
    let seen_days = tracks.iter().map(|track| track.start_days).fold(f64::MIN, f64::max);
    let restarted = OTHER_AGES_DAYS
        .map(|age_days| convergence.restarted(seen_days - age_days, &tracks).fitted_to(&tracks));
    let all = restarted.into_iter().chain(find_convergence(&tracks, convergence.plane));
    let mut starts: Vec<_> = all.map(|other| (other.support(&tracks), other)).collect();
    starts.retain(|(support, _)| *support > CONVERGENCE_PRICE.max(AS_WELL * convergence.support(&tracks)));
    starts.sort_by(|a, b| b.0.total_cmp(&a.0));
    Ok(starts.into_iter().map(|(_, other)| other).collect())
}

/// Dates objects that are taken for one cloud. `None` where their orbits cannot tell.
pub fn date(objects: &[&ObjectHistory], progress: &Progress) -> Result<Option<Breakup>, Cancelled> {
    progress.begin("dating", 0);
    let objects = ObjectHistory::first_drawn(objects.iter().copied(), MOST_DATED);
    let Some(convergence) = convergence_of(&objects, progress)? else { return Ok(None) };
    let dated = refine(&objects, &[], &convergence, progress)?;
    Ok(dated.and_then(|dated| dated.breakup.within(Epoch::from_days(SPACE_AGE_DAYS), dated.first_seen)))
}

/// From a convergence to a date with its interval, and a point. `known` are the objects' tracks, if there are any.
pub fn refine(
    objects: &[&ObjectHistory],
    known: &[Track],
    convergence: &Convergence,
    progress: &Progress,
) -> Result<Option<Dated>, Cancelled> {
    let plane = convergence.plane;
    let mut epochs: Vec<f64> = objects.iter().map(|object| object.first().epoch.days()).collect();
    let (Some(first_seen_days), Some(seen_days)) =
        (quantile(&mut epochs, BACKGROUND_SHARE), median(&mut epochs))
    else {
        return Ok(None);
    };
    let rewind = |days: f64, margin_days: f64| {
        let oldest_days = days - MARGIN_OF_AGE * (seen_days - days).abs() - margin_days - MARGIN_DAYS;
        rewind(objects, plane, oldest_days, progress)
    };
    let widest_days = (seen_days - convergence.days).abs() + WIDEST_MARGIN_DAYS;
    let mut rewound = match known.is_empty() || seen_days - convergence.days < FINELY_DAYS {
        true => {
            Cow::Owned(rewind(convergence.days, (MARGIN_SIGMAS * convergence.sigma_days).min(widest_days))?)
        }
        false => Cow::Borrowed(known),
    };
    let fit = |rewound: &[Track]| CommonPoint::fit(&rewound.iter().collect::<Vec<_>>(), convergence);
    let mut fitted = fit(&rewound);
    if fitted.is_none() {
        // The fit may have run off the tracks' end: where planes part slowly, a convergence can be years late.
        rewound = rewind(convergence.days, widest_days / 2.0)?.into();
        fitted = fit(&rewound);
    }
    let Some(mut point) = fitted else { return Ok(None) };
    let mut tracks: Vec<&Track> = rewound.iter().collect();
    let Some(errors) = DateErrors::measure(&tracks, convergence, &point, seen_days) else { return Ok(None) };
    let window_days = errors.window_days() + (point.days - convergence.days).abs();
    let mut together = None;
    if let Some(first) = along_track(&tracks, &point, window_days) {
        // The positions were carried there at steady rates from the point's date; now they are rewound properly.
        if first.days < convergence.days - MARGIN_DAYS {
            rewound = rewind(first.days, 0.0)?.into();
            tracks = rewound.iter().collect();
        }
        let moved = CommonPoint::fit(&tracks, &convergence.moved(first.days.min(first_seen_days), &tracks))
            .unwrap_or(point);
        together =
            along_track(&tracks, &moved, window_days).filter(|second| second.log_odds > SHARP_LOG_ODDS);
        point = if together.is_some() { moved } else { point };
    }
    let converging: Vec<&Track> = (tracks.iter().copied())
        .filter(|track| convergence.ratio(track) > 1.0 || track.at(convergence.days).is_none())
        .collect();
    let Some(ejection) = EjectionSpeeds::at(&point, &converging) else { return Ok(None) };
    let planes_meet = together.is_some() || ejection.planes_meet();
    let (days, errors) = match together {
        Some(timing) => (timing.days, errors),
        None if planes_meet => (point.days, errors),
        None if were_shed(objects, &ejection) => return Ok(None),
        None => (convergence.days, errors.of_nodes(&tracks, convergence, seen_days)),
    };
    let interval = together.map(|timing| (days - timing.earliest_days, timing.latest_days - days));
    let Some((before_days, after_days)) = interval.or_else(|| errors.interval_days(&DATE_INTERVAL)) else {
        return Ok(None);
    };
    let [ejection_m_s, ejection_90_m_s] =
        if planes_meet { ejection.reported_m_s } else { ejection.implied_m_s };
    let position_km = plane.to_equator() * point.position_km;
    let breakup = Breakup {
        epoch: Epoch::from_days(days),
        earliest: Epoch::from_days(days - before_days),
        latest: Epoch::from_days(days + after_days),
        height_km: position_km.norm() - EARTH_RADIUS_KM,
        latitude_deg: position_km.z.atan2(position_km.xy().norm()).to_degrees(),
        miss_km: ejection.miss_km,
        ejection_m_s,
        ejection_90_m_s,
        drag_scale: point.drag_scale,
    };
    Ok((breakup.height_km > 0.0).then_some(Dated {
        breakup,
        point,
        along_track_agrees: together.is_some(),
        errors,
        velocity_m_s: ejection.velocity_m_s,
        scatter_m_s: ejection.measured_m_s[0],
        planes_meet,
        first_seen: Epoch::from_days(first_seen_days),
    }))
}

/// Whether the objects came off without a blast, which goes on for years. One inclination alone does not show that:
/// a blast at the orbit's highest latitude leaves it too.
fn were_shed(objects: &[&ObjectHistory], ejection: &EjectionSpeeds) -> bool {
    let spread_deg = mad(&objects.iter().map(|object| object.point.i_deg).collect::<Vec<_>>());
    let is_one_inclination = spread_deg
        .zip(objects.first())
        .is_some_and(|(deg, object)| deg.to_radians() * object.point.speed_m_s() < SHED_TILT_M_S);
    is_one_inclination && ejection.implied_m_s[0] < SHED_M_S
}
