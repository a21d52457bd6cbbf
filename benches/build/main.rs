//! Times `apkiln build` beside Google's tools, and against itself on larger projects.
//! `docs/performance.md` says how to run it.

mod generate;
mod google;
#[path = "../timing/mod.rs"]
mod timing;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use clap::Parser;
use wait4::Wait4;

use self::generate::Size;
use self::google::{Pipeline, Sdk};
use self::timing::{median, milliseconds, run};

const APKILN: &str = env!("CARGO_BIN_EXE_apkiln");
/// The flags that name the key, but for the store's path.
const KEY: [&str; 3] = ["--ks-pass", "pass:benchmark", "--ks"];

#[derive(Parser)]
struct Arguments {
    /// A project to build [default: a generated one]
    project: Option<PathBuf>,
    /// Strings in the generated project; the other resources grow with them
    #[arg(long, default_value_t = 2000)]
    resources: usize,
    /// Locales in the generated project
    #[arg(long, default_value_t = 30)]
    locales: usize,
    /// Libraries in the generated project
    #[arg(long, default_value_t = 20)]
    libraries: usize,
    /// Compare the generated project with ones ten times as large, and not with Google's tools
    #[arg(long, conflicts_with = "project")]
    scaling: bool,
    /// How many times each build is timed; the median counts
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// Passed by `cargo bench`
    #[arg(long, hide = true)]
    bench: bool,
}

/// A command's peak memory in MiB.
fn peak_memory(mut command: Command) -> f64 {
    let ended = command.stderr(Stdio::null()).spawn().and_then(Wait4::wait4).unwrap();
    assert!(ended.status.success(), "{:?} failed", command.get_program());
    ended.rusage.maxrss as f64 / f64::from(1 << 20)
}

struct Bench<'b> {
    work: &'b Path,
    runs: u32,
}

impl Bench<'_> {
    fn keystore(&self) -> PathBuf {
        self.work.join("key.p12")
    }

    fn build(&self, project: &Path, flags: &[&str]) -> Command {
        let mut command = Command::new(APKILN);
        command.arg("build").arg(project).args(flags).arg("--build-dir").arg(self.work.join("build"));
        command.arg("-o").arg(self.work.join("ours.apk"));
        if !flags.contains(&"--unsigned") {
            command.args(KEY).arg(self.keystore());
        }
        command
    }

    /// A build that has nothing left from an earlier one.
    fn cold_build(&self, project: &Path, flags: &[&str]) -> Command {
        let _ = fs::remove_dir_all(self.work.join("build"));
        self.build(project, flags)
    }

    fn time_cold_build(&self, project: &Path, flags: &[&str]) -> f64 {
        let mut command = self.cold_build(project, flags);
        milliseconds(|| run(&mut command))
    }

    fn against_google(&self, project: &Path) {
        let sdk = Sdk::find();
        let google = Pipeline::new(&sdk, project, &self.work.join("google"));
        let row =
            |what: &str, theirs: f64, ours: f64| println!("{what:24}{theirs:10.0}{ours:10.0}{:9.2}", theirs / ours);
        println!("{:24}{:>10}{:>10}{:>9}", "", "Google", "apkiln", "ratio");
        for (what, flags) in
            [("debug", &[][..]), ("release, unsigned", &["--release", "--unsigned"]), ("release", &["--release"])]
        {
            let theirs = || {
                google.compile(flags.contains(&"--release"));
                run(&mut google.link());
                (!flags.contains(&"--unsigned")).then(|| google.sign(&self.keystore()))
            };
            let pairs: Vec<_> =
                (0..self.runs).map(|_| (milliseconds(theirs), self.time_cold_build(project, flags))).collect();
            row(
                &format!("{what} (ms)"),
                median(pairs.iter().map(|pair| pair.0)),
                median(pairs.iter().map(|pair| pair.1)),
            );
        }
        let size = |apk: PathBuf| apk.metadata().unwrap().len() as f64 / 1024.0;
        row("release APK (KiB)", size(google.sign(&self.keystore())), size(self.work.join("ours.apk")));
        row("peak memory (MiB)", peak_memory(google.link()), peak_memory(self.cold_build(project, &["--release"])));
    }

    /// Times debug rebuilds of the generated project, each after one file has changed.
    fn rebuilds(&self, project: &Path) {
        run(&mut self.cold_build(project, &[]));
        for (what, file, marker) in [
            ("a string", "res/values/strings.xml", ">Sentence"),
            ("a layout", "res/layout/app_screen_0.xml", "padding=\""),
        ] {
            let rebuild = |_| {
                let text = fs::read_to_string(project.join(file)).unwrap();
                fs::write(project.join(file), text.replacen(marker, &format!("{marker}1"), 1)).unwrap();
                milliseconds(|| run(&mut self.build(project, &[])))
            };
            println!("{:34}{:10.0}", format!("rebuild, {what} (ms)"), median((0..self.runs).map(rebuild)));
        }
    }

    fn scaling(&self, base: Size) {
        println!("{:16}{:>8}{:>8}{:>8}{:>8}", "", "ms", "ratio", "MiB", "ratio");
        let mut first = None;
        for (what, size) in [
            ("base", base),
            ("10× resources", Size { resources: 10 * base.resources, ..base }),
            ("10× locales", Size { locales: 10 * base.locales, ..base }),
            ("10× libraries", Size { libraries: 10 * base.libraries, ..base }),
        ] {
            let project = self.work.join(what);
            generate::project(&project, size);
            let time = median((0..self.runs).map(|_| self.time_cold_build(&project, &["--release"])));
            let memory = peak_memory(self.cold_build(&project, &["--release"]));
            let (base_time, base_memory) = *first.get_or_insert((time, memory));
            println!("{what:16}{time:8.0}{:8.1}{memory:8.0}{:8.1}", time / base_time, memory / base_memory);
        }
    }
}

fn main() {
    let Arguments { project, resources, locales, libraries, scaling, runs, .. } = Arguments::parse();
    let work = tempfile::tempdir().unwrap();
    let (bench, size) = (Bench { work: work.path(), runs }, Size { resources, locales, libraries });
    run(Command::new(APKILN).arg("keygen").args(KEY).arg(bench.keystore()));
    match project {
        _ if scaling => bench.scaling(size),
        Some(project) => bench.against_google(&project.canonicalize().unwrap()),
        None => {
            let project = bench.work.join("project");
            generate::project(&project, size);
            bench.against_google(&project);
            bench.rebuilds(&project);
        }
    }
}
