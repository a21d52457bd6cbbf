//! Starts and ends hosts.
//!
//! ```text
//! jvm/<JDK, sources and options>/classes/    the host, compiled
//!                               /address     while a daemon takes requests
//!                               /log         what it printed
//! ```
//!
//! On Unix the log is locked before the host gets it as its output, so it stays locked for just as long as the host
//! lives. That tells whether the process id in an address is still the host's.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use std::{io, thread};

use tempfile::TempDir;

use super::connection::{Address, Connection};
use super::jdk::{GET_A_JDK, Jdk};
use super::{OPTIONS, Request};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{Digest, io_error, programs};

macro_rules! sources {
    ($($name:literal),*) => { [$((concat!($name, ".java"), include_str!(concat!("host/", $name, ".java")))),*] };
}

const SOURCES: &[(&str, &str)] = &sources![
    "Connection",
    "Dexer",
    "Heap",
    "Host",
    "Javac",
    "JavacFiles",
    "Kept",
    "KotlinService",
    "KotlinToolchain",
    "Kotlinc",
    "Ksp",
    "NamedProcessor",
    "Replies",
    "Request",
    "SafeArgs",
    "Tool"
];
const ADDRESS: &str = "address";
const LOG: &str = "log";
const LONGEST_START: Duration = Duration::from_secs(60);
const LONGEST_END: Duration = Duration::from_secs(5);

const JVM_FLAGS: &[&str] = &[
    // A build is over before the optimising compiler has paid for itself.
    "-XX:TieredStopAtLevel=1",
    "-XX:ReservedCodeCacheSize=256m",
    "-XX:MaxRAMPercentage=50",
    "-XX:+ExitOnOutOfMemoryError",
    // A heap that grows in small steps is collected whole at each. `Heap.java` shrinks it between builds.
    "-XX:MinHeapFreeRatio=60",
    "-XX:MaxHeapFreeRatio=100",
    "-XX:-ShrinkHeapInSteps",
    // The compilers' classes are trusted to run, and checking them is a good part of loading them.
    "-XX:+UnlockDiagnosticVMOptions",
    "-XX:-BytecodeVerificationRemote",
    "-XX:-UsePerfData",
    "-Duser.language=en",
    "-Duser.country=US",
    "-Dfile.encoding=UTF-8",
    "-Djava.awt.headless=true",
];
/// With few cores, a concurrent collector only takes time from the compilers. The young generation has room
/// for all that compiling one Kotlin file allocates.
const FLAGS_FOR_FEW_CORES: &[&str] = &["-XX:+UseSerialGC", "-Xms512m", "-Xmn448m"];
/// The packages of javac that annotation processors are known to reach into.
const JAVAC_INTERNALS: &[&str] =
    &["api", "code", "comp", "file", "jvm", "main", "model", "parser", "processing", "tree", "util"];

/// The place of the hosts that one JDK runs with one set of options.
pub(super) struct HostFolder {
    path: PathBuf,
    jdk: Jdk,
    options: Vec<String>,
    idle: Duration,
}

/// A host that ends when this is dropped, or when this process ends in any other way and so closes its input.
pub(super) struct PrivateHost {
    child: Child,
    folder: TempDir,
}

impl HostFolder {
    pub(super) fn new(hosts: &Path, jdk: Jdk, options: Vec<String>, idle: Duration) -> Self {
        let key = Digest::of((jdk.identity, SOURCES, JVM_FLAGS, &options));
        let path = hosts.join(key.to_string());
        Self { path: std::path::absolute(&path).unwrap_or(path), jdk, options, idle }
    }

    /// The daemon, which is started if none is published.
    pub(super) fn daemon(&self) -> Result<(PathBuf, Address), Diagnostic> {
        if let Some(address) = published(&self.path) {
            return Ok((self.path.clone(), address));
        }
        let _starting = self.prepare()?;
        if let Some(address) = published(&self.path) {
            return Ok((self.path.clone(), address));
        }
        let mut java = self.java(&self.path)?;
        detach(java.arg(self.idle.as_secs().to_string()).stdin(Stdio::null()));
        let (mut child, address) = start(java, &self.path)?;
        // A long-lived caller would otherwise gather dead children.
        thread::spawn(move || child.wait());
        Ok((self.path.clone(), address))
    }

    pub(super) fn private_host(&self) -> Result<(PrivateHost, (PathBuf, Address)), Diagnostic> {
        drop(self.prepare()?);
        let folder = tempfile::tempdir_in(&self.path).map_err(|error| self.unwritable(&error))?;
        let mut java = self.java(folder.path())?;
        java.stdin(Stdio::piped());
        let (child, address) = start(java, folder.path())?;
        let running = (folder.path().to_owned(), address);
        Ok((PrivateHost { child, folder }, running))
    }

    fn unwritable(&self, error: &io::Error) -> Diagnostic {
        io_error("write to", &self.path, error)
    }

    /// Makes the folder and the host's classes, and returns a lock that keeps other builds from starting a host.
    fn prepare(&self) -> Result<File, Diagnostic> {
        let lock = create_private(&self.path).and_then(|()| File::create(self.path.join("lock")));
        let lock = lock.map_err(|error| self.unwritable(&error))?;
        // Without it two hosts may start, and the one that finds the other's address in its file ends.
        wait_until(LONGEST_START, || !matches!(lock.try_lock(), Err(fs::TryLockError::WouldBlock)));
        if !self.path.join("classes/apkiln/Host.class").exists() {
            self.compile()?;
        }
        Ok(lock)
    }

    fn compile(&self) -> Result<(), Diagnostic> {
        let unwritable = |error| self.unwritable(&error);
        let draft = tempfile::tempdir_in(&self.path).map_err(unwritable)?;
        SOURCES.iter().try_for_each(|(name, text)| fs::write(draft.path().join(name), text)).map_err(unwritable)?;
        let mut javac = self.jdk.command("javac");
        javac.current_dir(draft.path()).args(["-J-XX:TieredStopAtLevel=1", "-J-XX:+UseSerialGC", "-proc:none"]);
        javac.args(["-XDstringConcat=inline", "-cp", ".", "-d", "classes"]).args(SOURCES.iter().map(|(name, _)| name));
        let output = programs::output(&mut javac, GET_A_JDK)?;
        if !output.status.success() {
            let error = Diagnostic::error(Code::JavaProcess, "this JDK cannot compile apkiln's Java process");
            return Err(error.note(programs::printed(&output)).help(GET_A_JDK));
        }
        let classes = self.path.join("classes");
        let _ = fs::remove_dir_all(&classes);
        fs::rename(draft.path().join("classes"), classes).map_err(unwritable)
    }

    /// The command for a host that keeps its address and its log in `folder`.
    fn java(&self, folder: &Path) -> Result<Command, Diagnostic> {
        // A host that is retiring keeps the old file, and its lock.
        let _ = fs::remove_file(folder.join(LOG));
        let log = File::create(folder.join(LOG)).map_err(|error| self.unwritable(&error))?;
        if cfg!(unix) {
            let _ = log.try_lock();
        }
        let has_few_cores = thread::available_parallelism().is_ok_and(|cores| cores.get() <= 4);
        let opens = |package| format!("--add-opens=jdk.compiler/com.sun.tools.javac.{package}=ALL-UNNAMED");
        let mut java = self.jdk.command("java");
        java.current_dir(&self.path).args(JVM_FLAGS).args(JAVAC_INTERNALS.iter().map(opens));
        // The user's options may name another collector or a smaller heap, and the JVM refuses a contradiction.
        java.args(FLAGS_FOR_FEW_CORES.iter().filter(|_| has_few_cores && self.options.is_empty())).args(&self.options);
        java.args(["-cp", "classes", "apkiln.Host"]).arg(folder.join(ADDRESS));
        java.stdout(log.try_clone().map_err(|error| self.unwritable(&error))?).stderr(log);
        Ok(java)
    }
}

impl PrivateHost {
    pub(super) fn published(&self) -> Option<(PathBuf, Address)> {
        published(self.folder.path()).map(|address| (self.folder.path().to_owned(), address))
    }
}

impl Drop for PrivateHost {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

fn published(folder: &Path) -> Option<Address> {
    Address::parse(&fs::read_to_string(folder.join(ADDRESS)).ok()?)
}

/// Runs a host, and waits for its address.
fn start(mut java: Command, folder: &Path) -> Result<(Child, Address), Diagnostic> {
    let mut child =
        java.spawn().map_err(|error| io_error("run", Path::new(java.get_program()), &error).help(GET_A_JDK))?;
    wait_until(LONGEST_START, || published(folder).is_some() || !matches!(child.try_wait(), Ok(None)));
    if let Some(address) = published(folder) {
        return Ok((child, address));
    }
    let _ = child.kill();
    let _ = child.wait();
    Err(with_last_words(Diagnostic::error(Code::JavaProcess, "the Java process did not start"), folder))
}

/// Asks the daemon of a folder to end, and makes sure that it has. Returns whether there was one.
pub(super) fn stop(folder: &Path) -> bool {
    let Some(address) = published(folder) else { return false };
    let was_alive = is_alive(folder);
    let has_answered = Connection::open(&address, 2 * LONGEST_END).map(|host| host.ask(&Request::new("stop"))).is_ok();
    discard(folder, &address);
    wait_until(LONGEST_END, || !is_alive(folder));
    was_alive || has_answered
}

/// Ends a host that is of no more use, unless another has taken its place.
pub(super) fn discard(folder: &Path, address: &Address) {
    if published(folder).as_ref() != Some(address) {
        return;
    }
    if is_alive(folder) {
        // The shell has `kill` built in, and not every system has the program.
        let kill = format!("kill -KILL {}", address.process);
        let _ = Command::new("/bin/sh").args(["-c", &kill]).stderr(Stdio::null()).status();
    }
    // A host also ends by itself when it sees that this is gone.
    let _ = fs::remove_file(folder.join(ADDRESS));
}

/// Whether the folder's host is known to run. On Windows it never is.
fn is_alive(folder: &Path) -> bool {
    File::open(folder.join(LOG)).is_ok_and(|log| matches!(log.try_lock_shared(), Err(fs::TryLockError::WouldBlock)))
}

/// Adds the end of a host's log to an error.
pub(super) fn with_last_words(error: Diagnostic, folder: &Path) -> Diagnostic {
    let log = fs::read(folder.join(LOG)).unwrap_or_default();
    let log = String::from_utf8_lossy(&log);
    let lines: Vec<_> = log.lines().filter(|line| !line.trim().is_empty()).collect();
    let last = lines[lines.len().saturating_sub(6)..].join("\n");
    match last.contains("OutOfMemoryError") {
        true => error.note(last).help(format!("give it more memory, as with `{OPTIONS}=-Xmx4g`")),
        false if last.is_empty() => error,
        false => error.note(last),
    }
}

fn wait_until(longest: Duration, mut is_done: impl FnMut() -> bool) {
    let began = Instant::now();
    while !is_done() && began.elapsed() < longest {
        thread::sleep(Duration::from_millis(5));
    }
}

#[cfg(unix)]
fn create_private(folder: &Path) -> io::Result<()> {
    use std::os::unix::fs::PermissionsExt;
    fs::create_dir_all(folder).and_then(|()| fs::set_permissions(folder, fs::Permissions::from_mode(0o700)))
}

/// A user's cache folder is private already.
#[cfg(not(unix))]
fn create_private(folder: &Path) -> io::Result<()> {
    fs::create_dir_all(folder)
}

/// Keeps the Ctrl-C that ends a build from ending the daemon.
fn detach(command: &mut Command) {
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(command, 0);
    #[cfg(windows)]
    {
        const NEW_PROCESS_GROUP: u32 = 0x200;
        const NO_WINDOW: u32 = 0x0800_0000;
        std::os::windows::process::CommandExt::creation_flags(command, NEW_PROCESS_GROUP | NO_WINDOW);
    }
}
