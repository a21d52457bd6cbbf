//! The one Java process, which hosts every compiler, and the way to ask things of it.
//!
//! Its sources are in `host/`. They are compiled on first use, by the JDK that will run them.

mod connection;
mod jdk;
mod process;
mod request;

use std::env;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use self::connection::{Address, Connection, Fault};
pub(crate) use self::jdk::Jdk;
use self::process::{HostFolder, PrivateHost};
pub(crate) use self::request::{Message, Outcome, Position, Request};
use crate::diagnostic::{Code, Diagnostic};

/// The folder of the user's home in which each host has its own.
const HOSTS: &str = "jvm";
const TIMEOUT: &str = "APKILN_JAVA_TIMEOUT";
const IDLE: &str = "APKILN_JAVA_IDLE";
const OPTIONS: &str = "APKILN_JAVA_OPTIONS";

/// How long a host lives.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Lifetime {
    /// It serves later builds too, until it has long been idle.
    Daemon,
    /// It ends with this build.
    Build,
}

/// A build's way to the host. No process is started or asked until the first request.
pub(crate) struct Jvm {
    folder: HostFolder,
    lifetime: Lifetime,
    /// The longest that one request may take.
    timeout: Duration,
    private: Mutex<Option<PrivateHost>>,
}

impl Jvm {
    /// `home` is the user's part of the store.
    pub(crate) fn new(jdk: Jdk, home: &Path, lifetime: Lifetime) -> Result<Self, Diagnostic> {
        let options = env::var(OPTIONS).unwrap_or_default().split_whitespace().map(String::from).collect();
        Ok(Self {
            folder: HostFolder::new(&home.join(HOSTS), jdk, options, seconds(IDLE, 30 * 60)?),
            lifetime,
            timeout: seconds(TIMEOUT, 30 * 60)?,
            private: Mutex::default(),
        })
    }

    /// Starts the host, unless it runs.
    pub(crate) fn start(&self) -> Result<(), Diagnostic> {
        self.host().map(drop)
    }

    /// Runs a tool to its end. If the host dies or stops answering, another gets the request, once.
    pub(crate) fn run(&self, request: &Request) -> Result<Outcome, Diagnostic> {
        match self.attempt(request)? {
            Ok(outcome) => Ok(outcome),
            Err((Fault::Late, log)) => Err(self.explain(request, Fault::Late, &log)),
            Err((first, _)) => match self.attempt(request)? {
                Ok(outcome) => Ok(Outcome { was_interrupted: first != Fault::Absent, ..outcome }),
                Err((fault, log)) => Err(self.explain(request, fault, &log)),
            },
        }
    }

    /// A fault comes with the log of the host, which has been ended.
    fn attempt(&self, request: &Request) -> Result<Result<Outcome, (Fault, PathBuf)>, Diagnostic> {
        let (folder, address) = self.host()?;
        let outcome = Connection::open(&address, self.timeout).and_then(|connection| connection.ask(request));
        Ok(outcome.map_err(|fault| {
            process::discard(&folder, &address);
            (fault, folder)
        }))
    }

    /// The folder and the address of a host that has been started.
    fn host(&self) -> Result<(PathBuf, Address), Diagnostic> {
        let mut private = self.private.lock().unwrap_or_else(PoisonError::into_inner);
        if self.lifetime == Lifetime::Daemon {
            return self.folder.daemon();
        }
        if let Some(running) = private.as_ref().and_then(PrivateHost::published) {
            return Ok(running);
        }
        let (host, running) = self.folder.private_host()?;
        *private = Some(host);
        Ok(running)
    }

    fn explain(&self, request: &Request, fault: Fault, folder: &Path) -> Diagnostic {
        let tool = request.tool();
        let error = |message| Diagnostic::error(Code::JavaProcess, message);
        match fault {
            Fault::Late => error(format!("{tool} did not finish in {} seconds", self.timeout.as_secs()))
                .help(format!("if it needs longer, set `{TIMEOUT}` to the number of seconds")),
            Fault::Silent => error(format!("the Java process stopped answering while it ran {tool}, twice")),
            Fault::Absent | Fault::Died => {
                process::with_last_words(error(format!("the Java process ended while it ran {tool}")), folder)
            }
        }
    }
}

/// Ends every host that serves this home, and says how many there were.
pub(crate) fn stop_all(home: &Path) -> usize {
    let folders = home.join(HOSTS).read_dir().into_iter().flatten().flatten();
    folders.filter(|folder| process::stop(&folder.path())).count()
}

fn seconds(variable: &str, default: u32) -> Result<Duration, Diagnostic> {
    let given = env::var(variable).ok().filter(|text| !text.is_empty());
    let seconds = given.map_or(Ok(default), |text| {
        text.parse().ok().filter(|seconds| *seconds > 0).ok_or_else(|| {
            Diagnostic::error(Code::JavaProcess, format!("`{variable}` is `{text}`, which is no number of seconds"))
        })
    })?;
    Ok(Duration::from_secs(seconds.into()))
}
