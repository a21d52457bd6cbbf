//! `apkiln tree` against Gradle, on published libraries and on random graphs.

use std::fs;
use std::process::Command;

use serde_json::Value;
use walkdir::WalkDir;

use crate::maven_corners::{self, Declarations};
use crate::maven_graphs::Case;
use crate::random::Random;
use crate::support::repository::{Repository, ids, sha256};
use crate::support::{APKILN, Outcome, Sandbox, run, testdata};
use crate::tools::reference;

const GRAPHS: usize = 300;
/// Here Gradle fails on a strict version that has left its graph, and apkiln resolves.
const GRADLES_FAULTS: [&str; 1] = ["g259:"];
const MANIFEST: &str = r#"<manifest package="org.example.app"><application /></manifest>"#;

impl Sandbox {
    /// The answers of the task `lists` of a script in `testdata/maven/`. They are kept, under a digest of the question.
    fn lists_by_gradle(&self, script: &str) -> Vec<Value> {
        let repositories = "{ repositories { mavenCentral() } }";
        let settings = format!("pluginManagement {repositories}\ndependencyResolutionManagement {repositories}");
        let settings = settings + "\nrootProject.name = 'lists'";
        self.write("build.gradle", fs::read(testdata("maven").join(script)).unwrap())
            .write("settings.gradle", settings)
            .write("gradle.properties", "android.useAndroidX=true");
        let files = WalkDir::new(self.path("")).sort_by_file_name().into_iter().flatten();
        let question: Vec<u8> = files.filter_map(|file| fs::read(file.path()).ok()).flatten().collect();
        let kept = reference("android").join(format!("lists-{:.16}.json", sha256(question)));
        if !kept.exists() {
            let mut gradle = self.command(reference("android/gradle/bin/gradle"));
            gradle.env("GRADLE_USER_HOME", reference("android/home")).env("ANDROID_HOME", reference("android/sdk"));
            run(gradle.args(["--console=plain", "--no-configuration-cache", "--no-daemon", "lists"])).succeeds();
            fs::write(&kept, self.read("lists.json")).unwrap();
        }
        serde_json::from_slice(&fs::read(kept).unwrap()).unwrap()
    }

    fn tree_of(&self, settings: &str) -> Outcome {
        self.write("app/AndroidManifest.xml", MANIFEST).write("app/apkiln.toml", settings);
        run(self.with_mirror().args(["tree", "app", "--json"]))
    }

    /// Prepares to run apkiln with Gradle's repository, and with a store that stays.
    pub fn with_mirror(&self) -> Command {
        let mut apkiln = self.command(APKILN);
        apkiln.env("APKILN_MIRROR", fs::read_to_string(reference("android/central")).unwrap());
        apkiln.env("APKILN_HOME", reference("android").join("apkiln-home"));
        apkiln.env("GRADLE_USER_HOME", reference("android/home"));
        apkiln
    }
}

fn difference(ours: &Outcome, theirs: &Value) -> Option<String> {
    let lists: Value = match (ours.code, theirs.get("failure")) {
        (Some(0), None) => serde_json::from_str(&ours.stdout).unwrap(),
        (Some(1), Some(_)) => return None,
        (_, failure) => return Some(format!("Gradle said {failure:?}, and apkiln:\n{}", ours.stderr)),
    };
    let classpath =
        ["runtime", "compile"].into_iter().find(|classpath| ids(&lists, classpath) != ids(theirs, classpath))?;
    Some(format!(
        "{classpath}\n  ours:   {}\n  theirs: {}",
        ids(&lists, classpath).join(" "),
        ids(theirs, classpath).join(" ")
    ))
}

#[test]
fn popular_libraries_resolve_as_in_gradle_alone_and_together() {
    let sandbox = Sandbox::new();
    let popular = fs::read_to_string(testdata("maven/popular.txt")).unwrap();
    let answers = sandbox.write("popular.txt", &popular).lists_by_gradle("popular.gradle");
    let line = |id: &str| id.rsplit_once(':').map(|(module, version)| format!("{module:?} = {version:?}\n")).unwrap();
    let mut cases: Vec<String> = popular.lines().map(line).collect();
    cases.push(cases.concat());
    assert!(cases.len() > 30 && cases.len() == answers.len());
    let compare = |(case, theirs): (&String, &Value)| {
        difference(&sandbox.tree_of(&format!("[dependencies]\n{case}")), theirs).map(|text| format!("{case}{text}"))
    };
    let differences: Vec<_> = cases.iter().zip(&answers).filter_map(compare).collect();
    assert!(differences.is_empty(), "{} differ:\n{}", differences.len(), differences.join("\n"));
}

#[test]
fn random_graphs_and_corner_cases_resolve_as_in_gradle() {
    let sandbox = Sandbox::new();
    let random = &mut Random(1);
    let generate = |index: usize| {
        let repository = Repository(&sandbox, "repo");
        Case { random, repository, group: format!("g{index}"), libraries: 6 + index % 3 * 2, is_rich: index % 2 == 1 }
            .generate()
    };
    let cases: Vec<_> = (0..GRAPHS).map(generate).chain(maven_corners::publish(Repository(&sandbox, "repo"))).collect();
    let answers = sandbox.write("cases.json", serde_json::to_vec(&cases).unwrap()).lists_by_gradle("graphs.gradle");
    assert!(answers.iter().filter(|answer| answer.get("failure").is_none()).count() > GRAPHS * 3 / 4);
    let compare = |(case, theirs): (&Declarations, &Value)| {
        let mut settings =
            "[repositories]\nown = { path = '../repo' }\ngoogle = false\nmaven-central = false\n".to_owned();
        for (module, table) in case {
            settings += &format!("[dependencies.{module:?}]\n");
            settings.extend(table.as_object().unwrap().iter().map(|(key, value)| format!("{key} = {value}\n")));
        }
        difference(&sandbox.tree_of(&settings), theirs).map(|text| format!("{}: {text}", case[0].0))
    };
    let mut differences: Vec<_> = cases.iter().zip(&answers).filter_map(compare).collect();
    differences.retain(|text| !GRADLES_FAULTS.iter().any(|group| text.starts_with(group)));
    assert!(differences.is_empty(), "{} differ:\n{}", differences.len(), differences.join("\n"));
}
