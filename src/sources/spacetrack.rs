//! Space-Track's login and its gp, gp_history and satcat classes (space-track.org/documentation).

use super::cache::Ledger;
use super::http::Client;
use super::{FetchError, Request, Selection};
use crate::orbit::constants::DAYS_PER_YEAR;
use crate::orbit::{Epoch, ObjectId};
use std::fmt;

/// Keeps a URL under 2,000 characters, even with numbers of nine digits.
const MOST_IDS_A_QUERY: usize = 150;
/// At a set or two a day, a few hundred thousand sets.
const MOST_OBJECT_YEARS_A_QUERY: usize = 500;
/// Space-Track keeps gp_history for occasional queries, and publishes yearly archives for more than this.
const MOST_OBJECT_YEARS: usize = 10_000;
const FIRST_LAUNCH_YEAR: i32 = 1957;

/// An account. It has no `Display`, and `Debug` shows nothing of it.
#[derive(Clone)]
pub struct Credentials {
    pub user: String,
    pub password: String,
}

impl fmt::Debug for Credentials {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Credentials").finish_non_exhaustive()
    }
}

impl Credentials {
    pub const USER_VARIABLE: &str = "SPACETRACK_USER";

    pub(super) fn from_environment() -> Option<Self> {
        let read = |name| std::env::var(name).ok().filter(|value| !value.is_empty());
        Some(Self { user: read(Self::USER_VARIABLE)?, password: read("SPACETRACK_PASSWORD")? })
    }
}

/// The request for these objects, in queries of bounded size. The same request gives the same queries for a year,
/// so one that was interrupted finds its first replies kept.
pub(super) fn batches(request: &Request, ids: &[ObjectId], now: Epoch) -> Result<Vec<Request>, FetchError> {
    let first_year = match &request.selection {
        Selection::Launch(launch) => launch.get(..4).and_then(|year| year.parse().ok()),
        _ => None,
    };
    let earliest =
        format!("{}-01-01", first_year.unwrap_or(FIRST_LAUNCH_YEAR)).parse().unwrap_or(Epoch::FIRST);
    let span_days =
        request.until.unwrap_or(now).min(now).days_since(request.since.unwrap_or(earliest).max(earliest));
    let years = if request.satcat { 0 } else { (span_days / DAYS_PER_YEAR).ceil().max(1.0) as usize };
    if ids.len() * years > MOST_OBJECT_YEARS {
        return Err(FetchError::Bulk { objects: ids.len(), years, limit: MOST_OBJECT_YEARS });
    }
    let size = (MOST_OBJECT_YEARS_A_QUERY / years.max(1)).clamp(1, MOST_IDS_A_QUERY);
    Ok(ids
        .chunks(size)
        .map(|ids| Request { selection: Selection::Objects(ids.into()), ..request.clone() })
        .collect())
}

pub(super) fn path(request: &Request) -> String {
    let chosen = match &request.selection {
        Selection::All
        | Selection::Group(_)
        | Selection::Name(_)
        | Selection::Special(_)
        | Selection::SpaceWeather => String::new(),
        // "~~" matches a part of the designator.
        Selection::Launch(launch) => format!("/OBJECT_ID/~~{launch}"),
        Selection::Objects(ids) => {
            format!("/NORAD_CAT_ID/{}", ids.iter().map(ToString::to_string).collect::<Vec<_>>().join(","))
        }
    };
    let epochs = match (request.since, request.until.map(|last| last.plus_days(1.0))) {
        (Some(since), Some(end)) => format!("/EPOCH/{}--{}", since.date(), end.date()),
        (Some(since), None) => format!("/EPOCH/%3E{}", since.date()),
        (None, Some(end)) => format!("/EPOCH/%3C{}", end.date()),
        (None, None) => String::new(),
    };
    let query = if request.satcat {
        format!("satcat{chosen}/orderby/NORAD_CAT_ID")
    } else if chosen.is_empty() {
        "gp/decay_date/null-val/epoch/%3Enow-30/orderby/NORAD_CAT_ID".into()
    } else {
        format!("gp_history{chosen}{epochs}/orderby/NORAD_CAT_ID,EPOCH")
    };
    format!("/basicspacedata/query/class/{query}/format/csv/emptyresult/show")
}

/// Waits for the turn of one query, and gives the cookie to send with it. One login serves a whole fetch.
pub(super) fn admit<'a>(
    client: &Client,
    ledger: &mut Ledger,
    session: &'a mut Option<String>,
) -> Result<&'a str, FetchError> {
    if let Some(cookie) = session {
        return ledger.admit(1, client.progress).map(|()| cookie.as_str());
    }
    let account = client.access.credentials.as_ref().ok_or(FetchError::NoCredentials)?;
    if !client.is_private() {
        return Err(FetchError::Unencrypted);
    }
    // The login is a request too.
    ledger.admit(2, client.progress)?;
    let form = [("identity", account.user.as_str()), ("password", &account.password)];
    Ok(session.insert(client.log_in("/ajaxauth/login", form)?))
}

pub(super) fn log_out(client: &Client, ledger: &mut Ledger, cookie: &str) {
    if ledger.admit(1, client.progress).is_ok() {
        client.notify("/ajaxauth/logout", cookie);
    }
}
