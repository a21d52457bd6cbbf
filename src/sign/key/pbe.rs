//! Password-based encryption: PBES2 and PBES1 of RFC 8018, and the older ciphers of PKCS #12 (RFC 7292).

use cbc::cipher::block_padding::Pkcs7;
use cbc::cipher::{BlockCipherDecrypt, BlockModeDecrypt, BlockModeEncrypt, InnerIvInit, KeyInit, KeyIvInit};
use hmac::{Hmac, Mac};
use sha2::Digest;
use zeroize::Zeroizing;

use super::password::Secret;
use super::store::Fault;
use crate::diagnostic::Diagnostic;
use crate::sign::crypto::ber::{self, Oid, Reader, oid};
use crate::sign::crypto::{Hash, random, with_hash};
use crate::source::limits;

const PBES2: Oid = oid("1.2.840.113549.1.5.13");
const PBKDF2: Oid = oid("1.2.840.113549.1.5.12");
const HMAC_SHA256: Oid = oid("1.2.840.113549.2.9");
const AES256_CBC: Oid = oid("2.16.840.1.101.3.4.1.42");

const PBKDF2_HASHES: [(Oid, Hash); 5] = [
    (oid("1.2.840.113549.2.7"), Hash::Sha1),
    (oid("1.2.840.113549.2.8"), Hash::Sha224),
    (HMAC_SHA256, Hash::Sha256),
    (oid("1.2.840.113549.2.10"), Hash::Sha384),
    (oid("1.2.840.113549.2.11"), Hash::Sha512),
];
/// Each with the bytes in its key.
const PBES2_CIPHERS: [(Oid, (Cipher, usize)); 4] = [
    (oid("2.16.840.1.101.3.4.1.2"), (Cipher::Aes, 16)),
    (oid("2.16.840.1.101.3.4.1.22"), (Cipher::Aes, 24)),
    (AES256_CBC, (Cipher::Aes, 32)),
    (oid("1.2.840.113549.3.7"), (Cipher::Des, 24)),
];
const PKCS12_CIPHERS: [(Oid, (Cipher, usize)); 4] = [
    (oid("1.2.840.113549.1.12.1.3"), (Cipher::Des, 24)),
    (oid("1.2.840.113549.1.12.1.4"), (Cipher::Des, 16)),
    (oid("1.2.840.113549.1.12.1.5"), (Cipher::Rc2, 16)),
    (oid("1.2.840.113549.1.12.1.6"), (Cipher::Rc2, 5)),
];
const PBES1_HASHES: [(Oid, Hash); 2] =
    [(oid("1.2.840.113549.1.5.3"), Hash::Md5), (oid("1.2.840.113549.1.5.10"), Hash::Sha1)];

pub(super) type Plain = Zeroizing<Vec<u8>>;

/// A block cipher in CBC mode. The length of the key picks the variant.
#[derive(Clone, Copy)]
enum Cipher {
    Aes,
    Des,
    Rc2,
}

impl Cipher {
    fn decrypt(self, key: &[u8], iv: &[u8], data: &[u8]) -> Option<Plain> {
        fn cbc<C: BlockCipherDecrypt + KeyInit>(key: &[u8], iv: &[u8], data: &[u8]) -> Option<Plain> {
            let mode = cbc::Decryptor::inner_iv_slice_init(C::new_from_slice(key).ok()?, iv).ok()?;
            mode.decrypt_padded_vec::<Pkcs7>(data).ok().map(Plain::new)
        }
        let decrypt = match (self, key.len()) {
            (Self::Aes, 16) => cbc::<aes::Aes128>,
            (Self::Aes, 24) => cbc::<aes::Aes192>,
            (Self::Aes, _) => cbc::<aes::Aes256>,
            (Self::Des, 8) => cbc::<des::Des>,
            (Self::Des, 16) => cbc::<des::TdesEde2>,
            (Self::Des, _) => cbc::<des::TdesEde3>,
            (Self::Rc2, _) => cbc::<rc2::Rc2>,
        };
        decrypt(key, iv, data)
    }
}

/// What makes a password slow to guess.
pub(super) struct Stretch {
    pub(super) salt: Vec<u8>,
    pub(super) iterations: u32,
}

/// What a key derived by PKCS #12's own function is for.
#[derive(Clone, Copy)]
enum Purpose {
    Key = 1,
    Iv = 2,
    Mac = 3,
}

impl Stretch {
    pub(super) fn new(iterations: u32) -> Result<Self, Diagnostic> {
        Ok(Self { salt: random::<20>()?.to_vec(), iterations })
    }

    /// Reads a salt and a count, which is 1 if it is left out.
    pub(super) fn read(fields: &mut Reader) -> Result<Self, Fault> {
        let salt = fields.octets().ok_or(Fault::Damaged)?.into_owned();
        match if fields.0.is_empty() { 1 } else { fields.u32().ok_or(Fault::Damaged)? } {
            iterations @ ..=limits::PASSWORD_ITERATIONS => Ok(Self { salt, iterations }),
            iterations => Err(Fault::TooSlow(iterations)),
        }
    }

    fn pbkdf2(&self, hash: Hash, password: &Secret, len: usize) -> Plain {
        let mut key = Plain::new(vec![0; len]);
        with_hash!(hash, D => pbkdf2::pbkdf2_hmac::<D>(password.utf8(), &self.salt, self.iterations, &mut key));
        key
    }

    /// The digest of `parts`, digested again and again.
    fn iterate(&self, hash: Hash, parts: &[&[u8]]) -> Plain {
        with_hash!(hash, D => {
            let first = parts.iter().fold(D::new(), D::chain_update).finalize();
            (1..self.iterations).fold(first, |digest, _| D::digest(digest)).to_vec().into()
        })
    }

    /// The derivation of RFC 7292, appendix B.
    fn pkcs12(&self, hash: Hash, password: &Secret, purpose: Purpose, len: usize) -> Plain {
        let block = if hash > Hash::Sha256 { 128 } else { 64 };
        let fill = |bytes: &[u8]| bytes.iter().copied().cycle().take(bytes.len().next_multiple_of(block)).collect();
        let mut input = Plain::new([&self.salt, &*password.bmp()].map::<_, Vec<u8>>(|bytes| fill(bytes)).concat());
        let mut key = Plain::default();
        while key.len() < len {
            let digest = self.iterate(hash, &[&vec![purpose as u8; block], &input]);
            key.extend_from_slice(&digest);
            for number in input.chunks_mut(block) {
                let mut carry = 1;
                for (index, byte) in number.iter_mut().enumerate().rev() {
                    carry += u16::from(*byte) + u16::from(digest[index % digest.len()]);
                    (*byte, carry) = (carry as u8, carry >> 8);
                }
            }
        }
        key.truncate(len);
        key
    }

    /// The code that seals a PKCS #12 file.
    pub(super) fn mac(&self, hash: Hash, password: &Secret, message: &[u8]) -> Vec<u8> {
        let key = self.pkcs12(hash, password, Purpose::Mac, hash.len());
        with_hash!(hash, D => Hmac::<D>::new_from_slice(&key).map(|mac| mac.chain_update(message).finalize().into_bytes().to_vec()))
            .unwrap_or_default()
    }
}

/// Decrypts one encoded sequence with the first of the `passwords` that yields one.
pub(super) fn decrypt(algorithm: (Oid, Reader), data: &[u8], passwords: &[Secret]) -> Result<Plain, Fault> {
    for password in passwords {
        // One wrong password in 256 leaves valid padding.
        let is_whole = |plain: &Plain| Reader(plain).take(ber::SEQUENCE).is_some_and(|value| value.encoded == **plain);
        if let Some(plain) = decrypt_with(algorithm, data, password)?.filter(is_whole) {
            return Ok(plain);
        }
    }
    Err(Fault::WrongPassword)
}

/// Decrypts an `EncryptedPrivateKeyInfo`.
pub(super) fn decrypt_key(info: &[u8], passwords: &[Secret]) -> Result<Plain, Fault> {
    let mut fields = Reader(info).sequence().ok_or(Fault::Damaged)?;
    let (algorithm, data) = fields.identified().zip(fields.octets()).ok_or(Fault::Damaged)?;
    decrypt(algorithm, &data, passwords)
}

fn decrypt_with(
    (scheme, mut parameters): (Oid, Reader),
    data: &[u8],
    password: &Secret,
) -> Result<Option<Plain>, Fault> {
    let mut parameters = parameters.sequence().unwrap_or_default();
    if scheme == PBES2 {
        let (derivation, encryption) = parameters.identified().zip(parameters.identified()).ok_or(Fault::Damaged)?;
        let mut derivation = look_up(&[(PBKDF2, derivation.1)], derivation.0)?.sequence().ok_or(Fault::Damaged)?;
        let stretch = Stretch::read(&mut derivation)?;
        let _key_len = derivation.u32();
        let hash = derivation.identified().map_or(Ok(Hash::Sha1), |(id, _)| look_up(&PBKDF2_HASHES, id))?;
        let (cipher, key_len) = look_up(&PBES2_CIPHERS, encryption.0)?;
        let iv = { encryption.1 }.octets().ok_or(Fault::Damaged)?;
        Ok(cipher.decrypt(&stretch.pbkdf2(hash, password, key_len), &iv, data))
    } else if let Ok(hash) = look_up(&PBES1_HASHES, scheme) {
        let stretch = Stretch::read(&mut parameters)?;
        let derived = stretch.iterate(hash, &[password.utf8(), &stretch.salt]);
        Ok(Cipher::Des.decrypt(&derived[..8], &derived[8..16], data))
    } else {
        let (cipher, key_len) = look_up(&PKCS12_CIPHERS, scheme)?;
        let stretch = Stretch::read(&mut parameters)?;
        let derive = |purpose, len| stretch.pkcs12(Hash::Sha1, password, purpose, len);
        let (key, iv) = rayon::join(|| derive(Purpose::Key, key_len), || derive(Purpose::Iv, 8));
        Ok(cipher.decrypt(&key, &iv, data))
    }
}

fn look_up<T: Copy>(table: &[(Oid, T)], id: Oid) -> Result<T, Fault> {
    table.iter().find(|row| row.0 == id).map(|row| row.1).ok_or(Fault::UnknownAlgorithm(id))
}

/// Makes an `EncryptedPrivateKeyInfo` as keytool does: PBKDF2 over SHA-256, and AES-256.
pub(super) fn encrypt_key(pkcs8: &[u8], password: &Secret, iterations: u32) -> Result<Vec<u8>, Diagnostic> {
    let stretch = Stretch::new(iterations)?;
    let iv = random::<16>()?;
    let mut key = Zeroizing::new([0; 32]);
    key.copy_from_slice(&stretch.pbkdf2(Hash::Sha256, password, 32));
    let data = cbc::Encryptor::<aes::Aes256>::new((&*key).into(), &iv.into()).encrypt_padded_vec::<Pkcs7>(pkcs8);
    let hash = ber::identified(HMAC_SHA256, ber::NULL);
    let derivation = ber::sequence(&[&ber::octets(&stretch.salt), &ber::integer(iterations), &ber::integer(32), &hash]);
    let scheme =
        ber::sequence(&[&ber::identified(PBKDF2, &derivation), &ber::identified(AES256_CBC, &ber::octets(&iv))]);
    Ok(ber::sequence(&[&ber::identified(PBES2, &scheme), &ber::octets(&data)]))
}
