//! Plans the queries for some objects' histories so that no object's span is downloaded twice, as Space-Track requires.

use super::{FetchError, Request, Selection, Service};
use crate::formats::Record;
use crate::orbit::constants::DAYS_PER_YEAR;
use crate::orbit::{Epoch, ObjectId};
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::time::Duration;

/// Keeps a URL under 2,000 characters, even with numbers of nine digits.
const MOST_IDS_A_QUERY: usize = 150;
/// At a set or two a day, a few hundred thousand sets.
const MOST_OBJECT_YEARS_A_QUERY: usize = 500;
/// Space-Track keeps gp_history for occasional queries, and publishes yearly archives for more than this.
const MOST_OBJECT_YEARS: usize = 10_000;
const FIRST_LAUNCH_YEAR: &str = "1957";
/// A set may be published this long after its epoch, so a reply may lack the newest.
const LATENCY: Duration = Duration::from_hours(24);
const MICROS_A_DAY: i64 = 86_400_000_000;

/// Days since 1970.
type Span = Range<i64>;
const ALWAYS: Span = i64::MIN..i64::MAX;

/// One request to make, or to answer from the cache.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Query {
    pub request: Request,
    /// What is wanted of the reply, where that holds more.
    pub part: Option<Part>,
}

impl From<Request> for Query {
    fn from(request: Request) -> Self {
        Self { request, part: None }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Part {
    ids: BTreeSet<ObjectId>,
    span: Span,
}

impl Part {
    pub(super) fn of_objects(ids: BTreeSet<ObjectId>) -> Self {
        Self { ids, span: ALWAYS }
    }

    pub fn holds(&self, record: &Record) -> bool {
        self.ids.contains(&record.object.id)
            && record.set.is_none_or(|set| self.span.contains(&day(set.epoch)))
    }
}

/// The kept replies that hold any of what is wanted, and then queries of bounded size for the rest. `held` has each
/// kept reply's request and age.
pub(super) fn plan(
    wanted: &Request,
    ids: &BTreeSet<ObjectId>,
    held: Vec<(Request, Duration)>,
    now: Epoch,
) -> Result<Vec<Query>, FetchError> {
    let span = span_of(wanted);
    let mut gaps: BTreeMap<ObjectId, Vec<Span>> = ids.iter().map(|&id| (id, vec![span.clone()])).collect();
    let mut queries = Vec::new();
    for (request, age) in held {
        let (own_span, covered) = (span_of(&request), covered(&request, age, wanted, now));
        let shared: BTreeSet<_> = ids_of(&request).iter().copied().filter(|id| ids.contains(id)).collect();
        if shared.is_empty() || covered.start.max(span.start) >= covered.end.min(span.end) {
            continue;
        }
        for id in &shared {
            gaps.entry(*id).and_modify(|gaps| *gaps = without(gaps, &covered));
        }
        let holds_more =
            shared.len() < ids_of(&request).len() || own_span.start < span.start || own_span.end > span.end;
        queries.push(Query { part: holds_more.then(|| Part { ids: shared, span: span.clone() }), request });
    }
    let mut lacking: BTreeMap<(i64, i64), Vec<ObjectId>> = BTreeMap::new();
    for (id, gaps) in gaps {
        for gap in gaps.into_iter().filter(|gap| gap.start <= day(now)) {
            lacking.entry((gap.start, gap.end)).or_default().push(id);
        }
    }
    queries.extend(batches(lacking, first_day(wanted)..day(now) + 1)?.into_iter().map(Query::from));
    Ok(queries)
}

/// The span for which a kept reply stands. One without an end stands for good, unless later days are asked for by name:
/// Space-Track does not want gp_history used to keep up with the sky.
fn covered(held: &Request, age: Duration, wanted: &Request, now: Epoch) -> Span {
    let span = span_of(held);
    let complete_until = day(now.plus_days(-age.saturating_add(LATENCY).as_secs_f64() / 86_400.0));
    let asks_for_later = wanted.until.is_some() || span_of(wanted).start > span.start.max(complete_until - 1);
    if age < LATENCY || held.until.is_none() && !asks_for_later {
        span
    } else {
        span.start..span.end.min(complete_until)
    }
}

fn without(spans: &[Span], taken: &Span) -> Vec<Span> {
    let sides = |span: &Span| [span.start..span.end.min(taken.start), span.start.max(taken.end)..span.end];
    spans.iter().flat_map(sides).filter(|side| !side.is_empty()).collect()
}

/// `lacking` has the objects that lack each span, and only the days within `life` can have sets.
fn batches(lacking: BTreeMap<(i64, i64), Vec<ObjectId>>, life: Span) -> Result<Vec<Request>, FetchError> {
    let years = |(start, end): (i64, i64)| {
        ((end.min(life.end) - start.max(life.start)) as f64 / DAYS_PER_YEAR).ceil().max(1.0) as usize
    };
    let object_years = lacking.iter().map(|(&span, ids)| ids.len() * years(span)).sum();
    if object_years > MOST_OBJECT_YEARS {
        return Err(FetchError::Bulk { object_years, limit: MOST_OBJECT_YEARS });
    }
    let requests = lacking.iter().flat_map(|(&(start, end), ids)| {
        let size = (MOST_OBJECT_YEARS_A_QUERY / years((start, end))).clamp(1, MOST_IDS_A_QUERY);
        ids.chunks(size).map(move |ids| request_for(ids.into(), start..end))
    });
    Ok(requests.collect())
}

/// The start of the launch's year, or else of the space age.
fn first_day(request: &Request) -> i64 {
    let year = if let Selection::Launch(launch) = &request.selection { launch.get(..4) } else { None };
    day(format!("{}-01-01", year.unwrap_or(FIRST_LAUNCH_YEAR)).parse().unwrap_or(Epoch::FIRST))
}

/// A request as a line of the list of those that are held: its span, and its objects.
pub(super) fn to_line(request: &Request) -> String {
    let span = span_of(request);
    [span.start, span.end].iter().chain(ids_of(request)).map(i64::to_string).collect::<Vec<_>>().join(" ")
}

pub(super) fn from_line(line: &str) -> Option<Request> {
    let numbers: Vec<i64> = line.split(' ').map(|word| word.parse().ok()).collect::<Option<_>>()?;
    let [start, end, ids @ ..] = &numbers[..] else { return None };
    (start < end).then(|| request_for(ids.into(), *start..*end))
}

fn request_for(ids: Vec<ObjectId>, span: Span) -> Request {
    let midnight = |day: i64| Epoch::from_unix_micros(day.saturating_mul(MICROS_A_DAY));
    Request {
        since: (span.start != ALWAYS.start).then(|| midnight(span.start)),
        until: (span.end != ALWAYS.end).then(|| midnight(span.end - 1)),
        ..Request::new(Service::SpaceTrack, Selection::Objects(ids))
    }
}

fn span_of(request: &Request) -> Span {
    request.since.map_or(ALWAYS.start, day)..request.until.map_or(ALWAYS.end, |last| day(last) + 1)
}

fn ids_of(request: &Request) -> &[ObjectId] {
    if let Selection::Objects(ids) = &request.selection { ids } else { &[] }
}

fn day(epoch: Epoch) -> i64 {
    epoch.unix_micros().div_euclid(MICROS_A_DAY)
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    const TODAY: i64 = 20_000;

    /// The plan's new requests, with each held one downloaded so many days ago.
    fn asked(wanted: &Request, held: &[Request], age_days: u64) -> Vec<Request> {
        let aged =
            held.iter().map(|request| (request.clone(), Duration::from_hours(24 * age_days))).collect();
        let now = Epoch::from_unix_micros(TODAY * MICROS_A_DAY + 1);
        let queries = plan(wanted, &ids_of(wanted).iter().copied().collect(), aged, now).unwrap();
        queries.into_iter().map(|query| query.request).filter(|request| !held.contains(request)).collect()
    }

    #[test]
    fn a_whole_history_is_extended_only_on_request_and_only_by_what_is_new() {
        let whole = [request_for(vec![1, 2], ALWAYS)];
        assert_eq!(asked(&request_for(vec![2, 3], ALWAYS), &whole, 400), [request_for(vec![3], ALWAYS)]);
        let until_today = request_for(vec![1], ALWAYS.start..TODAY + 1);
        assert_eq!(asked(&until_today, &whole, 400), [request_for(vec![1], TODAY - 401..TODAY + 1)]);
        assert_eq!(asked(&until_today, &whole, 0), []);
        let recent = request_for(vec![1], TODAY - 30..ALWAYS.end);
        assert_eq!(asked(&recent, &whole, 400), [recent]);
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: proptest::test_runner::RngSeed::Fixed(5),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn each_day_of_each_object_is_asked_for_exactly_once(
            wishes in prop::collection::vec((prop::collection::btree_set(1..6_i64, 1..4), 0..30_i64, 1..20_i64), 1..6),
        ) {
            let cells = |request: &Request| {
                Vec::from_iter(ids_of(request).iter().flat_map(|&id| span_of(request).map(move |day| (id, day))))
            };
            let (mut held, mut wished) = (Vec::new(), BTreeSet::new());
            for (ids, start, days) in wishes {
                let wanted = request_for(ids.into_iter().collect(), start..start + days);
                wished.extend(cells(&wanted));
                held.extend(asked(&wanted, &held, 3).iter().filter_map(|request| from_line(&to_line(request))));
            }
            let mut downloaded: Vec<_> = held.iter().flat_map(cells).collect();
            downloaded.sort_unstable();
            prop_assert_eq!(downloaded, Vec::from_iter(wished));
        }
    }
}
