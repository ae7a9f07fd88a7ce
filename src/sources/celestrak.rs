//! CelesTrak's GP and SATCAT queries (celestrak.org/NORAD/documentation/gp-data-formats.php and usage-policy.php).

use super::http::Client;
use super::{FetchError, Request, Selection};
use tempfile::NamedTempFile;

/// Always CSV, because CelesTrak's TLE files leave out catalogue numbers above 99,999.
pub(super) fn path(request: &Request) -> String {
    let query = match &request.selection {
        Selection::All if request.satcat => return "/pub/satcat.csv".into(),
        Selection::All => "GROUP=active".into(),
        Selection::Group(group) => format!("GROUP={group}"),
        Selection::Launch(launch) => format!("INTDES={launch}"),
        Selection::Objects(ids) => format!("CATNR={}", ids.first().unwrap_or(&0)),
    };
    let script = if request.satcat { "satcat/records.php" } else { "NORAD/elements/gp.php" };
    format!("/{script}?{query}&FORMAT=csv")
}

pub(super) fn get(client: &Client, request: &Request, draft: &mut NamedTempFile) -> Result<(), FetchError> {
    client.download(&request.path(), None, draft)
}
