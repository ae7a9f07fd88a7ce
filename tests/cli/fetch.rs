//! `fetch`, against a mock of each service.

use crate::harness::{Outcome, Sandbox, finish};
use crate::mock::{Mock, reply};
use crate::samples::{SATCAT, omm};
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::time::{Duration, SystemTime};

const USER: &str = "analyst@example.invalid";
const PASSWORD: &str = "s3cret&phrase";
const WEATHER: &str = "DATE,AP_AVG,F10.7_OBS,F10.7_DATA_TYPE\n2010-01-01,5,70,OBS\n";
const GROUP: &[&str] = &["celestrak", "--group", "analyst"];

/// Both services' addresses are the mock's, so no test can reach a real one.
fn command(sandbox: &Sandbox, mock: &Mock, args: &[&str]) -> Command {
    let mut command = sandbox.command(&[&["fetch"], args].concat());
    command.env("ORBKIN_CELESTRAK_URL", &mock.url).env("ORBKIN_SPACETRACK_URL", &mock.url);
    command.env("SPACETRACK_USER", USER).env("SPACETRACK_PASSWORD", PASSWORD);
    command
}

fn fetch(sandbox: &Sandbox, mock: &Mock, args: &[&str]) -> Outcome {
    finish(&mut command(sandbox, mock, args))
}

#[track_caller]
fn assert_ends(outcome: Outcome, code: i32, words: &str) {
    assert!(outcome.code == Some(code) && outcome.stderr.contains(words), "{words}: {outcome:?}");
    assert!(!outcome.stderr.contains("s3cret") && !outcome.stderr.contains("t0ken"), "{outcome:?}");
}

fn space_track(answer: String) -> Mock {
    space_track_answering(move |_| answer.clone())
}

fn space_track_answering(answer: impl Fn(&str) -> String + Send + 'static) -> Mock {
    Mock::new(move |request| match request {
        _ if request.starts_with("POST /ajaxauth/login") => {
            reply(200, "Set-Cookie: chocolatechip=t0ken; path=/; HttpOnly\r\n", "\"\"")
        }
        _ if request.contains("chocolatechip=t0ken\r\n") => answer(request),
        _ => reply(401, "", ""),
    })
}

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect()
}

fn age_cache(sandbox: &Sandbox, minutes: u64) {
    for path in files_under(&sandbox.path(".cache")) {
        File::open(path).unwrap().set_modified(SystemTime::now() - Duration::from_mins(minutes)).unwrap();
    }
}

#[test]
fn celestrak_is_asked_in_its_own_terms() {
    let sandbox = Sandbox::new();
    let mock = Mock::new(|request| match request.contains("satcat") {
        true => reply(200, "", SATCAT),
        false => reply(200, "", &omm(100_000..100_003)),
    });
    assert_ends(fetch(&sandbox, &mock, GROUP), 0, "3 added");
    assert_ends(fetch(&sandbox, &mock, &["celestrak", "--launch", "15900C"]), 0, "3 already there");
    assert_ends(fetch(&sandbox, &mock, &["celestrak", "--object", "100001"]), 0, "3 already there");
    assert_ends(fetch(&sandbox, &mock, &["celestrak", "--satcat"]), 0, "1 described");
    assert_ends(fetch(&sandbox, &mock, &["celestrak", "--satcat", "--launch", "2015-900"]), 0, "1 described");
    assert_ends(fetch(&sandbox, &mock, &["celestrak", "--group", "a&b"]), 2, "group's name");
    let expected = [
        "/NORAD/elements/gp.php?GROUP=analyst&FORMAT=csv",
        "/NORAD/elements/gp.php?INTDES=2015-900&FORMAT=csv",
        "/NORAD/elements/gp.php?CATNR=100001&FORMAT=csv",
        "/pub/satcat.csv",
        "/satcat/records.php?INTDES=2015-900&FORMAT=csv",
    ];
    assert_eq!(mock.targets(), expected);
    assert!(!mock.requests().concat().contains("s3cret"));
    assert_eq!(sandbox.table(&["imports"])[0]["source"], format!("{}{}", mock.url, expected[0]));
}

#[test]
fn a_reply_is_used_again_for_two_hours() {
    let (sandbox, mock) = (Sandbox::new(), Mock::always(reply(200, "", &omm(1..3))));
    fetch(&sandbox, &mock, GROUP);
    age_cache(&sandbox, 119);
    assert_ends(fetch(&sandbox, &mock, &[GROUP, &["--db", "other.db"]].concat()), 0, "2 added");
    assert_eq!(mock.requests().len(), 1);
    age_cache(&sandbox, 121);
    fetch(&sandbox, &mock, GROUP);
    fetch(&sandbox, &mock, &[GROUP, &["--refresh"]].concat());
    assert_eq!(mock.requests().len(), 3);
}

#[test]
fn no_error_or_empty_reply_is_imported_or_retried() {
    let whole = reply(200, "", &omm(1..50));
    for (answer, words) in [
        (reply(200, "", "No GP data found"), "has nothing for this query"),
        (reply(404, "", "No GP data found"), "has nothing for this query"),
        (reply(200, "", &omm(0..0)), "has nothing for this query"),
        (reply(200, "", "Invalid query: \"GROUP=analyst\""), "Invalid query"),
        (reply(200, "", "<html>Sign in to the hotel's network</html>"), "holds no element sets"),
        (reply(301, "Location: /elsewhere\r\n", ""), "redirects are not followed"),
        (reply(503, "", ""), "HTTP 503"),
        (whole[..whole.len() / 2].into(), "cut short"),
        (String::new(), "did not answer in time"),
    ] {
        let (sandbox, mock) = (Sandbox::new(), Mock::always(answer));
        assert_ends(fetch(&sandbox, &mock, &[GROUP, &["--timeout", "2"]].concat()), 1, words);
        assert!(mock.requests().len() == 1 && sandbox.table(&["imports"]).is_empty(), "{words}");
    }
}

#[test]
fn after_being_turned_away_the_service_rests() {
    let (sandbox, mock) = (Sandbox::new(), Mock::always(reply(403, "", "Too many requests")));
    assert_ends(fetch(&sandbox, &mock, GROUP), 1, "wait before trying again");
    assert_ends(fetch(&sandbox, &mock, GROUP), 1, "wait 120 min");
    assert_eq!(mock.requests().len(), 1);
}

#[test]
fn proxies_are_honoured() {
    let [service, proxy] = [1..2, 1..3].map(|ids| Mock::always(reply(200, "", &omm(ids))));
    let through = |address: &str, exempt: &str| {
        finish(command(&Sandbox::new(), &service, GROUP).env("ALL_PROXY", address).env("NO_PROXY", exempt))
    };
    assert_ends(through(&proxy.url, "other.invalid"), 0, "2 added");
    assert_ends(through(&proxy.url.replace("http", "socks5"), "other.invalid"), 1, "SOCKS");
    assert_ends(through(&format!("{} x", proxy.url), ""), 1, "ALL_PROXY is not a proxy's address");
    let home = Sandbox::new();
    assert_ends(
        finish(
            command(&home, &service, GROUP)
                .env("all_proxy", proxy.url.replace("http", "socks5"))
                .env("HTTPS_PROXY", &proxy.url),
        ),
        0,
        "2 added",
    );
    assert!(service.requests().is_empty());
    assert_ends(through(&proxy.url, "other.invalid, 127.0.0.1"), 0, "1 added");
}

#[test]
fn unusable_certificates_stop_a_fetch_before_it_starts() {
    let (sandbox, mock) = (Sandbox::new(), Mock::always(reply(200, "", &omm(1..3))));
    assert_ends(finish(command(&sandbox, &mock, GROUP).env("SSL_CERT_FILE", "absent.pem")), 1, "PEM");
    assert!(mock.requests().is_empty());
}

#[test]
fn space_track_is_asked_within_a_session_and_the_account_is_kept_nowhere() {
    let (sandbox, mock) = (Sandbox::new(), space_track(reply(200, "", &omm(1..3))));
    let queries: [(&[&str], &str); 4] = [
        (&[], "gp/decay_date/null-val/epoch/%3Enow-30/orderby/NORAD_CAT_ID"),
        (&["--object", "4,3"], "gp_history/NORAD_CAT_ID/3,4/orderby/NORAD_CAT_ID,EPOCH"),
        (&["--satcat"], "satcat/orderby/NORAD_CAT_ID"),
        (
            &["--launch", "2015-900", "--since", "2019-03-01", "--until", "2019-06-30"],
            "gp_history/NORAD_CAT_ID/1,2/EPOCH/2019-03-01--2019-07-01/orderby/NORAD_CAT_ID,EPOCH",
        ),
    ];
    for (args, query) in queries {
        assert_ends(fetch(&sandbox, &mock, &[&["spacetrack"], args].concat()), 0, "Space-Track: ");
        let query = format!("/basicspacedata/query/class/{query}/format/csv/emptyresult/show");
        assert!(mock.targets().ends_with(&[query, "/ajaxauth/logout".into()]), "{:?}", mock.targets());
    }
    assert!(mock.requests()[0].ends_with("identity=analyst%40example.invalid&password=s3cret%26phrase"));
    assert_ends(fetch(&sandbox, &mock, &["spacetrack"]), 0, "using the reply kept");
    assert_eq!(mock.requests().len(), 12);
    for path in files_under(&sandbox.path("")) {
        let text = String::from_utf8_lossy(&fs::read(&path).unwrap()).into_owned();
        assert!(
            !["s3cret", "example.invalid", "t0ken"].iter().any(|secret| text.contains(secret)),
            "{path:?}"
        );
    }
}

#[test]
fn space_tracks_refusals_are_explained_without_the_password() {
    let limit = "[{\"error\":\"You've violated your query rate limit.\"}]";
    for (mock, words, requests) in [
        (Mock::always(reply(200, "Set-Cookie: a=b\r\n", "{\"Login\":\"Failed\"}")), "refused the login", 1),
        (Mock::new(|request| reply(500, "", request)), "HTTP 500", 1),
        (space_track(reply(400, "", &format!("bad request from {PASSWORD}"))), "HTTP 400", 2),
        (space_track(reply(500, "", limit)), "wait before trying again", 2),
        (space_track(reply(200, "", "NO RESULTS RETURNED")), "has nothing for this query", 3),
        (space_track(reply(204, "", "")), "has nothing for this query", 3),
    ] {
        assert_ends(fetch(&Sandbox::new(), &mock, &["spacetrack"]), 1, words);
        assert_eq!(mock.requests().len(), requests, "{words}");
    }
}

#[test]
fn space_track_is_not_asked_without_an_account_or_past_its_limit() {
    let (sandbox, mock) = (Sandbox::new(), space_track(reply(200, "", &omm(1..3))));
    let without = finish(command(&sandbox, &mock, &["spacetrack"]).env_remove("SPACETRACK_PASSWORD"));
    assert_ends(without, 1, "set SPACETRACK_USER and SPACETRACK_PASSWORD");
    let with_password = mock.url.replace("//", "//me:s3cret@");
    assert_ends(
        fetch(&sandbox, &mock, &["spacetrack", "--base-url", &with_password]),
        2,
        "no user or password",
    );

    let lately = SystemTime::UNIX_EPOCH.elapsed().unwrap().as_secs() - 600;
    sandbox.write(".cache/orbkin/space-track.requests", format!("{lately}\n").repeat(298));
    assert_ends(fetch(&sandbox, &mock, &["spacetrack"]), 1, "300 requests an hour");
    assert!(mock.requests().is_empty());
}

#[test]
fn one_command_brings_celestraks_debris_and_goes_on_after_a_refusal() {
    let (sandbox, asked) = (Sandbox::new(), AtomicU32::new(0));
    let mock = Mock::new(move |_| match asked.fetch_add(1, Relaxed) {
        2 => reply(503, "", ""),
        3 => reply(200, "", "No GP data found"),
        5 => reply(200, "", WEATHER),
        n => reply(200, "", &omm(n + 1..n + 2)),
    });
    assert_ends(fetch(&sandbox, &mock, &["celestrak"]), 1, "stopped at CelesTrak SPECIAL=GPZ-PLUS (3 of 6)");
    assert_eq!(sandbox.table(&["imports"]).len(), 2);
    assert_ends(fetch(&sandbox, &mock, &["celestrak", "--retry"]), 0, "may lack dead payloads");
    assert_ends(fetch(&sandbox, &mock, &["celestrak", "--name", "fregat deb"]), 0, "1 added");
    let queries = [
        "NAME=DEB",
        "NAME=R/B",
        "SPECIAL=GPZ-PLUS",
        "SPECIAL=GPZ-PLUS",
        "GROUP=analyst",
        "GROUP=active",
        "NAME=FREGAT%20DEB",
    ];
    let mut expected = Vec::from(queries.map(|query| format!("/NORAD/elements/gp.php?{query}&FORMAT=csv")));
    expected.insert(5, "/SpaceData/SW-All.csv".into());
    assert_ends(fetch(&sandbox, &mock, &["celestrak", "--space-weather"]), 0, "1 already there");
    assert_eq!(mock.targets(), expected);
}

#[test]
fn an_error_stops_every_query_to_celestrak() {
    for (status, body) in [(301, ""), (403, ""), (404, ""), (500, "")] {
        let (sandbox, mock) = (Sandbox::new(), Mock::always(reply(status, "", body)));
        assert_ends(fetch(&sandbox, &mock, &["celestrak"]), 1, "CelesTrak");
        assert_ends(fetch(&sandbox, &mock, &["celestrak", "--satcat"]), 1, "wait 120 min");
        assert_eq!(mock.requests().len(), 1, "{status}");
    }
}

#[test]
fn an_empty_reply_does_not_replace_a_good_one() {
    let (sandbox, asked) = (Sandbox::new(), AtomicU32::new(0));
    let mock =
        Mock::new(move |_| reply(200, "", &omm(if asked.fetch_add(1, Relaxed) == 0 { 1..3 } else { 0..0 })));
    assert_ends(fetch(&sandbox, &mock, GROUP), 0, "2 added");
    assert_ends(fetch(&sandbox, &mock, &[GROUP, &["--refresh"]].concat()), 1, "has nothing");
    assert_ends(fetch(&sandbox, &mock, &[GROUP, &["--db", "other.db"]].concat()), 0, "2 added");
    assert_eq!(mock.requests().len(), 2);
}

#[test]
fn many_histories_come_in_batches_that_resume_and_too_many_are_sent_to_the_archives() {
    let ids_in = |target: &str| -> Vec<u32> {
        let list = target.split_once("NORAD_CAT_ID/").map(|(_, rest)| rest.split('/').next().unwrap());
        list.into_iter().flat_map(|list| list.split(',').map(|id| id.parse().unwrap())).collect()
    };
    let (sandbox, asked) = (Sandbox::new(), AtomicU32::new(0));
    let mock =
        space_track_answering(move |request| match (asked.fetch_add(1, Relaxed), ids_in(request).first()) {
            (5, _) => reply(502, "", ""),
            (_, first) => reply(200, "", &first.map_or(String::new(), |&id| omm(id..id + 1))),
        });
    let list = Vec::from_iter((40_000..=43_000).map(|id| id.to_string())).join(",");
    let whole = ["spacetrack", "--object", &list];
    assert_ends(fetch(&sandbox, &mock, &whole), 1, "yearly archives");
    assert!(mock.requests().is_empty());

    let month = [&whole[..], &["--since", "2019-03-01", "--until", "2019-03-31"]].concat();
    assert_ends(fetch(&sandbox, &mock, &month), 1, "(6 of 21)");
    assert_ends(fetch(&sandbox, &mock, &month), 0, "16 added, 5 already there");
    let mut targets = mock.targets();
    assert!(targets.iter().all(|target| target.len() < 2000));
    assert_eq!(targets.iter().filter(|target| target.ends_with("login")).count(), 2);
    targets.remove(6);
    assert!(targets.iter().flat_map(|target| ids_in(target)).eq(40_000..=43_000));
}

#[test]
fn data_that_has_not_changed_is_no_failure_and_stops_nothing() {
    let (sandbox, asked) = (Sandbox::new(), AtomicU32::new(0));
    let mock = Mock::new(move |_| match asked.fetch_add(1, Relaxed) {
        0 => reply(200, "", &omm(1..3)),
        _ => reply(403, "", "GP data has not updated since your last successful download"),
    });
    fetch(&sandbox, &mock, GROUP);
    age_cache(&sandbox, 200);
    assert_ends(fetch(&sandbox, &mock, &[GROUP, &["--db", "other.db"]].concat()), 0, "2 added");
    for _ in 0..2 {
        assert_ends(fetch(&sandbox, &mock, &["celestrak"]), 0, "nothing newer");
    }
    assert_eq!(mock.requests().len(), 7);
}

#[test]
fn a_mistyped_object_pauses_only_its_own_query() {
    let sandbox = Sandbox::new();
    let mock =
        Mock::new(
            |request| if request.contains("CATNR") { reply(404, "", "") } else { reply(200, "", &omm(1..3)) },
        );
    for _ in 0..2 {
        assert_ends(fetch(&sandbox, &mock, &["celestrak", "--object", "999999"]), 1, "has nothing");
    }
    assert_ends(fetch(&sandbox, &mock, GROUP), 0, "2 added");
    assert_eq!(mock.requests().len(), 2);
}

#[test]
fn the_whole_record_of_space_weather_is_downloaded_once() {
    let sandbox = Sandbox::new();
    let mock = Mock::new(|request| {
        reply(200, "", &WEATHER.replace("2010", if request.contains("All") { "2010" } else { "2025" }))
    });
    let weather = |db| fetch(&sandbox, &mock, &["celestrak", "--space-weather", "--db", db]);
    assert_ends(weather("one.db"), 0, "1 described");
    age_cache(&sandbox, 25 * 60);
    assert_ends(weather("one.db"), 0, "CelesTrak: 1 described");
    assert_ends(weather("two.db"), 0, "2 described");
    assert_eq!(mock.targets(), ["/SpaceData/SW-All.csv", "/SpaceData/SW-Last5Years.csv"]);
}

#[test]
fn no_history_is_downloaded_twice_and_the_satcat_once_a_day() {
    let satcat = format!("{SATCAT}SAMPLE,2015-900D,2,DEB,,,\r\nSAMPLE,2016-901A,5,PAY,,,\r\n");
    let sandbox = Sandbox::new();
    let mock = space_track_answering(move |request| match request {
        _ if request.contains("/satcat/") => reply(200, "", &satcat),
        _ => reply(200, "", &omm(if request.contains("ID/1,2/") { 1..3 } else { 3..4 })),
    });
    let get = |args: &[&str], words| {
        assert_ends(fetch(&sandbox, &mock, &[&["spacetrack"], args].concat()), 0, words)
    };
    get(&["--launch", "2015-900"], "2 added");
    get(&["--satcat", "--launch", "2016-901"], "1 described");
    get(&["--satcat", "--object", "1,2"], "2 described");
    assert_ends(fetch(&sandbox, &mock, &["spacetrack", "--launch", "2017-902"]), 1, "has nothing");
    age_cache(&sandbox, 400 * 24 * 60);
    get(&["--object", "2,3", "--db", "other.db"], "in all: 2 added");
    get(
        &["--object", "1,3", "--since", "2020-01-01", "--until", "2020-12-31", "--db", "third.db"],
        "in all: 0 added",
    );
    let asked = Vec::from_iter(
        mock.targets()
            .into_iter()
            .filter_map(|target| Some(target.split_once("class/")?.1.split_once("/orderby")?.0.to_owned())),
    );
    assert_eq!(asked, ["satcat", "gp_history/NORAD_CAT_ID/1,2", "gp_history/NORAD_CAT_ID/3"]);
}
