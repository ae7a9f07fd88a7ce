//! Chooses the proxy from the environment. A setting that cannot be honoured is an error, never a direct connection.

use super::FetchError;
use ureq::http::Uri;
use ureq::{Proxy, ProxyProtocol};

const FOR_HTTPS: [&str; 2] = ["HTTPS_PROXY", "https_proxy"];
const FOR_HTTP: [&str; 2] = ["HTTP_PROXY", "http_proxy"];
const FOR_ALL: [&str; 2] = ["ALL_PROXY", "all_proxy"];

/// `variable` reads the environment.
pub(super) fn for_address(
    base: &str,
    variable: impl Fn(&str) -> Option<String>,
) -> Result<Option<Proxy>, FetchError> {
    let set =
        |name: &'static str| Some((name, variable(name)?)).filter(|(_, value)| !value.trim().is_empty());
    let exempt =
        ["NO_PROXY", "no_proxy"].into_iter().find_map(set).map(|(_, list)| list.to_ascii_lowercase());
    if exempt.zip(base.parse::<Uri>().ok()).is_some_and(|(list, uri)| is_exempt(&uri, &list)) {
        return Ok(None);
    }
    let order = if base.starts_with("https:") {
        [FOR_HTTPS, FOR_ALL, FOR_HTTP]
    } else {
        [FOR_HTTP, FOR_ALL, FOR_HTTPS]
    };
    let mut socks = None;
    for (name, address) in order.into_iter().flatten().filter_map(set) {
        let proxy = parse(address.trim()).ok_or(FetchError::BadProxy(name))?;
        if matches!(proxy.protocol(), ProxyProtocol::Http | ProxyProtocol::Https) {
            return Ok(Some(proxy));
        }
        socks.get_or_insert(name);
    }
    socks.map_or(Ok(None), |name| Err(FetchError::SocksProxy(name)))
}

/// The library would take a port that is no number for port 80.
fn parse(address: &str) -> Option<Proxy> {
    let proxy = Proxy::new(address).ok()?;
    let authority = proxy.uri().authority()?;
    let has_sound_port = authority.port_u16().is_some() || authority.as_str().ends_with(authority.host());
    (has_sound_port && !authority.host().is_empty()).then_some(proxy)
}

/// An entry is a host with its subdomains, perhaps with a port; or the start of a host, as `10.*`; or `*`.
fn is_exempt(uri: &Uri, list: &str) -> bool {
    let host = uri.host().unwrap_or_default().trim_matches(['[', ']']).to_ascii_lowercase();
    let port =
        format!(":{}", uri.port_u16().unwrap_or(if uri.scheme_str() == Some("https") { 443 } else { 80 }));
    list.split([',', ' ', '\t']).filter(|entry| !entry.is_empty()).any(|entry| {
        let entry = entry.strip_suffix(&port).unwrap_or(entry).trim_matches(['[', ']']);
        if entry.ends_with(['*', '.']) {
            return host.starts_with(entry.trim_end_matches('*'));
        }
        let domain = entry.trim_start_matches(['*', '.']);
        host.strip_suffix(domain).is_some_and(|rest| rest.is_empty() || rest.ends_with('.'))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The chosen proxy's host, or the error. No connection is made.
    fn chosen(settings: &[(&str, &str)]) -> Result<Option<String>, String> {
        let variable =
            |name: &str| settings.iter().find(|(own, _)| *own == name).map(|(_, value)| value.to_string());
        let proxy =
            for_address("https://www.service.invalid", variable).map_err(|error| error.to_string())?;
        Ok(proxy.map(|proxy| proxy.host().into()))
    }

    #[test]
    fn the_most_specific_usable_proxy_is_chosen() {
        let (good, socks) = ("http://me:word@good.invalid:3128", "socks5://socks.invalid:1080");
        for settings in [
            [("all_proxy", socks), ("HTTPS_PROXY", good)],
            [("ALL_PROXY", "other.invalid"), ("https_proxy", " good.invalid:3128 ")],
            [("HTTPS_PROXY", ""), ("http_proxy", good)],
        ] {
            assert_eq!(chosen(&settings), Ok(Some("good.invalid".into())), "{settings:?}");
        }
        assert!(chosen(&[("all_proxy", socks)]).unwrap_err().contains("all_proxy names a SOCKS"));
        assert_eq!(chosen(&[]), Ok(None));
    }

    #[test]
    fn an_unreadable_address_is_refused_and_not_repeated() {
        for address in
            ["http://me:s3cret word@a.invalid", "htp://a.invalid", "http://a.invalid:80a", "http://:80", "/"]
        {
            let error = chosen(&[("HTTPS_PROXY", address), ("ALL_PROXY", "b.invalid")]).unwrap_err();
            assert!(error.contains("HTTPS_PROXY") && !error.contains("s3cret"), "{address}");
        }
    }

    #[test]
    fn exemptions_match_whole_labels() {
        let is_direct = |list| chosen(&[("HTTPS_PROXY", "a.invalid"), ("no_proxy", list)]) == Ok(None);
        assert!(
            ["*", "a, Service.invalid", "a  .service.invalid", "www.service.invalid:443", "www.*"]
                .into_iter()
                .all(is_direct)
        );
        assert!(![", ,", "ice.invalid", "service.invalid:8080", "service"].into_iter().any(is_direct));
    }
}
