//! Downloads from CelesTrak and Space-Track, within each service's rules.
//!
//! Every reply is kept for as long as its service asks, and a refusal is never retried: it ends the fetch.

mod cache;
mod celestrak;
mod downloads;
mod histories;
mod http;
mod proxy;
mod request;
mod spacetrack;

pub use downloads::Downloads;
pub use histories::Part;
pub use request::{Request, Selection, Service, base_url, group, name_part};
pub use spacetrack::Credentials;

use crate::formats::weather::{HEAD_BYTES, is_weather, read_weather};
use crate::formats::{self, Event, ReadError, ReadOptions};
use crate::progress::Cancelled;
use etcetera::BaseStrategy;
use std::io::{self, Read};
use std::path::PathBuf;
use std::time::Duration;

/// How to reach a service.
#[derive(Debug, Clone)]
pub struct Access {
    /// In place of the service's own address; checked by [`base_url`].
    pub base_url: Option<String>,
    /// The longest silence to bear.
    pub timeout: Duration,
    /// Ask again although a recent reply or refusal is kept.
    pub refresh: bool,
    /// Ask again although a refusal is kept, and go on using the replies.
    pub retry: bool,
    pub credentials: Option<Credentials>,
    pub cache_folder: PathBuf,
}

impl Access {
    /// The defaults, with the address and the credentials that the environment gives.
    pub fn from_environment(service: Service) -> Result<Self, FetchError> {
        let folders = etcetera::choose_base_strategy().map_err(|_| FetchError::NoHome)?;
        let variable = service.url_variable();
        let given = std::env::var(variable).ok().filter(|text| !text.is_empty());
        Ok(Self {
            base_url: given
                .map(|text| base_url(&text).map_err(|cause| FetchError::BadUrl(variable, cause)))
                .transpose()?,
            timeout: Duration::from_secs(120),
            refresh: false,
            retry: false,
            credentials: Credentials::from_environment(),
            cache_folder: folders.cache_dir().join("orbkin"),
        })
    }
}

#[derive(Debug, thiserror::Error)]
pub enum FetchError {
    #[error("{0} has nothing for this query; check the group, launch, number or dates")]
    Empty(Service),
    #[error(
        "CelesTrak has nothing newer than what it last sent to this IP address, perhaps for another program; \
         it updates every two hours"
    )]
    Unchanged,
    #[error(
        "a history of {object_years} object-years is past the limit of {limit}; narrow it with \
         --since and --until, or import the yearly archives that space-track.org's documentation links to"
    )]
    Bulk { object_years: usize, limit: usize },
    #[error("cannot reach {service}: {cause}; check the network, HTTPS_PROXY and SSL_CERT_FILE")]
    Unreachable { service: Service, cause: String },
    #[error("{0} names a SOCKS proxy, and only HTTP proxies can be used; name one in HTTPS_PROXY")]
    SocksProxy(&'static str),
    #[error(
        "{0} is not a proxy's address; write it as http://host:port, with any odd sign in a password as %XX"
    )]
    BadProxy(&'static str),
    #[error("SSL_CERT_FILE names no readable file of PEM certificates; correct it or unset it")]
    NoCertificates,
    #[error("{0} did not answer in time; try later, or raise --timeout")]
    TimedOut(Service),
    #[error("{service} answered HTTP {status}{words}; {advice}")]
    Refused { service: Service, status: u16, words: String, advice: &'static str },
    #[error(
        "{service} turned a query away {minutes_ago} min ago, and asking again risks a ban; \
         wait {minutes_left} min, or give --retry once the cause is put right"
    )]
    Paused { service: Service, minutes_ago: u64, minutes_left: u64 },
    #[error("Space-Track's limit of 300 requests an hour is reached; wait {0} min, and run this again")]
    HourlyLimit(u64),
    #[error("Space-Track needs an account; set SPACETRACK_USER and SPACETRACK_PASSWORD")]
    NoCredentials,
    #[error("Space-Track refused the login; check SPACETRACK_USER and SPACETRACK_PASSWORD")]
    LoginFailed,
    #[error("a password is never sent unencrypted to another machine; use an https address")]
    Unencrypted,
    #[error("{0}: {1}")]
    BadUrl(&'static str, &'static str),
    #[error("there is no home folder to keep downloads in; set HOME")]
    NoHome,
    #[error("cannot keep the download in {}: {cause}; free some space, or set XDG_CACHE_HOME", folder.display())]
    Cache { folder: PathBuf, cause: io::Error },
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

impl FetchError {
    /// CelesTrak asks clients to stop at any error. Space-Track's limits are on the account.
    fn starts_a_pause(&self) -> bool {
        match *self {
            Self::Refused { advice: http::TOO_OFTEN, .. } => true,
            Self::Refused { service, status, .. } => service == Service::CelesTrak && status != 200,
            _ => false,
        }
    }

    /// Whether the service merely had nothing to give, and may be asked for more.
    pub fn is_harmless(&self) -> bool {
        matches!(self, Self::Empty(_) | Self::Unchanged)
    }
}

/// Whether a reply holds at least one record, or row of space weather.
fn holds_records(mut reply: impl Read) -> bool {
    let mut head = Vec::new();
    if reply.by_ref().take(HEAD_BYTES).read_to_end(&mut head).is_err() {
        return false;
    }
    let reply = head.as_slice().chain(reply);
    if is_weather(&head) {
        return read_weather(&head, reply).is_ok();
    }
    let stop_at_a_record =
        |event| if matches!(event, Event::Record(_)) { Err(None::<ReadError>) } else { Ok(()) };
    formats::read("", reply, &ReadOptions::default(), stop_at_a_record) == Err(None)
}
