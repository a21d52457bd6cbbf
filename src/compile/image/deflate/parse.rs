//! Chooses the literals and copies that spell the data in the fewest bits.
//!
//! This is a search for the cheapest path through the data. It visits only the places where a token
//! ends, and of those only the ones that no path has passed at about the same cost.

use std::ops::RangeInclusive;

use super::anchors::Runs;
use super::matches::{Matcher, common_prefix};
use super::symbols::{Coded, Counts, DISTANCE_SYMBOLS, END_OF_BLOCK, MAX_LENGTH, MIN_LENGTH, Token};

/// Costs are in sixteenths of a bit.
const BIT: u32 = 16;
/// What one token adds to a count, so that a guess can weigh less than a token.
const TOKEN_WEIGHT: u32 = 16;

/// How many places are visited before costs are first learnt from the tokens, and at most between lessons.
const VISITS: RangeInclusive<usize> = 128..=4096;
/// Starting a run of this length with a literal does not pay.
const LONG_RUN: usize = 8;

pub(super) fn parse(data: &[u8], runs: Runs) -> Vec<Token> {
    let matcher = Matcher::new(data, runs);
    let mut counts = first_guess(&matcher, runs);
    let mut search =
        Search { data, period: runs.period(), matcher, frontier: Frontier(Vec::new()), visited: Vec::new() };
    let (mut tokens, mut position, mut visits) = (Vec::new(), 0, *VISITS.start());
    while position < data.len() {
        let settled = tokens.len();
        position = search.run(position, visits, &Costs::new(&counts), &mut tokens);
        counts.add(&tokens[settled..], TOKEN_WEIGHT);
        visits = (2 * visits).min(*VISITS.end());
    }
    tokens
}

/// Counts to start from, worth about 64 literals: these are mostly anchors, and copies often go on with a run.
fn first_guess(matcher: &Matcher, runs: Runs) -> Counts {
    let mut counts = Counts::ZERO;
    matcher.anchor_bytes().for_each(|byte| counts.main[usize::from(byte)] += 1);
    let anchors = u64::from(counts.main.iter().sum::<u32>());
    let literals = u64::from(TOKEN_WEIGHT) * 64;
    let scale = (literals << 16) / anchors;
    counts.main.iter_mut().for_each(|count| *count = 1 + ((u64::from(*count) * scale) >> 16) as u32);
    counts.main[0] += (literals / 6) as u32;
    counts.main[END_OF_BLOCK + 1..].fill((literals / 80) as u32);
    counts.distances.fill(2 * TOKEN_WEIGHT);
    counts.distances[Coded::distance(runs.period()).symbol] *= 8;
    counts
}

struct Costs {
    literals: [u32; 256],
    lengths: [u32; MAX_LENGTH + 1],
    distances: [u32; DISTANCE_SYMBOLS],
}

impl Costs {
    fn new(counts: &Counts) -> Self {
        let [main, distances] = [&counts.main[..], &counts.distances].map(|counts| log2(counts.iter().sum()));
        let cost = |total: u32, count: u32| (total - log2(count)).clamp(BIT, 13 * BIT);
        Self {
            literals: std::array::from_fn(|byte| cost(main, counts.main[byte])),
            lengths: std::array::from_fn(|length| {
                let coded = Coded::length(length.max(MIN_LENGTH));
                cost(main, counts.main[coded.symbol]) + BIT * coded.extra_bits
            }),
            distances: counts.distances.map(|count| cost(distances, count)),
        }
    }

    fn copy(&self, length: usize, distance: usize) -> u32 {
        let coded = Coded::distance(distance);
        self.lengths[length] + self.distances[coded.symbol] + BIT * coded.extra_bits
    }
}

/// A logarithm in sixteenths, straight between powers of two. Floats could differ between platforms.
fn log2(count: u32) -> u32 {
    let whole = count.ilog2();
    BIT * whole + ((u64::from(count) * u64::from(BIT)) >> whole) as u32 - BIT
}

/// A way to spell the data up to `end`.
#[derive(Clone, Copy)]
struct Path {
    end: u32,
    cost: u32,
    /// The visited path that this one extends by one token.
    parent: u16,
    /// That token's distance, or zero if it is a literal.
    distance: u16,
}

impl Path {
    /// Whether a path that is no longer than this one is unlikely to catch up with it: every byte
    /// that it is behind by is taken to cost a bit, up to a few.
    fn outdoes(&self, shorter: &Self) -> bool {
        self.cost <= shorter.cost + BIT * (self.end - shorter.end).min(6)
    }
}

/// The paths that are still worth extending, longest first. A longer one always costs more.
struct Frontier(Vec<Path>);

impl Frontier {
    #[inline]
    fn offer(&mut self, path: Path) {
        let paths = &mut self.0;
        let mut place = paths.len();
        while place > 0 && paths[place - 1].end < path.end {
            place -= 1;
        }
        if let Some(longer) = paths[..place].last() {
            if longer.outdoes(&path) {
                return;
            }
            if longer.end == path.end {
                place -= 1;
            }
        }
        // Inserts the new path and drops those that it outdoes, in one sweep.
        let mut carried = path;
        let mut kept = place;
        for index in place..paths.len() {
            let shorter = paths[index];
            if !path.outdoes(&shorter) {
                paths[kept] = std::mem::replace(&mut carried, shorter);
                kept += 1;
            }
        }
        paths.truncate(kept);
        paths.push(carried);
    }
}

struct Search<'a> {
    data: &'a [u8],
    period: usize,
    matcher: Matcher<'a>,
    frontier: Frontier,
    visited: Vec<Path>,
}

impl Search<'_> {
    /// Visits about `visits` places from `start` on, adds the best path's tokens, and returns its end.
    fn run(&mut self, start: usize, visits: usize, costs: &Costs, tokens: &mut Vec<Token>) -> usize {
        self.visited.clear();
        let mut path = Path { end: start as u32, cost: 0, parent: 0, distance: 0 };
        while (path.end as usize) < self.data.len() {
            // Stopping costs nothing where all paths meet.
            if self.visited.len() >= if self.frontier.0.is_empty() { visits } else { 2 * visits } {
                break;
            }
            self.extend(path, costs);
            path = self.frontier.0.pop().expect("a literal or a better token extends every path");
        }
        self.frontier.0.clear();

        let (end, settled) = (path.end as usize, tokens.len());
        while path.end as usize > start {
            let parent = self.visited[usize::from(path.parent)];
            tokens.push(match path.distance {
                0 => Token::Literal(self.data[parent.end as usize]),
                distance => Token::Copy { length: (path.end - parent.end) as u16, distance },
            });
            path = parent;
        }
        tokens[settled..].reverse();
        end
    }

    fn extend(&mut self, path: Path, costs: &Costs) {
        let (data, at, parent) = (self.data, path.end as usize, self.visited.len() as u16);
        self.visited.push(path);
        let mut copy = |length: usize, distance: usize| {
            if length >= MIN_LENGTH {
                let cost = path.cost + costs.copy(length, distance);
                self.frontier.offer(Path { end: (at + length) as u32, cost, parent, distance: distance as u16 });
            }
        };
        let anchor = self.matcher.advance(at);
        let mut run = 0;
        if anchor - at >= MIN_LENGTH && at >= self.period {
            run = common_prefix(&data[at..data.len().min(at + MAX_LENGTH)], &data[at - self.period..]);
            copy(run, self.period);
            if run == MAX_LENGTH {
                return;
            }
        }
        if anchor - at < MAX_LENGTH {
            for found in self.matcher.matches(at).iter().rev().filter(|found| found.start <= at) {
                copy((found.end - at).min(MAX_LENGTH), found.distance);
            }
        }
        if run < LONG_RUN {
            let cost = path.cost + costs.literals[usize::from(data[at])];
            self.frontier.offer(Path { end: path.end + 1, cost, parent, distance: 0 });
        }
    }
}
