//! A fixed, made-up analysis for tests, which no change to the numerics alters.

use super::{
    Analysis, FamilyLife, JudgedFamily, LikelyLaunch, ObjectDetail, PlottedOrbit, RewoundFamily, Sky,
    SkyObject,
};
use crate::catalogue::{VerdictEdit, VerdictEntry};
use crate::dynamics::{Ballistic, CloudLife};
use crate::family::{Breakup, DateQuality, Family, FamilyId, Flag, Member, Origin, Parent};
use crate::orbit::{ElementSet, Epoch, Keplerian, Object, ObjectId};
use crate::proper::{Method, ProperElements, Quality};
use orbkin_core::with_fields;
use std::collections::HashMap;
use std::sync::Arc;

fn date(text: &str) -> Epoch {
    text.parse().unwrap()
}

/// Evenly scattered in −1 to 1, by a different irrational step for each `strand`.
fn scatter(n: i64, strand: usize) -> f64 {
    (n as f64 * [2.0_f64, 3.0, 5.0, 7.0, 11.0][strand].sqrt()).fract() * 2.0 - 1.0
}

/// Four families, whose parents' ids are 1000 times theirs and whose members follow those, and 200 strays.
pub fn analysis() -> Analysis {
    let clouds = [
        ("HERON 2", Some("2022-901"), 120, (7230.0, 0.012, 98.8), Some(("2022-11-12", 1.5)), 0.99),
        ("PLOVER", Some("1999-902"), 300, (7190.0, 0.02, 98.4), Some(("2007-01-11", 200.0)), 0.9),
        ("OSPREY", Some("2018-903"), 60, (28_000.0, 0.48, 12.0), Some(("2019-04-06", 5.0)), 0.97),
        ("DUNLIN", None, 12, (42_000.0, 0.02, 9.0), None, 0.71),
    ];
    let (mut sky, mut families) = (Sky::default(), Vec::new());
    let mut add = |id: ObjectId, name: String, designator: Option<String>, proper: PlottedOrbit| {
        let object = Object { id, name, designator, object_type: None };
        let mean = PlottedOrbit {
            i_deg: proper.i_deg + 0.4 * scatter(id, 4),
            raan_deg: 180.0 + 60.0 * scatter(id, 4),
            ..proper
        };
        sky.push(
            SkyObject {
                object,
                epoch: date("2025-09-01"),
                sets: 1,
                quality: Some(Quality::Good),
                resonant: None,
            },
            mean,
            proper,
        );
    };
    for (id, (name, launch, size, (a_km, e, i_deg), dated, confidence)) in (1..).zip(clouds) {
        let centre = PlottedOrbit { a_km, e, i_deg, ..PlottedOrbit::UNKNOWN };
        add(1000 * id, format!("{name} R/B"), Some(format!("{}A", launch.unwrap_or("1980-904"))), centre);
        let ids = 1000 * id + 1..=1000 * id + size;
        for n in ids.clone() {
            let kick = scatter(n, 0) * scatter(n, 1).abs();
            let orbit = PlottedOrbit {
                a_km: a_km * (1.0 + 0.03 * kick),
                e: e + 0.01 * kick.abs(),
                i_deg: i_deg + 0.3 * scatter(n, 2) * scatter(n, 3),
                ..centre
            };
            let name = if launch.is_some() { format!("{name} DEB") } else { String::new() };
            add(n, name, launch.map(|launch| format!("{launch}B")), orbit);
        }
        let breakup = dated.map(|(day, days)| {
            with_fields!(Breakup::at(date(day)), {
                earliest: date(day).plus_days(-days),
                latest: date(day).plus_days(days),
                height_km: 850.0,
                latitude_deg: 35.0,
                miss_km: 14.0,
                ejection_m_s: 60.0,
                ejection_90_m_s: 150.0,
                drag_scale: 1.0,
            })
        });
        families.push(with_fields!(Family::default(), {
            id,
            members: ids
                .map(|object_id| with_fields!(Member::new(object_id, 1.0 - (object_id % 1000) as f64 / 1000.0), {
                    other_launch: object_id == 1003,
                    misfiled: object_id == 1003,
                }))
                .collect(),
            confidence,
            parents: vec![Parent::new(1000 * id, if launch.is_some() { 0.98 } else { 0.6 }, 12.0, breakup.map(|_| 6.0))],
            breakup,
            launch: launch.map(Into::into),
            name: format!("{name} R/B{}", if launch.is_some() { "" } else { "?" }),
            flags: launch.is_none().then_some(Flag::Unexplained).into_iter().collect(),
            date_quality: breakup.map(|_| DateQuality::Fair),
            is_new: id == 4,
            evidence: format!("{size} orbits lie close together in proper elements."),
        }));
    }
    for n in 9000..9200 {
        let orbit = PlottedOrbit {
            a_km: 7300.0 + 500.0 * scatter(n, 0),
            e: 0.01,
            i_deg: 97.0 + 3.0 * scatter(n, 1),
            ..PlottedOrbit::UNKNOWN
        };
        add(n, "STRAY DEB".into(), Some("1990-905C".into()), orbit);
    }
    Analysis::new(Arc::new(sky), Some(families), &HashMap::new())
}

pub fn decision(analysis: &Analysis, family: FamilyId, edit: VerdictEdit) -> VerdictEntry {
    analysis.entry(family, &analysis.family(family).unwrap().clustered, edit, date("2025-09-02"))
}

/// Nodes and perigees that fan out at a steady rate from the break-up.
pub fn rewound(analysis: &Analysis, candidate: &JudgedFamily, epoch: Epoch) -> RewoundFamily {
    let at = |epoch: Epoch| {
        let years = epoch.days_since(candidate.family.breakup.map_or(Epoch::J2000, |b| b.epoch)) / 365.0;
        let orbit = |&row: &u32| {
            let PlottedOrbit { a_km, e, i_deg, .. } = analysis.sky.proper[row as usize];
            let turned_deg = 20.0 * years * scatter(row.into(), 0);
            Keplerian {
                a_km,
                e,
                i_deg,
                raan_deg: 100.0 + turned_deg,
                argp_deg: 3.0 * turned_deg,
                mean_anomaly_deg: 0.0,
            }
        };
        candidate.rows.iter().map(orbit).collect()
    };
    let ids = candidate.family.members.iter().map(|member| member.object_id).collect();
    let today = date("2025-09-01");
    RewoundFamily {
        family: candidate.id(),
        epoch,
        ids,
        elements: at(epoch),
        today: at(today),
        parent: None,
        is_forecast: epoch > today,
        life: None,
    }
}

/// Members that come down one after another, at a pace that the Sun sets.
pub fn life(candidate: &JudgedFamily) -> FamilyLife {
    let (start, ids) = (date("2025-09-01"), candidate.ids_in_orbit());
    let down = |n: usize| [120.0, 100.0, 80.0].map(|days| Some(start.plus_days(days * n as f64)));
    let life = CloudLife { start, end: date("2125-09-01"), reentries: (1..=ids.len()).map(down).collect() };
    FamilyLife { ids, life, sun_caveat: None }
}

/// Of a dead geostationary satellite.
pub fn librating() -> ProperElements {
    let mean = Keplerian { a_km: 42_165.0, e: 0.001, i_deg: 9.0, ..Keplerian::default() };
    with_fields!(ProperElements::unaveraged(&mean, Default::default(), Method::Synthetic, Quality::Resonant), {
        resonance: crate::proper::Resonance::from_word("1:1"),
        libration_deg: Some(30.0),
        libration_centre_deg: Some(75.0),
        libration_years: Some(2.2),
    })
}

/// An inclination that swings about a steady proper one.
pub fn detail(id: ObjectId) -> ObjectDetail {
    let set = |year: i32| {
        let i_deg = 9.0 + 5.0 * (f64::from(year) / 8.5).sin();
        ElementSet::mean(
            Epoch::from_days(365.0 * f64::from(year)),
            Keplerian { a_km: 42_000.0, e: 0.02, i_deg, ..Keplerian::default() },
        )
    };
    let proper = with_fields!(ProperElements::unaveraged(&set(0).elements, Default::default(), Method::Synthetic, Quality::Good), {
        i_deg: 9.0,
        sigma_e: Some(1e-5),
        sigma_i_deg: Some(2e-3),
        node_rate_deg_day: -0.02,
        perigee_rate_deg_day: 0.04,
    });
    let sets: Vec<_> = (-15..=25).map(set).collect();
    let launch = LikelyLaunch {
        family: Some(4),
        origin: Origin {
            launch: "1980-904".into(),
            probability: 0.82,
            fragments: 12,
            nearest_m_s: 9.0,
            ..Origin::default()
        },
    };
    ObjectDetail {
        id,
        mean: sets.iter().map(|set| (set.epoch, set.elements)).collect(),
        modelled: false,
        proper: sets.iter().map(|set| (set.epoch, proper)).collect(),
        newest_proper: Some(proper),
        ballistic: Some(Ballistic::from_area_to_mass(0.1)),
        launches: Some(vec![launch]),
        sets: sets.into_iter().map(|set| (set, false)).collect(),
        ..ObjectDetail::default()
    }
}
