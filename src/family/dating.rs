//! When and where a cloud broke up.

use super::doubt::Doubt;
use super::meeting::Meeting;
use super::point::{CommonPoint, passage};
use super::{Breakup, Piece, phase, sample, scan};
use crate::dynamics::{Decay, Track, Tracks};
use crate::orbit::constants::{DAYS_PER_YEAR, EARTH_RADIUS_KM, MU_EARTH_KM3_S2};
use crate::orbit::{ElementSet, Epoch, Keplerian, Kind, Vec3};
use crate::progress::{Cancelled, Progress};
use crate::stats::{median, quantile};
use nalgebra::Rotation3;

/// More fragments than this add nothing that the model's own errors do not swamp.
const MOST_FRAGMENTS: usize = 400;
/// How far simulated orbits are rewound. Above `SLOW_ORBIT_KM` they turn slowly, and cost little.
const FAST_REWIND_YEARS: f64 = 70.0;
const SLOW_REWIND_YEARS: f64 = 170.0;
const SLOW_ORBIT_KM: f64 = 12_000.0;
/// Nothing was in orbit before October 1957; in days since J2000.
const SPACE_AGE_DAYS: f64 = -15_430.0;
/// Half the width of a 90% interval, in standard errors.
const NINETY: f64 = 1.645;

/// A break-up, with what is needed to test other orbits against it.
#[derive(Debug, Clone, Copy)]
pub struct Dated {
    pub breakup: Breakup,
    pub point: CommonPoint,
    /// Whether the positions along the orbits agreed too.
    pub gathered: bool,
    /// The point, referred to the equator.
    position_km: Vec3,
}

impl Dated {
    /// Whether both are sharp, and agree in time and place.
    pub fn coincides(&self, other: &Dated) -> bool {
        let (a, b) = (&self.breakup, &other.breakup);
        let reach_km = 3.0 * (a.miss_km + b.miss_km) + 0.005 * self.position_km.norm();
        let slack_days = a.latest.days_since(a.earliest) + b.latest.days_since(b.earliest);
        slack_days < 30.0
            && a.epoch.days_since(b.epoch).abs() <= slack_days
            && (self.position_km - other.position_km).norm() < reach_km
    }
}

/// How far back to look for the break-up of these pieces, in days since J2000.
pub fn horizon_days(pieces: &[&Piece]) -> f64 {
    let newest_days = pieces.iter().map(|piece| piece.set.epoch.days()).fold(f64::MIN, f64::max);
    if pieces.iter().all(|piece| piece.set.kind == Kind::Sgp4) {
        return SPACE_AGE_DAYS
            .clamp(newest_days - SLOW_REWIND_YEARS * DAYS_PER_YEAR, newest_days - DAYS_PER_YEAR);
    }
    let slow = pieces.iter().filter(|piece| piece.place.a_km > SLOW_ORBIT_KM).count() > pieces.len() / 2;
    newest_days - DAYS_PER_YEAR * if slow { SLOW_REWIND_YEARS } else { FAST_REWIND_YEARS }
}

/// The meeting of pieces that are taken for one cloud, though some may not belong, and the plane it refers to.
pub fn meeting_of(
    pieces: &[&Piece],
    progress: &Progress,
) -> Result<Option<(Meeting, Rotation3<f64>)>, Cancelled> {
    let (pieces, oldest_days) = (sample(pieces, MOST_FRAGMENTS), horizon_days(pieces));
    let rewound =
        Tracks::new(&pieces.iter().map(|piece| piece.start()).collect::<Vec<_>>(), oldest_days, progress)?;
    let tracks: Vec<&Track> = rewound.tracks.iter().collect();
    Ok(scan::meet(&tracks, oldest_days).map(|meeting| (meeting, rewound.to_equator)))
}

/// Dates pieces that are taken for one cloud. `None` where their orbits cannot tell.
pub fn date(pieces: &[&Piece], progress: &Progress) -> Result<Option<Breakup>, Cancelled> {
    progress.begin("dating", 0);
    let mut pieces = pieces.to_vec();
    pieces.sort_by(|a, b| a.by_orbit(b));
    let Some((meeting, plane)) = meeting_of(&pieces, progress)? else { return Ok(None) };
    Ok(refine(&pieces, &meeting, plane, progress)?.map(|dated| dated.breakup))
}

/// From a meeting to a date with its interval, and a point.
pub fn refine(
    pieces: &[&Piece],
    meeting: &Meeting,
    plane: Rotation3<f64>,
    progress: &Progress,
) -> Result<Option<Dated>, Cancelled> {
    let starts: Vec<_> = sample(pieces, MOST_FRAGMENTS).iter().map(|piece| piece.start()).collect();
    let mut epochs: Vec<f64> = starts.iter().map(|(set, _)| set.epoch.days()).collect();
    // No fragment was seen before the break-up, but a few pieces may not be fragments.
    let (Some(first_seen_days), Some(seen_days)) = (quantile(&mut epochs, 0.1), median(&mut epochs)) else {
        return Ok(None);
    };
    // Shorter tracks are sampled more finely.
    let rewind = |days: f64, margin_days: f64| {
        Tracks::in_plane(&starts, plane, days - 0.1 * (seen_days - days).abs() - margin_days - 10.0, progress)
    };
    let mut rewound =
        rewind(meeting.days, (6.0 * meeting.sigma_days).min((seen_days - meeting.days).abs() + 100.0))?;
    let mut tracks: Vec<&Track> = rewound.tracks.iter().collect();
    let Some(mut point) = CommonPoint::fit(&tracks, meeting) else { return Ok(None) };
    let Some(doubt) = Doubt::new(&tracks, meeting, &point, seen_days) else { return Ok(None) };
    let mut gathering =
        phase::gathering(&tracks, &point, doubt.window_days() + (point.days - meeting.days).abs());
    if let Some((days, sigma_days)) = gathering {
        // The positions were carried there at steady rates from the point's date; now they are rewound properly.
        if days < meeting.days - 10.0 {
            rewound = rewind(days, 0.0)?;
            tracks = rewound.tracks.iter().collect();
        }
        point =
            CommonPoint::fit(&tracks, &meeting.moved(days.min(first_seen_days), &tracks)).unwrap_or(point);
        gathering = phase::gathering(&tracks, &point, 1.0 + 5.0 * sigma_days + (point.days - days).abs());
    }
    let interval = gathering.map(|(_, sigma_days)| (NINETY * sigma_days, NINETY * sigma_days));
    let Some((before_days, after_days)) = interval.or_else(|| doubt.interval_days()) else { return Ok(None) };
    let days = gathering.map_or(point.days, |(days, _)| days).min(first_seen_days);
    tracks.retain(|track| meeting.ratio(track) > 1.0 || track.at(meeting.days).is_none());
    let Some([miss_km, ejection_m_s, ejection_90_m_s]) = at_the_point(&tracks, &point) else {
        return Ok(None);
    };
    let position_km = plane * point.position_km;
    let breakup = Breakup {
        epoch: Epoch::from_days(days),
        earliest: Epoch::from_days(days - before_days),
        latest: Epoch::from_days((days + after_days).min(first_seen_days)),
        height_km: position_km.norm() - EARTH_RADIUS_KM,
        latitude_deg: position_km.z.atan2(position_km.xy().norm()).to_degrees(),
        miss_km,
        ejection_m_s,
        ejection_90_m_s,
        decay_share: point.share,
    };
    Ok((breakup.height_km > 0.0).then_some(Dated {
        breakup,
        point,
        gathered: gathering.is_some(),
        position_km,
    }))
}

/// The median miss, and the median and 90th-percentile speeds relative to the median velocity. They are taken
/// from the half of the fragments that drag has moved least, for whose sake the point was placed.
fn at_the_point(tracks: &[&Track], point: &CommonPoint) -> Option<[f64; 3]> {
    let orbits: Vec<_> =
        tracks.iter().filter_map(|track| Some(track.at(point.days)?.dragged(point.share))).collect();
    let usual_rise_km = median(&mut orbits.iter().map(|orbit| orbit.drift.a_km).collect::<Vec<_>>())?;
    let (mut misses_km, mut velocities) = (Vec::new(), Vec::new());
    for orbit in orbits.iter().filter(|orbit| orbit.drift.a_km <= usual_rise_km.max(5.0)) {
        let ((direction, miss_km), e, [node, past_node, _]) =
            (passage(orbit, &point.position_km), orbit.eccentricity(), orbit.axes());
        // v = √(μ/p) n × (r̂ + e)
        let speed_m_s = 1e3 * (MU_EARTH_KM3_S2 / (orbit.a_km * (1.0 - e.norm_sqr()).max(1e-6))).sqrt();
        velocities.push((past_node * (direction + e).re - node * (direction + e).im) * speed_m_s);
        misses_km.push(miss_km.norm());
    }
    let middle = Vec3::from_fn(|axis, _| {
        median(&mut velocities.iter().map(|v| v[axis]).collect::<Vec<_>>()).unwrap_or(0.0)
    });
    let mut speeds: Vec<f64> = velocities.iter().map(|v| (v - middle).norm()).collect();
    Some([median(&mut misses_km)?, median(&mut speeds)?, quantile(&mut speeds, 0.9)?])
}

/// The mean orbits of these sets at an earlier epoch, with drag as the break-up's fit had it. `None` for
/// an orbit that drag or the model's range keeps from being rewound so far.
pub fn orbits_at(sets: &[ElementSet], breakup: Option<&Breakup>, epoch: Epoch) -> Vec<Option<Keplerian>> {
    let starts: Vec<_> = sets.iter().map(|set| (*set, Decay::measure(set, set))).collect();
    let share = breakup.map_or(1.0, |breakup| breakup.decay_share);
    let rewound = Tracks::in_plane(&starts, Rotation3::identity(), epoch.days(), &Progress::default());
    rewound
        .iter()
        .flat_map(|all| &all.tracks)
        .map(|track| Some(track.at(epoch.days())?.dragged(share).keplerian()))
        .collect()
}
