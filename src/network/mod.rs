//! What apkiln needs of a network: one GET at a time. Redirects, retries and checks are the caller's.

mod url;

use std::io::Read;
use std::time::Duration;

pub(crate) use self::url::Url;

pub(crate) trait Network: Sync {
    fn get(&self, url: &Url, header: Option<&Header>) -> Result<Reply, Fault>;
}

/// It carries credentials, so it cannot be printed.
#[derive(Clone)]
pub(crate) struct Header {
    pub(crate) name: String,
    pub(crate) value: String,
}

pub(crate) struct Reply {
    pub(crate) status: u16,
    pub(crate) location: Option<String>,
    pub(crate) retry_after: Option<Duration>,
    /// Reading fails if the connection is cut, or falls silent.
    pub(crate) body: Box<dyn Read>,
}

/// Why there was no reply.
pub(crate) struct Fault {
    /// The end of a sentence.
    pub(crate) reason: String,
    /// Another try could go better.
    pub(crate) is_passing: bool,
    pub(crate) help: Option<&'static str>,
}
