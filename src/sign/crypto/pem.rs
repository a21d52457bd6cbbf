//! PEM: DER in Base64 between two marker lines.

use base64ct::{Base64, Encoding};
use zeroize::Zeroizing;

use crate::source::decode;

pub(crate) struct Block {
    /// What follows `BEGIN`.
    pub(crate) label: String,
    /// Empty if the text is not Base64.
    pub(crate) der: Zeroizing<Vec<u8>>,
}

/// The blocks of a text file, whatever stands around them and however long their lines are. DER has none.
pub(crate) fn blocks(bytes: &[u8]) -> Vec<Block> {
    if bytes.starts_with(&[super::ber::SEQUENCE]) {
        return Vec::new();
    }
    // OpenSSL writes names above a block in whichever encoding they come.
    let text = Zeroizing::new(decode("", bytes).unwrap_or_else(|_| String::from_utf8_lossy(bytes).into()));
    let block = |text: &str| {
        let (label, rest) = text.split_once("-----")?;
        let base64 = Zeroizing::new(rest.split_once("-----END")?.0.split_whitespace().collect::<String>());
        Some(Block { label: label.to_owned(), der: Base64::decode_vec(&base64).unwrap_or_default().into() })
    };
    text.split("-----BEGIN ").skip(1).filter_map(block).collect()
}

pub(crate) fn encode(label: &str, der: &[u8]) -> String {
    let lines: String = der.chunks(48).map(|line| Base64::encode_string(line) + "\n").collect();
    format!("-----BEGIN {label}-----\n{lines}-----END {label}-----\n")
}
