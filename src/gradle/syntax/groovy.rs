//! Groovy's own statements: calls without brackets, declarations, `for` and `switch`.

use super::lexer::Lexeme;
use super::parser::{LOOKAHEAD, Parsed, Parser};
use super::{Access, Argument, Arm, Declaration, Expr, Kind, Parameter, Test};
use crate::gradle::names;

const MODIFIERS: &[&str] =
    &["def", "var", "final", "static", "private", "protected", "public", "abstract", "synchronized"];
const PRIMITIVES: &[&str] = &["void", "boolean", "byte", "char", "short", "int", "long", "float", "double"];

impl<'a> Parser<'a> {
    pub(super) fn groovy_statement(&mut self) -> Parsed<Expr<'a>> {
        let start = self.start();
        let has_modifiers = self.skip_modifiers()?;
        let kind = match self.spelling(0) {
            "class" | "interface" | "enum" | "trait" if self.is_name(1) => self.groovy_class()?,
            _ if has_modifiers || self.is_declaration() => self.groovy_declaration()?,
            "for" => self.groovy_for()?,
            "if" => self.conditional()?,
            "try" => self.attempt()?,
            "assert" => self.assertion()?,
            "task"
                if self.is_name(1) && !self.token(1).starts_line
                    || self.peek(1) == Lexeme::StringStart && self.at("task") =>
            {
                return self.task();
            }
            // A label changes nothing, unless a jump names it.
            _ if self.is_name(0) && self.spelling(1) == ":" => {
                self.skip(2);
                return self.statement();
            }
            _ => return self.command(),
        };
        Ok(self.finish(start, kind))
    }

    fn skip_modifiers(&mut self) -> Parsed<bool> {
        let mut has_modifiers = false;
        while MODIFIERS.contains(&self.spelling(0)) && (self.is_name(1) || matches!(self.spelling(1), "(" | "@" | "<"))
        {
            self.skip(1);
            self.skip(self.type_arguments_length(0).unwrap_or(0));
            self.skip_annotations()?;
            has_modifiers = true;
        }
        Ok(has_modifiers)
    }

    /// An expression, or in Groovy a chain of calls without brackets: `id 'a' version '1'` is `id('a').version('1')`.
    pub(super) fn command(&mut self) -> Parsed<Expr<'a>> {
        let start = self.start();
        let mut expr = self.expression()?;
        while self.is_groovy() && self.starts_argument() {
            expr = match expr.kind {
                Kind::Call { .. } => {
                    let member = self.member(start, expr, Access::Plain)?;
                    self.suffixes(start, member)?
                }
                Kind::Name(_) | Kind::Member { .. } | Kind::Text(_) | Kind::Template(_) => {
                    let mut arguments = vec![self.argument()?];
                    while self.eat(",") {
                        arguments.push(self.argument()?);
                    }
                    self.call(start, expr, None, &arguments)
                }
                _ => break,
            };
        }
        Ok(expr)
    }

    fn starts_argument(&self) -> bool {
        let can_start = match self.peek(0) {
            Lexeme::Word(word) => word != "else",
            Lexeme::Symbol(symbol) => matches!(symbol, "!" | "~"),
            other => matches!(other, Lexeme::Integer(_) | Lexeme::Decimal(_) | Lexeme::StringStart),
        };
        can_start && !self.token(0).starts_line
    }

    /// Gradle reads `task name(type: Copy) { … }` as `task("name", type: Copy) { … }`.
    fn task(&mut self) -> Parsed<Expr<'a>> {
        let start = self.start();
        let callee = self.primary()?;
        let mut name = self.primary()?;
        if let Kind::Name(word) = name.kind {
            name.kind = Kind::Text(word);
        }
        let mut arguments = vec![Argument::from(name)];
        if self.at("(") && !self.is_line_broken() {
            arguments.extend(self.arguments()?);
        }
        while self.eat(",") {
            arguments.push(self.argument()?);
        }
        let task = self.call(start, callee, None, &arguments);
        let task = self.suffixes(start, task)?;
        if !self.eat("<<") {
            return Ok(task);
        }
        let action = self.closure()?;
        Ok(self.finish(start, Kind::Binary { operator: "<<", left: self.keep(task), right: self.keep(action) }))
    }

    fn assertion(&mut self) -> Parsed<Kind<'a>> {
        let start = self.start();
        let callee = self.primary()?;
        let mut arguments = vec![self.expression()?.into()];
        if self.eat(":") || self.eat(",") {
            arguments.push(self.expression()?.into());
        }
        Ok(self.call(start, callee, None, &arguments).kind)
    }

    /// The number of tokens in the type that begins `ahead`, and its class. A class's name has a capital.
    fn type_ahead(&self, ahead: usize) -> Option<(usize, &'a str)> {
        let is_qualifier = |at: &usize| self.is_name(*at) && self.spelling(at + 1) == ".";
        let last = (ahead..ahead + LOOKAHEAD).step_by(2).find(|at| !is_qualifier(at))?;
        let class = self.spelling(last);
        if !class.starts_with(char::is_uppercase) && !PRIMITIVES.contains(&class) {
            return None;
        }
        let mut end = last + 1 + self.type_arguments_length(last + 1).unwrap_or(0);
        let is_array = self.spelling(end) == "[" && self.spelling(end + 1) == "]";
        while self.spelling(end) == "[" && self.spelling(end + 1) == "]" {
            end += 2;
        }
        Some((end - ahead, if is_array { "Array" } else { class }))
    }

    pub(super) fn groovy_type(&mut self) -> Parsed<&'a str> {
        let (length, class) = self.type_ahead(0).ok_or_else(|| self.expected("a type"))?;
        self.skip(length);
        Ok(class)
    }

    fn is_declaration(&self) -> bool {
        self.type_ahead(0).is_some_and(|(length, _)| {
            let is_operator = matches!(self.spelling(length), "in" | "as" | "instanceof");
            self.is_name(length) && !self.token(length).starts_line && !is_operator
        })
    }

    /// Reads a declared name, with the type before it if there is one.
    fn typed_name(&mut self) -> Parsed<(Option<&'a str>, &'a str)> {
        self.skip_modifiers()?;
        let class = self.is_declaration().then(|| self.groovy_type()).transpose()?;
        Ok((class, self.name()?))
    }

    /// Reads `(int)` before an operand.
    pub(super) fn groovy_cast(&mut self) -> Parsed<Option<&'a str>> {
        let is_cast = |(length, _): (usize, &str)| {
            let operand = self.token(length + 2);
            let is_operand = match operand.lexeme {
                Lexeme::Word(word) => !matches!(word, "in" | "as" | "instanceof"),
                other => {
                    matches!(other, Lexeme::Symbol("(") | Lexeme::StringStart | Lexeme::Integer(_) | Lexeme::Decimal(_))
                }
            };
            self.spelling(length + 1) == ")" && is_operand && !operand.starts_line
        };
        let is_there = self.is_groovy() && self.at("(") && self.type_ahead(1).is_some_and(is_cast);
        is_there.then(|| self.within("(", ")", Self::groovy_type)).transpose()
    }

    fn groovy_declaration(&mut self) -> Parsed<Kind<'a>> {
        if self.at("(") {
            let names = self.within("(", ")", |parser| parser.separated(")", |parser| Ok(parser.typed_name()?.1)))?;
            return self.variable(names, None);
        }
        let start = self.start();
        let (class, name) = self.typed_name()?;
        // An abstract getter stands for a property that Gradle fills in.
        if let (Some(property), "(", ")") = (names::after("get", name), self.spelling(0), self.spelling(1))
            && self.spelling(2) != "{"
            && self.spelling(2) != "throws"
        {
            self.skip(2);
            return self.variable(self.arena.slice(&[self.arena.str(&property)]), class);
        }
        if self.at("(") && !self.is_line_broken() {
            return self.method(name);
        }
        let first = self.variable(self.arena.slice(&[name]), class)?;
        if !self.at(",") {
            return Ok(first);
        }
        // `def a = 1, b = 2` declares what `def (a, b) = [1, 2]` does.
        let mut declared = vec![(name, first)];
        while self.eat(",") {
            let name = self.name()?;
            declared.push((name, self.variable(&[], class)?));
        }
        let value_of = |(_, kind): &(&str, Kind<'a>)| match kind {
            Kind::Declare(Declaration { value: Some(value), .. }) => Argument::from(*value),
            _ => self.finish(start, Kind::Null).into(),
        };
        let names = self.arena.slice(&Vec::from_iter(declared.iter().map(|(name, _)| *name)));
        let value =
            Some(self.finish(start, Kind::List(self.arena.slice(&Vec::from_iter(declared.iter().map(value_of))))));
        Ok(Kind::Declare(self.arena.alloc(Declaration {
            names,
            class: None,
            value,
            is_delegated: false,
            is_constant: false,
        })))
    }

    fn variable(&mut self, names: &'a [&'a str], class: Option<&'a str>) -> Parsed<Kind<'a>> {
        let value = self.eat("=").then(|| self.command()).transpose()?;
        Ok(Kind::Declare(self.arena.alloc(Declaration {
            names,
            class,
            value,
            is_delegated: false,
            is_constant: false,
        })))
    }

    fn method(&mut self, name: &'a str) -> Parsed<Kind<'a>> {
        let parameters = self.within("(", ")", |parser| parser.separated(")", Self::parameter))?;
        if self.eat("throws") {
            self.separated("{", Self::groovy_type)?;
        }
        let body = if self.at("{") { self.within("{", "}", Self::statements)? } else { &[] };
        Ok(Kind::Function { name, function: self.arena.alloc(Self::function(parameters, body)) })
    }

    pub(super) fn groovy_parameter(&mut self) -> Parsed<Parameter<'a>> {
        self.skip_modifiers()?;
        let dots = self.type_ahead(0).map(|(length, _)| length).filter(|length| self.spelling(*length) == "...");
        self.skip(dots.unwrap_or(0));
        let is_variadic = self.eat("...");
        let (_, name) = self.typed_name()?;
        let default = self.eat("=").then(|| self.expression()).transpose()?;
        Ok(Parameter { default, is_variadic, ..Parameter::named(self.arena.slice(&[name])) })
    }

    /// Only a plain class with no supertype is read, for its static members, and a `ValueSource`, which has no state.
    fn groovy_class(&mut self) -> Parsed<Kind<'a>> {
        let is_plain = self.at("class") && self.spelling(2) == "{";
        self.skip(1);
        let name = self.name()?;
        if is_plain {
            return Ok(Kind::Object { name, members: self.within("{", "}", Self::statements)? });
        }
        let start = self.start();
        while !self.at("{") && self.peek(0) != Lexeme::End {
            self.skip(1);
        }
        if self.since(start).text().starts_with("implements ValueSource")
            && let Some(members) = self.if_possible(|parser| parser.within("{", "}", Self::statements))
        {
            return Ok(Kind::Object { name, members });
        }
        self.skip_brackets()?;
        Ok(Kind::Object { name, members: &[] })
    }

    pub(super) fn construction(&mut self) -> Parsed<Expr<'a>> {
        let start = self.start();
        self.expect("new")?;
        let class = self.groovy_type()?;
        let callee = self.finish(start, Kind::Name(class));
        if self.at("[") || self.at("{") {
            self.skip_brackets()?;
            return Ok(self.finish(start, Kind::Opaque("a Java array")));
        }
        let arguments = self.arguments()?;
        if self.at("{") && !self.token(0).starts_line {
            self.skip_brackets()?;
            return Ok(self.finish(start, Kind::Opaque("an anonymous class")));
        }
        Ok(self.call(start, callee, None, arguments))
    }

    fn groovy_for(&mut self) -> Parsed<Kind<'a>> {
        let start = self.start();
        self.expect("for")?;
        let separator =
            (1..LOOKAHEAD).map(|ahead| self.spelling(ahead)).find(|it| matches!(*it, "in" | ":" | "=" | ";"));
        if matches!(separator, Some("in" | ":")) {
            let (name, items) = self.within("(", ")", |parser| {
                let (_, name) = parser.typed_name()?;
                parser.skip(1);
                Ok((name, parser.expression()?))
            })?;
            return Ok(Kind::For { names: self.arena.slice(&[name]), items: self.keep(items), body: self.body()? });
        }
        let [first, condition, step] = self.within("(", ")", |parser| {
            let mut clauses = [parser.finish(start, Kind::Bool(true)); 3];
            for (clause, end) in clauses.iter_mut().zip([";", ";", ")"]) {
                if !parser.at(end) {
                    *clause = parser.statement()?;
                }
                if end == ";" {
                    parser.expect(end)?;
                }
            }
            Ok(clauses)
        })?;
        let body = self.body()?;
        let repeat =
            Kind::While { condition: self.keep(condition), body, step: Some(self.keep(step)), tests_first: true };
        Ok(Kind::Block(self.arena.slice(&[first, self.finish(start, repeat)])))
    }

    pub(super) fn switch(&mut self) -> Parsed<Kind<'a>> {
        self.expect("switch")?;
        let subject = Some(self.condition()?);
        let mut falls_through = true;
        let arms = self.within("{", "}", |parser| {
            let mut arms = Vec::new();
            while parser.at("case") || parser.at("default") {
                let is_default = parser.name()? == "default";
                let test = |parser: &mut Self| parser.expression().map(Test::Matches);
                let tests = if is_default { &[] } else { parser.separated(":", test)? };
                let start = parser.start();
                let body = if parser.eat("->") {
                    falls_through = false;
                    *parser.body()?
                } else {
                    parser.expect(":")?;
                    parser.statements().map(|statements| parser.finish(start, Kind::Block(statements)))?
                };
                arms.push(Arm { tests, body });
            }
            Ok(parser.arena.slice(&arms))
        })?;
        Ok(Kind::When { subject, arms, falls_through })
    }
}
