//! What the filters of a Copy task make of a file's text.

use std::path::Path;

use crate::gradle::eval::{Evaluator, Flow, Halt, NodeId, Value};
use crate::gradle::syntax::Dialect;

impl<'a> Evaluator<'a> {
    /// Nothing if there is no filter.
    pub(super) fn filtered_text(&mut self, file: &Path, specs: [NodeId; 2]) -> Flow<'a, Option<String>> {
        let mut text: Option<String> = None;
        for spec in specs {
            for filter in self.items(self.value(spec, "filters"))? {
                let Value::Pair(&(Value::Text(kind), argument)) = filter else { return Err(Halt::Missing) };
                let old = if let Some(text) = text { self.arena.str(&text) } else { self.read_file(file)? };
                self.spend(old.len() / 32)?;
                text = Some(match kind {
                    "lines" => self.filter_lines(old, argument)?,
                    "tokens" => self.replace_tokens(old, argument)?,
                    _ => self.expand(old, argument)?,
                });
            }
        }
        Ok(text)
    }

    /// A line for which the closure gives null is left out.
    fn filter_lines(&mut self, text: &'a str, filter: Value<'a>) -> Flow<'a, String> {
        let mut result = String::new();
        for line in text.split_inclusive('\n') {
            let new = self.invoke(filter, &[line.trim_end_matches(['\n', '\r']).into()])?;
            if let Some(new) = self.optional_text(new)? {
                self.spend(new.len() / 32)?;
                result.extend([new, if line.ends_with('\n') { "\n" } else { "" }]);
            }
        }
        Ok(result)
    }

    /// Ant's `ReplaceTokens`: `@name@` becomes the value of that name, if there is one.
    fn replace_tokens(&mut self, text: &'a str, tokens: Value<'a>) -> Flow<'a, String> {
        let mut result = String::new();
        let mut rest = text;
        while let Some((before, after)) = rest.split_once('@') {
            let token =
                after.split_once('@').map(|(name, after)| self.value_named(tokens, name).map(|it| it.zip(Some(after))));
            let (value, after) = token.transpose()?.flatten().unwrap_or(("@", after));
            result.extend([before, value]);
            rest = after;
        }
        Ok(result + rest)
    }

    /// Groovy's template, as far as it has only `$name` and `${name}`.
    fn expand(&mut self, template: &'a str, values: Value<'a>) -> Flow<'a, String> {
        let too_hard = "apkiln expands only `$name` and `${name}`, for the names that the script gives";
        if template.contains('\\') || template.contains("<%") {
            return Err(self.unknown(too_hard));
        }
        let mut parts = template.split('$');
        let mut result = parts.next().unwrap_or_default().to_owned();
        for part in parts {
            let bare =
                part.split_at(part.find(|it: char| !it.is_alphanumeric() && !"_.".contains(it)).unwrap_or(part.len()));
            let bare = part.split_at(bare.0.trim_end_matches('.').len());
            let (name, rest) = part.strip_prefix('{').and_then(|it| it.split_once('}')).unwrap_or(bare);
            result.extend([self.value_named(values, name.trim())?.ok_or_else(|| self.unknown(too_hard))?, rest]);
        }
        Ok(result.replace("\r\n", "\n"))
    }

    fn value_named(&mut self, values: Value<'a>, name: &'a str) -> Flow<'a, Option<&'a str>> {
        let value = self.index(values, name.into(), Dialect::Groovy).and_then(|value| self.optional_text(value))?;
        self.spend(1 + value.map_or(0, str::len) / 32).map(|()| value)
    }
}
