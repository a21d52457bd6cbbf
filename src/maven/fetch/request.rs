//! One file from one server, through redirects and passing faults.

use std::io::{self, Read, Seek, Write};
use std::time::Duration;

use super::path::RepoPath;
use super::repository::Remote;
use crate::diagnostic::{Code, Diagnostic};
use crate::network::{Network, Reply, Url};
use crate::source::limits;

const ATTEMPTS: u32 = 4;
const FIRST_PAUSE: Duration = Duration::from_millis(200);
const LONGEST_PAUSE: Duration = Duration::from_secs(10);

pub(super) enum Status {
    Received,
    Missing,
    /// 401 or 403. Some servers say so of whatever they lack.
    Refused(u16),
}

enum Setback {
    Passing { error: Diagnostic, pause: Option<Duration> },
    Lasting(Diagnostic),
}

pub(super) struct Request<'r> {
    pub(super) network: &'r dyn Network,
    pub(super) remote: &'r Remote,
    pub(super) path: &'r RepoPath,
    /// The most bytes that the file may have.
    pub(super) limit: u64,
}

impl Request<'_> {
    /// Writes the file to `out`, from its start. A try that was cut short may have written further.
    pub(super) fn send(&self, out: &mut (impl Write + Seek)) -> Result<Status, Diagnostic> {
        let mut attempt = 1;
        loop {
            match self.try_once(out) {
                Ok(status) => return Ok(status),
                Err(Setback::Lasting(error)) => return Err(error),
                Err(Setback::Passing { error, .. }) if attempt == ATTEMPTS => {
                    return Err(error.note(format!("apkiln tried {ATTEMPTS} times")));
                }
                Err(Setback::Passing { pause, .. }) => {
                    std::thread::sleep(pause.unwrap_or(FIRST_PAUSE * (1 << (attempt - 1))).min(LONGEST_PAUSE));
                }
            }
            attempt += 1;
        }
    }

    /// It names the address that was first asked, since one that a redirect gave may hold a token.
    pub(super) fn error(&self, code: Code, reason: impl std::fmt::Display) -> Diagnostic {
        Diagnostic::error(code, format!("cannot download `{}`: {reason}", self.remote.url.below(self.path.as_str())))
    }

    fn try_once(&self, out: &mut (impl Write + Seek)) -> Result<Status, Setback> {
        let mut url = self.remote.url.below(self.path.as_str());
        let mut header = self.remote.header().map_err(Setback::Lasting)?;
        for _ in 0..=limits::REDIRECTS {
            header = header.filter(|_| url.has_origin_of(&self.remote.url));
            let reply = self.network.get(&url, header).map_err(|fault| {
                let error = fault.help.into_iter().fold(self.error(Code::Download, fault.reason), Diagnostic::help);
                if fault.is_passing { Setback::Passing { error, pause: None } } else { Setback::Lasting(error) }
            })?;
            let error = || self.error(Code::Download, format!("the server answered {}", reply.status));
            match reply.status {
                200 => return self.receive(reply, out).map(|()| Status::Received),
                301..=303 | 307 | 308 => url = self.redirect(&url, &reply).map_err(Setback::Lasting)?,
                404 | 410 => return Ok(discard(reply, Status::Missing)),
                status @ (401 | 403) => return Ok(discard(reply, Status::Refused(status))),
                408 | 429 | 500.. => return Err(Setback::Passing { error: error(), pause: reply.retry_after }),
                _ => return Err(Setback::Lasting(error())),
            }
        }
        Err(Setback::Lasting(self.error(Code::Download, format!("it is redirected over {} times", limits::REDIRECTS))))
    }

    fn redirect(&self, from: &Url, reply: &Reply) -> Result<Url, Diagnostic> {
        let to = reply.location.as_deref().and_then(|location| from.follow(location));
        let to = to.ok_or_else(|| self.error(Code::Download, "it is redirected to no HTTP address"))?;
        if to.is_https || self.remote.allow_http || to.is_loopback() && from.is_loopback() {
            return Ok(to);
        }
        Err(self.error(Code::InsecureRepository, format!("it is redirected to plain HTTP at {}", to.host())))
    }

    fn receive(&self, reply: Reply, out: &mut (impl Write + Seek)) -> Result<(), Setback> {
        let unwritable = |error: io::Error| Setback::Lasting(self.error(Code::Io, error));
        out.rewind().map_err(unwritable)?;
        let mut body = reply.body;
        let mut buffer = vec![0; 64 << 10];
        let mut size = 0;
        loop {
            let count = body.read(&mut buffer).map_err(|_| {
                let reason = format!("the connection was cut or fell silent after {size} bytes");
                Setback::Passing { error: self.error(Code::Download, reason), pause: None }
            })?;
            size += count as u64;
            if size > self.limit {
                let reason = format!("it is over the limit of {} MiB", self.limit >> 20);
                return Err(Setback::Lasting(self.error(Code::LimitExceeded, reason)));
            }
            if count == 0 {
                return Ok(());
            }
            out.write_all(&buffer[..count]).map_err(unwritable)?;
        }
    }
}

/// A connection can serve another request only if its body was read to the end.
fn discard(reply: Reply, status: Status) -> Status {
    let _ = io::copy(&mut reply.body.take(64 << 10), &mut io::sink());
    status
}
