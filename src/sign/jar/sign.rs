//! Makes the files of a JAR signature.

use rayon::prelude::*;

use super::manifest::{self, digest_attribute, end_section, write_attribute, write_digest};
use super::{MANIFEST_PATH, NEWER_SCHEMES, pkcs7};
use crate::diagnostic::{Code, Diagnostic};
use crate::format::zip::{self, Level, NewEntry, Storage};
use crate::sign::SigningKey;
use crate::sign::crypto::{Hash, KeyAlgorithm};
use crate::source::{Arena, InputFile};

/// Who signs a JAR, and how.
pub(in crate::sign) struct JarSigners<'k> {
    /// Each with the stem of its two files.
    keys: Vec<(String, &'k SigningKey)>,
    /// What entries are digested with.
    pub(in crate::sign) hash: Hash,
    /// The numbers of the APK's other schemes.
    newer_schemes: Vec<&'static str>,
}

impl<'k> JarSigners<'k> {
    /// Picks the strongest digest that every release from `min_sdk` on can check.
    pub(in crate::sign) fn new(
        keys: &[&'k SigningKey],
        min_sdk: u32,
        newer_schemes: Vec<&'static str>,
    ) -> Result<Self, Diagnostic> {
        let mut signers = Self { keys: Vec::new(), hash: Hash::Sha256, newer_schemes };
        for key in keys {
            match (key.algorithm, min_sdk) {
                (KeyAlgorithm::Ec, ..18) => {
                    let message = format!("an EC key needs API level 18, and this app's minimum is {min_sdk}");
                    return Err(Diagnostic::error(Code::UnsupportedKey, message)
                        .help("raise the minimum SDK, or use an RSA key"));
                }
                (KeyAlgorithm::Rsa, ..18) | (KeyAlgorithm::Dsa, ..21) => signers.hash = Hash::Sha1,
                _ => {}
            }
            let stem = signers.free_stem(&key.name);
            signers.keys.push((stem, key));
        }
        Ok(signers)
    }

    /// Up to eight capitals, digits and dashes, with a number at the end if another signer has the same.
    fn free_stem(&self, name: &str) -> String {
        let safe = |letter: char| if letter.is_ascii_alphanumeric() || letter == '-' { letter } else { '_' };
        let name: String = if name.is_empty() { "CERT" } else { name }.chars().take(8).map(safe).collect();
        let mut stem = name.to_ascii_uppercase();
        for number in 2.. {
            if self.keys.iter().all(|(taken, _)| *taken != stem) {
                break;
            }
            stem = format!("{:.6}{number}", name.to_ascii_uppercase());
        }
        stem
    }

    /// The files that sign entries with these paths and digests. `old_manifest` gives its main attributes to the new.
    pub(in crate::sign) fn sign<'a>(
        &self,
        mut digests: Vec<(&str, Vec<u8>)>,
        old_manifest: &[u8],
        level: Level,
        arena: &'a Arena,
    ) -> Result<Vec<NewEntry<'a>>, Diagnostic> {
        digests.par_sort_unstable_by_key(|(path, _)| *path);
        if let Some((path, _)) =
            digests.iter().find(|(path, _)| memchr::memchr3(b'\r', b'\n', 0, path.as_bytes()).is_some())
        {
            let message = format!("a JAR signature cannot name the entry `{}`", path.escape_debug());
            return Err(Diagnostic::error(Code::UnsafeEntryName, message)
                .help("rename the file, without the control character"));
        }
        let (sections, section_digests): (Vec<_>, Vec<_>) =
            digests.par_chunks(256).map(|run| self.sections(run)).unzip();
        let manifest = arena.bytes([main_section(old_manifest), sections.concat()].concat());

        // These two texts can be a megabyte each, so they are deflated side by side.
        let entry = |path: &str, bytes| {
            let path = arena.str(path);
            let file = InputFile { name: path, blob: zip::deflate(bytes, level, arena) };
            NewEntry { path, file, storage: Storage::Deflated }
        };
        let signatures = || {
            let text = arena.bytes(self.signature_file(manifest, &section_digests));
            let files = |(stem, key): &(String, &SigningKey)| {
                let (text, signature) =
                    rayon::join(|| entry(&format!("META-INF/{stem}.SF"), text), || pkcs7::sign(key, self.hash, text));
                Ok([text, entry(&format!("META-INF/{stem}.{}", key.algorithm.name()), arena.bytes(signature?))])
            };
            self.keys.iter().map(files).collect::<Result<Vec<_>, Diagnostic>>()
        };
        let (signatures, manifest) = rayon::join(signatures, || entry(MANIFEST_PATH, manifest));
        Ok([manifest].into_iter().chain(signatures?.into_iter().flatten()).collect())
    }

    /// The sections that some entries have in the manifest, and in the `.SF` file.
    fn sections(&self, digests: &[(&str, Vec<u8>)]) -> (Vec<u8>, Vec<u8>) {
        let attribute = digest_attribute(self.hash, "");
        let section = |out: &mut Vec<u8>, path, digest: &[u8]| {
            write_attribute(out, "Name", path);
            write_digest(out, &attribute, digest);
            end_section(out);
        };
        let mut manifest = Vec::new();
        let mut signed = Vec::new();
        for (path, digest) in digests {
            let start = manifest.len();
            section(&mut manifest, path, digest);
            section(&mut signed, path, &self.hash.of(&manifest[start..]));
        }
        (manifest, signed)
    }

    fn signature_file(&self, manifest: &[u8], sections: &[Vec<u8>]) -> Vec<u8> {
        let mut out = Vec::with_capacity(manifest.len() + 256);
        write_attribute(&mut out, "Signature-Version", "1.0");
        write_attribute(&mut out, "Created-By", "apkiln");
        write_digest(&mut out, &digest_attribute(self.hash, "-Manifest"), &self.hash.of(manifest));
        if !self.newer_schemes.is_empty() {
            write_attribute(&mut out, NEWER_SCHEMES, &self.newer_schemes.join(", "));
        }
        end_section(&mut out);
        sections.iter().for_each(|run| out.extend_from_slice(run));
        // Android 1.6 fails on an `.SF` file whose size is a multiple of its buffer's.
        if out.len().is_multiple_of(1024) {
            end_section(&mut out);
        }
        out
    }
}

fn main_section(old_manifest: &[u8]) -> Vec<u8> {
    const VERSION: &str = "Manifest-Version";
    let old = manifest::sections(old_manifest).next().filter(|main| main.get("Name").is_none()).unwrap_or_default();
    let mut out = Vec::new();
    write_attribute(&mut out, VERSION, old.get(VERSION).unwrap_or("1.0"));
    for (name, value) in old.attributes().filter(|(name, _)| !name.eq_ignore_ascii_case(VERSION)) {
        write_attribute(&mut out, name, value);
    }
    end_section(&mut out);
    out
}
