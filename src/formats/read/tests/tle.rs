use super::*;

#[test]
fn every_field_has_its_value() {
    let text = tle_with(" .00000012  00000+0  12345-3", "-.00000012  31416-5 -12345+1");
    let record = &clean(format!("0 SAMPLE DEB\n{text}"))[0];
    let (set, object) = (record.set.unwrap(), &record.object);
    let (k, terms) = (set.elements, set.sgp4.unwrap());
    assert_eq!(
        (object.id, &*object.name, object.designator.as_deref()),
        (41_003, "SAMPLE DEB", Some("2015-900C"))
    );
    assert_eq!(set.epoch.to_string(), "2024-04-09T06:00:00.000000Z");
    assert_eq!(
        [k.e, k.i_deg, k.raan_deg, k.argp_deg, k.mean_anomaly_deg, terms.mean_motion_rev_day],
        [0.0123456, 55.1234, 120.5, 80.25, 281.125, 4.12345678]
    );
    assert_eq!([terms.mean_motion_dot, terms.mean_motion_ddot, terms.bstar], [-1.2e-7, 3.1416e-6, -1.2345]);
    assert_eq!((record.serials.element_set_no, record.serials.rev_at_epoch), (Some(999), Some(1234)));
}

#[test]
fn other_spellings_of_a_field_give_the_same_set() {
    let expected = clean(sample_tle())[0].set;
    for (from, to) in [
        ("41003U", "41003 "),
        ("15900C  ", "15900  C"),
        (" .00000012", "0.00000012"),
        (" .00000012", "+.00000012"),
        (" 00000+0", "        "),
        (" 00000+0", " 00000 0"),
        (" 00000+0", "-00000-0"),
        (" 12345-3", "+12345-3"),
        (" 12345-3", ".12345-3"),
        ("0  999", "      "),
        ("120.5000", "   120.5"),
        (" 80.2500", "080.2500"),
        ("0123456", " 123456"),
        ("78 1234", "78     "),
    ] {
        let text = tle_with(from, to);
        assert_eq!(accepted(&text).records[0].set, expected, "{text}");
    }
    assert_eq!(
        clean(tle_with(" .00000012", "          "))[0].set.unwrap().sgp4.unwrap().mean_motion_dot,
        0.0
    );
}

#[test]
fn a_set_survives_what_mail_and_web_pages_do_to_it() {
    let (one, two) = (summed(ONE), summed(TWO));
    let named = format!("SAMPLE DEB\n{one}\n{two}\n");
    let expected = clean(&named);
    for text in [
        named.replace('\n', "\r"),
        named.replace('\n', "   \r\n\r\n"),
        named.replace('\n', "\n    "),
        named.replace('\n', " "),
        named.replace("  ", "\t"),
        named.replace("  ", " &nbsp;"),
        named.replace('-', "\u{2212}"),
        format!("{{\"error\": \"try later\"}}\n{named}"),
        format!("> SAMPLE DEB\n> {one}\n> {two}\n"),
        format!("\"SAMPLE DEB\",\"{one}\",\"{two}\"\n"),
        format!("SAMPLE DEB\n{one}{two}"),
        format!("# a comment\nSAMPLE DEB\n{one}\n{two}     0.0   1440.0   120.0\n\u{1a}"),
        format!("name;line1;line2\nSAMPLE DEB;{one};{two}\n"),
    ] {
        assert_eq!(accepted(&text).records, expected, "{text}");
    }
    for text in
        [format!("<pre>{one}<br>{two}</pre>"), format!("import os\nx = 1\ns = '{one}'\nt = '{two}'\n")]
    {
        let found = accepted(&text);
        assert_eq!(found.records, clean(sample_tle()), "{text}");
        assert!(found.notes.contains("repaired"), "{text}");
    }
}

#[test]
fn impossible_values_are_refused_with_their_line() {
    for (from, to, words) in [
        (" 55.1234", "251.1234", ":2: no usable record: inclination 251"),
        ("120.5000", "420.5000", ":2: no usable record: node"),
        ("24100.", "24400.", ":1: no usable record: a year has no day"),
        ("41003", "I1003", "catalogue number"),
        ("2 41003", "2 41004", "line 2 of object 41004"),
        (" 4.12345678", " 0.00000000", "mean motion 0"),
        (" 4.12345678", "44.12345678", "mean motion 44"),
        ("0123456", "01234  ", "eccentricity"),
        ("-3 0 ", "-3 4 ", "SGP4-XP"),
        ("-3 0 ", "-3 6 ", "ephemeris type"),
    ] {
        assert_refused(tle_with(from, to), words);
    }
}

#[test]
fn a_wrong_checksum_needs_its_option() {
    let text = sample_tle().replace("55.1234", "55.1235");
    assert_refused(&text, "--ignore-checksum");
    let found = attempt(&text, &["--ignore-checksum"]).unwrap();
    assert_eq!(found.records[0].set.unwrap().elements.i_deg, 55.1235);
    assert!(found.notes.contains("file:1: repaired: a wrong checksum"));
}

/// A lost or doubled character may pass only with a note, or if it changes no value.
#[test]
fn no_single_slip_is_misread_in_silence() {
    let text = sample_tle();
    let expected = clean(&text)[0].set;
    for at in 0..text.len() {
        for slipped in [[&text[..at], &text[at + 1..]].concat(), [&text[..=at], &text[at..]].concat()] {
            if let Ok(found) = attempt(&slipped, &[]) {
                assert!(found.records[0].set == expected || !found.notes.is_empty(), "{slipped}");
            }
        }
    }
}

#[test]
fn a_bad_set_costs_only_itself() {
    let [a, b, c] = ["41004", "41005", "41006"].map(|id| tle_with("41003", id));
    let found = accepted(format!("FIRST\n{a}LOST\n{}\n{c}CUT\n{}", &b[..69], &a[..100]));
    let objects: Vec<_> = found.records.iter().map(|r| (r.object.id, r.object.name.as_str())).collect();
    assert_eq!(objects, [(41_004, "FIRST"), (41_006, "")]);
    assert!(
        found.notes.contains("file:5: skipped") && found.notes.contains("file:10: skipped"),
        "{}",
        found.notes
    );
}
