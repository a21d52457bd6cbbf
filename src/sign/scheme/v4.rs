//! The `.idsig` file: a Merkle tree of the whole signed APK, with a signature of its root.

use super::block::V31_ID;
use super::merkle::{PAGE, Tree};
use super::signer::NewSigner;
use super::wire::{Reader, Writer};
use super::{Algorithm, Digests};
use crate::diagnostic::Diagnostic;

const VERSION: u32 = 2;
const SHA256: u32 = 1;

fn hashing_info(root: &[u8]) -> Writer {
    Writer::default().u32(SHA256).raw(&[PAGE.ilog2() as u8]).bytes(&[]).bytes(root)
}

/// What a signer signs. `identity` is its first three fields.
fn signed_data(apk_len: u64, hashing_info: &[u8], identity: &[u8]) -> Vec<u8> {
    let len = 4 + 8 + hashing_info.len() + identity.len();
    Writer::default().u32(len as u32).u64(apk_len).raw(hashing_info).raw(identity).0
}

/// Makes the file for an APK whose pages have these digests. The signers are those of v3 (or v2) and of v3.1.
pub(crate) fn write(
    signer: &NewSigner,
    rotated: Option<&NewSigner>,
    digests: &Digests,
    apk_len: u64,
    pages: Vec<u8>,
) -> Result<Vec<u8>, Diagnostic> {
    let tree = Tree::new(&[], pages);
    let hashing_info = hashing_info(&tree.root).0;
    let signing_info = |NewSigner { key, algorithms, .. }: &NewSigner| {
        let strongest = algorithms.iter().map(|algorithm| algorithm.content).max();
        let apk_digest = strongest.map(|kind| digests.get(kind)).unwrap_or_default();
        let identity = Writer::default().bytes(apk_digest).bytes(key.certificate().der()).bytes(&[]);
        let algorithm = Algorithm::of(key);
        let signature = key.sign(algorithm.hash(), &signed_data(apk_len, &hashing_info, &identity.0))?;
        Ok::<_, Diagnostic>(identity.bytes(&key.certificate().signer_key_info()).u32(algorithm.id).bytes(&signature))
    };
    let mut signing_infos = signing_info(signer)?;
    if let Some(rotated) = rotated {
        signing_infos = signing_infos.u32(V31_ID).bytes(&signing_info(rotated)?.0);
    }
    let head = Writer::default().u32(VERSION).bytes(&hashing_info).bytes(&signing_infos.0);
    let tree_len: usize = tree.levels.iter().map(Vec::len).sum();
    Ok(tree.levels.iter().fold(head.u32(tree_len as u32), |out, level| out.raw(level)).0)
}

/// An `.idsig` file. Nothing here has been checked.
pub(crate) struct IdSig<'a> {
    hashing_info: &'a [u8],
    pub(crate) signers: Vec<SigningInfo<'a>>,
    /// It may be left out.
    tree: Option<&'a [u8]>,
}

pub(crate) struct SigningInfo<'a> {
    identity: &'a [u8],
    pub(crate) apk_digest: &'a [u8],
    pub(crate) certificate: &'a [u8],
    pub(crate) public_key: &'a [u8],
    algorithm: u32,
    signature: &'a [u8],
}

impl<'a> SigningInfo<'a> {
    fn read(fields: &mut Reader<'a>) -> Option<Self> {
        let start = fields.0;
        let apk_digest = fields.bytes()?;
        let certificate = fields.bytes()?;
        let _additional_data = fields.bytes()?;
        let identity = &start[..start.len() - fields.0.len()];
        let public_key = fields.bytes()?;
        let algorithm = fields.u32()?;
        let signature = fields.bytes()?;
        Some(Self { identity, apk_digest, certificate, public_key, algorithm, signature })
    }
}

impl<'a> IdSig<'a> {
    pub(crate) fn read(bytes: &'a [u8]) -> Option<Self> {
        let mut fields = Reader(bytes);
        let _version = fields.u32().filter(|version| *version == VERSION)?;
        let hashing_info = fields.bytes()?;
        let mut infos = Reader(fields.bytes()?);
        let mut signers = vec![SigningInfo::read(&mut infos)?];
        while !infos.0.is_empty() {
            if let (V31_ID, info) = (infos.u32()?, infos.bytes()?) {
                signers.push(SigningInfo::read(&mut Reader(info))?);
            }
        }
        let tree = if fields.0.is_empty() { None } else { Some(fields.bytes()?) };
        Some(Self { hashing_info, signers, tree })
    }

    /// Whether this is the tree of an APK whose pages have these digests.
    pub(crate) fn describes(&self, pages: Vec<u8>) -> bool {
        let tree = Tree::new(&[], pages);
        self.hashing_info == hashing_info(&tree.root).0 && self.tree.is_none_or(|own| own == tree.levels.concat())
    }

    pub(crate) fn is_signed_by(&self, signer: &SigningInfo, apk_len: u64) -> bool {
        let message = signed_data(apk_len, self.hashing_info, signer.identity);
        Algorithm::from_id(signer.algorithm)
            .is_some_and(|algorithm| algorithm.verifies(signer.public_key, &message, signer.signature))
    }
}
