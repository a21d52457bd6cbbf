//! The file of `--resources-config-path`, with lines such as `string/title#no_collapse,no_path_shorten`.

use foldhash::HashSet;

use crate::diagnostic::{Code, Diagnostic, Diagnostics, Reported, nearest};
use crate::model::{ResourceName, ResourceType};
use crate::source::Source;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Directive {
    Remove,
    KeepName,
    KeepPath,
}

const SPELLINGS: [(&str, Directive); 4] = [
    ("remove", Directive::Remove),
    ("no_collapse", Directive::KeepName),
    ("no_obfuscate", Directive::KeepName),
    ("no_path_shorten", Directive::KeepPath),
];

#[derive(Default)]
pub(super) struct Directives<'a>(HashSet<(Directive, ResourceType, &'a str)>);

impl<'a> Directives<'a> {
    pub(super) fn parse(source: &'a Source, report: &Diagnostics) -> Result<Self, Reported> {
        let (mut directives, whole) = (Self::default(), source.span(0..source.text().len()));
        for line in source.text().lines().map(str::trim).filter(|line| !line.is_empty()) {
            let parts = line.split_once('#').and_then(|(name, words)| Some((ResourceName::parse(name.trim())?, words)));
            let Some((name, words)) = parts.filter(|(name, _)| name.package.is_empty()) else {
                let error = Diagnostic::error(Code::BadDirective, "this line does not give a resource a directive");
                report.push(error.at(whole.narrow(line)).help("write it as `string/title#no_collapse`"));
                continue;
            };
            for word in words.split(',').map(str::trim).filter(|word| !word.is_empty()) {
                match SPELLINGS.iter().find(|(spelling, _)| *spelling == word) {
                    Some((_, directive)) => _ = directives.0.insert((*directive, name.kind, name.entry)),
                    None => report.push(
                        Diagnostic::warning(Code::BadDirective, format!("`{word}` is no directive, and is ignored"))
                            .suggest(whole.narrow(word), nearest(word, SPELLINGS.map(|(spelling, _)| spelling))),
                    ),
                }
            }
        }
        report.check().map(|()| directives)
    }

    pub(super) fn has(&self, directive: Directive, kind: ResourceType, name: &str) -> bool {
        self.0.contains(&(directive, kind, name))
    }
}
