//! Android's Rust targets, and the NDK's tools for them.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::diagnostic::{Code, Diagnostic, Location, list, nearest};
use crate::model::ApiLevel;
use crate::source::programs::{android_home, executable, missing, newest, path_variable};

/// A processor that both Rust and Android know.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Target {
    pub(super) triple: &'static str,
    pub(super) abi: &'static str,
    /// The names of the NDK's compilers start with this.
    compiler: &'static str,
    /// The NDK's libraries are in a folder of this name.
    sysroot: &'static str,
}

impl Target {
    pub(super) const ARM64: Self = Self::regular("aarch64-linux-android", "arm64-v8a");
    const ALL: [Self; 4] = [
        Self::ARM64,
        Self {
            triple: "armv7-linux-androideabi",
            abi: "armeabi-v7a",
            compiler: "armv7a-linux-androideabi",
            sysroot: "arm-linux-androideabi",
        },
        Self::regular("i686-linux-android", "x86"),
        Self::regular("x86_64-linux-android", "x86_64"),
    ];

    const fn regular(triple: &'static str, abi: &'static str) -> Self {
        Self { triple, abi, compiler: triple, sysroot: triple }
    }

    /// By Rust's name for it, or Android's.
    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|target| target.triple == name || target.abi == name)
    }

    pub(crate) fn choices() -> String {
        format!("the targets are {}", list(Self::ALL.map(|target| format!("`{}`", target.triple)), "and"))
    }

    pub(super) fn unknown(name: &str, place: impl Into<Location>) -> Diagnostic {
        Diagnostic::error(Code::BadSetting, format!("`{name}` is not an Android target"))
            .suggest(place, nearest(name, Self::ALL.map(|target| target.triple)))
            .note(Self::choices())
    }
}

const VARIABLES: [&str; 5] = ["ANDROID_NDK_ROOT", "ANDROID_NDK_HOME", "ANDROID_NDK_PATH", "ANDROID_NDK", "NDK_HOME"];
const PREBUILT: &str = "toolchains/llvm/prebuilt";
const GET_AN_NDK: &str =
    "run `sdkmanager \"ndk;28.2.13676358\"` and set `ANDROID_HOME`, or unpack an NDK and set `ANDROID_NDK_ROOT`";

/// The NDK's toolchain for this machine.
pub(super) struct Ndk(PathBuf);

impl Ndk {
    pub(super) fn find() -> Result<Self, Diagnostic> {
        let toolchain = |prebuilt: PathBuf| newest(&prebuilt, "bin")?.parent().map(|folder| Self(folder.to_owned()));
        if let Some((name, root)) = VARIABLES.into_iter().find_map(|name| Some((name, path_variable(name)?))) {
            let absent = || missing(&format!("an NDK in `{}`, which `{name}` names", root.display()), GET_AN_NDK);
            return std::path::absolute(root.join(PREBUILT)).ok().and_then(toolchain).ok_or_else(absent);
        }
        let sdk = android_home().and_then(|sdk| std::path::absolute(sdk).ok());
        let prebuilt =
            sdk.map(|sdk| newest(&sdk.join("ndk"), PREBUILT).unwrap_or(sdk.join("ndk-bundle").join(PREBUILT)));
        prebuilt.and_then(toolchain).ok_or_else(|| missing("the Android NDK", GET_AN_NDK))
    }

    pub(super) fn tool(&self, name: &str) -> PathBuf {
        executable(&self.0.join("bin"), name)
    }

    /// The folder that has `libc++_shared.so`, and below it a folder of Android's own libraries for each API level.
    pub(super) fn libraries(&self, target: Target) -> PathBuf {
        self.0.join("sysroot/usr/lib").join(target.sysroot)
    }

    fn compiler(&self, target: Target, level: u16, name: &str) -> PathBuf {
        let ending = if cfg!(windows) { ".cmd" } else { "" };
        self.0.join(format!("bin/{}{level}-{name}{ending}", target.compiler))
    }

    /// Tells Cargo, and the `cc` crate in any build script, to compile for `target` on Android `min_sdk` and later.
    pub(super) fn configure(&self, cargo: &mut Command, target: Target, min_sdk: ApiLevel) -> Result<(), Diagnostic> {
        /// Above any level that an NDK has.
        const CEILING: u16 = 100;
        // An NDK has no compiler for the oldest levels, the newest, or one that added nothing.
        let wanted = min_sdk.0.min(CEILING);
        let level = ((1..=wanted).rev().chain(wanted..CEILING))
            .find(|level| self.compiler(target, *level, "clang").is_file())
            .ok_or_else(|| {
                missing(&format!("a compiler for {} in `{}`", target.triple, self.0.display()), GET_AN_NDK)
            })?;
        let clang = self.compiler(target, level, "clang");
        let name = target.triple.replace('-', "_");
        cargo.env(format!("CARGO_TARGET_{}_LINKER", name.to_ascii_uppercase()), &clang);
        let tools: [(&str, &Path); 4] = [
            ("CC", &clang),
            ("CXX", &self.compiler(target, level, "clang++")),
            ("AR", &self.tool("llvm-ar")),
            ("RANLIB", &self.tool("llvm-ranlib")),
        ];
        for (role, tool) in tools {
            let variable = format!("{role}_{name}");
            if env::var_os(&variable).is_none() {
                cargo.env(variable, tool);
            }
        }
        Ok(())
    }
}
