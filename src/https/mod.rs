//! The real network, through the system's proxies and with its certificates.

mod names;

use std::sync::{Arc, OnceLock};
use std::time::Duration;

use ureq::tls::{Certificate, RootCerts, TlsConfig};
use ureq::unversioned::transport::DefaultConnector;
use ureq::{Agent, Error};

use self::names::KnownHosts;
use crate::network::{Fault, Header, Network, Reply, Url};

const SECONDS_OF_PATIENCE: u64 = 30;
/// A server that sends a byte now and then is never silent for long.
const LONGEST_DOWNLOAD: Duration = Duration::from_secs(60 * 60);
const KEPT_CONNECTIONS: usize = 16;

/// It costs nothing until it is used.
#[derive(Default)]
pub(crate) struct Client {
    agent: OnceLock<Agent>,
}

impl Network for Client {
    fn get(&self, url: &Url, header: Option<&Header>) -> Result<Reply, Fault> {
        let mut request = self.agent.get_or_init(agent).get(url.to_string());
        if let Some(Header { name, value }) = header {
            request = request.header(name, value);
        }
        if url.is_loopback() {
            request = request.config().proxy(None).build();
        }
        let (head, body) = request.call().map_err(fault)?.into_parts();
        let text = |name| head.headers.get(name).and_then(|value| value.to_str().ok());
        Ok(Reply {
            status: head.status.as_u16(),
            location: text("location").map(str::to_owned),
            retry_after: text("retry-after").and_then(|seconds| seconds.parse().ok()).map(Duration::from_secs),
            body: Box::new(body.into_reader()),
        })
    }
}

fn agent() -> Agent {
    let seconds = std::env::var("APKILN_HTTP_TIMEOUT").ok().and_then(|text| text.parse::<u16>().ok());
    let patience = Some(Duration::from_secs(seconds.filter(|&it| it > 0).map_or(SECONDS_OF_PATIENCE, u64::from)));
    // This reads `SSL_CERT_FILE` and `SSL_CERT_DIR` if they are set.
    let roots = rustls_native_certs::load_native_certs().certs;
    let roots: Vec<_> = roots.iter().map(|root| Certificate::from_der(root).to_owned()).collect();
    #[expect(deprecated, reason = "signing needs `ring` anyway, and the other provider is a large C library")]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    let tls =
        TlsConfig::builder().root_certs(RootCerts::new_with_certs(&roots)).unversioned_rustls_crypto_provider(provider);
    let config = Agent::config_builder()
        .tls_config(tls.build())
        .user_agent(concat!("apkiln/", env!("CARGO_PKG_VERSION")))
        .http_status_as_error(false)
        .max_redirects(0)
        .max_idle_connections(2 * KEPT_CONNECTIONS)
        .max_idle_connections_per_host(KEPT_CONNECTIONS)
        .timeout_resolve(patience)
        .timeout_connect(patience)
        .timeout_per_read(patience)
        .timeout_per_write(patience)
        .timeout_per_call(Some(LONGEST_DOWNLOAD))
        .build();
    Agent::with_parts(config, DefaultConnector::default(), KnownHosts::default())
}

/// Some of ureq's messages quote an address or a header, which may hold a secret.
fn fault(error: Error) -> Fault {
    const UNREACHABLE: &str = "check the connection and `HTTPS_PROXY`, or name a mirror in `APKILN_MIRROR`";
    const UNTRUSTED: &str = "if the server's certificate is your organisation's own, name its root in `SSL_CERT_FILE`";
    let is_tls = |error: &std::io::Error| error.get_ref().is_some_and(|inner| inner.is::<rustls::Error>());
    let (reason, is_passing, help) = match error {
        Error::Timeout(_) => ("it timed out".to_owned(), true, None),
        Error::Io(error) if is_tls(&error) => (error.to_string(), false, Some(UNTRUSTED)),
        Error::Rustls(error) => (error.to_string(), false, Some(UNTRUSTED)),
        Error::Io(error) => (error.to_string(), true, Some(UNREACHABLE)),
        Error::HostNotFound => ("its host is unknown".to_owned(), false, Some(UNREACHABLE)),
        Error::ConnectionFailed => ("there was no connection".to_owned(), true, Some(UNREACHABLE)),
        Error::ConnectProxyFailed(_) | Error::InvalidProxyUrl => {
            ("the proxy refused".to_owned(), false, Some(UNREACHABLE))
        }
        Error::Http(_) | Error::BadUri(_) => ("its address or credentials cannot be sent".to_owned(), false, None),
        _ => ("the answer was not HTTP".to_owned(), true, None),
    };
    Fault { reason, is_passing, help }
}
