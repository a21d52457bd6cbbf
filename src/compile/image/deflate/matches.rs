//! Finds earlier places where the data reads the same.
//!
//! Only anchors are indexed, and a match that is found at one is extended backwards over the run before it.

use super::anchors::{Runs, hash, word_at};
use super::symbols::{MAX_DISTANCE, MAX_LENGTH, MIN_LENGTH};

/// How many places are tried from the chain for the short context, and from that for the long one.
const CHAIN_DEPTHS: [usize; 2] = [1, 12];

/// The bytes around an anchor are the same as those `distance` earlier.
#[derive(Clone, Copy)]
pub(super) struct Match {
    pub(super) distance: usize,
    pub(super) start: usize,
    pub(super) end: usize,
}

#[derive(Clone, Copy)]
struct Anchor {
    position: u32,
    /// How many anchors back the last one with the same short and long context is. Zero for none.
    links: [u16; 2],
}

pub(super) struct Matcher<'a> {
    data: &'a [u8],
    /// Ends with one at the end of the data.
    anchors: Vec<Anchor>,
    /// The anchor that was asked about last.
    current: usize,
    searched: bool,
    found: Vec<Match>,
}

impl<'a> Matcher<'a> {
    pub(super) fn new(data: &'a [u8], runs: Runs) -> Self {
        let mut anchors = Vec::with_capacity(data.len() / 4 + 16);
        let mut add = |position: usize| anchors.push(Anchor { position: position as u32, links: [0; 2] });
        runs.for_each_anchor(data, &mut add);
        add(data.len());
        link(data, &mut anchors);
        Self { data, anchors, current: 0, searched: false, found: Vec::new() }
    }

    /// The value of every anchor.
    pub(super) fn anchor_bytes(&self) -> impl Iterator<Item = u8> {
        self.anchors.iter().filter_map(|anchor| self.data.get(anchor.position as usize).copied())
    }

    /// The first anchor at or after `position`, which never goes down from call to call.
    pub(super) fn advance(&mut self, position: usize) -> usize {
        while (self.anchors[self.current].position as usize) < position {
            self.current += 1;
            self.searched = false;
        }
        self.anchors[self.current].position as usize
    }

    /// Matches that cover the current anchor, and reach back to `from` where they can.
    pub(super) fn matches(&mut self, from: usize) -> &[Match] {
        if !self.searched {
            self.searched = true;
            self.search(from);
        }
        &self.found
    }

    fn search(&mut self, from: usize) {
        self.found.clear();
        let (data, anchors) = (self.data, &self.anchors[..]);
        let at = anchors[self.current].position as usize;
        let ahead = &data[at..data.len().min(at + MAX_LENGTH)];
        let run = at - from;
        // The longest match so far, and the longest of those that cover the run as well.
        let (mut longest, mut longest_with_run) = (0, 0);
        // Records a match if it is a gain, and says whether there is no more to be gained.
        let mut consider = |earlier: usize, covers_run: bool| {
            let to_beat = if covers_run { longest_with_run } else { longest };
            if ahead.get(to_beat).is_none_or(|&byte| byte != data[earlier + to_beat]) {
                return false;
            }
            let length = common_prefix(ahead, &data[earlier..]);
            if length > to_beat {
                let back = common_suffix(&data[from..at], &data[..earlier]);
                if length > longest || back == run {
                    self.found.push(Match { distance: at - earlier, start: at - back, end: at + length });
                }
                longest = longest.max(length);
                if back == run {
                    longest_with_run = length;
                }
            }
            longest_with_run + run >= ahead.len()
        };
        for (chain, depth) in CHAIN_DEPTHS.into_iter().enumerate() {
            let mut index = self.current;
            for _ in 0..depth {
                let link = usize::from(anchors[index].links[chain]);
                index -= link;
                let earlier = anchors[index].position as usize;
                if link == 0 || at - earlier > MAX_DISTANCE {
                    break;
                }
                let covers_run = index == 0 || earlier - anchors[index - 1].position as usize > run;
                if consider(earlier, covers_run) {
                    return;
                }
            }
        }
    }
}

/// Chains anchors by two contexts. The short one finds near matches. The long one takes in the
/// distance to a later anchor, and so tells apart places that are followed by runs of different lengths.
fn link(data: &[u8], anchors: &mut [Anchor]) {
    const LONG_CONTEXT: usize = 5;
    let bits = (anchors.len().ilog2() + 1).min(15);
    let mut latest = vec![[0u32; 2]; 1 << bits];
    let mut later = 0;
    for index in 0..anchors.len() {
        let position = anchors[index].position as usize;
        let Some(word) = word_at(data, position) else { break };
        while (anchors[later].position as usize) < position + LONG_CONTEXT {
            later += 1;
        }
        let gap = u64::from(anchors[later].position) - position as u64;
        let long = word & ((1 << (8 * LONG_CONTEXT)) - 1) | gap << (8 * LONG_CONTEXT);
        for (chain, hash) in [hash(word, MIN_LENGTH), hash(long, 8)].into_iter().enumerate() {
            // A free slot leads to the first anchor, which is harmless: every candidate is compared.
            let previous = std::mem::replace(&mut latest[(hash >> (64 - bits)) as usize][chain], index as u32);
            anchors[index].links[chain] = u16::try_from(index - previous as usize).unwrap_or(0);
        }
    }
}

/// How many bytes at the start of `a` and `b`, which is no shorter, are equal.
pub(super) fn common_prefix(a: &[u8], b: &[u8]) -> usize {
    let (words, rest) = a.as_chunks();
    for (index, (&a, &b)) in words.iter().zip(b.as_chunks().0).enumerate() {
        let differences = u64::from_le_bytes(a) ^ u64::from_le_bytes(b);
        if differences != 0 {
            return 8 * index + differences.trailing_zeros() as usize / 8;
        }
    }
    let done = 8 * words.len();
    done + rest.iter().zip(&b[done..]).take_while(|(a, b)| a == b).count()
}

/// How many bytes at the end of `a` and `b` are equal.
fn common_suffix(a: &[u8], b: &[u8]) -> usize {
    let mut done = 0;
    for (&a, &b) in a.as_rchunks().1.iter().rev().zip(b.as_rchunks().1.iter().rev()) {
        let differences = u64::from_le_bytes(a) ^ u64::from_le_bytes(b);
        if differences != 0 {
            return done + differences.leading_zeros() as usize / 8;
        }
        done += 8;
    }
    done + a.iter().rev().zip(b.iter().rev()).skip(done).take_while(|(a, b)| a == b).count()
}
