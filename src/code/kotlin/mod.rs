//! Kotlin's compiler, and the two ways to run processors over its sources.

mod compile;
mod kapt;
pub(super) mod ksp;
mod toolchain;

pub(super) use self::compile::Kotlinc;
pub(super) use self::kapt::Kapt;
pub(super) use self::toolchain::{Toolchain, program};
use super::jars::Jar;
use super::platform::Platform;
use super::sources;
use super::tools::Java;
use crate::plan::{Kotlin, Module, ModuleKind, Plan};

/// The file of a processing step's result that holds the classes and resources that processors made.
pub(super) const PROCESSED_JAR: &str = "processed.jar";
const MODULE_NAME: &str = "-module-name";

/// What the compiler, kapt and KSP are all told of a module.
#[derive(Hash)]
pub(super) struct KotlinModule<'m> {
    java: &'m Java,
    /// `None` for a module that knows nothing of Android.
    platform: Option<&'m Platform>,
    /// It is part of the names of `internal` members.
    name: String,
    /// As Kotlin spells it: `1.8`, `17`.
    jvm_target: String,
}

impl<'m> KotlinModule<'m> {
    /// `java_release` is what the module's Java is compiled for.
    pub(super) fn new(
        module: &Module,
        kotlin: &Kotlin,
        plan: &Plan,
        java: &'m Java,
        platform: Option<&'m Platform>,
        java_release: Option<u8>,
    ) -> Self {
        let jvm_target = match kotlin.jvm_target.as_ref().map(|target| target.value).or(java_release) {
            Some(release @ 9..) => release.to_string(),
            _ => "1.8".into(),
        };
        Self { java, platform, name: module_name(module, kotlin, plan), jvm_target }
    }

    /// The platform's classes, and then these.
    fn classpath<'c>(&'c self, jars: &'c [Jar]) -> impl Iterator<Item = &'c std::path::Path> {
        self.platform.map(|platform| &*platform.android_jar.path).into_iter().chain(jars.iter().map(Jar::as_ref))
    }
}

/// The name in the arguments, or else the one that Gradle gives a module's compilation, such as `app_freeDebug`.
fn module_name(module: &Module, kotlin: &Kotlin, plan: &Plan) -> String {
    if let Some(named) = kotlin.arguments.iter().skip_while(|argument| argument.value != MODULE_NAME).nth(1) {
        return named.value.clone();
    }
    let folder = sources::real_folder(&module.folder);
    let own = module.name.0.rsplit(':').next().filter(|name| !name.is_empty());
    let own = own.or_else(|| folder.file_name()?.to_str()).unwrap_or("main");
    match module.kind {
        ModuleKind::Jvm => own.into(),
        _ => format!("{own}_{}", module.variant.as_ref().unwrap_or(&plan.variant).name),
    }
}
