//! Expressions, by precedence climbing. The languages differ in a few operators and in how arguments are labelled.

use super::lexer::Lexeme;
use super::parser::{LOOKAHEAD, Parsed, Parser};
use super::{Access, Argument, Expr, Function, Kind, Parameter};

/// From the loosest operators to the tightest. `infix` stands for Kotlin's named infix functions.
const GROOVY_LEVELS: &[&[&str]] = &[
    &["||"],
    &["&&"],
    &["|"],
    &["^"],
    &["&"],
    &["==", "!=", "===", "!==", "<=>", "=~", "==~"],
    &["<", ">", "<=", ">=", "in", "!in", "instanceof", "!instanceof", "as"],
    &["<<", ">>", "..", "..<"],
    &["+", "-"],
    &["*", "/", "%"],
    &["**"],
];
const KOTLIN_LEVELS: &[&[&str]] = &[
    &["||"],
    &["&&"],
    &["==", "!=", "===", "!=="],
    &["<", ">", "<=", ">="],
    &["in", "!in", "is", "!is"],
    &["?:"],
    &["infix"],
    &["..", "..<"],
    &["+", "-"],
    &["*", "/", "%"],
    &["as"],
];

/// The first words of the packages whose classes scripts name in full.
const PACKAGE_ROOTS: &[&str] = &["com", "org", "java", "javax", "groovy", "kotlin", "kotlinx", "io", "net", "de"];

impl<'a> Parser<'a> {
    pub(super) fn expression(&mut self) -> Parsed<Expr<'a>> {
        self.nested(|parser| {
            let start = parser.start();
            let target = parser.ternary()?;
            let operator = match parser.spelling(0) {
                "=" => None,
                "?=" => Some("?:"),
                compound @ ("+=" | "-=" | "*=" | "/=" | "%=" | "|=" | "&=" | "<<=") => compound.strip_suffix('='),
                _ => return Ok(target),
            };
            parser.skip(1);
            let value = parser.command()?;
            Ok(parser.finish(start, Kind::Assign { target: parser.keep(target), operator, value: parser.keep(value) }))
        })
    }

    fn ternary(&mut self) -> Parsed<Expr<'a>> {
        let start = self.start();
        let first = self.binary(0)?;
        let kind = if self.is_groovy() && self.eat("?") {
            let then = self.expression()?;
            self.expect(":")?;
            let otherwise = self.nested(Self::ternary)?;
            Kind::If { condition: self.keep(first), then: self.keep(then), otherwise: Some(self.keep(otherwise)) }
        } else if self.eat("?:") {
            let right = self.nested(Self::ternary)?;
            Kind::Binary { operator: "?:", left: self.keep(first), right: self.keep(right) }
        } else {
            return Ok(first);
        };
        Ok(self.finish(start, kind))
    }

    /// The binary operator that comes next, its level, and the number of its tokens.
    fn operator(&self) -> Option<(&'a str, usize, usize)> {
        let (operator, length) = match (self.spelling(0), self.spelling(1)) {
            ("!", "in") => ("!in", 2),
            ("!", "is") => ("!is", 2),
            ("!", "instanceof") => ("!instanceof", 2),
            (">", ">") if self.is_attached(1) => (">>", 2),
            ("in" | "is" | "as", _) => (self.spelling(0), 1),
            ("else" | "by" | "while" | "catch" | "finally", _) => return None,
            _ if self.is_name(0) && !self.is_groovy() => ("infix", 1),
            (other, _) => (other, 1),
        };
        if self.is_line_broken() && !matches!(operator, "&&" | "||" | "?:" | "as") {
            return None;
        }
        let levels = if self.is_groovy() { GROOVY_LEVELS } else { KOTLIN_LEVELS };
        Some((operator, levels.iter().position(|level| level.contains(&operator))?, length))
    }

    fn binary(&mut self, loosest: usize) -> Parsed<Expr<'a>> {
        let start = self.start();
        let mut left = self.unary()?;
        while let Some((operator, level, length)) = self.operator().filter(|(_, level, _)| *level >= loosest) {
            let value = self.keep(left);
            if operator == "infix" {
                let callee = self.member(start, left, Access::Plain)?;
                let argument = self.binary(level + 1)?;
                left = self.call(start, callee, None, &[argument.into()]);
                continue;
            }
            self.skip(length);
            let kind = match operator.trim_start_matches('!') {
                "as" => {
                    self.eat("?");
                    Kind::Cast { value, class: self.class()? }
                }
                "is" | "instanceof" => Kind::Is { value, class: self.class()? },
                _ => Kind::Binary { operator, left: value, right: self.binary(level + 1).map(|it| self.keep(it))? },
            };
            left = self.finish(start, kind);
            if matches!(operator, "!is" | "!instanceof") {
                left.kind = Kind::Unary { operator: "!", operand: self.keep(left) };
            }
        }
        Ok(left)
    }

    fn unary(&mut self) -> Parsed<Expr<'a>> {
        self.skip_annotations()?;
        let start = self.start();
        let operator = self.spelling(0);
        if let Some(class) = self.groovy_cast()? {
            let value = self.nested(Self::unary)?;
            return Ok(self.finish(start, Kind::Cast { value: self.keep(value), class }));
        }
        if !matches!(operator, "!" | "-" | "+" | "~" | "++" | "--") {
            return self.postfix();
        }
        self.skip(1);
        let operand = self.nested(Self::unary).map(|operand| self.keep(operand))?;
        let kind = match operator {
            "++" => Kind::Step { target: operand, by: 1, is_prefix: true },
            "--" => Kind::Step { target: operand, by: -1, is_prefix: true },
            _ => Kind::Unary { operator, operand },
        };
        Ok(self.finish(start, kind))
    }

    fn postfix(&mut self) -> Parsed<Expr<'a>> {
        let start = self.start();
        let primary = self.primary()?;
        self.suffixes(start, primary)
    }

    pub(super) fn suffixes(&mut self, start: usize, mut expr: Expr<'a>) -> Parsed<Expr<'a>> {
        loop {
            let is_named = matches!(expr.kind, Kind::Name(_) | Kind::Member { .. });
            let is_callable = is_named || matches!(expr.kind, Kind::Call { .. } | Kind::Text(_) | Kind::Template(_));
            expr = match self.spelling(0) {
                symbol @ ("." | "?." | "*." | ".@") => {
                    self.skip(1);
                    let access = match symbol {
                        "?." => Access::Safe,
                        "*." => Access::Spread,
                        _ => Access::Plain,
                    };
                    self.member(start, expr, access)?
                }
                "{" if is_callable
                    && (is_named || !self.is_line_broken() || matches!(expr.kind, Kind::Call { .. })) =>
                {
                    self.trailing_closure(start, expr)?
                }
                _ if self.is_line_broken() => return Ok(expr),
                "::" | ".&" => {
                    self.skip(1);
                    let name = self.name()?;
                    self.finish(
                        start,
                        if name == "class" { expr.kind } else { self.reference(start, Some(expr), name) },
                    )
                }
                "(" => self.arguments().map(|arguments| self.call(start, expr, None, arguments))?,
                "<" if is_named && self.has_type_arguments() => self.generic_call(start, expr)?,
                "[" => self.index(start, expr)?,
                "!" if self.spelling(1) == "!" && self.is_attached(0) => {
                    self.skip(2);
                    self.finish(start, Kind::Unary { operator: "!!", operand: self.keep(expr) })
                }
                step @ ("++" | "--") => {
                    self.skip(1);
                    let by = if step == "++" { 1 } else { -1 };
                    self.finish(start, Kind::Step { target: self.keep(expr), by, is_prefix: false })
                }
                _ => return Ok(expr),
            };
        }
    }

    /// A reference to a function, as the closure that passes its arguments on. With a class, the first is the receiver.
    fn reference(&self, start: usize, receiver: Option<Expr<'a>>, name: &'a str) -> Kind<'a> {
        let expr = |kind| self.finish(start, kind);
        let member =
            |receiver| expr(Kind::Member { receiver, name: self.keep(expr(Kind::Text(name))), access: Access::Plain });
        let is_unbound = matches!(receiver, Some(Expr { kind: Kind::Name("String" | "File" | "Int"), .. }));
        let callee = match receiver {
            Some(_) if is_unbound => member(self.keep(expr(Kind::Name("$receiver")))),
            // A script's functions are found by their names, and not as members.
            None | Some(Expr { kind: Kind::Name("this"), .. }) => expr(Kind::Name(name)),
            Some(receiver) => member(self.keep(receiver)),
        };
        let rest = Argument { is_spread: true, ..expr(Kind::Name("$arguments")).into() };
        let body = self.arena.slice(&[self.call(start, callee, None, &[rest])]);
        let parameters =
            [Parameter::named(&["$receiver"]), Parameter { is_variadic: true, ..Parameter::named(&["$arguments"]) }];
        let parameters = self.arena.slice(&parameters[usize::from(!is_unbound)..]);
        Kind::Closure(self.arena.alloc(Self::function(parameters, body)))
    }

    /// Reads the name that follows a dot.
    pub(super) fn member(&mut self, start: usize, receiver: Expr<'a>, access: Access) -> Parsed<Expr<'a>> {
        let name_start = self.start();
        let name = if self.peek(0) == Lexeme::StringStart || self.at("(") {
            self.primary()?
        } else {
            self.name().map(|name| self.finish(name_start, Kind::Text(name)))?
        };
        Ok(self.finish(start, Kind::Member { receiver: self.keep(receiver), name: self.keep(name), access }))
    }

    fn index(&mut self, start: usize, receiver: Expr<'a>) -> Parsed<Expr<'a>> {
        let index = match self.within("[", "]", |parser| parser.separated("]", Self::argument))? {
            [only] => only.value,
            several => self.finish(start, Kind::List(several)),
        };
        Ok(self.finish(start, Kind::Index { receiver: self.keep(receiver), index: self.keep(index) }))
    }

    pub(super) fn call(
        &self,
        start: usize,
        callee: Expr<'a>,
        type_argument: Option<&'a str>,
        arguments: &[Argument<'a>],
    ) -> Expr<'a> {
        let arguments = self.arena.slice(arguments);
        self.finish(start, Kind::Call { callee: self.keep(callee), type_argument, arguments })
    }

    fn has_type_arguments(&self) -> bool {
        let follower = self.type_arguments_length(0).map(|length| self.spelling(length));
        !self.is_groovy() && matches!(follower, Some("(" | "{" | "::"))
    }

    fn generic_call(&mut self, start: usize, callee: Expr<'a>) -> Parsed<Expr<'a>> {
        let length = self.type_arguments_length(0).unwrap_or(1);
        let last = (1..length).take_while(|ahead| self.is_name(*ahead) || self.spelling(*ahead) == ".").last();
        let class = last.map(|ahead| self.spelling(ahead));
        self.skip(length);
        let arguments = if self.at("(") { self.arguments()? } else { &[] };
        Ok(self.call(start, callee, class, arguments))
    }

    fn trailing_closure(&mut self, start: usize, before: Expr<'a>) -> Parsed<Expr<'a>> {
        let closure = self.closure()?.into();
        Ok(match before.kind {
            Kind::Call { callee, type_argument, arguments } if arguments.len() < LOOKAHEAD => {
                self.call(start, *callee, type_argument, &[arguments, &[closure]].concat())
            }
            _ => self.call(start, before, None, &[closure]),
        })
    }

    pub(super) fn arguments(&mut self) -> Parsed<&'a [Argument<'a>]> {
        self.within("(", ")", |parser| parser.separated(")", Self::argument))
    }

    pub(super) fn argument(&mut self) -> Parsed<Argument<'a>> {
        let start = self.start();
        let is_spread = self.eat("*");
        let separator = if self.is_groovy() { ":" } else { "=" };
        let label = if is_spread {
            self.eat(":").then(|| self.finish(start, Kind::Null))
        } else if self.is_name(0) && self.spelling(1) == separator {
            let label = self.name().map(|name| self.finish(start, Kind::Text(name)))?;
            self.skip(1);
            Some(label)
        } else {
            None
        };
        let first = self.expression()?;
        if label.is_none() && self.is_groovy() && self.eat(":") {
            return Ok(Argument { label: Some(self.keep(first)), value: self.expression()?, is_spread });
        }
        Ok(Argument { label: label.map(|label| self.keep(label)), value: first, is_spread })
    }

    pub(super) fn primary(&mut self) -> Parsed<Expr<'a>> {
        let start = self.start();
        let is_kotlin = !self.is_groovy();
        let kind = match self.peek(0) {
            Lexeme::StringStart => self.nested(Self::string)?,
            Lexeme::Symbol("(") => self.within("(", ")", Self::command)?.kind,
            Lexeme::Symbol("[") => self.collection()?,
            Lexeme::Symbol("{") => return self.closure(),
            Lexeme::Word("new") if !is_kotlin => return self.construction(),
            Lexeme::Word("switch") if !is_kotlin => self.switch()?,
            Lexeme::Word("if") => self.conditional()?,
            Lexeme::Word("try") => self.attempt()?,
            Lexeme::Word("return" | "throw" | "break" | "continue") => self.jump()?,
            Lexeme::Word("when") if is_kotlin => self.when()?,
            Lexeme::Word("object") if is_kotlin => self.skip_class().map(|()| Kind::Opaque("an anonymous object"))?,
            Lexeme::Word("fun") if is_kotlin => Kind::Closure(self.kotlin_function()?.1),
            Lexeme::Symbol("::") => {
                self.skip(1);
                self.name().map(|name| self.reference(start, None, name))?
            }
            _ => self.atom()?,
        };
        Ok(self.finish(start, kind))
    }

    fn atom(&mut self) -> Parsed<Kind<'a>> {
        self.skip(self.package_length());
        let kind = match self.peek(0) {
            Lexeme::Integer(number) => Kind::Integer(number),
            Lexeme::Decimal(number) => Kind::Decimal(number),
            Lexeme::Word("null" | "void") => Kind::Null,
            Lexeme::Word("true") => Kind::Bool(true),
            Lexeme::Word("false") => Kind::Bool(false),
            Lexeme::Word("this") if self.spelling(1) == "@" => {
                self.skip(2);
                Kind::Opaque("a labelled `this`")
            }
            Lexeme::Word(name) | Lexeme::Quoted(name) if self.spelling(0) != "else" => Kind::Name(name),
            _ => return Err(self.expected("an expression")),
        };
        self.skip(1);
        Ok(kind)
    }

    /// The number of tokens before the class in a name such as `java.util.Properties`.
    fn package_length(&self) -> usize {
        if !PACKAGE_ROOTS.contains(&self.spelling(0)) {
            return 0;
        }
        let is_package =
            |ahead| self.spelling(ahead).starts_with(char::is_lowercase) && self.spelling(ahead + 1) == ".";
        let length = (0..LOOKAHEAD).step_by(2).find(|ahead| !is_package(*ahead)).unwrap_or(0);
        if length >= 4 && self.spelling(length).starts_with(char::is_uppercase) { length } else { 0 }
    }

    fn string(&mut self) -> Parsed<Kind<'a>> {
        self.skip(1);
        let mut parts = Vec::new();
        while self.peek(0) != Lexeme::StringEnd {
            let start = self.start();
            parts.push(if let Lexeme::Text(text) = self.peek(0) {
                self.skip(1);
                self.finish(start, Kind::Text(text))
            } else {
                self.within("{", "}", |parser| {
                    parser.eat("->");
                    let statements = parser.statements()?;
                    Ok(if let [only] = statements { *only } else { parser.finish(start, Kind::Block(statements)) })
                })?
            });
        }
        self.skip(1);
        Ok(match parts[..] {
            [] => Kind::Text(""),
            [Expr { kind: kind @ Kind::Text(_), .. }] => kind,
            _ => Kind::Template(self.arena.slice(&parts)),
        })
    }

    fn collection(&mut self) -> Parsed<Kind<'a>> {
        self.within("[", "]", |parser| {
            if parser.eat(":") {
                return Ok(Kind::Map(&[]));
            }
            let items = parser.separated("]", Self::argument)?;
            Ok(if items.iter().any(|item| item.label.is_some()) { Kind::Map(items) } else { Kind::List(items) })
        })
    }

    pub(super) fn closure(&mut self) -> Parsed<Expr<'a>> {
        let start = self.start();
        let function = self.within("{", "}", |parser| {
            let takes_it = !parser.has_arrow();
            let parameters = if takes_it { &[] } else { parser.separated("->", Self::parameter)? };
            if !takes_it {
                parser.expect("->")?;
            }
            Ok(Function { takes_it, is_closure: true, ..Self::function(parameters, parser.statements()?) })
        })?;
        Ok(self.finish(start, Kind::Closure(self.arena.alloc(function))))
    }

    /// Whether the closure that was just opened begins with parameters.
    fn has_arrow(&self) -> bool {
        let fits = |ahead: &usize| match self.peek(*ahead) {
            Lexeme::Word("val" | "var" | "fun" | "as" | "case") | Lexeme::End => false,
            Lexeme::Symbol("," | "." | "<" | ">" | "?" | ":" | "*" | "[" | "]" | "...") => true,
            Lexeme::Symbol("(" | ")") => !self.is_groovy(),
            Lexeme::Symbol("=") => self.is_groovy(),
            Lexeme::Symbol(_) => false,
            _ => true,
        };
        (0..LOOKAHEAD).find(|ahead| !fits(ahead)).is_some_and(|ahead| self.spelling(ahead) == "->")
    }

    pub(super) fn parameter(&mut self) -> Parsed<Parameter<'a>> {
        self.skip_annotations()?;
        if self.is_groovy() { self.groovy_parameter() } else { self.kotlin_parameter() }
    }

    /// Reads a type, and gives the name of its class.
    pub(super) fn class(&mut self) -> Parsed<&'a str> {
        if self.is_groovy() { self.groovy_type() } else { self.nested(Self::kotlin_type) }
    }
}
