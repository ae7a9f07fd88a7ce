use super::*;
use crate::formats::RcsSize;
use crate::orbit::{Kind, ObjectType};

const HEADER: &str = "object_id,name,epoch,a_km,e,i_deg,raan_deg,argp_deg,mean_anomaly_deg\n";
const ROWS: &str = "7,Débris A,2024-04-03T06:00:00Z,7000.25,0.001,98.5,120.5,80.25,281.125\n\
                    8,Débris B,2024-04-25T18:30:00Z,26560.5,0.01,55.25,10.5,200.75,3.5\n";

pub(super) fn sample_table() -> String {
    format!("{HEADER}{ROWS}")
}

fn dated(first: &str, second: &str) -> String {
    sample_table().replace("2024-04-03T06:00:00Z", first).replace("2024-04-25T18:30:00Z", second)
}

#[test]
fn the_clean_table_has_its_values() {
    let record = &clean(sample_table())[1];
    let (set, k) = (record.set.unwrap(), record.set.unwrap().elements);
    assert_eq!((record.object.id, &*record.object.name, set.kind), (8, "Débris B", Kind::Mean));
    assert_eq!(set.epoch.to_string(), "2024-04-25T18:30:00.000000Z");
    assert_eq!(
        [k.a_km, k.e, k.i_deg, k.raan_deg, k.argp_deg, k.mean_anomaly_deg],
        [26560.5, 0.01, 55.25, 10.5, 200.75, 3.5]
    );
}

#[test]
fn what_spreadsheets_save_equals_the_clean_table() {
    let (table, expected) = (sample_table(), clean(sample_table()));
    let reversed = table.lines().map(|line| line.rsplit(',').collect::<Vec<_>>().join(",") + "\n").collect();
    let theirs = "NORAD ID,Object Name,Date (UTC),Semi-major axis [km],Ecc,Incl (°),Ω,ω,M\n";
    for text in [
        reversed,
        format!("{theirs}{ROWS}"),
        format!("{}{ROWS}", HEADER.to_uppercase()),
        format!("Fragments, as of April 2024\n,,,\n\n{HEADER},,,,,,,,\n{ROWS}\n\n"),
        format!("id,name,epoch,a,e,i,raan,argp,M\n,,,km,,deg,deg,deg,deg\n{ROWS}"),
        format!("\u{feff}sep=;\r\n{}", table.replace(',', ";").replace('.', ",").replace('\n', "\r\n")),
        table.replace(',', "\t"),
        table.replace(',', " , "),
        table.replace("7000.25", "\"7,000.25\""),
        table.replace("a_km", "a (m)").replace("7000.25", "7000250").replace("26560.5", "2.65605E+07"),
        dated("03/04/2024 06:00", "25/04/2024 18:30"),
        dated("4/3/2024 6:00 AM", "4/25/2024 6:30 PM"),
        dated("3 Apr 2024 06:00", "25.04.2024 18:30:00"),
        dated("2024-04-03,06:00", "2024-04-25 00:00:00,18:30:00").replace("epoch", "date,time"),
    ] {
        assert_eq!(clean(&text), expected, "{text}");
    }
}

#[test]
fn every_usual_encoding_gives_the_same_names() {
    let (table, expected) = (sample_table(), clean(sample_table()));
    for mark in ["", "\u{feff}"] {
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_eq!(
                clean(Vec::from_iter(format!("{mark}{table}").encode_utf16().flat_map(order))),
                expected
            );
        }
    }
    let found = accepted(encoding_rs::WINDOWS_1252.encode(&table).0);
    assert!(found.records == expected && found.notes.contains("--encoding"));
    let russian = table.replace("Débris", "Обломок");
    let found = attempt(encoding_rs::WINDOWS_1251.encode(&russian).0, &["--encoding", "windows-1251"]);
    assert_eq!(found.unwrap().records[0].object.name, "Обломок A");
}

#[test]
fn each_ambiguity_names_the_option_that_settles_it() {
    let header = "id,epoch,a,e,i,raan,argp,M\n";
    let right = clean(format!("{header}7,2024-04-03,7000,0.1,90,180,45,0\n"))[0].set.unwrap();
    let radians = [90.0, 180.0, 45.0].map(|deg: f64| deg.to_radians().to_string()).join(",");
    for (row, option, value) in [
        ("7,03/04/2024,7000,0.1,90,180,45,0", "--dates", "dmy"),
        ("7,04/03/24,7000,0.1,90,180,45,0", "--dates", "mdy"),
        ("7,45385,7000,0.1,90,180,45,0", "--dates", "excel"),
        ("7,60403,7000,0.1,90,180,45,0", "--dates", "mjd"),
        ("7,2024-04-03,7000000,0.1,90,180,45,0", "--length-unit", "m"),
        (&format!("7,2024-04-03,7000,0.1,{radians},0"), "--angle-unit", "rad"),
    ] {
        let text = format!("{header}{row}\n");
        assert_refused(&text, option);
        assert_eq!(attempt(&text, &[option, value]).unwrap().records[0].set, Some(right), "{row}");
    }

    let german = sample_table().replace("i_deg", "Neigung");
    assert_refused(
        &german,
        "no column for i_deg (not recognised: \"Neigung\"); add it, or name it with --column",
    );
    assert_eq!(attempt(german, &["--column", "neigung=i_deg"]).unwrap().records, clean(sample_table()));

    let slow = "id,epoch,n,e,i,raan,argp,M\n7,2024-04-03,0.0675,0.1,90,180,45,0\n";
    assert_refused(slow, "radians a minute");
    assert!(attempt(slow, &["--column", "n=mean_motion rev/day"]).is_ok());
}

#[test]
fn what_would_be_misread_is_refused() {
    assert_refused(dated("25/04/2024", "04/25/2024"), "different orders");
    assert_refused(sample_table().replace("name", "e"), "two columns are both e");
    assert_refused(sample_table().replace("a_km", "a (nmi)"), "a unit that orbkin does not convert");
    assert_refused(sample_table().replace("epoch", "epoch (CET)"), "a unit that orbkin does not convert");
    assert_refused(sample_table().replace('.', ","), "put quotes around");
    assert_refused(sample_table().replace("2024-", "0024-"), "check its year");
    assert_refused(dated("2024-04-03,0.25", "2024-04-25,0.75").replace("epoch", "date,time"), "time of day");
    let unwrapped = (1..9).map(|n| format!("{n},2024-04-03,7000,0.1,1.7{n}31,4.{n}123,2.{n}345,{n}1.5\n"));
    assert_refused(
        format!("id,epoch,a,e,i,raan,argp,M\n{}", String::from_iter(unwrapped)),
        "look like radians",
    );
}

#[test]
fn a_bad_row_costs_only_itself() {
    let (first, second) = ROWS.split_once('\n').unwrap();
    for bad in [
        first.replace("0.001", "1.5"),
        first.replace("0.001", "#DIV/0!"),
        first.replace("7000.25", "622"),
        first.replace("98.5", ""),
        first.replace("281.125", "281125"),
        first.replace("Débris", "\"Débris"),
        first.replace("7,", "4.1E+04,"),
    ] {
        let found = accepted(format!("{HEADER}{bad}\n{second}"));
        assert_eq!(found.records, clean(sample_table())[1..], "{bad}");
        assert!(found.notes.starts_with("file:2: skipped"), "{}", found.notes);
    }
    assert!(
        accepted(format!("{first}\n{HEADER}{second}")).notes.contains("file:1: skipped: this row is above")
    );
}

#[test]
fn a_satcat_says_whether_a_satellite_works() {
    for (code, is_working) in
        [("+", Some(true)), ("S", Some(true)), ("-", Some(false)), ("D", None), (" ", None)]
    {
        let table =
            format!("OBJECT_NAME,NORAD_CAT_ID,OBJECT_TYPE,OPS_STATUS_CODE\nSAMPLE,41002,PAY,{code}\n");
        let fixed = format!("{:13}41002  *{code} {:24}{:9}2015-03-04  AFETR\n", "2015-900A", "SAMPLE", "US");
        assert_eq!([table, fixed].map(|text| clean(&text)[0].facts.is_working), [is_working; 2]);
    }
}

#[test]
fn both_providers_satcats_describe_an_object() {
    let celestrak = "OBJECT_NAME,OBJECT_ID,NORAD_CAT_ID,OBJECT_TYPE,OPS_STATUS_CODE,OWNER,LAUNCH_DATE,LAUNCH_SITE,\
        DECAY_DATE,PERIOD,INCLINATION,APOGEE,PERIGEE,RCS,DATA_STATUS_CODE,ORBIT_CENTER,ORBIT_TYPE\n\
        SAMPLE R/B,2015-900B,41002,R/B,D,US,2015-03-04,AFETR,2020-05-06,96.2,65.1,938,214,2.5,,EA,IMP\n";
    let fixed = format!(
        "{:13}41002{:5}{:24}{:9}2015-03-04  AFETR  2020-05-06{:34}  2.5000\n",
        "2015-900B", "", "SAMPLE R/B", "US", ""
    );
    let fields = [
        ("INTLDES", "2015-900B"),
        ("NORAD_CAT_ID", "41002"),
        ("OBJECT_TYPE", "ROCKET BODY"),
        ("SATNAME", "SAMPLE R/B"),
        ("LAUNCH", "2015-03-04"),
        ("DECAY", "2020-05-06"),
        ("INCLINATION", "65.1"),
        ("RCSVALUE", "0"),
        ("RCS_SIZE", "LARGE"),
    ];
    let json = format!("[{{{}}}]", fields.map(|(key, value)| format!("{key:?}:{value:?}")).join(","));
    let xml = format!(
        "<xml><item>{}</item></xml>",
        fields.map(|(k, value)| format!("<{k}>{value}</{k}>")).concat()
    );
    let (measured, classed) = ((Some(2.5), None), (None, Some(RcsSize::Large)));
    for (text, size) in [(celestrak, measured), (&fixed, measured), (&json, classed), (&xml, classed)] {
        let Record { object, facts, set, .. } = &clean(text)[0];
        assert_eq!(
            (object.id, &*object.name, object.designator.as_deref()),
            (41_002, "SAMPLE R/B", Some("2015-900B"))
        );
        assert_eq!((object.object_type, *set), (Some(ObjectType::RocketBody), None));
        assert_eq!(
            [facts.launched, facts.decayed].map(|day| day.unwrap().date()),
            ["2015-03-04", "2020-05-06"]
        );
        assert_eq!((facts.rcs_m2, facts.rcs_size), size);
    }
}
