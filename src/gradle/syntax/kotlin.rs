//! Kotlin's own statements: declarations, types, `for` and `when`.

use super::lexer::Lexeme;
use super::parser::{Parsed, Parser};
use super::{Arm, Declaration, Expr, Function, Kind, Parameter, Test};
use crate::gradle::names;

const MODIFIERS: &str = "private internal public protected const lateinit inline noinline crossinline infix operator \
    override open abstract sealed data enum annotation companion suspend tailrec value final";

impl<'a> Parser<'a> {
    pub(super) fn kotlin_statement(&mut self) -> Parsed<Expr<'a>> {
        let start = self.start();
        self.skip_kotlin_modifiers()?;
        let has_modifier = |wanted| self.since(start).text().split_whitespace().any(|word| word == wanted);
        let is_companion = has_modifier("companion");
        let is_enum = has_modifier("enum");
        let kind = match self.spelling(0) {
            "object" if is_companion => {
                self.skip(1 + usize::from(self.is_name(1)));
                Kind::Object { name: "Companion", members: self.within("{", "}", Self::statements)? }
            }
            "class" if !is_enum && let Some(class) = self.if_possible(Self::kotlin_class) => class,
            "val" | "var" => self.property()?,
            "fun" if self.spelling(1) != "(" && self.spelling(1) != "interface" => {
                let (name, function) = self.kotlin_function()?;
                Kind::Function { name, function }
            }
            "object" if self.is_name(1) && self.spelling(2) == "{" => {
                self.skip(1);
                Kind::Object { name: self.name()?, members: self.within("{", "}", Self::statements)? }
            }
            "class" | "interface" | "object" | "fun" | "typealias" if self.is_name(1) => {
                let name = self.spelling(1);
                self.skip_class()?;
                Kind::Object { name, members: &[] }
            }
            "for" => self.kotlin_for()?,
            // A label changes nothing, unless a jump names it.
            _ if self.spelling(1) == "@" && matches!(self.spelling(2), "for" | "while" | "do") => {
                self.skip(2);
                return self.statement();
            }
            _ => return self.expression(),
        };
        Ok(self.finish(start, kind))
    }

    fn skip_kotlin_modifiers(&mut self) -> Parsed<()> {
        let is_operator = |word| matches!(word, "in" | "is" | "as" | "to");
        while names::is_among(self.spelling(0), MODIFIERS)
            && self.is_name(1)
            && !self.token(1).starts_line
            && !is_operator(self.spelling(1))
        {
            self.skip(1);
            self.skip_annotations()?;
        }
        Ok(())
    }

    /// Reads a class that has only a primary constructor, properties, functions and other classes.
    fn kotlin_class(&mut self) -> Parsed<Kind<'a>> {
        self.expect("class")?;
        let (name, _) = self.declared_name()?;
        let parameters = self.at("(").then(|| self.parameters()).transpose()?.unwrap_or_default();
        let mut base = None;
        let mut has_supertype = self.eat(":");
        while has_supertype {
            let start = self.start();
            let class = self.class().map(|class| self.finish(start, Kind::Name(class)))?;
            if self.at("(") {
                base = Some(self.arguments().map(|arguments| self.keep(self.call(start, class, None, arguments)))?);
            }
            has_supertype = self.eat(",");
        }
        let members = self.at("{").then(|| self.within("{", "}", Self::statements)).transpose()?.unwrap_or_default();
        let is_member = |it: &Expr| matches!(it.kind, Kind::Declare(_) | Kind::Function { .. } | Kind::Object { .. });
        if !members.iter().all(is_member) || !self.is_statement_over() {
            return Err(self.expected("a plain class"));
        }
        let constructor = Function { is_constructor: true, base, ..Self::function(parameters, members) };
        Ok(Kind::Function { name, function: self.arena.alloc(constructor) })
    }

    fn parameters(&mut self) -> Parsed<&'a [Parameter<'a>]> {
        self.within("(", ")", |parser| parser.separated(")", Self::parameter))
    }

    /// Passes over a class: its header, which may go on over lines after a comma or a colon, and its body.
    pub(super) fn skip_class(&mut self) -> Parsed<()> {
        let mut continues = true;
        loop {
            let spelling = self.spelling(0);
            let is_over =
                self.is_statement_over() && !continues && !matches!(spelling, "{" | ":" | "constructor" | "@");
            if is_over || self.peek(0) == Lexeme::End {
                return Ok(());
            }
            match spelling {
                "{" => return self.skip_brackets(),
                "(" => self.skip_brackets()?,
                _ => self.skip(1),
            }
            continues = matches!(spelling, "," | ":" | "=");
        }
    }

    pub(super) fn kotlin_type(&mut self) -> Parsed<&'a str> {
        self.skip_annotations()?;
        self.eat("suspend");
        let mut class = "Function";
        loop {
            if self.at("(") {
                self.skip_brackets()?;
            } else {
                class = self.name()?;
                self.skip_type_arguments();
            }
            self.eat("?");
            if !self.at(".") || self.token(0).starts_line {
                break;
            }
            let is_function = self.spelling(1) == "(";
            class = if is_function { "Function" } else { class };
            self.skip(1);
        }
        if class == "Function" && self.eat("->") {
            self.class()?;
        }
        Ok(class)
    }

    fn skip_type_arguments(&mut self) {
        self.skip(self.type_arguments_length(0).unwrap_or(0));
    }

    /// Reads `name` or `Receiver<T>.name`, and says which it was.
    fn declared_name(&mut self) -> Parsed<(&'a str, bool)> {
        self.skip_type_arguments();
        let mut is_extension = false;
        loop {
            let name = self.name()?;
            self.skip_type_arguments();
            if !self.eat(".") && !self.eat("?.") {
                return Ok((name, is_extension));
            }
            is_extension = true;
        }
    }

    fn annotated_type(&mut self) -> Parsed<Option<&'a str>> {
        self.eat(":").then(|| self.class()).transpose()
    }

    /// Reads `name` or `(first, second)`, each with its type if it has one.
    fn pattern(&mut self) -> Parsed<&'a [&'a str]> {
        let typed_name = |parser: &mut Self| {
            let name = parser.name()?;
            parser.annotated_type().map(|_| name)
        };
        if self.at("(") {
            let names = self.within("(", ")", |parser| parser.separated(")", typed_name))?;
            self.annotated_type()?;
            // One name in brackets still takes its value apart.
            return Ok(self.arena.slice(&[names, &["_"]].concat()));
        }
        typed_name(self).map(|name| self.arena.slice(&[name]))
    }

    fn property(&mut self) -> Parsed<Kind<'a>> {
        let is_constant = self.name()? == "val";
        let (names, is_extension) = if self.at("(") {
            (self.pattern()?, false)
        } else {
            self.declared_name().map(|(name, is_extension)| (self.arena.slice(&[name]), is_extension))?
        };
        let class = self.annotated_type()?;
        // A getter is a function whose name begins with `get`, which is how Groovy sees one too.
        if let ([name], "get", "(", ")") = (names, self.spelling(0), self.spelling(1), self.spelling(2)) {
            self.skip(3);
            self.annotated_type()?;
            let function = Function { is_extension, ..Self::function(&[], self.function_body()?) };
            let name = self.arena.str(&names::joined("get", name));
            return Ok(Kind::Function { name, function: self.arena.alloc(function) });
        }
        let is_delegated = self.eat("by");
        let value = (is_delegated || self.eat("=")).then(|| self.expression()).transpose()?;
        Ok(Kind::Declare(self.arena.alloc(Declaration { names, class, value, is_delegated, is_constant })))
    }

    pub(super) fn kotlin_function(&mut self) -> Parsed<(&'a str, &'a Function<'a>)> {
        self.expect("fun")?;
        let (name, is_extension) = if self.at("(") { ("", false) } else { self.declared_name()? };
        let parameters = self.parameters()?;
        self.annotated_type()?;
        let function = Function { is_extension, ..Self::function(parameters, self.function_body()?) };
        Ok((name, self.arena.alloc(function)))
    }

    fn function_body(&mut self) -> Parsed<&'a [Expr<'a>]> {
        if self.eat("=") {
            self.expression().map(|value| self.arena.slice(&[value]))
        } else if self.at("{") {
            self.within("{", "}", Self::statements)
        } else {
            // It is abstract.
            Ok(&[])
        }
    }

    pub(super) fn kotlin_parameter(&mut self) -> Parsed<Parameter<'a>> {
        self.skip_kotlin_modifiers()?;
        let is_variadic = self.is_name(1) && self.eat("vararg");
        let is_property = self.eat("val") || self.eat("var");
        let names = self.pattern()?;
        let default = self.eat("=").then(|| self.expression()).transpose()?;
        Ok(Parameter { names, default, is_variadic, is_property })
    }

    fn kotlin_for(&mut self) -> Parsed<Kind<'a>> {
        self.expect("for")?;
        let (names, items) = self.within("(", ")", |parser| {
            let names = parser.pattern()?;
            parser.expect("in")?;
            Ok((names, parser.expression()?))
        })?;
        Ok(Kind::For { names, items: self.keep(items), body: self.body()? })
    }

    pub(super) fn when(&mut self) -> Parsed<Kind<'a>> {
        self.expect("when")?;
        let subject = self.at("(").then(|| self.within("(", ")", Self::statement)).transpose()?;
        let arms = self.within("{", "}", |parser| {
            let mut arms = Vec::new();
            while !parser.at("}") {
                let tests = if parser.eat("else") { &[] } else { parser.separated("->", Self::test)? };
                parser.expect("->")?;
                arms.push(Arm { tests, body: *parser.body()? });
                parser.eat(";");
            }
            Ok(parser.arena.slice(&arms))
        })?;
        Ok(Kind::When { subject: subject.map(|subject| self.keep(subject)), arms, falls_through: false })
    }

    fn test(&mut self) -> Parsed<Test<'a>> {
        let is_negated = matches!(self.spelling(1), "in" | "is") && self.eat("!");
        if self.eat("in") {
            Ok(Test::In { items: self.expression()?, is_negated })
        } else if self.eat("is") {
            Ok(Test::Is { class: self.class()?, is_negated })
        } else {
            self.expression().map(Test::Matches)
        }
    }
}
