//! A source file as an annotation processor sees it: all but the bodies of its functions.
//!
//! This is no parser. Whatever it is unsure of counts as a declaration, which costs only time.

mod tokens;

use std::hash::Hasher;

use self::tokens::{Kind, Token};
use crate::plan::Language;
use crate::source::{Digest, Digester};

/// It stays the same when only the inside of a function changes.
pub(super) fn digest(text: &[u8], language: Language) -> Digest {
    let mut seen = Digester::default();
    let outlined = tokens::split(text, language).and_then(|tokens| match language {
        Language::Java => java(&tokens, &mut seen),
        Language::Kotlin => kotlin(&tokens, &mut seen),
    });
    if outlined.is_some() { seen.digest() } else { Digest::of(("whole", text)) }
}

fn keep(tokens: &[Token], seen: &mut Digester) {
    tokens.iter().for_each(|token| seen.write(token.text));
}

/// How many tokens there are from an opening bracket to its partner. Any other token stands alone.
fn group(tokens: &[Token]) -> Option<usize> {
    let mut open = 0_i32;
    let is_last = |token: &Token| {
        open += i32::from(token.opens()) - i32::from(token.closes());
        open <= 0
    };
    tokens.iter().position(is_last).map(|last| last + 1)
}

/// Braces hold declarations only after the keyword of a type, and as an annotation's default value.
fn java(mut tokens: &[Token], seen: &mut Digester) -> Option<()> {
    let mut is_declaring = false;
    while let [first, ..] = tokens {
        let is_entered = first.is("{") && is_declaring;
        let (taken, rest) = tokens.split_at(if is_entered { 1 } else { group(tokens)? });
        keep(if first.is("{") { &taken[..1] } else { taken }, seen);
        let is_default_value = first.is("default") && rest.iter().find(|it| it.is_code()).is_some_and(|it| it.is("{"));
        if is_default_value || first.is_any(&["class", "interface", "enum", "record"]) {
            is_declaring = true;
        } else if first.is_any(&["{", "}", ";"]) {
            is_declaring = false;
        }
        tokens = rest;
    }
    Some(())
}

/// Only what follows `fun` is left out, since any other block may decide the type of a property.
fn kotlin(mut tokens: &[Token], seen: &mut Digester) -> Option<()> {
    while let Some(start) = tokens.iter().position(|token| token.is("fun")) {
        let (header, has_type) = function_header(&tokens[start + 1..])?;
        let (before, rest) = tokens.split_at(start + 1 + header);
        keep(before, seen);
        let (body, rest) = rest.split_at(function_body(rest)?);
        // A contract tells callers what they may take for granted.
        if body.iter().any(|token| token.is("contract")) {
            keep(body, seen);
        } else if has_type || body.first().is_some_and(|first| first.is("{")) {
            keep(body.get(..1).unwrap_or_default(), seen);
        } else {
            // The function has the type of its expression, in which a string is a string whatever it says.
            body.iter().for_each(|token| seen.write(if token.kind == Kind::String { b"\"" } else { token.text }));
        }
        tokens = rest;
    }
    keep(tokens, seen);
    Some(())
}

fn starts_declaration(token: Token) -> bool {
    token.is_any(&["fun", "val", "var", "class", "object", "interface", "init", "constructor", "typealias"])
}

/// The number of tokens before a function's body, or before what follows one that has none, and whether they name
/// the type of its result.
fn function_header(tokens: &[Token]) -> Option<(usize, bool)> {
    let mut at = 0;
    let mut has_type = false;
    let mut follows_parameters = false;
    while let Some(&token) = tokens.get(at) {
        if token.is_any(&["{", "=", ";"]) || token.closes() || starts_declaration(token) {
            break;
        }
        if token.is_code() {
            has_type |= follows_parameters && token.is(":");
            follows_parameters = token.is("(");
        }
        at += group(&tokens[at..])?;
    }
    Some((at, has_type))
}

/// The number of tokens that surely belong to the body with which `tokens` start. An expression may go on after a line
/// has ended, but so may the class.
fn function_body(tokens: &[Token]) -> Option<usize> {
    match tokens.first() {
        Some(first) if first.is("{") => return group(tokens),
        Some(first) if first.is("=") => {}
        _ => return Some(0),
    }
    let mut at = 1 + tokens[1..].iter().take_while(|token| !token.is_code()).count();
    while let Some(&token) = tokens.get(at) {
        // A comment can hold the end of a line, and the next declaration's documentation.
        if matches!(token.kind, Kind::LineEnd | Kind::Comment) || token.is_any(&[";", ","]) || token.closes() {
            break;
        }
        if token.is("@") || starts_declaration(token) {
            return Some(0);
        }
        at += group(&tokens[at..])?;
    }
    Some(at)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether putting one text or another in the place of `§` makes a difference.
    fn shows(language: Language, source: &str, [one, other]: [&str; 2]) -> bool {
        let with = |text| digest(source.replace('§', text).as_bytes(), language);
        with(one) != with(other)
    }

    #[test]
    fn in_java_only_the_insides_of_methods_and_initialisers_are_hidden() {
        let shows = |source| shows(Language::Java, source, ["a", "b"]);
        let hidden = [
            "class A { void f() throws E { §(); } }",
            "class A { @B(C.class) A() { if (x) { §(\"}\", '}', '\\''); /* } */ } } }",
            "interface A { default void f() { §(); } }",
            "class A { static { §(); } class B { Runnable r = () -> { §(); }; } }",
            "class A { String f() { return \"\"\"\n \" } \\\"\"\" §\"\"\"; } }",
        ];
        let shown = [
            "class A { void f(int §) { } }",
            "class A { void f() { } /** § */ void g() { } }",
            "class A { void f() { g(\"{\"); } private int §; }",
            "class A { @Query({\"§\"}) void f() { } }",
            "class A { static final String Q = \"§\"; }",
            "class A { void f() { } record B(int c) { int §() { } } }",
            "enum A { B { }, §; }",
            "@interface A { String[] b() default { \"§\" }; }",
            "class A { void f() { \\u007d int §; void g() \\u007b } }",
            "class A { void f() { §",
        ];
        assert_eq!(hidden.into_iter().find(|source| shows(source)), None);
        assert_eq!(shown.into_iter().find(|source| !shows(source)), None);
    }

    #[test]
    fn in_kotlin_only_what_cannot_change_a_type_is_hidden() {
        let shows = |source| shows(Language::Kotlin, source, ["a", "b"]);
        let hidden = [
            "class A { @B fun <T : () -> Unit> T.f(x: Int = 1) { §() } }",
            "fun f(): Int =\n  run {\n §\n }\nval c = 1",
            "private fun f() = g(\"§ ${h(\"}\")}\")",
            "fun f() { /* /* } */ } */ `}`(\"\"\"}\\\"\"\"\", '}', §) }",
        ];
        let shown = [
            "fun f() = §",
            "fun <T : C> f() = §",
            "fun f(x: String = \"§\") { }",
            "fun f(): Int = 1\n@Query(\"§\") fun g()",
            "fun f(): Int = 1 @Query(\"§\") fun g()",
            "fun f(): Int = 1 /** § */\nfun g()",
            "fun f() = 1; const val Q = \"§\"",
            "interface A { fun f(): Int\n companion object { val § = 1 } }",
            "fun interface A { fun §() }",
            "val c by lazy { § }",
            "fun f() { contract { § } }",
            "fun f() { $$\"${\" }\nval § = \"}\"",
        ];
        assert_eq!(hidden.into_iter().find(|source| shows(source)), None);
        assert_eq!(shown.into_iter().find(|source| !shows(source)), None);
    }

    proptest::proptest! {
        #![proptest_config(proptest::test_runner::Config {
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            failure_persistence: None,
            ..Default::default()
        })]

        #[test]
        fn a_declaration_before_any_text_shows(text in r#"(fun|class|[a =:@;{}()'"`$/*\\\n]|"""){0,24}"#) {
            for language in [Language::Java, Language::Kotlin] {
                assert!(shows(language, &format!("class § {text}"), ["A", "B"]));
            }
        }
    }
}
