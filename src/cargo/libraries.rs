//! Gathers a compiled library with all that it needs, and strips them.

use std::collections::BTreeSet;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::process::Command;

use super::ndk::{Ndk, Target};
use super::workspace::Compiled;
use crate::diagnostic::{Code, Diagnostic, Diagnostics, OrReport, Reported, Severity};
use crate::format::elf::{self, SharedLibrary};
use crate::package::Extra;
use crate::plan::NativeLibrary;
use crate::project::Strip;
use crate::source::programs;
use crate::source::{Arena, InputFile, io_error};

const CPP_RUNTIME: &str = "libc++_shared.so";

fn read(file: &InputFile) -> Result<SharedLibrary, Diagnostic> {
    // With its debug information a library can be far larger than any other input.
    elf::read(&file.read_at_most(u32::MAX.into())?).map_err(|fault| fault.in_file(file.name))
}

/// The library, and each that it needs which neither Android nor the project's own files (`packaged`) supply.
pub(super) fn with_needed<'a>(
    compiled: &Compiled,
    packaged: &[Extra<'a>],
    target: Target,
    ndk: &Ndk,
    arena: &'a Arena,
    report: &Diagnostics,
) -> Result<Vec<NativeLibrary>, Reported> {
    let main = InputFile::on_disk(&compiled.library, arena);
    let header = read(&main).or_report(report)?;
    let abi = header.abi.ok_or_else(|| wrong_abi(&main, None, target.abi)).or_report(report)?;
    if abi != target.abi {
        let error = wrong_abi(&main, Some(abi), target.abi).note(format!("it is packaged in `lib/{abi}/`"));
        report.push(error.with_severity(Severity::Warning));
    }
    let folder = format!("lib/{abi}/");
    let ndk_libraries = ndk.libraries(target);
    let mut libraries = vec![NativeLibrary { abi, file: compiled.library.clone() }];
    let mut known = system_libraries(&ndk_libraries);
    known.extend(compiled.library.file_name().map(OsString::from));
    let mut pending = vec![(main, header.needed)];
    for (name, file) in packaged.iter().filter_map(|extra| Some((extra.path.strip_prefix(&folder)?, extra.file))) {
        known.insert(name.into());
        // Some apps keep data under a library's name, since Android then unpacks it for them.
        match read(&file) {
            Ok(found) if found.abi == Some(abi) => pending.push((file, found.needed)),
            Ok(found) => report.push(wrong_abi(&file, found.abi, abi)),
            Err(_) => {}
        }
    }
    while let Some((user, needed)) = pending.pop() {
        for name in needed.into_iter().filter(|name| known.insert(name.into())) {
            // A build script's folders may be the host's, so a library counts only if it is for this ABI.
            let candidate = |folder: &PathBuf| {
                let path = folder.join(&name);
                let file = InputFile::on_disk(&folder.join(&name), arena);
                read(&file).ok().filter(|found| found.abi == Some(abi)).map(|found| (path, file, found.needed))
            };
            let is_loadable = name.ends_with(".so") && !name.contains(['/', '\\']);
            match compiled.link_paths.iter().chain([&ndk_libraries]).filter(|_| is_loadable).find_map(candidate) {
                Some((path, file, needed)) => {
                    libraries.push(NativeLibrary { abi, file: path });
                    pending.push((file, needed));
                }
                None => report.push(absent(&name, &user, abi)),
            }
        }
    }
    report.check().map(|()| libraries)
}

/// The libraries that Android itself has. The NDK has a stub of each, in a folder for each API level.
fn system_libraries(ndk_libraries: &Path) -> BTreeSet<OsString> {
    let entries = |folder: &Path| folder.read_dir().into_iter().flatten().flatten();
    let stubs = entries(ndk_libraries).flat_map(|level| entries(&level.path())).map(|stub| stub.file_name());
    stubs.chain(["libc.so", "libm.so", "libdl.so", "liblog.so", "libandroid.so"].map(OsString::from)).collect()
}

fn wrong_abi(file: &InputFile, found: Option<&str>, wanted: &str) -> Diagnostic {
    let found = found.unwrap_or("a processor that Android does not run on");
    Diagnostic::error(Code::WrongAbi, format!("this library should be for {wanted}, but is for {found}")).at(file)
}

/// The device's maker may supply any other library, but never the C++ runtime.
fn absent(name: &str, user: &InputFile, abi: &str) -> Diagnostic {
    let message = format!("this library needs `{name}`, which is in neither Android nor the app");
    let make = if name == CPP_RUNTIME { Diagnostic::error } else { Diagnostic::warning };
    make(Code::MissingLibrary, message)
        .at(user)
        .help(format!("put it in `{abi}/` in the folder that `runtime_libs` names"))
}

/// Replaces the library with a copy in `folder` that has no debug information, if that is asked for.
pub(super) fn strip(library: &mut NativeLibrary, how: Strip, folder: &Path, ndk: &Ndk) -> Result<(), Diagnostic> {
    if how == Strip::Default {
        return Ok(());
    }
    let folder = folder.join(library.abi);
    std::fs::create_dir_all(&folder).map_err(|error| io_error("write to", &folder, &error))?;
    let stripped = folder.join(library.file.file_name().unwrap_or_default());
    let objcopy = |flags: &[&OsStr], to: &Path| {
        let mut objcopy = Command::new(ndk.tool("llvm-objcopy"));
        let output = programs::output(objcopy.args(flags).arg(&library.file).arg(to), "install the NDK again")?;
        let error = || Diagnostic::error(Code::Strip, "cannot strip this library").at(library.file.as_path());
        if output.status.success() { Ok(()) } else { Err(error().note(programs::printed(&output))) }
    };
    let debug = stripped.with_extension("dwarf");
    let mut flags = vec!["--strip-debug".as_ref()];
    if how == Strip::Split {
        objcopy(&["--only-keep-debug".as_ref()], &debug)?;
        flags.extend(["--add-gnu-debuglink".as_ref(), debug.as_os_str()]);
    }
    objcopy(&flags, &stripped)?;
    library.file = stripped;
    Ok(())
}
