//! Names, types and optional fields as other catalogues write them, and rows with two sources for one orbit.

use super::*;
use crate::orbit::ObjectType::{Debris, Payload, RocketBody};

pub(super) const GCAT: &str = "#JCAT\tSatcat\tPiece\tType\tName\tLDate\tDDate\tStatus\n# Updated\n\
    S00007\t00007\t2015-900A\tP      O\tSample\t2015 Mar  4\t2020 May  6 0708:09\tDK\n\
    S00008\t00008\t1958 ZET 2\tR2\tStage\t2015 Mar  4\t2020 May  6 0708?\tR\n\
    S00009\t00009\t2015-900C\tC  Y\tWeight\t2015 Mar?\t2020 Q2?\tR\n\
    A00001\t00007\t2015-900\tC  A\tBolted on\t2015 Mar  4\t-\tAO\n";

fn omm_with(column: &str, cell: &str) -> String {
    let csv = &omm::encodings()[0];
    let (header, row) = csv.trim_end().split_once('\n').unwrap();
    format!("{header},{column}\n{row},{cell}\n")
}

#[test]
fn gcat_gives_types_and_only_true_decays() {
    let found = accepted(GCAT);
    let said = found.records.iter().map(|Record { object, facts, .. }| {
        (object.id, object.object_type, facts.decayed.map(|day| day.date()))
    });
    let expected =
        [(7, Some(Payload), None), (8, Some(RocketBody), Some("2020-05-06".into())), (9, Some(Debris), None)];
    assert_eq!(Vec::from_iter(said), expected);
    assert!(
        found.notes.contains("skipped: GCAT's \"A00001\"") && !found.notes.contains("repaired"),
        "{}",
        found.notes
    );
}

#[test]
fn no_word_for_a_type_turns_debris_intact() {
    let lines = sample_tle();
    let type_of = |name: &str, word: &str, options: &[&str]| {
        let text = format!(
            "[{{\"name\":{name:?},\"type\":{word},\"TLE1\":{:?},\"TLE2\":{:?}}}]",
            &lines[..69],
            &lines[70..139]
        );
        attempt(text, options).unwrap().records[0].object.object_type
    };
    for (name, word, expected) in [
        ("A", "\"Payload Fragmentation Debris\"", Some(Debris)),
        ("A", "\"Payload Mission Related Object\"", Some(Debris)),
        ("A", "\"Rocket Body\"", Some(RocketBody)),
        ("A", "\"Unknown\"", None),
        ("A", "3", Some(Debris)),
        ("A", "1", Some(Payload)),
        ("A DEB", "1", None),
        ("A", "\"satellite\"", Some(Payload)),
        ("A DEB", "\"satellite\"", None),
    ] {
        assert_eq!(type_of(name, word, &[]), expected, "{name} {word}");
    }
    assert_eq!(
        ["null", "2"].map(|word| type_of("", word, &["--type", "debris"])),
        [Some(Debris), Some(RocketBody)]
    );
}

#[test]
fn an_optional_field_costs_no_record() {
    let expected = clean(&omm::encodings()[0]);
    for (column, cell) in [
        ("DECAYED", "1"),
        ("decay_date", "NaT"),
        ("LAUNCH_DATE", "2015"),
        ("launch", "2015-03"),
        ("launch", "03/04/2015"),
        ("launch", "42067"),
        ("launch,decay", "25/04/2015,someday"),
        ("area_to_mass", "#DIV/0!"),
        ("area_to_mass", "-1"),
        ("computed", "yesterday"),
        ("kind", "weekly"),
        ("rcs,rcs", "big,bigger"),
        ("tle", "yes"),
        ("x,v,status,frame", "1,2,3,4"),
    ] {
        let found = accepted(omm_with(column, cell));
        assert_eq!(
            (found.records[0].set, &found.records[0].object),
            (expected[0].set, &expected[0].object),
            "{column}"
        );
        assert!(found.records[0].facts.decayed.is_none() && !found.notes.contains("skipped"), "{column}");
    }
    let found = accepted(omm::encodings()[0].replace(".12345E-3", "#NUM!"));
    assert!(
        found.records[0].set.unwrap().sgp4.unwrap().bstar == 0.0 && found.notes.contains("repaired: bstar")
    );
    assert_eq!(clean("norad,type,date\n7,debris,2024-04-09\n")[0].object.object_type, Some(Debris));
}

#[test]
fn the_best_source_in_a_row_wins() {
    let row = omm_with("TLE_LINE1,TLE_LINE2", sample_tle().trim_end().replace('\n', ",").as_str());
    let whole = clean(&row).remove(0);
    for (from, to) in [
        ("2024-04-09T06:00:00.000000", "4/9/2024 6:01"),
        ("2024-04-09T06:00:00.000000", "00:00.0"),
        ("2024-04-09T06:00:00.000000", "2024-09-04 06:00"),
        (",55.1234,", ",55.12,"),
        (",55.1234,", ",551234,"),
        (".12345E-3", "1.23E-04"),
    ] {
        let found = accepted(row.replace(from, to));
        assert!(found.records[0] == whole && found.notes.contains("TLE lines were used"), "{to}");
    }
    let e_of = |text: String| accepted(text).records[0].set.unwrap().elements.e;
    assert_eq!(e_of(row.replace(",.0123456,", ",.01234564,")), 0.012_345_64);
    assert_eq!(e_of(row.replace(" 0123456 ", " 0923456 ")), 0.012_345_6);
    let edited = accepted(row.replace(",.0123456,", ",.2,"));
    assert!(edited.records[0].set.unwrap().elements.e == 0.2 && edited.notes.contains("another orbit"));

    let legacy = clean(omm_with("EPOCH_MICROSECONDS", "124160"));
    assert_eq!(legacy[0].set.unwrap().epoch.to_string(), "2024-04-09T06:00:00.124160Z");
}

#[test]
fn only_a_decay_that_has_happened_is_taken() {
    let decays = |text: &str| {
        Vec::from_iter(accepted(text).records.iter().map(|r| r.facts.decayed.map(|day| day.date())))
    };
    let expected = [Some("2020-05-06".to_owned()), None];
    let messages = "NORAD_CAT_ID,OBJECT_NAME,MSG_EPOCH,DECAY_EPOCH,MSG_TYPE\n\
        7,A,2020-05-08 17:05:00,2020-05-06 0:00:00,Historical\n8,B,2020-05-08 17:05:00,2020-06-20 0:00:00,Prediction\n";
    assert_eq!(decays(messages), expected);
    assert_eq!(decays(&messages.replace("MSG_TYPE", "WINDOW")), [None, None]);
    let current = "#JCAT\tSatcat\tType\tName\tExpandedStatus\tDDate\n\
        S00007\t00007\tP\tA\tReentered Earth atmosphere\t2020 May  6 0708?\nS00008\t00008\tP\tB\tExploded\t2020 May  6\n";
    assert_eq!(decays(current), expected);
}

#[test]
fn short_keys_and_a_no_break_space_give_the_name() {
    let lines = sample_tle();
    let (one, two) = lines.trim_end().split_once('\n').unwrap();
    let object =
        |keys: &str| clean(format!("[{{{keys},\"TLE1\":{one:?},\"TLE2\":{two:?}}}]")).remove(0).object;
    let short = object("\"ON\":\"SAMPLE\",\"OT\":2");
    assert_eq!((&*short.name, short.object_type), ("SAMPLE", Some(RocketBody)));
    assert_eq!(object("\"tle0\":\"0\u{a0}SAMPLE\"").name, "SAMPLE");
    let joined = format!("0\u{a0}SAMPLE\n{}", lines.trim_end()).repeat(2);
    assert_eq!(Vec::from_iter(clean(joined).into_iter().map(|record| record.object.name)), ["SAMPLE"; 2]);
}
