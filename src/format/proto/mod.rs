//! The protobuf forms of resources: aapt2's `.flat` files, and what an app bundle holds.

pub(crate) mod bundle;
mod config;
mod fields;
pub(crate) mod flat;
mod item;
pub(crate) mod mappings;
#[rustfmt::skip]
mod schema;
mod sources;
pub(crate) mod table;
#[cfg(test)]
mod tests;
mod value;
pub(crate) mod xml;

use prost::Message;
use prost::bytes::Bytes;

pub(crate) use self::fields::Fields;
use super::bytes::{Malformed, Reader};

/// What is wrong with a message that is well formed but makes no sense.
type Problem = &'static str;

/// One encoded message, whose parts are decoded one at a time.
struct Encoded {
    whole: Bytes,
    /// Where it begins in its file.
    start: usize,
}

impl Encoded {
    fn new(from: Reader) -> Self {
        Self { whole: Bytes::copy_from_slice(from.rest()), start: from.malformed("").offset }
    }

    /// Decodes the whole, or a part that an earlier call has returned.
    fn decode<M: Message + Default>(&self, part: &Bytes) -> Result<M, Malformed> {
        M::decode(part.clone()).map_err(|_| self.malformed(part, "a protobuf message is not well formed"))
    }

    fn malformed(&self, part: &Bytes, problem: Problem) -> Malformed {
        let within = part.as_ptr().addr().wrapping_sub(self.whole.as_ptr().addr());
        // An empty part points nowhere.
        Malformed { offset: self.start + if within <= self.whole.len() { within } else { 0 }, problem }
    }
}

fn encode(message: &impl Message) -> Bytes {
    message.encode_to_vec().into()
}
