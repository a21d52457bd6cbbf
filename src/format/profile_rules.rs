//! A baseline profile as text: the classes and methods that Android should compile before an app's first start.
//!
//! ```text
//! Lorg/example/Main;
//! HSPLorg/example/ui/**;->draw*(**)V
//! ```

use std::fmt::Write;

use foldhash::HashMap;

use super::glob::Glob;

bitflags::bitflags! {
    /// When a method runs.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub(crate) struct Usage: u8 {
        const HOT = 1;
        const STARTUP = 1 << 1;
        const AFTER_STARTUP = 1 << 2;
    }
}

const LETTERS: [(char, Usage); 3] = [('H', Usage::HOT), ('S', Usage::STARTUP), ('P', Usage::AFTER_STARTUP)];
const ANY_METHOD: &str = "**(**)**";

#[derive(Default)]
pub(crate) struct ProfileRules<'a> {
    /// By the descriptor of a class.
    exact: HashMap<&'a str, ClassRules<'a>>,
    /// By what stands before the first wildcard. Compose alone has thousands.
    patterns: HashMap<&'a str, Vec<(Glob, ClassRules<'a>)>>,
}

#[derive(Default)]
struct ClassRules<'a> {
    /// The class is loaded as the app starts.
    is_listed: bool,
    of_every_method: Usage,
    /// By a method's name and descriptor.
    exact: HashMap<&'a str, Usage>,
    patterns: Vec<(Glob, Usage)>,
}

/// What the rules say of one class.
pub(crate) struct ClassUsage<'r, 'a>(Vec<&'r ClassRules<'a>>);

/// `None` if the text has no wildcard.
fn pattern(text: &str) -> Option<Glob> {
    let escape = |letter| if "[{}\\".contains(letter) { format!("[{letter}]") } else { String::from(letter) };
    text.contains(['*', '?']).then(|| Glob::parse(&text.chars().map(escape).collect::<String>())).flatten()
}

impl<'a> ProfileRules<'a> {
    /// Adds the rules of a text, and returns its lines that are none.
    pub(crate) fn add(&mut self, text: &'a str) -> Vec<&'a str> {
        let lines = text.lines().map(|line| line.split('#').next().unwrap_or(line).trim());
        lines.filter(|line| !line.is_empty() && self.add_rule(line).is_none()).collect()
    }

    fn add_rule(&mut self, line: &'a str) -> Option<()> {
        let target = line.trim_start_matches(['H', 'S', 'P']);
        let letters = &line[..line.len() - target.len()];
        let usage: Usage = LETTERS.iter().filter(|(letter, _)| letters.contains(*letter)).map(|(_, it)| *it).collect();
        let (class, method) = target.split_once("->").map_or((target, None), |(class, method)| (class, Some(method)));
        let is_class = class.starts_with('[') || class.starts_with('L') && class.ends_with([';', '*']);
        let is_method = |method: &str| method.contains('(') && method.contains(')') && !usage.is_empty();
        (is_class && method.map_or(usage.is_empty(), is_method)).then_some(())?;

        let rules = match pattern(class) {
            Some(glob) => {
                let alike = self.patterns.entry(class.split(['*', '?']).next()?).or_default();
                alike.push((glob, ClassRules::default()));
                &mut alike.last_mut()?.1
            }
            None => self.exact.entry(class).or_default(),
        };
        // After a `+` come the classes that a call was seen to reach.
        match method.map(|method| method.split('+').next().unwrap_or(method)) {
            None => rules.is_listed = true,
            Some(ANY_METHOD) => rules.of_every_method |= usage,
            Some(method) => match pattern(method) {
                Some(glob) => rules.patterns.push((glob, usage)),
                None => *rules.exact.entry(method).or_default() |= usage,
            },
        }
        Some(())
    }

    /// `None` if no rule is about the class with this descriptor.
    pub(crate) fn of_class(&self, class: &str) -> Option<ClassUsage<'_, 'a>> {
        let candidates = (0..=class.len()).filter_map(|len| self.patterns.get(class.get(..len)?)).flatten();
        let matching = candidates.filter(|(glob, _)| glob.matches(class)).map(|(_, rules)| rules);
        let all: Vec<_> = self.exact.get(class).into_iter().chain(matching).collect();
        (!all.is_empty()).then_some(ClassUsage(all))
    }
}

impl ClassUsage<'_, '_> {
    pub(crate) fn is_listed(&self) -> bool {
        self.0.iter().any(|rules| rules.is_listed)
    }

    pub(crate) fn of_method(&self, signature: &str) -> Usage {
        let of_rules = |rules: &&ClassRules| {
            let matching = rules.patterns.iter().filter(|(glob, _)| glob.matches(signature)).map(|(_, usage)| *usage);
            matching.chain(rules.exact.get(signature).copied()).collect::<Usage>() | rules.of_every_method
        };
        self.0.iter().map(of_rules).collect()
    }

    /// The rules, with no wildcards, for a class that has these methods.
    pub(crate) fn spelled_out(&self, class: &str, methods: &[String]) -> String {
        let mut text = if self.is_listed() { format!("{class}\n") } else { String::new() };
        for method in methods {
            let usage = self.of_method(method);
            if !usage.is_empty() {
                text.extend(LETTERS.iter().filter(|(_, it)| usage.contains(*it)).map(|(letter, _)| letter));
                let _ = writeln!(text, "{class}->{method}");
            }
        }
        text
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rules_add_up_and_one_star_stays_in_its_package() {
        let mut rules = ProfileRules::default();
        let text =
            "La/*; # note\nHLa/B;->draw*([I)V\nSLa/**;->**(**)**\nPLa/B;->run()V+La/C;\nHLa/B;\nLa/B;->f()V\nrun";
        assert_eq!(rules.add(text), ["HLa/B;", "La/B;->f()V", "run"]);
        let spelled =
            |class| rules.of_class(class).unwrap().spelled_out(class, &["drawAll([I)V".into(), "run()V".into()]);
        assert_eq!(spelled("La/B;"), "La/B;\nHSLa/B;->drawAll([I)V\nSPLa/B;->run()V\n");
        assert_eq!(spelled("La/b/C;"), "SLa/b/C;->drawAll([I)V\nSLa/b/C;->run()V\n");
        assert!(rules.of_class("Lb/A;").is_none());
    }
}
