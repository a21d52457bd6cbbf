//! Times `apkiln check` and `apkiln permissions` on a large APK. `docs/code-checks.md` says how to run it.

mod timing;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use clap::Parser;
use wait4::Wait4;

use self::timing::{median, milliseconds, run};

#[derive(Parser)]
struct Arguments {
    /// An APK to check [default: a generated one, which takes a JDK to build]
    apk: Option<PathBuf>,
    /// Classes in the generated app
    #[arg(long, default_value_t = 20_000)]
    classes: usize,
    /// The program to time
    #[arg(long, default_value = env!("CARGO_BIN_EXE_apkiln"))]
    apkiln: PathBuf,
    /// How many times it is timed; the median counts
    #[arg(long, default_value_t = 11, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// Passed by `cargo bench`
    #[arg(long, hide = true)]
    bench: bool,
}

const CLASSES_IN_A_FILE: usize = 100;
const MANIFEST: &str = r#"<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="org.large">
    <uses-sdk android:minSdkVersion="26" android:targetSdkVersion="36" />
    <uses-permission android:name="android.permission.VIBRATE" />
    <application />
</manifest>"#;

/// The hardest case: each class is the app's own, and the main thread reaches all of them.
fn class(number: usize, count: usize) -> String {
    let [next, far] = [number + 1, number * 7 + 3].map(|other| other % count);
    let (parent, callback) = match number % 10 {
        0 => ("android.app.Activity", "protected void onResume() { work(null, 1); }"),
        1 => ("android.view.View", "protected void onDraw(android.graphics.Canvas canvas) { work(null, 2); }"),
        _ => ("Object", "public int hashCode() { return count; }"),
    };
    let argument = if parent == "android.view.View" { "null" } else { "" };
    let fault = match number % 200 {
        7 => "android.os.SystemClock.sleep(times);",
        8 => "context.getSystemService(android.net.ConnectivityManager.class).getActiveNetwork();",
        9 => "context.getSystemService(android.os.Vibrator.class).cancel();",
        _ => "",
    };
    format!(
        r#"class C{number} extends {parent} {{
    int count;
    final java.util.List<String> names = new java.util.ArrayList<>();
    C{number}() {{ super({argument}); }}
    {callback}
    void work(android.content.Context context, int times) {{
        for (int at = 0; at < times; at++) add{number}("name {number}: " + at);
        if (isFull()) new C{next}().work(context, times - 1); else new C{far}().work(context, times / 2);
        {fault}
    }}
    void add{number}(String name) {{
        try {{ count += Integer.parseInt(name.trim()); }} catch (NumberFormatException no) {{ names.add(name); }}
    }}
    boolean isFull() {{ return names.size() > count && !toString().isEmpty(); }}
    public String toString() {{ return String.join(", ", names).toLowerCase(); }}
}}
"#
    )
}

/// It is kept for the next run, since compiling it takes minutes.
fn generated(apkiln: &Path, classes: usize) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("check-{classes}"));
    let sources = folder.join("java/org/large");
    fs::create_dir_all(&sources).unwrap();
    fs::write(folder.join("AndroidManifest.xml"), MANIFEST).unwrap();
    fs::write(folder.join("apkiln.toml"), "[java]\nsources = ['java']\n").unwrap();
    for first in (0..classes).step_by(CLASSES_IN_A_FILE) {
        let text: String = (first..classes).take(CLASSES_IN_A_FILE).map(|number| class(number, classes)).collect();
        fs::write(sources.join(format!("From{first}.java")), format!("package org.large;\n{text}")).unwrap();
    }
    let apk = folder.join("app.apk");
    run(Command::new(apkiln).arg("build").arg(&folder).args(["--unsigned", "-o"]).arg(&apk));
    apk
}

/// The wall time and the processor time in milliseconds, and the peak memory in MB.
fn measure(command: &mut Command) -> [f64; 3] {
    let mut ended = None;
    let wall = milliseconds(|| {
        ended = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().and_then(Wait4::wait4).ok()
    });
    let ended = ended.unwrap();
    assert!(ended.status.success(), "{command:?} failed");
    let processor = ended.rusage.utime + ended.rusage.stime;
    [wall, processor.as_secs_f64() * 1e3, ended.rusage.maxrss as f64 / 1e6]
}

fn main() {
    let Arguments { apk, classes, apkiln, runs, .. } = Arguments::parse();
    let apk = apk.unwrap_or_else(|| generated(&apkiln, classes));
    let said = Command::new(&apkiln).arg("check").arg(&apk).output().unwrap().stderr;
    println!("{}", String::from_utf8_lossy(&said).lines().last().unwrap_or_default().trim());
    println!("{:20}{:>12}{:>16}{:>12}", "", "wall (ms)", "processor (ms)", "peak (MB)");
    for command in ["check", "permissions"] {
        let all: Vec<_> = (0..runs).map(|_| measure(Command::new(&apkiln).arg(command).arg(&apk))).collect();
        let [wall, processor, memory] = [0, 1, 2].map(|column| median(all.iter().map(|run| run[column])));
        println!("apkiln {command:13}{wall:12.0}{processor:16.0}{memory:12.0}");
    }
}
