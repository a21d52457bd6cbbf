//! The checks that read code. They read dex, so that Java and Kotlin, and a project and an APK, are each one case.
//!
//! [`program`] has the classes and who calls whom, [`values`] what a call is given, and [`places`] where that is in the
//! source. Each of the other files holds the checks of one topic. Where they are in doubt, they are silent.

mod battery;
mod drawing;
mod flow;
mod kinds;
mod leaks;
mod missing_permissions;
mod named_classes;
mod needs;
mod owners;
mod pairs;
mod places;
mod program;
mod threads;
mod users;
mod values;

use rayon::prelude::*;

use self::owners::Owners;
use self::places::Sources;
use self::program::Program;
pub(crate) use self::users::Users;
use super::{Check, Findings, Level, Levels, Scope, Subject};
use crate::diagnostic::{Diagnostic, Diagnostics, Severity};
use crate::format::dex::{self, Dex};
use crate::source::{Arena, InputFile};

const CHECKS: [Check; 11] = [
    Check::MissingPermission,
    Check::BlockedMainThread,
    Check::ViewOffMainThread,
    Check::StaticLeak,
    Check::InnerClassLeak,
    Check::ReceiverLeak,
    Check::DrawAllocation,
    Check::UnreleasedWakeLock,
    Check::ShortAlarm,
    Check::MissingClass,
    Check::WrongClass,
];

/// An app's dex, with what a project knows of it and an APK does not. Classes have their internal names.
#[derive(Default)]
pub(crate) struct Bytecode<'a> {
    pub(crate) files: Vec<InputFile<'a>>,
    pub(crate) own_classes: Vec<String>,
    /// The name of each library, and its classes.
    pub(crate) libraries: Vec<(String, Vec<String>)>,
    pub(crate) sources: Vec<InputFile<'a>>,
}

/// How much code was read.
pub(crate) struct Tally {
    pub(crate) classes: usize,
    pub(crate) own_classes: usize,
    /// R8 has made it, so the app's classes that it renamed pass for libraries'.
    pub(crate) is_minified: bool,
}

/// What every check of code is given.
struct Review<'r, 'a, 'd> {
    subject: &'r Subject<'r, 'a>,
    program: &'r Program<'d>,
    sources: Sources<'r>,
    findings: &'r Findings<'r, 'a>,
}

/// Whether there is any check of code that `levels` does not allow.
pub(crate) fn is_wanted(levels: &Levels) -> bool {
    CHECKS.iter().any(|check| levels.get(*check) != Level::Allow)
}

/// Runs every check of code that `levels` does not allow. Fails if a dex file is damaged.
pub(crate) fn run(
    subject: &Subject,
    code: &Bytecode,
    levels: &Levels,
    arena: &Arena,
    report: &Diagnostics,
) -> Result<Tally, Diagnostic> {
    const TOPICS: [fn(&Review); 6] = [
        missing_permissions::check,
        threads::check,
        leaks::check,
        drawing::check,
        battery::check,
        named_classes::check,
    ];
    let files = read(&code.files, arena)?;
    let owners = Owners::new(subject, code);
    let program = &Program::new(&files, &owners)?;
    let findings = Findings::new(&subject.document, levels, Scope::Everything, report);
    let review = Review { subject, program, sources: Sources::new(&code.sources, arena), findings: &findings };
    TOPICS.par_iter().for_each(|check| check(&review));
    findings.summarise();
    let own_classes = program.own_classes().count();
    Ok(Tally { classes: program.class_count(), own_classes, is_minified: program.is_minified })
}

/// Finds who uses each permission. Fails if a dex file is damaged.
pub(crate) fn users(subject: &Subject, code: &Bytecode, arena: &Arena) -> Result<Users, Diagnostic> {
    let files = read(&code.files, arena)?;
    let owners = Owners::new(subject, code);
    Ok(Users::find(subject, &Program::new(&files, &owners)?, &owners))
}

/// Says that the code could not be had, for the reason that `cause` gives.
pub(crate) fn report_unread(cause: Option<&Diagnostic>, levels: &Levels, report: &Diagnostics) {
    let because = cause.map(|cause| format!(": {}", cause.message())).unwrap_or_default();
    let mut finding = Check::UncheckedCode.finding(format!("the app's code was not looked at{because}"));
    if let Some(cause) = cause {
        finding = cause.location().cloned().into_iter().fold(finding, Diagnostic::at);
        finding = cause.advice().fold(finding, Diagnostic::help);
    }
    let finding = finding.help("`--no-code` looks only at the manifest and the resources, with no warning");
    // Whoever denies a check relies on its having run.
    let is_relied_on = CHECKS.iter().any(|check| levels.get(*check) == Level::Deny);
    match levels.get(Check::UncheckedCode) {
        Level::Allow => {}
        Level::Deny => report.push(finding.with_severity(Severity::Error)),
        Level::Warn if is_relied_on => {
            report.push(
                finding.note("this is an error because a check of code is denied").with_severity(Severity::Error),
            );
        }
        Level::Warn => report.push(finding),
    }
}

/// Each file with its name.
fn read<'a>(files: &[InputFile<'a>], arena: &'a Arena) -> Result<Vec<(&'a str, Dex<'a>)>, Diagnostic> {
    let read = |file: &InputFile<'a>| {
        let bytes = arena.bytes(file.read()?);
        let dex = dex::verify_checksum(bytes).and_then(|()| Dex::read(bytes));
        Ok((file.name, dex.map_err(|fault| fault.in_file(file.name))?))
    };
    let all: Vec<_> = files.par_iter().map(read).collect();
    all.into_iter().collect()
}
