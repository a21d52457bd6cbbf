//! HTTP addresses, read strictly enough that their host is beyond doubt.

use std::fmt::{self, Write};
use std::net::IpAddr;

/// It never holds a user's name or password.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Url {
    pub(crate) is_https: bool,
    host: String,
    port: u16,
    /// With the query, if there is one. It begins with `/`.
    path: String,
}

impl Url {
    /// The address, and the `user:password` that stood before its host.
    pub(crate) fn parse(text: &str) -> Option<(Self, Option<String>)> {
        let (scheme, rest) = text.trim().split_once("://")?;
        let is_https = scheme.eq_ignore_ascii_case("https");
        let (authority, path) = rest.split_at(rest.find(['/', '?', '#']).unwrap_or(rest.len()));
        let (login, place) =
            authority.rsplit_once('@').map_or((None, authority), |(login, place)| (Some(login), place));
        let (host, port) = match place.rsplit_once(':').filter(|(_, port)| !port.ends_with(']')) {
            Some((host, port)) => (host, port.parse().ok()?),
            None => (place, default_port(is_https)),
        };
        let is_name = !host.is_empty() && host.bytes().all(|it| it.is_ascii_alphanumeric() || b".-_".contains(&it));
        let url = Self { is_https, host: host.to_ascii_lowercase(), port, path: absolute(path) };
        let is_valid = (is_https || scheme.eq_ignore_ascii_case("http")) && (is_name || url.address().is_some());
        is_valid.then(|| (url, login.map(Self::decode)))
    }

    fn address(&self) -> Option<IpAddr> {
        match self.host.strip_prefix('[') {
            Some(rest) => rest.strip_suffix(']')?.parse().ok().map(IpAddr::V6),
            None => self.host.parse().ok().map(IpAddr::V4),
        }
    }

    pub(crate) fn host(&self) -> &str {
        &self.host
    }

    pub(crate) fn is_loopback(&self) -> bool {
        self.host == "localhost" || self.address().is_some_and(|address| address.is_loopback())
    }

    pub(crate) fn has_origin_of(&self, other: &Self) -> bool {
        (self.is_https, &self.host, self.port) == (other.is_https, &other.host, other.port)
    }

    pub(crate) fn has_query(&self) -> bool {
        self.path.contains('?')
    }

    /// The file at `path` in the folder that this names.
    pub(crate) fn below(&self, path: &str) -> Self {
        let path = encode(path, |byte| byte.is_ascii_alphanumeric() || b"/-._~+".contains(&byte));
        Self { path: format!("{}/{path}", self.path.trim_end_matches('/')), ..self.clone() }
    }

    /// Where a `Location` header leads from here.
    pub(crate) fn follow(&self, location: &str) -> Option<Self> {
        let here = |path: &str| Some(Self { path: absolute(path), ..self.clone() });
        match location.split(['/', '?']).next() {
            Some(scheme) if scheme.contains(':') => Some(Self::parse(location)?.0),
            _ if location.starts_with("//") => Some(Self::parse(&format!("{}:{location}", self.scheme()))?.0),
            _ if location.starts_with('/') => here(location),
            _ => here(&format!("{}/{location}", self.path.split('?').next()?.rsplit_once('/')?.0)),
        }
    }

    fn scheme(&self) -> &'static str {
        if self.is_https { "https" } else { "http" }
    }

    /// Undoes `%20` and its like.
    pub(crate) fn decode(text: &str) -> String {
        let mut pieces = text.split('%');
        let mut bytes = pieces.next().unwrap_or_default().as_bytes().to_vec();
        for piece in pieces {
            match piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
                Some(byte) => bytes.extend([byte].into_iter().chain(piece.bytes().skip(2))),
                None => bytes.extend([b'%'].into_iter().chain(piece.bytes())),
            }
        }
        String::from_utf8_lossy(&bytes).into_owned()
    }
}

fn default_port(is_https: bool) -> u16 {
    if is_https { 443 } else { 80 }
}

fn absolute(path: &str) -> String {
    let path = path.split('#').next().unwrap_or_default();
    format!("/{}", encode(path.strip_prefix('/').unwrap_or(path), |byte| byte.is_ascii_graphic()))
}

fn encode(text: &str, is_plain: impl Fn(u8) -> bool) -> String {
    text.bytes().fold(String::new(), |mut encoded, byte| {
        let _ = if is_plain(byte) { encoded.write_char(byte.into()) } else { write!(encoded, "%{byte:02X}") };
        encoded
    })
}

impl fmt::Display for Url {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}://{}", self.scheme(), self.host)?;
        if self.port != default_port(self.is_https) {
            write!(f, ":{}", self.port)?;
        }
        f.write_str(&self.path)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn url(text: &str) -> Url {
        Url::parse(text).unwrap().0
    }

    #[test]
    fn a_login_is_taken_out_of_the_address() {
        let (url, login) = Url::parse("HTTPS://me:p%40ss@Repo.example:443/m2").unwrap();
        assert_eq!((url.to_string().as_str(), login.as_deref()), ("https://repo.example/m2", Some("me:p@ss")));
    }

    #[test]
    fn only_this_machine_is_loopback() {
        for text in ["http://localhost:8/", "http://127.0.0.9", "http://[::1]:80/a"] {
            assert!(url(text).is_loopback(), "{text}");
        }
        for text in ["http://localhost.example", "http://127.0.0.1.example/", "http://localhost@a.example"] {
            assert!(!url(text).is_loopback(), "{text}");
        }
    }

    #[test]
    fn what_is_not_plainly_an_http_address_is_refused() {
        for text in ["ftp://a.example", "a.example/m2", "https://", "https://a\\b.example", "https://a.example:x"] {
            assert_eq!(Url::parse(text), None, "{text}");
        }
    }

    #[test]
    fn a_redirect_may_be_relative() {
        let from = url("https://a.example/m2/x.pom?k=/v");
        let cases = [
            ("y.pom", "https://a.example/m2/y.pom"),
            ("/y?to=http://z", "https://a.example/y?to=http://z"),
            ("//b.example/y", "https://b.example/y"),
            ("http://b.example:81/a b", "http://b.example:81/a%20b"),
        ];
        for (location, expected) in cases {
            assert_eq!(from.follow(location).unwrap().to_string(), expected);
        }
        assert_eq!(from.follow("file:///etc/passwd"), None);
    }
}
