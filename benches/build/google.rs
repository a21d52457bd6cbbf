//! Builds a project with aapt2, zipalign and apksigner, on every core.

use std::env;
use std::ffi::OsString;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

use rayon::prelude::*;

use crate::{APKILN, KEY, run};

/// The programs, each as the start of a command line.
pub struct Sdk {
    aapt2: PathBuf,
    zipalign: PathBuf,
    apksigner: PathBuf,
    pub platform: PathBuf,
}

impl Sdk {
    /// The newest tools under `ANDROID_HOME`, or else those in `APKILN_REFERENCE`.
    pub fn find() -> Self {
        if let Some(home) = env::var_os("ANDROID_HOME").map(PathBuf::from) {
            let newest =
                |folder| children(&home.join(folder)).pop().unwrap_or_else(|| panic!("the SDK has no {folder}"));
            let (tools, platform) = (newest("build-tools"), newest("platforms").join("android.jar"));
            let apksigner = tools.join("lib/apksigner.jar");
            return Self { aapt2: tools.join("aapt2"), zipalign: tools.join("zipalign"), apksigner, platform };
        }
        let folder = PathBuf::from(env::var_os("APKILN_REFERENCE").expect("set ANDROID_HOME: see docs/performance.md"));
        let (apksigner, platform) = (folder.join("apksigner.jar"), folder.join("android-framework.jar"));
        Self { aapt2: folder.join("aapt2"), zipalign: "zipalign".into(), apksigner, platform }
    }
}

/// What is in a folder, by name, but for hidden files.
fn children(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().map(Result::unwrap);
    let visible = entries.filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    let mut paths: Vec<_> = visible.map(|entry| entry.path()).collect();
    paths.sort();
    paths
}

/// One project, made ready: merging its manifest and unpacking its libraries are not timed.
pub struct Pipeline<'s> {
    sdk: &'s Sdk,
    work: PathBuf,
    /// The files of each run of `aapt2 compile`, from the lowest priority up.
    batches: Vec<Vec<PathBuf>>,
    assets: Vec<PathBuf>,
}

impl<'s> Pipeline<'s> {
    pub fn new(sdk: &'s Sdk, project: &Path, work: &Path) -> Self {
        fs::create_dir_all(work).unwrap();
        let manifest = run(Command::new(APKILN).arg("manifest").arg(project));
        fs::write(work.join("AndroidManifest.xml"), manifest).unwrap();
        let settings: toml::Table =
            fs::read_to_string(project.join("apkiln.toml")).unwrap_or_default().parse().unwrap();
        let paths = |key: &str, usual: &[&str]| match settings.get("app").and_then(|app| app.get(key)?.as_array()) {
            Some(paths) => paths.iter().map(|path| project.join(path.as_str().unwrap())).collect::<Vec<_>>(),
            None => usual.iter().map(|path| project.join(path)).collect(),
        };
        let unpack = |(index, aar): (usize, &PathBuf)| {
            let folder = work.join(format!("library{index}"));
            zip::ZipArchive::new(File::open(aar).unwrap()).unwrap().extract(&folder).unwrap();
            folder
        };
        let libraries: Vec<_> = paths("libraries", &[]).iter().rev().enumerate().map(unpack).collect();
        let folders = |name: &str| {
            let own = paths(name, &[name, &format!("src/main/{name}")]);
            libraries
                .iter()
                .map(|library| library.join(name))
                .chain(own)
                .filter(|path| path.is_dir())
                .collect::<Vec<_>>()
        };
        let batches = folders("res").into_iter().flat_map(|res| {
            let files: Vec<_> = children(&res).iter().flat_map(|folder| children(folder)).collect();
            let ways = if files.len() > 100 { rayon::current_num_threads().max(files.len() / 2000) } else { 1 };
            (0..ways).map(move |way| files.iter().skip(way).step_by(ways).cloned().collect::<Vec<_>>())
        });
        let batches = batches.filter(|files| !files.is_empty()).collect();
        Self { sdk, work: work.to_owned(), batches, assets: folders("assets") }
    }

    fn compiled(&self, batch: usize) -> PathBuf {
        self.work.join(format!("{batch}.zip"))
    }

    pub fn compile(&self, release: bool) {
        self.batches.par_iter().with_max_len(1).enumerate().for_each(|(index, files)| {
            let mut command = Command::new(&self.sdk.aapt2);
            command.args(["compile", "--legacy"]).args((!release).then_some("--no-crunch"));
            run(command.arg("-o").arg(self.compiled(index)).args(files));
        });
    }

    pub fn link(&self) -> Command {
        let each = |flag: &'static str| move |path: PathBuf| [OsString::from(flag), path.into()];
        let mut command = Command::new(&self.sdk.aapt2);
        command.current_dir(&self.work).args(["link", "--manifest", "AndroidManifest.xml", "-o", "linked.apk"]);
        command.args(["--auto-add-overlay", "--override-styles-instead-of-overlaying", "--no-version-vectors"]);
        command.args(["--java", "java", "--output-text-symbols", "R.txt", "-I"]).arg(&self.sdk.platform);
        command.args((0..self.batches.len()).map(|index| self.compiled(index)).flat_map(each("-R")));
        command.args(self.assets.iter().rev().cloned().flat_map(each("-A")));
        command
    }

    /// Returns the path of the signed APK.
    pub fn sign(&self, keystore: &Path) -> PathBuf {
        let signed = self.work.join("signed.apk");
        run(Command::new(&self.sdk.zipalign).args(["-f", "-p", "4"]).arg(self.work.join("linked.apk")).arg(&signed));
        let mut command = Command::new("java");
        command.arg("-jar").arg(&self.sdk.apksigner).args(["sign", "--v4-signing-enabled", "false"]);
        run(command.args(KEY).arg(keystore).arg(&signed));
        signed
    }
}
