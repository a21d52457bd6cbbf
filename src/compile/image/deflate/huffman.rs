//! Canonical Huffman codes of bounded length.

/// A code for an alphabet of `N` symbols.
pub(super) struct Code<const N: usize> {
    /// Bits in each symbol's word; zero for a symbol that does not occur.
    pub(super) lengths: [u8; N],
}

impl<const N: usize> Code<N> {
    /// A complete code that is short for these counts, with no word longer than `limit` bits.
    pub(super) fn for_counts(counts: &[u32; N], limit: usize) -> Self {
        let mut leaves: Vec<(u32, u16)> = Vec::with_capacity(N);
        leaves.extend(counts.iter().copied().zip(0..).filter(|&(count, _)| count > 0));
        // Some decoders refuse a code of fewer than two words.
        let missing = 2usize.saturating_sub(leaves.len());
        leaves.extend(counts.iter().copied().zip(0..).filter(|&(count, _)| count == 0).take(missing));
        leaves.sort_unstable_by_key(|&(count, symbol)| u64::from(count) << 16 | u64::from(symbol));

        let mut per_length = [0u32; 16];
        leaf_depths(&leaves).for_each(|depth| per_length[depth.min(limit)] += 1);
        // Cutting words to the limit overfills the code. Each round makes room for one word of the longest kind.
        let used: u32 = (1..=limit).map(|length| per_length[length] << (limit - length)).sum();
        for _ in 1 << limit..used {
            if let Some(length) = (1..limit).rfind(|&length| per_length[length] > 0) {
                per_length[length] -= 1;
                per_length[length + 1] += 2;
                per_length[limit] -= 1;
            }
        }

        let mut lengths = [0; N];
        let longest_first = (1..=limit).rev().flat_map(|length| (0..per_length[length]).map(move |_| length as u8));
        leaves.iter().zip(longest_first).for_each(|(&(_, symbol), length)| lengths[usize::from(symbol)] = length);
        Self { lengths }
    }

    /// The bits that symbols with these counts take.
    pub(super) fn cost(&self, counts: &[u32]) -> u32 {
        counts.iter().zip(self.lengths).map(|(count, length)| count * u32::from(length)).sum()
    }

    /// Each symbol's word, reversed as the stream wants it, and its length.
    pub(super) fn words(&self) -> [(u16, u8); N] {
        let mut next = [0u32; 17];
        self.lengths.iter().filter(|&&length| length > 0).for_each(|&length| next[usize::from(length) + 1] += 1);
        for length in 1..next.len() {
            next[length] = (next[length - 1] + next[length]) << 1;
        }
        self.lengths.map(|length| {
            if length == 0 {
                return (0, 0);
            }
            let word = &mut next[usize::from(length)];
            *word += 1;
            (((*word - 1) as u16).reverse_bits() >> (16 - length), length)
        })
    }
}

/// The depth of each of two or more leaves, sorted by count, in their Huffman tree.
fn leaf_depths(leaves: &[(u32, u16)]) -> impl Iterator<Item = usize> {
    let (count, nodes) = (leaves.len(), 2 * leaves.len() - 1);
    let mut weights: Vec<u32> = Vec::with_capacity(nodes);
    weights.extend(leaves.iter().map(|&(count, _)| count));
    let mut parents = vec![0; nodes];
    // Branches are made in order of weight, so the lightest node is at the head of one of two queues.
    let (mut leaf, mut branch) = (0, count);
    for parent in count..nodes {
        let mut weight = 0;
        for _ in 0..2 {
            let take_leaf = leaf < count && (branch == parent || weights[leaf] <= weights[branch]);
            let head = if take_leaf { &mut leaf } else { &mut branch };
            weight += weights[*head];
            parents[*head] = parent;
            *head += 1;
        }
        weights.push(weight);
    }
    // A parent comes after its children, so a walk back from the root can swap parents for depths.
    let mut depths = parents;
    for node in (0..nodes - 1).rev() {
        depths[node] = depths[depths[node]] + 1;
    }
    depths.into_iter().take(count)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_code_that_is_cut_to_the_limit_stays_complete() {
        let doubling: [u32; 24] = std::array::from_fn(|symbol| 1 << symbol);
        for limit in [7, 15] {
            let lengths = Code::for_counts(&doubling, limit).lengths.map(usize::from);
            assert_eq!(lengths.iter().max(), Some(&limit));
            assert_eq!(lengths.iter().map(|length| 1 << (limit - length)).sum::<usize>(), 1 << limit);
        }
    }

    #[test]
    fn a_code_has_two_words_even_if_fewer_are_used() {
        assert_eq!(Code::for_counts(&[0, 0, 0], 15).lengths, [1, 1, 0]);
        assert_eq!(Code::for_counts(&[0, 0, 9], 15).lengths, [1, 0, 1]);
    }
}
