//! Seeded, so that a failure comes again.

use super::*;
use crate::formats::omm::{Encoding, Writer};
use crate::formats::table::{Format, Table};
use crate::formats::{Serials, elements, tle::lines};
use crate::orbit::{ElementSet, Epoch, Keplerian, Object, ObjectType, Sgp4Terms};
use proptest::prelude::*;
use proptest::sample::{Index, select};

fn samples() -> Vec<Vec<u8>> {
    let (tle, table) = (format!("0 SAMPLE\n{}", sample_tle()).repeat(2), tables::sample_table());
    let fixed = format!("{:13}41002{:38}2015-03-04{:70}\n", "2015-900B", "", "");
    let packed = [containers::gzip(&tle), containers::zip(&[("a", table.as_bytes())])];
    let spelt = table.replace("2024-04-03T06:00:00Z", "3 Apr 24 6:00 pm +02:00").replace(',', ";");
    let texts = [tle.replace("  ", " "), format!("> {tle}").replace('\n', " "), tle, table, spelt, fixed];
    let shapes = json::shapes(&json::objects(2));
    let others =
        [states::table("TOD"), states::opm_kvn("GCRF"), states::opm_xml("GCRF"), other_tools::GCAT.into()];
    texts
        .into_iter()
        .chain(omm::encodings())
        .chain(shapes)
        .chain(others)
        .chain([ephemerides::kvn(), ephemerides::xml()])
        .chain(reports::samples())
        .map(String::into_bytes)
        .chain(packed)
        .collect()
}

/// A sample with a few pieces replaced by bytes, or by text that means something to a reader.
pub fn damaged(samples: Vec<Vec<u8>>) -> impl Strategy<Value = Vec<u8>> {
    let words = [
        "",
        "\n",
        "\r",
        " ",
        "\"",
        ",",
        ";",
        ":",
        ".",
        "-",
        "+",
        "é",
        "\u{a0}",
        "\u{2212}",
        "衛",
        "1 ",
        "2 ",
        "<",
        ">",
        "{",
        "[",
        "]",
        "&",
        "=",
        "(",
        "e308",
        "e-320",
        "99999999999999999999",
        "NaN",
        "inf",
        "T",
        "/",
    ];
    let piece = prop_oneof![
        3 => select(words.to_vec()).prop_map(|word| word.as_bytes().to_vec()),
        1 => prop::collection::vec(any::<u8>(), 0..4),
    ];
    let edits = prop::collection::vec((any::<Index>(), 0..4_usize, piece), 1..6);
    (select(samples), edits).prop_map(|(mut bytes, edits)| {
        for (place, length, piece) in edits {
            let start = place.index(bytes.len());
            bytes.splice(start..bytes.len().min(start + length), piece);
        }
        bytes
    })
}

/// A set whose values a TLE holds exactly.
fn published() -> impl Strategy<Value = Record> {
    let angles = (0..=1_800_000, [0..3_600_000, 0..3_600_000, 0..3_600_000]);
    let motion =
        (10_000_000..1_650_000_000, 0..9_999_999, -99_999_999..=99_999_999, 10_000..100_000, -14..-4);
    let name = "[A-Za-z=+@'\"<&é;,-]([ -~]{0,20}[A-Z)])?";
    (1..340_000_i64, name, -470_000_000_000..3_100_000_000_000_i64, angles, motion).prop_map(
        |(id, name, ticks, (i, others), (motion, e, dot, digits, power))| {
            let [raan_deg, argp_deg, mean_anomaly_deg] = others.map(|angle| f64::from(angle) / 1e4);
            let (e, i_deg) = (f64::from(e) / 1e7, f64::from(i) / 1e4);
            let bstar: f64 = format!("{digits}e{power}").parse().unwrap();
            let terms = Sgp4Terms {
                mean_motion_rev_day: f64::from(motion) / 1e8,
                mean_motion_dot: f64::from(dot) / 1e8,
                mean_motion_ddot: -bstar,
                bstar,
            };
            let elements = Keplerian { a_km: 0.0, e, i_deg, raan_deg, argp_deg, mean_anomaly_deg };
            Record {
                object: Object { id, name, designator: Some("2015-900AB".into()), object_type: None },
                set: ElementSet::from_sgp4(Epoch::from_unix_micros(ticks * 864), elements, terms).ok(),
                serials: Serials {
                    classification: Some(b'U'),
                    element_set_no: Some(7),
                    rev_at_epoch: Some(88),
                },
                ..Record::default()
            }
        },
    )
}

proptest! {
    #![proptest_config(seeded(30_000))]

    #[test]
    fn no_bytes_panic_a_reader_or_pass_as_a_wrong_orbit(
        bytes in prop_oneof![9 => damaged(samples()), 1 => prop::collection::vec(any::<u8>(), 0..300)],
        lenient in any::<bool>(),
    ) {
        let found = attempt(bytes, if lenient { &["--ignore-checksum", "--dates", "dmy"] } else { &[] });
        let said = found.as_ref().map_or_else(ToString::to_string, |found| found.notes.replace('\n', ""));
        prop_assert!(!said.contains(char::is_control), "{said:?}");
        for record in found.map(|found| found.records).unwrap_or_default() {
            prop_assert!(record.set.is_none_or(|set| set.elements.check().is_ok() && set.decay_km_day().is_finite()));
            let ratio_m2_kg = record.set.and_then(|set| set.area_to_mass_m2_kg);
            prop_assert!(ratio_m2_kg.is_none_or(|ratio| (0.0..=1e4).contains(&ratio)));
            prop_assert!(!record.object.name.contains(char::is_control));
        }
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn what_is_written_is_read_again(mut record in published()) {
        prop_assume!(record.set.is_some());
        let set = record.set.unwrap();
        prop_assert_eq!(&clean(lines(&record.object, &set, record.serials).unwrap())[0], &record);

        record.object.object_type = Some(ObjectType::RocketBody);
        for encoding in [Encoding::Csv, Encoding::Json, Encoding::Xml, Encoding::Kvn] {
            let mut bytes = Vec::new();
            let mut writer = Writer::new(&mut bytes, encoding, Epoch::J2000).unwrap();
            writer.message(&record.object, &set, set.sgp4.unwrap(), record.serials).unwrap();
            writer.finish().unwrap();
            prop_assert_eq!(&accepted(bytes).records[0], &record, "{:?}", encoding);
        }

        (record.serials, record.states_computed) = (Serials::default(), true);
        for format in [Format::Csv, Format::Json] {
            let mut bytes = Vec::new();
            let mut table = Table::new(&mut bytes, format, elements::COLUMNS);
            table.row(elements::cells(&record.object, &set, false)).unwrap();
            table.finish().unwrap();
            prop_assert_eq!(&accepted(bytes).records[0], &record, "{:?}", format);
        }
    }
}
