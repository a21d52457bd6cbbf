//! Regular expressions, where Java's syntax and that of `regex-lite` agree. Any other pattern is unknown.

use regex_lite::{Captures, Regex, RegexBuilder};

use crate::gradle::dsl::{Member, Shape};
use crate::gradle::eval::{Call, Evaluator, Flow, Halt, NodeId, Value};
use crate::gradle::syntax::Dialect;

/// Java's `Matcher`. Its items are the matches, and `groupValues` are those of the current one.
static MATCHER: Shape = Shape::of(
    "a match",
    &[
        ("items", Member::List),
        ("groupValues", Member::List),
        ("whole", Member::List),
        ("truth", Member::Setting),
        ("count size", Member::Computed(|gradle, node| Ok(gradle.items(node.into())?.len().into()))),
        ("value", Member::Computed(|gradle, node| gradle.group(node, Value::Null))),
        ("group", Member::Method(|gradle, node, call| gradle.group(node, call.get(0)))),
        ("find", Member::Method(|gradle, node, _| gradle.next_match(node))),
        (
            "matches",
            Member::Method(|gradle, node, _| {
                let whole = gradle.value(node, "whole");
                gradle.set(node, "groupValues", whole);
                gradle.truth(whole).map(Value::Bool)
            }),
        ),
    ],
);

impl<'a> Evaluator<'a> {
    pub(super) fn regex(&mut self, pattern: Value<'a>) -> Flow<'a, Regex> {
        let pattern = self.text(pattern)?;
        self.spend(200 + pattern.len())?;
        let regex = RegexBuilder::new(pattern).size_limit(1 << 16).build();
        regex.map_err(|_| self.unknown(format!("apkiln cannot run the regular expression `{pattern}`")))
    }

    fn anchored(&mut self, pattern: Value<'a>) -> Flow<'a, Regex> {
        let anchored = format!(r"\A(?:{})\z", self.text(pattern)?);
        self.string(anchored).and_then(|anchored| self.regex(anchored))
    }

    pub(crate) fn matches_whole(&mut self, pattern: Value<'a>, text: Value<'a>) -> Flow<'a, bool> {
        let text = self.text(text)?;
        self.spend(text.len() / 4)?;
        Ok(self.anchored(pattern)?.is_match(text))
    }

    fn groups(&mut self, captures: &Captures<'a>) -> Flow<'a> {
        self.list(captures.iter().map(|group| group.map(|group| group.as_str())))
    }

    pub(crate) fn matcher(&mut self, pattern: Value<'a>, text: Value<'a>) -> Flow<'a> {
        let text = self.text(text)?;
        self.spend(text.len() / 4)?;
        let mut matches = Vec::new();
        for captures in self.regex(pattern)?.captures_iter(text) {
            matches.push(if captures.len() > 1 {
                self.groups(&captures)?
            } else {
                captures.get(0).map(|it| it.as_str()).into()
            });
        }
        let whole = self.anchored(pattern)?.captures(text).map(|captures| self.groups(&captures)).transpose()?;
        let node = self.free_node(&MATCHER);
        self.set(node, "truth", Value::Bool(!matches.is_empty()));
        self.set(node, "whole", whole.into());
        self.set(node, "groupValues", matches.first().copied().into());
        self.list(matches).map(|matches| self.set(node, "items", matches))?;
        Ok(node.into())
    }

    fn next_match(&mut self, matcher: NodeId) -> Flow<'a> {
        let found = self.integer(self.value(matcher, "found").or(Value::Integer(0)))?;
        let next = self.index(self.value(matcher, "items"), Value::Integer(found), Dialect::Groovy)?;
        self.set(matcher, "found", Value::Integer(found + 1));
        self.set(matcher, "groupValues", next);
        Ok(Value::Bool(!next.is_null()))
    }

    fn group(&mut self, matcher: NodeId, index: Value<'a>) -> Flow<'a> {
        match self.value(matcher, "groupValues") {
            whole @ Value::Text(_) => Ok(whole),
            groups => self.index(groups, index.or(Value::Integer(0)), Dialect::Kotlin),
        }
    }

    /// Kotlin's `MatchResult`, in which a group that took no part is empty.
    fn match_result(&mut self, captures: &Captures<'a>) -> Flow<'a> {
        let groups = Vec::from_iter(captures.iter().map(|group| group.map_or("", |group| group.as_str())));
        let node = self.free_node(&MATCH_RESULT);
        self.set(node, "value", groups.first().copied().into());
        self.list(groups.iter().skip(1).copied()).map(|groups| self.set(node, "destructured", groups))?;
        self.list(groups).map(|groups| self.set(node, "groupValues", groups))?;
        Ok(node.into())
    }

    pub(super) fn call_on_regex(&mut self, pattern: Value<'a>, call: &Call<'a>) -> Flow<'a> {
        let first = call.get(0);
        let regex = match call.name {
            "matcher" => return self.matcher(pattern, first),
            "matches" => return self.matches_whole(pattern, first).map(Value::Bool),
            "toRegex" | "toPattern" => return Ok(pattern),
            "replace" => {
                let text = self.text(first)?;
                return self.replace_matches(text, pattern, call.get(1), usize::MAX, call.dialect);
            }
            "matchEntire" => self.anchored(pattern)?,
            "find" | "containsMatchIn" => self.regex(pattern)?,
            _ => return Err(Halt::Missing),
        };
        let text = self.text(first)?;
        self.spend(text.len() / 4)?;
        match regex.captures(text) {
            found if call.name == "containsMatchIn" => Ok(Value::Bool(found.is_some())),
            found => found.map_or(Ok(Value::Null), |captures| self.match_result(&captures)),
        }
    }

    pub(crate) fn replace_matches(
        &mut self,
        text: &'a str,
        pattern: Value<'a>,
        replacement: Value<'a>,
        limit: usize,
        dialect: Dialect,
    ) -> Flow<'a> {
        let mut result = String::new();
        let mut copied = 0;
        for captures in self.regex(pattern)?.captures_iter(text).take(limit) {
            let whole = captures.get(0).map_or(copied..copied, |whole| whole.range());
            let argument = match (replacement, dialect) {
                (Value::Closure(_), Dialect::Kotlin) => Some(self.match_result(&captures)?),
                (Value::Closure(_), _) if captures.len() > 1 => Some(self.groups(&captures)?),
                (Value::Closure(_), _) => Some(Value::Text(&text[whole.clone()])),
                _ => None,
            };
            let new = match argument {
                Some(argument) => self.invoke(replacement, &[argument]).and_then(|new| self.text(new))?.to_owned(),
                None => {
                    let template = self.text(replacement)?;
                    self.spend(template.matches('$').count() * whole.len() / 32)?;
                    expanded(template, &captures).ok_or_else(|| self.unknown("apkiln cannot read this replacement"))?
                }
            };
            self.spend(1 + new.len() / 32)?;
            result.extend([&text[copied..whole.start], &new]);
            copied = whole.end;
        }
        self.string(result + &text[copied..])
    }
}

static MATCH_RESULT: Shape =
    Shape::of("a match", &[("value", Member::Setting), ("groupValues", Member::List), ("destructured", Member::List)]);

/// Java's replacement text: `$1` is a group, and a backslash quotes what follows it.
fn expanded(template: &str, captures: &Captures) -> Option<String> {
    let mut result = String::new();
    let mut letters = template.chars();
    while let Some(letter) = letters.next() {
        match letter {
            '\\' => result.push(letters.next()?),
            '$' => result += captures.get(letters.next()?.to_digit(10)? as usize).map_or("", |group| group.as_str()),
            _ => result.push(letter),
        }
    }
    Some(result)
}
