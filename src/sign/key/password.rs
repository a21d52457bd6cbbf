//! Where passwords come from, and the forms in which a keystore may have received them.

use std::collections::BTreeMap;
use std::fmt;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::str::FromStr;

use zeroize::Zeroizing;

use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::source::{Blob, DiskFile, InputFile, decode, io_error};

/// Where a password comes from. It parses from apksigner's `pass:TEXT`, `env:NAME`, `file:PATH` and `stdin`.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Password {
    /// The password itself.
    Text(String),
    /// An environment variable.
    Env(String),
    /// A line of a file: the first, or the next if the file is named for several passwords.
    File(PathBuf),
    /// A line of standard input, with a hidden prompt if that is a terminal.
    Stdin,
}

impl FromStr for Password {
    type Err = Diagnostic;

    fn from_str(source: &str) -> Result<Self, Diagnostic> {
        match source.split_once(':') {
            Some(("pass", text)) => Ok(Self::Text(text.into())),
            Some(("env", name)) => Ok(Self::Env(name.into())),
            Some(("file", path)) => Ok(Self::File(path.into())),
            None if source == "stdin" => Ok(Self::Stdin),
            // What was given is most likely the password, so it is not repeated.
            _ => Err(Diagnostic::error(
                Code::BadPasswordSource,
                "a password is given as `pass:TEXT`, `env:NAME`, `file:PATH` or `stdin`",
            )),
        }
    }
}

impl fmt::Debug for Password {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Text(_) => f.write_str("pass:…"),
            Self::Env(name) => write!(f, "env:{name}"),
            Self::File(path) => write!(f, "file:{}", path.display()),
            Self::Stdin => f.write_str("stdin"),
        }
    }
}

/// A password. It cannot be printed, and is wiped when dropped.
#[derive(Clone, PartialEq)]
pub(crate) struct Secret(Zeroizing<String>);

impl Secret {
    pub(crate) fn new(text: impl Into<String>) -> Self {
        Self(Zeroizing::new(text.into()))
    }

    pub(super) fn utf8(&self) -> &[u8] {
        self.0.as_bytes()
    }

    pub(super) fn utf16(&self) -> Zeroizing<Vec<u8>> {
        Zeroizing::new(self.0.encode_utf16().flat_map(u16::to_be_bytes).collect())
    }

    /// As PKCS #12 takes it, with a terminator. As in Java, a lone NUL stands for no bytes at all.
    pub(super) fn bmp(&self) -> Zeroizing<Vec<u8>> {
        Zeroizing::new(if *self.0 == "\0" { Vec::new() } else { [&self.utf16(), [0, 0].as_slice()].concat() })
    }

    /// Without the blanks around it, if it has any.
    pub(super) fn trimmed(&self) -> Option<Self> {
        Some(self.0.trim()).filter(|text| text.len() < self.0.len()).map(Self::new)
    }

    /// What a tool may have made of this password. keytool takes each byte that a console sends for a character.
    pub(super) fn forms(self, console: Option<ConsoleEncoding>) -> Vec<Self> {
        let misread = |bytes: &[u8]| Self::new(bytes.iter().copied().map(char::from).collect::<String>());
        let mut forms = vec![self.clone(), misread(self.utf8())];
        forms.extend(console.and_then(|console| console.encode(&self.0)).map(|bytes| misread(&bytes)));
        forms.extend(self.0.is_empty().then(|| Self::new("\0")));
        forms.dedup();
        forms
    }
}

/// The encoding of the console at which a password was first typed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ConsoleEncoding {
    Standard(&'static encoding_rs::Encoding),
    /// The upper half of a DOS code page. `encoding_rs` has only the encodings of the web.
    Dos(&'static str),
}

impl ConsoleEncoding {
    const CP437: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
        └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{a0}";
    const CP850: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐\
        └┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u{ad}±‗¾¶§÷¸°¨·¹³²■\u{a0}";

    pub(crate) fn named(name: &str) -> Option<Self> {
        match name.to_ascii_lowercase().trim_start_matches("ibm").trim_start_matches("cp").trim_start_matches('-') {
            "437" => Some(Self::Dos(Self::CP437)),
            "850" => Some(Self::Dos(Self::CP850)),
            _ => encoding_rs::Encoding::for_label(name.as_bytes()).map(Self::Standard),
        }
    }

    fn encode(self, text: &str) -> Option<Vec<u8>> {
        match self {
            Self::Standard(encoding) => Some(encoding.encode(text).0.into_owned()),
            Self::Dos(upper_half) => {
                let all = || (0..0x80).map(char::from).chain(upper_half.chars());
                text.chars().map(|letter| all().position(|known| known == letter).map(|byte| byte as u8)).collect()
            }
        }
    }
}

/// Reads the passwords of one run, in the order in which they are needed.
#[derive(Default)]
pub(crate) struct Passwords {
    /// The lines of each file that are yet to be used, last first. A pipe can be read only once.
    files: BTreeMap<PathBuf, Vec<Secret>>,
}

impl Passwords {
    /// `what` names the password, as in "the password of `app.jks`".
    pub(crate) fn read(&mut self, source: &Password, what: &str) -> Result<Secret, Diagnostic> {
        match source {
            Password::Text(text) => Ok(Secret::new(text)),
            Password::Env(name) => std::env::var(name).map(Secret::new).map_err(|_| {
                missing(what).note(format!("the environment variable `{name}` is not set, or is not text"))
            }),
            Password::File(path) => self.next_line(path),
            Password::Stdin => ask(what),
        }
    }

    /// Reads the password for a new keystore. At a terminal it is typed twice.
    pub(crate) fn choose(&mut self, source: &Password, report: &Diagnostics) -> Result<Secret, Diagnostic> {
        let refused = |message| Diagnostic::error(Code::BadNewPassword, message);
        let password = self.read(source, "a password for the new keystore")?;
        if password.0.chars().count() < 6 {
            return Err(refused("this password is too short").help("use at least 6 characters, as keytool demands"));
        } else if *source == Password::Stdin && io::stdin().is_terminal() && ask("it again")? != password {
            return Err(refused("the two passwords differ"));
        } else if !password.0.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
            report.push(
                Diagnostic::warning(
                    Code::NonAsciiPassword,
                    "Java 17 cannot open a PKCS #12 keystore whose password is not ASCII",
                )
                .help("if Gradle, keytool or apksigner must use this key, make it again with another password"),
            );
        }
        Ok(password)
    }

    /// The last line serves for all further passwords, since a store and its key mostly share one.
    fn next_line(&mut self, path: &Path) -> Result<Secret, Diagnostic> {
        if !self.files.contains_key(path) {
            let bytes = InputFile { name: &path.to_string_lossy(), blob: Blob::Disk(DiskFile::unrecorded(path)) }
                .read()?
                .into_owned();
            let text = Zeroizing::new(decode("", &bytes).map_err(|_| {
                Diagnostic::error(Code::BadEncoding, "this password file is neither UTF-8 nor UTF-16")
                    .at(path)
                    .help("save the file as UTF-8")
            })?);
            self.files.insert(path.to_owned(), text.lines().rev().map(Secret::new).collect());
        }
        let lines = self.files.entry(path.to_owned()).or_default();
        let line = if lines.len() > 1 { lines.pop() } else { lines.first().cloned() };
        line.ok_or_else(|| Diagnostic::error(Code::MissingPassword, "this password file is empty").at(path))
    }
}

fn ask(what: &str) -> Result<Secret, Diagnostic> {
    let failed = |error| io_error("read", Path::new("standard input"), &error);
    if io::stdin().is_terminal() {
        return rpassword::prompt_password(format!("Enter {what}: ")).map(Secret::new).map_err(failed);
    }
    let mut line = Zeroizing::new(String::new());
    match io::stdin().read_line(&mut line).map_err(failed)? {
        0 => Err(missing(what).note("standard input is not a terminal, and has no line left")),
        // PowerShell puts a byte-order mark before what it pipes.
        _ => Ok(Secret::new(line.trim_start_matches('\u{feff}').trim_end_matches(['\r', '\n']))),
    }
}

pub(super) fn missing(what: &str) -> Diagnostic {
    Diagnostic::error(Code::MissingPassword, format!("{what} is needed"))
        .help("name its source with `--ks-pass` or `--key-pass`: `pass:TEXT`, `env:NAME`, `file:PATH` or `stdin`")
}
