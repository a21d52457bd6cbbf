//! `resValue`: resources that a module's settings define.

use quick_xml::escape::{escape, partial_escape};

use crate::compile::{Compiler, values};
use crate::diagnostic::{Code, Diagnostic, Diagnostics, Location};
use crate::model::{Batch, Config, Layer};
use crate::plan::{ResValue, Setting};
use crate::source::{Blob, InputFile};

impl<'a> Compiler<'a, '_> {
    /// The layer of a module's settings, which overrides all of its files.
    pub(crate) fn res_values(&self, settings: &[Setting<ResValue>]) -> Layer<'a> {
        Layer { batches: settings.iter().map(|setting| self.res_value(setting)).collect() }
    }

    /// The value is read as the text of an element, so it has the escapes of a values file and no markup.
    fn res_value(&self, setting: &Setting<ResValue>) -> Batch<'a> {
        let (kind, name, value) = (escape(&setting.kind), escape(&setting.name), partial_escape(&setting.value.value));
        let element = match &*kind {
            "array" | "plurals" | "style" | "declare-styleable" => format!("<{kind} name=\"{name}\">{value}</{kind}>"),
            _ => format!("<item type=\"{kind}\" name=\"{name}\" translatable=\"false\">{value}</item>"),
        };
        let text = self.arena.str(&format!("<resources>{element}</resources>"));
        let file = InputFile { name: "resValue", blob: Blob::Memory(text.as_bytes()) };
        let (mut batch, found) = (Batch::default(), Diagnostics::default());
        let result =
            values::compile(&Compiler { report: &found, ..*self }, Config::DEFAULT, "values.xml", file, &mut batch);
        found.take().iter().for_each(|found| self.report.push(at_setting(found, setting.into())));
        batch.definitions.iter_mut().for_each(|definition| definition.variant.span = self.arena.span(setting));
        Batch { incomplete: batch.incomplete || result.is_err(), ..batch }
    }
}

/// The same fault, at the statement that the user wrote.
fn at_setting(found: &Diagnostic, place: Location) -> Diagnostic {
    let moved = Diagnostic::new(found.severity(), found.code(), found.message()).at(place);
    let moved = found.advice().fold(moved, Diagnostic::help);
    match found.code() {
        Code::UnescapedApostrophe => moved.note("in a script's string, a backslash is written twice"),
        _ => moved,
    }
}
