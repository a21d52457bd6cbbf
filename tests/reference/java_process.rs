//! The life of the one Java process.

use std::io::{Read, Write};
use std::net::{Ipv4Addr, TcpStream};
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::time::{Duration, Instant};
use std::{fs, thread};

use crate::java_apps::{apkiln, with_tools};
use crate::support::{Outcome, Sandbox, run};

struct App(Sandbox);

impl App {
    fn new() -> Self {
        let sandbox = with_tools();
        sandbox.write("apkiln.toml", "app = { id = 'a.b', min-sdk = 24, target-sdk = 36 }\njava.sources = ['java']");
        sandbox.write("AndroidManifest.xml", "<manifest><application/></manifest>").write("java/A.java", "");
        Self(sandbox)
    }

    /// Builds after an edit that needs javac.
    fn build(&self, flags: &[&str], variables: &[(&str, &str)]) -> Outcome {
        self.0.write("java/A.java", self.0.read_text("java/A.java") + "\n");
        run(apkiln(&self.0).args(["build", "--unsigned"]).args(flags).envs(variables.iter().copied()))
    }

    /// The process id of each JVM that was started.
    fn started(&self) -> Vec<String> {
        self.0.read_text("java.log").lines().filter_map(|line| line.strip_prefix("java ")).map(String::from).collect()
    }

    fn host_folder(&self) -> PathBuf {
        fs::read_dir(self.0.path("home/jvm")).unwrap().next().unwrap().unwrap().path()
    }

    fn signal(&self, signal: &str, process: &str) {
        run(self.0.command("sh").args(["-c", &format!("kill -{signal} {process}")])).succeeds();
    }
}

/// A process that has ended may still wait for its parent, as a zombie.
fn is_running(process: &str) -> bool {
    fs::read_to_string(format!("/proc/{process}/stat")).is_ok_and(|status| !status.contains(") Z "))
}

fn ends(process: &str) -> bool {
    let began = Instant::now();
    while is_running(process) && began.elapsed() < Duration::from_secs(30) {
        thread::sleep(Duration::from_millis(50));
    }
    !is_running(process)
}

#[test]
fn one_process_serves_its_owners_builds_until_it_is_stopped() {
    let app = App::new();
    app.build(&[], &[]).succeeds();
    app.build(&[], &[]).succeeds();
    let [daemon] = &app.started()[..] else { panic!("{:?}", app.started()) };

    let folder = app.host_folder();
    assert_eq!(folder.metadata().unwrap().permissions().mode() & 0o777, 0o700);
    let address = fs::read_to_string(folder.join("address")).unwrap();
    let port = address.split(' ').nth(1).unwrap().parse().unwrap();
    let mut stranger = TcpStream::connect((Ipv4Addr::LOCALHOST, port)).unwrap();
    stranger.write_all(&[b'x'; 32]).unwrap();
    assert_eq!(stranger.read_to_end(&mut Vec::new()).unwrap(), 0, "a client without the secret was answered");

    run(apkiln(&app.0).arg("stop")).succeeds().says("Stopped 1 Java process");
    assert!(!is_running(daemon));
    run(apkiln(&app.0).arg("stop")).succeeds().says("no Java process was running");

    app.build(&["--no-daemon"], &[]).succeeds();
    assert!(app.started().len() == 2 && !is_running(&app.started()[1]));

    app.build(&[], &[("APKILN_JAVA_IDLE", "2")]).succeeds();
    assert!(ends(app.started().last().unwrap()), "an idle process stays");

    app.build(&[], &[]).succeeds();
    let last = app.started().pop().unwrap();
    drop(app);
    assert!(ends(&last), "a process outlives its home");
}

#[test]
fn a_process_that_died_or_froze_is_replaced() {
    let app = App::new();
    app.build(&[], &[]).succeeds();
    app.signal("KILL", &app.started()[0]);
    app.build(&[], &[]).succeeds();
    app.signal("STOP", &app.started()[1]);
    app.build(&[], &[("APKILN_JAVA_TIMEOUT", "24")]).succeeds();
    assert_eq!(app.started().iter().map(|process| is_running(process)).collect::<Vec<_>>(), [false, false, true]);

    app.build(&[], &[("APKILN_JAVA_OPTIONS", "-XX:NoSuchFlag")]).fails_with("java-process").says("NoSuchFlag");
    app.build(&[], &[("APKILN_JAVA_TIMEOUT", "soon")]).fails_with("java-process").says("no number of seconds");
}
