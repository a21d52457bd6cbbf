//! Java's `String.format`.

use crate::gradle::eval::{Evaluator, Flow, Value};

impl<'a> Evaluator<'a> {
    pub(super) fn format(&mut self, template: &str, arguments: &[Value<'a>]) -> Flow<'a> {
        let arguments = arguments.iter().skip_while(|first| matches!(first, Value::Inert(_)));
        let mut arguments = self.flattened(&Vec::from_iter(arguments.copied()))?.into_iter();
        let mut result = String::new();
        let mut rest = template;
        while let Some((before, after)) = rest.split_once('%') {
            let length = after.find(|it: char| !it.is_ascii_digit() && !"-.".contains(it)).unwrap_or(after.len());
            let (options, after) = after.split_at(length);
            let (conversion, after) = after.split_at(after.ceil_char_boundary(1));
            result += before;
            result += &match conversion {
                "%" => "%".to_owned(),
                "n" => "\n".to_owned(),
                _ => {
                    let argument = arguments.next().ok_or_else(|| self.failure("this format needs more arguments"))?;
                    self.convert(argument, options, conversion)?
                }
            };
            rest = after;
        }
        self.string(result + rest)
    }

    fn convert(&mut self, value: Value<'a>, options: &str, conversion: &str) -> Flow<'a, String> {
        let (width, precision) = options.split_once('.').unwrap_or((options, ""));
        let precision = precision.parse::<u8>().ok().map(usize::from);
        let text = match (conversion, precision) {
            ("s" | "b", None) => self.text(value)?.to_owned(),
            ("d", None) => self.integer(value)?.to_string(),
            ("x", None) => format!("{:x}", self.integer(value)?),
            ("X", None) => format!("{:X}", self.integer(value)?),
            ("f", _) => format!("{:.*}", precision.unwrap_or(6), self.decimal(value)?),
            _ => return Err(self.unknown(format!("apkiln does not know the format `%{options}{conversion}`"))),
        };
        let columns = usize::from(width.trim_start_matches('-').parse::<u8>().unwrap_or(0));
        self.spend((text.len() + columns) / 32)?;
        Ok(match (width.chars().next(), text.strip_prefix('-')) {
            (Some('-'), _) => format!("{text:<columns$}"),
            (Some('0'), Some(digits)) => format!("-{digits:0>0$}", columns.saturating_sub(1)),
            (Some('0'), None) => format!("{text:0>columns$}"),
            _ => format!("{text:>columns$}"),
        })
    }
}
