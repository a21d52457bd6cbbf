//! `cargo apkiln`: from a package of a workspace to a [`Plan`] that has its libraries.

use std::fs::File;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io;
use std::path::{Path, PathBuf};

use super::ndk::{Ndk, Target};
use super::workspace::{self, Workspace};
use super::{INPUTS_VARIABLE, PROFILE_VARIABLE, libraries};
use crate::build::{Context, Key, Linking, open};
use crate::diagnostic::{Code, Diagnostic, Diagnostics, OrReport, Reported};
use crate::model::xml::SdkRange;
use crate::package::merge_files;
use crate::plan::{LockUpkeep, Plan, Profile, Setting};
use crate::project::{self, CargoPackage, Project};
use crate::sign::{KeySource, Password};
use crate::source::programs::path_variable;
use crate::source::{Arena, PendingFile, io_error};

/// The Cargo profile that makes a debug build. Any other makes a release build.
const DEV: &str = "dev";

/// What to build, in Cargo's terms.
pub(crate) struct Request {
    pub(crate) manifest_path: Option<PathBuf>,
    pub(crate) package: Option<String>,
    pub(crate) example: Option<String>,
    pub(crate) profile: String,
    pub(crate) target_dir: Option<PathBuf>,
    /// These take the place of `build_targets`.
    pub(crate) targets: Vec<Target>,
    /// For every run of Cargo, such as `--offline`.
    pub(crate) common_flags: Vec<String>,
    /// For compiling only, such as `--features`.
    pub(crate) build_flags: Vec<String>,
}

pub(crate) struct CargoApp {
    request: Request,
    pub(crate) package: CargoPackage,
    /// Such as `target/debug/apk`.
    folder: PathBuf,
    /// All but the native libraries.
    pub(crate) plan: Plan,
}

impl CargoApp {
    pub(crate) fn open(mut request: Request, report: &Diagnostics) -> Result<Self, Reported> {
        let (project, package, folder, build) = Self::find(&mut request).or_report(report)?;
        let mut plan = project.plan(&build, report)?;
        // The build folder is Cargo's, which keeps its own lock up in the same way.
        plan.resolution.lock_upkeep = LockUpkeep::EveryBuild;
        Ok(Self { plan, request, package, folder })
    }

    /// The package that is meant, with the folder of its outputs and what to ask of its project.
    fn find(request: &mut Request) -> Result<(Project, CargoPackage, PathBuf, project::Request), Diagnostic> {
        let workspace = Workspace::read(request.manifest_path.as_deref(), &request.common_flags)?;
        let member = workspace.package(request.package.as_deref(), request.example.as_deref())?;
        let artifact = member.artifact(request.example.as_deref())?;
        let mut project = Project::of_package(from_here(member.manifest_path.parent().unwrap_or(Path::new(""))))?;
        let package =
            project.cargo.as_deref_mut().ok_or_else(|| Diagnostic::error(Code::Cargo, "this is not a package"))?;
        // Cargo spells a library's name with underscores, and cargo-apk as `Cargo.toml` does.
        let cargo_name = artifact.name.clone();
        if artifact.is_example {
            package.artifact = artifact;
        }
        let package = package.clone();

        let profile_folder = match request.profile.as_str() {
            DEV | "test" => "debug",
            "bench" => "release",
            other => other,
        };
        let target_dir = request.target_dir.as_deref().unwrap_or(from_here(&workspace.target_directory));
        let mut folder = target_dir.join(profile_folder).join("apk");
        folder.extend(package.artifact.is_example.then_some("examples"));
        let has_flag = |flag: &str| request.common_flags.iter().any(|given| given == flag || given == "--frozen");
        let build = project::Request {
            profile: Profile::release_if(request.profile != DEV),
            output: Some(folder.join(apk_name(&package)? + ".apk")),
            build_dir: Some(folder.join("build").join(cargo_name)),
            offline: has_flag("--offline"),
            locked: has_flag("--locked"),
            ..project::Request::default()
        };
        request.manifest_path = Some(member.manifest_path.clone());
        Ok((project, package, folder, build))
    }

    /// Copies the library's `my-game.apk` to `my_game.apk`, where scripts that were written for apkiln 0.1 look.
    pub(crate) fn copy_to_library_name(&self, apk: &Path) -> Result<(), Diagnostic> {
        let CargoPackage { artifact, android, .. } = &self.package;
        let ending = apk.file_name().and_then(|name| name.to_str()?.strip_prefix(&artifact.name));
        let has_two_names = artifact.name.contains('-') && !artifact.is_example && android.apk_name.is_none();
        let Some(ending) = ending.filter(|_| has_two_names) else { return Ok(()) };
        let mut copy = PendingFile::create(&apk.with_file_name(artifact.library_name() + ending))?;
        let copied = File::open(apk).and_then(|mut original| io::copy(&mut original, copy.file()));
        copied.map_err(|error| io_error("copy", apk, &error))?;
        copy.commit()
    }

    /// The key that cargo-apk's variables name for the profile, or else the package, or else `apkiln.toml`.
    pub(crate) fn key(&self) -> Result<Key, Diagnostic> {
        let profile = &self.request.profile;
        let variable = format!("CARGO_APK_{}_KEYSTORE", profile.to_uppercase().replace('-', "_"));
        let password = format!("{variable}_PASSWORD");
        let from_variable = std::env::var_os(&password).map(|_| Password::Env(password.clone()));
        let (store, store_password) = match (path_variable(&variable), self.package.android.signing.get(profile)) {
            (Some(store), _) => {
                (store, from_variable.or_else(|| (profile == DEV).then(|| Password::Text("android".into()))))
            }
            (None, Some(named)) => (
                self.plan.root.join(&named.path),
                named.keystore_password.clone().map(Password::Text).or(from_variable),
            ),
            (None, None) => {
                let key = Key::of(&self.plan);
                if !matches!(key, Key::Missing) {
                    return Ok(key);
                }
                return Err(Diagnostic::error(Code::NoKey, format!("the profile `{profile}` needs a key of your own"))
                    .help(format!(
                        "set `{variable}` and `{password}`, or pass `--ks FILE`; `apkiln keygen` makes a key"
                    ))
                    .help(format!("or name one under `[package.metadata.android.signing.{profile}]`"))
                    .help("or pass `--unsigned`, and sign later"));
            }
        };
        Ok(Key::At(KeySource { store_password, ..KeySource::keystore(store) }))
    }

    /// The targets of the command line, or else of the package, or else `fallback`.
    fn targets(&self, fallback: Option<Target>, arena: &Arena, report: &Diagnostics) -> Result<Vec<Target>, Reported> {
        let source = self.package.source(arena);
        let listed = self.package.android.build_targets.iter().map(|name| {
            let place = || source.span(name.span()).narrow(name.get_ref());
            Target::named(name.get_ref()).ok_or_else(|| Target::unknown(name.get_ref(), place())).or_report(report)
        });
        let listed = listed.collect::<Vec<_>>().into_iter().collect::<Result<_, _>>()?;
        let chosen = [self.request.targets.clone(), listed].into_iter().find(|targets| !targets.is_empty());
        let mut targets = chosen.unwrap_or_else(|| vec![fallback.unwrap_or(Target::ARM64)]);
        targets.sort_by_key(|target| target.triple);
        targets.dedup();
        Ok(targets)
    }

    /// Compiles the library for each target, and adds the results to [`Self::plan`].
    pub(crate) fn compile(&mut self, fallback: Option<Target>, report: &Diagnostics) -> Result<(), Reported> {
        let Self { request, package, plan, .. } = &*self;
        let arena = &Arena::default();
        let targets = self.targets(fallback, arena, report);
        let ndk = Ndk::find().or_report(report);
        let (dependencies, inputs) = open(plan, &Context::silent(arena, report).steps(plan), arena)?;
        let min_sdk = SdkRange::of(&Linking::new(plan, &dependencies, &inputs).manifest(arena, report)?.manifest).min;
        let packaged = merge_files(&inputs.files, &plan.packaging, arena, report)?;
        let (targets, ndk) = (targets?, ndk?);
        report.check()?;
        let mut native = Vec::new();
        for target in targets {
            let mut cargo = workspace::cargo("rustc");
            cargo.args(["--profile", &request.profile]).args(&request.common_flags).args(&request.build_flags);
            cargo.args(request.target_dir.iter().flat_map(|folder| [Path::new("--target-dir"), folder]));
            cargo.env(PROFILE_VARIABLE, plan.variant.profile.name()).env(INPUTS_VARIABLE, present_inputs(plan));
            ndk.configure(&mut cargo, target, min_sdk).or_report(report)?;
            let manifest = request.manifest_path.as_deref().unwrap_or(&package.file);
            let compiled = workspace::compile(cargo, manifest, &package.artifact, target).or_report(report)?;
            native.extend(libraries::with_needed(&compiled, &packaged, target, &ndk, arena, report)?);
        }
        for library in &mut native {
            libraries::strip(library, package.android.strip, &self.folder.join("lib"), &ndk).or_report(report)?;
        }
        // A device that chose an ABI which only a library has would find the app's own code missing.
        self.plan.packaging.abis = native.iter().map(|library| Setting::by_caller(library.abi.to_owned())).collect();
        self.plan.packaging.compiled_libraries = native;
        Ok(())
    }
}

/// The path from the working folder, if it is below that, so that messages name files as the user would.
fn from_here(path: &Path) -> &Path {
    match std::env::current_dir().ok().and_then(|here| path.strip_prefix(here).ok()) {
        Some(below) if below == Path::new("") => Path::new("."),
        below => below.unwrap_or(path),
    }
}

fn apk_name(package: &CargoPackage) -> Result<String, Diagnostic> {
    match &package.android.apk_name {
        Some(name) if name.get_ref().is_empty() || name.get_ref().contains(['/', '\\']) => {
            Err(Diagnostic::error(Code::BadSetting, "`apk_name` is the name of a file, with no folder")
                .at(package.source(&Arena::default()).span(name.span()))
                .help("`--output` puts the APK somewhere else"))
        }
        Some(name) => Ok(name.get_ref().clone()),
        None => Ok(package.artifact.name.clone()),
    }
}

/// A digest of which inputs exist.
fn present_inputs(plan: &Plan) -> String {
    let mut hasher = DefaultHasher::new();
    plan.linked_places().iter().for_each(|input| input.exists().hash(&mut hasher));
    format!("{:x}", hasher.finish())
}
