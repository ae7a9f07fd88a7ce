//! What can be asked of the services.

use super::{Access, celestrak, spacetrack};
use crate::orbit::{Epoch, ObjectId, word_enum};
use std::time::Duration;
use ureq::http::Uri;

word_enum! {
    /// A provider of element sets.
    Service {
        CelesTrak = "CelesTrak",
        SpaceTrack = "Space-Track",
    }
}

impl Service {
    /// The environment variable that replaces its address.
    pub(super) fn url_variable(self) -> &'static str {
        match self {
            Self::CelesTrak => "ORBKIN_CELESTRAK_URL",
            Self::SpaceTrack => "ORBKIN_SPACETRACK_URL",
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Selection {
    /// Space-Track's whole catalogue. CelesTrak publishes none, so several queries stand for it.
    All,
    /// One of CelesTrak's groups, checked by [`group`].
    Group(String),
    /// CelesTrak's objects with this in their names, checked by [`name_part`].
    Name(String),
    /// One of CelesTrak's special sets, such as gpz-plus, checked by [`group`].
    Special(String),
    /// As `2018-079`.
    Launch(String),
    /// CelesTrak takes one at a time.
    Objects(Vec<ObjectId>),
    /// CelesTrak's table of solar and geomagnetic activity.
    SpaceWeather,
    /// The last five years of it.
    RecentWeather,
}

/// One query. Of a launch or of objects, CelesTrak gives the newest sets and Space-Track the whole history.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Request {
    pub service: Service,
    pub selection: Selection,
    /// Asks for the SATCAT's rows in place of element sets.
    pub satcat: bool,
    /// The first and last days of a history.
    pub since: Option<Epoch>,
    pub until: Option<Epoch>,
}

impl Request {
    pub fn new(service: Service, selection: Selection) -> Self {
        Self { service, selection, satcat: false, since: None, until: None }
    }

    /// What the reply is called in messages.
    pub fn title(&self) -> String {
        match (self.service, &self.selection) {
            (Service::CelesTrak, Selection::All) | (Service::SpaceTrack, _) => self.service.to_string(),
            (Service::CelesTrak, selection) => format!("{} {}", self.service, celestrak::query(selection)),
        }
    }

    /// What the user should know of the result.
    pub fn caveat(&self) -> Option<&'static str> {
        let is_composite =
            self.service == Service::CelesTrak && self.selection == Selection::All && !self.satcat;
        is_composite.then_some(celestrak::GAPS)
    }

    pub(super) fn base<'a>(&self, access: &'a Access) -> &'a str {
        access.base_url.as_deref().unwrap_or(match self.service {
            Service::CelesTrak => "https://celestrak.org",
            Service::SpaceTrack => "https://www.space-track.org",
        })
    }

    pub(super) fn path(&self) -> String {
        match self.service {
            Service::CelesTrak => celestrak::path(self),
            Service::SpaceTrack => spacetrack::path(self),
        }
    }

    pub(super) fn url(&self, access: &Access) -> String {
        format!("{}{}", self.base(access), self.path())
    }

    pub(super) fn is_history(&self) -> bool {
        self.service == Service::SpaceTrack && !self.satcat && matches!(self.selection, Selection::Objects(_))
    }

    /// How long the service wants its reply used before it is asked again.
    pub(super) fn lifetime(&self) -> Duration {
        match (self.service, &self.selection) {
            _ if self.satcat => Duration::from_hours(24),
            // The recent table brings it up to date, for as long as the two overlap.
            (_, Selection::SpaceWeather) => Duration::from_hours(4 * 365 * 24),
            (_, Selection::RecentWeather) => Duration::from_hours(24),
            (Service::CelesTrak, _) => Duration::from_hours(2),
            _ if self.is_history() => Duration::MAX,
            (Service::SpaceTrack, _) => Duration::from_hours(1),
        }
    }
}

pub fn group(text: &str) -> Result<String, &'static str> {
    let plain =
        !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte));
    plain
        .then(|| text.to_ascii_lowercase())
        .ok_or("a group's name has only letters, digits and dashes, as in last-30-days")
}

pub fn name_part(text: &str) -> Result<String, &'static str> {
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b" -/().".contains(&byte);
    (!text.trim().is_empty() && text.bytes().all(is_plain))
        .then(|| text.trim().to_ascii_uppercase())
        .ok_or("give a part of a name, in letters, digits, spaces and - / ( ) . alone, as in \"FREGAT DEB\"")
}

/// An address without its last slash. The error does not repeat it, since it might hold a password.
pub fn base_url(text: &str) -> Result<String, &'static str> {
    let usable = |uri: Uri| matches!(uri.scheme_str(), Some("http" | "https")) && uri.host().is_some();
    if text.contains(['@', '?', '#']) || !text.parse().is_ok_and(usable) {
        return Err("write the address as https://host or https://host:port/path, with no user or password");
    }
    Ok(text.trim_end_matches('/').into())
}
