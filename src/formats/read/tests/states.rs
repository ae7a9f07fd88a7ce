//! Osculating input. The state is example 2-5 of Vallado's Fundamentals of Astrodynamics and Applications.

use super::*;
use crate::orbit::{Keplerian, Kind};

const STATE: [(&str, &str); 6] = [
    ("X", "6524.834"),
    ("Y", "6862.875"),
    ("Z", "6448.296"),
    ("X_DOT", "4.901327"),
    ("Y_DOT", "5.533756"),
    ("Z_DOT", "-1.976341"),
];
const IN_METRES: &str = "6524834,6862875,6448296,4901.327,5533.756,-1976.341";

fn values() -> String {
    STATE.map(|(_, value)| value).join(",")
}

pub(super) fn table(frame: &str) -> String {
    format!("id,epoch,frame,x,y,z,vx,vy,vz,m\n7,2024-04-09,{frame},{},1.5\n", values())
}

pub(super) fn opm_kvn(frame: &str) -> String {
    let state = STATE
        .map(|(key, value)| format!("{key} = {value} [{}]\n", if key.len() > 1 { "km/s" } else { "km" }));
    let burn = "MAN_EPOCH_IGNITION = 2024-04-10T00:00:00\nMAN_REF_FRAME = RTN\nMAN_DV_1 = 0.001 [km/s]\n";
    format!(
        "CCSDS_OPM_VERS = 3.0\nOBJECT_NAME = UNKNOWN\nOBJECT_ID = 7\nCENTER_NAME = EARTH\nREF_FRAME = {frame}\n\
         TIME_SYSTEM = UTC\nEPOCH = 2024-04-09T00:00:00\n{}MASS = 3 [kg]\nCOV_REF_FRAME = RTN\nCX_X = 1\n{burn}{burn}",
        state.concat()
    )
}

pub(super) fn opm_xml(frame: &str) -> String {
    format!(
        "<opm><header/><body><segment><metadata><OBJECT_ID>7</OBJECT_ID><REF_FRAME>{frame}</REF_FRAME></metadata>\
         <data><stateVector><EPOCH>2024-04-09T00:00:00</EPOCH>{}</stateVector></data></segment></body></opm>",
        STATE.map(|(key, value)| format!("<{key}>{value}</{key}>")).concat()
    )
}

#[track_caller]
fn elements(found: &[Record]) -> Keplerian {
    let set = found[0].set.unwrap();
    assert_eq!((found.len(), found[0].object.id, set.kind), (1, 7, Kind::Osculating));
    set.elements
}

#[test]
fn every_form_of_a_state_gives_the_published_elements() {
    let json = |vectors: &str| {
        format!("{{\"frame\":\"TEME\",\"states\":[{{\"id\":7,\"epoch\":\"2024-04-09\",{vectors}}}]}}")
    };
    for text in [
        table("TEME"),
        table("MOD").replace(',', ";").replace('.', ","),
        opm_kvn("TOD"),
        opm_xml("TOD"),
        format!("id,epoch,frame,x_m,y_m,z_m,vx,vy,vz\n7,2024-04-09,TOD,{IN_METRES}\n"),
        format!("id,epoch,frame,x,y,z,vx,vy,vz\n,,,m,m,m,m/s,m/s,m/s\n7,2024-04-09,TOD,{IN_METRES}\n"),
        json("\"r\":[6524.834,6862.875,6448.296],\"v_m_s\":[4901.327,5533.756,-1976.341]"),
        json(
            "\"position\":{\"x\":6524.834,\"y\":6862.875,\"z\":6448.296},\"velocity\":{\"x\":4.901327,\"y\":5.533756,\"z\":-1.976341}",
        ),
    ] {
        let k = elements(&clean(&text));
        assert!((k.a_km - 36_127.343).abs() < 0.05 && (k.e - 0.832_853).abs() < 1e-6, "{text}");
        assert!((k.i_deg - 87.870).abs() < 2e-3 && (k.raan_deg - 227.89).abs() < 0.01, "{text}");
    }
}

/// To first order the node moves by m − n cos Ω cot i and the inclination by −n sin Ω, with m = 46.12″ and
/// n = 20.04″ a year.
#[test]
fn eme2000_and_gcrf_are_carried_to_the_date() {
    let of_date = elements(&clean(table("TOD")));
    let (years, (sin, cos)) = (24.27, of_date.raan_deg.to_radians().sin_cos());
    let told = attempt(table(""), &["--frame", "eme2000"]).unwrap().records;
    for found in [clean(table("EME2000")), clean(opm_kvn("GCRF")), clean(opm_xml("EME2000")), told] {
        let k = elements(&found);
        let node_arcsec = years * (46.12 - 20.04 * cos / of_date.i_deg.to_radians().tan());
        assert!(((k.raan_deg - of_date.raan_deg) * 3600.0 - node_arcsec).abs() < 2.0, "{k:?}");
        assert!(((k.i_deg - of_date.i_deg) * 3600.0 + years * 20.04 * sin).abs() < 2.0, "{k:?}");
    }
}

#[test]
fn frames_and_units_are_never_guessed_in_silence() {
    assert_eq!(accepted(table("").repeat(2)).notes.matches("no frame is named").count(), 1);
    assert_refused(table("RTN"), "RTN");
    assert_refused(omm::encodings()[3].replace("TEME", "EME2000"), "only in TEME");
    assert_refused(table("TOD").replace(&values(), IN_METRES), "--length-unit m");
    assert_refused(table("TOD").replace("4.901327", "4901.327"), "no closed orbit");
    assert_refused("id,epoch,x,y,z,vx,vy,vz\n7,2024-04-09,42164,0,0,0,0.001,0\n", "inertial");
    assert_refused(table("TOD").replace(",vz", ",w3"), "no column for z_dot");
}

#[test]
fn an_opm_with_only_a_designator_needs_a_number() {
    let text = opm_kvn("TOD").replace("= 7", "= 2015-900C");
    assert_refused(&text, "--object-id");
    let object = attempt(&text, &["--object-id", "7"]).unwrap().records.remove(0).object;
    assert_eq!((object.id, object.designator.as_deref()), (7, Some("2015-900C")));
}

#[test]
fn a_mass_is_no_mean_anomaly() {
    let anomaly = |header: &str, cells: &str| {
        let text = format!("id,epoch,a,e,i,raan,argp,{header}\n7,2024-04-09,9000,0,55,120,80,{cells}\n");
        attempt(text, &[]).ok().map(|found| found.records[0].set.unwrap().elements.mean_anomaly_deg.round())
    };
    for header in ["m,nu", "m,M", "M,true_anomaly", "m (kg),M", "m,mean_anomaly"] {
        assert_eq!(anomaly(header, "3,40"), Some(40.0), "{header}");
    }
    assert_eq!([anomaly("m,nu", "3,"), anomaly("m [kg]", "3"), anomaly("m", "3")], [None, None, Some(3.0)]);
}

#[test]
fn a_satellite_at_rest_over_the_equator_is_geostationary() {
    let text = "id,epoch,frame,x,y,z,vx,vy,vz\n7,2000-01-01T12:00:00,ITRF-97,0,42164.17,0,0,0,0\n";
    let k = elements(&clean(text));
    // The sidereal angle at J2000 is 280.46°, and the satellite is at 90° east.
    let longitude_deg = (k.raan_deg + k.argp_deg + k.mean_anomaly_deg).rem_euclid(360.0);
    assert!((k.a_km - 42_164.17).abs() < 0.05 && k.e < 1e-6 && (longitude_deg - 10.46).abs() < 0.01, "{k:?}");
}
