//! The requests themselves, and what each kind of reply means.

use super::{Access, FetchError, Request, Service, holds_records, proxy};
use crate::progress::Progress;
use crate::text::harmless;
use std::io::{self, Read, Seek, Write};
use std::net::IpAddr;
use std::sync::Arc;
use std::time::Duration;
use tempfile::NamedTempFile;
use ureq::http::{Response, Uri};
use ureq::tls::{PemItem, RootCerts, TlsConfig, parse_pem};
use ureq::{Agent, Body};

/// About a hundred times the whole catalogue.
const LARGEST_REPLY_BYTES: u64 = 2 << 30;
/// The advice for every way in which the services say "too often". It also starts a pause.
pub(super) const TOO_OFTEN: &str = "it limits how often this may be asked, so wait before trying again";

pub(super) struct Client<'a> {
    pub access: &'a Access,
    pub progress: &'a Progress,
    service: Service,
    base: &'a str,
    agent: Agent,
}

impl<'a> Client<'a> {
    pub fn new(request: &Request, access: &'a Access, progress: &'a Progress) -> Result<Self, FetchError> {
        let (base, timeout) = (request.base(access), Some(access.timeout));
        #[allow(deprecated, reason = "the alternative, aws-lc, is a far larger C build")]
        let ciphers = Arc::new(rustls::crypto::ring::default_provider());
        let tls = TlsConfig::builder().unversioned_rustls_crypto_provider(ciphers).root_certs(authorities()?);
        let proxy = match request.service {
            // A proxy would see the password.
            Service::SpaceTrack if base.starts_with("http:") => None,
            _ => proxy::for_address(base, |name| Some(std::env::var_os(name)?.to_string_lossy().into()))?,
        };
        let config = Agent::config_builder()
            .proxy(proxy)
            .tls_config(tls.build())
            .user_agent(concat!("orbkin/", env!("CARGO_PKG_VERSION")))
            .http_status_as_error(false)
            // CelesTrak counts a redirect as an error, and one could lead a session's cookie astray.
            .max_redirects(0)
            .timeout_resolve(timeout)
            .timeout_connect(Some(access.timeout.min(Duration::from_secs(30))))
            .timeout_recv_response(timeout)
            .timeout_per_read(timeout)
            .timeout_per_write(timeout);
        Ok(Self { access, progress, service: request.service, base, agent: config.build().into() })
    }

    /// Whether what is sent is encrypted, or stays on this machine.
    pub fn is_private(&self) -> bool {
        is_private(self.base)
    }

    /// Posts a form and gives the session's cookie. The reply's text is never shown, as it might echo the form.
    pub fn log_in(&self, path: &str, form: [(&str, &str); 2]) -> Result<String, FetchError> {
        self.progress.begin("logging in", 0);
        let mut reply =
            self.agent.post(format!("{}{path}", self.base)).send_form(form).map_err(|e| self.lost(e))?;
        let cookies = reply.headers().get_all("set-cookie").iter();
        let cookie =
            cookies.filter_map(|value| value.to_str().ok()?.split(';').next()).collect::<Vec<_>>().join("; ");
        let (status, text) = (reply.status().as_u16(), opening(reply.body_mut().as_reader()).to_lowercase());
        match status {
            _ if text.contains("rate limit") => Err(self.refusal(status, "", TOO_OFTEN)),
            // A wrong password is answered with 200 and {"Login":"Failed"}.
            200 if !text.contains("fail") && !cookie.is_empty() => Ok(cookie),
            200 | 400 | 401 => Err(FetchError::LoginFailed),
            _ => Err(self.refusal(status, "", advice(status))),
        }
    }

    /// Writes the reply to `draft`, and fails unless it is whole and holds records.
    pub fn download(
        &self,
        path: &str,
        cookie: Option<&str>,
        draft: &mut NamedTempFile,
    ) -> Result<(), FetchError> {
        self.progress.begin("downloading", 0);
        let mut reply = self.get(path, cookie).map_err(|error| self.lost(error))?;
        let status = reply.status().as_u16();
        let text = if status == 200 {
            self.save(reply.body_mut(), draft)?;
            let file = draft.as_file_mut();
            if file.rewind().is_ok() && holds_records(&*file) {
                return Ok(());
            }
            file.rewind().map_err(|cause| self.unkept(cause))?;
            opening(file)
        } else {
            opening(reply.body_mut().as_reader())
        };
        let lower = text.trim().to_lowercase();
        let says = |phrases: &[&str]| phrases.iter().any(|phrase| lower.contains(phrase));
        let bare = matches!(&*lower, "" | "[]") || lower.contains("norad_cat_id,") && !lower.contains('\n');
        // CelesTrak answers 404 for an object or a launch that it does not know.
        let is_unknown = status == 404 && ["?CATNR=", "?INTDES="].iter().any(|query| path.contains(query));
        let has_none = says(&["no gp data", "no satcat", "no results"]) && matches!(status, 200 | 204 | 404);
        if is_unknown || has_none || bare && matches!(status, 200 | 204) {
            return Err(FetchError::Empty(self.service));
        } else if self.service == Service::CelesTrak && says(&["has not updated"]) {
            return Err(FetchError::Unchanged);
        }
        // Space-Track says so with 200 or 500.
        let advice = if says(&["rate limit"]) { TOO_OFTEN } else { advice(status) };
        let secrets = self.access.credentials.iter().flat_map(|account| [&*account.user, &*account.password]);
        let session = cookie
            .into_iter()
            .flat_map(|cookie| cookie.split("; "))
            .filter_map(|pair| Some(pair.split_once('=')?.1));
        let unfit =
            says(&["<html", "password", "%40"]) || secrets.chain(session).any(|secret| text.contains(secret));
        Err(self.refusal(status, if unfit { "" } else { &text }, advice))
    }

    /// Makes a request whose fate does not matter.
    pub fn notify(&self, path: &str, cookie: &str) {
        drop(self.get(path, Some(cookie)));
    }

    fn get(&self, path: &str, cookie: Option<&str>) -> Result<Response<Body>, ureq::Error> {
        let request = self.agent.get(format!("{}{path}", self.base));
        cookie.into_iter().fold(request, |request, cookie| request.header("cookie", cookie)).call()
    }

    fn save(&self, body: &mut Body, draft: &mut NamedTempFile) -> Result<(), FetchError> {
        self.progress.begin("downloading", body.content_length().unwrap_or(0));
        let (mut reader, mut buffer, mut total) = (body.as_reader(), vec![0; 1 << 16], 0);
        loop {
            let length = reader.read(&mut buffer).map_err(|error| self.lost(error.into()))?;
            total += length as u64;
            if length == 0 {
                return Ok(());
            } else if total > LARGEST_REPLY_BYTES {
                return Err(self.refusal(
                    200,
                    "",
                    "the reply is past the limit of 2 GiB, so ask for less at a time",
                ));
            }
            draft.write_all(&buffer[..length]).map_err(|cause| self.unkept(cause))?;
            self.progress.advance(length as u64)?;
        }
    }

    fn refusal(&self, status: u16, text: &str, advice: &'static str) -> FetchError {
        let text: String =
            harmless(text).split_whitespace().collect::<Vec<_>>().join(" ").chars().take(200).collect();
        let words = if text.is_empty() { text } else { format!(" ({text})") };
        FetchError::Refused { service: self.service, status, words, advice }
    }

    fn lost(&self, error: ureq::Error) -> FetchError {
        let cause = match error {
            ureq::Error::Timeout(_) => return FetchError::TimedOut(self.service),
            ureq::Error::Io(cause) if cause.kind() == io::ErrorKind::UnexpectedEof => {
                "the reply was cut short".into()
            }
            ureq::Error::Io(cause) => cause.to_string(),
            other => other.to_string(),
        };
        FetchError::Unreachable { service: self.service, cause }
    }

    fn unkept(&self, cause: io::Error) -> FetchError {
        FetchError::Cache { folder: self.access.cache_folder.clone(), cause }
    }
}

/// Mozilla's, unless the user names others, as one must behind a proxy that opens HTTPS.
fn authorities() -> Result<RootCerts, FetchError> {
    let Some(path) = std::env::var_os("SSL_CERT_FILE").filter(|path| !path.is_empty()) else {
        return Ok(RootCerts::WebPki);
    };
    let text = std::fs::read(path).unwrap_or_default();
    let certificates: Vec<_> = parse_pem(&text)
        .map_while(Result::ok)
        .filter_map(
            |item| if let PemItem::Certificate(certificate) = item { Some(certificate) } else { None },
        )
        .collect();
    if certificates.is_empty() {
        Err(FetchError::NoCertificates)
    } else {
        Ok(RootCerts::new_with_certs(&certificates))
    }
}

fn advice(status: u16) -> &'static str {
    match status {
        200 => "the reply holds no element sets, so check the query",
        300..=399 => "redirects are not followed, so check the base URL",
        401 => "the session was not accepted, so check the account",
        403 | 429 => TOO_OFTEN,
        404 => "check the query and the base URL",
        500.. => "the service is in trouble, so try much later",
        _ => "check the query",
    }
}

fn is_private(base: &str) -> bool {
    let is_here = |host: &str| {
        host == "localhost" || host.trim_matches(['[', ']']).parse().is_ok_and(|ip: IpAddr| ip.is_loopback())
    };
    base.starts_with("https://") || base.parse().is_ok_and(|uri: Uri| uri.host().is_some_and(is_here))
}

/// As much of a reply's start as can be read.
fn opening(reply: impl Read) -> String {
    let mut bytes = Vec::new();
    drop(reply.take(4096).read_to_end(&mut bytes));
    String::from_utf8_lossy(&bytes).into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_password_goes_only_where_it_cannot_be_read() {
        assert!(
            ["https://a.invalid", "http://127.0.0.1:8", "http://[::1]:8", "http://localhost"]
                .into_iter()
                .all(is_private)
        );
        assert!(
            !["http://a.invalid", "http://127.0.0.1.invalid", "http://localhost.invalid"]
                .into_iter()
                .any(is_private)
        );
    }
}
