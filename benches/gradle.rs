//! Times `apkiln build` beside Gradle on one project, after each kind of edit. `docs/performance.md` says how to run it.

mod timing;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use clap::Parser;
use serde_json::Value;
use walkdir::WalkDir;

use self::timing::{median, milliseconds, run};

const APKILN: &str = env!("CARGO_BIN_EXE_apkiln");
/// Both tools have JVMs, whose first runs are the slowest.
const WARM_UPS: usize = 3;
const LEFT_BY_BUILDS: [&str; 3] = ["build", ".gradle", ".kotlin"];

#[derive(Parser)]
struct Arguments {
    /// The root of a Gradle project. Each tool gets a copy, so it is not changed
    project: PathBuf,
    /// The variant to build [default: the debug one of the default flavours]
    #[arg(long)]
    variant: Option<String>,
    /// The application's module, if there are several
    #[arg(long)]
    module: Option<String>,
    /// Gradle's program [default: the project's wrapper]
    #[arg(long)]
    gradle: Option<PathBuf>,
    /// How many times each build is timed; the median counts
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u16).range(1..))]
    runs: u16,
    /// Passed by `cargo bench`
    #[arg(long, hide = true)]
    bench: bool,
}

/// A change to one of the app's files: `insertion` goes before the last `anchor`, or with none at the end.
struct Edit {
    name: &'static str,
    /// The file's path holds this, and has the extension.
    folder: &'static str,
    extension: &'static str,
    /// The file's text holds this.
    needs: &'static str,
    anchor: Option<&'static str>,
    /// `{}` stands for a number that is new each time.
    insertion: &'static str,
}

const EDITS: [Edit; 4] = [
    Edit {
        name: "a string",
        folder: "values",
        extension: "xml",
        needs: "</string>",
        anchor: Some("</string>"),
        insertion: " {}",
    },
    Edit {
        name: "a layout",
        folder: "layout",
        extension: "xml",
        needs: "android:layout_width",
        anchor: Some("android:layout_width"),
        insertion: "android:transitionName=\"edit {}\" ",
    },
    Edit {
        name: "a Kotlin function",
        folder: "main",
        extension: "kt",
        needs: "fun ",
        anchor: None,
        insertion: "\nprivate fun edited() = \"{}\"\n",
    },
    Edit {
        name: "a Java method",
        folder: "main",
        extension: "java",
        needs: "\npublic class ",
        anchor: Some("}"),
        insertion: "private static String edited() { return \"{}\"; }\n",
    },
];

impl Edit {
    /// The file of middling size among those that it fits, with its text.
    fn file_in(&self, folder: &Path) -> Option<(PathBuf, String)> {
        let paths = WalkDir::new(folder).sort_by_file_name().into_iter().flatten().map(|found| found.into_path());
        let is_placed = |path: &PathBuf| path.iter().any(|part| part == self.folder);
        let paths = paths.filter(|path| path.extension().is_some_and(|it| it == self.extension)).filter(is_placed);
        let files = paths.filter_map(|path| fs::read_to_string(&path).ok().map(|text| (path, text)));
        let mut files: Vec<_> = files.filter(|(_, text)| text.contains(self.needs)).collect();
        files.sort_by_key(|(_, text)| text.len());
        (!files.is_empty()).then(|| files.swap_remove(files.len() / 2))
    }

    fn applied(&self, text: &str, number: usize) -> String {
        let (before, after) = text.split_at(self.anchor.and_then(|anchor| text.rfind(anchor)).unwrap_or(text.len()));
        [before, &self.insertion.replace("{}", &number.to_string()), after].concat()
    }
}

fn copy(project: &Path, to: &Path) {
    let is_built = |found: &walkdir::DirEntry| {
        let is_beside_a_script = ["build.gradle", "build.gradle.kts", "settings.gradle", "settings.gradle.kts"]
            .iter()
            .any(|script| found.path().with_file_name(script).exists());
        found.depth() > 0 && is_beside_a_script && LEFT_BY_BUILDS.iter().any(|name| found.file_name() == *name)
    };
    for found in WalkDir::new(project).follow_links(true).into_iter().filter_entry(|found| !is_built(found)) {
        let found = found.unwrap();
        let copy = to.join(found.path().strip_prefix(project).unwrap());
        match found.file_type().is_dir() {
            true => fs::create_dir_all(copy).unwrap(),
            false => _ = fs::copy(found.path(), copy).unwrap(),
        }
    }
}

fn main() {
    let Arguments { project, variant, module, gradle, runs, .. } = Arguments::parse();
    let work = tempfile::tempdir().unwrap();
    let copies @ [theirs, ours] = &["gradle", "apkiln"].map(|tool| work.path().join(tool));
    copies.iter().for_each(|to| copy(&project, to));

    let apkiln = |command: &str| {
        let mut apkiln = Command::new(APKILN);
        apkiln.current_dir(ours).arg(command);
        apkiln.args(variant.iter().flat_map(|name| ["--variant", name]));
        apkiln.args(module.iter().flat_map(|path| ["--module", path]));
        apkiln
    };
    let plan: Value = serde_json::from_slice(&run(apkiln("plan").arg("--json"))).unwrap();
    let [name, module, folder] =
        [&plan["variant"]["name"], &plan["application"]["name"], &plan["application"]["folder"]]
            .map(|text| text.as_str().unwrap());
    let task = format!("{}:package{}{}", module.trim_end_matches(':'), name[..1].to_uppercase(), &name[1..]);
    let wrapper = theirs.join(if cfg!(windows) { "gradlew.bat" } else { "gradlew" });
    let gradle = || {
        let mut gradle = Command::new(gradle.as_ref().unwrap_or(&wrapper));
        gradle.current_dir(theirs).args(["-q", "--parallel", "--configuration-cache"]);
        gradle.args(["--configuration-cache-problems=warn", &task]);
        gradle
    };
    let pair = || [milliseconds(|| run(&mut gradle())), milliseconds(|| run(&mut apkiln("build")))];
    let row = |name: &str, pairs: &[[f64; 2]]| {
        let [theirs, ours] = [0, 1].map(|side| median(pairs.iter().map(|pair| pair[side])));
        println!("{name:20}{theirs:12.0}{ours:12.1}{:8.1}", median(pairs.iter().map(|[theirs, ours]| theirs / ours)));
    };
    let series = |name: &str, edit: &dyn Fn(usize)| {
        let pairs: Vec<_> = (0..WARM_UPS + usize::from(runs)).map(edit).map(|()| pair()).collect();
        row(name, &pairs[WARM_UPS..]);
    };

    println!("{:20}{:>12}{:>12}{:>8}", "", "Gradle (ms)", "apkiln (ms)", "ratio");
    row("first build", &[pair()]);
    series("nothing", &|_| ());
    for edit in &EDITS {
        let Some((path, text)) = edit.file_in(&ours.join(folder).join("src/main")) else { continue };
        let path = path.strip_prefix(ours).unwrap();
        let write =
            |number| copies.iter().for_each(|to| fs::write(to.join(path), edit.applied(&text, number)).unwrap());
        series(edit.name, &write);
    }
}
