//! PKCS #12 keystores (RFC 7292).
//!
//! The `p12-keystore` crate knows one password a store, and runs its three slow derivations one after the other.

use rayon::prelude::*;

use super::password::Secret;
use super::pbe::{self, Stretch};
use super::store::{Fault, Sealed, StoredKey};
use crate::diagnostic::Diagnostic;
use crate::sign::Certificate;
use crate::sign::crypto::ber::{self, Oid, Reader, oid};
use crate::sign::crypto::{Hash, name};

pub(super) const VERSION: u32 = 3;
const DATA: Oid = oid("1.2.840.113549.1.7.1");
const ENCRYPTED_DATA: Oid = oid("1.2.840.113549.1.7.6");
const KEY_BAG: Oid = oid("1.2.840.113549.1.12.10.1.1");
const SHROUDED_KEY_BAG: Oid = oid("1.2.840.113549.1.12.10.1.2");
const CERTIFICATE_BAG: Oid = oid("1.2.840.113549.1.12.10.1.3");
const X509_CERTIFICATE: Oid = oid("1.2.840.113549.1.9.22.1");
const FRIENDLY_NAME: Oid = oid("1.2.840.113549.1.9.20");
const LOCAL_KEY_ID: Oid = oid("1.2.840.113549.1.9.21");

/// What pairs a key with its certificate.
#[derive(Default)]
struct Labels {
    name: Option<String>,
    key_id: Option<Vec<u8>>,
}

#[derive(Default)]
struct Bags {
    keys: Vec<(Labels, Sealed)>,
    certificates: Vec<(Labels, Certificate)>,
}

pub(super) fn read(bytes: &[u8], passwords: &[Secret]) -> Result<Vec<StoredKey>, Fault> {
    let outline = || {
        let mut fields = Reader(bytes).sequence()?;
        let _version = fields.u32()?;
        let (_data, mut content) = fields.identified()?;
        let mac = if fields.0.is_empty() { None } else { Some(fields.sequence()?) };
        Some((content.enter(ber::context(0))?.octets()?, mac))
    };
    let (contents, mac) = outline().ok_or(Fault::Damaged)?;
    let safes = Reader(&contents).sequence().and_then(|safes| safes.each(Reader::identified)).ok_or(Fault::Damaged)?;
    let (sealed, safes) = rayon::join(
        || mac.map_or(Ok(()), |mac| check_mac(mac, &contents, passwords)),
        || safes.into_par_iter().map(|safe| open_safe(safe, passwords)).collect::<Vec<_>>(),
    );
    sealed?;
    let mut all = Bags::default();
    for bags in safes {
        let Bags { keys, certificates } = bags?;
        all.keys.extend(keys);
        all.certificates.extend(certificates);
    }
    Ok(pair_up(all))
}

fn check_mac(mut fields: Reader, contents: &[u8], passwords: &[Secret]) -> Result<(), Fault> {
    let mut digest = fields.sequence().ok_or(Fault::Damaged)?;
    let ((algorithm, _), expected) = digest.identified().zip(digest.octets()).ok_or(Fault::Damaged)?;
    let hash = Hash::from_oid(algorithm).ok_or(Fault::UnknownAlgorithm(algorithm))?;
    let stretch = Stretch::read(&mut fields)?;
    let fits = passwords.iter().any(|password| stretch.mac(hash, password, contents) == *expected);
    if fits { Ok(()) } else { Err(Fault::WrongPassword) }
}

fn open_safe((kind, mut content): (Oid, Reader), passwords: &[Secret]) -> Result<Bags, Fault> {
    let mut content = content.enter(ber::context(0)).ok_or(Fault::Damaged)?;
    let bags = match kind {
        DATA => content.octets().and_then(|bags| read_bags(&bags)),
        ENCRYPTED_DATA => {
            let mut parts = || {
                let mut fields = content.sequence()?;
                let _version = fields.u32()?;
                let (_data, mut info) = fields.identified()?;
                Some((info.identified()?, info.any()?.octets()?))
            };
            let (algorithm, data) = parts().ok_or(Fault::Damaged)?;
            read_bags(&pbe::decrypt(algorithm, &data, passwords)?)
        }
        _ => return Err(Fault::UnknownAlgorithm(kind)),
    };
    let mut bags = bags.ok_or(Fault::Damaged)?;
    // A lone key nearly always has the store's password. Trying it now overlaps its derivation with the others.
    if let [(_, key @ Sealed::Pbe(_))] = bags.keys.as_mut_slice()
        && let Ok(pkcs8) = key.open(passwords)
    {
        *key = Sealed::Opened(pkcs8, passwords.to_vec());
    }
    Ok(bags)
}

fn read_bags(bytes: &[u8]) -> Option<Bags> {
    let mut bags = Bags::default();
    for (kind, mut fields) in Reader(bytes).sequence()?.each(Reader::identified)? {
        let mut value = fields.enter(ber::context(0))?;
        let mut labels = Labels::default();
        for (attribute, mut values) in fields.enter(ber::SET).unwrap_or_default().each(Reader::identified)? {
            match attribute {
                FRIENDLY_NAME => labels.name = Some(name::string(values.enter(ber::SET)?.any()?)),
                LOCAL_KEY_ID => labels.key_id = Some(values.enter(ber::SET)?.octets()?.into_owned()),
                _ => {}
            }
        }
        match kind {
            KEY_BAG => bags.keys.push((labels, Sealed::Open(value.0.to_vec().into()))),
            SHROUDED_KEY_BAG => bags.keys.push((labels, Sealed::Pbe(value.0.to_vec()))),
            CERTIFICATE_BAG => {
                if let (X509_CERTIFICATE, mut wrapped) = value.identified()? {
                    bags.certificates.push((labels, Certificate::parse(&wrapped.enter(ber::context(0))?.octets()?)?));
                }
            }
            _ => {}
        }
    }
    Some(bags)
}

/// Gives each key the certificate with its id, else the one with its name, else the first.
fn pair_up(Bags { keys, certificates }: Bags) -> Vec<StoredKey> {
    let (labels, certificates): (Vec<Labels>, Vec<Certificate>) = certificates.into_iter().unzip();
    let stored = |(index, (Labels { name, key_id }, key)): (usize, (Labels, Sealed))| {
        let own = (labels.iter().position(|other| key_id.is_some() && other.key_id == key_id))
            .or_else(|| labels.iter().position(|other| name.is_some() && other.name == name));
        let chain = certificates.get(own.unwrap_or(0)).map(|own| own.chain(&certificates)).unwrap_or_default();
        // Java numbers the keys that have no name.
        StoredKey { alias: name.unwrap_or_else(|| (index + 1).to_string()), key, chain }
    };
    keys.into_iter().enumerate().map(stored).collect()
}

/// Makes a store of one key. The certificate is in every APK, so it is not encrypted.
pub(super) fn write(
    alias: &str,
    pkcs8: &[u8],
    certificate: &[u8],
    password: &Secret,
    iterations: u32,
) -> Result<Vec<u8>, Diagnostic> {
    let explicit = |value: &[u8]| ber::encode(ber::context(0), &[value]);
    let data = |contents: &[u8]| ber::identified(DATA, &explicit(&ber::octets(contents)));
    let attribute = |id, value: Vec<u8>| ber::identified(id, &ber::set(ber::SET, [value]));
    let name: Vec<u8> = alias.encode_utf16().flat_map(u16::to_be_bytes).collect();
    let labels = ber::set(
        ber::SET,
        [
            attribute(FRIENDLY_NAME, ber::encode(ber::BMP_STRING, &[&name])),
            attribute(LOCAL_KEY_ID, ber::octets(&Hash::Sha1.of(certificate))),
        ],
    );
    let safe = |kind, value: &[u8]| {
        data(&ber::sequence(&[&ber::identified(kind, &[explicit(value), labels.clone()].concat())]))
    };
    let contents = ber::sequence(&[
        &safe(SHROUDED_KEY_BAG, &pbe::encrypt_key(pkcs8, password, iterations)?),
        &safe(CERTIFICATE_BAG, &ber::identified(X509_CERTIFICATE, &explicit(&ber::octets(certificate)))),
    ]);

    let stretch = Stretch::new(iterations)?;
    let code = stretch.mac(Hash::Sha256, password, &contents);
    let digest = ber::sequence(&[&ber::identified(Hash::Sha256.oid(), ber::NULL), &ber::octets(&code)]);
    // DER leaves out a field that has its default value.
    let count = if iterations == 1 { Vec::new() } else { ber::integer(iterations) };
    let mac = ber::sequence(&[&digest, &ber::octets(&stretch.salt), &count]);
    Ok(ber::sequence(&[&ber::integer(VERSION), &data(&contents), &mac]))
}
