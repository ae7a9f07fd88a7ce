//! What kind of event made a cloud, as far as orbits can tell. Each part is evidence, and none is a probability.

use super::approaches::{Approach, Carrier, Role, Screening, ScreeningError, screen};
use crate::breakup::Origin;
use crate::family::{Breakup, DateQuality, ElementPoint, SHED_M_S, SHED_TILT_M_S};
use crate::orbit::ElementSet;
use crate::orbit::constants::EARTH_RADIUS_KM;
use crate::progress::Progress;
use crate::stats::{mad, median};

/// Springs and latches give less than these as the median and the 90th percentile. The model's explosions give 50 m/s.
const GENTLE_M_S: [f64; 2] = [SHED_M_S, 2.0 * SHED_M_S];

/// Two dates that are each vaguer than this would agree by chance among the hundreds of clouds in the sky.
const WIDEST_MATCHED_DAYS: f64 = 30.0;
/// A cloud's point is sharp in height, and vague along its track.
const SAME_HEIGHT_KM: f64 = 20.0;
const SAME_LATITUDE_DEG: f64 = 3.0;
const SAME_POINT_KM: f64 = 350.0;
/// Clouds that leave one point at less than this from each other are parts of one.
const LEAST_IMPACT_M_S: f64 = 500.0;

/// A low orbit has a few passes this near in a day, so a vaguer date than this would always find one at the point.
pub const WIDEST_SCREENED_DAYS: f64 = 2.0;
/// What two TLEs of up to [`RELEVANT_SET_DAYS`] from the event may turn a hit into.
pub const NEAR_KM: f64 = 5.0;
pub const RELEVANT_SET_DAYS: f64 = 30.0;
/// The interval is one of 90%, so it is widened on either side by this share of its width and by five minutes.
const INTERVAL_MARGIN: f64 = 0.25;
const LEAST_MARGIN_DAYS: f64 = 5.0 / 1440.0;

/// How the pieces came off.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Manner {
    /// At one time, and fast.
    Burst,
    /// At one time, and no faster than covers and clamps are let go.
    Release,
    /// At no one time that the orbits show, and with next to no speed across the track.
    Shed,
    Unknown,
}

impl Manner {
    pub fn of(breakup: Option<&Breakup>, quality: Option<DateQuality>, tilt_m_s: f64) -> Self {
        match breakup
            .filter(|breakup| quality != Some(DateQuality::Doubtful) && breakup.ejection_m_s.is_finite())
        {
            Some(at) if at.ejection_m_s < GENTLE_M_S[0] && at.ejection_90_m_s < GENTLE_M_S[1] => {
                Self::Release
            }
            Some(_) => Self::Burst,
            None if tilt_m_s < SHED_TILT_M_S => Self::Shed,
            None => Self::Unknown,
        }
    }

    pub fn word(self) -> &'static str {
        match self {
            Self::Burst => "burst",
            Self::Release => "release",
            Self::Shed => "shed",
            Self::Unknown => "unknown",
        }
    }
}

/// The median difference from the median inclination, as a speed across the track. Drag leaves it alone, so it needs
/// no date. NaN for fewer than three orbits.
pub fn tilt_m_s(points: &[ElementPoint]) -> f64 {
    let known = || points.iter().filter(|point| point.i_deg.is_finite());
    let degrees: Vec<_> = known().map(|point| point.i_deg).collect();
    let speed_m_s = median(&mut known().map(ElementPoint::speed_m_s).collect::<Vec<_>>());
    let tilt = mad(&degrees).filter(|_| degrees.len() >= 3).zip(speed_m_s);
    tilt.map_or(f64::NAN, |(deg, speed_m_s)| deg.to_radians() * speed_m_s)
}

fn is_at(breakup: &Breakup, height_km: f64, latitude_deg: f64) -> bool {
    (breakup.height_km - height_km).abs() < SAME_HEIGHT_KM
        && (breakup.latitude_deg - latitude_deg).abs() < SAME_LATITUDE_DEG
}

/// Two clouds that left one point at one time, in different directions.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Collision {
    /// Between the points that each cloud gives alone.
    pub gap_km: f64,
    pub speed_km_s: f64,
}

impl Collision {
    /// Whether two clouds' dates, heights and latitudes agree, so that it is worth rewinding them.
    pub fn is_possible(one: &Breakup, other: &Breakup) -> bool {
        one.width_days().max(other.width_days()) <= WIDEST_MATCHED_DAYS
            && one.overlaps(other, margin_days(one) + margin_days(other))
            && is_at(one, other.height_km, other.latitude_deg)
    }

    /// Both clouds must have been rewound to the same instant.
    pub fn between(one: &Origin, other: &Origin) -> Option<Self> {
        let (gap_km, speed_m_s) =
            ((one.point_km - other.point_km).norm(), (one.velocity_m_s - other.velocity_m_s).norm());
        (gap_km < SAME_POINT_KM && speed_m_s > LEAST_IMPACT_M_S)
            .then_some(Self { gap_km, speed_km_s: 1e-3 * speed_m_s })
    }
}

fn margin_days(breakup: &Breakup) -> f64 {
    INTERVAL_MARGIN * breakup.width_days() + LEAST_MARGIN_DAYS
}

/// What passed within [`NEAR_KM`] of a parent about the time of its break-up.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Passers {
    /// At the height, latitude and time of the break-up, closest first. `other` is a place among the others.
    pub at_the_point: Vec<Approach>,
    /// How many passed elsewhere or at other times in `days` about it, which shows how common such a pass is.
    pub elsewhere: usize,
    pub days: f64,
}

impl Passers {
    /// `None` if SGP4 cannot carry the parent to that time.
    pub fn find(
        parent: &ElementSet,
        others: &[ElementSet],
        breakup: &Breakup,
        progress: &Progress,
    ) -> Result<Option<Self>, ScreeningError> {
        let margin_days = margin_days(breakup);
        let during = breakup.earliest.plus_days(-margin_days)..=breakup.latest.plus_days(margin_days);
        let width_days = during.end().days_since(*during.start());
        let days = width_days.ceil();
        let from = during.start().plus_days(-0.5 * (days - width_days));
        let sets: Vec<_> =
            others.iter().map(|&set| (set, Role::Other)).chain([(*parent, Role::Object)]).collect();
        let found =
            screen(&sets, &Screening { days, within_km: NEAR_KM, ..Screening::starting(from) }, progress)?;
        let is_carried = found.not_carried.iter().all(|left_out| left_out.set != others.len());
        let is_at_the_point = |approach: &Approach| {
            let state = Carrier::new(parent, approach.tca).ok().and_then(|carrier| carrier.state(0.0));
            during.contains(&approach.tca)
                && state.map(|state| state.position_km).is_some_and(|place| {
                    is_at(
                        breakup,
                        place.norm() - EARTH_RADIUS_KM,
                        place.z.atan2(place.xy().norm()).to_degrees(),
                    )
                })
        };
        let (mut at_the_point, elsewhere): (Vec<_>, Vec<_>) =
            found.approaches.into_iter().partition(is_at_the_point);
        at_the_point.sort_by(|a, b| a.miss_km.total_cmp(&b.miss_km));
        Ok(is_carried.then_some(Self { at_the_point, elsewhere: elsewhere.len(), days }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::orbit::{Cartesian, Epoch, Keplerian, Sgp4Terms, Vec3};

    fn breakup(days: f64, width_days: f64, latitude_deg: f64) -> Breakup {
        let [earliest, latest] = [-0.5, 0.5].map(|side| Epoch::from_days(days + side * width_days));
        Breakup { earliest, latest, height_km: 800.0, latitude_deg, ..Breakup::at(Epoch::from_days(days)) }
    }

    #[test]
    fn the_manner_follows_from_the_date_and_the_speeds() {
        let at = |ejection_m_s, ejection_90_m_s| Breakup {
            ejection_m_s,
            ejection_90_m_s,
            ..breakup(0.0, 1.0, 0.0)
        };
        let (fair, doubtful) = (Some(DateQuality::Fair), Some(DateQuality::Doubtful));
        assert_eq!(Manner::of(Some(&at(40.0, 120.0)), fair, 0.5), Manner::Burst);
        assert_eq!(Manner::of(Some(&at(2.0, 5.0)), fair, 0.5), Manner::Release);
        assert_eq!(Manner::of(Some(&at(9.0, 20.0)), doubtful, 0.5), Manner::Shed);
        assert_eq!(Manner::of(Some(&breakup(0.0, 0.0, 0.0)), None, 20.0), Manner::Unknown);
        assert_eq!(Manner::of(None, None, tilt_m_s(&[])), Manner::Unknown);

        // A push of 10 m/s across the track, at the node, tilts an orbit of 7,546 m/s by 0.0759°.
        let points =
            [50.0 - 0.0759, 50.0, 50.0 + 0.0759].map(|i_deg| ElementPoint { a_km: 7000.0, e: 0.0, i_deg });
        assert!((tilt_m_s(&points) - 10.0).abs() < 0.02);
    }

    #[test]
    fn two_clouds_from_one_point_are_a_collision_only_if_they_part_fast() {
        let origin = |position_km: Vec3, velocity_km_s: Vec3| {
            let kick =
                |n: u32| Vec3::from_fn(|axis, _| 0.05 * (f64::from(n * n) * (1.3 + axis as f64)).sin());
            let piece =
                |n| Cartesian { position_km, velocity_km_s: velocity_km_s + kick(n) }.keplerian().unwrap();
            Origin::of(&(0..60).map(piece).collect::<Vec<_>>(), 7178.0, 0.0)
        };
        let (here, there) = (Vec3::x() * 7178.0, Vec3::y() * 7178.0);
        let northwards = origin(here, Vec3::z() * 7.45);
        let found = Collision::between(&northwards, &origin(here, Vec3::y() * 7.45)).unwrap();
        assert!(found.gap_km < 10.0 && (found.speed_km_s - 7.45 * 2_f64.sqrt()).abs() < 0.05, "{found:?}");
        assert_eq!(Collision::between(&northwards, &origin(here, Vec3::z() * 7.5)), None);
        assert_eq!(Collision::between(&northwards, &origin(there, Vec3::x() * 7.45)), None);

        let others = [
            breakup(0.3, 1.0, 71.0),
            breakup(9.0, 1.0, 71.0),
            breakup(0.3, 1.0, 50.0),
            breakup(0.3, 99.0, 71.0),
        ];
        assert_eq!(
            others.map(|other| Collision::is_possible(&breakup(0.0, 0.1, 72.0), &other)),
            [true, false, false, false]
        );
    }

    /// Two orbits with one node meet there at their epoch.
    #[test]
    fn a_pass_counts_only_at_the_time_and_place_of_the_break_up() {
        let set = |i_deg: f64, mean_anomaly_deg: f64| {
            let orbit =
                Keplerian { a_km: 7178.0, e: 0.0, i_deg, raan_deg: 0.0, argp_deg: 0.0, mean_anomaly_deg };
            ElementSet::from_sgp4(Epoch::J2000, orbit, Sgp4Terms::default().with_axis_of(&orbit).unwrap())
                .unwrap()
        };
        let (parent, others) = (set(20.0, 0.0), [set(90.0, 10.0), set(160.0, 0.0)]);
        let find =
            |breakup| Passers::find(&parent, &others, &breakup, &Progress::default()).unwrap().unwrap();
        let found = find(breakup(0.0, 0.001, 0.0));
        assert!(matches!(found.at_the_point[..], [Approach { other: 1, .. }]), "{found:?}");
        let elsewhere = find(breakup(0.0, 0.001, 15.0));
        assert_eq!((elsewhere.at_the_point.len(), elsewhere.elsewhere), (0, found.elsewhere + 1));
    }
}
