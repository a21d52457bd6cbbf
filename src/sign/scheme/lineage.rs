//! A signing lineage: an app's certificates from the oldest, each signed by the key before it.

use std::path::Path;

use super::block::Block;
use super::signer::{self, PROOF_OF_ROTATION};
use super::wire::{Reader, Writer};
use super::{Algorithm, Scheme};
use crate::diagnostic::{Code, Diagnostic, Error};
use crate::format::zip::Directory;
use crate::sign::{Certificate, SigningKey};
use crate::source::{Arena, InputFile, OpenFile, limits};

const FILE_MAGIC: u32 = 0x3eff_39d1;
const VERSION: u32 = 1;

bitflags::bitflags! {
    /// What Android still grants a certificate once the app has moved on from it.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub(crate) struct Capabilities: u32 {
        const INSTALLED_DATA = 1;
        const SHARED_UID = 2;
        const PERMISSION = 4;
        const ROLLBACK = 8;
        const AUTH = 16;
    }
}

/// The proof that an app's old keys handed over to its new one, as `apkiln rotate` and apksigner write it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lineage(Vec<Node>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Node {
    certificate: Certificate,
    capabilities: Capabilities,
    /// The algorithm and the signature of the node before. The first has 0 and none.
    signed_with: u32,
    signature: Vec<u8>,
    /// The algorithm with which this one signs the next.
    signs_with: u32,
}

impl Node {
    fn new(key: &SigningKey, signed_with: u32) -> Self {
        let capabilities = Capabilities::all() - Capabilities::ROLLBACK;
        Self { certificate: key.certificate().clone(), capabilities, signed_with, signature: Vec::new(), signs_with: 0 }
    }

    fn read(mut fields: Reader) -> Option<Self> {
        let mut signed = Reader(fields.bytes()?);
        Some(Self {
            certificate: Certificate::parse(signed.bytes()?)?,
            signed_with: signed.u32().filter(|_| signed.0.is_empty())?,
            capabilities: Capabilities::from_bits_retain(fields.u32()?),
            signs_with: fields.u32()?,
            signature: fields.bytes()?.to_vec(),
        })
    }

    fn write(&self) -> Writer {
        Writer::default()
            .bytes(&self.signed())
            .u32(self.capabilities.bits())
            .u32(self.signs_with)
            .bytes(&self.signature)
    }

    fn signed(&self) -> Vec<u8> {
        Writer::default().bytes(self.certificate.der()).u32(self.signed_with).0
    }

    fn vouches_for(&self, next: &Self) -> bool {
        let algorithm = Algorithm::from_id(self.signs_with).filter(|algorithm| algorithm.id == next.signed_with);
        algorithm.is_some_and(|algorithm| {
            algorithm.verifies(self.certificate.public_key_info(), &next.signed(), &next.signature)
        })
    }
}

impl Lineage {
    /// Reads a lineage file, or the lineage of a signed APK, and checks each of its links.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Ok(Self::read(path.as_ref())?)
    }

    pub(crate) fn read(path: &Path) -> Result<Self, Diagnostic> {
        let arena = Arena::default();
        let file = InputFile::on_disk(path, &arena);
        let (found, fault) = if *OpenFile::open(path)?.whole()?.clip(0, 2).load()? == *b"PK" {
            (
                Block::find(&Directory::read(&file, &arena)?, &arena)?.and_then(Self::of_apk),
                "this APK has no valid lineage",
            )
        } else {
            (Self::from_file(&file.read_at_most(limits::KEY_FILE_SIZE)?), "this is not a lineage, or it is damaged")
        };
        found.ok_or_else(|| Diagnostic::error(Code::BadLineage, fault).at(path).help("`apkiln rotate` makes a lineage"))
    }

    fn of_apk(block: Block) -> Option<Self> {
        let signers =
            [Scheme::V3, Scheme::V31].into_iter().filter_map(|scheme| signer::read(scheme, block.get(scheme)?));
        Self::decode(
            signers
                .flatten()
                .filter_map(|signer| signer.attribute(PROOF_OF_ROTATION))
                .max_by_key(|proof| proof.len())?,
        )
    }

    fn from_file(bytes: &[u8]) -> Option<Self> {
        let mut fields = Reader(bytes);
        if (fields.u32()?, fields.u32()?) == (FILE_MAGIC, VERSION) { Self::decode(fields.bytes()?) } else { None }
    }

    pub(crate) fn to_file(&self) -> Vec<u8> {
        Writer::default().u32(FILE_MAGIC).u32(VERSION).bytes(&self.encode()).0
    }

    /// Reads a proof of rotation, if each link holds and no certificate comes twice.
    pub(crate) fn decode(bytes: &[u8]) -> Option<Self> {
        let mut fields = Reader(bytes);
        let _version = fields.u32().filter(|version| *version == VERSION)?;
        let lineage = Self(fields.each(Node::read).filter(|nodes| (1..=limits::LINEAGE_LEN).contains(&nodes.len()))?);
        let is_first = |(index, node): (usize, &Node)| lineage.position(&node.certificate) == Some(index);
        let holds = lineage.0.iter().enumerate().all(is_first)
            && lineage.0.array_windows().all(|[old, new]| old.vouches_for(new));
        holds.then_some(lineage)
    }

    pub(crate) fn encode(&self) -> Vec<u8> {
        Writer::default().u32(VERSION).each(self.0.iter().map(Node::write)).0
    }

    /// The certificates, from the oldest.
    pub fn certificates(&self) -> impl DoubleEndedIterator<Item = &Certificate> + ExactSizeIterator {
        self.0.iter().map(|node| &node.certificate)
    }

    pub(crate) fn position(&self, certificate: &Certificate) -> Option<usize> {
        self.certificates().position(|other| other == certificate)
    }

    /// The lineage as it was when `certificate` was the newest.
    pub(crate) fn up_to(&self, certificate: &Certificate) -> Option<Self> {
        Some(Self(self.0[..=self.position(certificate)?].to_vec()))
    }

    /// Extends `earlier`, or starts a lineage, with the handover from `old` to `new`.
    pub(crate) fn rotate(earlier: Option<Self>, old: &SigningKey, new: &SigningKey) -> Result<Self, Diagnostic> {
        let mut lineage = earlier.unwrap_or_else(|| Self(vec![Node::new(old, 0)]));
        if lineage.position(new.certificate()).is_some() {
            let message = format!("the new signer, {}, is in the lineage already", new.certificate().subject());
            return Err(Diagnostic::error(Code::BadLineage, message).help("make a new key with `apkiln keygen`"));
        }
        let Some(last) = lineage.0.last_mut().filter(|last| last.certificate == *old.certificate()) else {
            let message = format!("the old signer, {}, is not the newest in the lineage", old.certificate().subject());
            return Err(
                Diagnostic::error(Code::BadLineage, message).help("only the newest key can hand over to another")
            );
        };
        let algorithm = Algorithm::of(old);
        last.signs_with = algorithm.id;
        let mut node = Node::new(new, algorithm.id);
        node.signature = old.sign(algorithm.hash(), &node.signed())?;
        lineage.0.push(node);
        Ok(lineage)
    }

    /// Grants or withdraws a capability of one certificate.
    pub(crate) fn set(&mut self, certificate: &Certificate, capability: Capabilities, granted: bool) {
        let nodes = self.0.iter_mut().filter(|node| node.certificate == *certificate);
        nodes.for_each(|node| node.capabilities.set(capability, granted));
    }
}
