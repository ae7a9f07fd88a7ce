//! Space-Track's login and its gp, gp_history and satcat classes (space-track.org/documentation).

use super::cache::Ledger;
use super::http::Client;
use super::{FetchError, Request, Selection};
use std::fmt;
use tempfile::NamedTempFile;

/// Logging in, asking and logging out.
const REQUESTS_A_FETCH: usize = 3;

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
        Selection::All | Selection::Group(_) => String::new(),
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

pub(super) fn get(
    client: &Client,
    request: &Request,
    ledger: &mut Ledger,
    draft: &mut NamedTempFile,
) -> Result<(), FetchError> {
    let account = client.access.credentials.as_ref().ok_or(FetchError::NoCredentials)?;
    if !client.is_private() {
        return Err(FetchError::Unencrypted);
    }
    ledger.admit(REQUESTS_A_FETCH, client.progress)?;
    let cookie =
        client.log_in("/ajaxauth/login", [("identity", &account.user), ("password", &account.password)])?;
    let outcome = client.download(&path(request), Some(&cookie), draft);
    // After a refusal or a silence, one more request would only add to the harm.
    if matches!(outcome, Ok(()) | Err(FetchError::Empty(_))) {
        client.notify("/ajaxauth/logout", &cookie);
    }
    outcome
}
