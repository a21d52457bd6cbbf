//! The camel-case names that Gradle builds from parts, and the lists of spellings in the tables.

pub(super) fn capitalized(word: &str) -> String {
    let mut letters = word.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

pub(super) fn decapitalized(word: &str) -> String {
    let mut letters = word.chars();
    letters.next().into_iter().flat_map(char::to_lowercase).chain(letters).collect()
}

/// `free` and `debug` make `freeDebug`.
pub(super) fn joined(first: &str, second: &str) -> String {
    if first.is_empty() { second.to_owned() } else { format!("{first}{}", capitalized(second)) }
}

/// What follows a first word: `minifyEnabled` for `is` and `isMinifyEnabled`.
pub(super) fn after(word: &str, name: &str) -> Option<String> {
    name.strip_prefix(word).filter(|rest| rest.starts_with(char::is_uppercase)).map(decapitalized)
}

/// The property that an accessor such as `getName` or `isDefault` reads.
pub(super) fn property_of(getter: &str) -> Option<String> {
    after("get", getter).or_else(|| after("is", getter))
}

/// Whether `word` is one of `words`, which have blanks between them.
pub(super) fn is_among(word: &str, words: &str) -> bool {
    words.contains(word) && words.split_ascii_whitespace().any(|candidate| candidate == word)
}
