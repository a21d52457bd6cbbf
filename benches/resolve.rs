//! Times `apkiln tree` on metadata that is on disk, and counts what it asks of the network.
//! `docs/dependencies.md` says how to run it.

#[path = "../tests/support/mod.rs"]
mod support;

use std::path::PathBuf;
use std::process::Command;
use std::time::Instant;

use clap::Parser;
use serde_json::{Value, json};

use self::support::repository::{Repository, ids};
use self::support::server::Server;
use self::support::{APKILN, Outcome, Sandbox, run};

/// AndroidX releases its libraries in families, in which each holds the others to its own version.
const FAMILY: usize = 8;
const VERSIONS: [&str; 2] = ["1.0.0", "1.1.0"];
/// A multiplatform library's root has three variants for each of these.
const OTHER_TARGETS: usize = 12;

#[derive(Parser)]
struct Arguments {
    /// A project to resolve, with the user's own store [default: a generated one]
    project: Option<PathBuf>,
    /// Libraries in the generated project
    #[arg(long, default_value_t = 100)]
    libraries: usize,
    /// How many times it is timed; the median counts
    #[arg(long, default_value_t = 21, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// Passed by `cargo bench`
    #[arg(long, hide = true)]
    bench: bool,
}

fn request(library: usize, version: &str) -> Value {
    json!({ "group": "org.example", "module": format!("lib{library}"), "version": { "requires": version } })
}

/// Publishes a library that needs five later ones, some at a version that will lose. Every other is multiplatform.
fn publish(repository: Repository, library: usize, version: &str, libraries: usize) {
    let needed = [1, 2, 5, 11, 23].into_iter().filter(|step| library + step < libraries);
    let needs: Vec<_> = needed.map(|step| request(library + step, VERSIONS[step % 2])).collect();
    let family = (0..FAMILY).map(|index| library / FAMILY * FAMILY + index).filter(|&other| other != library);
    let constraints: Vec<_> = family.map(|other| request(other, version)).collect();
    let is_multiplatform = library % 2 == 1;
    let name = format!("lib{library}{}", if is_multiplatform { "-android" } else { "" });
    let variant = |name: &str, usage: &str, mut rest: Value| {
        rest["name"] = format!("{name}-{usage}").into();
        rest["attributes"] = json!({
            "org.gradle.category": "library", "org.gradle.usage": usage, "org.gradle.libraryelements": "aar",
            "org.gradle.jvm.environment": "android", "org.jetbrains.kotlin.platform.type": "androidJvm",
        });
        rest
    };
    let for_android = |rest: Value| ["java-api", "java-runtime"].map(|usage| variant("android", usage, rest.clone()));

    let file = json!({ "name": name, "url": format!("{name}-{version}.jar"), "sha512": "0".repeat(128) });
    let contents = json!({ "dependencies": needs, "dependencyConstraints": constraints, "files": [file] });
    repository.module(&format!("org.example:{name}:{version}"), for_android(contents).into());
    if is_multiplatform {
        let url = format!("../../{name}/{version}/{name}-{version}.module");
        let redirect =
            json!({ "available-at": { "url": url, "group": "org.example", "module": name, "version": version } });
        let others =
            (0..3 * OTHER_TARGETS).map(|index| variant(&format!("native{index}"), "kotlin-api", redirect.clone()));
        let variants = others.chain(for_android(redirect.clone())).collect();
        repository.module(&format!("org.example:lib{library}:{version}"), variants);
    }
}

/// The first run downloads, and is not timed.
fn time(runs: u32, tree: impl Fn() -> Outcome, downloaded: impl FnOnce()) {
    let lists = serde_json::from_str(&tree().succeeds().stdout).unwrap();
    downloaded();
    let once = |_| {
        let start = Instant::now();
        tree().succeeds();
        start.elapsed().as_secs_f64() * 1000.0
    };
    let mut times: Vec<f64> = (0..runs).map(once).collect();
    times.sort_by(f64::total_cmp);
    println!("{:28}{:8}", "libraries", ids(&lists, "runtime").len());
    println!("{:28}{:8.1}", "apkiln tree --json (ms)", times[times.len() / 2]);
}

fn main() {
    let Arguments { project, libraries, runs, .. } = Arguments::parse();
    if let Some(project) = project {
        return time(runs, || run(Command::new(APKILN).arg("tree").arg(&project).arg("--json")), || ());
    }
    let sandbox = Sandbox::project();
    for library in 0..libraries {
        VERSIONS.iter().for_each(|version| publish(Repository(&sandbox, "repo"), library, version, libraries));
    }
    let server = Server::of(sandbox.path("repo"));
    sandbox.depend_on("'org.example:lib0' = '1.1.0'", &format!("own = '{}'", server.url));
    time(runs, || sandbox.apkiln("tree --json"), || drop(server.take_requests()));
    println!("{:28}{:8}", "requests after the first", server.take_requests().len());
}
