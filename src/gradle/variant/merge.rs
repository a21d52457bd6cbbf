//! Lays a variant's build type over its flavours, and those over the default configuration.

use super::{AndroidVariant, Combination};
use crate::diagnostic::Diagnostics;
use crate::format::xml;
use crate::gradle::dsl::{OUTPUT, VARIANT};
use crate::gradle::eval::{Evaluator, Flow, NodeId, Value, recover};
use crate::source::InputFile;

impl<'a> Evaluator<'a> {
    pub(super) fn merge(&mut self, project: NodeId, combination: Combination) -> Flow<'a, AndroidVariant> {
        let block = self.block(project, "extensions.android")?;
        let defaults = self.block(block, "defaultConfig")?;
        let merged = self.new_node(&VARIANT, self.arena.str(&combination.name), block);
        // The first dimension's flavour has the last word on a value, but its suffix comes first.
        let flavors = combination.flavors.iter().copied();
        let by_priority = [defaults].into_iter().chain(flavors.clone().rev()).chain([combination.build_type]);
        let in_order = Vec::from_iter([defaults].into_iter().chain(flavors).chain([combination.build_type]));
        for layer in by_priority {
            self.heap[layer].is_used = true;
            self.merge_into(merged, layer)?;
        }
        self.identify(merged, &combination, "productFlavors")?;

        if let Some(namespace) =
            self.placed(block, "namespace").filter(|_| self.value(merged, "applicationId").is_null())
        {
            self.place_at(merged, "applicationId", namespace);
        }
        self.take_from_manifest(block, merged)?;
        self.append_suffixes(merged, &in_order, "applicationId", "applicationIdSuffix")?;
        self.append_suffixes(merged, &in_order, "versionName", "versionNameSuffix")?;
        self.add_secrets(project, &combination, merged)?;
        self.add_output(block, merged)?;
        self.within(project, |gradle| gradle.offer_variant(project, merged))?;
        Ok(AndroidVariant { combination, block, merged })
    }

    /// Older projects give the id and the version in the main manifest. Its faults are told when it is merged.
    fn take_from_manifest(&mut self, android: NodeId, merged: NodeId) -> Flow<'a, ()> {
        let keys = ["applicationId", "versionCode", "versionName"];
        if keys.iter().all(|key| !self.value(merged, key).is_null()) {
            return Ok(());
        }
        let part = self.block(android, "sourceSets.main.manifest")?;
        let Ok(path) = self.place_of(part, self.value(part, "srcFile")) else { return Ok(()) };
        let source = InputFile::on_disk(&path, self.arena).read_text(self.arena).ok();
        let Some(root) = source.and_then(|it| xml::parse(it, self.arena, &Diagnostics::default()).ok()) else {
            return Ok(());
        };
        for (key, attribute) in
            keys.into_iter().zip([root.plain("package"), root.android(keys[1]), root.android(keys[2])])
        {
            let value = attribute.map(|it| match (key, it.value.parse()) {
                ("versionCode", code) => code.ok().map(Value::Integer).into(),
                _ if it.value.contains(['$', '@', '\\']) => Value::Null,
                _ => Value::Text(it.value),
            });
            if let Some((value, attribute)) = value.zip(attribute).filter(|_| self.value(merged, key).is_null()) {
                self.place_at(merged, key, (value, attribute.value_span()));
            }
        }
        Ok(())
    }

    fn append_suffixes(
        &mut self,
        merged: NodeId,
        layers: &[NodeId],
        key: &'static str,
        suffix_key: &str,
    ) -> Flow<'a, ()> {
        for layer in layers {
            let Some((suffix, suffix_origin)) = self.placed(*layer, suffix_key) else { continue };
            let (base, origin) = self.placed(merged, key).unwrap_or((Value::Null, suffix_origin));
            self.place = suffix_origin;
            let joined = recover(self.with_suffix(base, suffix, key))?;
            self.place_at(merged, key, (joined, origin));
        }
        Ok(())
    }

    fn with_suffix(&mut self, base: Value<'a>, suffix: Value<'a>, key: &str) -> Flow<'a> {
        let Some(suffix) = self.optional_text(suffix)?.filter(|suffix| !suffix.is_empty()) else { return Ok(base) };
        let base = self.optional_text(base)?;
        let base = base.ok_or_else(|| {
            self.unknown(format!("apkiln adds a suffix only to a `{key}` that the scripts or the manifest give"))
        })?;
        let dot = if key == "applicationId" && !suffix.starts_with('.') { "." } else { "" };
        self.string(format!("{base}{dot}{suffix}"))
    }

    /// The variant's one output. Where there is an APK for each ABI and none for all, it stands for any of them.
    fn add_output(&mut self, android: NodeId, merged: NodeId) -> Flow<'a, ()> {
        let outputs = self.block(merged, "outputs")?;
        let output = self.new_node(&OUTPUT, "", outputs);
        for key in ["versionCode", "versionName"] {
            self.placed(merged, key).into_iter().for_each(|placed| self.place_at(output, key, placed));
        }
        let split = self.block(android, "splits.abi")?;
        if let Some((Value::Bool(true), origin)) = self.placed(split, "enable")
            && !matches!(self.value(split, "universalApk"), Value::Bool(true))
        {
            self.place = origin;
            let unknown = recover(Err(self.unknown("apkiln gives the APKs of all ABIs the same version")))?;
            self.read_property(output, "filters").and_then(|filters| self.change_by("+", filters, unknown))?;
        }
        self.add_element(outputs, output)
    }
}
