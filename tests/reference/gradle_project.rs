//! Small Gradle projects, built with the real compilers and the current D8.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::PathBuf;
use std::process::Command;
use std::time::SystemTime;

use crate::support::{APKILN, Outcome, Sandbox, run, testdata};
use crate::tools::reference;

pub const APPLICATION: &str = "com.android.application";
pub const LIBRARY: &str = "com.android.library";

/// A project whose modules each have a folder of their name, and whose first is the application.
pub struct Project(pub Sandbox);

impl Project {
    /// Each module has a name, its plugins and the rest of its script.
    pub fn new(modules: &[(&str, &[&str], &str)]) -> Self {
        let sandbox = Sandbox::new();
        let mut settings = String::from("dependencyResolutionManagement { repositories { mavenCentral() } }\n");
        for (name, plugins, rest) in modules {
            settings += &format!("include ':{name}'\n");
            let mut script: String = plugins.iter().map(|plugin| format!("apply plugin: '{plugin}'\n")).collect();
            if plugins[0].starts_with("com.android.") {
                script += &format!("android {{ namespace 'org.{name}'; compileSdk 36 }}\n");
                script += "android.defaultConfig { minSdk 21; targetSdk 36 }\n";
                sandbox.write(&format!("{name}/src/main/AndroidManifest.xml"), "<manifest><application/></manifest>");
            }
            sandbox.write(&format!("{name}/build.gradle"), script + rest);
        }
        sandbox.write("settings.gradle", settings).write("gradle.properties", "android.useAndroidX=true");
        Self(sandbox).with_kotlin("2.3.21", "2.3.6")
    }

    pub fn with_kotlin(self, kotlin: &str, ksp: &str) -> Self {
        let plugins = format!(
            "plugins {{
                id 'com.android.application' version '8.13.2' apply false
                id 'org.jetbrains.kotlin.android' version '{kotlin}' apply false
                id 'com.google.devtools.ksp' version '{ksp}' apply false
            }}"
        );
        self.0.write("build.gradle", plugins);
        self
    }

    fn source_path(path: &str) -> String {
        let (module, file) = path.split_once('/').unwrap();
        format!("{module}/src/main/java/org/{module}/{file}")
    }

    /// Writes a file such as `app/Main.java`, in the module's package.
    pub fn source(&self, path: &str, body: &str) -> &Self {
        let module = path.split('/').next().unwrap();
        self.0.write(&Self::source_path(path), format!("package org.{module};\n{body}"));
        self
    }

    pub fn remove(&self, path: &str) -> &Self {
        fs::remove_file(self.0.path(&Self::source_path(path))).unwrap();
        self
    }

    pub fn build_with(&self, flags: &[&str], variables: &[(&str, &str)]) -> Outcome {
        run(online(&self.0).args(["build", "--unsigned", "-o", "app.apk"]).args(flags).envs(variables.iter().copied()))
    }

    pub fn build(&self) -> Outcome {
        self.build_with(&[], &[])
    }

    /// Builds, and gives the names of the classes that compilers wrote for it.
    #[track_caller]
    pub fn recompiles(&self) -> Vec<String> {
        let before = self.class_files();
        self.build().succeeds();
        let written = self.class_files().into_iter().filter(|(path, time)| before.get(path) != Some(time));
        let names = written.map(|(path, _)| path.file_stem().unwrap().to_string_lossy().into_owned());
        Vec::from_iter(BTreeSet::from_iter(names))
    }

    /// Builds, and says whether the timings name this step.
    #[track_caller]
    pub fn runs(&self, step: &str) -> bool {
        self.build_with(&["--timings"], &[]).succeeds().stdout.contains(step)
    }

    fn class_files(&self) -> BTreeMap<PathBuf, SystemTime> {
        let all = walkdir::WalkDir::new(self.0.path("")).into_iter().flatten();
        let classes = all.filter(|file| file.path().extension().is_some_and(|it| it == "class"));
        classes.map(|file| (file.path().to_owned(), file.metadata().unwrap().modified().unwrap())).collect()
    }

    /// dexdump also verifies each file.
    pub fn code(&self) -> String {
        run(self.0.command("dexdump").args(["-d", "app.apk"])).succeeds().stdout
    }

    /// The code of the project's own dex files, which are small beside those of Kotlin's library.
    pub fn own_code(&self) -> String {
        let own = self.0.paths_in("app.apk", "classes").into_iter().map(|path| self.0.file_in("app.apk", &path));
        let dump = |dex| run(self.0.write("own.dex", dex).command("dexdump").args(["-d", "own.dex"])).succeeds().stdout;
        own.filter(|dex| dex.len() < 500_000).map(dump).collect()
    }

    #[track_caller]
    pub fn assert_is_as_a_cold_build(&self) {
        let rebuilt = self.0.read("app.apk");
        let cold = tempfile::tempdir().unwrap();
        self.build_with(&["--build-dir", cold.path().to_str().unwrap()], &[]).succeeds();
        assert!(rebuilt == self.0.read("app.apk"), "a rebuild differs from a cold build");
    }
}

/// apkiln with a repository, an SDK, and a store that outlives the test.
pub fn online(sandbox: &Sandbox) -> Command {
    let mut apkiln = sandbox.command(APKILN);
    apkiln.env("APKILN_MIRROR", fs::read_to_string(reference("android/central")).unwrap());
    apkiln.env("APKILN_HOME", reference("android").join("apkiln-home")).env("ANDROID_HOME", reference("android/sdk"));
    // The store is shared, so these options give the tests a process of their own, which soon ends.
    apkiln.env("APKILN_JAVA_OPTIONS", "-XX:+UseSerialGC -Xms512m").env("APKILN_JAVA_IDLE", "20");
    apkiln
}

pub fn processor(name: &str) -> String {
    fs::read_to_string(testdata("processors").join(name)).unwrap()
}

/// How many times a dump defines a class.
pub fn defines(code: &str, class: &str) -> usize {
    code.matches(&format!("Class descriptor  : 'L{class};'")).count()
}
