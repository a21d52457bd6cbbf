//! Runs Kotlin's compiler over one module. It works out by itself which files an edit affects.

use std::fs;
use std::path::Path;

use super::KotlinModule;
use super::toolchain::{KOTLIN, Toolchain, Version};
use crate::code::incremental::{Incremental, Round, classes_in};
use crate::code::jars::{self, Jar};
use crate::code::sources::{self, Sources};
use crate::code::tools;
use crate::diagnostic::{OrReport, Reported};
use crate::jvm::{Outcome, Request};
use crate::source::Digest;
use crate::store::{Bucket, Scope, Step, Work};

/// Older compilers miss a change to a lambda or an object inside another module's inline function.
const SEES_ALL_OF_INLINE_FUNCTIONS: Version = Version(2, 2);

/// Its one file is a JAR of the classes of the Kotlin sources. The Java ones are only looked at.
#[derive(Hash)]
pub(in crate::code) struct Kotlinc<'s> {
    pub(in crate::code) toolchain: &'s Toolchain,
    pub(in crate::code) module: &'s KotlinModule<'s>,
    pub(in crate::code) classpath: &'s [Jar],
    pub(in crate::code) sources: &'s Sources<'s>,
}

impl<'a> Step<'a> for Kotlinc<'_> {
    const BUCKET: Bucket = Bucket { name: "kotlin", version: 1, scope: Scope::Project };
    type Output = ();

    fn run(&self, work: &Work<'a, '_>) -> Result<(), Reported> {
        let Self { toolchain, module, classpath, sources } = *self;
        let fixed: Vec<_> = classpath.iter().map(|jar| (!self.is_followed(jar)).then_some(&jar.file)).collect();
        let setup = Digest::of((toolchain, module, fixed));
        let incremental = Incremental { compiler: KOTLIN, sources, setup, rolls_back: true };
        let folder = incremental.run(work, |round| self.compile(round, work).map(Some))?;
        jars::pack(&classes_in(&folder), &work.folder.join("classes.jar")).or_report(work.report)
    }
}

impl Kotlinc<'_> {
    /// Whether the compiler is to find out what changed in a JAR. Libraries change seldom and take it long to read.
    fn is_followed(&self, jar: &Jar) -> bool {
        jar.is_own && self.toolchain.version >= SEES_ALL_OF_INLINE_FUNCTIONS
    }

    fn compile(&self, round: &Round, work: &Work) -> Result<Outcome, Reported> {
        let [classes, caches, snapshots] =
            [classes_in(round.folder), round.folder.join("caches"), round.folder.join("snapshots")];
        [&classes, &caches, &snapshots]
            .into_iter()
            .try_for_each(|it| jars::create_folder(it))
            .or_report(work.report)?;
        let mut request = self.toolchain.request(self.module, self.classpath);
        request.paths("sources", round.files.keys()).paths("output", [classes]).paths("caches", [caches]);
        self.add_snapshots(&snapshots, &mut request);
        if let Some(changes) = &round.changes {
            request.add("resumes", [""]).paths("modified", &changes.modified).paths("removed", &changes.removed);
        }
        tools::ask(&self.module.java.jvm, &request, work)
    }

    /// A snapshot is what the compiler sees of a JAR. The host makes those that are not yet in `folder`.
    fn add_snapshots(&self, folder: &Path, request: &mut Request) {
        let followed: Vec<_> = self.classpath.iter().filter(|jar| self.is_followed(jar)).collect();
        let snapshots: Vec<_> = followed.iter().map(|jar| folder.join(jar.file.digest.to_string())).collect();
        for stale in sources::files_in([folder]).into_iter().flatten().filter(|file| !snapshots.contains(file)) {
            let _ = fs::remove_file(stale);
        }
        request.paths("followed", followed).paths("snapshots", snapshots);
    }
}
