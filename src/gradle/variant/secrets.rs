//! Google's Secrets plugin, which makes each entry of some properties files a field and a placeholder.

use super::Combination;
use crate::diagnostic::{Code, Diagnostic};
use crate::gradle::dsl::Plugin;
use crate::gradle::eval::{Call, Evaluator, Flow, NodeId, Value};
use crate::gradle::syntax::Dialect;

impl<'a> Evaluator<'a> {
    pub(super) fn add_secrets(&mut self, project: NodeId, combination: &Combination, merged: NodeId) -> Flow<'a, ()> {
        let Some(origin) = self.applies(project, Plugin::Secrets) else { return Ok(()) };
        self.statement = origin;
        let block = self.block(project, "extensions.secrets")?;
        let defaults = self.word(block, "defaultPropertiesFileName").map(|name| name.value);
        let own = self.word(block, "propertiesFileName").map_or("local.properties".to_owned(), |name| name.value);
        let required = defaults.as_ref().unwrap_or(&own);
        if !self.host.consult(required.as_ref()).is_file() {
            let error = Diagnostic::error(Code::MissingInput, format!("this plugin needs the file `{required}`"));
            self.stop_for(project, Plugin::Secrets, error);
        }
        let of_variant = [self.heap[combination.build_type].name, &self.flavor_name(&combination.flavors)]
            .map(|name| format!("{name}.properties"));
        let ignored = self.items(self.value(block, "ignoreList"))?;
        for file in defaults.into_iter().chain([own]).chain(of_variant) {
            for (key, value) in self.properties_in(file.as_ref()).and_then(|all| self.entries(all))? {
                let key = self.text(key)?;
                if !self.is_any_found(&ignored, key)? {
                    self.text(value).and_then(|value| self.add_secret(merged, key, value))?;
                }
            }
        }
        Ok(())
    }

    fn is_any_found(&mut self, patterns: &[Value<'a>], text: &'a str) -> Flow<'a, bool> {
        patterns.iter().try_fold(false, |is_found, pattern| {
            Ok(is_found || self.matcher(*pattern, text.into()).and_then(|matches| self.truth(matches))?)
        })
    }

    fn add_secret(&mut self, variant: NodeId, key: &str, value: &'a str) -> Flow<'a, ()> {
        let name = self.string(key.replace(|it: char| !it.is_ascii_alphanumeric() && !"_$".contains(it), ""))?;
        let value = value.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(value);
        let literal = self.string(format!("\"{value}\""))?;
        self.call_node(variant, &Call::new("buildConfigField", vec!["String".into(), name, literal], Dialect::Groovy))?;
        let placeholders = self.read_property(variant, "manifestPlaceholders")?;
        self.change_by("+", placeholders, self.pair(name, value))
    }
}
