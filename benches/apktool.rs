//! Times Apktool as it rebuilds a framework's jar with its own aapt2 and with apkiln, and compares the two APKs.
//!
//! ```text
//! APKTOOL_JAR=apktool.jar cargo bench --bench apktool -- android-framework.jar…
//! ```
//!
//! With `APKILN_REFERENCE` set, it needs no arguments. It needs `java`, and x86-64 Linux for Apktool's aapt2.

use std::error::Error;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use wait4::Wait4;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const APKILN: &str = env!("CARGO_BIN_EXE_apkiln");
const BUILD: &str = "build decoded --force --frame-path frames";
const RUNS: usize = 3;

/// Seconds on the clock, and of processor time.
type Cost = [f64; 2];

struct Bench {
    folder: tempfile::TempDir,
    apktool: PathBuf,
}

fn main() -> Result<()> {
    let reference = |name| Some(Path::new(&std::env::var_os("APKILN_REFERENCE")?).join(name));
    let apktool = std::env::var_os("APKTOOL_JAR").map(PathBuf::from).or_else(|| reference("apktool.jar"));
    let apktool = std::path::absolute(apktool.ok_or("set APKTOOL_JAR to the path of Apktool's jar")?)?;
    let mut jars: Vec<PathBuf> = std::env::args().skip(1).filter(|word| word != "--bench").map(PathBuf::from).collect();
    if jars.is_empty() {
        jars.extend(reference("android-framework.jar"));
    }
    let bench = Bench { folder: tempfile::tempdir()?, apktool };
    bench.install()?;
    println!("| jar | time of | with aapt2 | with apkiln | faster | CPU with aapt2 | CPU with apkiln |");
    println!("| --- | --- | --- | --- | --- | --- | --- |");
    jars.iter().try_for_each(|jar| bench.compare(jar))
}

impl Bench {
    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Puts each program in a folder of its own, under the name that Apktool wants.
    fn install(&self) -> Result<()> {
        ["theirs", "ours"].into_iter().try_for_each(|name| fs::create_dir(self.path(name)))?;
        // Copying gives both the permission to run.
        ["theirs/aapt2", "ours/aapt2"].into_iter().try_for_each(|name| fs::copy(APKILN, self.path(name)).map(drop))?;
        let mut jar = zip::ZipArchive::new(File::open(&self.apktool)?)?;
        std::io::copy(&mut jar.by_name("prebuilt/linux/aapt2")?, &mut File::create(self.path("theirs/aapt2"))?)?;
        Ok(())
    }

    fn compare(&self, jar: &Path) -> Result<()> {
        fs::copy(jar, self.path("framework.apk"))?;
        self.apktool("decode --force --no-src --frame-path frames -o decoded framework.apk")?;
        let commands = self.commands()?;
        let mut best = [[[f64::MAX; 2]; 2]; 2];
        for (side, name) in (0..RUNS).flat_map(|_| ["theirs", "ours"].into_iter().enumerate()) {
            for (row, cost) in self.rebuild(name, &commands)?.into_iter().enumerate() {
                best[row][side] = [0, 1].map(|clock| cost[clock].min(best[row][side][clock]));
            }
        }
        self.require_same_meaning()?;
        let name = jar.file_name().unwrap_or_default().display();
        for (title, [[theirs, their_cpu], [ours, our_cpu]]) in
            ["`compile` and `link`", "all of `apktool build`"].into_iter().zip(best)
        {
            let ratio = theirs / ours;
            println!(
                "| {name} | {title} | {theirs:.2} s | {ours:.2} s | {ratio:.1}× | {their_cpu:.2} s | {our_cpu:.2} s |"
            );
        }
        Ok(())
    }

    /// The arguments of the `compile` and the `link` that Apktool runs, which it tells only when it is verbose.
    fn commands(&self) -> Result<[Vec<String>; 2]> {
        self.apktool(&format!("{BUILD} --verbose --aapt ours/aapt2 -o ours.apk"))?;
        let log = fs::read_to_string(self.path("log"))?;
        let words = |list: &str| {
            // The APK that Apktool asks for is a temporary file of its own.
            let words = list.split(", ").map(|word| if word.ends_with(".tmp") { "again.apk" } else { word });
            words.filter(|word| *word != "-v").map(str::to_owned).collect()
        };
        let lists = log.lines().filter_map(|line| line.split_once("[ours/aapt2, ")?.1.strip_suffix(']'));
        let commands: Vec<_> = lists.map(words).collect();
        commands.try_into().map_err(|_| format!("Apktool did not run one `compile` and one `link`:\n{log}").into())
    }

    /// The cost of `commands` alone with the program in the folder `name`, and that of all Apktool's work.
    fn rebuild(&self, name: &str, [compile, link]: &[Vec<String>; 2]) -> Result<[Cost; 2]> {
        let whole = self.apktool(&format!("{BUILD} --aapt {name}/aapt2 -o {name}.apk"))?;
        let program = self.path(name).join("aapt2");
        fs::remove_file(self.path("decoded/build/resources.zip"))?;
        let compiled = self.run(Command::new(&program).args(compile))?;
        let linked = self.run(Command::new(&program).args(link))?;
        Ok([[0, 1].map(|clock| compiled[clock] + linked[clock]), whole])
    }

    /// Apktool's aapt2 loses the values whose names begin with `$`. Nothing else may differ.
    fn require_same_meaning(&self) -> Result<()> {
        let mut diff = Command::new(APKILN);
        let output = diff
            .args(["diff", "--ignore", "storage", "theirs.apk", "ours.apk"])
            .current_dir(self.folder.path())
            .output()?;
        let text = String::from_utf8(output.stdout)?;
        let is_difference =
            |line: &&str| line.starts_with(['+', '-', '~']) && !(line.starts_with('+') && line.contains("/$"));
        match text.lines().find(is_difference) {
            None if output.status.success() || !text.is_empty() => Ok(()),
            line => {
                Err(format!("the APKs differ: {}{}", line.unwrap_or_default(), String::from_utf8(output.stderr)?)
                    .into())
            }
        }
    }

    fn apktool(&self, arguments: &str) -> Result<Cost> {
        self.run(Command::new("java").arg("-jar").arg(&self.apktool).args(arguments.split(' ')))
    }

    fn run(&self, command: &mut Command) -> Result<Cost> {
        let log = File::create(self.path("log"))?;
        command.current_dir(self.folder.path()).stdout(log.try_clone()?).stderr(log);
        let start = Instant::now();
        let ended = command.spawn()?.wait4()?;
        let seconds = start.elapsed().as_secs_f64();
        if !ended.status.success() {
            return Err(format!("{command:?} failed: {}", fs::read_to_string(self.path("log"))?).into());
        }
        Ok([seconds, (ended.rusage.utime + ended.rusage.stime).as_secs_f64()])
    }
}
