//! Tells the bytes that carry detail from the runs between them.

/// What the uneventful parts of some data look like.
#[derive(Clone, Copy, Debug)]
pub(in super::super) enum Runs {
    /// Zeros, as in filtered rows.
    Zeros,
    /// Repeats of a pixel of this many bytes.
    Pixels(usize),
}

impl Runs {
    /// The distance from which a copy goes on with a run.
    pub(super) fn period(self) -> usize {
        match self {
            Self::Zeros => 1,
            Self::Pixels(size) => size,
        }
    }

    /// Calls `found` with the position of each *anchor*: a byte that is not part of a run. The first
    /// and last few bytes count as anchors too.
    pub(super) fn for_each_anchor(self, data: &[u8], mut found: impl FnMut(usize)) {
        const LOW_BITS: u64 = u64::from_ne_bytes([0x7f; 8]);
        let period = self.period().min(data.len());
        let compared = if matches!(self, Self::Zeros) { 0 } else { u64::MAX };
        (0..period).for_each(&mut found);
        let (words, rest) = data[period..].as_chunks();
        for (index, (&word, &before)) in words.iter().zip(data.as_chunks().0).enumerate() {
            let differences = u64::from_le_bytes(word) ^ (u64::from_le_bytes(before) & compared);
            let mut nonzero_bytes = (((differences & LOW_BITS) + LOW_BITS) | differences) & !LOW_BITS;
            while nonzero_bytes != 0 {
                found(period + 8 * index + nonzero_bytes.trailing_zeros() as usize / 8);
                nonzero_bytes &= nonzero_bytes - 1;
            }
        }
        (data.len() - rest.len()..data.len()).for_each(found);
    }
}

/// The eight bytes from `position` on, with the first one lowest. `None` near the end of the data.
pub(super) fn word_at(data: &[u8], position: usize) -> Option<u64> {
    data.get(position..)?.first_chunk().copied().map(u64::from_le_bytes)
}

/// Mixes the first `bytes` bytes of a word into the high bits.
pub(super) fn hash(word: u64, bytes: usize) -> u64 {
    (word & u64::MAX >> (64 - 8 * bytes)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

/// Roughly what `data` compresses to, at a tenth of the cost: most of it goes on anchors that begin
/// three or six bytes not seen lately. The weights were fitted to the icons of real apps.
pub(in super::super) fn estimate(data: &[u8], runs: Runs) -> usize {
    const SLOT_BITS: u32 = 12;
    let mut seen = [[0u8; 1 << SLOT_BITS]; 2];
    let mut twentieths = 0;
    runs.for_each_anchor(data, |position| {
        let Some(word) = word_at(data, position) else { return };
        twentieths += 1;
        for (seen, (bytes, weight)) in seen.iter_mut().zip([(3, 12), (6, 8)]) {
            let hash = hash(word, bytes);
            let (slot, print) = (hash >> (64 - SLOT_BITS), (hash >> (56 - SLOT_BITS)) as u8);
            twentieths += weight * usize::from(std::mem::replace(&mut seen[slot as usize], print) != print);
        }
    });
    twentieths / 20
}
