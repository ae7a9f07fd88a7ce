//! Reconciliation, on made-up catalogues.

use super::*;
use crate::family::cloud::Cloud;
use crate::family::result::{Breakup, Family, Flag, Parent};
use crate::family::space::{ElementPoint, ObjectHistory};
use crate::orbit::{ElementSet, Epoch, Keplerian, Object, ObjectId};
use std::ops::Range;

const CENTRE: ElementPoint = ElementPoint { a_km: 7200.0, e: 0.01, i_deg: 74.0 };

fn date(text: &str) -> Epoch {
    text.parse().unwrap()
}

/// Ten launches a year from 1970, the first of 1970 + n numbered 1000 n + 1; and these objects, by id.
fn catalogue(objects: &[(Range<ObjectId>, &str, &str, f64)]) -> Population {
    let launches = (0..500)
        .map(|n| (100 * n + 1, "SAT".to_owned(), format!("{}-{:03}A", 1970 + n / 10, n % 10 + 1), 30.0));
    let given = objects.iter().flat_map(|(ids, name, designator, i_deg)| {
        ids.clone().map(move |id| (id, name.to_string(), designator.to_string(), *i_deg))
    });
    let mut all: Vec<_> = launches.chain(given).collect();
    all.sort_by_key(|(id, ..)| *id);
    let mut population = Population::default();
    for (id, name, designator, i_deg) in all {
        let object = Object {
            id,
            name,
            designator: (!designator.is_empty()).then_some(designator),
            object_type: None,
        };
        let set = ElementSet::mean(
            date("2020-01-01"),
            Keplerian { a_km: CENTRE.a_km, i_deg, ..Keplerian::default() },
        );
        population.push(
            Filing { object, ..Filing::default() },
            ObjectHistory::new(id, ElementPoint { i_deg, ..CENTRE }, vec![set]).unwrap(),
        );
    }
    population
}

fn cloud(
    id: i64,
    members: impl IntoIterator<Item = ObjectId>,
    dates: [&str; 3],
    parents: &[ObjectId],
) -> Cloud {
    let [earliest, epoch, latest] = dates.map(date);
    let (height_km, latitude_deg, miss_km, ejection_m_s, ejection_90_m_s, drag_scale) =
        (800.0, 0.0, 5.0, 50.0, 99.0, 1.0);
    let parent = |&object_id| Parent { object_id, probability: 0.3, distance_m_s: 5.0, miss_km: None };
    Cloud {
        confidence: 0.95,
        centre: CENTRE,
        spread_m_s: 40.0,
        breakup: Some(Breakup {
            epoch,
            earliest,
            latest,
            height_km,
            latitude_deg,
            miss_km,
            ejection_m_s,
            ejection_90_m_s,
            drag_scale,
        }),
        parents: parents.iter().map(parent).collect(),
        ..Cloud::of(id, members)
    }
}

fn families(clouds: &[Cloud], population: &Population) -> Vec<Family> {
    reconcile(clouds, population).into_iter().map(|one| one.family).collect()
}

fn parent_ids(family: &Family) -> Vec<ObjectId> {
    family.parents.iter().map(|parent| parent.object_id).collect()
}

#[test]
fn the_parent_is_the_fragments_namesake_and_the_interval_lies_between_launch_and_cataloguing() {
    let population = catalogue(&[
        (10_002..10_003, "WREN R/B", "1980-001B", 74.0),
        (15_010..15_040, "WREN DEB", "1980-001C", 74.0),
    ]);
    let family = &families(
        &[cloud(1, 15_010..15_040, ["1975-01-01", "1978-01-01", "1995-01-01"], &[40_001, 10_001])],
        &population,
    )[0];
    assert_eq!((family.name.as_str(), parent_ids(family)), ("WREN R/B", vec![10_002]));
    let breakup = family.breakup.unwrap();
    assert_eq!((breakup.earliest, breakup.epoch), (date("1980-01-01"), date("1980-01-01")));
    assert!((date("1985-02-01")..date("1985-06-01")).contains(&breakup.latest), "{breakup:?}");
}

#[test]
fn a_cloud_whose_parent_is_gone_has_its_fragments_name_and_its_slice_no_date() {
    let population = catalogue(&[(15_010..15_060, "WREN 3 DEB", "1980-001C", 74.0)]);
    let main = cloud(1, 15_010..15_050, ["1984-01-01", "1984-06-01", "1985-01-01"], &[10_001]);
    let found = families(
        &[cloud(2, 15_050..15_060, ["2001-01-01", "2002-01-01", "2003-01-01"], &[]), main],
        &population,
    );
    assert_eq!((found[0].name.as_str(), parent_ids(&found[0])), ("WREN 3 DEB", vec![]));
    assert_eq!((found[1].part_of, found[1].breakup), (Some(1), None));
}

#[test]
fn flags_are_raised_only_on_evidence() {
    let population = catalogue(&[
        (15_010..15_040, "WREN DEB", "1980-001C", 74.0),
        (15_040..15_041, "SAT DEB", "1975-001C", 74.0),
        (15_041..15_044, "TERN DEB", "1976-001C", 74.0),
        (15_110..15_130, "", "1985-002D", 53.0),
        (80_000..80_020, "TBA", "", 74.0),
    ]);
    let dates = ["1984-01-01", "1984-06-01", "1985-01-01"];
    let placed = Cloud { breakup: None, spread_m_s: 2.0, ..cloud(3, 15_110..15_130, dates, &[]) };
    let found = families(
        &[cloud(1, 15_010..15_042, dates, &[]), cloud(2, 80_000..80_020, dates, &[40_001, 101]), placed],
        &population,
    );
    assert_eq!(
        found.iter().map(|family| &family.flags[..]).collect::<Vec<_>>(),
        [[Flag::Strays], [Flag::Unexplained], [Flag::Constellation]]
    );
    let marks: Vec<_> =
        found[0].members.iter().filter(|member| member.other_launch).map(|member| member.misfiled).collect();
    assert_eq!((marks, parent_ids(&found[1])), (vec![true, false], vec![101]));
    assert!(found[2].confidence < 0.2);
}
