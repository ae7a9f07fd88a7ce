//! Space-Track's login and its gp, gp_history and satcat classes (space-track.org/documentation).

use super::cache::Ledger;
use super::http::Client;
use super::{FetchError, Request, Selection};
use std::fmt;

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

pub(super) fn path(request: &Request) -> String {
    let chosen = match &request.selection {
        Selection::Objects(ids) => {
            format!("/NORAD_CAT_ID/{}", ids.iter().map(ToString::to_string).collect::<Vec<_>>().join(","))
        }
        _ => String::new(),
    };
    let epochs = match (request.since, request.until.map(|last| last.plus_days(1.0))) {
        (Some(since), Some(end)) => format!("/EPOCH/{}--{}", since.date(), end.date()),
        (Some(since), None) => format!("/EPOCH/%3E{}", since.date()),
        (None, Some(end)) => format!("/EPOCH/%3C{}", end.date()),
        (None, None) => String::new(),
    };
    let query = if request.satcat {
        "satcat/orderby/NORAD_CAT_ID".into()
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
