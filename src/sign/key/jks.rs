//! Java's own keystore format, the default until Java 9. Its numbers are big-endian.
//!
//! The `jks` crate mishandles passwords that are not ASCII.

use super::password::Secret;
use super::pbe::Plain;
use super::store::{Fault, Sealed, StoredKey};
use crate::sign::Certificate;
use crate::sign::crypto::Hash;
use crate::sign::crypto::ber::Reader;

pub(super) const MAGIC: &[u8] = &[0xfe, 0xed, 0xfe, 0xed];
const PRIVATE_KEY: u32 = 1;
const TRUSTED_CERTIFICATE: u32 = 2;
/// Stands between the password and the contents in the digest that seals the file.
const WHITENER: &[u8] = b"Mighty Aphrodite";
const SHA1_LEN: usize = 20;

pub(super) fn read(bytes: &[u8], passwords: &[Secret]) -> Result<Vec<StoredKey>, Fault> {
    let mut fields = Fields(bytes);
    let keys = fields.entries().ok_or(Fault::Damaged)?;
    let contents = &bytes[..bytes.len() - fields.0.len()];
    let seal = fields.bytes(SHA1_LEN).ok_or(Fault::Damaged)?;
    let fits = |password: &Secret| Hash::Sha1.of_all(&[&password.utf16(), WHITENER, contents]) == seal;
    if passwords.iter().any(fits) { Ok(keys) } else { Err(Fault::WrongPassword) }
}

/// Undoes Sun's key protector: a salt, the key under a stream of chained digests, and a digest of the key.
pub(super) fn decrypt_key(info: &[u8], passwords: &[Secret]) -> Result<Plain, Fault> {
    let protected = Reader(info).sequence().and_then(|mut fields| fields.identified().and(fields.octets()));
    let protected = protected.ok_or(Fault::Damaged)?;
    let (salt, rest) = protected.split_first_chunk::<SHA1_LEN>().ok_or(Fault::Damaged)?;
    let (data, check) = rest.split_last_chunk::<SHA1_LEN>().ok_or(Fault::Damaged)?;
    let attempt = |password: &Secret| {
        let password = password.utf16();
        let digests = std::iter::successors(Some(salt.to_vec()), |last| Some(Hash::Sha1.of_all(&[&password, last])));
        let key = Plain::new(data.iter().zip(digests.skip(1).flatten()).map(|(byte, mask)| byte ^ mask).collect());
        (Hash::Sha1.of_all(&[&password, &key]) == check).then_some(key)
    };
    passwords.iter().find_map(attempt).ok_or(Fault::WrongPassword)
}

struct Fields<'a>(&'a [u8]);

impl<'a> Fields<'a> {
    fn bytes(&mut self, count: usize) -> Option<&'a [u8]> {
        self.0.split_off(..count)
    }

    fn u32(&mut self) -> Option<u32> {
        self.bytes(4)?.try_into().ok().map(u32::from_be_bytes)
    }

    fn blob(&mut self) -> Option<&'a [u8]> {
        self.u32().and_then(|len| self.bytes(len as usize))
    }

    /// A string in Java's modified UTF-8, which encodes each UTF-16 unit alone.
    fn text(&mut self) -> Option<String> {
        let len = u16::from_be_bytes(self.bytes(2)?.try_into().ok()?);
        let unit = |bytes: &[u8]| {
            let lead = bytes[0] & 0x7f_u8.checked_shr(bytes[0].leading_ones()).unwrap_or(0);
            bytes[1..].iter().fold(u16::from(lead), |unit, byte| unit << 6 | u16::from(byte & 0x3f))
        };
        let units: Vec<u16> = self.bytes(len.into())?.chunk_by(|_, next| next & 0xc0 == 0x80).map(unit).collect();
        Some(String::from_utf16_lossy(&units))
    }

    fn certificate(&mut self, version: u32) -> Option<&'a [u8]> {
        if version == 2 {
            let _kind = self.text()?;
        }
        self.blob()
    }

    fn entries(&mut self) -> Option<Vec<StoredKey>> {
        let _magic = self.u32()?;
        let version = self.u32().filter(|version| matches!(version, 1 | 2))?;
        let count = self.u32()?;
        let mut keys = Vec::new();
        for _ in 0..count {
            let kind = self.u32()?;
            let alias = self.text()?;
            let _created = self.bytes(8)?;
            match kind {
                PRIVATE_KEY => {
                    let key = Sealed::Jks(self.blob()?.to_vec());
                    let chain = (0..self.u32()?).map(|_| Certificate::parse(self.certificate(version)?));
                    keys.push(StoredKey { alias, key, chain: chain.collect::<Option<_>>()? });
                }
                TRUSTED_CERTIFICATE => _ = self.certificate(version)?,
                _ => return None,
            }
        }
        Some(keys)
    }
}
