//! Looks each host up once.

use std::sync::{Mutex, PoisonError};

use foldhash::HashMap;
use ureq::Error;
use ureq::config::Config;
use ureq::http::Uri;
use ureq::http::uri::{Authority, Scheme};
use ureq::unversioned::resolver::{DefaultResolver, ResolvedSocketAddrs, Resolver};
use ureq::unversioned::transport::NextTimeout;

type Origin = (Option<Scheme>, Option<Authority>);

/// ureq looks a name up for every request, even on an open connection. A name server drops some of so many
/// questions, and each that it drops costs five seconds.
#[derive(Debug, Default)]
pub(super) struct KnownHosts(Mutex<HashMap<Origin, ResolvedSocketAddrs>>);

impl Resolver for KnownHosts {
    fn resolve(&self, uri: &Uri, config: &Config, timeout: NextTimeout) -> Result<ResolvedSocketAddrs, Error> {
        let origin = (uri.scheme().cloned(), uri.authority().cloned());
        // It stays locked, so that other threads wait for this answer and do not ask too.
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(addresses) = known.get(&origin) {
            return Ok(addresses.clone());
        }
        let addresses = DefaultResolver::default().resolve(uri, config, timeout)?;
        known.insert(origin, addresses.clone());
        Ok(addresses)
    }
}
