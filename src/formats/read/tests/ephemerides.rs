//! Orbit ephemeris messages. Each state must be what the same state gives in a table.

use super::*;

const STATES: [[&str; 7]; 3] = [
    ["2024-04-09T00:00:00", "7000", "0", "10", "0", "5.5", "5.2"],
    ["2024-04-09T00:10:00", "5600", "3000", "2900", "-4.5", "4.4", "4.1"],
    ["2024-04-09T00:20:00", "1900", "4900", "4600", "-7.2", "1.5", "1.4"],
];
/// The frame and the states of each segment.
const SEGMENTS: [(&str, std::ops::Range<usize>); 2] = [("EME2000", 0..2), ("TOD", 2..3)];

pub(super) fn kvn() -> String {
    let segments = SEGMENTS.map(|(frame, states)| {
        let lines: String = STATES[states].iter().map(|state| state.join(" ") + "\n").collect();
        format!(
            "META_START\nOBJECT_ID = 7\nREF_FRAME = {frame}\nTIME_SYSTEM = UTC\nSTART_TIME = 2024-04-09\nMETA_STOP\n\
             COMMENT states\n{lines}COVARIANCE_START\nEPOCH = 2024-04-08\n1\n1 2 3 4 5 6\nEPOCH = 2024-04-07\nCOVARIANCE_STOP\n"
        )
    });
    format!("CCSDS_OEM_VERS = 3.0\nORIGINATOR = TEST\n{}", segments.concat())
}

fn state_xml(state: &[&str; 7]) -> String {
    let tags = ["EPOCH", "X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT"].iter().zip(state);
    format!(
        "<stateVector>{}</stateVector>\n",
        String::from_iter(tags.map(|(tag, x)| format!("<{tag}>{x}</{tag}>")))
    )
}

pub(super) fn xml() -> String {
    let segments = SEGMENTS.map(|(frame, states)| {
        format!(
            "<segment><metadata><OBJECT_ID>7</OBJECT_ID><REF_FRAME>{frame}</REF_FRAME></metadata><data>{}\
             <covarianceMatrix><EPOCH>2024-04-08</EPOCH><CX_X>1</CX_X></covarianceMatrix></data></segment>",
            String::from_iter(STATES[states].iter().map(state_xml))
        )
    });
    format!("<oem><header/><body>{}</body></oem>\n", segments.concat())
}

fn as_table() -> Vec<Record> {
    let rows = SEGMENTS.into_iter().flat_map(|(frame, states)| {
        STATES[states].iter().map(move |state| format!("7,{frame},{}\n", state.join(",")))
    });
    clean(format!("id,frame,epoch,x,y,z,vx,vy,vz\n{}", String::from_iter(rows)))
}

#[test]
fn every_state_of_every_segment_is_read_alone_or_among_other_messages() {
    let ([.., omm_xml, omm_kvn], states) = (omm::encodings(), as_table());
    for text in [kvn(), xml(), kvn().replace(" 5.2\n", "\t5.2  0.008 0 0\n")] {
        assert_eq!(clean(&text), states, "{text}");
    }
    let expected = [clean(&omm_kvn), states, clean(&omm_kvn)].concat();
    assert_eq!(clean(format!("{omm_kvn}{}{omm_kvn}", kvn())), expected);
    assert_eq!(clean(format!("<ndm>{omm_xml}{}{omm_xml}</ndm>", xml())), expected);
}

#[test]
fn a_bad_state_costs_only_itself_and_borrows_nothing() {
    for text in [kvn().replace(" 2900", ""), xml().replace("<Z>2900</Z>", ""), kvn().replace("5600", "far")] {
        let found = accepted(&text);
        assert_eq!(found.records, [&as_table()[..1], &as_table()[2..]].concat());
        assert_eq!(found.notes.matches("skipped").count(), 1, "{}", found.notes);
    }
}

#[test]
fn a_message_cut_anywhere_gives_no_wrong_state_in_silence() {
    let right = as_table();
    for text in [kvn(), xml()] {
        for found in (0..text.len()).filter_map(|length| attempt(&text[..length], &[]).ok()) {
            assert!(right.starts_with(&found.records) || !found.notes.is_empty(), "{found:?}");
        }
    }
}

#[test]
fn the_limit_of_size_is_on_a_state_and_not_on_the_ephemeris() {
    let state = state_xml(&STATES[0]);
    assert_eq!(clean(xml().replace(&state, &state.repeat(10_000))).len(), 10_002);
    let long = "0".repeat(2 << 20);
    assert_refused(xml().replace("5600", &long), "limit of 1 MiB");
    assert_refused(kvn().replace("5600", &long), "limit of 1 MiB");
    assert_refused(xml().replace("5600", &"<a>".repeat(70)), "nests past the limit");
}

#[test]
fn one_number_is_not_given_to_two_objects() {
    let text = kvn().replacen("ID = 7", "ID = 2015-900A", 1).replace("ID = 7", "ID = 2015-900B");
    let found = attempt(text, &["--object-id", "9"]).unwrap();
    assert!(found.records.len() == 2 && found.notes.contains("went to 2015-900A"), "{found:?}");
}
