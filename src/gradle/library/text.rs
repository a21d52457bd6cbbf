//! The methods of strings.

use crate::gradle::eval::{Call, Evaluator, Flow, Halt, Value, or_else};
use crate::gradle::names;
use crate::gradle::syntax::Dialect;

impl<'a> Evaluator<'a> {
    pub(super) fn call_on_text(&mut self, text: &'a str, call: &Call<'a>) -> Flow<'a> {
        self.spend(text.len() / 64)?;
        let result = or_else(self.ask_of_text(text, call), || self.change_text(text, call));
        let result = or_else(result, || self.cut_text(text, call));
        or_else(result, || self.read_text_as(text, call))
    }

    fn ask_of_text(&mut self, text: &'a str, call: &Call<'a>) -> Flow<'a> {
        let flag = self.argument(call, 1, "ignoreCase");
        let ignores_case = matches!(flag, Value::Bool(true)) || call.name.ends_with("IgnoreCase");
        let folded = |text: &str| if ignores_case { text.to_lowercase() } else { text.to_owned() };
        let verdict = match call.name.trim_end_matches("IgnoreCase") {
            "length" | "size" => return Ok(text.encode_utf16().count().into()),
            "isEmpty" | "empty" | "isNullOrEmpty" => text.is_empty(),
            "isNotEmpty" => !text.is_empty(),
            "isBlank" | "blank" | "isNullOrBlank" | "isAllWhitespace" => text.trim().is_empty(),
            "isNotBlank" => !text.trim().is_empty(),
            "isInteger" | "isLong" => text.trim().parse::<i64>().is_ok(),
            "isNumber" => text.trim().parse::<f64>().is_ok(),
            "isDigit" => text.chars().all(|it| it.is_ascii_digit()),
            "isLetter" => text.chars().all(char::is_alphabetic),
            "isLetterOrDigit" => text.chars().all(char::is_alphanumeric),
            "isLowerCase" => text.chars().all(char::is_lowercase),
            "isUpperCase" => text.chars().all(char::is_uppercase),
            "contains" if matches!(call.get(0), Value::Regex(_)) => self.regex(call.get(0))?.is_match(text),
            "contains" => folded(text).contains(&folded(self.text(call.get(0))?)),
            "startsWith" if !matches!(flag, Value::Integer(_)) => {
                folded(text).starts_with(&folded(self.text(call.get(0))?))
            }
            "endsWith" => folded(text).ends_with(&folded(self.text(call.get(0))?)),
            "equals" | "contentEquals" => {
                matches!(call.get(0).known()?, Value::Text(other) if folded(other) == folded(text))
            }
            "matches" => self.matches_whole(call.get(0), Value::Text(text))?,
            "indexOf" | "lastIndexOf" if call.arguments.len() == 1 => {
                let part = self.text(call.get(0))?;
                let offset = if call.name == "indexOf" { text.find(part) } else { text.rfind(part) };
                return Ok(offset.map_or(Value::Integer(-1), |offset| text[..offset].chars().count().into()));
            }
            _ => return Err(Halt::Missing),
        };
        Ok(Value::Bool(verdict))
    }

    fn change_text(&mut self, text: &'a str, call: &Call<'a>) -> Flow<'a> {
        let first = call.get(0);
        let is_groovy = call.dialect == Dialect::Groovy;
        let changed = match call.name {
            "toLowerCase" | "lowercase" | "lowercaseChar" => text.to_lowercase(),
            "toUpperCase" | "uppercase" | "uppercaseChar" | "titlecase" | "titlecaseChar" => text.to_uppercase(),
            "capitalize" | "capitalized" | "uppercaseFirstChar" => names::capitalized(text),
            "uncapitalize" | "decapitalize" => names::decapitalized(text),
            "reverse" | "reversed" => text.chars().rev().collect(),
            "trimMargin" | "stripMargin" => {
                let margin = self.text(first.or(Value::Text("|")))?;
                let lines = if is_groovy { text.split('\n').collect() } else { inner_lines(text) };
                Vec::from_iter(lines.into_iter().map(|line| line.trim_start().strip_prefix(margin).unwrap_or(line)))
                    .join("\n")
            }
            "trimIndent" => without_indent(text),
            "concat" => return self.binary("+", Value::Text(text), first, call.dialect),
            "repeat" => return self.integer(first).and_then(|count| self.repeat(text, count)),
            "format" | "formatted" => return self.format(text, &call.arguments),
            "replaceFirstChar" if !text.is_empty() => {
                let (head, rest) = text.split_at(text.ceil_char_boundary(1));
                [self.invoke(first, &[Value::Text(head)]).and_then(|head| self.text(head))?, rest].concat()
            }
            "replace" | "replaceAll" | "replaceFirst" if call.arguments.len() == 2 && call.named.is_empty() => {
                let limit = if call.name == "replaceFirst" { 1 } else { usize::MAX };
                if matches!(first, Value::Regex(_)) || is_groovy && call.name != "replace" {
                    return self.replace_matches(text, first, call.get(1), limit, call.dialect);
                }
                let old = self.text(first)?;
                let new = self.text(call.get(1))?;
                self.spend(text.matches(old).count().saturating_mul(new.len()) / 32)?;
                text.replacen(old, new, limit)
            }
            "padLeft" | "padStart" | "padRight" | "padEnd" => {
                let missing = self.integer(first)?.saturating_sub_unsigned(text.chars().count() as u64);
                let filler = self.text(self.argument(call, 1, "padChar").or(Value::Text(" ")))?;
                let padding = self.repeat(filler, missing).and_then(|padding| self.text(padding))?;
                let padding = String::from_iter(padding.chars().take(missing.try_into().unwrap_or(0)));
                if matches!(call.name, "padLeft" | "padStart") { padding + text } else { text.to_owned() + &padding }
            }
            "filter" | "takeWhile" | "dropWhile" => {
                let letters = self.items(Value::Text(text)).and_then(|letters| self.list(letters))?;
                self.call_method(letters, call).and_then(|kept| self.texts(kept))?.concat()
            }
            "ifEmpty" if text.is_empty() => return self.invoke(first, &[]),
            "ifBlank" if text.trim().is_empty() => return self.invoke(first, &[]),
            "ifEmpty" | "ifBlank" | "replaceFirstChar" | "intern" => return Ok(Value::Text(text)),
            _ => return Err(Halt::Missing),
        };
        self.string(changed)
    }

    /// The methods that give parts of the string.
    fn cut_text(&mut self, text: &'a str, call: &Call<'a>) -> Flow<'a> {
        let first = call.get(0);
        let part = match call.name {
            "trim" | "strip" | "trimStart" | "trimEnd" => {
                let unwanted = self.list(call.arguments.clone()).and_then(|letters| self.texts(letters))?.concat();
                let is_unwanted =
                    |it: char| if unwanted.is_empty() { it.is_whitespace() } else { unwanted.contains(it) };
                let text = if call.name == "trimEnd" { text } else { text.trim_start_matches(is_unwanted) };
                if call.name == "trimStart" { text } else { text.trim_end_matches(is_unwanted) }
            }
            "removePrefix" => text.strip_prefix(self.text(first)?).unwrap_or(text),
            "removeSuffix" => text.strip_suffix(self.text(first)?).unwrap_or(text),
            "removeSurrounding" => {
                let prefix = self.text(first)?;
                let suffix = self.text(call.get(1).or(first))?;
                text.strip_prefix(prefix).and_then(|rest| rest.strip_suffix(suffix)).unwrap_or(text)
            }
            "substringBefore" | "substringAfter" | "substringBeforeLast" | "substringAfterLast" => {
                let mark = self.text(first)?;
                match if call.name.ends_with("Last") { text.rsplit_once(mark) } else { text.split_once(mark) } {
                    Some((before, after)) => {
                        if call.name.contains("Before") {
                            before
                        } else {
                            after
                        }
                    }
                    None => self.text(self.argument(call, 1, "missingDelimiterValue").or(Value::Text(text)))?,
                }
            }
            "substring" | "take" | "takeLast" | "takeRight" | "drop" | "dropLast" | "dropRight" => {
                self.substring(text, call)?
            }
            "charAt" | "getAt" => return self.index(Value::Text(text), first, call.dialect),
            "get" if !first.is_null() => return self.index(Value::Text(text), first, call.dialect),
            "first" | "last" | "toList" | "all" | "any" | "count" | "toCharArray"
                if call.dialect == Dialect::Kotlin =>
            {
                let letters = self.items(Value::Text(text)).and_then(|letters| self.list(letters))?;
                return self.call_method(letters, call);
            }
            "each" | "forEach" => {
                return self.items(Value::Text(text)).and_then(|all| self.visit(text.into(), &all, call));
            }
            "lines" if call.dialect == Dialect::Kotlin => return self.list(text.split('\n')),
            "readLines" | "lines" => return self.list(text.lines()),
            "eachLine" => return self.each_line(text, call),
            "tokenize" => {
                let marks = self.text(first.or(Value::Text(" \t\n\r")))?;
                return self.list(text.split(|it| marks.contains(it)).filter(|part| !part.is_empty()));
            }
            "split" => return self.split(text, call),
            _ => return Err(Halt::Missing),
        };
        Ok(Value::Text(part))
    }

    fn substring(&mut self, text: &'a str, call: &Call<'a>) -> Flow<'a, &'a str> {
        let length = text.chars().count() as i64;
        let count = self.integer(call.get(0))?;
        let kept = count.min(length);
        let (start, end) = match call.name {
            "take" => (0, kept),
            "drop" => (kept, length),
            "takeLast" | "takeRight" => (length.saturating_sub(kept), length),
            "dropLast" | "dropRight" => (0, length.saturating_sub(kept)),
            _ => (count, self.integer(call.get(1).or(Value::Integer(length)))?),
        };
        let offset = |index: i64| text.char_indices().map(|(at, _)| at).chain([text.len()]).nth(index.try_into().ok()?);
        let part = offset(start).zip(offset(end)).and_then(|(start, end)| text.get(start..end));
        part.ok_or_else(|| self.failure(format!("a string of {length} characters has no part from {start} to {end}")))
    }

    /// Groovy splits at a regular expression and drops empty parts at the end. Kotlin splits at plain text.
    fn split(&mut self, text: &'a str, call: &Call<'a>) -> Flow<'a> {
        let is_groovy = call.dialect == Dialect::Groovy;
        let limit = if is_groovy { call.get(1) } else { self.labelled(call, "limit").into() };
        let limit = self.integer(limit.or(Value::Integer(0)))?;
        let pattern = match call.get(0) {
            Value::Null => return self.list(text.split_whitespace()),
            first if is_groovy || matches!(first, Value::Regex(_)) => first,
            _ => {
                let marks = self.list(call.arguments.clone()).and_then(|marks| self.texts(marks))?;
                self.string(Vec::from_iter(marks.into_iter().map(regex_lite::escape)).join("|"))?
            }
        };
        let most = usize::try_from(limit).ok().filter(|limit| *limit > 0).unwrap_or(usize::MAX);
        let mut parts = Vec::from_iter(self.regex(pattern)?.splitn(text, most));
        while is_groovy && limit == 0 && !text.is_empty() && parts.last() == Some(&"") {
            parts.pop();
        }
        self.list(parts)
    }

    /// The methods that take the string for something else: a number, a command, or a constant of an enum.
    fn read_text_as(&mut self, text: &'a str, call: &Call<'a>) -> Flow<'a> {
        let value = Value::Text(text);
        match call.name {
            "toInt" | "toInteger" | "toLong" | "toBigInteger" | "asInt" if call.arguments.is_empty() => {
                self.integer(value).map(Value::Integer)
            }
            "toIntOrNull" | "toLongOrNull" => Ok(text.parse().map_or(Value::Null, Value::Integer)),
            "toDouble" | "toFloat" => self.decimal(value).map(Value::Decimal),
            "toBoolean" if call.dialect == Dialect::Groovy => {
                Ok(Value::Bool(matches!(&*text.trim().to_lowercase(), "true" | "y" | "1")))
            }
            "toBoolean" | "toBooleanStrict" => Ok(Value::Bool(text.eq_ignore_ascii_case("true"))),
            "toBooleanStrictOrNull" => Ok(text.parse::<bool>().ok().into()),
            "toRegex" | "toPattern" if call.arguments.is_empty() => Ok(Value::Regex(text)),
            "find" if call.arguments.len() == 1 && call.closure().is_none() => {
                Ok(self.regex(call.get(0))?.find(text).map(|found| found.as_str()).into())
            }
            "execute" => {
                let words = self.list(text.split_whitespace())?;
                self.execute(words, call.get(1))
            }
            "byteInputStream" | "reader" => Ok(self.stream(value)),
            "majorVersion" => Ok(Value::Text(text.strip_prefix("1.").unwrap_or(text))),
            "target" | "requiredVersion" | "displayName" | "toURI" | "toURL" => Ok(value),
            _ => Err(Halt::Missing),
        }
    }
}

/// The lines, without the first and the last if those are blank.
fn inner_lines(text: &str) -> Vec<&str> {
    let mut lines = Vec::from_iter(text.split('\n'));
    lines.pop_if(|last| last.trim().is_empty());
    lines.split_off(usize::from(lines.first().is_some_and(|first| first.trim().is_empty())))
}

/// Kotlin's `trimIndent`.
fn without_indent(text: &str) -> String {
    let lines = inner_lines(text);
    let indents = lines.iter().filter(|line| !line.trim().is_empty()).map(|line| line.len() - line.trim_start().len());
    let indent = indents.min().unwrap_or(0);
    Vec::from_iter(lines.iter().map(|line| line.get(indent..).unwrap_or_default())).join("\n")
}
