//! JAR signatures: scheme v1 of an APK, and the only one of an app bundle.
//!
//! `MANIFEST.MF` has a digest of each entry. For each signer, an `.SF` file has digests of the manifest, and a PKCS #7
//! file has the signature of the `.SF` file.

mod manifest;
mod pkcs7;
mod sign;
mod support;
mod verify;

pub(super) use sign::JarSigners;
pub(super) use verify::{certificates, verify};

pub(super) const MANIFEST_PATH: &str = "META-INF/MANIFEST.MF";
/// In an `.SF` file, lists the APK's newer schemes, so that they cannot be stripped.
const NEWER_SCHEMES: &str = "X-Android-APK-Signed";

/// Whether `path` is a part of a JAR signature, which signing replaces.
pub(super) fn is_signature_file(path: &str) -> bool {
    path.strip_prefix("META-INF/").filter(|name| !name.contains('/')).is_some_and(|name| {
        let name = name.to_ascii_uppercase();
        name == "MANIFEST.MF"
            || name.starts_with("SIG-")
            || [".SF", ".RSA", ".DSA", ".EC"].iter().any(|end| name.ends_with(end))
    })
}
