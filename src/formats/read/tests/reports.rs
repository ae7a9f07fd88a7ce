//! The reports of GMAT and STK, tables without an epoch, and the clocks and kinds that headers name.

use super::*;
use crate::orbit::{ElementSet, Kind};

const GMAT: &str = "Probe.UTCGregorian          Probe.Earth.SMA   Probe.Earth.ECC   Probe.EarthMJ2000Eq.INC   \
    Probe.EarthMJ2000Eq.RAAN   Probe.EarthMJ2000Eq.AOP   Probe.Earth.MA   Probe.Earth.Altitude\n\
    09 Apr 2024 06:00:00.000    7200   0.01   74   10   200   30   760\n";
const STK: &str = "                                         9 Apr 2024 12:00:00\n\
    Satellite-Probe:  J2000 Classical Orbit Elements\n\n\
    Time (UTCG)   Semi-major Axis (km)   Eccentricity   Inclination (deg)   RAAN (deg)   Arg of Perigee (deg)   Mean Anomaly (deg)\n\
    -----------   --------------------   ------------   -----------------   ----------   --------------------   ------------------\n\
    9 Apr 2024 06:00:00.000   7200   0.01   74   10   200   30\n";
const VECTORS: &str = "ID,Satellite Type,Area [m^2],Mass [kg],Velocity [m/s],Position [m]\n\
    7,DEBRIS,0.02,0.2,[0.0 5500.0 5200.0],[7000000.0 -2.5 10000.0]\n";
const ELEMENTS: &str = "7200,0.01,74,10,200,30";

pub(super) fn samples() -> [String; 5] {
    [
        GMAT.replace("Probe.Earth.Altitude", "id"),
        STK.replace("Mean Anomaly (deg)", "ma   id").replace("30\n", "30   7\n"),
        VECTORS.replace("ID,", "ID,epoch_gps,").replace("7,", "7,2024-04-09,"),
        table("jd,fr,mass,drag_area,cd", "2460409.5,0.25,4,0.8,2"),
        states::table("ITRF"),
    ]
}

/// One orbit, with more columns.
fn table(labels: &str, cells: &str) -> String {
    format!("id,a,e,i,raan,argp,ma,{labels}\n7,{ELEMENTS},{cells}\n")
}

#[track_caller]
fn set(text: &str, arguments: &[&str]) -> ElementSet {
    attempt(text, arguments).unwrap_or_else(|error| panic!("{error} in {text}")).records[0].set.unwrap()
}

#[test]
fn reports_give_their_name_frame_and_kind() {
    let expected = clean(table("epoch,name,frame,kind", "2024-04-09T06:00:00,Probe,EME2000,osculating"));
    let unpadded =
        GMAT.lines().map(|line| Vec::from_iter(line.split_whitespace()).join(" ") + "\n").collect();
    // 37.0343817 s after the instant, as GMAT counts days.
    let in_days = GMAT
        .replace("UTCGregorian", "A1ModJulian")
        .replace("09 Apr 2024 06:00:00.000", "30409.7504286386771");
    for text in [GMAT.into(), unpadded, GMAT.replace(".EarthMJ2000Eq", ""), in_days, STK.into()] {
        let found = attempt(&text, &["--object-id", "7"]).unwrap();
        assert_eq!((&found.records, &*found.notes), (&expected, ""), "{text}");
    }
    let refusal = |text: String| attempt(text, &["--object-id", "7"]).unwrap_err().cause;
    assert!(refusal(GMAT.replace("Earth.", "Luna.")).contains("Luna"));
    assert!(refusal(GMAT.replace("MJ2000Eq", "MJ2000Ec")).contains("EarthMJ2000Ec"));
    assert!(refusal(GMAT.replace("Probe.Earth.ECC", "Other.Earth.ECC")).contains("mixes"));
    assert!(refusal(GMAT.replace("MJ2000Eq.AOP", "ICRF.AOP")).contains("mixes"));
    let told = attempt(GMAT.replace("EarthMJ2000Eq", "Mine"), &["--object-id", "7", "--frame", "j2000"]);
    assert_eq!(told.unwrap().records, expected);
}

#[test]
fn vectors_in_one_cell_and_an_epoch_from_the_user() {
    let expected =
        set("id,epoch,x,y,z,vx,vy,vz,A/m\n7,2024-04-09,7000,-0.0025,10,0,5.5,5.2,0.09999999999999999\n", &[]);
    for position in
        ["[7000000.0 -2.5 10000.0]", "\"(7e6, -2.5, 1e4)\"", "\"7e6,-2.5,1e4\"", "\"[7e6; -2,5; 1e4]\""]
    {
        let text = VECTORS.replace("[7000000.0 -2.5 10000.0]", position);
        assert_eq!(set(&text, &["--epoch", "2024-04-09"]), expected, "{position}");
    }
    assert_refused(VECTORS, "--epoch");
    assert_refused(table("name", "A"), "--epoch");
    assert_refused("id,epoch,r,v\n7,2024-04-09,[7000 0],[0 5 5]\n", "is not a number");
    assert_eq!(set(&table("epoch", "2020-01-01"), &["--epoch", "2024-04-09"]).epoch.date(), "2020-01-01");
}

#[test]
fn every_clock_gives_the_same_instant() {
    for (labels, cells) in [
        ("jd,fr", "2460409.5,0.25"),
        ("jd1,jd2", "2400000.5,60409.25"),
        ("epoch,jd,fr", "2024-04-09T06:00:00,2460409.5,0.25"),
        ("epoch_unix", "1712642400"),
        ("Time (Unix)", "1712642400000000000"),
        ("Time (TAIG)", "9 Apr 2024 06:00:37"),
        ("date,time_gps", "2024-04-09,06:00:18"),
        ("epoch (GPS)", "1396677618"),
        ("epoch,time_system", "2024-04-09T06:01:09.184,TT"),
        ("MJD (TAI)", "60409.250428240741"),
    ] {
        let miss_s = set(&table(labels, cells), &[]).epoch.days_since("2024-04-09T06:00:00".parse().unwrap())
            * 86_400.0;
        assert!(miss_s.abs() < 2e-6, "{labels}: {miss_s}");
    }
    assert_eq!(set(&table("unix_time", "-86400"), &[]).epoch.date(), "1969-12-31");
    assert_refused(table("jd,fr", "2460409.5,"), "jd_fraction has no value");
    assert_refused(table("epoch_tai", "1712642437"), "unknown instant");
    assert_refused(table("epoch_tt", "1965-01-01"), "before 1972");
}

#[test]
fn elements_are_mean_only_by_default_and_with_a_word() {
    let kind = |text: &str, arguments: &[&str]| {
        let found = attempt(text, arguments).unwrap();
        (found.records[0].set.unwrap().kind, found.doubts_of_kind)
    };
    let (plain, with_anomaly) = (table("epoch", "2024-04-09"), table("epoch,nu", "2024-04-09,30.58"));
    assert_eq!(kind(&plain.repeat(2), &[]), (Kind::Mean, 1));
    assert_eq!(kind(&with_anomaly, &[]), (Kind::Osculating, 0));
    for &told in Kind::ALL {
        assert_eq!([&plain, &with_anomaly].map(|text| kind(text, &["--kind", told.word()])), [(told, 0); 2]);
    }
    assert_eq!(kind(&omm::encodings()[0], &["--kind", "mean"]), (Kind::Sgp4, 0));

    // √(μ/7200) km/s is the speed of any orbit whose semi-major axis is that far out.
    let with_state = |speed| table("epoch,x,y,z,vx,vy,vz", &format!("2024-04-09,7200,0,0,0,{speed},0"));
    assert_eq!(
        [7.4405, 7.443].map(|speed| kind(&with_state(speed), &[])),
        [(Kind::Osculating, 0), (Kind::Mean, 1)]
    );

    let track = |axes_km: [u32; 3], time: &str| {
        let row = |n: usize| {
            format!("7,{},0.01,74,10,200,30,2024-04-09T{}\n", axes_km[n], time.replace('n', &n.to_string()))
        };
        format!("id,a,e,i,raan,argp,ma,epoch\n{}{}{}", row(0), row(1), row(2))
    };
    assert_eq!(kind(&track([7200, 7209, 7202], "00:n0"), &[]), (Kind::Osculating, 0));
    assert_eq!(kind(&track([7200, 7209, 7202], "n0:00"), &[]), (Kind::Mean, 1));
    assert_eq!(kind(&track([7209, 7205, 7200], "00:n0"), &[]), (Kind::Mean, 1));
}

#[test]
fn a_mass_an_area_and_a_coefficient_give_the_ratio_for_the_force_that_matters() {
    let ratio = |a_km: &str, labels: &str, cells: &str| {
        let text = table(&format!("epoch,{labels}"), &format!("2024-04-09,{cells}")).replace("7200", a_km);
        set(&text, &[]).area_to_mass_m2_kg.map(|ratio| (ratio * 1e6).round() / 1e6)
    };
    let all = "MASS,DRAG_AREA,DRAG_COEFF,SOLAR_RAD_AREA,SOLAR_RAD_COEFF";
    assert_eq!(ratio("7200", all, "4,0.8,3.3,2,1.3"), Some(0.3));
    assert_eq!(ratio("42000", all, "4,0.8,3.3,2,1.3"), Some(0.65));
    assert_eq!(ratio("7200", all, "4,0,0,2,1.3"), Some(0.5));
    assert_eq!(ratio("7200", "area_to_mass,mass,area", "0.7,4,0.8"), Some(0.7));
    assert_eq!([ratio("7200", all, "0,1,2,1,1"), ratio("7200", "mass (lb),area", "4,1")], [None; 2]);
    let beside_lines =
        format!("tle1,tle2,area_to_mass\n{},0.7\n", sample_tle().trim_end().replace('\n', ","));
    assert_eq!(set(&beside_lines, &[]).area_to_mass_m2_kg, Some(0.7));
}

#[test]
fn a_column_option_that_matches_nothing_is_named() {
    let notes =
        |column| attempt(table("epoch,Fläche", "2024-04-09,0.1"), &["--column", column]).unwrap().notes;
    assert!(
        notes("Flache=area_to_mass").contains("\"flache\" for area_to_mass, and there is no such column")
    );
    assert_eq!(notes("Fläche=area_to_mass"), "");
}
