//! CelesTrak's GP and SATCAT queries (celestrak.org/NORAD/documentation/gp-data-formats.php and usage-policy.php).

use super::{Request, Selection};

pub(super) const GAPS: &str = "CelesTrak publishes no whole catalogue: this may lack dead payloads outside the \
    geostationary region, which may be parents, and fragments not named DEB, such as coolant and needles; \
    `orbkin fetch spacetrack` has them";

/// The fewest queries that bring fragments, unidentified objects, the Sun and possible parents. The active satellites come
/// last, since that list is the one that CelesTrak most often refuses, and a refusal ends the fetch.
pub(super) fn parts(request: &Request) -> Vec<Request> {
    if request.selection != Selection::All || request.satcat {
        return vec![request.clone()];
    }
    let selections = [
        Selection::Name("DEB".into()),
        Selection::Name("R/B".into()),
        Selection::Special("gpz-plus".into()),
        Selection::Group("analyst".into()),
        Selection::SpaceWeather,
        Selection::Group("active".into()),
    ];
    selections.map(|selection| Request { selection, ..request.clone() }).into()
}

pub(super) fn query(selection: &Selection) -> String {
    match selection {
        Selection::All => "GROUP=active".into(),
        Selection::Group(group) => format!("GROUP={group}"),
        Selection::Name(part) => format!("NAME={part}"),
        Selection::Special(set) => format!("SPECIAL={}", set.to_ascii_uppercase()),
        Selection::Launch(launch) => format!("INTDES={launch}"),
        Selection::SpaceWeather => "space weather".into(),
        Selection::RecentWeather => "recent space weather".into(),
        Selection::Objects(ids) => format!("CATNR={}", ids.first().unwrap_or(&0)),
    }
}

/// Always CSV, because CelesTrak's TLE files leave out catalogue numbers above 99,999.
pub(super) fn path(request: &Request) -> String {
    let script = match (request.satcat, &request.selection) {
        (_, Selection::SpaceWeather) => return "/SpaceData/SW-All.csv".into(),
        (_, Selection::RecentWeather) => return "/SpaceData/SW-Last5Years.csv".into(),
        (true, Selection::All) => return "/pub/satcat.csv".into(),
        (true, _) => "satcat/records.php",
        (false, _) => "NORAD/elements/gp.php",
    };
    format!("/{script}?{}&FORMAT=csv", query(&request.selection).replace(' ', "%20"))
}
