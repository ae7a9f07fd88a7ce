use super::*;
use proptest::prelude::*;

/// Each object's number, name and eccentricity, as JSON.
type Objects = Vec<[String; 3]>;

const COLUMNS: [&str; 9] = ["norad", "name", "e", "epoch", "a_km", "i_deg", "raan_deg", "argp_deg", "M"];

pub(super) fn objects(count: usize) -> Objects {
    (0..count)
        .map(|n| [format!("{}", 41_000 + n), format!("\"SAMPLE {n} DEB\""), format!("0.0{n}1")])
        .collect()
}

fn joined<T>(items: impl IntoIterator<Item = T>, write: impl FnMut(T) -> String) -> String {
    items.into_iter().map(write).collect::<Vec<_>>().join(",")
}

fn cells([id, name, e]: &[String; 3]) -> [&str; 9] {
    [id, name, e, "\"2024-04-09T06:00:00.000\"", "9000.5", "55.5", "120.5", "80.25", "281.125"]
}

/// The same table in each usual shape. The first is a list of records.
pub(super) fn shapes(objects: &Objects) -> Vec<String> {
    let members = |object: &[String; 3], wanted: &dyn Fn(usize) -> bool| {
        joined((0..COLUMNS.len()).filter(|&n| wanted(n)), |n| {
            format!("{:?}:{}", COLUMNS[n], cells(object)[n])
        })
    };
    let record = |object| format!("{{{}}}", members(object, &|_| true));
    let (header, rows) =
        (format!("{COLUMNS:?}"), joined(objects, |object| format!("[{}]", cells(object).join(","))));
    let by_columns = |skipped: Option<usize>, write: &dyn Fn(usize) -> String| {
        let columns = (0..COLUMNS.len()).filter(|&n| Some(n) != skipped);
        format!("{{{}}}", joined(columns, |n| format!("{:?}:{}", COLUMNS[n], write(n))))
    };
    let numbered = || objects.iter().enumerate();
    vec![
        format!("[{}]", joined(objects, record)),
        objects.iter().map(|object| record(object) + "\n").collect(),
        format!(
            "{{\"schema\":{{\"fields\":[{{\"name\":\"e\",\"type\":\"number\"}}]}},\"data\":[{}]}}",
            joined(objects, record)
        ),
        format!("{{{}}}", joined(numbered(), |(n, object)| format!("\"{n}\":{}", record(object)))),
        format!(
            "{{{}}}",
            joined(objects, |object| format!("{}:{{{}}}", object[1], members(object, &|n| n != 1)))
        ),
        format!(
            "[{}]",
            joined(objects, |object| {
                format!(
                    "{{\"info\":{{{}}},\"orbit\":{{{}}}}}",
                    members(object, &|n| n < 2),
                    members(object, &|n| n >= 2)
                )
            })
        ),
        by_columns(None, &|n| format!("[{}]", joined(objects, |object| cells(object)[n].into()))),
        by_columns(None, &|n| {
            format!("{{{}}}", joined(numbered(), |(row, object)| format!("\"{row}\":{}", cells(object)[n])))
        }),
        by_columns(Some(1), &|n| {
            format!("{{{}}}", joined(objects, |object| format!("{}:{}", object[1], cells(object)[n])))
        }),
        format!(
            "{{\"columns\":{header},\"index\":{:?},\"data\":[{rows}]}}",
            Vec::from_iter(0..objects.len())
        ),
        format!("[{header},{rows}]"),
    ]
}

proptest! {
    #![proptest_config(seeded(200))]

    /// Every record arrives, or else is counted as skipped.
    #[test]
    fn in_any_shape_a_bad_record_costs_only_itself_and_is_told(
        faults in prop::collection::vec(prop::option::weighted(0.3, prop::sample::select(&["NaN", "-Infinity", "null", "1.5", "\"high\""][..])), 0..8),
    ) {
        let mut all = objects(faults.len() + 1);
        let mut good = all.clone();
        for (n, fault) in faults.iter().enumerate().rev().filter_map(|(n, fault)| Some((n, (*fault)?))) {
            all[n][2] = fault.into();
            good.remove(n);
        }
        let expected = clean(&shapes(&good)[0]);
        prop_assert_eq!(expected.len(), good.len());
        for text in shapes(&all) {
            let found = accepted(&text);
            prop_assert_eq!(&found.records, &expected, "{}", text);
            prop_assert_eq!(found.notes.matches("skipped").count(), all.len() - good.len(), "{}", text);
        }
    }
}

#[test]
fn tle_lines_are_found_with_their_names_wherever_they_stand() {
    let sets = [("SAMPLE DEB", sample_tle()), ("OTHER R/B", tle_with("41003", "41004"))];
    let expected = clean(String::from_iter(sets.iter().map(|(name, lines)| format!("{name}\n{lines}"))));
    let each = |write: fn(&str, &str, &str) -> String| {
        joined(&sets, |(name, lines)| write(name, &lines[..69], &lines[70..139]))
    };
    for text in [
        format!("{{{}}}", each(|name, one, two| format!("{name:?}:[\n{one:?},\n{two:?}\n]"))),
        format!("{{{}}}", each(|name, one, two| format!("{name:?}:\"{one}\\r\\n{two}\""))),
        format!(
            "{{{}}}",
            each(|name, one, two| format!("{name:?}:{{\"first\":{one:?},\"second\":{two:?}}}"))
        ),
        format!("[{}]", each(|name, one, two| format!("{{\"name\":{name:?},\"tle\":[{one:?},{two:?}]}}"))),
        format!(
            "[{}]",
            each(|name, one, two| format!(
                "{{\"tle\":{{\"line1\":{one:?},\"line2\":{two:?}}},\"name\":{name:?}}}"
            ))
        ),
        format!("[{}]", each(|name, one, two| format!("{{\"tle\":\"0 {name}\\n{one}\\n{two}\"}}"))),
        format!("[{}]", each(|name, one, two| format!("{{\"name\":{name:?},\"tle\":\"{one} {two}\"}}"))),
        format!("[{}]", each(|name, one, two| format!("[{name:?},{one:?},{two:?}]"))),
        format!("[{}]", each(|name, one, two| format!("{name:?},{one:?},{two:?}"))),
        format!(
            "[{}]",
            each(|name, one, two| {
                format!(
                    "{{\"norad\":{},\"name\":{name:?},\"history\":[{{\"line1\":{one:?},\"line2\":{two:?}}}]}}",
                    &one[2..7]
                )
            })
        ),
    ] {
        assert_eq!(clean(&text), expected, "{text}");
    }
}

#[test]
fn keys_are_catalogue_numbers_unless_they_count_rows() {
    let orbit = shapes(&objects(1))[1].replace("\"norad\":41000,", "");
    let found = accepted(format!("{{\"41000\":{orbit},\"7\":{orbit}}}"));
    assert_eq!(Vec::from_iter(found.records.iter().map(|record| record.object.id)), [41_000, 7]);
    assert_eq!(found.notes.matches("their keys were taken").count(), 1);
    assert_refused(format!("{{\"0\":{orbit},\"1\":{orbit}}}"), "object_id has no value");
}

#[test]
fn an_entry_that_is_no_record_is_told() {
    let record = &shapes(&objects(1))[1];
    for stray in ["null", "{}", "{\"colour\":\"red\"}", "[1,2]", "{\"norad\":5}"] {
        assert_eq!(accepted(format!("[{record},{stray}]")).notes.matches("skipped").count(), 1, "{stray}");
    }
    assert_refused("[[7,1712642400000,9000.5,0.01,55.5,120.5,80.25,281.125]]", "no column names");
}

#[test]
fn columns_are_held_only_up_to_a_limit() {
    let cells = std::io::Read::chain(&b"{\"e\":["[..], containers::Endless(b"0,", 0, 32 << 20));
    let error = read("file", cells, &ReadOptions::default(), |_| Ok::<_, ReadError>(())).unwrap_err();
    assert!(error.cause.contains("limit of 256 MiB"), "{error}");
}

#[test]
fn a_column_that_is_not_ours_and_a_label_like_a_field_cost_nothing() {
    let mut all = objects(3);
    all[1][1] = "\"OBJECT M\"".into();
    let shapes = shapes(&all);
    let sets =
        |text: &str| Vec::from_iter(clean(text).into_iter().map(|record| (record.object.id, record.set)));
    for by_columns in &shapes[6..9] {
        assert_eq!(sets(&by_columns.replacen('{', "{\"colour\":{\"0\":\"red\"},", 1)), sets(&shapes[0]));
    }
}
