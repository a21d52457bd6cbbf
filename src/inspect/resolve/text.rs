//! Answers as text: a line for each resource, and under it what led to its value.

use std::fmt::{self, Display, Formatter};

use super::{Answer, Choice};

impl Display for Answer {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        self.choice.write(f, "")?;
        self.aliases.iter().try_for_each(|alias| alias.write(f, "  → "))?;
        self.parents.iter().try_for_each(|parent| parent.write(f, "  parent "))?;
        for item in &self.items {
            write!(f, "    {} = {}", item.name.escape_debug(), item.written)?;
            item.from.iter().try_for_each(|from| write!(f, "  (from {})", from.escape_debug()))?;
            item.source.iter().try_for_each(|source| write!(f, "  {source}"))?;
            writeln!(f)?;
        }
        Ok(())
    }
}

impl Choice {
    fn write(&self, f: &mut Formatter, lead: &str) -> fmt::Result {
        write!(f, "{lead}{} [{}]", self.resource.escape_debug(), self.config)?;
        self.written.iter().try_for_each(|written| write!(f, " = {written}"))?;
        self.source.iter().try_for_each(|source| write!(f, "  {source}"))?;
        writeln!(f)?;
        for (number, step) in (1..).zip(&self.steps) {
            let left = if step.left.is_empty() { "nothing".to_owned() } else { step.left.join(", ") };
            writeln!(f, "    {number}. {}", step.reason)?;
            if !step.removed.is_empty() {
                writeln!(f, "       removes {}\n       leaves  {left}", step.removed.join(", "))?;
            }
        }
        Ok(())
    }
}
