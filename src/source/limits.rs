//! Bounds on input, far above what real apps need. `docs/limits.md` lists them.

/// Bytes in one XML or settings file.
pub(crate) const TEXT_FILE_SIZE: u64 = 32 << 20;
/// Bytes in any other file that must be held in memory whole.
pub(crate) const FILE_SIZE: u64 = 512 << 20;
/// Bytes that all the entries of one library may unpack to.
pub(crate) const UNPACKED_ARCHIVE_SIZE: u64 = 4 << 30;
/// Bytes that the resources of one library, other than raw ones, may unpack to. They are all in memory at once.
pub(crate) const LIBRARY_RESOURCES_SIZE: u64 = 256 << 20;
/// Elements nested in one another.
pub(crate) const XML_DEPTH: usize = 256;
/// Elements and attributes in one XML file.
pub(crate) const XML_NODES: usize = 1 << 20;
/// Attributes of one element.
pub(crate) const XML_ATTRIBUTES: usize = 1024;
/// Enum values or flags of one attribute.
pub(crate) const ATTR_SYMBOLS: usize = 2048;
/// Bytes in the text of a macro, which is read anew at each use.
pub(crate) const MACRO_SIZE: usize = 4096;
/// Configurations in which one resource is defined.
pub(crate) const ALTERNATIVES: usize = 4096;
/// Slots in a resource table: for each type, its resources times its configurations.
pub(crate) const TABLE_SLOTS: usize = 1 << 25;
/// Bytes that the entities of one XML file may expand to.
pub(crate) const ENTITY_EXPANSION: usize = 8 << 20;
/// Macros that stand for one another.
pub(crate) const MACRO_DEPTH: usize = 1024;
/// Entities, or aliases, that stand for one another.
pub(crate) const EXPANSION_DEPTH: usize = 32;
/// Blocks, brackets and operators nested in one another in a Gradle script.
pub(crate) const SCRIPT_DEPTH: usize = 200;
/// Expressions and calls that are running at once in Gradle scripts.
pub(crate) const SCRIPT_CALL_DEPTH: usize = 1000;
/// Steps that all the Gradle scripts of a project may take. An item of a list, or 32 bytes of a string, is one too.
pub(crate) const SCRIPT_STEPS: usize = 4_000_000;
/// Bytes in a PNG resource.
pub(crate) const IMAGE_FILE_SIZE: u64 = 128 << 20;
/// Pixels along either side of a PNG resource.
pub(crate) const IMAGE_SIDE: u32 = 65_535;
/// Pixels in a PNG resource: 8192×8192.
pub(crate) const IMAGE_PIXELS: u64 = 1 << 26;
/// Pixels in an image that is decoded, as a nine-patch always is: 4096×4096.
pub(crate) const DECODED_IMAGE_PIXELS: u64 = 1 << 24;
/// Bytes in a POM, a module file or a list of versions.
pub(crate) const METADATA_SIZE: u64 = 8 << 20;
/// Bytes in any other download.
pub(crate) const DOWNLOAD_SIZE: u64 = 2 << 30;
/// Redirects that one download follows.
pub(crate) const REDIRECTS: usize = 10;
/// Properties that one value in a POM may use, directly or not.
pub(crate) const POM_EXPANSIONS: usize = 64;
/// Bytes that they may make of it.
pub(crate) const POM_VALUE_SIZE: usize = 1024;
/// POMs that one POM imports, directly or not.
pub(crate) const POM_IMPORTS: usize = 1024;
/// Libraries that the dependencies and constraints of one classpath name.
pub(crate) const GRAPH_LIBRARIES: usize = 10_000;
/// Times that libraries are visited while one classpath is resolved.
pub(crate) const GRAPH_VISITS: usize = 1 << 20;
/// Bytes in a keystore, a key, a certificate or a lineage.
#[cfg(feature = "sign")]
pub(crate) const KEY_FILE_SIZE: u64 = 16 << 20;
/// Times that a keystore may have a password digested. Java has the same limit.
#[cfg(feature = "sign")]
pub(crate) const PASSWORD_ITERATIONS: u32 = 5_000_000;
/// Bytes in an APK's signing block.
#[cfg(feature = "sign")]
pub(crate) const SIGNING_BLOCK_SIZE: u64 = 64 << 20;
/// Signers of an APK under one scheme. Android has the same limit.
#[cfg(feature = "sign")]
pub(crate) const SIGNERS: usize = 10;
/// Certificates in a signing lineage.
#[cfg(feature = "sign")]
pub(crate) const LINEAGE_LEN: usize = 100;
