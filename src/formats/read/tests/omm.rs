use super::*;
use crate::formats::omm::{Encoding, Writer};

const FIELDS: [(&str, &str); 21] = [
    ("OBJECT_NAME", "SAMPLE DEB [TANK]"),
    ("OBJECT_ID", "2015-900C"),
    ("CENTER_NAME", "EARTH"),
    ("REF_FRAME", "TEME"),
    ("TIME_SYSTEM", "UTC"),
    ("MEAN_ELEMENT_THEORY", "SGP4"),
    ("EPOCH", "2024-04-09T06:00:00.000000"),
    ("MEAN_MOTION", "4.12345678"),
    ("ECCENTRICITY", ".0123456"),
    ("INCLINATION", "55.1234"),
    ("RA_OF_ASC_NODE", "120.5"),
    ("ARG_OF_PERICENTER", "80.25"),
    ("MEAN_ANOMALY", "281.125"),
    ("EPHEMERIS_TYPE", "0"),
    ("CLASSIFICATION_TYPE", "U"),
    ("NORAD_CAT_ID", "41003"),
    ("ELEMENT_SET_NO", "999"),
    ("REV_AT_EPOCH", "1234"),
    ("BSTAR", ".12345E-3"),
    ("MEAN_MOTION_DOT", ".12E-6"),
    ("MEAN_MOTION_DDOT", "0"),
];

/// One message as CSV, JSON, XML and KVN.
pub(super) fn encodings() -> [String; 4] {
    let each =
        |write: fn(&str, &str) -> String, between| FIELDS.map(|(key, value)| write(key, value)).join(between);
    [
        format!("{}\n{}\n", each(|key, _| key.into(), ","), each(|_, value| value.into(), ",")),
        format!("{{{}}}\n", each(|key, value| format!("{key:?}: {value:?}"), ", ")),
        format!(
            "<omm><body><segment>{}</segment></body></omm>\n",
            each(|k, value| format!("<{k}>{value}</{k}>"), "")
        ),
        format!("CCSDS_OMM_VERS = 2.0\n{}\n", each(|key, value| format!("{key} = {value}"), "\n")),
    ]
}

fn as_tle() -> Vec<Record> {
    clean(format!("SAMPLE DEB [TANK]\n{}", sample_tle()))
}

#[test]
fn all_four_encodings_equal_the_tle_alone_and_joined() {
    for text in encodings() {
        assert_eq!(clean(&text), as_tle(), "{text}");
        assert_eq!(clean(text.repeat(2)), [as_tle(), as_tle()].concat(), "{text}");
    }
}

#[test]
fn wrappers_prefixes_and_units_change_nothing() {
    let [_, json, xml, kvn] = encodings();
    for text in [
        format!("{{\"request_metadata\": {{\"Total\": 1}}, \"data\": [{json}]}}"),
        format!("// exported today\n```json\n[{json}]\n```\n"),
        format!("HTTP/1.1 200 OK\r\n\r\n{xml}"),
        json.replace("SAMPLE", "\\u001b[1;32mSAMPLE\\u001b[0m"),
        json.replace("\"41003\"", "41003").replace("\"55.1234\"", "5.51234e1"),
        xml.replace('<', "<n:").replace("<n:/", "</n:"),
        xml.replace("<INCLINATION>", "<INCLINATION units=\"deg\"><!-- note -->\n ")
            .replace("[TANK]", "&#91;TANK]"),
        kvn.replace("55.1234", "55.1234 [deg]\nCOMMENT e = 5").replace("4.12345678", "4.12345678 [rev/day]"),
    ] {
        assert_eq!(clean(&text), as_tle(), "{text}");
    }
}

#[test]
fn a_query_of_a_few_columns_is_still_sgp4() {
    let text = "NORAD_CAT_ID,EPOCH,MEAN_MOTION,SEMIMAJOR_AXIS,ECCENTRICITY,INCLINATION,RA_OF_ASC_NODE,\
                ARG_OF_PERICENTER,MEAN_ANOMALY\n41003,2024-04-09,4.12345678,16425.0,.0123456,55.1234,120.5,80.25,281.125\n";
    assert_eq!(clean(text)[0].set.unwrap().elements, as_tle()[0].set.unwrap().elements);
}

#[test]
fn other_theories_frames_and_centres_are_refused() {
    for text in encodings() {
        for (from, to) in [("SGP4", "SGP4-XP"), ("TEME", "ITRF"), ("EARTH", "MOON"), ("UTC", "MET")] {
            assert_refused(text.replace(from, to), to);
        }
    }
}

#[test]
fn what_the_standard_requires_is_written_and_read_back_as_unknown() {
    let Record { mut object, set: Some(set), serials, .. } = as_tle().remove(0) else { panic!("no set") };
    for (name, written, read_back) in [("", ">UNKNOWN</OBJECT_NAME>", ""), ("A\u{ffff}B", ">A B<", "A B")] {
        (object.name, object.designator) = (name.into(), None);
        let mut bytes = Vec::new();
        let mut writer = Writer::new(&mut bytes, Encoding::Xml, set.epoch).unwrap();
        writer.message(&object, &set, set.sgp4.unwrap(), serials).unwrap();
        writer.finish().unwrap();
        let text = String::from_utf8(bytes).unwrap();
        assert!(text.contains(written) && text.contains("<OBJECT_ID>UNKNOWN<"), "{text}");
        let again = clean(text).remove(0).object;
        assert_eq!((&*again.name, again.designator), (read_back, None));
    }
}

#[test]
fn a_file_cut_anywhere_gives_no_wrong_number() {
    let right = &as_tle()[0];
    for text in encodings() {
        let text = text.repeat(2);
        for length in text.len() / 2..text.len() {
            let Ok(found) = attempt(&text[..length], &[]) else { continue };
            assert_eq!(&found.records[0], right);
            let is_right = |record: &Record| (record.object.id, record.set) == (right.object.id, right.set);
            assert!(found.records.iter().all(is_right) || !found.notes.is_empty(), "{}", &text[..length]);
        }
    }
}

#[test]
fn a_broken_record_costs_only_itself() {
    let [_, json, xml, _] = encodings();
    let not_a_number = json.replace("\"55.1234\"", "NaN");
    for text in [
        format!("[{json},{not_a_number},{json}]"),
        format!("{json}{}\n{json}", &json[..25]),
        format!("<ndm>{xml}{}{xml}</ndm>", xml.replace("55.1234", "high")),
        format!("{xml}{}{xml}", &xml[..xml.find("<EPOCH").unwrap()]),
    ] {
        let found = accepted(&text);
        assert_eq!(found.records, [as_tle(), as_tle()].concat(), "{text}");
        assert!(found.notes.contains("skipped"), "{text}");
    }
}

#[test]
fn replies_saved_in_place_of_data_are_named() {
    assert_refused("", "empty");
    assert_refused("[]", "empty list");
    assert_refused("[{\"error\":\"You've violated your query rate limit.\"}]", "provider's reply");
    assert_refused("Invalid query: \"GROUP=nonesuch\"", "provider's reply");
    assert_refused("<!DOCTYPE html><html><body>Log in</body></html>", "web page");
    assert_refused(encodings()[0].lines().next().unwrap(), "no rows");
}

#[test]
fn other_names_for_a_theory_are_read_as_what_they_are() {
    let kvn = &encodings()[3];
    assert_eq!(clean(kvn.replace("SGP4", "SGP")), as_tle());
    let set = clean(kvn.replace("SGP4", "USM"))[0].set.unwrap();
    assert!(set.kind == crate::orbit::Kind::Mean && (set.elements.a_km - 16_427.1).abs() < 0.1, "{set:?}");
    assert_refused(kvn.replace("SGP4", "PPT3"), "PPT3");
}

#[test]
fn ephemeris_type_2_has_brouwers_mean_motion_and_is_written_with_kozais() {
    let record = clean(tle_with(" 0  999", " 2  999")).remove(0);
    let set = record.set.unwrap();
    assert_eq!(clean(encodings()[3].replace("TYPE = 0", "TYPE = 2"))[0].set, Some(set));
    // Kepler's third law, with WGS72's μ.
    let a_km = (398_600.8 / (4.123_456_78 * std::f64::consts::TAU / 86_400.0).powi(2)).cbrt();
    let again =
        clean(crate::formats::tle::lines(&record.object, &set, record.serials).unwrap())[0].set.unwrap();
    assert!((set.elements.a_km - a_km).abs() < 1e-6 && (again.elements.a_km - a_km).abs() < 1e-4, "{set:?}");
    assert!((as_tle()[0].set.unwrap().elements.a_km - a_km).abs() > 1e-2);
}

#[test]
fn no_value_is_written_with_more_than_sixteen_digits() {
    let Record { object, set: Some(mut set), serials, .. } = as_tle().remove(0) else { panic!("no set") };
    set.elements.e = 0.1 + 0.2;
    let terms = crate::orbit::Sgp4Terms { bstar: 1e-3 / 3.0, mean_motion_ddot: -1e-20, ..set.sgp4.unwrap() };
    let mut bytes = Vec::new();
    let mut writer = Writer::new(&mut bytes, Encoding::Kvn, set.epoch).unwrap();
    writer.message(&object, &set, terms, serials).unwrap();
    writer.finish().unwrap();
    let text = String::from_utf8(bytes).unwrap();
    for line in ["ECCENTRICITY = 0.3\n", "BSTAR = 3.333333333333333E-4\n", "DDOT = -1.0E-20\n"] {
        assert!(text.contains(line), "{text}");
    }
}
