//! The cursor over tokens, and the statements that both languages write alike.

use super::lexer::{Lexeme, Token};
use super::{Dialect, Expr, Function, Kind, Parameter};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{Arena, Source, Span, limits};

pub(super) type Parsed<T> = Result<T, Box<Diagnostic>>;

/// How far the parser looks ahead to tell a type or a list of parameters from an expression.
pub(super) const LOOKAHEAD: usize = 96;

pub(super) struct Parser<'a> {
    source: &'a Source,
    pub(super) dialect: Dialect,
    pub(super) arena: &'a Arena,
    tokens: Vec<Token<'a>>,
    next: usize,
    depth: usize,
    /// Within brackets, a line's end does not end an expression.
    is_bracketed: bool,
}

impl<'a> Parser<'a> {
    pub(super) fn new(source: &'a Source, dialect: Dialect, tokens: Vec<Token<'a>>, arena: &'a Arena) -> Self {
        Self { source, dialect, arena, tokens, next: 0, depth: 0, is_bracketed: false }
    }

    pub(super) fn script(mut self) -> Result<&'a [Expr<'a>], Diagnostic> {
        let statements = self.statements().map_err(|error| *error)?;
        if self.peek(0) == Lexeme::End { Ok(statements) } else { Err(*self.expected("a statement")) }
    }

    pub(super) fn is_groovy(&self) -> bool {
        self.dialect == Dialect::Groovy
    }

    pub(super) fn token(&self, ahead: usize) -> Token<'a> {
        self.tokens[(self.next + ahead).min(self.tokens.len() - 1)]
    }

    pub(super) fn peek(&self, ahead: usize) -> Lexeme<'a> {
        self.token(ahead).lexeme
    }

    /// The symbol or keyword that lies ahead, or nothing for any other token.
    pub(super) fn spelling(&self, ahead: usize) -> &'a str {
        match self.peek(ahead) {
            Lexeme::Word(text) | Lexeme::Symbol(text) => text,
            _ => "",
        }
    }

    pub(super) fn is_name(&self, ahead: usize) -> bool {
        matches!(self.peek(ahead), Lexeme::Word(_) | Lexeme::Quoted(_))
    }

    /// Whether no blank stands before the token that lies ahead.
    pub(super) fn is_attached(&self, ahead: usize) -> bool {
        let before = (self.next + ahead).checked_sub(1).and_then(|index| self.tokens.get(index));
        before.is_some_and(|before| before.end == self.token(ahead).start)
    }

    pub(super) fn skip(&mut self, count: usize) {
        self.next = (self.next + count).min(self.tokens.len() - 1);
    }

    pub(super) fn at(&self, spelling: &str) -> bool {
        self.spelling(0) == spelling
    }

    pub(super) fn eat(&mut self, spelling: &str) -> bool {
        let is_there = self.at(spelling);
        self.skip(usize::from(is_there));
        is_there
    }

    pub(super) fn expect(&mut self, spelling: &str) -> Parsed<()> {
        if self.eat(spelling) { Ok(()) } else { Err(self.expected(&format!("`{spelling}`"))) }
    }

    /// Expects the bracket that closes the one at `opening`.
    pub(super) fn close(&mut self, spelling: &str, opening: usize) -> Parsed<()> {
        let place = self.source.span(opening..self.source.text().ceil_char_boundary(opening + 1));
        self.expect(spelling).map_err(|error| Box::new(error.label(place, "to close this")))
    }

    pub(super) fn name(&mut self) -> Parsed<&'a str> {
        let (Lexeme::Word(name) | Lexeme::Quoted(name)) = self.peek(0) else { return Err(self.expected("a name")) };
        self.skip(1);
        Ok(name)
    }

    pub(super) fn expected(&self, what: &str) -> Box<Diagnostic> {
        let token = self.token(0);
        let place = self.source.span(token.start..token.end);
        let found = match token.lexeme {
            Lexeme::End => "the end of the file".to_owned(),
            Lexeme::StringStart => "a string".to_owned(),
            _ => format!("`{}`", place.text()),
        };
        Box::new(Diagnostic::error(Code::ScriptSyntax, format!("expected {what}, found {found}")).at(place))
    }

    /// Whether the next token is on a new line, where that ends an expression.
    pub(super) fn is_line_broken(&self) -> bool {
        self.token(0).starts_line && !self.is_bracketed
    }

    pub(super) fn is_statement_over(&self) -> bool {
        self.token(0).starts_line || matches!(self.peek(0), Lexeme::End | Lexeme::Symbol(";" | "}" | ")"))
    }

    pub(super) fn start(&self) -> usize {
        self.token(0).start
    }

    /// From `start` to the end of the last token that was taken.
    pub(super) fn since(&self, start: usize) -> Span<'a> {
        let end = self.next.checked_sub(1).map_or(start, |last| self.tokens[last].end);
        self.source.span(start..end.max(start))
    }

    pub(super) fn finish(&self, start: usize, kind: Kind<'a>) -> Expr<'a> {
        Expr { kind, span: self.since(start) }
    }

    pub(super) fn keep(&self, expr: Expr<'a>) -> &'a Expr<'a> {
        self.arena.alloc(expr)
    }

    /// Every recursion passes through here, so that no script can exhaust the stack.
    pub(super) fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth == limits::SCRIPT_DEPTH {
            let token = self.token(0);
            let error = Diagnostic::error(Code::LimitExceeded, "this script is nested too deeply");
            return Err(Box::new(error.at(self.source.span(token.start..token.end))));
        }
        self.depth += 1;
        let result = read(self);
        self.depth -= 1;
        result
    }

    /// Reads something if that can be done, and otherwise goes back to where it began.
    pub(super) fn if_possible<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Option<T> {
        let before = (self.next, self.is_bracketed);
        read(self).inspect_err(|_| (self.next, self.is_bracketed) = before).ok()
    }

    /// Reads what stands between two brackets.
    pub(super) fn within<T>(
        &mut self,
        open: &str,
        close: &str,
        read: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        let opening = self.start();
        self.expect(open)?;
        let outer = std::mem::replace(&mut self.is_bracketed, open != "{");
        let inner = read(self)?;
        self.is_bracketed = outer;
        self.close(close, opening)?;
        Ok(inner)
    }

    /// Reads items with commas between them, up to but not including `close`. A comma may follow the last.
    pub(super) fn separated<T: Copy>(
        &mut self,
        close: &str,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<&'a [T]> {
        let mut items = Vec::new();
        while !self.at(close) {
            items.push(item(self)?);
            if !self.eat(",") {
                break;
            }
        }
        Ok(self.arena.slice(&items))
    }

    /// Passes over a bracket and all up to its partner.
    pub(super) fn skip_brackets(&mut self) -> Parsed<()> {
        let opening = self.start();
        let mut open = 0_usize;
        loop {
            match self.peek(0) {
                Lexeme::Symbol("(" | "[" | "{") => open += 1,
                Lexeme::Symbol(")" | "]" | "}") => open = open.saturating_sub(1),
                Lexeme::End => return self.close("}", opening),
                _ => {}
            }
            self.skip(1);
            if open == 0 {
                return Ok(());
            }
        }
    }

    pub(super) fn skip_annotations(&mut self) -> Parsed<()> {
        while self.eat("@") {
            self.name()?;
            while self.is_attached(0) && (self.eat(".") || self.eat(":")) {
                self.name()?;
            }
            if self.at("(") && !self.token(0).starts_line {
                self.skip_brackets()?;
            }
        }
        Ok(())
    }

    /// The number of tokens in the type arguments that open `ahead`, if that is what they are.
    pub(super) fn type_arguments_length(&self, ahead: usize) -> Option<usize> {
        let mut open = 0_usize;
        for length in 0..LOOKAHEAD {
            match self.peek(ahead + length) {
                Lexeme::Symbol("<") => open += 1,
                _ if open == 0 => return None,
                Lexeme::Symbol(">") if open == 1 => return Some(length + 1),
                Lexeme::Symbol(">") => open -= 1,
                Lexeme::Word(_) | Lexeme::Symbol("." | "," | "?" | "*" | "[" | "]" | ":") => {}
                Lexeme::Symbol("(" | ")" | "->") if !self.is_groovy() => {}
                _ => return None,
            }
        }
        None
    }

    pub(super) fn statements(&mut self) -> Parsed<&'a [Expr<'a>]> {
        let mut statements = Vec::new();
        loop {
            while self.eat(";") {}
            let ends_arm = self.is_groovy() && (self.at("case") || self.at("default") && self.spelling(1) == ":");
            if ends_arm || matches!(self.peek(0), Lexeme::End | Lexeme::Symbol("}")) {
                return Ok(self.arena.slice(&statements));
            }
            let statement = self.statement()?;
            statements.push(statement);
            let is_declaration = matches!(statement.kind, Kind::Function { .. } | Kind::Object { .. });
            if !self.is_statement_over() && !is_declaration {
                return Err(self.expected("the end of the statement"));
            }
        }
    }

    pub(super) fn statement(&mut self) -> Parsed<Expr<'a>> {
        self.nested(|parser| {
            parser.skip_annotations()?;
            let start = parser.start();
            let kind = match parser.spelling(0) {
                "import" | "package" if parser.is_name(1) => parser.import(),
                "while" => parser.while_loop()?,
                "do" => parser.do_loop()?,
                _ if parser.is_groovy() => return parser.groovy_statement(),
                _ => return parser.kotlin_statement(),
            };
            Ok(parser.finish(start, kind))
        })
    }

    fn import(&mut self) -> Kind<'a> {
        let is_import = self.at("import");
        self.skip(1);
        self.eat("static");
        let start = self.start();
        while !self.is_statement_over() {
            self.skip(1);
        }
        if is_import { Kind::Import(self.since(start).text()) } else { Kind::Block(&[]) }
    }

    pub(super) fn block(&mut self) -> Parsed<Expr<'a>> {
        let start = self.start();
        let statements = self.within("{", "}", Self::statements)?;
        Ok(self.finish(start, Kind::Block(statements)))
    }

    /// What follows `if (…)` and its like: a block, or one statement.
    pub(super) fn body(&mut self) -> Parsed<&'a Expr<'a>> {
        let body = if self.at("{") { self.block()? } else { self.statement()? };
        Ok(self.keep(body))
    }

    pub(super) fn condition(&mut self) -> Parsed<&'a Expr<'a>> {
        self.within("(", ")", Self::expression).map(|condition| self.keep(condition))
    }

    pub(super) fn conditional(&mut self) -> Parsed<Kind<'a>> {
        self.expect("if")?;
        let condition = self.condition()?;
        let then = self.body()?;
        // In a `when`, an `else` with an arrow is the next arm.
        let ahead = usize::from(self.at(";"));
        let has_else = self.spelling(ahead) == "else" && self.spelling(ahead + 1) != "->";
        self.skip(if has_else { ahead + 1 } else { 0 });
        let otherwise = has_else.then(|| self.body()).transpose()?;
        Ok(Kind::If { condition, then, otherwise })
    }

    fn while_loop(&mut self) -> Parsed<Kind<'a>> {
        self.expect("while")?;
        Ok(Kind::While { condition: self.condition()?, body: self.body()?, step: None, tests_first: true })
    }

    fn do_loop(&mut self) -> Parsed<Kind<'a>> {
        self.expect("do")?;
        let body = self.body()?;
        self.expect("while")?;
        Ok(Kind::While { condition: self.condition()?, body, step: None, tests_first: false })
    }

    pub(super) fn attempt(&mut self) -> Parsed<Kind<'a>> {
        self.expect("try")?;
        let body = self.body()?;
        let mut handlers = Vec::new();
        while self.eat("catch") {
            let name = self.within("(", ")", Self::caught_name)?;
            let parameter = Parameter::named(self.arena.slice(&[name]));
            let handler = self.within("{", "}", Self::statements)?;
            handlers.push(Self::function(self.arena.slice(&[parameter]), handler));
        }
        let finally = self.eat("finally").then(|| self.body()).transpose()?;
        Ok(Kind::Try { body, handlers: self.arena.slice(&handlers), finally })
    }

    /// The name stands after the types in Groovy, and before them in Kotlin.
    fn caught_name(&mut self) -> Parsed<&'a str> {
        self.skip_annotations()?;
        let mut name = self.name()?;
        while self.is_name(0) || matches!(self.spelling(0), "." | "|" | ":") {
            name = if self.is_groovy() { self.spelling(0) } else { name };
            self.skip(1);
        }
        Ok(name)
    }

    pub(super) fn function(parameters: &'a [Parameter<'a>], body: &'a [Expr<'a>]) -> Function<'a> {
        Function {
            parameters,
            body,
            takes_it: false,
            is_extension: false,
            is_closure: false,
            is_constructor: false,
            base: None,
        }
    }

    /// `return`, `throw`, `break` or `continue`.
    pub(super) fn jump(&mut self) -> Parsed<Kind<'a>> {
        let keyword = self.name()?;
        let label = (self.is_attached(0) && self.eat("@")).then(|| self.name()).transpose()?;
        let has_value = !self.is_statement_over() && !self.at("else") && !self.at(",");
        let value = has_value.then(|| self.expression()).transpose()?.map(|value| self.keep(value));
        Ok(match (keyword, value) {
            ("return", _) => Kind::Return { value, label },
            ("throw", Some(value)) => Kind::Throw(value),
            ("throw", None) => return Err(self.expected("an exception")),
            _ if label.is_some() || has_value => Kind::Opaque("a jump to a label"),
            ("break", _) => Kind::Break,
            _ => Kind::Continue,
        })
    }
}
