//! The date and the time, always in UTC, so that a build does not depend on where it is made.

use crate::gradle::dsl::{Member, Shape};
use crate::gradle::eval::{Call, Date, Evaluator, Flow, Halt, Value};

const DAY: i64 = 86_400_000;
const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];
/// 1970 began on a Thursday.
const WEEKDAYS: [&str; 7] = ["Thursday", "Friday", "Saturday", "Sunday", "Monday", "Tuesday", "Wednesday"];

static DATE_FORMAT: Shape = Shape::of(
    "a date format",
    &[
        ("pattern", Member::Setting),
        ("timeZone", Member::Setting),
        ("withZone", Member::Method(|gradle, node, call| call.get(0).known().map(|_| gradle.assigned(node.into())))),
        (
            "format",
            Member::Method(|gradle, node, call| {
                gradle.value(node, "timeZone").known()?;
                let date = match call.get(0) {
                    Value::Date(date) => date.milliseconds,
                    other => gradle.integer(other)?,
                };
                let pattern = gradle.text(gradle.value(node, "pattern"))?;
                gradle.format_date(date, pattern).and_then(|text| gradle.string(text))
            }),
        ),
    ],
);

impl<'a> Evaluator<'a> {
    pub(super) fn date_format(&mut self, pattern: Value<'a>) -> Value<'a> {
        self.node_with(&DATE_FORMAT, &[("pattern", pattern)]).into()
    }

    pub(crate) fn date_text(&mut self, date: Date) -> Flow<'a, String> {
        let pattern = match date.class {
            "Date" => "EEE MMM dd HH:mm:ss zzz yyyy",
            "Year" => "yyyy",
            "LocalDate" => "yyyy-MM-dd",
            "Instant" if date.milliseconds % 1000 == 0 => "yyyy-MM-dd'T'HH:mm:ssX",
            "Instant" => "yyyy-MM-dd'T'HH:mm:ss.SSSX",
            _ => return Err(self.unknown("apkiln writes such a time only in a format that the script gives")),
        };
        self.format_date(date.milliseconds, pattern)
    }

    pub(super) fn call_on_date(&mut self, receiver: Date, call: &Call<'a>) -> Flow<'a> {
        let date = receiver.milliseconds;
        let (year, month, day) = civil(date.div_euclid(DAY));
        match (call.name, call.get(0)) {
            ("format", format @ Value::Node(_)) => {
                self.call_method(format, &Call::new("format", vec![Value::Date(receiver)], call.dialect))
            }
            ("format", pattern) => {
                call.get(1).known()?;
                self.text(pattern)
                    .and_then(|pattern| self.format_date(date, pattern))
                    .and_then(|text| self.string(text))
            }
            ("time", _) if receiver.class == "Calendar" => Ok(date_of("Date", date)),
            ("time" | "toEpochMilli" | "timeInMillis", _) => Ok(Value::Integer(date)),
            ("epochSecond" | "toEpochSecond", _) => Ok(Value::Integer(date.div_euclid(1000))),
            ("toInstant", zone) => zone.known().map(|_| date_of("Instant", date)),
            ("atZone" | "atOffset", zone) => zone.known().map(|_| date_of("ZonedDateTime", date)),
            ("get", Value::Text("M")) => Ok(Value::Integer(month - 1)),
            ("get", Value::Text(field)) => {
                let digits = self.format_date(date, field).and_then(|digits| self.string(digits))?;
                self.integer(digits).map(Value::Integer)
            }
            ("monthValue", _) => Ok(Value::Integer(month)),
            ("dayOfMonth", _) => Ok(Value::Integer(day)),
            ("year", _) => Ok(Value::Integer(if receiver.class == "Date" { year - 1900 } else { year })),
            ("value", _) if receiver.class == "Year" => Ok(Value::Integer(year)),
            _ => Err(Halt::Missing),
        }
    }

    /// Fills in a pattern of `SimpleDateFormat` or `DateTimeFormatter`.
    pub(crate) fn format_date(&mut self, date: i64, pattern: &str) -> Flow<'a, String> {
        let mut result = String::new();
        for (index, part) in pattern.split('\'').enumerate() {
            if index % 2 == 1 {
                result += if part.is_empty() { "'" } else { part };
                continue;
            }
            for run in Vec::from_iter(part.chars()).chunk_by(|first, second| first == second) {
                let unknown = || format!("apkiln does not know `{}` in the format of a date", run[0]);
                result += &field(date, run[0], run.len().min(16)).ok_or_else(|| self.unknown(unknown()))?;
            }
        }
        Ok(result)
    }
}

pub(super) fn date_of(class: &'static str, milliseconds: i64) -> Value<'static> {
    Value::Date(Date { milliseconds, class })
}

fn field(date: i64, letter: char, width: usize) -> Option<String> {
    let days = date.div_euclid(DAY);
    let time = date.rem_euclid(DAY);
    let (year, month, day) = civil(days);
    let hour = time / 3_600_000;
    let spelled = |name: &str| Some(if width > 3 { name } else { &name[..3] }.to_owned());
    let number = match letter {
        'y' | 'u' if width == 2 => year % 100,
        'y' | 'u' => year,
        'M' if width > 2 => return spelled(MONTHS[month as usize - 1]),
        'M' => month,
        'd' => day,
        'D' => (1..=366).find(|back| civil(days - back).0 != year)?,
        'E' => return spelled(WEEKDAYS[days.rem_euclid(7) as usize]),
        'H' => hour,
        'h' => (hour + 11) % 12 + 1,
        'm' => time / 60_000 % 60,
        's' => time / 1000 % 60,
        'S' if width == 3 => time % 1000,
        'a' => return Some(if hour < 12 { "AM" } else { "PM" }.into()),
        'z' => return Some("UTC".into()),
        'Z' => return Some("+0000".into()),
        'X' => return Some("Z".into()),
        _ => return (!letter.is_ascii_alphabetic()).then(|| letter.to_string().repeat(width)),
    };
    Some(format!("{number:0width$}"))
}

/// The year, month and day of a count of days since 1970. Years are taken to begin in March, which puts leap days last.
fn civil(days: i64) -> (i64, i64, i64) {
    const DAYS_IN_400_YEARS: i64 = 146_097;
    const DAYS_FROM_YEAR_0_TO_1970: i64 = 719_468;
    let days = days + DAYS_FROM_YEAR_0_TO_1970;
    let start_of = |year: i64| 365 * year + year.div_euclid(4) - year.div_euclid(100) + year.div_euclid(400);
    let estimate = (days * 400).div_euclid(DAYS_IN_400_YEARS) + 1;
    let year = (estimate - 2..=estimate).rev().find(|year| start_of(*year) <= days).unwrap_or(estimate);
    let mut day = days - start_of(year);
    let mut month = 3;
    for length in [31, 30, 31, 30, 31, 31, 30, 31, 30, 31, 31] {
        if day < length {
            break;
        }
        day -= length;
        month += 1;
    }
    if month > 12 { (year + 1, month - 12, day + 1) } else { (year, month, day + 1) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn days_are_counted_through_leap_years_and_centuries() {
        let expected = [(1970, 1, 1), (1969, 12, 31), (2000, 2, 29), (2024, 12, 31), (2100, 3, 1)];
        assert_eq!([0, -1, 11_016, 20_088, 47_541].map(civil), expected);
    }
}
