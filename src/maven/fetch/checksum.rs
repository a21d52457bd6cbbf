//! The digests that repositories publish.

use std::fmt::Write;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use sha1::Sha1;
use sha2::{Digest, Sha256, Sha512};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::maven) enum Algorithm {
    Sha1,
    Sha256,
    Sha512,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Checksum {
    pub(super) algorithm: Algorithm,
    pub(super) hex: String,
}

impl Algorithm {
    /// SHA-1 is the only one that every repository has. Theirs guards against accidents; the lock's, against attacks.
    pub(super) const IN_ORDER_OF_ASKING: [Self; 3] = [Self::Sha1, Self::Sha256, Self::Sha512];

    pub(super) fn extension(self) -> &'static str {
        match self {
            Self::Sha1 => "sha1",
            Self::Sha256 => "sha256",
            Self::Sha512 => "sha512",
        }
    }

    /// Finds the digest in a checksum file, which may name its subject before or after it.
    pub(super) fn read(self, file: &[u8]) -> Option<Checksum> {
        let digits = match self {
            Self::Sha1 => 40,
            Self::Sha256 => 64,
            Self::Sha512 => 128,
        };
        let mut words = str::from_utf8(file).ok().filter(|text| !text.contains('<'))?.split_whitespace();
        let hex = words.find(|word| word.len() == digits && word.bytes().all(|byte| byte.is_ascii_hexdigit()))?;
        Some(Checksum { algorithm: self, hex: hex.to_ascii_lowercase() })
    }

    pub(in crate::maven) fn of_file(self, path: &Path) -> io::Result<String> {
        self.of(File::open(path)?)
    }

    pub(super) fn of(self, contents: impl Read) -> io::Result<String> {
        match self {
            Self::Sha1 => digest::<Sha1>(contents),
            Self::Sha256 => digest::<Sha256>(contents),
            Self::Sha512 => digest::<Sha512>(contents),
        }
    }
}

impl Checksum {
    pub(super) fn sha256(hex: &str) -> Self {
        Self { algorithm: Algorithm::Sha256, hex: hex.to_ascii_lowercase() }
    }
}

fn digest<D: Digest>(mut contents: impl Read) -> io::Result<String> {
    let mut digest = D::new();
    let mut buffer = vec![0; 64 << 10];
    while let count @ 1.. = contents.read(&mut buffer)? {
        digest.update(&buffer[..count]);
    }
    Ok(digest.finalize().iter().fold(String::new(), |mut hex, byte| {
        let _ = write!(hex, "{byte:02x}");
        hex
    }))
}
