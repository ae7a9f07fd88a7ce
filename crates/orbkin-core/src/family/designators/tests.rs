//! Reconciliation, on made-up catalogues.

use super::*;
use crate::family::cloud::{Dating, FittedCloud};
use crate::family::model::{LabelShares, Launch, Shape, SourceModel, Support};
use crate::family::result::{Breakup, DateQuality, Family, Flag, Parent};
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

/// With a `launch`, it is of a run with labels.
fn cloud(
    id: i64,
    members: Range<ObjectId>,
    launch: Option<&str>,
    dates: [&str; 3],
    parents: &[ObjectId],
) -> FittedCloud {
    let [earliest, epoch, latest] = dates.map(date);
    let estimate = Breakup { epoch, earliest, latest, ..Breakup::SAMPLE };
    let parent = |&object_id| (Parent { object_id, probability: 0.3, distance_m_s: 5.0, miss_km: None }, 0.0);
    let labels = LabelShares::of(launch.and_then(Launch::parse));
    FittedCloud {
        models: vec![SourceModel {
            count: 1.0,
            shape: Shape::plain(&[(CENTRE.shape(), 1.0)]),
            convergence: None,
            labels,
        }],
        confidence: 0.95,
        support: Support { converging: 0.8, ..Support::default() },
        centre: CENTRE,
        spread_m_s: 40.0,
        dating: Some(Dating {
            estimate,
            first_seen: date("2020-01-01"),
            along_track_agrees: false,
            by_nodes_alone: false,
        }),
        parents: parents.iter().map(parent).collect(),
        ..FittedCloud::of(id, members)
    }
}

fn families(clouds: &[FittedCloud], population: &Population) -> Vec<Family> {
    reconcile(clouds, population).into_iter().map(|one| one.family).collect()
}

fn parent_ids(family: &Family) -> Vec<ObjectId> {
    family.parents.iter().map(|parent| parent.object_id).collect()
}

#[test]
fn the_parent_is_the_fragments_namesake_and_the_date_lies_between_launch_and_cataloguing() {
    let population = catalogue(&[
        (10_002..10_003, "WREN R/B", "1980-001B", 74.0),
        (15_010..15_040, "WREN DEB", "1980-001C", 74.0),
    ]);
    let dates = ["1975-01-01", "1978-01-01", "1995-01-01"];
    let family = &families(
        &[cloud(1, 15_010..15_040, Some("1980-001"), dates, &[40_001, 10_001, 10_002])],
        &population,
    )[0];
    assert_eq!((family.name.as_str(), parent_ids(family)[0]), ("WREN R/B", 10_002));
    let breakup = family.breakup.unwrap();
    assert!(date("1980-01-01") < breakup.earliest && breakup.latest < date("1985-06-01"), "{breakup:?}");
    assert!((date("1981-06-01")..date("1983-06-01")).contains(&breakup.epoch), "{breakup:?}");
    assert_eq!(family.date_quality, Some(DateQuality::Doubtful));
}

#[test]
fn a_repeated_launch_is_a_second_event_only_if_its_date_says_so() {
    let population = catalogue(&[(15_010..15_070, "WREN 3 DEB", "1980-001C", 74.0)]);
    let of = |id, members, dates| cloud(id, members, Some("1980-001"), dates, &[]);
    let [early, late] =
        [["1982-01-01", "1982-02-01", "1982-03-01"], ["1984-01-01", "1984-06-01", "1985-01-01"]];
    let found = families(
        &[of(2, 15_050..15_061, late), of(1, 15_010..15_050, late), of(3, 15_061..15_070, early)],
        &population,
    );
    assert_eq!((found[0].name.as_str(), parent_ids(&found[0])), ("WREN 3 DEB", vec![]));
    let marks: Vec<_> = found.iter().map(|family| (family.id, family.part_of, &family.flags[..])).collect();
    assert_eq!(marks, [(1, None, &[][..]), (3, None, &[Flag::Second]), (2, Some(1), &[Flag::Part])]);
}

#[test]
fn a_blind_date_before_most_members_were_launched_is_dropped() {
    let population = catalogue(&[
        (15_010..15_020, "WREN DEB", "1975-001C", 74.0),
        (15_020..15_032, "TERN DEB", "1984-001C", 74.0),
    ]);
    let dated =
        |dates| families(&[cloud(1, 15_010..15_032, None, dates, &[])], &population)[0].breakup.is_some();
    assert!(
        !dated(["1979-01-01", "1980-01-01", "1981-01-01"])
            && dated(["1984-06-01", "1984-08-01", "1985-01-01"])
    );
}

#[test]
fn flags_and_findings_are_raised_only_on_evidence() {
    let population = catalogue(&[
        (15_010..15_040, "WREN DEB", "1980-001C", 74.0),
        (15_040..15_042, "SAT DEB", "1975-001C", 74.0),
        (15_042..15_043, "TBA", "", 74.0),
        (15_110..15_130, "", "1985-002D", 53.0),
        (80_000..80_020, "TBA", "", 74.0),
    ]);
    let dates = ["1984-01-01", "1984-06-01", "1985-01-01"];
    let mut known = cloud(1, 15_010..15_043, Some("1980-001"), dates, &[]);
    known.members[31].1 = 0.5;
    let placed = FittedCloud {
        dating: None,
        spread_m_s: 2.0,
        ..cloud(3, 15_110..15_130, Some("1985-002"), dates, &[])
    };
    let found =
        families(&[known, cloud(2, 80_000..80_020, None, dates, &[40_001, 101]), placed], &population);
    assert_eq!(
        found.iter().map(|family| &family.flags[..]).collect::<Vec<_>>(),
        [[Flag::Strays], [Flag::Unexplained], [Flag::Constellation]]
    );
    assert!(parent_ids(&found[1]) == [101] && found[2].confidence < 0.2);

    let record = |day| RecordedBreakup {
        parent_id: None,
        launch: Some("1960-001".into()),
        epoch: date(day),
        has_time: false,
        cause: String::new(),
    };
    let found_in = |family: &Family, records: &[RecordedBreakup]| -> Vec<_> {
        let all = findings(family, records, |id| population.launch(id).is_some()).into_iter();
        all.map(|finding| {
            (finding.kind, finding.pieces.iter().map(|piece| piece.object_id).collect::<Vec<_>>())
        })
        .collect()
    };
    assert_eq!(
        found_in(&found[0], &[]),
        [(FindingKind::Misfiled, vec![15_040]), (FindingKind::LikelyHome, vec![15_042])]
    );
    // Records say nothing of the years that they do not cover.
    assert_eq!(
        found_in(&found[1], &[record("1961-01-01"), record("1980-01-01")]),
        [(FindingKind::NewCloud, vec![])]
    );
    assert_eq!(
        found_in(&found[1], &[record("1961-01-01"), record("1990-01-01")])[1],
        (FindingKind::Unrecorded, vec![])
    );
}

#[test]
fn a_part_whose_only_date_is_impossible_belongs_to_its_launchs_cloud() {
    let population = catalogue(&[(15_010..15_070, "WREN 3 DEB", "1980-001C", 74.0)]);
    let of = |members, dates| cloud(0, members, Some("1980-001"), dates, &[]);
    let clouds = [
        of(15_010..15_050, ["1984-01-01", "1984-06-01", "1985-01-01"]),
        of(15_050..15_061, ["2010-01-01", "2010-02-01", "2010-03-01"]),
        of(15_061..15_070, ["1982-01-01", "1982-02-01", "1982-03-01"]),
    ];
    let joined = joining::join(clouds.into(), &population);
    assert_eq!(joined.iter().map(|cloud| cloud.members.len()).collect::<Vec<_>>(), [51, 9]);
}

#[test]
fn old_unlabelled_sources_are_one_cloud_if_their_doubtful_candidates_agree() {
    let of = |members, parents| cloud(0, members, None, ["1980-01-01", "1984-06-01", "1988-01-01"], parents);
    let clouds = [of(0..40, &[1, 101]), of(40..60, &[101, 1]), of(60..70, &[1, 201, 301])];
    let joined = joining::join(clouds.into(), &catalogue(&[]));
    assert_eq!(joined.iter().map(|cloud| cloud.members.len()).collect::<Vec<_>>(), [60, 10]);
}
