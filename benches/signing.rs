//! Times `sign` and `verify` against apksigner, on an APK of 10 MB and one of 1 GB.
//!
//! ```text
//! APKSIGNER_JAR=$ANDROID_HOME/build-tools/36.0.0/lib/apksigner.jar cargo bench --bench signing [-- MEGABYTES…]
//! ```
//!
//! It needs `java`, and room for four times the largest APK in the folder for temporary files.

use std::error::Error;
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use wait4::Wait4;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const KEY: &str = "--ks key.p12 --ks-pass pass:secret";

/// What one run took.
#[derive(Clone, Copy)]
struct Cost {
    seconds: f64,
    cpu_seconds: f64,
    peak_megabytes: u64,
}

struct Tools {
    folder: tempfile::TempDir,
    apksigner: PathBuf,
}

fn main() -> Result<()> {
    let from_reference = || Some(Path::new(&std::env::var_os("APKILN_REFERENCE")?).join("apksigner.jar"));
    let jar = std::env::var_os("APKSIGNER_JAR").map(PathBuf::from).or_else(from_reference);
    let apksigner = std::path::absolute(jar.ok_or("set APKSIGNER_JAR to the path of apksigner.jar")?)?;
    let tools = Tools { folder: tempfile::tempdir()?, apksigner };
    let sizes: Vec<u64> = std::env::args().filter_map(|argument| argument.parse().ok()).collect();
    tools.apkiln(&format!("keygen {KEY} --keysize 2048"))?;

    println!("| APK | command | apksigner | apkiln | faster | less CPU | apksigner's memory | apkiln's memory |");
    println!("| --- | --- | --- | --- | --- | --- | --- | --- |");
    for megabytes in if sizes.is_empty() { vec![10, 1000] } else { sizes } {
        write_project(tools.folder.path(), megabytes)?;
        tools.apkiln("build --unsigned -o app.apk")?;
        fs::remove_dir_all(tools.folder.path().join("assets"))?;
        let runs = if megabytes > 100 { 3 } else { 7 };
        // Both tools are told the same schemes, since apksigner makes a v1 signature even where none is needed.
        for (min_sdk, schemes) in [(21, "v1–v3"), (24, "v2, v3")] {
            let range = format!("--min-sdk-version {min_sdk}");
            let sign = format!("sign {KEY} {range} --v1-signing-enabled {} --out signed.apk app.apk", min_sdk < 24);
            tools.compare(&format!("{megabytes} MB | sign {schemes}, v4"), &sign, runs)?;
            tools.compare(
                &format!("{megabytes} MB | verify {schemes}"),
                &format!("verify {range} signed.apk"),
                runs,
            )?;
        }
    }
    Ok(())
}

impl Tools {
    /// Runs the tools in turn, and prints a row of each one's fastest run and highest peak.
    fn compare(&self, title: &str, arguments: &str, runs: usize) -> Result<()> {
        let (mut theirs, mut ours) = (Vec::new(), Vec::new());
        for _ in 0..runs {
            theirs.push(self.measure(Command::new("java").arg("-jar").arg(&self.apksigner), arguments)?);
            ours.push(self.apkiln(arguments)?);
        }
        let best = |costs: Vec<Cost>| {
            costs.into_iter().reduce(|one, other| Cost {
                seconds: one.seconds.min(other.seconds),
                cpu_seconds: one.cpu_seconds.min(other.cpu_seconds),
                peak_megabytes: one.peak_megabytes.max(other.peak_megabytes),
            })
        };
        let (theirs, ours) = best(theirs).zip(best(ours)).ok_or("nothing was run")?;
        println!(
            "| {title} | {:.3} s | {:.3} s | {:.1}× | {:.1}× | {} MB | {} MB |",
            theirs.seconds,
            ours.seconds,
            theirs.seconds / ours.seconds,
            theirs.cpu_seconds / ours.cpu_seconds,
            theirs.peak_megabytes,
            ours.peak_megabytes,
        );
        Ok(())
    }

    fn apkiln(&self, arguments: &str) -> Result<Cost> {
        self.measure(&mut Command::new(env!("CARGO_BIN_EXE_apkiln")), arguments)
    }

    fn measure(&self, command: &mut Command, arguments: &str) -> Result<Cost> {
        let (folder, log) = (self.folder.path(), self.folder.path().join("log"));
        if arguments.starts_with("sign") {
            // Freeing the last run's gigabyte is no part of this one.
            let _ = fs::remove_file(folder.join("signed.apk"));
        }
        command.args(arguments.split(' ')).current_dir(folder).stdout(Stdio::null()).stderr(File::create(&log)?);
        let start = Instant::now();
        let ended = command.spawn()?.wait4()?;
        let seconds = start.elapsed().as_secs_f64();
        if !ended.status.success() {
            return Err(format!("{command:?} failed: {}", fs::read_to_string(log)?).into());
        }
        let cpu_seconds = (ended.rusage.utime + ended.rusage.stime).as_secs_f64();
        Ok(Cost { seconds, cpu_seconds, peak_megabytes: ended.rusage.maxrss / 1_000_000 })
    }
}

/// A project with 2,000 small files that deflate to about 2 MB, and 20 stored ones that make up the size.
fn write_project(folder: &Path, megabytes: u64) -> Result<()> {
    let manifest = r#"<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="org.example.bench">
        <uses-sdk android:minSdkVersion="21" android:targetSdkVersion="36" /><application /></manifest>"#;
    fs::write(folder.join("AndroidManifest.xml"), manifest)?;
    fs::create_dir(folder.join("assets"))?;
    let mut state = 1_u64;
    let mut write = |name: String, len: u64, mask: u64| {
        let mut file = BufWriter::new(File::create(folder.join("assets").join(name))?);
        for _ in 0..len / 8 {
            state ^= state << 13;
            state ^= state >> 7;
            state ^= state << 17;
            file.write_all(&(state & mask).to_le_bytes())?;
        }
        file.flush()
    };
    (0..2000).try_for_each(|index| write(format!("{index}.txt"), 2000, 0x0707_0707_0707_0707))?;
    (0..20).try_for_each(|index| write(format!("{index}.ogg"), megabytes.saturating_sub(2) * 50_000, u64::MAX))?;
    Ok(())
}
