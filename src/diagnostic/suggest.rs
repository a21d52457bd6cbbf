//! Helps a message say what was probably meant.

use std::fmt::Display;

/// The candidate that `typed` is most likely a misspelling of, if any is close. Case is free.
pub(crate) fn nearest<'c>(typed: &str, candidates: impl IntoIterator<Item = &'c str>) -> Option<&'c str> {
    /// Comparing takes the square of the length, and nobody types anything longer.
    const LONGEST: usize = 200;
    if typed.len() > LONGEST {
        return None;
    }
    let folded = typed.to_ascii_lowercase();
    let allowed = (typed.len() / 3).clamp(1, 3);
    candidates
        .into_iter()
        .filter(|candidate| *candidate != typed && candidate.len().abs_diff(typed.len()) <= allowed)
        .filter(|candidate| unshared_bytes(&folded, candidate) <= allowed)
        .map(|candidate| (strsim::osa_distance(&folded, &candidate.to_ascii_lowercase()), candidate))
        .filter(|(distance, _)| *distance <= allowed && *distance < typed.len())
        .min()
        .map(|(_, candidate)| candidate)
}

/// How many ASCII characters of `candidate` find no partner in `folded`. Each takes an edit, and this is far
/// cheaper to count than the edits are.
fn unshared_bytes(folded: &str, candidate: &str) -> usize {
    let mut spare = [0_u8; 256];
    folded.bytes().for_each(|byte| spare[usize::from(byte)] += 1);
    let is_unshared = |byte: &u8| {
        let count = &mut spare[usize::from(byte.to_ascii_lowercase())];
        std::mem::replace(count, count.saturating_sub(1)) == 0
    };
    candidate.bytes().filter(u8::is_ascii).filter(is_unshared).count()
}

/// Joins words as prose does: `a, b or c`.
pub(crate) fn list(words: impl IntoIterator<Item = impl Display>, conjunction: &str) -> String {
    let words: Vec<String> = words.into_iter().map(|word| word.to_string()).collect();
    match words.as_slice() {
        [rest @ .., last] if !rest.is_empty() => format!("{} {conjunction} {last}", rest.join(", ")),
        _ => words.concat(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slip_is_matched_and_a_different_word_is_not() {
        let names = ["app_name", "app_icon", "title"];
        assert_eq!(nearest("app_nmae", names), Some("app_name"));
        assert_eq!(nearest("TITLE", names), Some("title"));
        assert_eq!(nearest("summary", names), None);
    }

    #[test]
    fn lists_read_as_prose() {
        assert_eq!(list(["a"], "or"), "a");
        assert_eq!(list(["a", "b", "c"], "or"), "a, b or c");
    }
}
