//! Permissions in words and columns.

use std::fmt;

use crate::check::permissions::{Feature, Grant, Origin, Permission};
use crate::diagnostic::list;
use crate::framework::permissions::{Level, short_name};

impl Permission<'_> {
    /// Who brought it, in a word.
    pub(crate) fn from(&self) -> &str {
        self.library.unwrap_or(if self.origin == Origin::Android { "Android" } else { "app" })
    }

    /// When the app holds it, in words.
    pub(crate) fn when_granted(&self) -> String {
        let granted = match self.granted {
            Grant::Install => "at install",
            Grant::Runtime => "at run time",
            Grant::Settings => "in Settings",
            Grant::Adb => "only by adb",
            Grant::Role => "with a role",
            Grant::Never => "never",
            Grant::Unknown => "unknown",
        };
        self.max_sdk.map_or(granted.to_owned(), |max| format!("{granted}, to API {max}"))
    }

    fn row(&self) -> [String; 7] {
        let features = self.features.iter().map(|Feature { name, required }| {
            format!("{}{}", name.trim_start_matches("android.hardware."), if *required { "" } else { " (optional)" })
        });
        [
            short_name(&self.name).to_owned(),
            self.level.map_or("unknown", Level::name).to_owned(),
            self.when_granted(),
            self.group.unwrap_or_default().to_owned(),
            features.collect::<Vec<_>>().join(", "),
            self.reason.as_ref().map_or(self.from().to_owned(), |reason| format!("{}: {reason}", self.from())),
            match self.used_by.as_deref() {
                Some([]) if self.seems_unneeded() => "no known call".to_owned(),
                users => users.unwrap_or_default().join(", "),
            },
        ]
    }

    /// Whether a manifest asks the user for it, though no call that apkiln knows needs it.
    fn seems_unneeded(&self) -> bool {
        let is_unused = self.used_by.as_ref().is_some_and(Vec::is_empty);
        is_unused && self.level == Some(Level::Dangerous) && self.origin != Origin::Android
    }
}

/// Permissions in columns, for people.
pub(crate) struct Columns<'p, 'a>(pub(crate) &'p [Permission<'a>]);

impl fmt::Display for Columns<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.0.is_empty() {
            return writeln!(f, "The app has no permissions.");
        }
        let used_by = if self.0.iter().any(|it| it.used_by.is_some()) { "USED BY" } else { "" };
        let heading = ["PERMISSION", "LEVEL", "GRANTED", "GROUP", "IMPLIES", "FROM", used_by].map(str::to_owned);
        let rows: Vec<_> = [heading].into_iter().chain(self.0.iter().map(Permission::row)).collect();
        // One very long name should not push every other row off the screen.
        let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).filter(|it| *it <= 44).max();
        let widths: [usize; 7] = std::array::from_fn(|column| width(column).unwrap_or(0));
        for row in &rows {
            let mut line = String::new();
            let mut start = 0;
            for (cell, width) in row.iter().zip(widths) {
                // After a cell that is wider than its column, the row goes on below, where the columns are.
                if line.chars().count() > start && !cell.is_empty() {
                    writeln!(f, "{}", std::mem::take(&mut line).trim_end())?;
                }
                line = format!("{line:start$}{}  ", cell.replace(char::is_control, "?"));
                start += width + 2;
            }
            writeln!(f, "{}", line.trim_end())?;
        }
        let unneeded: Vec<_> = self.0.iter().filter(|it| it.seems_unneeded()).map(|it| short_name(&it.name)).collect();
        if !unneeded.is_empty() {
            writeln!(f, "\nNo known call needs {}.", list(unneeded, "or").replace(char::is_control, "?"))?;
            writeln!(
                f,
                "Native code, reflection and files opened by their paths are not seen: test before you remove one."
            )?;
        }
        Ok(())
    }
}
