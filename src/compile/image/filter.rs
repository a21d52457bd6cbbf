//! PNG's row filters, which replace each byte by its difference from a prediction.

/// How the rows of an image are filtered.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Filtering {
    /// Not at all, which suits flat artwork whose exact colours recur.
    None,
    /// Each by the row above, which is the quickest way to leave mostly zeros.
    Up,
    /// Each by the filter that leaves the smallest differences, which suits gradients and photographs.
    Adaptive,
}

/// A filter's number in the format. The one that averages seldom wins, and is not worth a trial.
#[derive(Clone, Copy)]
enum Filter {
    None = 0,
    Sub = 1,
    Up = 2,
    Paeth = 4,
}

impl Filtering {
    /// Appends a filter's number and the filtered row. `step` is the size of a pixel, at least one byte.
    pub(super) fn apply(self, row: &[u8], above: &[u8], step: usize, out: &mut Vec<u8>) {
        let (start, size) = (out.len(), 1 + row.len());
        let first = if self == Self::None { Filter::None } else { Filter::Up };
        first.apply(row, above, step, out);
        if self != Self::Adaptive {
            return;
        }
        let mut least = magnitude(&out[start + 1..]);
        for filter in [Filter::Paeth, Filter::Sub, Filter::None] {
            if least == 0 {
                break;
            }
            filter.apply(row, above, step, out);
            let magnitude = magnitude(&out[start + size + 1..]);
            // Rows that are filtered alike match each other better, so a change has to earn its place.
            if magnitude + magnitude / 16 < least {
                least = magnitude;
                out.copy_within(start + size.., start);
            }
            out.truncate(start + size);
        }
    }
}

impl Filter {
    fn apply(self, row: &[u8], above: &[u8], step: usize, out: &mut Vec<u8>) {
        out.push(self as u8);
        match self {
            Self::None => out.extend_from_slice(row),
            Self::Sub => subtract(row, above, step, out, |left, _, _| left),
            Self::Up => subtract(row, above, step, out, |_, up, _| up),
            Self::Paeth => subtract(row, above, step, out, paeth),
        }
    }
}

fn subtract(row: &[u8], above: &[u8], step: usize, out: &mut Vec<u8>, predict: impl Fn(u8, u8, u8) -> u8) {
    out.extend(row[..step].iter().zip(above).map(|(byte, &up)| byte.wrapping_sub(predict(0, up, 0))));
    let neighbours = row.iter().zip(above[step..].iter().zip(above));
    let rest = row[step..].iter().zip(neighbours);
    out.extend(rest.map(|(byte, (&left, (&up, &corner)))| byte.wrapping_sub(predict(left, up, corner))));
}

/// The neighbour nearest to `left + up - corner`, worked out in bytes so that it vectorises.
fn paeth(left: u8, up: u8, corner: u8) -> u8 {
    let (to_left, to_up) = (up.abs_diff(corner), left.abs_diff(corner));
    let to_corner = if (left < corner) == (up < corner) { u8::MAX } else { to_left.abs_diff(to_up) };
    let (nearer, distance) = if to_left <= to_up { (left, to_left) } else { (up, to_up) };
    if distance <= to_corner { nearer } else { corner }
}

/// The sum of the differences' sizes. Each is capped, since a large one costs few more bits than a small one.
fn magnitude(differences: &[u8]) -> u32 {
    const CAP: u8 = 8;
    let size = |byte: u8| byte.min(byte.wrapping_neg()).min(CAP);
    let (vectors, rest) = differences.as_chunks::<16>();
    let mut total = rest.iter().map(|&byte| u32::from(size(byte))).sum();
    // Summing in bytes for as long as they cannot overflow takes one instruction for sixteen.
    for group in vectors.chunks(usize::from(u8::MAX / CAP)) {
        let mut lanes = [0u8; 16];
        for vector in group {
            lanes = std::array::from_fn(|lane| lanes[lane] + size(vector[lane]));
        }
        total += lanes.into_iter().map(u32::from).sum::<u32>();
    }
    total
}
