//! Static members and constructors.

use std::path::{MAIN_SEPARATOR_STR, Path};

use super::dates::date_of;
use super::json::JSON_SLURPER;
use crate::gradle::dsl::{Member, Shape};
use crate::gradle::eval::{Call, Evaluator, Flow, Halt, Value, or_else, recover};
use crate::gradle::names::is_among;

/// Classes whose members choose among ways of doing the same thing, or only print.
const INERT_CLASSES: &str = "Locale Charsets StandardCharsets Charset TimeUnit Redirect Logging LogLevel JvmVendorSpec \
    DuplicatesStrategy TestLogEvent TestExceptionFormat";
/// Enums whose constants stand for their names.
const ENUMS: &str = "RepositoriesMode FilterType OutputFile VariantOutput JvmDefaultMode ExplicitApiMode \
    ComposeFeatureFlag FileType OutputType MissingGoogleServicesStrategy";

const CLOCKS: [&str; 6] = ["Instant", "LocalDate", "LocalDateTime", "ZonedDateTime", "OffsetDateTime", "Year"];

static RUNTIME: Shape = Shape::of(
    "the runtime",
    &[(
        "exec",
        Member::Method(|gradle, _, call| {
            gradle.call_method(call.get(0), &Call::new("execute", vec![call.get(1), call.get(2)], call.dialect))
        }),
    )],
);

impl<'a> Evaluator<'a> {
    pub(super) fn call_on_class(&mut self, class: &'a str, call: &Call<'a>) -> Flow<'a> {
        let first = call.get(0);
        match (class, call.name) {
            (_, "java" | "class" | "Companion") => Ok(Value::Class(class)),
            (_, nested) if call.is_property && is_class_name(nested) && !is_among(class, ENUMS) => {
                Ok(Value::Class(nested))
            }
            (_, constant) if call.is_property && is_among(class, ENUMS) => Ok(Value::Text(constant)),
            _ if is_among(class, INERT_CLASSES) => Ok(self.inert()),
            ("JavaVersion" | "JvmTarget" | "KotlinVersion" | "JavaLanguageVersion", _) => {
                self.version_constant(class, call)
            }
            ("System", _) => self.call_on_system(call),
            ("Math", _) => self.call_on_math(call),
            ("Integer" | "Long", "parseInt" | "parseLong" | "valueOf") if call.arguments.len() == 1 => {
                self.integer(first).map(Value::Integer)
            }
            ("Integer" | "Int", "MAX_VALUE") => Ok(Value::Integer(i32::MAX.into())),
            ("Boolean", "parseBoolean" | "valueOf") => Ok(self.text(first)?.eq_ignore_ascii_case("true").into()),
            ("Boolean", "getBoolean") => {
                Ok(matches!(self.entry(self.build.system_properties, first), Some(Value::Text("true"))).into())
            }
            ("Boolean", "TRUE" | "FALSE") => Ok((call.name == "TRUE").into()),
            ("String", "valueOf") | ("Integer" | "Long" | "Boolean", "toString") | ("URI", "create") => {
                self.text(first).map(Value::Text)
            }
            ("String", "format") => {
                let arguments = &call.arguments[usize::from(matches!(first, Value::Inert(_)))..];
                self.text(arguments.first().copied().into())
                    .and_then(|it| self.format(it, arguments.get(1..).unwrap_or_default()))
            }
            ("String", "join") => {
                let items = self.flat_list(call.after_first())?;
                self.call_method(items, &Call::new("join", vec![first], call.dialect))
            }
            ("File", "separator" | "separatorChar") => Ok(Value::Text(MAIN_SEPARATOR_STR)),
            ("Paths", "get") | ("Path", "of") => self.joined_path(call),
            ("Files", "exists") => self.call_method(first, &Call::new("exists", Vec::new(), call.dialect)),
            ("Files", "newInputStream" | "newBufferedReader") => {
                self.construct(&Call { name: "FileReader", ..call.clone() })
            }
            ("Files", "readString") => self.call_method(first, &Call::new("readText", Vec::new(), call.dialect)),
            ("Arrays" | "List", "asList" | "of") | ("Collections", "singletonList" | "emptyList") => {
                self.list(call.arguments.clone())
            }
            ("Arrays", "stream") => Ok(first),
            // A collector is the method of a list that does the same, with its argument.
            ("Collectors", "toList" | "toSet") => Ok(self.pair(call.name, Value::Null)),
            ("Collectors", "joining") if call.arguments.len() < 2 => Ok(self.pair("join", first)),
            ("Pattern", "compile") if call.arguments.len() == 1 => self.text(first).map(Value::Regex),
            ("Runtime", "runtime") => Ok(self.free_node(&RUNTIME).into()),
            ("Os", "isFamily") => self.text(first).map(|family| {
                (family == std::env::consts::FAMILY || family == "mac" && cfg!(target_os = "macos")).into()
            }),
            ("Os", constant) if constant.starts_with("FAMILY_") => {
                self.string(constant["FAMILY_".len()..].to_lowercase())
            }
            _ => self.call_on_calendar_class(class, call),
        }
    }

    fn call_on_calendar_class(&mut self, class: &str, call: &Call<'a>) -> Flow<'a> {
        let first = call.get(0).known()?;
        match (class, call.name) {
            (_, "now") if let Some(class) = CLOCKS.into_iter().find(|it| *it == class) => {
                Ok(date_of(class, self.host.now))
            }
            ("Calendar" | "GregorianCalendar", "instance") => Ok(date_of("Calendar", self.host.now)),
            // A field stands for its letter in a date's format.
            ("Calendar", "YEAR") => Ok(Value::Text("y")),
            ("Calendar", "MONTH") => Ok(Value::Text("M")),
            ("Calendar", "DAY_OF_MONTH" | "DATE") => Ok(Value::Text("d")),
            ("Calendar", "DAY_OF_YEAR") => Ok(Value::Text("D")),
            ("Calendar", "HOUR_OF_DAY") => Ok(Value::Text("H")),
            ("Calendar", "MINUTE") => Ok(Value::Text("m")),
            ("Instant", "ofEpochMilli") => self.integer(first).map(|time| date_of("Instant", time)),
            ("Instant", "ofEpochSecond") => {
                self.integer(first).map(|seconds| date_of("Instant", seconds.saturating_mul(1000)))
            }
            ("DateTimeFormatter", "ofPattern") => Ok(self.date_format(first)),
            ("DateTimeFormatter", "ISO_LOCAL_DATE" | "ISO_DATE") => Ok(self.date_format(Value::Text("yyyy-MM-dd"))),
            ("DateTimeFormatter", "BASIC_ISO_DATE") => Ok(self.date_format(Value::Text("yyyyMMdd"))),
            ("TimeZone", "timeZone") | ("ZoneId", "of") => match self.text(first)? {
                "UTC" | "GMT" | "Z" | "Etc/UTC" => Ok(first),
                other => Err(self.unknown(format!("apkiln knows no time zone but UTC, and this is `{other}`"))),
            },
            ("ZoneOffset", "UTC") | ("ZoneId", "systemDefault") | ("TimeZone", "default") => Ok(Value::Text("UTC")),
            _ => Err(Halt::Missing),
        }
    }

    /// A version stands for what it prints as: `JavaVersion.VERSION_1_8` is `1.8`.
    fn version_constant(&mut self, class: &str, call: &Call<'a>) -> Flow<'a> {
        let name = match call.name {
            "valueOf" | "toVersion" | "fromTarget" | "fromVersion" | "of" => self.text(call.get(0))?,
            "current" => return Err(self.unknown("apkiln does not know which Java would run Gradle")),
            constant => constant,
        };
        let number = name.trim_start_matches(|it: char| it.is_ascii_uppercase() || it == '_').replace('_', ".");
        match number.strip_prefix("1.").unwrap_or(&number).parse::<u8>() {
            _ if !number.starts_with(|it: char| it.is_ascii_digit()) => Err(Halt::Missing),
            Ok(release @ 9..) if class == "JavaVersion" => self.string(release.to_string()),
            Ok(release) if class == "JavaVersion" => self.string(format!("1.{release}")),
            _ => self.string(number),
        }
    }

    fn call_on_system(&mut self, call: &Call<'a>) -> Flow<'a> {
        let properties = self.build.system_properties;
        match call.name {
            "getenv" | "env" if call.arguments.is_empty() => {
                let request = self.request;
                self.map(request.environment.iter().map(|(name, value)| (Value::Text(name), Value::Text(value))))
            }
            "getenv" => self.text(call.get(0)).map(|name| self.environment_variable(name)),
            "properties" => Ok(Value::Map(properties)),
            "getProperty" | "setProperty" => self.call_on_map(properties, call),
            "currentTimeMillis" => Ok(Value::Integer(self.host.now)),
            "lineSeparator" => Ok(Value::Text("\n")),
            "console" => Ok(Value::Null),
            "out" | "err" => Ok(self.inert()),
            _ => Err(Halt::Missing),
        }
    }

    pub(crate) fn environment_variable(&self, name: &str) -> Value<'a> {
        self.request.environment.get(name).map(String::as_str).into()
    }

    pub(super) fn call_on_math(&mut self, call: &Call<'a>) -> Flow<'a> {
        let first = call.get(0);
        match (call.name, first) {
            ("max" | "min", _) => self
                .list(call.arguments.clone())
                .and_then(|all| self.call_method(all, &Call::new(call.name, Vec::new(), call.dialect))),
            ("abs", Value::Integer(number)) => Ok(Value::Integer(number.saturating_abs())),
            ("abs", _) => Ok(Value::Decimal(self.decimal(first)?.abs())),
            ("floor", _) => Ok(Value::Decimal(self.decimal(first)?.floor())),
            ("ceil", _) => Ok(Value::Decimal(self.decimal(first)?.ceil())),
            ("round", _) => Ok(Value::Integer((self.decimal(first)? + 0.5).floor() as i64)),
            ("pow", _) => Ok(Value::Decimal(self.decimal(first)?.powf(self.decimal(call.get(1))?))),
            _ => Err(Halt::Missing),
        }
    }

    /// Java joins even a child that begins with a separator to its parent.
    fn joined_path(&mut self, call: &Call<'a>) -> Flow<'a> {
        let mut path = self.path(call.get(0))?.to_owned();
        for child in call.arguments.iter().skip(1) {
            let child: &Path = self.path(*child)?;
            path.push(child.strip_prefix("/").unwrap_or(child));
        }
        self.file(path)
    }

    pub(super) fn construct(&mut self, call: &Call<'a>) -> Flow<'a> {
        let first = call.get(0);
        let contents = if matches!(first, Value::Integer(_)) { Value::Null } else { first };
        match call.name {
            "File" => self.joined_path(call),
            "Properties" | "HashMap" | "LinkedHashMap" => {
                let map = Value::Map(self.new_map());
                self.replace(map, contents).map(|()| map)
            }
            "ArrayList" | "LinkedList" | "HashSet" | "LinkedHashSet" => {
                let items = self.items(contents)?;
                if call.name == "HashSet" {
                    self.hash_set(items)
                } else {
                    self.collection(call.name.ends_with("Set"), items)
                }
            }
            "FileInputStream" | "FileReader" => {
                let text = recover(self.path(first).and_then(|path| self.read_file(path)).map(Value::Text))?;
                Ok(self.stream(text))
            }
            "FileOutputStream" | "FileWriter" => Err(self.writes_a_file()),
            "InputStreamReader" | "BufferedReader" | "BufferedInputStream" | "DataInputStream" => Ok(first),
            "ByteArrayOutputStream" | "StringWriter" | "StringBuilder" | "StringBuffer" | "StringReader" => {
                Ok(self.stream(contents.or(Value::Text(""))))
            }
            "String" | "URI" | "URL" => self.text(first).map(Value::Text),
            "Integer" | "Long" => self.integer(first).map(Value::Integer),
            "Regex" if call.arguments.len() == 1 => self.text(first).map(Value::Regex),
            "Pair" => Ok(self.pair(first, call.get(1))),
            "Date" if call.arguments.len() < 2 => {
                self.integer(first.or(Value::Integer(self.host.now))).map(|time| date_of("Date", time))
            }
            "SimpleDateFormat" => Ok(self.date_format(first)),
            "JsonSlurper" | "JsonSlurperClassic" => Ok(self.free_node(&JSON_SLURPER).into()),
            "ProcessBuilder" => self.process_builder(call),
            "BuildConfigField" => Ok(self.pair(self.argument(call, 0, "type"), self.argument(call, 1, "value"))),
            "ResValue" => Ok(self.argument(call, 0, "value")),
            name if name.ends_with("Exception") || name.ends_with("Error") => {
                Ok(self.exception(first.or(Value::Text(name))))
            }
            name if is_class_name(name)
                && call.arguments.iter().all(|it| !matches!(it, Value::Node(_) | Value::Closure(_))) =>
            {
                let shared = self.build_sources();
                or_else(self.call_declared(call, shared, None), || {
                    Err(self.unknown(format!("apkiln does not know the class `{name}`")))
                })
            }
            _ => Err(Halt::Missing),
        }
    }
}

fn is_class_name(name: &str) -> bool {
    name.starts_with(char::is_uppercase) && name.contains(char::is_lowercase)
}
