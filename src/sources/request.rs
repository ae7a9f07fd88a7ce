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
    /// Space-Track's whole catalogue. CelesTrak publishes none, and gives its active satellites.
    All,
    /// One of CelesTrak's groups, checked by [`group`].
    Group(String),
    /// As `2018-079`.
    Launch(String),
    /// CelesTrak takes one at a time.
    Objects(Vec<ObjectId>),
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

    /// How long the service wants its reply used before it is asked again.
    pub(super) fn lifetime(&self) -> Duration {
        match (self.service, &self.selection) {
            _ if self.satcat => Duration::from_hours(24),
            (Service::CelesTrak, _) => Duration::from_hours(2),
            (Service::SpaceTrack, Selection::All | Selection::Group(_)) => Duration::from_hours(1),
            (Service::SpaceTrack, _) => Duration::MAX,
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

/// An address without its last slash. The error does not repeat it, since it might hold a password.
pub fn base_url(text: &str) -> Result<String, &'static str> {
    let usable = |uri: Uri| matches!(uri.scheme_str(), Some("http" | "https")) && uri.host().is_some();
    if text.contains(['@', '?', '#']) || !text.parse().is_ok_and(usable) {
        return Err("write the address as https://host or https://host:port/path, with no user or password");
    }
    Ok(text.trim_end_matches('/').into())
}
