//! Finds strings whose format arguments a translation could not reorder.

use super::{Values, switch};
use crate::compile::Rules;
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::model::xml::Element;

impl<'a> Values<'a, '_> {
    pub(super) fn check_format_arguments(&self, element: &Element<'a>, text: &str) -> Result<(), Diagnostic> {
        let is_checked =
            element.attributes.len() == 1 || switch(element, "formatted")? & switch(element, "translatable")?;
        if is_checked && has_unnumbered_arguments(text) {
            let strict = self.compiler.rules == Rules::Aapt2 { legacy: false };
            let severity = if strict { Severity::Error } else { Severity::Warning };
            let found =
                Diagnostic::new(severity, Code::UnnumberedArguments, "this string has several unnumbered arguments")
                    .help("number them, as in `%1$s` and `%2$d`; if it is no format, add `formatted=\"false\"`");
            self.advise(element, found);
        }
        Ok(())
    }
}

/// Whether `text` has several `%` arguments, and one of them has no position such as `1$`.
fn has_unnumbered_arguments(text: &str) -> bool {
    if memchr::memchr_iter(b'%', text.as_bytes()).nth(1).is_none() {
        return false;
    }
    let (mut count, mut unnumbered, mut rest) = (0, false, text);
    while let Some((_, spec)) = rest.split_once('%').filter(|(_, spec)| !spec.is_empty()) {
        if let Some(after) = spec.strip_prefix(['%', 'n']) {
            rest = after;
            continue;
        }
        let after_digits = spec.trim_start_matches(|character: char| character.is_ascii_digit());
        let is_numbered = after_digits.len() < spec.len() && (after_digits.is_empty() || after_digits.starts_with('$'));
        (count, unnumbered) = (count + 1, unnumbered || !is_numbered);
        rest = spec.trim_start_matches(|character: char| character.is_ascii_digit() || "-#+ ,($<".contains(character));
        // These letters belong to `Time.format`, whose arguments have no positions.
        if !is_numbered && rest.starts_with(['D', 'F', 'K', 'M', 'W', 'Z', 'k', 'm', 'w', 'y', 'z']) {
            return false;
        }
    }
    count > 1 && unnumbered
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_several_arguments_need_numbers() {
        for fine in ["%s", "100%", "%1$s of %2$d", "%d%% done%n", "%H:%M"] {
            assert!(!has_unnumbered_arguments(fine), "{fine}");
        }
        for unnumbered in ["%s of %d", "%1$s of %d", "%02d:%02d"] {
            assert!(has_unnumbered_arguments(unnumbered), "{unnumbered}");
        }
    }
}
