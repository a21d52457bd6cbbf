//! Runs Java's annotation processors over one module, through the Java stubs that kapt makes of its Kotlin.

use super::toolchain::{KOTLIN, Toolchain, Version};
use super::{KotlinModule, PROCESSED_JAR};
use crate::code::incremental::{classes_in, generated_in};
use crate::code::jars::{self, Jar};
use crate::code::messages::Compiler;
use crate::code::processors::{Processed, Processors};
use crate::code::sources::{self, Sources};
use crate::code::tools;
use crate::diagnostic::{Code, OrReport, Reported};
use crate::source::Arena;
use crate::store::{Bucket, Earlier, Scope, Step, Work};

const KAPT: Compiler = Compiler { name: "kapt", code: Code::Kapt, ..KOTLIN };
/// Until then kapt's own front end is that of Kotlin 1.9, which it warns of.
const HAS_NEW_FRONT_END: Version = Version(2, 2);

/// Its files are the generated sources, and [`PROCESSED_JAR`].
#[derive(Hash)]
pub(in crate::code) struct Kapt<'s> {
    pub(in crate::code) toolchain: &'s Toolchain,
    pub(in crate::code) module: &'s KotlinModule<'s>,
    pub(in crate::code) classpath: &'s [Jar],
    pub(in crate::code) sources: &'s Sources<'s>,
    pub(in crate::code) processors: &'s Processors,
}

impl<'a> Step<'a> for Kapt<'_> {
    const BUCKET: Bucket = Bucket { name: "kapt", version: 1, scope: Scope::Project };
    type Output = Processed;

    fn run(&self, work: &Work<'a, '_>) -> Result<Processed, Reported> {
        let Self { toolchain, module, classpath, sources, processors } = *self;
        let seen = processors.view_of(sources, work)?;
        let scratch = jars::scratch(work)?;
        let folder = sources::real_folder(scratch.path());
        let [classes, processed, stubs] = [classes_in(&folder), folder.join("processed"), folder.join("stubs")];
        [&classes, &processed, &stubs].into_iter().try_for_each(|it| jars::create_folder(it)).or_report(work.report)?;

        // A type that is yet to be generated keeps its name in the stubs, and errors are put at the Kotlin source.
        let mut options = Vec::from(
            ["aptMode=stubsAndApt", "correctErrorTypes=true", "mapDiagnosticLocations=true"].map(String::from),
        );
        let folders = [("classes", &*classes), ("sources", &processed), ("stubs", &stubs)];
        let paths = folders.into_iter().chain(processors.paths().map(|path| ("apclasspath", path)));
        options.extend(paths.map(|(name, path)| format!("{name}={}", sources::real_file(path).display())));
        let mut for_processors = processors.options(&folder, work)?;
        for_processors.insert("kapt.kotlin.generated".into(), processed.to_string_lossy().into_owned());

        let mut request = toolchain.request(module, classpath);
        request.paths("sources", sources.lay_out(&generated_in(&folder), work)?.keys());
        request.paths("output", [folder.join("unused")]).arguments(toolchain.kapt_argument());
        request.add("kapt-options", for_processors.iter().flat_map(|(name, value)| [name, value]));
        for option in options {
            // A comma would end the option.
            request
                .arguments(["-P".into(), format!("plugin:org.jetbrains.kotlin.kapt3:{}", option.replace(',', "\\,"))]);
        }
        let mut outcome = tools::ask(&module.java.jvm, &request, work)?;
        outcome.messages.retain(|it| it.is_error || toolchain.version >= HAS_NEW_FRONT_END || !it.file.is_empty());
        KAPT.report(&outcome, sources, &folder, work)?;

        sources::keep_processed(&processed, work)?;
        jars::pack(&classes, &work.folder.join(PROCESSED_JAR)).or_report(work.report)?;
        processors.processed(seen, &folder).or_report(work.report)
    }

    fn amend(&self, earlier: &mut Earlier<Processed>, arena: &'a Arena) -> Option<()> {
        Processed::still_holds(earlier, arena)
    }
}
