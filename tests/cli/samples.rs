//! Made-up inputs.

use std::fmt::Write;
use std::ops::Range;

pub const HEADER: &str = "object_id,name,epoch,a_km,e,i_deg,raan_deg,argp_deg,mean_anomaly_deg\n";

/// An element table of fragments in ten clumps between 15,000 and 24,000 km.
pub fn fragments(ids: Range<u32>) -> String {
    ids.fold(HEADER.into(), |mut text, id| {
        let (clump, spread) = (f64::from(id % 10), (f64::from(id) * 0.618_034).fract());
        let (a_km, e, i_deg) =
            (15_000.0 + 1000.0 * clump + 30.0 * spread, 0.1 + 0.001 * spread, 10.0 + 3.0 * clump);
        writeln!(text, "{id},SAMPLE DEB,2024-04-09T06:00:00Z,{a_km},{e},{i_deg},120,80,{}", 360.0 * spread)
            .unwrap();
        text
    })
}

/// An OMM table as the providers send it, with one set for each id.
pub fn omm(ids: Range<u32>) -> String {
    let header = "OBJECT_NAME,OBJECT_ID,EPOCH,MEAN_MOTION,ECCENTRICITY,INCLINATION,RA_OF_ASC_NODE,\
        ARG_OF_PERICENTER,MEAN_ANOMALY,EPHEMERIS_TYPE,CLASSIFICATION_TYPE,NORAD_CAT_ID,ELEMENT_SET_NO,\
        REV_AT_EPOCH,BSTAR,MEAN_MOTION_DOT,MEAN_MOTION_DDOT\r\n";
    ids.fold(header.into(), |text: String, id| {
        let orbit = "2024-04-09T06:00:00.000000,4.12345678,.0123456,55.1234,120.5,80.25,281.125";
        text + &format!("SAMPLE,2015-900C,{orbit},0,U,{id},999,1234,.12345E-3,.12E-6,0\r\n")
    })
}

pub const SATCAT: &str = "OBJECT_NAME,OBJECT_ID,NORAD_CAT_ID,OBJECT_TYPE,LAUNCH_DATE,DECAY_DATE,RCS\r\n\
                          SAMPLE TANK,2015-900C,1,DEB,2015-03-04,2025-05-06,0.25\r\n";
